//! Cases of the sizes at which encodings of paths and neighbours break: past one decimal digit,
//! four bits, and the bits of a word. Random programs never come near them.
//!
//! Every part sends or keeps a number of its own, and the result is the sum. So two parts that an
//! implementation takes for one change it.

use std::ops::Range;

use semcheck_diagnostics::Limits;
use semcheck_events::{Priority, Rng, Scenario};
use semcheck_syntax::parse;
use semcheck_values::Reading;

use crate::Case;

/// A little past 9, 16 and 64.
pub const WIDTHS: [usize; 3] = [12, 19, 67];

/// What a case has many of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Many {
    Arguments,
    LambdaArguments,
    Defs,
    ChosenDefs,
    ChosenLambdas,
    Parts,
    Neighbours,
}

/// Each has a `#` for its number.
pub const PARTS: [&str; 4] = [
    "sum-hood(nbr{#})",
    "rep(0) { (n) => n + # }",
    "max-hood(nbr{# + uid()})",
    "share(0) { (x) => max-hood(x) + # }",
];

/// What to ask of a crowd: all of it, its order, and those in one branch.
const OF_NEIGHBOURS: [&str; 4] = [
    "sum-hood(nbr{uid() + 1})",
    "pair(pick-hood(nbr{uid()}), fold-hood((a, b) => b - a, nbr{uid()}))",
    "if (uid() = 1) { 0 } else { sum-hood(nbr{uid() + 1}) }",
    "share(0) { (x) => max-hood(x) + 1 }",
];

impl Many {
    pub const ALL: [Many; 7] = {
        use Many::*;
        [Arguments, LambdaArguments, Defs, ChosenDefs, ChosenLambdas, Parts, Neighbours]
    };

    pub fn name(self) -> &'static str {
        match self {
            Many::Arguments => "arguments of a def",
            Many::LambdaArguments => "arguments of a lambda",
            Many::Defs => "defs",
            Many::ChosenDefs => "defs to choose from",
            Many::ChosenLambdas => "lambdas to choose from",
            Many::Parts => "exchanges or states in one body",
            Many::Neighbours => "neighbours",
        }
    }

    /// `style` is an index of [`PARTS`].
    pub fn case(self, width: usize, style: usize) -> Case {
        let mut numbers = 1..;
        let mut part = || PARTS[style].replace('#', &numbers.next().unwrap_or(0).to_string());
        let text = match self {
            Many::Arguments | Many::LambdaArguments => self.call(width, &mut part),
            Many::Defs => defs(width, &mut part) + &sum(0..width, &mut |it| format!("d{it}()")),
            Many::ChosenDefs => {
                let choice = |it: usize| format!("mux(uid() = 1, d{}, d{it})()", it % 2);
                defs(width, &mut part) + &sum(2..width, &mut { choice })
            }
            Many::ChosenLambdas => {
                let firsts = [part(), part()];
                let choice = |it: usize| {
                    format!("mux(uid() = 1, () => {}, () => {})()", firsts[it % 2], part())
                };
                sum(0..width, &mut { choice })
            }
            Many::Parts => sum(0..width, &mut |_| part()),
            Many::Neighbours => OF_NEIGHBOURS[style].into(),
        };
        on_a_crowd(&text, if self == Many::Neighbours { width + 1 } else { 2 })
    }

    /// Some arguments are calls too, so that the paths 1·0 and 10 both lead to a part, as do 1·11 and 11·1.
    fn call(self, width: usize, part: &mut dyn FnMut() -> String) -> String {
        let function = |arity: usize| {
            (
                listed(0..arity, &mut |it| format!("x{it}")),
                sum(0..arity, &mut |it| format!("x{it}")),
            )
        };
        let ((inner, inner_body), (outer, body)) = (function(WIDTHS[0]), function(width));
        let arguments = listed(0..width, &mut |position| match position {
            0 | 1 | 11 => format!("inner({})", listed(0..WIDTHS[0], &mut |_| part())),
            _ => part(),
        });
        let inner = format!("def inner({inner}) {{ {inner_body} }}");
        match self {
            Many::Arguments => {
                format!("{inner} def outer({outer}) {{ {body} }} outer({arguments})")
            }
            _ => format!("{inner} (({outer}) => {body})({arguments})"),
        }
    }
}

pub fn case(rng: &mut Rng) -> Case {
    let width = rng.pick(&WIDTHS) + rng.below(4);
    rng.pick(&Many::ALL).case(width, rng.below(PARTS.len()))
}

/// Parts at every level of a recursion, and of a nest of calls, each `depth` levels deep.
pub fn deep_cases(depth: usize, style: usize) -> [Case; 2] {
    let part = |number: &str| PARTS[style].replace('#', number);
    let recursion = format!(
        "def down(level) {{ if (level < 1) {{ 0 }} else {{ {} + down(level - 1) }} }} down({depth})",
        part("level")
    );
    let link = |it: usize| format!("def d{it}() {{ {} + d{}() }} ", part(&it.to_string()), it - 1);
    let chain = format!("def d0() {{ 0 }} {}d{depth}()", String::from_iter((1..=depth).map(link)));
    [recursion, chain].map(|text| on_a_crowd(&text, 2))
}

/// The second has a part one level further down, so that def 1 with a path could pass for def 10.
fn defs(count: usize, part: &mut dyn FnMut() -> String) -> String {
    let def = |it| {
        let body = if it == 1 { sum(0..2, &mut |_| part()) } else { part() };
        format!("def d{it}() {{ {body} }} ")
    };
    (0..count).map(def).collect()
}

fn listed(range: Range<usize>, item: &mut dyn FnMut(usize) -> String) -> String {
    Vec::from_iter(range.map(item)).join(", ")
}

/// As a balanced tree, so that a wide case is not a deep one too.
fn sum(range: Range<usize>, term: &mut dyn FnMut(usize) -> String) -> String {
    let middle = range.start.midpoint(range.end);
    match range.len() {
        1 => term(range.start),
        _ => format!("({} + {})", sum(range.start..middle, term), sum(middle..range.end, term)),
    }
}

/// All hear each other, for two rounds.
fn on_a_crowd(text: &str, devices: usize) -> Case {
    let options = semcheck_events::Options { rounds: Some(2), ..Default::default() };
    let stock =
        Scenario::open(&format!("complete:{devices}"), &options).expect("it is a stock network");
    let picks = |device: u32| {
        let pick = ("pick".into(), Reading::Data(i64::from(device).into()));
        text.contains("pick-hood").then_some(pick).into_iter().collect()
    };
    let program = parse(text, &Limits::default()).expect("it is built of whole expressions");
    Case { program, scenario: stock.with_sensors(picks, Priority::Over) }
}
