//! Files as people save them, and files that are too much.

use crate::Folder;

const CLEAN: &str = "// café\ndef café: Nat := 1\ntheorem a: café ≠ 2 by auto\ntheorem b: ⟨café, 1⟩ = thé by auto\n";

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let marked = format!("\u{FEFF}{}", CLEAN.replace('\n', "\r\n"));
    let variants: [Vec<u8>; 9] = [
        CLEAN.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.trim_end().replace('\n', "\r").into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "\u{A0}").into(),
        CLEAN.replace('é', "e\u{301}").replace('≠', "=\u{338}").into(),
        [b"// caf\xE9 \xFF", &CLEAN.as_bytes()["// café".len()..]].concat(),
    ];
    for bytes in variants {
        let (folder, name) = (Folder::new(), "mes preuves/été 1.sl");
        folder.write(name, &bytes);
        let run = folder.check(name);
        assert_eq!(run.verdicts(), ["a proved", "b error"], "{bytes:?}");
        assert_eq!(run.places(), ["4:24 unknown-name"], "{bytes:?}");
    }
}

#[test]
fn a_legacy_encoding_is_named() {
    let folder = Folder::new();
    folder.write("a.sl", b"theorem a: 2 \xD7 2 = 4 by auto\nth\xE9orem b");
    let run = folder.check("a.sl");
    assert_eq!(run.places(), ["1:14 syntax"]);
    assert!(run.stdout.contains("not valid UTF-8") && run.stdout.contains("Windows-1252"));
}

#[test]
fn a_file_cannot_send_escapes_to_the_terminal() {
    let run =
        Folder::with(&[("a.sl", "def a: Nat := b // \x1b[2J \u{202E}")]).run(&["check", "a.sl"]);
    assert!(run.stdout.contains("def a") && !run.stdout.contains(['\x1b', '\u{202E}']));
}

#[test]
fn deep_nesting_is_checked_or_refused_briefly() {
    let nest =
        |depth| format!("theorem a: {}1{} = 1 by auto", "(0 + ".repeat(depth), ")".repeat(depth));
    let folder = Folder::with(&[("deep.sl", &nest(900)), ("deeper.sl", &nest(100_000))]);
    assert_eq!(folder.check("deep.sl").verdicts(), ["a proved"]);
    let run = folder.run(&["check", "deeper.sl"]);
    assert!(run.stdout.contains("nested too deeply") && run.stdout.len() < 2_000);
}

#[test]
fn a_file_past_the_size_limit_is_refused() {
    let folder = Folder::new();
    std::fs::File::create(folder.path().join("a.sl")).unwrap().set_len(1 << 30).unwrap();
    let run = folder.check("a.sl");
    assert!(run.code == Some(2) && run.stderr.contains("the limit is 64 MiB"));
}

#[test]
fn definitions_that_double_60_times_get_an_answer() {
    let mut text = "def v0: Val := ()\ndef p0(x: Val): Prop := x ↦ x\nfun f0() := 0\n".to_string();
    for (old, new) in (0..60).zip(1..) {
        text += &format!("def v{new}: Val := ⟨v{old}, v{old}⟩\n");
        text += &format!("def p{new}(x: Val): Prop := p{old}(x) * p{old}(⟨x, x⟩)\n");
        text += &format!("fun f{new}() := f{old}(); f{old}()\n");
    }
    text += "theorem a: v60 = v59 by auto\ntheorem b: emp ⊢ p60(0) by auto\n";
    text += "theorem c: {emp} f60() {r. r = 1} by auto\ntheorem d: v60 = v60 by auto";
    let run = Folder::with(&[("a.sl", &text)]).run(&["check", "a.sl"]);
    assert_eq!((run.code, run.stderr.as_str()), (Some(1), ""));
    assert!(run.stdout.contains("4 theorems: 1 proved") && run.stdout.len() < 100_000);
}

#[test]
fn huge_numbers_get_a_short_answer() {
    let squarings = "let x = x * x in ".repeat(60);
    let text = format!(
        "theorem a: {{emp}} let x = 3 in {squarings} x {{r. r = 0}} by auto
        theorem b(n: Int): n < {} by auto",
        "9".repeat(100_000)
    );
    let run = Folder::with(&[("a.sl", &text)]).run(&["check", "--format", "short", "a.sl"]);
    assert_eq!((run.code, run.stderr.as_str()), (Some(1), ""));
    assert!(run.stdout.len() < 5_000 && !run.stdout.contains(": proved"), "{}", run.stdout);
}
