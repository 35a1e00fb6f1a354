//! From text to the surface tree.

mod build;
mod errors;
mod scan;

use pest::Parser;
use pest::iterators::Pairs;
use semcheck_diagnostics::{Diagnostic, Limit, Limits, with_stack_for};

use crate::{Definition, Surface, Term};
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "parse/hfc.pest"]
    pub(super) struct Grammar;
}

/// Generous, since pest's frames are large in an unoptimised build.
const STACK_PER_LEVEL: usize = 32 << 10;

/// Each level takes some kilobytes of memory, which nothing can count while pest runs.
const DEEPEST: usize = 200_000;

pub fn parse(text: &str, limits: &Limits) -> Result<Surface, Diagnostic> {
    parse_as(Rule::program, text, limits, build::program)
}

/// Parses an expression with no defs before it.
pub fn parse_term(text: &str, limits: &Limits) -> Result<Term, Diagnostic> {
    parse_as(Rule::lone_expr, text, limits, build::program).map(|surface| surface.main)
}

pub(crate) fn parse_defs(text: &str, limits: &Limits) -> Result<Vec<Definition>, Diagnostic> {
    parse_as(Rule::lone_defs, text, limits, build::lone_defs)
}

fn parse_as<T>(
    rule: Rule,
    text: &str,
    limits: &Limits,
    build: fn(Pairs<'_, Rule>, &Limits) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    limits.check(Limit::SourceBytes, text.len()).map_err(|over| over.diagnostic())?;
    let depth = scan::nesting(text, limits)?;
    if depth > DEEPEST {
        return Err(errors::too_deep()
            .note(format!("whatever `--max-nesting` says, it takes at most {DEEPEST}")));
    }
    with_stack_for(depth + 2, STACK_PER_LEVEL, || match Grammar::parse(rule, text) {
        Ok(pairs) => build(pairs, limits),
        Err(error) => Err(errors::explain(text, &error)),
    })
}
