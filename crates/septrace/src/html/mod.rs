//! `septrace html`: pages that need no server, network or script.
//!
//! Markup is made only by maud's templates and by `prose`, and both escape a file's text.

mod code;
mod drawing;
mod layout;
mod page;
mod prose;
mod stepper;

use std::collections::HashSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use septrace_document::STACK_BYTES;
use septrace_document::walkthrough::Walkthrough;

use crate::check::inputs;
use crate::output::{Style, count};
use crate::{Exit, complain};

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
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
        let finished = worker.spawn_scoped(scope, || write_site(arguments, style))?.join();
        finished.map_err(|_| io::Error::other("a bug in septrace stopped the pages"))?
    })
}

fn write_site(arguments: &Arguments, style: Style) -> io::Result<Exit> {
    let inputs::Inputs { files, mut problems } = inputs::find(&arguments.paths);
    let mut taken = HashSet::from([INDEX.to_owned()]);
    let mut entries = Vec::new();
    for path in &files {
        match inputs::open(path) {
            Ok(file) => {
                let (walkthrough, name) = (Walkthrough::of(file), page_name(path, &mut taken));
                let (page, entry) = page::render(&walkthrough, name);
                write_page(&arguments.out, &entry.name, &page)?;
                entries.push(entry);
            }
            Err(problem) => problems.push(problem),
        }
    }
    problems.iter().for_each(|problem| complain(problem, style));
    if !entries.is_empty() {
        write_page(&arguments.out, INDEX, &page::index(&entries))?;
        let (pages, index) = (count(entries.len(), "page"), arguments.out.join(INDEX));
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
