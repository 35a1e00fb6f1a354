//! The denotational semantics, rule by rule.
