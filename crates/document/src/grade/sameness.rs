//! Whether two statements, elaborated from two files, say the same thing.
//!
//! Each file's declarations make constants of their own, so the two statements are walked side by
//! side. Two constants match if they have one name and matching declarations, all the way down.

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Const, Term, TermKind, Type, TypeConstructor, TypeKind, with_stack};
use septrace_logic::{Entry, Env};

pub(super) enum Difference {
    /// In the two terms themselves.
    Here,
    /// In the declaration of this name.
    Changed(&'static str),
    /// One file has a declaration of its own where the other means the built-in one.
    Shadowed(&'static str),
}

type Outcome = Result<(), Difference>;

fn require(condition: bool) -> Outcome {
    if condition { Ok(()) } else { Err(Difference::Here) }
}

/// Blames the declaration of `name` for a difference that has no deeper cause.
fn within(name: &'static str, outcome: Outcome) -> Outcome {
    outcome.map_err(|found| {
        if matches!(found, Difference::Here) { Difference::Changed(name) } else { found }
    })
}

/// A one-to-one pairing. Two functions with one body are still two values.
struct Pairing<T>(FxHashMap<T, T>, FxHashSet<T>);

impl<T: Copy + Eq + std::hash::Hash> Pairing<T> {
    fn new() -> Self {
        Pairing(FxHashMap::default(), FxHashSet::default())
    }

    /// Says whether the pair is new.
    fn add(&mut self, ours: T, theirs: T) -> Result<bool, Difference> {
        match self.0.insert(ours, theirs) {
            Some(earlier) => require(earlier == theirs).map(|()| false),
            None => require(self.1.insert(theirs)).map(|()| true),
        }
    }
}

/// Of no use after it has found a difference.
pub(super) struct Comparison<'a> {
    ours: &'a Env,
    theirs: &'a Env,
    constants: Pairing<Const>,
    types: Pairing<TypeConstructor>,
    seen_terms: FxHashSet<(Term, Term)>,
    seen_types: FxHashSet<(Type, Type)>,
}

/// Whether the file or one of its imports declares the type.
fn declares(env: &Env, ty: TypeConstructor) -> bool {
    env.entries().any(|entry| match entry {
        Entry::OpaqueType(declared, _) => *declared == ty,
        Entry::Datatype(declared) => declared.type_constructor == ty,
        _ => false,
    })
}

/// Numbers the type variables, whose names do not matter.
fn numbering(variables: &[Type]) -> Vec<(Type, Type)> {
    variables.iter().enumerate().map(|(index, old)| (*old, Type::var(&index.to_string()))).collect()
}

impl<'a> Comparison<'a> {
    pub(super) fn new(ours: &'a Env, theirs: &'a Env) -> Self {
        let (constants, types) = (Pairing::new(), Pairing::new());
        let (seen_terms, seen_types) = Default::default();
        Comparison { ours, theirs, constants, types, seen_terms, seen_types }
    }

    pub(super) fn closed_terms(&mut self, ours: Term, theirs: Term) -> Outcome {
        let numbered = |term: Term| {
            let term = term.substitute_types(&numbering(&term.type_variables()));
            term.map(Term::canonical).map_err(|_| Difference::Here)
        };
        self.terms(numbered(ours)?, numbered(theirs)?)
    }

    fn terms(&mut self, ours: Term, theirs: Term) -> Outcome {
        if ours == theirs || !self.seen_terms.insert((ours, theirs)) {
            return Ok(());
        }
        with_stack(|| match (ours.kind(), theirs.kind()) {
            (TermKind::App(f, x), TermKind::App(g, y)) => {
                self.terms(f, g).and_then(|()| self.terms(x, y))
            }
            (TermKind::Lam(_, a, x), TermKind::Lam(_, b, y)) => {
                self.types(a, b).and_then(|()| self.terms(x, y))
            }
            (TermKind::Bound(i), TermKind::Bound(j)) => require(i == j),
            (TermKind::Const(a), TermKind::Const(b)) => {
                self.constants(a, b).and_then(|()| self.types(ours.ty(), theirs.ty()))
            }
            _ => Err(Difference::Here),
        })
    }

    pub(super) fn constants(&mut self, ours: Const, theirs: Const) -> Outcome {
        if ours == theirs {
            return Ok(());
        }
        let name = ours.name();
        require(name == theirs.name())?;
        if self.theirs.declaration(ours).is_some() || self.ours.declaration(theirs).is_some() {
            return Err(Difference::Shadowed(name));
        }
        let outcome = match self.constants.add(ours, theirs) {
            Ok(true) => self.declarations(ours, theirs),
            known => known.map(drop),
        };
        within(name, outcome)
    }

