//! Taking a hypothesis apart by a pattern.

use septrace_kernel::{Term, Thm, Type, with_stack};
use septrace_logic::connective::Form;
use septrace_logic::rewrite::compare_constructors;
use septrace_logic::rules::unfold_with;
use septrace_logic::{Env, Known, Views, order, world};
use septrace_syntax::ast::{IntroPattern, IntroPatternKind};

use crate::expose::expose;
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::mode::{as_entailment, persistence};
use crate::pattern::{self, SUBSTITUTE, SUBSTITUTE_IF_POSSIBLE, wildcard};
use crate::prover::Prover;

/// `formula = (case₁ ∨ case₂ ∨ …)`, if it is an inductive predicate with all its arguments.
pub(crate) fn unfold_inductive(env: &Env, formula: Term) -> Outcome<Option<Thm>> {
    let inductive = formula.head().as_const().and_then(|constant| env.inductive(constant));
    let Some(inductive) = inductive.filter(|own| own.arity == formula.spine().1.len()) else {
        return Ok(None);
    };
    let unfolding = inductive.unfolding.theorem()?;
    Ok(Some(unfold_with(&unfolding, inductive.constant, inductive.arity, formula)?))
}

/// How many operands a reader sees in `formula`, as the left operand of `outer`.
fn width(mut formula: Term, outer: Form) -> usize {
    let mut count = 1;
    loop {
        (formula, count) = match (Form::of(formula), outer) {
            (Form::Pure(inner) | Form::Spec(inner), _) => (inner, count),
            (Form::And(left, _), Form::And(..)) | (Form::Or(left, _), Form::Or(..)) => {
                (left, count + 1)
            }
            _ => return count,
        };
    }
}

impl Prover {
    /// Replaces the hypothesis `name` by its parts.
    pub fn destruct(
        &mut self,
        mut goal: Goal,
        name: &str,
        pattern: &IntroPattern,
    ) -> Outcome<Vec<Goal>> {
        self.extract_pure(&mut goal, name)?;
        let result = match &pattern.kind {
            IntroPatternKind::Name(new) if new.text == SUBSTITUTE => self.subst_named(goal, name),
            IntroPatternKind::Name(new) if new.text == SUBSTITUTE_IF_POSSIBLE => {
                self.solve_equation(goal, name)
            }
            IntroPatternKind::Name(new) => {
                goal.rename(name, &new.text);
                Ok(vec![goal])
            }
            IntroPatternKind::Wildcard => {
                match goal.find(name).map(|found| Form::of(found.statement)) {
                    Some(Form::True) => goal.remove(name),
                    _ => goal.rename(name, &goal.fresh_name("h")),
                }
                Ok(vec![goal])
            }
            IntroPatternKind::Tuple(parts) => self.destruct_tuple(goal, name, parts),
            IntroPatternKind::Alternatives(parts) => self.destruct_alternatives(goal, name, parts),
        };
        result.map_err(|failed| failed.at(pattern.span))
    }

    /// `destruct` with no pattern.
    pub fn destruct_fully(&mut self, mut goal: Goal, name: &str) -> Outcome<Vec<Goal>> {
        let form = self.expose_hypothesis(&mut goal, name)?;
        let statement = goal.statement_of(name)?;
        let pattern = match form {
            Form::False => pattern::tuple(Vec::new()),
            Form::Or(..) => pattern::alternatives(vec![wildcard(); width(statement, form)]),
            Form::And(..) if statement.ty() != Type::bool() => {
                pattern::tuple(vec![wildcard(); width(statement, form)])
            }
            Form::Iff(..) => pattern::pair(wildcard(), wildcard()),
            Form::And(..) | Form::Star(..) | Form::Exists(_) => {
                pattern::for_conjunction(statement, &mut |_| wildcard())
            }
            _ => return Err(cannot_take_apart(&goal, statement, "`∃`, `∧`, `*` or `∨`")),
        };
        self.destruct(goal, name, &pattern)
    }

