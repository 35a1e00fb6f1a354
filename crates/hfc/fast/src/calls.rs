//! Calls, and the frames that they open.

use semcheck_diagnostics::deep;
use semcheck_syntax::ExprId;
use semcheck_values::{FaultKind, Value};

use crate::code::{Block, Body, Callee, NodeId, Slot};
use crate::exports::Entry;
use crate::fault::{At, Outcome};
use crate::machine::Machine;
use crate::scope::Scope;

/// Below, `first` is where on the stack the arguments start.
impl Machine<'_> {
    #[inline(never)]
    pub fn call(&mut self, callee: &Callee, args: &[NodeId], at: ExprId, scope: &Scope) -> Outcome {
        let (first, mark) = (self.stack.len(), self.fields.mark());
        for &arg in args {
            let word = self.eval(arg, scope)?;
            self.stack.push(word);
        }
        let result = match *callee {
            Callee::Builtin(builtin) => self.builtin(builtin, first, at, scope),
            Callee::Inline(root) => self.enter(Block { root, steps: 0 }, at, scope),
            Callee::Nested(slot, def) => {
                let inner =
                    Scope { shift: scope.shift + slot, frame: scope.frame + slot, ..*scope };
                self.run_body(&self.code.defs[def.index()], &[], first, at, &inner)
            }
            Callee::Solitary(def) => self.apply_alone(&Value::Def(def), first, at, scope),
            Callee::Computed(slot, function) => {
                self.call_computed(slot, function, first, at, scope)
            }
        }?;
        self.stack.truncate(first);
        if result.is_local() {
            self.fields.release(mark);
        }
        Ok(result)
    }

    #[inline(never)]
    fn call_computed(
        &mut self,
        slot: Slot,
        function: NodeId,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let word = self.eval(function, scope)?;
        let function = self.value(word);
        let name = function.function_name().ok_or_else(|| self.unexpected(FUNCTION, word, at))?;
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
    #[inline(never)]
    pub fn apply_alone(
        &mut self,
        function: &Value,
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        let frame = self.frame_for(function);
        let result =
            self.apply(function, first, at, &Scope { frame, ..Scope::alone(scope.senses) });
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
            _ => Err(self.fault.record(FaultKind::expected(FUNCTION, function), at)),
        }
    }

    #[inline(never)]
    fn run_body(
        &mut self,
        body: &Body,
        captured: &[Value],
        first: usize,
        at: ExprId,
        scope: &Scope,
    ) -> Outcome {
        if self.stack.len() - first != body.arity {
            return Err(self.fault.record(FaultKind::WRONG_ARITY, at));
        }
        for value in captured {
            let word = self.word(value.clone());
            self.stack.push(word);
        }
        deep(|| self.enter(body.block, at, &Scope { locals: first as u32, ..*scope }))
    }

    #[inline]
    pub fn enter(&mut self, block: Block, at: ExprId, scope: &Scope) -> Outcome {
        self.meter.enter_call().at(at, &self.fault)?;
        self.meter.spend(block.steps.into()).at(at, &self.fault)?;
        let result = self.eval(block.root, scope);
        self.meter.leave_call();
        result
    }
}

const FUNCTION: &str = "a function";
