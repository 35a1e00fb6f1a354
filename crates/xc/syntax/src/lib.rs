//! The syntax of the exchange calculus.
//!
//! Text is parsed to a [`Surface`] tree, which keeps names and sugar as written and prints back as
//! text. [`Program::resolve`] binds the names and expands the sugar.
//!
//! Internal to semcheck: no stable API.

mod builtin;
mod formula;
mod imports;
mod parse;
mod print;
mod program;
mod reach;
mod resolve;
mod surface;

pub use builtin::{Builtin, Input, Maths, Pure, SensorId};
pub use formula::Formula;
pub use imports::STANDARD_LIBRARY;
pub use parse::{parse, parse_term};
pub use print::Substitution;
pub use program::{Expr, ExprId, Fun, FunId, Program, Role, Sugar, VarId};
pub use resolve::is_spoken_for;
pub use surface::{Binder, Form, Surface, Term};
