//! The variables in scope, and which of them a lambda or an arm may use.

use std::mem;

use semcheck_syntax::{Binder, Name, Term};

use super::{Generator, Ty};
use crate::{Accepts, Feature};

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub variables: Vec<Variable>,
    /// The type variables of the def being built.
    pub opaque: Vec<usize>,
    walls: Walls,
    /// Where the search for a fresh name starts, so that twins can differ in their names alone.
    pub naming: usize,
}

/// Each is the number of variables that were bound outside the innermost such wall.
#[derive(Clone, Copy, Default)]
struct Walls {
    to_fields: usize,
    to_all_but_simple: usize,
    lambda: usize,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub name: Name,
    pub ty: Ty,
    pub used: bool,
    /// No other variable may take its name.
    pub protected: bool,
    hidden: bool,
    /// Set for what is not a variable, but a term that is only safe to use here.
    stand_in: Option<Box<StandIn>>,
}

#[derive(Clone)]
pub(super) struct StandIn {
    pub term: Term,
    pub uses_left: usize,
}

impl Generator {
    pub(super) fn is_visible(&self, index: usize) -> bool {
        let (variable, walls) = (&self.scope.variables[index], self.scope.walls);
        let passes_walls = match &variable.stand_in {
            // Its term may use any variable, so it stays where it was made.
            Some(stand_in) => stand_in.uses_left > 0 && index >= walls.to_fields.max(walls.lambda),
            None if variable.ty.is_field() => index >= walls.to_fields,
            None => index >= walls.to_all_but_simple || variable.ty.is_simple(),
        };
        passes_walls && !variable.hidden
    }

    pub(super) fn has_unused_variable(&self) -> bool {
        (self.scope.variables.iter().enumerate())
            .any(|(index, variable)| !variable.used && self.is_visible(index))
    }

    /// A visible variable whose type passes `test`; more often one that is unused.
    pub(super) fn pick_variable(&mut self, test: impl Fn(&Ty) -> bool) -> Option<usize> {
        let mut rng = semcheck_events::Rng::new(self.rng.next_u64());
        let weights = self.scope.variables.iter().enumerate().map(|(index, variable)| {
            let eligible = test(&variable.ty) && self.is_visible(index);
            u32::from(eligible) * if variable.used { 1 } else { 6 }
        });
        super::weighted(&mut rng, weights)
    }

    /// The term for a variable. A lambda that captures one of a generic type may hide that type
    /// in `safe`, so from then on its def is used at one instance only.
    pub(super) fn mention(&mut self, index: usize) -> Term {
        let checks_hidden = matches!(self.system, Accepts::Both | Accepts::Safe);
        if checks_hidden && index < self.scope.walls.lambda {
            for &var in &self.scope.opaque {
                let captured = self.scope.variables[index].ty.any(&|ty| *ty == Ty::Var(var));
                self.type_variables[var].pinned |= captured;
            }
        }
        let variable = &mut self.scope.variables[index];
        variable.used = true;
        match &mut variable.stand_in {
            Some(stand_in) => {
                stand_in.uses_left -= 1;
                stand_in.term.clone()
            }
            None => Term::name(variable.name.clone()),
        }
    }

    /// The term for the variable that was bound last.
    pub(super) fn newest(&mut self) -> Term {
        self.mention(self.scope.variables.len() - 1)
    }

    /// Builds the body of a lambda.
    pub(super) fn inside_lambda<T>(&mut self, build: impl FnOnce(&mut Generator) -> T) -> T {
        let (here, mut walls) = (self.scope.variables.len(), self.scope.walls);
        walls.lambda = here;
        match self.system {
            Accepts::Both | Accepts::Safe => {
                (walls.to_fields, walls.to_all_but_simple) = (here, here)
            }
            Accepts::Hm => walls.to_fields = here,
            Accepts::Mono => {}
        }
        self.within(walls, build)
    }

