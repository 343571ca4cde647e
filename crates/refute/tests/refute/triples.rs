//! What `auto` says of random triples, against the plain interpreter.

use crate::programs::{Exp, Generator, Kind, Machine, SCOPE, Val};
use crate::{Random, compare_with_auto};

/// The invariant allows this many events.
const MOST_EVENTS: usize = 2;

/// A guess at a value, with what it is for given `a` and `b`.
type Guess = (&'static str, fn(i64, i64) -> Val);

const GUESSES: [Guess; 9] = [
    ("a", |a, _| Val::Int(a)),
    ("b", |_, b| Val::Int(b)),
    ("a + b", |a, b| Val::Int(a + b)),
    ("a - b", |a, b| Val::Int(a - b)),
    ("0", |_, _| Val::Int(0)),
    ("1", |_, _| Val::Int(1)),
    ("2", |_, _| Val::Int(2)),
    ("()", |_, _| Val::Unit),
    ("p", |_, _| Val::Loc(0)),
];

/// The result, the two cells and the first event. There are none unless the run is safe.
fn observations((result, machine): (Option<Val>, Machine)) -> Option<[Option<Val>; 4]> {
    let result = result.filter(|_| machine.trace.len() <= MOST_EVENTS)?;
    let [p, q] = [0, 1].map(|index| machine.heap.get(index).cloned());
    Some([Some(result), p, q, machine.trace.first().cloned()])
}

fn triple(random: &mut Random) -> (String, bool) {
    let mut generator = Generator { random, scope: SCOPE.to_vec(), has_loops: false };
    let [first, second] = [Kind::Anything, Kind::Int].map(|kind| generator.program(kind, 2));
    let sequence = Exp::Unary("snd", Exp::Binary("pair", [first, second].into()).into());
    let observe = |(a, b)| observations(Machine::run(&sequence, a, b));
    let inputs: Vec<_> = (0..16).map(|n| (n % 4 - 1, n / 4 - 1)).collect();

    // The postcondition fits one run, and may or may not fit the others.
    let (a, b) = random.pick(&inputs);
    let seen = observe((a, b)).unwrap_or_default();
    let guesses = seen.map(|value| {
        let fitting: Vec<_> = GUESSES.iter().filter(|it| Some(it.1(a, b)) == value).collect();
        (!fitting.is_empty()).then(|| *random.pick(&fitting))
    });
    let is_true = inputs.iter().all(|&(a, b)| {
        let fits = |(guess, value): (&Option<Guess>, Option<Val>)| {
            guess.is_none_or(|(_, expected)| Some(expected(a, b)) == value)
        };
        observe((a, b)).is_some_and(|seen| guesses.iter().zip(seen).all(fits))
    });
    let forms = ["r = @", "p ↦ @", "q ↦ @", "hist([@])"].iter().zip(guesses);
    let claims =
        forms.map(|(form, guess)| guess.map_or("⊤".into(), |it| form.replace('@', it.0)));
    let post = claims.collect::<Vec<_>>().join(" * ");
    let pre = format!(
        "p ↦ a * q ↦ b * -1 ≤ a ≤ 2 * -1 ≤ b ≤ 2 * trace(ε) * inv(λt. |t| ≤ {MOST_EVENTS})"
    );
    (format!("(p q: Val, a b: Int): {{{pre}}} {sequence} {{r. {post}}}"), is_true)
}

#[test]
fn proved_triples_hold_and_refuted_ones_do_not() {
    compare_with_auto(&Random::balanced(120, triple));
}
