//! The translation to the higher-order calculus.
//!
//! There, an operator says which of its arguments are fields. So a function is translated once for
//! each way in which its arguments are fields and local values.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Exceeded, Limits, Meter, deep};
use semcheck_syntax::{
    self as hfc, Binder, Definition, Lift, Literal, Name, SensorId, Surface, Term, TermKind,
};
use semcheck_values::Value;

use crate::WellFormed;
use crate::groups::groups;
use crate::program::{ExprId, Form, FunctionId, Operator};

impl WellFormed {
    /// Its spans point into this program's text, and its sensors read this program's readings.
    pub fn to_hfc(&self, limits: &Limits) -> Result<hfc::Program, Diagnostic> {
        let mut program =
            hfc::Program::resolve(&self.translate(limits).map_err(Exceeded::diagnostic)?, limits)?;
        let originals: FxHashMap<_, _> = self
            .program
            .sensors
            .iter()
            .enumerate()
            .map(|(id, name)| (sensor_name(id), name))
            .collect();
        for (id, name) in (0..).zip(program.sensors().to_vec()) {
            program.rename_sensor(SensorId(id), originals[&name].clone());
        }
        Ok(program)
    }

    /// Functions that are never called are left out. The sensors are `sns-s0`, `sns-s1` and so on,
    /// in order of first mention.
    pub fn translate(&self, limits: &Limits) -> Result<Surface, Exceeded> {
        let (instances, numbers, group_of, groups) = Default::default();
        let mut translator = Translator {
            source: self,
            meter: Meter::new(limits),
            instances,
            numbers,
            group_of,
            groups,
        };
        translator.find_instances()?;
        let order = translator.groups.concat();
        let defs = order
            .into_iter()
            .map(|instance| translator.definition(instance))
            .collect::<Result<_, _>>()?;
        Ok(Surface { defs, main: translator.term(self.program.main, &mut Scope::default())? })
    }
}

/// A function, with which of its arguments are fields.
type Instance = (FunctionId, Vec<bool>);

struct Translator<'a> {
    source: &'a WellFormed,
    meter: Meter,
    instances: Vec<Instance>,
    numbers: FxHashMap<Instance, usize>,
    groups: Vec<Vec<usize>>,
    group_of: FxHashMap<usize, usize>,
}

#[derive(Default)]
struct Scope {
    fields: Vec<bool>,
    variables: Vec<Binder>,
}

