//! `outline`: calling the outline checker, and running the tactics of its `by (…)` steps.

use std::cell::RefCell;

use septrace_elab::Place;
use septrace_kernel::{Term, Thm};
use septrace_logic::connective::Form;
use septrace_logic::terms::{name_of, star_operands};
use septrace_logic::{Fact, Known, Views, world};
use septrace_outline::{Justification, RuleUse, Step, StepTactics};
use septrace_syntax::Span;
use septrace_syntax::ast::{self, TacticKind};

use crate::automation::explain;
use crate::expose::is_trivial;
use crate::failure::{Failed, Outcome};
use crate::goal::{Goal, Hypothesis};
use crate::pattern::{named, wildcard};
use crate::prover::{Prover, Tree};
use crate::run::unfinished;
use crate::view::WIDTH;
use crate::{Failure, StepRecord};

impl Prover {
    pub fn outline(&mut self, mut goal: Goal, written: &ast::Outline) -> Outcome<()> {
        let lemmas = self.lemmas(&goal, &written.using)?;
        self.name_leading_variables(&mut goal)?;
        let with_names = goal.clone();
        self.leave(&mut goal)?;
        let read = goal.elaborator().outline(&written.body)?;
        let places = &read.places[..];
        let mut annotations = Annotations {
            goal: with_names,
            places,
            lemmas: places
                .iter()
                .map(|place| self.lemmas_at(&goal, place))
                .collect::<Outcome<_>>()?,
            prover: RefCell::new(Prover::new(Tree::new(goal.conclusion), &self.budget)),
            failures: RefCell::default(),
        };
        let is_annotated = places.iter().any(|place| place.by.is_some());
        let outline = septrace_outline::Outline {
            marked: read.marked,
            tactics: is_annotated.then_some(&annotations as &dyn StepTactics),
            keeps_steps: self.steps.is_some(),
        };
        let facts = goal.assumptions()?;
        let checked = septrace_outline::check_outline(
            &goal.env,
            &facts,
            &lemmas,
            goal.conclusion,
            outline,
            &self.budget,
        );
        self.used.append(&mut annotations.prover.get_mut().used);

        let span_of = |place| span_at(places, place);
        let heading = Span::new(written.span.start, written.span.start + "outline".len());
        let mut steps: Vec<_> = checked
            .steps
            .iter()
            .map(|step| record(&goal, step, code_of(step, places).unwrap_or(heading)))
            .collect();
        steps.sort_by_key(|step| step.span.end);
        if let Some(theorem) = checked.theorem {
            self.steps.iter_mut().for_each(|all| all.append(&mut steps));
            return self.close(goal.node, theorem);
        }
        let mut failures = annotations.failures.into_inner();
        for step in &checked.failures {
            let span = span_of(step.failure.place).or(span_of(step.from)).unwrap_or(heading);
            failures.extend(explain(&goal, &step.failure, step.failure.step).at(span).0);
        }
        failures.sort_by_key(|failure| failure.span);
        let Some(first) = failures.first_mut() else {
            return Err(Failed::new("internal", "the outline failed without a reason"));
        };
        steps.retain(|step| step.span.end <= first.span.start);
        first.steps = steps;
        Err(Failed(failures))
    }

    /// Introduces the `∀`s before the triple under their own names, for assertions to use.
    fn name_leading_variables(&mut self, goal: &mut Goal) -> Outcome<()> {
        while let Some(name) = next_binder(goal.conclusion) {
            self.enter(goal)?;
            goal.name_temporaries();
            let front = if let Form::Spec(spec) = Form::of(goal.conclusion) {
                spec
            } else {
                goal.conclusion
            };
            let pattern =
                if let Form::Forall(_) = Form::of(front) { named(name) } else { wildcard() };
            *goal = self.intro(goal.clone(), &[pattern])?.remove(0);
        }
        Ok(())
    }

    /// The lemmas of `by (auto using …)`, unless they need the step's own variables.
    fn lemmas_at(&self, goal: &Goal, place: &Place) -> Outcome<Option<Vec<Fact>>> {
        match place.by.as_ref().map(|tactic| &tactic.kind) {
            Some(TacticKind::Auto { using })
                if using.iter().all(|fact| fact.arguments.is_empty()) =>
            {
                self.lemmas(goal, using).map(Some)
            }
            _ => Ok(None),
        }
    }
}

/// The name that the first `∀` binds, looking past premises.
fn next_binder(mut formula: Term) -> Option<&'static str> {
    loop {
        formula = match (Form::of(formula), formula.known_head()) {
            (Form::Forall(f), _) => return Some(name_of(f).unwrap_or("x")),
            (Form::Implies(_, rest) | Form::Spec(rest) | Form::Entails(_, rest), _) => rest,
            (_, Some(Known::SpecEntails | Known::EntailsIn)) => formula.as_app()?.1,
            _ => return None,
        };
    }
}

struct Annotations<'a> {
    /// The outline's goal, with the user's names for what it holds.
    goal: Goal,
    places: &'a [Place],
    lemmas: Vec<Option<Vec<Fact>>>,
    prover: RefCell<Prover>,
    failures: RefCell<Vec<Failure>>,
}

