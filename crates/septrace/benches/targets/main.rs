//! Times the whole `septrace` process against its speed targets, and prints Markdown tables.
//! Arguments choose rows by part of their name: `just bench cells iris`.

mod workloads;

use std::fmt;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wait4::Wait4;

const SEPTRACE: &str = env!("CARGO_BIN_EXE_septrace");

/// The case studies that have an Iris development.
const FIVE_STUDIES: &[&str] =
    &["paper/stack", "paper/file", "paper/iterator", "paper/bracketing", "paper/traversal"];

/// A command is run again, up to this many times, until it has had [`ENOUGH`] time.
const MOST_RUNS: usize = 21;
const ENOUGH: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    mebibytes: f64,
    succeeded: bool,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let failure = if self.succeeded { "" } else { " (FAILED)" };
        write!(f, "{}, {:.0} MiB{failure}", time(self.seconds), self.mebibytes)
    }
}

fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.0} ms", seconds * 1e3) } else { format!("{seconds:.1} s") }
}

struct Bench {
    folder: TempDir,
    filters: Vec<String>,
}

impl Bench {
    fn wants(&self, row: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| row.contains(filter))
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.folder.path());
        command
    }

    /// The run of median time, or `None` if the program is not installed.
    fn measure(&self, program: &str, arguments: &[&str]) -> Option<Cost> {
        let (mut costs, first_start) = (Vec::new(), Instant::now());
        while costs.len() < MOST_RUNS && first_start.elapsed() < ENOUGH {
            let start = Instant::now();
            let mut command = self.command(program, arguments);
            let ended =
                command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?.wait4().ok()?;
            costs.push(Cost {
                seconds: start.elapsed().as_secs_f64(),
                mebibytes: ended.rusage.maxrss as f64 / f64::from(1 << 20),
                succeeded: ended.status.success(),
            });
        }
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        costs.get(costs.len() / 2).copied()
    }

    fn check(&self, paths: &[&str]) -> Cost {
        self.measure(SEPTRACE, &[&["check"], paths].concat()).expect("septrace runs")
    }

    fn write<'a>(&self, name: &'a str, text: &str) -> &'a str {
        std::fs::write(self.folder.path().join(name), text)
            .expect("the scratch folder is writable");
        name
    }

    fn check_text(&self, text: &str) -> Cost {
        self.check(&[self.write("work.sl", text)])
    }

    /// The time of each `:goto` and each `:step` through the proofs of a theory.
    fn steps(&self, theory: &str, theorems: &[&str]) -> Vec<(&'static str, f64)> {
        let mut repl = self.command(SEPTRACE, &["repl", theory]);
        let mut child =
            repl.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("septrace runs");
        let mut input = child.stdin.take().expect("it is piped");
        let mut output = BufReader::new(child.stdout.take().expect("it is piped")).lines();
        // The answer to `:type 0` marks the end of each reply.
        let mut succeeds = |command: &str| {
            writeln!(input, "{command}\n:type 0").expect("the REPL reads its input");
            let reply = output.by_ref().map_while(Result::ok).take_while(|line| line != "0: Nat");
            reply.filter(|line| line.starts_with("error")).count() == 0
        };
        let mut times = Vec::new();
        // This waits until the theory has loaded.
        succeeds(":help");
        for theorem in theorems {
            let mut start = Instant::now();
            let mut lap = || std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
            succeeds(&format!(":goto {theorem}"));
            times.push((":goto", lap()));
            while succeeds(":step") {
                times.push((":step", lap()));
            }
        }
        drop(input);
        child.wait().expect("the REPL ends");
        times
    }

    fn paper_steps(&self) -> Vec<(&'static str, f64)> {
        let listing = self.command(SEPTRACE, &["check", "--format", "json", "paper"]).output();
        let listing =
            String::from_utf8(listing.expect("septrace runs").stdout).expect("JSON is UTF-8");
        let rows: Vec<serde_json::Value> = listing.lines().flat_map(serde_json::from_str).collect();
        let of_file = |rows: &[serde_json::Value]| {
            let file = rows[0]["file"].as_str().unwrap_or_default();
            let theorems: Vec<_> = rows.iter().filter_map(|row| row["name"].as_str()).collect();
            self.steps(file.trim_start_matches("<built-in>/").trim_end_matches(".sl"), &theorems)
        };
        rows.chunk_by(|a, b| a["file"] == b["file"]).flat_map(of_file).collect()
    }

    /// Grades copies of the solutions to the lesson on lists, which has the most to prove.
    fn grading(&self, students: usize) -> Cost {
        let lesson = include_str!("../../../../examples/course/05_lists.sl");
        let solutions = include_str!("../../../../examples/course/solutions/05_lists.sl");
        std::fs::create_dir(self.folder.path().join("class")).expect("a folder can be made");
        for student in 0..students {
            self.write(&format!("class/{student}.sl"), &format!("// {student}\n{solutions}"));
        }
        let arguments = ["grade", self.write("lesson.sl", lesson), "class"];
        self.measure(SEPTRACE, &arguments).expect("septrace runs")
    }

    fn everyday(&self) {
        println!("| work | measured | target |\n|---|---|---|");
        if self.wants("start") {
            let cost = self.check_text("theorem swap(P Q: Prop): P * Q ⊢ Q * P by auto");
            println!("| start, and check a one-line file | {cost} | 50 ms, 50 MiB |");
        }
        if self.wants("studies") {
            println!("| the five studies that Iris has | {} | 700 ms |", self.check(FIVE_STUDIES));
        }
        if self.wants("grade") {
            println!("| grade 200 submissions of a lesson | {} | 60 s |", self.grading(200));
        }
        if self.wants("foundational") {
            let cost = self.check(&["--foundational", "paper"]);
            println!("| the model, and the paper on top of it | {cost} | 20 s |");
        }
        if self.wants("run") {
            let text = "fun main() := let i = ref 0 in while !i < 125000 do i := !i + 1 end";
            let cost = self.measure(SEPTRACE, &["run", self.write("run.sl", text)]);
            println!("| run a million steps | {} | 1 s |", cost.expect("septrace runs"));
        }
        if self.wants("protocol") {
            for operations in [10, 200] {
                let cost = self.check_text(&workloads::protocol(50, 200, operations));
                let work = format!("50 states, 200 transitions and {operations} operations");
                println!("| a protocol of {work} | {cost} | 5 s |");
            }
        }
        if self.wants("steps") {
            let times = self.paper_steps();
            for (command, target) in [(":step", "50 ms"), (":goto", "")] {
                let own = || times.iter().filter(|it| it.0 == command).map(|it| it.1);
                let (count, slowest) = (own().count(), time(own().fold(0.0, f64::max)));
                println!(
                    "| the slowest of {count} `{command}`s in the paper's proofs | {slowest} | {target} |"
                );
            }
        }
    }

    fn scaling(&self) {
        println!(
            "\n| workload | N = 1,000 | target | N = 10,000 | growth in time, memory (target 15×) |"
        );
        println!("|---|---|---|---|---|");
        for (name, workload) in workloads::ALL.iter().filter(|(name, _)| self.wants(name)) {
            let [small, large] = [1_000, 10_000].map(|n| self.check_text(&workload(n)));
            let (slower, larger) =
                (large.seconds / small.seconds, large.mebibytes / small.mebibytes);
            let target = if *name == "theorems" { "2 s" } else { "1 s" };
            println!("| {name} | {small} | {target} | {large} | {slower:.1}×, {larger:.1}× |");
        }
    }

    fn against_iris(&self) {
        let coq = |text: &str| self.measure("coqc", &[self.write("work.v", text)]);
        let Some(loading) = coq(&workloads::iris("")).filter(|cost| cost.succeeded) else {
            return println!("\nTo time Iris too, install Debian's coq and libcoq-iris.");
        };
        println!("\n| work | septrace | Coq and Iris | ratio of times |\n|---|---|---|---|");
        for (name, ours, theirs) in [
            ("a file with no proof", String::new(), Some(loading)),
            ("cells, N = 10", workloads::cells(10), coq(&workloads::iris_cells(10))),
            ("permute, N = 100", workloads::permute(100), coq(&workloads::iris_permute(100))),
        ] {
            let (ours, theirs) = (self.check_text(&ours), theirs.expect("coqc has run"));
            println!("| {name} | {ours} | {theirs} | {:.0}× |", theirs.seconds / ours.seconds);
        }
    }
}

fn main() {
    let filters = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let bench = Bench { folder: TempDir::new().expect("a scratch folder can be made"), filters };
    bench.everyday();
    bench.scaling();
    if bench.wants("iris") {
        bench.against_iris();
    }
}
