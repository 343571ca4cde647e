//! The tactic that suits a goal, for the help of one that did not.

use septrace_kernel::Term;
use septrace_logic::connective::Form;
use septrace_logic::{Known, Views, world};

use crate::failure::Failed;
use crate::goal::Goal;

impl Failed {
    pub fn with_suggestion(self, goal: &Goal) -> Failed {
        match for_hypothesis(goal).or_else(|| for_conclusion(goal)).or_else(|| to_open(goal)) {
            Some(help) => self.help(help),
            None => self,
        }
    }
}

fn for_hypothesis(goal: &Goal) -> Option<String> {
    let named = || goal.facts.iter().chain(goal.visible()).filter(|it| !it.is_temporary());
    let found = named().find(|it| it.statement == goal.conclusion);
    found.map(|it| format!("`exact {}` proves this goal", it.name)).or_else(|| {
        let leads_there = |statement| match Form::of(statement) {
            Form::Wand(_, result) | Form::Implies(_, result) => result == goal.conclusion,
            _ => false,
        };
        let found = named().find(|it| leads_there(it.statement))?;
        Some(format!("`apply {}` leads to this goal", found.name))
    })
}

fn for_conclusion(goal: &Goal) -> Option<String> {
    // The declared `fun`s are a left side that the user neither wrote nor sees.
    let claim = match goal.conclusion.as_known(Known::SpecEntails) {
        Some([left, spec]) if Ok(left) == world() => spec,
        _ => goal.conclusion.as_known(Known::Spec).map_or(goal.conclusion, |[spec]| spec),
    };
    if let Some([_, program, _]) = claim.as_known(Known::Triple) {
        return Some(for_program(program).to_owned());
    }
    let help = match Form::of(claim) {
        Form::Entails(..) => "`intro` gives names to the left side of `⊢`",
        _ if matches!(claim.known_head(), Some(Known::SpecEntails | Known::EntailsIn)) => {
            "`intro` gives names to the left side of `⊢`"
        }
        Form::Forall(_) => "the goal is a `∀`: take its variable with `intro`",
        Form::Wand(..) | Form::Implies(..) => "take the goal's left side with `intro`",
        Form::Star(..) => {
            "the goal is a `*`: `split with …` gives the resources that you name to its left side"
        }
        Form::And(..) => "the goal is an `∧`: `split` makes a goal of each side",
        Form::Or(..) => "the goal is an `∨`: choose a side with `left` or `right`",
        Form::Exists(_) => "the goal is an `∃`: give a witness with `exists`",
        _ => return None,
    };
    Some(help.to_owned())
}

/// The rule for the program's outermost form.
fn for_program(program: Term) -> &'static str {
    let is_value = |part: &Term| part.known_head() == Some(Known::EVal);
    match (program.known_head(), &program.spine().1[..]) {
        (Some(Known::ELet), [first, _]) if is_value(first) => {
            "the first command has given its result: `rule Let` steps over it"
        }
        (Some(Known::ELet), _) => {
            "this is one command after another: `rule Bind(λr. …)` says what holds between them"
        }
        (Some(Known::EUnary | Known::EBinary), [operator, operands @ ..])
            if operands.iter().all(is_value) =>
        {
            match operator.known_head() {
                Some(Known::OpRead) => "the program reads a cell: its rule is `rule Read`",
                Some(Known::OpWrite) => "the program writes a cell: its rule is `rule Write`",
                Some(Known::OpRef) => "the program makes a cell: its rule is `rule Alloc`",
                _ => ANY_TRIPLE,
            }
        }
        _ => ANY_TRIPLE,
    }
}

const ANY_TRIPLE: &str =
    "a triple is proved by an `outline`, by `auto`, by a `rule`, or from a triple that is known";

fn to_open(goal: &Goal) -> Option<String> {
    goal.visible().filter(|held| !held.is_temporary()).find_map(|held| {
        let pattern = match Form::of(held.statement) {
            Form::Star(..) | Form::Exists(_) => "⟨a, b⟩",
            Form::Or(..) => "(a | b)",
            _ => return None,
        };
        let (name, shown) = (&held.name, goal.show_briefly(held.statement));
        Some(format!(
            "`{name}` is all of `{shown}`: take it apart, with a pattern such as `{pattern}` in \
             place of its name"
        ))
    })
}
