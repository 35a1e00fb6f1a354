//! The denotational semantics.
//!
//! Internal to semcheck: no stable API.
