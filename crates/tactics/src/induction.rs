//! `induction`, on a value or on the rules of a predicate.
//!
//! What depends on the subject moves into the conclusion, which becomes the property of an
//! induction rule. In each case of the rule it then moves back, under its old names.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use septrace_kernel::{Term, Thm, Type};
use septrace_logic::connective::Form;
use septrace_logic::constructors::induction_rule;
use septrace_logic::lemma::with_unknown_types;
use septrace_logic::reduction::step;
use septrace_logic::rules::under;
use septrace_logic::terms::{name_of, open, open_all, open_foralls};
use septrace_logic::{Inductive, Known, Unifier, Views, order, world};
use septrace_syntax::ast::{InductionScheme, IntroPattern, IntroPatternKind, Name};

use crate::cases::{check_all_used, field_name, names_for_cases};
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::pattern::{self, SUBSTITUTE_IF_POSSIBLE, named, wildcard};
use crate::prover::Prover;

/// An induction rule, fitted to its subjects.
struct Scheme {
    property: Term,
    subjects: Vec<Term>,
    /// They are hypotheses of the theorem.
    cases: Vec<Term>,
    /// Concludes `property(subjects)`, or for a `Prop`, `predicate(subjects) ⊢ property(subjects)`.
    theorem: Thm,
    /// The rule's own names for its variables mean nothing.
    is_structural: bool,
}

impl Prover {
    pub fn induction(
        &mut self,
        mut goal: Goal,
        subject: &Name,
        how: &InductionScheme,
        names: Option<&IntroPattern>,
    ) -> Outcome<Vec<Goal>> {
        if goal.variable(&subject.text).is_none() && goal.find(&subject.text).is_some() {
            return self.rule_induction(goal, subject, names);
        }
        let x = self.reach_variable(&mut goal, subject)?;
        let rule = match how {
            InductionScheme::Structural if x.ty().datatype().is_some() => induction_rule(x.ty())?,
            InductionScheme::Structural if x.ty() == Type::int() => {
                goal.env.core_lemma("integer_induction")?
            }
            InductionScheme::Structural => {
                let message = format!(
                    "`{}` has the type `{}`, which has no induction",
                    subject.text,
                    goal.show_type(x.ty())
                );
                return Err(Failed::unsuitable(message).at(subject.span).help(
                    "`induction` takes a number, a sequence, a declared type or an inductive fact",
                ));
            }
            InductionScheme::FromEnd => {
                with_unknown_types(&goal.env.core_lemma("induction_from_end")?)?
            }
            InductionScheme::Using(lemma) => self.derive_bool(&goal, lemma)?,
        };
        let Some(mut scheme) = fit_rule(&rule, x)? else {
            let message =
                format!("this is not an induction rule for the type `{}`", goal.show_type(x.ty()));
            return Err(Failed::new("mismatch", message)
                .note("the rule", goal.show(rule.conclusion()))
                .help("a rule has the form `∀P. case₁ ⇒ … ⇒ ∀x. P(x)`"));
        };
        scheme.is_structural = *how == InductionScheme::Structural || scheme.cases.len() == 1;
        let restore = Vec::from_iter(self.leave_for_now(&mut goal)?);
        self.by_scheme(goal, &scheme, restore, &[], names)
    }

    /// Leaves the proof mode. Gives the pattern with which `intro` would come back.
    fn leave_for_now(&mut self, goal: &mut Goal) -> Outcome<Option<IntroPattern>> {
        if !goal.in_mode() {
            return Ok(None);
        }
        self.close_triple(goal)?;
        let held = goal.visible().map(|held| named(&held.name)).reduce(pattern::pair);
        self.leave(goal)?;
        Ok(held.or((goal.conclusion.known_head() != Some(Known::SpecEntails)).then(wildcard)))
    }

