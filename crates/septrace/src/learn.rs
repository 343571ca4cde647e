//! `septrace learn`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use septrace_document::lesson::{Exercise, Standing, exercises};
use septrace_document::{Checker, Report, SourceFile, unreadable};

use crate::Exit;
use crate::output::{self, Paint, Style, count};

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the lessons are kept [default: this folder if it has them, or else septrace-course]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

macro_rules! lessons {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../examples/course/", $name)))),*]
    };
}

/// Each file's name and text.
const LESSONS: &[(&str, &str)] = lessons![
    "01_entailment.sl",
    "02_cells.sl",
    "03_outlines.sl",
    "04_loops.sl",
    "05_lists.sl",
    "06_trees.sl",
    "07_closures.sl",
    "08_traces.sl",
    "09_protocols.sl",
    "10_automata.sl",
];

const DEFAULT_FOLDER: &str = "septrace-course";

struct Lesson {
    name: &'static str,
    report: Report,
    exercises: Vec<Exercise>,
}

pub fn run(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    let is_here = LESSONS.iter().any(|(name, _)| Path::new(name).exists());
    let default = if is_here { "" } else { DEFAULT_FOLDER };
    let folder = arguments.folder.clone().unwrap_or(default.into());
    let mut stdout = io::stdout();
    let written = hand_out(&folder).map_err(|error| {
        io::Error::other(format!("cannot write the lessons to `{}`: {error}", shown(&folder)))
    })?;
    if written > 0 {
        let news = format!("Wrote {} to `{}`.", count(written, "lesson"), shown(&folder));
        writeln!(stdout, "{}\n", style.text(&news))?;
    }
    let lessons = crate::with_large_stack(|| check(&folder))??;
    write!(stdout, "{}\n{}", progress(&lessons, style), what_next(&lessons, style))?;
    Ok(Exit::Success)
}

fn shown(folder: &Path) -> String {
    if folder.as_os_str().is_empty() { ".".into() } else { folder.display().to_string() }
}

/// Writes the lessons that are not there yet, and says how many.
fn hand_out(folder: &Path) -> io::Result<usize> {
    fs::create_dir_all(folder)?;
    let mut written = 0;
    for (name, text) in LESSONS {
        let path = folder.join(name);
        let mut file = match fs::File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => continue,
            file => file?,
        };
        // Half a lesson would pass for the student's work next time.
        file.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(&path)))?;
        written += 1;
    }
    Ok(written)
}

fn check(folder: &Path) -> io::Result<Vec<Lesson>> {
    let mut checker = Checker::new();
    let lesson = |&(name, handout): &(&'static str, &str)| {
        let path = folder.join(name);
        let file =
            SourceFile::open(&path).map_err(|it| io::Error::other(unreadable(&path, &it)))?;
        let report = checker.check(file);
        Ok(Lesson { name, exercises: exercises(handout, &report), report })
    };
    LESSONS.iter().map(lesson).collect()
}

fn is_done(exercise: &&Exercise) -> bool {
    exercise.standing == Standing::Done
}

fn progress(lessons: &[Lesson], style: Style) -> String {
    let mark = |exercise: &Exercise| match exercise.standing {
        Standing::Done => style.paint(Paint::Green, "#"),
        Standing::Open | Standing::Assumes(_) => style.paint(Paint::Dim, "."),
        Standing::Wrong(_) | Standing::Changed | Standing::Missing => style.paint(Paint::Red, "!"),
    };
    let mut text = String::new();
    for Lesson { name, exercises, .. } in lessons {
        let (done, marks) = (exercises.iter().filter(is_done), exercises.iter().map(mark));
        let (done, marks) = (done.count(), marks.collect::<String>());
        text += &format!("  {name:18} {done}/{}  {marks}\n", exercises.len());
    }
    let all = || lessons.iter().flat_map(|lesson| &lesson.exercises);
    let total = format!("{} of {} exercises done", all().filter(is_done).count(), all().count());
    format!("{text}\n{}\n", style.paint(Paint::Bold, &total))
}

fn what_next(lessons: &[Lesson], style: Style) -> String {
    let next = lessons.iter().find_map(|lesson| {
        Some((&lesson.report, lesson.exercises.iter().find(|exercise| !is_done(exercise))?))
    });
    let Some((report, exercise)) = next else {
        return "That is the whole course. `septrace repl paper/file` opens the first of the \
                paper's libraries.\n"
            .into();
    };
    let (file, name) = (&report.file, &exercise.name);
    let line = exercise.span.map(|span| format!(":{}", file.position(span.start).line));
    let heading = format!("Next: {name}, at {}{}", file.name(), line.unwrap_or_default());
    let mut text = format!("{}\n\n", style.paint(Paint::Bold, &heading));
    for line in exercise.hint.iter().flat_map(|hint| hint.lines()) {
        text += &format!("  {}\n", style.paint(Paint::Dim, &format!("/// {line}")));
    }
    text.extend(exercise.statement.lines().map(|line| format!("  {}\n", style.text(line))));
    text.push('\n');

    let advice = match &exercise.standing {
        Standing::Done | Standing::Open => {
            "Read the lesson down to there, and write a proof in place of `by sorry`.".into()
        }
        Standing::Assumes(names) => {
            format!("Your proof rests on `{}`. Prove that, or do without.", names.join("`, `"))
        }
        Standing::Wrong(_) => "Correct the proof.".into(),
        Standing::Changed => "The exercise has been changed. Put it back as it is above.".into(),
        Standing::Missing => "The exercise is not in the file. Put it back as it is above.".into(),
    };
    // An error elsewhere, such as an unclosed comment, may be what broke or hid the exercise.
    let errors: Vec<_> = match &exercise.standing {
        Standing::Wrong(own) if own.iter().any(|it| it.code != "earlier-error") => {
            own.iter().collect()
        }
        _ => {
            let is_later = |start: &usize| exercise.span.is_some_and(|span| span.end < *start);
            let next = report.verdicts().map(|verdict| verdict.span.start).find(is_later);
            let end = next.unwrap_or(usize::MAX);
            report.diagnostics().filter(|it| it.is_error() && it.span.start < end).collect()
        }
    };
    text.extend(errors.into_iter().map(|error| output::diagnostic(file, error, style)));
    let again = format!(
        "Then run this command again, or leave `septrace check --watch {}` running.",
        file.name()
    );
    format!("{text}{}\n{}\n", style.text(&advice), style.text(&again))
}
