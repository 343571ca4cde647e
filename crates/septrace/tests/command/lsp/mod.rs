//! `septrace lsp` over standard input and output: its life, and its diagnostics.

mod client;
mod questions;

use serde_json::json;

use crate::{Folder, pigeonhole};
use client::{Client, position, range};

const NONE: [&str; 0] = [];

#[test]
fn the_server_starts_refuses_and_ends_as_the_protocol_says() {
    let mut client = Client::spawn(Folder::new(), &["--stdio"]);
    let early = client.ask("shutdown", json!(null));
    assert_eq!(client.response(early), Err(-32002));
    assert_eq!(client.initialize(json!({}))["positionEncoding"], "utf-16");

    client.write_raw("Content-Length: 5\r\n\r\n{oops");
    client.notify("textDocument/didOpen", json!({ "nonsense": 1 }));
    client.replace("never opened.sl", "x");
    let unknown = client.ask("textDocument/moniker", json!({}));
    let malformed = client.ask("textDocument/hover", json!({ "position": 3 }));
    assert_eq!([client.response(unknown), client.response(malformed)], [Err(-32601), Err(-32602)]);
    assert!(client.at("hover", "never opened.sl", position("", "‸")).is_null());

    assert!(client.request("shutdown", json!(null)).is_null());
    let late = client.ask("textDocument/hover", json!({}));
    assert_eq!(client.response(late), Err(-32600));
    client.notify("exit", json!(null));
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut abrupt = Client::with(&[]);
    abrupt.notify("exit", json!(null));
    assert_eq!(abrupt.server.wait().unwrap().code(), Some(1));
}

#[test]
fn diagnostics_follow_the_typing() {
    let mut client = Client::with(&[]);
    let text = "theorem a(p: Val): p ↦ 1 ⊢ p ↦ 2 by auto\ntheorem b: 1 = 1 by sorry\n";
    client.open("a.sl", text);
    let found = client.published("a.sl", true);
    let [refuted, admitted] = &found["diagnostics"].as_array().unwrap()[..] else {
        panic!("{found}")
    };
    assert_eq!((range(&refuted["range"]), &refuted["severity"]), ("0:36-0:40".into(), &json!(1)));
    assert!(refuted["message"].as_str().unwrap().contains("counterexample"), "{refuted}");
    assert_eq!(admitted["message"], "`b` is admitted: it assumes `sorry`");

    let edit = |from, to, new| json!({ "range": { "start": position(text, from), "end": position(text, to) }, "text": new });
    let version =
        client.change("a.sl", json!([edit("‸sorry", "sorry‸", "auto"), edit("‸2", "2‸", "1")]));
    let found = client.published("a.sl", true);
    assert_eq!((&found["version"], &found["diagnostics"]), (&json!(version), &json!([])));

    client.replace("a.sl", "def broken: Nat := (1");
    assert_eq!(client.problems("a.sl"), ["0:19-0:20 syntax"]);
    client.close("a.sl");
    assert_eq!(client.problems("a.sl"), NONE);
}

#[test]
fn columns_are_counted_in_the_encoding_that_was_agreed() {
    // A byte-order mark, three kinds of line end, a decomposed accent and a letter outside the BMP.
    let text = "\u{FEFF}// a\r\r\n/* e\u{301} */ def 𝔸: Bool := ⊤ ∧ oops\ndef b: Bool := 𝔸";
    for (encoding, start) in [("utf-8", 36), ("utf-16", 29), ("utf-32", 28)] {
        let mut client = Client::spawn(Folder::new(), &[]);
        let offer = json!({ "general": { "positionEncodings": ["utf-7", encoding] } });
        assert_eq!(client.initialize(offer)["positionEncoding"], encoding);
        client.open("a.sl", text);
        assert_eq!(client.problems("a.sl")[0], format!("2:{start}-2:{} unknown-name", start + 4));
        let at = |character| json!({ "line": 2, "character": character });
        client.change(
            "a.sl",
            json!([{ "range": { "start": at(start), "end": at(999) }, "text": "emp = emp" }]),
        );
        assert_eq!(client.problems("a.sl"), NONE);
        let hover = client.at("hover", "a.sl", at(start));
        assert_eq!(range(&hover["range"]), format!("2:{start}-2:{}", start + 3));
    }
}

