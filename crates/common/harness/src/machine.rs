//! A device semantics whose messages and values are known by number, so that one search can fire
//! any language, and compare and hash its states.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::Diagnostic;
use semcheck_events::Scenario;
use semcheck_inputs::{Datum, DeviceId, Senses};

use crate::{Evaluation, Halt, Problem, Snapshot};

/// A value with no function in it, which may differ from device to device.
pub struct Data {
    /// What it is for any device that has no entry.
    pub default: Option<Datum>,
    pub entries: BTreeMap<DeviceId, Datum>,
}

impl From<Datum> for Data {
    fn from(datum: Datum) -> Data {
        Data { default: Some(datum), entries: BTreeMap::new() }
    }
}

impl Data {
    /// The default, for no device.
    pub fn at(&self, device: Option<&DeviceId>) -> Option<&Datum> {
        device.and_then(|it| self.entries.get(it)).or(self.default.as_ref())
    }
}

/// An event, without the messages that it hears.
#[derive(Clone, Copy)]
pub struct Firing<'a> {
    pub device: DeviceId,
    /// Its place in the order of evaluation.
    pub event: usize,
    pub senses: &'a dyn Senses,
}

/// A place in a message where there is data that a later event may read.
#[derive(Clone, Debug)]
pub struct Slot {
    /// What the program calls it.
    pub name: String,
    /// Shows its type. A list is empty here only if the type of its elements is unknown.
    pub example: Datum,
}

/// What a language supplies. [`machine`] makes a [`Machine`] of it.
pub trait Semantics {
    /// Equal messages must have equal effects. The less else they hold, the fewer states there are.
    type Message: Hash + Eq;
    type Value: Clone + Hash + Eq;

    /// `heard` is in order of sender, and has the device's own last message unless it has just booted.
    fn fire(
        &self,
        firing: Firing,
        heard: &[(DeviceId, &Self::Message)],
    ) -> Result<(Self::Value, Self::Message), Diagnostic>;

    /// Runs a whole scenario as quickly as the language can.
    fn run(
        &self,
        scenario: &Scenario,
        emit: &mut dyn FnMut(DeviceId, Self::Value),
    ) -> Result<Option<Halt>, Problem>;

    /// As `semcheck run` prints it.
    fn show(&self, value: &Self::Value) -> String;

    /// Nothing if there is a function in it. `--tolerance` compares the numbers of these.
    fn data(&self, value: &Self::Value) -> Option<Data>;

    fn slots(&self, message: &Self::Message) -> Vec<Slot>;

    /// `data` has an entry for each of the slots, which fits its example. Nothing leaves it as it is.
    fn with_data(&self, message: &Self::Message, data: &[Option<Datum>]) -> Self::Message;

    /// A formula, by its index, at each of the positions `at`. `values` are by position too.
    fn evaluate(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&Self::Value>],
        at: &[usize],
    ) -> Vec<Evaluation>;

    /// The text and the value of the formula's subexpressions at one position, outermost first.
    fn parts(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: &[Option<&Self::Value>],
        at: usize,
    ) -> Vec<(String, String)>;
}

/// Within one machine, two are equal exactly if their values and their messages are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sent(pub u32);

/// Within one machine, those of [`Machine::value`] are equal exactly if the values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueId(pub u32);

/// The values of a snapshot's devices, by position. One that has not fired has none.
pub type Values<'a> = &'a [Option<ValueId>];

/// A [`Semantics`] with its types hidden.
pub trait Machine {
    fn fire(&self, firing: Firing, heard: &[(DeviceId, Sent)]) -> Result<Sent, Diagnostic>;

    /// For a machine that is never fired. `keep` is called before each value is stored, and names its
    /// place: one in use, which is overwritten, or the first that is not.
    fn run(
        &self,
        scenario: &Scenario,
        keep: &mut dyn FnMut(DeviceId) -> ValueId,
    ) -> Result<Option<Halt>, Problem>;

    fn value(&self, sent: Sent) -> ValueId;

    fn show(&self, value: ValueId) -> String;

    fn data(&self, value: ValueId) -> Option<Data>;

    fn slots(&self, sent: Sent) -> Vec<Slot>;

    fn with_data(&self, sent: Sent, data: &[Option<Datum>]) -> Sent;

    fn evaluate(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: Values,
        at: &[usize],
    ) -> Vec<Evaluation>;

    fn parts(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: Values,
        at: usize,
    ) -> Vec<(String, String)>;
}

pub fn machine<'a>(semantics: impl Semantics + 'a) -> Box<dyn Machine + 'a> {
    Box::new(Store { semantics, messages: RefCell::default(), values: RefCell::default() })
}

struct Store<S: Semantics> {
    semantics: S,
    messages: RefCell<Numbering<WithValue<S::Message>>>,
    values: RefCell<Numbering<S::Value>>,
}

type WithValue<M> = Rc<(ValueId, M)>;

struct Numbering<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering { items: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Hash + Eq> Numbering<T> {
    fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }

    fn look_up(&self, values: Values) -> Vec<Option<&T>> {
        values.iter().map(|value| value.map(|ValueId(it)| &self.items[it as usize])).collect()
    }
}

impl<S: Semantics> Store<S> {
    fn send(&self, value: ValueId, message: S::Message) -> Sent {
        Sent(self.messages.borrow_mut().number(Rc::new((value, message))))
    }

    fn message(&self, Sent(number): Sent) -> WithValue<S::Message> {
        self.messages.borrow().items[number as usize].clone()
    }
}

impl<S: Semantics> Machine for Store<S> {
    fn fire(&self, firing: Firing, heard: &[(DeviceId, Sent)]) -> Result<Sent, Diagnostic> {
        let (value, message) = {
            let messages = &self.messages.borrow().items;
            let heard = heard.iter().map(|&(sender, sent)| (sender, &messages[sent.0 as usize].1));
            self.semantics.fire(firing, &heard.collect::<Vec<_>>())?
        };
        let value = ValueId(self.values.borrow_mut().number(value));
        Ok(self.send(value, message))
    }

    fn run(
        &self,
        scenario: &Scenario,
        keep: &mut dyn FnMut(DeviceId) -> ValueId,
    ) -> Result<Option<Halt>, Problem> {
        self.semantics.run(scenario, &mut |device, value| {
            let ValueId(place) = keep(device);
            let values = &mut self.values.borrow_mut().items;
            match values.get_mut(place as usize) {
                Some(old) => *old = value,
                None => values.push(value),
            }
        })
    }

    fn value(&self, sent: Sent) -> ValueId {
        self.message(sent).0
    }

    fn show(&self, ValueId(value): ValueId) -> String {
        self.semantics.show(&self.values.borrow().items[value as usize])
    }

    fn data(&self, ValueId(value): ValueId) -> Option<Data> {
        self.semantics.data(&self.values.borrow().items[value as usize])
    }

    fn slots(&self, sent: Sent) -> Vec<Slot> {
        self.semantics.slots(&self.message(sent).1)
    }

    fn with_data(&self, sent: Sent, data: &[Option<Datum>]) -> Sent {
        let (value, message) = &*self.message(sent);
        self.send(*value, self.semantics.with_data(message, data))
    }

    fn evaluate(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: Values,
        at: &[usize],
    ) -> Vec<Evaluation> {
        self.semantics.evaluate(formula, snapshot, &self.values.borrow().look_up(values), at)
    }

    fn parts(
        &self,
        formula: usize,
        snapshot: &Snapshot,
        values: Values,
        at: usize,
    ) -> Vec<(String, String)> {
        self.semantics.parts(formula, snapshot, &self.values.borrow().look_up(values), at)
    }
}
