//! The data in a message that a later event may read: what each exchange sent, and each status.

use semcheck_diagnostics::deep;
use semcheck_harness::Slot;
use semcheck_inputs::Datum;
use semcheck_number::Numbers;
use semcheck_xc_device::{Label, Tree};
use semcheck_xc_syntax::{Expr, ExprId, Program};
use semcheck_xc_types::{Form, Type, Types};
use semcheck_xc_values::{FunctionName, Local, NValue};

use super::instance::Instance;

/// Is offered a datum and its type, if that is known. Nothing leaves it as it is.
type Replace<'a> = &'a mut dyn FnMut(Datum, Option<&Type>) -> Option<Local>;

pub(super) fn of(tree: &Tree, program: &Program, types: &Types) -> Vec<Slot> {
    let mut slots = Vec::new();
    let types = &Instance::general(types);
    each_read(&mut tree.clone(), program, (program.main, types), &mut |tree, call, types| {
        let (whole, ty) = match (&tree.label, &program[call]) {
            (Label::Process { key, .. }, _) => {
                (format!("status of process {}", key.show(program)), None)
            }
            (_, Expr::Call { args, .. }) => {
                (format!("message of `{}`", program.quote(call)), args.first())
            }
            _ => return,
        };
        let ty = ty.and_then(|&init| types.type_of(init));
        let devices = tree.root.entries().iter().map(|(to, _)| format!(" to device {to}"));
        for (local, to) in tree.root.locals().zip([String::new()].into_iter().chain(devices)) {
            replaced(local, ty.as_ref(), &mut |datum, ty| {
                slots.push(Slot { name: format!("{whole}{to}"), example: filled(&datum, ty) });
                None
            });
        }
    });
    slots
}

pub(super) fn with_data(
    tree: &Tree,
    program: &Program,
    data: &[Option<Datum>],
    numbers: Numbers,
) -> Tree {
    let (mut tree, mut data) = (tree.clone(), data.iter());
    let mut next = |local: &Local| {
        replaced(local, None, &mut |_, _| Some(Local::of(data.next()?.as_ref()?, numbers)))
    };
    let untyped = Types::default();
    let around = (program.main, &Instance::general(&untyped));
    each_read(&mut tree, program, around, &mut |Tree { root, .. }, _, _| {
        let default = next(root.default_value());
        let entries = root.entries().iter().map(|(to, entry)| (*to, next(entry)));
        *root = NValue::new(default, entries.collect());
    });
    tree
}

/// Visits each subtree whose root is read, in the order in which they finish, with the call that made
/// it. That of `nbr` or `old` stands for the exchange inside.
fn each_read(
    tree: &mut Tree,
    program: &Program,
    (around, types): (ExprId, &Instance),
    visit: &mut dyn FnMut(&mut Tree, ExprId, &Instance),
) {
    let call = if program.is_predefined(tree.at) { around } else { tree.at };
    let entered = match tree.label {
        Label::Function(FunctionName::Fun(fun)) if !program.is_predefined(program[fun].body) => {
            Some(types.enter(program, around, fun))
        }
        _ => None,
    };
    let inside = (call, entered.as_ref().unwrap_or(types));
    deep(|| tree.children.iter_mut().for_each(|child| each_read(child, program, inside, visit)));
    if tree.root_is_read() {
        visit(tree, call, types);
    }
}

/// Offers each largest part of `value` that has no function in it.
fn replaced(value: &Local, ty: Option<&Type>, replace: Replace) -> Local {
    if let Some(datum) = value.datum() {
        return replace(datum, ty).unwrap_or_else(|| value.clone());
    }
    let mut inner = |part, index| deep(|| replaced(part, part_of(ty, index), replace));
    match (value, value.items()) {
        (Local::Pair(cell), _) => Local::pair(inner(&cell.parts[0], 0), inner(&cell.parts[1], 1)),
        (_, Ok(items)) => Local::list(Vec::from_iter(items.map(|it| inner(it, 0))).into_iter()),
        _ => value.clone(),
    }
}

fn part_of(ty: Option<&Type>, index: usize) -> Option<&Type> {
    ty?.parts.get(index)
}

/// With an element in each empty list whose type says what that would be.
fn filled(datum: &Datum, ty: Option<&Type>) -> Datum {
    let inner = |part, index| deep(|| filled(part, part_of(ty, index)));
    match datum {
        Datum::Pair(halves) => Datum::Pair([inner(&halves[0], 0), inner(&halves[1], 1)].into()),
        Datum::List(items) if items.is_empty() => ty.and_then(of_type).unwrap_or(datum.clone()),
        Datum::List(items) => Datum::List(items.iter().map(|item| inner(item, 0)).collect()),
        _ => datum.clone(),
    }
}

fn of_type(ty: &Type) -> Option<Datum> {
    let part = |index: usize| deep(|| of_type(&ty.parts[index]));
    Some(match ty.form {
        Form::Num => 0.into(),
        Form::Bool => Datum::Bool(false),
        Form::Str => Datum::Str("".into()),
        Form::Pair => Datum::Pair([part(0)?, part(1)?].into()),
        Form::List => Datum::List(part(0).into_iter().collect()),
        Form::Var(_) | Form::Function => return None,
    })
}
