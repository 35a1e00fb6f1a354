//! Type inference.
//!
//! Internal to semcheck: no stable API.
