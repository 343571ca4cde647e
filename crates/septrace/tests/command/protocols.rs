//! The `protocol` declaration. `studies` checks `examples/protocols`, with `--foundational` too.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{Folder, Run, repository};

const DOOR: &str = "\
protocol door
  initial shut
  open: shut → ajar
  close: ajar → shut
  lock: shut → locked
  unlock: locked → shut
  peek: shut → shut
  peek: ajar → ajar
end
";

const LINE: &str = "\
protocol line
  initial idle
  dial: idle → ready if 1, idle if 0
  read: ready → gone if -1, idle if #bye, ready
end
";

fn check(text: &str) -> Run {
    Folder::with(&[("a.sl", text)]).check("a.sl")
}

fn assert_proved(text: &str) {
    let run = check(text);
    assert_eq!((run.code, run.places()), (Some(0), vec![]), "{text}\n{}", run.stdout);
}

fn client(name: &str, protocol: &str, operations: &str, body: &str) -> String {
    format!(
        "fun {name}({operations}) := {body}
theorem {name}_correct(P0: Prop, ops: Val): Φ_{protocol}(P0, ops) ⊢ {{P0}} {name}(ops) {{⊤}} by auto
"
    )
}

fn messages(run: &Run) -> Vec<String> {
    run.rows("diagnostic").iter().map(|row| row["message"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_declared_names_mean_what_the_manual_says() {
    let claims = "
theorem language:
  L_line(ε) ∧ L_line([⟨#dial, 0⟩, ⟨#dial, 1⟩, ⟨#read, 7⟩, ⟨#read, #bye⟩, ⟨#dial, 1⟩]) ∧
  ¬L_line([⟨#dial, 2⟩]) ∧ ¬L_line([#dial]) ∧ ¬L_line([⟨#dial, 1⟩, ⟨#read, -1⟩, ⟨#read, 0⟩]) ∧
  ¬L_line([⟨#read, 0⟩, ⟨#dial, 1⟩]) ∧ state_line([⟨#dial, 1⟩]) = #ready
  by auto
theorem specification(P0: Prop, ops: Val):
  Φ_line(P0, ops) =
  ∃dial read. ops = ⟨dial, read⟩ ∧ ∃idle ready gone: Prop. valid(P0 ⇒ idle) ∧
    (∀x. {idle} dial(x) {r. r = 1 * ready ∨ r = 0 * idle}) ∧
    (∀x. {ready} read(x) {r. r = -1 * gone ∨ r = #bye * idle ∨ r ≠ -1 * r ≠ #bye * ready})
  by reflexivity
theorem wrapper(P0: Prop, ops: Val):
  Φ_line(P0, ops) ⊢ {emp} wrap_line(ops) {w. spec(Φ_line(P0 * trace(ε) * inv(L_line), w))}
  by exact wrap_line_correct
";
    let run = check(&format!("{LINE}{claims}"));
    let names = ["wrap_line_correct", "linking_line", "language", "specification", "wrapper"];
    assert_eq!(run.verdicts(), names.map(|name| format!("{name} proved")), "{}", run.stdout);
}

#[test]
fn any_words_and_any_size_will_do() {
    let words = "end initial protocol if open left apply x r w t ops P0 library wrappers rfl _ ε \
        fst trace inv spec valid wraps suffices fold Nil state event L_p log_p hidden'rev open'";
    let words: Vec<_> = words.split_whitespace().collect();
    let line = |pair: &[&str]| format!("{0}: {0} → {1}\n", pair[0], pair[1]);
    let lines: String = words.windows(2).map(line).collect();
    assert_proved(&format!(
        "protocol p initial end\n{lines}end
        protocol none initial a end
        protocol one initial a f: a → a if () end
        {}",
        client("twice", "one", "f", "f(1); f(2)")
    ));
}

#[test]
fn a_protocol_and_the_names_around_it_leave_each_other_alone() {
    let library = "def step: Nat := 1\ndef linking: Nat := 2";
    let main = format!(
        "import library
        def fold: Nat := 0
        def trace: Nat := 0
        fun door() := ()
        {DOOR}
        def log_door: Nat := step + linking
        theorem sum: log_door = 3 by auto"
    );
    let user = format!("import main\n{}", client("c", "door", "o, c, l, u, p", "o(); p(); c()"));
    let folder = Folder::with(&[("library.sl", library), ("main.sl", &main), ("user.sl", &user)]);
    for file in ["main.sl", "user.sl"] {
        let run = folder.check(file);
        assert_eq!(run.code, Some(0), "{}", run.stdout);
    }
}

#[test]
fn each_mistake_is_reported_where_it_is() {
    let text = "\
protocol a
  f: s → t
end
protocol b
  initial s
  initial t
end
protocol c
  initial s
  f: s → s
  f: s → t
  g: s → s if 1, t if true
  h: s → s, t if 0
  k: s → s if 0
  k: s → t
end
def uses: Bool := L_c(ε)
protocol d
  initial shut
  f: shut → shut if 0
  f: shut → shut if 0, shut if 1
  g: shot → lost
end
protocol d initial s end
def Φ_e: Nat := 0
protocol e initial s end
protocol f initial s g: s end
def uses_too: Bool := L_f(ε)
def wrap_d: Nat := 0
";
    insta::assert_snapshot!(
        Folder::with(&[("a.sl", text)]).run(&["check", "--format", "short", "a.sl"]).stdout
    );
    let lines: String = (0..600).map(|n| format!("f: s{n} → s{}\n", n + 1)).collect();
    assert_eq!(check(&format!("protocol p initial s0\n{lines}end")).places(), ["1:10 too-large"]);
}

#[test]
fn auto_follows_branches_and_results() {
    let door = "if peek() = 0 then open(1); peek(); close() else lock(); unlock(#key) end; open()";
    let line = "if dial(5) then let r = read() in if r ≠ -1 and r ≠ #bye then read() end
        else if dial(6) = 1 then read() end end";
    let door = client("visit", "door", "open, close, lock, unlock, peek", door);
    assert_proved(&[DOOR, LINE, &door, &client("call", "line", "dial, read", line)].concat());
}

#[test]
fn a_bad_client_is_told_the_call_the_state_and_what_is_allowed() {
    let door = |name, body| client(name, "door", "open, close, lock, unlock, peek", body);
    let both = "\
fun both(door, line) := fst(line)(); fst(door)(); fst(door)()
theorem both_correct(P Q: Prop, d l: Val): Φ_door(P, d) ∧ Φ_line(Q, l) ⊢ {P * Q} both(d, l) {⊤}
  by auto";
    let clients = [
        door("first", "close()"),
        door("locked_out", "peek(); lock(); peek(3)"),
        client("untested", "line", "dial, read", "dial(); read()"),
        client("too_late", "line", "dial, read", "if dial() and read() = -1 then dial() end"),
    ];
    let text = [DOOR, LINE, &clients.concat(), both].concat();
    insta::assert_snapshot!(Folder::with(&[("a.sl", &text)]).run(&["check", "a.sl"]).stdout);
}

#[test]
fn the_wrapper_passes_on_arguments_and_results_and_the_monitor_judges_its_events() {
    let programs = "
fun echo() := wrap_line(λx. x, λx. emit #inside; x)
fun main() := let ⟨dial, read⟩ = echo() in dial(0); dial(1); read(5) + 1
fun rash() := let ⟨dial, read⟩ = wrap_line(λx. x, λx. x) in dial(1); read(-1); read(0); read(1)";
    let folder = Folder::with(&[("a.sl", &[LINE, programs].concat())]);
    let end = |options: &[&str]| {
        let run = folder.run(&[&["run", "a.sl", "--format", "json"], options].concat());
        let end = run.rows("run").pop().expect(&run.stdout);
        format!("{} {} {}", end["outcome"], end["value"], end["trace"]).replace('"', "")
    };
    assert_eq!(end(&[]), "value 6 [⟨#dial, 0⟩,⟨#dial, 1⟩,#inside,⟨#read, 5⟩]");
    assert_eq!(
        end(&["--main", "rash", "--monitor", "L_line"]),
        "violation null [⟨#dial, 1⟩,⟨#read, -1⟩,⟨#read, 0⟩]"
    );
    for name in ["file", "socket", "transaction"] {
        let path = repository().join(format!("examples/protocols/{name}.sl"));
        let run = folder.run(&["run", path.to_str().unwrap(), "--monitor", &format!("L_{name}")]);
        assert_eq!(run.code, Some(0), "{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn the_printed_expansion_is_a_file_that_checks() {
    let output = Folder::new().run_with_input(&[], &format!("{LINE}:print line")).stdout;
    let expansion = &output[output.find("// What").expect(&output)..];
    insta::assert_snapshot!(expansion);
    assert_proved(expansion);
}

#[test]
fn the_repl_shows_each_part_and_steps_through_the_proof() {
    let folder = Folder::with(&[("door.sl", DOOR)]);
    let said = |input: &str| folder.run_with_input(&["repl", "door.sl"], input).stdout;
    for (input, expected) in [
        (":print next_door", "| #unlock => #shut"),
        (":print wrap_door_correct", "  // peek: ajar → ajar\n  outline\n"),
        (":print log_door", "def log_door(state: Val): Prop"),
        (":print dor", "did you mean `door`?"),
        (":goto wrap_door_correct\n:step 9", "rules:  Bind, Emit, Frame, Csq"),
        (":goto wrap_door_correct\n:step 99", "proved   wrap_door_correct"),
        (":save copy.sl\n:load copy.sl", "proved   linking_door"),
    ] {
        let (said, loading) = (said(input), said(""));
        assert!(said[loading.len()..].contains(expected), "{input}\n{said}");
    }
    assert!(!said(":type wrap_door_correct").contains("outline"));
    let imported = folder.run_with_input(&[], "import door\n:print door").stdout;
    assert!(imported.contains("theorem linking_door"), "{imported}");
}

#[test]
fn a_restricted_exercise_may_use_what_a_protocol_proves() {
    let exercise = |proof: &str| {
        format!(
            "{LINE}@[without auto] theorem again(P0: Prop, ops: Val): Φ_line(P0, ops) ⊢
            {{emp}} wrap_line(ops) {{w. spec(Φ_line(P0 * trace(ε) * inv(L_line), w))}} by {proof}"
        )
    };
    let answer = exercise("exact wrap_line_correct");
    let changed = answer.replace("idle if 0", "ready if 0");
    let folder =
        Folder::with(&[("set.sl", &exercise("sorry")), ("good.sl", &answer), ("bad.sl", &changed)]);
    let grade = |file| folder.run(&["grade", "set.sl", file]);
    assert_eq!(grade("good.sl").code, Some(0), "{}", grade("good.sl").stdout);
    assert!(grade("bad.sl").stdout.contains("is not declared as in the assignment"));
}

const STATES: usize = 5;
const OPERATIONS: usize = 4;

/// For each state and operation, the next state. `s0` is the initial one.
#[derive(Debug)]
struct Table(Vec<Vec<Option<usize>>>);

impl Table {
    fn allowed(&self, state: usize) -> Vec<usize> {
        (0..OPERATIONS).filter(|&operation| self.0[state][operation].is_some()).collect()
    }

    /// The operations that have a transition, in order of first mention.
    fn operations(&self) -> Vec<usize> {
        let mut seen = [false; OPERATIONS];
        let mentions = (0..STATES).flat_map(|state| self.allowed(state));
        mentions.filter(|&operation| !std::mem::replace(&mut seen[operation], true)).collect()
    }

    fn protocol(&self) -> String {
        let line = |(from, operation): (usize, usize)| {
            Some(format!(" f{operation}: s{from} → s{}", self.0[from][operation]?))
        };
        let places = (0..STATES).flat_map(|state| (0..OPERATIONS).map(move |it| (state, it)));
        format!("protocol p initial s0{} end\n", places.filter_map(line).collect::<String>())
    }

    /// Most choices pick among the calls that are allowed, so that long runs are accepted too.
    fn calls(&self, choices: &[(bool, usize)]) -> Vec<usize> {
        let mut state = 0;
        let call = |&(is_careful, choice): &(bool, usize)| {
            let allowed = Some(self.allowed(state)).filter(|it| is_careful && !it.is_empty());
            let among = allowed.unwrap_or_else(|| self.operations());
            let operation = among[choice % among.len()];
            state = self.0[state][operation].unwrap_or(state);
            operation
        };
        choices.iter().map(call).collect()
    }

    /// The first call that is refused, and the state that refuses it.
    fn refusal(&self, calls: &[usize]) -> Option<(usize, usize)> {
        calls.iter().try_fold(0, |state, &call| self.0[state][call].ok_or((call, state))).err()
    }
}

fn tables() -> impl Strategy<Value = Table> {
    let row = vec(proptest::option::weighted(0.55, 0..STATES), OPERATIONS);
    let tables = vec(row, STATES).prop_map(Table);
    tables.prop_filter("a client needs a first call", |table| !table.allowed(0).is_empty())
}

proptest! {
    #![proptest_config(Config {
        cases: 12,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..Config::default()
    })]

    /// The clients are the parts of one theorem, each with its `auto` on a line of its own, so
    /// that they share one budget for the search for counterexamples.
    #[test]
    fn auto_accepts_a_client_exactly_when_the_automaton_accepts_its_calls(
        table in tables(),
        clients in vec(vec((proptest::bool::weighted(0.7), 0..12usize), 1..9), 10),
    ) {
        let each = |items: &[usize], form: &str, between: &str| {
            let items: Vec<_> = items.iter().map(|it| form.replace('N', &it.to_string())).collect();
            items.join(between)
        };
        let clients: Vec<_> = clients.iter().map(|choices| table.calls(choices)).collect();
        let (mut text, mut traces) = (table.protocol(), Vec::new());
        for (index, calls) in clients.iter().enumerate() {
            let (parameters, body) = (each(&table.operations(), "fN", ", "), each(calls, "fN(N)", "; "));
            text += &format!("fun c{index}({parameters}) := {body}\n");
            let sign = if table.refusal(calls).is_some() { "¬" } else { "" };
            traces.push(format!("{sign}L_p([{}])", each(calls, "#fN", ", ")));
        }
        let numbers: Vec<_> = (0..clients.len()).collect();
        let claims = each(&numbers, "(Φ_p(P0, ops) ⊢ {P0} cN(ops) {⊤})", " ∧ ");
        text += &format!("theorem language: {} by auto\n", traces.join(" ∧ "));
        text += &format!("theorem clients(P0: Prop, ops: Val): {claims} proof\n");
        text += &format!("{}\n", "split ".repeat(clients.len() - 1));
        let first_line = text.lines().count() + 1;
        let mut run = check(&(text + &"auto\n".repeat(clients.len()) + "qed"));

        let verdicts = run.verdicts();
        prop_assert_eq!(&verdicts[..3], ["wrap_p_correct proved", "linking_p proved", "language proved"]);
        run.stdout = run.stdout.lines().filter(|it| !it.contains("unreachable-state")).collect::<Vec<_>>().join("\n");
        let refusals = clients.iter().enumerate().filter_map(|(index, calls)| Some((index, table.refusal(calls)?)));
        let refusals: Vec<_> = refusals.collect();
        let places = refusals.iter().map(|(index, _)| format!("{}:1 wrong-state", first_line + index));
        prop_assert_eq!(run.places(), places.collect::<Vec<_>>());
        for ((_, (call, state)), message) in refusals.into_iter().zip(messages(&run)) {
            let (start, allowed) = message.split_once("which allows").unwrap();
            let (call, held) = (format!("cannot run `f{call}({call})`"), format!("is `s{state}`"));
            prop_assert!(start.starts_with(&call) && start.contains(&held), "{}", message);
            let named = (0..OPERATIONS).filter(|it| allowed.contains(&format!("`f{it}`")));
            prop_assert_eq!(named.collect::<Vec<_>>(), table.allowed(state), "{}", message);
        }
    }
}

#[test]
fn a_client_may_have_many_conditionals_in_a_row() {
    let operations = "open, close, lock, unlock, peek";
    let rounds = "if peek() = 0 then open(); close() else lock(); unlock() end; ".repeat(60);
    assert_proved(&(DOOR.to_owned() + &client("good", "door", operations, &rounds)));
    let body = format!("{rounds} if peek() = 0 then open() end; {rounds}");
    let run = check(&(DOOR.to_owned() + &client("bad", "door", operations, &body)));
    assert!(messages(&run)[0].contains("the state is `ajar`"), "{}", run.stdout);
}

#[test]
fn a_monitor_follows_a_long_run_and_points_at_the_protocol() {
    let main = "fun main() :=
      let ⟨open, close, _⟩ = wrap_door(λ_. (), λ_. (), λ_. (), λ_. (), λ_. ()) in
      let n = ref 0 in
      while !n < 10000 do open(); close(); n := !n + 1 end;
      close()";
    let folder = Folder::with(&[("a.sl", &format!("\n{DOOR}{main}"))]);
    let run = folder.run(&["run", "a.sl", "--monitor", "L_door", "--format", "json"]);
    let error = &run.rows("diagnostic")[0];
    assert!(error["message"].as_str().unwrap().starts_with("event 20001, #close"), "{error}");
    assert_eq!((error["line"].as_u64(), error["column"].as_u64()), (Some(2), Some(10)));
}
