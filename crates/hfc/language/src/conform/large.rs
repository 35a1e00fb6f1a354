//! The end of the graded suite: cases that are wide, and with `--with deep`, deep.

use semcheck_generate::wide::{Many, PARTS, WIDTHS, deep_cases};

use super::Trial;

/// A little past 64, 128 and 256.
const DEPTHS: [usize; 3] = [67, 131, 260];

/// The narrowest first, so that a fault shows in the smallest case that can show it.
pub(super) fn wide() -> impl Iterator<Item = Trial> {
    let cases = WIDTHS.into_iter().flat_map(|width| Many::ALL.map(|many| (width, many)));
    cases.flat_map(|(width, many)| {
        let styles = match many {
            Many::Neighbours if width > 64 => PARTS.len(),
            Many::Arguments | Many::Parts => 2,
            _ => 1,
        };
        (0..styles).filter_map(move |style| {
            Some(named(
                Trial::of(&many.case(width, style))?,
                format!("{width} {}", many.name()),
                style,
            ))
        })
    })
}

pub(super) fn deep() -> impl Iterator<Item = Trial> {
    let cases = DEPTHS.into_iter().flat_map(|depth| (0..2).map(move |style| (depth, style)));
    cases.flat_map(|(depth, style)| {
        let kinds = deep_cases(depth, style).into_iter().zip(["a recursion", "a chain of defs"]);
        kinds.filter_map(move |(case, kind)| {
            Some(named(Trial::deep(&case)?, format!("{kind} {depth} deep"), style))
        })
    })
}

fn named(trial: Trial, title: String, style: usize) -> Trial {
    Trial { name: if style == 0 { title } else { format!("{title} ({})", style + 1) }, ..trial }
}
