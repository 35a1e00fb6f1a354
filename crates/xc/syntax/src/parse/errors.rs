//! Says what was expected, and guesses what was meant.

use semcheck_diagnostics::{Diagnostic, Span, abridge};

use super::tokens::{Kind, Token};
use crate::Builtin;
use crate::resolve::xc_form_of;

pub(super) fn unexpected(before: &[Token], found: Token, expected: &str) -> Diagnostic {
    if before.is_empty() && found.kind == Kind::End {
        return Diagnostic::error("empty-program", "the program is empty")
            .at(Span::default(), "expected an expression")
            .help("a program is any number of defs and then one expression, such as `exchange(0, (n) => retsend n + 1)`");
    }
    if let Some(error) = construct_of_hfc(before, found) {
        return error;
    }
    let mut error =
        Diagnostic::error("syntax", format!("expected {expected}, found {}", describe(found)))
            .at(found.span, format!("expected {expected}"));
    let open = open_bracket(before);
    if let (Some(bracket), "" | ")" | "}", "`)`" | "`}`" | "`,` or `)`") =
        (open, found.text, expected)
    {
        error = error.at(before[bracket].span, "this bracket is still open");
    }
    let previous = before.last().map_or("", |token| token.text);
    error.helps.extend(hint(previous, found, expected).map(String::from));
    error
}

/// The position of the innermost bracket that `tokens` leave open.
fn open_bracket(tokens: &[Token]) -> Option<usize> {
    let mut closed = 0;
    tokens.iter().rposition(|token| {
        match token.text {
            ")" | "}" => closed += 1,
            "(" | "{" => closed -= 1,
            _ => {}
        }
        closed < 0
    })
}

/// `nbr{`, `rep(...) {`, `share(...) {` and `b[f`.
fn construct_of_hfc(before: &[Token], found: Token) -> Option<Diagnostic> {
    let (last, earlier) = before.split_last()?;
    let (head, construct) = match (last.text, found.text) {
        ("nbr", "{") => (last, "nbr{...}"),
        (")", "{") => {
            let head = earlier.get(open_bracket(earlier)?.checked_sub(1)?)?;
            (head, ["rep", "share"].into_iter().find(|&word| word == head.text)?)
        }
        (name, "[") if matches!(Builtin::named(name), Some(Builtin::Pure(_))) => (last, "b[f,l]"),
        _ => return None,
    };
    let error = Diagnostic::error("syntax", format!("the exchange calculus has no `{construct}`"));
    Some(error.at(head.span.to(found.span), "this is HFC").help(xc_form_of(construct)?))
}

fn describe(token: Token) -> String {
    let is_visible =
        |c: char| c.is_ascii_graphic() || c.is_alphanumeric() || look_alike(c).is_some();
    match (token.kind, token.text.chars().next()) {
        (Kind::End, _) => "the end of the text".into(),
        (Kind::String, _) => "a string".into(),
        (_, Some(odd)) if !is_visible(odd) => format!("the character U+{:04X}", u32::from(odd)),
        _ => format!("`{}`", abridge(token.text, 40)),
    }
}

/// What a word processor or another language leaves in a program.
fn look_alike(found: char) -> Option<&'static str> {
    Some(match found {
        '“' | '”' | '„' | '‘' | '’' | '\'' => {
            "a string goes between straight double quotes: \"text\""
        }
        '−' | '–' | '—' => "write the ASCII `-` for this dash",
        '×' => "write `*`",
        '÷' => "write `/`",
        '≤' => "write `<=`",
        '≥' => "write `>=`",
        '≠' => "write `!=`",
        '∞' => "write `infinity`",
        '→' | '⇒' | '↦' => "write `=>`",
        '&' => "write `and`",
        '|' => "write `or`",
        '!' => "write `not(...)`",
        '#' => "a comment starts with `//`",
        '.' => "a point stands only between the digits of a number, as in `0.5`",
        '[' => "an nvalue has no literal, and a list is written `Cons(1, Nil)`",
        _ => return None,
    })
}

fn hint(previous: &str, found: Token, expected: &str) -> Option<&'static str> {
    if let Some(hint) = found.text.chars().next().and_then(look_alike)
        && found.kind == Kind::Mark
    {
        return Some(hint);
    }
    Some(match (expected, previous, found.text) {
        (_, "import", _) => {
            "`import \"path.xc\"` lines come first, and the path is between double quotes"
        }
        (_, _, "==") => "equality is written `=`",
        (_, _, "->") => "the arrow of a lambda is written `=>`",
        (_, _, "=>") => "the parameters of a lambda are names in brackets: `(n) => retsend n`",
        ("a name", "fun", "(") => "a `fun` has a name; one that needs none is written `(x) => ...`",
        ("a name", _, _) if found.kind == Kind::Keyword => "this word is reserved",
        (_, _, "def") => {
            "defs come before the main expression; inside one, write `val f = fun f(x) { ... };`"
        }
        ("`send`", _, _) => {
            "`return a` goes on with `send b`; `retsend e` returns and sends the same"
        }
        (_, _, "send") => "`send` follows a `return`: `return a send b`",
        ("`;`", _, _) => "write `val x = ...; ...`, or `let x = ... in ...`",
        ("`in`", _, _) => "write `let x = ... in ...`, or `val x = ...; ...`",
        (_, _, ";") => {
            "there are no statements: `;` only ends the `val x = ...` that names a value"
        }
        ("`else`", _, _) => "every `if` needs an `else`",
        ("`)`", _, ",") => "a tuple has two parts; for more, nest them: `(a, (b, c))`",
        ("an expression", "}", "") => "after its defs, a program needs a main expression",
        ("an expression", ";", _) => "a `val` is followed by the expression that uses it",
        (_, ")", "{") => {
            "a function goes inside the brackets of a call: `exchange(0, (n) => retsend n)`"
        }
        (_, "not", _) => "`not` is a function: `not(x)`",
        _ => return None,
    })
}
