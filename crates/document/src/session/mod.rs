//! The REPL without its terminal: a text goes in, and replies come out.
//!
//! A session is a file that grows. It holds only declarations that were accepted, as text, so
//! `:save` has nothing to reconstruct.

mod axioms;
mod command;
mod complete;
mod input;
mod proving;
mod query;
mod reply;
mod running;
mod save;
pub(crate) mod show;
pub(crate) mod symbols;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rpds::VectorSync;
use septrace_syntax::ast::{Declaration, DeclarationKind};
use septrace_syntax::{Source, Span, parse_file, parse_term};

use crate::context::Context;
use crate::guard::guarded;
use crate::imports::{Home, folder_of};
use crate::module::Module;
use crate::theorem::Theorem;
use crate::theories::Theory;
use crate::{Checker, Finding, SourceFile, Status};
pub use complete::Completions;
use input::Input;
pub use input::{LineSource, Lines, expects_more, inputs};
use proving::Proving;
pub(crate) use proving::{script_of, steps_before};
pub use reply::{GoalView, Line, Reply, SourceLine, StepView};

/// `Err` holds the replies of an input that could not be carried out.
type Answer = Result<Vec<Reply>, Vec<Reply>>;

fn problem(message: impl Into<String>) -> Vec<Reply> {
    vec![Reply::Problem(message.into())]
}

fn typed(text: &str) -> Arc<SourceFile> {
    Arc::new(SourceFile::new("<input>", text))
}

pub struct Session {
    checker: Checker,
    state: State,
    /// The state before each change, for `:undo`.
    history: Vec<State>,
    /// What `:reduce` goes on with.
    reduction: Option<running::Reduction>,
    /// The columns that a reply may fill.
    pub width: usize,
}

/// A copy costs little.
#[derive(Clone)]
struct State {
    context: Context,
    /// The session's text: the loaded file, if any, and then each declaration that was typed.
    chunks: VectorSync<Arc<SourceFile>>,
    /// The loaded file's place on disk.
    path: Option<PathBuf>,
    theorems: VectorSync<Site>,
    proving: Option<Proving>,
}

/// A theorem that `:goto` can open.
#[derive(Clone)]
struct Site {
    file: Arc<SourceFile>,
    theorem: Arc<Theorem>,
    /// Which chunk `file` is. A theorem of the built-in logic or of a protocol's expansion is in
    /// none, and cannot be changed.
    chunk: Option<usize>,
}

impl State {
    fn new(context: Context, path: Option<&Path>) -> State {
        let (chunks, theorems) = (VectorSync::new_sync(), VectorSync::new_sync());
        State { context, chunks, path: path.map(Path::to_path_buf), theorems, proving: None }
    }

    fn append(&mut self, file: &Arc<SourceFile>, module: &Module) {
        self.add_theorems(file, module, Some(self.chunks.len()));
        self.chunks.push_back_mut(file.clone());
        self.context = module.context.clone();
    }

    fn add_theorems(&mut self, file: &Arc<SourceFile>, module: &Module, chunk: Option<usize>) {
        for expansion in module.expansions() {
            self.add_theorems(&expansion.file, &expansion.module, None);
        }
        for theorem in module.theorems() {
            self.theorems.push_back_mut(Site {
                file: file.clone(),
                theorem: theorem.clone(),
                chunk,
            });
        }
    }
}

fn join<'a>(chunks: impl Iterator<Item = &'a str>) -> String {
    chunks.map(|chunk| format!("{}\n", chunk.trim_end())).collect::<Vec<_>>().join("\n")
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}

impl Session {
    /// Run a session on a thread with [`crate::STACK_BYTES`] of stack.
    pub fn new() -> Session {
        let mut checker = Checker::new();
        checker.keeps_theorems = true;
        let state = State::new(checker.start().context, None);
        Session { checker, state, history: Vec::new(), reduction: None, width: 100 }
    }

    /// Setting this flag, from any thread, stops the input that is running and undoes it.
    pub fn cancel_flag(&self) -> Arc<AtomicBool> {
        self.checker.cancel.clone()
    }

    /// The name of the theorem whose proof is open.
    pub fn open_theorem(&self) -> Option<&str> {
        self.state.proving.as_ref().map(Proving::name)
    }

    /// Carries out one command, or some declarations, or some tactics. See [`inputs`].
    pub fn execute(&mut self, text: &str) -> Vec<Reply> {
        let file = typed(&input::with_symbols(text.trim_start_matches('\n')));
        self.transaction(&file, |session| session.dispatch(&file))
    }

    /// Does what `:load` does with a file that is already read.
    pub fn open(&mut self, file: SourceFile) -> Vec<Reply> {
        self.transaction(&typed(""), |session| Ok(session.start_from(file)))
    }

    /// Leaves everything as it was if `work` panics or is cancelled.
    fn transaction(
        &mut self,
        input: &Arc<SourceFile>,
        work: impl FnOnce(&mut Self) -> Answer,
    ) -> Vec<Reply> {
        self.checker.cancel.store(false, Ordering::Relaxed);
        let (before, depth) = (self.state.clone(), self.history.len());
        let replies = match guarded(Span::new(0, input.text().len()), || work(self)) {
            Ok(Ok(replies) | Err(replies)) if !self.checker.is_cancelled() => return replies,
            Ok(_) => problem("interrupted; nothing has changed"),
            Err(panic) => {
                self.checker = self.checker.renewed();
                vec![Reply::diagnostic(input, panic)]
            }
        };
        self.state = before;
        self.history.truncate(depth);
        replies
    }

