//! Measures a language's ordinary generator and shrinker against its planted faults.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use semcheck_events::Rng;
use semcheck_harness::conformance::{Conformance, PlantedFault, find_fault};
use semcheck_harness::{Generated, Problem};
use semcheck_search::Campaign;
use serde_json::{Value as Json, json};

/// How many cases a fault must survive, unless the user says.
pub const DEFAULT_CASES: u64 = 20_000;

/// How the search for one fault went.
#[derive(Clone, Debug)]
pub struct Hunt {
    pub fault: PlantedFault,
    /// Up to and including the first that showed it, or else all that were tried.
    pub cases: u64,
    /// Not counting the time to shrink.
    pub time: Duration,
    /// Shrunk; nothing if it survived.
    pub witness: Option<Generated>,
}

pub struct Hunts {
    pub hunts: Vec<Hunt>,
    /// Then some faults were not looked for, or not for long enough.
    pub interrupted: bool,
}

/// Case number i is the same for every fault of one kind.
pub fn hunt(
    language: &dyn Conformance,
    fault: PlantedFault,
    seed: u64,
    most_cases: u64,
    campaign: Campaign,
) -> Hunt {
    let (started, mut found) = (Instant::now(), None);
    let try_case = |index| language.expose(&fault, &mut Rng::for_case(seed, index));
    let cases = campaign.run(most_cases, try_case, |_, exposure| {
        found = exposure;
        if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    Hunt {
        fault,
        cases,
        time: started.elapsed(),
        witness: found.map(|shrink| shrink(&campaign.shrinker())),
    }
}

impl Hunts {
    /// With no `names`, for all the language's faults.
    pub fn run(
        language: &dyn Conformance,
        names: &[String],
        seed: u64,
        most_cases: u64,
        campaign: Campaign,
    ) -> Result<Hunts, Problem> {
        let all = language.faults();
        let named: Vec<_> =
            names.iter().map(|name| find_fault(&all, name)).collect::<Result<_, _>>()?;
        let faults = if named.is_empty() { all } else { named };
        campaign.watcher.begin(Some(faults.len() as u64), "faults");
        let within = campaign.divided_among(faults.len()).uncounted();
        let hunts = campaign
            .collect(faults.len(), |index| hunt(language, faults[index], seed, most_cases, within));
        Ok(Hunts { hunts, interrupted: campaign.is_interrupted() })
    }

    pub fn passes(&self) -> bool {
        !self.interrupted && self.hunts.iter().all(|hunt| hunt.witness.is_some())
    }

    pub fn to_json(&self) -> Json {
        let entry = |Hunt { fault, cases, time, witness }: &Hunt| {
            json!({
                "name": fault.name,
                "found": witness.is_some(),
                "cases": cases,
                "size": witness.as_ref().map(|it| it.size),
                "seconds": time.as_secs_f64(),
                "rule": fault.rule,
                "description": fault.description,
                "program": witness.as_ref().map(|it| &it.text),
            })
        };
        json!({"faults": Vec::from_iter(self.hunts.iter().map(entry)), "interrupted": self.interrupted})
    }
}
