//! Adding to the context and taking from it: `have`, `let`, `clear` and `revert`.

use septrace_kernel::{Definition, Term, Thm, Type};
use septrace_logic::connective::Logic;
use septrace_logic::statement::meaning;
use septrace_logic::terms::open;
use septrace_logic::{Entry, Known, order};
use septrace_syntax::ast::{self, Name};

use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::mode::rearrange;
use crate::prover::Prover;

impl Goal {
    /// Checks that each name is held.
    pub fn resources_named(&self, names: &[Name]) -> Outcome<Vec<String>> {
        names.iter().map(|name| self.named(name).map(|_| name.text.clone())).collect()
    }
}

impl Prover {
    /// Adds `statement` as `name`. Gives the goal for it, and then the goal that has it.
    pub fn have(
        &mut self,
        mut goal: Goal,
        name: &Name,
        statement: &ast::Term,
        given: &[Name],
    ) -> Outcome<(Goal, Goal)> {
        let claim = goal.elaborator().term(statement, None)?;
        let given = goal.resources_named(given)?;
        let Some(logic) = Logic::of(claim.ty()) else {
            let message = format!(
                "a claim is a `Bool`, a `Prop` or a `Spec`, but this has the type `{}`",
                goal.show_type(claim.ty())
            );
            return Err(Failed::new("type-mismatch", message).at(statement.span));
        };
        let is_held = match logic {
            Logic::Bool => !given.is_empty() && goal.in_mode(),
            _ => self.enter(&mut goal)?,
        };
        let (mut side, added) = match logic {
            Logic::Bool if is_held => self.claim(&mut goal, Known::Pure.of(&[claim])?, &given)?,
            Logic::Prop if is_held => self.claim(&mut goal, claim, &given)?,
            Logic::Spec if is_held => self.claim(&mut goal, Known::Spec.of(&[claim])?, &given)?,
            Logic::Prop => {
                return Err(Failed::unsuitable(
                    "a `Prop` can be claimed only where there are resources",
                )
                .at(statement.span)
                .help("state an entailment, `P ⊢ Q`"));
            }
            _ => {
                let mut side = goal.aside(meaning(&goal.env, &[], claim)?);
                let proof = self.pose(&mut side, &[], &[])?;
                (side, self.learn(&mut goal, &proof)?)
            }
        };
        // A left side that `intro` has not yet taken is no part of the claim's context.
        for left in side.held.clone().iter().filter(|held| held.is_temporary()) {
            self.forget(&mut side, &left.name)?;
        }
        self.extract_pure(&mut goal, &added)?;
        let chosen = if name.is_wildcard() { goal.fresh_name("h") } else { name.text.clone() };
        goal.rename(&added, &chosen);
        Ok((side, goal))
    }

    /// A local definition is a real one, with the variables that it mentions for parameters. So
    /// whatever sees through a `def` sees through it.
    pub fn define(
        &mut self,
        goal: &mut Goal,
        name: &Name,
        (parameters, result): (&[ast::BinderGroup], Option<&ast::Type>),
        body: &ast::Term,
    ) -> Outcome<()> {
        let mut value = goal.elaborator().function(parameters, result, body)?;
        let mut captured = value.free_variables();
        captured.sort_by_key(|variable| variable.newest_variable());
        let mut all = captured.clone();
        let ty = Type::curried(&all.iter().map(|x| x.ty()).collect::<Vec<_>>(), value.ty());
        for _ in parameters.iter().flat_map(|group| &group.names) {
            let (x, inner) = open(value)?;
            all.push(x);
            value = inner;
        }
        let definition = Definition::new(Term::var(&name.text, ty), &all, value).map_err(
            |error| match error {
                septrace_kernel::Error::HiddenTypeVariable(hidden) => {
                    let message = format!(
                        "the type of `{}` has to mention `{}`",
                        name.text,
                        goal.show_type(hidden)
                    );
                    Failed::new("hidden-type-variable", message).at(name.span)
                }
                _ => error.into(),
            },
        )?;
        let folded = definition.constant.term().apply(&captured)?;
        goal.local_constants.push(definition.constant);
        goal.env.add(Entry::Definition(definition));
        goal.definitions.push((String::new(), folded));
        self.free_name(goal, &name.text)?;
        goal.definitions.last_mut().into_iter().for_each(|own| own.0.clone_from(&name.text));
        Ok(())
    }

