//! The syntax of the higher-order field calculus (Section 2.2 of the 2019 paper).
//!
//! Text is parsed to a [`Surface`] tree, which keeps names, `if` and `let` as written and prints
//! back as text. [`Program::resolve`] expands that to the calculus proper and gives out tags.
//!
//! Internal to semcheck: no stable API.

mod builtin;
mod imports;
mod parse;
mod print;
mod program;
mod quote;
mod resolve;
mod surface;
mod tags;

pub use builtin::{Builtin, Hood, Lift, Pure, Reach, SensorId};
pub use imports::{Joined, STANDARD_LIBRARY};
pub use parse::{parse, parse_term};
pub use program::{
    Call, Def, DefId, Expr, ExprId, Lambda, LambdaId, Loop, Program, Role, Sugar, Tag, VarId,
    Variable,
};
pub use surface::{Binder, Definition, Literal, Name, Surface, Term, TermKind};
