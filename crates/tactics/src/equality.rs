//! Equations: substituting them, and proving them by reflexivity or extensionality.

use septrace_kernel::{Builtin, Term, Thm, with_stack};
use septrace_logic::connective::{Form, Logic};
use septrace_logic::constructors::{as_constructed, constructor_index, distinct, injective};
use septrace_logic::order;
use septrace_logic::reduction::{from_value, non_negative, prove_equal, step};
use septrace_logic::rewrite::{or_refl, tidy_numbers};
use septrace_logic::rules::transport;
use septrace_logic::terms::open;
use septrace_syntax::ast::Name;

use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::mode::as_entailment;
use crate::prover::Prover;

/// The equation as `x = value` for a variable `x` of the goal that can be replaced: `preferred`
/// if that is given, and otherwise the newer one.
fn oriented(goal: &Goal, equation: &Thm, preferred: Option<Term>) -> Outcome<Option<Thm>> {
    let mut best: Option<(usize, Thm)> = None;
    for mut candidate in [equation.clone(), equation.sym()?] {
        let (left, right) = candidate.sides()?;
        if left.as_builtin::<1>(Builtin::IntOfNat).is_some() && non_negative(right)?.is_some() {
            candidate = from_value(&candidate)?.sym()?;
        }
        let (x, value) = candidate.sides()?;
        let position = goal.variables.iter().position(|own| *own == x);
        let allowed = |_: &usize| !value.mentions(x) && preferred.is_none_or(|wanted| wanted == x);
        if let Some(position) = position.filter(allowed)
            && best.as_ref().is_none_or(|(other, _)| *other < position)
        {
            best = Some((position, candidate));
        }
    }
    Ok(best.map(|(_, equation)| equation))
}

/// The equation of the fact `name`, if it is one.
fn equation_named(goal: &Goal, name: &str) -> Outcome<Option<Thm>> {
    let statement = goal.statement_of(name)?;
    Ok(statement.as_eq().map(|_| Thm::assume(statement)).transpose()?)
}

impl Prover {
    /// Each name is a hypothesis or a variable. With none, substitutes all that it can.
    pub fn subst(&mut self, goal: Goal, names: &[Name]) -> Outcome<Vec<Goal>> {
        let mut goals = vec![goal];
        if names.is_empty() {
            for fact in goals[0].facts.clone() {
                goals = self.on_each(goals, |this, goal| this.solve_equation(goal, &fact.name))?;
            }
        }
        for name in names {
            let one = |this: &mut Self, goal: Goal| match goal.variable(&name.text) {
                Some(variable) if goal.find(&name.text).is_none() => {
                    this.subst_variable(goal, variable)
                }
                _ => goal.named(name).and_then(|_| this.subst_named(goal, &name.text)),
            };
            goals = self.on_each(goals, one).map_err(|failed| failed.at(name.span))?;
        }
        Ok(goals)
    }

    fn subst_variable(&mut self, mut goal: Goal, variable: Term) -> Outcome<Vec<Goal>> {
        for fact in goal.facts.clone().iter().rev() {
            let Some(equation) = equation_named(&goal, &fact.name)? else { continue };
            if let Some(equation) = oriented(&goal, &equation, Some(variable))? {
                goal.remove(&fact.name);
                self.eliminate(&mut goal, &equation)?;
                return Ok(vec![goal]);
            }
        }
        let shown = goal.show(variable);
        Err(Failed::unsuitable(format!("no fact has the form `{shown} = …`")))
    }

    /// [`Prover::solve_equation`], which has to make progress.
    pub fn subst_named(&mut self, goal: Goal, name: &str) -> Outcome<Vec<Goal>> {
        let statement = goal.statement_of(name)?;
        let goals = self.solve_equation(goal, name)?;
        match goals.first().filter(|goal| goal.find(name).is_some()) {
            Some(goal) => {
                let shown = goal.show_briefly(statement);
                Err(Failed::unsuitable(format!("`{shown}` cannot be substituted")).help(
                    "one side of an equation has to be a variable that is not on the other; \
                     `rewrite` takes any equation",
                ))
            }
            None => Ok(goals),
        }
    }

    /// Gets rid of an equation by substitution or by comparing constructors, as far as it can.
    pub fn solve_equation(&mut self, mut goal: Goal, name: &str) -> Outcome<Vec<Goal>> {
        let Some(equation) = equation_named(&goal, name)? else { return Ok(vec![goal]) };
        if let Some(equation) = oriented(&goal, &equation, None)? {
            goal.remove(name);
            self.eliminate(&mut goal, &equation)?;
            return Ok(vec![goal]);
        }
        let (a, b) = equation.sides()?;
        let spelt = |side: Term| match side.as_builtin::<1>(Builtin::NatOfInt) {
            Some(_) => or_refl(step(&goal.env, side)?, side),
            None => Ok(Thm::refl(side)?),
        };
        let equation = spelt(a)?.sym()?.trans(&equation)?.trans(&spelt(b)?)?;
        let (a, b) = equation.sides()?;
        let absurd = match (as_constructed(a), constructor_index(b)) {
            _ if a == b => {
                goal.remove(name);
                return Ok(vec![goal]);
            }
            (Some(left), Some(right)) if left.index == right => {
                goal.remove(name);
                return self.solve_fields(goal, &equation, left.fields.len());
            }
            (Some(_), Some(_)) => distinct(&equation)?,
            _ => match Thm::evaluate(equation.conclusion()) {
                Ok(value) => value.eq_mp(&equation)?,
                Err(_) => return Ok(vec![goal]),
            },
        };
        self.close_absurd(&goal, &absurd)?;
        Ok(Vec::new())
    }

