//! The ordinary part of well-formedness: no number is used as a Boolean, and so on. It does not
//! tell a field from its entries.

use semcheck_diagnostics::{Diagnostic, Limit, Limits, Span, deep};
use semcheck_syntax::{Hood, Pure};
use semcheck_types::Type;
use semcheck_unify::{Scheme, Ty};
use semcheck_values::Value;

use super::types::{Conflict, Data, Store, export, type_of};
use crate::program::{DT, ExprId, Form, FunctionId, Operator, Program};
use crate::{Failure, Rule};

/// A message shows no more of a type than this many nodes.
const MOST_NODES_SHOWN: u64 = 60;

#[derive(Clone, Debug)]
pub(crate) struct DataTypes {
    store: Store,
    most_nodes: u64,
    of_exprs: Vec<Ty>,
    of_functions: Vec<Ty>,
    of_sensors: Vec<Ty>,
}

impl DataTypes {
    pub fn of_expr(&self, expr: ExprId) -> Type {
        export(self.of_exprs[expr.index()], &self.store, &mut { self.most_nodes })
    }

    /// Cut short if it is long.
    pub fn briefly_of_expr(&self, expr: ExprId) -> Type {
        self.brief(self.of_exprs[expr.index()])
    }

    pub fn of_function(&self, function: FunctionId) -> impl Iterator<Item = Type> {
        self.parts(self.of_functions[function])
            .iter()
            .map(|&ty| export(ty, &self.store, &mut { self.most_nodes }))
    }

    pub fn of_sensor(&self, sensor: usize) -> Type {
        export(self.of_sensors[sensor], &self.store, &mut { self.most_nodes })
    }

    /// Whether `reading` fits the sensor, whose type it may make more specific.
    pub fn admit(&mut self, sensor: usize, reading: &Value) -> bool {
        self.store.renew_allowance();
        let ty = type_of(reading, &mut self.store);
        ty.and_then(|ty| self.store.unify(self.of_sensors[sensor], ty)).is_ok()
    }

    fn parts(&self, signature: Ty) -> &[Ty] {
        self.store.view(signature).2
    }

    fn brief(&self, ty: Ty) -> Type {
        export(ty, &self.store, &mut { MOST_NODES_SHOWN })
    }
}

pub(super) fn infer(
    program: &Program,
    groups: &[Vec<FunctionId>],
    limits: &Limits,
) -> Result<DataTypes, Failure> {
    let mut store = Store::new(program.exprs.len(), limits);
    let of_sensors = program.sensors.iter().map(|name| reading(name, &mut store)).collect();
    let of_functions =
        program.functions.iter().map(|it| unknown_signature(it.params.len(), &mut store)).collect();
    let (most_nodes, of_exprs) =
        (limits.get(Limit::TypeSize), vec![Ty::default(); program.exprs.len()]);
    let found = DataTypes { store, most_nodes, of_exprs, of_functions, of_sensors };
    let mut inference = Inference {
        program,
        found,
        variables: Vec::new(),
        is_general: vec![false; program.functions.len()],
    };
    for group in groups {
        group.iter().try_for_each(|&function| inference.function(function))?;
        group.iter().for_each(|&function| inference.is_general[function] = true);
    }
    inference.variables.clear();
    let main = inference.expr(program.main)?;
    inference.within_size(main, program[program.main].span)?;
    Ok(inference.found)
}

/// A sensor's type is the same in every call.
fn reading(sensor: &str, store: &mut Store) -> Ty {
    let form = match sensor {
        DT | "sns-num" | "sns-temp" | "sns-range" => Data::Num,
        "sns-bool" | "sns-injection-point" => Data::Bool,
        _ => Data::Unknown,
    };
    let ty = store.make(form, &[], ());
    store.pin(ty, ());
    ty
}

fn unknown_signature(params: usize, store: &mut Store) -> Ty {
    let parts: Vec<Ty> = (0..=params).map(|_| store.any(())).collect();
    store.make(Data::Signature, &parts, ())
}

struct Inference<'a> {
    program: &'a Program,
    found: DataTypes,
    variables: Vec<Ty>,
    /// A function has one type inside its own recursive group, and is polymorphic after it.
    is_general: Vec<bool>,
}

