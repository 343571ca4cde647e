//! Builds the syntax tree from pest's pairs: precedence, and the errors that the grammar leaves.

mod declaration;
mod program;
mod protocol;
mod tactic;
mod term;

pub use tactic::TACTIC_WORDS;

use num_bigint::BigUint;
use unicode_normalization::UnicodeNormalization;

use crate::ast::Name;
use crate::grammar::{Pair, Rule};
use crate::{Span, SyntaxError, limits};

pub(crate) type Built<T> = Result<T, SyntaxError>;

pub(crate) struct Builder {
    /// Where the text that pest saw starts in the file.
    offset: usize,
    depth: usize,
    /// Whether programs may hold assertions here.
    in_outline: bool,
}

/// The children of a pair, without punctuation, in order.
pub(crate) struct Children<'i> {
    pairs: pest::iterators::Pairs<'i, Rule>,
    ahead: Option<Pair<'i>>,
}

impl<'i> Children<'i> {
    pub(crate) fn new(pairs: pest::iterators::Pairs<'i, Rule>) -> Self {
        let mut children = Children { pairs, ahead: None };
        children.next();
        children
    }

    fn of(pair: Pair<'i>) -> Self {
        Children::new(pair.into_inner())
    }

    /// The next child, which the grammar guarantees.
    pub(crate) fn required(&mut self) -> Pair<'i> {
        self.next().expect("the grammar guarantees this child")
    }

    fn peek_rule(&self) -> Option<Rule> {
        self.ahead.as_ref().map(Pair::as_rule)
    }

    fn optional(&mut self, rule: Rule) -> Option<Pair<'i>> {
        if self.peek_rule() == Some(rule) { self.next() } else { None }
    }
}

impl<'i> Iterator for Children<'i> {
    type Item = Pair<'i>;

    fn next(&mut self) -> Option<Pair<'i>> {
        let wanted = |rule: Rule| rule != Rule::EOI && rule.punctuation().is_none();
        let following = self.pairs.find(|pair| wanted(pair.as_rule()));
        std::mem::replace(&mut self.ahead, following)
    }
}

pub(crate) fn normalised(text: &str) -> String {
    if text.is_ascii() { text.to_string() } else { text.nfc().collect() }
}

impl Builder {
    pub(crate) fn new(offset: usize) -> Builder {
        Builder { offset, depth: 0, in_outline: false }
    }

    /// pest's spans may end with the spaces before an optional part that was absent.
    fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.as_span().start();
        Span::new(start, start + pair.as_str().trim_end_matches(' ').len())
    }

    /// Counts one more level of the tree.
    fn descend(&mut self, span: Span) -> Built<()> {
        self.depth += 1;
        if self.depth > limits::NESTING { Err(SyntaxError::too_deep(span)) } else { Ok(()) }
    }

    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        let depth = self.depth;
        self.descend(span)?;
        let built = build(self);
        self.depth = depth;
        built
    }

    /// Builds each remaining child.
    fn each<'i, T>(
        &mut self,
        children: impl Iterator<Item = Pair<'i>>,
        build: fn(&mut Self, Pair<'i>) -> Built<T>,
    ) -> Built<Vec<T>> {
        children.map(|child| build(self, child)).collect()
    }

    /// Builds the children that come next and are `rule`s.
    fn run<'i, T>(
        &mut self,
        children: &mut Children<'i>,
        rule: Rule,
        build: fn(&mut Self, Pair<'i>) -> Built<T>,
    ) -> Built<Vec<T>> {
        self.each(std::iter::from_fn(|| children.optional(rule)), build)
    }

    /// A name, a tag without its `#`, or a type variable without its quote.
    fn name(&self, pair: Pair) -> Name {
        let sigil = usize::from(matches!(pair.as_rule(), Rule::tag | Rule::type_variable));
        Name { text: normalised(&pair.as_str()[sigil..]), span: self.span(&pair) }
    }

    fn names(&self, children: &mut Children) -> Vec<Name> {
        std::iter::from_fn(|| children.optional(Rule::name)).map(|pair| self.name(pair)).collect()
    }

    fn number(&self, pair: Pair) -> Built<BigUint> {
        let limit = limits::NUMERAL_DIGITS;
        let digits = Some(pair.as_str()).filter(|digits| digits.len() <= limit);
        digits.and_then(|digits| digits.parse().ok()).ok_or_else(|| {
            let message = format!("this numeral is too long: the limit is {limit} digits");
            SyntaxError::new(self.span(&pair), message)
        })
    }
}

fn is_true(truth: &Pair) -> bool {
    matches!(truth.as_str(), "⊤" | "true")
}
