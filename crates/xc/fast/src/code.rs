//! Expressions with their variables as slots of a frame, and with `if` as a branch.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_xc_syntax::{Builtin, Expr, ExprId, FunId, Input, Pure, Sugar, VarId};
use semcheck_xc_values::{Local, NValue, Setup};

pub(crate) enum Code {
    Constant(NValue),
    Slot(usize),
    /// With the slots that it captures.
    Closure(FunId, Box<[usize]>, ExprId),
    /// The slot, its value and the body.
    Val(usize, Box<[Code; 2]>),
    /// The arms need no paths of their own, since no call is in both.
    If(Box<[Code; 3]>, ExprId),
    Pure(Pure, Box<[Code]>, ExprId),
    /// `nbr-range()`
    Ranges(ExprId),
    /// `nfold(f, a + b, start)` for a pure `f`, which needs the sum only at the aligned devices.
    FoldOfSum(Pure, Box<[Code; 3]>, [ExprId; 2]),
    /// The function, and then the arguments.
    Call(Box<[Code]>, ExprId),
}

/// Its frame holds its parameters, its captures, itself, and then each of its `val`s.
pub(crate) struct Body {
    pub code: Code,
    pub slots: usize,
}

impl Body {
    pub fn of_main(setup: &Setup<'_>) -> Body {
        Body::compile(setup, setup.program.main, [].into_iter())
    }

    pub fn of_fun(setup: &Setup<'_>, fun: FunId) -> Body {
        let fun = &setup.program[fun];
        Body::compile(
            setup,
            fun.body,
            fun.params.iter().chain(&fun.free).chain(&fun.itself).copied(),
        )
    }

    fn compile(setup: &Setup<'_>, body: ExprId, given: impl Iterator<Item = VarId>) -> Body {
        let mut compiler = Compiler { setup, slots: given.zip(0..).collect() };
        Body { code: compiler.code(body), slots: compiler.slots.len() }
    }
}

struct Compiler<'a> {
    setup: &'a Setup<'a>,
    slots: FxHashMap<VarId, usize>,
}

impl Compiler<'_> {
    fn code(&mut self, at: ExprId) -> Code {
        let program = self.setup.program;
        if let Some(Sugar::If { guard, then, otherwise }) = program.sugar(at) {
            return deep(|| Code::If([guard, then, otherwise].map(|it| self.code(it)).into(), at));
        }
        deep(|| match &program[at] {
            Expr::Var(var) => Code::Slot(self.slots[var]),
            Expr::Literal(datum) => Code::Constant(Local::of(datum, self.setup.numbers).into()),
            Expr::Builtin(builtin) => Code::Constant(Local::Builtin(*builtin).into()),
            Expr::Def(fun) | Expr::Fun(fun) => match &*program[*fun].free {
                [] => Code::Constant(Local::closure(*fun, Vec::new()).into()),
                free => Code::Closure(*fun, free.iter().map(|var| self.slots[var]).collect(), at),
            },
            Expr::Val { var, value, body } => {
                let slot = self.slots.len();
                self.slots.insert(*var, slot);
                Code::Val(slot, [self.code(*value), self.code(*body)].into())
            }
            Expr::Call { function, args } => match program[*function] {
                Expr::Builtin(Builtin::Pure(pure)) => {
                    Code::Pure(pure, args.iter().map(|&arg| self.code(arg)).collect(), at)
                }
                Expr::Builtin(Builtin::Input(Input::NbrRange)) if args.is_empty() => {
                    Code::Ranges(at)
                }
                Expr::Builtin(Builtin::Fold)
                    if let [f, sum, start] = **args
                        && let Expr::Builtin(Builtin::Pure(f)) = program[f]
                        && let Expr::Call { function, args } = &program[sum]
                        && program[*function] == Expr::Builtin(Builtin::Pure(Pure::Add))
                        && let [a, b] = **args =>
                {
                    Code::FoldOfSum(f, [a, b, start].map(|it| self.code(it)).into(), [sum, at])
                }
                _ => Code::Call(
                    [function].into_iter().chain(args).map(|&it| self.code(it)).collect(),
                    at,
                ),
            },
        })
    }
}
