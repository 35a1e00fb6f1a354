//! The properties of the translation from HFC, by which the two calculi check each other.

use semcheck_diagnostics::{Cause, Diagnostic, Source};
use semcheck_events::{Rng, Scenario, Step, Trace};
use semcheck_generate::{Accepts, Case, Feature, shrink};
use semcheck_harness::fuzz::Witness;
use semcheck_harness::{Halt, Options};
use semcheck_hfc_language::{self as hfc, Hfc};
use semcheck_inputs::DeviceId;
use semcheck_number::{Num, Numbers};
use semcheck_search::{Failure, Shrinker, Verdict};
use semcheck_values::Value;
use semcheck_xc_syntax::Program;
use semcheck_xc_types::System;
use semcheck_xc_values::{FaultKind, NValue};

use super::{ENCODING, fails_alike};
use crate::compare::Outputs;
use crate::program::Typed;
use crate::{DEVICE, translate};

/// A finding is an `.xc` file, which holds its HFC program in a comment that starts so.
const ORIGINAL: &str = "// HFC: ";

/// How many rounds the final environment is given, and for how long a message lasts in them.
const ROUNDS: i64 = 10;
const TIMEOUT: i64 = 2;

/// A program that is in the fragment, if one of a few draws is.
pub(super) fn case(property: &str, rng: &mut Rng, size: usize, options: &Options) -> Case {
    let outside = ["higher-order", "function-results", "pick-hood", "map-hood", "fold-hood"];
    let without = outside.into_iter().filter_map(|name| name.parse::<Feature>().ok()).collect();
    let wanted =
        semcheck_generate::Options { size, system: Accepts::Safe, without, ..Default::default() };
    let suits = |case: &Case| {
        (property == ENCODING || case.scenario.trace().is_some())
            && translate(&case.program, &options.limits).is_ok()
    };
    let mut draw = || semcheck_generate::case(rng, &wanted);
    (0..8).map(|_| draw()).find(suits).unwrap_or_else(draw)
}

/// The two programs, and how to run them.
struct Pair<'a> {
    hfc: Hfc,
    xc: Typed,
    options: &'a Options,
}

/// What each gave on one scenario.
struct Runs {
    hfc: Vec<(DeviceId, Value)>,
    hfc_halt: Option<Halt>,
    xc: Outputs,
}

pub(super) fn test(
    property: &str,
    Case { program, scenario }: &Case,
    options: &Options,
) -> Verdict {
    let limits = &options.limits;
    if options.numbers == Some(Numbers::Float) {
        return Verdict::undecided(
            "the translation adds in another order, so it needs exact numbers",
        );
    }
    let translation = match translate(program, limits) {
        Ok(translation) => translation.program,
        Err(why) => return Verdict::undecided(format!("it is outside the fragment: {why}")),
    };
    let hfc = match Hfc::new(&Source::new("", &program.to_string()), limits) {
        Ok(hfc) => hfc,
        Err(refusal) => return Verdict::Inconclusive(refusal),
    };
    let xc = Program::from_text(&translation.to_string(), limits)
        .and_then(|it| Typed::new(it, System::Safe, limits));
    let pair = match xc {
        Ok(xc) => Pair { hfc, xc, options },
        Err(refusal) if refusal.is_limit() => return Verdict::Inconclusive(refusal),
        Err(refusal) => {
            return Verdict::fails(
                "it is refused",
                format!("the translation is refused: {}", refusal.message),
            );
        }
    };
    let verdict =
        if property == ENCODING { pair.keeps_values(scenario) } else { pair.stabilises(scenario) };
    verdict.unwrap_or_else(Verdict::Inconclusive)
}

