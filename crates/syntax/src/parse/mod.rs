//! From text to the surface tree.

mod build;
mod errors;
mod scan;

use pest::Parser;
use semcheck_diagnostics::{Diagnostic, Limit, Limits, with_stack_for};

use crate::{Surface, Term};
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "parse/hfc.pest"]
    pub(super) struct Grammar;
}

/// Generous, since pest's frames are large in an unoptimised build.
const STACK_PER_LEVEL: usize = 32 << 10;

pub fn parse(text: &str, limits: &Limits) -> Result<Surface, Diagnostic> {
    parse_as(Rule::program, text, limits)
}

/// Parses an expression with no defs before it.
pub fn parse_term(text: &str, limits: &Limits) -> Result<Term, Diagnostic> {
    parse_as(Rule::lone_expr, text, limits).map(|surface| surface.main)
}

fn parse_as(rule: Rule, text: &str, limits: &Limits) -> Result<Surface, Diagnostic> {
    limits.check(Limit::SourceBytes, text.len()).map_err(|over| over.diagnostic())?;
    let depth = scan::nesting(text, limits)?;
    with_stack_for(depth + 2, STACK_PER_LEVEL, || match Grammar::parse(rule, text) {
        Ok(pairs) => build::program(pairs, limits),
        Err(error) => Err(errors::explain(text, &error)),
    })
}
