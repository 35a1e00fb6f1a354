//! What the interpreter asks of a library.

use crate::builtins::Hood;
use crate::protocol::Event;
use crate::value::{Outcome, Stop, Value};

/// A piece of the program, for the library to run when and as often as it likes.
pub type Code<'a, L, T = Value> = &'a dyn Fn(&mut L) -> Outcome<T>;
pub type Update<'a, L, T> = &'a dyn Fn(&mut L, T) -> Outcome;
/// A Rust function on local values, which is given no virtual machine.
pub type Plain<'a> = &'a dyn Fn(&[Value]) -> Outcome;

pub trait Library: Sized {
    type Field: Clone;

    fn nbr(&mut self, body: Code<Self>) -> Outcome<Self::Field>;
    fn rep(&mut self, init: Code<Self>, update: Update<Self, Value>) -> Outcome;
    fn share(&mut self, init: Code<Self>, update: Update<Self, Self::Field>) -> Outcome;
    fn branch(&mut self, guard: bool, then: Code<Self>, otherwise: Code<Self>) -> Outcome;
    fn nbr_range(&mut self, event: &Event) -> Outcome<Self::Field>;
    fn map_hood(&mut self, function: Plain, fields: Vec<Self::Field>) -> Outcome<Self::Field>;
    fn fold_hood(&mut self, function: Plain, field: Code<Self, Self::Field>) -> Outcome;
    fn hood(&mut self, hood: Hood, field: Code<Self, Self::Field>) -> Outcome;
}

/// Stands in for the library inside the function of a fold or a map, where there is none.
pub struct Detached;

const NO_MACHINE: Stop =
    Stop::Unsupported("the function of a fold or a map is given no virtual machine");

impl Library for Detached {
    type Field = ();

    fn nbr(&mut self, _: Code<Self>) -> Outcome<()> {
        Err(NO_MACHINE)
    }

    fn rep(&mut self, _: Code<Self>, _: Update<Self, Value>) -> Outcome {
        Err(NO_MACHINE)
    }

    fn share(&mut self, _: Code<Self>, _: Update<Self, ()>) -> Outcome {
        Err(NO_MACHINE)
    }

    fn branch(&mut self, guard: bool, then: Code<Self>, otherwise: Code<Self>) -> Outcome {
        if guard { then(self) } else { otherwise(self) }
    }

    fn nbr_range(&mut self, _: &Event) -> Outcome<()> {
        Err(NO_MACHINE)
    }

    fn map_hood(&mut self, _: Plain, _: Vec<()>) -> Outcome<()> {
        Err(NO_MACHINE)
    }

    fn fold_hood(&mut self, _: Plain, _: Code<Self, ()>) -> Outcome {
        Err(NO_MACHINE)
    }

    fn hood(&mut self, _: Hood, _: Code<Self, ()>) -> Outcome {
        Err(NO_MACHINE)
    }
}
