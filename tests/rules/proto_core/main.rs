//! Core Proto, rule by rule.
