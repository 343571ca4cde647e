//! The second pass: builds kernel terms from the bottom up, puts in coercions, and reports type
//! errors.

mod binders;
mod decision;
mod mismatch;
mod operators;
mod patterns;
mod programs;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Builtin, Term, Type, with_stack};
use septrace_logic::{Env, Known, KnownType, terms};
use septrace_syntax::Span;
use septrace_syntax::ast::{self, Name, TermKind};

use crate::coercion::{self, Base};
use crate::diagnostic::At;
use crate::infer::Inferred;
use crate::names::Locals;
use crate::{Diagnostic, NameProbe, Result, Scope, types};
use binders::Positions;
pub(crate) use programs::Markers;

/// A term, and where it was written.
#[derive(Clone, Copy)]
struct Built {
    term: Term,
    span: Span,
}

pub(crate) struct Builder<'a> {
    env: &'a Env,
    scope: &'a Scope,
    pub inferred: Inferred,
    locals: Locals<Term>,
    probe: Option<&'a NameProbe>,
    /// The variables made for `_`s, where those are allowed.
    pub holes: Option<Vec<Term>>,
    pub markers: Markers,
    pub warnings: Vec<Diagnostic>,
    /// The variables whose types were not written.
    unannotated: FxHashSet<Term>,
    /// For each `i` bound by `∀i < |t|`, how it has been used.
    positions: FxHashMap<Term, Positions>,
}

impl<'a> Builder<'a> {
    pub fn new(
        env: &'a Env,
        scope: &'a Scope,
        inferred: Inferred,
        probe: Option<&'a NameProbe>,
    ) -> Self {
        Builder {
            env,
            scope,
            inferred,
            locals: Locals::new(),
            probe,
            holes: None,
            markers: Markers::None,
            warnings: Vec::new(),
            unannotated: FxHashSet::default(),
            positions: FxHashMap::default(),
        }
    }

    /// The term at its own type.
    pub fn term(&mut self, term: &ast::Term) -> Result<Term> {
        with_stack(|| self.build(term, None))
    }

    pub fn check(&mut self, term: &ast::Term, expected: Type) -> Result<Term> {
        let built = with_stack(|| self.build(term, Some(expected)))?;
        self.coerce(Built { term: built, span: term.span }, expected)
    }

    /// Lets `name` stand for `term`, unless a parameter has that name.
    pub fn bind_behind(&mut self, name: &Name, term: Term) {
        if self.locals.get(&name.text).is_none() {
            self.locals.bind(name, term);
        }
    }
}

