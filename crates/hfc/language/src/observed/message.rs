//! Value-trees that hold only what a later event can read, so that more of them are equal.

use std::hash::{Hash, Hasher};

use semcheck_device::ValueTree;
use semcheck_diagnostics::{deep, shorten};
use semcheck_harness::Slot;
use semcheck_number::Numbers;
use semcheck_syntax::{Expr, ExprId, Program};
use semcheck_types::Type;
use semcheck_values::{Datum, Value};

use super::instance::Instance;

/// A hash looks at no more of one value than this, so that a long list costs little.
const MOST_NODES_HASHED: usize = 32;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Hashed(pub Value);

#[derive(PartialEq, Eq)]
pub(super) struct Message(ValueTree);

/// What the rules read of a node of a tree that they hear.
#[derive(Clone, Copy)]
enum Use {
    /// Its value, for this `nbr`, `rep` or `share`.
    Value(ExprId),
    /// The name of its function, by which calls align.
    Name,
    None,
}

impl Message {
    pub fn of(mut tree: ValueTree, program: &Program) -> Message {
        let untyped = &Instance::default();
        walk(program, program.main, &mut tree, Use::None, untyped, &mut |used, root, _| match (
            used, &*root,
        ) {
            // As published, a call aligns by a result that is a built-in.
            (Use::Value(_), _) | (_, Value::Builtin(_)) | (Use::Name, Value::Def(_)) => {}
            (Use::Name, Value::Closure(closure)) if closure.captured.is_empty() => {}
            (Use::Name, Value::Closure(closure)) => {
                *root = Value::closure(program, closure.lambda, Box::default())
            }
            _ => *root = Value::Nil,
        });
        Message(tree)
    }

    pub fn tree(&self) -> &ValueTree {
        &self.0
    }

    pub fn slots(&self, program: &Program, types: &Instance) -> Vec<Slot> {
        let mut slots = Vec::new();
        self.with_each_datum(program, types, &mut |owner, datum, ty| {
            let name = match &program[owner] {
                Expr::Rep(it) | Expr::Share(it) => format!("state `{}`", program[it.var].name),
                _ => format!("entry for `{}`", shorten(program.quote(owner), 40)),
            };
            slots.push(Slot { name, example: filled(datum, ty) });
            None
        });
        slots
    }

    pub fn with_data(
        &self,
        program: &Program,
        data: &[Option<Datum>],
        numbers: Numbers,
    ) -> Message {
        let mut data = data.iter();
        self.with_each_datum(program, &Instance::default(), &mut |_, _, _| {
            Some(Value::from(data.next()?.as_ref()?).rounded(numbers))
        })
    }

    /// `replace` is offered each largest part of a value that has no function in it.
    fn with_each_datum(
        &self,
        program: &Program,
        types: &Instance,
        replace: &mut impl FnMut(ExprId, Datum, Option<&Type>) -> Option<Value>,
    ) -> Message {
        let mut tree = self.0.clone();
        walk(program, program.main, &mut tree, Use::None, types, &mut |used, root, types| {
            if let Use::Value(owner) = used {
                let ty = types.type_of(owner);
                let ty =
                    ty.as_ref().map(|ty| if let Type::Field(entry) = ty { &**entry } else { ty });
                *root = replaced(root, ty, &mut |datum, ty| replace(owner, datum, ty));
            }
        });
        Message(tree)
    }
}

/// Visits each node of the tree of `expr` after its children, which are as the device's rules make them.
fn walk(
    program: &Program,
    expr: ExprId,
    tree: &mut ValueTree,
    used: Use,
    types: &Instance,
    visit: &mut dyn FnMut(Use, &mut Value, &Instance),
) {
    let entered = match &program[expr] {
        Expr::Call(call) => (tree.children.get(call.args.len()))
            .and_then(|function| types.enter(program, (expr, call), &function.root)),
        _ => None,
    };
    let mut children = tree.children.iter_mut();
    let mut next = |expr, used, types| {
        if let Some(child) = children.next() {
            deep(|| walk(program, expr, child, used, types, visit));
        }
    };
    match &program[expr] {
        Expr::Nbr(body) => next(*body, Use::Value(expr), types),
        Expr::Rep(it) | Expr::Share(it) => {
            next(it.init, Use::None, types);
            next(it.body, Use::Value(expr), types);
        }
        Expr::Call(call) => {
            call.args.iter().for_each(|&arg| next(arg, Use::None, types));
            next(call.function, Use::Name, types);
            entered.iter().for_each(|(body, types)| next(*body, Use::None, types));
        }
        _ => {}
    }
    visit(used, &mut tree.root, types);
}

