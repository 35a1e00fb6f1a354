//! What calls align by: the function's name, unless a fault says otherwise.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use semcheck_syntax::{Call, Expr, ExprId, Lambda, Program, Role, Sugar};
use semcheck_values::{Closure, FunctionName, Value};

use super::Round;
use super::slots::Layout;
use crate::Mutant::*;
use crate::export::Key;

/// The key of functions that are not told apart.
const ANY: Key = Key::Other(0);

impl Round<'_> {
    /// `expr` is the call.
    pub(super) fn key(&self, expr: ExprId, function: &Value, name: FunctionName) -> Key {
        let program = self.program;
        let is_named = matches!(&program[expr], Expr::Call(call)
            if matches!(program[call.function], Expr::Def(_)));
        let faulty = match function {
            Value::Builtin(_) if self.has(BuiltinsDoNotSplit) => Some(ANY),
            Value::Def(_) if self.has(CallsDoNotSplit) => Some(ANY),
            Value::Def(_) if self.has(SitesAreCounted) && !is_named => Some(ANY),
            Value::Closure(closure) if !self.variant.is_empty() => match &program[closure.lambda] {
                arm @ Lambda { role: Role::IfArm, .. } => self.faulty_arm_key(arm),
                lambda @ Lambda { role: Role::Written, .. } => self.faulty_key(lambda, closure),
                _ => None,
            },
            _ => None,
        };
        faulty.unwrap_or(Key::Name(name))
    }

    fn faulty_arm_key(&self, arm: &Lambda) -> Option<Key> {
        let (side, written) = side_and_code(self.program, arm)?;
        let is_if =
            matches!(self.program[written], Expr::Call(Call { sugar: Sugar::If { .. }, .. }));
        if self.has(IfDoesNotSplit) || self.has(NestedIfDoesNotSplit) && is_if {
            Some(ANY)
        } else if self.has(EqualArmsAlign) {
            Some(hashed(self.program.quote(written).to_string()))
        } else if self.variant.has_any(&[CallsOpenNoScope, LambdasOpenNoScope, FieldsAreCode])
            || matches!(self.layout, Layout::Written(_))
        {
            // Two `if`s can meet at one path, and a library knows only which way each went.
            Some(label(&self.program[side]))
        } else {
            None
        }
    }

    fn faulty_key(&self, lambda: &Lambda, closure: &Closure) -> Option<Key> {
        let program = self.program;
        Some(if self.variant.has_any(&[CallsDoNotSplit, LambdasShareAName, SitesAreCounted]) {
            ANY
        } else if self.has(ShallowTags) {
            let levels = children(program, lambda.body).into_iter().chain([lambda.body]);
            hashed(levels.map(|expr| label(&program[expr])).collect::<Vec<_>>())
        } else if self.has(TagsByPosition) {
            hashed(closure.lambda)
        } else if self.has(TagsByText) {
            hashed(program.quote_lambda(closure.lambda, &mut |_| None).to_string())
        } else if self.has(ClosuresAlignByCaptures) {
            let shown = closure.captured.iter().map(|value| value.show(program).to_string());
            hashed((closure.tag, shown.collect::<Vec<_>>()))
        } else {
            return None;
        })
    }
}

/// The body of an arm is `snd(pair(side, code))`.
pub(super) fn side_and_code(program: &Program, arm: &Lambda) -> Option<(ExprId, ExprId)> {
    let args = |expr: ExprId| match &program[expr] {
        Expr::Call(call) => &*call.args,
        _ => &[],
    };
    match *args(*args(arm.body).first()?) {
        [side, code] => Some((side, code)),
        _ => None,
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
