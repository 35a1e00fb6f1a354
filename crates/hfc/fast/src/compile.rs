//! From the resolved tree to [`Code`], in one pass.

use std::mem;

use semcheck_diagnostics::deep;
use semcheck_syntax::{self as syntax, Builtin, Call, Expr, ExprId, LambdaId, Program, VarId};
use semcheck_values::{Numbers, Setup, Value};

use crate::code::{
    Arm, Block, Body, Callee, Code, If, Local, Loop, Node, NodeId, Op, Slot, Summary,
};
use crate::patterns::{self, Conditional, Side};
use crate::word::Word;

/// A def with a larger frame gets one of its own, or a chain of defs could double the size at each link.
const MOST_NESTED_SLOTS: u32 = 32;

const LEVELS_PER_STACK_CHECK: u32 = 16;

/// The expressions that an `if` and each of its arms add when they are expanded.
const IF_STEPS: u32 = 4;
const ARM_STEPS: u32 = 5;

pub(crate) fn compile(setup: &Setup) -> Code {
    let program: &Program = setup.program;
    let mut compiler = Compiler {
        program,
        numbers: setup.numbers,
        code: Code { nodes: Vec::with_capacity(program.exprs().len()), ..Code::default() },
        solitary: patterns::solitary_defs(program),
        locals: vec![0; program.variables().len()],
        closures: Vec::new(),
        height: 0,
        slots: 0,
        steps: 0,
        level: 0,
    };
    for def in program.defs() {
        let body = compiler.body(&def.params, &[], def.body);
        compiler.code.defs.push(body);
    }
    compiler.code.main = compiler.body(&[], &[], program.main);
    compiler.lambdas();
    compiler.code
}

struct Compiler<'a> {
    program: &'a Program,
    numbers: Numbers,
    code: Code,
    solitary: Vec<bool>,
    /// Where each variable in scope is.
    locals: Vec<Local>,
    /// Lambdas that become closures, and are yet to be compiled.
    closures: Vec<LambdaId>,
    /// The locals and the slots in use at this point of the body.
    height: Local,
    slots: Slot,
    /// Of the block so far.
    steps: u32,
    level: u32,
}

