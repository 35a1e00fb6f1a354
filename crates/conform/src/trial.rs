//! A case, with the values that the reference gives on it.

use std::collections::BTreeSet;
use std::sync::Arc;

use semcheck_device::{Firings, Observer, Recorder, TreeEnv, ValueTree};
use semcheck_diagnostics::{Limit, Limits, Source};
use semcheck_events::{Scenario, Structure};
use semcheck_generate::{Case, Feature, Features};
use semcheck_harness::hfc::Hfc;
use semcheck_standin::Mutant;
use semcheck_syntax::{Builtin, Expr, ExprId, Name, Program, Role, Surface, parse};
use semcheck_types::{System, infer};
use semcheck_values::{Emit, Fault, Inputs, Linked, Reading, Setup, Stop, Value};
use serde_json::{Value as Json, json};

use crate::ast;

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
}

impl Trial {
    pub fn of(case: &Case) -> Option<Trial> {
        Trial::new(case.program.to_string(), case.scenario.clone())
    }

    /// The text is read back, so that what is run here is just what an implementation is sent.
    pub fn new(text: String, scenario: Scenario) -> Option<Trial> {
        let limits = limits();
        let surface = parse(&text, &limits).ok()?;
        let program = Program::resolve(&surface, &limits).ok()?;
        let hfc = Hfc::typed(&Source::new("", &text), program, surface.size(), &limits).ok()?;
        if hfc.system != System::Safe {
            return None;
        }
        let program = hfc.bind(&scenario, &limits).ok()?.program.into_owned();
        let scenario = only_what_is_read(&program, &scenario);
        let (setup, structure) = (setup(&program), scenario.structure(&limits).ok()?);
        let mut survey = Survey { program: &program, features: Features::of(&surface), steps: 0 };
        let mut firings = Firings::new(&setup, structure);
        let fire = |_| firings.fire_next(&mut survey).ok().map(|tree| tree.root.clone());
        let expected = (0..structure.len()).map(fire).collect::<Option<_>>()?;
        let Survey { mut features, steps, .. } = survey;
        // A field in an arm that is never taken shows only in the types.
        if features.contains(Feature::If) && infer(&program, System::Hm, &limits).is_err() {
            features = features.with(Feature::FieldsInBranches);
        }
        let features =
            injected(&scenario).map(|code| Features::of(&code)).fold(features, Features::union);
        let case = Case { program: surface, scenario };
        Some(Trial { name: String::new(), text, case, expected, features, steps, program })
    }

    pub fn structure(&self) -> &Structure {
        self.case.scenario.structure(&limits()).expect("the reference has run on it")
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
        run(&setup(&self.program), &mut |_, value| values.push(value.clone())).map(|()| values)
    }

    /// The names of the rules that the reference uses.
    pub fn rules(&self) -> BTreeSet<&'static str> {
        let mut rules = BTreeSet::new();
        let (setup, mut recorder) = (setup(&self.program), Recorder::default());
        let mut firings = Firings::new(&setup, self.structure());
        for _ in &self.expected {
            let derivation = firings.fire_next(&mut recorder).ok().and_then(|_| recorder.take());
            rules.extend(derivation.iter().flat_map(|it| it.rules_fired(&self.program)));
        }
        rules
    }

    /// Every event has all four keys, and lists what it sees by index, not by device.
    pub fn events(&self) -> Json {
        let mut events = self.structure().to_json();
        for event in events.as_array_mut().into_iter().flatten() {
            if let Some(sees) = event["sees"].as_array_mut() {
                sees.sort_by_key(Json::as_u64);
            }
            for key in ["sensors", "ranges"] {
                if event[key].is_null() {
                    event[key] = json!({});
                }
            }
        }
        events
    }

    pub fn request(&self) -> Json {
        let ast = ast::whole(&self.program, &self.case.scenario);
        json!({"program": self.text, "ast": ast, "events": self.events()})
    }

    /// A line of `semcheck export`: the request, and what to make of it.
    pub fn exported(&self) -> Json {
        let mut line = self.request();
        line["values"] = json!(self.show(&self.expected));
        line["name"] = json!(self.name);
        line["rules"] = json!(self.rules());
        line["features"] = self.features.iter().map(|feature| feature.to_string()).collect();
        line
    }
}

fn only_what_is_read(program: &Program, scenario: &Scenario) -> Scenario {
    let uses = |builtin| program.exprs().contains(&Expr::Builtin(builtin));
    let (picks, measures) = (uses(Builtin::PickHood), uses(Builtin::NbrRange));
    let is_read = |name: &Name| program.sensors().contains(name) || picks && name == "pick";
    scenario.map_inputs(&mut |_, inputs| {
        let sensors = inputs.sensors.iter().filter(|(name, _)| is_read(name)).cloned().collect();
        Arc::new(Inputs { sensors, ranges: if measures { inputs.ranges.clone() } else { vec![] } })
    })
}

/// The code among the readings.
fn injected(scenario: &Scenario) -> impl Iterator<Item = Surface> {
    scenario.readings().into_iter().filter_map(|(_, reading, _)| match reading {
        Reading::Text(text) => parse(&text, &limits()).ok(),
        Reading::Data(_) => None,
    })
}

fn setup(program: &Linked) -> Setup<'_> {
    Setup { limits: limits(), ..Setup::new(program) }
}

/// Notes the features that show only in a run.
struct Survey<'a> {
    program: &'a Program,
    features: Features,
    steps: usize,
}

impl Survey<'_> {
    fn note_numbers(&mut self, value: &Value) {
        match value {
            Value::Num(number) => self.features = self.features.union(Features::of_number(number)),
            Value::Field(field) => field.values().for_each(|entry| self.note_numbers(entry)),
            Value::Pair(cell) | Value::Cons(cell) => {
                self.note_numbers(&cell.first);
                self.note_numbers(&cell.second);
            }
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
