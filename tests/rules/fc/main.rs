//! The 2013 field calculus, rule by rule.
