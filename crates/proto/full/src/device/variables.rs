//! Functions and variables (Figure 8).

use std::sync::Arc;

use semcheck_diagnostics::deep;
use semcheck_inputs::DeviceId;

use super::record::{Redex, brief};
use super::{Device, Outcome};
use crate::fault::Reason;
use crate::primitive::Arity;
use crate::program::{ExprId, LambdaId, VarId};
use crate::scope::{Entry, Scope};
use crate::value::Closure;
use crate::{Rule, Value};

/// What is left of the memory context as a search walks back through it.
type Behind<'b, 's> = &'b mut dyn Iterator<Item = &'s Entry<Value>>;

impl Device<'_> {
    pub fn look_up(&mut self, var: VarId) -> Outcome {
        let scope = self.scope.clone();
        self.search(var, &mut scope.entries())
    }

    fn search(&mut self, var: VarId, behind: Behind) -> Outcome {
        self.meter.spend(1)?;
        deep(|| match behind.next() {
            Some(Entry::Assignment(found, value)) if *found == var => self.var_found(var, value),
            Some(Entry::Assignment(..)) => self.var_look_back(var, behind),
            Some(Entry::Start) => self.var_look_up(var, behind),
            None => {
                Err(Reason::IllTyped { expected: "a value", found: "an unset variable" }.into())
            }
        })
    }

    /// [P-VAR-FOUND] The assignment just before the hole is the one sought.
    fn var_found(&mut self, var: VarId, value: &Value) -> Outcome {
        Ok(self.found_by(Rule::VarFound, self.record.mark(), var, value.clone()))
    }

    /// [P-VAR-LOOK-BACK] The assignments to other variables are passed over.
    fn var_look_back(&mut self, var: VarId, behind: Behind) -> Outcome {
        let mark = self.record.mark();
        let value = self.search(var, behind)?;
        Ok(self.found_by(Rule::VarLookBack, mark, var, value))
    }

    /// [P-VAR-LOOK-UP] At the start of a sub-tree, the search goes on in the tree around it.
    fn var_look_up(&mut self, var: VarId, behind: Behind) -> Outcome {
        let mark = self.record.mark();
        match self.search(var, behind)? {
            Value::Field(field) => self.var_look_up_field(mark, var, &field),
            local => Ok(self.found_by(Rule::VarLookUp, mark, var, local)),
        }
    }

    /// [P-VAR-LOOK-UP-FIELD] A field from outside keeps only the devices that are aligned here.
    fn var_look_up_field(
        &mut self,
        mark: usize,
        var: VarId,
        field: &[(DeviceId, Value)],
    ) -> Outcome {
        self.meter.spend(field.len() as u64 / 8)?;
        let is_here = |device| device == self.store.device || self.level.is_aligned(device);
        let kept = field.iter().filter(|(device, _)| is_here(*device)).cloned().collect();
        Ok(self.found_by(Rule::VarLookUpField, mark, var, Value::Field(kept)))
    }

    fn found_by(&mut self, rule: Rule, mark: usize, var: VarId, value: Value) -> Value {
        self.record.conclude(rule, mark, || format!("{} → {}", self.program[var], brief(&value)));
        value
    }

    /// Functions that are defined side by side share the scope in front of them.
    pub fn sibling(&mut self, running: VarId, lambda: LambdaId) -> Outcome {
        match self.scope.find(running) {
            Some((passed, Value::Closure(own))) => {
                self.meter.spend(passed as u64)?;
                Ok(self.closure(lambda, &own.scope))
            }
            _ => self.look_up(running),
        }
    }

    fn closure(&self, lambda: LambdaId, scope: &Scope<Value>) -> Value {
        let name = self.program[lambda].name.clone();
        Value::Closure(Arc::new(Closure { name, lambda, scope: scope.clone() }))
    }

    /// [P-DEF-VAR] The value is assigned in the current sub-tree, and returned.
    pub fn def_var(&mut self, redex: Redex, var: VarId, value: Value) -> Outcome {
        self.by(Rule::DefVar, redex, |device| {
            device.assign(var, value.clone());
            Ok(value)
        })
    }

    /// [P-LET] The assignments and the body get a sub-tree of their own, which ends their scope.
    pub fn bind(&mut self, redex: Redex, values: Vec<(VarId, Value)>, body: ExprId) -> Outcome {
        self.by(Rule::Let, redex, |device| {
            device.in_subtree(None, device.level.past(None), |device| {
                values.into_iter().for_each(|(var, value)| device.assign(var, value));
                device.eval(body)
            })
        })
    }

    /// [P-DEF-FUN] The function is assigned like any other value.
    pub fn def_fun(&mut self, redex: Redex, var: VarId, lambda: LambdaId) -> Outcome {
        self.by(Rule::DefFun, redex, |device| {
            let function = device.closure(lambda, &device.scope);
            device.assign(var, function.clone());
            Ok(function)
        })
    }

    /// [P-ANON-FUN] A function is its parameters, its body and the scope in which it is made.
    pub fn anon_fun(&mut self, redex: Redex, lambda: LambdaId) -> Outcome {
        self.by(Rule::AnonFun, redex, |device| Ok(device.closure(lambda, &device.scope)))
    }

    /// [P-APPLY-FUN] The body runs at the hole, as if it had been written in place of the call.
    pub fn apply_fun(&mut self, redex: Redex, function: &Value, args: &[Value]) -> Outcome {
        self.by(Rule::ApplyFun, redex, |device| {
            let Value::Closure(closure) = function else {
                return Err(function.is_not("a function"));
            };
            let lambda = &device.program[closure.lambda];
            Arity::Exactly(lambda.parameters.len()).admit(&lambda.name, args.len())?;

            let mut scope = closure.scope.clone();
            scope.push(Entry::Start);
            lambda.running.into_iter().for_each(|running| scope.assign(running, function.clone()));
            for ((parameter, _), arg) in lambda.parameters.iter().zip(args) {
                scope.assign(*parameter, arg.clone());
            }

            device.meter.enter_call()?;
            let callers = std::mem::replace(&mut device.scope, scope);
            let value = device.eval(lambda.body)?;
            device.scope = callers;
            device.meter.leave_call();
            Ok(value)
        })
    }
}
