//! Types, rule by rule.
