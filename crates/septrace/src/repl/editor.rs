//! The line editor: history, completion and multi-line input.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context};
use septrace_document::session::{Session, expects_more};

use crate::output::{Paint, Style};

const HISTORY_LINES: usize = 10_000;

/// Holds the session, since completion needs its names.
struct Helper {
    session: Session,
    files: FilenameCompleter,
    style: Style,
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let found = self.session.complete(&line[..at]);
        let pair = |word: String| Pair { display: word.clone(), replacement: word };
        let mut candidates: Vec<_> = found.candidates.into_iter().map(pair).collect();
        if found.wants_path {
            let (start, mut files) = self.files.complete_path(line, at)?;
            files.retain(|file| {
                file.replacement.ends_with(".sl") || file.replacement.ends_with('/')
            });
            if start != found.start {
                return Ok((start, files));
            }
            candidates.extend(files);
        }
        Ok((found.start, candidates))
    }
}

impl Validator for Helper {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let more = expects_more(context.input());
        Ok(if more { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Highlighter for Helper {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        self.style.paint(Paint::Bold, prompt).into()
    }
}

impl Hinter for Helper {
    type Hint = String;
}

impl rustyline::Helper for Helper {}

pub struct Editor {
    editor: rustyline::Editor<Helper, FileHistory>,
    history_file: Option<PathBuf>,
    style: Style,
}

/// Where the XDG base directory specification puts such state.
fn history_file() -> Option<PathBuf> {
    let chosen =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let folder =
        chosen.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("septrace");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

impl Editor {
    pub fn new(session: Session, style: Style) -> io::Result<Editor> {
        let config = Config::builder()
            .max_history_size(HISTORY_LINES)
            .map_err(io::Error::other)?
            .completion_type(CompletionType::List)
            .color_mode(if style.color { ColorMode::Forced } else { ColorMode::Disabled })
            .build();
        let mut editor = rustyline::Editor::with_config(config).map_err(io::Error::other)?;
        editor.set_helper(Some(Helper { session, files: FilenameCompleter::new(), style }));
        let history_file = history_file();
        // The REPL works without a history, so trouble with that file is not reported.
        let _ = history_file.as_ref().map(|file| editor.load_history(file));
        Ok(Editor { editor, history_file, style })
    }

    /// The session, set to the terminal's present width.
    pub fn session(&mut self) -> &mut Session {
        let size = self.editor.dimensions();
        let session = &mut self.editor.helper_mut().expect("`new` sets the helper").session;
        session.width =
            size.map_or(session.width, |(columns, _)| usize::from(columns).clamp(40, 120));
        session
    }

    /// What was typed, or `None` at the end of input. Ctrl-C drops the line.
    pub fn read(&mut self) -> io::Result<Option<String>> {
        let style = self.style;
        let prompt =
            style.text(&format!("{}> ", self.session().open_theorem().unwrap_or("septrace")));
        match self.editor.readline(&prompt) {
            Ok(text) => {
                let _ = self.editor.add_history_entry(text.trim_end());
                let _ = self.history_file.as_ref().map(|file| self.editor.append_history(file));
                Ok(Some(text))
            }
            Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                crate::complain("that input is not valid UTF-8", style);
                Ok(Some(String::new()))
            }
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}
