//! `fuzz --language xc`: the four properties, on generated programs of XC and of HFC.

mod encoding;
mod own;

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Rng, Scenario};
use semcheck_harness::fuzz::{DEFAULT_SIZE, Request, Shrink, Tally, Target, Witness, tightened};
use semcheck_harness::property::{Property, Selection};
use semcheck_harness::{Language, Options, Problem};
use semcheck_inputs::Reads;
use semcheck_search::{Failure, Verdict, guarded};
use semcheck_xc_generate::{Case, scenario_for};
use semcheck_xc_syntax::{Program, Surface};
use semcheck_xc_types::System;

use crate::XcLanguage;
use crate::language::system_named;
use crate::program::Typed;

const DETERMINISM: &str = "determinism";
const TYPE_SOUNDNESS: &str = "type-soundness";
const ENCODING: &str = "encoding";
const SELF_STABILISATION: &str = "self-stabilisation";

pub(crate) const PROPERTIES: [Property; 4] = [
    Property {
        name: DETERMINISM,
        says: "every engine, in any causal order, gives each event one value",
        one_in: 1,
    },
    Property {
        name: TYPE_SOUNDNESS,
        says: "each entry of a result has the program's type, and only `head` or `tail` sticks",
        one_in: 1,
    },
    Property {
        name: ENCODING,
        says: "the translation of an HFC program keeps every event's value",
        one_in: 4,
    },
    Property {
        name: SELF_STABILISATION,
        says: "where an HFC program forgets its history, so does its translation",
        one_in: 64,
    },
];

/// How many programs are drawn in the search for one that the system accepts.
const MOST_DRAWS: usize = 200;

/// Fails if a limit refuses a program, or if none is accepted.
pub(crate) fn accepted(
    rng: &mut Rng,
    options: &semcheck_xc_generate::Options,
    system: System,
    limits: &Limits,
) -> Result<(Surface, Typed), Diagnostic> {
    let (mut options, mut draws) = (options.clone(), 0);
    loop {
        draws += 1;
        let surface = semcheck_xc_generate::program(rng, &options);
        match Program::resolve(&surface, limits).and_then(|it| Typed::new(it, system, limits)) {
            Ok(typed) => return Ok((surface, typed)),
            Err(refusal) if refusal.is_limit() || draws == MOST_DRAWS => return Err(refusal),
            // A large program nearly always has some function that `safe` refuses.
            Err(_) if draws == MOST_DRAWS / 10 => options.without.extend(["higher-order"]),
            Err(_) => {}
        }
    }
}

pub(crate) struct Fuzzer {
    selection: Selection,
    system: System,
    size: usize,
    options: Options,
}

impl Fuzzer {
    pub fn new(request: &Request) -> Result<Fuzzer, Problem> {
        if request.exhaustive {
            return Err(XcLanguage.about().lacks("searches with `--exhaustive`"));
        }
        let size = request.size.unwrap_or(DEFAULT_SIZE);
        Ok(Fuzzer {
            selection: Selection::named(&PROPERTIES, &request.properties)?,
            system: system_named(request.system, System::Safe),
            size,
            options: tightened(&request.options, size),
        })
    }

    fn try_own(&self, due: &[&'static str], rng: &mut Rng, trial: &mut Trial<'_, '_>) {
        let (options, limits) = (&self.options, &self.options.limits);
        let size = rng.between(self.size / 2, self.size * 3 / 2);
        let wanted = semcheck_xc_generate::Options { size, without: Vec::new() };
        let Ok((program, typed)) = accepted(rng, &wanted, self.system, limits) else { return };
        let case = Case { scenario: scenario_for(rng, &program, &[]), program };
        let Ok(typed) = typed.with_readings_of(&case.scenario, self.system, limits) else { return };
        let reference = own::counted_run(&typed, &case.scenario, options, trial.tally);
        for &property in due {
            let verdict =
                guarded(|| own::test(property, &typed, &reference, &case.scenario, options));
            let (case, system, options) = (case.clone(), self.system, *options);
            trial.record(
                property,
                verdict,
                Box::new(move |failure, shrinker| {
                    own::witness(case, system, failure, shrinker, &options)
                }),
            );
        }
    }

    fn try_translated(&self, property: &'static str, rng: &mut Rng, trial: &mut Trial<'_, '_>) {
        let (case, options) =
            (encoding::case(property, rng, self.size, &self.options), self.options);
        let verdict = guarded(|| encoding::test(property, &case, &options));
        trial.record(
            property,
            verdict,
            Box::new(move |failure, shrinker| encoding::witness(case, failure, shrinker, &options)),
        );
    }
}

/// What one index has shown so far.
struct Trial<'t, 'a> {
    tally: &'t mut Tally,
    /// Nothing until some property is decided.
    events: Option<usize>,
    is_over_a_limit: bool,
    failures: Vec<(Failure, Shrink<'a>)>,
}

impl<'a> Trial<'_, 'a> {
    fn record(
        &mut self,
        property: &'static str,
        verdict: Result<Verdict, Failure>,
        shrink: Shrink<'a>,
    ) {
        self.is_over_a_limit |= verdict.as_ref().is_ok_and(Verdict::is_over_a_limit);
        let events = match verdict.unwrap_or_else(Verdict::Fails) {
            Verdict::Inconclusive(_) => return self.tally.undecided(property),
            Verdict::Holds { events, .. } => events,
            Verdict::Fails(failure) => {
                let events = failure.event + 1;
                self.failures.push((Failure { property, ..failure }, shrink));
                events
            }
        };
        self.tally.checked(property);
        self.events = self.events.or(Some(events));
    }
}

impl Target for Fuzzer {
    fn properties(&self) -> &Selection {
        &self.selection
    }

