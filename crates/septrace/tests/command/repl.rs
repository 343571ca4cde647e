//! The REPL, read from a pipe.

use crate::Folder;

const SWAP: &str = "\
fun swap(p, q) := let x = !p in p := !q; q := x

theorem swap_spec(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  {p ↦ a * q ↦ b}
  let x = !p in
  {p ↦ a * q ↦ b * x = a}
  p := !q;
  {p ↦ b * q ↦ b * x = a}
  q := x
  {p ↦ b * q ↦ a}
qed

theorem exercise(a b: Bool): a ∧ b ⇒ b
  by sorry // to do

theorem corollary(a: Bool): a ∧ a ⇒ a by exact exercise(a, a)
";

impl Folder {
    fn repl(&self, input: &str) -> String {
        let run = self.run_with_input(&[], input);
        assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
        run.stdout
    }
}

#[test]
fn stepping_through_an_outline() {
    let input =
        ":load swap.sl\n:goto swap_spec\n:step\n:step\n:explain\n:back\n:step 3\n:back\n:goal";
    insta::assert_snapshot!(Folder::with(&[("swap.sl", SWAP)]).repl(input));
}

#[test]
fn proving_tactic_by_tactic() {
    let input = "
        theorem flip(a b: Bool):
          a \\and b ==> b /\\ a
        intro ⟨ha, hb⟩
        split
        :undo
        exact nothing
        split
        :type a
        exact hb
        qed
        exact ha
        qed
        :print flip";
    insta::assert_snapshot!(Folder::new().repl(input));
}

#[test]
fn asking_questions() {
    let input = "
        :load swap.sl
        inductive even: Nat → Bool
          | even_zero: even(0)
          | even_next(n: Nat): even(n) ⇒ even(n + 2)
        type Tree('a) := | Leaf | Node(Tree('a), 'a)
        def twice(n: Int): Int := n + n
        :print even
        :print Tree
        :print twice
        :print swap
        :type twice(1) < 2
        :type rev
        :search swap |->
        :simplify P * p ↦ 1 * q ↦ a ⊢ p ↦ 1 * r ↦ a * P
        :simplify P * Q ⊢ Q
        :prnt twice
        :print twise
        :goto swap_spek
        :step
        auto
        1 + 1
        def unfinished: Nat :=";
    insta::assert_snapshot!(Folder::with(&[("swap.sl", SWAP)]).repl(input));
}

#[test]
fn a_whole_file_can_be_piped_in() {
    let output = Folder::new().repl(SWAP);
    assert!(output.contains("proved   swap_spec") && !output.contains("error"), "{output}");
}

#[test]
fn save_writes_only_what_was_accepted() {
    let folder = Folder::new();
    folder.repl(
        "def n: Nat := 1\n:undo\ndef n: Nat := 2\ndef broken: Nat := oops\n\
         theorem wrong: n = 1 by auto\ntheorem right: n = 2 ∧ ∃k: Nat. k = n\n\
         split\nauto\nexists 2\n(auto; auto)\ntheorem open: n < 3 ∧ ⊤\nsplit\n:save out.sl",
    );
    let run = folder.check("out.sl");
    assert_eq!((run.code, run.verdicts()), (Some(0), vec!["right proved".to_string()]));
    assert!(folder.read("out.sl").contains("// theorem open: n < 3 ∧ ⊤\n// proof\n//   split"));
}

#[test]
fn save_replaces_a_file_only_when_told_to() {
    let folder = Folder::with(&[("out.sl", "precious")]);
    let output = folder.repl("def n: Nat := 1\n:save out.sl\n:save nowhere/out.sl\n:save .");
    assert_eq!(output.matches("error: ").count(), 3, "{output}");
    assert_eq!(folder.read("out.sl"), "precious");
    folder.repl("def n: Nat := 1\n:save! out.sl");
    assert_eq!(folder.read("out.sl"), "def n: Nat := 1\n");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn save_does_not_spoil_comments_in_a_legacy_encoding() {
    let (folder, bytes) = (Folder::new(), b"// caf\xE9\ndef n: Nat := 1\n");
    folder.write("a.sl", bytes);
    assert!(folder.repl(":load a.sl\n:save! a.sl").contains("not UTF-8"));
    assert_eq!(std::fs::read(folder.path().join("a.sl")).unwrap(), bytes);
}

#[test]
fn a_new_proof_takes_the_place_of_the_old_and_imports_follow_the_file() {
    let main = format!("import base\n{SWAP}");
    let folder = Folder::with(&[("in/a.sl", &main), ("in/base.sl", ""), ("out/other.sl", "")]);
    let output =
        folder.repl(":load in/a.sl\n:goto exercise\nintro ⟨_, h⟩\nexact h\n:save out/b.sl");
    assert!(output.contains("proved   exercise\nproved   corollary"), "{output}");
    let expected = main
        .replace("import base", "import ../in/base")
        .replace("  by sorry", "proof\n  intro ⟨_, h⟩\n  exact h\nqed");
    assert_eq!(folder.read("out/b.sl"), expected);
    assert_eq!(folder.check("out/b.sl").code, Some(0));
}

#[test]
fn a_loop_is_stepped_through_from_its_entry_to_its_exit() {
    let text = "theorem t(p: Val): {p ↦ 3} while !p > 0 do p := !p - 1 end {p ↦ 0}
    outline
      while !p > 0 invariant {∃k: Nat. p ↦ k} do {∃k: Nat. p ↦ k + 1} p := !p - 1 end
    qed";
    let output = Folder::with(&[("a.sl", text)])
        .repl(&format!(":load a.sl\n:goto t\n{}", ":step\n".repeat(4)));
    let ends: Vec<_> = output.lines().filter_map(|line| line.strip_prefix("after:  ")).collect();
    assert_eq!(
        ends,
        ["∃k: Nat. p ↦ k", "∃k: Nat. p ↦ k + 1", "∃k: Nat. p ↦ k", "p ↦ 0"],
        "{output}"
    );
}
