//! Proof terms: `name(M, …)[FACT, …]`.
//!
//! The named fact is peeled, a layer at a time, until what is left unifies with what is wanted.
//! Its premises are assumed on the way, and the facts in the bracket are then fitted to them in
//! the same manner. Only when all unknowns have their values are the pieces joined.

mod finish;
mod layers;

use septrace_kernel::{Term, Thm, Type, with_stack};
use septrace_logic::connective::Form;
use septrace_logic::lemma::with_unknown_types;
use septrace_logic::terms::{open, parameter_of, top};
use septrace_logic::{Budget, Known, Matcher, Views, order, world};
use septrace_syntax::ast::{self, FactReference};
use septrace_syntax::closest;

pub(crate) use finish::{Derived, Owed};

use crate::expose::{as_pure, pure_proof};
use crate::failure::{Failed, Outcome};
use crate::goal::{Goal, Hypothesis, used_up};
use crate::mode::as_entailment;

/// A fact with some layers peeled off.
#[derive(Clone)]
pub(crate) struct Evidence {
    /// For a `Bool`, its proof. For a `Prop`, `spent ⊢ claim`.
    theorem: Thm,
    spatial: bool,
    /// The unknown that stands for the world, in a lemma that holds in any.
    world: Option<Term>,
    /// The resources that it spends, not counting those of its premises.
    uses: Vec<String>,
    premises: Vec<Premise>,
    /// Variables to generalise over, as what was wanted began with `∀`.
    binders: Vec<Term>,
}

/// A hypothesis of the evidence's theorem.
#[derive(Clone)]
struct Premise {
    statement: Term,
    /// For a `Prop` premise `A`, the statement is `?spent ⊢ A`, and this is `?spent` and `A`.
    spatial: Option<(Term, Term)>,
    supply: Supply,
}

#[derive(Clone)]
enum Supply {
    /// The bracket does not reach this far.
    Unwritten,
    Hole,
    Given(Box<Evidence>),
}

impl Evidence {
    fn of(theorem: Thm) -> Evidence {
        let (uses, premises, binders) = Default::default();
        Evidence { theorem, spatial: false, world: None, uses, premises, binders }
    }

    pub fn claim(&self) -> Outcome<Term> {
        Ok(if self.spatial { order::sides(&self.theorem)?.1 } else { self.theorem.conclusion() })
    }
}

/// A fact as the user wrote it, or one that a tactic has chosen.
#[derive(Clone, Copy)]
pub(crate) struct Citation<'a> {
    pub reference: &'a FactReference,
    /// Takes the place of the fact that the reference names.
    pub theorem: Option<&'a Thm>,
}

impl<'a> From<&'a FactReference> for Citation<'a> {
    fn from(reference: &'a FactReference) -> Self {
        Citation { reference, theorem: None }
    }
}

pub(crate) struct Finder<'a> {
    goal: &'a Goal,
    budget: &'a Budget,
    pub matcher: Matcher<'a>,
}

/// One point in the search through a fact's layers.
#[derive(Clone)]
struct Candidate<'a, 'b> {
    evidence: Evidence,
    matcher: Matcher<'a>,
    arguments: &'b [ast::Term],
    /// Arguments that wait until the goal has fixed their types.
    delayed: Vec<(Term, &'b ast::Term)>,
}

impl<'a> Finder<'a> {
    pub fn new(goal: &'a Goal, budget: &'a Budget) -> Self {
        Finder { goal, budget, matcher: Matcher::new(&goal.env, budget) }
    }

