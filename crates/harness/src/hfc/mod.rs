//! Programs of the higher-order field calculus.

mod bind;
mod compare;
mod engines;
mod explain;
mod palette;

use std::collections::BTreeSet;

use semcheck_device::{Firings, Recorder};
use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Rng, Scenario};
use semcheck_syntax::{Program, parse};
use semcheck_types::{System, Typing, infer};
use semcheck_values::{Linked, Setup, Value};

pub use bind::Bound;
pub(crate) use bind::bad_reading;
pub use compare::{Comparison, Difference, Ending, Outputs, compare, compare_with};
pub(crate) use engines::how_to_supply;
pub use engines::{engines, halt, run};
pub use palette::palette;
pub(crate) use palette::palette_of_data;

use crate::{Checked, Collector, Engine, Keep, Options, Palette, Problem, Run, Subject, Verdict};

/// A program that `hm` or `safe` accepts.
#[derive(Clone, Debug)]
pub struct Hfc {
    pub source: Source,
    pub program: Linked,
    pub typing: Typing,
    /// `safe` if that accepts it.
    pub system: System,
    size: usize,
}

impl Hfc {
    pub fn new(source: &Source, limits: &Limits) -> Result<Hfc, Diagnostic> {
        let surface = parse(&source.text, limits)?;
        Hfc::typed(source, Program::resolve(&surface, limits)?, surface.size(), limits)
    }

    /// For a program that was built some other way; its spans point into `source`.
    pub fn typed(
        source: &Source,
        program: Program,
        size: usize,
        limits: &Limits,
    ) -> Result<Hfc, Diagnostic> {
        let (system, typing) = match infer(&program, System::Safe, limits) {
            Ok(typing) => (System::Safe, typing),
            Err(unsafe_error) => match infer(&program, System::Hm, limits) {
                Ok(typing) => (System::Hm, typing),
                // Of two refusals, the later one has got past what the other system alone objects to.
                Err(error)
                    if error.span().map(|span| span.end)
                        >= unsafe_error.span().map(|span| span.end) =>
                {
                    return Err(error);
                }
                Err(_) => return Err(unsafe_error),
            },
        };
        Ok(Hfc { source: source.clone(), program: Linked::new(program), typing, system, size })
    }
}

impl Options {
    pub fn setup<'a>(&self, program: &'a Linked) -> Setup<'a> {
        Setup { program, limits: self.limits, repairs: self.repairs }
    }
}

pub(crate) fn check(source: &Source, system: System, limits: &Limits) -> Checked {
    let program = match Program::from_text(&source.text, limits) {
        Ok(program) => program,
        Err(error) => return Checked::refused(error),
    };
    let report = semcheck_types::check(&program, system, limits);
    let types = report.typing.iter().flat_map(|typing| &typing.defs);
    let defs = program
        .defs()
        .iter()
        .zip(types)
        .map(|(def, ty)| (def.name.to_string(), ty.to_string()))
        .collect();
    let main = report.typing.map(|typing| typing.main.to_string());
    Checked { main, defs, errors: report.errors, warnings: report.warnings }
}

impl Subject for Hfc {
    fn source(&self) -> &Source {
        &self.source
    }

    fn size(&self) -> usize {
        self.size
    }

    fn warnings(&self, limits: &Limits) -> Vec<Diagnostic> {
        if self.system == System::Safe {
            Vec::new()
        } else {
            semcheck_types::check(&self.program, System::Hm, limits).warnings
        }
    }

    fn engines(&self, options: &Options) -> Vec<Engine> {
        engines(options.repairs)
    }

    fn palette(&self, rng: &mut Rng) -> Palette {
        palette(&self.program, &self.typing, rng)
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        let bound = self.bind(scenario, &options.limits)?;
        let program = &*bound.program;
        let mut values = Collector::new(keep, |value: &Value| value.show(program).to_string());
        let ending = run(engine, &options.setup(program), scenario, &mut |device, value| {
            values.push(device, value)
        });
        Ok(values.finish(halt(&ending, program, &bound.typing)))
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        let bound = self.bind(scenario, &options.limits)?;
        let setup = options.setup(&bound.program);
        compare(&setup, &bound.typing.main, scenario).verdict(
            &setup,
            &bound.typing,
            scenario,
            &self.source,
        )
    }

    fn rules_fired(
        &self,
        _: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        let bound = self.bind(scenario, &options.limits)?;
        let (setup, structure) =
            (options.setup(&bound.program), scenario.structure(&options.limits)?);
        let (mut firings, mut recorder, mut fired) =
            (Firings::new(&setup, structure), Recorder::default(), BTreeSet::new());
        for _ in 0..structure.len() {
            let outcome = firings.fire_next(&mut recorder);
            recorder
                .take()
                .iter()
                .for_each(|derivation| fired.extend(derivation.rules_fired(setup.program)));
            if outcome.is_err() {
                break;
            }
        }
        Ok(fired)
    }

    fn scope(&self) -> Option<&Program> {
        Some(&self.program)
    }
}
