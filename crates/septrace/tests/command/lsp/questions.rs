//! Hover, definitions, completion and symbols.

use serde_json::{Value, json};

use super::client::{Client, position, range};
use crate::Folder;

const LIBRARY: &str = "/// Twice as much.\ndef double(n: Int): Int := n + n\n";

const TEXT: &str = "import library
type Tree := | Leaf | Node(Tree, Int, Tree)
def size(t: Tree): Nat := match t with | Leaf => 0 | Node(l, _, r) => size(l) + 1 + size(r) end
inductive even: Nat → Bool | zero: even(0)
fun swap(p, q) := let x = !p in p := !q; q := x; emit #swapped

theorem flip(P Q: Prop): P * Q ⊢ Q * P
proof
  intro ⟨first, second⟩

  split with second; assumption
qed

theorem doubled(s: seq Int): ∀k. double(k) = 2 × k ∧ rev(rev(s)) = s
proof
  have known: even(0) proof  exact zero qed
  intro k
  split
  { auto }
  { exact known }
  auto using flip
qed

theorem copy(p q a b: Val): {p ↦ a * q ↦ b} let v = !p in q := v {p ↦ a * q ↦ a}
outline
  {p ↦ a * q ↦ b}
  let y = !p in
  {p ↦ a * q ↦ b * y = a}
  q := y
  {q ↦ a * p ↦ a}
  {p ↦ a * q ↦ a} by (intro ⟨one, two⟩; frame)
qed

theorem typing(a b: Bool): a ∧ b ⇒ b
proof
  intro ⟨ha, hb⟩
  exact
";

fn client() -> Client {
    let mut client = Client::with(&[("library.sl", LIBRARY)]);
    client.open("a.sl", TEXT);
    client
}

#[test]
fn hover_shows_types_declarations_and_the_state_of_the_proof() {
    let mut client = client();
    let places = [
        "size(‸l)",
        "‸Node(l",
        "q := ‸x",
        "‸double(k)",
        "double(‸k)",
        "‸rev(rev",
        "theorem ‸flip",
        "‸intro ⟨first",
        "second⟩\n‸\n",
        "second; ‸assumption",
        "assumption\n‸qed",
        "proof ‸ exact zero",
        "exact ‸zero",
        "‸exact known",
        "let y = ‸!p",
        "q := ‸y",
        "; ‸frame",
        "  ‸exact\n",
        "‸import",
    ];
    let shown = places.map(|place| {
        let hover = client.at("hover", "a.sl", position(TEXT, place));
        format!("==== {place:?}\n{}\n", hover["contents"]["value"].as_str().unwrap_or("nothing"))
    });
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn a_name_leads_to_its_declaration_or_its_binder() {
    let mut client = client();
    for (from, to) in [
        ("size(‸l)", "Node(‸l"),
        ("‸size(l)", "def ‸size"),
        ("t: Tree‸)", "type ‸Tree"),
        ("‸Leaf => 0", "| ‸Leaf"),
        ("‸even(0)\n", "inductive ‸even"),
        ("exact ‸zero", "| ‸zero"),
        ("with ‸second", "first, ‸second"),
        ("exact ‸known", "have ‸known"),
        ("using ‸flip", "theorem ‸flip"),
        ("q := ‸y", "let ‸y"),
        ("‸q := y", "copy(p ‸q"),
    ] {
        let found = client.at("definition", "a.sl", position(TEXT, from));
        assert_eq!(
            (&found["uri"], &found["range"]["start"]),
            (&json!(client.uri("a.sl")), &position(TEXT, to)),
            "{from}"
        );
    }
    for (from, to) in [("‸double(k)", "1:4-1:10"), ("import ‸library", "0:0-0:0")] {
        let found = client.at("definition", "a.sl", position(TEXT, from));
        assert_eq!(
            (&found["uri"], range(&found["range"])),
            (&json!(client.uri("library.sl")), to.into())
        );
    }
}

#[test]
fn a_built_in_name_leads_to_a_copy_of_its_theory_that_can_be_browsed() {
    let mut client = client();
    let found = client.at("definition", "a.sl", position(TEXT, "‸rev(rev"));
    let name = found["uri"].as_str().unwrap().strip_prefix(&client.uri("")).unwrap();
    let theory = client.folder.read(name);
    assert_eq!(found["range"]["start"], position(&theory, "def ‸rev("));
    client.open(name, &theory);
    assert_eq!(client.problems(name), super::NONE);
    let hover = client.at("hover", name, found["range"]["start"].clone());
    assert!(hover["contents"]["value"].as_str().unwrap().starts_with("def rev("), "{hover}");
}

#[test]
fn completion_offers_what_fits_the_place() {
    let mut client = client();
    client.problems("a.sl");
    let mut offers = |typed: &str| {
        let text = format!("{TEXT}{typed}‸");
        client.replace("a.sl", text.trim_end_matches('‸'));
        let end = position(text.trim_end_matches('‸'), &text);
        client.at("hover", "a.sl", end.clone());
        client.at("completion", "a.sl", end)["items"].as_array().unwrap().clone()
    };
    for (typed, first) in [
        ("  contra", "contradiction"),
        ("  exact hb\n  clear ha\n  exact hb", "hb"),
        ("  auto using fli", "flip"),
        ("theo", "theorem"),
        ("def d(number: Nat): Nat := numb", "number"),
        ("def d: Tre", "Tree"),
        ("def d: Int := doub", "double"),
        ("def d: Bool := \\fora", "∀"),
        ("fun f() := emit #s", "#swapped"),
        ("import lib", "library"),
        ("import paper/fi", "paper/file"),
    ] {
        assert_eq!(offers(typed)[0]["textEdit"]["newText"], first, "{typed}");
    }
    assert_eq!(offers("def d: Int := doub")[0]["detail"], "Int → Int");
    assert!(offers("// a comment on doub").is_empty());
}

#[test]
fn symbols_come_as_a_tree_or_a_list() {
    fn names(symbols: &Value) -> String {
        let name = |symbol: &Value| match (symbol["name"].as_str().unwrap(), &symbol["children"]) {
            (name, Value::Null) => name.to_string(),
            (name, children) => format!("{name}({})", names(children)),
        };
        symbols.as_array().unwrap().iter().map(name).collect::<Vec<_>>().join(" ")
    }
    for (is_tree, start) in
        [(true, "Tree(Leaf Node) size even(zero)"), (false, "Tree Leaf Node size even zero")]
    {
        let mut client = Client::spawn(Folder::new(), &[]);
        let support = json!({ "hierarchicalDocumentSymbolSupport": is_tree });
        client.initialize(json!({ "textDocument": { "documentSymbol": support } }));
        client.open("a.sl", TEXT);
        let params = json!({ "textDocument": { "uri": client.uri("a.sl") } });
        let symbols = client.request("textDocument/documentSymbol", params);
        assert_eq!(names(&symbols), format!("{start} swap flip doubled copy typing"));
    }
}

#[test]
fn every_place_in_a_text_can_be_asked_about() {
    let mut client = Client::with(&[]);
    let text = "@[rewrite] lemma é(x: Nat): ∀y. x ≠ y\tby (intro λ\r\n/* ⟨ */ import\n\\#'\u{200B}";
    client.open("a.sl", text);
    for (line, character) in (0..4).flat_map(|line| (0..52).map(move |column| (line, column))) {
        for method in ["hover", "definition", "completion"] {
            let id = client.ask_at(method, "a.sl", json!({ "line": line, "character": character }));
            assert!(client.response(id).is_ok(), "{method} at {line}:{character}");
        }
    }
}
