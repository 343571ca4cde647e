//! Tests of the `septrace` binary, as a user runs it.

mod cases;
mod check;
mod course;
mod files;
mod foundation;
mod grade;
mod html;
mod lsp;
mod manual;
mod mistakes;
mod mutants;
mod protocols;
mod repl;
mod run;
mod stability;
mod studies;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// An empty folder to run septrace in.
struct Folder(TempDir);

struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder::new();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_septrace"));
        command.args(arguments).current_dir(self.path());
        command.env("XDG_STATE_HOME", self.path().join(".state")).env_remove("NO_COLOR");
        command
    }

    /// Standard input is a file, so that no result depends on when a line arrives.
    fn run_with_input(&self, arguments: &[&str], input: &str) -> Run {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(input.as_bytes()).unwrap();
        let stdin = Stdio::from(file.reopen().unwrap());
        Run::of(self.command(arguments).stdin(stdin))
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.run_with_input(arguments, "")
    }

    fn check(&self, path: &str) -> Run {
        self.run(&["check", "--format", "json", path])
    }
}

impl Run {
    fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// The JSON lines of one kind.
    fn rows(&self, kind: &str) -> Vec<Value> {
        let rows = self.stdout.lines().map(|line| serde_json::from_str::<Value>(line).expect(line));
        rows.filter(|row| row["kind"] == kind).collect()
    }

    /// `name status assumption…` for each theorem.
    fn verdicts(&self) -> Vec<String> {
        let describe = |row: &Value| {
            let words = [&row["name"], &row["status"]]
                .into_iter()
                .chain(row["assumes"].as_array().unwrap());
            words.map(|word| word.as_str().unwrap()).collect::<Vec<_>>().join(" ")
        };
        self.rows("theorem").iter().map(describe).collect()
    }

    /// `line:column code` for each diagnostic.
    fn places(&self) -> Vec<String> {
        let place = |row: &Value| {
            format!("{}:{} {}", row["line"], row["column"], row["code"].as_str().unwrap())
        };
        self.rows("diagnostic").iter().map(place).collect()
    }
}

fn repository() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

fn theory(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("theories/{name}.sl"))).unwrap()
}

/// That 16 pigeons do not fit in 15 holes: true, and far beyond any search by cases.
fn pigeonhole() -> String {
    let holes = |clause: &dyn Fn(usize) -> String| (1..16).map(clause).collect::<Vec<_>>();
    let mut clauses = Vec::new();
    for a in 0..16 {
        clauses.push(format!("({})", holes(&|hole| format!("p({a}, {hole})")).join(" ∨ ")));
        for b in 0..a {
            clauses.extend(holes(&|hole| format!("¬(p({a}, {hole}) ∧ p({b}, {hole}))")));
        }
    }
    format!("def hard(p: Nat → Nat → Bool): Bool := ¬({})", clauses.join(" ∧ "))
}