fn replaced(
    value: &Value,
    ty: Option<&Type>,
    replace: &mut dyn FnMut(Datum, Option<&Type>) -> Option<Value>,
) -> Value {
    let part = |index| ty.and_then(|ty| ty.parts().nth(index));
    deep(|| match (datum(value), value) {
        (Some(datum), _) => replace(datum, ty).unwrap_or_else(|| value.clone()),
        (None, Value::Pair(cell)) => Value::pair(
            replaced(&cell.first, part(0), replace),
            replaced(&cell.second, part(1), replace),
        ),
        (None, Value::Cons(cell)) => Value::cons(
            replaced(&cell.first, part(0), replace),
            replaced(&cell.second, ty, replace),
        ),
        (None, _) => value.clone(),
    })
}

/// Nothing for a value with a function in it, or a field.
pub fn datum(value: &Value) -> Option<Datum> {
    Some(match value {
        Value::Num(number) => Datum::Num(number.clone()),
        Value::Bool(truth) => Datum::Bool(*truth),
        Value::Str(text) => Datum::Str(text.clone()),
        Value::Pair(cell) => {
            deep(|| Some(Datum::Pair([datum(&cell.first)?, datum(&cell.second)?].into())))?
        }
        Value::Nil | Value::Cons(_) => {
            let (mut items, mut rest) = (Vec::new(), value);
            while let Value::Cons(cell) = rest {
                items.push(deep(|| datum(&cell.first))?);
                rest = &cell.second;
            }
            Datum::List(items.into())
        }
        Value::Builtin(_) | Value::Def(_) | Value::Closure(_) | Value::Field(_) => return None,
    })
}

/// With an element in each empty list whose type says what that would be.
fn filled(datum: Datum, ty: Option<&Type>) -> Datum {
    let part = |index| ty.and_then(|ty| ty.parts().nth(index));
    deep(|| match &datum {
        Datum::Pair(parts) => {
            Datum::Pair([0, 1].map(|index| filled(parts[index].clone(), part(index))).into())
        }
        Datum::List(items) if items.is_empty() => {
            Datum::List(part(0).and_then(example).into_iter().collect())
        }
        Datum::List(items) => {
            Datum::List(items.iter().map(|item| filled(item.clone(), part(0))).collect())
        }
        _ => datum.clone(),
    })
}

fn example(ty: &Type) -> Option<Datum> {
    deep(|| match ty {
        Type::Num => Some(0.into()),
        Type::Bool => Some(Datum::Bool(false)),
        Type::Str => Some(Datum::Str("".into())),
        Type::Pair(first, second) => Some(Datum::Pair([example(first)?, example(second)?].into())),
        Type::List(element) => Some(Datum::List(example(element).into_iter().collect())),
        Type::Var(_) | Type::Field(_) | Type::Function(..) => None,
    })
}

fn hash(value: &Value, nodes: &mut usize, hasher: &mut impl Hasher) {
    let Some(fewer) = nodes.checked_sub(1) else { return };
    *nodes = fewer;
    match value {
        Value::Nil => {}
        Value::Num(number) => number.hash(hasher),
        Value::Bool(truth) => truth.hash(hasher),
        Value::Str(text) => text.hash(hasher),
        Value::Builtin(_) | Value::Def(_) => value.function_name().hash(hasher),
        Value::Pair(cell) | Value::Cons(cell) => {
            value.size().hash(hasher);
            [&cell.first, &cell.second].into_iter().for_each(|part| hash(part, nodes, hasher));
        }
        Value::Closure(closure) => {
            (closure.tag, value.size()).hash(hasher);
            closure.captured.iter().for_each(|part| hash(part, nodes, hasher));
        }
        Value::Field(field) => field.values().for_each(|entry| hash(entry, nodes, hasher)),
    }
}

impl Hash for Hashed {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hash(&self.0, &mut { MOST_NODES_HASHED }, hasher);
    }
}

impl Hash for Message {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let mut pending = vec![&self.0];
        while let Some(tree) = pending.pop() {
            hash(&tree.root, &mut { MOST_NODES_HASHED }, hasher);
            pending.extend(&tree.children);
        }
    }
}
