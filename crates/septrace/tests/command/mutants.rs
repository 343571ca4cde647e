//! Studies that are changed so that they are false, or so that their proof is wrong.

use crate::{Folder, theory};

/// Each piece of text is replaced wherever it stands, so the outline follows the wrapper.
type Change = &'static [(&'static str, &'static str)];

/// For each study a wrong tag, a dropped emit, and a weaker precondition in `Φ`.
const FALSE_STUDIES: &[(&str, Change)] = &[
    ("stack", &[("emit ⟨#push, v⟩", "emit ⟨#pop, v⟩")]),
    ("stack", &[("emit ⟨#push, v⟩", "()")]),
    ("stack", &[("{stack(α) ∧ a ≠ ()} push", "{a ≠ ()} push")]),
    ("file", &[("emit #open", "emit #read")]),
    ("file", &[("emit #open", "()")]),
    ("file", &[("{opened} read()", "{opened ∨ closed} read()")]),
    ("iterator", &[("emit ⟨#iterator, r⟩", "emit ⟨#next, r⟩")]),
    ("iterator", &[("emit ⟨#iterator, r⟩", "()")]),
    ("iterator", &[("{coll(c) * iter(x, c)} next", "{coll(c) * ∃d. iter(x, d)} next")]),
    ("bracketing", &[("emit ⟨#ret, #op⟩", "emit ⟨#call, #op⟩")]),
    ("bracketing", &[("emit ⟨#call, f⟩", "()")]),
    ("bracketing", &[("{unlocked(y)} op(x)", "{unlocked(y) ∨ locked} op(x)")]),
    ("traversal", &[("emit ⟨#ret, #push⟩", "emit ⟨#ret, #pop⟩")]),
    ("traversal", &[("emit ⟨#ret, f⟩", "()")]),
    ("traversal", &[("{stack(α) * I(ε) * ∀β", "{I(ε) * ∀β")]),
    ("sanitisation", &[("emit ⟨#input, r⟩", "emit ⟨#sink, r⟩")]),
    ("sanitisation", &[("emit ⟨#constant, r⟩", "()")]),
    ("sanitisation", &[("{R * str(s) * safe(s)} sink", "{R * str(s)} sink")]),
    // The lemma as the paper prints it.
    (
        "traversal",
        &[
            ("Φ_trav(next_element", "Φ_trav(any_element"),
            ("∀β a. next_element", "∀β a. any_element"),
            (") * next_element", ") * any_element"),
        ],
    ),
];

fn changed(study: &str, change: Change) -> String {
    change.iter().fold(theory(&format!("paper/{study}")), |text, (right, wrong)| {
        assert!(text.contains(right), "paper/{study} has no `{right}`");
        text.replace(right, wrong)
    })
}

#[test]
fn every_false_study_fails_at_a_step_of_its_outline() {
    let folder = Folder::new();
    for (index, (study, change)) in FALSE_STUDIES.iter().enumerate() {
        folder.write(&format!("mutants/{index}.sl"), changed(study, change));
    }
    let run = folder.check("mutants");
    for (index, mutant) in FALSE_STUDIES.iter().enumerate() {
        let of_file = |kind| {
            let rows = run.rows(kind).into_iter();
            rows.filter(|row| row["file"] == format!("mutants/{index}.sl")).collect::<Vec<_>>()
        };
        let unproved: Vec<_> =
            of_file("theorem").into_iter().filter(|row| row["status"] != "proved").collect();
        let is_wrapper = |name: &str| name.starts_with("wrap_");
        let lemma = unproved.first().filter(|row| row["name"].as_str().is_some_and(is_wrapper));
        let status = lemma.and_then(|row| row["status"].as_str());
        assert!(matches!(status, Some("failed" | "refuted")), "{mutant:?}: {unproved:?}");
        // A mutant that is not even read as the same program would show nothing.
        for error in of_file("diagnostic") {
            let reasons = ["not-proved", "missing-resource", "mismatch", "invariant", "no-triple"];
            assert!(reasons.iter().any(|code| error["code"] == *code), "{mutant:?}: {error}");
        }
    }
}

fn broken_file_proof(change: Change) -> String {
    let folder = Folder::with(&[("file.sl", &changed("file", change))]);
    let run = folder.run(&["check", "file.sl"]);
    assert_eq!(run.code, Some(1));
    run.stdout
}

#[test]
fn close_emits_a_read() {
    insta::assert_snapshot!(broken_file_proof(&[("emit #close", "emit #read")]));
}

#[test]
fn a_wrapped_predicate_lacks_the_invariant() {
    insta::assert_snapshot!(broken_file_proof(&[(
        "Prop := closed * ∃t ∈ L_file. trace(t) * inv(L_file)",
        "Prop := closed * ∃t ∈ L_file. trace(t)",
    )]));
}

#[test]
fn an_assertion_forgets_that_the_file_is_open() {
    insta::assert_snapshot!(broken_file_proof(&[(
        " * isopen(t, |t| + 1)}\n       emit #read",
        "}\n       emit #read",
    )]));
}
