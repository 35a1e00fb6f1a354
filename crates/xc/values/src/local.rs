//! Local values: what an nvalue holds for one device.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use semcheck_diagnostics::deep;
use semcheck_inputs::Datum;
use semcheck_number::{Num, Numbers};
use semcheck_xc_syntax::{Builtin, FunId};

use crate::{Computed, FaultKind, NValue};

/// A value of at most this many nodes is too shallow to endanger the stack.
const SHALLOW: u32 = 32;

/// `==` is the harness's comparison, which looks at what closures have captured.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Local {
    Num(Num),
    Bool(bool),
    Str(Arc<str>),
    #[default]
    Nil,
    Pair(Arc<Cell<[Local; 2]>>),
    Cons(Arc<Cell<[Local; 2]>>),
    Builtin(Builtin),
    Closure(Closure),
}

/// A `fun`, with the whole nvalues that its free variables had when it was made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    pub fun: FunId,
    /// In the order of the fun's `free`.
    pub captured: Arc<Cell<Vec<NValue>>>,
}

/// The parts of a value, which may nest to any depth.
#[derive(Debug, Eq)]
pub struct Cell<T: Default + Eq> {
    pub parts: T,
    size: u32,
}

/// What calls align by, and what `=` compares functions by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FunctionName {
    Builtin(Builtin),
    Fun(FunId),
}

impl Local {
    pub fn pair(first: Local, second: Local) -> Local {
        Local::Pair(Cell::new([first.size(), second.size()], [first, second]))
    }

    pub fn cons(head: Local, tail: Local) -> Local {
        Local::Cons(Cell::new([head.size(), tail.size()], [head, tail]))
    }

    pub fn closure(fun: FunId, captured: Vec<NValue>) -> Local {
        let size = captured.iter().map(NValue::size).fold(0, u32::saturating_add);
        Local::Closure(Closure { fun, captured: Cell::new([size], captured) })
    }

    pub fn list(items: impl DoubleEndedIterator<Item = Local>) -> Local {
        items.rfold(Local::Nil, |tail, head| Local::cons(head, tail))
    }

    /// A literal or a reading.
    pub fn of(datum: &Datum, numbers: Numbers) -> Local {
        let inner = |datum| deep(|| Local::of(datum, numbers));
        match datum {
            Datum::Num(number) => Local::Num(numbers.round(number.clone())),
            Datum::Bool(truth) => Local::Bool(*truth),
            Datum::Str(text) => Local::Str(text.clone()),
            Datum::Pair(halves) => Local::pair(inner(&halves[0]), inner(&halves[1])),
            Datum::List(items) => Local::list(items.iter().map(inner)),
        }
    }

    /// Nothing if there is a function in it.
    pub fn datum(&self) -> Option<Datum> {
        let inner = |part: &Local| deep(|| part.datum());
        Some(match self {
            Local::Num(number) => Datum::Num(number.clone()),
            Local::Bool(truth) => Datum::Bool(*truth),
            Local::Str(text) => Datum::Str(text.clone()),
            Local::Pair(cell) => {
                Datum::Pair([inner(&cell.parts[0])?, inner(&cell.parts[1])?].into())
            }
            _ => Datum::List(self.items().ok()?.map(inner).collect::<Option<_>>()?),
        })
    }

    #[inline]
    pub fn name(&self) -> Computed<FunctionName> {
        match self {
            Local::Builtin(builtin) => Ok(FunctionName::Builtin(*builtin)),
            Local::Closure(closure) => Ok(FunctionName::Fun(closure.fun)),
            _ => Err(FaultKind::expected("a function", self)),
        }
    }

    #[inline]
    pub fn number(&self) -> Computed<&Num> {
        if let Local::Num(it) = self { Ok(it) } else { Err(FaultKind::expected("a number", self)) }
    }

    #[inline]
    pub fn truth(&self) -> Computed<bool> {
        if let Local::Bool(it) = self {
            Ok(*it)
        } else {
            Err(FaultKind::expected("a Boolean", self))
        }
    }

    /// The elements of a list.
    pub fn items(&self) -> Computed<impl Iterator<Item = &Local>> {
        let (Local::Nil | Local::Cons(_)) = self else {
            return Err(FaultKind::expected("a list", self));
        };
        let mut rest = self;
        Ok(std::iter::from_fn(move || {
            let Local::Cons(cell) = rest else { return None };
            rest = &cell.parts[1];
            Some(&cell.parts[0])
        }))
    }

    /// Its nodes when written out, which bounds the cost of comparing or printing it.
    #[inline]
    pub fn size(&self) -> u32 {
        match self {
            Local::Num(number) => 1 + (number.allocated_bits() / 256) as u32,
            Local::Str(text) => 1 + (text.len() / 64) as u32,
            Local::Pair(cell) | Local::Cons(cell) => cell.size,
            Local::Closure(closure) => closure.captured.size,
            Local::Bool(_) | Local::Nil | Local::Builtin(_) => 1,
        }
    }

    /// For messages: "a number".
    pub fn sort(&self) -> &'static str {
        match self {
            Local::Num(_) => "a number",
            Local::Bool(_) => "a Boolean",
            Local::Str(_) => "a string",
            Local::Pair(_) => "a pair",
            Local::Nil | Local::Cons(_) => "a list",
            Local::Builtin(_) | Local::Closure(_) => "a function",
        }
    }
}

impl<T: Default + Eq> Cell<T> {
    fn new<const N: usize>(sizes: [u32; N], parts: T) -> Arc<Cell<T>> {
        Arc::new(Cell { size: sizes.into_iter().fold(1, u32::saturating_add), parts })
    }
}

impl<T: Default + Eq> PartialEq for Cell<T> {
    fn eq(&self, other: &Cell<T>) -> bool {
        self.size == other.size && deep(|| self.parts == other.parts)
    }
}

/// A large value is hashed by its size alone.
impl<T: Default + Eq + Hash> Hash for Cell<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.size, (self.size <= SHALLOW).then_some(&self.parts)).hash(hasher);
    }
}

impl<T: Default + Eq> Drop for Cell<T> {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            deep(|| self.parts = T::default());
        }
    }
}
