//! The monomorphic rules, a function each. They check a proposed derivation, and trust none of it
//! but its shape.

use semcheck_syntax::{Builtin, DefId, Expr, ExprId, Lambda, Literal, Program, Role, VarId};
use semcheck_types::Type;

use crate::guess::{Proposal, Typed, propose};
use crate::{DefOrMain, Grammar, type_sets};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// No derivation exists. In the likeliest one, this premise of this rule fails.
    Premise { rule: &'static str, premise: &'static str, at: ExprId },
    /// The unfolded program, or a type, is too large to say.
    TooLarge,
}

type Checked = Result<(), Rejection>;

/// Whether the program is well typed with `subject` at the monomorphic type `ty`.
pub fn assigns(program: &Program, grammar: Grammar, subject: DefOrMain, ty: &Type) -> Checked {
    let proposal = propose(program, subject, Some(ty), &mut || Type::Num)?;
    check(program, grammar, &proposal)?;
    require(proposal.type_of(subject) == ty, "M-PROGRAM", "it has the type asked for", program.main)
}

pub(crate) fn check(program: &Program, grammar: Grammar, proposal: &Proposal) -> Checked {
    let variables = vec![None; program.variables().len()];
    Checker { program, grammar, sensors: &proposal.sensors, variables, enclosing: None }
        .m_program(proposal)
}

fn require(holds: bool, rule: &'static str, premise: &'static str, at: ExprId) -> Checked {
    if holds { Ok(()) } else { Err(Rejection::Premise { rule, premise, at }) }
}

struct Checker<'a> {
    program: &'a Program,
    grammar: Grammar,
    sensors: &'a [Type],
    /// M, by `VarId`.
    variables: Vec<Option<Type>>,
    /// The def whose body this is, and its one type there.
    enclosing: Option<(DefId, &'a Type)>,
}

impl<'a> Checker<'a> {
    /// [M-PROGRAM] Each def has at least one type, and the main expression is typed under them.
    fn m_program(&mut self, proposal: &'a Proposal) -> Checked {
        for (id, (ty, body)) in (0..).zip(&proposal.defs) {
            self.m_function(DefId(id), ty, body)?;
        }
        self.expr(&proposal.main, None)
    }

    /// [M-FUNCTION] For one type in a def's set: assuming it of the def, the body has its result type.
    fn m_function(&mut self, def: DefId, ty: &'a Type, body: &'a Typed) -> Checked {
        let result = self.assume(&self.program[def].params, ty);
        let outer = self.enclosing.replace((def, ty));
        self.expr(body, None)?;
        self.enclosing = outer;
        require(
            result == Some(&body.ty),
            "M-FUNCTION",
            "the body has the result's type",
            body.expr,
        )?;
        require(self.grammar.is_l(ty), "M-FUNCTION", "its type is (T..) → R", body.expr)
    }

    fn expr(&mut self, typed: &'a Typed, args: Option<usize>) -> Checked {
        let program = self.program;
        match &program[typed.expr] {
            Expr::Var(var) => self.m_var(*var, typed),
            Expr::Literal(literal) => self.m_dat(literal, typed),
            Expr::Builtin(_) | Expr::Def(_) => self.m_n_fun(typed, args),
            Expr::Lambda(lambda) => self.m_a_fun(&program[*lambda], typed),
            Expr::Call(_) => self.m_app(typed),
            Expr::Nbr(_) => self.m_nbr(typed),
            Expr::Rep(rep) => self.m_rep(rep.var, typed),
            Expr::Share(share) => self.m_share(share.var, typed),
        }
    }

    /// [M-VAR] A variable has the type assumed for it.
    fn m_var(&self, var: VarId, Typed { expr, ty, .. }: &Typed) -> Checked {
        require(self.variables[var.index()].as_ref() == Some(ty), "M-VAR", "it is assumed", *expr)
    }

    /// [M-DAT] A literal has any type in its constructor's set.
    fn m_dat(&self, literal: &Literal, Typed { expr, ty, .. }: &Typed) -> Checked {
        let is_member = self.grammar.is_instance(ty, &type_sets::of_literal(literal));
        require(is_member, "M-DAT", "the type is in the constructor's set", *expr)
    }

