//! Rules and derivations for the LaTeX package `mathpartir`, in ASCII.

mod derivation;
mod rule;
mod symbols;

pub use derivation::derivation;
pub use rule::rule;

pub const HEADER: &str = r"% Needs \usepackage{amsmath,amssymb,stmaryrd,mathpartir}";

fn display(content: &str) -> String {
    format!("\\begin{{mathpar}}\n{content}\n\\end{{mathpar}}")
}

/// One above another, aligned as a `column` of an `array`. The box hides the `\\` from
/// `mathpartir`, which would split at it.
fn stack(lines: &[String], column: char) -> String {
    match lines {
        [line] => line.clone(),
        _ => {
            format!(
                r"\mbox{{$\begin{{array}}{{@{{}}{column}@{{}}}}{{}}{}\end{{array}}$}}",
                lines.join(r" \\ {}")
            )
        }
    }
}

/// Lines of about equal length, and at most `most` if the `words` allow. A judgement that must be
/// broken reads best with its arrow at the start of a line, and its brackets whole.
fn wrap<'a>(words: &[&'a str], most: usize, width: fn(&str) -> usize) -> Vec<Vec<&'a str>> {
    let length = |words: &[&str]| words.iter().map(|word| width(word) + 1).sum::<usize>();
    let (depths, is_grammar) = (open_brackets(words), words.contains(&"::="));
    let first_comma = words.iter().position(|word| word.ends_with(','));
    let (mut lines, mut rest) = (Vec::new(), words);
    while rest.len() > 1 && length(rest) > most + 1 {
        let even = length(rest) / length(rest).div_ceil(most + 1);
        let fitting = (1..rest.len()).take_while(|&at| at == 1 || length(&rest[..at]) <= most + 1);
        let badness = |&at: &usize| {
            let place = words.len() - rest.len() + at;
            let penalty = match rest[at] {
                "→" | "→*" | "⇓" | "⇓*" | "↠" | "↣" => 0,
                "|" if is_grammar => 0,
                // After a comma, these belong to a side condition.
                "↦" | "=" if first_comma.is_some_and(|it| it < place) => 30,
                "↦" => 0,
                "=" | "|" => 12,
                _ if rest[at - 1].ends_with(',') => 6,
                _ => 20,
            };
            length(&rest[..at]).abs_diff(even) + penalty + 20 * depths[place].min(2)
        };
        let (line, after) = rest.split_at(fitting.min_by_key(badness).unwrap_or(1));
        lines.push(line.to_vec());
        rest = after;
    }
    lines.push(rest.to_vec());
    lines
}

/// How many are open before each word.
fn open_brackets(words: &[&str]) -> Vec<usize> {
    let pass = |open: &mut usize, word: &&str| {
        let opened = *open + word.matches(['(', '[', '{', '⟨', '⟦']).count();
        let closed = word.matches([')', ']', '}', '⟩', '⟧']).count();
        Some(std::mem::replace(open, opened.saturating_sub(closed)))
    };
    words.iter().scan(0, pass).collect()
}
