//! Random formulas over a small box, where trying every value decides them. The solver must prove
//! exactly the valid ones.

use proptest::prelude::*;
use septrace_kernel::{Builtin, Result, Term, Thm, Type};
use septrace_logic::{Budget, Env};
use septrace_solver::{Effort, Prover};

const VARIABLES: usize = 3;
const RANGE: std::ops::RangeInclusive<i64> = -2..=3;

#[derive(Clone, Debug)]
enum Number {
    Literal(i64),
    Variable(usize),
    Operation(Builtin, Box<Number>, Box<Number>),
    /// `int(nat(n))`.
    Clamped(Box<Number>),
    If(Box<Formula>, Box<Number>, Box<Number>),
}

#[derive(Clone, Debug)]
enum Formula {
    Comparison(Builtin, Number, Number),
    /// An unknown predicate, of a variable.
    Holds(usize),
    Not(Box<Formula>),
    Connective(Builtin, Box<Formula>, Box<Formula>),
}

struct World {
    values: [i64; VARIABLES],
    /// For each variable, whether the predicate holds of its value. The first such variable counts.
    predicate: u32,
}

struct Names {
    variables: [Term; VARIABLES],
    predicate: Term,
}

impl Number {
    fn value(&self, world: &World) -> i64 {
        match self {
            Number::Literal(value) => *value,
            Number::Variable(index) => world.values[*index],
            Number::Clamped(inner) => inner.value(world).max(0),
            Number::If(test, yes, no) => if test.value(world) { yes } else { no }.value(world),
            Number::Operation(operator, a, b) => match (operator, a.value(world), b.value(world)) {
                (Builtin::Add, a, b) => a + b,
                (Builtin::Sub, a, b) => a - b,
                (Builtin::Mul, a, b) => a * b,
                (Builtin::Div, a, b) => a.checked_div_euclid(b).unwrap_or(0),
                (_, a, b) => a.checked_rem_euclid(b).unwrap_or(a),
            },
        }
    }

    fn term(&self, names: &Names) -> Result<Term> {
        match self {
            Number::Literal(value) => Term::int(*value),
            Number::Variable(index) => Ok(names.variables[*index]),
            Number::Clamped(inner) => {
                Builtin::IntOfNat.of(&[Builtin::NatOfInt.of(&[inner.term(names)?])?])
            }
            Number::If(test, yes, no) => {
                Builtin::Ite.of(&[test.term(names)?, yes.term(names)?, no.term(names)?])
            }
            Number::Operation(operator, a, b) => operator.of(&[a.term(names)?, b.term(names)?]),
        }
    }
}

impl Formula {
    fn value(&self, world: &World) -> bool {
        match self {
            Formula::Comparison(Builtin::Eq, a, b) => a.value(world) == b.value(world),
            Formula::Comparison(Builtin::Le, a, b) => a.value(world) <= b.value(world),
            Formula::Comparison(_, a, b) => a.value(world) < b.value(world),
            Formula::Holds(index) => {
                let first = world.values.iter().position(|&it| it == world.values[*index]);
                world.predicate >> first.unwrap() & 1 == 1
            }
            Formula::Not(inner) => !inner.value(world),
            Formula::Connective(Builtin::And, a, b) => a.value(world) && b.value(world),
            Formula::Connective(Builtin::Or, a, b) => a.value(world) || b.value(world),
            Formula::Connective(Builtin::Eq, a, b) => a.value(world) == b.value(world),
            Formula::Connective(_, a, b) => !a.value(world) || b.value(world),
        }
    }

    fn term(&self, names: &Names) -> Result<Term> {
        match self {
            Formula::Comparison(operator, a, b) => operator.of(&[a.term(names)?, b.term(names)?]),
            Formula::Holds(index) => names.predicate.app(names.variables[*index]),
            Formula::Not(inner) => inner.term(names)?.negated(),
            Formula::Connective(operator, a, b) => operator.of(&[a.term(names)?, b.term(names)?]),
        }
    }
}

fn comparison(number: BoxedStrategy<Number>) -> impl Strategy<Value = Formula> {
    let operator = prop::sample::select(vec![Builtin::Eq, Builtin::Le, Builtin::Lt]);
    (operator, number.clone(), number).prop_map(|(it, a, b)| Formula::Comparison(it, a, b))
}