    /// [M-N-FUN] A name has any type in its set. A def's set is whatever M-FUNCTION can justify.
    fn m_n_fun(&mut self, Typed { expr, ty, parts }: &'a Typed, args: Option<usize>) -> Checked {
        let is_member = match (&self.program[*expr], parts.first()) {
            (Expr::Def(def), Some(body)) => return self.m_function(*def, ty, body),
            (Expr::Def(def), None) => self.enclosing == Some((*def, ty)),
            (Expr::Builtin(builtin), _) => self.is_type_of(*builtin, args, ty),
            _ => false,
        };
        require(is_member, "M-N-FUN", "the type is in the name's set", *expr)
    }

    /// [M-A-FUN] The result is an R, and each free variable is an L, but in the body of a `let`.
    fn m_a_fun(&mut self, lambda: &Lambda, Typed { expr, ty, parts }: &'a Typed) -> Checked {
        let (result, body) = (self.assume(&lambda.params, ty), &parts[0]);
        self.expr(body, None)?;
        require(result == Some(&body.ty), "M-A-FUN", "the body has the result's type", *expr)?;
        require(self.grammar.is_l(ty), "M-A-FUN", "its type is (T..) → R", *expr)?;
        let exempt = lambda.role == Role::LetBody || self.grammar == Grammar::Unrefined;
        let mut free = lambda.free.iter().flat_map(|var| &self.variables[var.index()]);
        require(
            exempt || free.all(|ty| self.grammar.is_l(ty)),
            "M-A-FUN",
            "each free variable is an L",
            *expr,
        )
    }

    /// [M-APP] The function's type is from those of the arguments to that of the call.
    fn m_app(&mut self, Typed { expr, ty, parts }: &'a Typed) -> Checked {
        let (function, args) = (&parts[0], &parts[1..]);
        args.iter().try_for_each(|arg| self.expr(arg, None))?;
        self.expr(function, Some(args.len()))?;
        let needed = Type::function(args.iter().map(|arg| arg.ty.clone()), ty.clone());
        require(function.ty == needed, "M-APP", "the function takes these arguments", *expr)
    }

    /// [M-NBR] A field of the body's type, which is an S.
    fn m_nbr(&mut self, Typed { expr, ty, parts }: &'a Typed) -> Checked {
        let body = &parts[0];
        self.expr(body, None)?;
        let fits = self.grammar.is_s(&body.ty) && *ty == Type::field(body.ty.clone());
        require(fits, "M-NBR", "the body is an S", *expr)
    }

    /// [M-REP] The initial value, the variable and the body have one type: an S, or in 2.4 any.
    fn m_rep(&mut self, var: VarId, typed @ Typed { expr, ty, parts }: &'a Typed) -> Checked {
        self.variables[var.index()] = Some(ty.clone());
        parts.iter().try_for_each(|part| self.expr(part, None))?;
        require(has_one_type(typed), "M-REP", "both parts have its type", *expr)?;
        require(
            self.grammar == Grammar::Unrefined || self.grammar.is_s(ty),
            "M-REP",
            "the state is an S",
            *expr,
        )
    }

    /// [M-SHARE] The initial value and the body are one S, and the variable is a field of it.
    fn m_share(&mut self, var: VarId, typed @ Typed { expr, ty, parts }: &'a Typed) -> Checked {
        self.variables[var.index()] = Some(Type::field(ty.clone()));
        parts.iter().try_for_each(|part| self.expr(part, None))?;
        require(has_one_type(typed), "M-SHARE", "both parts have its type", *expr)?;
        require(self.grammar.is_s(ty), "M-SHARE", "the state is an S", *expr)
    }

    /// Gives `params` the parameter types of `function`, and returns its result type.
    fn assume(&mut self, params: &[VarId], function: &'a Type) -> Option<&'a Type> {
        let Type::Function(types, result) = function else { return None };
        for (param, ty) in params.iter().zip(types.iter()) {
            self.variables[param.index()] = Some(ty.clone());
        }
        (params.len() == types.len()).then_some(result)
    }

    fn is_type_of(&self, builtin: Builtin, args: Option<usize>, ty: &Type) -> bool {
        if let Builtin::Sensor(sensor) = builtin {
            let reading = &self.sensors[sensor.0 as usize];
            return self
                .grammar
                .is_instance(reading, &type_sets::of_readings(&self.program[sensor]))
                && *ty == Type::function([], reading.clone());
        }
        type_sets::of_builtin(builtin, args).is_some_and(|set| self.grammar.is_instance(ty, &set))
    }
}

fn has_one_type(whole: &Typed) -> bool {
    whole.parts.iter().all(|part| part.ty == whole.ty)
}