    /// Evidence for `wanted`, or with nothing wanted, for as much as the citation says.
    pub fn find(&mut self, citation: Citation, wanted: Option<Term>) -> Outcome<Evidence> {
        let (reference, before) = (citation.reference, self.matcher.clone());
        let start = self.start(citation).map_err(|failed| failed.at(reference.name.span))?;
        let mut result = self.search(&start, reference, wanted, false);
        let worth_retrying =
            |result: &Outcome<_>| matches!(result, Err(failed) if !failed.is_final());
        let polymorphic = start.theorem.conclusion().has_type_variables();
        if worth_retrying(&result)
            && polymorphic
            && wanted.is_some()
            && !reference.arguments.is_empty()
        {
            result = self.search(&start, reference, wanted, true).or(result);
        }
        if worth_retrying(&result)
            && let Some(Form::Forall(f)) = wanted.filter(|w| w.ty() == Type::bool()).map(Form::of)
        {
            self.matcher = before.clone();
            let (x, body) = open(f)?;
            let under = with_stack(|| self.find(citation, Some(body))).map(|mut evidence| {
                evidence.binders.insert(0, x);
                evidence
            });
            result = under.or(result);
        }
        if worth_retrying(&result)
            && let Some(wanted) = wanted
            && let Some(rule) = as_theorem(self.goal, wanted)?
        {
            self.matcher = before;
            result = with_stack(|| self.find_through(&rule, citation, wanted)).or(result);
        }
        result.map_err(|failed| failed.at(reference.span))
    }

    /// Evidence for `wanted` by a rule of [`as_theorem`], if the citation proves its premise.
    fn find_through(&mut self, rule: &Thm, citation: Citation, wanted: Term) -> Outcome<Evidence> {
        let (statement, conclusion) = order::sides(rule)?;
        let supply = Supply::Given(Box::new(self.find(citation, Some(statement))?));
        let mut theorem = rule.mp(&Thm::assume(statement)?)?;
        let spatial = wanted.ty() != Type::bool();
        if spatial && let Some(meaning) = as_entailment(&self.goal.env, conclusion)? {
            theorem = meaning.eq_mp(&theorem)?;
        }
        let premises = vec![Premise { statement, spatial: None, supply }];
        Ok(Evidence { spatial, premises, ..Evidence::of(theorem) })
    }

    fn start(&mut self, citation: Citation) -> Outcome<Evidence> {
        let (goal, name) = (self.goal, &citation.reference.name.text);
        let mut evidence = Evidence::of(Thm::truth());
        let lemma = match (citation.theorem, goal.find(name)) {
            (Some(theorem), _) => theorem.clone(),
            (_, Some(local)) if local.statement.ty() == Type::bool() => {
                return Ok(Evidence { theorem: Thm::assume(local.statement)?, ..evidence });
            }
            (_, Some(held)) => {
                evidence.uses.extend((!held.persistent).then(|| name.clone()));
                let theorem = order::refl(&goal.env, held.statement)?;
                return Ok(Evidence { theorem, spatial: true, ..evidence });
            }
            _ => with_unknown_types(
                &goal.env.fact(name).ok_or_else(|| unknown(goal, name))?.theorem()?,
            )?,
        };
        evidence.theorem = lemma;
        // Before the rules are declared, there is no world.
        if let Ok(world) = world()
            && !evidence.theorem.has_hypotheses()
            && evidence.theorem.conclusion().mentions(world)
        {
            let unknown = self.matcher.unifier.fresh("Θ", world.ty());
            evidence.theorem = evidence.theorem.substitute(&[(world, unknown)])?;
            evidence.world = Some(unknown);
        }
        Ok(evidence)
    }

