//! Random statements about sequences, against all short sequences and some longer ones.

use std::cell::Cell;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use septrace_logic::Budget;
use septrace_solver::{Effort, prove_with};

use crate::{environment, formula, seeded_runner};

struct World {
    sequences: [Vec<i64>; 2],
    numbers: [i64; 2],
}

/// A term, as text and as its value in each world.
#[derive(Clone)]
struct Piece<T> {
    text: String,
    value: Rc<dyn Fn(&World) -> T>,
}

impl<T> std::fmt::Debug for Piece<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

fn leaf<T>(text: &str, value: impl Fn(&World) -> T + 'static) -> Piece<T> {
    Piece { text: text.to_owned(), value: Rc::new(value) }
}

type Pieces<T> = BoxedStrategy<Piece<T>>;

/// Fills the holes `A` and `B` of a template.
fn join<A: 'static, B: 'static, T: 'static>(
    template: &'static str,
    (a, b): (&Pieces<A>, &Pieces<B>),
    meaning: fn(A, B) -> T,
) -> Pieces<T> {
    let fill = move |(a, b): (Piece<A>, Piece<B>)| {
        let text = format!("({})", template.replace('A', &a.text).replace('B', &b.text));
        leaf(&text, move |world| meaning((a.value)(world), (b.value)(world)))
    };
    (a.clone(), b.clone()).prop_map(fill).boxed()
}

fn clipped(sequence: &[i64], count: i64) -> usize {
    count.clamp(0, sequence.len() as i64) as usize
}

fn terms(depth: usize) -> (Pieces<Vec<i64>>, Pieces<i64>) {
    if depth == 0 {
        let sequences =
            vec![leaf("s", |it| it.sequences[0].clone()), leaf("t", |it| it.sequences[1].clone())];
        let numbers = vec![
            leaf("i", |it| it.numbers[0]),
            leaf("j", |it| it.numbers[1]),
            leaf("(1: Int)", |_| 1),
        ];
        return (prop::sample::select(sequences).boxed(), prop::sample::select(numbers).boxed());
    }
    let (s, n) = &terms(depth - 1);
    let sequence = prop_oneof![
        5 => s.clone(),
        1 => join("A ++ B", (s, s), |a, b| [a, b].concat()),
        1 => join("A · B", (s, n), |a, b| [a, vec![b]].concat()),
        1 => join("B :: A", (s, n), |a, b| [vec![b], a].concat()),
        1 => join("take(A, B)", (s, n), |a, b| a[..clipped(&a, b)].to_vec()),
        1 => join("drop(A, B)", (s, n), |a, b| a[clipped(&a, b)..].to_vec()),
        1 => join("rev(A)", (s, n), |a, _| a.into_iter().rev().collect()),
    ];
    let number = prop_oneof![
        4 => n.clone(),
        1 => join("|A|: Int", (s, n), |a, _| a.len() as i64),
        1 => join("A + 1", (n, n), |a, _| a + 1),
        1 => join("A[B]", (s, n), |a, b| a.get((b - 1) as usize).copied().unwrap_or(0)),
    ];
    (sequence.boxed(), number.boxed())
}

fn statement() -> Pieces<bool> {
    let (s, n) = &terms(2);
    let atom = prop_oneof![
        join("A = B", (s, s), |a, b| a == b),
        join("A ⊑ B", (s, s), |a, b| b.starts_with(&a)),
        join("B ∈ A", (s, n), |a, b| a.contains(&b)),
        join("A ≤ B", (n, n), |a, b| a <= b),
        join("∀x ∈ A. x ≤ B", (s, n), |a, b| a.iter().all(|&x| x <= b)),
    ]
    .boxed();
    let literal =
        prop_oneof![3 => atom.clone(), 1 => join("¬A", (&atom, &atom), |a, _| !a)].boxed();
    let premise = join("A ∧ B", (&literal, &literal), |a, b| a && b);
    join("A ⇒ B", (&premise, &literal), |a, b| !a || b)
}

fn worlds() -> Vec<World> {
    let mut sequences = vec![Vec::new()];
    for index in 0..13 {
        sequences
            .extend([0, 1, 3].map(|element| [sequences[index].clone(), vec![element]].concat()));
    }
    let mut worlds = Vec::new();
    for (s, t) in sequences.iter().flat_map(|s| sequences.iter().map(move |t| (s, t))) {
        let numbers = (-1..4).flat_map(|i| (-1..4).map(move |j| [i, j]));
        worlds.extend(numbers.map(|numbers| World { sequences: [s.clone(), t.clone()], numbers }));
    }
    // Many false statements need longer sequences or other numbers.
    let sequence = || proptest::collection::vec(0..5_i64, 0..5);
    let larger = ([sequence(), sequence()], [-3..6_i64, -3..6]);
    let mut runner = seeded_runner();
    for _ in 0..40_000 {
        let (sequences, numbers) = larger.new_tree(&mut runner).unwrap().current();
        worlds.push(World { sequences, numbers });
    }
    worlds
}

#[test]
fn proves_no_false_statement_and_most_true_ones() {
    let (env, worlds) = (environment(""), worlds());
    let (plausible, proved) = (Cell::new(0), Cell::new(0));
    let check = |statement: Piece<bool>| {
        let holds = worlds.iter().all(|world| (statement.value)(world));
        let goal = formula(&env, &format!("∀(s t: seq Int) (i j: Int). {}", statement.text));
        let effort = if holds { Effort::Full } else { Effort::Moderate };
        let outcome = prove_with(effort, &env, &[], &[], goal, &Budget::default());
        prop_assert!(holds || outcome.is_err());
        prop_assert_eq!(outcome.as_ref().err().and_then(|failure| failure.error.clone()), None);
        if holds && outcome.is_err() {
            println!("not proved: {}", statement.text);
        }
        plausible.set(plausible.get() + usize::from(holds));
        proved.set(proved.get() + usize::from(outcome.is_ok()));
        Ok(())
    };
    seeded_runner().run(&statement(), check).unwrap();
    // A few statements hold in all these worlds, and yet are false.
    let (plausible, proved) = (plausible.get(), proved.get());
    assert!(plausible > 40 && 100 * proved >= 90 * plausible, "{proved} of {plausible}");
}
