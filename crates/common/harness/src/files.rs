//! Writing what the user asked to have saved.
//!
//! Each file is written beside its place and then renamed, so a write that fails leaves nothing
//! behind, and what it would have replaced stays whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use semcheck_diagnostics::{Diagnostic, files};

use crate::Problem;

/// Writes a file in `folder`, which is made if need be. A file that is there already is left
/// alone, and is an error unless it has just these contents.
pub fn write_new(folder: &Path, name: &str, contents: &str) -> Result<PathBuf, Problem> {
    let path = folder.join(name);
    if files::IN_MEMORY {
        files::table().insert(path.clone(), contents.into());
        return Ok(path);
    }
    let is_there = || path.is_file() && fs::read(&path).is_ok_and(|old| old == contents.as_bytes());
    if is_there() {
        return Ok(path);
    }
    fs::create_dir_all(folder).map_err(|error| unwritable(&path, error))?;
    match write_whole(&path, contents, false) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(unwritable(&path, error)),
        // Another shard may have found the same thing just now.
        Err(_) if !is_there() => Err(unwritable(
            &path,
            "a different file has that name; move it, or choose another folder",
        )),
        _ => Ok(path),
    }
}

/// For `--out FILE`. Only `--force` lets it `replace` a file.
pub fn write_file(path: &Path, contents: &str, replace: bool) -> Result<(), Problem> {
    write_whole(path, contents, replace).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Problem::in_call(
            Diagnostic::error("file-exists", format!("{} exists already", path.display()))
                .help("`--force` replaces it"),
        ),
        _ => unwritable(path, error),
    })
}

fn write_whole(path: &Path, contents: &str, replace: bool) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.is_some() && !replace {
        return Err(ErrorKind::AlreadyExists.into());
    }
    // A device or a pipe must be written to, not replaced; and a link must stay one.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .prefix(".semcheck-")
        .make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(contents.as_bytes())?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
        draft.as_file().sync_all()?;
    }
    let renamed = if replace { draft.persist(path) } else { draft.persist_noclobber(path) };
    renamed.map(drop).map_err(|failure| failure.error)
}

fn unwritable(path: &Path, why: impl std::fmt::Display) -> Problem {
    Problem::in_call(Diagnostic::error(
        "unwritable",
        format!("cannot write {}: {why}", path.display()),
    ))
}
