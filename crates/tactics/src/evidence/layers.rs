//! The ways to peel one layer off a fact.

use septrace_kernel::{Term, Thm, Type};
use septrace_logic::connective::Form;
use septrace_logic::reduction::step;
use septrace_logic::terms::{name_of, parameter_of};
use septrace_logic::{Known, Matcher, Views, order, world};
use septrace_syntax::ast;

use super::{Candidate, Evidence, Finder, Premise, Supply};
use crate::expose::{as_pure, expose, is_trivial, pure_proof};
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::mode::as_entailment;

#[derive(Clone, Copy)]
pub(super) struct Options {
    /// Arguments of unknown type wait until the conclusion is unified.
    pub delay: bool,
    /// An entailment may be read as a `−∗`.
    pub spatial_allowed: bool,
    /// The bracket has facts left, which may be meant for the conjuncts of a premise.
    pub brackets_left: bool,
}

/// Reads an argument. Each `_` in it becomes an unknown.
pub(super) fn argument(
    goal: &Goal,
    matcher: &mut Matcher,
    written: &ast::Term,
    ty: Type,
) -> Outcome<Term> {
    if let ast::TermKind::Name(ast::Name { text, .. }) = &written.kind
        && goal.find(text).is_some()
        && goal.scope().iter().all(|(name, _)| name != text)
        && goal.env.constant(text).is_none()
    {
        return Err(Failed::new("unknown-name", format!("`{text}` is a hypothesis, not a value"))
            .at(written.span)
            .help(format!("premises go in square brackets, as in `theorem_name[{text}]`")));
    }
    let ty = matcher.unifier.resolve_type(ty);
    let (value, holes) = goal.elaborator().term_with_holes(written, Some(ty))?;
    matcher.unifier.declare(&holes);
    if !matcher.unifier.unify_types(ty, value.ty()) {
        let (found, needed) = (goal.show_type(value.ty()), goal.show_type(ty));
        let message = format!("this has the type `{found}`, but `{needed}` is needed");
        return Err(Failed::new("type-mismatch", message).at(written.span));
    }
    Ok(matcher.resolve(value)?)
}

impl<'a, 'b> Candidate<'a, 'b> {
    fn with(&self, theorem: Thm) -> Self {
        Candidate { evidence: Evidence { theorem, ..self.evidence.clone() }, ..self.clone() }
    }

    /// Records the premise, and assumes it.
    fn owe(&mut self, statement: Term, spatial: Option<(Term, Term)>) -> Outcome<Thm> {
        self.evidence.premises.push(Premise { statement, spatial, supply: Supply::Unwritten });
        Ok(Thm::assume(statement)?)
    }
}

