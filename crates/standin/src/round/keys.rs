//! What calls align by: the function's name, unless a fault says otherwise.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use semcheck_syntax::{Call, Expr, ExprId, Lambda, Program, Role, Sugar};
use semcheck_values::{Closure, FunctionName, Value};

use super::Round;
use crate::Mutant::*;
use crate::export::Key;

/// The key of functions that are not told apart.
const ANY: Key = Key::Other(0);

impl Round<'_> {
    pub(super) fn key(&self, function: &Value, name: FunctionName) -> Key {
        let faulty = match (self.mutant, function) {
            (Some(BuiltinsDoNotSplit), Value::Builtin(_)) => Some(ANY),
            (Some(CallsDoNotSplit), Value::Def(_)) => Some(ANY),
            (Some(_), Value::Closure(closure)) => match &self.program[closure.lambda] {
                arm @ Lambda { role: Role::IfArm, .. } => self.faulty_arm_key(arm),
                lambda @ Lambda { role: Role::Written, .. } => self.faulty_key(lambda, closure),
                _ => None,
            },
            _ => None,
        };
        faulty.unwrap_or(Key::Name(name))
    }

    fn faulty_arm_key(&self, arm: &Lambda) -> Option<Key> {
        let last_argument = |expr: ExprId| match &self.program[expr] {
            Expr::Call(call) => call.args.last().copied(),
            _ => None,
        };
        // The body is `snd(pair(side, written))`.
        let written = last_argument(last_argument(arm.body)?)?;
        match (self.mutant?, &self.program[written]) {
            (IfDoesNotSplit, _) => Some(ANY),
            (NestedIfDoesNotSplit, Expr::Call(Call { sugar: Sugar::If { .. }, .. })) => Some(ANY),
            (EqualArmsAlign, _) => Some(hashed(self.program.quote(written).to_string())),
            _ => None,
        }
    }

    fn faulty_key(&self, lambda: &Lambda, closure: &Closure) -> Option<Key> {
        let program = self.program;
        Some(match self.mutant? {
            CallsDoNotSplit | LambdasShareAName => ANY,
            ShallowTags => {
                let levels = children(program, lambda.body).into_iter().chain([lambda.body]);
                hashed(levels.map(|expr| label(&program[expr])).collect::<Vec<_>>())
            }
            TagsByPosition => hashed(closure.lambda),
            TagsByText => hashed(program.quote_lambda(closure.lambda, &mut |_| None).to_string()),
            ClosuresAlignByCaptures => {
                let shown = closure.captured.iter().map(|value| value.show(program).to_string());
                hashed((closure.tag, shown.collect::<Vec<_>>()))
            }
            _ => return None,
        })
    }
}

fn hashed(thing: impl Hash) -> Key {
    let mut hasher = DefaultHasher::new();
    thing.hash(&mut hasher);
    Key::Other(hasher.finish())
}

/// A node without what lies below it.
fn label(expr: &Expr) -> Key {
    match expr {
        Expr::Literal(literal) => hashed((discriminant(expr), literal)),
        Expr::Builtin(builtin) => hashed((discriminant(expr), builtin)),
        Expr::Def(def) => hashed((discriminant(expr), def)),
        _ => hashed(discriminant(expr)),
    }
}

fn children(program: &Program, expr: ExprId) -> Vec<ExprId> {
    match &program[expr] {
        Expr::Call(call) => call.args.iter().copied().chain([call.function]).collect(),
        Expr::Lambda(lambda) => vec![program[*lambda].body],
        Expr::Nbr(body) => vec![*body],
        Expr::Rep(parts) | Expr::Share(parts) => vec![parts.init, parts.body],
        _ => Vec::new(),
    }
}
