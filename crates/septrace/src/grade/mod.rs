//! `septrace grade`.

pub mod worker;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{OnceLock, mpsc};

use septrace_document::SourceFile;
use septrace_document::grade::{Assignment, Grade};

use crate::check::inputs;
use crate::check::progress::Progress;
use crate::output::{self, Paint, Style};
use crate::{Exit, complain};
use worker::Failure;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Each submission's score, and the reason for each exercise that it fails
    Human,
    /// One JSON object for each submission and exercise
    Json,
    /// One row for each submission and exercise
    Csv,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The file as handed out. Its exercises are the theorems whose proof is `sorry`
    #[arg(value_hint = clap::ValueHint::FilePath)]
    assignment: PathBuf,
    /// The students' files, or folders in which every .sl file is a submission
    #[arg(required = true, value_name = "SUBMISSION", value_hint = clap::ValueHint::AnyPath)]
    submissions: Vec<PathBuf>,
    /// How to print the grades
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// Stop checking a submission after this long. What it has proved by then counts
    #[arg(long, default_value_t = 30, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..))]
    time_limit: u64,
}

/// The names of the exercises, or the text of the errors.
fn exercises(arguments: &Arguments, style: Style) -> Result<Vec<String>, String> {
    let (assignment, report) = Assignment::read(SourceFile::find(&arguments.assignment)?);
    let name = report.file.name();
    if let Some(error) = report.diagnostics().find(|diagnostic| diagnostic.is_error()) {
        let _ = io::stderr().write_all(output::diagnostic(&report.file, error, style).as_bytes());
        return Err(format!("the assignment `{name}` has errors"));
    }
    let names = Some(assignment.exercise_names()).filter(|names| !names.is_empty());
    names.ok_or(format!("`{name}` has no exercise: no theorem's whole proof is `sorry`"))
}

pub fn run(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    let exercises = match crate::with_large_stack(|| exercises(arguments, style))? {
        Ok(exercises) => exercises,
        Err(problem) => {
            complain(&problem, style);
            return Ok(Exit::WrongCall);
        }
    };
    let inputs = inputs::find(&arguments.submissions);
    inputs.problems.iter().for_each(|problem| complain(problem, style));
    let mut exit = if inputs.problems.is_empty() { Exit::Success } else { Exit::WrongCall };
    let results = grade_all(arguments, &inputs.files);
    if arguments.format == Format::Csv {
        writeln!(io::stdout(), "submission,name,passed,reason")?;
    }
    for (path, result) in inputs.files.iter().zip(results) {
        let grades = result?.unwrap_or_else(|failure| {
            let reason = match failure {
                Failure::Stopped(reason) => reason.to_string(),
                Failure::Unreadable(problem) => {
                    complain(&problem, style);
                    exit = Exit::WrongCall;
                    problem
                }
            };
            let fail =
                |name: &String| Grade { name: name.clone(), passed: false, reason: reason.clone() };
            exercises.iter().map(fail).collect()
        });
        if !grades.iter().all(|grade| grade.passed) {
            exit = exit.max(Exit::NotProved);
        }
        let text = render(&path.to_string_lossy(), &grades, arguments.format, style);
        io::stdout().write_all(text.as_bytes())?;
    }
    Ok(exit)
}

/// One worker at a time on each core.
fn grade_all(
    arguments: &Arguments,
    files: &[PathBuf],
) -> Vec<io::Result<Result<Vec<Grade>, Failure>>> {
    let results: Vec<OnceLock<_>> = files.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let (sender, finished) = mpsc::channel();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            let (sender, results, next) = (sender.clone(), &results, &next);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for (file, result) in
                    indices.map_while(|index| files.get(index).zip(results.get(index)))
                {
                    result.get_or_init(|| {
                        worker::grade(&arguments.assignment, file, arguments.time_limit)
                    });
                    let _ = sender.send(());
                }
            });
        }
        drop(sender);
        let mut progress = Progress::new();
        for (done, ()) in (1..).zip(finished) {
            progress.show(&format!("{done}/{} submissions", files.len()));
        }
        progress.clear();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

fn render(submission: &str, grades: &[Grade], format: Format, style: Style) -> String {
    // A file's name may hold a line break, and must not pass for a row.
    let one_line = |text: &str| style.text(text).replace(char::is_control, " ");
    let human = |Grade { name, passed, reason }: &Grade| match passed {
        true => format!("  {} {}\n", style.paint(Paint::Green, "passed"), one_line(name)),
        false => {
            let failed = style.paint(Paint::Red, "failed");
            format!("  {failed} {}: {}\n", one_line(name), one_line(reason))
        }
    };
    let json = |Grade { name, passed, reason }: &Grade| {
        style.json(&serde_json::json!({
            "kind": "grade",
            "submission": submission,
            "name": name,
            "passed": passed,
            "reason": reason,
        }))
    };
    let csv = |Grade { name, passed, reason }: &Grade| {
        let fields = [submission, name, &passed.to_string(), reason];
        fields.map(|field| csv_field(&style.text(field))).join(",") + "\n"
    };
    match format {
        Format::Json => grades.iter().map(json).collect(),
        Format::Csv => grades.iter().map(csv).collect(),
        Format::Human => {
            let passed = grades.iter().filter(|grade| grade.passed).count();
            let title = format!("{}: {passed} of {}", one_line(submission), grades.len());
            let rows: String = grades.iter().map(human).collect();
            format!("{}\n{rows}", style.paint(Paint::Bold, &title))
        }
    }
}

/// A spreadsheet reads a field as a formula by its first sign, quoted or not, so such a field gets
/// an apostrophe. So does such a sign after a character that some spreadsheets split fields at.
fn csv_field(text: &str) -> String {
    let mut safe = String::new();
    let mut may_start_field = true;
    for character in text.chars() {
        if may_start_field && "=+-@＝＋－＠".contains(character) {
            safe.push('\'');
        }
        let is_break = matches!(character, ';' | '\t' | '\n' | '\r');
        may_start_field =
            is_break || (may_start_field && (character.is_whitespace() || character == '"'));
        safe.push(if character.is_control() { ' ' } else { character });
    }
    if safe.contains([',', '"', ';']) { format!("\"{}\"", safe.replace('"', "\"\"")) } else { safe }
}

#[test]
fn a_csv_field_is_never_a_formula() {
    let fields = ["=1+1", " @x", "\t-2", "a, \"b\"", "a;=b", "a = b"].map(csv_field);
    assert_eq!(fields, ["'=1+1", " '@x", " '-2", "\"a, \"\"b\"\"\"", "\"a;'=b\"", "a = b"]);
}
