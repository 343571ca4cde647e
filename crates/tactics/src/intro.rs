//! `intro`: moving the front of the conclusion into the context.

use septrace_kernel::{Term, Thm};
use septrace_logic::connective::Form;
use septrace_logic::terms::{name_of, parameter_of, star_all};
use septrace_logic::{Known, order};
use septrace_syntax::ast::{IntroPattern, IntroPatternKind};
use septrace_syntax::{TACTIC_WORDS, closest};

use crate::cases::only_constructor;
use crate::expose::expose;
use crate::failure::{Failed, Outcome};
use crate::goal::{Goal, UNNAMED_LEFT};
use crate::mode::{persistence, rearrange};
use crate::pattern::wildcard;
use crate::prover::Prover;

/// `intro` takes every word up to the next tactic for a name, so it swallows a misspelt tactic.
fn with_misspelt_tactic(failed: Failed, patterns: &[IntroPattern]) -> Failed {
    let misspelt = |pattern: &IntroPattern| match &pattern.kind {
        IntroPatternKind::Name(name) if name.text.chars().count() > 3 => {
            closest(&name.text, TACTIC_WORDS).map(|meant| (name.text.clone(), meant))
        }
        _ => None,
    };
    match patterns.iter().skip(1).find_map(misspelt) {
        Some((word, meant)) => failed
            .help(format!("`intro` took `{word}` for a name; did you mean the tactic `{meant}`?")),
        None => failed,
    }
}

impl Prover {
    pub fn intro(&mut self, goal: Goal, patterns: &[IntroPattern]) -> Outcome<Vec<Goal>> {
        let mut goals = vec![goal];
        for pattern in patterns {
            let one = |this: &mut Self, goal| this.intro_one(goal, pattern);
            let explain = |failed: Failed| with_misspelt_tactic(failed.at(pattern.span), patterns);
            goals = self.on_each(goals, one).map_err(explain)?;
        }
        Ok(goals)
    }

    /// `intro` with no patterns: one thing, and then the `∀`s and premises that are in plain sight.
    pub fn intro_all(&mut self, goal: Goal) -> Outcome<Vec<Goal>> {
        let mut goals = self.intro_one(goal, &wildcard())?;
        while let [goal] = &goals[..] {
            let inner = match Form::of(goal.conclusion) {
                Form::Spec(inner) | Form::Pure(inner) => Form::of(inner),
                form => form,
            };
            if !matches!(inner, Form::Forall(_) | Form::Implies(..) | Form::Wand(..)) {
                break;
            }
            goals = self.intro_one(goals.remove(0), &wildcard())?;
        }
        Ok(goals)
    }

    fn intro_one(&mut self, mut goal: Goal, pattern: &IntroPattern) -> Outcome<Vec<Goal>> {
        if goal.find(UNNAMED_LEFT).is_some() {
            return self.destruct(goal, UNNAMED_LEFT, pattern);
        }
        let original = goal.conclusion;
        loop {
            let introduced = match (Form::of(goal.conclusion), goal.in_mode()) {
                (Form::Forall(_), _) => {
                    let x = self.intro_variable(&mut goal, pattern)?;
                    return self.destruct_variable(goal, x, pattern);
                }
                (Form::Implies(premise, rest), false) => {
                    goal.conclusion = rest;
                    let name = self.suppose(&mut goal, premise);
                    self.advance(&mut goal, &[], &[premise], |_, rest| {
                        Ok(rest.discharge(premise)?)
                    })?;
                    Some(name)
                }
                (Form::Not(claim), false) => {
                    goal.conclusion = Term::boolean(false);
                    let name = self.suppose(&mut goal, claim);
                    self.advance(&mut goal, &[], &[claim], |_, rest| Ok(rest.not_intro(claim)?))?;
                    Some(name)
                }
                (Form::Wand(premise, rest), _) => Some(self.intro_wand(&mut goal, premise, rest)?),
                (Form::Implies(premise, rest), true) => {
                    Some(self.intro_implication(&mut goal, premise, rest)?)
                }
                (Form::Spec(spec), _) if matches!(Form::of(spec), Form::Triple(..)) => {
                    self.open_triple(&mut goal)?
                }
                _ if self.open_valid(&mut goal)? => None,
                (_, false) if self.enter(&mut goal)? => {
                    goal.visible().next().map(|left| left.name.clone())
                }
                _ => {
                    let Some(equation) = expose(&goal.env, goal.conclusion)? else {
                        return Err(Failed::unsuitable("there is nothing more to introduce")
                            .note("the goal", goal.show_formula(original))
                            .help("`intro` works on `∀`, `⇒`, `−∗`, `¬`, `⊢` and triples")
                            .with_suggestion(&goal));
                    };
                    self.change(&mut goal, &equation)?;
                    None
                }
            };
            if let Some(name) = introduced {
                return self.destruct(goal, &name, pattern);
            }
        }
    }