impl Translator<'_> {
    fn find_instances(&mut self) -> Result<(), Exceeded> {
        self.calls_in(self.source.program.main, &[])?;
        let mut calls = Vec::new();
        while let Some((function, fields)) = self.instances.get(calls.len()).cloned() {
            calls.push(self.calls_in(self.source.program.functions[function].body, &fields)?);
        }
        self.groups = groups(&calls.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let members = self
            .groups
            .iter()
            .enumerate()
            .flat_map(|(group, all)| all.iter().map(move |&it| (it, group)));
        self.group_of = members.collect();
        Ok(())
    }

    fn calls_in(&mut self, body: ExprId, fields: &[bool]) -> Result<Vec<usize>, Exceeded> {
        let (mut pending, mut calls) = (vec![body], Vec::new());
        while let Some(id) = pending.pop() {
            // A node of the translation takes far more memory than a step of a run.
            self.meter.spend(4)?;
            let expr = &self.source.program[id];
            pending.extend(&expr.operands);
            if let Form::Call(function) = expr.form {
                let instance = (function, self.fields_among(&expr.operands, fields));
                calls.push(*self.numbers.entry(instance.clone()).or_insert_with(|| {
                    self.instances.push(instance);
                    self.instances.len() - 1
                }));
            }
        }
        Ok(calls)
    }

    fn fields_among(&self, args: &[ExprId], fields: &[bool]) -> Vec<bool> {
        args.iter().map(|arg| self.source.shapes.of_exprs[arg.index()].is_field(fields)).collect()
    }

    fn name(&self, instance: usize) -> Name {
        identifier(&self.source.program.functions[self.instances[instance].0].name, 'f', instance)
    }

    /// A def sees only itself and those above it, so mutually recursive ones are handed each other.
    fn partners(&mut self, instance: usize) -> Result<Vec<Name>, Exceeded> {
        let group = &self.groups[self.group_of[&instance]];
        self.meter.spend(4 * group.len() as u64)?;
        Ok(if group.len() > 1 {
            group.iter().map(|&it| self.name(it)).collect()
        } else {
            Vec::new()
        })
    }

    fn definition(&mut self, instance: usize) -> Result<Definition, Exceeded> {
        let (function, fields) = self.instances[instance].clone();
        let function = &self.source.program.functions[function];
        let variables = function
            .params
            .iter()
            .enumerate()
            .map(|(at, name)| Binder::new(identifier(name, 'v', at)));
        let mut scope = Scope { fields, variables: variables.collect() };
        let body = self.term(function.body, &mut scope)?;
        let params =
            self.partners(instance)?.into_iter().map(Binder::new).chain(scope.variables).collect();
        Ok(Definition {
            name: Binder { name: self.name(instance), span: function.span },
            params,
            body,
        })
    }

    fn term(&mut self, id: ExprId, scope: &mut Scope) -> Result<Term, Exceeded> {
        let expr = &self.source.program[id];
        let mut part = |id, scope: &mut Scope| deep(|| self.term(id, scope)).map(Box::new);
        let mut term: Term = match &expr.form {
            Form::Literal(value) => constant(value),
            Form::Variable(position) => Term::name(scope.variables[*position].name.clone()),
            Form::Nbr => TermKind::Nbr(part(expr.operands[0], scope)?).into(),
            Form::If => {
                let [guard, then, otherwise] =
                    [0, 1, 2].map(|position| part(expr.operands[position], scope));
                TermKind::If { guard: guard?, then: then?, otherwise: otherwise? }.into()
            }
            Form::Rep { variable, initial } => {
                let (init, var) = (
                    part(*initial, scope)?,
                    Binder::new(identifier(variable, 'v', scope.variables.len())),
                );
                scope.variables.push(var.clone());
                let body = part(expr.operands[0], scope)?;
                scope.variables.pop();
                TermKind::Rep { init, var, body }.into()
            }
            Form::Operator(operator) => {
                let function = built_in(
                    *operator,
                    &expr.head,
                    self.fields_among(&expr.operands, &scope.fields),
                );
                self.call(function, Vec::new(), &expr.operands, scope)?
            }
            Form::Call(function) => {
                let instance =
                    self.numbers[&(*function, self.fields_among(&expr.operands, &scope.fields))];
                let partners = self.partners(instance)?.into_iter().map(Term::name).collect();
                self.call(Term::name(self.name(instance)), partners, &expr.operands, scope)?
            }
        };
        term.span = expr.span;
        Ok(term)
    }

    fn call(
        &mut self,
        function: Term,
        mut args: Vec<Term>,
        operands: &[ExprId],
        scope: &mut Scope,
    ) -> Result<Term, Exceeded> {
        for &operand in operands {
            args.push(deep(|| self.term(operand, scope))?);
        }
        Ok(Term::call(function, args))
    }
}

fn built_in(operator: Operator, written: &Name, fields: Vec<bool>) -> Term {
    match operator {
        Operator::Pure(pure) if fields.contains(&true) => {
            TermKind::Lifted(pure.name().into(), Lift::new(fields)).into()
        }
        Operator::SelfId => Term::name("uid"),
        Operator::Sensor(sensor) => Term::name(sensor_name(sensor.0 as usize)),
        _ => Term::name(written.clone()),
    }
}

fn constant(value: &Value) -> Term {
    deep(|| match value {
        Value::Num(number) => Term::literal(Literal::Num(number.clone())),
        Value::Bool(truth) => Term::literal(Literal::Bool(*truth)),
        Value::Pair(cell) => {
            Term::call(Term::name("Pair"), vec![constant(&cell.first), constant(&cell.second)])
        }
        Value::Cons(cell) => {
            Term::call(Term::name("Cons"), vec![constant(&cell.first), constant(&cell.second)])
        }
        _ => Term::literal(Literal::Nil),
    })
}

fn sensor_name(sensor: usize) -> Name {
    format!("sns-s{sensor}").into()
}

/// A valid name that recalls `written`. Its ending keeps it apart from every other.
fn identifier(written: &str, kind: char, number: usize) -> Name {
    let letters: String = written.chars().filter(char::is_ascii_alphabetic).take(16).collect();
    format!("{letters}_{kind}{number}").into()
}
