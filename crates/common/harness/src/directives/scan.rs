//! Finds the comments that hold directives, in the text of any language.

use semcheck_diagnostics::Span;

use super::is_obeyed;
use crate::About;

/// A comment that starts with `@`.
pub(super) struct Marked {
    pub span: Span,
    /// What follows the `@`, with the lines that continue it.
    pub text: String,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// `//@` at the start of a line, which can only be meant as a directive.
    Exact,
    /// `///@`, `// @`, or after code. Other tools use such comments too.
    Loose,
    /// `/*@ ... */`, which is never obeyed.
    Block,
}

pub(super) fn marked_comments(text: &str, language: &About) -> Vec<Marked> {
    let mut found: Vec<Marked> = Vec::new();
    for (start, body, is_block) in comments(text, language) {
        let is_padding = |c: char| {
            c.is_whitespace() || "!*".contains(c) || !is_block && language.comment.contains(c)
        };
        let Some(rest) = text[body.clone()].trim_start_matches(is_padding).strip_prefix('@') else {
            continue;
        };
        let before = text[..start].trim_end_matches(|c: char| c != '\n' && c.is_whitespace());
        let starts_line = before.is_empty() || before.ends_with('\n');
        let form = match is_block {
            true => Form::Block,
            false if starts_line && text[body.start..].starts_with('@') => Form::Exact,
            false => Form::Loose,
        };
        let span = Span::new(start, text[..body.end].trim_end().len());
        let is_indented = rest.starts_with("   ") && !rest.trim().is_empty();
        let is_next_to = |last: &Marked| text[last.span.end as usize..start].trim().is_empty();
        let continued = found.last_mut().filter(|last| {
            is_indented && !is_block && is_obeyed(last) && (form == Form::Exact || is_next_to(last))
        });
        match continued {
            Some(last) => {
                last.span = last.span.to(span);
                // A property or a scenario may have a comment of its own, which ends with its line.
                let has_comment = last.text.lines().last().is_some_and(|it| it.contains("//"));
                last.text.extend([if has_comment { "\n" } else { " " }, rest.trim()]);
            }
            None => found.push(Marked { span, text: rest.trim().into(), form }),
        }
    }
    found
}

/// Where each comment starts, where its text is, and whether it is a block.
fn comments<'a>(
    text: &'a str,
    language: &'a About,
) -> impl Iterator<Item = (usize, std::ops::Range<usize>, bool)> + 'a {
    let mut at = 0;
    let end_of =
        |closer: &str, from: usize| text[from..].find(closer).map_or(text.len(), |it| from + it);
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (at, text.get(at..)?);
            let line = [language.comment, "\n"];
            let comment = [Some(line), language.block_comment]
                .into_iter()
                .flatten()
                .find(|[opener, _]| rest.starts_with(opener));
            if let Some([opener, closer]) = comment {
                let body = start + opener.len()..end_of(closer, start + opener.len());
                at = body.end + closer.len();
                return Some((start, body, opener != language.comment));
            }
            at = match language.quote.filter(|quote| rest.starts_with(quote)) {
                Some(quote) => end_of(quote, start + quote.len()) + quote.len(),
                None => start + rest.chars().next()?.len_utf8(),
            };
        }
    })
}
