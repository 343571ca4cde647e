//! The REPL's commands: their names, their help, and what they do.

use septrace_syntax::closest;

use super::{Answer, Reply, Session, problem};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Argument {
    None,
    Path,
    Theorem,
    /// Anything that names may be part of.
    Text,
}

pub(super) struct Command {
    pub name: &'static str,
    pub argument: Argument,
    /// The argument as `:help` shows it. In square brackets, it may be left out.
    usage: &'static str,
    summary: &'static str,
    run: fn(&mut Session, &str) -> Answer,
}

const fn command(
    (name, usage): (&'static str, &'static str),
    argument: Argument,
    summary: &'static str,
    run: fn(&mut Session, &str) -> Answer,
) -> Command {
    Command { name, argument, usage, summary, run }
}

/// A prefix stands for the first command here that starts with it.
#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    command(("load", "FILE"), Argument::Path, "start afresh from a file, or a built-in such as paper/file", Session::load),
    command(("goto", "THEOREM"), Argument::Theorem, "open a theorem's proof at its start", Session::goto),
    command(("step", "[N]"), Argument::Text, "go on by one tactic, or one step of an outline; or by N", Session::step),
    command(("back", ""), Argument::None, "go back by one step of this proof", |it, _| it.back()),
    command(("goal", ""), Argument::None, "show the open goals, or the current step", |it, _| it.goal()),
    command(("explain", ""), Argument::None, "show the current step's frame, rule instances and side conditions", |it, _| it.explain()),
    command(("undo", ""), Argument::None, "take back the last input that changed anything", |it, _| it.undo()),
    command(("abort", ""), Argument::None, "leave the proof in progress", |it, _| it.abort()),
    command(("type", "TERM"), Argument::Text, "show a term's type", Session::type_of),
    command(("print", "NAME"), Argument::Text, "show a declaration", Session::print),
    command(("axioms", "THEOREM"), Argument::Theorem, "list the rules and assumptions that a theorem rests on", Session::axioms),
    command(("search", "WORDS"), Argument::Text, "list the theorems whose name or statement has all the words", Session::search),
    command(("simplify", "P ⊢ Q"), Argument::Text, "show what is left of an entailment after cancelling", Session::simplify),
    command(("run", "[PROGRAM]"), Argument::Text, "run a program, or `main()`, and show its trace and result", Session::run),
    command(("reduce", "[PROGRAM]"), Argument::Text, "start a program; alone, take one step and show the heap; with N, take N", Session::reduce),
    command(("save", "FILE"), Argument::Path, "write the session to a new file that `septrace check` reads", |it, path| it.save(path, false)),
    command(("save!", "FILE"), Argument::Path, "the same, replacing the file if it exists", |it, path| it.save(path, true)),
    command(("help", "[TOPIC]"), Argument::Text, "show this, or help on a command, `tactics` or `symbols`", |_, topic| help(topic)),
    command(("quit", ""), Argument::None, "leave; so does Ctrl-D", |_, _| Ok(vec![Reply::Quit])),
];

const INTRODUCTION: &str = "\
Type a declaration to add it. Type a theorem without a proof, and then its tactics one by one:

  theorem swap(P Q: Prop): P * Q ⊢ Q * P
  auto

Tab completes commands, tactics and names, and turns \\forall into ∀. Ctrl-C stops a tactic.
";

/// `:=`, `::` and `: T` continue a declaration, and are no commands.
pub(super) fn is_command(line: &str) -> bool {
    let rest = line.trim_start().strip_prefix(':');
    rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase() || c == '?'))
}

/// The name and the argument.
pub(super) fn split(line: &str) -> (&str, &str) {
    let line = line.trim().trim_start_matches(':');
    line.split_once(char::is_whitespace).map_or((line, ""), |(name, rest)| (name, rest.trim()))
}

pub(super) fn find(name: &str) -> Result<&'static Command, Vec<Reply>> {
    let name = if name == "?" { "help" } else { name };
    COMMANDS.iter().find(|command| command.name.starts_with(name)).ok_or_else(|| {
        let names: Vec<_> = COMMANDS.iter().map(|command| command.name).collect();
        problem(match closest(name, &names) {
            Some(meant) => format!("`:{name}` is not a command; did you mean `:{meant}`?"),
            None => format!("`:{name}` is not a command; `:help` lists them"),
        })
    })
}

pub(super) fn run(session: &mut Session, line: &str) -> Answer {
    let (name, argument) = split(line);
    let command = find(name)?;
    let is_required = !command.usage.is_empty() && !command.usage.starts_with('[');
    if argument.is_empty() && is_required {
        return Err(problem(format!("write `:{} {}`", command.name, command.usage)));
    }
    if !argument.is_empty() && command.argument == Argument::None {
        return Err(problem(format!("`:{}` takes no argument", command.name)));
    }
    (command.run)(session, argument)
}

fn help(topic: &str) -> Answer {
    let line = |command: &Command| {
        format!("  {:17} {}", format!(":{} {}", command.name, command.usage), command.summary)
    };
    let in_rows = |items: Vec<String>, width: usize| {
        let row =
            |row: &[String]| row.iter().map(|item| format!("  {item:width$}")).collect::<String>();
        items.chunks(5).map(|items| row(items).trim_end().to_string()).collect::<Vec<_>>()
    };
    let lines = match topic {
        "" => std::iter::once(INTRODUCTION.to_string()).chain(COMMANDS.iter().map(line)).collect(),
        "tactics" => {
            in_rows(septrace_syntax::TACTIC_WORDS.iter().map(|word| word.to_string()).collect(), 14)
        }
        "symbols" => {
            let symbols = super::symbols::SYMBOLS.iter();
            in_rows(symbols.map(|(name, symbol)| format!("{symbol:2} \\{name}")).collect(), 14)
        }
        _ => vec![line(find(topic.trim_start_matches(':'))?)],
    };
    Ok(vec![Reply::Text(lines.join("\n"))])
}