#[test]
fn an_import_sees_unsaved_texts_and_changes_on_disk() {
    let (user, middle, base) = ("my café/user.sl", "my café/middle.sl", "my café/base.sl");
    let mut client = Client::with(&[(middle, "import base")]);
    client.open(user, "import middle\ntheorem t: n = 1 by auto");
    assert_eq!(client.problems(user), ["0:7-0:13 import", "1:11-1:12 unknown-name"]);
    client.folder.write(base, "def n: Nat := 1");
    assert_eq!(client.problems(user), NONE);
    client.open(base, "def n: Nat := 2");
    assert_eq!(client.problems(user).len(), 1);
    client.close(base);
    assert_eq!(client.problems(user), NONE);

    client.open(base, "import user");
    assert!(client.problems(user).iter().any(|problem| problem.starts_with("0:7-0:13 import")));
    client.replace(base, "def n: Nat := 0 + 1");
    assert_eq!(client.problems(user), NONE);
}

#[test]
fn an_edit_drops_a_check_that_would_never_end() {
    let start = format!("{}\ntheorem early: 1 = 1 by auto\n", pigeonhole());
    let text =
        format!("{start}@[budget 1000000]\ntheorem slow(p: Nat → Nat → Bool): hard(p) by auto");
    let mut client = Client::with(&[]);
    client.open("a.sl", &text);
    let early = client.at("hover", "a.sl", position(&text, "‸early"));
    assert!(early["contents"]["value"].as_str().unwrap().contains("proved"));
    client.published("a.sl", false);
    assert_eq!(
        client.at("completion", "a.sl", position(&text, "by aut‸o"))["items"][0]["label"],
        "auto"
    );

    let [cancelled, stale] =
        [(); 2].map(|()| client.ask_at("hover", "a.sl", position(&text, "‸slow")));
    client.notify("$/cancelRequest", json!({ "id": cancelled }));
    assert_eq!(client.response(cancelled), Err(-32800));
    client.replace("a.sl", &start);
    assert_eq!(client.response(stale), Err(-32801));
    assert_eq!(client.problems("a.sl"), NONE);
}

#[cfg(target_os = "linux")]
#[test]
fn a_worker_that_has_grown_or_died_is_replaced() {
    let mut client = Client::spawn(Folder::new(), &["--memory", "0"]);
    client.initialize(json!({}));
    let children = format!("/proc/{0}/task/{0}/children", client.server.id());
    let worker = || std::fs::read_to_string(&children).unwrap().trim().to_string();
    let text = "def n: Nat := 1\ndef m: Nat := oops";
    client.open("a.sl", text);
    assert_eq!(client.problems("a.sl").len(), 1);
    let first = worker();
    for _ in 0..100 {
        assert_eq!(
            client.at("hover", "a.sl", position(text, "‸n:"))["contents"]["value"],
            "def n: Nat := 1"
        );
        if worker() != first {
            break;
        }
        std::thread::sleep(std::time::Duration::from_millis(400));
    }
    assert_ne!(worker(), first);

    let mut client = Client::with(&[]);
    client.open("a.sl", text);
    client.problems("a.sl");
    let children = format!("/proc/{0}/task/{0}/children", client.server.id());
    let kill = format!("kill -9 {}", std::fs::read_to_string(children).unwrap());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    client.notification("window/showMessage", |_| true);
    client.replace("a.sl", "def n: Nat := 1");
    assert_eq!(client.problems("a.sl"), NONE);
}