    /// Drops the hypothesis `name`, if there is one.
    pub fn forget(&mut self, goal: &mut Goal, name: &str) -> Outcome<()> {
        goal.facts.retain(|fact| fact.name != name);
        if goal.find(name).is_none() {
            return Ok(());
        }
        self.regroup(goal, |_, goal| {
            goal.remove(name);
            Ok(())
        })
    }

    pub fn clear(&mut self, goal: &mut Goal, name: &Name) -> Outcome<()> {
        let Some(variable) = goal.variable(&name.text).filter(|_| goal.find(&name.text).is_none())
        else {
            goal.named(name)?;
            return self.forget(goal, &name.text);
        };
        let user = goal.hypotheses().find(|hypothesis| hypothesis.statement.mentions(variable));
        let user = user.map(|hypothesis| format!("`{}`", hypothesis.name));
        if let Some(user) =
            user.or(goal.conclusion.mentions(variable).then(|| "the goal".to_owned()))
        {
            let message = format!("`{}` cannot be cleared, as {user} mentions it", name.text);
            return Err(Failed::unsuitable(message).at(name.span));
        }
        goal.remove_variable(variable);
        Ok(())
    }

    /// A variable takes the hypotheses that mention it along.
    pub fn revert(&mut self, goal: &mut Goal, name: &Name) -> Outcome<()> {
        let Some(variable) = goal.variable(&name.text).filter(|_| goal.find(&name.text).is_none())
        else {
            goal.named(name)?;
            return self.revert_hypothesis(goal, &name.text);
        };
        let users =
            goal.hypotheses().rev().filter(|hypothesis| hypothesis.statement.mentions(variable));
        for user in users.map(|hypothesis| hypothesis.name.clone()).collect::<Vec<_>>() {
            self.revert_hypothesis(goal, &user)?;
        }
        self.revert_variables(goal, &[variable])
    }

    pub fn revert_hypothesis(&mut self, goal: &mut Goal, name: &str) -> Outcome<()> {
        let (statement, conclusion) = (goal.statement_of(name)?, goal.conclusion);
        let before = goal.in_mode().then(|| goal.context()).transpose()?;
        goal.remove(name);
        goal.conclusion = match (before, statement.ty() == Type::bool()) {
            (None, _) => statement.implies(conclusion)?,
            (_, true) => Known::PropImplies.of(&[Known::Pure.of(&[statement])?, conclusion])?,
            (_, false) => Known::Wand.of(&[statement, conclusion])?,
        };
        self.advance(goal, &[], &[], |goal, rest| match (before, statement.ty() == Type::bool()) {
            (None, _) => Ok(rest.mp(&Thm::assume(statement)?)?),
            (_, true) => Ok(goal.env.infer("mode_given", &[&rest, &Thm::assume(statement)?])?),
            (Some(before), false) => {
                let proof = goal.env.infer("wand_elim", &[&rest])?;
                let start = rearrange(&goal.env, before, order::sides(&proof)?.0)?;
                Ok(order::trans(&goal.env, &start, &proof)?)
            }
        })
    }

    /// No hypothesis may mention the variables.
    pub fn revert_variables(&mut self, goal: &mut Goal, variables: &[Term]) -> Outcome<()> {
        variables.iter().for_each(|variable| goal.remove_variable(*variable));
        if !goal.in_mode() {
            goal.conclusion = Term::forall(variables, goal.conclusion)?;
            return self.advance(goal, &[], &[], |_, rest| Ok(rest.specialize(variables)?));
        }
        for x in variables.iter().rev() {
            let f = Term::lam(*x, goal.conclusion)?;
            let instance = goal.env.core_lemma_at("forall_elim", x.ty())?.specialize(&[f, *x])?;
            let named = order::below(Known::PropForall.of(&[f])?, goal.conclusion)?;
            self.strengthen(goal, &instance.restated(named)?)?;
        }
        Ok(())
    }
}
