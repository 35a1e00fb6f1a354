//! The Reference's functions that take a function and a tuple. The paper has no rules for them.

use super::record::Redex;
use super::{Device, Outcome};
use crate::primitive::TUP;
use crate::{Rule, Value};

impl Device<'_> {
    /// [P-SPREAD] `apply` calls a function with a tuple's elements as its arguments.
    pub fn spread(&mut self, redex: Redex, function: &Value, tuple: &Value) -> Outcome {
        self.by(Rule::Spread, redex, |device| {
            device.meter.spend(tuple.as_tuple()?.len() as u64)?;
            device.call(function, tuple.as_tuple()?)
        })
    }

    /// [P-MAP] The tuple of the results of one call for each element.
    pub fn map(&mut self, redex: Redex, function: &Value, tuple: &Value) -> Outcome {
        self.by(Rule::Map, redex, |device| {
            let items = tuple.as_tuple()?;
            let results: Vec<Value> = device.apart(|device| {
                let call = |item| device.apart(|at| at.call(function, std::slice::from_ref(item)));
                items.iter().map(call).collect()
            })?;
            device.call(&Value::Primitive(&TUP), &results)
        })
    }

    /// [P-FOLD] The elements are folded into the base, from the first to the last.
    pub fn fold(&mut self, redex: Redex, function: &Value, base: &Value, tuple: &Value) -> Outcome {
        self.by(Rule::Fold, redex, |device| {
            let items = tuple.as_tuple()?;
            let result = device.apart(|device| {
                items.iter().try_fold(base.clone(), |so_far, item| {
                    device.apart(|device| device.call(function, &[so_far, item.clone()]))
                })
            })?;
            // Tuples can differ in length between devices, and so could the function folded from them.
            if result.is_field() {
                Ok(result)
            } else {
                result.as_data("the result of `fold`").cloned()
            }
        })
    }

    /// A sub-tree of its own keeps what follows aligned, however many elements a device has.
    fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.in_subtree(None, self.level.past(None), work)
    }
}
