//! Each submission is graded in a process of its own, which can be stopped whatever it is doing,
//! and whose memory is given back.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use septrace_document::SourceFile;
use septrace_document::grade::{Assignment, Grade};

use crate::Exit;

/// How long a worker has to report, once its time is up.
const GRACE: Duration = Duration::from_secs(5);

/// A worker's answer: a row for each exercise, and why the submission cannot be read if it cannot.
type Answer = (Vec<(String, bool, String)>, Option<String>);

#[derive(clap::Args)]
pub struct Arguments {
    seconds: u64,
    assignment: PathBuf,
    submission: PathBuf,
}

/// The hidden command `grade-one`.
pub fn run(arguments: &Arguments) -> io::Result<Exit> {
    #[cfg(unix)]
    limit_memory();
    let cancel = Arc::new(AtomicBool::new(false));
    let (flag, limit) = (cancel.clone(), Duration::from_secs(arguments.seconds));
    std::thread::spawn(move || {
        std::thread::sleep(limit);
        flag.store(true, Ordering::Relaxed);
        // The batch would end this process, but it may have been stopped itself.
        std::thread::sleep(GRACE * 2);
        std::process::exit(Exit::NotProved as i32);
    });
    let grades = crate::with_large_stack(|| {
        let (assignment, _) = Assignment::read(SourceFile::find(&arguments.assignment)?);
        assignment.grade(&arguments.submission, cancel)
    })?;
    let row = |grade: Grade| (grade.name, grade.passed, grade.reason);
    let answer: Answer = match grades {
        Ok(grades) => (grades.into_iter().map(row).collect(), None),
        Err(problem) => (Vec::new(), Some(problem)),
    };
    io::stdout().write_all(&serde_json::to_vec(&answer)?).map(|()| Exit::Success)
}

/// A process that fills the memory would stall the others. Where the system refuses the limit, or
/// has a lower one, grading goes on as it is.
#[cfg(unix)]
fn limit_memory() {
    const MOST_BYTES: u64 = 4 << 30;
    let _ = rlimit::Resource::DATA.set(MOST_BYTES, MOST_BYTES);
}

pub enum Failure {
    Unreadable(String),
    /// The worker gave no answer.
    Stopped(&'static str),
}

pub fn grade(
    assignment: &Path,
    submission: &Path,
    seconds: u64,
) -> io::Result<Result<Vec<Grade>, Failure>> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["grade-one", "--", &seconds.to_string()]).args([assignment, submission]);
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let mut stdout = child.stdout.take().expect("it is piped");
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        sender.send(stdout.read_to_end(&mut bytes).map(|_| bytes).unwrap_or_default())
    });
    let output = receiver.recv_timeout(Duration::from_secs(seconds).saturating_add(GRACE));
    child.kill()?;
    child.wait()?;
    let grade = |(name, passed, reason)| Grade { name, passed, reason };
    Ok(match output.map(|bytes| serde_json::from_slice::<Answer>(&bytes)) {
        Ok(Ok((rows, None))) => Ok(rows.into_iter().map(grade).collect()),
        Ok(Ok((_, Some(problem)))) => Err(Failure::Unreadable(problem)),
        Ok(Err(_)) => Err(Failure::Stopped("checking the submission crashed or ran out of memory")),
        Err(_) => Err(Failure::Stopped("the submission ran out of time")),
    })
}
