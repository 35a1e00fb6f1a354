//! A case, with the values that the reference gives on it.

use std::collections::BTreeSet;
use std::sync::Arc;

use semcheck_device::{Firings, Observer, Recorder, TreeEnv, ValueTree};
use semcheck_diagnostics::{Diagnostic, Limit, Limits, Source, deep};
use semcheck_events::{Scenario, Structure};
use semcheck_generate::{Case, Feature, Features};
use semcheck_harness::conformance::Surveyed;
use semcheck_standin::Mutant;
use semcheck_syntax::{Builtin, Expr, ExprId, Name, Program, Role, Surface, parse};
use semcheck_types::{System, infer};
use semcheck_values::{Cell, Emit, Fault, Inputs, Linked, RANDOM, Reading, Setup, Stop, Value};

use crate::Hfc;

/// Far below the usual limits, so that no case strains an implementation's stack or its patience.
pub(crate) fn limits() -> Limits {
    (Limits::default().with(Limit::Steps, 5000).with(Limit::CallDepth, 40))
        .with(Limit::NumberBits, 600)
        .with(Limit::ValueSize, 300)
}

/// A program that `safe` accepts, on a scenario that the reference runs to the end.
#[derive(Clone, Debug)]
pub struct Trial {
    pub name: String,
    pub text: String,
    pub case: Case,
    pub expected: Vec<Value>,
    /// What its text, its readings and its run use.
    pub features: Features,
    /// How many expressions the reference evaluated.
    pub(crate) steps: usize,
    pub(crate) program: Linked,
    pub(crate) limits: Limits,
    /// One of these accepts it.
    pub(crate) systems: &'static [System],
}

impl Trial {
    pub fn of(case: &Case) -> Option<Trial> {
        Trial::new(case.program.to_string(), case.scenario.clone())
    }

    pub fn new(text: String, scenario: Scenario) -> Option<Trial> {
        Trial::made(text, scenario, limits(), &[System::Safe]).ok()
    }

    pub(crate) fn deep(case: &Case) -> Option<Trial> {
        let limits = limits().with(Limit::CallDepth, 600).with(Limit::Steps, 20_000);
        Trial::made(case.program.to_string(), case.scenario.clone(), limits, &[System::Safe]).ok()
    }

    /// A user's program need only be one that `run` takes, within their limits.
    pub(crate) fn own(
        program: &dyn semcheck_harness::Program,
        scenario: &Scenario,
        limits: Limits,
    ) -> Result<Trial, String> {
        let systems = &[System::Safe, System::Hm];
        let trial = Trial::made(program.standalone().into(), scenario.clone(), limits, systems);
        Ok(Trial { name: program.source().name.clone(), ..trial? })
    }

    /// Another `case` under the same terms, as shrinking makes.
    pub(crate) fn like(&self, case: &Case) -> Option<Trial> {
        let trial =
            Trial::made(case.program.to_string(), case.scenario.clone(), self.limits, self.systems);
        Some(Trial { name: self.name.clone(), ..trial.ok()? })
    }

    /// The text is read back, so that what is run here is just what an implementation is sent.
    fn made(
        text: String,
        scenario: Scenario,
        limits: Limits,
        systems: &'static [System],
    ) -> Result<Trial, String> {
        let why = |error: Diagnostic| error.message.clone();
        let surface = parse(&text, &limits).map_err(why)?;
        let program = Program::resolve(&surface, &limits).map_err(why)?;
        let hfc =
            Hfc::typed(&Source::new("", &text), program, surface.size(), &limits).map_err(why)?;
        if !systems.contains(&hfc.system) {
            return Err("`safe` refuses it".into());
        }
        let bound = hfc.bind(&scenario, &limits).map_err(|problem| why(problem.diagnostic))?;
        let program = bound.program.into_owned();
        let scenario = only_what_is_read(&program, &scenario);
        let setup = Setup { limits, ..Setup::new(&program) };
        let structure = scenario.structure(&limits).map_err(|over| why(over.diagnostic()))?;
        let mut survey = Survey {
            program: &program,
            features: Features::of(&surface),
            cells: Surveyed::default(),
            steps: 0,
        };
        let mut firings = Firings::new(&setup, structure);
        let fire = |_| firings.fire_next(&mut survey).map(|tree| tree.root.clone());
        let expected = (0..structure.len()).map(fire).collect::<Result<_, _>>();
        let expected = expected.map_err(|stop| {
            format!("the calculus stops: {}", why(stop.fault.diagnostic(&program)))
        })?;
        let Survey { mut features, steps, .. } = survey;
        // A field in an arm that is never taken shows only in the types.
        if features.contains(Feature::If) && infer(&program, System::Hm, &limits).is_err() {
            features = features.with(Feature::FieldsInBranches);
        }
        let features =
            injected(&scenario).map(|code| Features::of(&code)).fold(features, Features::union);
        let case = Case { program: surface, scenario };
        Ok(Trial {
            name: String::new(),
            text,
            case,
            expected,
            features,
            steps,
            program,
            limits,
            systems,
        })
    }

