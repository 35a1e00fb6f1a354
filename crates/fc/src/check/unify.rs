//! Unification for the types of local values, among which there is no function.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Exceeded, Limit, Limits, Meter, deep};
use semcheck_types::{Kind, Type, TypeVar};
use semcheck_values::Value;

pub(super) type Ty = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Data {
    /// One that is `pinned` is part of a sensor's type, which is the same in every call.
    Unknown {
        pinned: bool,
    },
    Same(Ty),
    Num,
    Bool,
    Str,
    Pair(Ty, Ty),
    List(Ty),
}

pub(super) enum Clash {
    Different,
    Infinite,
    Limit(Exceeded),
}

impl From<Exceeded> for Clash {
    fn from(over: Exceeded) -> Clash {
        Clash::Limit(over)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Store {
    types: Vec<Data>,
    meter: Meter,
}

impl Store {
    pub fn new(limits: &Limits) -> Store {
        Store { types: Vec::new(), meter: Meter::new(limits) }
    }

    /// What follows is counted against the limit on steps by itself.
    pub fn restart_count(&mut self) {
        self.meter.reset();
    }

    pub fn make(&mut self, data: Data) -> Ty {
        self.types.push(data);
        self.types.len() - 1
    }

    pub fn unknown(&mut self) -> Ty {
        self.make(Data::Unknown { pinned: false })
    }

    fn find(&self, mut ty: Ty) -> Ty {
        while let Data::Same(other) = self.types[ty] {
            ty = other;
        }
        ty
    }

    pub fn unify(&mut self, a: Ty, b: Ty) -> Result<(), Clash> {
        self.meter.spend(1)?;
        let (first, second) = (self.find(a), self.find(b));
        for (alias, ty) in [(a, first), (b, second)].into_iter().filter(|(alias, ty)| alias != ty) {
            self.types[alias] = Data::Same(ty);
        }
        deep(|| match (self.types[first], self.types[second]) {
            _ if first == second => Ok(()),
            (_, Data::Unknown { pinned }) => self.bind(second, first, pinned),
            (Data::Unknown { pinned }, _) => self.bind(first, second, pinned),
            (Data::Pair(a, b), Data::Pair(c, d)) => {
                self.unify(a, c).and_then(|()| self.unify(b, d))
            }
            (Data::List(a), Data::List(b)) => self.unify(a, b),
            (a, b) if a == b => Ok(()),
            _ => Err(Clash::Different),
        })
    }

    fn bind(&mut self, unknown: Ty, ty: Ty, pinned: bool) -> Result<(), Clash> {
        for part in self.parts(ty)? {
            if part == unknown {
                return Err(Clash::Infinite);
            }
            if pinned && let Data::Unknown { pinned } = &mut self.types[part] {
                *pinned = true;
            }
        }
        self.types[unknown] = Data::Same(ty);
        Ok(())
    }

    /// Every node of a type as it would be written out, unless that is too many.
    pub fn parts(&mut self, ty: Ty) -> Result<Vec<Ty>, Exceeded> {
        let (mut parts, mut next) = (vec![self.find(ty)], 0);
        while let Some(&part) = parts.get(next) {
            match self.types[part] {
                Data::Pair(first, second) => parts.extend([self.find(first), self.find(second)]),
                Data::List(element) => parts.push(self.find(element)),
                _ => {}
            }
            next += 1;
            self.meter.limits.check(Limit::TypeSize, next)?;
        }
        self.meter.spend(next as u64 / 4).map(|()| parts)
    }

    /// A copy with new unknowns, but for the pinned ones.
    pub fn instance(&mut self, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Result<Ty, Exceeded> {
        self.meter.spend(1)?;
        let ty = self.find(ty);
        if let Some(&copy) = copies.get(&ty) {
            return Ok(copy);
        }
        let data = match self.types[ty] {
            Data::Pair(a, b) => {
                Data::Pair(deep(|| self.instance(a, copies))?, deep(|| self.instance(b, copies))?)
            }
            Data::List(element) => Data::List(deep(|| self.instance(element, copies))?),
            unknown @ Data::Unknown { pinned: false } => unknown,
            _ => return Ok(ty),
        };
        let copy = self.make(data);
        copies.insert(ty, copy);
        Ok(copy)
    }

    pub fn type_of(&mut self, value: &Value) -> Result<Ty, Clash> {
        let data = deep(|| -> Result<Data, Clash> {
            Ok(match value {
                Value::Num(_) => Data::Num,
                Value::Bool(_) => Data::Bool,
                Value::Str(_) => Data::Str,
                Value::Nil => Data::List(self.unknown()),
                Value::Pair(cell) => {
                    Data::Pair(self.type_of(&cell.first)?, self.type_of(&cell.second)?)
                }
                Value::Cons(cell) => {
                    let (head, tail) = (self.type_of(&cell.first)?, self.type_of(&cell.second)?);
                    let list = self.make(Data::List(head));
                    self.unify(list, tail)?;
                    Data::Same(list)
                }
                _ => return Err(Clash::Different),
            })
        })?;
        Ok(self.make(data))
    }

    /// What lies past the first `budget` nodes is left unknown.
    pub fn export(&self, ty: Ty, budget: &mut u64) -> Type {
        let ty = self.find(ty);
        *budget = budget.saturating_sub(1);
        deep(|| match self.types[ty] {
            Data::Num => Type::Num,
            Data::Bool => Type::Bool,
            Data::Str => Type::Str,
            Data::Pair(a, b) if *budget > 0 => {
                Type::pair(self.export(a, budget), self.export(b, budget))
            }
            Data::List(element) if *budget > 0 => Type::list(self.export(element, budget)),
            _ => Type::Var(TypeVar { id: ty as u32, kind: Kind::LocalReturn }),
        })
    }
}
