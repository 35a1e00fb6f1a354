//! A flat pass over the text before pest, which recurses, is let loose on it.

use semcheck_diagnostics::{Diagnostic, Limit, Limits, Span};

/// An upper bound on how deep the parser will recurse.
pub(super) fn nesting(text: &str, limits: &Limits) -> Result<usize, Diagnostic> {
    // The depth at each open bracket. A lambda, `let` or `else if` goes on until its bracket or comma.
    let mut open: Vec<usize> = Vec::new();
    let (mut depth, mut deepest, mut previous) = (0, 0, "");
    let mut is_in_marks = false;
    for token in tokens(text) {
        let (span, token) = token?;
        match token {
            "(" | "{" => {
                open.push(depth);
                depth += 1;
            }
            ")" | "}" => depth = open.pop().unwrap_or(depth),
            "[" | "]" => is_in_marks = token == "[",
            "," if !is_in_marks => depth = open.last().map_or(depth, |outside| outside + 1),
            "=>" | "let" => depth += 1,
            "if" if previous == "else" => depth += 1,
            _ => {}
        }
        limits
            .check(Limit::Nesting, depth)
            .map_err(|over| over.diagnostic().at(span, "nested too deeply"))?;
        (deepest, previous) = (deepest.max(depth), token);
    }
    Ok(deepest)
}

/// The innermost bracket that is still open at `offset`.
pub(super) fn open_bracket(text: &str, offset: usize) -> Option<Span> {
    let mut open = Vec::new();
    for (span, token) in
        tokens(text).map_while(Result::ok).take_while(|(span, _)| span.range().start < offset)
    {
        match token {
            "(" | "{" => open.push(span),
            ")" | "}" => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

/// Words, numbers, strings, `=>` and single characters, without the comments and spaces between them.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Result<(Span, &str), Diagnostic>> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (offset, &text[offset..]);
            let first = rest.chars().next()?;
            let closed_by = |open: &str, close: &str| {
                rest[open.len()..].find(close).map(|at| open.len() + at + close.len())
            };
            let (length, counts) = match first {
                '/' if rest.starts_with("//") => {
                    (closed_by("//", "\n").or(Some(rest.len())), false)
                }
                '/' if rest.starts_with("/*") => (closed_by("/*", "*/"), false),
                '"' => (closed_by("\"", "\""), true),
                '=' if rest.starts_with("=>") => (Some(2), true),
                '0'..='9' => (rest.find(|c: char| !c.is_ascii_digit()).or(Some(rest.len())), true),
                'a'..='z' | 'A'..='Z' | '_' => (Some(word_length(rest.as_bytes())), true),
                _ => (
                    Some(first.len_utf8()),
                    !matches!(first, ' ' | '\t' | '\n' | '\r' | '\u{c}' | '\u{a0}'),
                ),
            };
            let Some(length) = length else {
                offset = text.len();
                return Some(Err(unterminated(first, start)));
            };
            offset += length;
            if counts {
                return Some(Ok((Span::new(start, offset), &rest[..length])));
            }
        }
    })
}

fn word_length(text: &[u8]) -> usize {
    let continues = |at: usize| match text[at] {
        b'-' => text.get(at + 1).is_some_and(u8::is_ascii_alphabetic),
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    (0..text.len()).find(|&at| !continues(at)).unwrap_or(text.len())
}

fn unterminated(first: char, start: usize) -> Diagnostic {
    let (what, close) = if first == '"' { ("string", "\"") } else { ("comment", "*/") };
    Diagnostic::error("syntax", format!("this {what} is never closed")).at(
        Span::new(start, start + close.len()),
        format!("expected a straight `{close}` after it"),
    )
}