    /// The variable `name`, which may be one that the conclusion starts by binding.
    fn reach_variable(&mut self, goal: &mut Goal, name: &Name) -> Outcome<Term> {
        if goal.variable(&name.text).is_none() {
            let spec = goal
                .conclusion
                .as_known(Known::SpecEntails)
                .filter(|[left, _]| world() == Ok(*left));
            let front = match Form::of(goal.conclusion) {
                Form::Spec(spec) => spec,
                _ => spec.map_or(goal.conclusion, |[_, spec]| spec),
            };
            let body_of = |term| if let Form::Forall(f) = Form::of(term) { Some(f) } else { None };
            let (bound, _) = open_all(front, body_of)?;
            let count = bound
                .iter()
                .position(|x| name_of(*x) == Some(&name.text))
                .map_or(0, |last| last + 1);
            *goal = self.intro(goal.clone(), &vec![wildcard(); count])?.remove(0);
        }
        goal.variable(&name.text).ok_or_else(|| {
            let message = format!("no variable or hypothesis is named `{}`", name.text);
            Failed::new("unknown-name", message).at(name.span).with_goal(goal)
        })
    }

    /// Unfolds the hypothesis `name` until it is an inductive predicate.
    pub fn expose_inductive(&mut self, goal: &mut Goal, name: &Name) -> Outcome<Arc<Inductive>> {
        let original = goal.named(name)?;
        loop {
            let statement = goal.statement_of(&name.text)?;
            if let Some(found) =
                statement.head().as_const().and_then(|head| goal.env.inductive(head))
            {
                return Ok(found.clone());
            }
            let Some(equation) = step(&goal.env, statement)? else {
                let message =
                    format!("`{}` is not an inductive predicate", goal.show_briefly(original));
                return Err(Failed::unsuitable(message).at(name.span));
            };
            self.change_at(goal, &name.text, &equation)?;
        }
    }

    fn rule_induction(
        &mut self,
        mut goal: Goal,
        name: &Name,
        names: Option<&IntroPattern>,
    ) -> Outcome<Vec<Goal>> {
        let predicate = self.expose_inductive(&mut goal, name)?;
        let equations = self.name_arguments(&mut goal, &name.text)?;
        let statement = goal.statement_of(&name.text)?;
        let (head, subjects) = statement.spine();
        let mut types = Vec::new();
        predicate.constant.ty().matches(head.ty(), &mut types);
        let property = Term::var("P", head.ty());
        let mut theorem =
            predicate.induction.theorem()?.substitute_types(&types)?.specialize(&[property])?;
        let mut cases = Vec::new();
        for _ in &predicate.rules {
            let case = order::sides(&theorem)?.0;
            theorem = theorem.mp(&Thm::assume(case)?)?;
            cases.push(case);
        }
        theorem = theorem.specialize(&subjects)?;
        let mut restore = Vec::new();
        if statement.ty() == Type::bool() {
            theorem = theorem.mp(&Thm::assume(statement)?)?;
            goal.remove(&name.text);
            restore.extend(self.leave_for_now(&mut goal)?);
        } else {
            for held in goal.held.clone().iter().rev().filter(|held| held.name != name.text) {
                self.revert_hypothesis(&mut goal, &held.name)?;
                restore.insert(0, if held.is_world() { wildcard() } else { named(&held.name) });
            }
        }
        let scheme = Scheme { property, subjects, cases, theorem, is_structural: false };
        self.by_scheme(goal, &scheme, restore, &equations, names)
    }

    /// Makes the arguments of the hypothesis `name` distinct variables. Gives the temporary names
    /// of the equations that say what the new variables are.
    fn name_arguments(&mut self, goal: &mut Goal, name: &str) -> Outcome<Vec<String>> {
        let mut equations = Vec::new();
        for position in 0..goal.statement_of(name)?.spine().1.len() {
            let (head, mut arguments) = goal.statement_of(name)?.spine();
            let value = arguments[position];
            if goal.variables.contains(&value) && !arguments[..position].contains(&value) {
                continue;
            }
            let x = Term::var(&goal.fresh_name("a"), value.ty());
            let equation = value.equals(x)?;
            goal.variables.push(x);
            equations.push(self.suppose(goal, equation));
            self.advance(goal, &[x], &[equation], |_, rest| {
                Ok(rest.substitute(&[(x, value)])?.cut(&Thm::refl(value)?)?)
            })?;
            arguments[position] = x;
            self.change_at(
                goal,
                name,
                &under(Term::lam(x, head.apply(&arguments)?)?, &Thm::assume(equation)?)?,
            )?;
        }
        Ok(equations)
    }