    fn rules(&self) -> Vec<&'static str> {
        let runs_its_own = self.selection.has(DETERMINISM) || self.selection.has(TYPE_SOUNDNESS);
        let is_of_device = |rule: &&str| runs_its_own && !rule.starts_with('X');
        semcheck_spec::names_in("xc").filter(is_of_device).collect()
    }

    fn exercises(&self) -> Vec<&'static str> {
        own::EXERCISES.into()
    }

    fn try_case(&self, index: u64, tally: &mut Tally) -> Vec<(Failure, Shrink<'_>)> {
        let mut trial = Trial { tally, events: None, is_over_a_limit: false, failures: Vec::new() };
        let due = |names: [&'static str; 2]| {
            Vec::from_iter(names.into_iter().filter(|it| self.selection.is_due(it, index)))
        };
        let rng = || Rng::for_case(self.options.seed, index);
        let own = due([DETERMINISM, TYPE_SOUNDNESS]);
        if !own.is_empty() {
            self.try_own(&own, &mut rng(), &mut trial);
        }
        for property in due([ENCODING, SELF_STABILISATION]) {
            self.try_translated(property, &mut rng(), &mut trial);
        }
        match trial.events {
            Some(events) => trial.tally.case(events),
            None if trial.is_over_a_limit => trial.tally.inconclusive("over a limit"),
            None => trial.tally.inconclusive("the premises are not met"),
        }
        trial.failures
    }
}

/// Keeps the latest message of a failure that shrinking has kept alike.
fn fails_alike(
    failure: &Failure,
    message: &mut String,
    test: impl FnOnce() -> Option<Verdict>,
) -> bool {
    let again =
        guarded(|| test()?.failure()).unwrap_or_else(Some).filter(|it| it.kind == failure.kind);
    again.map(|it| message.clone_from(&it.diagnostic.message)).is_some()
}

fn witness(
    program: String,
    size: usize,
    scenario: Scenario,
    message: String,
    failure: &Failure,
) -> Witness {
    let directives = vec![format!("property: {}", failure.property)];
    let reads = Program::from_text(&program, &Limits::default())
        .map_or(Reads::ALL, |it| it.reads(&[it.main]));
    Witness { program, size, scenario: Some(scenario), message, directives, reads }
}

pub(crate) fn replay(
    source: &Source,
    property: &str,
    scenario: &Scenario,
    options: &Options,
) -> Result<(Verdict, usize), Diagnostic> {
    let names = PROPERTIES.map(|it| it.name);
    let property = names.into_iter().find(|&name| name == property).ok_or_else(|| {
        Diagnostic::error("bad-directive", format!("expected one of {}", names.join(", ")))
    })?;
    let program = Program::read(source, &options.limits)?;
    let size = program.flattened().size();
    let mut verdict = match property {
        _ if scenario.structure(&options.limits).is_ok_and(|it| it.is_empty()) => {
            Verdict::undecided("there is no event")
        }
        ENCODING | SELF_STABILISATION => encoding::replay(property, source, scenario, options)?,
        _ => own::retest(property, program, System::Hm, scenario, options)?,
    };
    if let Verdict::Fails(failure) = &mut verdict {
        failure.property = property;
    }
    Ok((verdict, size))
}
