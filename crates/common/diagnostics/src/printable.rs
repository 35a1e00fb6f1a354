//! Keeps users' text from giving orders to a terminal.

use std::borrow::Cow;

/// Control characters, and the marks that reorder the text around them.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// With each such character but newline and tab escaped. The escapes are JSON's, so JSON keeps its meaning.
pub fn printable(text: &str) -> Cow<'_, str> {
    escaped(text, |c| is_unprintable(c) && c != '\n' && c != '\t')
}

/// The same with newlines and tabs escaped too, for a name or a cell of a table.
pub fn one_line(text: &str) -> Cow<'_, str> {
    escaped(text, is_unprintable)
}

fn escaped(text: &str, is_escaped: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&is_escaped) {
        return text.into();
    }
    let mut safe = String::new();
    for c in text.chars() {
        match c {
            _ if !is_escaped(c) => safe.push(c),
            '\n' => safe += r"\n",
            '\t' => safe += r"\t",
            _ => safe += &format!(r"\u{:04x}", u32::from(c)),
        }
    }
    safe.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_command_a_terminal_is_escaped() {
        assert_eq!(
            printable("é\x1b[2J\r\u{9b}\u{202e}\n\t"),
            "é\\u001b[2J\\u000d\\u009b\\u202e\n\t"
        );
        assert_eq!(one_line("a\n\tb\\"), r"a\n\tb\");
    }
}