    fn solve_fields(&mut self, mut goal: Goal, equation: &Thm, count: usize) -> Outcome<Vec<Goal>> {
        let mut names = Vec::new();
        for position in 0..count {
            names.push(self.learn(&mut goal, &injective(equation, position)?)?);
        }
        names.iter().try_fold(vec![goal], |goals, name| {
            with_stack(|| self.on_each(goals, |this, goal| this.solve_equation(goal, name)))
        })
    }

    /// Replaces the variable on the left of `equation` by its right side, everywhere.
    pub fn eliminate(&mut self, goal: &mut Goal, equation: &Thm) -> Outcome<()> {
        let (x, value) = equation.sides()?;
        let statement = Term::lam(x, goal.statement()?)?;
        let changed = goal.substitute(x, value)?;
        goal.remove_variable(x);
        let facts: Vec<_> = changed.iter().map(|(_, new)| *new).collect();
        self.advance(goal, &[], &facts, |_, mut rest| {
            for (old, _) in changed {
                rest = rest.cut(&transport(Term::lam(x, old)?, equation, &Thm::assume(old)?)?)?;
            }
            Ok(transport(statement, &equation.sym()?, &rest)?)
        })?;
        if x.ty() == septrace_kernel::Type::nat() { self.tidy(goal) } else { Ok(()) }
    }

    /// Puts numbers back in their usual form, after a `Nat` variable was replaced.
    pub fn tidy(&mut self, goal: &mut Goal) -> Outcome<()> {
        for hypothesis in goal.hypotheses().cloned().collect::<Vec<_>>() {
            if let Some(equation) = tidy_numbers(hypothesis.statement, &self.budget)? {
                self.change_at(goal, &hypothesis.name, &equation)?;
            }
        }
        match tidy_numbers(goal.conclusion, &self.budget)? {
            Some(equation) => self.change(goal, &equation),
            None => Ok(()),
        }
    }

    pub fn reflexivity(&mut self, mut goal: Goal) -> Outcome<()> {
        self.leave_for_pure(&mut goal)?;
        let (env, claim) = (&goal.env, goal.conclusion);
        let equal = |a, b| {
            let computed = prove_equal(env, a, b, &self.budget)?;
            Ok::<_, Failed>(computed.or_else(|| Thm::ring(a, b).ok()))
        };
        let entailment = if goal.in_mode() { None } else { as_entailment(env, claim)? };
        let proof = match (claim.as_eq(), &entailment) {
            (Some((a, b)), _) => equal(a, b)?,
            (_, Some(meaning)) => {
                let Form::Entails(p, q) = Form::of(meaning.sides()?.1) else { return Ok(()) };
                let proof = equal(p, q)?.map(|same| order::of_equation(env, &same)).transpose()?;
                proof.map(|proof| meaning.sym()?.eq_mp(&proof)).transpose()?
            }
            _ if Form::of(claim) == Form::True => Some(Thm::truth()),
            _ if claim.as_builtin::<2>(Builtin::Le).is_some() => Thm::combine(&[], claim).ok(),
            _ => return Err(Failed::unsuitable("the goal is not an equation").with_goal(&goal)),
        };
        match proof {
            Some(proof) => self.close(goal.node, proof),
            None if entailment.is_some() && self.frames_fully(goal.clone())? => Ok(()),
            None => Err(Failed::new("mismatch", "the two sides are not the same").with_goal(&goal)),
        }
    }

    pub fn extensionality(&mut self, mut goal: Goal) -> Outcome<Vec<Goal>> {
        self.leave_for_pure(&mut goal)?;
        let unsuitable = |goal: &Goal| {
            let message = "the goal is not an equation between functions, `Bool`s or `Prop`s";
            Failed::unsuitable(message).with_goal(goal)
        };
        let Some((a, b)) = goal.conclusion.as_eq() else { return Err(unsuitable(&goal)) };
        if a.ty().as_fun().is_some() {
            let (x, body) = open(a)?;
            goal.conclusion = Term::forall(&[x], body.equals(b.app(x)?)?)?;
            self.advance(&mut goal, &[], &[], |_, rest| {
                Ok(rest.specialize(&[x])?.abstraction(x)?)
            })?;
            return Ok(vec![goal]);
        }
        let logic = Logic::of(a.ty()).filter(|logic| *logic != Logic::Spec);
        let logic = logic.ok_or_else(|| unsuitable(&goal))?;
        let claims = [order::below(a, b)?, order::below(b, a)?];
        self.both(&goal, claims, |there, back| match logic {
            Logic::Bool => Ok(there.iff_intro(back)?),
            _ => Ok(goal.env.infer("entails_antisym", &[there, back])?),
        })
    }
}
