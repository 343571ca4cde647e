//! Terms of type `Exp`, in the syntax of programs and outlines.

use septrace_kernel::{Term, with_stack};
use septrace_logic::terms::{name_of, open};
use septrace_logic::{Known, Views};

use super::annotation::{Need, coerced};
use super::layout::{Doc, Layout, Level, Piece};
use super::operators::tighter;
use super::terms::{nested_parts, tag_text};

/// What a `let` or a λ binds.
enum Pattern {
    /// A variable, and whether it is used.
    Variable(Term, bool),
    Pair(Box<[Pattern; 2]>),
}

/// One part of a tuple.
enum Part {
    Value(Term),
    Program(Term),
}

fn binary_operator(operator: Known) -> Option<(&'static str, Level)> {
    Some(match operator {
        Known::OpWrite => (":=", Level::Write),
        Known::OpEq => ("=", Level::Comparison),
        Known::OpNe => ("≠", Level::Comparison),
        Known::OpLt => ("<", Level::Comparison),
        Known::OpLe => ("≤", Level::Comparison),
        Known::OpGt => (">", Level::Comparison),
        Known::OpGe => ("≥", Level::Comparison),
        Known::OpAdd => ("+", Level::Sum),
        Known::OpSub => ("-", Level::Sum),
        Known::OpMul => ("*", Level::Product),
        Known::OpDiv => ("div", Level::Product),
        Known::OpMod => ("mod", Level::Product),
        _ => return None,
    })
}

/// An operator that is a constructor, and not some other term of its type.
fn as_operator(term: Term) -> Option<Known> {
    Known::of_const(term.as_const()?)
}

/// Seeing through markers and sugar.
impl Layout<'_> {
    /// The program without the markers around it that are not to be shown.
    fn visible(&self, mut program: Term) -> Term {
        loop {
            let hidden = !self.options.outlines;
            program = match (program.known_head(), program.spine().1.as_slice()) {
                (Some(Known::EAt), [_, inner]) => *inner,
                (Some(Known::EAssert), [_, _, inner]) | (Some(Known::EEnsure), [_, inner, _])
                    if hidden =>
                {
                    *inner
                }
                (Some(Known::EGhost), [function]) if hidden => match open(*function) {
                    Ok((_, inner)) => inner,
                    Err(_) => return program,
                },
                _ => return program,
            };
        }
    }

    fn as_value(&self, program: Term) -> Option<Term> {
        self.visible(program).as_known(Known::EVal).map(|[value]| value)
    }

    fn as_numeral(&self, program: Term) -> Option<&'static num_bigint::BigInt> {
        self.as_value(program)?.as_known::<1>(Known::VInt)?[0].as_int()
    }

    fn is_numeral(&self, program: Term, value: u8) -> bool {
        self.as_numeral(program) == Some(&value.into())
    }

    fn is_unit(&self, program: Term) -> bool {
        self.as_value(program).is_some_and(|value| value.as_known::<0>(Known::VUnit).is_some())
    }

    /// The `b` of `if b then 1 else 0 end`.
    fn as_truth_of(&self, program: Term) -> Option<Term> {
        let [test, yes, no] = self.visible(program).as_known(Known::EIf)?;
        (self.is_numeral(yes, 1) && self.is_numeral(no, 0)).then_some(test)
    }

    fn as_program_infix(&self, program: Term) -> Option<(&'static str, Level, Term, Term)> {
        let program = self.visible(program);
        if let Some([operator, left, right]) = program.as_known(Known::EBinary) {
            let (symbol, level) = binary_operator(as_operator(operator)?)?;
            return Some((symbol, level, left, right));
        }
        let [test, yes, no] = program.as_known(Known::EIf)?;
        let and = self.as_truth_of(yes).filter(|_| self.is_numeral(no, 0));
        let or = || self.as_truth_of(no).filter(|_| self.is_numeral(yes, 1));
        let and = and.map(|right| ("and", Level::And, test, right));
        and.or_else(|| Some(("or", Level::Or, test, or()?)))
    }

    /// The parts of a tuple, or the one part of anything else.
    fn tuple_parts(&self, mut program: Term) -> Vec<Part> {
        let mut parts = Vec::new();
        while let Some([operator, first, rest]) = self.visible(program).as_known(Known::EBinary)
            && as_operator(operator) == Some(Known::OpPair)
        {
            parts.push(Part::Program(first));
            program = rest;
        }
        match self.as_value(program).map(|value| nested_parts(value, Known::VPair)) {
            Some((first, last)) => parts.extend(first.into_iter().chain([last]).map(Part::Value)),
            None => parts.push(Part::Program(program)),
        }
        parts
    }

    /// What a function binds and its body, with the `let`s of a tuple pattern folded back in.
    fn open_pattern(&self, function: Term) -> Option<(Pattern, Term)> {
        let (variable, body) = open(function).ok()?;
        let is_used = body.mentions(variable);
        let half = |body: Term, wanted: Known| {
            let [value, function] = self.visible(body).as_known(Known::ELet)?;
            let [operator, pair] = self.visible(value).as_known(Known::EUnary)?;
            (as_operator(operator) == Some(wanted) && self.as_value(pair) == Some(variable))
                .then(|| with_stack(|| self.open_pattern(function)))?
        };
        let tuple = || {
            let (first, rest) = half(body, Known::OpFst)?;
            let (second, rest) = half(rest, Known::OpSnd)?;
            (!rest.mentions(variable)).then(|| (Pattern::Pair(Box::new([first, second])), rest))
        };
        let tuple = (is_used && name_of(variable) == Some("_")).then(tuple).flatten();
        Some(tuple.unwrap_or((Pattern::Variable(variable, is_used), body)))
    }
}

