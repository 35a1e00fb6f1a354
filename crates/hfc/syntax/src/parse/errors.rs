//! Turns pest's failures into messages that say what was expected, and guess what was meant.

use pest::error::{Error, ErrorVariant, InputLocation};
use semcheck_diagnostics::{Cause, Diagnostic, Limit, Span};

use super::{Rule, scan};

pub(super) fn too_deep() -> Diagnostic {
    Diagnostic::because(
        Cause::OverLimit(Limit::Nesting),
        "more levels of nesting than the parser can hold",
    )
}

pub(super) fn explain(text: &str, error: &Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let tokens = || scan::tokens(text).map_while(Result::ok);
    let previous = tokens().take_while(|(span, _)| span.range().end <= offset).last();
    let found = tokens().find(|(span, _)| span.range().end > offset);
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => expected(positives),
        // The grammar has no errors of its own, so this is pest's guard on its stack.
        ErrorVariant::CustomError { .. } => {
            return too_deep().at(Span::new(offset, offset), "nested too deeply");
        }
    };
    let open_bracket = scan::open_bracket(text, offset);
    let mut error = match (previous, found) {
        (None, None) => {
            return Diagnostic::error("empty-program", "the program is empty")
                .at(Span::default(), "expected an expression")
                .help("a program is any number of defs and then one expression, such as `rep(0) { (n) => n + 1 }`");
        }
        (_, Some((span, token))) => {
            Diagnostic::error("syntax", format!("expected {expected}, found {}", describe(token)))
                .at(span, format!("expected {expected}"))
        }
        (Some((last, _)), None) => {
            let error = Diagnostic::error(
                "syntax",
                format!("expected {expected}, found the end of the text"),
            )
            .at(Span { start: last.end, end: last.end }, format!("expected {expected}"));
            match open_bracket {
                None if expected == "an expression" && text[last.range()] == *"}" => {
                    error.help("after its defs, a program needs a main expression")
                }
                _ => error,
            }
        }
    };
    let found = found.map_or("", |(_, token)| token);
    if let (Some(bracket), "" | ")" | "}") = (open_bracket, found) {
        error = error.at(bracket, "this bracket is still open");
    }
    match hint(previous.map_or("", |(_, token)| token), found, &text[..offset], &expected) {
        Some(hint) => error.help(hint),
        None => error,
    }
}

fn expected(rules: &[Rule]) -> String {
    let starts_expression = rules
        .iter()
        .any(|rule| matches!(rule, Rule::expr | Rule::reference | Rule::program | Rule::lone_expr));
    let mut names: Vec<&str> = Vec::from_iter(starts_expression.then_some("an expression"));
    let may_continue = rules.contains(&Rule::operator);
    for rule in rules {
        let name = match rule {
            Rule::open_paren | Rule::params | Rule::group
                if !starts_expression && !may_continue =>
            {
                "`(`"
            }
            Rule::close_paren => "`)`",
            Rule::open_brace => "`{`",
            Rule::close_brace => "`}`",
            Rule::comma => "`,`",
            Rule::arrow => "`=>`",
            Rule::equals => "`=`",
            Rule::in_word => "`in`",
            Rule::else_word => "`else`",
            Rule::binder => "a name",
            Rule::operator => "an operator",
            Rule::EOI => "the end of the program",
            _ => continue,
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    match names.split_last() {
        None => "an expression".into(),
        Some((only, [])) => only.to_string(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

fn describe(token: &str) -> String {
    match token.chars().next() {
        Some('"') => "a string".into(),
        Some(c)
            if !c.is_ascii_graphic() && !c.is_alphanumeric() && !"“”‘’−–—×÷≤≥≠∞→⇒".contains(c) =>
        {
            format!("the character U+{:04X}", u32::from(c))
        }
        _ => format!("`{}`", token.chars().take(40).collect::<String>()),
    }
}

fn hint(previous: &str, found: &str, before: &str, expected: &str) -> Option<&'static str> {
    let before = before.trim_end();
    Some(match (previous, found) {
        (_, "“" | "”" | "„" | "‘" | "’") => {
            "this is a curly quote; a string is written with straight ones: \"text\""
        }
        (_, "'") => "a string is written with double quotes: \"text\"",
        (_, "−" | "–" | "—") => "this is a typographic dash; write the ASCII `-`",
        (_, "×" | "÷" | "≤" | "≥" | "≠" | "∞" | "→" | "⇒") => {
            "write these in ASCII: `*`, `/`, `<=`, `>=`, `!=`, `infinity`, `=>`"
        }
        (_, "&") => "write `and`",
        (_, "|") => "write `or`",
        (_, "!") => "write `not(...)`",
        (_, "#") => "a comment starts with `//`",
        (_, ";") => "there are no statements; to name a value, write `let x = ... in ...`",
        (_, "[") => {
            "a lifted built-in is written as in `+[f,l]`, with no space before the `[`; a list as `Cons(1, Nil)`"
        }
        (_, ".") => "a number needs digits on both sides of its point, as in `0.5`",
        (_, "=>") => "the parameters of a lambda are names in brackets: `(x) => x + 1`",
        (_, "def") => "defs come before the main expression, and do not nest",
        _ if before.ends_with("==") => "equality is written `=`",
        _ if before.ends_with("->") => "the arrow of a lambda is written `=>`",
        ("not", _) => "`not` is a function: `not(x)`",
        ("nbr", _) => "`nbr` takes braces: `nbr{x}`",
        _ if expected.contains("`else`") => "every `if` needs an `else`",
        _ if expected == "`(`" && previous == "{" => {
            "the update of a `rep` or `share` is written `{ (x) => ... }`"
        }
        _ if found.starts_with(['e', 'E'])
            && before.ends_with(|c: char| c.is_ascii_digit())
            && found.len() < 5
            && found != "else" =>
        {
            "an exponent needs digits, as in `1e-3`"
        }
        _ => return None,
    })
}
