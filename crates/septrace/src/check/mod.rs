//! `septrace check`.

mod foundation;
pub mod inputs;
pub mod progress;
mod watch;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use septrace_document::{Checker, Report, STACK_BYTES};

use crate::output::{self, Format, Paint, Style, Tally};
use crate::{Exit, complain};
pub use inputs::open;
use progress::Progress;
use watch::Watcher;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .sl files, built-in theories such as `paper/file`, or `-` for standard input
    #[arg(required = true, value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Check again whenever a file, or one that it imports, changes
    #[arg(long)]
    watch: bool,
    /// Assume no rule of the logic: prove each in the model, and recheck the built-in theories
    #[arg(long)]
    foundational: bool,
}

const POLL: Duration = Duration::from_millis(200);

pub fn run(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    if arguments.foundational && !foundation::lay(arguments.format, style)? {
        return Ok(Exit::NotProved);
    }
    if !arguments.watch {
        return Ok(check_once(arguments, style)?.exit);
    }
    if arguments.paths.iter().any(|path| path.as_os_str() == inputs::STANDARD_INPUT) {
        complain("`--watch` cannot watch standard input", style);
        return Ok(Exit::WrongCall);
    }
    let for_people = arguments.format != Format::Json && io::stdout().is_terminal();
    let mut watcher = Watcher::new(&arguments.paths);
    loop {
        if for_people && output::terminal_is_capable() {
            write!(io::stdout(), "\x1b[H\x1b[2J")?;
        }
        let dependencies = check_once(arguments, style)?.dependencies;
        if for_people {
            let waiting = style.paint(Paint::Dim, "Waiting for a change. Ctrl-C stops.");
            writeln!(io::stdout(), "{waiting}")?;
        }
        watcher.wait(&dependencies);
    }
}

struct Outcome {
    exit: Exit,
    dependencies: Vec<PathBuf>,
}

fn check_once(arguments: &Arguments, style: Style) -> io::Result<Outcome> {
    let inputs = inputs::find(&arguments.paths);
    let mut outcome = Outcome { exit: Exit::Success, dependencies: Vec::new() };
    for problem in &inputs.problems {
        complain(problem, style);
        outcome.exit = Exit::WrongCall;
    }
    let human = arguments.format == Format::Human;
    let several = inputs.files.len() > 1;
    let (mut tally, mut any_checked) = (Tally::default(), false);
    let mut stdout = io::stdout();
    check_in_order(inputs.files, style, |result| {
        let report = match result {
            Ok(report) => report,
            Err(problem) => {
                complain(&problem, style);
                outcome.exit = Exit::WrongCall;
                return Ok(());
            }
        };
        let mut text = output::render(&report, arguments.format, style);
        if human && several {
            text = format!(
                "{}\n{}\n\n",
                style.paint(Paint::Bold, report.file.name()),
                text.trim_end()
            );
        }
        tally.add(&report);
        any_checked = true;
        if !report.is_success() {
            outcome.exit = outcome.exit.max(Exit::NotProved);
        }
        outcome.dependencies.extend(report.dependencies);
        stdout.write_all(text.as_bytes())
    })?;
    if human && any_checked {
        stdout.write_all(tally.summary(style).as_bytes())?;
    }
    Ok(outcome)
}

/// Checks the files on every core, and passes the results to `show` in the order of the files.
/// If `show` fails, this returns at once and leaves the workers to end with the process.
fn check_in_order(
    files: Vec<PathBuf>,
    style: Style,
    mut show: impl FnMut(Result<Report, String>) -> io::Result<()>,
) -> io::Result<()> {
    let files: Arc<[PathBuf]> = files.into();
    let next = Arc::new(AtomicUsize::new(0));
    let latest_theorem = Arc::new(Mutex::new(String::new()));
    let (sender, receiver) = mpsc::channel();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    for _ in 0..cores.min(files.len()) {
        let (files, next, sender) = (files.clone(), next.clone(), sender.clone());
        let latest = latest_theorem.clone();
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let mut checker = Checker::new().observed_by(move |theorem| {
                theorem.clone_into(&mut latest.lock().unwrap_or_else(PoisonError::into_inner));
            });
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(path) = files.get(index) else { break };
                if sender.send((index, open(path).map(|file| checker.check(file)))).is_err() {
                    break;
                }
            }
        })?;
    }
    drop(sender);

    let mut progress = Progress::new();
    let mut waiting = BTreeMap::new();
    for index in 0..files.len() {
        let result = loop {
            if let Some(result) = waiting.remove(&index) {
                break result;
            }
            match receiver.recv_timeout(POLL) {
                Ok((finished, result)) => drop(waiting.insert(finished, result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    break Err(format!("a bug in septrace stopped `{}`", files[index].display()));
                }
            }
            let theorem = latest_theorem.lock().unwrap_or_else(PoisonError::into_inner).clone();
            if !theorem.is_empty() {
                let done = index + waiting.len();
                progress
                    .show(&style.text(&format!("{done}/{} files; proving {theorem}", files.len())));
            }
        };
        progress.clear();
        show(result)?;
    }
    Ok(())
}
