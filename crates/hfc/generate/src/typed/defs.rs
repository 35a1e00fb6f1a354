//! Defs, which are written when a call of one is wanted: plain, polymorphic and recursive.

use std::mem;

use semcheck_syntax::{Binder, Builtin, Definition, Name, Pure, Term};

use super::scope::{Scope, StandIn};
use super::ty::{Instance, Signature};
use super::{Generator, Ty};
use crate::Feature;
use crate::terms::{apply, if_else, nil, pure, whole};

/// The type of a def. Schemes are in the order of the defs.
pub(super) struct Scheme {
    signature: Signature,
    vars: Vec<usize>,
    recursion: Option<Recursion>,
}

pub(super) struct TypeVariable {
    /// What it stands for in the first call.
    first: Ty,
    /// Whether it must stand for that in every call.
    pub pinned: bool,
}

/// What gets smaller in each call. It is the first parameter.
#[derive(Clone, Copy, PartialEq)]
enum Recursion {
    /// A number, which no caller makes larger than 3.
    Countdown,
    List,
}

impl Generator {
    pub(super) fn call_new_def(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let (args_size, body_size) = self.split(size, 3, 3);
        let (def, instance) = self.define(ty, None, body_size)?;
        Some(self.call_def(def, &instance, args_size))
    }

    pub(super) fn call_new_recursive_def(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        self.need(Feature::Recursion)
            .and(self.need(Feature::If))
            .filter(|()| self.can_store(ty))?;
        let recursion = if self.rng.chance(0.6) {
            self.need(Pure::Less).and(self.need(Pure::Subtract))?;
            Recursion::Countdown
        } else {
            self.need(Feature::Lists).and(self.need(Pure::Equal))?;
            self.need(Pure::Head).and(self.need(Pure::Tail)).and(self.need(Pure::Cons))?;
            Recursion::List
        };
        let (args_size, body_size) = self.split(size, 6, 4);
        let (def, instance) = self.define(ty, Some(recursion), body_size)?;
        Some(self.call_def(def, &instance, args_size))
    }

    pub(super) fn call_old_def(&mut self, ty: &Ty, size: usize) -> Option<Term> {
        let (def, instance) =
            self.find_def(|scheme, instance| scheme.signature.result.fits(ty, instance))?;
        Some(self.call_def(def, &instance, size.saturating_sub(2)))
    }

    /// Two calls of one def, so that what they give has the same tags over different values.
    pub(super) fn two_calls(&mut self, ty: &Ty, size: usize) -> Option<[Term; 2]> {
        let gives_it =
            |scheme: &Scheme, instance: &mut Instance| scheme.signature.result.fits(ty, instance);
        let (def, instance) = match self.find_def(gives_it) {
            Some(old) => old,
            None => self.define(ty, None, size / 2 + 2)?,
        };
        let first = self.call_def(def, &instance, size / 4);
        let again = self.instantiate(def, gives_it)?;
        Some([first, self.call_def(def, &again, size / 4)])
    }

    /// The name of a def that has this type.
    pub(super) fn def_value(&mut self, signature: &Signature) -> Option<Term> {
        let (def, _) = self.find_def(|scheme, instance| {
            scheme.recursion != Some(Recursion::Countdown)
                && scheme.signature.fits(signature, instance)
        })?;
        Some(Term::name(self.defs[def].name.name.clone()))
    }

    fn find_def(
        &mut self,
        fits: impl Fn(&Scheme, &mut Instance) -> bool,
    ) -> Option<(usize, Instance)> {
        let (count, start) = (self.schemes.len(), self.rng.below(self.schemes.len()));
        (start..count).chain(0..start).find_map(|def| Some((def, self.instantiate(def, &fits)?)))
    }

    fn instantiate(
        &mut self,
        def: usize,
        fits: impl Fn(&Scheme, &mut Instance) -> bool,
    ) -> Option<Instance> {
        let vars = self.schemes[def].vars.clone();
        let pinned = vars.iter().filter(|&&var| self.type_variables[var].pinned);
        let mut instance =
            pinned.map(|&var| (var, self.type_variables[var].first.clone())).collect();
        if !fits(&self.schemes[def], &mut instance) {
            return None;
        }
        for var in vars {
            if instance.iter().all(|(known, _)| *known != var) {
                instance.push((var, self.rng.pick(&self.type_pool).clone()));
            }
        }
        Some(instance)
    }

    fn call_def(&mut self, def: usize, instance: &Instance, size: usize) -> Term {
        let Scheme { signature, recursion, .. } = &self.schemes[def];
        let params: Vec<Ty> = signature.params.iter().map(|param| param.at(instance)).collect();
        let recursion = *recursion;
        let mut args = self.terms(&params[usize::from(recursion.is_some())..], size);
        match (recursion, params.first()) {
            (Some(Recursion::List), Some(list @ Ty::List(element))) => {
                args.insert(
                    0,
                    pure(Pure::Cons, [self.term(element, 1), self.term(list, size / 2)]),
                );
            }
            (Some(_), _) => args.insert(0, self.depth()),
            (None, _) => {}
        }
        // The same text as a lambda makes equal lambdas at several places, and at several types.
        let as_lambda = recursion.is_none()
            && !self.is_full()
            && self.allows(Feature::HigherOrder)
            && self.rng.chance(0.15);
        let Definition { name, params, body } = &self.defs[def];
        let function = if as_lambda {
            Term::lambda(params.clone(), body.clone())
        } else {
            Term::name(name.name.clone())
        };
        Term::call(function, args)
    }

