//! Runs the examples in the README and in `docs/`.
//!
//! A block that starts with a declaration must check without a diagnostic, or with an error if its
//! fence says `fails`. In a transcript, each line that is not typed must be in the output, in
//! order. A `.sl` file that a transcript names is the latest such block on the page.

use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use crate::Folder;

const FIRST_WORDS: &[&str] = &[
    "import ",
    "type ",
    "def ",
    "inductive ",
    "fun ",
    "theorem ",
    "lemma ",
    "axiom ",
    "protocol ",
    "@[",
    "//",
];

/// Each block's fence and text.
fn code_blocks(page: &str) -> Vec<(String, String)> {
    let (mut blocks, mut open) = (Vec::new(), None);
    for event in Parser::new(page) {
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(fence))), _) => {
                open = Some((fence.to_string(), String::new()))
            }
            (Event::Text(text), Some((_, block))) => *block += &text,
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

/// What follows a REPL prompt.
fn typed(line: &str) -> Option<&str> {
    let (prompt, input) = line.split_once("> ")?;
    let is_name = !prompt.is_empty() && prompt.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_name.then_some(input)
}

/// Splits at spaces outside single quotes.
fn arguments(command: &str) -> Vec<&str> {
    let stretches = command.split('\'').enumerate();
    let words = |(index, stretch): (usize, _)| match index % 2 {
        0 => str::split_whitespace(stretch).collect(),
        _ => vec![stretch],
    };
    stretches.flat_map(words).collect()
}

/// One command, and what is typed and printed while it runs.
fn run_transcript(lines: &[&str], source: &str) -> Result<(), String> {
    let command = lines[0].trim_start_matches("$ ").strip_prefix("septrace ");
    let lines = &lines[usize::from(command.is_some())..];
    let (folder, arguments) = (Folder::new(), arguments(command.unwrap_or("repl")));
    arguments.iter().filter(|it| it.ends_with(".sl")).for_each(|name| folder.write(name, source));
    let input: String =
        lines.iter().filter_map(|line| typed(line)).flat_map(|it| [it, "\n"]).collect();
    let run = folder.run_with_input(&arguments, &input);
    let shows_error = lines.iter().any(|line| line.contains("error"));
    if run.code == Some(2) || (run.stdout.contains("error") && !shows_error) {
        return Err(format!("{arguments:?} fails:\n{}{}", run.stdout, run.stderr));
    }
    let mut output = run.stdout.lines().chain(run.stderr.lines()).map(str::trim);
    let printed = lines.iter().filter(|line| typed(line).is_none()).map(|line| line.trim());
    match printed
        .filter(|line| !["", "…"].contains(line))
        .find(|line| !output.any(|it| it == *line))
    {
        Some(line) => Err(format!("{arguments:?} does not print `{line}`:\n{}", run.stdout)),
        None => Ok(()),
    }
}

fn check_source(source: &str, should_fail: bool) -> Result<(), String> {
    let run = Folder::with(&[("a.sl", source)]).check("a.sl");
    match run.places().is_empty() == should_fail {
        true => Err(format!("{source}gives\n{}", run.stdout)),
        false => Ok(()),
    }
}

#[test]
fn the_examples_in_the_manual_run_as_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let paths = [root.join("docs"), root].into_iter().flat_map(|folder| folder.read_dir().unwrap());
    let pages = paths.map(|entry| entry.unwrap().path());
    let mut results = Vec::new();
    for path in pages.filter(|path| path.extension().is_some_and(|end| end == "md")) {
        let mut source = String::new();
        for (fence, block) in code_blocks(&std::fs::read_to_string(&path).unwrap()) {
            let lines: Vec<_> = block.lines().collect();
            let on_page = |problem| format!("{}: {problem}", path.display());
            if FIRST_WORDS.iter().any(|word| block.starts_with(word)) {
                results.push(check_source(&block, fence.contains("fails")).map_err(on_page));
                source = block;
                continue;
            }
            for part in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
                if part[0].starts_with("$ septrace ")
                    || part.iter().any(|it| it.starts_with("septrace> "))
                {
                    results.push(run_transcript(part, &source).map_err(on_page));
                }
            }
        }
    }
    assert!(results.len() > 20, "only {} examples were found", results.len());
    let problems: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    assert!(problems.is_empty(), "{}", problems.join("\n\n"));
}
