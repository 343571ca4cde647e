//! `auto` and the counterexample search against brute force, on small random formulas.

use std::rc::Rc;

use crate::{Random, compare_with_auto};

/// A piece of source text, with its meaning.
struct Part<C, T>(String, Rc<dyn Fn(&C) -> T>);

type Operator<A, T> = (&'static str, fn(A, A) -> T);

fn part<C, T>(text: impl ToString, meaning: impl Fn(&C) -> T + 'static) -> Part<C, T> {
    Part(text.to_string(), Rc::new(meaning))
}

fn infix<C: 'static, A: 'static, T: 'static>(
    (a, b): (Part<C, A>, Part<C, A>),
    (sign, operation): Operator<A, T>,
) -> Part<C, T> {
    part(format!("({} {sign} {})", a.0, b.0), move |at| operation(a.1(at), b.1(at)))
}

fn number(random: &mut Random, depth: u32) -> Part<[i64; 3], i64> {
    let (variable, k) = (random.below(3), random.below(4) as i64 + 1);
    let (literal, mut inner) = (part(k, move |_| k), || number(random, depth.saturating_sub(1)));
    if depth == 0 {
        return part(["a", "b", "c"][variable], move |values: &[i64; 3]| values[variable]);
    }
    let (a, b) = (inner(), inner());
    match random.below(7) {
        0 => infix((a, b), ("+", |a, b| a + b)),
        1 => infix((a, b), ("-", |a, b| a - b)),
        2 => infix((literal, a), ("×", |a, b| a * b)),
        3 => infix((a, literal), ("div", i64::div_euclid)),
        4 => infix((a, literal), ("mod", i64::rem_euclid)),
        5 => infix((a, literal), ("+", |a, b| a + b)),
        _ => a,
    }
}

fn comparison(random: &mut Random) -> Part<[i64; 3], bool> {
    let relations: [Operator<i64, bool>; 4] =
        [("<", |a, b| a < b), ("≤", |a, b| a <= b), ("=", |a, b| a == b), ("≠", |a, b| a != b)];
    infix((number(random, 2), number(random, 1)), random.pick(&relations))
}

#[test]
fn arithmetic() {
    compare_with_auto(&Random::balanced(80, |random| {
        let premise = infix((comparison(random), comparison(random)), ("∧", |a, b| a && b));
        let conclusion = infix((comparison(random), comparison(random)), ("∨", |a, b| a || b));
        let Part(text, holds) = infix((premise, conclusion), ("⇒", |a, b| !a || b));
        let is_true = (0..343).all(|n| holds(&[n % 7 - 3, n / 7 % 7 - 3, n / 49 - 3]));
        (format!("(a b c: Int): -3 ≤ a ≤ 3 ∧ -3 ≤ b ≤ 3 ∧ -3 ≤ c ≤ 3 ⇒ {text}"), is_true)
    }));
}

/// The values of variables, and a resource.
#[derive(Clone, Default)]
struct State {
    /// Of `()`, `a`, `b`, `c` and `x`. The value 0 is `()`, and the others are locations.
    values: [usize; 5],
    traces: [Vec<u8>; 2],
    heap: [Option<usize>; 5],
    trace: Vec<u8>,
    owns_trace: bool,
}

type Assertion = Part<State, bool>;

fn star(p: Assertion, q: Assertion) -> Assertion {
    part(format!("({} * {})", p.0, q.0), move |state: &State| {
        (0..16).any(|choice| {
            let (mut left, mut right) = (state.clone(), state.clone());
            for cell in 1..4 {
                if choice >> cell & 1 == 0 { &mut left } else { &mut right }.heap[cell] = None;
            }
            if choice & 1 == 0 { &mut left } else { &mut right }.owns_trace = false;
            p.1(&left) && q.1(&right)
        })
    })
}

fn assertion(
    random: &mut Random,
    depth: u32,
    atom: &dyn Fn(&mut Random) -> Assertion,
) -> Assertion {
    if depth == 0 {
        return atom(random);
    }
    let (p, q) = (assertion(random, depth - 1, atom), assertion(random, depth - 1, atom));
    match random.below(6) {
        0 => infix((p, q), ("∨", |p, q| p || q)),
        1 => infix((p, q), ("∧", |p, q| p && q)),
        2 => p,
        _ => star(p, q),
    }
}

