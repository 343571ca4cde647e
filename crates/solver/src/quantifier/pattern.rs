//! Terms with variables, in the form that the matcher wants.

use septrace_kernel::{Builtin, Term, Type, with_stack};

use septrace_logic::{Known, Views};

use super::concatenation::{Piece, pieces_of_term};
use crate::arithmetic::{Number, Polynomials, is_operation};
use crate::terms::{Symbol, builtin_head, case_of};

/// A set of a rule's variables, by position.
pub type Variables = u64;

/// A rule with more variables leaves the rest quantified.
pub const MAX_VARIABLES: usize = 48;

/// Below this depth a pattern matches anything.
const MAX_DEPTH: usize = 24;

#[derive(Clone, PartialEq)]
pub enum Pattern {
    Any,
    Variable(usize),
    Ground(Term),
    Apply(Term, Vec<Pattern>),
    /// A sequence made with `++`, however it is grouped.
    Concatenation(Vec<Piece<Pattern>>),
    /// A number `±variable + offset`, which matches every number.
    Offset {
        variable: usize,
        negated: bool,
        offset: Term,
    },
}

impl Pattern {
    /// The variables that a match binds.
    pub fn binds(&self) -> Variables {
        match self {
            Pattern::Variable(variable) | Pattern::Offset { variable, .. } => 1 << variable,
            _ => self.parts().into_iter().fold(0, |all, part| all | part.binds()),
        }
    }

    fn parts(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Apply(_, parts) => parts.iter().collect(),
            Pattern::Concatenation(pieces) => {
                pieces.iter().map(|(Piece::Element(it) | Piece::Segment(it))| it).collect()
            }
            _ => Vec::new(),
        }
    }

    /// How far below its top the pattern looks at the shape of a term.
    pub fn height(&self) -> usize {
        let shapes = self.parts().into_iter().filter(|part| part.symbol().is_some());
        let below = shapes.map(|part| part.height() + 1).max().unwrap_or(0);
        if let Pattern::Concatenation(pieces) = self { below + 2 * pieces.len() } else { below }
    }

    /// Whether, roughly, this pattern matches every instance of another.
    pub fn subsumes(&self, other: &Pattern) -> bool {
        match (self, other) {
            (Pattern::Apply(f, xs), Pattern::Apply(g, ys)) => {
                f == g && xs.iter().zip(ys).all(|(x, y)| x.subsumes(y))
            }
            (Pattern::Any | Pattern::Variable(_) | Pattern::Offset { .. }, _) => true,
            _ => self == other,
        }
    }

    pub fn symbol(&self) -> Option<Symbol> {
        match self {
            Pattern::Apply(term, _) | Pattern::Ground(term) => Some(Symbol::of(*term)),
            Pattern::Concatenation(_) => Known::Append.constant().ok().map(Symbol::Constant),
            _ => None,
        }
    }

    /// Visits the patterns strictly inside this one.
    pub fn visit_parts(&self, visit: &mut impl FnMut(&Pattern)) {
        for part in self.parts() {
            visit(part);
            part.visit_parts(visit);
        }
    }
}

/// The variables of one rule.
pub struct Scope<'a> {
    pub variables: &'a [Term],
    /// Whether type variables are among them.
    pub polymorphic: bool,
    /// Whether `++` inside a pattern is matched modulo associativity.
    pub associative: bool,
}

/// An integer term as `factor × variable + rest`, where the rest is ground.
pub struct Linear {
    pub variable: usize,
    pub factor: Number,
    pub rest: Term,
}

impl Scope<'_> {
    pub fn position(&self, term: Term) -> Option<usize> {
        self.variables.iter().position(|&variable| variable == term)
    }

    pub fn mentioned_in(&self, term: Term) -> Variables {
        let oldest = self.variables.iter().map(|it| it.newest_variable()).min().unwrap_or(u64::MAX);
        let found =
            term.free_variables_since(oldest).into_iter().filter_map(|it| self.position(it));
        found.fold(0, |all, position| all | 1 << position)
    }

    pub fn is_ground(&self, term: Term) -> bool {
        term.loose() == 0
            && !(self.polymorphic && term.has_type_variables())
            && self.mentioned_in(term) == 0
    }

    /// Whether the e-graph would hold a term as its head applied to its arguments.
    pub fn is_application(&self, term: Term) -> bool {
        let head = term.head();
        match builtin_head(term) {
            Some(Builtin::Div | Builtin::Mod) => true,
            Some(_) => false,
            None if head.is_var() => self.position(head).is_none(),
            None => head.as_const().is_some() && case_of(head).is_none(),
        }
    }

    pub fn pattern(&self, term: Term) -> Pattern {
        self.compile(term, 0)
    }

    /// A pattern for an application, even a ground one.
    pub fn application(&self, term: Term) -> Pattern {
        self.application_at(term, 0)
    }

    fn application_at(&self, term: Term, depth: usize) -> Pattern {
        let (head, arguments) = term.spine();
        let compile = |it| with_stack(|| self.compile(it, depth + 1));
        Pattern::Apply(head, arguments.into_iter().map(compile).collect())
    }

    fn compile(&self, term: Term, depth: usize) -> Pattern {
        if let Some(position) = self.position(term) {
            return Pattern::Variable(position);
        }
        if self.is_ground(term) {
            return Pattern::Ground(term);
        }
        if depth >= MAX_DEPTH {
            return Pattern::Any;
        }
        if self.associative
            && term.as_known::<2>(Known::Append).is_some()
            && !matches!(pieces_of_term(term)[..], [Piece::Segment(a), Piece::Segment(b)] if !self.is_ground(a) && !self.is_ground(b))
        {
            let compile = |piece| match piece {
                Piece::Element(it) => Piece::Element(self.compile(it, depth + 1)),
                Piece::Segment(it) => Piece::Segment(self.compile(it, depth + 1)),
            };
            return Pattern::Concatenation(pieces_of_term(term).into_iter().map(compile).collect());
        }
        if self.is_application(term) {
            return self.application_at(term, depth);
        }
        let number = term.as_builtin(Builtin::NatOfInt).map_or(term, |[number]| number);
        match self.linear(number) {
            Some(Linear { variable, factor, rest }) if factor.abs() == Number::ONE => {
                Pattern::Offset { variable, negated: !factor.is_positive(), offset: rest }
            }
            _ => match term.as_builtin(Builtin::IntOfNat) {
                Some([natural]) if self.is_application(natural) => self.application_at(term, depth),
                _ => Pattern::Any,
            },
        }
    }

    pub fn linear(&self, term: Term) -> Option<Linear> {
        let is_arithmetic = is_operation(term) || builtin_head(term) == Some(Builtin::IntOfNat);
        if term.ty() != Type::int() || term.loose() > 0 || !(is_arithmetic || term.is_var()) {
            return None;
        }
        let mut polynomials = Polynomials::default();
        let mut rest = (*polynomials.of(term).ok()?).clone();
        let (unknown, variable) = rest.form.0.iter().find_map(|part| {
            let leaf = polynomials.leaf(part.0)?;
            Some((part.0, self.position(leaf.as_builtin(Builtin::IntOfNat).map_or(leaf, |[n]| n))?))
        })?;
        let factor = rest.form.remove(unknown)?;
        let rest = polynomials.term(&rest).ok().filter(|&rest| self.is_ground(rest))?;
        Some(Linear { variable, factor, rest })
    }
}