    fn search(
        &mut self,
        start: &Evidence,
        reference: &FactReference,
        wanted: Option<Term>,
        delay: bool,
    ) -> Outcome<Evidence> {
        let (evidence, matcher) = (start.clone(), self.matcher.clone());
        let arguments = &reference.arguments[..];
        let mut pending = vec![Candidate { evidence, matcher, arguments, delayed: Vec::new() }];
        let (mut first_failure, mut closest_claim, mut fewest_left) = (None, None, arguments.len());
        let spatial_allowed =
            wanted.map_or(self.goal.in_mode(), |wanted| wanted.ty() != Type::bool());
        while let Some(candidate) = pending.pop() {
            self.budget.spend(20)?;
            fewest_left = fewest_left.min(candidate.arguments.len());
            let brackets_left = candidate.evidence.premises.len() < reference.premises.len();
            if candidate.arguments.is_empty() && !brackets_left {
                if closest_claim.is_none_or(is_rule) {
                    closest_claim = Some(candidate.matcher.resolve(candidate.evidence.claim()?)?);
                }
                match self.complete(&candidate, reference, wanted) {
                    Ok(Some(evidence)) => return Ok(evidence),
                    Ok(None) => {}
                    Err(failed) if failed.is_final() => return Err(failed),
                    Err(failed) => first_failure = first_failure.or(Some(failed)),
                }
                if wanted.is_none() {
                    continue;
                }
            }
            let next =
                self.peel(candidate, layers::Options { delay, spatial_allowed, brackets_left })?;
            pending.extend(next.into_iter().rev());
        }
        let name = &reference.name.text;
        let stated = self.goal.show_formula(self.with_world(start, start.claim()?)?);
        Err(first_failure.unwrap_or(match (wanted, closest_claim) {
            (Some(wanted), Some(claim)) => {
                let failed =
                    Failed::new("mismatch", format!("`{name}` does not prove what is needed here"))
                        .note("it gives", self.goal.show_formula(self.with_world(start, claim)?))
                        .note("needed", self.goal.show_formula(self.matcher.resolve(wanted)?));
                match wanted == self.goal.conclusion {
                    true => failed.with_suggestion(self.goal),
                    false => failed.help(
                        "give a fact that states what is needed, or first make the two agree",
                    ),
                }
            }
            _ => {
                let excess = if fewest_left > 0 { "arguments" } else { "premises" };
                Failed::new("mismatch", format!("`{name}` does not take this many {excess}"))
                    .note("it states", stated)
            }
        }))
    }

    fn with_world(&self, evidence: &Evidence, term: Term) -> Outcome<Term> {
        let Some(unknown) = evidence.world else { return Ok(term) };
        Ok(term.substitute(&[(unknown, world()?)])?)
    }

    /// Fits a candidate to what is wanted, and then the bracket's facts to its premises.
    fn complete(
        &mut self,
        candidate: &Candidate<'a, '_>,
        reference: &FactReference,
        wanted: Option<Term>,
    ) -> Outcome<Option<Evidence>> {
        let mut evidence = candidate.evidence.clone();
        let mut inner = Finder { matcher: candidate.matcher.clone(), ..*self };
        if let Some(wanted) = wanted {
            let Some(fitted) = inner.fit(evidence, wanted)? else { return Ok(None) };
            evidence = fitted;
        }
        for (unknown, written) in &candidate.delayed {
            let value = layers::argument(self.goal, &mut inner.matcher, written, unknown.ty())?;
            if !inner.matcher.unify(*unknown, value)? {
                return Ok(None);
            }
        }
        for (premise, written) in evidence.premises.iter_mut().zip(&reference.premises) {
            premise.supply = with_stack(|| inner.supply(premise, written))?;
        }
        self.matcher = inner.matcher;
        Ok(Some(evidence))
    }

    /// The evidence as it is, turned round, or as a `Prop`: whichever makes it prove `wanted`.
    fn fit(&mut self, mut evidence: Evidence, wanted: Term) -> Outcome<Option<Evidence>> {
        let (env, claim) = (&self.goal.env, evidence.claim()?);
        if evidence.spatial {
            if !self.matcher.unify(claim, wanted)? {
                let absurd = Form::of(claim) == Form::Pure(Term::boolean(false));
                let anything = absurd.then(|| env.core_lemma("false_elim")).transpose()?;
                let Some(anything) = anything else { return Ok(None) };
                evidence.theorem =
                    order::trans(env, &evidence.theorem, &anything.specialize(&[wanted])?)?;
            }
            return Ok(Some(evidence));
        }
        let is_assertion = wanted.ty() != Type::bool();
        let fact = if is_assertion { as_pure(wanted) } else { Some(wanted) };
        if claim == Term::boolean(false) {
            let anything = if is_assertion { order::below(top()?, wanted)? } else { wanted };
            let theorem = Thm::assume(claim)?.by_contradiction(anything)?.cut(&evidence.theorem)?;
            return Ok(Some(Evidence { theorem, spatial: is_assertion, ..evidence }));
        }
        let Some(fact) = fact else { return Ok(None) };
        if !self.matcher.unify(claim, fact)? {
            match turned_round(&evidence.theorem)? {
                Some(turned) if self.matcher.unify(turned.conclusion(), fact)? => {
                    evidence.theorem = turned
                }
                _ => return Ok(None),
            }
        }
        if is_assertion {
            let proved = evidence.theorem.conclusion();
            let assertion = match Form::of(wanted) {
                Form::Spec(_) => Known::Spec.of(&[Known::SpecPure.of(&[proved])?])?,
                _ => Known::Pure.of(&[proved])?,
            };
            (evidence.theorem, evidence.spatial) =
                (pure_proof(env, assertion, &evidence.theorem)?, true);
        }
        Ok(Some(evidence))
    }

