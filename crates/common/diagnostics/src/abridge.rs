//! Cuts long text short for a message.

use std::fmt::{self, Display, Write};

/// At most `most` characters of `text`, the last of them `…` if there were more. The rest is never
/// written, so `text` may be huge.
pub fn abridge(text: impl Display, most: usize) -> String {
    Bounded { text: String::new(), room: most, joins_lines: false }.fill(text)
}

/// The same, with each run of blanks and control characters as one space.
pub fn shorten(text: impl Display, most: usize) -> String {
    Bounded { text: String::new(), room: most, joins_lines: true }.fill(text)
}

struct Bounded {
    text: String,
    room: usize,
    joins_lines: bool,
}

impl Bounded {
    fn fill(mut self, text: impl Display) -> String {
        if write!(self, "{text}").is_err() {
            self.text.pop();
            self.text.push('…');
        }
        self.text
    }
}

impl Write for Bounded {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        for next in piece.chars() {
            let is_blank = self.joins_lines && (next.is_whitespace() || next.is_control());
            if !(is_blank && self.text.ends_with(' ')) {
                self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
                self.text.push(if is_blank { ' ' } else { next });
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_at_a_character() {
        assert_eq!(abridge("é\n\té", 4), "é\n\té");
        assert_eq!(shorten("é\n\t é\x1b", 4), "é é ");
        assert_eq!(shorten("ééééé", 4), "ééé…");
    }
}
