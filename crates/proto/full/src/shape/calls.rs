//! The calls that are being followed, and the results of those that have been. Without these,
//! functions that each call the one before twice would take exponential time.

use rustc_hash::{FxHashMap, FxHashSet};
use semcheck_diagnostics::deep;

use super::{Environment, Shape};
use crate::program::LambdaId;

#[derive(Default)]
pub struct Calls {
    /// The functions being followed, each with the number of those around it.
    running: FxHashMap<usize, usize>,
    called: FxHashSet<usize>,
    /// For each that is running, the outermost one that a recursion inside it has come back to.
    reaches_back: Vec<usize>,
    finished: FxHashMap<Key, Finished>,
}

/// All that the result of a call depends on.
#[derive(PartialEq, Eq, Hash)]
pub struct Key {
    parts: Vec<Part>,
    sealed: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Part {
    Any,
    Scalar(Option<u64>),
    Tuple(usize),
    Field,
    Primitive(&'static str),
    Closure(usize, [usize; 2]),
}

struct Finished {
    result: Shape,
    /// Keeps alive the scopes whose identities are in the key.
    _call: Vec<Shape>,
}

impl Key {
    /// `call` is the function and then its arguments.
    pub fn of(call: &[Shape], sealed: bool) -> Key {
        let mut key = Key { parts: Vec::new(), sealed };
        call.iter().for_each(|shape| key.push(shape));
        key
    }

    fn push(&mut self, shape: &Shape) {
        let (part, inside) = match shape {
            Shape::Any => (Part::Any, &[][..]),
            Shape::Scalar(known) => (Part::Scalar(known.map(f64::to_bits)), &[][..]),
            Shape::Tuple(items) => (Part::Tuple(items.shapes.len()), &items.shapes[..]),
            Shape::Field(entry) => (Part::Field, std::slice::from_ref(&**entry)),
            Shape::Primitive(primitive) => (Part::Primitive(primitive.name), &[][..]),
            Shape::Closure(lambda, Environment { shapes, values }) => {
                (Part::Closure(lambda.0, [shapes.identity(), values.identity()]), &[][..])
            }
        };
        self.parts.push(part);
        inside.iter().for_each(|shape| deep(|| self.push(shape)));
    }
}

impl Calls {
    pub fn has_followed(&self, lambda: LambdaId) -> bool {
        self.called.contains(&lambda.0)
    }

    /// The result, if the call need not be followed. That of a recursion is not known.
    pub fn known(&mut self, lambda: LambdaId, key: &Key) -> Option<Shape> {
        match (self.running.get(&lambda.0), self.reaches_back.last_mut()) {
            (Some(&depth), Some(outermost)) => {
                *outermost = depth.min(*outermost);
                Some(Shape::Any)
            }
            _ => self.finished.get(key).map(|finished| finished.result.clone()),
        }
    }

    pub fn enter(&mut self, lambda: LambdaId) {
        self.called.insert(lambda.0);
        self.running.insert(lambda.0, self.reaches_back.len());
        self.reaches_back.push(self.reaches_back.len());
    }

    /// A result that rests on a recursion into a caller is not kept, since elsewhere more can be told.
    pub fn leave(&mut self, lambda: LambdaId, key: Key, call: Vec<Shape>, result: &Shape) {
        self.running.remove(&lambda.0);
        let reached = self.reaches_back.pop().unwrap_or(0);
        if reached == self.reaches_back.len() {
            self.finished.insert(key, Finished { result: result.clone(), _call: call });
        } else if let Some(outermost) = self.reaches_back.last_mut() {
            *outermost = reached.min(*outermost);
        }
    }
}
