//! The end of the graded suite: HFC's wide cases in translation, and with `--with deep`, its deep ones.

use std::sync::Arc;

use semcheck_generate::Case;
use semcheck_generate::wide::{Many, WIDTHS, deep_cases};
use semcheck_harness::Options;
use semcheck_xc_types::System;

use super::trial::{Fragment, Trial};
use crate::translate;

/// A little past 64, 128 and 256.
const DEPTHS: [usize; 3] = [67, 131, 260];

/// The parts that are made of `share`, which is a bare `exchange`.
const STYLE: usize = 3;

/// The narrowest first, so that a fault shows in the smallest case that can show it.
pub(super) fn trials(is_deep: bool, fragment: &Arc<Fragment>) -> impl Iterator<Item = Trial> {
    let wide = WIDTHS.into_iter().flat_map(|width| {
        [Many::Arguments, Many::Defs, Many::Parts, Many::Neighbours].map(|many| {
            let style = if many == Many::Neighbours { 0 } else { STYLE };
            (format!("{width} {}", many.name()), many.case(width, style))
        })
    });
    let deep = DEPTHS.into_iter().filter(move |_| is_deep).flat_map(|depth| {
        let names = ["a recursion", "a chain of defs"].map(|kind| format!("{kind} {depth} deep"));
        names.into_iter().zip(deep_cases(depth, STYLE))
    });
    wide.chain(deep).filter_map(|(name, Case { program, scenario })| {
        let options = Options::default();
        let text = translate(&program, &options.limits).ok()?.program.to_string();
        Trial::new(&name, text, &scenario, (options, System::Safe), fragment).ok()
    })
}
