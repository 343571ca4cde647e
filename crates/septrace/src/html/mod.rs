//! `septrace html`: pages that need no server, network or script.
//!
//! Markup is made only by maud's templates and by `prose`, and both escape a file's text.

mod automaton;
mod code;
mod drawing;
mod formula;
mod layout;
mod page;
mod prose;
mod stepper;

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use septrace_document::walkthrough::Walkthrough;

use crate::check::inputs;
use crate::output::{Style, count};
use crate::{Exit, complain};
use page::Page;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .sl files, or built-in theories such as `paper/file`
    #[arg(required = true, value_name = "PATH", value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// The folder to write the pages to
    #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    out: PathBuf,
}

const INDEX: &str = "index.html";

pub fn run(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    crate::with_large_stack(|| write_site(arguments, style))?
}

fn write_site(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    let inputs::Inputs { files, mut problems } = inputs::find(&arguments.paths);
    let mut taken = HashSet::from([INDEX.to_owned()]);
    let mut pages = Vec::new();
    for path in &files {
        match inputs::open(path) {
            Ok(file) => pages.push(Page::of(&Walkthrough::of(file), page_name(path, &mut taken))),
            Err(problem) => problems.push(problem),
        }
    }
    problems.iter().for_each(|problem| complain(problem, style));
    for (at, page) in pages.iter().enumerate() {
        write_page(&arguments.out, &page.name, &page.render(pages.get(at + 1)))?;
    }
    if !pages.is_empty() {
        write_page(&arguments.out, INDEX, &page::index(&pages))?;
        let (pages, index) = (count(pages.len(), "page"), arguments.out.join(INDEX));
        let news = format!("Wrote {pages}. Open `{}` in a browser.", index.display());
        writeln!(io::stdout(), "{}", style.text(&news))?;
    }
    Ok(if problems.is_empty() { Exit::Success } else { Exit::WrongCall })
}

/// The file's own name, with nothing in it that a link would have to escape. Names that differ
/// only in case are one name on some systems.
fn page_name(path: &Path, taken: &mut HashSet<String>) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.replace(|c: char| !c.is_alphanumeric() && c != '_', "-");
    let (mut name, mut number) = (format!("{stem}.html"), 1);
    while !taken.insert(name.to_lowercase()) {
        number += 1;
        name = format!("{stem}-{number}.html");
    }
    name
}

/// Replaces an earlier page, but no other file.
fn write_page(folder: &Path, name: &str, page: &str) -> io::Result<()> {
    let path = folder.join(name);
    let write = || {
        fs::create_dir_all(folder)?;
        match fs::read(&path) {
            Ok(old) if !page::is_generated(&String::from_utf8_lossy(&old)) => {
                Err(io::Error::other("it is not a page that septrace wrote; move it away first"))
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => fs::write(&path, page),
        }
    };
    write().map_err(|error| io::Error::other(format!("cannot write `{}`: {error}", path.display())))
}
