//! The interpreter against the step relation. What the interpreter reports of a random program
//! becomes a theorem about `steps`, and the kernel has to accept it.

use septrace_document::Status;

use crate::programs::samples;
use crate::{PLAIN_RUN, check, run};

const EVALUATE: &str = "repeat (apply proceed; simp using goes_on, next, within, unary, binary, \
    arithmetic, branch, gives, plug, find, last_name, last_cell, truth_value, max, same_number)";

/// `tamper` may change the trace that the interpreter reports.
fn claim(index: usize, text: &str, tamper: fn(&mut Vec<String>)) -> String {
    let (mut execution, ending) = run(text, PLAIN_RUN);
    let program = text.strip_prefix("fun main() := ").unwrap();
    let result =
        ending.value.map_or("Missing".to_owned(), |value| format!("Found(({value}: Val))"));
    let mut trace = execution.trace().to_vec();
    tamper(&mut trace);
    let heap = execution.heap();
    let contents = heap.split(" * ").map(|cell| cell.split_once(" ↦ ").unwrap().1);
    let mut cells: Vec<_> = (contents.zip(1..))
        .map(|(value, n)| format!("find(h, Address({n})) = Found(({value}: Val))"))
        .collect();
    cells.push(format!("last_cell(h) = {}", cells.len()));
    let outcome = format!("{result}, [{}], λh. {}", trace.join(", "), cells.join(" ∧ "));
    format!(
        "@[budget 10] theorem sample{index}: \
         ends(`({program}), State(EmptyTable, EmptyTable), {}) by {EVALUATE}\n",
        spell_out(&outcome)
    )
}

/// Replaces the interpreter's `ℓ2` and `fn1` by the values that they stand for.
fn spell_out(text: &str) -> String {
    (1..100).rev().fold(text.to_owned(), |text, n| {
        text.replace(&format!("ℓ{n}"), &format!("VLoc(Address({n}))"))
            .replace(&format!("fn{n}"), &format!("VFun({n})"))
    })
}

#[test]
fn the_interpreter_agrees_with_the_step_relation() {
    let samples: Vec<_> = samples().take(30).map(|(_, text)| text).collect();
    let mut claims: Vec<_> = (0..).zip(&samples).map(|(n, text)| claim(n, text, |_| ())).collect();
    let stuck = claims.iter().filter(|claim| claim.contains("Missing")).count();
    assert!((1..claims.len()).contains(&stuck), "{stuck}");
    claims.push(claim(samples.len(), &samples[0], |trace| trace.push("#extra".to_owned())));

    let report = check(&format!("{}\n{}", include_str!("semantics.sl"), claims.concat()));
    let unproved = report.verdicts().filter(|verdict| verdict.status != Status::Proved);
    let unproved: Vec<_> = unproved.map(|verdict| verdict.name.as_str()).collect();
    assert_eq!(unproved, ["sample30"], "{:#?}", report.diagnostics().collect::<Vec<_>>());
}
