//! Unification and type schemes, for any [`TypeSystem`] in the style of Hindley and Milner.
//!
//! Internal to semcheck: no stable API.

mod graph;
mod schemes;
mod sizes;
mod unify;

use std::fmt::Debug;

use semcheck_diagnostics::Limit;

pub use graph::{Graph, ReasonId, Ty};
pub use schemes::Scheme;
pub use unify::Conflict;

/// What a language's types are made of. Use `()` for whatever it has no need of.
pub trait TypeSystem: Copy + Debug {
    /// A type's constructor. Two types unify if their forms are equal and their parts unify.
    type Form: Copy + Debug + Eq;
    /// Where a type was made.
    type Origin: Copy + Debug;
    /// What a variable ranges over. The default is every type.
    type Kind: Copy + Debug + Default;
    /// Why a type is pinned, or has to be of some kind.
    type Reason: Copy + Debug;

    const VARIABLE: Self::Form;
    /// The limit that bounds all of the work, and the visits to nodes that each unit of it allows.
    const WORK: (Limit, u64) = (Limit::TypeSize, 2000);

    /// Restricts `ty` to `kind`, or else gives the part that does not fit, and why it had to.
    fn restrict(
        _graph: &mut Graph<Self>,
        _ty: Ty,
        _kind: Self::Kind,
    ) -> Result<(), (Ty, ReasonId)> {
        Ok(())
    }
}
