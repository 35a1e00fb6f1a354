//! Theorem 6.1 at every node: a value-tree has the shape of its expression, each value has the
//! type of its subexpression, and each field covers exactly the aligned devices.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_device::{Firings, ValueTree};
use semcheck_diagnostics::deep;
use semcheck_events::Structure;
use semcheck_search::Verdict;
use semcheck_syntax::{Call, Expr, ExprId, Program, Role, SensorId};
use semcheck_types::{System, Type, TypeVar, excerpt, has_type, infer_everywhere};
use semcheck_values::{DeviceId, FaultKind, Reading, Setup, Stop, Value};

use crate::grammar::same_form;

/// How many function values are remembered as checked.
const MOST_REMEMBERED: usize = 32;

/// Runs the device semantics, and checks each event's tree against the types that `system` infers.
/// The readings in `structure` must have been admitted.
pub fn well_formed_trees(setup: &Setup<'_>, structure: &Structure, system: System) -> Verdict {
    let readings = readings(setup.program, structure);
    let (typing, types) = match infer_everywhere(setup.program, system, &readings, &setup.limits) {
        Ok(inferred) => inferred,
        Err(error) => return Verdict::undecided(error.message.clone()),
    };
    let mut checker = TreeChecker::new(setup.program, &typing.defs, &types);
    let (mut firings, mut trees) = (Firings::new(setup, structure), Vec::<Arc<ValueTree>>::new());
    for (id, event) in structure.events() {
        let tree = match firings.fire_next(&mut ()) {
            Ok(tree) => tree,
            Err(stop) => return verdict_on(&stop, setup.program),
        };
        let heard = event.sees.iter().map(|&seen| (structure.device(seen), &*trees[seen as usize]));
        if let Err(flaw) = checker.firing(event.device, &tree, &heard.collect::<Vec<_>>()) {
            return Verdict::fails("the claim is false", format!("at event {id}, {flaw}"));
        }
        trees.push(tree);
    }
    Verdict::HOLDS
}

fn readings<'a>(program: &Program, structure: &'a Structure) -> Vec<(SensorId, &'a Reading)> {
    let read_at = |event: semcheck_events::Event<'a>| {
        let sensors = (0..).map(SensorId).zip(program.sensors());
        sensors.filter_map(move |(sensor, name)| Some((sensor, event.inputs.sensors.get(name)?)))
    };
    structure.events().flat_map(|(_, event)| read_at(event)).collect()
}

/// The theorem speaks only of runs that give a value, but a well-typed run must not be stuck.
fn verdict_on(stop: &Stop, program: &Program) -> Verdict {
    let why = format!("at event {}, {}", stop.event, stop.fault.diagnostic(program).message);
    match *stop.fault.kind {
        FaultKind::Undefined(_) => Verdict::HOLDS,
        FaultKind::IllTyped { .. } | FaultKind::Misaligned(_) => {
            Verdict::fails("the claim is false", why)
        }
        _ => Verdict::undecided(why),
    }
}

/// Θ
type Heard<'a> = [(DeviceId, &'a ValueTree)];

/// What the type variables of a body stand for in one call. Nothing if its types are not known.
type Instance = Option<FxHashMap<TypeVar, Type>>;

struct TreeChecker<'a> {
    program: &'a Program,
    defs: &'a [Type],
    types: &'a [Option<Type>],
    /// The type of each lambda, by `LambdaId`.
    lambdas: Vec<Option<&'a Type>>,
    device: DeviceId,
    /// Variables that nothing determines are renamed in each call, counting down from here.
    next_variable: u32,
    /// Typing a function is slow, and the same few recur.
    remembered: Vec<(Value, Type)>,
}

