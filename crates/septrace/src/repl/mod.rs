//! `septrace repl`.

mod editor;
mod pipe;
mod render;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use septrace_document::SourceFile;
use septrace_document::session::{LineSource, Lines, Reply, Session, inputs};

use crate::output::{Paint, Style};
use crate::{Exit, complain};
use editor::Editor;
use pipe::Pipe;

#[derive(clap::Args, Default)]
pub struct Arguments {
    /// A file to load first, or a built-in theory such as `paper/file`
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    let file = match arguments.file.as_deref().map(SourceFile::find).transpose() {
        Ok(file) => file,
        Err(problem) => {
            complain(&problem, style);
            return Ok(Exit::WrongCall);
        }
    };
    let converse = if io::stdin().is_terminal() { in_terminal } else { from_pipe };
    crate::with_large_stack(|| converse(file, style))?.map(|()| Exit::Success)
}

/// Returns whether to go on.
fn show(replies: &[Reply], style: Style) -> io::Result<bool> {
    let text: String = replies.iter().map(|reply| render::reply(reply, style)).collect();
    io::stdout().write_all(text.as_bytes())?;
    Ok(!replies.iter().any(|reply| matches!(reply, Reply::Quit)))
}

/// Returns whether to go on.
fn execute(session: &mut Session, lines: &mut impl LineSource, style: Style) -> io::Result<bool> {
    for input in inputs(lines) {
        if !show(&session.execute(&input), style)? {
            return Ok(false);
        }
        // Ctrl-C drops the rest of a pasted text too.
        if session.cancel_flag().load(Ordering::Relaxed) {
            break;
        }
    }
    Ok(true)
}

fn from_pipe(file: Option<SourceFile>, style: Style) -> io::Result<()> {
    let (mut pipe, mut session) = (Pipe::from_stdin(), Session::new());
    show(&file.map(|file| session.open(file)).unwrap_or_default(), style)?;
    execute(&mut session, &mut pipe, style).map(drop)
}

fn in_terminal(file: Option<SourceFile>, style: Style) -> io::Result<()> {
    let session = Session::new();
    cancel_on_interrupt(&session)?;
    let mut editor = Editor::new(session, style)?;
    let greeting = format!("septrace {}. `:help` lists the commands.", env!("CARGO_PKG_VERSION"));
    writeln!(io::stdout(), "{}", style.paint(Paint::Dim, &greeting))?;
    show(&file.map(|file| editor.session().open(file)).unwrap_or_default(), style)?;
    while let Some(text) = editor.read()?
        && execute(editor.session(), &mut Lines::of(&text), style)?
    {}
    Ok(())
}

/// The editor sees Ctrl-C as a key. While a tactic runs, it is a signal. If a bug keeps a tactic
/// from stopping, a later Ctrl-C ends the process.
fn cancel_on_interrupt(session: &Session) -> io::Result<()> {
    const GRACE: Duration = Duration::from_secs(5);
    let (cancel, mut first) = (session.cancel_flag(), Instant::now());
    let on_interrupt = move || match cancel.swap(true, Ordering::Relaxed) {
        false => first = Instant::now(),
        true if first.elapsed() > GRACE => std::process::exit(130),
        true => {}
    };
    ctrlc::set_handler(on_interrupt).map_err(io::Error::other)
}