    /// `restore` introduces what has already been moved into the conclusion. The facts named
    /// `equations` are solved in each case.
    fn by_scheme(
        &mut self,
        mut goal: Goal,
        scheme: &Scheme,
        mut restore: Vec<IntroPattern>,
        equations: &[String],
        names: Option<&IntroPattern>,
    ) -> Outcome<Vec<Goal>> {
        let names = names_for_cases(names, scheme.cases.len())?;
        let mut taken = goal.clone();
        scheme.subjects.iter().for_each(|subject| taken.remove_variable(*subject));
        let reserved: Vec<_> = restore.iter().flat_map(pattern::names_in).collect();

        let (variables, facts) = dependents(&goal, scheme);
        for fact in facts.iter().rev() {
            self.revert_hypothesis(&mut goal, fact)?;
        }
        self.revert_variables(&mut goal, &variables)?;
        let variables = variables.iter().map(|x| name_of(*x).unwrap_or("x"));
        restore.splice(..0, variables.chain(facts.iter().map(String::as_str)).map(named));

        let pairs = [(scheme.property, Term::lams(&scheme.subjects, goal.conclusion)?)];
        let mut goals = Vec::new();
        for (claim, given) in scheme.cases.iter().zip(names) {
            let mut case = goal.aside(claim.substitute(&pairs)?);
            scheme.subjects.iter().for_each(|subject| case.remove_variable(*subject));
            self.pose(&mut case, &[], &[])?;
            let mut namer = Namer { taken: &taken, chosen: reserved.clone(), given };
            let (mut patterns, is_step) = namer.patterns(scheme, *claim)?;
            check_all_used(namer.given)?;
            patterns.extend(restore.iter().filter(|_| is_step).cloned());
            let mut opened = self.intro(case, &patterns)?;
            for equation in equations {
                let solve = named(SUBSTITUTE_IF_POSSIBLE);
                opened =
                    self.on_each(opened, |this, case| this.destruct(case, equation, &solve))?;
            }
            for mut case in opened {
                case.in_triple = goal.in_triple && case.conclusion.known_head() == Some(Known::Wp);
                restore_definitions(&taken, &mut case)?;
                self.tidy(&mut case)?;
                self.hypotheses_as_triples(&mut case)?;
                goals.push(case);
            }
        }
        let theorem = scheme.theorem.substitute(&pairs)?;
        if goal.in_mode() {
            self.close_from_held(&goal, &theorem)?
        } else {
            self.close(goal.node, theorem)?
        }
        Ok(goals)
    }
}

/// Gives a case the local definitions of `earlier` whose variables have come back as new ones.
fn restore_definitions(earlier: &Goal, case: &mut Goal) -> Outcome<()> {
    for (name, value) in &earlier.definitions {
        let successor = |old: Term| {
            Some((old, case.variable(name_of(old)?).filter(|new| new.ty() == old.ty())?))
        };
        let renewed: Option<Vec<_>> = value.free_variables().into_iter().map(successor).collect();
        if let Some(pairs) = renewed.filter(|_| case.fresh_name(name) == *name) {
            case.definitions.push((name.clone(), value.substitute(&pairs)?));
        }
    }
    Ok(())
}

