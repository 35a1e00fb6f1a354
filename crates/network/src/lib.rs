//! The small-step network semantics.
//!
//! Internal to semcheck: no stable API.
