//! An executable reference semantics of the field calculus.
//!
//! This library types a program of the higher-order calculus, runs it, and checks that the
//! operational and denotational semantics agree on it. It is also an oracle for a runtime of your
//! own: implement [`Implementation`], and [`Suite::check`] it, as `examples/oracle.rs` does.
//! Everything else is in the `semcheck` command, which the default feature `cli` builds.
//!
//! ```
//! use semcheck::{Program, Scenario, Verdict};
//!
//! let program = Program::new("sum-hood(nbr{uid() + 1})")?;
//! assert_eq!(program.principal_type(), "num");
//!
//! // Devices 0 and 1 fire in turn, twice. Device 0 hears nobody the first time.
//! let scenario = Scenario::stock("line:2", 2)?;
//! assert_eq!(program.run(&scenario)?, ["1", "3", "3", "3"]);
//! assert_eq!(program.check_adequacy(&scenario)?, Verdict::Agree);
//!
//! assert_eq!(Program::new("1 +").unwrap_err().code(), "syntax");
//! # Ok::<(), semcheck::Error>(())
//! ```

#![warn(missing_docs)]

// These serve our own front ends, and are no part of the API.
#[doc(hidden)]
#[allow(missing_docs)]
pub mod languages;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod requests;

mod program;
mod scenario;
#[cfg(feature = "proptest")]
pub mod strategies;
mod suite;
mod syntax;
mod value;

use std::fmt;

use semcheck_harness::Problem;

pub use program::Program;
pub use scenario::{Event, Scenario};
pub use suite::{Conformance, Implementation, Suite};
pub use syntax::{Def, Expr};
pub use value::{Number, Value};

/// Whether the engines agree with each other, or an implementation with them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They give the same value at every event.
    Agree,
    /// They differ, or the run is misaligned or ill typed, as the text explains.
    Disagree(String),
    /// A limit was reached, as the text explains.
    Inconclusive(String),
}

/// A program or scenario that is refused, or a run that stops. It prints as the command would show it.
#[derive(Clone, Debug)]
pub struct Error(Problem);

impl Error {
    /// The stable code, such as `syntax`, that the book's table of error codes lists.
    pub fn code(&self) -> &str {
        self.0.diagnostic.code
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.render(false))
    }
}

impl std::error::Error for Error {}
