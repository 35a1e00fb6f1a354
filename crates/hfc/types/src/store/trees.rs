//! Between the graph and [`Type`] trees.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;

use super::{Flags, Form, Store, Ty};
use crate::failure::{Conflict, NOWHERE, Why};
use crate::ty::Namer;
use crate::{Kind, Type, TypeVar};

/// The most nodes of one type that a message or a derivation shows.
const MOST_SHOWN: usize = 60;

impl Store {
    /// Continues the current walk, as `check_size` does.
    pub fn export(&mut self, ty: Ty) -> Result<Type, Conflict> {
        self.check_tree(ty)?;
        Ok(self.tree(ty, &mut { usize::MAX }))
    }

    /// The start of a type that may be too long to read.
    pub fn abridge(&mut self, ty: Ty) -> Type {
        self.tree(ty, &mut { MOST_SHOWN })
    }

    fn tree(&mut self, ty: Ty, room: &mut usize) -> Type {
        let Some(less) = room.checked_sub(1) else { return Type::Var(Namer::OMITTED) };
        *room = less;
        let ty = self.find(ty);
        let (form, slots) = (self.form(ty), self.slots(ty));
        let Flags { local, returnable } = *self.kind(ty);
        let kind = Kind::new(local.is_some(), returnable.is_some());
        let most_params = room.saturating_add(1);
        let mut part = |slot| deep(|| self.tree(self.part(slot), room));
        match form {
            Form::Var => Type::Var(TypeVar { id: ty.id(), kind }),
            Form::Num => Type::Num,
            Form::Bool => Type::Bool,
            Form::Str => Type::Str,
            Form::Pair => Type::pair(part(slots.start), part(slots.start + 1)),
            Form::List => Type::list(part(slots.start)),
            Form::Field => Type::field(part(slots.start)),
            Form::Function => {
                let params =
                    (slots.start..slots.end - 1).take(most_params).map(&mut part).collect();
                Type::Function(params, part(slots.end - 1).into())
            }
        }
    }

    pub fn import(&mut self, ty: &Type, vars: &mut FxHashMap<TypeVar, Ty>) -> Ty {
        let form = match ty {
            Type::Var(var) => {
                let fresh = || self.fresh(var.kind, Why::Builtin.at(NOWHERE));
                return *vars.entry(*var).or_insert_with(fresh);
            }
            Type::Num => Form::Num,
            Type::Bool => Form::Bool,
            Type::Str => Form::Str,
            Type::Pair(..) => Form::Pair,
            Type::List(_) => Form::List,
            Type::Field(_) => Form::Field,
            Type::Function(..) => Form::Function,
        };
        let parts: Vec<Ty> = deep(|| ty.parts().map(|part| self.import(part, vars)).collect());
        self.make(form, &parts, NOWHERE)
    }
}
