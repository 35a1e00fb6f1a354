//! The subscripts and superscripts in a rule's text.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    Plain(&'a str),
    Subscript(&'a str),
    Superscript(&'a str),
}

/// Three or more spaces part the clauses of one premise or conclusion.
pub fn clauses(text: &str) -> impl Iterator<Item = &str> {
    text.split("   ").map(str::trim).filter(|clause| !clause.is_empty())
}

/// Splits at `_1`, `_{n+1}`, `^f` and `^{-1}`. A mark with nothing to attach to stays as it is.
pub fn pieces(text: &str) -> Vec<Piece<'_>> {
    let (mut pieces, mut plain_start, mut from) = (Vec::new(), 0, 0);
    while let Some(mark) = text[from..].find(['_', '^']).map(|offset| from + offset) {
        let attaches =
            text[..mark].ends_with(|before: char| !before.is_whitespace() && before != '(');
        let Some((script, length)) = script(&text[mark + 1..]).filter(|_| attaches) else {
            from = mark + 1;
            continue;
        };
        pieces.push(Piece::Plain(&text[plain_start..mark]));
        pieces.push(if text[mark..].starts_with('_') {
            Piece::Subscript(script)
        } else {
            Piece::Superscript(script)
        });
        from = mark + 1 + length;
        plain_start = from;
    }
    pieces.push(Piece::Plain(&text[plain_start..]));
    pieces
}

/// The script at the start of `text`, and how many bytes it takes up.
fn script(text: &str) -> Option<(&str, usize)> {
    let first = text.chars().next()?;
    if first != '{' {
        let is_script = first.is_alphanumeric() || first == '□';
        return is_script.then(|| (&text[..first.len_utf8()], first.len_utf8()));
    }
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    })?;
    Some((&text[1..end], end + 1))
}

/// For a terminal: with Unicode's small characters where it has them all.
pub fn plain(text: &str) -> String {
    let small = |script: &str, mark: char, from: &str, to: &str| {
        let lowered: Option<String> = script
            .chars()
            .map(|c| to.chars().nth(from.chars().position(|known| known == c)?))
            .collect();
        lowered.unwrap_or_else(|| {
            if script.chars().count() == 1 {
                format!("{mark}{script}")
            } else {
                format!("{mark}{{{script}}}")
            }
        })
    };
    let piece = |piece| match piece {
        Piece::Plain(text) => text.to_string(),
        Piece::Subscript(script) => small(script, '_', "0123456789+-ijkmn", "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙ"),
        Piece::Superscript(script) => small(script, '^', "0123456789+-n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"),
    };
    pieces(text).into_iter().map(piece).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_rule_has_a_mark_that_is_left_over() {
        fn is_clean(text: &str) -> bool {
            pieces(text).into_iter().all(|piece| match piece {
                Piece::Plain(text) => !text.contains('^') && !text.contains("_{"),
                Piece::Subscript(script) | Piece::Superscript(script) => is_clean(script),
            })
        }
        for rule in crate::rules() {
            let mut texts = rule.premises.iter().chain([&rule.conclusion]);
            assert!(texts.all(|text| is_clean(text)), "{}", rule.name);
        }
    }

    #[test]
    fn scripts_are_lowered_where_unicode_can() {
        assert_eq!(
            plain("e_{n+1}(θ_1, _) π^f ε^{-1} t_{ε′} a_{b"),
            "eₙ₊₁(θ₁, _) π^f ε⁻¹ t_{ε′} a_{b"
        );
    }
}
