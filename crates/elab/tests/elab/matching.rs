//! A compiled `match` agrees with trying its arms in order, on random arms and all small values.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use septrace_elab::Elaborator;
use septrace_kernel::Term;
use septrace_logic::constructors::reduce_case;
use septrace_syntax::parse_term;

use crate::support::{core, declare};

/// A pattern, or a value if it has no `Any`.
#[derive(Clone)]
enum Tree {
    Any,
    Leaf,
    Node(Box<[Tree; 2]>),
}

impl Tree {
    fn random(random: &mut TestRng, depth: u32) -> Tree {
        match random.next_u32() % if depth == 0 { 1 } else { 3 } {
            0 => Tree::Any,
            1 => Tree::Leaf,
            _ => Tree::Node(Box::new([(); 2].map(|()| Tree::random(random, depth - 1)))),
        }
    }

    /// All the values that patterns of this depth can tell apart.
    fn values(depth: u32) -> Vec<Tree> {
        let smaller = if depth == 0 { Vec::new() } else { Tree::values(depth - 1) };
        let nodes = pairs(&smaller).into_iter().map(|pair| Tree::Node(Box::new(pair)));
        nodes.chain([Tree::Leaf]).collect()
    }

    /// Each `Any` becomes a variable, numbered from the left.
    fn text(&self, variables: &mut usize) -> String {
        match self {
            Tree::Any => {
                *variables += 1;
                format!("x{variables}")
            }
            Tree::Leaf => "Leaf".to_owned(),
            Tree::Node(pair) => format!("Node{}", pair_text(pair, variables)),
        }
    }
}

fn pairs(trees: &[Tree]) -> Vec<[Tree; 2]> {
    trees.iter().flat_map(|a| trees.iter().map(move |b| [a.clone(), b.clone()])).collect()
}

fn pair_text([a, b]: &[Tree; 2], variables: &mut usize) -> String {
    format!("({}, {})", a.text(variables), b.text(variables))
}

/// The texts of the parts that the pattern's variables match.
fn bindings(patterns: &[Tree; 2], values: &[Tree; 2]) -> Option<Vec<String>> {
    let one = |(pattern, value): (&Tree, &Tree)| match (pattern, value) {
        (Tree::Any, _) => Some(vec![value.text(&mut 0)]),
        (Tree::Leaf, Tree::Leaf) => Some(Vec::new()),
        (Tree::Node(patterns), Tree::Node(values)) => bindings(patterns, values),
        _ => None,
    };
    Some(patterns.iter().zip(values).map(one).collect::<Option<Vec<_>>>()?.concat())
}

fn result_text(arm: usize, parts: &[String]) -> String {
    format!("({arm}, ([{}]: seq Tree))", parts.join(", "))
}

fn reduced(mut term: Term) -> Term {
    while let Some(step) = reduce_case(term).unwrap() {
        term = step.sides().unwrap().1;
    }
    term
}

#[test]
fn the_first_arm_that_matches_is_taken() {
    let mut env = core();
    declare(&mut env, "type Tree := | Leaf | Node(Tree, Tree)").unwrap();
    let term = |text: &str| Elaborator::new(&env).term(&parse_term(text).unwrap(), None);
    let (mut random, values) =
        (TestRng::from_seed(RngAlgorithm::ChaCha, &[3; 32]), pairs(&Tree::values(2)));
    let mut verdicts = [0; 3];
    for round in 0..400 {
        let mut arms: Vec<[Tree; 2]> =
            (0..1 + round % 4).map(|_| [(); 2].map(|()| Tree::random(&mut random, 2))).collect();
        arms.extend((round % 3 > 0).then_some([Tree::Any, Tree::Any]));
        let mut text = "λa b: Tree. match (a, b) with".to_owned();
        for (index, arm) in arms.iter().enumerate() {
            let mut count = 0;
            let pattern = pair_text(arm, &mut count);
            let variables: Vec<_> = (1..=count).map(|number| format!("x{number}")).collect();
            text += &format!(" | {pattern} => {}", result_text(index, &variables));
        }
        let first =
            |value| arms.iter().enumerate().find_map(|(i, arm)| Some((i, bindings(arm, value)?)));
        let taken: Option<Vec<_>> = values.iter().map(first).collect();
        match (term(&(text.clone() + " end")), taken) {
            (outcome, None) => {
                assert_eq!(outcome.unwrap_err().code, "missing-case", "{text}");
                verdicts[0] += 1;
            }
            (outcome, Some(taken)) if (0..arms.len()).any(|i| taken.iter().all(|t| t.0 != i)) => {
                assert_eq!(outcome.unwrap_err().code, "unreachable-arm", "{text}");
                verdicts[1] += 1;
            }
            (outcome, Some(taken)) => {
                let function = outcome.unwrap();
                for (value, (arm, parts)) in values.iter().zip(taken) {
                    let arguments = value.each_ref().map(|tree| term(&tree.text(&mut 0)).unwrap());
                    let expected = term(&result_text(arm, &parts)).unwrap();
                    assert_eq!(reduced(function.apply(&arguments).unwrap()), expected, "{text}");
                }
                verdicts[2] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 40), "{verdicts:?}");
}
