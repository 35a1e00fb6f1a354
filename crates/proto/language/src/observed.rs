//! A program with a user's properties, which are in the higher-order calculus's syntax.
//!
//! The searches fire the device rules as an event structure does, so no actuator changes the network.

use std::hash::{Hash, Hasher};

use semcheck_diagnostics::{Cause, Diagnostic, Limits, deep};
use semcheck_events::{Rng, Scenario, SensorChoices};
use semcheck_harness::{
    self as harness, Data, Evaluation, Firing, Formula, Halt, Machine, Observed, Options, Problem,
    Program, Semantics, Slot, Snapshot,
};
use semcheck_number::Num;
use semcheck_proto::{self as proto, Node, Tree, Value};
use semcheck_values::{self as values, Datum, DeviceId, Reading, Reads};

use crate::hfc::{self, Properties};
use crate::program::Proto;

pub(crate) struct ObservedProto<'a> {
    proto: &'a Proto,
    /// What the program reads by itself.
    reads: Reads,
    properties: Properties,
    options: Options,
}

impl<'a> ObservedProto<'a> {
    pub fn new(
        proto: &'a Proto,
        reads: Reads,
        formulas: &[Formula],
        options: &Options,
    ) -> Result<Self, Problem> {
        // Proto computes in floats, so a property that retraces its sums must too.
        let in_floats = Options { numbers: Some(semcheck_number::Numbers::Float), ..*options };
        let sensors: Vec<_> = proto.sensors.needed.iter().cloned().collect();
        let properties = Properties::apart(None, &sensors, formulas, &in_floats)?;
        Ok(ObservedProto { proto, reads, properties, options: *options })
    }
}

impl Observed for ObservedProto<'_> {
    fn sensor_choices(&self, rng: &mut Rng) -> Vec<SensorChoices> {
        self.properties.with_sensor_choices(self.proto.sensor_choices(rng), rng)
    }

    fn small_readings(&self) -> Vec<SensorChoices> {
        let readings = || [0, 1].map(|whole| Reading::Data(whole.into())).into();
        let own = self.proto.sensors.needed.iter().map(|name| (name.clone(), readings()));
        self.properties.with_small_readings(own.collect())
    }

    fn constants(&self) -> Vec<Num> {
        self.properties.constants().to_vec()
    }

    fn reads(&self) -> Reads {
        self.properties.reads() | self.reads
    }

    /// Every summary of a field is a fold, in order of id.
    fn tells_ids_apart(&self) -> bool {
        true
    }

    fn acts_on_the_network(&self) -> bool {
        self.proto.program.acts_on_the_platform()
    }

    fn check_readings(&self, scenario: &Scenario) -> Result<(), Problem> {
        let is_bad = |(name, reading, _): &(_, Reading, _)| {
            self.proto.sensors.needed.contains(name)
                && match reading {
                    Reading::Text(text) => proto::read_value(text, &self.options.limits).is_none(),
                    Reading::Data(datum) => matches!(datum, Datum::Str(_)),
                }
        };
        scenario.readings().into_iter().find(is_bad).map_or(Ok(()), |(name, reading, place)| {
            let message = format!("`{name}` cannot read `{reading}`: expected a scalar or a tuple");
            Err(scenario.refuse(&place, Diagnostic::because(Cause::BadReading, message)).into())
        })
    }

    fn machine(&self, _: &Scenario, limits: &Limits) -> Result<Box<dyn Machine + '_>, Problem> {
        Ok(harness::machine(Device {
            observed: self,
            options: Options { limits: *limits, ..self.options },
        }))
    }
}

struct Device<'a> {
    observed: &'a ObservedProto<'a>,
    options: Options,
}

/// Something that has no equality of its own, with the words that it is compared by.
#[derive(Clone)]
struct Keyed<T>(T, Vec<u64>);

impl<T> PartialEq for Keyed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl<T> Eq for Keyed<T> {}

impl<T> Hash for Keyed<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.1.hash(hasher);
    }
}

struct Trees {
    memory: Tree,
    export: Tree,
}

fn keyed_value(value: Value) -> Keyed<Value> {
    let mut key = Vec::new();
    spell_value(&value, &mut key);
    Keyed(value, key)
}

fn keyed_trees(trees: Trees) -> Keyed<Trees> {
    let mut key = Vec::new();
    spell_tree(&trees.memory, &mut key);
    Keyed(trees, key)
}

/// No two values are spelt alike, but for functions of one name, which are never kept or sent.
fn spell_value(value: &Value, key: &mut Vec<u64>) {
    match value {
        Value::Scalar(scalar) => {
            key.extend([0, if scalar.is_nan() { f64::NAN } else { scalar + 0.0 }.to_bits()])
        }
        Value::Tuple(tuple) => {
            key.extend([1, tuple.items.len() as u64]);
            tuple.items.iter().for_each(|item| deep(|| spell_value(item, key)));
        }
        Value::Field(field) => {
            key.extend([2, field.len() as u64]);
            for (device, entry) in field.iter() {
                key.push(u64::from(*device));
                spell_value(entry, key);
            }
        }
        function => key.extend([3, semcheck_harness::property::fingerprint(&function.to_string())]),
    }
}

