//! A small checker for the published type system, `hm`. It says only yes or no.

mod signatures;
mod unify;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Exceeded, Limits, Meter, deep};
use semcheck_syntax::{
    Call, Def, Expr, ExprId, Lambda, Literal, Loop, Program, Role, Sugar, VarId,
};

use crate::Mutant::{self, *};
use unify::{Checked, Form, Kind, Refusal, Type, Types};

/// Whether `program` is well typed.
pub fn accepts(
    program: &Program,
    mutant: Option<Mutant>,
    limits: &Limits,
) -> Result<bool, Exceeded> {
    match Checker::new(program, mutant, limits).program() {
        Ok(_) => Ok(true),
        Err(Refusal::IllTyped) => Ok(false),
        Err(Refusal::Limit(over)) => Err(over),
    }
}

struct Checker<'a> {
    program: &'a Program,
    mutant: Option<Mutant>,
    types: Types,
    num: Type,
    bool: Type,
    variables: Vec<Type>,
    /// What each sensor reads, which is one type in the whole program.
    sensors: Vec<Type>,
    /// The defs so far, each with the unknowns that it is generalised over.
    defs: Vec<(Type, Vec<Type>)>,
}

impl<'a> Checker<'a> {
    fn new(program: &'a Program, mutant: Option<Mutant>, limits: &Limits) -> Checker<'a> {
        let mut types = Types::new(mutant, Meter::new(limits));
        let (num, bool) = (types.build(Form::Num, &[]), types.build(Form::Bool, &[]));
        let variables = program.variables().iter().map(|_| types.unknown(Kind::T)).collect();
        let (sensors, defs) = Default::default();
        let mut checker = Checker { program, mutant, types, num, bool, variables, sensors, defs };
        checker.sensors = program.sensors().iter().map(|name| checker.reading(name)).collect();
        checker
    }

    fn has(&self, mutant: Mutant) -> bool {
        self.mutant == Some(mutant)
    }

    fn program(&mut self) -> Checked {
        self.program.defs().iter().try_for_each(|def| self.def(def))?;
        self.expr(self.program.main)
    }

    fn def(&mut self, def: &Def) -> Checked<()> {
        let result = self.types.unknown(Kind::R);
        let (index, whole) = (self.defs.len(), self.function(&def.params, result));
        self.defs.push((whole, Vec::new()));
        self.expect(def.body, result)?;
        let fixed = self.types.unknowns(&self.sensors)?;
        self.defs[index].1 = self.types.unknowns(&[whole])?;
        self.defs[index].1.retain(|unknown| !fixed.contains(unknown));
        Ok(())
    }

    fn function(&mut self, params: &[VarId], result: Type) -> Type {
        let params: Vec<Type> = params.iter().map(|var| self.variables[var.index()]).collect();
        self.types.function(&params, result)
    }

    fn field(&mut self, entry: Type) -> Type {
        self.types.build(Form::Field, &[entry])
    }

    fn expect(&mut self, expr: ExprId, expected: Type) -> Checked<()> {
        let found = self.expr(expr)?;
        self.types.unify(found, expected)
    }

    /// The type of `expr`, which must be an S unless the mutant `lax` is on.
    fn data(&mut self, expr: ExprId, lax: Mutant) -> Checked {
        let found = self.expr(expr)?;
        self.types.demand(found, if self.has(lax) { Kind::T } else { Kind::S })?;
        Ok(found)
    }

    fn expr(&mut self, expr: ExprId) -> Checked {
        let program = self.program;
        deep(|| match &program[expr] {
            Expr::Var(var) => Ok(self.variables[var.index()]),
            Expr::Literal(literal) => Ok(self.literal(literal)),
            Expr::Builtin(builtin) => self.builtin(*builtin, None),
            Expr::Def(def) => {
                let (scheme, general) = &self.defs[def.index()];
                self.types.instance(*scheme, general, &mut FxHashMap::default())
            }
            Expr::Lambda(lambda) => self.lambda(&program[*lambda]),
            Expr::Call(call) => self.call(call),
            Expr::Nbr(body) => self.data(*body, NbrOfAnything).map(|entry| self.field(entry)),
            Expr::Rep(parts) => self.rep(*parts),
            Expr::Share(parts) => self.share(*parts),
        })
    }

    fn literal(&mut self, literal: &Literal) -> Type {
        match literal {
            Literal::Num(_) => self.num,
            Literal::Bool(_) => self.bool,
            Literal::Str(_) => self.types.build(Form::Str, &[]),
            Literal::Nil => {
                let element = self.types.unknown(Kind::S);
                self.types.build(Form::List, &[element])
            }
        }
    }

    fn lambda(&mut self, lambda: &Lambda) -> Checked {
        if lambda.role != Role::LetBody && !self.has(LambdasCaptureFields) {
            let mut free = lambda.free.iter().map(|var| self.variables[var.index()]);
            free.try_for_each(|captured| self.types.demand(captured, Kind::L))?;
        }
        let result = self.types.unknown(Kind::R);
        self.expect(lambda.body, result)?;
        Ok(self.function(&lambda.params, result))
    }

    fn call(&mut self, call: &Call) -> Checked {
        let result = self.types.unknown(if self.has(MuxTakesAnyLocal) { Kind::T } else { Kind::R });
        if let (Some(IfMayGiveField), Sugar::If { guard, then, otherwise }) =
            (self.mutant, call.sugar)
        {
            self.expect(guard, self.bool)?;
            self.expect(then, result)?;
            return self.expect(otherwise, result).map(|()| result);
        }
        let mut args = call.args.iter().map(|&arg| self.expr(arg)).collect::<Checked<Vec<_>>>()?;
        let function = match self.program[call.function] {
            Expr::Builtin(builtin) => self.builtin(builtin, Some(args.len()))?,
            _ => self.expr(call.function)?,
        };
        if let (Some(ExtraArgumentsIgnored), Some(arity)) =
            (self.mutant, self.types.arity(function)?)
        {
            args.truncate(arity);
        }
        let wanted = self.types.function(&args, result);
        self.types.unify(function, wanted).map(|()| result)
    }

    fn rep(&mut self, Loop { init, var, body }: Loop) -> Checked {
        let state = self.data(init, RepOfAnything)?;
        self.variables[var.index()] = state;
        if self.has(RepBodyUnchecked) {
            return self.expr(body).map(|_| state);
        }
        self.expect(body, state).map(|()| state)
    }

    fn share(&mut self, Loop { init, var, body }: Loop) -> Checked {
        let state = self.data(init, ShareOfAnything)?;
        self.variables[var.index()] = self.field(state);
        self.expect(body, state).map(|()| state)
    }
}