    fn change(&mut self, state: State) {
        self.history.push(std::mem::replace(&mut self.state, state));
    }

    fn dispatch(&mut self, file: &Arc<SourceFile>) -> Answer {
        let text = file.text();
        match Input::of(text) {
            Input::Blank => Ok(Vec::new()),
            Input::Command => command::run(self, text),
            Input::Declarations(declarations) => Ok(self.declare_all(&declarations, text)),
            Input::Tactics(tactics) if self.state.proving.is_some() => {
                self.apply(tactics.map_err(|error| vec![Reply::diagnostic(file, error)])?, file)
            }
            // A proof ends by itself with its last goal, before its `qed` is read.
            Input::Tactics(Ok(tactics)) if tactics.list.is_empty() => Ok(Vec::new()),
            Input::Tactics(Ok(_)) => Err(proving::no_proof()),
            Input::Tactics(Err(_)) if parse_term(text).is_ok() => Err(problem(
                "this is neither a declaration nor a command: try `:type TERM`, `:help` or `:quit`",
            )),
            Input::Tactics(Err(_)) => Ok(self.declare_all(&parse_file(text), text)),
        }
    }

    fn declare_all(&mut self, declarations: &[Declaration], text: &str) -> Vec<Reply> {
        let (mut replies, mut start) = (Vec::new(), 0);
        for (index, declaration) in declarations.iter().enumerate() {
            let is_last = index + 1 == declarations.len();
            let end = if is_last { text.len() } else { declaration.span.end.max(start) };
            let (Ok(more) | Err(more)) = self.declare(&typed(text[start..end].trim()));
            replies.extend(more);
            start = end;
        }
        replies
    }

    /// Adds the one declaration in `file`, or starts its proof. One with an error is not kept,
    /// so that it can be typed again.
    fn declare(&mut self, file: &Arc<SourceFile>) -> Answer {
        let source = Arc::new(Source::new(file.text()));
        let Some(declaration) = source.declarations().into_iter().next() else {
            return Ok(Vec::new());
        };
        let mut replies = Vec::from_iter(self.open_theorem().map(|name| {
            Reply::Hint(format!("The proof of `{name}` is left unfinished. `:undo` returns to it."))
        }));
        if let Some(tactics) = input::opening_tactics(&declaration, file.text()) {
            replies.extend(self.start_new_proof(file, &source, &declaration, tactics)?);
            return Ok(replies);
        }
        let mut added = self.add(file, &source, &declaration)?;
        if added.is_empty() {
            added.push(Reply::Text(match (&declaration.kind, declaration.name()) {
                (DeclarationKind::Import(path), _) => format!("imported {}", path.text),
                (_, Some(name)) => format!("declared {}", name.text),
                (_, None) => "done".to_string(),
            }));
        }
        replies.extend(added);
        Ok(replies)
    }

    fn add(
        &mut self,
        file: &Arc<SourceFile>,
        source: &Arc<Source>,
        declaration: &Declaration,
    ) -> Answer {
        let mut module = Module::new(self.state.context.clone());
        let home = Home::Folder(folder_of(self.state.path.as_deref()));
        self.checker.declare(&mut module, declaration, source, home);
        let replies = replies_to(file, module.findings())?;
        let mut state = State { proving: None, ..self.state.clone() };
        state.append(file, &module);
        self.change(state);
        Ok(replies)
    }

    fn load(&mut self, path: &str) -> Answer {
        let file = SourceFile::find(&save::path_of(path)).map_err(problem)?;
        Ok(self.start_from(file))
    }

    fn start_from(&mut self, file: SourceFile) -> Vec<Reply> {
        let file = Arc::new(file);
        let (state, module) = self.state_of(&file);
        let theorems = || state.theorems.iter().map(|site| &site.theorem);
        let is_open = |theorem: &&Arc<Theorem>| {
            theorem.outcome.get().is_some_and(|outcome| outcome.verdict.status != Status::Proved)
        };
        let hint = theorems().find(is_open).or(theorems().next_back()).map(|theorem| {
            Reply::Hint(format!(
                "`:goto {}` opens a proof, and `:step` walks through it.",
                theorem.info.name
            ))
        });
        self.change(state);
        std::iter::once(Reply::Loaded(module.report(file))).chain(hint).collect()
    }

    /// The state of a session whose text is `file`.
    fn state_of(&mut self, file: &Arc<SourceFile>) -> (State, Arc<Module>) {
        self.checker = self.checker.renewed();
        let module = self.checker.check_module(file);
        let mut state = State::new(self.checker.start().context, file.path());
        match Theory::with_text(file.text()).filter(|theory| theory.is_core()) {
            // Nothing may be added to a file of the built-in logic.
            Some(theory) => {
                state.context.env.import(&module.context.env);
                state.chunks.push_back_mut(typed(&format!("import {}", theory.name)));
                state.add_theorems(file, &module, None);
            }
            None => state.append(file, &module),
        }
        (state, module)
    }

    fn undo(&mut self) -> Answer {
        self.state = self.history.pop().ok_or_else(|| problem("there is nothing to undo"))?;
        Ok(self.goal().unwrap_or_else(|_| vec![Reply::Text("undone".into())]))
    }
}

/// `Err` if any finding is an error.
fn replies_to(file: &Arc<SourceFile>, findings: Vec<Finding>) -> Answer {
    let is_error = |finding: &Finding| matches!(finding, Finding::Diagnostic(it) if it.is_error());
    let has_error = findings.iter().any(is_error);
    let replies =
        findings.into_iter().map(|finding| Reply::Finding(file.clone(), finding)).collect();
    if has_error { Err(replies) } else { Ok(replies) }
}
