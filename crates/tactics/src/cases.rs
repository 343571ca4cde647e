//! Case analysis: `cases` on a value, `inversion` on a hypothesis, and `contradiction`.

use septrace_kernel::{Term, Thm, Type};
use septrace_logic::connective::Form;
use septrace_logic::constructors::{Shape, by_shapes, shapes};
use septrace_logic::rules::by_cases;
use septrace_logic::terms::name_of;
use septrace_solver::Effort;
use septrace_syntax::ast::{self, IntroPattern, IntroPatternKind, Name};

use crate::destruct::unfold_inductive;
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::pattern::{self, SUBSTITUTE_IF_POSSIBLE, wildcard};
use crate::prover::Prover;

/// The names given for each of `count` cases.
pub(crate) fn names_for_cases(
    names: Option<&IntroPattern>,
    count: usize,
) -> Outcome<Vec<&[IntroPattern]>> {
    let given = pattern::for_each_case(names);
    match names {
        None => Ok(vec![&[]; count]),
        Some(_) if given.len() == count => Ok(given),
        Some(names) => {
            let message = format!("there are {count} cases, but names for {}", given.len());
            Err(Failed::new("pattern", message)
                .at(names.span)
                .help("write `as (_ | ⟨x, rest⟩)`, say"))
        }
    }
}

pub(crate) fn check_all_used(unused: &[IntroPattern]) -> Outcome<()> {
    match unused.first() {
        Some(first) => {
            Err(Failed::new("pattern", "this case has nothing left to name").at(first.span))
        }
        None => Ok(()),
    }
}

/// What to call a constructor's field. Fields of the value's own type are called after the value.
pub(crate) fn field_name(value: Term, fields: &[Type], position: usize) -> String {
    let own = name_of(value).filter(|_| value.is_var()).unwrap_or("rest");
    let recursive = |range: &[Type]| range.iter().filter(|ty| **ty == value.ty()).count();
    match recursive(fields) {
        _ if fields[position] != value.ty() => "x".to_owned(),
        1 => own.to_owned(),
        _ => format!("{own}{}", recursive(&fields[..=position])),
    }
}

/// How many fields the value has, if its type has just one constructor.
pub(crate) fn only_constructor(value: Term) -> Option<usize> {
    match &value.ty().datatype()?.constructors[..] {
        [only] => Some(only.fields.len()),
        _ => None,
    }
}

impl Prover {
    /// Replaces a new variable by its fields, if its pattern is a tuple.
    pub fn destruct_variable(
        &mut self,
        goal: Goal,
        x: Term,
        written: &IntroPattern,
    ) -> Outcome<Vec<Goal>> {
        let (IntroPatternKind::Tuple(parts), Some(count)) = (&written.kind, only_constructor(x))
        else {
            return Ok(vec![goal]);
        };
        let mut fields = parts.clone();
        if 0 < count && count < parts.len() {
            let rest = fields.split_off(count - 1);
            fields.push(pattern::tuple(rest));
        }
        self.cases_on_constructors(goal, x, Some(&pattern::tuple(fields)))
    }

    pub fn cases(
        &mut self,
        goal: Goal,
        written: &ast::Term,
        names: Option<&IntroPattern>,
    ) -> Outcome<Vec<Goal>> {
        if let ast::TermKind::Name(name) = &written.kind
            && goal.find(&name.text).is_some()
            && goal.variable(&name.text).is_none()
        {
            return match names {
                Some(pattern) => self.destruct(goal, &name.text, pattern),
                None => self.destruct_fully(goal, &name.text),
            };
        }
        let value = goal.elaborator().term(written, None)?;
        if value.ty() == Type::bool() {
            return self.cases_on_truth(goal, value, names);
        }
        if value.ty().datatype().is_none() {
            let message = format!("the type `{}` has no cases", goal.show_type(value.ty()));
            return Err(Failed::unsuitable(message).at(written.span).help(
                "`cases` takes a `Bool`, such as `x < 0`, a `Nat`, a sequence or a declared type",
            ));
        }
        self.cases_on_constructors(goal, value, names)
    }

    fn cases_on_truth(
        &mut self,
        goal: Goal,
        claim: Term,
        names: Option<&IntroPattern>,
    ) -> Outcome<Vec<Goal>> {
        let unnamed = wildcard();
        let patterns = match names {
            Some(IntroPattern { kind: IntroPatternKind::Alternatives(parts), .. }) => {
                names_for_cases(names, 2)?;
                [&parts[0], &parts[1]]
            }
            _ => [names.unwrap_or(&unnamed); 2],
        };
        let (mut goals, mut proofs) = (Vec::new(), Vec::new());
        for (fact, pattern) in [claim, claim.negated()?].into_iter().zip(patterns) {
            let mut case = goal.clone();
            let name = self.suppose(&mut case, fact);
            proofs.push(self.pose(&mut case, &[], &[fact])?);
            goals.extend(self.destruct(case, &name, pattern)?);
        }
        self.close(goal.node, by_cases(claim, &proofs[0], &proofs[1])?)?;
        Ok(goals)
    }

