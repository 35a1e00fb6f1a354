//! From text to s-expressions.

use pest::Parser;
use semcheck_diagnostics::{Diagnostic, Limit, Limits, Span};

use crate::Sexpr;
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "sexpr.pest"]
    pub(super) struct Grammar;
}

/// The forms of a program, of which there is at least one.
pub fn read(text: &str, limits: &Limits) -> Result<Vec<Sexpr>, Diagnostic> {
    limits.check(Limit::SourceBytes, text.len()).map_err(|over| over.diagnostic())?;
    let tokens = Grammar::parse(Rule::tokens, text)
        .map_err(|error| Diagnostic::error("syntax", error.variant.message()))?;
    // For each list that is open: its bracket, and the forms before it in the list around it.
    let mut open: Vec<(Span, Vec<Sexpr>)> = Vec::new();
    let mut forms = Vec::new();
    for token in tokens {
        let span = Span::new(token.as_span().start(), token.as_span().end());
        match token.as_rule() {
            Rule::atom => forms.push(Sexpr::atom(token.as_str()).at(span)),
            Rule::open => {
                open.push((span, std::mem::take(&mut forms)));
                limits
                    .check(Limit::Nesting, open.len())
                    .map_err(|over| over.diagnostic().at(span, "nested too deeply"))?;
            }
            Rule::close => {
                let (start, outer) = open.pop().ok_or_else(|| unopened(span, forms.last()))?;
                let items = std::mem::replace(&mut forms, outer);
                forms.push(Sexpr::list(items).at(start.to(span)));
            }
            Rule::stray => return Err(stray(token.as_str(), span)),
            _ => {}
        }
    }
    match open.last() {
        Some((bracket, _)) => Err(unclosed(*bracket, open.len())),
        None if forms.is_empty() => {
            Err(Diagnostic::error("empty-program", "the program has no expression"))
        }
        None => Ok(forms),
    }
}

fn unopened(bracket: Span, previous: Option<&Sexpr>) -> Diagnostic {
    let error = Diagnostic::error("syntax", "this `)` closes nothing").at(bracket, "one too many");
    match previous {
        Some(form) => error.at(form.span, "this form is already complete"),
        None => error,
    }
}

fn unclosed(bracket: Span, missing: usize) -> Diagnostic {
    Diagnostic::error("syntax", "this `(` is never closed")
        .at(bracket, "opened here")
        .note(format!("the program needs {missing} more `)`"))
}

fn stray(character: &str, span: Span) -> Diagnostic {
    let help = match character {
        "," => "operands are separated by spaces, as in `(+ 1 2)`",
        "\"" => "this language has no strings",
        "[" | "]" | "{" | "}" => "every form is written in round brackets, as in `(nbr x)`",
        _ => "remove this control character",
    };
    let shown =
        if character == "\"" { character.into() } else { character.escape_debug().to_string() };
    Diagnostic::error("syntax", format!("unexpected `{shown}`")).at(span, "").help(help)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    fn forms(text: &str) -> Result<Vec<Sexpr>, Diagnostic> {
        read(text, &Limits::default())
    }

    #[rstest]
    #[case("#t 'x 1e3 fold-hood* . -inf é", "#t|'x|1e3|fold-hood*|.|-inf|é")]
    #[case("(a(b)c)()", "(a (b) c)|()")]
    #[case("; one\n( a\u{a0};two (\n\tb );three", "(a b)")]
    fn forms_are_read(#[case] text: &str, #[case] expected: &str) {
        let printed: Vec<_> = forms(text).unwrap().iter().map(Sexpr::to_string).collect();
        assert_eq!(printed.join("|"), expected);
    }

    #[test]
    fn spans_cover_their_text() {
        let text = " (a (bb c))";
        let read = forms(text).unwrap();
        let covered: Vec<_> = read[0].walk().map(|form| &text[form.span.range()]).collect();
        assert_eq!(covered, ["(a (bb c))", "a", "(bb c)", "bb", "c"]);
    }

    #[rstest]
    #[case("(a (b) (c", "syntax", Some(7))]
    #[case("(a))", "syntax", Some(3))]
    #[case("(f a, b)", "syntax", Some(4))]
    #[case("a\0", "syntax", Some(1))]
    #[case("; nothing", "empty-program", None)]
    fn errors_name_their_place(#[case] text: &str, #[case] code: &str, #[case] at: Option<u32>) {
        let error = forms(text).unwrap_err();
        assert_eq!((error.code, error.span().map(|span| span.start)), (code, at));
    }

    #[test]
    fn only_the_limit_bounds_nesting() {
        let text = "(".repeat(20_000) + &")".repeat(20_000);
        assert_eq!(forms(&text).unwrap_err().code, "limit-nesting");
        let deep = read(&text, &Limits::default().with(Limit::Nesting, 20_000)).unwrap();
        assert_eq!(deep.clone(), deep);
        assert_eq!(deep[0].to_string(), text);
    }
}
