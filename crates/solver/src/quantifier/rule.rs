//! A universal statement, prepared for instantiation.

use septrace_kernel::{Builtin, Term, TermKind, Thm, Type, with_stack};
use septrace_logic::terms::{conjuncts, parameter_of, replace};
use septrace_logic::{Env, Known, Result, Views, rules};

use super::pattern::{Linear, MAX_VARIABLES, Pattern, Scope, Variables};
use super::trigger::{FORWARD, GENERATIVE, Inference, REWRITE, Trigger};
use crate::arithmetic::{Number, Polynomials, as_comparison, is_operation};
use crate::formula::{Signed, View, flatten, view};
use crate::laws::without_double_negations;
use crate::terms::Symbol;

/// Where a rule comes from, which decides how its triggers are chosen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// A quantifier of the problem.
    Local,
    /// A lemma named with `using`.
    Named,
    Hint {
        rewrite: bool,
        forward: bool,
        core: bool,
    },
    /// A rule of an inductive predicate.
    Introduction,
    /// The same, used from its premises.
    Consequence,
}

pub struct Rule {
    /// `∀variables. body`.
    pub theorem: Thm,
    pub variables: Vec<Term>,
    pub polymorphic: bool,
    pub role: Role,
    pub triggers: Vec<Trigger>,
    /// The variables that the body mentions.
    pub wanted: Variables,
    /// The variables that no trigger binds, and that say what `at` is outside its sequence.
    pub outside: Vec<usize>,
    /// Whether this is a hint that makes new terms, and so waits for the others.
    pub is_late: bool,
    /// Whether an instance brings new witnesses.
    pub is_existential: bool,
    /// The `at` and `member` terms that it makes, each with whether a mere term with that symbol is
    /// a sign that they are wanted. A quantifier that waits for the symbol always is.
    pub makes: Vec<(Symbol, bool)>,
    /// Whether some trigger binds every variable that matters.
    pub is_covered: bool,
    /// Values for variables that the body itself suggests.
    pub guesses: Vec<(usize, Term)>,
    /// For each equation `dividend = divisor × variable`: the variable, the dividend and the divisor.
    pub quotients: Vec<(usize, Term, Term)>,
    /// The largest ground terms in the body.
    pub ground: Vec<Term>,
}

impl Rule {
    pub fn new(env: &Env, statement: Thm, role: Role, polymorphic: bool) -> Result<Rule> {
        let mut opener = Opener { env, variables: Vec::new(), mentioned: Vec::new() };
        let mut body = opener.open(statement)?;
        let Opener { mut variables, mentioned, .. } = opener;
        if matches!(role, Role::Local | Role::Named) {
            body = eliminate_defined(body, &mut variables)?;
        }
        let scope = Scope {
            variables: &variables,
            polymorphic,
            associative: matches!(role, Role::Local | Role::Introduction),
        };
        let mut inference = Inference::new(env, &scope, body.conclusion());
        let mut outside = outside_variables(&scope, body.conclusion(), role);
        inference.exempt(outside.iter().fold(0, |all, variable| all | 1 << variable));
        let mut triggers: Vec<Trigger> = Vec::new();
        match role {
            _ if !mentioned.is_empty() => {
                triggers.extend(inference.explicit(&mentioned, GENERATIVE))
            }
            Role::Hint { rewrite, forward, .. } => {
                triggers.extend(inference.rewriting(REWRITE).filter(|_| rewrite));
                triggers.extend(inference.forward().into_iter().filter(|_| forward));
            }
            Role::Introduction => triggers.extend(inference.backward()),
            Role::Consequence => triggers.extend(inference.by_premises()),
            Role::Named => triggers.extend(inference.rewriting(FORWARD)),
            Role::Local => {}
        }
        if triggers.is_empty() || matches!(role, Role::Named | Role::Local) {
            triggers.extend(inference.inferred());
        }
        if matches!(role, Role::Hint { core: true, .. }) {
            triggers.iter_mut().for_each(|trigger| trigger.yield_to_unfolding(env));
        }
        let is_covered = triggers.iter().any(|it| inference.needed() & !it.binds() == 0);
        outside.retain(|variable| triggers.iter().all(|it| it.binds() >> variable & 1 == 0));
        let is_late = matches!(role, Role::Hint { .. })
            && (!mentioned.is_empty()
                || !outside.is_empty() && triggers.iter().all(|it| it.weight > REWRITE));
        let makes = made_symbols(&scope, body.conclusion(), &triggers);
        let mut is_existential = false;
        body.conclusion().walk(|term| {
            is_existential |= term.as_builtin::<1>(Builtin::Exists).is_some();
            !is_existential
        });
        let wanted = scope.mentioned_in(body.conclusion());
        let Survey { guesses, quotients, ground } = match role {
            Role::Local | Role::Named => survey(&scope, body.conclusion())?,
            _ => Default::default(),
        };
        let theorem = body.generalize(&variables)?;
        Ok(Rule {
            theorem,
            variables,
            polymorphic,
            role,
            triggers,
            wanted,
            outside,
            is_late,
            is_existential,
            makes,
            is_covered,
            guesses,
            quotients,
            ground,
        })
    }
}

