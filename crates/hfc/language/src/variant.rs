//! The stand-in's departures and libraries, and running it for `--as`.

use semcheck_events::Scenario;
use semcheck_harness::conformance::PlantedFault;
use semcheck_harness::variant::{Departure, Doubt, Library, Prediction};
use semcheck_harness::{Collector, Keep, Options, Problem};
use semcheck_standin::{LIBRARIES, Mutant, Variant, predict, predict_trace};
use semcheck_values::{Numbers, Value};

use crate::{Hfc, halt, setup_of};

fn names(mutants: &[Mutant]) -> Vec<&'static str> {
    mutants.iter().map(|mutant| mutant.about().name).collect()
}

pub(crate) fn variant(departures: &[&str]) -> Variant {
    departures.iter().filter_map(|name| Mutant::named(name)).collect()
}

pub(crate) fn planted(mutant: Mutant) -> PlantedFault {
    let about = mutant.about();
    PlantedFault {
        name: about.name,
        rule: about.rule,
        description: about.description,
        is_in_typing: mutant.is_in_typing(),
    }
}

pub(crate) fn departures() -> Vec<Departure> {
    let departure = |mutant: Mutant| Departure {
        fault: planted(mutant),
        witness: mutant.about().witness,
        needs: names(mutant.needs()),
        is_left_out: mutant.is_left_out(),
    };
    Mutant::every().map(departure).collect()
}

pub(crate) fn libraries() -> Vec<Library> {
    let library = |it: &semcheck_standin::Library| Library {
        name: it.name,
        release: it.release,
        is_confirmed: it.is_confirmed,
        lacks: it.lacks,
        departures: names(it.departures),
    };
    LIBRARIES.iter().map(library).collect()
}

pub(crate) fn doubt(doubt: semcheck_standin::Doubt) -> Doubt {
    Doubt { event: doubt.event, departure: doubt.cause.about().name }
}

pub(crate) fn run_as(
    hfc: &Hfc,
    departures: &[&str],
    scenario: &Scenario,
    options: &Options,
    keep: Keep,
) -> Result<Prediction, Problem> {
    let bound = hfc.bind(scenario, &options.limits)?;
    let (program, variant) = (&*bound.program, variant(departures));
    let setup = setup_of(options, program);
    // A library's floats print as floats do.
    let shown = if variant.has(Mutant::NumbersAreFloats) { Numbers::Float } else { Numbers::Exact };
    let mut values = Collector::new(keep, |value: &Value, out| {
        write!(out, "{}", value.clone().rounded(shown).show(program))
    });
    let emit = &mut |device, value: &Value| values.push(device, value);
    let prediction = match scenario.trace() {
        Some(trace) => predict_trace(&setup, variant, trace, emit),
        None => predict(&setup, variant, scenario.structure(&options.limits)?, emit),
    };
    let run = values.finish(halt(&prediction.ending.into(), program, &bound.typing));
    Ok(Prediction { run, doubt: prediction.doubt.map(doubt) })
}