    pub(crate) fn setup(&self) -> Setup<'_> {
        Setup { limits: self.limits, ..Setup::new(&self.program) }
    }

    pub fn structure(&self) -> &Structure {
        self.case.scenario.structure(&self.limits).expect("the reference has run on it")
    }

    pub fn show(&self, values: &[Value]) -> Vec<String> {
        values.iter().map(|value| value.show(&self.program).to_string()).collect()
    }

    /// What the stand-in gives on the event structure.
    pub fn values_under(&self, mutant: Option<Mutant>) -> Result<Vec<Value>, Stop> {
        self.collect(|setup, emit| semcheck_standin::run(setup, mutant, self.structure(), emit))
    }

    /// The same on the trace, if there is one, where the stand-in keeps its own messages.
    pub fn values_on_scenario_under(&self, mutant: Option<Mutant>) -> Result<Vec<Value>, Stop> {
        let Some(trace) = self.case.scenario.trace() else { return self.values_under(mutant) };
        self.collect(|setup, emit| semcheck_standin::run_trace(setup, mutant, trace, emit))
    }

    fn collect(
        &self,
        run: impl FnOnce(&Setup<'_>, Emit<'_>) -> Result<(), Stop>,
    ) -> Result<Vec<Value>, Stop> {
        let mut values = Vec::new();
        run(&self.setup(), &mut |_, value| values.push(value.clone())).map(|()| values)
    }

    /// The names of the rules that the reference uses.
    pub fn rules(&self) -> BTreeSet<&'static str> {
        let mut rules = BTreeSet::new();
        let (setup, mut recorder) = (self.setup(), Recorder::default());
        let mut firings = Firings::new(&setup, self.structure());
        for _ in &self.expected {
            let derivation = firings.fire_next(&mut recorder).ok().and_then(|_| recorder.take());
            rules.extend(derivation.iter().flat_map(|it| it.rules_fired(&self.program)));
        }
        rules
    }
}

fn only_what_is_read(program: &Program, scenario: &Scenario) -> Scenario {
    let uses = |builtin| program.exprs().contains(&Expr::Builtin(builtin));
    let (picks, measures) = (uses(Builtin::PickHood), uses(Builtin::NbrRange));
    let is_read = |name: &Name| {
        program.sensors().contains(name)
            || picks && name == "pick"
            || uses(Builtin::Random) && name == RANDOM
    };
    scenario.map_inputs(&mut |_, inputs| {
        let sensors = inputs.sensors.iter().filter(|(name, _)| is_read(name)).cloned().collect();
        let ranges = if measures { inputs.ranges.clone() } else { vec![] };
        Arc::new(Inputs { sensors, ranges, position: inputs.position.clone() })
    })
}

/// The code among the readings.
fn injected(scenario: &Scenario) -> impl Iterator<Item = Surface> {
    scenario.readings().into_iter().filter_map(|(_, reading, _)| match reading {
        Reading::Text(text) => parse(&text, &limits()).ok(),
        Reading::Data(_) => None,
    })
}

/// Notes the features that show only in a run.
struct Survey<'a> {
    program: &'a Program,
    features: Features,
    cells: Surveyed<Cell>,
    steps: usize,
}

impl Survey<'_> {
    fn note_numbers(&mut self, value: &Value) {
        match value {
            Value::Num(number) => self.features = self.features.union(Features::of_number(number)),
            Value::Field(field) => field.values().for_each(|entry| self.note_numbers(entry)),
            Value::Pair(cell) | Value::Cons(cell) if self.cells.is_new(cell) => deep(|| {
                self.note_numbers(&cell.first);
                self.note_numbers(&cell.second);
            }),
            _ => {}
        }
    }

    /// Whether a field is used in an `if` that it was made outside, or passed to a function that is
    /// chosen at run time.
    fn takes_field_into_branch(&self, expr: ExprId, tree: &ValueTree) -> bool {
        match &self.program[expr] {
            Expr::Var(var) if !tree.root.is_local() => (self.program.lambdas().iter())
                .any(|lambda| lambda.role == Role::IfArm && lambda.free.contains(var)),
            Expr::Call(call) => {
                let function = &self.program[call.function];
                !matches!(function, Expr::Builtin(_) | Expr::Def(_) | Expr::Lambda(_))
                    && tree.children.iter().take(call.args.len()).any(|arg| !arg.root.is_local())
            }
            _ => false,
        }
    }
}

impl Observer for Survey<'_> {
    fn leave(&mut self, expr: ExprId, _: &TreeEnv<'_>, outcome: Result<&ValueTree, &Fault>) {
        self.steps += 1;
        let Ok(tree) = outcome else { return };
        self.note_numbers(&tree.root);
        if self.takes_field_into_branch(expr, tree) {
            self.features = self.features.with(Feature::FieldsInBranches);
        }
    }
}