fn number() -> BoxedStrategy<Number> {
    let literal = || (-4..7_i64).prop_map(Number::Literal);
    let leaf = prop_oneof![1 => literal(), 3 => (0..VARIABLES).prop_map(Number::Variable)];
    let operation = |(operator, a, b)| Number::Operation(operator, Box::new(a), Box::new(b));
    let grow = move |inner: BoxedStrategy<Number>| {
        let additive = prop::sample::select(vec![Builtin::Add, Builtin::Sub]);
        let scaling = prop::sample::select(vec![Builtin::Mul, Builtin::Div, Builtin::Mod]);
        let choice = |(test, a, b)| Number::If(Box::new(test), Box::new(a), Box::new(b));
        prop_oneof![
            4 => (additive, inner.clone(), inner.clone()).prop_map(operation),
            4 => (scaling, inner.clone(), literal()).prop_map(operation),
            1 => inner.clone().prop_map(|it| Number::Clamped(Box::new(it))),
            1 => (comparison(inner.clone()), inner.clone(), inner).prop_map(choice),
        ]
    };
    leaf.prop_recursive(3, 8, 2, grow).boxed()
}

fn formula() -> impl Strategy<Value = Formula> {
    use Builtin::{And, Eq, Implies, Or};
    let leaf = prop_oneof![4 => comparison(number()), 1 => (0..VARIABLES).prop_map(Formula::Holds)];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let operator = prop::sample::select(vec![And, Or, Implies, Eq]);
        let join = |(operator, a, b)| Formula::Connective(operator, Box::new(a), Box::new(b));
        prop_oneof![
            1 => inner.clone().prop_map(|it| Formula::Not(Box::new(it))),
            4 => (operator, inner.clone(), inner).prop_map(join),
        ]
    })
}

fn worlds() -> impl Iterator<Item = World> {
    let values = RANGE.flat_map(|a| RANGE.flat_map(move |b| RANGE.map(move |c| [a, b, c])));
    values.flat_map(|values| (0..1 << VARIABLES).map(move |predicate| World { values, predicate }))
}

/// Asks for each formula in turn, under those before it, and then under fewer.
fn compare(formulas: &[Formula]) -> Result<()> {
    let names = Names {
        variables: ["a", "b", "c"].map(|name| Term::var(name, Type::int())),
        predicate: Term::var("p", Type::fun(Type::int(), Type::bool())),
    };
    let mut prover = Prover::new(&Env::new(), &[]);
    for variable in names.variables {
        prover.assume(Thm::assume(Builtin::Le.of(&[Term::int(*RANGE.start())?, variable])?)?);
        prover.assume(Thm::assume(Builtin::Le.of(&[variable, Term::int(*RANGE.end())?])?)?);
    }
    let check = |prover: &mut Prover, facts: &[Formula], goal: &Formula| {
        let valid = worlds().all(|it| goal.value(&it) || !facts.iter().all(|fact| fact.value(&it)));
        let goal = goal.term(&names)?;
        match prover.prove(goal, Effort::Full, &Budget::default()) {
            Ok(theorem) => {
                assert!(valid && theorem.conclusion() == goal, "proved {goal:?}");
                let is_given =
                    |it: &Term| prover.facts().iter().any(|fact| fact.conclusion() == *it);
                assert!(theorem.hypotheses().iter().all(is_given));
            }
            Err(failure) => {
                assert!(!valid && !failure.exhausted && failure.error.is_none(), "{failure:?}")
            }
        }
        Result::Ok(())
    };
    for (count, formula) in formulas.iter().enumerate() {
        check(&mut prover, &formulas[..count], formula)?;
        prover.assume(Thm::assume(formula.term(&names)?)?);
    }
    for count in (0..formulas.len() - 1).rev() {
        prover.truncate(2 * VARIABLES + count);
        check(&mut prover, &formulas[..count], &formulas[count + 1])?;
    }
    Ok(())
}

#[test]
fn proves_exactly_the_valid_formulas() {
    let problems = prop::collection::vec(formula(), 2..6);
    crate::seeded_runner().run(&problems, |formulas| Ok(compare(&formulas)?)).unwrap();
}
