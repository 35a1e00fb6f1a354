//! Printing a counterexample, and how to replay it.

use semcheck::requests::Loaded;
use semcheck::requests::behaviour::{Question, Report, Request, Saved};
use semcheck_behaviour::{Exhibit, Witness};
use semcheck_diagnostics::abridge;
use semcheck_harness::shell_word;

use super::chart;
use crate::console::Console;

/// A scenario or a case longer than this is not written into a command.
const LONGEST_INLINE: usize = 400;
/// Of a line that quotes values. JSON has it whole.
const LONGEST_TEXT: usize = 1000;

pub fn print(report: &Report, witness: &Witness, console: &Console) {
    if let [first, second] = report.programs.as_slice() {
        console.line(format_args!("A: {}\nB: {}\n", first.argument, second.argument));
    }
    for (index, exhibit) in witness.exhibits.iter().enumerate() {
        if witness.exhibits.len() > 1 {
            console.line(["One run:", "Another:"][index]);
        }
        chart::print(exhibit, witness.reads, console);
        exhibit.notes.iter().for_each(|note| console.line(note));
        console.line("");
    }
    if let Some(device) = witness.device.filter(|_| !witness.parts.is_empty()) {
        console.line(format_args!("There, at device {device}:"));
        witness.parts.iter().for_each(|(part, value)| {
            console.line(format_args!("  {part}  is  {}", abridge(value, LONGEST_TEXT)))
        });
        console.line("");
    }
}

/// What follows the counterexample, once it has been `saved`, if it has.
pub fn conclude(
    request: &Request,
    report: &Report,
    witness: &Witness,
    saved: Option<&Saved>,
    console: &Console,
) {
    let commands = [checks(request, report, witness, saved), runs(report, witness, saved)].concat();
    if !commands.is_empty() {
        console.line("To replay:");
        commands.iter().for_each(|command| console.line(format_args!("  semcheck {command}")));
        console.line("");
    }
    console.line(match saved {
        Some(_) => "A picture of each run is saved in the same folder.",
        None => "`--out DIR` saves this, with pictures.",
    });
    super::summary::print_touches(report, console);
    let verdict = match report.question {
        Question::Check(_) => "A counterexample",
        Question::Stabilises => "Does not stabilise",
        Question::Equiv | Question::EquivEventually => "The programs differ",
        Question::Variant(_) => "The variant differs from the calculus",
    };
    console.verdict(false, format_args!("{verdict}: {}.", abridge(&witness.message, LONGEST_TEXT)));
}

fn inline(json: &serde_json::Value) -> Option<String> {
    Some(json.to_string()).filter(|text| text.len() <= LONGEST_INLINE)
}

/// The commands that give the values again. None can corrupt a state.
fn runs(report: &Report, witness: &Witness, saved: Option<&Saved>) -> Vec<String> {
    let own = |it: &Exhibit| inline(&it.scenario.to_json(witness.reads));
    let sound = witness.exhibits.iter().filter(|exhibit| !exhibit.is_corrupted);
    let places = saved.map(|it| it.scenarios.clone()).or_else(|| sound.map(own).collect());
    let flags = report.bounds.options.flags();
    let on = |place: &String| {
        let command = |Loaded { argument, .. }: &Loaded| {
            format!("run {argument} --on {}{flags}", shell_word(place))
        };
        report.programs.iter().map(command).collect::<Vec<_>>()
    };
    places.iter().flatten().flat_map(on).collect()
}

/// The commands that give the verdict again. Only `check` needs them, unless data was corrupted.
fn checks(
    request: &Request,
    report: &Report,
    witness: &Witness,
    saved: Option<&Saved>,
) -> Vec<String> {
    let (flags, is_corrupted) =
        (report.bounds.options.flags(), witness.exhibits.iter().any(|it| it.is_corrupted));
    let (command, claims) = match &request.question {
        Question::Check(_) if let Some(file) = saved.and_then(|it| it.program.as_ref()) => {
            return vec![format!("check {}{flags}", shell_word(file))];
        }
        Question::Check(claims) => ("check", claims.flags()),
        Question::Stabilises if is_corrupted => ("stabilises", String::new()),
        Question::EquivEventually if is_corrupted => ("equiv", " --eventually".into()),
        _ => return Vec::new(),
    };
    let case = saved.and_then(|it| it.case.clone()).or_else(|| inline(witness.case.as_ref()?));
    let programs = Vec::from_iter(report.programs.iter().map(|it| it.argument.as_str())).join(" ");
    let mut bounds =
        String::from_iter(request.scope.patience.map(|it| format!(" --patience {it}")));
    bounds.extend(request.scope.tolerance.map(|it| format!(" --tolerance {}", it.0)));
    Vec::from_iter(case.map(|case| {
        format!("{command} {programs}{claims}{bounds} --replay {}{flags}", shell_word(&case))
    }))
}
