//! The two jobs on a file's text that serde cannot do: keeping numbers exact, and finding a place.

use std::borrow::Cow;

use semcheck_diagnostics::Span;

use super::Format;

/// A decimal of this many characters comes back from a float just as it was written.
const EXACT_DIGITS: usize = 15;

/// The words, strings and marks of JSON or RON, each with its offset.
#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Tokens<'a> {
        Tokens { text, offset: 0 }
    }

    /// The token after `skipped` more, or "" past the end.
    fn peek(&self, skipped: usize) -> &'a str {
        self.clone().nth(skipped).map_or("", |(_, token)| token)
    }

    fn skip_blanks(&mut self) {
        loop {
            // RON takes the two marks of direction for blanks.
            let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200e}' | '\u{200f}');
            let rest = self.text[self.offset..].trim_start_matches(is_blank);
            self.offset = self.text.len() - rest.len();
            let end = match rest.as_bytes() {
                [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => {
                    self.offset += nested_comment_length(rest);
                    continue;
                }
                [b'#', b'!', ..] => "]",
                _ => return,
            };
            self.offset += rest[2..].find(end).map_or(rest.len(), |at| 2 + at + end.len());
        }
    }

    /// Passes over one value, up to the comma or bracket after it, and gives its span.
    fn skip_value(&mut self) -> Span {
        self.skip_blanks();
        let start = self.offset;
        let mut depth = 0usize;
        loop {
            match self.peek(0) {
                "" => break,
                "," | ")" | "]" | "}" if depth == 0 => break,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
            self.next();
        }
        Span::new(start, self.offset)
    }

    /// Goes from the start of a value to the start of its part with this key or index.
    fn enter(mut self, part: &str) -> Option<(Tokens<'a>, usize)> {
        while self.peek(0).starts_with(char::is_alphabetic) && self.peek(1) == "(" {
            let (start, name) = self.next()?;
            if name == part {
                return Some((self, start));
            } else if name == "Some" {
                self.next();
            }
        }
        self.next().filter(|(_, token)| matches!(*token, "(" | "[" | "{"))?;
        if self.peek(0) == "(" && self.peek(2) == ":" && part.parse::<usize>().is_err() {
            self.next();
        }
        for index in 0usize.. {
            self.skip_blanks();
            let start = self.offset;
            let found = if self.peek(1) == ":" && !matches!(self.peek(0), "(" | "[" | "{") {
                let (_, key) = self.next()?;
                self.next();
                key.trim_matches('"') == part
            } else {
                part.parse() == Ok(index)
            };
            if found {
                return Some((self, start));
            }
            self.skip_value();
            self.next().filter(|(_, token)| *token == ",")?;
        }
        None
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<(usize, &'a str)> {
        self.skip_blanks();
        let (start, rest) = (self.offset, &self.text[self.offset..]);
        let in_word = |letter: char| letter.is_alphanumeric() || "_-+.".contains(letter);
        let length = match rest.chars().next()? {
            '"' => string_length(rest),
            '\'' if rest.starts_with("'\"'") => 3,
            'r' if rest[1..].trim_start_matches('#').starts_with('"') => raw_string_length(rest),
            first if in_word(first) => rest.find(|letter| !in_word(letter)).unwrap_or(rest.len()),
            mark => mark.len_utf8(),
        };
        self.offset += length;
        Some((start, &rest[..length]))
    }
}

/// Block comments nest in RON.
fn nested_comment_length(text: &str) -> usize {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        let change = i64::from(pair == b"/*") - i64::from(pair == b"*/");
        (depth, at) = (depth + change, at + if change == 0 { 1 } else { 2 });
        if depth == 0 {
            return at;
        }
    }
    text.len()
}

fn string_length(text: &str) -> usize {
    let mut escaped = true;
    let end = text.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    end.map_or(text.len(), |end| end + 1)
}

fn raw_string_length(text: &str) -> usize {
    let (opening, body) = text.split_once('"').unwrap_or((text, ""));
    let closing = format!("\"{}", &opening[1..]);
    body.find(&closing).map_or(text.len(), |end| opening.len() + 1 + end + closing.len())
}

