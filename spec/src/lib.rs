//! The rules of each calculus, stated once, as data. The book, `semcheck rules` and the
//! derivations all read them from here.
//!
//! Internal to semcheck: no stable API.

pub mod notation;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

/// Each file of `rules/`, in the order of the book.
const FILES: &[(&str, &str)] = &[
    ("hfc/syntax.ron", include_str!("../rules/hfc/syntax.ron")),
    ("hfc/builtins.ron", include_str!("../rules/hfc/builtins.ron")),
    ("hfc/types.ron", include_str!("../rules/hfc/types.ron")),
    ("hfc/device.ron", include_str!("../rules/hfc/device.ron")),
    ("hfc/network.ron", include_str!("../rules/hfc/network.ron")),
    ("hfc/denotation.ron", include_str!("../rules/hfc/denotation.ron")),
    ("xc/syntax.ron", include_str!("../rules/xc/syntax.ron")),
    ("xc/types.ron", include_str!("../rules/xc/types.ron")),
    ("xc/device.ron", include_str!("../rules/xc/device.ron")),
    ("xc/denotation.ron", include_str!("../rules/xc/denotation.ron")),
    ("xc/encoding.ron", include_str!("../rules/xc/encoding.ron")),
    ("fc.ron", include_str!("../rules/fc.ron")),
    ("proto-core.ron", include_str!("../rules/proto-core.ron")),
    ("proto.ron", include_str!("../rules/proto.ron")),
];

/// In premises and conclusions, `_1` and `_{n+1}` are subscripts, and `^f` and `^{-1}` superscripts.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    /// Unique among all calculi.
    pub name: String,
    /// `hfc`, `xc`, `fc`, `proto-core` or `proto`.
    pub calculus: String,
    pub premises: Vec<String>,
    pub conclusion: String,
    /// A sentence or two.
    pub meaning: String,
    /// The title and section of the paper, or that the rule is ours.
    pub source: String,
    /// The arguments of a `semcheck` command whose output shows the rule at work.
    pub example: String,
    /// A short name for each way in which the rule can fail to apply. Each needs a test.
    #[serde(default)]
    pub fails: Vec<String>,
}

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let parse = |(name, text): &(&str, &str)| -> Vec<Rule> {
        ron::from_str(text)
            .unwrap_or_else(|error| panic!("the built-in file {name} is broken: {error}"))
    };
    FILES.iter().flat_map(parse).collect()
});

pub fn rules() -> &'static [Rule] {
    &RULES
}

pub fn rule(name: &str) -> Option<&'static Rule> {
    rules().iter().find(|rule| rule.name.eq_ignore_ascii_case(name))
}

/// Where a rule is in the source. `index.ron` holds this for an installed tool, and a test keeps it true.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Whereabouts {
    pub function: String,
    pub file: String,
    /// How many test functions claim the rule.
    pub tests: usize,
    pub test_files: Vec<String>,
    /// In the book.
    pub page: String,
}

impl Rule {
    pub fn whereabouts(&self) -> Whereabouts {
        static INDEX: LazyLock<BTreeMap<String, Whereabouts>> = LazyLock::new(|| {
            ron::from_str(include_str!("../index.ron")).expect("the built-in index is valid")
        });
        INDEX.get(&self.name).cloned().unwrap_or_default()
    }
}

/// The names of the rules of one calculus.
pub fn names_in(calculus: &str) -> impl Iterator<Item = &'static str> {
    rules().iter().filter(move |rule| rule.calculus == calculus).map(|rule| rule.name.as_str())
}
