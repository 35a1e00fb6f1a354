//! What the commands can ask of the language as a whole.

use semcheck_diagnostics::{Diagnostic, Limits, Severity, Source};
use semcheck_events::{Rng, Scenario};
use semcheck_harness::Addition::{Deep, Maths, Position, Random, Time};
use semcheck_harness::conformance::Conformance;
use semcheck_harness::explain::{Fold, Outline};
use semcheck_harness::fuzz::{Request, Target};
use semcheck_harness::property::Property;
use semcheck_harness::{
    self as harness, About, Additions, Checked, Engine, Generated, Language, Options, Problem,
    TypeSystems,
};
use semcheck_search::Verdict;
use semcheck_xc_syntax::{Program, Surface};
use semcheck_xc_types::{System, derive, infer};

use crate::program::Xc;
use crate::{DENOTATIONAL, DEVICE, FAST, NETWORK, conform, fuzz};

pub struct XcLanguage;

impl Language for XcLanguage {
    fn about(&self) -> &'static About {
        &About {
            extension: "xc",
            comment: "//",
            block_comment: Some(["/*", "*/"]),
            quote: Some("\""),
            // Local values print as HFC's do, so a program can be compared with its translation.
            values: "hfc",
            engines: &[DEVICE, NETWORK, DENOTATIONAL, FAST],
            systems: TypeSystems {
                all: &["hm", "safe"],
                for_running: &["hm"],
                for_explaining: &[],
            },
            dialects: &[],
            repairs: &[],
            additions: &[Maths, Time, Random, Position, Deep],
            delays_messages: false,
            chooses_numbers: true,
        }
    }

    fn check(&self, source: &Source, system: Option<&str>, limits: &Limits) -> Checked {
        let checked = Program::read(source, limits).and_then(|program| {
            let system = system_named(system, System::Hm);
            let typing = infer(&program, system, limits).map_err(|no| no.diagnostic)?;
            let defs = typing.defs.iter().map(|(name, ty)| (name.to_string(), ty.to_string()));
            Ok(Checked {
                main: program.has_main.then(|| typing.main.to_string()),
                defs: defs.collect(),
                errors: Vec::new(),
                warnings: if system == System::Hm {
                    warnings(&program, limits)
                } else {
                    Vec::new()
                },
            })
        });
        checked.unwrap_or_else(Checked::refused)
    }

    fn load(
        &self,
        source: &Source,
        _: Option<Engine>,
        limits: &Limits,
    ) -> Result<Box<dyn harness::Program>, Problem> {
        Ok(Box::new(Xc::read(source, limits).map_err(|error| Problem::in_program(error, source))?))
    }

    fn explain_type(
        &self,
        source: &Source,
        system: Option<&str>,
        fold: Fold,
        limits: &Limits,
    ) -> Result<Outline, Problem> {
        let proofs = Program::read(source, limits).and_then(|program| {
            let system = system_named(system, System::Hm);
            let typed = infer(&program, system, limits);
            typed.and_then(|_| derive(&program, system, limits)).map_err(|no| no.diagnostic)
        });
        Ok(Outline::of(&proofs.map_err(|error| Problem::in_program(error, source))?, fold))
    }

    fn generate(
        &self,
        rng: &mut Rng,
        size: usize,
        system: Option<&str>,
        with: Additions,
        limits: &Limits,
    ) -> Result<Generated, Problem> {
        let without = conform::left_out(with).collect();
        let (options, system) =
            (semcheck_xc_generate::Options { size, without }, system_named(system, System::Safe));
        let (program, _) =
            fuzz::accepted(rng, &options, system, limits).map_err(Problem::in_call)?;
        Ok(generated(&program))
    }

    fn properties(&self) -> Vec<Property> {
        fuzz::PROPERTIES.into()
    }

    fn fuzzer(&self, request: &Request) -> Result<Box<dyn Target>, Problem> {
        Ok(Box::new(fuzz::Fuzzer::new(request)?))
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
        Ok(&XcLanguage)
    }
}

pub(crate) fn system_named(name: Option<&str>, default: System) -> System {
    name.and_then(System::named).unwrap_or(default)
}

pub(crate) fn generated(program: &Surface) -> Generated {
    Generated { text: format!("{program:#}"), size: program.size() }
}

/// For a program that `hm` accepts: why `safe` does not.
pub(crate) fn warnings(program: &Program, limits: &Limits) -> Vec<Diagnostic> {
    let refusal = infer(program, System::Safe, limits).err().map(|no| no.diagnostic);
    let warning = refusal.filter(|it| !it.is_limit()).map(|mut it| {
        it.severity = Severity::Warning;
        it.note(
            "`hm` accepts this, but a value of the wrong type may come of it; `safe` refuses it",
        )
    });
    warning.into_iter().collect()
}