    fn supply(&mut self, premise: &Premise, written: &FactReference) -> Outcome<Supply> {
        if written.name.is_wildcard() {
            return Ok(Supply::Hole);
        }
        let wanted = self.matcher.resolve(premise.spatial.map_or(premise.statement, |(_, a)| a))?;
        let evidence = self.find(written.into(), Some(wanted))?;
        if let Some((spent, _)) = premise.spatial {
            self.matcher.unifier.unify(spent, order::sides(&evidence.theorem)?.0);
        }
        Ok(Supply::Given(Box::new(evidence)))
    }
}

/// `claim ⇒ (Θ ⊢ S)`, if a `Spec` `S` is wanted that starts with `∀` or `⇒`. The claim says the
/// same in the way that a theorem does: with a parameter, or with `⊢`.
fn as_theorem(goal: &Goal, wanted: Term) -> Outcome<Option<Thm>> {
    let env = &goal.env;
    let (world, spec) = match (wanted.as_known(Known::SpecEntails), Form::of(wanted)) {
        (Some([world, spec]), _) => (world, spec),
        (_, Form::Spec(spec)) if goal.held.iter().any(Hypothesis::is_world) => (world()?, spec),
        _ => return Ok(None),
    };
    Ok(Some(match Form::of(spec) {
        Form::Forall(f) => env
            .core_lemma_at("spec_by_parameter", parameter_of(f)?.ty())?
            .specialize(&[world, f])?,
        Form::Implies(a, b) => env.core_lemma("spec_by_entailment")?.specialize(&[world, a, b])?,
        _ => return Ok(None),
    }))
}

/// `b = a` from `a = b`, or `b ≠ a` from `a ≠ b`.
pub(crate) fn turned_round(proof: &Thm) -> Outcome<Option<Thm>> {
    let Form::Not(denied) = Form::of(proof.conclusion()) else { return Ok(proof.sym().ok()) };
    let Some((a, b)) = denied.as_eq() else { return Ok(None) };
    let turned = b.equals(a)?;
    Ok(Some(proof.not_elim(&Thm::assume(turned)?.sym()?)?.not_intro(turned)?))
}

/// Whether the formula has more layers before its conclusion.
fn is_rule(formula: Term) -> bool {
    match Form::of(formula) {
        Form::Spec(inner) => is_rule(inner),
        form => matches!(form, Form::Forall(_) | Form::Implies(..) | Form::Wand(..)),
    }
}

fn unknown(goal: &Goal, name: &str) -> Failed {
    if goal.once_held.contains(name) {
        return Failed::new("unknown-name", used_up(name))
            .help("a resource serves one goal, once; `split with` says which goal gets it");
    }
    let failed = Failed::new("unknown-name", format!("no hypothesis or theorem is named `{name}`"));
    let mut names: Vec<_> = goal.env.fact_names().collect();
    names.sort_unstable();
    let local = goal.facts.iter().chain(goal.visible()).map(|hypothesis| hypothesis.name.as_str());
    match closest(name, &local.chain(names).collect::<Vec<_>>()) {
        _ if goal.env.constant(name).is_some() => {
            failed.help(format!("`{name}` is a definition; `unfold {name}` opens it"))
        }
        Some(near) => failed.edit(|it| it.message += &format!("; did you mean `{near}`?")),
        None => failed.with_suggestion(goal),
    }
}