impl Pair<'_> {
    /// Fails if either is over a limit, or lacks a reading.
    fn run(&self, scenario: &Scenario) -> Result<Runs, Diagnostic> {
        let bound = self.hfc.bind(scenario, &self.options.limits).map_err(|it| it.diagnostic)?;
        let (setup, mut values) = (hfc::setup_of(self.options, &bound.program), Vec::new());
        let ending = hfc::run(hfc::DEVICE, &setup, scenario, &mut |device, it| {
            values.push((device, it.clone()))
        });
        let hfc_halt = hfc::halt(&ending, &bound.program, &bound.typing);
        let xc = self.xc.outputs(DEVICE, scenario, self.options).unwrap_or_default();
        match (hfc_halt, xc.over_limit()) {
            (Some(halt), _) if !halt.is_stuck() => Err(halt.diagnostic),
            (_, Some(fault)) => Err(self.xc.describe(fault)),
            (hfc_halt, _) => Ok(Runs { hfc: values, hfc_halt, xc }),
        }
    }

    /// A field is compared on its domain, and a local value with the whole nvalue.
    fn is_image(&self, value: &Value, image: &NValue) -> bool {
        let program = &self.xc.program;
        match value {
            Value::Field(field) => field.iter().all(|(at, it)| {
                it.show_data().to_string() == image.at(at).show(program).to_string()
            }),
            local => local.show_data().to_string() == image.show(program).to_string(),
        }
    }

    fn keeps_values(&self, scenario: &Scenario) -> Result<Verdict, Diagnostic> {
        let Runs { hfc, hfc_halt, xc } = self.run(scenario)?;
        let is_undefined =
            hfc_halt.as_ref().is_some_and(|it| it.diagnostic.cause == Some(Cause::Undefined));
        let parting = (0..=hfc.len()).find(|&event| match (hfc.get(event), xc.at(event)) {
            (Some((_, value)), Some(Ok(image))) => !self.is_image(value, image),
            (None, Some(Err(fault))) => {
                !(is_undefined && matches!(*fault.kind, FaultKind::Undefined(_)))
            }
            (value, image) => value.is_some() || image.is_some() || hfc_halt.is_some(),
        });
        let Some(event) = parting else { return Ok(Verdict::holds(xc.events())) };
        let ours = hfc
            .get(event)
            .map_or("stops".into(), |(_, value)| format!("gives {}", value.show_data()));
        let message = format!(
            "at event {event}, HFC {ours} and the translation {}",
            self.xc.say(xc.at(event))
        );
        Ok(Verdict::Fails(Failure { event, ..Failure::new("", "a value differs", message) }))
    }

    /// The trace's last environment runs on, once after the trace and once from boot. If HFC has
    /// settled on the same values in both, the translation must have settled on those too.
    fn stabilises(&self, scenario: &Scenario) -> Result<Verdict, Diagnostic> {
        let history = Vec::from_iter(scenario.trace().into_iter().flat_map(Trace::steps));
        let last = history
            .iter()
            .rev()
            .find_map(|step| if let Step::Env(it) = step { Some(it) } else { None });
        let Some(last) = last.filter(|it| !it.nodes.is_empty()) else {
            return Ok(Verdict::undecided("the scenario is no trace that ends with a device on"));
        };
        let times = history
            .iter()
            .filter_map(|step| if let Step::Fire { time, .. } = step { Some(time) } else { None });
        let start = times.max().cloned().unwrap_or(Num::ZERO);
        let rounds = (1..=ROUNDS).flat_map(|round| {
            let time = &start + &Num::from(round);
            last.nodes
                .iter()
                .map(move |node| Step::Fire { device: node.device, time: time.clone() })
        });
        let (devices, mut events, mut settled) =
            (last.nodes.len(), 0, None::<Vec<(DeviceId, Value)>>);
        let mut images = Vec::new();
        for past in [history.clone(), vec![Step::Env(last.clone())]] {
            let trace =
                Trace::new(Some(TIMEOUT.into()), past.into_iter().chain(rounds.clone()).collect());
            let Runs { hfc, hfc_halt, xc } = self.run(&trace.into())?;
            let tail = hfc.len().saturating_sub(3 * devices)..hfc.len();
            let first = settled
                .get_or_insert_with(|| hfc[tail.clone()].iter().take(devices).cloned().collect());
            if hfc_halt.is_some() || hfc[tail.clone()].chunks(devices).any(|round| round != *first)
            {
                return Ok(Verdict::undecided("the HFC program does not stabilise here"));
            }
            events += hfc.len();
            images.extend(tail.map(|event| xc.values.get(event).cloned()));
        }
        let expected = settled.iter().flatten().cycle().zip(&images);
        let mut unsettled = expected
            .filter(|((_, value), it)| !it.as_ref().is_some_and(|it| self.is_image(value, it)));
        Ok(unsettled.next().map_or(Verdict::holds(events), |((device, value), _)| {
            let value = value.show_data();
            Verdict::fails(
                "it does not settle",
                format!("HFC settles on {value} at device {device}, and the translation does not"),
            )
        }))
    }
}

pub(super) fn witness(
    case: Case,
    failure: &Failure,
    shrinker: &Shrinker,
    options: &Options,
) -> Witness {
    let mut message = failure.diagnostic.message.clone();
    let Case { program, scenario } = shrink(case, shrinker, |case| {
        fails_alike(failure, &mut message, || Some(test(failure.property, case, options)))
    });
    let translation =
        translate(&program, &options.limits).map_or("0".into(), |it| format!("{:#}", it.program));
    super::witness(
        format!("{ORIGINAL}{program}\n{translation}"),
        program.size(),
        scenario,
        message,
        failure,
    )
}

pub(super) fn replay(
    property: &str,
    source: &Source,
    scenario: &Scenario,
    options: &Options,
) -> Result<Verdict, Diagnostic> {
    let unusable = |why: &str| {
        Diagnostic::error(
            "bad-directive",
            format!("`{property}` needs a line `{ORIGINAL}PROGRAM`: {why}"),
        )
    };
    let text = source
        .text
        .lines()
        .find_map(|line| line.strip_prefix(ORIGINAL))
        .ok_or_else(|| unusable("there is none"))?;
    let program =
        semcheck_syntax::parse(text, &options.limits).map_err(|error| unusable(&error.message))?;
    Ok(test(property, &Case { program, scenario: scenario.clone() }, options))
}
