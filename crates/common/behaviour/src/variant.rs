//! `equiv --as`: a program against its own variant, and the departures that make the difference.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use semcheck_diagnostics::alarm::unless_interrupted;
use semcheck_diagnostics::{Limits, Source};
use semcheck_events::{Rng, Scenario, SensorChoices};
use semcheck_harness::conformance::spells_number;
use semcheck_harness::explain::{Answer, Execution, Fold, Moment, Outline};
use semcheck_harness::variant::{Departure, Library, Prediction, Variant};
use semcheck_harness::{About, Engine, Halt, Keep, Options, Problem, Program, Run, SensorSetting};
use semcheck_inputs::{DeviceId, Name, Reads, Sensors};
use semcheck_number::{Num, in_full};
use semcheck_search::{Campaign, Verdict};

use crate::course;
use crate::equiv::{USUAL_CASES, compare, generate};
use crate::search::Search;
use crate::{Bounds, Outcome};

/// Each of these costs two runs for each departure.
const MOST_DIFFERENCES: usize = 200;

/// The departures of a variant that matter to one program.
#[derive(Clone, Debug, Default)]
pub struct Touches {
    /// Each changed a value on some network on which the whole variant did.
    pub found: Vec<Departure>,
    /// Those that are not modelled, and that the values on some network may turn on.
    pub left_out: Vec<Departure>,
    /// Those that take the variant over a limit, on a network where the rules stay within it.
    pub runaways: Vec<Departure>,
    /// Those that the variant names.
    pub libraries: Vec<Library>,
}

/// A program as a variant runs it, or with no departures as the rules do.
pub struct Side {
    program: Box<dyn Program>,
    departures: Vec<&'static str>,
    tolerance: f64,
}

impl Side {
    /// The rules' side, and then the variant's. `copies` are one program, loaded twice.
    pub fn both(copies: [Box<dyn Program>; 2], variant: &Variant) -> [Side; 2] {
        // Or else rounding alone would touch every program that divides.
        let rounds = variant.has_floats() && variant.departures.len() > 1;
        let tolerance = if rounds { Variant::TOLERANCE } else { 0.0 };
        let [first, second] = copies;
        [(first, Vec::new()), (second, variant.names())].map(|(program, departures)| Side {
            program,
            departures,
            tolerance,
        })
    }
}

/// Nothing is known from a doubt on. A stop refutes no theorem here, since no rule led to it.
fn certain(Prediction { mut run, doubt }: Prediction) -> Run {
    if let Some(doubt) = doubt {
        run.values.truncate(doubt.event);
        run.halt = Some(Halt { event: doubt.event, ..Halt::unsupported(doubt.reason()) });
    }
    if let Some(halt) = run.halt.as_mut().filter(|halt| halt.is_stuck()) {
        halt.diagnostic.cause = None;
    }
    run
}

