//! `auto`: handing a goal to the provers that search.

use septrace_kernel::Term;
use septrace_logic::terms::replace;
use septrace_logic::{Error, Fact, world};
use septrace_syntax::ast::FactReference;

use crate::failure::{Failed, MORE_STEPS, Outcome};
use crate::goal::Goal;
use crate::prover::Prover;
use crate::view::WIDTH;

impl Prover {
    /// The facts that follow `using`. Hypotheses are always used, so they are left out.
    pub fn lemmas(&self, goal: &Goal, using: &[FactReference]) -> Outcome<Vec<Fact>> {
        let mut lemmas = Vec::new();
        for reference in using {
            let name = &reference.name.text;
            let is_bare = reference.arguments.is_empty() && reference.premises.is_empty();
            match goal.env.fact(name) {
                _ if is_bare && goal.find(name).is_some() => {}
                Some(fact) if is_bare => lemmas.push(fact.clone()),
                _ => lemmas.push(Fact::local(name, self.derive_bool(goal, reference)?)),
            }
        }
        Ok(lemmas)
    }

    pub fn auto(&mut self, mut goal: Goal, using: &[FactReference]) -> Outcome<()> {
        let lemmas = self.lemmas(&goal, using)?;
        self.leave(&mut goal)?;
        // The search would open a `fun`'s body before it tried the lemma.
        if let Some(lemma) = lemmas.iter().find(|lemma| lemma.statement() == goal.conclusion) {
            return self.close(goal.node, lemma.theorem()?);
        }
        let facts = goal.assumptions()?;
        match septrace_outline::auto(&goal.env, &facts, &lemmas, goal.conclusion, &self.budget) {
            Ok(proof) => self.close(goal.node, proof),
            Err(failure) => {
                let whole = goal.closure(&[], &goal.fact_statements())?;
                Err(explain(&goal, &failure, Some(whole)))
            }
        }
    }
}

/// A search's failure, in the goal's names. `claim` is what a counterexample would falsify.
pub(crate) fn explain(
    goal: &Goal,
    failure: &septrace_outline::Failure,
    claim: Option<Term>,
) -> Failed {
    if failure.error == Some(Error::Cancelled) {
        return Error::Cancelled.into();
    }
    let mut display = goal.display(WIDTH);
    let (message, notes) = failure.render(&mut |term| display.phrase(term));
    let message = message.split_whitespace().collect::<Vec<_>>().join(" ");
    let help = match failure.advice {
        _ if failure.is_exhausted => Some(MORE_STEPS),
        None if ["missing-resource", "mismatch", "not-proved"].contains(&failure.code) => Some(
            "if this is true, take smaller steps, or give a lemma with `using`; a recursive \
             definition may need `induction`",
        ),
        advice => advice,
    };
    Failed::new(failure.code, message).edit(|own| {
        own.notes = notes.iter().map(|note| note.replace('\n', "\n  ")).collect();
        (own.help, own.help_if_false) = (help.map(str::to_owned), failure.advice);
        own.goal = claim.and_then(|claim| stand_alone(goal, claim).ok());
    })
}

/// The claim with its local definitions written out, and its variables bound.
fn stand_alone(goal: &Goal, mut claim: Term) -> Outcome<Term> {
    for constant in goal.local_constants.iter().rev() {
        let (folded, body) = (constant.term(), goal.body_of(constant.term()));
        claim = replace(claim, &mut |part| (part == folded).then_some(body))?;
    }
    let mut variables = claim.free_variables();
    variables.retain(|variable| world() != Ok(*variable));
    let position = |x: &Term| goal.variables.iter().position(|own| own == x).unwrap_or(usize::MAX);
    variables.sort_by_cached_key(|x| (position(x), x.newest_variable()));
    Ok(Term::forall(&variables, claim)?)
}
