//! yaair. Each device keeps one virtual machine, and messages travel as bytes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use yaair::yaair::aggregate::{Aggregate, AggregateError, VM};
use yaair::yaair::data::field::Field;
use yaair::yaair::messages::inbound::InboundMessage;
use yaair::yaair::messages::outbound::OutboundMessage;
use yaair::yaair::messages::serializer::Serializer;

use crate::builtins::Hood;
use crate::interpreter::Interpreter;
use crate::json::Json;
use crate::library::{Code, Library, Plain, Update};
use crate::protocol::{Event, Request};
use crate::value::{ILL_TYPED, Outcome, Stop, Value};

type Machine = VM<u32, Json>;

pub fn run(request: &Request, emit: &mut dyn FnMut(Outcome) -> bool) {
    // By event: the machine after it, until the device's next event takes it, and the message.
    let (mut machines, mut messages): (HashMap<usize, Machine>, Vec<Vec<u8>>) = Default::default();
    for (index, event) in request.events.iter().enumerate() {
        let (own, others): (Vec<usize>, Vec<usize>) =
            event.sees.iter().partition(|&&seen| request.events[seen].device == event.device);
        let running = own.first().and_then(|previous| machines.remove(previous));
        let mut vm = running.unwrap_or_else(|| VM::new(event.device, Json));
        let heard = others
            .iter()
            .flat_map(|&seen| Json.deserialize::<OutboundMessage<u32>>(&messages[seen]));
        vm.prepare_new_round(InboundMessage::new(
            heard.map(|sent| (sent.sender, sent.into_inner())).collect(),
        ));
        let result = Interpreter::round(&request.ast, event, &mut vm).and_then(|value| {
            messages.push(vm.get_outbound()?);
            Ok(value)
        });
        machines.insert(index, vm);
        if !emit(result) {
            return;
        }
    }
}

impl Library for Machine {
    type Field = Rc<Field<u32, Value>>;

    fn nbr(&mut self, body: Code<Self>) -> Outcome<Self::Field> {
        let own = body(self)?;
        Ok(Rc::new(self.neighboring(&own)?))
    }

    fn rep(&mut self, init: Code<Self>, update: Update<Self, Value>) -> Outcome {
        let initial = Ok(init(self)?);
        self.repeat(&initial, |state, vm| update(vm, state?))
    }

    fn share(&mut self, init: Code<Self>, update: Update<Self, Self::Field>) -> Outcome {
        let (initial, mut outcome) = (init(self)?, Err(ILL_TYPED));
        let shared = Aggregate::share(self, &initial, |vm, states| {
            outcome = update(vm, Rc::new(states));
            outcome.clone().unwrap_or(Value::Nil)
        })?;
        outcome.and(Ok(shared))
    }

    fn branch(&mut self, guard: bool, then: Code<Self>, otherwise: Code<Self>) -> Outcome {
        Aggregate::branch(self, guard, then, otherwise)
    }

    fn nbr_range(&mut self, event: &Event) -> Outcome<Self::Field> {
        Ok(Rc::new(map(&self.neighboring(&event.device)?, |&id| Value::Num(event.range_to(id)))))
    }

    fn map_hood(&mut self, function: Plain, fields: Vec<Self::Field>) -> Outcome<Self::Field> {
        let mut rows = match fields.first() {
            Some(first) => map(first, |_| Vec::new()),
            None => self.neighboring(&Vec::new())?,
        };
        for field in &fields {
            rows = rows.aligned_map(field, |row, entry| {
                [row.as_slice(), std::slice::from_ref(entry)].concat()
            });
        }
        let outcome = RefCell::new(Ok(()));
        let mapped = map(&rows, |row| {
            function(row).map_err(|stop| outcome.replace(Err(stop))).unwrap_or(Value::Nil)
        });
        outcome.into_inner().and(Ok(Rc::new(mapped)))
    }

    fn fold_hood(&mut self, _: Plain, _: Code<Self, Self::Field>) -> Outcome {
        Err(Stop::Unsupported("there is no fold"))
    }

    fn hood(&mut self, hood: Hood, field: Code<Self, Self::Field>) -> Outcome {
        let field = field(self)?;
        let compare = |a: &Value, b: &Value| match hood.operation {
            "max" | "or" => b.order(a),
            _ => a.order(b),
        };
        match (hood.operation, hood.counts_self) {
            ("+", _) => sum(hood, &field),
            (_, true) => Ok(field.min_by(compare).clone()),
            (_, false) => Ok(field
                .min_by_without_self(compare)
                .cloned()
                .unwrap_or_else(|| hood.alone(field.local()))),
        }
    }
}

/// There is no sum, nor an iterator, but a map visits each entry once.
fn sum(hood: Hood, field: &Field<u32, Value>) -> Outcome {
    let entries = RefCell::new(Vec::new());
    map(field, |entry| {
        if hood.counts_self || !std::ptr::eq(entry, field.local()) {
            entries.borrow_mut().push(entry.clone());
        }
    });
    entries
        .into_inner()
        .into_iter()
        .try_fold(hood.alone(field.local()), |sum, entry| hood.combine(sum, entry))
}

fn map<V: Clone, W: Clone>(field: &Field<u32, V>, function: impl Fn(&V) -> W) -> Field<u32, W> {
    field.aligned_map(field, |entry, _| function(entry))
}

impl From<AggregateError> for Stop {
    fn from(error: AggregateError) -> Stop {
        match error {
            AggregateError::SerializationError(_) => Stop::Unsupported("a function cannot be sent"),
            AggregateError::DeserializationError(_) => ILL_TYPED,
        }
    }
}
