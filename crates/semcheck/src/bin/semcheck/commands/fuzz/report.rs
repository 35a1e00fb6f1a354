//! The report of a campaign.

use std::path::Path;

use semcheck_harness::fuzz::{Bound, Summary};

use crate::console::{Console, count, grouped};

/// The rules are set out in this many columns.
const COLUMNS: usize = 3;

/// `paths` says where each finding was saved.
pub fn print(console: &Console, summary: &Summary, paths: &[Option<&Path>]) {
    if console.wants_json() {
        return console.json(summary);
    }
    let properties = summary.properties.iter().map(|property| {
        let counts = [property.tested, property.undecided, property.failed].map(grouped);
        [property.name.clone()].into_iter().chain(counts).collect()
    });
    console.table(&["property", "tested", "undecided", "failed"], properties);
    rules(console, summary);
    if !summary.exercised.is_empty() {
        console.line("");
        let rows = summary
            .exercised
            .iter()
            .map(|(what, &cases)| vec![what.clone(), share(cases, summary.report.cases)]);
        console.table(&["cases with a", "share"], rows);
    }
    for (number, (finding, path)) in (1..).zip(
        summary.report.counterexamples.iter().zip(paths.iter().chain(std::iter::repeat(&None))),
    ) {
        let (size, saved) =
            (finding.size as u64, path.map(|path| format!(", saved as {}", path.display())));
        let heading = format!(
            "Finding {number}, from case {}, shrunk to {}",
            finding.case.unwrap_or_default(),
            count(size, "node")
        );
        console.line(format_args!(
            "\n{heading}{}:\n\n{}",
            saved.unwrap_or_default(),
            finding.file.as_ref().unwrap_or(&finding.program).trim_end()
        ));
    }
    console.line("");
    summary.bound.iter().for_each(|bound| console.line(covered(bound, summary)));
    for (why, &cases) in &summary.inconclusive_because {
        console.line(format_args!("Inconclusive: {} ({why}).", count(cases, "case")));
    }
    console.confirmed_by_literal(&summary.report);
    console.verdict(summary.passes(), verdict(summary));
}

fn rules(console: &Console, summary: &Summary) {
    if summary.rules.is_empty() {
        return;
    }
    let hit: Vec<_> = summary.rules.iter().filter(|(_, hits)| **hits > 0).collect();
    let height = hit.len().div_ceil(COLUMNS);
    let rows = (0..height).map(|row| {
        hit.iter()
            .skip(row)
            .step_by(height)
            .flat_map(|&(name, &hits)| [name.clone(), grouped(hits)])
            .collect()
    });
    console.line("");
    console.table(&["rule", "hits"].repeat(COLUMNS), rows);
    let never = if summary.rules_never_hit.is_empty() {
        "none".into()
    } else {
        summary.rules_never_hit.join(", ")
    };
    console.line(format_args!("Rules never hit: {never}"));
}

fn share(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

fn covered(bound: &Bound, summary: &Summary) -> String {
    let part =
        if summary.missing_shards().next().is_some() { "these shards' part of " } else { "" };
    format!(
        "Covered: {part}every program of at most {} that has a type (out of {}), on every event structure of at most {} and {} \
         ({} of them, or {} with the readings of a sensor).\nVocabulary: {}",
        count(bound.size as u64, "node"),
        grouped(bound.programs),
        count(bound.devices as u64, "device"),
        count(bound.events as u64, "event"),
        grouped(bound.structures as u64),
        grouped(bound.structures_with_readings as u64),
        bound.vocabulary.join(" | "),
    )
}

fn verdict(summary: &Summary) -> String {
    let mut scope = format!(
        "{} and {}",
        count(summary.report.cases, "case"),
        count(summary.report.events, "event")
    );
    if let [shard] = summary.shards[..]
        && shard.of > 1
    {
        scope += &format!(" of shard {shard}");
    }
    if summary.report.interrupted {
        scope += ", until interrupted";
    }
    match summary.report.disagreements.max(summary.report.counterexamples.len() as u64) {
        0 if summary.report.cases == 0 => "No case was run.".into(),
        0 if !summary.passes() => "Inconclusive: no case could be decided.".into(),
        0 => format!("No counterexample in {scope}. This is testing, not proof."),
        failures => {
            let findings = count(summary.report.counterexamples.len() as u64, "distinct finding");
            format!("{findings} ({}) in {scope}.", count(failures, "failure"))
        }
    }
}
