//! Terms: locally nameless, hash-consed, well typed and β-normal by construction.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::intern::{self, Interner, identified_by_serial, leak, next_serial};
use crate::limits::Fuel;
use crate::{Builtin, Error, MAX_INTEGER_BITS, Result, Type, substitution};

/// A constant, with its most general type.
#[derive(Clone, Copy)]
pub struct Const(&'static ConstNode);

struct ConstNode {
    serial: u64,
    name: &'static str,
    ty: Type,
    builtin: Option<Builtin>,
}

identified_by_serial!(Const);

impl Const {
    /// A new constant, of which nothing is known.
    pub fn opaque(name: &str, ty: Type) -> Const {
        Const::new(name, ty, None)
    }

    pub(crate) fn new(name: &str, ty: Type, builtin: Option<Builtin>) -> Const {
        Const(leak(ConstNode { serial: next_serial(), name: intern::name(name), ty, builtin }))
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn ty(self) -> Type {
        self.0.ty
    }

    #[inline]
    pub fn builtin(self) -> Option<Builtin> {
        self.0.builtin
    }

    /// The constant as a term, at its most general type.
    pub fn term(self) -> Term {
        self.instance(&[])
    }

    /// The constant as a term, with its type variables replaced.
    pub fn instance(self, pairs: &[(Type, Type)]) -> Term {
        let ty = if pairs.is_empty() { self.ty() } else { self.ty().substitute(pairs) };
        Term::new(TermKind::Const(self), ty)
    }

    /// The constant as a term of type `ty`, which must be an instance of its own.
    pub fn at(self, ty: Type) -> Result<Term> {
        if !self.ty().matches(ty, &mut Vec::new()) {
            return Err(Error::WrongType { term: self.term(), expected: ty });
        }
        Ok(Term::new(TermKind::Const(self), ty))
    }
}

/// A term. `==` and `Hash` ignore the names of bound variables and η, so two equal terms may
/// show different [`TermKind`]s.
#[derive(Clone, Copy)]
pub struct Term(&'static Node);

#[derive(Clone, Copy)]
pub enum TermKind {
    /// A free variable: its name, and a number that is larger for a newer variable.
    Var(&'static str, u64),
    /// A de Bruijn index. Seen only by looking inside a `Lam`.
    Bound(u32),
    Const(Const),
    Int(&'static BigInt),
    /// The function is never a `Lam`.
    App(Term, Term),
    /// The bound variable's name and type, and the body.
    Lam(&'static str, Type, Term),
}

struct Node {
    shape: Shape,
    serial: u64,
    /// The same term with no binder names and no η-redexes, unless this is it.
    canonical: Option<Term>,
    newest_variable: u64,
    /// One more than the largest loose de Bruijn index.
    loose: u32,
    size: u32,
    has_type_variables: bool,
    /// A list of the first few terms whose newest part is this one. See [`Term::unique`].
    first_parent: OnceLock<Term>,
    next_sibling: OnceLock<Term>,
}

/// What identifies a node exactly, binder names included.
struct Shape(TermKind, Type);

impl Shape {
    /// Every part is interned and never freed, so its address identifies it.
    #[inline]
    fn key(&self) -> (u8, u64, u64, Type) {
        fn address<T>(part: &T) -> u64 {
            std::ptr::from_ref(part).addr() as u64
        }
        let (tag, first, second) = match self.0 {
            TermKind::Var(_, number) => (0, number, 0),
            TermKind::Bound(index) => (1, index.into(), 0),
            TermKind::Const(constant) => (2, address(constant.0), 0),
            TermKind::Int(value) => (3, address(value), 0),
            TermKind::App(function, argument) => (4, address(function.0), address(argument.0)),
            TermKind::Lam("", _, body) => (5, 0, address(body.0)),
            TermKind::Lam(name, _, body) => (5, name.as_ptr().addr() as u64, address(body.0)),
        };
        (tag, first, second, self.1)
    }
}

impl PartialEq for Shape {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Shape {}

impl Hash for Shape {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

#[derive(Clone, Copy)]
struct ByShape(&'static Node);

impl Borrow<Shape> for ByShape {
    #[inline]
    fn borrow(&self) -> &Shape {
        &self.0.shape
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.canonical().0, other.canonical().0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.serial());
    }
}

/// How many terms are listed at their newest part.
const LISTED_PARENTS: usize = 4;

/// Construction.
impl Term {
    /// The caller vouches that the node is well typed and β-normal. A `Lam` comes through
    /// [`Term::binder`].
    pub(crate) fn new(kind: TermKind, ty: Type) -> Term {
        let canonical = match kind {
            TermKind::App(f, x) if f.0.canonical.is_some() || x.0.canonical.is_some() => {
                Some(Term::new(TermKind::App(f.canonical(), x.canonical()), ty))
            }
            _ => None,
        };
        Term::intern(kind, ty, canonical)
    }

    /// The caller vouches that index 0 has type `from` throughout `body`.
    pub(crate) fn binder(
        name: &'static str,
        from: Type,
        body: Term,
        fuel: &mut Fuel,
    ) -> Result<Term> {
        let (kind, ty) = (TermKind::Lam(name, from, body), Type::fun(from, body.ty()));
        let plain = body.canonical();
        let contracted = match plain.kind() {
            TermKind::App(f, x) if matches!(x.kind(), TermKind::Bound(0)) => {
                substitution::drop_unused_binder(f, fuel)?.map(Term::canonical)
            }
            _ => None,
        };
        let canonical = contracted.or_else(|| {
            let differs = !name.is_empty() || body.0.canonical.is_some();
            differs.then(|| Term::intern(TermKind::Lam("", from, plain), ty, None))
        });
        Ok(Term::intern(kind, ty, canonical))
    }

    fn intern(kind: TermKind, ty: Type, canonical: Option<Term>) -> Term {
        let make = || {
            let (newest_variable, loose, size, inner_type_variables) = match kind {
                TermKind::Var(_, number) => (number, 0, 0, false),
                // An index counts binders that exist in memory, so it is far from overflowing.
                TermKind::Bound(index) => (0, index.saturating_add(1), 0, false),
                TermKind::Const(_) | TermKind::Int(_) => (0, 0, 0, false),
                TermKind::App(Term(f), Term(x)) => (
                    f.newest_variable.max(x.newest_variable),
                    f.loose.max(x.loose),
                    f.size.saturating_add(x.size),
                    f.has_type_variables || x.has_type_variables,
                ),
                TermKind::Lam(_, _, Term(b)) => {
                    (b.newest_variable, b.loose.saturating_sub(1), b.size, b.has_type_variables)
                }
            };
            Term(leak(Node {
                shape: Shape(kind, ty),
                serial: next_serial(),
                canonical,
                newest_variable,
                loose,
                size: size.saturating_add(1),
                has_type_variables: inner_type_variables || ty.has_variables(),
                first_parent: OnceLock::new(),
                next_sibling: OnceLock::new(),
            }))
        };
        Term::unique(&Shape(kind, ty), make)
    }

    /// The one term of this shape. Most terms are found through their newest part, which is likely
    /// to be in the processor's cache. A slot is written once, so a term that finds the list full
    /// will always do so, and goes in a table.
    #[inline]
    fn unique(shape: &Shape, make: impl Fn() -> Term) -> Term {
        static OTHERS: Interner<ByShape> = Interner::new();
        let mut slot = match shape.0 {
            TermKind::App(f, x) if f.0.serial > x.0.serial => &f.0.first_parent,
            TermKind::App(_, part) | TermKind::Lam(_, _, part) => &part.0.first_parent,
            _ => return Term(OTHERS.intern(shape, || ByShape(make().0)).0),
        };
        for _ in 0..LISTED_PARENTS {
            let listed = *slot.get_or_init(&make);
            if listed.0.shape == *shape {
                return listed;
            }
            slot = &listed.0.next_sibling;
        }
        Term(OTHERS.intern(shape, || ByShape(make().0)).0)
    }

    /// A new variable, different from every other.
    pub fn var(name: &str, ty: Type) -> Term {
        Term::new(TermKind::Var(intern::name(name), next_serial()), ty)
    }

    pub fn int(value: impl Into<BigInt>) -> Result<Term> {
        static INTEGERS: Interner<&'static BigInt> = Interner::new();
        let value = value.into();
        if value.bits() > MAX_INTEGER_BITS {
            return Err(Error::TooLarge);
        }
        Ok(Term::new(TermKind::Int(INTEGERS.intern(&value, || leak(value.clone()))), Type::int()))
    }

    /// Applies a function, and β-reduces.
    pub fn app(self, argument: Term) -> Result<Term> {
        self.apply(&[argument])
    }

    /// Applies a function to several arguments, and β-reduces.
    pub fn apply(self, arguments: &[Term]) -> Result<Term> {
        substitution::apply(self, arguments, &mut Fuel::full())
    }

    /// `λvariable. body`.
    pub fn lam(variable: Term, body: Term) -> Result<Term> {
        Term::bind(&[(None, variable)], body)
    }

    /// `λvariables. body`.
    pub fn lams(variables: &[Term], body: Term) -> Result<Term> {
        Term::bind(&variables.iter().map(|x| (None, *x)).collect::<Vec<_>>(), body)
    }
}

/// Inspection.
impl Term {
    #[inline]
    pub fn kind(self) -> TermKind {
        self.0.shape.0
    }

    #[inline]
    pub fn ty(self) -> Type {
        self.0.shape.1
    }

    /// The equal term that has no binder names and no η-redexes.
    #[inline]
    pub fn canonical(self) -> Term {
        self.0.canonical.unwrap_or(self)
    }

    /// The same for equal terms and for no others. It differs from run to run.
    #[inline]
    pub fn serial(self) -> u64 {
        self.canonical().0.serial
    }

    /// Like [`Term::serial`], but tells apart terms that differ only in binder names or η.
    #[inline]
    pub fn exact_serial(self) -> u64 {
        self.0.serial
    }

    /// The number of nodes when written out as a tree, or `u32::MAX` if that is more.
    #[inline]
    pub fn size(self) -> u32 {
        self.0.size
    }

    /// How many enclosing binders the term reaches out to. It is 0 for a term that can be part
    /// of a theorem, and more only for one found inside a `Lam`.
    #[inline]
    pub fn loose(self) -> u32 {
        self.0.loose
    }

    /// The number of the newest free variable, or 0 if there is none.
    #[inline]
    pub fn newest_variable(self) -> u64 {
        self.0.newest_variable
    }

    #[inline]
    pub fn has_type_variables(self) -> bool {
        self.0.has_type_variables
    }

    #[inline]
    pub fn is_var(self) -> bool {
        matches!(self.kind(), TermKind::Var(..))
    }

    /// Visits each distinct subterm from the left, skipping all of any that `enter` refuses.
    pub fn walk(self, mut enter: impl FnMut(Term) -> bool) {
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        while let Some(term) = pending.pop() {
            if seen.insert(term.exact_serial()) && enter(term) {
                match term.kind() {
                    TermKind::App(function, argument) => pending.extend([argument, function]),
                    TermKind::Lam(_, _, body) => pending.push(body),
                    _ => {}
                }
            }
        }
    }

    /// The free variables, in order of first appearance.
    pub fn free_variables(self) -> Vec<Term> {
        self.free_variables_since(1)
    }

    /// The free variables whose number is at least `oldest`. Older subterms cost nothing.
    pub fn free_variables_since(self, oldest: u64) -> Vec<Term> {
        let mut found = Vec::new();
        if self.newest_variable() >= oldest {
            self.walk(|term| {
                let recent = term.newest_variable() >= oldest;
                found.extend((recent && term.is_var()).then_some(term));
                recent
            });
        }
        found
    }

    pub fn mentions(self, variable: Term) -> bool {
        self.free_variables_since(variable.newest_variable()).contains(&variable)
    }

    /// The type variables anywhere in the term, in order of first appearance.
    pub fn type_variables(self) -> Vec<Type> {
        let mut types = Vec::new();
        self.walk(|term| {
            types.push(term.ty());
            term.has_type_variables()
        });
        Type::variables_of(types)
    }

    pub(crate) fn expect_type(self, expected: Type) -> Result<Term> {
        if self.ty() == expected {
            Ok(self)
        } else {
            Err(Error::WrongType { term: self, expected })
        }
    }

    pub(crate) fn expect_closed(self) -> Result<Term> {
        if self.loose() == 0 { Ok(self) } else { Err(self.is_not("free of loose bound variables")) }
    }

    pub(crate) fn expect_variable(self) -> Result<Term> {
        if self.is_var() { Ok(self) } else { Err(self.is_not("a variable")) }
    }

    pub(crate) fn is_not(self, expected: &'static str) -> Error {
        Error::WrongForm { term: self, expected }
    }
}
