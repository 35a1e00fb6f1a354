//! Values and built-ins, rule by rule.