impl<'a> Finder<'a> {
    /// The candidates that are one layer further in, the likeliest first.
    pub(super) fn peel<'b>(
        &self,
        mut own: Candidate<'a, 'b>,
        options: Options,
    ) -> Outcome<Vec<Candidate<'a, 'b>>> {
        let claim = own.evidence.claim()?;
        if let Form::Forall(f) = Form::of(claim) {
            self.instantiate(&mut own, f, options)?;
            return Ok(vec![own]);
        }
        match own.evidence.spatial {
            true => self.peel_assertion(own, claim, options),
            false => self.peel_bool(own, claim, options),
        }
    }

    fn instantiate(&self, own: &mut Candidate, f: Term, options: Options) -> Outcome<()> {
        let x = parameter_of(f)?;
        let written =
            own.arguments.split_off_first().filter(|written| written.kind != ast::TermKind::Hole);
        let value = match written {
            Some(written) if !(options.delay && x.ty().has_variables()) => {
                let value = argument(self.goal, &mut own.matcher, written, x.ty())?;
                own.evidence.theorem =
                    own.matcher.unifier.resolve_theorem(&own.evidence.theorem)?;
                value
            }
            _ => {
                let unknown = own.matcher.unifier.fresh(name_of(x).unwrap_or("x"), x.ty());
                own.delayed.extend(written.map(|written| (unknown, written)));
                unknown
            }
        };
        let (env, evidence) = (&self.goal.env, &mut own.evidence);
        evidence.theorem = match evidence.claim()?.as_app().filter(|_| evidence.spatial) {
            Some((_, f)) => {
                let instance =
                    env.core_lemma_at("forall_elim", value.ty())?.specialize(&[f, value])?;
                order::trans(env, &evidence.theorem, &instance)?
            }
            None => evidence.theorem.specialize(&[value])?,
        };
        Ok(())
    }

    fn peel_bool<'b>(
        &self,
        mut own: Candidate<'a, 'b>,
        claim: Term,
        options: Options,
    ) -> Outcome<Vec<Candidate<'a, 'b>>> {
        let (env, proof) = (&self.goal.env, own.evidence.theorem.clone());
        Ok(match Form::of(claim) {
            Form::Implies(premise, _) => {
                let mut curried = None;
                if let (Form::And(a, b), true) = (Form::of(premise), options.brackets_left) {
                    let both = Thm::assume(a)?.and_intro(&Thm::assume(b)?)?;
                    curried = Some(own.with(proof.mp(&both)?.discharge(b)?.discharge(a)?));
                }
                own.evidence.theorem = proof.mp(&own.owe(premise, None)?)?;
                [own].into_iter().chain(curried).collect()
            }
            Form::Not(denied) => {
                own.evidence.theorem = proof.not_elim(&own.owe(denied, None)?)?;
                vec![own]
            }
            Form::And(..) => {
                let (left, right) = proof.and_elim()?;
                vec![own.with(left), own.with(right)]
            }
            Form::Exists(_) if own.arguments.is_empty() && !options.brackets_left => {
                vec![own.with(proof.choice()?)]
            }
            Form::Iff(..) => {
                let there = order::of_equation(env, &proof)?;
                vec![own.with(there), own.with(order::of_equation(env, &proof.sym()?)?)]
            }
            _ => match as_entailment(env, claim)?.filter(|_| options.spatial_allowed) {
                Some(meaning) => vec![self.as_assertion(own, claim, &meaning.eq_mp(&proof)?)?],
                None => match step(env, claim)? {
                    Some(equation) => vec![own.with(equation.eq_mp(&proof)?)],
                    None => Vec::new(),
                },
            },
        })
    }

    /// Reads `P ⊢ Q` as `P −∗ Q`, and a theorem's `Spec` as a persistent fact.
    fn as_assertion<'b>(
        &self,
        mut own: Candidate<'a, 'b>,
        claim: Term,
        proof: &Thm,
    ) -> Outcome<Candidate<'a, 'b>> {
        let env = &self.goal.env;
        let first = claim.spine().1.first().copied();
        let in_world =
            first.is_some_and(|first| Some(first) == own.evidence.world || world() == Ok(first));
        own.evidence.spatial = true;
        own.evidence.theorem = match claim.known_head() {
            Some(Known::SpecEntails) if in_world => proof.clone(),
            Some(Known::EntailsIn) if in_world => env.infer("wand_intro", &[proof])?,
            _ => return Ok(own.with(env.infer("mode_wand", &[proof])?)),
        };
        let (Some(first), left) = (first, order::sides(&own.evidence.theorem)?.0) else {
            return Ok(own);
        };
        if self.goal.held.iter().any(|held| held.is_world()) {
            own.matcher.unifier.unify(first, world()?);
        } else if own.evidence.world == Some(first) {
            let anywhere = env.core_lemma("spec_true")?;
            own.matcher.unifier.unify(left, order::sides(&anywhere)?.1);
            let theorem = own.matcher.unifier.resolve_theorem(&own.evidence.theorem)?;
            own.evidence.theorem = order::trans(env, &anywhere, &theorem)?;
        } else {
            let message = "this fact is about the declared `fun`s, and the goal is not";
            return Err(Failed::new("mismatch", message));
        }
        Ok(own)
    }

    fn peel_assertion<'b>(
        &self,
        mut own: Candidate<'a, 'b>,
        claim: Term,
        options: Options,
    ) -> Outcome<Vec<Candidate<'a, 'b>>> {
        let (env, proof) = (&self.goal.env, own.evidence.theorem.clone());
        let by = |law| {
            Ok::<_, Failed>(own.with(order::trans(env, &proof, &env.starting_from(law, claim)?)?))
        };
        Ok(match Form::of(claim) {
            Form::Implies(..) => vec![by("implies_wand")?],
            Form::And(..) => vec![by("and_left")?, by("and_right")?],
            Form::Spec(spec) if matches!(Form::of(spec), Form::Valid(_)) => vec![by("PValid")?],
            Form::Wand(premise, _) => {
                let curry = match Form::of(premise) {
                    Form::Star(..) => Some("curry_star"),
                    Form::And(..) => Some("curry_and"),
                    Form::Spec(spec) if matches!(Form::of(spec), Form::And(..)) => {
                        Some("curry_spec")
                    }
                    _ => None,
                };
                let curried = curry.filter(|_| options.brackets_left).map(by).transpose()?;
                let supplied = match as_pure(premise) {
                    Some(_) if is_trivial(premise) => pure_proof(env, premise, &Thm::truth())?,
                    Some(fact) => pure_proof(env, premise, &own.owe(fact, None)?)?,
                    None => {
                        let spent = own.matcher.unifier.fresh("spent", premise.ty());
                        own.owe(order::below(spent, premise)?, Some((spent, premise)))?
                    }
                };
                own.evidence.theorem = env.infer("mode_apply", &[&proof, &supplied])?;
                [own].into_iter().chain(curried).collect()
            }
            _ => match expose(env, claim)? {
                Some(equation) => vec![own.with(order::then_equal(&proof, &equation)?)],
                None => Vec::new(),
            },
        })
    }
}
