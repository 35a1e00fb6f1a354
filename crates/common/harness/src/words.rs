//! Lists and commands as text.

use std::borrow::Cow;
use std::fmt::Display;
use std::path::Path;

use semcheck_diagnostics::{abridge, is_unprintable};

const LONGEST_LIST: usize = 12;
const LONGEST_CELL: usize = 160;

/// A value as a table for people shows it. What is cut off is never written.
pub fn cell(value: impl Display) -> String {
    abridge(value, LONGEST_CELL)
}

/// "device 1", "devices 1, 2 and 3" or "no device".
pub fn list<T: Display>(noun: &str, items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> =
        items.by_ref().take(LONGEST_LIST).map(|it| it.to_string()).collect();
    shown.extend(Some(items.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    match shown.as_slice() {
        [] => format!("no {noun}"),
        [only] => format!("{noun} {only}"),
        [others @ .., last] => format!("{noun}s {} and {last}", others.join(", ")),
    }
}

/// `text` as one word of a command that we print for the user to paste.
pub fn shell_word(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+:,./".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.into();
    }
    if text.contains(is_unprintable) { spelt_out(text.as_bytes()) } else { quoted(text) }.into()
}

/// The same for the name of a file, which need not be UTF-8, and must not be taken for a flag.
pub fn shell_path(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes();
    let word = path.to_str().map_or_else(|| spelt_out(bytes), |text| shell_word(text).into());
    if bytes.starts_with(b"-") { format!("./{word}") } else { word }
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// By `printf`, since not every shell has `$'...'`. A shell would drop its final newlines.
fn spelt_out(bytes: &[u8]) -> String {
    let newlines = bytes.iter().rev().take_while(|&&byte| byte == b'\n').count();
    let escape = |&byte: &u8| match byte {
        b'\\' => r"\\".into(),
        b'\n' => r"\n".into(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!(r"\0{byte:03o}"),
    };
    let escaped: String = bytes[..bytes.len() - newlines].iter().map(escape).collect();
    let ending = if newlines > 0 { quoted(&"\n".repeat(newlines)) } else { String::new() };
    format!("\"$(printf %b {})\"{ending}", quoted(&escaped))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_read_as_english() {
        let lists = [0, 1, 3].map(|length| list("device", 0..length));
        assert_eq!(lists, ["no device", "device 0", "devices 0, 1 and 2"]);
        assert!(list("device", 0..20).ends_with("10, 11 and 8 more"));
    }
}
