//! Counterexamples and runs, and `auto` against independent models, all from source text.

mod counterexamples;
mod exactness;
mod formulas;
mod programs;
mod running;
mod semantics;
mod triples;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use septrace_document::run::{DEFAULT_FUEL, Ending, Execution, RunRequest};
use septrace_document::{Checker, Report, STACK_BYTES, SourceFile, Status};

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

fn check(text: &str) -> Report {
    on_large_stack(|| Checker::new().check(SourceFile::new("test.sl", text)))
}

const PLAIN_RUN: RunRequest =
    RunRequest { main: "main", monitor: None, fuel: DEFAULT_FUEL, erase: false };

fn run(text: &str, request: RunRequest) -> (Execution, Ending) {
    let started = Checker::new().start_run(SourceFile::new("test.sl", text), &request);
    let Ok(mut execution) = started else { panic!("this does not start: {text}") };
    execution.advance(u64::MAX);
    let ending = execution.ending().unwrap();
    (execution, ending)
}

/// Checks each statement by `auto`, and compares the verdict with whether the statement is true.
/// To list the true ones that are not proved, run the test with `--nocapture`.
fn compare_with_auto(problems: &[(String, bool)]) {
    let mut proved = 0;
    for (statement, is_true) in problems {
        let report = check(&format!("theorem problem{statement} by auto"));
        match (is_true, report.verdicts().next().unwrap().status) {
            (true, Status::Proved) => proved += 1,
            (true, Status::Failed) => println!("true, but not proved: {statement}"),
            (false, Status::Refuted) => {}
            (_, status) => panic!("{is_true}, but {}: {statement}", status.as_str()),
        }
    }
    let true_ones = problems.iter().filter(|(_, is_true)| *is_true).count();
    assert!(proved * 10 >= true_ones * 9, "only {proved} of {true_ones} are proved");
}

/// `SEPTRACE_SEED` gives other problems.
struct Random(TestRng);

impl Random {
    fn new() -> Random {
        let seed = std::env::var("SEPTRACE_SEED").map_or(0, |seed| seed.parse().unwrap());
        Random(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Problems of which half are true.
    fn balanced(count: usize, make: impl Fn(&mut Random) -> (String, bool)) -> Vec<(String, bool)> {
        let mut random = Random::new();
        let with_truth = |index: usize| {
            std::iter::repeat_with(|| make(&mut random)).find(|it| it.1 == index.is_multiple_of(2))
        };
        (0..count).filter_map(with_truth).collect()
    }
}
