//! The constants whose meaning the kernel fixes, and how to build and take apart their terms.

use std::sync::LazyLock;

use num_bigint::BigInt;

use crate::{Const, Result, Term, TermKind, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Builtin {
    True,
    False,
    Not,
    And,
    Or,
    Implies,
    Eq,
    Forall,
    Exists,
    /// Hilbert's choice: a value that satisfies the predicate, if any does.
    Choose,
    /// `if c then a else b`.
    Ite,
    Add,
    Sub,
    Neg,
    Mul,
    /// Euclidean, with `x div 0 = 0`.
    Div,
    /// Euclidean, with `x mod 0 = x`.
    Mod,
    Le,
    Lt,
    IntOfNat,
    /// Gives 0 for a negative integer.
    NatOfInt,
}

/// Each built-in but the conversions, at its most general type, in the order of the enum.
static GENERIC: LazyLock<Vec<(Const, Term)>> = LazyLock::new(|| {
    use Builtin::*;
    let (a, bool, int) = (Type::var("a"), Type::bool(), Type::int());
    let predicate = Type::fun(a, bool);
    let signatures: [(Builtin, &str, &[Type], Type); 19] = [
        (True, "true", &[], bool),
        (False, "false", &[], bool),
        (Not, "not", &[bool], bool),
        (And, "and", &[bool, bool], bool),
        (Or, "or", &[bool, bool], bool),
        (Implies, "implies", &[bool, bool], bool),
        (Eq, "eq", &[a, a], bool),
        (Forall, "forall", &[predicate], bool),
        (Exists, "exists", &[predicate], bool),
        (Choose, "choose", &[predicate], a),
        (Ite, "ite", &[bool, a, a], a),
        (Add, "add", &[int, int], int),
        (Sub, "sub", &[int, int], int),
        (Neg, "neg", &[int], int),
        (Mul, "mul", &[int, int], int),
        (Div, "div", &[int, int], int),
        (Mod, "mod", &[int, int], int),
        (Le, "le", &[int, int], bool),
        (Lt, "lt", &[int, int], bool),
    ];
    signatures.into_iter().map(declare).collect()
});

/// These come later, since defining `Nat` needs the others.
static CONVERSIONS: LazyLock<[(Const, Term); 2]> = LazyLock::new(|| {
    let (int, nat) = (Type::int(), Type::nat());
    let int_of_nat = declare((Builtin::IntOfNat, "int", &[nat], int));
    [int_of_nat, declare((Builtin::NatOfInt, "nat", &[int], nat))]
});

fn declare((builtin, name, parameters, result): (Builtin, &str, &[Type], Type)) -> (Const, Term) {
    let constant = Const::new(name, Type::curried(parameters, result), Some(builtin));
    (constant, constant.term())
}

impl Builtin {
    #[inline]
    fn generic(self) -> (Const, Term) {
        match self {
            Builtin::IntOfNat => CONVERSIONS[0],
            Builtin::NatOfInt => CONVERSIONS[1],
            _ => GENERIC[self as usize],
        }
    }

    pub fn constant(self) -> Const {
        self.generic().0
    }

    /// The constant at its most general type.
    #[inline]
    pub fn term(self) -> Term {
        self.generic().1
    }

    /// The constant with `a` for its type variable, if it has one.
    pub fn at(self, a: Type) -> Term {
        let bool = Type::bool();
        let ty = match self {
            Builtin::Eq => Type::curried(&[a, a], bool),
            Builtin::Forall | Builtin::Exists => Type::fun(Type::fun(a, bool), bool),
            Builtin::Choose => Type::fun(Type::fun(a, bool), a),
            Builtin::Ite => Type::curried(&[bool, a, a], a),
            _ => return self.term(),
        };
        Term::new(TermKind::Const(self.constant()), ty)
    }

    /// Applies the constant, at the type that the arguments call for.
    pub fn of(self, arguments: &[Term]) -> Result<Term> {
        let a = match (self, arguments) {
            (Builtin::Eq, [x, ..]) | (Builtin::Ite, [_, x, ..]) => Some(x.ty()),
            (Builtin::Forall | Builtin::Exists | Builtin::Choose, [predicate, ..]) => {
                predicate.ty().as_fun().map(|(from, _)| from)
            }
            _ => None,
        };
        a.map_or(self.term(), |a| self.at(a)).apply(arguments)
    }
}

impl Term {
    pub fn boolean(value: bool) -> Term {
        if value { Builtin::True.term() } else { Builtin::False.term() }
    }

    pub fn equals(self, other: Term) -> Result<Term> {
        Builtin::Eq.of(&[self, other])
    }

    pub fn and(self, other: Term) -> Result<Term> {
        Builtin::And.of(&[self, other])
    }

    pub fn or(self, other: Term) -> Result<Term> {
        Builtin::Or.of(&[self, other])
    }

    pub fn implies(self, other: Term) -> Result<Term> {
        Builtin::Implies.of(&[self, other])
    }

    pub fn negated(self) -> Result<Term> {
        Builtin::Not.of(&[self])
    }

    pub fn forall(variables: &[Term], body: Term) -> Result<Term> {
        Term::quantified(Builtin::Forall, variables, body)
    }

    pub fn exists(variables: &[Term], body: Term) -> Result<Term> {
        Term::quantified(Builtin::Exists, variables, body)
    }

    fn quantified(quantifier: Builtin, variables: &[Term], body: Term) -> Result<Term> {
        let binders: Vec<_> = variables.iter().map(|x| (Some(quantifier.at(x.ty())), *x)).collect();
        Term::bind(&binders, body)
    }

    #[inline]
    pub fn as_const(self) -> Option<Const> {
        if let TermKind::Const(constant) = self.kind() { Some(constant) } else { None }
    }

    #[inline]
    pub fn as_int(self) -> Option<&'static BigInt> {
        if let TermKind::Int(value) = self.kind() { Some(value) } else { None }
    }

    #[inline]
    pub fn as_app(self) -> Option<(Term, Term)> {
        if let TermKind::App(f, x) = self.kind() { Some((f, x)) } else { None }
    }

    /// What is left when all arguments are taken off.
    #[inline]
    pub fn head(mut self) -> Term {
        while let Some((function, _)) = self.as_app() {
            self = function;
        }
        self
    }

    /// The head and all its arguments.
    pub fn spine(mut self) -> (Term, Vec<Term>) {
        let mut arguments = Vec::new();
        while let Some((function, argument)) = self.as_app() {
            arguments.push(argument);
            self = function;
        }
        arguments.reverse();
        (self, arguments)
    }

    /// The last `N` arguments, and the function that they are given to.
    #[inline]
    pub fn split<const N: usize>(mut self) -> Option<(Term, [Term; N])> {
        let mut arguments = [self; N];
        for slot in arguments.iter_mut().rev() {
            (self, *slot) = self.as_app()?;
        }
        Some((self, arguments))
    }

    /// The arguments, if this is `builtin` applied to exactly `N`.
    #[inline]
    pub fn as_builtin<const N: usize>(self, builtin: Builtin) -> Option<[Term; N]> {
        let (head, arguments) = self.split()?;
        (head.as_const()?.builtin() == Some(builtin)).then_some(arguments)
    }

    #[inline]
    pub fn as_eq(self) -> Option<(Term, Term)> {
        self.as_builtin(Builtin::Eq).map(|[left, right]| (left, right))
    }
}
