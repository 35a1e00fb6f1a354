//! Finds the programs that PATH arguments name.

use std::path::{Path, PathBuf};

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_harness::{Language, Problem};
use walkdir::WalkDir;

use crate::args::{Inline, Input};

/// `PATH...` or `-e PROGRAM`.
#[derive(clap::Args)]
pub struct Programs {
    /// Files, or folders to search in depth for .hfc, .fc and .proto files
    #[arg(value_name = "PATH", required_unless_present = "text", conflicts_with = "text")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    inline: Inline,
}

/// A program to read, or a place where none could be found.
pub struct Entry {
    pub name: String,
    path: Result<Option<PathBuf>, Problem>,
}

impl Programs {
    /// In the order of the arguments, and by name within a folder.
    pub fn entries(&self) -> Vec<Entry> {
        if self.paths.is_empty() {
            return vec![Entry { name: "<command line>".into(), path: Ok(None) }];
        }
        self.paths
            .iter()
            .flat_map(|path| if path.is_dir() { search(path) } else { vec![file(path.clone())] })
            .collect()
    }

    pub fn read(&self, entry: &Entry, limits: &Limits) -> Result<Input, Problem> {
        self.inline.read(entry.path.as_ref().map_err(Problem::clone)?.as_deref(), limits)
    }
}

fn file(path: PathBuf) -> Entry {
    Entry { name: path.display().to_string(), path: Ok(Some(path)) }
}

fn failure(path: &Path, diagnostic: Diagnostic) -> Entry {
    Entry { name: path.display().to_string(), path: Err(Problem::in_call(diagnostic)) }
}

/// Leaves out hidden files and folders, where editors and version control keep their copies.
fn search(folder: &Path) -> Vec<Entry> {
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_visible);
    let found = walk.filter_map(|entry| match entry {
        Ok(entry) if entry.file_type().is_file() && Language::of(entry.path()).is_some() => {
            Some(file(entry.into_path()))
        }
        Err(error) if error.loop_ancestor().is_none() => Some(failure(
            error.path().unwrap_or(folder),
            Diagnostic::error("unreadable", error.to_string()),
        )),
        _ => None,
    });
    let mut found: Vec<Entry> = found.collect();
    if found.is_empty() {
        let message = format!("{} holds no .hfc, .fc or .proto file", folder.display());
        found.push(failure(folder, Diagnostic::error("no-programs", message)));
    }
    found
}