    /// Builds the body of a lambda whose own text shows that it gives a field.
    pub(super) fn inside_field_lambda<T>(&mut self, build: impl FnOnce(&mut Generator) -> T) -> T {
        let here = self.scope.variables.len();
        self.within(Walls { to_fields: here, lambda: here, ..self.scope.walls }, build)
    }

    /// Builds an arm of an `if`.
    pub(super) fn inside_arm<T>(&mut self, build: impl FnOnce(&mut Generator) -> T) -> T {
        let mut walls = self.scope.walls;
        let as_published = matches!(self.system, Accepts::Both | Accepts::Hm);
        if as_published || !self.allows(Feature::FieldsInBranches) {
            walls.to_fields = self.scope.variables.len();
        }
        self.within(walls, build)
    }

    fn within<T>(&mut self, walls: Walls, build: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = mem::replace(&mut self.scope.walls, walls);
        let built = build(self);
        self.scope.walls = outer;
        built
    }

    /// The variables from this index on were bound inside the innermost lambda.
    pub(super) fn first_in_lambda(&self) -> usize {
        self.scope.walls.lambda
    }

    /// Builds a term with new variables of these types in scope.
    pub(super) fn binding(
        &mut self,
        types: &[Ty],
        build: impl FnOnce(&mut Generator) -> Term,
    ) -> (Vec<Binder>, Term) {
        let outer = self.scope.variables.len();
        let mut shadowed = Vec::new();
        for ty in types {
            let name = match self.pick_shadowed(outer) {
                Some(index) => {
                    shadowed.push(index);
                    self.scope.variables[index].hidden = true;
                    self.scope.variables[index].name.clone()
                }
                None => self.fresh_name(ty),
            };
            let (ty, protected) = (ty.clone(), !ty.is_ground());
            let variable =
                Variable { name, ty, used: false, protected, hidden: false, stand_in: None };
            self.scope.variables.push(variable);
        }
        let body = build(self);
        shadowed.into_iter().for_each(|index| self.scope.variables[index].hidden = false);
        let binders =
            self.scope.variables.drain(outer..).map(|variable| Binder::new(variable.name));
        (binders.collect(), body)
    }

    /// Builds a term in which `stand_in` is used as a variable would be.
    pub(super) fn offering(
        &mut self,
        stand_in: StandIn,
        ty: &Ty,
        build: impl FnOnce(&mut Generator) -> Term,
    ) -> Term {
        self.scope.variables.push(Variable {
            name: Name::default(),
            ty: ty.clone(),
            used: false,
            protected: true,
            hidden: false,
            stand_in: Some(Box::new(stand_in)),
        });
        let built = build(self);
        self.scope.variables.pop();
        built
    }

    fn pick_shadowed(&mut self, outer: usize) -> Option<usize> {
        let index = self.rng.below(outer);
        let wanted = self.rng.chance(self.style.shadowing) && outer > 0;
        let variable = self.scope.variables.get(index).filter(|_| wanted)?;
        (!variable.protected && !variable.hidden).then_some(index)
    }

    fn fresh_name(&self, ty: &Ty) -> Name {
        let stems: &[&str] = match ty {
            Ty::Num => &["x", "y", "z", "n", "m"],
            Ty::Bool => &["b", "c"],
            Ty::Str => &["s", "t"],
            Ty::Var(_) => &["a", "e"],
            Ty::Pair(_) => &["p", "q"],
            Ty::List(_) => &["xs", "ys"],
            Ty::Field(_) => &["u", "v", "w"],
            Ty::Function(_) => &["f", "g", "h"],
        };
        let is_fresh = |name: &Name| self.scope.variables.iter().all(|known| known.name != *name);
        let plain = (0..stems.len())
            .map(|step| Name::new_static(stems[(self.scope.naming + step) % stems.len()]))
            .find(is_fresh);
        plain.unwrap_or_else(|| format!("{}{}", stems[0], self.scope.variables.len()).into())
    }
}