    /// Rewrites a hypothesis until its outermost connective is one that patterns take apart, or
    /// nothing more can be done.
    fn expose_hypothesis(&mut self, goal: &mut Goal, name: &str) -> Outcome<Form> {
        loop {
            self.extract_pure(goal, name)?;
            let (env, statement) = (goal.env.clone(), goal.statement_of(name)?);
            let form = Form::of(statement);
            let is_about_world = |[left, _]: [Term; 2]| world() == Ok(left);
            match form {
                Form::And(..) | Form::Star(..) | Form::Or(..) | Form::Exists(_) | Form::False => {
                    return Ok(form);
                }
                Form::Iff(..) if statement.ty() == Type::bool() => return Ok(form),
                Form::Spec(spec) if matches!(Form::of(spec), Form::Valid(_)) => {
                    let opened = env.starting_from("PValid", statement)?;
                    let opened = self.absorb(goal, &opened, &[name.to_owned()])?;
                    goal.rename(&opened, name);
                }
                _ if statement.as_known(Known::SpecEntails).is_some_and(is_about_world) => {
                    let entailment = as_entailment(&env, statement)?;
                    let in_world =
                        self.enter(goal)? && goal.held.iter().any(|held| held.is_world());
                    let Some(entailment) = entailment.filter(|_| in_world) else { return Ok(form) };
                    let held =
                        self.absorb(goal, &entailment.eq_mp(&Thm::assume(statement)?)?, &[])?;
                    goal.remove(name);
                    goal.rename(&held, name);
                }
                _ => {
                    let plainer =
                        unfold_inductive(&env, statement)?.or(compare_constructors(statement)?);
                    let Some(equation) = plainer.or(expose(&env, statement)?) else {
                        return Ok(form);
                    };
                    self.change_at(goal, name, &equation)?;
                }
            }
        }
    }

    fn destruct_tuple(
        &mut self,
        mut goal: Goal,
        name: &str,
        parts: &[IntroPattern],
    ) -> Outcome<Vec<Goal>> {
        if let [only] = parts {
            return self.destruct(goal, name, only);
        }
        let original = goal.statement_of(name)?;
        let form = self.expose_hypothesis(&mut goal, name)?;
        match (form, parts) {
            (Form::False, []) => {
                self.close_absurd(&goal, &Thm::assume(Term::boolean(false))?)?;
                Ok(Vec::new())
            }
            (_, []) => Err(cannot_take_apart(&goal, original, "`⊥`, as `⟨⟩` needs")),
            (Form::Exists(f), [first, rest @ ..]) => {
                let (x, body) = self.open_exists(&mut goal, name, f, first)?;
                let goals = self.destruct_variable(goal, x, first)?;
                with_stack(|| {
                    self.on_each(goals, |this, goal| this.destruct_tuple(goal, &body, rest))
                })
            }
            (Form::Star(..), _) => self.destruct_star(goal, name, parts),
            (Form::And(left, _) | Form::Iff(left, _), _) => {
                let (first, rest) = parts.split_at(width(left, form).min(parts.len() - 1));
                let [left, right] = self.open_conjunction(&mut goal, name, [first, rest])?;
                let mut goals = vec![goal];
                for (name, parts) in [(left, first), (right, rest)] {
                    let Some(name) = name else { continue };
                    let part = |this: &mut Self, goal| this.destruct_tuple(goal, &name, parts);
                    goals = with_stack(|| self.on_each(goals, part))?;
                }
                Ok(goals)
            }
            _ => {
                let wanted =
                    format!("`∃`, `∧` or `*`, but {} patterns are left for it", parts.len());
                let failed = cannot_take_apart(&goal, original, &wanted);
                Err(match form {
                    Form::Or(..) => failed.help("the pattern for `∨` is `(p | q)`"),
                    _ => failed.help(
                        "give one pattern to each part; a part that has parts takes brackets of \
                         its own, as in `⟨⟨x, p⟩, q⟩`",
                    ),
                })
            }
        }
    }

    /// Separates all the parts in one step, as each step costs as much as is held.
    fn destruct_star(
        &mut self,
        mut goal: Goal,
        name: &str,
        patterns: &[IntroPattern],
    ) -> Outcome<Vec<Goal>> {
        let (mut left, mut parts) = (goal.statement_of(name)?, Vec::new());
        while let (Form::Star(earlier, last), true) =
            (Form::of(left), parts.len() + 1 < patterns.len())
        {
            parts.push(last);
            left = earlier;
        }
        parts.push(left);
        parts.reverse();
        let names = self.separate(&mut goal, name, &parts)?;
        let mut goals = vec![goal];
        for (index, name) in names.iter().enumerate() {
            let own =
                if index + 1 < names.len() { &patterns[index..=index] } else { &patterns[index..] };
            goals = with_stack(|| {
                self.on_each(goals, |this, goal| this.destruct_tuple(goal, name, own))
            })?;
        }
        Ok(goals)
    }

    /// Gives the new variable, and the temporary name of the body.
    fn open_exists(
        &mut self,
        goal: &mut Goal,
        name: &str,
        f: Term,
        pattern: &IntroPattern,
    ) -> Outcome<(Term, String)> {
        let x = self.new_variable(goal, f, pattern)?;
        let statement = goal.statement_of(name)?;
        let body = statement.as_app().map_or(f, |(_, f)| f).app(x)?;
        if statement.ty() == Type::bool() {
            goal.remove(name);
            let name = self.suppose(goal, body);
            let justify = |_: &Goal, rest: Thm| Ok(Thm::assume(statement)?.exists_elim(x, &rest)?);
            return self.advance(goal, &[x], &[body], justify).map(|()| (x, name));
        }
        let start = self.take(goal, name)?;
        let name = self.hold(goal, body)?;
        self.advance(goal, &[x], &[], |goal, rest| {
            let cases = goal.env.infer("mode_exists", &[&rest.generalize(&[x])?])?;
            Ok(order::trans(&goal.env, &start, &cases)?)
        })?;
        Ok((x, name))
    }

