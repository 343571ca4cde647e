//! `rewrite`, `unfold` and `simp`, on the conclusion or on a hypothesis.

use septrace_kernel::{Const, Term, Thm};
use septrace_logic::connective::Form;
use septrace_logic::reduction::{choose_arm, is_constructed};
use septrace_logic::rewrite::{
    Instance, Order, Rule, Simplifier, and_then, throughout, tidy_numbers,
};
use septrace_logic::rules::{unfold, unfold_with};
use septrace_logic::terms::open_foralls;
use septrace_logic::{Budget, Entry, Env};
use septrace_solver::Effort;
use septrace_syntax::ast::{Name, RewriteRule};

use crate::expose::is_trivial;
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::prover::Prover;

/// The steps that `simp` gives the solver for the condition of one rule.
const CONDITION_STEPS: u64 = 20_000;

fn subject(goal: &Goal, place: Option<&Name>) -> Outcome<Term> {
    place.map_or(Ok(goal.conclusion), |name| goal.named(name))
}

fn place_name(place: Option<&Name>) -> String {
    place.map_or("the goal".to_owned(), |name| format!("`{}`", name.text))
}

impl Prover {
    fn change_there(
        &mut self,
        goal: &mut Goal,
        place: Option<&Name>,
        equation: &Thm,
    ) -> Outcome<()> {
        match place {
            Some(name) => self.change_at(goal, &name.text, equation),
            None => self.change(goal, equation),
        }
    }

    fn rules_of(&self, goal: &Goal, written: &RewriteRule) -> Outcome<Vec<Rule>> {
        let mut rules = Rule::all_in(&goal.env, &self.derive_bool(goal, &written.fact)?)?;
        if written.reversed {
            rules = rules.into_iter().map(Rule::reversed).collect::<Result<_, _>>()?;
        }
        Ok(rules)
    }

    /// The conditions of the rules come after the rewritten goal.
    pub fn rewrite(
        &mut self,
        mut goal: Goal,
        rules: &[RewriteRule],
        place: Option<&Name>,
    ) -> Outcome<Vec<Goal>> {
        let mut sides = Vec::new();
        for written in rules {
            let name = &written.fact.name.text;
            let (term, rules) = (subject(&goal, place)?, self.rules_of(&goal, written)?);
            let Some((equation, conditions)) = self.rewrite_once(&goal, term, &rules, written)?
            else {
                let failed = Failed::new(
                    "no-match",
                    format!("`{name}` rewrites nothing in {}", place_name(place)),
                );
                let left =
                    rules.first().map(Rule::sides).transpose()?.map_or(term, |(left, _)| left);
                let failed = failed.note("it looks for", goal.show(left));
                return Err(failed.note("in", goal.show_formula(term)).at(written.fact.span));
            };
            for condition in conditions {
                let mut side = goal.aside(condition);
                self.pose(&mut side, &[], &[])?;
                if !self.by_assumption(side.clone())? {
                    sides.push(side);
                }
            }
            self.change_there(&mut goal, place, &equation)?;
        }
        sides.insert(0, goal);
        Ok(sides)
    }

    /// Rewrites all occurrences of the first instance of a rule that is found.
    fn rewrite_once(
        &self,
        goal: &Goal,
        term: Term,
        rules: &[Rule],
        written: &RewriteRule,
    ) -> Outcome<Option<(Thm, Vec<Term>)>> {
        // Variables from here on are the ones that binders inside `term` are opened with.
        let first_bound = Term::var("", term.ty()).newest_variable();
        let (mut chosen, mut stuck): (Option<Instance>, _) = (None, None);
        let equation = throughout(term, Order::Outermost, &self.budget, &mut |part| {
            if let Some(Instance { equation, .. }) = &chosen {
                return Ok((equation.sides()?.0 == part).then(|| equation.clone()));
            }
            for rule in rules {
                let Some(instance) = rule.fit(part)? else { continue };
                stuck = stuck.or(instance.undetermined.first().copied());
                let in_scope =
                    instance.conditions.iter().all(|own| own.newest_variable() < first_bound);
                if in_scope && instance.undetermined.is_empty() {
                    return Ok(Some(chosen.insert(instance).equation.clone()));
                }
            }
            Ok(None)
        })?;
        if let (None, Some(unknown)) = (&equation, stuck) {
            let (name, shown) = (&written.fact.name.text, goal.show(unknown));
            return Err(Failed::new(
                "undetermined",
                format!("nothing says what `{shown}` is in this use of `{name}`"),
            )
            .at(written.fact.span)
            .help(format!("give it as an argument, with `_` for the others: `{name}(_, …)`")));
        }
        let Some(chosen) = chosen else { return Ok(None) };
        let tidied = and_then(equation, term, &mut |result| tidy_numbers(result, &self.budget))?;
        Ok(tidied.map(|equation| (equation, chosen.conditions)))
    }

    pub fn unfold(&mut self, goal: &mut Goal, name: &Name, place: Option<&Name>) -> Outcome<()> {
        let constant = definition_named(goal, name).ok_or_else(|| {
            let message =
                format!("`{}` is not a `def`, an `inductive` or a local definition", name.text);
            let code =
                if goal.env.constant(&name.text).is_some() { "wrong-form" } else { "unknown-name" };
            Failed::new(code, message).at(name.span)
        })?;
        let term = subject(goal, place)?;
        let Some(equation) = unfold_constant(&goal.env, constant, term, &self.budget)? else {
            let message = format!("`{}` does not occur in {}", name.text, place_name(place));
            return Err(Failed::new("no-match", message)
                .at(name.span)
                .note("it is", goal.show_formula(term)));
        };
        self.change_there(goal, place, &equation)
    }

