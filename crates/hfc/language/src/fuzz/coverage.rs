//! What a case exercised.

use semcheck_device::{Observer, Rule, TreeEnv, ValueTree};
use semcheck_events::Rng;
use semcheck_events::{Scenario, Step, Structure};
use semcheck_harness::fuzz::Tally;
use semcheck_syntax::{Builtin, ExprId, Hood, Reach};
use semcheck_values::{DeviceId, Fault, Repairs, Value};

use super::Tester;
use super::theorems::Outcome;
use crate::setup_of;

const SPLIT_CLUSTER: &str = "split cluster";
const MOVED_CLOSURE: &str = "moved closure";
const RESTRICTED_FIELD: &str = "restricted field";
const REBOOT: &str = "reboot";
const VARYING_RESULT: &str = "varying result";
pub(super) const EXERCISES: [&str; 5] =
    [SPLIT_CLUSTER, MOVED_CLOSURE, RESTRICTED_FIELD, REBOOT, VARYING_RESULT];

/// Derivations of types and denotations are costly, so their rules are counted on one case in this many.
const DERIVED_ONE_IN: usize = 64;

/// The rules whose hits are counted. Those of the syntax, of `mono` alone and of the stages take no
/// part in a run, and that of floats is a mode of the whole search.
pub(super) fn rules(repairs: Repairs) -> impl Iterator<Item = &'static str> {
    let unused = ["D-STAGE", "B-FLOAT", if repairs.closures { "D-LAMBDA-PUB" } else { "D-LAMBDA" }];
    let names = semcheck_spec::names_in("hfc");
    names.filter(move |name| !name.starts_with(['S', 'M']) && !unused.contains(name))
}

/// Watches the device semantics.
#[derive(Default)]
pub(super) struct Coverage {
    device: DeviceId,
    /// The rule of each expression that is being evaluated, once it is known.
    open: Vec<Option<Rule>>,
    rules: [u64; Rule::ALL.len()],
    builtins: Vec<(Builtin, u64)>,
    hoods_alone: u64,
    split_cluster: bool,
    moved_closure: bool,
    restricted_field: bool,
}

impl Observer for Coverage {
    fn firing(&mut self, device: DeviceId) {
        self.device = device;
    }

    fn enter(&mut self) {
        self.open.push(None);
    }

    fn uses(&mut self, rule: Rule) {
        self.open.last_mut().into_iter().for_each(|open| *open = Some(rule));
    }

    fn restricts(&mut self) {
        self.restricted_field = true;
    }

    fn leave(&mut self, _: ExprId, heard: &TreeEnv<'_>, outcome: Result<&ValueTree, &Fault>) {
        let (Some(Some(rule)), Ok(tree)) = (self.open.pop(), outcome) else { return };
        self.rules[rule as usize] += 1;
        match rule {
            Rule::BuiltinApp => self.call(tree, tree.children.len() - 1, heard),
            Rule::DefinedApp => self.call(tree, tree.children.len() - 2, heard),
            Rule::Nbr | Rule::Rep | Rule::Share if !self.moved_closure => {
                // `nbr` takes in the others' values, `rep` the device's own, and `share` all.
                let is_read =
                    |device| rule == Rule::Share || (device == self.device) == (rule == Rule::Rep);
                let mut read = heard.iter().filter(|(device, _)| is_read(*device));
                self.moved_closure = read.any(|(_, old)| {
                    old.children.last().is_some_and(|sent| holds_closure(&sent.root))
                });
            }
            _ => {}
        }
    }
}

fn holds_closure(mut value: &Value) -> bool {
    while let Value::Pair(cell) | Value::Cons(cell) = value {
        if holds_closure(&cell.first) {
            return true;
        }
        value = &cell.second;
    }
    matches!(value, Value::Closure(_))
}

impl Coverage {
    fn call(&mut self, tree: &ValueTree, arity: usize, heard: &TreeEnv<'_>) {
        let function = &tree.children[arity].root;
        let name = function.function_name();
        let joins = |other: &ValueTree| {
            other.children.get(arity).is_some_and(|it| it.root.function_name() == name)
        };
        let neighbours = || heard.iter().filter(|(device, _)| *device != self.device);
        let is_split = neighbours().any(|(_, other)| !joins(other));
        let is_alone = || !neighbours().any(|(_, other)| joins(other));
        let &Value::Builtin(builtin) = function else {
            self.split_cluster |= is_split;
            return;
        };
        let is_extreme_of_others =
            matches!(builtin, Builtin::Hood(Hood::Min | Hood::Max, Reach::OthersOnly));
        self.hoods_alone += u64::from(is_extreme_of_others && is_alone());
        self.split_cluster |= is_split;
        self.restricted_field |=
            is_split && tree.children[..arity].iter().any(|arg| !arg.root.is_local());
        match self.builtins.iter_mut().find(|(known, _)| *known == builtin) {
            Some((_, hits)) => *hits += 1,
            None => self.builtins.push((builtin, 1)),
        }
    }

    pub(super) fn report(
        self,
        tester: &Tester,
        outcome: &Outcome,
        scenario: &Scenario,
        index: u64,
        tally: &mut Tally,
    ) {
        Rule::ALL.iter().zip(self.rules).for_each(|(rule, hits)| tally.rule(rule.name(), hits));
        self.builtins.iter().for_each(|(builtin, hits)| tally.rule(builtin.rule(), *hits));
        tally.rule("B-HOOD-ALONE", self.hoods_alone);
        let (values, events) = (&outcome.comparison.device.values, outcome.comparison.events());
        if let Some(trace) = scenario.trace() {
            let mut fired = 0;
            let taken = trace.steps().take_while(|step| {
                fired += usize::from(matches!(step, Step::Fire { .. }));
                fired <= events
            });
            tally.rule("N-ENV", taken.filter(|step| matches!(step, Step::Env(_))).count() as u64);
            tally.rule("N-FIR", values.len() as u64);
            tally.rule("N-COHERENCE", 1);
        }
        let Ok(structure) = scenario.structure(&tester.options.limits) else { return };
        let varies = values.iter().any(|value| *value != values[0]);
        let had = [
            self.split_cluster,
            self.moved_closure,
            self.restricted_field,
            has_reboot(structure),
            varies,
        ];
        EXERCISES
            .iter()
            .zip(had)
            .filter(|(_, had)| *had)
            .for_each(|(what, _)| tally.exercised(what));
        if Rng::new(index).below(DERIVED_ONE_IN) == 0 {
            derived_rules(tester, outcome, structure, tally);
        }
    }
}

/// Whether a device that has fired before fires with no past.
fn has_reboot(structure: &Structure) -> bool {
    let mut fresh = structure.events().filter(|(id, _)| structure.previous(*id).is_none());
    fresh.any(|(id, event)| (0..id).any(|earlier| structure.device(earlier) == event.device))
}

/// The typing rules, and the equations at the last event.
fn derived_rules(
    tester: &Tester,
    Outcome { ready, comparison, .. }: &Outcome,
    structure: &Structure,
    tally: &mut Tally,
) {
    let typing = semcheck_types::derive(&ready.program, tester.system, &tester.options.limits);
    typing.iter().flat_map(|proof| proof.rules()).for_each(|rule| tally.rule(rule, 1));
    let (setup, last) =
        (setup_of(&tester.options, &ready.program), comparison.events().saturating_sub(1));
    if let Ok(derivation) = semcheck_denotational::derive(&setup, structure, last) {
        derivation.nodes().for_each(|node| tally.rule(node.rule.name(), 1));
    }
}
