//! That a premise grows with the predicate, proved by its structure.

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Term, Thm, with_stack};

use super::Refusal;
use crate::connective::{Form, Logic};
use crate::constructors::{as_case, by_shapes, reduce_case, shapes};
use crate::rules::{applied, by_cases, choose_branch, under, unfold};
use crate::terms::{name_of, open, wrong_form};
use crate::{Budget, Env, order};

type Result<T> = std::result::Result<T, Refusal>;

/// `premise ≤ premise` with `q` for `p` on the right, from `growth`: `∀xs. p(xs) ≤ q(xs)`.
pub(super) fn monotone(env: &Env, premise: Term, [p, q]: [Term; 2], growth: &Thm) -> Result<Thm> {
    let (budget, done) = (Budget::default(), FxHashMap::default());
    Monotone { env, p, q, growth, budget, done }.prove(premise, true)
}

struct Monotone<'a> {
    env: &'a Env,
    p: Term,
    q: Term,
    growth: &'a Thm,
    budget: Budget,
    done: FxHashMap<(Term, bool), Thm>,
}

impl Monotone<'_> {
    /// In a negative place, the proof runs from the formula with `q` to that with `p`.
    fn prove(&mut self, formula: Term, positive: bool) -> Result<Thm> {
        self.budget.spend(10)?;
        if !formula.mentions(self.p) {
            return Ok(order::refl(self.env, formula)?);
        }
        if let Some(known) = self.done.get(&(formula, positive)) {
            return Ok(known.clone());
        }
        let proof = with_stack(|| self.by_form(formula, positive))?;
        self.done.insert((formula, positive), proof.clone());
        Ok(proof)
    }

    fn by_form(&mut self, formula: Term, positive: bool) -> Result<Thm> {
        let logic = Logic::of(formula.ty());
        let form = Form::of(formula);
        let parts = match form {
            Form::Spec(a) | Form::Valid(a) => vec![(a, positive)],
            // The other connectives of `Spec` are `def`s.
            _ if logic == Some(Logic::Spec) => return self.by_head(formula, positive),
            Form::Pure(a) => vec![(a, positive)],
            Form::Not(a) if logic == Some(Logic::Bool) => vec![(a, !positive)],
            Form::And(a, b) | Form::Or(a, b) | Form::Star(a, b) => {
                vec![(a, positive), (b, positive)]
            }
            Form::Implies(a, b) | Form::Wand(a, b) | Form::Entails(a, b) => {
                vec![(a, !positive), (b, positive)]
            }
            Form::Forall(f) | Form::Exists(f) => {
                let (x, body) = open(f)?;
                let body = self.prove(body, positive)?;
                return Ok(order::monotone_under(self.env, formula, x, &body)?);
            }
            _ => return self.by_head(formula, positive),
        };
        let proofs = parts.into_iter().map(|(part, positive)| self.prove(part, positive));
        let proofs = proofs.collect::<Result<Vec<_>>>()?;
        Ok(order::monotone(self.env, formula, &Vec::from_iter(&proofs))?)
    }

    fn by_head(&mut self, formula: Term, positive: bool) -> Result<Thm> {
        let (p, (head, arguments)) = (self.p, formula.spine());
        let name = name_of(p).unwrap_or_default();
        if head == p && !arguments.iter().any(|argument| argument.mentions(p)) {
            let message = format!("`{name}` occurs negatively, so there may be no least `{name}`");
            let help =
                "it may not stand under `¬`, in `⇔`, or left of `⇒`, `−∗` or `⊢` in a premise";
            return match positive {
                true => Ok(self.growth.specialize(&arguments)?),
                false => Err(Refusal::new("not-monotone", message, help)),
            };
        }
        if let Some([test, _, _]) =
            formula.as_builtin(Builtin::Ite).filter(|[test, _, _]| !test.mentions(p))
        {
            let mut branch =
                |fact| self.along(&choose_branch(formula, &Thm::assume(fact)?)?, positive);
            return Ok(by_cases(test, &branch(test)?, &branch(test.negated()?)?)?);
        }
        if let Some((value, arms)) = as_case(formula).filter(|(value, _)| !value.mentions(p)) {
            let mut cases = Vec::new();
            for shape in shapes(value)? {
                let shown = applied(&under(head, &Thm::assume(shape.equation)?)?, &arms)?;
                let chosen =
                    reduce_case(shown.sides()?.1)?.ok_or_else(|| wrong_form(formula, "a match"))?;
                cases.push((shape, self.along(&shown.trans(&chosen)?, positive)?));
            }
            return Ok(by_shapes(value, &cases)?);
        }
        if let Form::Triple(pre, program, post) = Form::of(formula)
            && !program.mentions(p)
        {
            let (result, body) = open(post)?;
            let (before, after) = (self.prove(pre, !positive)?, self.prove(body, positive)?);
            let lemma = self.env.core_lemma("triple_mono")?.specialize(&[program])?;
            return Ok(crate::lemma::infer_by(&lemma, &[&before, &after.generalize(&[result])?])?);
        }
        let definition = head.as_const().and_then(|constant| self.env.definition(constant));
        let recursive = definition.is_some_and(|definition| definition.decreasing.is_some());
        if let Some(equation) = unfold(self.env, formula)?.filter(|_| !recursive) {
            return self.along(&equation, positive);
        }
        let (place, help) = match (Form::of(formula), name_of(head)) {
            (Form::Iff(..), _) => ("in `⇔`, which is both positive and negative".to_owned(), ""),
            (_, Some(outer)) if recursive => (
                format!("inside the recursive `{outer}`, where it cannot be shown to be positive"),
                "say the same with quantifiers, such as `∀x ∈ s. …`",
            ),
            _ => ("inside another term, where it cannot be shown to be positive".to_owned(), ""),
        };
        Err(Refusal::new("not-monotone", format!("`{name}` occurs {place}"), help))
    }

    /// The proof for the left side of `equation`, from that for its right side.
    fn along(&mut self, equation: &Thm, positive: bool) -> Result<Thm> {
        let inner = self.prove(equation.sides()?.1, positive)?;
        let (with_p, with_q) = (equation.sym()?, equation.sym()?.substitute(&[(self.p, self.q)])?);
        let (left, right) = if positive { (with_p, with_q) } else { (with_q, with_p) };
        Ok(order::rewritten(&inner, &left, &right)?)
    }
}
