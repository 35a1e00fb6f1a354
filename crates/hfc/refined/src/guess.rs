//! Proposes a monomorphic type for every expression.
//!
//! A def is unfolded at each use, so its set of types is the finite set of those uses. Equations
//! settle the form of each type, and what they leave open becomes `num`. That loses nothing:
//! `num` is in every category, so if any choice meets the premises, this one does.

use semcheck_syntax::{Builtin, Call, DefId, Expr, ExprId, Loop, Program, VarId};
use semcheck_types::Type;

use crate::equations::{Bounded, Equations};
use crate::type_sets;

/// What a judgement about a program gives a type to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefOrMain {
    Main,
    Def(DefId),
}

/// An expression with a proposed type.
pub(crate) struct Typed {
    pub expr: ExprId,
    pub ty: Type,
    /// Its subexpressions, a call's function first. For the name of a def outside that def, the body.
    pub parts: Vec<Typed>,
}

/// A proposed derivation of a whole program.
pub(crate) struct Proposal {
    /// For each def one of its types, and its body at that type: no set of types may be empty.
    pub defs: Vec<(Type, Typed)>,
    pub main: Typed,
    pub sensors: Vec<Type>,
}

impl Proposal {
    pub fn type_of(&self, subject: DefOrMain) -> &Type {
        match subject {
            DefOrMain::Main => &self.main.ty,
            DefOrMain::Def(def) => &self.defs[def.index()].0,
        }
    }
}

/// Tries to give `subject` the type `wanted`. Any part of its type that is still open then is
/// settled by `choose`.
pub(crate) fn propose(
    program: &Program,
    subject: DefOrMain,
    wanted: Option<&Type>,
    choose: &mut dyn FnMut() -> Type,
) -> Bounded<Proposal> {
    let mut equations = Equations::default();
    let sensors =
        program.sensors().iter().map(|name| equations.open(&type_sets::of_readings(name)));
    let (sensors, variables) = (sensors.collect(), vec![Type::Num; program.variables().len()]);
    let mut guesser = Guesser { program, equations, sensors, variables, enclosing: None };
    let defs = (0..program.defs().len() as u32).map(|def| guesser.unfold(DefId(def), 0));
    let defs = defs.collect::<Bounded<_>>()?;
    let main = guesser.expr(program.main, None, 0)?;

    let Guesser { mut equations, sensors, .. } = guesser;
    let mut proposal = Proposal { defs, main, sensors };
    wanted.map_or(Ok(()), |wanted| equations.equate(proposal.type_of(subject), wanted, 0))?;
    equations.ground(proposal.type_of(subject), choose, 0)?;
    for (ty, body) in &mut proposal.defs {
        settle(&mut equations, ty)?;
        settle_all(&mut equations, body)?;
    }
    proposal.sensors.iter_mut().try_for_each(|ty| settle(&mut equations, ty))?;
    settle_all(&mut equations, &mut proposal.main)?;
    Ok(proposal)
}

fn settle(equations: &mut Equations, ty: &mut Type) -> Bounded<()> {
    equations.ground(ty, &mut || Type::Num, 0).map(|ground| *ty = ground)
}

fn settle_all(equations: &mut Equations, typed: &mut Typed) -> Bounded<()> {
    settle(equations, &mut typed.ty)?;
    typed.parts.iter_mut().try_for_each(|part| settle_all(equations, part))
}

struct Guesser<'a> {
    program: &'a Program,
    equations: Equations,
    sensors: Vec<Type>,
    /// By `VarId`. No def is unfolded inside itself, so a variable has one binding at a time.
    variables: Vec<Type>,
    enclosing: Option<(DefId, Type)>,
}

impl Guesser<'_> {
    /// `args` is the number of arguments that `expr` is called with, if it is called.
    fn expr(&mut self, expr: ExprId, args: Option<usize>, depth: usize) -> Bounded<Typed> {
        self.equations.step(depth)?;
        let (program, depth) = (self.program, depth + 1);
        let (ty, parts) = match &program[expr] {
            Expr::Var(var) => (self.variables[var.index()].clone(), vec![]),
            Expr::Literal(literal) => {
                (self.equations.open(&type_sets::of_literal(literal)), vec![])
            }
            Expr::Builtin(builtin) => (self.builtin(*builtin, args), vec![]),
            Expr::Def(def) => match &self.enclosing {
                Some((enclosing, own)) if enclosing == def => (own.clone(), vec![]),
                _ => self.unfold(*def, depth).map(|(ty, body)| (ty, vec![body]))?,
            },
            Expr::Lambda(lambda) => {
                let params = self.bind(&program[*lambda].params);
                let body = self.expr(program[*lambda].body, None, depth)?;
                (Type::function(params, body.ty.clone()), vec![body])
            }
            Expr::Call(call) => self.call(call, depth)?,
            Expr::Nbr(body) => {
                let body = self.expr(*body, None, depth)?;
                (Type::field(body.ty.clone()), vec![body])
            }
            Expr::Rep(rep) => self.repeat(rep, |state| state, depth)?,
            Expr::Share(share) => self.repeat(share, Type::field, depth)?,
        };
        Ok(Typed { expr, ty, parts })
    }

    fn builtin(&mut self, builtin: Builtin, args: Option<usize>) -> Type {
        match (builtin, type_sets::of_builtin(builtin, args)) {
            (Builtin::Sensor(sensor), _) => {
                Type::function([], self.sensors[sensor.0 as usize].clone())
            }
            (_, Some(pattern)) => self.equations.open(&pattern),
            (_, None) => self.equations.unknown(),
        }
    }

    fn unfold(&mut self, id: DefId, depth: usize) -> Bounded<(Type, Typed)> {
        let def = &self.program[id];
        let result = self.equations.unknown();
        let own = Type::function(self.bind(&def.params), result.clone());
        let outer = self.enclosing.replace((id, own.clone()));
        let body = self.expr(def.body, None, depth)?;
        self.enclosing = outer;
        self.equations.equate(&result, &body.ty, 0)?;
        Ok((own, body))
    }

    fn call(&mut self, call: &Call, depth: usize) -> Bounded<(Type, Vec<Typed>)> {
        let mut parts = vec![self.expr(call.function, Some(call.args.len()), depth)?];
        for &arg in &call.args {
            parts.push(self.expr(arg, None, depth)?);
        }
        let result = self.equations.unknown();
        let used_as = Type::function(parts[1..].iter().map(|arg| arg.ty.clone()), result.clone());
        self.equations.equate(&used_as, &parts[0].ty, 0)?;
        Ok((result, parts))
    }

    fn repeat(
        &mut self,
        parts: &Loop,
        seen_as: fn(Type) -> Type,
        depth: usize,
    ) -> Bounded<(Type, Vec<Typed>)> {
        let init = self.expr(parts.init, None, depth)?;
        self.variables[parts.var.index()] = seen_as(init.ty.clone());
        let body = self.expr(parts.body, None, depth)?;
        self.equations.equate(&init.ty, &body.ty, 0)?;
        Ok((init.ty.clone(), vec![init, body]))
    }

    fn bind(&mut self, params: &[VarId]) -> Vec<Type> {
        let bind = |param: &VarId| {
            self.variables[param.index()] = self.equations.unknown();
            self.variables[param.index()].clone()
        };
        params.iter().map(bind).collect()
    }
}
