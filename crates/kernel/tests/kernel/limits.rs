//! Requests that are huge, or would become so, end with a result or an error.

use num_bigint::BigInt;
use septrace_kernel::Builtin::{Add, Mul, Not};
use septrace_kernel::{Const, Datatype, Definition, Error, MAX_INTEGER_BITS, Term, Thm, Type};

use crate::{app, assume, eq, int, lam, op, variables};

fn repeated<T>(times: usize, start: T, step: impl Fn(T) -> T) -> T {
    (0..times).fold(start, |value, _| step(value))
}

#[test]
fn huge_literals() {
    let largest = Term::int((BigInt::from(1) << MAX_INTEGER_BITS) - 1).unwrap();
    assert_eq!(Term::int(BigInt::from(1) << MAX_INTEGER_BITS), Err(Error::TooLarge));
    assert_eq!(Thm::evaluate(op(Add, &[largest, int(1)])).err(), Some(Error::TooLarge));
    let power = repeated(40, int(3), |n| op(Mul, &[n, n]));
    assert_eq!(Thm::ring(power, int(0)).err(), Some(Error::TooLarge));
}

#[test]
fn a_polynomial_with_too_many_monomials() {
    let factors = variables::<40>(Type::int()).map(|x| op(Add, &[x, int(1)]));
    let product = factors.into_iter().reduce(|a, b| op(Mul, &[a, b])).unwrap();
    assert_eq!(Thm::ring(product, int(0)).err(), Some(Error::TooLarge));
}

#[test]
fn a_tower_of_church_numerals() {
    let two = |level| {
        let ty = repeated(level, Type::int(), |ty| Type::fun(ty, ty));
        let (f, x) = (Term::var("f", Type::fun(ty, ty)), Term::var("x", ty));
        lam(&[f, x], app(f, &[app(f, &[x])]))
    };
    assert_eq!(two(5).apply(&[4, 3, 2, 1, 0].map(two)).err(), Some(Error::TooLarge));
}

#[test]
fn very_deep_terms() {
    let [p, q] = variables(Type::bool());
    let deep = |leaf| repeated(100_000, leaf, |term| op(Not, &[term]));
    assert_eq!(app(lam(&[p], deep(p)), &[q]), deep(q));
    assert_eq!(deep(p).free_variables(), [p]);
    assert!(assume(deep(p)).generalize(&[p]).is_err());
    assert!(format!("{:?}", deep(p)).len() < 100_000);
    let [f] = variables(Type::fun(Type::bool(), Type::bool()));
    assert_eq!(Definition::new(f, &[p], deep(app(f, &[p]))).err(), Some(Error::NotStructural));
    let sum = repeated(100_000, int(0), |term| op(Add, &[term, int(1)]));
    assert!(Thm::ring(sum, int(100_000)).is_ok());
}

#[test]
fn terms_that_double_sixty_times() {
    let [x, y] = variables(Type::int());
    let doubled = |leaf| repeated(60, leaf, |term| op(Add, &[term, term]));
    assert_eq!(doubled(x).size(), u32::MAX);
    assert_eq!(doubled(x).substitute(&[(x, y)]), Ok(doubled(y)));
    assert!(Thm::refl(doubled(x)).unwrap().generalize(&[x]).is_ok());
    assert!(format!("{:?}", doubled(x)).len() < 100_000);
}

#[test]
fn types_that_double_sixty_times() {
    let (a, itself) = (Type::var("a"), Type::var("self"));
    let doubled = |leaf| repeated(60, leaf, |ty| Type::fun(ty, ty));
    let constant = Const::opaque("c", doubled(a));
    assert!(doubled(a).variables() == [a]);
    assert_eq!(constant.at(doubled(Type::int())), Ok(constant.instance(&[(a, Type::int())])));
    assert!(constant.term().equals(int(0)).unwrap_err().to_string().len() < 100_000);
    let statement = eq(constant.term(), constant.term());
    assert!(assume(statement).substitute_types(&[(a, doubled(a))]).is_ok());

    let pair = Datatype::define("Pair", &[a], itself, &[("pair", vec![a, a])]).unwrap();
    let nested = repeated(60, itself, |ty| pair.type_constructor.apply(&[ty]).unwrap());
    assert!(Datatype::define("T", &[], itself, &[("C", vec![nested])]).is_err());
    assert!(Datatype::define("T", &[a], itself, &[("C", vec![doubled(a)])]).is_ok());
}