/// Uses the first `names` of the values.
fn about_cells(random: &mut Random, names: usize) -> Assertion {
    let (i, j) = (1 + random.below(names - 1), random.below(names));
    let [a, b] = [i, j].map(|index| ["()", "a", "b", "c", "x"][index]);
    match random.below(5) {
        0 => part(format!("{a} = {b}"), move |s: &State| s.values[i] == s.values[j]),
        1 => part(format!("{a} ≠ {b}"), move |s: &State| s.values[i] != s.values[j]),
        _ => {
            part(format!("{a} ↦ {b}"), move |s: &State| s.heap[s.values[i]] == Some(s.values[j]))
        }
    }
}

#[test]
fn heaps() {
    compare_with_auto(&Random::balanced(80, |random| {
        let left = assertion(random, 2, &|random| about_cells(random, 4));
        let right = assertion(random, 1, &|random| about_cells(random, 5));
        // Locations are interchangeable, so each variable is an earlier one or the next new one.
        let mut cases = (0..24).flat_map(|values| (0..125).map(move |heap| (values, heap)));
        let is_true = cases.all(|(n, heap): (usize, usize)| {
            let cell = |index| (heap / 5_usize.pow(index) % 5).checked_sub(1);
            let state = |x| State {
                values: [0, n % 2, n / 2 % 3, n / 6, x],
                heap: [None, cell(0), cell(1), cell(2), None],
                ..State::default()
            };
            !left.1(&state(0)) || (0..5).any(|x| right.1(&state(x)))
        });
        (format!("(a b c: Val): {} ⊢ ∃x: Val. {}", left.0, right.0), is_true)
    }));
}

/// Each is a variable, or none, and then some events.
const TRACES: [(&str, Option<usize>, &[u8]); 6] = [
    ("t", Some(0), b""),
    ("u", Some(1), b""),
    ("(t · #a)", Some(0), b"a"),
    ("(u · #b)", Some(1), b"b"),
    ("(ε: Trace)", None, b""),
    ("[#a]", None, b"a"),
];

fn trace_value(index: usize, state: &State) -> Vec<u8> {
    let (_, variable, events) = TRACES[index];
    [variable.map_or(&[][..], |variable| &state.traces[variable]), events].concat()
}

fn about_traces(random: &mut Random) -> Assertion {
    let [t, u] = [(); 2].map(|()| {
        let index = random.below(TRACES.len());
        part(TRACES[index].0, move |state| trace_value(index, state))
    });
    match random.below(8) {
        0 | 1 => {
            part(format!("trace({})", t.0), move |s: &State| s.owns_trace && t.1(s) == s.trace)
        }
        2..=4 => part(format!("hist({})", t.0), move |s: &State| s.trace.starts_with(&t.1(s))),
        5 => infix((t, u), ("⊑", |t, u| u.starts_with(&t))),
        6 => infix((t, u), ("≠", |t, u| t != u)),
        _ => part(format!("#a ∈ {}", t.0), move |s: &State| t.1(s).contains(&b'a')),
    }
}

#[test]
fn traces() {
    let longer = |shorter: &Vec<Vec<u8>>| {
        let extended = |trace: &Vec<u8>| b"abc".map(|event| [&trace[..], &[event]].concat());
        Some(shorter.iter().flat_map(extended).collect())
    };
    let short: Vec<_> =
        std::iter::successors(Some(vec![vec![]]), longer).take(4).flatten().collect();
    compare_with_auto(&Random::balanced(60, |random| {
        let left = star(about_traces(random), assertion(random, 1, &about_traces));
        let right = assertion(random, 1, &about_traces);
        let mut pairs =
            short.iter().flat_map(|t| short.iter().map(move |u| [t.clone(), u.clone()]));
        // A least resource for the left side has one of its terms for a trace.
        let is_true = pairs.all(|traces| {
            let state = State { traces, ..State::default() };
            (0..2 * TRACES.len()).all(|n| {
                let (trace, owns_trace) = (trace_value(n / 2, &state), n % 2 == 1);
                let state = State { trace, owns_trace, ..state.clone() };
                !left.1(&state) || right.1(&state)
            })
        });
        (format!("(t u: Trace): {} ⊢ ({}: Prop)", left.0, right.0), is_true)
    }));
}
