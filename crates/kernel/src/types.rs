//! Simple types with type variables.

use std::borrow::Borrow;
use std::sync::{LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::intern::{self, Interner, identified_by_serial, leak, next_serial};
use crate::{Datatype, Error, Result, with_stack};

#[derive(Clone, Copy)]
pub struct TypeConstructor(&'static ConstructorNode);

struct ConstructorNode {
    serial: u64,
    name: &'static str,
    arity: usize,
    datatype: OnceLock<&'static Datatype>,
}

identified_by_serial!(TypeConstructor);

impl TypeConstructor {
    /// A new type constructor, of which nothing is known but that its types have values.
    pub fn opaque(name: &str, arity: usize) -> Self {
        let (serial, name) = (next_serial(), intern::name(name));
        TypeConstructor(leak(ConstructorNode { serial, name, arity, datatype: OnceLock::new() }))
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn arity(self) -> usize {
        self.0.arity
    }

    pub fn datatype(self) -> Option<&'static Datatype> {
        self.0.datatype.get().copied()
    }

    pub(crate) fn set_datatype(self, datatype: &'static Datatype) {
        self.0.datatype.get_or_init(|| datatype);
    }

    pub fn apply(self, arguments: &[Type]) -> Result<Type> {
        if arguments.len() != self.arity() {
            return Err(Error::BadTypeParameters);
        }
        Ok(Type::new(TypeKind::App(self, arguments.to_vec())))
    }
}

#[derive(Clone, Copy)]
pub struct Type(&'static TypeNode);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// A type variable, by its name without the quote.
    Var(&'static str),
    Fun(Type, Type),
    App(TypeConstructor, Vec<Type>),
}

struct TypeNode {
    serial: u64,
    kind: TypeKind,
    has_variables: bool,
}

identified_by_serial!(Type);

#[derive(Clone, Copy)]
struct ByKind(Type);

impl Borrow<TypeKind> for ByKind {
    fn borrow(&self) -> &TypeKind {
        self.0.kind()
    }
}

impl Type {
    fn new(kind: TypeKind) -> Type {
        static TYPES: Interner<ByKind> = Interner::new();
        let make = || {
            let has_variables = match &kind {
                TypeKind::Var(_) => true,
                TypeKind::Fun(from, to) => from.has_variables() || to.has_variables(),
                TypeKind::App(_, arguments) => arguments.iter().any(|ty| ty.has_variables()),
            };
            let serial = next_serial();
            ByKind(Type(leak(TypeNode { serial, kind: kind.clone(), has_variables })))
        };
        TYPES.intern(&kind, make).0
    }

    pub fn var(name: &str) -> Type {
        Type::new(TypeKind::Var(intern::name(name)))
    }

    pub fn fun(from: Type, to: Type) -> Type {
        Type::new(TypeKind::Fun(from, to))
    }

    /// The type of a curried function.
    pub fn curried(parameters: &[Type], result: Type) -> Type {
        parameters.iter().rfold(result, |to, from| Type::fun(*from, to))
    }

    fn base(name: &str) -> Type {
        Type::new(TypeKind::App(TypeConstructor::opaque(name, 0), Vec::new()))
    }

    pub fn bool() -> Type {
        static BOOL: LazyLock<Type> = LazyLock::new(|| Type::base("Bool"));
        *BOOL
    }

    pub fn int() -> Type {
        static INT: LazyLock<Type> = LazyLock::new(|| Type::base("Int"));
        *INT
    }

    pub fn nat() -> Type {
        Datatype::nat().ty
    }

    #[inline]
    pub fn kind(self) -> &'static TypeKind {
        &self.0.kind
    }

    #[inline]
    pub fn has_variables(self) -> bool {
        self.0.has_variables
    }

    #[inline]
    pub fn as_fun(self) -> Option<(Type, Type)> {
        match *self.kind() {
            TypeKind::Fun(from, to) => Some((from, to)),
            _ => None,
        }
    }

    pub fn as_app(self) -> Option<(TypeConstructor, &'static [Type])> {
        match self.kind() {
            TypeKind::App(constructor, arguments) => Some((*constructor, arguments)),
            _ => None,
        }
    }

    pub fn datatype(self) -> Option<&'static Datatype> {
        self.as_app()?.0.datatype()
    }

    /// The type variables, in order of first appearance.
    pub fn variables(self) -> Vec<Type> {
        Type::variables_of([self])
    }

    pub(crate) fn variables_of(types: impl IntoIterator<Item = Type>) -> Vec<Type> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<Type> = types.into_iter().collect();
        pending.reverse();
        while let Some(ty) = pending.pop() {
            if ty.has_variables() && seen.insert(ty) {
                match ty.kind() {
                    TypeKind::Var(_) => found.push(ty),
                    TypeKind::Fun(from, to) => pending.extend([*to, *from]),
                    TypeKind::App(_, arguments) => pending.extend(arguments.iter().rev()),
                }
            }
        }
        found
    }

    /// Replaces type variables, all at once. Each pair is a variable and its replacement.
    pub fn substitute(self, pairs: &[(Type, Type)]) -> Type {
        self.substitute_with(pairs, &mut FxHashMap::default())
    }

    pub(crate) fn substitute_with(
        self,
        pairs: &[(Type, Type)],
        done: &mut FxHashMap<Type, Type>,
    ) -> Type {
        if !self.has_variables() {
            return self;
        }
        if let Some(result) = done.get(&self) {
            return *result;
        }
        let mut inside = |ty: &Type| with_stack(|| ty.substitute_with(pairs, done));
        let result = match self.kind() {
            TypeKind::Var(_) => {
                return pairs.iter().find(|pair| pair.0 == self).map_or(self, |pair| pair.1);
            }
            TypeKind::Fun(from, to) => Type::fun(inside(from), inside(to)),
            TypeKind::App(head, arguments) => {
                Type::new(TypeKind::App(*head, arguments.iter().map(inside).collect()))
            }
        };
        done.insert(self, result);
        result
    }

    /// Extends `pairs` so that substituting them in `self` gives `instance`, if that is possible.
    pub fn matches(self, instance: Type, pairs: &mut Vec<(Type, Type)>) -> bool {
        if !self.has_variables() {
            return self == instance;
        }
        let (mut pending, mut seen) = (vec![(self, instance)], FxHashSet::default());
        let mut visited = 0_u64;
        while let Some((pattern, instance)) = pending.pop() {
            // Only a huge type can share enough to be worth remembering.
            visited += 1;
            if visited > 64 && !seen.insert((pattern, instance)) {
                continue;
            }
            match (pattern.kind(), instance.kind()) {
                (TypeKind::Var(_), _) => match pairs.iter().find(|pair| pair.0 == pattern) {
                    Some(pair) if pair.1 != instance => return false,
                    Some(_) => {}
                    None => pairs.push((pattern, instance)),
                },
                (TypeKind::Fun(a, b), TypeKind::Fun(c, d)) => pending.extend([(*b, *d), (*a, *c)]),
                (TypeKind::App(f, left), TypeKind::App(g, right)) if f == g => {
                    pending.extend(left.iter().copied().zip(right.iter().copied()));
                }
                _ => return false,
            }
        }
        true
    }
}
