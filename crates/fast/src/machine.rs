//! Runs compiled code at one event after another.

use semcheck_diagnostics::{Meter, deep};
use semcheck_syntax::{Builtin, ExprId, LambdaId, Pure};
use semcheck_values::{DeviceId, Fault, FaultKind, Inputs, Linked, Setup, Value, primitive};

use crate::code::{Block, Body, Code, If, Local, Loop, Node, NodeId, Op, Slot};
use crate::exports::{Entry, Export, ExportId, Exports};
use crate::fields::{Fields, Operand};
use crate::scope::{Peer, Scope};

pub(crate) type Outcome<T = Operand> = Result<T, Fault>;

/// The arrays keep their capacity from event to event. A fault ends the run, so nothing tidies up after one.
pub(crate) struct Machine<'a> {
    pub program: &'a Linked,
    code: &'a Code,
    pub meter: Meter,
    pub exports: Exports,
    /// What the present event has exported so far.
    pub export: Export,
    pub device: DeviceId,
    /// The locals of the calls in progress.
    pub stack: Vec<Operand>,
    pub fields: Fields,
    pub peers: Vec<Peer>,
}

/// Says where a fault is.
pub(crate) trait At<T> {
    fn at(self, at: ExprId) -> Outcome<T>;
}

impl<T, E: Into<FaultKind>> At<T> for Result<T, E> {
    #[inline]
    fn at(self, at: ExprId) -> Outcome<T> {
        self.map_err(|kind| fault(kind.into(), at))
    }
}

#[cold]
fn fault(kind: FaultKind, at: ExprId) -> Fault {
    kind.at(at)
}