impl<'a> TreeChecker<'a> {
    fn new(program: &'a Program, defs: &'a [Type], types: &'a [Option<Type>]) -> TreeChecker<'a> {
        let mut lambdas = vec![None; program.lambdas().len()];
        for (expr, ty) in program.exprs().iter().zip(types) {
            if let Expr::Lambda(lambda) = expr {
                lambdas[lambda.index()] = ty.as_ref();
            }
        }
        TreeChecker {
            program,
            defs,
            types,
            lambdas,
            device: 0,
            next_variable: 0,
            remembered: Vec::new(),
        }
    }

    fn firing(&mut self, device: DeviceId, tree: &ValueTree, heard: &Heard) -> Result<(), String> {
        (self.device, self.next_variable) = (device, u32::MAX);
        self.tree(self.program.main, tree, heard, &mut Some(FxHashMap::default()))
    }

    /// θ ∈ WFVT(e)
    fn tree(
        &mut self,
        expr: ExprId,
        tree: &ValueTree,
        heard: &Heard,
        instance: &mut Instance,
    ) -> Result<(), String> {
        let program = self.program;
        let (parts, call): (Vec<ExprId>, _) = match &program[expr] {
            Expr::Call(call) => {
                (call.args.iter().copied().chain([call.function]).collect(), Some(call))
            }
            Expr::Nbr(body) => (vec![*body], None),
            Expr::Rep(parts) | Expr::Share(parts) => (vec![parts.init, parts.body], None),
            _ => (Vec::new(), None),
        };
        let called =
            call.and_then(|call| tree.children.get(call.args.len())).map(|callee| &callee.root);
        let has_body = matches!(called, Some(Value::Def(_) | Value::Closure(_)));
        let subtrees = parts.len() + usize::from(has_body);
        if tree.children.len() != subtrees {
            return Err(
                self.flaw(expr, format!("has {} subtrees, not {subtrees}", tree.children.len()))
            );
        }
        for (index, (&part, subtree)) in parts.iter().zip(&tree.children).enumerate() {
            let aligned = project(heard, |tree| tree.children.get(index));
            deep(|| self.tree(part, subtree, &aligned, instance))?;
        }
        if let Some(call) = call {
            self.body(call, tree, heard, instance)?;
        }
        self.root(expr, &tree.root, heard, instance).map_err(|flaw| self.flaw(expr, flaw))
    }

    /// The last subtree of a call of a def or a closure is well formed for its body.
    fn body(
        &mut self,
        call: &Call,
        tree: &ValueTree,
        heard: &Heard,
        caller: &mut Instance,
    ) -> Result<(), String> {
        let (program, arity) = (self.program, call.args.len());
        let function = &tree.children[arity].root;
        let (body, declared, role) = match function {
            Value::Def(def) => (program[*def].body, Some(&self.defs[def.index()]), Role::Written),
            Value::Closure(closure) => {
                let lambda = &program[closure.lambda];
                (lambda.body, self.lambdas[closure.lambda.index()], lambda.role)
            }
            _ => return Ok(()),
        };
        let aligned = project(heard, |other| {
            let name = other.children.get(arity)?.root.function_name();
            other.children.get(arity + 1).filter(|_| name == function.function_name())
        });
        let mut own =
            declared.zip(self.type_of(call.function, caller)).and_then(|(declared, used)| {
                let mut chosen = FxHashMap::default();
                instantiate(declared, &used, &mut chosen).then_some(chosen)
            });
        // An arm, or the body of a `let`, is typed as part of the code around it.
        let instance = if role == Role::Written { &mut own } else { caller };
        deep(|| self.tree(body, &tree.children[arity + 1], &aligned, instance))
    }

    fn root(
        &mut self,
        expr: ExprId,
        value: &Value,
        heard: &Heard,
        instance: &mut Instance,
    ) -> Result<(), String> {
        let shown = value.show(self.program);
        if let Value::Field(field) = value {
            let mut aligned: Vec<DeviceId> = heard.iter().map(|(device, _)| *device).collect();
            aligned.push(self.device);
            aligned.sort_unstable();
            aligned.dedup();
            if !field.devices().eq(aligned.iter().copied()) {
                return Err(format!("is {shown}, but the aligned devices are {aligned:?}"));
            }
        }
        let is_itself = match (&self.program[expr], value) {
            (Expr::Builtin(written), Value::Builtin(builtin)) => written == builtin,
            (Expr::Def(written), Value::Def(def)) => written == def,
            (Expr::Lambda(written), Value::Closure(closure)) => *written == closure.lambda,
            _ => false,
        };
        match if is_itself { None } else { self.type_of(expr, instance) } {
            Some(ty) if !self.has_type(value, &ty) => {
                Err(format!("is {shown}, which is not of its type {ty}"))
            }
            _ => Ok(()),
        }
    }

    fn type_of(&mut self, expr: ExprId, instance: &mut Instance) -> Option<Type> {
        let (ty, chosen) = (self.types[expr.index()].as_ref()?, instance.as_mut()?);
        Some(ty.substitute(&mut |var| {
            let rename = || {
                self.next_variable -= 1;
                Type::Var(TypeVar { id: self.next_variable, ..var })
            };
            chosen.entry(var).or_insert_with(rename).clone()
        }))
    }

    fn has_type(&mut self, value: &Value, ty: &Type) -> bool {
        if !ty.has_function() {
            return has_type(value, ty, self.program);
        }
        if self.remembered.iter().any(|(known, its_type)| known == value && its_type == ty) {
            return true;
        }
        let fits = has_type(value, ty, self.program);
        if fits {
            self.remembered.truncate(MOST_REMEMBERED);
            self.remembered.insert(0, (value.clone(), ty.clone()));
        }
        fits
    }

    fn flaw(&self, expr: ExprId, flaw: String) -> String {
        format!("`{}` {flaw}", excerpt(self.program, expr))
    }
}

fn project<'a>(
    heard: &Heard<'a>,
    part: impl Fn(&'a ValueTree) -> Option<&'a ValueTree>,
) -> Vec<(DeviceId, &'a ValueTree)> {
    heard.iter().filter_map(|&(device, tree)| Some((device, part(tree)?))).collect()
}

/// Reads off what `used` makes of the variables of `declared`, unless their forms differ. They
/// may differ for a lambda that two sensors read at two types.
fn instantiate(declared: &Type, used: &Type, chosen: &mut FxHashMap<TypeVar, Type>) -> bool {
    match (declared, used) {
        (_, Type::Var(_)) => true,
        (Type::Var(var), _) => {
            chosen.insert(*var, used.clone());
            true
        }
        _ => {
            let mut parts = declared.parts().zip(used.parts());
            same_form(declared, used)
                && deep(|| parts.all(|(declared, used)| instantiate(declared, used, chosen)))
        }
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;
    use semcheck_diagnostics::Limits;
    use semcheck_values::{Field, Linked};

    use super::*;

    /// What is wrong with the tree of a lone device 0, once `damage` is done to the subtree at `path`.
    fn flaw_after(text: &str, path: &[usize], damage: fn(&mut ValueTree)) -> Result<(), String> {
        let linked = Linked::new(Program::from_text(text, &Limits::default()).unwrap());
        let (typing, types) =
            infer_everywhere(&linked, System::Safe, &[], &Limits::default()).unwrap();
        let (heard, inputs): (_, semcheck_values::Inputs) = Default::default();
        let mut tree =
            semcheck_device::fire(&Setup::new(&linked), 0, &heard, &inputs, &mut ()).unwrap();
        let mut checker = TreeChecker::new(&linked, &typing.defs, &types);
        assert_eq!(checker.firing(0, &tree, &[]), Ok(()));
        damage(path.iter().fold(&mut tree, |tree, &index| &mut tree.children[index]));
        checker.firing(0, &tree, &[])
    }

    #[rstest]
    #[case::argument("1 + 2", &[1], "`2` is True, which is not of its type num")]
    #[case::polymorphic_body("def id(x) { x } id(1)", &[2], "`x` is True, which is not of its type num")]
    #[case::closure_body("def k(x) { () => x } k(1)()", &[1], "`x` is True, which is not of its type num")]
    #[case::arm("if (True) { 7 } else { 8 }", &[1, 0, 1], "`7` is True, which is not of its type num")]
    fn a_value_of_the_wrong_type_is_found(
        #[case] text: &str,
        #[case] path: &[usize],
        #[case] flaw: &str,
    ) {
        assert_eq!(flaw_after(text, path, |tree| tree.root = Value::Bool(true)), Err(flaw.into()));
    }

    #[test]
    fn a_missing_subtree_is_found() {
        let flaw = flaw_after("nbr{1}", &[], |tree| tree.children.clear());
        assert_eq!(flaw, Err("`nbr{1}` has 0 subtrees, not 1".into()));
    }

    #[test]
    fn a_field_over_other_devices_is_found() {
        let flaw = flaw_after("sum-hood(nbr{1})", &[0], |tree| {
            tree.root = Value::Field(Field::default().with(0, 1.into()).with(4, 1.into()));
        });
        assert_eq!(flaw, Err("`nbr{1}` is {0: 1, 4: 1}, but the aligned devices are [0]".into()));
    }
}
