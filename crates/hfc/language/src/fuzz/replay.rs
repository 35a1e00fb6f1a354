//! The `property` directive, by which `semcheck adequacy` replays a finding of any property.

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::Scenario;
use semcheck_generate::Case;
use semcheck_harness::Options;
use semcheck_search::Verdict;
use semcheck_syntax::Joined;
use semcheck_types::System;

use super::Tester;
use super::properties::CHECKS;
use crate::language::check;

/// The directives that let `semcheck adequacy` pass over a program that has no type.
pub(super) fn refusals(program: &str, limits: &Limits) -> Vec<String> {
    let source = Source::new("", program);
    let refusal = |system: System| {
        let errors = check(&source, system, limits).errors;
        errors.first().map(|error| format!("refused {system}: {}", error.code))
    };
    [System::Hm, System::Safe].into_iter().map(refusal).collect::<Option<_>>().unwrap_or_default()
}

pub fn replay(
    source: &Source,
    property: &str,
    scenario: &Scenario,
    options: &Options,
) -> Result<(Verdict, usize), Diagnostic> {
    let named = CHECKS.iter().find(|check| check.property.name == property).ok_or_else(|| {
        let names = Vec::from_iter(CHECKS.iter().map(|check| check.property.name));
        Diagnostic::error("bad-directive", format!("expected one of {}", names.join(", ")))
    })?;
    let program = Joined::read(source, &options.limits)?.surface;
    let accepts = |&system: &System| check(source, system, &options.limits).errors.is_empty();
    let system = [System::Safe, System::Hm].into_iter().find(accepts).unwrap_or(System::Mono);
    let tester = Tester { options: *options, system, size: program.size() };
    Ok((tester.test(named, &Case { program, scenario: scenario.clone() }), tester.size))
}