impl<'a> Machine<'a> {
    pub fn new(setup: &Setup<'a>, code: &'a Code) -> Machine<'a> {
        Machine {
            program: setup.program,
            code,
            meter: Meter::new(&setup.limits),
            exports: Exports::new(),
            export: Export::new(),
            device: 0,
            stack: Vec::with_capacity(16),
            fields: Fields::default(),
            peers: Vec::with_capacity(16),
        }
    }

    /// The value of one event, whose export is left in [`Machine::export`].
    #[inline]
    pub fn fire(
        &mut self,
        device: DeviceId,
        inputs: &Inputs,
        heard: impl Iterator<Item = (DeviceId, ExportId)>,
    ) -> Outcome<Value> {
        self.device = device;
        self.meter.reset();
        self.export.clear();
        let (main, scope) = (self.code.main, self.begin_event(inputs, heard));
        self.new_frame(main.slots);
        self.meter.spend(main.block.steps.into()).at(self.program.main)?;
        let result = self.eval(main.block.root, &scope)?;
        Ok(self.fields.to_value(result))
    }

    /// Constants and local variables are most of the nodes, and are not worth a call.
    #[inline(always)]
    fn eval(&mut self, node: NodeId, scope: &Scope) -> Outcome {
        let node = &self.code.nodes[node as usize];
        match &node.op {
            Op::Constant(value) => Ok(Operand::Local(value.clone())),
            Op::Variable(local) => Ok(self.variable(*local, scope)),
            _ => self.compound(node, scope),
        }
    }

    fn compound(&mut self, node: &Node, scope: &Scope) -> Outcome {
        let at = node.at;
        match &node.op {
            Op::Constant(value) => Ok(Operand::Local(value.clone())),
            Op::Variable(local) => Ok(self.variable(*local, scope)),
            Op::Closure(lambda, captured) => self.closure(*lambda, captured, at, scope),
            Op::Unary(pure, a) => self.unary(*pure, *a, at, scope),
            Op::Binary(pure, operands) => self.binary(*pure, *operands, at, scope),
            Op::Mux(operands) => self.mux(*operands, at, scope),
            Op::Builtin(builtin, args) => self.with_arguments(args, scope, |this, first| {
                this.builtin(*builtin, first, at, scope)
            }),
            Op::Nbr(slot, body) => self.nbr(*slot, *body, at, scope),
            Op::Rep(parts) => self.rep(parts, at, scope),
            Op::Share(parts) => self.share(parts, at, scope),
            Op::If(parts) => self.branch(parts, at, scope),
            Op::Let(args, body) => self.with_arguments(args, scope, |this, _| {
                this.enter(Block { root: *body, steps: 0 }, at, scope)
            }),
            Op::Nested(slot, def, args) => self.with_arguments(args, scope, |this, first| {
                let inner =
                    Scope { shift: scope.shift + slot, frame: scope.frame + slot, ..*scope };
                this.run_body(&this.code.defs[def.index()], &[], first, at, &inner)
            }),
            Op::Solitary(def, args) => self.with_arguments(args, scope, |this, first| {
                this.apply_alone(&Value::Def(*def), first, at, scope)
            }),
            Op::Call(slot, args, function) => self.with_arguments(args, scope, |this, first| {
                this.call(*slot, *function, first, at, scope)
            }),
            Op::Deep(inner) => deep(|| self.eval(*inner, scope)),
        }
    }

    #[inline]
    fn variable(&mut self, local: Local, scope: &Scope) -> Operand {
        match &self.stack[(scope.locals + local) as usize] {
            Operand::Local(value) => Operand::Local(value.clone()),
            Operand::Field(field) => Operand::Field(self.fields.restricted(*field, scope.domain)),
        }
    }

    fn closure(&self, lambda: LambdaId, captured: &[Local], at: ExprId, scope: &Scope) -> Outcome {
        let locals = &self.stack[scope.locals as usize..];
        let values =
            captured.iter().map(|&local| self.fields.to_value(locals[local as usize].clone()));
        let closure = Value::closure(self.program, lambda, values.collect());
        closure.within(&self.meter.limits).map(Operand::Local).at(at)
    }

    fn unary(&mut self, pure: Pure, a: NodeId, at: ExprId, scope: &Scope) -> Outcome {
        match self.eval(a, scope)? {
            Operand::Local(a) => self.pure(pure, &[&a], at),
            a => self.pure_on_fields(pure, [a], at, scope),
        }
    }

    fn binary(&mut self, pure: Pure, [a, b]: [NodeId; 2], at: ExprId, scope: &Scope) -> Outcome {
        let (a, b) = (self.eval(a, scope)?, self.eval(b, scope)?);
        match (&a, &b) {
            (Operand::Local(a), Operand::Local(b)) => self.pure(pure, &[a, b], at),
            _ => self.pure_on_fields(pure, [a, b], at, scope),
        }
    }

    fn mux(&mut self, [guard, a, b]: [NodeId; 3], at: ExprId, scope: &Scope) -> Outcome {
        let (guard, a, b) = (self.eval(guard, scope)?, self.eval(a, scope)?, self.eval(b, scope)?);
        match (&guard, &a, &b) {
            (Operand::Local(Value::Bool(guard)), Operand::Local(_), Operand::Local(_)) => {
                Ok(if *guard { a } else { b })
            }
            _ => self.pure_on_fields(Pure::Mux, [guard, a, b], at, scope),
        }
    }

    #[inline]
    fn pure(&mut self, pure: Pure, args: &[&Value], at: ExprId) -> Outcome {
        primitive::pure_of(pure, args, &mut self.meter).map(Operand::Local).at(at)
    }

    /// Only `=` and `!=` take fields. The rest are here to fail in the right way.
    #[cold]
    fn pure_on_fields<const N: usize>(
        &mut self,
        pure: Pure,
        args: [Operand; N],
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let first = self.stack.len();
        self.stack.extend(args);
        let result = self.builtin(Builtin::Pure(pure), first, at, scope);
        self.stack.truncate(first);
        result
    }

    #[inline]
    pub fn local(&self, operand: Operand, at: ExprId) -> Outcome<Value> {
        match operand {
            Operand::Local(value) => Ok(value),
            field => primitive::as_local(&self.fields.to_value(field)).cloned().at(at),
        }
    }

    #[inline(always)]
    fn eval_local(&mut self, node: NodeId, at: ExprId, scope: &Scope) -> Outcome<Value> {
        let operand = self.eval(node, scope)?;
        self.local(operand, at)
    }

    fn nbr(&mut self, slot: Slot, body: NodeId, at: ExprId, scope: &Scope) -> Outcome {
        let own = self.eval_local(body, at, scope)?;
        self.meter.limits.check_memory().at(at)?;
        self.record(scope, slot, Entry::Value(own.clone()));
        Ok(Operand::Field(self.gather(scope, slot, own)))
    }

    fn rep(&mut self, parts: &Loop, at: ExprId, scope: &Scope) -> Outcome {
        let state = self.own_state(parts, at, scope)?;
        self.update(parts, Operand::Local(state), at, scope)
    }

    fn share(&mut self, parts: &Loop, at: ExprId, scope: &Scope) -> Outcome {
        let (own, mark) = (self.own_state(parts, at, scope)?, self.fields.mark());
        let states = self.gather(scope, parts.slot, own);
        let result = self.update(parts, Operand::Field(states), at, scope);
        self.fields.release(mark);
        result
    }

    #[inline]
    fn own_state(&mut self, parts: &Loop, at: ExprId, scope: &Scope) -> Outcome<Value> {
        let init = self.eval_local(parts.init, at, scope)?;
        Ok(self.remembered(scope, parts.slot).map_or(init, Value::clone))
    }

    #[inline]
    fn update(&mut self, parts: &Loop, state: Operand, at: ExprId, scope: &Scope) -> Outcome {
        self.stack.push(state);
        let next = self.eval_local(parts.body, at, scope)?;
        self.stack.pop();
        self.record(scope, parts.slot, Entry::Value(next.clone()));
        Ok(Operand::Local(next))
    }

    fn branch(&mut self, parts: &If, at: ExprId, scope: &Scope) -> Outcome {
        let (mark, peers) = (self.fields.mark(), self.peers.len());
        let truth = match self.eval(parts.guard, scope)? {
            Operand::Local(Value::Bool(truth)) => truth,
            other => {
                let args = [other, Operand::Local(Value::Nil), Operand::Local(Value::Nil)];
                return self.pure_on_fields(Pure::Mux, args, parts.choice, scope);
            }
        };
        self.record(scope, parts.slot, Entry::Branch(truth));
        let inner = self.narrow(scope, parts.slot, |entry, frame| {
            matches!(entry, Entry::Branch(theirs) if *theirs == truth).then_some(frame)
        });
        let arm = if truth { &parts.then } else { &parts.otherwise };
        let result = self.enter(arm.block, at, &inner)?;
        let result = self.local(result, arm.pairing)?;
        self.peers.truncate(peers);
        self.fields.release(mark);
        Ok(Operand::Local(result))
    }

    /// Runs `call` with the arguments on the stack, from the position that it is given.
    #[inline]
    fn with_arguments(
        &mut self,
        args: &[NodeId],
        scope: &Scope,
        call: impl FnOnce(&mut Self, usize) -> Outcome,
    ) -> Outcome {
        let (first, mark) = (self.stack.len(), self.fields.mark());
        for &arg in args {
            let operand = self.eval(arg, scope)?;
            self.stack.push(operand);
        }
        let result = call(self, first);
        self.stack.truncate(first);
        if let Ok(Operand::Local(_)) = result {
            self.fields.release(mark);
        }
        result
    }

    fn call(
        &mut self,
        slot: Slot,
        function: NodeId,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let function = self.eval(function, scope)?;
        let function = self.fields.to_value(function);
        let name = function.function_name().ok_or_else(|| not_a_function(&function)).at(at)?;
        let (frame, peers) = (self.frame_for(&function), self.peers.len());
        self.record(scope, slot, Entry::Call(name, frame));
        let aligned = self.narrow(scope, slot, |entry, _| match entry {
            Entry::Call(theirs, frame) if *theirs == name => Some(*frame),
            _ => None,
        });
        let result = self.apply(&function, first, at, &Scope { shift: 0, frame, ..aligned });
        self.peers.truncate(peers);
        result
    }

    /// Applies `function` with no neighbours and no past, and exports nothing of it.
    pub fn apply_alone(
        &mut self,
        function: &Value,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let frame = self.frame_for(function);
        let result =
            self.apply(function, first, at, &Scope { frame, ..Scope::alone(scope.inputs) });
        self.export.truncate(frame as usize);
        result
    }

    fn frame_for(&mut self, function: &Value) -> u32 {
        self.new_frame(match function {
            Value::Def(def) => self.code.defs[def.index()].slots,
            Value::Closure(closure) => self.code.lambdas[closure.lambda.index()].slots,
            _ => 0,
        })
    }

    fn apply(&mut self, function: &Value, first: usize, at: ExprId, scope: &Scope) -> Outcome {
        match function {
            Value::Builtin(builtin) => deep(|| self.builtin(*builtin, first, at, scope)),
            Value::Def(def) => self.run_body(&self.code.defs[def.index()], &[], first, at, scope),
            Value::Closure(closure) => {
                let body = &self.code.lambdas[closure.lambda.index()];
                self.run_body(body, &closure.captured, first, at, scope)
            }
            _ => Err(not_a_function(function).at(at)),
        }
    }

    fn run_body(
        &mut self,
        body: &Body,
        captured: &[Value],
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        if self.stack.len() - first != body.arity {
            return Err(FaultKind::WRONG_ARITY.at(at));
        }
        self.stack.extend(captured.iter().map(|value| self.fields.to_operand(value.clone())));
        deep(|| self.enter(body.block, at, &Scope { locals: first as u32, ..*scope }))
    }

    #[inline]
    fn enter(&mut self, block: Block, at: ExprId, scope: &Scope) -> Outcome {
        self.meter.enter_call().at(at)?;
        self.meter.spend(block.steps.into()).at(at)?;
        let result = self.eval(block.root, scope);
        self.meter.leave_call();
        result
    }
}

fn not_a_function(value: &Value) -> FaultKind {
    FaultKind::expected("a function", value)
}
