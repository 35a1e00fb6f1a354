//! The network semantics, rule by rule.