/// The variables of a lemma that are the first argument of an `at`.
fn outside_variables(scope: &Scope, body: Term, role: Role) -> Vec<usize> {
    let mut found = Vec::new();
    body.walk(|term| {
        found.extend(term.as_known(Known::At).and_then(|[outside]| scope.position(outside)));
        role != Role::Local
    });
    found
}

fn made_symbols(scope: &Scope, body: Term, triggers: &[Trigger]) -> Vec<(Symbol, bool)> {
    let steps = || triggers.iter().flat_map(|trigger| &trigger.steps).map(|step| &step.pattern);
    let mut made = Vec::new();
    body.walk(|term| {
        let is_made =
            term.as_known::<3>(Known::At).is_some() || term.as_known::<2>(Known::Member).is_some();
        if is_made && !steps().any(|it| *it == scope.application(term)) {
            let symbol = Symbol::of(term);
            made.push((symbol, !steps().any(|it| Pattern::symbol(it) == Some(symbol))));
        }
        true
    });
    made
}

struct Opener<'a> {
    env: &'a Env,
    variables: Vec<Term>,
    /// The terms that premises of the form `mentioned(term)` name as the trigger.
    mentioned: Vec<Term>,
}

/// Whether a formula is universal, perhaps after some premises.
fn leads_to_quantifier(mut formula: Signed) -> bool {
    loop {
        match view(formula) {
            View::Either((_, false), rest) => formula = rest,
            View::Atom((atom, sign)) => {
                let quantifier = if sign { Builtin::Forall } else { Builtin::Exists };
                return atom.as_builtin::<1>(quantifier).is_some();
            }
            _ => return false,
        }
    }
}

impl Opener<'_> {
    /// Puts new variables for the universal quantifiers, also those that follow premises.
    fn open(&mut self, theorem: Thm) -> Result<Thm> {
        let theorem = without_double_negations(theorem)?;
        let formula = theorem.conclusion();
        if let Some([premise, _]) = formula.as_builtin(Builtin::Implies)
            && let Some(marks) = self.prove_marks(premise)?
        {
            return self.open(theorem.mp(&marks)?);
        }
        if self.variables.len() >= MAX_VARIABLES || !leads_to_quantifier((formula, true)) {
            return Ok(theorem);
        }
        let (premise, rest) = match view((formula, true)) {
            View::Either((premise, _), (_, true)) => (premise, theorem.mp(&Thm::assume(premise)?)?),
            View::Either((premise, _), (rest, false)) => {
                let both = Thm::assume(premise)?.and_intro(&Thm::assume(rest)?)?;
                (premise, theorem.not_elim(&both)?.not_intro(rest)?)
            }
            View::Atom((quantified, sign)) => {
                let Some((_, predicate)) = quantified.as_app() else { return Ok(theorem) };
                let x = parameter_of(predicate)?;
                self.variables.push(x);
                if sign {
                    return self.open(theorem.specialize(&[x])?);
                }
                let some = Thm::assume(predicate.app(x)?)?.exists_intro(predicate, x)?;
                return self.open(theorem.not_elim(&some)?.not_intro(predicate.app(x)?)?);
            }
            _ => return Ok(theorem),
        };
        Ok(with_stack(|| self.open(rest))?.discharge(premise)?)
    }

    /// Proves a premise that only names triggers: calls of a one-parameter `def` that is `⊤`.
    fn prove_marks(&mut self, premise: Term) -> Result<Option<Thm>> {
        let mut marks = Vec::new();
        for mark in conjuncts(premise) {
            let Some((head, term)) = mark.as_app().filter(|it| it.0.as_const().is_some()) else {
                return Ok(None);
            };
            let is_mark =
                |equation: &Thm| equation.sides().is_ok_and(|it| it.1 == Term::boolean(true));
            let is_generic = head.as_const().is_some_and(|it| it.ty().has_variables());
            match rules::unfold(self.env, mark)?.filter(|it| is_generic && is_mark(it)) {
                Some(equation) => marks.push((term, rules::from_truth_value(&equation)?)),
                None => return Ok(None),
            }
        }
        let mut proofs = marks.iter().map(|mark| Ok(mark.1.clone()));
        let first = proofs.next().transpose()?;
        let all = first.map(|first| {
            proofs.try_fold(first, |all, next: Result<Thm>| Result::Ok(all.and_intro(&next?)?))
        });
        let all = all.transpose()?.filter(|all| all.conclusion() == premise);
        self.mentioned.extend(marks.iter().map(|mark| mark.0).filter(|_| all.is_some()));
        Ok(all)
    }
}

