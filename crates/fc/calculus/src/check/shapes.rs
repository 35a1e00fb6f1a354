//! Which expressions are fields and which are local: the well-formedness that Section 5 asks for.
//!
//! Operators apply pointwise, so a parameter may be either until the body demands one. A function
//! is well formed if some choice for its parameters meets all the demands of its body.

use std::collections::{BTreeMap, BTreeSet};

use semcheck_diagnostics::{Diagnostic, Limits, Meter, Span, deep};

use crate::program::{ExprId, Form, FunctionId, Operator, Program};
use crate::{Failure, Rule};

type Parameters = BTreeSet<usize>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Field,
    /// A field if any of these parameters is one.
    Like(Parameters),
}

const LOCAL: Shape = Shape::Like(Parameters::new());

impl Shape {
    fn join(self, other: &Shape) -> Shape {
        match (self, other) {
            (Shape::Like(mut these), Shape::Like(those)) => {
                these.extend(those);
                Shape::Like(these)
            }
            _ => Shape::Field,
        }
    }

    /// Given which of the parameters are fields.
    pub fn is_field(&self, fields: &[bool]) -> bool {
        match self {
            Shape::Field => true,
            Shape::Like(params) => params.iter().any(|&param| fields[param]),
        }
    }
}

/// What a function's body asks of its parameters, and where.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demands {
    pub local: BTreeMap<usize, Span>,
    /// At least one of each set is a field.
    pub field: BTreeMap<Parameters, Span>,
}

impl Demands {
    fn count(&self) -> usize {
        self.local.len() + self.field.len()
    }

