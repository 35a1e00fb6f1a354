//! The big-step device semantics.
//!
//! Internal to semcheck: no stable API.
