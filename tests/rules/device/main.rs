//! The device semantics, rule by rule.
