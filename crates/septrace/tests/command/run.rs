//! `septrace run`, and the REPL's `:run` and `:reduce`.

use serde_json::{Value, json};

use crate::{Folder, Run};

const PROGRAMS: &str = "\
def short(t: Trace): Bool := |t| ≤ 1
def completable(t: Trace): Bool := ∃n: Int. n × n = |t| + 2

fun main() := let p = ref 1 in emit #start; emit ⟨p, !p⟩; ⟨!p + 1, #done⟩
fun get(p) := !p
fun broken() := emit 1; get(2)
fun forever() := while true do () end
fun depth(n) := if n = 0 then 0 else 1 + depth(n - 1) end
fun deep() := depth(200000)
fun long() := let i = ref 0 in while !i < 125000 do i := !i + 1 end; !i
";

fn run(options: &[&str]) -> Run {
    Folder::with(&[("a.sl", PROGRAMS)]).run(&[&["run", "a.sl"], options].concat())
}

/// The run, and its last line.
fn in_json(options: &[&str]) -> (Run, Value) {
    let run = run(&[options, &["--format", "json"]].concat());
    let last = serde_json::from_str(run.stdout.lines().last().unwrap()).unwrap();
    (run, last)
}

#[test]
fn events_come_first_and_then_the_result() {
    let human = run(&[]);
    assert_eq!(human.stdout, "emit #start\nemit ⟨ℓ1, 1⟩\nresult ⟨2, #done⟩\n");
    let (run, last) = in_json(&[]);
    let events: Vec<_> = run.rows("event").iter().map(|row| row["value"].clone()).collect();
    assert_eq!(events, ["#start", "⟨ℓ1, 1⟩"]);
    let expected = json!({
        "kind": "run", "outcome": "value", "value": "⟨2, #done⟩", "trace": events, "steps": 12,
    });
    assert_eq!(last, expected);
    assert_eq!([human.code, run.code], [Some(0); 2]);
}

#[test]
fn erasing_keeps_the_result() {
    let (run, last) = in_json(&["--erase"]);
    assert_eq!((&last["value"], &last["trace"]), (&json!("⟨2, #done⟩"), &json!([])));
    assert_eq!((run.code, run.rows("event").len()), (Some(0), 0));
}

#[test]
fn every_other_outcome_is_an_error_at_its_source() {
    for (options, outcome, place, trace) in [
        (&["--main", "broken"][..], "stuck", "5:15", json!(["1"])),
        (&["--monitor", "short"], "violation", "4:45", json!(["#start", "⟨ℓ1, 1⟩"])),
        (&["--main", "forever", "--fuel", "99"], "out-of-fuel", "7:18", json!([])),
    ] {
        let (run, last) = in_json(options);
        assert_eq!((run.code, run.places()), (Some(1), vec![format!("{place} {outcome}")]));
        let found = [&last["outcome"], &last["value"], &last["trace"]];
        assert_eq!(found, [&json!(outcome), &Value::Null, &trace]);
    }
}

#[test]
fn a_stuck_program_shows_its_redex() {
    insta::assert_snapshot!(run(&["--main", "broken"]).stdout);
}

#[test]
fn a_wrong_call_has_status_2() {
    for (options, expected) in [
        (["--main", "mian"], "did you mean `main`?"),
        (["--main", "short"], "`short` is not a `fun`"),
        (["--monitor", "get"], "`get` is not a `Trace → Bool`"),
        (["--monitor", "completable"], "`completable` cannot be executed"),
        (["--fuel", "much"], "invalid value"),
    ] {
        let run = run(&options);
        let output = run.stdout + &run.stderr;
        assert!(run.code == Some(2) && output.contains(expected), "{options:?}: {output}");
    }
}

#[test]
fn deep_recursion_does_not_overflow() {
    assert_eq!(run(&["--main", "deep"]).stdout, "result 200000\n");
}

#[test]
fn a_million_steps_are_within_the_default_fuel() {
    let (_, last) = in_json(&["--main", "long"]);
    assert_eq!(last["value"], "125000");
    assert!(last["steps"].as_u64().unwrap() >= 1_000_000, "{last}");
}

#[test]
fn the_repl_runs_and_reduces() {
    let input = ":run\n:run broken()\n:reduce\n:reduce let p = ref 1 in emit get(p)\n\
        :reduce\n:reduce\n:reduce 9\n:reduce get(3)\n:reduce 5";
    let folder = Folder::with(&[("a.sl", PROGRAMS)]);
    insta::assert_snapshot!(folder.run_with_input(&["repl", "a.sl"], input).stdout);
}
