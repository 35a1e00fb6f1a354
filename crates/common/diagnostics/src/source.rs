//! The text of a user's file, and places in it.

use std::collections::btree_map::{BTreeMap, Entry};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::imports::Units;
use crate::{Diagnostic, Limit, Limits, files, one_line};

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { start: narrow(start), end: narrow(end) }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A named text with no byte-order mark, whose lines end in `\n`.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Its clones share them, so that an error can be shown with any of those.
    pub(crate) units: Arc<OnceLock<Units>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Source { name: name.into(), text, units: Arc::default() }
    }

    /// Reads UTF-8 or UTF-16, and never more than `limit` allows: the path may be a device.
    /// `-` is standard input.
    pub fn read(path: &Path, limit: Limit, limits: &Limits) -> Result<Source, Diagnostic> {
        let name = if path == "-" { "<standard input>".into() } else { path.display().to_string() };
        let bytes = read_bytes(path, limits.get(limit).saturating_add(1)).map_err(|error| {
            Diagnostic::error("unreadable", format!("cannot read {}: {error}", one_line(&name)))
        })?;
        limits.check(limit, bytes.len()).map_err(|over| over.diagnostic())?;
        let text = decode(bytes).map_err(|cause| {
            Diagnostic::error("encoding", format!("cannot read {name}: {cause}"))
                .help("save the file as UTF-8")
        })?;
        Ok(Source::new(name, &text))
    }

    /// Both count from 1, the column in characters.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let (Source { text, .. }, span) = self.locate(Span { start: offset, end: offset });
        let before = &text[..text.floor_char_boundary(span.start as usize)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// The text under `span`, or nothing if the span belongs to another text.
    pub fn slice(&self, span: Span) -> &str {
        let (file, span) = self.locate(span);
        file.text.get(span.range()).unwrap_or_default()
    }
}

/// A stream can be read only once, so what it held is kept for the next to ask.
fn read_bytes(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    static STREAMS: Mutex<BTreeMap<PathBuf, Vec<u8>>> = Mutex::new(BTreeMap::new());
    let read = || {
        let input: Box<dyn Read> =
            if path == "-" { Box::new(io::stdin()) } else { Box::new(files::open(path)?) };
        let mut bytes = Vec::new();
        input.take(most).read_to_end(&mut bytes).map(|_| bytes)
    };
    if path != "-" && files::is_file(path) {
        return read();
    }
    match STREAMS.lock().unwrap_or_else(PoisonError::into_inner).entry(path.into()) {
        Entry::Occupied(kept) => Ok(kept.get().clone()),
        Entry::Vacant(room) => Ok(room.insert(read()?).clone()),
    }
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("it is UTF-32".into()),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
            format!(
                "line {line} has the byte {:#04x}, which is not UTF-8",
                error.as_bytes()[valid.len()]
            )
        }),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok()
        .filter(|_| rest.is_empty())
        .ok_or_else(|| "it starts as UTF-16, but is not valid UTF-16".into())
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case::utf8(b"a\n\xc3\xa9")]
    #[case::utf8_with_mark_and_crlf(b"\xef\xbb\xbfa\r\n\xc3\xa9")]
    #[case::utf16_little_endian(b"\xff\xfea\0\n\0\xe9\0")]
    #[case::utf16_big_endian(b"\xfe\xff\0a\0\n\0\xe9")]
    #[case::utf16_without_mark(b"a\0\n\0\xe9\0")]
    fn encodings_read_alike(#[case] bytes: &[u8]) {
        assert_eq!(Source::new("", &decode(bytes.to_vec()).unwrap()).text, "a\né");
    }

    #[test]
    fn latin1_is_refused_by_line() {
        assert!(decode(b"a\n\xe9".to_vec()).unwrap_err().starts_with("line 2 has the byte 0xe9"));
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(Source::new("", "x\néé y").line_and_column(7), (2, 4));
    }
}
