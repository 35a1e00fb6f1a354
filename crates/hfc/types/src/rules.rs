//! The typing rules, a function each.

use semcheck_diagnostics::deep;
use semcheck_syntax::{
    Builtin, Call, Def, DefId, Expr, ExprId, Lambda, Literal, Loop, Program, Sugar, VarId,
};

use crate::Kind::{Any, LocalReturn, Return};
use crate::failure::{Failure, Problem, Site, Typed, Why};
use crate::inference::Inference;
use crate::signatures;
use crate::store::{Form, Ty};

impl Inference<'_> {
    /// [T-PROGRAM] Each def in turn, and then the main expression.
    pub fn t_program(&mut self) -> Typed<Ty> {
        self.program.defs().iter().try_for_each(|def| self.t_function(def))?;
        self.expr(self.program.main)
    }

    /// [T-FUNCTION] A def has one type in its own body, and is generalised afterwards.
    pub fn t_function(&mut self, def: &Def) -> Typed<()> {
        let result = self.store.fresh(Return, Why::Result.at(def.body));
        let mut parts = self.assume(&def.params, def.body);
        parts.push(result);
        let own = self.store.make(Form::Function, &parts, def.body);
        self.enclosing_def = Some(own);
        let body = self.expr(def.body)?;
        self.equal("T-FUNCTION", Site::DefBody(self.current_def()), result, (def.body, body))?;
        self.enclosing_def = None;
        self.defs.push(own);
        Ok(())
    }

    pub fn expr(&mut self, at: ExprId) -> Typed<Ty> {
        let program = self.program;
        let ty = match &program[at] {
            Expr::Var(var) => self.t_var(*var),
            Expr::Literal(literal) => self.t_dat(literal, at),
            Expr::Builtin(_) | Expr::Def(_) => self.t_n_fun(at, None)?,
            Expr::Lambda(lambda) if self.premises.hides => {
                deep(|| self.t_tag(&program[*lambda], at))?
            }
            Expr::Lambda(lambda) => deep(|| self.t_a_fun(&program[*lambda], at))?,
            Expr::Call(call) => deep(|| match call.sugar {
                Sugar::None | Sugar::Negation => self.t_app(call, at),
                Sugar::If { guard, then, otherwise } => self.t_if(call, guard, [then, otherwise]),
                Sugar::Let { var, value, body } => self.t_let(var, value, body),
            })?,
            Expr::Nbr(body) => deep(|| self.t_nbr(*body, at))?,
            Expr::Rep(rep) => deep(|| self.t_rep(rep))?,
            Expr::Share(share) => deep(|| self.t_share(share, at))?,
        };
        self.exprs[at.index()] = Some(ty);
        Ok(ty)
    }

    /// [T-VAR] A variable has the type assumed for it.
    fn t_var(&self, var: VarId) -> Ty {
        self.variables[var.index()]
    }

    /// [T-DAT] A literal has an instance of its constructor's scheme.
    fn t_dat(&mut self, literal: &Literal, at: ExprId) -> Ty {
        match literal {
            Literal::Num(_) => self.store.make(Form::Num, &[], at),
            Literal::Bool(_) => self.store.make(Form::Bool, &[], at),
            Literal::Str(_) => self.store.make(Form::Str, &[], at),
            Literal::Nil => {
                let element = self.store.fresh(LocalReturn, Why::Builtin.at(at));
                self.store.make(Form::List, &[element], at)
            }
        }
    }

    /// [T-N-FUN] A name has an instance of its scheme. `map-hood` has one scheme for each number
    /// of arguments, so it needs the `arity` of a call.
    fn t_n_fun(&mut self, at: ExprId, arity: Option<usize>) -> Typed<Ty> {
        match self.program[at] {
            Expr::Def(def) => self.def(def, at),
            Expr::Builtin(builtin) => self.builtin(builtin, arity, at),
            _ => self.expr(at),
        }
    }

    /// [T-A-FUN] The result is a return type, and each free variable is of the system's kind.
    pub fn t_a_fun(&mut self, lambda: &Lambda, at: ExprId) -> Typed<Ty> {
        let mut parts = self.assume(&lambda.params, at);
        let result = self.expr(lambda.body)?;
        self.of_kind("T-A-FUN", result, Return, Why::Result.at(lambda.body))?;
        let kind = if self.store.form(result) == Form::Field {
            self.premises.field_lambda_captures
        } else {
            self.premises.lambda_captures
        };
        for &var in &lambda.free {
            self.of_kind("T-A-FUN", self.t_var(var), kind, Why::Captured(var).at(at))?;
        }
        parts.push(result);
        Ok(self.store.make(Form::Function, &parts, at))
    }

    /// [T-APP] The arguments have the types of the function's parameters.
    fn t_app(&mut self, call: &Call, at: ExprId) -> Typed<Ty> {
        let function = self.callee(call, at)?;
        let site = Site::Argument { function: call.function };
        for (slot, &arg) in self.store.slots(function).zip(&call.args) {
            let found = self.expr(arg)?;
            self.equal("T-APP", site, self.store.part(slot), (arg, found))?;
        }
        Ok(self.store.last_part(function))
    }

    /// [T-IF] What the expansion demands, checked on what was written: a Boolean guard, and two
    /// arms of one local return type, whose free variables are of the system's kind.
    fn t_if(&mut self, call: &Call, guard: ExprId, arms: [ExprId; 2]) -> Typed<Ty> {
        let (boolean, found) = (self.store.make(Form::Bool, &[], guard), self.expr(guard)?);
        self.equal("T-IF", Site::Guard, boolean, (guard, found))?;
        let types = [self.expr(arms[0])?, self.expr(arms[1])?];
        for ((arm, ty), lambda) in arms.into_iter().zip(types).zip(arm_lambdas(self.program, call))
        {
            self.of_kind("T-IF", ty, LocalReturn, Why::Arm.at(arm))?;
            for &var in &lambda.free {
                let kind = self.premises.arm_captures;
                self.of_kind("T-IF", self.t_var(var), kind, Why::UsedInArm(var).at(arm))?;
            }
        }
        self.equal("T-IF", Site::SecondArm { first: arms[0] }, types[0], (arms[1], types[1]))?;
        Ok(types[0])
    }

    /// [T-LET] As the call of a lambda, but with no premise on free variables.
    fn t_let(&mut self, var: VarId, value: ExprId, body: ExprId) -> Typed<Ty> {
        self.variables[var.index()] = self.expr(value)?;
        let result = self.expr(body)?;
        self.of_kind("T-LET", result, Return, Why::LetResult.at(body))?;
        Ok(result)
    }

    /// [T-NBR] A field of the body's type, which is a local return type.
    fn t_nbr(&mut self, body: ExprId, at: ExprId) -> Typed<Ty> {
        let entry = self.expr(body)?;
        self.of_kind("T-NBR", entry, LocalReturn, Why::Sent.at(body))?;
        Ok(self.store.make(Form::Field, &[entry], at))
    }

    /// [T-REP] The initial value, the variable and the body have one local return type. In `mono`
    /// any type will do (Section 2.4), which lets the third e_wrong of Section 5.2 through.
    fn t_rep(&mut self, &Loop { init, var, body }: &Loop) -> Typed<Ty> {
        let state = self.expr(init)?;
        let kind = if self.premises.refined { LocalReturn } else { Any };
        self.of_kind("T-REP", state, kind, Why::State.at(init))?;
        self.variables[var.index()] = state;
        let found = self.expr(body)?;
        self.equal("T-REP", Site::Update { init }, state, (body, found))?;
        Ok(state)
    }

    /// [T-SHARE] As T-REP, but the variable is a field of that type.
    fn t_share(&mut self, &Loop { init, var, body }: &Loop, at: ExprId) -> Typed<Ty> {
        let state = self.expr(init)?;
        self.of_kind("T-SHARE", state, LocalReturn, Why::State.at(init))?;
        self.variables[var.index()] = self.store.make(Form::Field, &[state], at);
        let found = self.expr(body)?;
        self.equal("T-SHARE", Site::Update { init }, state, (body, found))?;
        Ok(state)
    }

    /// Gives each parameter a new variable.
    fn assume(&mut self, params: &[VarId], at: ExprId) -> Vec<Ty> {
        let mut types = Vec::with_capacity(params.len() + 1);
        for param in params {
            self.variables[param.index()] = self.store.any(at);
            types.push(self.t_var(*param));
        }
        types
    }

    pub fn def(&mut self, def: DefId, at: ExprId) -> Typed<Ty> {
        match self.defs.get(def.index()) {
            Some(&scheme) => self.instance("T-N-FUN", scheme, at),
            None => Ok(*self.enclosing_def.get_or_insert_with(|| self.store.any(at))),
        }
    }

    pub fn builtin(&mut self, builtin: Builtin, arity: Option<usize>, at: ExprId) -> Typed<Ty> {
        signatures::instance(&mut self.store, builtin, arity, &self.sensors, at)
            .ok_or_else(|| Failure::boxed("T-N-FUN", at, Problem::MapHoodAsValue))
    }

    /// The type of what is called: a function with a parameter for each argument.
    fn callee(&mut self, call: &Call, at: ExprId) -> Typed<Ty> {
        let args = call.args.len();
        let found = self.t_n_fun(call.function, Some(args))?;
        self.exprs[call.function.index()] = Some(found);
        let problem = match (self.store.form(found), self.store.slots(found).len()) {
            (Form::Function, parts) if parts == args + 1 => return Ok(found),
            (Form::Function, parts) => Problem::Arity { function: found, params: parts - 1, args },
            (Form::Var, _) => {
                let mut parts: Vec<Ty> = call.args.iter().map(|&arg| self.store.any(arg)).collect();
                parts.push(self.store.fresh(Return, Why::Result.at(at)));
                let function = self.store.make(Form::Function, &parts, at);
                self.equal("T-APP", Site::Called, function, (call.function, found))?;
                return Ok(function);
            }
            _ => Problem::NotAFunction { found },
        };
        Err(Failure::boxed("T-APP", at, problem))
    }
}

/// The two lambdas that the expansion of an `if` chooses between.
fn arm_lambdas<'a>(
    program: &'a Program,
    call: &Call,
) -> impl Iterator<Item = &'a Lambda> + use<'a> {
    let choices: &[ExprId] = match &program[call.function] {
        Expr::Call(mux) => &mux.args[1..],
        _ => &[],
    };
    choices.iter().filter_map(|&choice| match program[choice] {
        Expr::Lambda(lambda) => Some(&program[lambda]),
        _ => None,
    })
}
