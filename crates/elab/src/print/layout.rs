//! What all the parts of the printer share: precedence, brackets, symbols and the size limit.

use std::borrow::Cow;

use pretty::{Arena, DocAllocator, DocBuilder};
use rustc_hash::FxHashMap;
use septrace_kernel::Type;
use septrace_logic::Env;

use super::naming::Names;
use super::{PrintOptions, types};

pub(super) type Doc<'d> = DocBuilder<'d, Arena<'d>>;

/// How tightly a form binds, loosest first. Terms and programs each use some of these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Block,
    Write,
    Entailment,
    Iff,
    Implies,
    Or,
    And,
    Star,
    Not,
    Comparison,
    Cons,
    Append,
    Sum,
    Product,
    Prefix,
    Atom,
}

/// Printed text, and what decides whether it needs brackets.
pub(super) struct Piece<'d> {
    pub doc: Doc<'d>,
    pub level: Level,
    /// It ends in a binder, which would swallow what follows.
    pub open: bool,
}

impl<'d> Piece<'d> {
    pub fn new(doc: Doc<'d>, level: Level) -> Self {
        Piece { doc, level, open: false }
    }

    pub fn atom(doc: Doc<'d>) -> Self {
        Piece::new(doc, Level::Atom)
    }

    pub fn bracketed(self) -> Self {
        Piece::atom(self.doc.align().parens().group())
    }

    pub fn bracketed_if(self, needed: bool) -> Self {
        if needed { self.bracketed() } else { self }
    }

    /// As an operand that has something after it, and must bind at least this tightly.
    pub fn inner(self, least: Level) -> Doc<'d> {
        let needed = self.open || self.level < least;
        self.bracketed_if(needed).doc
    }

    /// As the last operand, which must bind at least this tightly.
    pub fn last(self, least: Level) -> Self {
        let needed = self.level < least;
        self.bracketed_if(needed)
    }
}

pub(super) struct Layout<'d> {
    pub arena: &'d Arena<'d>,
    pub env: &'d Env,
    pub names: &'d mut Names,
    pub options: PrintOptions,
    /// The text is for a message, and need not parse.
    pub quoting: bool,
    /// By `Term::exact_serial`, since η changes how a term is printed.
    pub evident: FxHashMap<u64, bool>,
    parts_left: usize,
}

impl<'d> Layout<'d> {
    pub fn new(
        arena: &'d Arena<'d>,
        env: &'d Env,
        names: &'d mut Names,
        options: PrintOptions,
        quoting: bool,
    ) -> Self {
        let (evident, parts_left) = (FxHashMap::default(), options.size_limit);
        Layout { arena, env, names, options, quoting, evident, parts_left }
    }

    pub fn text(&self, text: impl Into<Cow<'d, str>>) -> Doc<'d> {
        self.arena.text(text)
    }

    pub fn line(&self) -> Doc<'d> {
        self.arena.line()
    }

    /// A symbol, in its ASCII spelling if that is asked for.
    pub fn symbol(&self, unicode: &'static str) -> Doc<'d> {
        self.text(if self.options.ascii { in_ascii(unicode) } else { unicode })
    }

    pub fn ty(&self, ty: Type) -> Doc<'d> {
        self.text(types::show(self.env, ty, self.options))
    }

    pub fn is_full(&self) -> bool {
        self.parts_left == 0
    }

    pub fn ellipsis(&self) -> Piece<'d> {
        Piece::atom(self.symbol("…"))
    }

    /// Counts one part against the size limit, and says whether it is within it.
    pub fn has_room(&mut self) -> bool {
        let had = !self.is_full();
        self.parts_left = self.parts_left.saturating_sub(1);
        had
    }

    /// Counts several parts, if they all fit.
    pub fn has_room_for(&mut self, parts: usize) -> bool {
        self.parts_left.checked_sub(parts).map(|left| self.parts_left = left).is_some()
    }

    /// Prints items until the size limit, and then one `…` for all the rest.
    pub fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> Doc<'d>,
    ) -> Vec<Doc<'d>> {
        let mut docs = Vec::new();
        for item in items {
            if self.is_full() {
                docs.push(self.ellipsis().doc);
                break;
            }
            docs.push(print(self, item));
        }
        docs
    }

    /// As many on each line as fit.
    pub fn fill(&self, docs: Vec<Doc<'d>>, separator: &'static str) -> Doc<'d> {
        let mut docs = docs.into_iter();
        let first = docs.next().unwrap_or_else(|| self.arena.nil());
        docs.fold(first, |all, next| all + separator + (self.line() + next.group()).group())
    }

    /// `[a, b]`, with later lines under the first item.
    pub fn list(&self, open: &'static str, items: Vec<Doc<'d>>, close: &'static str) -> Piece<'d> {
        Piece::atom(
            (self.symbol(open) + self.fill(items, ",").align() + self.symbol(close)).group(),
        )
    }

    /// `function(a, b)`.
    pub fn call(&self, function: Piece<'d>, arguments: Vec<Doc<'d>>) -> Piece<'d> {
        let arguments = self.fill(arguments, ",").nest(2).parens();
        Piece::atom(function.inner(Level::Atom) + arguments.group())
    }

    /// `head body`, with the body indented below if they do not fit on a line.
    pub fn hang(&self, head: Doc<'d>, body: Doc<'d>) -> Doc<'d> {
        head + (self.line() + body.group()).nest(2)
    }

    /// `if test then yes else no end`.
    pub fn conditional(&self, test: Doc<'d>, yes: Doc<'d>, no: Option<Doc<'d>>) -> Piece<'d> {
        let mut doc = self.hang(self.text("if ") + test.align() + " then", yes);
        if let Some(no) = no {
            doc = doc + self.line() + self.hang(self.text("else"), no);
        }
        Piece::atom((doc + self.line() + "end").group())
    }
}

fn in_ascii(symbol: &'static str) -> &'static str {
    match symbol {
        "⊢" => "|-",
        "⊣⊢" => "-||-",
        "⇒" => "==>",
        "⇔" => "<=>",
        "∧" => "/\\",
        "∨" => "\\/",
        "¬" => "~",
        "−∗" => "-*",
        "↦" => "|->",
        "∀" => "forall ",
        "∃" => "exists ",
        "λ" => "\\",
        "⊤" => "true",
        "⊥" => "false",
        "≠" => "!=",
        "≤" => "<=",
        "≥" => ">=",
        "∈" => "in",
        "∉" => "notin",
        "⊑" => "prefixof",
        "·" => ":+",
        "×" => "times",
        "⟨" => "<<",
        "⟩" => ">>",
        "ε" => "[]",
        "…" => "...",
        other => other,
    }
}
