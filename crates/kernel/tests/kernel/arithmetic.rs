//! The arithmetic rules and laws, against plain evaluation on small numbers.

use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use septrace_kernel::Builtin::{self, *};
use septrace_kernel::{Datatype, Law, Term, Thm, Type};

use crate::{assume, eq, int, op, variables};

/// A `Bool` is 0 or 1, and a `Nat` is its number.
fn value(term: Term, values: &[(Term, i64)]) -> i64 {
    if let Some(literal) = term.as_int() {
        return literal.try_into().unwrap();
    }
    if let Some((_, known)) = values.iter().find(|pair| pair.0 == term) {
        return *known;
    }
    let (head, arguments) = term.spine();
    let arguments: Vec<i64> = arguments.iter().map(|x| value(*x, values)).collect();
    match (head.as_const().unwrap().builtin(), &arguments[..]) {
        (Some(False), []) | (Some(Div), [_, 0]) => 0,
        (Some(True), []) => 1,
        (Some(Not), [a]) => 1 - a,
        (Some(And | Mul), [a, b]) => a * b,
        (Some(Implies | Le), [a, b]) => (a <= b).into(),
        (Some(Lt), [a, b]) => (a < b).into(),
        (Some(Eq), [a, b]) => (a == b).into(),
        (Some(Add), [a, b]) => a + b,
        (Some(Sub), [a, b]) => a - b,
        (Some(Neg), [a]) => -a,
        (Some(Mod), [a, 0]) | (Some(IntOfNat), [a]) | (Some(Ite), [1, a, _] | [0, _, a]) => *a,
        (Some(Div), [a, b]) => a.div_euclid(*b),
        (Some(Mod), [a, b]) => a.rem_euclid(*b),
        (Some(NatOfInt), [a]) => *a.max(&0),
        (None, fields) if term.ty() == Datatype::nat().ty => fields.first().map_or(0, |n| n + 1),
        _ => panic!("cannot evaluate {term:?}"),
    }
}

fn small_pairs() -> impl Iterator<Item = (i64, i64)> {
    (-7..=7).flat_map(|a| (-7..=7).map(move |b| (a, b)))
}

#[test]
fn evaluation_is_euclidean() {
    for (a, b) in small_pairs() {
        let binary = [Add, Sub, Mul, Div, Mod, Le, Lt, Eq].map(|f| op(f, &[int(a), int(b)]));
        for term in binary.into_iter().chain([op(Neg, &[int(a)])]) {
            let equation = Thm::evaluate(term).unwrap();
            assert_eq!(equation.sides().unwrap().0, term);
            assert_eq!(value(equation.conclusion(), &[]), 1, "{term:?}");
        }
    }
    assert!(Thm::evaluate(op(Add, &[int(1), Term::var("x", Type::int())])).is_err());
    assert!(Thm::evaluate(op(Add, &[int(1)])).is_err());
}

#[test]
fn the_laws_hold() {
    use Law::*;
    let laws = [IfTrue, IfFalse, Antisymmetry, ProductSign, Division, PositiveDivisor];
    let more = [NegativeDivisor, ZeroDivisor, IntOfZero, IntOfSucc, NatSign, NatOfInt];
    for law in laws.into_iter().chain(more).chain([IntOfNat, IntOfNegative]) {
        let (mut theorem, mut opened) = (law.theorem().unwrap(), Vec::new());
        while let Some([body]) = theorem.conclusion().as_builtin(Forall) {
            opened.push(Term::var("x", body.ty().as_fun().unwrap().0));
            theorem = theorem.specialize(&opened[opened.len() - 1..]).unwrap();
        }
        for (a, b) in small_pairs() {
            let fitted =
                |(x, n): (&Term, i64)| (*x, if x.ty() == Type::nat() { n.abs() } else { n });
            let values: Vec<_> = opened.iter().zip([a, b]).map(fitted).collect();
            assert_eq!(value(theorem.conclusion(), &values), 1, "{law:?} at {a}, {b}");
        }
    }
}

#[test]
fn ring_compares_polynomials() {
    let [x, y] = variables(Type::int());
    let product = op(Mul, &[op(Add, &[x, y]), op(Sub, &[x, y])]);
    let squares = |f: Builtin| op(f, &[op(Mul, &[x, x]), op(Mul, &[y, y])]);
    assert!(Thm::ring(product, squares(Sub)).is_ok());
    assert!(Thm::ring(product, squares(Add)).is_err());
    assert!(Thm::ring(op(Mul, &[op(Div, &[x, int(2)]), int(2)]), x).is_err());
    let [p] = variables(Type::bool());
    assert!(Thm::ring(p, p).is_err());
}

#[test]
fn combine_rounds_but_does_not_flip_an_inequality() {
    let [x] = variables(Type::int());
    let twice = op(Mul, &[int(2), x]);
    let from =
        |factor: i32, premise, claim| Thm::combine(&[(factor.into(), assume(premise))], claim);
    assert!(from(1, op(Le, &[int(1), twice]), op(Le, &[int(1), x])).is_ok());
    assert!(from(1, op(Le, &[int(1), twice]), op(Le, &[int(2), x])).is_err());
    assert!(from(-1, op(Le, &[int(0), x]), op(Le, &[x, int(0)])).is_err());
    assert!(from(1, eq(twice, int(1)), Term::boolean(false)).is_ok());
    assert!(from(1, op(Not, &[eq(x, x)]), Term::boolean(false)).is_err());
}

#[test]
fn what_combine_accepts_is_true() {
    let [x, y] = variables(Type::int());
    let comparison = |(relation, a, b, c): (usize, i64, i64, i64)| {
        let sides = [op(Add, &[op(Mul, &[int(a), x]), op(Mul, &[y, int(b)])]), int(c)];
        let atom = op([Le, Lt, Eq, Le, Lt][relation], &sides);
        if relation > 2 { op(Not, &[atom]) } else { atom }
    };
    let shape = || (0..5_usize, -2..=2_i64, -2..=2_i64, -3..=3_i64);
    let problem =
        (prop::collection::vec((-1..=3, shape()), 0..4), prop::collection::vec(shape(), 40));
    let accepted = std::cell::Cell::new(0);
    let config = ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), ..Default::default() };
    let outcome = TestRunner::new(config).run(&problem, |(premises, claims)| {
        let premise = |(factor, shape)| (BigInt::from(factor), assume(comparison(shape)));
        let premises: Vec<_> = premises.into_iter().map(premise).collect();
        let holds = |term, (a, b)| value(term, &[(x, a), (y, b)]) == 1;
        let fits = |point: &(i64, i64)| premises.iter().all(|p| holds(p.1.conclusion(), *point));
        let points: Vec<_> = small_pairs().filter(fits).collect();
        for claim in claims.into_iter().map(comparison).chain([Term::boolean(false)]) {
            if let Ok(theorem) = Thm::combine(&premises, claim) {
                accepted.set(accepted.get() + 1);
                prop_assert!(premises.iter().all(|p| theorem.has_hypothesis(p.1.conclusion())));
                prop_assert!(points.iter().all(|point| holds(claim, *point)), "{claim:?}");
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(accepted.get() > 1000);
}
