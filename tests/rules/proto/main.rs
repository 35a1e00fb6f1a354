//! Full Proto, rule by rule.