    /// How deep a countdown goes: at most 3, and often not the same on all devices.
    fn depth(&mut self) -> Term {
        let most = whole(self.rng.between(1, 3) as i64);
        match self.varying_number().filter(|_| self.allows(Pure::Min) && self.rng.chance(0.5)) {
            Some(varying) => pure(Pure::Min, [varying, most]),
            None => most,
        }
    }

    /// Adds a def that can give `result`, and says at which instance it does.
    fn define(
        &mut self,
        result: &Ty,
        recursion: Option<Recursion>,
        size: usize,
    ) -> Option<(usize, Instance)> {
        let room = self.twin_depth == 0 && self.def_depth < 3;
        self.need(Feature::Def)
            .filter(|()| room && result.is_ground() && self.can_return(result))?;
        let scheme = self.invent_scheme(result, recursion);
        // Its place among the defs is not known until the defs that it calls have theirs.
        let name = Name::from(format!("d{}", self.names_given + 1));
        self.names_given += 1;

        let mut inner = Scope::default();
        inner.opaque.clone_from(&scheme.vars);
        let outer = mem::replace(&mut self.scope, inner);
        self.def_depth += 1;
        let Signature { params, result } = &scheme.signature;
        let (params, body) = match recursion {
            None => self.body(params, result, size),
            Some(recursion) => self.binding(params, |this| {
                let body = this.recursive_body(&name, &scheme.signature, recursion, size);
                this.settle(0, 0.9, body, result)
            }),
        };
        self.def_depth -= 1;
        self.scope = outer;

        let instance =
            scheme.vars.iter().map(|&var| (var, self.type_variables[var].first.clone())).collect();
        self.defs.push(Definition { name: Binder::new(name), params, body });
        self.schemes.push(scheme);
        Some((self.defs.len() - 1, instance))
    }

    fn invent_scheme(&mut self, result: &Ty, recursion: Option<Recursion>) -> Scheme {
        let mut signature = Signature { params: Vec::new(), result: result.clone() };
        let mut vars = Vec::new();
        if self.rng.chance(if result.holds_function() { 0.6 } else { 0.35 }) {
            let first = self.ground_type();
            let var = Ty::Var(self.type_variables.len());
            if self.rng.chance(0.6) {
                signature.result = result.replace(&|part| (*part == first).then(|| var.clone()));
            }
            vars.push(self.type_variables.len());
            self.type_variables.push(TypeVariable { first, pinned: false });
            signature.params.push(var.clone());
            if self.allows(Feature::HigherOrder) && self.rng.chance(0.4) {
                signature.params.push(Ty::function(vec![var], self.ground_type()));
            } else if self.rng.chance(0.4) {
                signature.params.push(var);
            }
        }
        let most = if vars.is_empty() {
            *self.rng.pick(&[0, 1, 1, 1, 2, 2, 3])
        } else {
            self.rng.below(2)
        };
        for _ in 0..most {
            signature.params.push(self.variable_type(Generator::ground_type, true));
        }
        self.rng.shuffle(&mut signature.params);
        match recursion {
            Some(Recursion::Countdown) => signature.params.insert(0, Ty::Num),
            Some(Recursion::List) => signature.params.insert(0, self.ground_type().list()),
            None => {}
        }
        Scheme { signature, vars, recursion }
    }

    /// `if (at the end) { base } else { step }`, where the step calls the def on something smaller.
    fn recursive_body(
        &mut self,
        name: &Name,
        signature: &Signature,
        recursion: Recursion,
        size: usize,
    ) -> Term {
        self.scope.variables.iter_mut().for_each(|param| param.protected = true);
        let first = self.mention(0);
        let (at_end, smaller) = match recursion {
            Recursion::Countdown => (
                pure(Pure::Less, [first.clone(), whole(1)]),
                pure(Pure::Subtract, [first.clone(), whole(1)]),
            ),
            Recursion::List => {
                (pure(Pure::Equal, [first.clone(), nil()]), pure(Pure::Tail, [first.clone()]))
            }
        };
        let (base_size, step_size) = self.split(size, 0, 3);
        let result = &signature.result;
        let base = self.inside_arm(|this| this.term(result, base_size));
        let step = self.inside_arm(|this| {
            let mut args = this.terms(&signature.params[1..], step_size / 3);
            args.insert(0, smaller);
            let uses_left = *this.rng.pick(&[1, 1, 2]);
            let call = StandIn { term: Term::call(Term::name(name.clone()), args), uses_left };
            let offered = this.scope.variables.len();
            let step = |this: &mut Generator| {
                let aggregate = match this.rng.below(5) {
                    0 | 1 => this.hood(result, step_size),
                    2 | 3 => this.probe(result),
                    _ => None,
                };
                let step = aggregate.unwrap_or_else(|| this.term(result, step_size + 2));
                this.settle(offered, 1.0, step, result)
            };
            this.offering(call, result, |this| match &signature.params[0] {
                Ty::List(element) => {
                    let head =
                        StandIn { term: apply(Builtin::Pure(Pure::Head), [first]), uses_left: 3 };
                    this.offering(head, element, step)
                }
                _ => step(this),
            })
        });
        if_else(at_end, base, step)
    }
}