fn spell_tree(tree: &Tree, key: &mut Vec<u64>) {
    key.extend([4, tree.0.len() as u64]);
    for node in &tree.0 {
        match node {
            Node::Flag(flag) => key.push(5 + u64::from(*flag)),
            Node::Assignment(_, value) | Node::Nbr(value) => spell_value(value, key),
            Node::Subtree(subtree) => deep(|| spell_tree(subtree, key)),
        }
    }
}

/// `replace` is offered each scalar, with the variable that holds it, or nothing if it is sent.
fn with_each_scalar(tree: &Tree, replace: &mut dyn FnMut(Option<&str>, f64) -> f64) -> Tree {
    let node = |node: &Node| match node {
        Node::Flag(flag) => Node::Flag(*flag),
        Node::Assignment(name, value) => {
            Node::Assignment(name.clone(), replaced(value, &mut |it| replace(Some(name), it)))
        }
        Node::Nbr(value) => Node::Nbr(replaced(value, &mut |it| replace(None, it))),
        Node::Subtree(subtree) => Node::Subtree(deep(|| with_each_scalar(subtree, replace))),
    };
    Tree(tree.0.iter().map(node).collect())
}

fn replaced(value: &Value, replace: &mut dyn FnMut(f64) -> f64) -> Value {
    match value {
        Value::Scalar(scalar) => Value::Scalar(replace(*scalar)),
        Value::Tuple(tuple) => {
            deep(|| Value::tuple(tuple.items.iter().map(|item| replaced(item, replace))))
        }
        _ => value.clone(),
    }
}

/// A scalar is a number, and a tuple a list. A function is its printed name.
fn for_property(value: &Value) -> values::Value {
    deep(|| match value {
        Value::Scalar(scalar) => values::Value::Num(Num::float(*scalar)),
        Value::Tuple(tuple) => tuple
            .items
            .iter()
            .rfold(values::Value::Nil, |tail, head| values::Value::cons(for_property(head), tail)),
        Value::Field(field) => values::Value::Field(
            field.iter().map(|(device, it)| (*device, for_property(it))).collect(),
        ),
        function => values::Value::Str(function.to_string().into()),
    })
}

impl Semantics for Device<'_> {
    type Message = Keyed<Trees>;
    type Value = Keyed<Value>;

    fn fire(
        &self,
        firing: Firing,
        heard: &[(DeviceId, &Keyed<Trees>)],
    ) -> Result<(Keyed<Value>, Keyed<Trees>), Diagnostic> {
        let (Firing { device, event, senses }, proto) = (firing, self.observed.proto);
        let memory =
            heard.iter().find(|(sender, _)| *sender == device).map(|(_, own)| &own.0.memory);
        let exports = heard
            .iter()
            .filter(|(sender, _)| *sender != device)
            .map(|(sender, it)| (*sender, &it.0.export));
        let proto::Round { value, memory, export, .. } =
            proto::fire(&proto.setup(&self.options), (device, event), senses, memory, exports)
                .map_err(|fault| without_blame(fault.diagnostic(&proto.program)))?;
        Ok((keyed_value(value), keyed_trees(Trees { memory, export })))
    }

    fn run(
        &self,
        scenario: &Scenario,
        emit: &mut dyn FnMut(DeviceId, Keyed<Value>),
    ) -> Result<Option<Halt>, Problem> {
        let proto = self.observed.proto;
        let played = proto.play(scenario, &self.options, &mut |device, round| {
            emit(device, Keyed(round.value.clone(), Vec::new()))
        })?;
        Ok(played.ending.err().map(|stop| proto.halt(stop)))
    }

    fn show(&self, value: &Keyed<Value>) -> String {
        value.0.to_string()
    }

    fn data(&self, value: &Keyed<Value>) -> Option<Data> {
        hfc::datum(&for_property(&value.0)).map(Data::from)
    }

    fn slots(&self, message: &Keyed<Trees>) -> Vec<Slot> {
        let mut slots = Vec::new();
        with_each_scalar(&message.0.memory, &mut |variable, scalar| {
            let name =
                variable.map_or("entry for an `nbr`".into(), |name| format!("state `{name}`"));
            slots.push(Slot { name, example: Datum::Num(Num::float(scalar)) });
            scalar
        });
        slots
    }

    fn with_data(&self, message: &Keyed<Trees>, data: &[Option<Datum>]) -> Keyed<Trees> {
        let mut data = data.iter();
        let memory = with_each_scalar(&message.0.memory, &mut |_, old| match data.next() {
            Some(Some(Datum::Num(new))) => new.to_f64(),
            _ => old,
        });
        keyed_trees(Trees { export: memory.export(), memory })
    }

    fn evaluate(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&Keyed<Value>>],
        at: &[usize],
    ) -> Vec<Evaluation> {
        let value = |at: usize| values[at].map(|it| for_property(&it.0));
        self.observed.properties.evaluator(None, snapshot, &value).formula(formula, at)
    }

    fn parts(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&Keyed<Value>>],
        at: usize,
    ) -> Vec<(String, String)> {
        let value = |at: usize| values[at].map(|it| for_property(&it.0));
        self.observed.properties.evaluator(None, snapshot, &value).parts(formula, at)
    }
}

/// No theorem says that Proto's check excludes these faults, so they refute nothing.
fn without_blame(mut fault: Diagnostic) -> Diagnostic {
    if matches!(fault.cause, Some(Cause::IllTyped | Cause::Misaligned)) {
        fault.cause = Some(Cause::Undefined);
    }
    fault
}
