//! Printing what was tried, when no counterexample was found.

use semcheck::requests::behaviour::{Question, Report};
use semcheck_behaviour::{Explored, MOST_STATES_OF_A_NETWORK, Outcome, Pace, Touches};
use semcheck_harness::claims::Start;

use crate::commands::variants::{print_departures, print_releases};
use crate::console::{Console, count};

pub fn print(report: &Report, console: &Console) {
    let outcome = &report.outcome;
    print_paces(report, console);
    match &outcome.explored {
        Some(explored) => print_explored(report, explored, console),
        None if matches!(report.question, Question::Check(_)) => print_tried(outcome, console),
        None => {}
    }
    let unit = if outcome.explored.is_some() { "network" } else { "case" };
    for (why, cases) in &outcome.doubts {
        console.line(format_args!("Inconclusive in {}: {why}.", count(*cases, unit)));
    }
    if outcome.is_mostly_discarded() {
        let share =
            if outcome.discarded == outcome.report.cases { "every" } else { "nearly every" };
        console.line(format_args!(
            "The assumptions discarded {share} {unit}. `--sensor` or `--readings` can give readings that meet them."
        ));
    }
    if outcome.report.skipped > 0 {
        console.line("The search ended early, since so many cases were inconclusive.");
    }
    print_touches(report, console);
    console.verdict(outcome.passes(), verdict(report));
}

pub fn print_touches(report: &Report, console: &Console) {
    let Some(Touches { found, left_out, libraries, .. }) = &report.touches else { return };
    print_releases(libraries, console);
    for (title, departures) in [("It is touched by:", found), ("It may be touched by:", left_out)] {
        if !departures.is_empty() {
            console.line(title);
            print_departures(departures, console);
        }
    }
}

fn print_paces(report: &Report, console: &Console) {
    let Outcome { paces, kinds, .. } = &report.outcome;
    if paces.is_empty() || report.outcome.held() == 0 {
        return;
    }
    let pace = |pace: &Pace| {
        pace.mean().map_or(String::new(), |mean| format!("{mean:.1} ({})", pace.most))
    };
    let rows = paces.iter().map(|(diameter, paces)| {
        [diameter.to_string()].into_iter().chain(paces.iter().map(pace)).collect()
    });
    console.line("Rounds to settle, as the mean (and the most):");
    console.table(&["diameter", kinds[0], kinds[1]], rows);
    console.line("");
    if matches!(report.question, Question::EquivEventually) {
        sooner(&report.outcome).iter().for_each(|remark| console.line(remark));
    }
}

fn sooner(outcome: &Outcome) -> Option<String> {
    let mean = |side: usize| {
        outcome.paces.values().map(|paces| paces[side]).fold(Pace::default(), Pace::and).mean()
    };
    let [first, second] = [mean(0)?, mean(1)?].map(|mean| (mean * 10.0).round() / 10.0);
    let gain = (first - second).abs();
    let who = match if first < second { "A" } else { "B" } {
        _ if gain < 0.05 => "neither is sooner".into(),
        who => format!("{who} is {gain:.1} rounds sooner"),
    };
    Some(format!("On average A settles in {first:.1} rounds and B in {second:.1}: {who}."))
}

fn print_tried(outcome: &Outcome, console: &Console) {
    let counts = [
        outcome.report.cases,
        outcome.decided(),
        outcome.held_to_bound,
        outcome.discarded,
        outcome.report.inconclusive,
    ];
    let titles = ["cases", "decided", "held to the bound", "discarded", "inconclusive"];
    console.table(&titles, [counts.map(|count| count.to_string()).into()]);
    console.line("");
    if !outcome.tried.is_empty() {
        let features = outcome.tried.iter().map(|(feature, cases)| format!("{feature} in {cases}"));
        console
            .line(format_args!("Among those that held: {}.", Vec::from_iter(features).join(", ")));
    }
}

fn print_explored(report: &Report, explored: &Explored, console: &Console) {
    let counts = [explored.networks, report.outcome.discarded, explored.states];
    console.table(
        &["networks", "discarded", "states"],
        [counts.map(|count| count.to_string()).into()],
    );
    console.line("");
    for (name, set) in &explored.readings {
        console.line(format_args!(
            "`{name}` reads each of {}.",
            Vec::from_iter(set.iter().map(ToString::to_string)).join(", ")
        ));
    }
    if explored.is_symmetric {
        console.line("Nothing here can tell ids apart, so networks that differ only by a renaming count as one.");
    }
    if explored.is_too_large {
        console.line(match report.bounds.max_states {
            Some(most) => format!("It was stopped by `--max-states {most}`."),
            None => format!(
                "One network has more than {}, and may have no end of them. `--max-states N` goes further.",
                count(MOST_STATES_OF_A_NETWORK, "state")
            ),
        });
    }
}

fn verdict(Report { question, bounds, outcome, .. }: &Report) -> String {
    let unrefuted = match question {
        Question::Check(_) => "No counterexample",
        Question::Stabilises => "No failure to stabilise",
        Question::Equiv => "No difference",
        Question::EquivEventually => "No difference in settled values",
        Question::Variant(_) => "No difference between the variant and the calculus",
    };
    let (held, devices) = (count(outcome.held(), "case"), count(bounds.devices as u64, "device"));
    let start = match (question, bounds.from, bounds.exhaustive) {
        (_, Start::Cold, _) if !question.compares_every_event() => ", from a cold start".into(),
        (_, _, true) => ", from a cold start and after any one change".into(),
        (_, Start::Anywhere, _) if !question.compares_every_event() => {
            ", from corrupted states".into()
        }
        _ => format!(" and {}", count(bounds.rounds as u64, "round")),
    };
    let bounded = match outcome.held_to_bound {
        0 => String::new(),
        all if all == outcome.held() => {
            format!(" They held to the bound of {} rounds, and none was decided.", bounds.patience)
        }
        some => format!(" Of those, {some} only held to the bound of {} rounds.", bounds.patience),
    };
    match &outcome.explored {
        _ if outcome.report.interrupted => format!("Interrupted. {unrefuted} in {held}."),
        Some(explored) if !explored.complete => "Inconclusive: the search is not complete.".into(),
        _ if outcome.held() == 0 => "Inconclusive: no case could be decided.".into(),
        Some(_) => format!(
            "The claims hold on every network of up to {devices}{}, under every fair schedule{start}.",
            if outcome.discarded > 0 { " that meets the assumptions" } else { "" }
        ),
        None if bounds.replay.is_some() && !question.compares_every_event() => {
            format!("{unrefuted} in the case that was replayed.{bounded}")
        }
        None => format!(
            "{unrefuted} in {held}, of up to {devices}{start}.{bounded} This is testing, not proof."
        ),
    }
}