    fn cases_on_constructors(
        &mut self,
        goal: Goal,
        value: Term,
        names: Option<&IntroPattern>,
    ) -> Outcome<Vec<Goal>> {
        let shapes = shapes(value)?;
        let names = names_for_cases(names, shapes.len())?;
        let (mut goals, mut proofs) = (Vec::new(), Vec::new());
        for (Shape { fields, equation }, mut names) in shapes.into_iter().zip(names) {
            // The case is posed with its fields bound, so that a pattern can name them.
            let mut case = goal.clone();
            let some_fields = Term::exists(&fields, equation)?;
            let name = self.suppose(&mut case, some_fields);
            let mut found = Thm::assume(equation)?;
            for field in fields.iter().rev() {
                found = found.exists_intro(Term::lam(*field, found.conclusion())?, *field)?;
            }
            let proof = self.pose(&mut case, &[], &[some_fields])?.cut(&found)?;
            let types: Vec<_> = fields.iter().map(|field| field.ty()).collect();
            let mut outer = goal.clone();
            outer.remove_variable(value);
            let (mut patterns, mut chosen) = (Vec::new(), Vec::new());
            for position in 0..fields.len() {
                chosen
                    .push(outer.fresh_name_besides(&field_name(value, &types, position), &chosen));
                let given = names
                    .split_off_first()
                    .filter(|given| given.kind != IntroPatternKind::Wildcard);
                patterns.push(given.cloned().unwrap_or_else(|| pattern::named(&chosen[position])));
            }
            let by_default =
                if value.is_var() { pattern::named(SUBSTITUTE_IF_POSSIBLE) } else { wildcard() };
            patterns.push(names.split_off_first().cloned().unwrap_or(by_default));
            check_all_used(names)?;
            goals.extend(self.destruct(case, &name, &pattern::tuple(patterns))?);
            proofs.push((Shape { fields, equation }, proof));
        }
        self.close(goal.node, by_shapes(value, &proofs)?)?;
        Ok(goals)
    }

    /// A goal for each rule that may have given the hypothesis.
    pub fn inversion(&mut self, mut goal: Goal, name: &Name) -> Outcome<Vec<Goal>> {
        if goal.named(name)?.as_eq().is_some() {
            return self.subst_named(goal, &name.text);
        }
        let predicate = self.expose_inductive(&mut goal, name)?;
        let Some(equation) = unfold_inductive(&goal.env, goal.statement_of(&name.text)?)? else {
            return Ok(vec![goal]);
        };
        let (mut rest, mut cases) = (equation.sides()?.1, Vec::new());
        for _ in 1..predicate.rules.len() {
            let Form::Or(earlier, last) = Form::of(rest) else { break };
            cases.push(last);
            rest = earlier;
        }
        cases.push(rest);
        let mut leaf = |part: Term| match part.as_eq() {
            Some(_) => pattern::named(SUBSTITUTE_IF_POSSIBLE),
            None if Form::of(part) == Form::False => pattern::tuple(Vec::new()),
            None => wildcard(),
        };
        let mut patterns =
            cases.iter().rev().map(|case| pattern::for_conjunction(*case, &mut leaf));
        let first = patterns.next().unwrap_or_else(wildcard);
        let pattern =
            patterns.fold(first, |earlier, next| pattern::alternatives(vec![earlier, next]));
        self.change_at(&mut goal, &name.text, &equation)?;
        self.destruct(goal, &name.text, &pattern)
    }

    pub fn contradiction(&mut self, mut goal: Goal) -> Outcome<()> {
        let absurd = Term::boolean(false);
        if self.enter(&mut goal)? {
            self.separate_unnamed(&mut goal)?;
            for held in goal.held.clone() {
                self.extract_pure(&mut goal, &held.name)?;
            }
        }
        let facts = goal.assumptions()?;
        match septrace_solver::prove_with(
            Effort::Quick,
            &goal.env,
            &facts,
            &[],
            absurd,
            &self.budget,
        ) {
            Ok(proof) => self.close_absurd(&goal, &proof),
            Err(septrace_solver::Failure { error: Some(error), .. }) => Err(error.into()),
            Err(_) => {
                Err(Failed::new("unproved", "no contradiction was found among the pure facts")
                    .with_goal(&goal)
                    .help("`auto` looks harder, and at the resources too"))
            }
        }
    }
}