    fn declarations(&mut self, ours: Const, theirs: Const) -> Outcome {
        let taken_apart =
            |case: Const| case.ty().as_fun()?.0.datatype().filter(|it| it.case == case);
        let (our_env, their_env) = (self.ours, self.theirs);
        match (our_env.declaration(ours), their_env.declaration(theirs)) {
            (Some(Entry::Definition(a)), Some(Entry::Definition(b))) => {
                self.closed_terms(a.equation.conclusion(), b.equation.conclusion())
            }
            (Some(Entry::Fun(a)), Some(Entry::Fun(b))) => self.closed_terms(a.body, b.body),
            (Some(Entry::Inductive(a)), Some(Entry::Inductive(b))) => {
                require(a.rules.len() == b.rules.len())?;
                let mut rules = a.rules.iter().zip(&b.rules);
                rules.try_for_each(|(a, b)| self.closed_terms(a.statement(), b.statement()))
            }
            (Some(Entry::Datatype(a)), Some(Entry::Datatype(b))) => {
                self.type_constructors(a.type_constructor, b.type_constructor)
            }
            // Nothing is known of an opaque constant but its type, and what a subtype's law says.
            (Some(Entry::OpaqueConstant(_)), Some(Entry::OpaqueConstant(_))) => {
                self.closed_terms(ours.term(), theirs.term())
            }
            _ => {
                let (a, b) = taken_apart(ours).zip(taken_apart(theirs)).ok_or(Difference::Here)?;
                self.type_constructors(a.type_constructor, b.type_constructor)
            }
        }
    }

    fn types(&mut self, ours: Type, theirs: Type) -> Outcome {
        if ours == theirs || !self.seen_types.insert((ours, theirs)) {
            return Ok(());
        }
        with_stack(|| match (ours.kind(), theirs.kind()) {
            (TypeKind::Fun(a, x), TypeKind::Fun(b, y)) => {
                self.types(*a, *b).and_then(|()| self.types(*x, *y))
            }
            (TypeKind::App(a, xs), TypeKind::App(b, ys)) => {
                self.type_constructors(*a, *b)?;
                xs.iter().zip(ys).try_for_each(|(x, y)| self.types(*x, *y))
            }
            _ => Err(Difference::Here),
        })
    }

    fn type_constructors(&mut self, ours: TypeConstructor, theirs: TypeConstructor) -> Outcome {
        if ours == theirs {
            return Ok(());
        }
        require(ours.name() == theirs.name())?;
        let is_own = |env: &Env, other: &Env, ty| declares(env, ty) && !declares(other, ty);
        if !is_own(self.ours, self.theirs, ours) || !is_own(self.theirs, self.ours, theirs) {
            return Err(Difference::Shadowed(ours.name()));
        }
        let outcome = match self.types.add(ours, theirs) {
            Ok(true) if ours.datatype().is_none() => self.opaque_types(ours, theirs),
            Ok(true) => self.datatypes(ours, theirs),
            known => known.map(drop),
        };
        within(ours.name(), outcome)
    }

    fn opaque_types(&mut self, ours: TypeConstructor, theirs: TypeConstructor) -> Outcome {
        require(theirs.datatype().is_none() && ours.arity() == theirs.arity())?;
        match (self.ours.subtype_law(ours), self.theirs.subtype_law(theirs)) {
            (Some(a), Some(b)) => self.closed_terms(a, b),
            (a, b) => require(a == b),
        }
    }

    fn datatypes(&mut self, ours: TypeConstructor, theirs: TypeConstructor) -> Outcome {
        let (ours, theirs) = ours.datatype().zip(theirs.datatype()).ok_or(Difference::Here)?;
        require(ours.parameters.len() == theirs.parameters.len())?;
        require(ours.constructors.len() == theirs.constructors.len())?;
        let (our_names, their_names) = (numbering(&ours.parameters), numbering(&theirs.parameters));
        ours.constructors.iter().zip(&theirs.constructors).try_for_each(|(a, b)| {
            require(a.constant.name() == b.constant.name())?;
            self.types(
                a.constant.ty().substitute(&our_names),
                b.constant.ty().substitute(&their_names),
            )
        })
    }
}
