//! A rule of `spec/`, whose text mixes formulas and English.

use semcheck_spec::Rule;
use semcheck_spec::notation::{Piece, clauses, pieces};

use super::{display, stack, symbols, wrap};

/// About as many characters as fit across a page of the class `article`.
const WIDEST: usize = 68;

pub fn rule(rule: &Rule) -> String {
    let row = |texts: &mut dyn Iterator<Item = &str>| {
        Vec::from_iter(texts.flat_map(clauses).map(clause)).join(" \\\\\n   ")
    };
    let premises = row(&mut rule.premises.iter().map(String::as_str));
    let conclusion = row(&mut [rule.conclusion.as_str()].into_iter());
    // With no space, `mathpartir` draws no line above an axiom.
    display(&format!("\\inferrule[{}]\n  {{{premises} }}\n  {{{conclusion}}}", rule.name))
}

fn clause(text: &str) -> String {
    let width = |word: &str| word.chars().filter(|c| !"_^′″‴".contains(*c)).count();
    let lines = wrap(&words(text), WIDEST, width);
    // Indented, or the rest of a premise would seem to be another premise.
    let line = |(at, line): (usize, &Vec<&str>)| match at {
        0 => spaced(line),
        _ => format!(r"\quad {}", spaced(line)),
    };
    stack(&Vec::from_iter(lines.iter().enumerate().map(line)), 'l')
}

/// Split at the spaces that are outside scripts. A double space leaves an empty word.
fn words(text: &str) -> Vec<&str> {
    let (mut depth, mut before) = (0, ' ');
    let is_gap = move |c: char| {
        match c {
            '{' if depth > 0 || "_^".contains(before) => depth += 1,
            '}' if depth > 0 => depth -= 1,
            _ => {}
        }
        before = c;
        c == ' ' && depth == 0
    };
    text.split(is_gap).collect()
}

/// An operator that stands alone gets LaTeX's own spacing. Other spaces are kept as written.
fn spaced(words: &[&str]) -> String {
    let mut latex = String::new();
    for (at, &word) in words.iter().enumerate() {
        let next = words.get(at + 1).copied();
        let is_verb = |it| ["is", "has", "have", "are", "and", "or", "if"].contains(&it);
        let is_article = word == "a" && next.is_some_and(|it| name_length(it) > 1 && !is_verb(it));
        latex += &match relation(word) {
            Some(relation) => relation,
            None if is_article => r"\text{a}".into(),
            None => formula(word),
        };
        latex += match next {
            None => "",
            // A last `+` is spoken of, and has no operand to be spaced from.
            Some("+") if at + 2 == words.len() => r"\ ",
            Some(next) if relation(word).or(relation(next)).is_some() => " ",
            Some(_) => r"\ ",
        };
    }
    latex
}

fn relation(word: &str) -> Option<String> {
    let mut letters = word.chars();
    Some(match word {
        "=" | ":" | ":=" | "::" | "::=" | "<" | ">" | "+" | "-" => word.into(),
        "|" => r"\mid".into(),
        "=>" => r"\Rightarrow".into(),
        "->" => r"\rightarrow".into(),
        "\\" => r"\setminus".into(),
        "⇓*" => r"\Downarrow^{*}".into(),
        "→*" => r"\rightarrow^{*}".into(),
        _ => match word.strip_prefix('—').and_then(|rest| rest.strip_suffix('→')) {
            Some(label) => format!(r"\xrightarrow{{{}}}", formula(label)),
            None => {
                let is_alone = |c: &char| symbols::is_operator(*c) && word.len() == c.len_utf8();
                symbols::command(letters.next().filter(is_alone)?)
            }
        },
    })
}

fn formula(word: &str) -> String {
    let piece = |piece| match piece {
        Piece::Plain(text) => plain(text),
        Piece::Subscript(script) => format!("_{{{}}}", spaced(&words(script))),
        Piece::Superscript(script) => format!("^{{{}}}", spaced(&words(script))),
    };
    pieces(word).into_iter().map(piece).collect()
}

/// One letter is a variable, and more are a name or an English word.
fn plain(mut text: &str) -> String {
    let mut latex = String::new();
    while let Some(first) = text.chars().next() {
        let (name, dots) = (name_length(text), text.bytes().take_while(|&it| it == b'.').count());
        let (next, length) = match first {
            _ if name > 1 => (format!(r"\text{{{}}}", &text[..name]), name),
            // Neither a prime nor a minus: "ε's", "j-th", "64-bit".
            '\'' | '’' if text[first.len_utf8()..].starts_with('s') => {
                (r"\text{'s}".into(), first.len_utf8() + 1)
            }
            '-' if name_length(&text[1..]) > 1 => (r"\text{-}".into(), 1),
            _ if dots > 2 => (r"\ldots".into(), dots),
            '{' | '}' | '_' | '#' | '%' | '&' | '$' => (format!(r"\{first}"), 1),
            '^' | '~' | '\\' | '"' => (format!(r"\texttt{{\symbol{{{}}}}}", first as u8), 1),
            '+' | '-' | '*' | '<' | '>' | '=' | ':' => (format!("{{{first}}}"), 1),
            _ if first.is_ascii() => (first.into(), 1),
            _ if symbols::is_operator(first) => {
                (format!("{{{}}}", symbols::command(first)), first.len_utf8())
            }
            _ => (symbols::command(first), first.len_utf8()),
        };
        // A letter would run on into the name of a command.
        if next.starts_with(char::is_alphabetic) && latex.ends_with(char::is_alphabetic) {
            latex.push(' ');
        }
        latex += &next;
        text = &text[length..];
    }
    latex
}

/// Of the letters that start `text`, with any hyphens between them.
fn name_length(text: &str) -> usize {
    let is_letter = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_alphabetic);
    // One letter before a hyphen is a variable, but for the capital that starts a rule's name.
    let least = if text.starts_with(|c: char| c.is_ascii_uppercase()) { 1 } else { 2 };
    let is_hyphen = |at: usize| at >= least && text[at..].starts_with('-') && is_letter(at + 1);
    (0..).take_while(|&at| is_letter(at) || is_hyphen(at)).count()
}
