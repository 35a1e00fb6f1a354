//! The ordinary part of well-formedness: no number is used as a Boolean, and so on. It does not
//! tell a field from its entries.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limit, Limits, Span, deep};
use semcheck_syntax::{Hood, Pure};
use semcheck_types::Type;
use semcheck_values::Value;

use super::unify::{Clash, Data, Store, Ty};
use crate::program::{DT, ExprId, Form, FunctionId, Operator, Program};
use crate::{Failure, Rule};

/// A message shows no more of a type than this many nodes.
const MOST_NODES_SHOWN: u64 = 60;

#[derive(Clone, Debug)]
pub(crate) struct DataTypes {
    store: Store,
    most_nodes: u64,
    of_exprs: Vec<Ty>,
    /// The parameters and then the result.
    of_functions: Vec<Vec<Ty>>,
    of_sensors: Vec<Ty>,
}

impl DataTypes {
    pub fn of_expr(&self, expr: ExprId) -> Type {
        self.store.export(self.of_exprs[expr.index()], &mut { self.most_nodes })
    }

    /// Cut short if it is long.
    pub fn briefly_of_expr(&self, expr: ExprId) -> Type {
        self.brief(self.of_exprs[expr.index()])
    }

    pub fn of_function(&self, function: FunctionId) -> impl Iterator<Item = Type> {
        self.of_functions[function]
            .iter()
            .map(|&ty| self.store.export(ty, &mut { self.most_nodes }))
    }

    pub fn of_sensor(&self, sensor: usize) -> Type {
        self.store.export(self.of_sensors[sensor], &mut { self.most_nodes })
    }

    /// Whether `reading` fits the sensor, whose type it may make more specific.
    pub fn admit(&mut self, sensor: usize, reading: &Value) -> bool {
        self.store.restart_count();
        let ty = self.store.type_of(reading);
        ty.and_then(|ty| self.store.unify(self.of_sensors[sensor], ty)).is_ok()
    }

    fn brief(&self, ty: Ty) -> Type {
        self.store.export(ty, &mut { MOST_NODES_SHOWN })
    }
}

pub(super) fn infer(
    program: &Program,
    groups: &[Vec<FunctionId>],
    limits: &Limits,
) -> Result<DataTypes, Failure> {
    let mut store = Store::new(limits);
    let of_sensors = program.sensors.iter().map(|name| store.make(reading(name))).collect();
    let of_functions = program
        .functions
        .iter()
        .map(|it| (0..=it.params.len()).map(|_| store.unknown()).collect())
        .collect();
    let (most_nodes, of_exprs) = (limits.get(Limit::TypeSize), vec![0; program.exprs.len()]);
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

fn reading(sensor: &str) -> Data {
    match sensor {
        DT | "sns-num" | "sns-temp" | "sns-range" => Data::Num,
        "sns-bool" | "sns-injection-point" => Data::Bool,
        _ => Data::Unknown { pinned: true },
    }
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
            (&self.program.functions[id], self.found.of_functions[id].clone());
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
            form => self
                .signature(form)
                .map_err(|clash| failure(clash, expr.span, "this is not a list of one type"))?,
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
        self.found.store.unify(expected, found).map_err(|clash| {
            let (expected, found) = (self.found.brief(expected), self.found.brief(found));
            failure(
                clash,
                self.program[operand].span,
                &format!("`{by}` needs `{expected}` here, but this is `{found}`"),
            )
        })
    }

    fn within_size(&mut self, ty: Ty, span: Span) -> Result<(), Failure> {
        self.found.store.parts(ty).map(drop).map_err(|over| failure(over.into(), span, ""))
    }

    /// The types of the operands, and then of the result.
    fn signature(&mut self, form: &Form) -> Result<Vec<Ty>, Clash> {
        let store = &mut self.found.store;
        Ok(match form {
            Form::Literal(value) => vec![store.type_of(value)?],
            Form::Variable(position) => vec![self.variables[*position]],
            Form::Operator(Operator::Sensor(sensor)) => {
                vec![self.found.of_sensors[sensor.0 as usize]]
            }
            Form::Operator(Operator::SelfId | Operator::NbrRange) => vec![store.make(Data::Num)],
            Form::Operator(Operator::Pure(operation)) => pure(*operation, store),
            Form::Operator(Operator::Hood(Hood::Sum, _)) => vec![store.make(Data::Num); 2],
            Form::Operator(Operator::Hood(Hood::Any | Hood::All, _)) => {
                vec![store.make(Data::Bool); 2]
            }
            Form::Operator(_) | Form::Nbr | Form::Rep { .. } => vec![store.unknown(); 2],
            Form::If => pure(Pure::Mux, store),
            Form::Call(function) if self.is_general[*function] => {
                let mut copies = FxHashMap::default();
                let signature = self.found.of_functions[*function].iter();
                signature.map(|&ty| store.instance(ty, &mut copies)).collect::<Result<_, _>>()?
            }
            Form::Call(function) => self.found.of_functions[*function].clone(),
        })
    }
}

fn pure(operation: Pure, store: &mut Store) -> Vec<Ty> {
    use Pure::*;
    let (num, bool, a, b) =
        (store.make(Data::Num), store.make(Data::Bool), store.unknown(), store.unknown());
    let (pair, list) = (store.make(Data::Pair(a, b)), store.make(Data::List(a)));
    match operation {
        Add | Subtract | Multiply | Divide => vec![num, num, num],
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

fn failure(clash: Clash, span: Span, label: &str) -> Failure {
    let diagnostic = match clash {
        Clash::Different => Diagnostic::error("type-mismatch", "mismatched types").at(span, label),
        Clash::Infinite => {
            Diagnostic::error("infinite-type", "this needs a type that contains itself")
                .at(span, "")
        }
        Clash::Limit(over) => over.diagnostic().at(span, "while checking this"),
    };
    Failure { rule: Rule::WfData, diagnostic }
}
