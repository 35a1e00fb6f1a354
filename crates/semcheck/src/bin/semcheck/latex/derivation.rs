//! A derivation. What would not fit on the page is named, and set out after the tree that uses it.

use semcheck_harness::explain::{Line, Outline};

use super::{display, stack, symbols, wrap};

/// In typewriter characters, for a page of the class `article`.
const WIDEST: usize = 64;
/// In lines. It also keeps the nesting within TeX's 255 groups.
const TALLEST: usize = 12;
/// Between two premises.
const GAP: usize = 4;
/// An empty row, or a premise would seem to be a premise of the one below it.
const BETWEEN_ROWS: &str = " \\\\\\\\ \\mathstrut \\\\\\\\\n";

struct Tree {
    latex: String,
    width: usize,
    height: usize,
}

/// The trees that have been set apart, by the number of their first line in the outline.
type Named = Vec<(usize, String)>;

pub fn derivation(outline: &Outline) -> String {
    // Backwards, so that a line's premises are on top of the stack when it is reached.
    let (mut done, mut named) = (Vec::<(usize, Tree)>::new(), Named::new());
    for (number, line) in outline.lines.iter().enumerate().rev() {
        let is_premise = |(it, _): &mut (usize, Tree)| outline.lines[*it].depth > line.depth;
        let premises = Vec::from_iter(std::iter::from_fn(|| done.pop_if(is_premise)));
        done.push((number, infer(line, premises, &mut named)));
    }
    named.extend(done.into_iter().map(|(number, root)| (number, root.latex)));
    named.sort_unstable();
    Vec::from_iter(named.iter().map(|(_, latex)| display(latex))).join("\n")
}

fn infer(line: &Line, premises: Vec<(usize, Tree)>, named: &mut Named) -> Tree {
    let label_width = line.rules.iter().map(|rule| rule.len() + 2).max().unwrap_or(0);
    let room = WIDEST.saturating_sub(label_width).max(WIDEST / 2);
    let conclusion = judgement(line, room);
    if line.rules.is_empty() && premises.is_empty() && line.folded == 0 {
        return conclusion;
    }
    let mut rows: Vec<Tree> = Vec::new();
    for (number, mut premise) in premises {
        let height = rows.iter().map(|row| row.height).sum::<usize>() + conclusion.height;
        if premise.width > room || height + premise.height > TALLEST {
            let name = format!(r"\mathcal{{D}}_{{{number}}}");
            named.push((number, format!("\\inferrule*[lab=${name}$]{{}}{{{}}}", premise.latex)));
            premise = Tree { latex: name, width: 4, height: 1 };
        }
        match rows.last_mut() {
            Some(row) if row.width + GAP + premise.width <= room => {
                row.latex += &format!(" \\\\\n{}", premise.latex);
                row.width += GAP + premise.width;
                row.height = row.height.max(premise.height);
            }
            _ => rows.push(premise),
        }
    }
    let above = match line.folded {
        0 => Vec::from_iter(rows.iter().map(|row| row.latex.as_str())).join(BETWEEN_ROWS),
        _ => r"\vdots".into(),
    };
    let label = match line.rules.as_slice() {
        [] => String::new(),
        rules => format!(r"[right={{\scriptsize\shortstack[l]{{{}}}}}]", rules.join(r"\\")),
    };
    Tree {
        latex: format!("\\inferrule*{label}\n{{{above} }}\n{{{}}}", conclusion.latex),
        width: rows.iter().map(|row| row.width).fold(conclusion.width, usize::max) + label_width,
        height: rows.iter().map(|row| row.height).sum::<usize>().max(1) + conclusion.height,
    }
}

fn judgement(line: &Line, room: usize) -> Tree {
    let texts = [(Some(&line.text), "texttt"), (line.note.as_ref(), "textsl")];
    let (mut lines, mut width) = (Vec::new(), 0);
    for (text, font) in texts {
        let words =
            Vec::from_iter(text.iter().flat_map(|it| it.split(' ')).flat_map(|it| parts(it, room)));
        for words in
            wrap(&words, room, |word| word.chars().count()).iter().filter(|it| !it.is_empty())
        {
            let text = words.join(" ");
            width = width.max(text.chars().count());
            lines.push(verbatim(&text, font));
        }
    }
    Tree { latex: stack(&lines, 'c'), width, height: lines.len() }
}

/// A word that is longer than a line, such as a large number, in pieces.
fn parts(word: &str, most: usize) -> Vec<&str> {
    let starts = Vec::from_iter(word.char_indices().map(|(at, _)| at).step_by(most));
    let ends = starts.iter().copied().skip(1).chain([word.len()]);
    starts.iter().zip(ends).map(|(&start, end)| &word[start..end]).collect()
}

/// A user's text, of which nothing can become a command. Only the typewriter font has all of ASCII.
fn verbatim(text: &str, font: &str) -> String {
    let character = |c: char| match c {
        '\\' | '{' | '}' | '_' | '^' | '~' | '#' | '%' | '&' | '$' | '`' | '"' | '<' | '>'
        | '|' => {
            let symbol = format!(r"\char{}", c as u8);
            if font == "texttt" { format!("{{{symbol}}}") } else { format!(r"\texttt{{{symbol}}}") }
        }
        // TeX would widen the space after these.
        ':' | ';' | '.' | '?' | '!' => format!(r"{c}\@"),
        ' '..='~' => c.into(),
        _ => format!("${{{}}}$", symbols::command(c)),
    };
    format!("\\{font}{{{}}}", text.chars().map(character).collect::<String>())
}