    pub fn simp(
        &mut self,
        mut goal: Goal,
        using: &[RewriteRule],
        place: Option<&Name>,
    ) -> Outcome<Vec<Goal>> {
        let (mut rules, mut unfolded) = (Vec::new(), Vec::new());
        for written in using {
            let name = &written.fact.name;
            if let Some(constant) =
                definition_named(&goal, name).filter(|_| goal.find(&name.text).is_none())
            {
                unfolded.push(constant);
                continue;
            }
            for rule in self.rules_of(&goal, written)? {
                if rule.matches_anything()? {
                    let message = format!("`{}` would rewrite every term, for ever", name.text);
                    return Err(Failed::new("endless-rewriting", message).at(written.fact.span));
                }
                rules.push(rule);
            }
        }
        let facts =
            goal.facts.iter().filter(|fact| place.is_none_or(|name| name.text != fact.name));
        let facts = facts.map(|fact| Thm::assume(fact.statement)).collect::<Result<Vec<_>, _>>()?;
        let (env, budget) = (&goal.env, &self.budget);
        let side_condition = &|condition| {
            let share = budget.share(CONDITION_STEPS);
            let proof =
                septrace_solver::prove_with(Effort::Quick, env, &facts, &[], condition, &share);
            budget.spend(1).map(|()| proof.ok())
        };
        let term = subject(&goal, place)?;
        let equation = match (Simplifier { env, budget, rules, unfolded, side_condition })
            .simplify(term)
        {
            Ok(Some(equation)) if equation.sides()?.1 != term => equation,
            Ok(_) if place.is_none() && (Form::of(term) == Form::True || is_trivial(term)) => {
                return self.reflexivity(goal).map(|()| Vec::new());
            }
            Ok(_) => {
                let message = format!("`simp` finds nothing to simplify in {}", place_name(place));
                return Err(Failed::new("no-match", message).note("it is", goal.show_formula(term)));
            }
            Err(septrace_logic::Error::OutOfBudget) => {
                return Err(Failed::new("endless-rewriting", "`simp` does not come to an end")
                    .help(
                        "a rule may undo another, or match its own result; `rewrite` uses one once",
                    ));
            }
            Err(error) => return Err(error.into()),
        };
        self.change_there(&mut goal, place, &equation)?;
        let result = subject(&goal, place)?;
        match (place, Form::of(result)) {
            (Some(_), Form::False) => self.close_absurd(&goal, &Thm::assume(result)?)?,
            (None, form) if form == Form::True || is_trivial(result) => self.reflexivity(goal)?,
            _ => return Ok(vec![goal]),
        }
        Ok(Vec::new())
    }
}

fn definition_named(goal: &Goal, name: &Name) -> Option<Const> {
    let local = goal.definitions.iter().find(|(own, _)| *own == name.text);
    let constant =
        local.and_then(|(_, value)| value.head().as_const()).or(goal.env.constant(&name.text))?;
    matches!(goal.env.declaration(constant)?, Entry::Definition(_) | Entry::Inductive(_))
        .then_some(constant)
}

/// Unfolds the uses of `constant` that compute, or else those with all their arguments, or else
/// the bare constant.
fn unfold_constant(
    env: &Env,
    constant: Const,
    term: Term,
    budget: &Budget,
) -> Outcome<Option<Thm>> {
    let inductive = env.inductive(constant);
    let definition = env.definition(constant);
    let equation = match (inductive, definition) {
        (Some(inductive), _) => inductive.unfolding.theorem()?,
        (_, Some(definition)) => definition.equation.clone(),
        _ => return Ok(None),
    };
    let arity =
        inductive.map(|own| own.arity).or(definition.map(|own| own.arity)).unwrap_or_default();
    let uses = |count, part: Term| {
        part.head().as_const() == Some(constant) && part.spine().1.len() == count
    };
    let everywhere = |count, open: &dyn Fn(Term) -> septrace_logic::Result<Option<Thm>>| {
        throughout(term, Order::Innermost, budget, &mut |part| {
            if uses(count, part) { open(part) } else { Ok(None) }
        })
    };
    let mut unfolded = everywhere(arity, &|part| {
        let examined = definition.and_then(|own| own.decreasing).map(|index| part.spine().1[index]);
        if examined.is_some_and(is_constructed) { unfold(env, part) } else { Ok(None) }
    })?;
    if unfolded.is_none() {
        unfolded =
            everywhere(arity, &|part| unfold_with(&equation, constant, arity, part).map(Some))?;
    }
    if unfolded.is_none() {
        let (parameters, _) = open_foralls(equation.conclusion())?;
        let pointwise = equation.specialize(&parameters[..arity])?;
        let whole =
            parameters[..arity].iter().try_rfold(pointwise, |own, x| own.abstraction(*x))?;
        unfolded = everywhere(0, &|part| unfold_with(&whole, constant, 0, part).map(Some))?;
    }
    let Some(unfolded) = unfolded else { return Ok(None) };
    let computed = and_then(Some(unfolded), term, &mut |result| {
        let chosen = throughout(result, Order::Exhaustive, budget, &mut choose_arm)?;
        and_then(chosen, result, &mut |result| tidy_numbers(result, budget))
    })?;
    Ok(computed)
}
