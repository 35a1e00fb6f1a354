//! rufi. It has no fields: a fold runs its expression once for each neighbour, and there `nbr`
//! gives that neighbour's value.

use std::cell::{Cell, RefCell};
use std::str::FromStr;

use rf_core::context::Context;
use rf_core::export::Export;
use rf_core::lang::builtins::foldhood_plus;
use rf_core::lang::execution::round;
use rf_core::lang::{branch, foldhood, nbr, rep};
use rf_core::vm::round_vm::RoundVM;

use crate::builtins::Hood;
use crate::interpreter::Interpreter;
use crate::library::{Code, Library, Plain, Update};
use crate::protocol::{Event, Request};
use crate::value::{ILL_TYPED, Outcome, Stop, Value};

pub fn run(request: &Request, emit: &mut dyn FnMut(Outcome) -> bool) {
    OUTCOMES.take();
    let mut exports: Vec<(i32, Export)> = Vec::new();
    for event in &request.events {
        let heard = event.sees.iter().map(|&seen| exports[seen].clone()).collect();
        let id = event.device as i32;
        let mut vm = RoundVM::new(Context::new(id, Default::default(), Default::default(), heard));
        vm.new_export_stack();
        let result = round(&mut vm, |vm| Handle::to(Interpreter::round(&request.ast, event, vm)));
        exports.push((id, vm.export_data().clone()));
        if !emit(result.get()) {
            return;
        }
    }
}

impl Library for RoundVM {
    /// The entry of the neighbour that the enclosing fold has reached, or else the device's own.
    type Field = Value;

    fn nbr(&mut self, body: Code<Self>) -> Outcome {
        nbr(self, |vm| Handle::to(body(vm))).get()
    }

    fn rep(&mut self, init: Code<Self>, update: Update<Self, Value>) -> Outcome {
        let evolve = |vm: &mut RoundVM, state: Handle| {
            Handle::to(state.get().and_then(|state| update(vm, state)))
        };
        rep(self, |vm| Handle::to(init(vm)), evolve).get()
    }

    fn share(&mut self, _: Code<Self>, _: Update<Self, Value>) -> Outcome {
        Err(Stop::Unsupported("there is no share"))
    }

    fn branch(&mut self, guard: bool, then: Code<Self>, otherwise: Code<Self>) -> Outcome {
        branch(self, || guard, |vm| Handle::to(then(vm)), |vm| Handle::to(otherwise(vm))).get()
    }

    fn nbr_range(&mut self, event: &Event) -> Outcome {
        Ok(Value::Num(event.range_to(neighbour(self)?)))
    }

    fn map_hood(&mut self, function: Plain, entries: Vec<Value>) -> Outcome {
        function(&entries)
    }

    fn fold_hood(&mut self, function: Plain, field: Code<Self>) -> Outcome {
        let combine = |a: Handle, b| a.then(b, |a, b| function(&[a, b]));
        foldhood(self, |_| Handle::NOTHING, combine, |vm| Handle::to(field(vm))).get()
    }

    fn hood(&mut self, hood: Hood, field: Code<Self>) -> Outcome {
        let (own, nothing) = (Cell::new(Handle::NOTHING), |_: &mut RoundVM| Handle::NOTHING);
        let combine = |a: Handle, b| a.then(b, |a, b| hood.combine(a, b));
        let entry = |vm: &mut RoundVM| {
            let entry = Handle::to(field(vm));
            if vm.only_when_folding_on_self() {
                own.set(entry);
            }
            entry
        };
        let total = match hood.counts_self {
            true => foldhood(self, nothing, combine, entry),
            false => foldhood_plus(self, nothing, combine, entry),
        };
        let own = own.get().get()?;
        if total == Handle::NOTHING { Ok(hood.alone(&own)) } else { total.get() }
    }
}

fn neighbour(vm: &RoundVM) -> Outcome<u32> {
    vm.neighbor().map(|id| id as u32).ok_or(Stop::Broken("there is no neighbour outside a fold"))
}

thread_local! {
    /// What the handles of the current request stand for.
    static OUTCOMES: RefCell<Vec<Outcome>> = RefCell::default();
}

/// A value in the form that `foldhood_plus` wants, which is `Copy`.
#[derive(Clone, Copy, PartialEq)]
struct Handle(Option<usize>);

impl Handle {
    /// The unit of every fold.
    const NOTHING: Handle = Handle(None);

    fn to(outcome: Outcome) -> Handle {
        OUTCOMES.with_borrow_mut(|all| {
            all.push(outcome);
            Handle(Some(all.len() - 1))
        })
    }

    fn get(self) -> Outcome {
        OUTCOMES.with_borrow(|all| self.0.map_or(Err(ILL_TYPED), |index| all[index].clone()))
    }

    fn then(self, next: Handle, combine: impl Fn(Value, Value) -> Outcome) -> Handle {
        match (self, next) {
            (Handle::NOTHING, only) | (only, Handle::NOTHING) => only,
            _ => Handle::to(self.get().and_then(|first| combine(first, next.get()?))),
        }
    }
}

/// rufi asks for this, to read exports that came as text. Ours stay in memory.
impl FromStr for Handle {
    type Err = ();

    fn from_str(_: &str) -> Result<Handle, ()> {
        Err(())
    }
}
