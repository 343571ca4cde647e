//! Runs, monitors, and the REPL's `:run` and `:reduce`.

use septrace_document::run::{Ending, Refusal, RunOutcome, RunRequest};
use septrace_document::session::{Reply, Session};
use septrace_document::{Checker, Finding, SourceFile};

use crate::{PLAIN_RUN, on_large_stack, run};

/// The text that the error points at, and its message.
fn error(ending: Ending) -> (String, String) {
    let (file, error) = ending.error.unwrap();
    (file.text()[error.span.range()].to_owned(), error.message)
}

#[test]
fn values_and_events_are_in_source_syntax() {
    let text = "fun id(x) := x
        fun main() := emit #a; emit ⟨id, λx. x, ref 0⟩; ⟨-1, (), 4294967296 * 4294967296⟩
        theorem proofs_are_not_run: ⊥ by auto";
    let (execution, ending) = run(text, PLAIN_RUN);
    assert_eq!(execution.trace(), ["#a", "⟨id, fn1, ℓ1⟩"]);
    assert_eq!(ending.value.unwrap(), "⟨-1, (), 18446744073709551616⟩");
}

#[test]
fn a_stuck_program_points_at_its_redex() {
    for (body, place, redex) in [
        ("let f = later(1) in 2 + f(0)", "x div y", "1 div 0"),
        ("later(1) + 1", "later(1) + 1", "fn1 + 1"),
        ("ref 0; !3", "!3", "!3"),
        ("(ref 0)(1)", "(ref 0)(1)", "ℓ1(1)"),
    ] {
        let text = format!("fun later(x) := λy. x div y fun main() := {body}");
        let (found, message) = error(run(&text, PLAIN_RUN).1);
        assert_eq!(found, place);
        assert!(message.contains(&format!("stuck at `{redex}`")), "{message}");
    }
}

#[test]
fn fuel_counts_steps() {
    let with_fuel = |fuel| run("fun main() := 1 + 2", RunRequest { fuel, ..PLAIN_RUN }).1.outcome;
    assert_eq!([1, 2].map(with_fuel), [RunOutcome::OutOfFuel, RunOutcome::Value]);
    let squares = "fun main() := let p = ref 2 in while true do p := !p * !p end";
    assert_eq!(run(squares, PLAIN_RUN).1.outcome, RunOutcome::OutOfFuel);
}

#[test]
fn deep_recursion_and_deep_values_do_not_overflow() {
    let text = "fun nest(n) := if n = 0 then () else ⟨nest(n - 1), λ_. n⟩ end
        fun main() := let v = nest(100000) in ⟨v = nest(100000), snd(v)()⟩";
    assert_eq!(run(text, PLAIN_RUN).1.value.unwrap(), "⟨0, 100000⟩");
}

/// The number of events, and the outcome.
fn monitored(monitor: &str, events: &str) -> (usize, RunOutcome) {
    let emits: String = events.split(' ').map(|event| format!("emit {event};")).collect();
    let more = "def all_read(t: Trace): Bool := ∀i: Nat. t[i] = #open ⇒ ∃j: Nat. t[j] = #read
        def short(t: Trace): Bool := fold(t, 0, λ(n: Int) _. n + 1) < 3
        def started(t: Trace): Bool := t ≠ ε
        def endless(t: Trace): Bool := ∀n: Int. n × n ≥ 0
        inductive ticks: Trace → Bool
          | no_ticks: ticks(ε)
          | again(t: Trace): ticks(t) ⇒ ticks(t)
          | one_more(t: Trace): ticks(t) ⇒ ticks(t · #tick)";
    let text = format!("{} {more} fun main() := {emits}", include_str!("common.sl"));
    let (execution, ending) = run(&text, RunRequest { monitor: Some(monitor), ..PLAIN_RUN });
    (execution.trace().len(), ending.outcome)
}

#[test]
fn a_monitor_stops_at_the_first_event_that_leaves_it() {
    use RunOutcome::{Undecided, Value, Violation};
    assert_eq!(monitored("L_file", "#open #read #close #open #close"), (5, Value));
    assert_eq!(monitored("L_file", "#open #read #close #read #open"), (4, Violation));
    assert_eq!(monitored("acked", "⟨#send,1⟩ ⟨#ack,1⟩ ⟨#ack,2⟩ ⟨#send,2⟩"), (3, Violation));
    assert_eq!(monitored("all_read", "#close #read #open"), (3, Value));
    assert_eq!(monitored("short", "1 2 3 4"), (3, Violation));
    assert_eq!(monitored("ticks", "#tick #tick #tock #tick"), (3, Violation));
    assert_eq!(monitored("started", "1"), (0, Violation));
    assert_eq!(monitored("endless", "1"), (0, Undecided));
}

#[test]
fn a_wrong_request_is_explained() {
    let refusal = |text, request| match Checker::new()
        .start_run(SourceFile::new("test.sl", text), &request)
    {
        Err(Refusal::Request(message)) => message,
        Err(Refusal::Broken(report)) => report.diagnostics().next().unwrap().code.to_owned(),
        Ok(_) => panic!("it started"),
    };
    assert!(refusal("fun maim() := 1", PLAIN_RUN).ends_with("did you mean `maim`?"));
    let request = RunRequest { monitor: Some("main"), ..PLAIN_RUN };
    assert_eq!(refusal("fun main() := 1", request), "`main` is not a `Trace → Bool`");
    assert_eq!(refusal("fun main() := oops", PLAIN_RUN), "unknown-name");
}

#[test]
fn the_repl_runs_and_reduces() {
    on_large_stack(|| {
        let mut session = Session::new();
        let mut answer = |input| {
            let text = |reply| match reply {
                Reply::Text(text) | Reply::Problem(text) => Some(text),
                Reply::Finding(file, Finding::Diagnostic(error)) => {
                    Some(format!("error at {}", &file.text()[error.span.range()]))
                }
                _ => None,
            };
            session.execute(input).into_iter().filter_map(text).collect::<Vec<_>>().join("\n")
        };
        answer("fun get(p) := !p");
        answer("fun other() := ()");
        assert_eq!(answer(":run emit 1; get(ref 2)"), "trace: [1]\nresult: 2");
        assert_eq!(answer(":run get(2)"), "error at !p");
        assert_eq!(answer(":reduce"), "start with `:reduce PROGRAM`");
        assert_eq!(
            answer(":reduce emit get(ref 2)"),
            "step 0\nemit get(ref 2)\nheap: emp\ntrace: ε"
        );
        assert_eq!(answer(":reduce"), "step 1\nemit get(ℓ1)\nheap: ℓ1 ↦ 2\ntrace: ε");
        assert_eq!(answer(":reduce 9"), "step 4\n()\nheap: ℓ1 ↦ 2\ntrace: [2]\nresult: ()");
    });
}

#[test]
fn a_tail_of_the_trace_is_not_taken_for_a_literal_with_the_same_events() {
    for (sign, outcome) in [("", RunOutcome::Violation), ("¬", RunOutcome::Value)] {
        let text = format!(
            "def same(s t: Trace): Bool := ∃k: Nat. k = 0 ∧ s = t
            def M(t: Trace): Bool :=
              match t with | [] => ⊤ | a :: r => same(a :: r, t) ∧ (|t| = 3 ⇒ {sign}same([1, 2], t)) end
            fun main() := emit 1; emit 2; emit 3"
        );
        assert_eq!(run(&text, RunRequest { monitor: Some("M"), ..PLAIN_RUN }).1.outcome, outcome);
    }
}