    /// Whether `shape` is a field, if these demands settle that.
    pub fn settle(&self, shape: &Shape) -> Option<bool> {
        let Shape::Like(params) = shape else { return Some(true) };
        let is_local = |param: &usize| self.local.contains_key(param);
        let forces = |some: &Parameters| some.iter().all(|it| params.contains(it) || is_local(it));
        if params.iter().all(is_local) {
            Some(false)
        } else {
            self.field.keys().any(forces).then_some(true)
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shapes {
    pub of_exprs: Vec<Shape>,
    pub of_functions: Vec<Demands>,
}

pub(super) fn check(
    program: &Program,
    groups: &[Vec<FunctionId>],
    limits: &Limits,
) -> Checked<Shapes> {
    let found = Shapes {
        of_exprs: vec![LOCAL; program.exprs.len()],
        of_functions: vec![Demands::default(); program.functions.len()],
    };
    let mut checker =
        Checker { program, found, meter: Meter::new(limits), parameters: 0, demands: None };
    for group in groups {
        checker.group(group)?;
    }
    checker.body(program.main, 0, Some(Demands::default()))?;
    Ok(checker.found)
}

type Checked<T = Shape> = Result<T, Failure>;

struct Checker<'a> {
    program: &'a Program,
    found: Shapes,
    meter: Meter,
    /// How many the function at hand has.
    parameters: usize,
    /// `None` while the results of a recursive group are still being worked out.
    demands: Option<Demands>,
}

/// Why a value has to be local, or a field.
struct Reason {
    rule: Rule,
    message: String,
    label: &'static str,
    note: &'static str,
}

impl Checker<'_> {
    /// Results and then demands only ever grow, so each is repeated until it stops changing.
    fn group(&mut self, group: &[FunctionId]) -> Checked<()> {
        let functions = &self.program.functions;
        let is_recursive = group.len() > 1 || functions[group[0]].calls.contains(&group[0]);
        let mut changed = is_recursive;
        while std::mem::take(&mut changed) {
            for function in group.iter().rev().map(|&id| &functions[id]) {
                let before = self.found.of_exprs[function.body.index()].clone();
                changed |= self.body(function.body, function.params.len(), None)? != before;
            }
        }
        changed = true;
        while std::mem::take(&mut changed) {
            for &id in group.iter().rev() {
                let demands = self.def(id)?;
                changed |= is_recursive && demands.count() > self.found.of_functions[id].count();
                self.found.of_functions[id] = demands;
            }
        }
        Ok(())
    }

    /// [FC-WF-DEF] The demands can be met if they are with every parameter a field that may be one.
    fn def(&mut self, id: FunctionId) -> Checked<Demands> {
        let function = &self.program.functions[id];
        self.body(function.body, function.params.len(), Some(Demands::default()))?;
        let demands = self.demands.take().unwrap_or_default();
        for (some, &as_field) in &demands.field {
            if let (Some(param), true) =
                (some.first(), some.iter().all(|it| demands.local.contains_key(it)))
            {
                let message = format!(
                    "`{}` is used both as a field and as a local value",
                    function.params[*param]
                );
                let diagnostic = Diagnostic::error("ill-formed", message)
                    .at(as_field, "this must be a field")
                    .at(demands.local[param], "this must be local");
                return Err(Failure { rule: Rule::WfDef, diagnostic });
            }
        }
        Ok(demands)
    }

    fn body(&mut self, body: ExprId, parameters: usize, demands: Option<Demands>) -> Checked {
        (self.parameters, self.demands) = (parameters, demands);
        self.expr(body)
    }

    fn expr(&mut self, id: ExprId) -> Checked {
        let expr = &self.program[id];
        for &operand in &expr.operands {
            deep(|| self.expr(operand))?;
        }
        let shape = match &expr.form {
            Form::Literal(_) | Form::Variable(_) => self.atom(&expr.form),
            Form::Operator(Operator::Hood(..) | Operator::PickHood) => {
                self.hood(&expr.head, expr.operands[0])?
            }
            Form::Operator(operator) => self.op(*operator, &expr.operands),
            Form::Nbr => self.nbr(expr.operands[0])?,
            Form::If => self.branch(&expr.operands)?,
            Form::Rep { initial, .. } => self.rep(*initial, expr.operands[0])?,
            Form::Call(function) => self.call(*function, &expr.operands, expr.span)?,
        };
        self.charge(&shape, expr.span)?;
        self.found.of_exprs[id.index()] = shape.clone();
        Ok(shape)
    }

    /// [FC-WF-ATOM] A literal and the variable of a `rep` are local.
    fn atom(&self, form: &Form) -> Shape {
        match *form {
            Form::Variable(position) if position < self.parameters => {
                Shape::Like([position].into())
            }
            _ => LOCAL,
        }
    }

    /// [FC-WF-OP]
    fn op(&self, operator: Operator, args: &[ExprId]) -> Shape {
        let own = if operator == Operator::NbrRange { Shape::Field } else { LOCAL };
        args.iter().fold(own, |shape, &arg| shape.join(self.shape(arg)))
    }

    /// [FC-WF-HOOD]
    fn hood(&mut self, name: &str, arg: ExprId) -> Checked {
        let span = self.program[arg].span;
        self.demand_field(self.shape(arg).clone(), span).map_err(|()| {
            let message = format!("`{name}` summarises a field");
            let note = "`(nbr e)` is the field of the neighbours' values of `e`";
            Reason { rule: Rule::WfHood, message, label: "this is local", note }.at(span)
        })?;
        Ok(LOCAL)
    }

    /// [FC-WF-NBR]
    fn nbr(&mut self, arg: ExprId) -> Checked {
        let note = "summarise the field first, as in `(nbr (min-hood (nbr x)))`";
        self.demand_local(arg).map_err(|span| {
            field_in(Rule::WfNbr, "`nbr` sends only local values", note).at(span)
        })?;
        Ok(Shape::Field)
    }

    /// [FC-WF-IF]
    fn branch(&mut self, operands: &[ExprId]) -> Checked {
        let note = "a field that left a branch would lack the neighbours that took the other; \
                    branch inside the `nbr`, or use `mux`";
        for (&operand, part) in operands.iter().zip(["guard", "branches", "branches"]) {
            let message = format!("the {part} of an `if` must be local");
            self.demand_local(operand)
                .map_err(|span| field_in(Rule::WfIf, &message, note).at(span))?;
        }
        Ok(LOCAL)
    }

    /// [FC-WF-REP]
    fn rep(&mut self, initial: ExprId, update: ExprId) -> Checked {
        let note = "summarise the field first, with `min-hood` or another of its kind";
        let reason = || field_in(Rule::WfRep, "`rep` keeps only local values", note);
        self.expr(initial)?;
        [initial, update]
            .into_iter()
            .try_for_each(|it| self.demand_local(it))
            .map_err(|span| reason().at(span))?;
        Ok(LOCAL)
    }

    /// [FC-WF-CALL] The arguments take over the demands on the parameters.
    fn call(&mut self, id: FunctionId, args: &[ExprId], span: Span) -> Checked {
        let function = &self.program.functions[id];
        let refusal = |param: usize, must_be: &str, is: &str, because: Span| {
            let message = format!(
                "the parameter `{}` of `{}` must be {must_be}",
                function.params[param], function.name
            );
            let diagnostic = Diagnostic::error("ill-formed", message)
                .at(self.program[args[param]].span, format!("this is {is}"))
                .at(because, format!("because this must be {must_be}"));
            Failure { rule: Rule::WfCall, diagnostic }
        };
        let Demands { local, field } = self.found.of_functions[id].clone();
        for (param, because) in local {
            self.charge(&self.shape(args[param]).clone(), span)?;
            self.demand_local(args[param])
                .map_err(|_| refusal(param, "local", "a field", because))?;
        }
        for (some, because) in field {
            let (first, shape) =
                (some.first().copied().unwrap_or(0), self.at_call(&some, args, span)?);
            self.demand_field(shape, span)
                .map_err(|()| refusal(first, "a field", "local", because))?;
        }
        match self.shape(function.body).clone() {
            Shape::Field => Ok(Shape::Field),
            Shape::Like(params) => self.at_call(&params, args, span),
        }
    }

    /// The shape, to the caller, of what is a field if any of the callee's `params` is.
    fn at_call(&mut self, params: &Parameters, args: &[ExprId], span: Span) -> Checked {
        params.iter().try_fold(LOCAL, |shape, &param| {
            let arg = self.shape(args[param]).clone();
            self.charge(&arg, span).map(|()| shape.join(&arg))
        })
    }

    fn demand_local(&mut self, id: ExprId) -> Result<(), Span> {
        let span = self.program[id].span;
        match (&mut self.demands, &self.found.of_exprs[id.index()]) {
            (None, _) => {}
            (Some(_), Shape::Field) => return Err(span),
            (Some(demands), Shape::Like(params)) => {
                for &param in params {
                    demands.local.entry(param).or_insert(span);
                }
            }
        }
        Ok(())
    }

    fn demand_field(&mut self, shape: Shape, span: Span) -> Result<(), ()> {
        match (&mut self.demands, shape) {
            (None, _) | (_, Shape::Field) => {}
            (Some(_), Shape::Like(params)) if params.is_empty() => return Err(()),
            (Some(demands), Shape::Like(params)) => {
                demands.field.entry(params).or_insert(span);
            }
        }
        Ok(())
    }

    fn shape(&self, id: ExprId) -> &Shape {
        &self.found.of_exprs[id.index()]
    }

    /// A chain of calls can double the demands at each link.
    fn charge(&mut self, shape: &Shape, span: Span) -> Checked<()> {
        let size = if let Shape::Like(params) = shape { params.len() } else { 0 };
        self.meter.spend(1 + size as u64).map_err(|over| Failure {
            rule: Rule::WfDef,
            diagnostic: over.diagnostic().at(span, "while checking this"),
        })
    }
}

fn field_in(rule: Rule, message: &str, note: &'static str) -> Reason {
    Reason { rule, message: message.into(), label: "this is a field", note }
}

impl Reason {
    fn at(self, span: Span) -> Failure {
        let diagnostic =
            Diagnostic::error("ill-formed", self.message).at(span, self.label).help(self.note);
        Failure { rule: self.rule, diagnostic }
    }
}