/// The other variables, and the names of the facts, that are linked to the subjects or to the
/// conclusion by a chain of facts. A variable that the rule mentions, as a measure may, stays fixed.
fn dependents(goal: &Goal, scheme: &Scheme) -> (Vec<Term>, Vec<String>) {
    let subjects = &scheme.subjects;
    let is_fixed =
        |x: &Term| !subjects.contains(x) && scheme.cases.iter().any(|it| it.mentions(*x));
    let own: FxHashSet<_> = goal.variables.iter().copied().filter(|x| !is_fixed(x)).collect();
    let variables_of = |term: Term| term.free_variables().into_iter().filter(|x| own.contains(x));
    let mut linked: FxHashSet<_> =
        variables_of(goal.conclusion).chain(subjects.iter().copied()).collect();
    let is_linked =
        |linked: &FxHashSet<Term>, fact: Term| variables_of(fact).any(|x| linked.contains(&x));
    let mut known = 0;
    while known < linked.len() {
        known = linked.len();
        for fact in goal.fact_statements() {
            if is_linked(&linked, fact) {
                linked.extend(variables_of(fact));
            }
        }
    }
    let variables = goal.variables.iter().filter(|x| linked.contains(x) && !subjects.contains(x));
    let facts = goal.facts.iter().filter(|fact| is_linked(&linked, fact.statement));
    (variables.copied().collect(), facts.map(|fact| fact.name.clone()).collect())
}

/// Reads `rule` as `∀…. cases ⇒ P(x)`, with `subject` for `x`.
fn fit_rule(rule: &Thm, subject: Term) -> Outcome<Option<Scheme>> {
    let (mut unifier, mut theorem, mut cases) = (Unifier::default(), rule.clone(), Vec::new());
    loop {
        let (variables, claim) = unifier.open(theorem.conclusion())?;
        theorem = theorem.specialize(&variables)?;
        let Form::Implies(case, _) = Form::of(claim) else { break };
        theorem = theorem.mp(&Thm::assume(case)?)?;
        cases.push(case);
    }
    let Some((property, x)) = theorem.conclusion().as_app() else { return Ok(None) };
    if !unifier.is_open(property) || !unifier.is_open(x) || !unifier.unify(x, subject) {
        return Ok(None);
    }
    let cases = cases.iter().map(|case| unifier.resolve(*case)).collect::<Result<Vec<_>, _>>()?;
    let (property, theorem) = (unifier.resolve(property)?, unifier.resolve_theorem(&theorem)?);
    let determined = cases.iter().all(|case| unifier.open_in(*case).iter().all(|x| *x == property));
    Ok(determined.then(|| Scheme {
        property,
        subjects: vec![subject],
        cases,
        theorem,
        is_structural: false,
    }))
}

/// Chooses names for what a case introduces.
struct Namer<'a> {
    taken: &'a Goal,
    chosen: Vec<String>,
    /// The user's names, which come first.
    given: &'a [IntroPattern],
}

impl Namer<'_> {
    fn name(&mut self, base: &str) -> IntroPattern {
        if let Some(given) =
            self.given.split_off_first().filter(|given| given.kind != IntroPatternKind::Wildcard)
        {
            self.chosen.extend(pattern::names_in(given));
            return given.clone();
        }
        let name = self.taken.fresh_name_besides(base, &self.chosen);
        self.chosen.push(name.clone());
        named(&name)
    }

    /// Patterns that take a case as far as the property, and whether it does conclude that.
    fn patterns(&mut self, scheme: &Scheme, mut case: Term) -> Outcome<(Vec<IntroPattern>, bool)> {
        let fields: Vec<_> = open_foralls(case)?.0.iter().map(|field| field.ty()).collect();
        let mut patterns = Vec::new();
        while case.mentions(scheme.property) {
            match Form::of(case) {
                Form::Forall(f) => {
                    let (x, body) = open(f)?;
                    let base = match scheme.is_structural {
                        true => field_name(scheme.subjects[0], &fields, patterns.len()),
                        false => name_of(x).unwrap_or("x").to_owned(),
                    };
                    patterns.push(self.name(&base));
                    case = body;
                }
                Form::Implies(premise, rest) | Form::Entails(premise, rest) => {
                    patterns.push(pattern::for_conjunction(premise, &mut |part| match part {
                        _ if crate::expose::is_trivial(part) || Form::of(part) == Form::True => {
                            wildcard()
                        }
                        _ if part.mentions(scheme.property) => self.name("ih"),
                        _ => self.name("h"),
                    }));
                    case = rest;
                }
                _ => break,
            }
        }
        Ok((patterns, case.head() == scheme.property))
    }
}
