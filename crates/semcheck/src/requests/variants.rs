//! `semcheck variants`.

use semcheck_harness::variant::{Departure, Library, Variant};
use semcheck_harness::{Language, Problem};
use serde_json::{Value as Json, json};

pub struct Report {
    pub libraries: Vec<Library>,
    pub departures: Vec<Departure>,
}

/// What the `names` stand for, or with none all that `--as` takes.
pub fn list(language: &dyn Language, names: &[String]) -> Result<Report, Problem> {
    let language = language.conformance()?;
    let Variant { libraries, departures, .. } = Variant::named(language, names)?;
    if !names.is_empty() {
        return Ok(Report { libraries, departures });
    }
    let departures = language.departures().into_iter().filter(|it| !it.fault.is_in_typing);
    Ok(Report { libraries: language.libraries(), departures: departures.collect() })
}

impl Report {
    pub fn to_json(&self) -> Json {
        let library = |it: &Library| {
            json!({
                "name": it.name,
                "release": it.release,
                "confirmed": it.is_confirmed,
                "lacks": it.lacks,
                "departures": it.departures,
            })
        };
        let departure = |it: &Departure| {
            json!({
                "name": it.fault.name,
                "rule": it.fault.rule,
                "description": it.fault.description,
                "witness": it.witness,
                "needs": it.needs,
                "left_out": it.is_left_out,
            })
        };
        json!({
            "libraries": Vec::from_iter(self.libraries.iter().map(library)),
            "departures": Vec::from_iter(self.departures.iter().map(departure)),
        })
    }
}
