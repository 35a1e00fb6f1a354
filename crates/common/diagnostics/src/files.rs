//! The files that programs and scenarios are read from. A browser has no disk, so there they are
//! a table that the page fills.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub const IN_MEMORY: bool = cfg!(target_family = "wasm");

/// By path, with no `.` or `..` in it. It is read only if [`IN_MEMORY`].
pub fn table() -> MutexGuard<'static, BTreeMap<PathBuf, String>> {
    static TABLE: Mutex<BTreeMap<PathBuf, String>> = Mutex::new(BTreeMap::new());
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    if !IN_MEMORY {
        return Ok(Box::new(File::open(path)?));
    }
    let text = table().get(&tidy(path)).cloned().ok_or(ErrorKind::NotFound)?;
    Ok(Box::new(Cursor::new(text)))
}

pub fn is_file(path: &Path) -> bool {
    if IN_MEMORY { table().contains_key(&tidy(path)) } else { path.is_file() }
}

/// The same for every path that leads to one file.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    match IN_MEMORY {
        true if is_file(path) => Ok(tidy(path)),
        true => Err(ErrorKind::NotFound.into()),
        false => path.canonicalize(),
    }
}

fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        match part {
            Component::ParentDir if tidy.file_name().is_some() => _ = tidy.pop(),
            part => tidy.push(part),
        }
    }
    tidy
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_are_resolved_but_never_above_the_top() {
        assert_eq!(tidy(Path::new("./a/b/../c.ron")), Path::new("a/c.ron"));
        assert_eq!(tidy(Path::new("a/../../../c.ron")), Path::new("../../c.ron"));
    }
}
