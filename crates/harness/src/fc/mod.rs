//! Programs of the first-order field calculus of 2013.

mod compare;

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::sync::OnceLock;

use semcheck_diagnostics::{Diagnostic, Limits, Proof, Source};
use semcheck_events::{Priority, Rng, Scenario};
use semcheck_fc::{self as fc, Order, Stuck, WellFormed};
use semcheck_sexpr::Sexpr;
use semcheck_types::Typing;
use semcheck_values::{FaultKind, Linked, Reading, Sensors, Value};

pub use compare::Checks;

use crate::{
    Checked, Collector, Engine, Halt, Keep, Options, Palette, Problem, Run, Subject, Verdict, hfc,
};

/// A program that is well formed.
pub struct Fc {
    pub source: Source,
    pub checked: WellFormed,
    size: usize,
    translation: OnceLock<Result<(Linked, Typing), Diagnostic>>,
}

impl Fc {
    pub fn new(source: &Source, limits: &Limits) -> Result<Fc, Diagnostic> {
        Fc::from_forms(source.clone(), &semcheck_sexpr::read(&source.text, limits)?, limits)
    }

    /// The spans of the `forms` point into `source`.
    pub fn from_forms(source: Source, forms: &[Sexpr], limits: &Limits) -> Result<Fc, Diagnostic> {
        let checked = fc::Program::from_forms(forms, limits)?
            .check(limits)
            .map_err(|failure| failure.diagnostic)?;
        Ok(Fc::of(source, checked, semcheck_sexpr::size(forms)))
    }

    pub fn of(source: Source, checked: WellFormed, size: usize) -> Fc {
        Fc { source, checked, size, translation: OnceLock::new() }
    }

    /// The program in the higher-order calculus, with the types that the check gave it.
    pub fn translation(&self, limits: &Limits) -> Result<&(Linked, Typing), Diagnostic> {
        let translate = || {
            let program = self.checked.to_hfc(limits)?;
            let types: HashMap<_, _> = self.checked.sensors().collect();
            let sensors = program.sensors().iter().map(|name| types[name].clone()).collect();
            Ok((
                Linked::new(program),
                Typing { main: self.checked.main_type(), defs: Vec::new(), sensors },
            ))
        };
        self.translation.get_or_init(translate).as_ref().map_err(Diagnostic::clone)
    }

    /// The translation has no default for `dt`, so the scenario has to spell it out.
    fn for_translation<'s>(&self, scenario: &'s Scenario) -> Cow<'s, Scenario> {
        if !self.checked.reads_dt() {
            return Cow::Borrowed(scenario);
        }
        let default: Sensors = [("dt".into(), Reading::Data(1.into()))].into_iter().collect();
        Cow::Owned(scenario.with_sensors(|_| default.clone(), Priority::Under))
    }

    pub fn check_readings(&self, scenario: &Scenario) -> Result<(), Problem> {
        let readings = scenario.readings();
        let is_whole = |reading: &Reading| matches!(reading, Reading::Data(Value::Num(number)) if number.is_whole());
        let bad_pick = readings.iter().position(|(name, it, _)| {
            name == "pick" && !is_whole(it) && self.checked.program.picks()
        });
        let misfit = self.checked.misfit(readings.iter().map(|(name, reading, _)| (name, reading)));
        let misfit =
            misfit.map(|(position, ty)| (position, format!("a literal of the type `{ty}`")));
        let Some((position, expected)) =
            misfit.or(bad_pick.map(|position| (position, "a whole number".into())))
        else {
            return Ok(());
        };
        let (name, reading, place) = &readings[position];
        let message = format!("`{name}` cannot read `{reading}`: expected {expected}");
        Err(scenario.refuse(place, Diagnostic::error("bad-reading", message)).into())
    }

    pub fn start<'a>(
        &'a self,
        scenario: &'a Scenario,
        limits: &Limits,
        order: Order,
    ) -> Result<fc::Run<'a>, Problem> {
        Ok(fc::Run::new(&self.checked.program, scenario.structure(limits)?, limits, order))
    }

    pub fn halt(&self, event: usize, Stuck { fault, diagnostic, .. }: Stuck) -> Halt {
        let missing = if let FaultKind::MissingReading(sensor) = fault {
            self.checked.sensors().nth(sensor.0 as usize)
        } else {
            None
        };
        Halt::new(
            event,
            missing
                .iter()
                .fold(diagnostic, |it, (name, ty)| it.help(hfc::how_to_supply(name, Some(ty)))),
        )
    }
}

