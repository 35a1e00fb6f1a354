//! The `property` directive, by which `semcheck adequacy` replays a finding of any property.

use std::path::Path;

use semcheck_diagnostics::{Diagnostic, Limits, Source};
use semcheck_events::{Scenario, Structure};
use semcheck_generate::Case;
use semcheck_harness::adequacy::Findings;
use semcheck_harness::{Counterexample, Directives, Language, Options, Problem};
use semcheck_syntax::parse;
use semcheck_types::System;

use super::Tester;
use super::properties::CHECKS;

/// The directives that let `semcheck adequacy` pass over a program that has no type.
pub(super) fn refusals(program: &str, limits: &Limits) -> Vec<String> {
    let source = Source::new("", program);
    let refusal = |system: System| {
        let errors = Language::Hfc.check(&source, system, limits).errors;
        errors.first().map(|error| format!("refused {system}: {}", error.code))
    };
    [System::Hm, System::Safe].into_iter().map(refusal).collect::<Option<_>>().unwrap_or_default()
}

/// Tests each property that the file names on each of its scenarios, and adds to `findings`.
pub fn replay(source: &Source, options: &Options, findings: &mut Findings) -> Result<(), Problem> {
    let in_file = |diagnostic| Problem::in_program(diagnostic, source);
    let directives = Directives::parse(source, Language::Hfc).map_err(in_file)?;
    if directives.properties.is_empty() {
        return Ok(());
    }
    let program = parse(&source.text, &options.limits).map_err(in_file)?;
    let subject = Language::Hfc.load(source, &options.limits).ok();
    let accepts =
        |&system: &System| Language::Hfc.check(source, system, &options.limits).errors.is_empty();
    let system = [System::Safe, System::Hm].into_iter().find(accepts).unwrap_or(System::Mono);
    let tester = Tester { options: *options, system, size: program.size() };
    let folder = Path::new(&source.name).parent().unwrap_or(Path::new(""));
    let mut scenarios = Vec::new();
    for own in &directives.scenarios {
        scenarios.push(match &subject {
            Some(subject) => {
                own.place.open(folder, &**subject, &Options { seed: 0, ..*options })?
            }
            None => {
                let how = semcheck_events::Options {
                    rounds: own.place.rounds,
                    fire: own.place.fire.clone(),
                    seed: 0,
                    folder: folder.into(),
                    limits: options.limits,
                };
                Scenario::open(&own.place.on, &how)?
            }
        });
    }
    if scenarios.is_empty() {
        scenarios.push(Scenario::from(Structure::default()));
    }
    for named in &directives.properties {
        let check =
            CHECKS.iter().find(|check| check.property.name == named.what).ok_or_else(|| {
                let names: Vec<&str> = CHECKS.iter().map(|check| check.property.name).collect();
                in_file(
                    Diagnostic::error(
                        "bad-directive",
                        format!("expected one of {}", names.join(", ")),
                    )
                    .at(named.span, ""),
                )
            })?;
        for scenario in &scenarios {
            findings.report.cases += 1;
            match tester.test(check, &Case { program: program.clone(), scenario: scenario.clone() })
            {
                Ok(decided) => findings.report.inconclusive += u64::from(!decided),
                Err((failure, message)) => {
                    let diagnostic = Diagnostic::error("property-fails", &message)
                        .at(named.span, check.property.says);
                    findings.failures.push(in_file(diagnostic));
                    findings.report.disagreements += 1;
                    findings.report.counterexamples.push(Counterexample {
                        property: failure.property.into(),
                        program: source.text.clone(),
                        events: scenario.structure(&options.limits)?.to_json(),
                        size: program.size(),
                        message,
                    });
                }
            }
        }
    }
    Ok(())
}
