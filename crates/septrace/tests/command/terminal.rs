//! The REPL, driven through a pseudo-terminal.
#![cfg(unix)]

use rexpect::session::{PtySession, spawn_command};

use crate::{Folder, pigeonhole};

struct Terminal(PtySession);

impl Terminal {
    fn start(folder: &Folder, variables: &[(&str, &str)]) -> Terminal {
        let mut command = folder.command(&[]);
        command.env("TERM", "xterm").envs(variables.iter().copied());
        Terminal(spawn_command(command, Some(60_000)).unwrap())
    }

    /// Gives what came before `text`.
    fn expect(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Waits until the editor reads a new line, which it starts by allowing bracketed paste.
    fn type_in(&mut self, keys: &str) {
        self.expect("\x1b[?2004h");
        self.press(keys);
    }
}

#[test]
fn a_proof_with_completion_several_lines_and_history() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.type_in("theorem reflexive:\r  \\fora\tn: Int. n \\le n\r");
    terminal.expect("1 goal");
    terminal.type_in("nonsense\x03");
    terminal.type_in("aut\t\r");
    terminal.expect("\x1b[32mproved");
    terminal.type_in(":sav\t out.sl\r");
    terminal.expect("saved out.sl");
    terminal.type_in(":pri\t reflex\t\r");
    terminal.expect("reflexive(n: Int)");
    terminal.type_in("\x04");
    terminal.0.exp_eof().unwrap();
    assert_eq!(folder.read("out.sl"), "theorem reflexive:\n  ∀n: Int. n ≤ n\nproof\n  auto\nqed\n");

    let mut terminal = Terminal::start(&folder, &[("NO_COLOR", "1")]);
    terminal.type_in("\x1b[A\r");
    let shown = terminal.expect("`reflexive` is not declared");
    assert!(!shown.contains("\x1b[31m"));
}

#[test]
fn control_c_stops_a_tactic_and_keeps_the_proof() {
    let folder = Folder::with(&[("hard.sl", &pigeonhole())]);
    let mut terminal = Terminal::start(&folder, &[]);
    for line in ["import hard", "budget 1000000", "theorem kept: (∀p. hard(p)) ∨ ⊤", "left", "auto"]
    {
        terminal.type_in(&format!("{line}\r"));
    }
    // The editor has let go of the terminal, so Ctrl-C is a signal.
    terminal.expect("\x1b[?2004l");
    std::thread::sleep(std::time::Duration::from_millis(500));
    terminal.press("\x03");
    terminal.expect("interrupted");
    for line in [":undo", "right", "auto"] {
        terminal.type_in(&format!("{line}\r"));
    }
    terminal.expect("\x1b[32mproved");
}
