//! Loading programs and comparing engines.
//!
//! Internal to semcheck: no stable API.
