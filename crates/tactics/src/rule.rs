//! `rule`: the paper's rules by name.

use septrace_kernel::{Term, Thm};
use septrace_logic::connective::Form;
use septrace_logic::lemma::with_unknown_types;
use septrace_logic::rewrite::{Order, throughout};
use septrace_logic::terms::{open_foralls, star_operands};
use septrace_logic::{Known, Views, order, reduction};
use septrace_syntax::ast::{self, FactReference};
use septrace_syntax::closest;

use crate::apply::Premises;
use crate::evidence::{Citation, Finder};
use crate::failure::{Failed, Outcome};
use crate::goal::Goal;
use crate::mode::as_entailment;
use crate::prover::Prover;
use crate::triple::as_triple;

/// Each rule, and the positions of the parameters that its arguments are for.
const RULES: &[(&str, &[usize])] = &[
    ("Abs", &[0, 2]),
    ("Alloc", &[]),
    ("Binary", &[3]),
    ("Bind", &[3]),
    ("Call", &[]),
    ("Csq", &[1, 3]),
    ("Emit", &[]),
    ("ExistsOut", &[]),
    ("Frame", &[1]),
    ("Hyp", &[]),
    ("IfFalse", &[]),
    ("IfTrue", &[]),
    ("InvOut", &[]),
    ("Let", &[]),
    ("Name", &[]),
    ("PAllocHist", &[0]),
    ("PHistDupl", &[0]),
    ("PInvDupl", &[0]),
    ("PSpec", &[]),
    ("PUseHist", &[0, 1]),
    ("PValid", &[0]),
    ("Read", &[]),
    ("Ret", &[]),
    ("SpecOut", &[0]),
    ("Unary", &[2]),
    ("Valid", &[]),
    ("While", &[2, 3]),
    ("Write", &[]),
];

impl Prover {
    pub fn rule(&mut self, mut goal: Goal, written: &FactReference) -> Outcome<Vec<Goal>> {
        let &(name, positions) = RULES
            .iter()
            .find(|rule| rule.0 == written.name.text)
            .ok_or_else(|| unknown(written))?;
        if let Some(excess) = written.arguments.get(positions.len()) {
            let (most, help) = match positions.len() {
                0 => ("no argument", "leave out the brackets: it finds its parameters in the goal"),
                1 => ("one argument", "join the parts of an assertion with `*`"),
                _ => ("two arguments", "join the parts of an assertion with `*`"),
            };
            let failed = Failed::new("mismatch", format!("`rule {name}` takes {most}"));
            return Err(failed.at(excess.span).help(help));
        }
        let original = goal.clone();
        let misfit = || {
            Failed::new("mismatch", format!("the rule {name} does not fit this goal"))
                .with_goal(&original)
                .with_suggestion(&original)
        };
        if !self.enter(&mut goal)? {
            return Err(misfit());
        }
        let mut reference = FactReference { arguments: Vec::new(), ..written.clone() };
        for (position, argument) in positions.iter().zip(&written.arguments) {
            reference
                .arguments
                .resize(*position, ast::Term { kind: ast::TermKind::Hole, span: written.span });
            reference.arguments.push(argument.clone());
        }
        let mut theorem = with_unknown_types(&goal.env.core_lemma(name)?)?;
        if name.starts_with('P') && name != "PSpec" {
            return self
                .rule_forwards(goal, Citation { reference: &reference, theorem: Some(&theorem) })?
                .ok_or_else(misfit);
        }
        self.close_triple(&mut goal)?;
        let program = as_triple(goal.conclusion).map(|[_, program, _]| program);
        match name {
            "Hyp" | "PSpec" => return self.assumption(goal).map(|()| Vec::new()),
            "Valid" => {
                return if self.open_valid(&mut goal)? { Ok(vec![goal]) } else { Err(misfit()) };
            }
            "Frame" if written.arguments.is_empty() => {
                return self.frame_triple(&goal)?.ok_or_else(misfit);
            }
            "Bind" => {
                let context = program.map(outermost_context).transpose()?;
                theorem = theorem.specialize(&[context.flatten().ok_or_else(misfit)?])?;
                reference.arguments = reference.arguments.into_iter().skip(1).collect();
            }
            "Call" => {
                let body = self.know_body(&mut goal, program.ok_or_else(misfit)?)?;
                let (mut parameters, _) = open_foralls(theorem.conclusion())?;
                let others = [&parameters[..2], &parameters[3..]].concat();
                parameters[2] = body.ok_or_else(misfit)?;
                theorem = theorem.specialize(&parameters)?.generalize(&others)?;
            }
            _ => {}
        }
        let citation = Citation { reference: &reference, theorem: Some(&theorem) };
        let goals =
            self.apply(goal, citation, Premises::BecomeGoals).map_err(|failed| {
                match failed.0[0].code {
                    "mismatch" => misfit().note(
                        "the rule",
                        original.show_formula(statement_of_rule(&original, name)),
                    ),
                    "undetermined" if ["Read", "Write", "Emit"].contains(&name) => {
                        let message =
                            format!("the precondition lacks what the rule {name} works on");
                        Failed::new("missing-resource", message).with_goal(&original).help(
                            "keep it out of the frame, and carry it along in the assertion of each \
                             `rule Bind` before",
                        )
                    }
                    "undetermined" => {
                        failed.help(format!("give it as an argument: `rule {name}(…)`"))
                    }
                    _ => failed,
                }
            })?;
        self.on_each(goals, Self::separate_premises)
    }

