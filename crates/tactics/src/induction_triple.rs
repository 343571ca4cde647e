//! Induction on a part of a precondition.
//!
//! Its hypothesis is a resource, `predicate ∧ ∀…. others −∗ wp(e, Q)`, which is of little use to a
//! reader or to `auto`. It becomes an unknown resource `R`, with `valid(R ⇒ predicate)` and the
//! triple `∀…. {R * others} e {Q}`.

use septrace_kernel::{Term, with_stack};
use septrace_logic::connective::Form;
use septrace_logic::terms::{open, star_all};
use septrace_logic::{Known, Views};
use septrace_syntax::Span;
use septrace_syntax::ast::{FactReference, Name};

use crate::apply::Premises;
use crate::failure::Outcome;
use crate::goal::Goal;
use crate::mode::world_assertion;
use crate::pattern::{named, tuple, wildcard};
use crate::prover::Prover;

impl Prover {
    pub fn hypotheses_as_triples(&mut self, goal: &mut Goal) -> Outcome<()> {
        for held in goal.held.clone() {
            let Form::And(_, claim) = Form::of(held.statement) else { continue };
            if !goal.in_triple || as_specification(claim, Vec::new())?.is_none() {
                continue;
            }
            let abstracted = goal.env.starting_from("name_shared", held.statement)?;
            let whole = self.absorb(goal, &abstracted, std::slice::from_ref(&held.name))?;
            let (resource, step) = (goal.fresh_name("R"), self.temporary());
            let pattern = tuple(vec![named(&resource), wildcard(), wildcard(), named(&step)]);
            *goal = self.destruct(goal.clone(), &whole, &pattern)?.remove(0);
            let parts = Vec::from_iter(goal.variable(&resource));
            let Some(triple) = as_specification(claim, parts)? else { continue };
            let (side, proved) = self.claim(goal, Known::Spec.of(&[triple])?, &[])?;
            self.prove_triple_by(side, &step)?;
            self.forget(goal, &step)?;
            goal.rename(&proved, &held.name);
        }
        Ok(())
    }

    fn prove_triple_by(&mut self, mut goal: Goal, step: &str) -> Outcome<()> {
        while !goal.in_triple {
            goal = self.intro(goal, &[wildcard()])?.remove(0);
        }
        let (span, arguments, premises) = (Span::default(), Vec::new(), Vec::new());
        let name = Name { text: step.to_owned(), span };
        let step = FactReference { name, arguments, premises, span };
        self.apply_directly(goal, (&step).into(), Premises::MustBeAtHand).map(|_| ())
    }
}

/// The `Spec` that says of the resources `parts` what `claim` says, if that ends in a `wp`.
fn as_specification(claim: Term, mut parts: Vec<Term>) -> Outcome<Option<Term>> {
    let inside = |rest, parts| with_stack(|| as_specification(rest, parts));
    let given =
        |premise, rest: Option<Term>| rest.map(|rest| Known::SpecImplies.of(&[premise, rest]));
    let result = match Form::of(claim) {
        Form::Forall(f) => {
            let (x, body) = open(f)?;
            inside(body, parts)?.map(|body| Known::SpecForall.of(&[Term::lam(x, body)?]))
        }
        Form::Implies(premise, rest) | Form::Wand(premise, rest) => match Form::of(premise) {
            _ if premise == world_assertion()? => return inside(rest, parts),
            Form::Pure(fact) => given(Known::SpecPure.of(&[fact])?, inside(rest, parts)?),
            Form::Spec(spec) => given(spec, inside(rest, parts)?),
            _ => {
                parts.push(premise);
                return inside(rest, parts);
            }
        },
        _ => claim
            .as_known(Known::Wp)
            .map(|[e, post]| Known::Triple.of(&[star_all(&parts)?, e, post])),
    };
    Ok(result.transpose()?)
}
