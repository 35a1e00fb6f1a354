//! A language's part in `conform`, `export` and `faults`.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use semcheck_diagnostics::Limits;
use semcheck_events::{Rng, Scenario, Structure};
use semcheck_inputs::Reads;
use semcheck_number::Num;
use semcheck_search::Shrinker;
use serde_json::Value as Json;

use crate::variant::{Departure, Library, Variant};
use crate::{Addition, Additions, Generated, Problem, Program};

/// No number that we expect is this long, and reading a longer one could take a while.
const LONGEST_NUMBER: usize = 2000;

/// Shrinks the program on which a planted fault showed.
pub type Exposure = Box<dyn FnOnce(&Shrinker) -> Generated + Send>;

pub trait Conformance: Sync {
    /// Fails if the fragment names a feature or a fault that the language does not have.
    fn suite(&self, fragment: &Fragment, seed: u64) -> Result<Box<dyn Suite>, Problem>;

    fn features(&self) -> Vec<Feature>;

    /// Those that are planted in the language's stand-in implementation.
    fn faults(&self) -> Vec<PlantedFault>;

    /// All that `--as` takes: the planted faults, and the libraries' further departures.
    fn departures(&self) -> Vec<Departure> {
        Vec::new()
    }

    fn libraries(&self) -> Vec<Library> {
        Vec::new()
    }

    /// Those that may be named as known, or suspected of a mistake.
    fn suspects(&self) -> Vec<PlantedFault> {
        let mut all = self.faults();
        let further = self.departures().into_iter().filter(|it| !it.is_left_out).map(|it| it.fault);
        all.extend(Vec::from_iter(further.filter(|fault| !all.contains(fault))));
        all
    }

    /// Draws a case as `fuzz` would, and says whether it shows the fault.
    fn expose(&self, fault: &PlantedFault, rng: &mut Rng) -> Option<Exposure>;

    /// The size of the fault's witness.
    fn least_size(&self, fault: &PlantedFault) -> Option<usize>;
}

/// Which cases an implementation is asked about.
#[derive(Clone, Debug, Default)]
pub struct Fragment {
    /// The names of features.
    pub without: Vec<String>,
    pub whole_numbers: bool,
    pub with: Additions,
    /// The names of departures that are known already. A case whose values one changes is left out.
    pub known: Vec<String>,
    /// How far a number may be from the right one; 0 for not at all.
    pub tolerance: f64,
    /// What is expected in place of the reference's values.
    pub variant: Option<Variant>,
}

impl Fragment {
    /// A variant that computes in floats has a `tolerance` by default.
    pub fn expect(&mut self, variant: Variant, tolerance: Option<f64>) {
        let usual = if variant.has_floats() { Variant::TOLERANCE } else { 0.0 };
        (self.tolerance, self.variant) = (tolerance.unwrap_or(usual), Some(variant));
    }
}

/// The cases of one fragment.
pub trait Suite: Sync {
    /// As many of the written cases as are in the fragment, the simplest first, whatever the seed.
    fn graded(&self) -> &[Arc<dyn Trial>];

    /// It depends only on the fragment, the seed and `index`. Nothing if the fragment has no case.
    fn generated(&self, index: u64) -> Option<Arc<dyn Trial>>;

    /// A user's own program as a case, or why it cannot be sent on this scenario.
    fn own(
        &self,
        _program: &dyn Program,
        _scenario: &Scenario,
        _limits: &Limits,
    ) -> Result<Arc<dyn Trial>, String> {
        Err("programs in this language cannot be sent".into())
    }

    /// The graded cases, and then generated ones.
    fn case(&self, index: u64) -> Option<Arc<dyn Trial>> {
        match index.checked_sub(self.graded().len() as u64) {
            Some(index) => self.generated(index),
            None => self.graded().get(index as usize).cloned(),
        }
    }
}

/// A case, with the values that the reference gives on it. It compares with its fragment's tolerance.
pub trait Trial: Send + Sync {
    fn name(&self) -> &str;

    /// The program as it is sent.
    fn text(&self) -> &str;

    /// The program, laid out for reading.
    fn pretty(&self) -> Generated;

    fn ast(&self) -> Json;

    fn structure(&self) -> &Structure;

    /// What the events are sent with.
    fn reads(&self) -> Reads {
        Reads::NONE
    }

    fn expected(&self) -> Vec<String>;

    /// Under a variant: whether that is not what the reference gives.
    fn departs(&self) -> bool {
        false
    }

    /// Under a variant: from where on nothing is expected, so that any answer is right.
    fn unknown_rest(&self) -> Option<UnknownRest> {
        None
    }

