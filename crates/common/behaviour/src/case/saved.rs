//! A case as JSON, which `--replay` takes. Its environment and its pasts are written as in a trace.

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::{Options, Scenario, Step, Trace};
use semcheck_harness::Problem;
use semcheck_inputs::{Datum, DeviceId, Reads};
use semcheck_number::Num;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value as Json, json};

use super::{Case, Corruption, MOST_LINGER, Past, Settings, Timetable, Way};
use crate::Bounds;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a case, with `environment` and `runs`")]
struct SavedCase {
    environment: Written,
    runs: Vec<SavedWay>,
    #[serde(default, skip_serializing_if = "is_default")]
    settings: Settings,
}

impl SavedCase {
    fn read(text: &str) -> Result<SavedCase, Problem> {
        let case: SavedCase = serde_json::from_str(text).map_err(refusal)?;
        let why = "its `settings` must be as the flags of the same names take them";
        if case.settings.are_valid() { Ok(case) } else { Err(refusal(why)) }
    }
}

impl Settings {
    /// A case that cannot be read has none, and is reported when it is run.
    pub fn in_case(text: &str) -> Settings {
        SavedCase::read(text).map(|case| case.settings).unwrap_or_default()
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct SavedWay {
    #[serde(skip_serializing_if = "Option::is_none")]
    past: Option<Written>,
    #[serde(skip_serializing_if = "is_default")]
    together: bool,
    #[serde(skip_serializing_if = "is_default")]
    linger: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    corruptions: Vec<SavedCorruption>,
    #[serde(skip_serializing_if = "is_default")]
    opening: Vec<Vec<DeviceId>>,
    cycle: Vec<Vec<DeviceId>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pace: Option<Written>,
    #[serde(skip_serializing_if = "is_default")]
    bunched: bool,
    #[serde(skip_serializing_if = "is_default")]
    seed: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedCorruption {
    #[serde(default, skip_serializing_if = "is_default")]
    program: usize,
    holder: DeviceId,
    sender: DeviceId,
    slot: usize,
    value: Written,
}

/// JSON as it was written, so that its numbers stay exact.
type Written = Box<RawValue>;

fn written(value: impl Serialize) -> Written {
    to_raw_value(&value).expect("JSON and text can be written")
}

/// A value in the program's syntax, or a plain number or Boolean.
fn datum(value: &RawValue, limits: &Limits) -> Result<Datum, Problem> {
    let text = serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned());
    let datum = text.parse().map(Datum::Bool).ok().or_else(|| Datum::parse(&text, limits));
    datum.ok_or_else(|| refusal(format!("`{text}` is not plain data")))
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn refusal(why: impl std::fmt::Display) -> Problem {
    Problem::in_call(Diagnostic::error("bad-case", format!("cannot replay this case: {why}")))
}

impl Case {
    /// The seeds are left out unless the case `has_chance`.
    pub fn to_json(&self, bounds: &Bounds, reads: Reads, has_chance: bool) -> Json {
        let reads = Reads { random: false, ..reads };
        let way = |Way { past, linger, corruptions, timetable, seed, .. }: &Way| SavedWay {
            past: (!past.trace.is_empty()).then(|| written(past.trace.to_json(reads))),
            together: past.together,
            linger: *linger,
            corruptions: corruptions.iter().map(SavedCorruption::from).collect(),
            opening: timetable.opening.clone(),
            cycle: timetable.cycle.clone(),
            pace: (timetable.pace != Num::ONE).then(|| written(timetable.pace.to_string())),
            bunched: timetable.is_bunched,
            seed: if has_chance { *seed } else { 0 },
        };
        let ending = Trace::new(None, vec![Step::Env(self.ending.clone())]).to_json(reads);
        let environment = written(&ending["steps"][0]["Env"]);
        let settings = Settings::of(bounds, has_chance);
        json!(SavedCase { environment, runs: self.ways.iter().map(way).collect(), settings })
    }

    pub fn from_json(text: &str, limits: &Limits) -> Result<Case, Problem> {
        let SavedCase { environment, runs, .. } = SavedCase::read(text)?;
        let first = runs.first().and_then(|way| way.cycle.first()?.first());
        let device = first.ok_or_else(|| refusal("it needs a run, with a `cycle`"))?;
        // A scenario must have an event.
        let steps = format!(
            r#"{{"steps": [{{"Env": {environment}}}, {{"Fire": {{"device": {device}, "time": 0}}}}]}}"#
        );
        let Some(Step::Env(ending)) = trace(&steps, limits)?.steps().next() else {
            return Err(refusal("it needs an `environment`"));
        };
        let ways: Vec<Way> =
            runs.into_iter().map(|it| it.read(limits)).collect::<Result<_, _>>()?;
        if !ways.iter().all(|way| way.timetable.suits(&ending)) {
            return Err(refusal(
                "a `cycle` must fire every device, each turn must list devices that are on in order \
                 of id, and a `pace` must be positive",
            ));
        }
        Ok(Case { ending, ways })
    }
}

fn trace(steps: &str, limits: &Limits) -> Result<Trace, Problem> {
    let options = Options { limits: *limits, ..Options::default() };
    let scenario = Scenario::from_text(steps, &options)?;
    let trace = scenario.trace().filter(|_| scenario.world().is_none());
    trace.cloned().ok_or_else(|| refusal("a `past` is a trace, with `steps`"))
}

impl SavedWay {
    fn read(self, limits: &Limits) -> Result<Way, Problem> {
        let SavedWay { past, together, linger, corruptions, opening, cycle, pace, bunched, seed } =
            self;
        if linger > MOST_LINGER {
            return Err(refusal(format!("`linger` is at most {MOST_LINGER}")));
        }
        let corruption = |SavedCorruption { program, holder, sender, slot, value }| {
            Ok(Corruption { program, holder, sender, slot, datum: datum(&value, limits)? })
        };
        let Datum::Num(pace) = datum(&pace.unwrap_or_else(|| written(1)), limits)? else {
            return Err(refusal("a `pace` is a number"));
        };
        let trace = past.map_or(Ok(Past::none().trace), |past| trace(past.get(), limits))?;
        Ok(Way {
            past: Past { trace, together },
            linger,
            corruptions: corruptions.into_iter().map(corruption).collect::<Result<_, Problem>>()?,
            timetable: Timetable { opening, cycle, pace, is_bunched: bunched },
            seed,
            spares_a_list: false,
        })
    }
}

impl From<&Corruption> for SavedCorruption {
    fn from(&Corruption { program, holder, sender, slot, ref datum }: &Corruption) -> Self {
        SavedCorruption { program, holder, sender, slot, value: written(datum.to_string()) }
    }
}