impl StepTactics for Annotations<'_> {
    fn justification(&self, place: u64) -> Option<Justification> {
        let index = usize::try_from(place).ok()?;
        self.places.get(index)?.by.as_ref()?;
        Some(self.lemmas[index].clone().map_or(Justification::Tactic, Justification::Auto))
    }

    fn prove(&self, place: u64, facts: &[Thm], claim: Term) -> Option<Thm> {
        let tactic = self.places.get(usize::try_from(place).ok()?)?.by.as_ref()?;
        let result = self.run(&mut self.prover.borrow_mut(), tactic, facts, claim);
        let report = |failed: Failed| {
            let mut failures = self.failures.borrow_mut();
            // Each way through the code runs the tactic again.
            let earlier: Vec<_> = failures.iter().map(|failure| failure.span).collect();
            failures.extend(
                failed.at(tactic.span).0.into_iter().filter(|own| !earlier.contains(&own.span)),
            );
        };
        result.map_err(report).ok()
    }
}

impl Annotations<'_> {
    fn run(
        &self,
        prover: &mut Prover,
        tactic: &ast::Tactic,
        facts: &[Thm],
        claim: Term,
    ) -> Outcome<Thm> {
        (prover.tree, prover.set_aside) = (Tree::new(claim), None);
        let mut goal = Goal { node: 0, facts: Vec::new(), ..self.goal.aside(claim) };
        let statements = facts.iter().map(Thm::conclusion).chain([claim]);
        let mut added: Vec<_> = statements.flat_map(Term::free_variables).collect();
        added.retain(|variable| world() != Ok(*variable) && !goal.variables.contains(variable));
        added.sort_by_key(|variable| variable.newest_variable());
        added.dedup();
        goal.variables.extend(added);
        for fact in facts {
            let name = self.name_for(&goal, fact.conclusion());
            goal.facts.push(Hypothesis { name, statement: fact.conclusion(), persistent: true });
        }
        prover.enter(&mut goal)?;
        if let Some(left) = goal.held.last().filter(|held| !held.is_world()).cloned() {
            let parts: Vec<_> = star_operands(left.statement)
                .into_iter()
                .filter(|part| !is_trivial(*part))
                .collect();
            for (name, part) in prover.separate(&mut goal, &left.name, &parts)?.iter().zip(parts) {
                if let Form::Spec(_) = Form::of(part) {
                    goal.rename(name, &self.name_for(&goal, part));
                }
            }
        }
        prover.present(&mut goal)?;
        let left = prover.run(goal, tactic)?;
        if !left.is_empty() {
            return Err(unfinished(&left, tactic.span));
        }
        Ok(facts.iter().try_fold(prover.tree.theorem()?, |proof, fact| proof.cut(fact))?)
    }

    /// The name that the statement had before the outline, or a new one.
    fn name_for(&self, goal: &Goal, statement: Term) -> String {
        let is_free = |old: &&Hypothesis| !old.is_temporary() && goal.find(&old.name).is_none();
        let old = self.goal.hypotheses().filter(is_free).find(|old| old.statement == statement);
        let reserved: Vec<_> = self.goal.hypotheses().map(|old| old.name.clone()).collect();
        old.map_or_else(|| goal.fresh_name_besides("h", &reserved), |old| old.name.clone())
    }
}

fn span_at(places: &[Place], place: Option<u64>) -> Option<Span> {
    Some(places.get(usize::try_from(place?).ok()?)?.span)
}

/// The text that stands for a step. Steps are shown in the order of these.
fn code_of(step: &Step, places: &[Place]) -> Option<Span> {
    let [last, to, from] = [step.last_command, step.to, step.from].map(|it| span_at(places, it));
    // The step that enters a `λ` is recorded at all of it, body included.
    if let Some((whole, first)) =
        last.zip(to).filter(|(last, to)| last.start < to.start && to.end <= last.end)
    {
        return Some(Span::new(whole.start, first.start));
    }
    let Some((test, invariant)) = last.zip(from).filter(|(last, from)| last.end <= from.start)
    else {
        return last.or(to).or(from);
    };
    // A loop's test is written before its invariant, but runs after it.
    let spans = places.iter().map(|place| place.span);
    let around = spans.filter(|span| span.start <= test.start && invariant.end <= span.end);
    let Some(whole) = around.min_by_key(|span| span.end - span.start) else { return from };
    let into_body = to.filter(|to| whole.start <= to.start && to.end <= whole.end);
    into_body.or(Some(Span::new(whole.end - "end".len(), whole.end)))
}

fn record(goal: &Goal, step: &Step, span: Span) -> StepRecord {
    let mut display = goal.display(WIDTH);
    let (before, after) = (display.term(step.before), display.term(step.after));
    let names = step.rules.iter().map(|rule| rule.rule.clone());
    let explain = |rule: &RuleUse| {
        format!("{}: {}", rule.rule, rule.detail.render(&mut |term| display.phrase(term)))
    };
    StepRecord {
        span,
        before,
        after,
        rules: names.filter(|name| name != RuleUse::SIDE_CONDITION).collect(),
        pictures: goal.pictures_of(step),
        explanation: step.rules.iter().map(explain).collect(),
    }
}
