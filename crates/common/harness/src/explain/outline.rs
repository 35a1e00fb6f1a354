//! A tree as a list of lines, folded to some depth.

use std::fmt;

use semcheck_diagnostics::{Proof, abridge};
use serde::Serialize;

/// Lines deeper than this are indented no further, and say their depth instead.
const DEEPEST_INDENT: usize = 30;
/// Unless a depth is asked for.
const LONGEST_LINE: usize = 500;

/// How much of a tree to show.
#[derive(Clone, Copy, Debug)]
pub enum Fold {
    /// This many levels below the root.
    AtDepth(usize),
    /// As many levels as fit in this many lines. If not even one does, its middle is left out.
    ToFit(usize),
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Line {
    pub depth: usize,
    pub rules: Vec<&'static str>,
    pub text: String,
    pub note: Option<String>,
    /// How many lines beneath it are left out.
    pub folded: usize,
}

/// Each line comes before its children. It is flat, since a derivation can be 100,000 levels deep.
#[derive(Clone, Debug, Default, Serialize)]

pub struct Outline {
    #[serde(rename = "steps")]
    pub lines: Vec<Line>,
}

/// A node of any tree. It is put into words only if it is shown.
pub trait Node: Copy {
    fn children(self) -> Vec<Self>;
    fn line(self) -> Line;
}

impl Node for &Proof {
    fn children(self) -> Vec<Self> {
        self.premises.iter().collect()
    }

    fn line(self) -> Line {
        Line { rules: vec![self.rule], text: self.judgement.clone(), ..Line::default() }
    }
}

impl Outline {
    pub fn of<N: Node>(roots: impl IntoIterator<Item = N>, fold: Fold) -> Outline {
        let roots: Vec<N> = roots.into_iter().collect();
        let deepest = match fold {
            Fold::AtDepth(depth) => depth,
            Fold::ToFit(lines) => deepest_that_fits(&roots, lines),
        };
        let mut pending: Vec<(usize, N)> = roots.into_iter().rev().map(|root| (0, root)).collect();
        let mut lines: Vec<Line> = Vec::new();
        while let Some((depth, node)) = pending.pop() {
            match lines.last_mut() {
                Some(ancestor) if depth > deepest => ancestor.folded += 1,
                _ => lines.push(Line { depth, ..node.line() }),
            }
            pending.extend(node.children().into_iter().rev().map(|child| (depth + 1, child)));
        }
        Outline::fitted(lines, fold)
    }

    /// Of lines that are folded already, and may still be too many or too long.
    pub(super) fn fitted(mut lines: Vec<Line>, fold: Fold) -> Outline {
        if let Fold::ToFit(most) = fold {
            leave_out_the_middle(&mut lines, most);
            lines.iter_mut().for_each(|line| line.text = abridge(&line.text, LONGEST_LINE));
        }
        Outline { lines }
    }

    pub fn is_folded(&self) -> bool {
        self.lines.iter().any(|line| line.folded > 0)
    }

    /// For each line, whether it is the last child of its parent.
    fn last_children(&self) -> Vec<bool> {
        let mut has_later_sibling = Vec::new();
        let is_last = |line: &Line| {
            has_later_sibling.resize(line.depth + 1, false);
            !std::mem::replace(&mut has_later_sibling[line.depth], true)
        };
        let mut last: Vec<bool> = self.lines.iter().rev().map(is_last).collect();
        last.reverse();
        last
    }
}

/// A reduction is one level, however long.
fn leave_out_the_middle(lines: &mut Vec<Line>, most: usize) {
    if lines.len() > most && most > 2 {
        let middle = most / 2..lines.len() + 1 - most.div_ceil(2);
        let left_out = &lines[middle.clone()];
        let (depth, folded) = (left_out[0].depth, left_out.iter().map(|it| 1 + it.folded).sum());
        lines.splice(middle, [Line { depth, text: "…".into(), folded, ..Line::default() }]);
    }
}

fn deepest_that_fits<N: Node>(roots: &[N], most_lines: usize) -> usize {
    let (mut level, mut lines, mut depth) = (roots.to_vec(), roots.len(), 0);
    loop {
        level = level.into_iter().flat_map(N::children).collect();
        lines += level.len();
        if level.is_empty() || (lines > most_lines && depth > 0) {
            return depth;
        }
        depth += 1;
    }
}

impl fmt::Display for Outline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rails: Vec<&str> = Vec::new();
        for (line, is_last) in self.lines.iter().zip(self.last_children()) {
            rails.truncate(line.depth.saturating_sub(1));
            rails.iter().take(DEEPEST_INDENT).try_for_each(|rail| out.write_str(rail))?;
            if line.depth > 0 {
                out.write_str(if is_last { "└─ " } else { "├─ " })?;
                rails.push(if is_last { "   " } else { "│  " });
            }
            if line.depth > DEEPEST_INDENT {
                write!(out, "(depth {}) ", line.depth)?;
            }
            writeln!(out, "{line}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.rules.is_empty() {
            write!(out, "[{}] ", self.rules.join(", "))?;
        }
        out.write_str(&self.text)?;
        self.note.iter().try_for_each(|note| write!(out, "    // {note}"))?;
        if self.folded > 0 { write!(out, "    (+{} folded)", self.folded) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tree in which every node but the leaves has two children.
    fn binary(height: usize) -> Proof {
        let premises = (0..2).filter(|_| height > 0).map(|_| binary(height - 1)).collect();
        Proof { rule: "R", judgement: height.to_string(), premises }
    }

    #[test]
    fn rails_join_siblings() {
        let expected =
            "[R] 2\n├─ [R] 1\n│  ├─ [R] 0\n│  └─ [R] 0\n└─ [R] 1\n   ├─ [R] 0\n   └─ [R] 0\n";
        assert_eq!(Outline::of([&binary(2)], Fold::ToFit(7)).to_string(), expected);
    }

    #[test]
    fn what_is_folded_is_counted() {
        let folded = |fold| -> Vec<usize> {
            Outline::of([&binary(3)], fold).lines.iter().map(|line| line.folded).collect()
        };
        assert_eq!(folded(Fold::AtDepth(0)), [14]);
        assert_eq!(folded(Fold::ToFit(6)), [0, 6, 6]);
    }

    #[test]
    fn a_level_that_is_too_long_loses_its_middle() {
        let flat = Proof { rule: "R", judgement: "".into(), premises: vec![binary(0); 100] };
        let lines = Outline::of([&flat], Fold::ToFit(5)).lines;
        assert_eq!(Vec::from_iter(lines.iter().map(|line| line.folded)), [0, 0, 97, 0, 0]);
    }
}