impl Inference<'_> {
    fn function(&mut self, id: FunctionId) -> Result<(), Failure> {
        let (function, signature) =
            (&self.program.functions[id], self.found.parts(self.found.of_functions[id]).to_vec());
        self.variables = signature[..function.params.len()].to_vec();
        self.expect(function.body, signature[function.params.len()], &function.name)?;
        signature.into_iter().try_for_each(|ty| self.within_size(ty, function.span))
    }

    /// [FC-WF-DATA] Each form has a signature, which its operands have to meet.
    fn expr(&mut self, id: ExprId) -> Result<Ty, Failure> {
        let expr = &self.program[id];
        let outer_variables = self.variables.len();
        let signature = match &expr.form {
            Form::Rep { initial, .. } => {
                let state = self.expr(*initial)?;
                self.variables.push(state);
                vec![state, state]
            }
            form => self.signature(form).map_err(|conflict| {
                failure(conflict, expr.span, "this is not a list of one type")
            })?,
        };
        for (&operand, &expected) in expr.operands.iter().zip(&signature) {
            deep(|| self.expect(operand, expected, &expr.head))?;
        }
        self.variables.truncate(outer_variables);
        self.found.of_exprs[id.index()] = signature[expr.operands.len()];
        Ok(signature[expr.operands.len()])
    }

    fn expect(&mut self, operand: ExprId, expected: Ty, by: &str) -> Result<(), Failure> {
        let found = self.expr(operand)?;
        self.found.store.unify(expected, found).map_err(|conflict| {
            let (expected, found) = (self.found.brief(expected), self.found.brief(found));
            failure(
                conflict,
                self.program[operand].span,
                &format!("`{by}` needs `{expected}` here, but this is `{found}`"),
            )
        })
    }

    fn within_size(&mut self, ty: Ty, span: Span) -> Result<(), Failure> {
        self.found.store.start_walk();
        self.found.store.check_size(ty).map_err(|conflict| failure(conflict, span, ""))
    }

    /// The types of the operands, and then of the result.
    fn signature(&mut self, form: &Form) -> Result<Vec<Ty>, Conflict> {
        let store = &mut self.found.store;
        Ok(match form {
            Form::Literal(value) => vec![type_of(value, store)?],
            Form::Variable(position) => vec![self.variables[*position]],
            Form::Operator(Operator::Sensor(sensor)) => {
                vec![self.found.of_sensors[sensor.0 as usize]]
            }
            Form::Operator(Operator::SelfId | Operator::NbrRange) => {
                vec![store.make(Data::Num, &[], ())]
            }
            Form::Operator(Operator::Pure(operation)) => pure(*operation, store),
            Form::Operator(Operator::Hood(Hood::Sum, _)) => vec![store.make(Data::Num, &[], ()); 2],
            Form::Operator(Operator::Hood(Hood::Any | Hood::All, _)) => {
                vec![store.make(Data::Bool, &[], ()); 2]
            }
            Form::Operator(_) | Form::Nbr | Form::Rep { .. } => vec![store.any(()); 2],
            Form::If => pure(Pure::Mux, store),
            Form::Call(function) => {
                let mut signature = self.found.of_functions[*function];
                if self.is_general[*function] {
                    signature = store.instantiate(Scheme::closed(signature))?;
                }
                self.found.parts(signature).to_vec()
            }
        })
    }
}

fn pure(operation: Pure, store: &mut Store) -> Vec<Ty> {
    use Pure::*;
    let (num, bool, a, b) = (
        store.make(Data::Num, &[], ()),
        store.make(Data::Bool, &[], ()),
        store.any(()),
        store.any(()),
    );
    let (pair, list) = (store.make(Data::Pair, &[a, b], ()), store.make(Data::List, &[a], ()));
    match operation {
        Add | Subtract | Multiply | Divide | Mod | Pow | Atan2 => vec![num, num, num],
        Abs | Floor | Ceil | Sqrt | Exp | Log | Sin | Cos => vec![num, num],
        Less | LessOrEqual | Greater | GreaterOrEqual => vec![num, num, bool],
        Equal | NotEqual => vec![a, a, bool],
        And | Or => vec![bool, bool, bool],
        Not => vec![bool, bool],
        Min | Max => vec![a, a, a],
        Mux => vec![bool, a, a, a],
        Pair => vec![a, b, pair],
        Fst => vec![pair, a],
        Snd => vec![pair, b],
        Cons => vec![a, list, list],
        Head => vec![list, a],
        Tail => vec![list, list],
    }
}

fn failure(conflict: Conflict, span: Span, label: &str) -> Failure {
    let diagnostic = match conflict {
        Conflict::Clash { .. } | Conflict::Kind { .. } => {
            Diagnostic::error("type-mismatch", "mismatched types").at(span, label)
        }
        Conflict::Infinite { .. } => {
            Diagnostic::error("infinite-type", "this needs a type that contains itself")
                .at(span, "")
        }
        Conflict::Limit(over) | Conflict::Work(over) => {
            over.diagnostic().at(span, "while checking this")
        }
    };
    Failure { rule: Rule::WfData, diagnostic }
}
