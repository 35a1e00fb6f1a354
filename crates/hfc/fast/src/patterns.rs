//! What the compiler recognises in a program.
//!
//! Lambdas of one tag must get the same slots, so everything here goes by the shape of the
//! expanded expression and never by the sugar that it was written with.

use semcheck_syntax::{Builtin, Call, DefId, Expr, ExprId, Lift, Literal, Program, Pure};

/// `mux(guard, () => snd(pair(True, then)), () => snd(pair(False, otherwise)))()`
pub(crate) struct Conditional {
    pub guard: ExprId,
    pub then: Side,
    pub otherwise: Side,
}

pub(crate) struct Side {
    pub pairing: ExprId,
    pub body: ExprId,
}

pub(crate) fn conditional(program: &Program, call: &Call) -> Option<Conditional> {
    let ([], &[guard, then, otherwise]) =
        (&*call.args, operands(program, Pure::Mux, call.function)?)
    else {
        return None;
    };
    let (then, otherwise) = (side(program, true, then)?, side(program, false, otherwise)?);
    Some(Conditional { guard, then, otherwise })
}

fn side(program: &Program, truth: bool, arm: ExprId) -> Option<Side> {
    let Expr::Lambda(lambda) = program[arm] else { return None };
    let &[pairing] = operands(program, Pure::Snd, program[lambda].body)? else { return None };
    let &[mark, body] = operands(program, Pure::Pair, pairing)? else { return None };
    let is_marked = program[mark] == Expr::Literal(Literal::Bool(truth));
    (is_marked && program[lambda].params.is_empty()).then_some(Side { pairing, body })
}

fn operands(program: &Program, pure: Pure, expr: ExprId) -> Option<&[ExprId]> {
    let Expr::Call(call) = &program[expr] else { return None };
    matches!(program[call.function], Expr::Builtin(Builtin::Pure(called)) if called == pure)
        .then_some(&call.args)
}

/// The operands of `left +[f,f] right`.
pub(crate) fn sum_of_fields(program: &Program, expr: ExprId) -> Option<[ExprId; 2]> {
    let Expr::Call(call) = &program[expr] else { return None };
    let add = Expr::Builtin(Builtin::Lifted(Pure::Add, Lift::new([true, true])));
    (*call.args).try_into().ok().filter(|_| program[call.function] == add)
}

/// Whether the outermost form of `expr` rules out a field.
pub(crate) fn is_surely_local(program: &Program, expr: ExprId) -> bool {
    match &program[expr] {
        Expr::Var(_) | Expr::Nbr(_) => false,
        Expr::Call(call) => match program[call.function] {
            Expr::Builtin(builtin) => !builtin.makes_a_field(),
            _ => conditional(program, call).is_some(),
        },
        _ => true,
    }
}

/// For each def, whether it computes from local arguments without regard to neighbours or the past.
pub(crate) fn solitary_defs(program: &Program) -> Vec<bool> {
    let mut solitary = Vec::with_capacity(program.defs().len());
    let mut first = 0;
    for def in program.defs() {
        // A def's expressions are those after the def above it, up to its body.
        let exprs = &program.exprs()[first..=def.body.index()];
        let is_solitary = |other: DefId| solitary.get(other.index()).copied().unwrap_or(true);
        let keeps_to_itself = exprs.iter().all(|expr| match expr {
            Expr::Nbr(_) | Expr::Rep(_) | Expr::Share(_) => false,
            Expr::Call(call) => match program[call.function] {
                Expr::Builtin(Builtin::Pure(_) | Builtin::Uid | Builtin::Sensor(_)) => true,
                Expr::Lambda(_) => true,
                Expr::Def(other) => is_solitary(other),
                _ => conditional(program, call).is_some(),
            },
            _ => true,
        });
        solitary.push(keeps_to_itself);
        first = def.body.index() + 1;
    }
    solitary
}