    /// A goal for each conjunct of a rule's premise, but for `names(…)`, which is known.
    fn separate_premises(&mut self, mut goal: Goal) -> Outcome<Vec<Goal>> {
        let Form::Spec(premise) = Form::of(goal.conclusion) else { return Ok(vec![goal]) };
        if let Form::And(..) = Form::of(premise) {
            let goals = self.split(goal, None)?;
            return self.on_each(goals, Self::separate_premises);
        }
        if premise.known_head() == Some(Known::Names) && self.by_assumption(goal.clone())? {
            return Ok(Vec::new());
        }
        let is_scaffolding = |held: &&crate::goal::Hypothesis| {
            held.is_temporary()
                && held.as_spec().is_some_and(|spec| spec.known_head() == Some(Known::Names))
        };
        if let Some(names) = goal.held.iter().find(is_scaffolding).map(|held| held.name.clone()) {
            self.forget(&mut goal, &names)?;
        }
        let env = &goal.env;
        let plugged =
            throughout(goal.conclusion, Order::Exhaustive, &self.budget, &mut |term| match term
                .known_head()
                == Some(Known::Plug)
            {
                true => reduction::step(env, term),
                false => reduction::choose_arm(term),
            })?;
        if let Some(equation) = plugged {
            self.change(&mut goal, &equation)?;
        }
        Ok(vec![goal])
    }

    /// The body of the function that `program` calls. Its `names(…)` is held afterwards.
    fn know_body(&mut self, goal: &mut Goal, program: Term) -> Outcome<Option<Term>> {
        let called = program.as_known(Known::EBinary).and_then(|[_, f, _]| f.as_known(Known::EVal));
        let Some([called]) = called else { return Ok(None) };
        if let Some(fun) = called.as_const().and_then(|constant| goal.env.fun(constant)).cloned()
            && let Some(meaning) = as_entailment(&goal.env, fun.names.conclusion())?
        {
            self.absorb(goal, &meaning.eq_mp(&fun.names)?, &[])?;
        }
        let mut bodies = goal.held.iter().filter_map(|held| held.as_spec()?.as_known(Known::Names));
        Ok(bodies.find(|[f, _]| *f == called).map(|[_, body]| body))
    }

    /// Trades the left side of an entailment, among what is held, for its right side.
    fn rule_forwards(&mut self, mut goal: Goal, citation: Citation) -> Outcome<Option<Vec<Goal>>> {
        self.open_triple(&mut goal)?;
        let is_named = !goal.held.iter().any(|held| held.is_temporary());
        self.separate_unnamed(&mut goal)?;
        let plain = goal.aside(Term::boolean(true));
        let mut finder = Finder::new(&plain, &self.budget);
        let [left, right] =
            ["P", "Q"].map(|name| finder.matcher.unifier.fresh(name, goal.conclusion.ty()));
        let wanted = order::below(left, right)?;
        let evidence = finder.find(citation, Some(wanted))?;
        let held: Vec<_> = goal.visible().map(|held| held.statement).collect();
        if !finder.match_parts(&star_operands(finder.matcher.resolve(left)?), &held)?.0.is_empty() {
            return Ok(None);
        }
        let proof: Thm = finder.finish(&evidence, Some(wanted), citation.reference)?.theorem;
        let (left, right) = order::sides(&proof)?;
        let mut spent = Vec::new();
        for part in star_operands(left) {
            let found = goal.held.iter().find(|held| held.statement == part && !held.persistent);
            spent.extend(found.map(|held| (part, held.name.clone())));
        }
        let result = self.absorb(
            &mut goal,
            &proof,
            &spent.iter().map(|own| own.1.clone()).collect::<Vec<_>>(),
        )?;
        let parts = star_operands(right);
        for (name, part) in self.separate(&mut goal, &result, &parts)?.iter().zip(parts) {
            self.extract_pure(&mut goal, name)?;
            if let Some((_, old)) = spent.iter().find(|(statement, _)| *statement == part) {
                goal.rename(name, old);
            }
        }
        if is_named {
            goal.name_temporaries();
        }
        Ok(Some(vec![goal]))
    }
}

fn statement_of_rule(goal: &Goal, rule: &'static str) -> Term {
    goal.env.core_fact(rule).map_or(Term::boolean(true), |fact| fact.statement())
}

/// The layer of evaluation context at the top of `program`.
fn outermost_context(program: Term) -> Outcome<Option<Term>> {
    let (layer, fields) = match (program.known_head(), &program.spine().1[..]) {
        (Some(Known::ELet), &[_, body]) => (Known::InLet, vec![body]),
        (Some(Known::EIf), &[_, yes, no]) => (Known::InIf, vec![yes, no]),
        (Some(Known::EUnary), &[op, _]) => (Known::InUnary, vec![op]),
        (Some(Known::EBinary), &[op, left, right]) => match left.as_known(Known::EVal) {
            Some([value]) => (Known::InRight, vec![op, value]),
            None => (Known::InLeft, vec![op, right]),
        },
        _ => return Ok(None),
    };
    Ok(Some(layer.of(&fields)?))
}

fn unknown(written: &FactReference) -> Failed {
    let (name, names) = (&written.name.text, Vec::from_iter(RULES.iter().map(|rule| rule.0)));
    let help = match closest(name, &names) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the rules are {}", names.join(", ")),
    };
    Failed::new("unknown-name", format!("no rule is named `{name}`"))
        .at(written.name.span)
        .help(help)
}
