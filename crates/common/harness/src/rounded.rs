//! Values for people, with each long fraction as a short decimal.

use std::fmt::{self, Display, Write};

use semcheck_number::Num;

/// What stands before a number that has lost digits.
pub const ROUNDED: char = '≈';

/// The text is changed as it is written, so that a long value can still be cut off unwritten.
pub fn rounded(value: impl Display) -> impl Display {
    fmt::from_fn(move |out| {
        let mut rounding = Rounding { out, word: String::new(), is_in_string: false };
        write!(rounding, "{value}")?;
        rounding.end_word()
    })
}

struct Rounding<W> {
    out: W,
    word: String,
    is_in_string: bool,
}

impl<W: Write> Rounding<W> {
    fn end_word(&mut self) -> fmt::Result {
        let word = std::mem::take(&mut self.word);
        let is_fraction = word.contains('/') && !word.contains(char::is_alphabetic);
        let short = is_fraction.then(|| Num::parse(&word)?.short()).flatten();
        self.out.write_str(&short.unwrap_or(word))
    }
}

impl<W: Write> Write for Rounding<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for next in text.chars() {
            if !self.is_in_string && (next.is_alphanumeric() || "-/_.".contains(next)) {
                self.word.push(next);
            } else {
                self.end_word()?;
                self.is_in_string ^= next == '"';
                self.out.write_char(next)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_long_fractions_are_rounded() {
        let value =
            r#"{0: Pair(-2000000/3000001, "2000000/3000001"), 1: Pair(1/3, 707107/500000)}"#;
        let shown = r#"{0: Pair(≈-0.6666664, "2000000/3000001"), 1: Pair(1/3, 1.414214)}"#;
        assert_eq!(rounded(value).to_string(), shown);
    }
}
