//! The evaluation behind a counterexample, on statements whose truth is known by other means.

use septrace_document::Status;
use septrace_syntax::ast::DeclarationKind;
use septrace_syntax::parse_file;

use crate::{Random, check};

/// Whether the search alone, with no proof tried, finds a counterexample.
fn is_refuted(statement: &str) -> bool {
    let report = check(&format!("theorem problem{statement} proof qed"));
    let status = report.verdicts().next().unwrap().status;
    assert!(matches!(status, Status::Failed | Status::Refuted), "ill-formed: {statement}");
    status == Status::Refuted
}

#[test]
fn no_axiom_of_the_logic_has_a_counterexample() {
    let text = include_str!("../../../../theories/core/rules.sl");
    let mut axioms = parse_file(text);
    axioms.retain(|declaration| matches!(declaration.kind, DeclarationKind::Axiom(_)));
    assert!(axioms.len() > 40);
    for axiom in axioms {
        let name = axiom.name().unwrap();
        assert!(!is_refuted(&text[name.span.end..axiom.span.end]), "{}", name.text);
    }
}

/// A search that finds nothing uses up its budget, so one seed tries only some of the theorems.
#[test]
fn no_theorem_that_is_proved_elsewhere_has_a_counterexample() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../septrace/tests/cases/prove");
    let (mut theorems, mut random) = (0, Random::new());
    let mut files: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    files.sort();
    for file in files {
        let mut text = std::fs::read_to_string(file).unwrap();
        for declaration in parse_file(&text).iter().rev() {
            if let DeclarationKind::Theorem(theorem) = &declaration.kind {
                let proof = if random.below(16) == 0 { "proof qed" } else { "by sorry" };
                text.replace_range(theorem.proof_start.unwrap()..declaration.span.end, proof);
            }
        }
        for verdict in check(&text).verdicts().filter(|it| it.status != Status::Admitted) {
            assert_eq!(verdict.status, Status::Failed, "{}", verdict.name);
            theorems += 1;
        }
    }
    assert!(theorems > 20);
}

fn assertion(random: &mut Random, depth: u32) -> String {
    let cells = ["p ↦ 0", "p ↦ 1", "q ↦ 0", "p ↦ _", "(∃x. x ↦ 0)", "(∀x. x ↦ 0 ⇒ x = p)"];
    let others =
        ["trace(ε)", "trace([#a])", "hist([#a])", "inv(I)", "P", "(p = q: Prop)", "(⊥: Prop)"];
    if depth == 0 || random.below(4) == 0 {
        return random.pick(&[&cells[..], &others].concat()).to_owned();
    }
    let (a, b) = (assertion(random, depth - 1), assertion(random, depth - 1));
    format!("({a} {} {b})", random.pick(&["*", "∧", "∨", "⇒", "−∗"]))
}

#[test]
fn no_instance_of_a_law_has_a_counterexample() {
    let laws = [
        "A * B ⊢ B * A",
        "(A * B) * C ⊢ A * (B * C)",
        "A * (A −∗ B) ⊢ B",
        "A ∧ (A ⇒ B) ⊢ B",
        "A ⊢ B −∗ A * B",
        "A ⊢ B ⇒ A ∧ B",
        "A ⇒ B ⊢ A −∗ B",
        "A * (B ∧ C) ⊢ A * B ∧ A * C",
        "(A ⊢ B) ⇒ (A * C ⊢ C * B)",
        "(A * B ⊢ C) ⇔ (A ⊢ B −∗ C)",
        "(A ∧ B ⊢ C) ⇔ (A ⊢ B ⇒ C)",
        "valid(A ⇒ B) ⊢ {A * C} () {B * C}",
    ];
    let mut random = Random::new();
    for law in laws.iter().cycle().take(8 * laws.len()) {
        let fill = |text: String, letter| text.replace(letter, &assertion(&mut random, 2));
        let instance = ['A', 'B', 'C'].into_iter().fold(law.to_string(), fill);
        assert!(
            !is_refuted(&format!("(p q: Val, I: Trace → Bool, P: Prop): {instance}")),
            "{instance}"
        );
    }
}

/// Variables of each sort are numbered apart. A value is its number in a finite model.
#[derive(Clone)]
enum Formula {
    Atom(String, fn(&[i64]) -> bool, Sort, [usize; 3]),
    Both(Box<[Formula; 2]>),
    Not(Box<Formula>),
    Some(Sort, Box<Formula>),
}

