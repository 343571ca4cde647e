//! `septrace run`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use septrace_document::run::{DEFAULT_FUEL, Ending, Execution, Refusal, RunOutcome, RunRequest};
use septrace_document::{Checker, Finding};
use serde_json::json;

use crate::check::open;
use crate::output::{self, Format, Paint, Style};
use crate::{Exit, complain};

/// The steps after which new events are shown.
const STEPS_AT_ONCE: u64 = 1_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file, a built-in theory, or `-` for standard input. Its proofs are not checked
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// The `fun` to call
    #[arg(long, default_value = "main", value_name = "NAME")]
    main: String,
    /// Stop at the first event that takes the trace out of this `Trace -> Bool`
    #[arg(long, value_name = "NAME")]
    monitor: Option<String>,
    /// Stop after this many steps
    #[arg(long, default_value_t = DEFAULT_FUEL, value_name = "N")]
    fuel: u64,
    /// Drop every `emit`
    #[arg(long)]
    erase: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
}

pub fn run(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    crate::with_large_stack(|| start(arguments, style))?
}

fn start(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    let Arguments { file, main, monitor, fuel, erase, format } = arguments;
    let request = RunRequest { main, monitor: monitor.as_deref(), fuel: *fuel, erase: *erase };
    let file = open(file).map_err(Refusal::Request);
    match file.and_then(|file| Checker::new().start_run(file, &request)) {
        Ok(execution) => show(execution, *format, style),
        Err(Refusal::Broken(report)) => {
            io::stdout().write_all(output::render(&report, *format, style).as_bytes())?;
            Ok(Exit::NotProved)
        }
        Err(Refusal::Request(problem)) => {
            complain(&problem, style);
            Ok(Exit::WrongCall)
        }
    }
}

fn show(mut execution: Execution, format: Format, style: Style) -> io::Result<Exit> {
    let mut out = BufWriter::new(io::stdout());
    let Ending { outcome, value, error } = loop {
        for event in execution.advance(STEPS_AT_ONCE) {
            out.write_all(
                match format {
                    Format::Json => {
                        style.json(&json!({"kind": "event", "value": style.prose(event)}))
                    }
                    _ => format!("{} {}\n", style.paint(Paint::Dim, "emit"), style.text(event)),
                }
                .as_bytes(),
            )?;
        }
        out.flush()?;
        if let Some(ending) = execution.ending() {
            break ending;
        }
    };
    if let Some((file, error)) = error {
        out.write_all(
            output::finding(&file, &Finding::Diagnostic(error), format, style).as_bytes(),
        )?;
    }
    let last = match (format, outcome, value) {
        (_, RunOutcome::Undecided, _) => String::new(),
        (Format::Json, _, value) => style.json(&json!({
            "kind": "run",
            "outcome": outcome.as_str(),
            "value": value.map(|value| style.prose(&value)),
            "trace": execution.trace().iter().map(|event| style.prose(event)).collect::<Vec<_>>(),
            "steps": execution.steps(),
        })),
        (_, _, Some(value)) => {
            format!("{} {}\n", style.paint(Paint::Green, "result"), style.text(&value))
        }
        (_, _, None) => String::new(),
    };
    out.write_all(last.as_bytes())?;
    out.flush()?;
    Ok(match outcome {
        RunOutcome::Value => Exit::Success,
        RunOutcome::Undecided => Exit::WrongCall,
        _ => Exit::NotProved,
    })
}