    /// Whose values are expected.
    fn oracle(&self) -> &'static str {
        "calculus"
    }

    /// What its text, its readings and its run use.
    fn features(&self) -> Vec<Feature>;

    /// The names of the rules that the reference uses.
    fn rules(&self) -> BTreeSet<&'static str>;

    /// Whether `answer` is some way of writing the value at `event`.
    fn is_right(&self, event: usize, answer: &str) -> bool;

    /// Whether the stand-in gives the right values with this fault on.
    fn passes_under(&self, fault: &PlantedFault) -> bool;

    /// Whether the stand-in gives these very `answers` with this fault on.
    fn gives_under(&self, fault: &PlantedFault, answers: &[String]) -> bool;

    /// The text of a smallest case in the fragment of which `fails` holds.
    fn shrink(&self, shrinker: &Shrinker, fails: &mut dyn FnMut(Arc<dyn Trial>) -> bool) -> String;
}

#[derive(Clone, Debug)]
pub struct UnknownRest {
    pub event: usize,
    pub why: String,
}

/// A construct or a built-in, by its name in `--without`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Feature {
    pub name: &'static str,
    /// A counterexample turns on its most prominent features. The rest mostly carry values in and out.
    pub prominence: u8,
    /// Whether a report may leave it out when it gave no trouble.
    pub is_minor: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlantedFault {
    pub name: &'static str,
    /// The rule that it breaks.
    pub rule: &'static str,
    /// Completes "It behaves as if ...".
    pub description: &'static str,
    /// Whether it changes which programs are accepted, and not how they run.
    pub is_in_typing: bool,
}

/// The one of `faults` that has this name.
pub fn find_fault(faults: &[PlantedFault], name: &str) -> Result<PlantedFault, Problem> {
    let names = || faults.iter().map(|fault| fault.name);
    faults.iter().copied().find(|fault| fault.name == name).ok_or_else(|| {
        let hint = match semcheck_diagnostics::nearest(name, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the faults are: {}", Vec::from_iter(names()).join(" ")),
        };
        Problem::usage(format!("there is no fault `{name}`; {hint}"))
    })
}

/// Whether `text` is some way of writing `number`, such as `0.5` or `2/4` for a half.
pub fn spells_number(text: &str, number: &Num, tolerance: f64) -> bool {
    read_number(text.trim()).is_some_and(|given| is_close(&given, number, tolerance))
}

/// Ours, or what other languages print for a float: `1e-7`, `inf`, `NaN`.
fn read_number(text: &str) -> Option<Num> {
    let text = Some(text).filter(|text| text.len() <= LONGEST_NUMBER)?;
    let text = text.strip_prefix('+').unwrap_or(text);
    let exact = |text: &str| {
        Num::parse(Some(text).filter(|it| Num::least_bits(it) <= 4 * LONGEST_NUMBER as u64)?)
    };
    // Digits are always read exactly, since a float could round them to the right answer.
    let as_others_write_it = |float| match text.contains(char::is_numeric) {
        true => exact(
            format!("0{text}")
                .to_lowercase()
                .replacen("0-", "-0", 1)
                .replace(".e", "e")
                .trim_end_matches('.'),
        ),
        false => Some(Num::from_float(float)),
    };
    exact(text).or_else(|| text.parse().ok().and_then(as_others_write_it))
}

/// The tolerance is relative, and absolute for numbers between -1 and 1.
fn is_close(given: &Num, expected: &Num, tolerance: f64) -> bool {
    let is_near =
        || (given - expected).to_f64().abs() <= tolerance * expected.to_f64().abs().max(1.0);
    given == expected || tolerance > 0.0 && given.is_finite() && expected.is_finite() && is_near()
}

/// Why a program with this `feature` is not sent. The feature may have come with an `addition`.
pub fn left_out(feature: &str, addition: Option<Addition>) -> String {
    let advice = addition.map(|it| format!("; `--with {}` brings it", it.name()));
    format!("it uses `{feature}`, which is left out{}", advice.unwrap_or_default())
}

/// The cells of values that a survey of a run has been through. A long list is the value of many
/// expressions, and to walk it for each would take quadratic time.
pub struct Surveyed<Cell>(HashMap<usize, Arc<Cell>>);

impl<Cell> Default for Surveyed<Cell> {
    fn default() -> Self {
        Surveyed(HashMap::new())
    }
}

impl<Cell> Surveyed<Cell> {
    /// A cell is kept, so that its address stays its own. Past this many, all are forgotten.
    const MOST: usize = 1 << 20;

    pub fn is_new(&mut self, cell: &Arc<Cell>) -> bool {
        if self.0.len() == Self::MOST {
            self.0.clear();
        }
        self.0.insert(Arc::as_ptr(cell).addr(), cell.clone()).is_none()
    }
}