#[derive(Clone, Copy)]
enum Sort {
    /// Only equations mention one, so six values are as good as infinitely many.
    Val,
    /// From -2 to 2.
    Int,
}

impl Formula {
    fn random(random: &mut Random, counts: [usize; 2], depth: u32) -> Formula {
        let sort = random.pick(&[Sort::Val, Sort::Int]);
        let count = counts[sort as usize];
        match (depth, random.below(5)) {
            (1.., 0 | 1) => {
                Formula::Both([(); 2].map(|()| Self::random(random, counts, depth - 1)).into())
            }
            (_, 2) => Formula::Not(Self::random(random, counts, depth).into()),
            _ if count == 0 || depth > 0 && count < 4 => {
                let mut counts = counts;
                counts[sort as usize] += 1;
                Formula::Some(sort, Self::random(random, counts, depth.saturating_sub(1)).into())
            }
            _ => Formula::atom(random, sort, count),
        }
    }

    fn atom(random: &mut Random, sort: Sort, count: usize) -> Formula {
        type Relation = (&'static str, fn(&[i64]) -> bool);
        let relations: [Relation; 4] = match sort {
            Sort::Val => [
                ("X = Y", |v| v[0] == v[1]),
                ("X = #a", |v| v[0] == 0),
                ("⟨X, Y⟩ = ⟨Z, #b⟩", |v| v[0] == v[2] && v[1] == 1),
                ("X ∈ [Y, Z, #a]", |v| [v[1], v[2], 0].contains(&v[0])),
            ],
            Sort::Int => [
                ("X = Y + 1", |v| v[0] == v[1] + 1),
                ("2 × X = Y - Z", |v| 2 * v[0] == v[1] - v[2]),
                ("X < Y", |v| v[0] < v[1]),
                ("[1, 2][1 - X] = Y", |v| {
                    v[1] == if (-1..=0).contains(&v[0]) { 1 - v[0] } else { 0 }
                }),
            ],
        };
        let ((text, holds), variables) =
            (random.pick(&relations), [(); 3].map(|()| random.below(count)));
        let name = |text: String, (letter, index)| text.replace(letter, &sort.name(index));
        let text = ['X', 'Y', 'Z'].into_iter().zip(variables).fold(text.to_owned(), name);
        Formula::Atom(text, holds, sort, variables)
    }

    fn text(&self, mut counts: [usize; 2]) -> String {
        match self {
            Formula::Atom(text, ..) => format!("({text})"),
            Formula::Both(parts) => {
                format!("({} ∧ {})", parts[0].text(counts), parts[1].text(counts))
            }
            Formula::Not(inner) => format!("(¬{})", inner.text(counts)),
            Formula::Some(sort, body) => {
                let x = sort.name(counts[*sort as usize]);
                counts[*sort as usize] += 1;
                match sort {
                    Sort::Val => format!("(∃{x}: Val. {})", body.text(counts)),
                    Sort::Int => format!("(∃{x}: Int. {} ∧ -2 ≤ {x} ≤ 2)", body.text(counts)),
                }
            }
        }
    }

    fn holds(&self, values: &[Vec<i64>; 2]) -> bool {
        match self {
            Formula::Atom(_, holds, sort, at) => {
                holds(&at.map(|index| values[*sort as usize][index]))
            }
            Formula::Both(parts) => parts.iter().all(|part| part.holds(values)),
            Formula::Not(inner) => !inner.holds(values),
            Formula::Some(sort, body) => [0..6, -2..3][*sort as usize].clone().any(|value| {
                let mut values = values.clone();
                values[*sort as usize].push(value);
                body.holds(&values)
            }),
        }
    }
}

impl Sort {
    fn name(self, index: usize) -> String {
        format!("{}{index}", ["v", "n"][self as usize])
    }
}

#[test]
fn nested_quantifiers_are_decided_as_by_brute_force() {
    let mut random = Random::new();
    for _ in 0..400 {
        let formula = Formula::random(&mut random, [0, 0], 7);
        let text = formula.text([0, 0]);
        assert_eq!(is_refuted(&format!(": {text}")), !formula.holds(&Default::default()), "{text}");
    }
}
