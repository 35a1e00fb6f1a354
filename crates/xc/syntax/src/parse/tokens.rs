//! From text to tokens.

use semcheck_diagnostics::{Diagnostic, Span};

pub(crate) const KEYWORDS: [&str; 15] = [
    "def", "fun", "val", "let", "in", "if", "else", "return", "send", "retsend", "True", "False",
    "Nil", "infinity", "nan",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// An operator is a name too.
    Name,
    Keyword,
    Number,
    String,
    /// Punctuation, or a character that has no place in a program.
    Mark,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

/// The last one is [`Kind::End`], and stands straight after the one before it.
pub(super) fn tokens(text: &str) -> Result<Vec<Token<'_>>, Diagnostic> {
    let (mut tokens, mut start) = (Vec::<Token>::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let through = |open: &str, close: &str, what: &str| {
            let inside = rest[open.len()..].find(close).ok_or_else(|| {
                Diagnostic::error("syntax", format!("this {what} is never closed")).at(
                    Span::new(start, start + open.len()),
                    format!("expected a straight `{close}` after it"),
                )
            });
            inside.map(|length| open.len() + length + close.len())
        };
        let (kind, length) = match (first, rest.as_bytes().get(1)) {
            (' ' | '\t' | '\n' | '\r' | '\u{c}' | '\u{a0}', _) => (None, first.len_utf8()),
            ('/', Some(b'/')) => (None, rest.find('\n').unwrap_or(rest.len())),
            ('/', Some(b'*')) => (None, through("/*", "*/", "comment")?),
            ('"', _) => (Some(Kind::String), through("\"", "\"", "string")?),
            ('=', Some(b'>' | b'=')) | ('-', Some(b'>')) => (Some(Kind::Mark), 2),
            ('<' | '>' | '!', Some(b'=')) => (Some(Kind::Name), 2),
            ('<' | '>' | '=' | '+' | '-' | '*' | '/', _) => (Some(Kind::Name), 1),
            ('0'..='9', _) => (Some(Kind::Number), number_length(rest.as_bytes())),
            ('a'..='z' | 'A'..='Z' | '_', _) => {
                let word = word(rest);
                (
                    Some(if KEYWORDS.contains(&word) { Kind::Keyword } else { Kind::Name }),
                    word.len(),
                )
            }
            _ => (Some(Kind::Mark), first.len_utf8()),
        };
        let span = Span::new(start, start + length);
        tokens.extend(kind.map(|kind| Token { kind, text: &rest[..length], span }));
        start += length;
    }
    let end = tokens.last().map_or(0, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
    Ok(tokens)
}

/// `\d+(\.\d+)?([eE][+-]?\d+)?`
fn number_length(text: &[u8]) -> usize {
    let digits_after = |end: usize, marks: &[&str]| {
        let with_mark = |mark: &&str| {
            let rest = text[end..].strip_prefix(mark.as_bytes())?;
            let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
            (digits > 0).then_some(end + mark.len() + digits)
        };
        marks.iter().find_map(with_mark).unwrap_or(end)
    };
    let whole = digits_after(0, &[""]);
    digits_after(digits_after(whole, &["."]), &["e", "E", "e-", "E-", "e+", "E+"])
}

/// A `-` goes on with a name if a letter follows, and a `+` only after `-hood`.
fn word(text: &str) -> &str {
    let mut end = 0;
    while let [b'-', b'a'..=b'z' | b'A'..=b'Z', ..]
    | [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', ..] = text.as_bytes()[end..]
    {
        end += 1;
    }
    let has_plus = text[..end].ends_with("-hood") && text[end..].starts_with('+');
    &text[..end + usize::from(has_plus)]
}