    /// Gives the temporary names of the two sides. A side that has to be dropped has none.
    fn open_conjunction(
        &mut self,
        goal: &mut Goal,
        name: &str,
        patterns: [&[IntroPattern]; 2],
    ) -> Outcome<[Option<String>; 2]> {
        let (env, statement) = (goal.env.clone(), goal.statement_of(name)?);
        let Some((_, [left, right])) = statement.split() else { return Ok([None, None]) };
        if statement.ty() == Type::bool() {
            let whole = Thm::assume(statement)?;
            let (first, second) = match statement.as_eq() {
                Some(_) => {
                    (order::of_equation(&env, &whole)?, order::of_equation(&env, &whole.sym()?)?)
                }
                None => whole.and_elim()?,
            };
            goal.remove(name);
            return Ok([Some(self.learn(goal, &first)?), Some(self.learn(goal, &second)?)]);
        }
        let separated = order::below(statement, Known::Star.of(&[left, right])?)?;
        let proof = match (persistence(&env, left)?, persistence(&env, right)?) {
            (Some(left), _) => env.conclude("persistent_star", &[&left], separated)?,
            (_, Some(right)) => env.conclude("star_persistent", &[&right], separated)?,
            _ => return self.choose_conjunct(goal, name, patterns),
        };
        let name = self.absorb(goal, &proof, &[name.to_owned()])?;
        let mut names = self.separate(goal, &name, &[left, right])?.into_iter();
        Ok([names.next(), names.next()])
    }

    /// The sides of `P ∧ Q` describe the same resources, so only one can be held.
    fn choose_conjunct(
        &mut self,
        goal: &mut Goal,
        name: &str,
        patterns: [&[IntroPattern]; 2],
    ) -> Outcome<[Option<String>; 2]> {
        let statement = goal.statement_of(name)?;
        let ignored =
            |parts: &[IntroPattern]| parts.iter().all(|p| p.kind == IntroPatternKind::Wildcard);
        let (side, law) = match patterns.map(ignored) {
            [false, true] => (0, "and_left"),
            [true, false] => (1, "and_right"),
            _ => {
                return Err(Failed::new("pattern", "only one side of this `∧` can be kept")
                    .note("the resource", goal.show(statement))
                    .help("both sides speak of the same resources; write `⟨h, _⟩` or `⟨_, h⟩`"));
            }
        };
        let mut names = [None, None];
        let chosen = goal.env.starting_from(law, statement)?;
        names[side] = Some(self.absorb(goal, &chosen, &[name.to_owned()])?);
        Ok(names)
    }

    fn destruct_alternatives(
        &mut self,
        mut goal: Goal,
        name: &str,
        parts: &[IntroPattern],
    ) -> Outcome<Vec<Goal>> {
        if let [only] = parts {
            return self.destruct(goal, name, only);
        }
        let original = goal.statement_of(name)?;
        let form = self.expose_hypothesis(&mut goal, name)?;
        let Form::Or(left, right) = form else {
            let wanted = format!("`∨`, but {} alternatives are left for it", parts.len());
            return Err(cannot_take_apart(&goal, original, &wanted));
        };
        let (node, statement) = (goal.node, goal.statement_of(name)?);
        let start = (left.ty() != Type::bool()).then(|| self.take(&mut goal, name)).transpose()?;
        goal.remove(name);
        let (first, rest) = parts.split_at(width(left, form).min(parts.len() - 1));
        let (mut goals, mut proofs) = (Vec::new(), Vec::new());
        for (side, parts) in [(left, first), (right, rest)] {
            let mut case = goal.clone();
            let (name, facts) = match start {
                Some(_) => (self.hold(&mut case, side)?, Vec::new()),
                None => (self.suppose(&mut case, side), vec![side]),
            };
            proofs.push(self.pose(&mut case, &[], &facts)?);
            goals.extend(with_stack(|| self.destruct_alternatives(case, &name, parts))?);
        }
        let proof = match start {
            Some(start) => {
                let cases = goal.env.infer("mode_or", &[&proofs[0], &proofs[1]])?;
                order::trans(&goal.env, &start, &cases)?
            }
            None => Thm::assume(statement)?.or_elim(&proofs[0], &proofs[1])?,
        };
        self.close(node, proof)?;
        Ok(goals)
    }
}

fn cannot_take_apart(goal: &Goal, statement: Term, wanted: &str) -> Failed {
    let message = format!("`{}` is not made with {wanted}", goal.show_briefly(statement));
    Failed::new("pattern", message)
}
