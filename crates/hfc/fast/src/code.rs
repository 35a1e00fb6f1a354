//! A compiled program.

use semcheck_syntax::{Builtin, DefId, ExprId, Hood, LambdaId, Pure, Reach};
use semcheck_values::Value;

use crate::word::Word;

/// An index into [`Code::nodes`].
pub(crate) type NodeId = u32;

/// A position in the frame of the function that is running.
pub(crate) type Slot = u32;

/// A position among the variables and pending arguments of the function that is running.
pub(crate) type Local = u32;

#[derive(Default)]
pub(crate) struct Code {
    pub nodes: Vec<Node>,
    /// Those that do not fit in a [`Word`].
    pub constants: Vec<Value>,
    /// Whether it has an [`Op::Ranges`].
    pub measures: bool,
    pub main: Body,
    pub defs: Vec<Body>,
    /// Blank for a lambda that never becomes a closure.
    pub lambdas: Vec<Body>,
}

/// A function's code. Its locals start with its arguments, followed by what it has captured.
#[derive(Clone, Copy, Default)]
pub(crate) struct Body {
    pub block: Block,
    pub arity: usize,
    pub slots: u32,
}

/// Code that runs from start to end, so that its steps can be counted beforehand.
#[derive(Clone, Copy, Default)]
pub(crate) struct Block {
    pub root: NodeId,
    pub steps: u32,
}

pub(crate) struct Node {
    pub op: Op,
    /// Where its faults are reported.
    pub at: ExprId,
}

#[repr(u8)]
pub(crate) enum Op {
    Constant(Word),
    Variable(Local),
    Closure(LambdaId, Box<[Local]>),
    Unary(Pure, NodeId),
    Binary(Pure, [NodeId; 2]),
    Ternary(Pure, [NodeId; 3]),
    Uid,
    Ranges,
    Summary(Summary),
    Nbr(Slot, NodeId),
    Rep(Loop),
    Share(Loop),
    If(Box<If>),
    Call(Callee, Box<[NodeId]>),
    /// Makes sure that there is stack left for the next few levels of nesting.
    Deep(NodeId),
}

/// What is known beforehand of the function of a call. But for the last, every aligned device calls the same.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Callee {
    Builtin(Builtin),
    /// The body of a lambda that is called where it is written, as in a `let`.
    Inline(NodeId),
    /// A def whose frame lies inside the caller's, from this slot on.
    Nested(Slot, DefId),
    /// A def that can neither see nor be seen by neighbours, and so exports nothing.
    Solitary(DefId),
    /// The value of a node. The slot records which function it was, and where its frame is.
    Computed(Slot, NodeId),
}

#[derive(Clone, Copy)]
pub(crate) struct Loop {
    pub slot: Slot,
    pub init: NodeId,
    pub body: NodeId,
}

/// `hood(left +[f,f] right)`
pub(crate) struct Summary {
    pub hood: Hood,
    pub reach: Reach,
    pub operands: [NodeId; 2],
    /// Where a fault of the addition is reported.
    pub addition: ExprId,
}

/// The slot records the guard. The arms use the same slots after it, since only one of them runs.
pub(crate) struct If {
    pub slot: Slot,
    pub guard: NodeId,
    /// The call of `mux` in the expansion.
    pub choice: ExprId,
    pub then: Arm,
    pub otherwise: Arm,
}

pub(crate) struct Arm {
    pub block: Block,
    /// The call of `pair` in the expansion, which is what refuses a field.
    pub pairing: ExprId,
}