/// Puts `e` for `x` wherever the body is vacuous unless `x = e`.
fn eliminate_defined(mut body: Thm, variables: &mut Vec<Term>) -> Result<Thm> {
    loop {
        let equations = flatten((body.conclusion(), true), false).into_iter().filter_map(|it| {
            if let View::Atom((atom, false)) = view(it) { atom.as_eq() } else { None }
        });
        let as_natural = |(x, value): (Term, Term)| match x.as_builtin(Builtin::IntOfNat) {
            Some([n]) => Some((n, Builtin::NatOfInt.of(&[value]).ok()?)),
            None => Some((x, value)),
        };
        let mut oriented = equations.flat_map(|(a, b)| [(a, b), (b, a)]).filter_map(as_natural);
        let Some((x, value)) =
            oriented.find(|(x, value)| variables.contains(x) && !value.mentions(*x))
        else {
            return Ok(body);
        };
        variables.retain(|&variable| variable != x);
        body = body.substitute(&[(x, value)])?;
    }
}

/// The fields of a [`Rule`] that come from a walk over its body.
#[derive(Default)]
struct Survey {
    guesses: Vec<(usize, Term)>,
    quotients: Vec<(usize, Term, Term)>,
    ground: Vec<Term>,
}

/// Reads an equation as `dividend = divisor × variable`, where the divisor is no numeral.
fn as_division(scope: &Scope, atom: Term) -> Option<(usize, Term, Term)> {
    let (a, b) = atom
        .as_eq()
        .filter(|sides| atom.loose() == 0 && (is_operation(sides.0) || is_operation(sides.1)))?;
    let mentioned = Some(scope.mentioned_in(atom)).filter(|it| it.count_ones() == 1)?;
    let variable = mentioned.trailing_zeros() as usize;
    let x = scope.variables[variable];
    let leaf = if x.ty() == Type::nat() { Builtin::IntOfNat.of(&[x]).ok()? } else { x };
    let mut polynomials = Polynomials::default();
    let mut at = |value: i32| {
        let value = Term::int(value).ok()?;
        let gap = replace(Builtin::Sub.of(&[a, b]).ok()?, &mut |it| (it == leaf).then_some(value));
        polynomials.of(gap.ok().filter(|&it| scope.is_ground(it))?).ok()
    };
    let dividend = at(0).filter(|_| leaf.ty() == Type::int())?;
    let divisor =
        Some(dividend.plus(&Number::MINUS_ONE, &*at(1)?)).filter(|it| !it.form.0.is_empty())?;
    let is_product =
        polynomials.of(Builtin::Sub.of(&[a, b]).ok()?).is_ok() && !polynomials.is_linear();
    Some((variable, polynomials.term(&dividend).ok()?, polynomials.term(&divisor).ok()?))
        .filter(|_| is_product)
}

fn survey(scope: &Scope, body: Term) -> Result<Survey> {
    let Survey { mut guesses, mut quotients, mut ground } = Survey::default();
    let (mut pending, mut seen) = (vec![body], rustc_hash::FxHashSet::default());
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        if let TermKind::Lam(_, _, inner) = term.kind() {
            pending.push(inner);
        } else if term.ty() != Type::bool() && scope.is_ground(term) {
            ground.push(term);
        } else if term.as_builtin::<1>(Builtin::Choose).is_none() {
            pending.extend(term.spine().1.into_iter().rev());
            guesses.extend(suggested_by(scope, term)?);
            quotients.extend(as_division(scope, term));
        }
    }
    Ok(Survey { guesses, quotients, ground })
}

/// The values of a variable at which a comparison turns from true to false.
fn suggested_by(scope: &Scope, atom: Term) -> Result<Vec<(usize, Term)>> {
    let sides = as_comparison(atom).or(atom.as_eq().map(|(a, b)| (a, b, false)));
    let Some((a, b, strict)) = sides.filter(|_| atom.loose() == 0) else { return Ok(Vec::new()) };
    if a.ty() != Type::int() {
        let guess =
            |(x, value)| Some((scope.position(x)?, value)).filter(|_| scope.is_ground(value));
        return Ok([(a, b), (b, a)].into_iter().filter_map(guess).collect());
    }
    let Some(Linear { variable, factor, rest }) = scope.linear(Builtin::Sub.of(&[b, a])?) else {
        return Ok(Vec::new());
    };
    let mut polynomials = Polynomials::default();
    let mut root = if factor.is_positive() { Builtin::Neg.of(&[rest])? } else { rest };
    let is_unit = factor.abs() == Number::ONE;
    if !is_unit {
        let dividend = polynomials.of(root)?;
        root = Builtin::Div
            .of(&[polynomials.term(&dividend)?, Term::int(factor.abs().numerator())?])?;
    }
    let step = if !is_unit || strict == factor.is_positive() { 1 } else { -1 };
    let mut guesses = Vec::new();
    for offset in [0, step] {
        let value = polynomials.of(Builtin::Add.of(&[root, Term::int(offset)?])?)?;
        guesses.push(match scope.variables[variable].ty() == Type::nat() {
            true => (variable, polynomials.natural(&value)?),
            false => (variable, polynomials.term(&value)?),
        });
    }
    Ok(guesses)
}