impl Compiler<'_> {
    fn lambdas(&mut self) {
        let program = self.program;
        // Any closed lambda that came through a sensor may be a reading.
        self.closures.extend(program.exprs()[program.main.index() + 1..].iter().filter_map(
            |expr| match *expr {
                Expr::Lambda(lambda) if program[lambda].free.is_empty() => Some(lambda),
                _ => None,
            },
        ));
        self.code.lambdas = vec![Body::default(); program.lambdas().len()];
        while let Some(id) = self.closures.pop() {
            if self.code.lambdas[id.index()].block.steps == 0 {
                let lambda = &program[id];
                self.code.lambdas[id.index()] =
                    self.body(&lambda.params, &lambda.free, lambda.body);
            }
        }
    }

    fn body(&mut self, params: &[VarId], captured: &[VarId], expr: ExprId) -> Body {
        (self.height, self.slots) = (0, 0);
        params.iter().chain(captured).for_each(|&var| self.bind(var));
        let block = self.block(expr, 0);
        Body { block, arity: params.len(), slots: self.slots }
    }

    fn block(&mut self, expr: ExprId, extra_steps: u32) -> Block {
        let outer = mem::replace(&mut self.steps, extra_steps);
        let root = self.expr(expr);
        Block { root, steps: mem::replace(&mut self.steps, outer) }
    }

    fn bind(&mut self, var: VarId) {
        self.locals[var.index()] = self.height;
        self.height += 1;
    }

    fn reserve(&mut self, slots: u32) -> Slot {
        self.slots += slots;
        self.slots - slots
    }

    fn add(&mut self, op: Op, at: ExprId) -> NodeId {
        self.code.nodes.push(Node { op, at });
        self.code.nodes.len() as NodeId - 1
    }

    fn expr(&mut self, expr: ExprId) -> NodeId {
        self.steps += 1;
        self.level += 1;
        let op = if self.level.is_multiple_of(LEVELS_PER_STACK_CHECK) {
            let inner = deep(|| self.op(expr));
            Op::Deep(self.add(inner, expr))
        } else {
            self.op(expr)
        };
        self.level -= 1;
        self.add(op, expr)
    }

    fn op(&mut self, expr: ExprId) -> Op {
        match &self.program[expr] {
            Expr::Var(var) => Op::Variable(self.locals[var.index()]),
            Expr::Literal(literal) => self.constant(Value::from(literal).rounded(self.numbers)),
            Expr::Builtin(builtin) => self.constant(Value::Builtin(*builtin)),
            Expr::Def(def) => self.constant(Value::Def(*def)),
            Expr::Lambda(lambda) => self.closure(*lambda),
            Expr::Call(call) => self.call(call),
            Expr::Nbr(body) => Op::Nbr(self.reserve(1), self.expr(*body)),
            Expr::Rep(parts) => Op::Rep(self.repeat(parts)),
            Expr::Share(parts) => Op::Share(self.repeat(parts)),
        }
    }

    fn constant(&mut self, value: Value) -> Op {
        Op::Constant(Word::holding(value, &mut self.code.constants))
    }

    fn closure(&mut self, lambda: LambdaId) -> Op {
        self.closures.push(lambda);
        match &*self.program[lambda].free {
            [] => self.constant(Value::closure(self.program, lambda, Box::default())),
            free => Op::Closure(lambda, free.iter().map(|var| self.locals[var.index()]).collect()),
        }
    }

    fn repeat(&mut self, parts: &syntax::Loop) -> Loop {
        let (slot, init) = (self.reserve(1), self.expr(parts.init));
        Loop { slot, init, body: self.with_bound(&[parts.var], parts.body) }
    }

    fn with_bound(&mut self, vars: &[VarId], body: ExprId) -> NodeId {
        vars.iter().for_each(|&var| self.bind(var));
        let body = self.expr(body);
        self.height -= vars.len() as Local;
        body
    }

    fn call(&mut self, call: &Call) -> Op {
        let (program, args) = (self.program, &*call.args);
        if let Some(conditional) = patterns::conditional(program, call) {
            return self.conditional(conditional, call.function);
        }
        if let Expr::Builtin(builtin) = program[call.function]
            && let Some(op) = self.direct(builtin, args)
        {
            self.steps += 1;
            return op;
        }
        let arguments =
            args.iter().enumerate().map(|(pending, &arg)| self.above(pending, arg)).collect();
        let known = self.known_callee(call);
        self.steps += u32::from(known.is_some());
        let computed = || Callee::Computed(self.reserve(1), self.above(args.len(), call.function));
        Op::Call(known.unwrap_or_else(computed), arguments)
    }

    /// The built-ins that do without the stack.
    fn direct(&mut self, builtin: Builtin, args: &[ExprId]) -> Option<Op> {
        Some(match (builtin, args) {
            (Builtin::Pure(pure), &[a]) => Op::Unary(pure, self.expr(a)),
            (Builtin::Pure(pure), &[a, b]) => Op::Binary(pure, [a, b].map(|arg| self.expr(arg))),
            (Builtin::Pure(pure), &[a, b, c]) => {
                Op::Ternary(pure, [a, b, c].map(|arg| self.expr(arg)))
            }
            (Builtin::Uid, []) => Op::Uid,
            (Builtin::NbrRange, []) => {
                self.code.measures = true;
                Op::Ranges
            }
            (Builtin::Hood(hood, reach), &[addition])
                if let Some(operands) = patterns::sum_of_fields(self.program, addition) =>
            {
                // The call of the addition, and its name.
                self.steps += 2;
                Op::Summary(Summary {
                    hood,
                    reach,
                    operands: operands.map(|it| self.expr(it)),
                    addition,
                })
            }
            _ => return None,
        })
    }

    fn known_callee(&mut self, call: &Call) -> Option<Callee> {
        let program = self.program;
        let is_local = |&arg: &ExprId| patterns::is_surely_local(program, arg);
        match program[call.function] {
            Expr::Builtin(builtin) => Some(Callee::Builtin(builtin)),
            Expr::Lambda(lambda) if program[lambda].params.len() == call.args.len() => {
                Some(Callee::Inline(self.with_bound(&program[lambda].params, program[lambda].body)))
            }
            Expr::Def(def) if self.solitary[def.index()] && call.args.iter().all(is_local) => {
                Some(Callee::Solitary(def))
            }
            Expr::Def(def) => {
                // A def that calls itself is not in the table yet.
                let slots = self.code.defs.get(def.index())?.slots;
                (slots <= MOST_NESTED_SLOTS).then(|| Callee::Nested(self.reserve(slots), def))
            }
            _ => None,
        }
    }

    /// An expression that runs while some arguments are waiting among the locals.
    fn above(&mut self, pending: usize, expr: ExprId) -> NodeId {
        self.height += pending as Local;
        let node = self.expr(expr);
        self.height -= pending as Local;
        node
    }

    fn conditional(&mut self, parts: Conditional, choice: ExprId) -> Op {
        self.steps += IF_STEPS;
        let (guard, slot) = (self.expr(parts.guard), self.reserve(1));
        let then = self.arm(parts.then);
        let slots_with_then = mem::replace(&mut self.slots, slot + 1);
        let otherwise = self.arm(parts.otherwise);
        self.slots = self.slots.max(slots_with_then);
        Op::If(Box::new(If { slot, guard, choice, then, otherwise }))
    }

    fn arm(&mut self, side: Side) -> Arm {
        Arm { block: self.block(side.body, ARM_STEPS), pairing: side.pairing }
    }
}
