//! Runs compiled code at one event after another.

use semcheck_diagnostics::{Meter, deep};
use semcheck_syntax::{ExprId, LambdaId, Pure};
use semcheck_values::{DeviceId, Fault, FaultKind, Inputs, Linked, Senses, Setup, Value};

use crate::code::{Code, If, Local, Loop, Node, NodeId, Op, Slot};
use crate::exports::{Entry, Export, Exports};
use crate::fault::{At, FaultCell, Faulted, Outcome};
use crate::fields::{Field, Fields};
use crate::inbox::Inbox;
use crate::scope::{Peer, Scope};
use crate::store::Store;
use crate::word::Word;

/// The arrays keep their capacity from event to event. A fault ends the run, so nothing tidies up
/// after one.
pub(crate) struct Machine<'a> {
    pub program: &'a Linked,
    pub code: &'a Code,
    pub meter: Meter,
    pub fault: FaultCell,
    pub store: Store,
    /// What the present event has exported so far.
    pub export: Export,
    pub device: DeviceId,
    /// The locals of the calls in progress.
    pub stack: Vec<Word>,
    pub fields: Fields,
    pub peers: Vec<Peer>,
    /// The distance to each device that the event hears, if they all fit in words.
    pub ranges: Option<Field>,
}

impl<'a> Machine<'a> {
    pub fn new(setup: &Setup<'a>, code: &'a Code) -> Machine<'a> {
        Machine {
            program: setup.program,
            code,
            meter: Meter::new(&setup.limits),
            fault: FaultCell::default(),
            store: Store {
                held: code.constants.clone(),
                exports: Exports::new(),
                numbers: setup.numbers,
            },
            export: Export::new(),
            device: 0,
            stack: Vec::with_capacity(16),
            fields: Fields::default(),
            peers: vec![Peer::NEWCOMER],
            ranges: None,
        }
    }

    /// To be called before [`Machine::fire`], with the event's inputs.
    #[inline(always)]
    pub fn measure(&self, inputs: &Inputs, inbox: &mut Inbox) {
        if self.code.measures {
            inbox.measure(inputs, self.store.numbers);
        }
    }

    /// The value of one event, whose export is left in [`Machine::export`].
    #[inline(always)]
    pub fn fire(&mut self, senses: &dyn Senses, inbox: &Inbox) -> Result<Value, Fault> {
        self.device = inbox.owner();
        self.meter.reset();
        self.export.clear();
        self.store.held.truncate(self.code.constants.len());
        let (main, scope) = (self.code.main, self.begin_event(senses, inbox));
        self.new_frame(main.slots);
        let paid = self.meter.spend(main.block.steps.into()).at(self.program.main, &self.fault);
        match paid.and_then(|()| self.eval(main.block.root, &scope)) {
            Ok(word) => Ok(self.value(word)),
            Err(faulted) => Err(self.fault.take(faulted)),
        }
    }

    /// Constants and variables are most of the nodes, and are not worth a call.
    #[inline(always)]
    pub fn eval(&mut self, node: NodeId, scope: &Scope) -> Outcome {
        let node = &self.code.nodes[node as usize];
        match node.op {
            Op::Constant(word) => Ok(word),
            Op::Variable(local) => Ok(self.variable(local, scope)),
            _ => self.dispatch(node, scope),
        }
    }

    /// What this calls is kept out of line, so that it needs no stack frame of its own.
    #[inline(never)]
    fn dispatch(&mut self, node: &Node, scope: &Scope) -> Outcome {
        let at = node.at;
        match &node.op {
            Op::Constant(word) => Ok(*word),
            Op::Variable(local) => Ok(self.variable(*local, scope)),
            Op::Closure(lambda, captured) => self.closure(*lambda, captured, at, scope),
            Op::Unary(pure, arg) => self.operation(*pure, &[*arg], at, scope),
            Op::Binary(Pure::Equal, args) => self.equal(args, at, scope),
            Op::Ternary(Pure::Mux, args) => self.mux(args, at, scope),
            Op::Binary(pure, args) => self.operation(*pure, args, at, scope),
            Op::Ternary(pure, args) => self.operation(*pure, args, at, scope),
            Op::Uid => Ok(Word::whole(self.device, self.store.numbers)),
            Op::Ranges => self.nbr_range(at, scope),
            Op::Summary(parts) => self.summary(parts, at, scope),
            Op::Nbr(slot, body) => self.nbr(*slot, *body, at, scope),
            Op::Rep(parts) => self.rep(parts, at, scope),
            Op::Share(parts) => self.share(parts, at, scope),
            Op::If(parts) => self.branch(parts, at, scope),
            Op::Call(callee, args) => self.call(callee, args, at, scope),
            Op::Deep(inner) => self.eval_deep(*inner, scope),
        }
    }

    #[inline(never)]
    fn eval_deep(&mut self, node: NodeId, scope: &Scope) -> Outcome {
        deep(|| self.eval(node, scope))
    }

    #[inline(always)]
    fn variable(&mut self, local: Local, scope: &Scope) -> Word {
        let word = self.stack[(scope.locals + local) as usize];
        word.field().map_or(word, |field| self.fields.restricted(field, scope.domain).into())
    }

    #[inline(never)]
    fn closure(
        &mut self,
        lambda: LambdaId,
        captured: &[Local],
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let locals = &self.stack[scope.locals as usize..];
        let values = captured.iter().map(|&local| self.value(locals[local as usize]));
        let closure = Value::closure(self.program, lambda, values.collect());
        let closure = closure.within(&self.meter.limits).at(at, &self.fault)?;
        Ok(self.store.hold(closure))
    }

    #[inline(never)]
    fn operation<const N: usize>(
        &mut self,
        pure: Pure,
        nodes: &[NodeId; N],
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let mut args = [Word::from(false); N];
        for (arg, &node) in args.iter_mut().zip(nodes) {
            *arg = self.eval(node, scope)?;
        }
        self.pure(pure, args, at, scope)
    }

    /// This and `equal` are the commonest operations, and are named so that they skip the choice.
    #[inline(never)]
    fn mux(
        &mut self,
        &[guard, then, otherwise]: &[NodeId; 3],
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let args =
            [self.eval(guard, scope)?, self.eval(then, scope)?, self.eval(otherwise, scope)?];
        self.pure(Pure::Mux, args, at, scope)
    }

    #[inline(never)]
    fn equal(&mut self, &[left, right]: &[NodeId; 2], at: ExprId, scope: &Scope) -> Outcome {
        let args = [self.eval(left, scope)?, self.eval(right, scope)?];
        self.pure(Pure::Equal, args, at, scope)
    }

    #[inline(never)]
    fn nbr(&mut self, slot: Slot, body: NodeId, at: ExprId, scope: &Scope) -> Outcome {
        let own = self.eval_local(body, at, scope)?;
        self.meter.limits.check_memory().at(at, &self.fault)?;
        self.publish(scope, slot, own);
        Ok(self.gather(scope, slot, own).into())
    }

    #[inline(never)]
    fn rep(&mut self, parts: &Loop, at: ExprId, scope: &Scope) -> Outcome {
        let state = self.own_state(parts, at, scope)?;
        self.update(parts, state, at, scope)
    }

    #[inline(never)]
    fn share(&mut self, parts: &Loop, at: ExprId, scope: &Scope) -> Outcome {
        let (own, mark) = (self.own_state(parts, at, scope)?, self.fields.mark());
        let states = self.gather(scope, parts.slot, own);
        let result = self.update(parts, states.into(), at, scope);
        self.fields.release(mark);
        result
    }

    #[inline(always)]
    fn own_state(&mut self, parts: &Loop, at: ExprId, scope: &Scope) -> Outcome {
        let init = self.eval_local(parts.init, at, scope)?;
        Ok(self.remembered(scope, parts.slot).unwrap_or(init))
    }

    #[inline(always)]
    fn update(&mut self, parts: &Loop, state: Word, at: ExprId, scope: &Scope) -> Outcome {
        self.stack.push(state);
        let next = self.eval_local(parts.body, at, scope)?;
        self.stack.pop();
        self.publish(scope, parts.slot, next);
        Ok(next)
    }

    #[inline(never)]
    fn branch(&mut self, parts: &If, at: ExprId, scope: &Scope) -> Outcome {
        let (mark, peers) = (self.fields.mark(), self.peers.len());
        let guard = self.eval(parts.guard, scope)?;
        let Some(truth) = guard.truth() else {
            // The `mux` of the expansion knows how to fail.
            return self.pure(Pure::Mux, [guard, true.into(), false.into()], parts.choice, scope);
        };
        self.publish(scope, parts.slot, guard);
        let inner = self.narrow(scope, parts.slot, |entry, frame| {
            matches!(entry, Entry::Inline(theirs) if theirs.truth() == Some(truth)).then_some(frame)
        });
        let arm = if truth { &parts.then } else { &parts.otherwise };
        let result = self.enter(arm.block, at, &inner)?;
        self.peers.truncate(peers);
        let result = self.local(result, arm.pairing);
        self.fields.release(mark);
        result
    }

    #[inline(always)]
    fn eval_local(&mut self, node: NodeId, at: ExprId, scope: &Scope) -> Outcome {
        let word = self.eval(node, scope)?;
        self.local(word, at)
    }

    #[inline(always)]
    pub fn local(&self, word: Word, at: ExprId) -> Outcome {
        if word.is_local() { Ok(word) } else { Err(self.unexpected("a local value", word, at)) }
    }

    #[cold]
    pub fn unexpected(&self, expected: &'static str, found: Word, at: ExprId) -> Faulted {
        self.fault.record(FaultKind::expected(expected, &self.value(found)), at)
    }

    /// A copy that can outlive the event.
    #[inline]
    pub fn value(&self, word: Word) -> Value {
        match word.field() {
            Some(field) => self.fields.to_value(field, &self.store),
            None => self.store.value(word).into_owned(),
        }
    }

    #[inline]
    pub fn word(&mut self, value: Value) -> Word {
        match &value {
            Value::Field(field) => self.fields.import(field, &mut self.store).into(),
            _ => self.store.hold(value),
        }
    }
}
