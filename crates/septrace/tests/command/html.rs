//! `septrace html`.

use crate::Folder;

const SWAP: &str = "
// # Cells
// Some *prose*.
theorem write(p q a: Val): {p ↦ a * q ↦ ⟨1, p⟩} p := 1; p := 2 {p ↦ 2 * q ↦ ⟨1, p⟩}
outline p := 1; {p ↦ 1 * q ↦ ⟨1, p⟩} p := 2 qed
";

fn page_of(text: &str) -> String {
    let folder = Folder::with(&[("a.sl", text)]);
    let run = folder.run(&["html", "a.sl", "--out", "site"]);
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
    folder.read("site/a.html")
}

#[track_caller]
fn assert_has(page: &str, parts: &[&str]) {
    let body = page.split_once("<body>").unwrap().1;
    parts.iter().for_each(|part| assert!(body.contains(part), "no {part} in {body}"));
}

/// The addresses of the cells that are drawn as the frame, over all the pictures.
fn framed_cells(page: &str) -> Vec<&str> {
    let groups = page.split(r#"<g class="frame"><text class="address""#).skip(1);
    groups.map(|group| group.split(['>', '<']).nth(1).unwrap()).collect()
}

#[test]
fn an_outline_step_shows_its_rules_its_frame_and_its_pointers() {
    let page = page_of(SWAP);
    assert_has(&page, &["<h1>Cells</h1>", "<em>prose</em>", "Step 2 of 2", ">Write</dt>", "<path"]);
    assert_eq!(framed_cells(&page), ["q"; 4]);
}

#[test]
fn the_frame_of_several_commands_is_what_none_of_them_touches() {
    let page = page_of(
        "theorem some(p q s: Val): {p ↦ 0 * q ↦ 0 * s ↦ 0} p := !q {s ↦ 0} outline p := !q qed
         theorem none(p: Val): {p ↦ 0} p := 1; ref 0 {⊤} outline p := 1; ref 0 qed",
    );
    assert_eq!(framed_cells(&page), ["s"; 2]);
}

#[test]
fn a_variable_that_is_bound_again_is_not_taken_for_the_frame() {
    let page = page_of(
        "theorem t(p: Val, R: Val → Prop): {∃a. p ↦ a * R(a) * R(0)} p := 0; () {∃a. p ↦ a * R(a)}
         outline p := 0; () qed",
    );
    let after = page.split_once("<h4>After").unwrap().1;
    assert!(page.contains(r#"<g class="frame">"#) && !after.contains(r#"<g class="frame">"#));
}

#[test]
fn the_papers_trace_is_drawn_and_each_step_marks_its_own_code() {
    let folder = Folder::new();
    assert_eq!(folder.run(&["html", "paper/file", "--out", "."]).code, Some(0));
    assert_has(&folder.read("file.html"), &[r#"<div class="trace frame">"#, "λ_.</label>"]);
    assert_has(&folder.read("index.html"), &["a file is read or closed only while it is open"]);
}

#[test]
fn a_tactic_after_a_semicolon_is_shown_on_each_goal() {
    let page = page_of("theorem t(P: Prop): P ⊢ P ∧ P by intro p; split; exact p");
    assert_has(&page, &["Step 4 of 4", "leaves 2 goals", "closes the goal"]);
    let page = page_of("theorem t(P: Prop): P ⊢ P ∧ P proof intro p; split exact p sorry qed");
    assert_has(&page, &["Step 3 of 3", "given up", "admitted: assumes sorry"]);
}

#[test]
fn a_counterexample_is_drawn_with_its_trace() {
    let page =
        page_of("theorem t(p: Val): {p ↦ 1 * trace(ε) * inv(λt. ⊤)} emit #go {trace(ε)} by auto");
    assert_has(&page, &["refuted", "after the run", "<rect", r#"<span class="event">#go</span>"#]);
}

#[test]
fn a_protocol_is_drawn_unless_it_has_an_error() {
    let text = "protocol link initial down dial: down → up if 1, down drop: up → down end";
    let labels = [">dial if 1<", ">dial otherwise<", ">drop<", "proved <code>wrap_link_correct"];
    assert_has(&page_of(text), &labels);
    let page = page_of(&text.replace("initial down", ""));
    assert!(page.contains("error on line 1") && !page.contains("<svg"));
}

#[test]
fn an_exercise_is_called_one() {
    assert_has(&page_of("theorem t: ⊤ by sorry"), &["exercise: not proved yet"]);
}

#[test]
fn a_files_text_stays_text() {
    let page = page_of(
        "// # </title><script>a</script>
         // <img src=x> ![b](https://example.org/b.png) [c](javascript:d) P*Q*R \u{202E}
         //
         // <script>
         // e
         // </script>
         /* [f](https://example.org/f) */
         theorem t(i b: Int): i <b /* </pre><script> */ by auto
         <script>",
    );
    for markup in ["<script", "<img", "href=\"javascript", "<em>", "\u{202E}"] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert_has(&page, &["&lt;img src=x&gt;", "P*Q*R", r#"<a href="https://example.org/f">"#]);
}

#[test]
fn broken_and_empty_files_get_pages() {
    assert_has(&page_of(""), &["<h1>a.sl</h1>"]);
    assert_has(&page_of("theorem é(: by\n@[ fun /* é"), &["error on line 1", "never closed"]);
    let page = page_of("theorem t(P Q: Prop): P ⊢ Q proof intro p exact p left qed");
    assert_has(&page, &["Step 2 of 2", "fails here"]);
}

#[test]
fn every_file_gets_a_page_of_its_own_and_no_other_file_is_replaced() {
    let folder = Folder::with(&[("x/a.sl", SWAP), ("y/A.sl", ""), ("y/index.sl", "")]);
    for _ in 0..2 {
        assert_eq!(folder.run(&["html", "x", "y", "--out", "site"]).code, Some(0));
    }
    let links = [r#""a.html">Cells"#, r#""A-2.html""#, r#""index-2.html""#];
    assert_has(&folder.read("site/index.html"), &links);

    assert_has(&folder.read("site/index.html"), &["<h2>x</h2>", "<h2>y</h2>"]);
    assert_has(&folder.read("site/a.html"), &[r#"Next: <a href="A-2.html">"#]);

    folder.write("site/index.html", "mine");
    let run = folder.run(&["html", "x", "--out", "site"]);
    assert_eq!((run.code, folder.read("site/index.html")), (Some(2), "mine".into()));
    assert_eq!(folder.run(&["html", "absent.sl", "--out", "other"]).code, Some(2));
}