impl<'d> Layout<'d> {
    pub fn program(&mut self, program: Term) -> Piece<'d> {
        if !self.has_room() {
            return self.ellipsis();
        }
        with_stack(|| {
            let notation = self.program_notation(program);
            notation.unwrap_or_else(|| self.embedded(self.visible(program), Need::Alone))
        })
    }

    /// The program, unless it can only be written as `$(…)`.
    pub fn program_notation(&mut self, marked: Term) -> Option<Piece<'d>> {
        let program = self.visible(marked);
        if let Some(infix) = self.as_program_infix(program) {
            return Some(self.program_operation(infix));
        }
        let notation = match (program.known_head(), program.spine().1.as_slice()) {
            (Some(Known::EVal), [value]) => Some(self.value(*value)),
            (Some(Known::ELet), [_, _]) | (Some(Known::EAssert | Known::EEnsure), [_, _, _]) => {
                self.block(program)
            }
            (Some(Known::ELam), [function]) => self.program_lambda(*function),
            (Some(Known::EIf), [test, yes, no]) => Some(self.program_if(*test, *yes, *no)),
            (Some(Known::EWhile), [test, body]) => Some(self.repeat(*test, None, *body)),
            (Some(Known::EInvariant), [_, holds, test, body]) => {
                Some(self.repeat(*test, self.options.outlines.then_some(*holds), *body))
            }
            (Some(Known::EUnary), [operator, operand]) => {
                as_operator(*operator).and_then(|operator| self.unary(operator, *operand))
            }
            (Some(Known::EBinary), [operator, left, right]) => match as_operator(*operator) {
                Some(Known::OpCall) => Some(self.program_call(*left, *right)),
                Some(Known::OpPair) => Some(self.tuple(self.tuple_parts(program))),
                _ => None,
            },
            _ => None,
        };
        notation.or_else(|| (program != marked).then(|| self.embedded(program, Need::Alone)))
    }

    /// A variable or a constant by its name, and any other term as `$(…)`.
    fn embedded(&mut self, term: Term, need: Need) -> Piece<'d> {
        let mut bare = term;
        while let Some(inner) = coerced(bare) {
            bare = inner;
        }
        let is_plain = |c: septrace_kernel::Const| {
            !c.ty().has_variables()
                && septrace_logic::constructors::constructor_index(bare).is_none()
        };
        // A call of `fst` or `snd` would be read as the operator.
        let is_name = (bare.is_var() || bare.as_const().is_some_and(is_plain))
            && !matches!(name_of(bare), Some("fst" | "snd"));
        let piece = self.term(term, need);
        if is_name { piece } else { Piece::atom(self.text("$") + piece.bracketed().doc) }
    }

    fn value(&mut self, value: Term) -> Piece<'d> {
        let (mut parts, last) = nested_parts(value, Known::VPair);
        if !parts.is_empty() {
            parts.push(last);
            return self.tuple(parts.into_iter().map(Part::Value).collect());
        }
        let is_numeral = coerced(value).is_some_and(|inner| inner.as_int().is_some());
        if is_numeral || value.as_known::<0>(Known::VUnit).is_some() || tag_text(value).is_some() {
            return self.term(value, Need::Given);
        }
        self.embedded(value, if coerced(value).is_some() { Need::Given } else { Need::Alone })
    }

    fn parts(&mut self, parts: Vec<Part>) -> Vec<Doc<'d>> {
        self.each(parts, |this, part| match part {
            Part::Value(value) => with_stack(|| this.value(value)).doc,
            Part::Program(program) => this.program(program).doc,
        })
    }

    fn tuple(&mut self, parts: Vec<Part>) -> Piece<'d> {
        let parts = self.parts(parts);
        self.list("⟨", parts, "⟩")
    }

    fn program_call(&mut self, function: Term, argument: Term) -> Piece<'d> {
        let function = self.program(function);
        let parts = if self.is_unit(argument) { Vec::new() } else { self.tuple_parts(argument) };
        let parts = self.parts(parts);
        self.call(function, parts)
    }

    fn unary(&mut self, operator: Known, operand: Term) -> Option<Piece<'d>> {
        let symbol = match operator {
            Known::OpFst | Known::OpSnd => {
                let name = self.text(if operator == Known::OpFst { "fst" } else { "snd" });
                let operand = self.program(operand).doc;
                return Some(self.call(Piece::atom(name), vec![operand]));
            }
            Known::OpNeg => "-",
            Known::OpRead => "!",
            Known::OpRef => "ref ",
            Known::OpEmit => "emit ",
            _ => return None,
        };
        let mut inner = self.program(operand);
        if operator == Known::OpNeg
            && self.as_numeral(operand).is_some()
            && inner.level == Level::Atom
        {
            // `-5` would be read as one numeral.
            inner = Piece::atom(self.text("$") + inner.bracketed().doc);
        }
        let least = if operator == Known::OpNeg { Level::Atom } else { Level::Prefix };
        // `emit n + 1` is refused, so these two bind more loosely than arithmetic.
        let level = if symbol.ends_with(' ') { Level::Cons } else { Level::Prefix };
        Some(Piece::new(self.text(symbol) + inner.inner(least), level))
    }

    fn program_operation(&mut self, top: (&'static str, Level, Term, Term)) -> Piece<'d> {
        let (symbol, level, mut first, right) = top;
        let mut links = vec![(symbol, right)];
        let chains = !matches!(level, Level::Write | Level::Comparison);
        while let Some((symbol, _, left, right)) =
            self.as_program_infix(first).filter(|inner| chains && inner.1 == level)
        {
            links.push((symbol, right));
            first = left;
        }
        let (mut last, mut done) = (self.program(first), Vec::new());
        for (symbol, operand) in links.into_iter().rev() {
            done.push((last.inner(tighter(level)), symbol));
            let was_full = self.is_full();
            last = self.program(operand);
            if was_full {
                break;
            }
        }
        Piece::new(self.join(level, done, last.inner(tighter(level))), level)
    }

    fn program_if(&mut self, test: Term, yes: Term, no: Term) -> Piece<'d> {
        let test = self.program(test);
        if self.is_numeral(yes, 0) && self.is_numeral(no, 1) {
            return Piece::new(self.text("not ") + test.inner(Level::Not), Level::Not);
        }
        let yes = self.program(yes).doc;
        let no = (!self.is_unit(no)).then(|| self.program(no).doc);
        self.conditional(test.doc, yes, no)
    }

    fn repeat(&mut self, test: Term, invariant: Option<Term>, body: Term) -> Piece<'d> {
        let mut head = self.text("while ") + self.program(test).doc.align();
        if let Some(holds) = invariant {
            let holds = self.text("invariant ") + self.assertion(holds);
            head = self.hang(head, holds).group();
        }
        let body = self.program(body).doc;
        Piece::atom((self.hang(head + " do", body) + self.line() + "end").group())
    }

    fn program_pattern(&mut self, mut pattern: &Pattern) -> Doc<'d> {
        let mut parts = Vec::new();
        let (variable, is_used) = loop {
            match pattern {
                Pattern::Variable(variable, is_used) => break (*variable, *is_used),
                Pattern::Pair(halves) => {
                    parts.push(with_stack(|| self.program_pattern(&halves[0])));
                    pattern = &halves[1];
                }
            }
        };
        let last = self.binder(variable, is_used);
        if parts.is_empty() {
            return last;
        }
        parts.push(last);
        self.list("⟨", parts, "⟩").doc
    }

    fn program_lambda(&mut self, function: Term) -> Option<Piece<'d>> {
        let (pattern, mut body) = self.open_pattern(function)?;
        let depth = self.names.depth();
        let mut head = self.symbol("λ") + self.program_pattern(&pattern) + ".";
        let mut ghosts = Vec::new();
        while let Some([function]) = self.visible(body).as_known(Known::EGhost) {
            let (ghost, inner) = open(function).ok()?;
            ghosts.push(ghost);
            body = inner;
        }
        if !ghosts.is_empty() {
            let is_annotated = |ty| !septrace_logic::KnownType::Val.is(ty);
            head = head + " " + self.symbol("∀") + self.binders(&ghosts, body, is_annotated) + ".";
        }
        let body = self.program(body).doc;
        self.names.leave(depth);
        Some(Piece { doc: self.hang(head, body).group(), level: Level::Block, open: true })
    }

    fn block(&mut self, mut program: Term) -> Option<Piece<'d>> {
        let (depth, mut lines, mut posts) = (self.names.depth(), Vec::new(), Vec::new());
        while !self.is_full() {
            program = self.visible(program);
            if let Some([_, inner, post]) = program.as_known(Known::EEnsure) {
                posts.push(post);
                program = inner;
            } else if !posts.is_empty() {
                break;
            } else if let Some([_, holds, rest]) = program.as_known(Known::EAssert) {
                lines.push(self.assertion(holds));
                program = rest;
            } else if let Some([value, function]) = program.as_known(Known::ELet) {
                let (pattern, rest) = self.open_pattern(function)?;
                lines.push(self.statement(&pattern, value));
                program = rest;
            } else {
                break;
            }
        }
        let last = self.program(program);
        lines.push(if posts.is_empty() { last.doc } else { last.inner(Level::Write) });
        lines.extend(self.each(posts.into_iter().rev(), Self::postcondition));
        self.names.leave(depth);
        let lines = lines.into_iter().map(Doc::group);
        let doc = lines.reduce(|all, line| all + self.line() + line)?;
        Some(Piece { doc: doc.group(), level: Level::Block, open: true })
    }

    /// `value;` or `let pattern = value in`.
    fn statement(&mut self, pattern: &Pattern, value: Term) -> Doc<'d> {
        let value = self.program(value);
        if let Pattern::Variable(variable, false) = pattern
            && name_of(*variable) == Some("_")
        {
            return value.inner(Level::Write) + ";";
        }
        let head = self.text("let ") + self.program_pattern(pattern) + " =";
        self.hang(head, value.doc) + self.line() + "in"
    }
}