    /// Makes a new variable for the parameter of `function`, named by `pattern`. It may rename an
    /// older variable, so terms must be read from the goal afterwards.
    pub fn new_variable(
        &mut self,
        goal: &mut Goal,
        function: Term,
        pattern: &IntroPattern,
    ) -> Outcome<Term> {
        let own = parameter_of(function)?;
        let name = match &pattern.kind {
            IntroPatternKind::Name(name) => name.text.clone(),
            IntroPatternKind::Wildcard => goal.fresh_name(name_of(own).unwrap_or_default()),
            IntroPatternKind::Tuple(_) if only_constructor(own).is_some() => {
                goal.fresh_name("whole")
            }
            _ => {
                let message =
                    format!("a name is needed here, for the variable `{}`", goal.show(own));
                return Err(Failed::new("pattern", message).at(pattern.span));
            }
        };
        self.free_name(goal, &name)?;
        let variable = Term::var(&name, own.ty());
        goal.variables.push(variable);
        Ok(variable)
    }

    /// Renames the variable or the local definition that is called `name`, if there is one.
    pub fn free_name(&mut self, goal: &mut Goal, name: &str) -> Outcome<()> {
        if let Some(position) = goal.definitions.iter().position(|(own, _)| own == name) {
            goal.definitions[position].0 = goal.fresh_name(name);
        }
        let Some(old) = goal.variable(name) else { return Ok(()) };
        let new = Term::var(&goal.fresh_name(name), old.ty());
        goal.variables.iter_mut().filter(|x| **x == old).for_each(|x| *x = new);
        let changed: Vec<_> = goal.substitute(old, new)?.into_iter().map(|(_, now)| now).collect();
        self.advance(goal, &[new], &changed, |_, rest| Ok(rest.substitute(&[(new, old)])?))
    }

    fn intro_variable(&mut self, goal: &mut Goal, pattern: &IntroPattern) -> Outcome<Term> {
        let body = |goal: &Goal| goal.conclusion.as_app().map_or(goal.conclusion, |(_, f)| f);
        let x = self.new_variable(goal, body(goal), pattern)?;
        goal.conclusion = body(goal).app(x)?;
        self.advance(goal, &[x], &[], |goal, rest| match goal.in_mode() {
            true => Ok(goal.env.infer("forall_intro", &[&rest.generalize(&[x])?])?),
            false => Ok(rest.generalize(&[x])?),
        })?;
        Ok(x)
    }

    fn intro_wand(&mut self, goal: &mut Goal, premise: Term, rest: Term) -> Outcome<String> {
        let name = self.hold(goal, premise)?;
        goal.conclusion = rest;
        self.advance(goal, &[], &[], |goal, rest| Ok(goal.env.infer("wand_intro", &[&rest])?))?;
        Ok(name)
    }

    /// The premise of `⇒` shares the resources, so unless one of them is persistent, they are
    /// held as one conjunction.
    fn intro_implication(&mut self, goal: &mut Goal, premise: Term, rest: Term) -> Outcome<String> {
        let env = goal.env.clone();
        if let Some(persistent) = persistence(&env, premise)? {
            let wand = Known::Wand.of(&[premise, rest])?;
            let weaker = order::below(wand, goal.conclusion)?;
            self.strengthen(goal, &env.conclude("persistent_wand", &[&persistent], weaker)?)?;
            return self.intro_wand(goal, premise, rest);
        }
        let before = goal.context()?;
        let resources: Vec<_> = goal.held.extract_if(.., |held| !held.persistent).collect();
        let shared = star_all(&resources.iter().map(|held| held.statement).collect::<Vec<_>>())?;
        let kept = goal.context()?;
        let persistent = persistence(&env, kept)?;
        let persistent =
            persistent.ok_or_else(|| Failed::new("internal", "a fact does not persist"))?;
        let (law, assumed, start) = match resources.is_empty() {
            true => ("mode_implies", premise, kept),
            false => (
                "mode_implies_sharing",
                Known::PropAnd.of(&[shared, premise])?,
                Known::Star.of(&[kept, shared])?,
            ),
        };
        let name = self.hold(goal, assumed)?;
        goal.conclusion = rest;
        self.advance(goal, &[], &[], |_, rest: Thm| {
            let proof = env.infer(law, &[&persistent, &rest])?;
            Ok(order::trans(&env, &rearrange(&env, before, start)?, &proof)?)
        })?;
        Ok(name)
    }

    /// Turns the conclusion `valid(P)` into `P`, for which only specifications may be used.
    pub fn open_valid(&mut self, goal: &mut Goal) -> Outcome<bool> {
        let Form::Spec(spec) = Form::of(goal.conclusion) else { return Ok(false) };
        let Form::Valid(assertion) = Form::of(spec) else { return Ok(false) };
        let plain = self.keep_only_specs(goal)?;
        goal.conclusion = assertion;
        self.advance(goal, &[], &[], |goal, rest| {
            Ok(goal.env.infer("mode_valid", &[&plain, &rest])?)
        })?;
        Ok(true)
    }
}