impl Builder<'_> {
    fn built(&mut self, term: &ast::Term) -> Result<Built> {
        Ok(Built { term: self.term(term)?, span: term.span })
    }

    fn check_base(&mut self, term: &ast::Term, base: Base) -> Result<Term> {
        self.check(term, base.ty().at(term.span)?)
    }

    fn coerce(&self, built: Built, expected: Type) -> Result<Term> {
        let coerced = coercion::coerce(built.term, expected).at(built.span)?;
        coerced.ok_or_else(|| self.mismatch(built, expected))
    }

    fn coerce_to_base(&self, built: Built, base: Base) -> Result<Term> {
        self.coerce(built, base.ty().at(built.span)?)
    }

    fn bind(&mut self, name: &Name, variable: Term) {
        self.probe.inspect(|probe| probe.binds(name, variable));
        self.locals.bind(name, variable);
    }

    fn name(&mut self, name: &Name) -> Result<Term> {
        let local = self.locals.get(&name.text).or_else(|| self.scope.get(&name.text));
        let term = local.map_or_else(|| self.constant(name), Ok)?;
        self.probe.inspect(|probe| probe.mentions(name, term, local.is_some()));
        Ok(term)
    }

    fn constant(&mut self, name: &Name) -> Result<Term> {
        let constant = self.locals.constant(self.env, self.scope, name)?;
        if coercion::is_min_or_max(constant) && self.inferred.of(name) == Type::nat() {
            return coercion::on_naturals(constant.term()).at(name.span);
        }
        match constant.ty().has_variables() {
            true => constant.at(self.inferred.of(name)).at(name.span),
            false => Ok(constant.term()),
        }
    }

    /// `wanted` is the type that the result is about to be coerced to, if that is known.
    fn build(&mut self, term: &ast::Term, wanted: Option<Type>) -> Result<Term> {
        let span = term.span;
        match &term.kind {
            TermKind::Name(name) => self.name(name),
            TermKind::Hole => self.hole(term),
            TermKind::Number(value) => natural(Term::int(value.clone()).at(span)?, span),
            TermKind::Tag(name) => terms::tag(&name.text).at(span),
            TermKind::Bool(value) => Ok(Term::boolean(*value)),
            TermKind::Unit => match KnownType::Unit.is(self.inferred.of(term)) {
                true => Known::Unit.term().at(span),
                false => Known::VUnit.term().at(span),
            },
            TermKind::Annotated(inner, ty) => self.check(inner, types::elaborate(self.env, ty)?),
            TermKind::Pair(parts) => self.pair(term, parts),
            TermKind::ValuePair(parts) => {
                let parts = self.check_all(parts, Base::Val.ty().at(span)?)?;
                nest_right(Known::VPair, parts, span)
            }
            TermKind::Sequence(items) => {
                let element = self.inferred.of(term);
                terms::sequence(element, &self.check_all(items, element)?).at(span)
            }
            TermKind::Length(sequence) => Known::Length.of(&[self.sequence(sequence)?.0]).at(span),
            TermKind::If(test, yes, no) => {
                let test = self.check(test, Type::bool())?;
                let branches = [self.branch(yes, wanted)?, self.branch(no, wanted)?];
                let branches = self.at_common_type(&branches, wanted)?;
                Builtin::Ite.of(&[test, branches[0], branches[1]]).at(span)
            }
            TermKind::Match(examined, arms) => self.matching(examined, arms, wanted, span),
            TermKind::Triple(triple) => {
                let pre = self.check_base(&triple.pre, Base::Prop)?;
                let program = self.plain_program(&triple.program)?;
                let post = self.postcondition(triple.result.as_ref(), &triple.post)?;
                Known::Triple.of(&[pre, program, post]).at(span)
            }
            TermKind::Quote(program) => self.plain_program(program),
            TermKind::Apply(function, arguments) => self.apply(function, arguments, span),
            TermKind::Index(sequence, position) => {
                let (sequence, element) = self.sequence(sequence)?;
                let position = self.check(position, Type::int())?;
                self.note_position(sequence, position, span);
                let outside = coercion::outside_value(element).at(span)?;
                Known::At.of(&[outside, sequence, position]).at(span)
            }
            TermKind::Slice(sequence, first, last) => {
                let (mut sequence, _) = self.sequence(sequence)?;
                let first = self.check(first, Type::int())?;
                if let Some(last) = last {
                    sequence =
                        Known::Take.of(&[sequence, self.check(last, Type::int())?]).at(span)?;
                }
                let skipped = Builtin::Sub.of(&[first, Term::int(1).at(span)?]).at(span)?;
                Known::Drop.of(&[sequence, skipped]).at(span)
            }
            TermKind::Not(inner) => {
                let inner = self.built(inner)?;
                self.negation(inner)
            }
            TermKind::Negate(inner) => match &inner.kind {
                TermKind::Number(value) => Term::int(-BigInt::from(value.clone())).at(span),
                _ => Builtin::Neg.of(&[self.check(inner, Type::int())?]).at(span),
            },
            TermKind::Chain(first, links) => self.chain(first, links, span),
            TermKind::Binder(quantifier, groups, body) => self.binder(*quantifier, groups, body),
        }
    }

    fn check_all(&mut self, terms: &[ast::Term], expected: Type) -> Result<Vec<Term>> {
        terms.iter().map(|term| self.check(term, expected)).collect()
    }

    fn hole(&mut self, term: &ast::Term) -> Result<Term> {
        let Some(holes) = &mut self.holes else {
            return Err(Diagnostic::new(term.span, "hole", "`_` cannot stand for a term here")
                .with_help("for \"some value\", write `∃v. …` and put `v` in its place"));
        };
        let hole = Term::var("_", self.inferred.of(term));
        holes.push(hole);
        Ok(hole)
    }

    fn pair(&mut self, whole: &ast::Term, parts: &[ast::Term]) -> Result<Term> {
        let (mut rest, mut built) = (self.inferred.of(whole), Vec::new());
        for (index, part) in parts.iter().enumerate() {
            let mut own = rest;
            if let Some(&[first, second]) = KnownType::Pair.arguments_of(rest)
                && index + 1 < parts.len()
            {
                (own, rest) = (first, second);
            }
            built.push(self.check(part, own)?);
        }
        nest_right(Known::Pair, built, whole.span)
    }

    /// A sequence, and the type of its elements.
    fn sequence(&mut self, term: &ast::Term) -> Result<(Term, Type)> {
        let built = self.built(term)?;
        Ok((built.term, self.element_type(built)?))
    }

    fn element_type(&self, sequence: Built) -> Result<Type> {
        match KnownType::Seq.arguments_of(sequence.term.ty()) {
            Some([element]) => Ok(*element),
            _ => Err(self.not_a_sequence(sequence)),
        }
    }

    fn branch(&mut self, term: &ast::Term, wanted: Option<Type>) -> Result<Built> {
        let built = Built { term: with_stack(|| self.build(term, wanted))?, span: term.span };
        match wanted {
            Some(ty) if !coercion::coerces(built.term.ty(), ty) => Err(self.mismatch(built, ty)),
            _ => Ok(built),
        }
    }

    /// The branches of an `if` or a `match`, at the least type that they all coerce to.
    fn at_common_type(&self, branches: &[Built], wanted: Option<Type>) -> Result<Vec<Term>> {
        let mut ty = branches[0].term.ty();
        for branch in branches {
            ty = coercion::join(ty, branch.term.ty())
                .ok_or_else(|| self.unlike_branches(*branch, ty))?;
        }
        if ty == Type::nat() && wanted.is_some_and(|wanted| wanted != ty) {
            ty = Type::int();
        }
        branches.iter().map(|branch| self.coerce(*branch, ty)).collect()
    }

    /// `λresult. post`.
    fn postcondition(&mut self, result: Option<&Name>, post: &ast::Term) -> Result<Term> {
        let depth = self.locals.depth();
        let variable = match result {
            Some(name) => self.variable(name),
            None => Term::var("_", Base::Val.ty().at(post.span)?),
        };
        let body = self.check_base(post, Base::Prop)?;
        self.locals.leave(depth);
        Term::lam(variable, body).at(post.span)
    }

    fn apply(&mut self, function: &ast::Term, arguments: &[ast::Term], span: Span) -> Result<Term> {
        let function = self.built(function)?;
        let extreme = function.term.as_const().and_then(Known::of_const);
        if let (Some(extreme @ (Known::Min | Known::Max)), [a, b]) = (extreme, arguments) {
            let (a, b) = (self.built(a)?, self.built(b)?);
            let operands = [self.coerce(a, Type::int())?, self.coerce(b, Type::int())?];
            let result = extreme.of(&operands).at(span)?;
            let naturals = a.term.ty() == Type::nat() && b.term.ty() == Type::nat();
            return if naturals { natural(result, span) } else { Ok(result) };
        }
        let (mut ty, mut built) = (function.term.ty(), Vec::new());
        for argument in arguments {
            let Some((from, to)) = ty.as_fun() else {
                return Err(self.too_many_arguments(function, built.len(), arguments, span));
            };
            built.push(self.check(argument, from)?);
            ty = to;
        }
        function.term.apply(&built).at(span)
    }
}

fn natural(integer: Term, span: Span) -> Result<Term> {
    Builtin::NatOfInt.of(&[integer]).at(span)
}

/// `pair(a, pair(b, …))`, for one or more parts.
fn nest_right(pair: Known, mut parts: Vec<Term>, span: Span) -> Result<Term> {
    let last = parts.pop().expect("a tuple has parts");
    parts.into_iter().try_rfold(last, |rest, part| pair.of(&[part, rest]).at(span))
}
