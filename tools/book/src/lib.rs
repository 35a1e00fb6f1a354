//! Finds where each rule is implemented, tested and described, and splices all that into the book.
//!
//! Internal to semcheck: no stable API.

pub mod catalogue;
mod library;
pub mod links;
mod playground;
pub mod splice;

use std::io;
use std::path::{Path, PathBuf};

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .expect("this crate is two folders down")
}

/// A text file, with its path from the top of the repository.
pub struct File {
    pub path: String,
    pub text: String,
}

/// The files below `folder` with this extension, in order of name.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> io::Result<Vec<File>> {
    let walk = walkdir::WalkDir::new(root().join(folder)).sort_by_file_name();
    let paths: Vec<PathBuf> =
        walk.into_iter().map(|entry| entry.map(|it| it.into_path())).collect::<Result<_, _>>()?;
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path)?;
        Ok(File {
            path: path.strip_prefix(root()).unwrap_or(&path).to_string_lossy().replace('\\', "/"),
            text,
        })
    };
    paths
        .into_iter()
        .filter(|path| path.extension().is_some_and(|it| it == extension))
        .map(read)
        .collect()
}