pub(crate) fn check(source: &Source, limits: &Limits) -> Checked {
    Fc::new(source, limits).map_or_else(Checked::refused, |Fc { checked, .. }| Checked {
        main: Some(checked.main_type().to_string()),
        defs: checked.signatures().map(|(name, ty)| (name.to_string(), ty)).collect(),
        ..Checked::default()
    })
}

impl Subject for Fc {
    fn source(&self) -> &Source {
        &self.source
    }

    fn size(&self) -> usize {
        self.size
    }

    fn engines(&self, options: &Options) -> Vec<Engine> {
        [Engine::Annotated].into_iter().chain(hfc::engines(options.repairs)).collect()
    }

    fn palette(&self, rng: &mut Rng) -> Palette {
        hfc::palette_of_data(self.checked.sensors(), self.checked.program.picks(), rng)
    }

    fn run(
        &self,
        engine: Engine,
        scenario: &Scenario,
        options: &Options,
        keep: Keep,
    ) -> Result<Run, Problem> {
        self.check_readings(scenario)?;
        let mut values = Collector::new(keep, |value: &Value| value.show_data().to_string());
        if engine == Engine::Annotated {
            let mut run = self.start(scenario, &options.limits, Order::LeftToRight)?;
            let halt = (0..scenario.len()).find_map(|event| {
                let finished = run.advance().map(|it| values.push(it.device, it.value()));
                finished.err().map(|stuck| self.halt(event, stuck))
            });
            return Ok(values.finish(halt));
        }
        let (program, typing) = self
            .translation(&options.limits)
            .map_err(|it| Problem::in_program(it, &self.source))?;
        let (setup, scenario) = (options.setup(program), self.for_translation(scenario));
        let ending =
            hfc::run(engine, &setup, &scenario, &mut |device, value| values.push(device, value));
        Ok(values.finish(hfc::halt(&ending, program, typing)))
    }

    fn compare(&self, scenario: &Scenario, options: &Options) -> Result<Verdict, Problem> {
        self.check_readings(scenario)?;
        self.compare_by(&Checks::all(options.repairs), scenario, options, &mut |_| {})
    }

    fn rules_fired(
        &self,
        _: Option<Engine>,
        scenario: &Scenario,
        options: &Options,
    ) -> Result<BTreeSet<&'static str>, Problem> {
        let mut run = self.start(scenario, &options.limits, Order::LeftToRight)?;
        let mut fired: BTreeSet<_> =
            self.checked.derivations().iter().flat_map(Proof::rules).collect();
        (0..scenario.len())
            .any(|_| run.advance_noting(|rule| _ = fired.insert(rule.name())).is_err());
        Ok(fired)
    }

    fn explain(
        &self,
        engine: Option<Engine>,
        scenario: &Scenario,
        event: usize,
        options: &Options,
    ) -> Result<Vec<Proof>, Problem> {
        if engine.is_some_and(|engine| engine != Engine::Annotated) {
            return Err(Problem::usage("only `annotated` explains an .fc program"));
        }
        let mut run = self.start(scenario, &options.limits, Order::LeftToRight)?;
        let is_reached = event < scenario.len() && (0..event).all(|_| run.advance().is_ok());
        Ok(is_reached.then(|| run.explain().0).into_iter().collect())
    }

    /// The same events, with the default for `dt` among their readings.
    fn enacted(&self, scenario: &Scenario, _: &Options) -> Result<Option<Scenario>, Problem> {
        Ok(self.checked.reads_dt().then(|| self.for_translation(scenario).into_owned()))
    }

    fn explain_type(&self, _: &Limits) -> Result<Vec<Proof>, Problem> {
        Ok(self.checked.derivations())
    }
}
