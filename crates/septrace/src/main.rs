//! The `septrace` command: a thin client of the document crate.

mod check;
mod grade;
mod html;
mod learn;
mod lsp;
mod output;
mod repl;
mod run;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use output::{ColorChoice, Style};

const EXAMPLES: &str = "\
Examples:
  septrace check proofs/            Check every .sl file in a folder
  septrace check paper/file         Check the paper's file library, which is built in
  septrace repl paper/file          Open it in the REPL; then `:goto THEOREM` and `:step`

Exit status: 0 if everything is proved, 1 if not, 2 for a wrong call or an unreadable path.";

/// Checking makes very many small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A proof assistant for trace properties in separation logic
///
/// With no command, it starts the REPL.
#[derive(Parser)]
#[command(name = "septrace", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// When to use colour; `auto` respects NO_COLOR
    #[arg(long, global = true, value_enum, default_value = "auto", value_name = "WHEN")]
    color: ColorChoice,
    /// Print only ASCII characters
    #[arg(long, global = true)]
    ascii: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Check files and folders, and report the status of every theorem
    Check(check::Arguments),
    /// Prove theorems tactic by tactic, and step through written proofs
    Repl(repl::Arguments),
    /// Run a program, and print its trace and its result
    Run(run::Arguments),
    /// Grade students' files against an assignment
    Grade(grade::Arguments),
    #[command(hide = true)]
    GradeOne(grade::worker::Arguments),
    /// Take a course in separation logic: write its lessons, and show the next exercise
    Learn(learn::Arguments),
    /// Write web pages on which a reader steps through the proofs
    Html(html::Arguments),
    /// Serve an editor over standard input and output, by the Language Server Protocol
    Lsp(lsp::Arguments),
    #[command(hide = true)]
    LspWorker(lsp::Settings),
    /// Print a script that makes a shell complete septrace's commands
    Completions { shell: clap_complete::Shell },
}

/// In order of severity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    NotProved = 1,
    WrongCall = 2,
}

/// Reports a problem with the call itself, on standard error.
fn complain(message: &str, style: Style) {
    let _ = writeln!(io::stderr(), "septrace: {}", style.text(message));
}

/// Runs `work` on a thread whose stack is large enough to check files.
fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(septrace_document::STACK_BYTES);
        let ended = thread.spawn_scoped(scope, work)?.join();
        ended.map_err(|_| io::Error::other("a bug in septrace stopped this command"))
    })
}

fn completions(shell: clap_complete::Shell) -> io::Result<Exit> {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "septrace", &mut script);
    io::stdout().write_all(&script).map(|()| Exit::Success)
}

/// Help and usage errors are printed during parsing, so a first, lenient pass reads `--color`.
fn parse_arguments() -> Cli {
    let lenient = Cli::command().ignore_errors(true).disable_help_flag(true).try_get_matches();
    let color = match lenient.ok().and_then(|found| found.get_one("color").copied()) {
        Some(ColorChoice::Always) => clap::ColorChoice::Always,
        Some(ColorChoice::Never) => clap::ColorChoice::Never,
        _ => clap::ColorChoice::Auto,
    };
    Cli::from_arg_matches(&Cli::command().color(color).get_matches())
        .unwrap_or_else(|error| error.exit())
}

fn main() -> ExitCode {
    let cli = parse_arguments();
    let style = Style::new(cli.color, cli.ascii);
    // A panic is caught and reported with its declaration. Only its place in the code is news.
    if std::env::var_os("SEPTRACE_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(move |panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            complain(&format!("internal error at {place}"), style);
        }));
    }
    let result = match cli.command {
        Some(Command::Check(arguments)) => check::run(&arguments, style),
        Some(Command::Completions { shell }) => completions(shell),
        Some(Command::Grade(arguments)) => grade::run(&arguments, style),
        Some(Command::GradeOne(arguments)) => grade::worker::run(&arguments),
        Some(Command::Html(arguments)) => html::run(&arguments, style),
        Some(Command::Learn(arguments)) => learn::run(&arguments, style),
        Some(Command::Lsp(arguments)) => lsp::run(&arguments),
        Some(Command::LspWorker(settings)) => lsp::worker::run(settings),
        Some(Command::Repl(arguments)) => repl::run(&arguments, style),
        Some(Command::Run(arguments)) => run::run(&arguments, style),
        None => repl::run(&repl::Arguments::default(), style),
    };
    let exit = result.unwrap_or_else(|error| {
        // Whoever closed the pipe has read enough. The run is unfinished, so it is no success.
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Exit::NotProved;
        }
        complain(&error.to_string(), style);
        Exit::WrongCall
    });
    ExitCode::from(exit as u8)
}
