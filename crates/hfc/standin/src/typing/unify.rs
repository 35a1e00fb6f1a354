//! Types in a table, and their unification.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Exceeded, Meter, deep};

use crate::Mutant::{self, *};

pub(super) enum Refusal {
    IllTyped,
    Limit(Exceeded),
}

pub(super) type Checked<T = Type> = Result<T, Refusal>;

/// What is demanded of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind {
    local: bool,
    returnable: bool,
}

impl Kind {
    pub const T: Kind = Kind { local: false, returnable: false };
    pub const L: Kind = Kind { local: true, returnable: false };
    pub const R: Kind = Kind { local: false, returnable: true };
    pub const S: Kind = Kind { local: true, returnable: true };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Type(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Num,
    Bool,
    Str,
    Pair,
    List,
    Field,
    /// Its parts are the result, and then the parameters.
    Function,
}

#[derive(Clone, Debug)]
enum Node {
    Unknown(Kind),
    Same(Type),
    Built(Form, Vec<Type>),
}

pub(super) struct Types {
    nodes: Vec<Node>,
    mutant: Option<Mutant>,
    meter: Meter,
}

impl Types {
    pub fn new(mutant: Option<Mutant>, meter: Meter) -> Types {
        Types { nodes: Vec::new(), mutant, meter }
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() - 1)
    }

    pub fn unknown(&mut self, kind: Kind) -> Type {
        self.add(Node::Unknown(kind))
    }

    pub fn build(&mut self, form: Form, parts: &[Type]) -> Type {
        self.add(Node::Built(form, parts.to_vec()))
    }

    pub fn function(&mut self, params: &[Type], result: Type) -> Type {
        self.add(Node::Built(Form::Function, [&[result], params].concat()))
    }

    /// Follows links. Every walk over a type goes through here, so this is where work is counted.
    fn find(&mut self, mut of: Type) -> Checked<(Type, Node)> {
        loop {
            self.meter.spend(1).map_err(Refusal::Limit)?;
            match &self.nodes[of.0] {
                Node::Same(other) => of = *other,
                node => return Ok((of, node.clone())),
            }
        }
    }

    pub fn demand(&mut self, of: Type, kind: Kind) -> Checked<()> {
        match self.find(of)? {
            (unknown, Node::Unknown(Kind { local, returnable })) => {
                let (local, returnable) = (local || kind.local, returnable || kind.returnable);
                self.nodes[unknown.0] = Node::Unknown(Kind { local, returnable });
                Ok(())
            }
            (_, Node::Built(Form::Field, _)) if kind.local => Err(Refusal::IllTyped),
            (_, Node::Built(Form::Function, parts)) if kind.returnable => {
                deep(|| self.demand(parts[0], Kind::S))
            }
            _ => Ok(()),
        }
    }

    pub fn unify(&mut self, a: Type, b: Type) -> Checked<()> {
        match (self.find(a)?, self.find(b)?) {
            ((a, _), (b, _)) if a == b => Ok(()),
            ((unknown, Node::Unknown(kind)), (other, _))
            | ((other, _), (unknown, Node::Unknown(kind))) => self.bind(unknown, kind, other),
            ((_, Node::Built(form, parts)), (_, Node::Built(other_form, others)))
                if form == other_form && parts.len() == others.len() =>
            {
                deep(|| parts.into_iter().zip(others).try_for_each(|(a, b)| self.unify(a, b)))
            }
            _ => Err(Refusal::IllTyped),
        }
    }

    fn bind(&mut self, unknown: Type, kind: Kind, to: Type) -> Checked<()> {
        if self.unknowns(&[to])?.contains(&unknown) {
            return if self.mutant == Some(NoOccursCheck) {
                Ok(())
            } else {
                Err(Refusal::IllTyped)
            };
        }
        self.nodes[unknown.0] = Node::Same(to);
        self.demand(to, kind)
    }

    pub fn unknowns(&mut self, within: &[Type]) -> Checked<Vec<Type>> {
        let (mut pending, mut found) = (within.to_vec(), Vec::new());
        while let Some(next) = pending.pop() {
            match self.find(next)? {
                (_, Node::Built(_, parts)) => pending.extend(parts),
                (unknown, _) => found.push(unknown),
            }
        }
        Ok(found)
    }

    /// How many parameters a type has, if it is known to be a function.
    pub fn arity(&mut self, of: Type) -> Checked<Option<usize>> {
        Ok(match self.find(of)? {
            (_, Node::Built(Form::Function, parts)) => Some(parts.len() - 1),
            _ => None,
        })
    }

    /// A copy of `scheme` with fresh unknowns for the `general` ones.
    pub fn instance(
        &mut self,
        scheme: Type,
        general: &[Type],
        fresh: &mut FxHashMap<Type, Type>,
    ) -> Checked {
        match self.find(scheme)? {
            (unknown, Node::Unknown(kind)) if general.contains(&unknown) => {
                let kind = if self.mutant == Some(InstancesLoseKinds) { Kind::T } else { kind };
                Ok(*fresh.entry(unknown).or_insert_with(|| self.unknown(kind)))
            }
            (_, Node::Built(form, parts)) => {
                let copy = |part| deep(|| self.instance(part, general, fresh));
                let parts = parts.into_iter().map(copy).collect::<Checked<_>>()?;
                Ok(self.add(Node::Built(form, parts)))
            }
            (fixed, _) => Ok(fixed),
        }
    }
}