/// The text of a place such as `events[3].sees[0]`, or of as much of the way there as exists.
pub(crate) fn locate(text: &str, place: &str) -> Span {
    let mut tokens = Tokens::new(text);
    tokens.skip_blanks();
    let mut start = tokens.offset;
    let mut parts = place.split(['.', '[', ']']).filter(|part| !part.is_empty()).peekable();
    while let Some(part) = parts.next() {
        // A key such as the time 0.5 has a dot of its own.
        let with_dot =
            parts.peek().and_then(|more| tokens.clone().enter(&format!("{part}.{more}")));
        if with_dot.is_some() {
            parts.next();
        }
        let Some(inner) = with_dot.or_else(|| tokens.clone().enter(part)) else { break };
        (tokens, start) = inner;
    }
    Span::new(start, tokens.skip_value().end as usize)
}

/// Puts in quotes each number that a float would spoil. In RON it does the same for bare keys and
/// values such as `True`, and drops what other serde models would have a user write: the name of
/// the outer struct, and the second brackets of `Fire((...))`. No line moves.
pub fn prepare(text: &str, format: Format) -> Cow<'_, str> {
    let mut prepared = String::new();
    let mut copied = 0;
    let mut replace = |start: usize, token: &str, new: &str| {
        prepared.push_str(&text[copied..start]);
        prepared.push_str(new);
        copied = start + token.len();
    };
    let ron = format == Format::Ron;
    let mut open: Vec<Bracket> = Vec::new();
    let mut before = ["", ""];
    let mut tokens = Tokens::new(text);
    while let Some((start, token)) = tokens.next() {
        let is_word = token.starts_with(char::is_alphabetic) && !token.ends_with(['"', '#']);
        match token {
            "(" if ron && matches!(before, ["Env" | "Fire", "("]) => {
                open.push(Bracket::Dropped);
                replace(start, token, " ");
            }
            "{" => open.push(Bracket::Map),
            "(" | "[" => open.push(Bracket::Other),
            ")" if open.last() == Some(&Bracket::Dropped) => {
                open.pop();
                replace(start, token, " ");
            }
            ")" | "]" | "}" => {
                open.pop();
            }
            _ if ron && is_word && before[1].is_empty() && tokens.peek(0) == "(" => {
                replace(start, token, &" ".repeat(token.chars().count()));
            }
            _ if ron && let Some(digits) = without_float_suffix(token) => {
                replace(start, token, &format!("\"{}\"", digits.replace('_', "")));
            }
            _ if is_long_number(token)
                || ron && is_bare_value(token)
                || ron
                    && is_word
                    && open.last() == Some(&Bracket::Map)
                    && tokens.peek(0) == ":" =>
            {
                replace(
                    start,
                    token,
                    &format!("\"{}\"", token.replace('_', if is_word { "_" } else { "" })),
                );
            }
            _ => {}
        }
        before = [before[1], token];
    }
    if copied == 0 { text.into() } else { (prepared + &text[copied..]).into() }
}

#[derive(PartialEq)]
enum Bracket {
    Map,
    Dropped,
    Other,
}

fn is_decimal(token: &str) -> bool {
    token.trim_start_matches(['-', '+', '.']).starts_with(|letter: char| letter.is_ascii_digit())
        && token.bytes().all(|byte| byte.is_ascii_digit() || b"-+._eE".contains(&byte))
}

fn is_long_number(token: &str) -> bool {
    is_decimal(token) && (token.len() > EXACT_DIGITS || token.contains(['e', 'E']))
}

/// `0.1f32` is a tenth, like any other decimal.
fn without_float_suffix(token: &str) -> Option<&str> {
    token.strip_suffix("f32").or(token.strip_suffix("f64")).filter(|digits| is_decimal(digits))
}

fn is_bare_value(token: &str) -> bool {
    matches!(token, "True" | "False" | "Nil" | "infinity" | "-infinity" | "nan" | "random")
}