/// `sides` come from [`Side::both`], and `outcome` from comparing them.
pub fn touches(
    sides: [&dyn Program; 2],
    variant: &Variant,
    outcome: &Outcome,
    bounds: &Bounds,
    campaign: Campaign,
) -> Result<Touches, Problem> {
    let search = &Search::comparing(sides.into(), bounds)?;
    let (blame, libraries) = (Blame { search, variant }, variant.libraries.clone());
    let scenario = |index| {
        let rng = &mut Rng::for_case(bounds.options.seed, index);
        search.with_fixed_sensors(generate(search, rng, &search.shape())).ok()
    };
    let mut tried = (0..outcome.report.cases).take_while(|_| outcome.over_a_limit > 0);
    let runaways = unless_interrupted(|| tried.find_map(|it| blame.runaways(&scenario(it)?)));
    let runaways = runaways.flatten().unwrap_or_default();
    if outcome.witness.is_none() && outcome.report.inconclusive == outcome.over_a_limit {
        return Ok(Touches { runaways, libraries, ..Touches::default() });
    }
    let witness = outcome.witness.iter().flat_map(|it| &it.exhibits);
    let mut names: BTreeSet<_> =
        witness.flat_map(|it| blame.on(&it.scenario).unwrap_or_default()).collect();
    let cases = bounds.cases.unwrap_or(USUAL_CASES).min(outcome.report.cases.saturating_add(1000));
    let try_case = |index| blame.on(&scenario(index)?);
    let mut costly = 0;
    campaign.watcher.begin(Some(cases), "cases");
    campaign.run(cases, try_case, |_, blamed| {
        // A case that cannot be run is most likely over a limit, and slow too.
        costly += blamed.as_ref().map_or(MOST_DIFFERENCES / 10, |it| it.len().min(1));
        names.extend(blamed.into_iter().flatten());
        if costly < MOST_DIFFERENCES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let named = variant.departures.iter().filter(|it| names.contains(it.fault.name)).cloned();
    let (left_out, found) = named.partition(|it| it.is_left_out);
    Ok(Touches { found, left_out, runaways, libraries })
}

struct Blame<'a> {
    search: &'a Search<'a>,
    variant: &'a Variant,
}

impl Blame<'_> {
    /// The departures that matter on `scenario`: alone, or as a part of the whole variant.
    fn on(&self, scenario: &Scenario) -> Option<Vec<&'static str>> {
        let (program, options) = (self.search.programs[0], &self.search.bounds.options);
        let predict = |names: &[&str]| program.run_as(names, scenario, options, Keep::All).ok();
        let run = |names: &[&str]| predict(names).map(certain);
        let differ = |runs: [Run; 2]| compare(self.search, &runs).failure().is_some();
        let whole = predict(&self.variant.names())?;
        let mut blamed = Vec::from_iter(whole.doubt.map(|doubt| doubt.departure));
        let whole = certain(whole);
        let right = program.run(program.engines(options)[0], scenario, options, Keep::All).ok()?;
        match compare(self.search, &[right, whole.clone()]) {
            Verdict::Fails(_) => {}
            verdict => return (!verdict.is_over_a_limit()).then_some(blamed),
        }
        let all = &self.variant.departures;
        for Departure { fault, needs, .. } in all.iter().filter(|it| !it.is_left_out) {
            let alone = [needs.as_slice(), &[fault.name]].concat();
            let others = self.variant.names_without(fault.name);
            // One that another needs is on in `others` all the same, and so is blamed only alone.
            if differ([run(needs)?, run(&alone)?]) || differ([run(&others)?, whole.clone()]) {
                blamed.push(fault.name);
            }
        }
        Some(blamed)
    }

    /// If the variant is over a limit on `scenario`: the departures without which it would be far from one.
    fn runaways(&self, scenario: &Scenario) -> Option<Vec<Departure>> {
        let (program, options) = (self.search.programs[0], &self.search.bounds.options);
        let shallow = &Options { limits: course::shallow(&options.limits), ..*options };
        let is_over = |names: &[&str], options| {
            let prediction = program.run_as(names, scenario, options, Keep::Last);
            prediction.is_ok_and(|it| it.run.halt.is_some_and(|halt| halt.diagnostic.is_limit()))
        };
        let all = self.variant.names();
        let is_needed =
            |it: &&Departure| !is_over(&self.variant.names_without(it.fault.name), shallow);
        (is_over(&all, shallow) && !is_over(&[], shallow) && is_over(&all, options))
            .then(|| self.variant.departures.iter().filter(is_needed).cloned().collect())
    }
}

impl Program for Side {
    fn language(&self) -> &'static About {
        self.program.language()
    }

    fn source(&self) -> &Source {
        self.program.source()
    }

    fn standalone(&self) -> Cow<'_, str> {
        self.program.standalone()
    }

    fn size(&self) -> usize {
        self.program.size()
    }

    fn engines(&self, options: &Options) -> Vec<Engine> {
        self.program.engines(options)
    }

    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        self.program.sensor_choices(rng)
    }

    fn measured_sensors(&self) -> Vec<Name> {
        self.program.measured_sensors()
    }

    fn reads(&self, scenario: Option<&Scenario>) -> Reads {
        self.program.reads(scenario)
    }

    fn constants(&self) -> Vec<Num> {
        self.program.constants()
    }

    fn readings(
        &self,
        settings: &[SensorSetting],
        devices: &[DeviceId],
        limits: &Limits,
    ) -> Result<BTreeMap<DeviceId, Sensors>, Problem> {
        self.program.readings(settings, devices, limits)
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        if self.departures.is_empty() {
            return self.program.run(engine, scenario, options, keep);
        }
        self.run_as(&self.departures, scenario, options, keep).map(certain)
    }

    fn run_as(
        &self,
        departures: &[&str],
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Prediction, Problem> {
        self.program.run_as(departures, scenario, options, keep)
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        self.program.compare(scenario, options)
    }

    fn rules_fired(
        &self,
        engine: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        self.program.rules_fired(engine, scenario, options)
    }

    fn matches(&self, expected: &str, actual: &str) -> bool {
        self.program.matches(expected, actual)
    }

    fn is_renaming(&self, first: &str, second: &str, limits: &Limits) -> bool {
        self.program.is_renaming(first, second, limits)
            || differ_by_rounding(first, second, self.tolerance)
    }

    fn derivation(
        &self,
        _: &Execution,
        _: Option<Engine>,
        _: Moment,
        _: Fold,
    ) -> Result<Answer<Outline>, Problem> {
        Err(Problem::usage("a variant follows no rules, and so has no derivations"))
    }
}

fn differ_by_rounding(first: &str, second: &str, tolerance: f64) -> bool {
    let [first, second] =
        [first, second].map(|text| Vec::from_iter(text.split(['(', ')', ',', '{', '}', ':'])));
    let is_close = |(ours, theirs): (&&str, &&str)| {
        ours == theirs
            || Num::parse(&in_full(ours.trim()))
                .is_some_and(|it| spells_number(theirs, &it, tolerance))
    };
    first.len() == second.len() && first.iter().zip(&second).all(is_close)
}
