//! What the commands can ask of the language as a whole.

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Rng, Scenario};
use semcheck_harness::conformance::Conformance;
use semcheck_harness::explain::{Fold, Outline};
use semcheck_harness::fuzz::{Request, Target};
use semcheck_harness::property::Property;
use semcheck_harness::{
    self as harness, About, Addition, Additions, Checked, Engine, Generated, Language, Options,
    Problem, TypeSystems,
};
use semcheck_search::Verdict;
use semcheck_syntax::{Joined, Surface};
use semcheck_types::System;

use crate::{DENOTATIONAL, DEVICE, FAST, Hfc, LITERAL, NETWORK, explain, fuzz};

pub struct HfcLanguage;

impl Language for HfcLanguage {
    fn about(&self) -> &'static About {
        &About {
            extension: "hfc",
            comment: "//",
            block_comment: Some(["/*", "*/"]),
            quote: Some("\""),
            values: "hfc",
            engines: &[DEVICE, NETWORK, DENOTATIONAL, FAST, LITERAL],
            systems: TypeSystems {
                all: &["hm", "safe", "mono"],
                for_running: &["hm", "safe"],
                for_explaining: &["refined"],
            },
            dialects: &[],
            repairs: &[1, 3, 6],
            additions: &Addition::ALL,
            delays_messages: false,
            chooses_numbers: true,
        }
    }

    fn check(&self, source: &Source, system: Option<&str>, limits: &Limits) -> Checked {
        check(source, named(system).unwrap_or_default(), limits)
    }

    fn load(
        &self,
        source: &Source,
        _: Option<Engine>,
        limits: &Limits,
    ) -> Result<Box<dyn harness::Program>, Problem> {
        Ok(Box::new(Hfc::new(source, limits).map_err(|error| Problem::in_program(error, source))?))
    }

    fn explain_type(
        &self,
        source: &Source,
        system: Option<&str>,
        fold: Fold,
        limits: &Limits,
    ) -> Result<Outline, Problem> {
        let proof = explain::typing(source, system, limits)
            .map_err(|error| Problem::in_program(error, source))?;
        Ok(Outline::of([&proof], fold))
    }

    fn generate(
        &self,
        rng: &mut Rng,
        size: usize,
        system: Option<&str>,
        with: Additions,
        limits: &Limits,
    ) -> Result<Generated, Problem> {
        Ok(generated(
            &fuzz::checked_program(rng, size, named(system), with, limits)
                .map_err(Problem::in_call)?,
        ))
    }

    fn properties(&self) -> Vec<Property> {
        fuzz::all_properties()
    }

    fn fuzzer(&self, request: &Request) -> Result<Box<dyn Target>, Problem> {
        Ok(Box::new(fuzz::Fuzzer::new(request, named(request.system).unwrap_or(System::Safe))?))
    }

    fn replay(
        &self,
        source: &Source,
        property: &str,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<(Verdict, usize), Diagnostic> {
        fuzz::replay(source, property, scenario, options)
    }

    fn conformance(&self) -> Result<&'static dyn Conformance, Problem> {
        Ok(&HfcLanguage)
    }
}

pub(crate) fn named(system: Option<&str>) -> Option<System> {
    system?.parse().ok()
}

pub(crate) fn generated(program: &Surface) -> Generated {
    Generated { text: format!("{program:#}"), size: program.size() }
}

pub(crate) fn check(source: &Source, system: System, limits: &Limits) -> Checked {
    let read = Joined::read(source, limits).and_then(|it| Ok((it.resolve(source, limits)?, it)));
    let (program, joined) = match read {
        Ok(read) => read,
        Err(error) => return Checked::refused(error),
    };
    let report = semcheck_types::check(&program, system, limits);
    let types = report.typing.iter().flat_map(|typing| &typing.defs);
    let defs = program
        .defs()
        .iter()
        .zip(types)
        .skip(joined.first_own_def)
        .map(|(def, ty)| (def.name.to_string(), ty.to_string()))
        .collect();
    let main = report.typing.filter(|_| joined.has_main).map(|typing| typing.main.to_string());
    Checked { main, defs, errors: report.errors, warnings: report.warnings }
}
