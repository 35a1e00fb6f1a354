//! The three searches, on programs whose verdicts are known.

use std::path::Path;

use rstest::rstest;
use semcheck_behaviour::{Bounds, Outcome, Pace, equiv, equiv_eventually, property, stabilises};
use semcheck_diagnostics::{Limit, Limits, Source};
use semcheck_harness::{Directives, Language, Options, Program};
use semcheck_hfc_language::HfcLanguage;
use semcheck_search::Campaign;

const GRADIENT: &str = "rep(infinity) { (d) => mux(uid() = 0, 0, min-hood+(nbr{d}) + 1) }";
const SHARED_GRADIENT: &str = "share(infinity) { (d) => mux(uid() = 0, 0, min-hood+(d) + 1) }";

fn load(text: &str) -> Box<dyn Program> {
    HfcLanguage.load(&Source::new("test", text), None, &Limits::default()).unwrap()
}

/// For when nothing is to be found, and every case costs time.
fn brief() -> Bounds {
    Bounds { cases: Some(12), patience: 40, ..Bounds::default() }
}

fn compare(first: &str, second: &str, bounds: &Bounds) -> Outcome {
    equiv([&*load(first), &*load(second)], bounds, Campaign::default()).unwrap()
}

fn compare_eventually(first: &str, second: &str, bounds: &Bounds) -> Outcome {
    equiv_eventually([&*load(first), &*load(second)], bounds, Campaign::default()).unwrap()
}

fn settle(program: &str, bounds: &Bounds) -> Outcome {
    stabilises(&*load(program), bounds, Campaign::default()).unwrap()
}

#[rstest]
#[case::at_once("1", "2", 1, 1)]
#[case::one_is_undefined("head(Nil)", "1", 1, 1)]
#[case::a_neighbour("sum-hood(nbr{1})", "1", 2, 2)]
#[case::a_round_of_delay(GRADIENT, SHARED_GRADIENT, 2, 2)]
#[case::many_rounds("min(rep(0) { (n) => n + 1 }, 9)", "rep(0) { (n) => n + 1 }", 10, 1)]
#[case::a_long_line(SHARED_GRADIENT, &format!("let d = {SHARED_GRADIENT} in mux(d = 5, 0, d)"), 6, 2)]
#[case::six_neighbours("sum-hood(nbr{1}) < 6", "True", 6, 6)]
#[case::a_reading_at_a_constant("sns-temp() < 37.5", "sns-temp() <= 37.5", 1, 1)]
#[case::a_reading_between_constants(
    "sns-num() > 100",
    "sns-num() > 100.25 or sns-num() = 100.25",
    1,
    1
)]
#[case::a_reading_derived_from_constants("sns-num() * 7 = 294", "False", 1, 1)]
#[case::a_range_at_a_constant("max-hood(nbr-range()) < 25", "max-hood(nbr-range()) <= 25", 2, 2)]
#[case::an_id_at_a_constant("uid() = 1234", "False", 1, 1)]
#[case::different_sensors("sns-num()", "sns-temp()", 1, 1)]
#[case::captured_values("((k) => () => k)(1)", "((k) => () => k)(2)", 1, 1)]
// Only a device that has lost its past can be younger than what a neighbour has heard of it.
#[case::a_reboot(
    "let age = rep(0) { (n) => n + 1 } in uid() = 0 and age < max-hood(nbr{max-hood(nbr{mux(uid() = 0, age, 0)})})",
    "False",
    4,
    2
)]
fn a_smallest_difference_is_found(
    #[case] first: &str,
    #[case] second: &str,
    #[case] events: usize,
    #[case] devices: usize,
) {
    let witness = compare(first, second, &Bounds::default()).witness.expect("they differ");
    let structure = &witness.exhibits[0].structure;
    assert_eq!((witness.property, structure.len()), (property::EQUIVALENCE, events));
    assert!(structure.devices().len() >= devices);
}

#[rstest]
#[case("sum-hood(nbr{1}) - 1", "sum-hood+(nbr{1})")]
#[case("((a) => (b) => min-hood(nbr{a}))(sns-temp())(True)", "min-hood(nbr{sns-temp()})")]
#[case::an_unused_sensor("fst(pair(uid(), sns-num()))", "uid()")]
#[case::a_sensor_of_any_type("sns-door()", "not(not(sns-door()))")]
#[case::renamed_parameters("nbr{(x) => x + 1}", "nbr{(y) => y + 1}")]
#[case::both_undefined("head(Nil) + 1", "head(tail(Nil))")]
fn equivalent_programs_pass(#[case] first: &str, #[case] second: &str) {
    let report = compare(first, second, &Bounds { cases: Some(40), ..Bounds::default() }).report;
    assert_eq!((report.cases, report.disagreements, report.inconclusive), (40, 0, 0));
}

#[test]
fn a_sensor_cannot_have_two_types() {
    let outcome =
        equiv([&*load("sns-a() + 1"), &*load("not(sns-a())")], &brief(), Campaign::default());
    assert_eq!(outcome.err().unwrap().diagnostic.code, "sensor-clash");
}

#[test]
fn a_misalignment_is_a_counterexample_even_in_both() {
    let stuck = "def wrap(g) { () => sum-hood(g() +[f,f] nbr{1}) } mux(uid() < 1, wrap(() => nbr{1}), wrap(() => nbr{2}))()";
    let bounds = &Bounds::default();
    for outcome in [
        compare(stuck, stuck, bounds),
        compare_eventually(stuck, stuck, bounds),
        settle(stuck, bounds),
    ] {
        assert_eq!(outcome.witness.unwrap().property, "domain-alignment");
    }
}

#[test]
fn cases_over_a_limit_are_no_pass_and_end_the_search() {
    let options =
        Options { limits: Limits::default().with(Limit::CallDepth, 10), ..Options::default() };
    let report =
        compare("def f() { f() + 1 } f()", "1", &Bounds { options, ..Bounds::default() }).report;
    assert_eq!((report.cases, report.inconclusive, report.passes()), (4, 4, false));
}

#[test]
fn a_fixed_sensor_is_not_varied() {
    let bounds = Bounds { sensors: vec!["sns-num=uid()".parse().unwrap()], ..brief() };
    assert!(compare("sns-num()", "uid()", &bounds).report.passes());
    assert!(settle("rep(sns-num()) { (held) => held }", &bounds).report.passes());
}

#[test]
fn share_settles_on_the_same_gradient_sooner() {
    let outcome =
        compare_eventually(GRADIENT, SHARED_GRADIENT, &Bounds { cases: Some(30), ..brief() });
    let total = |side: usize| {
        outcome.paces.values().map(|paces| paces[side]).fold(Pace::default(), Pace::and).total
    };
    assert!(outcome.report.passes() && total(1) < total(0));
}

#[rstest]
#[case("rep(3) { (n) => max(n - 1, 0) }", "1", "on device 0, A settles on 0 and B on 1")]
#[case("False", "rep(False) { (b) => not(b) }", "A settles, and B repeats every 2 rounds")]
fn different_endings_are_found(#[case] first: &str, #[case] second: &str, #[case] message: &str) {
    let witness = compare_eventually(first, second, &brief()).witness.unwrap();
    let runs = &witness.exhibits[0].runs;
    assert_eq!(witness.message, message);
    assert_ne!(runs[0].values.last(), runs[1].values.last());
}

#[test]
fn the_rounds_to_settle_are_counted_from_the_final_environment() {
    // From a cold start it gives 4, 3, 2, 1, 0.
    let outcome = settle("rep(5) { (n) => max(n - 1, 0) }", &brief());
    assert!(
        outcome
            .paces
            .values()
            .all(|[cold, _]| cold.runs == 0 || (cold.mean(), cold.most) == (Some(5.0), 5))
    );
    assert!(outcome.paces.values().any(|[cold, after]| cold.runs > 0 && after.mean() < Some(5.0)));
}

#[test]
fn steady_values_over_a_changing_state_have_not_settled() {
    let late = "rep(0) { (n) => n + 1 } > 1000";
    assert!(settle(late, &Bounds { cases: Some(3), ..brief() }).report.is_all_inconclusive());
}

#[test]
fn a_search_in_which_nothing_settles_ends_early() {
    let bounds = Bounds { devices: 1, rounds: 1, patience: 3, ..Bounds::default() };
    let report = settle("rep(0) { (n) => n + 1 }", &bounds).report;
    assert_eq!((report.cases, report.inconclusive, report.passes()), (200, 200, false));
}

#[test]
fn a_cycle_that_no_value_shows_is_no_counterexample() {
    let report = settle("fst(pair(1, rep(False) { (b) => not(b) }))", &brief()).report;
    assert_eq!((report.disagreements, report.inconclusive), (0, 0));
}

#[rstest]
#[case::swings_in_lock_step("share(False) { (leads) => not(any-hood+(leads)) }", 1)]
#[case::depends_on_who_is_first("rep(sum-hood(nbr{1})) { (heard) => heard }", 2)]
fn a_schedule_alone_can_refute(#[case] program: &str, #[case] runs: usize) {
    let bounds = Bounds { from: semcheck_harness::claims::Start::Cold, ..Bounds::default() };
    let witness = settle(program, &bounds).witness.unwrap();
    assert!(witness.exhibits.iter().all(|it| it.structure.devices().len() == 2));
    assert!(witness.exhibits.len() >= runs);
}

#[test]
fn deep_recursion_with_an_end_is_run() {
    let deep = "def f(n) { if (n < 1) { 0 } else { f(n - 1) } } f(600)";
    assert!(settle(deep, &Bounds { cases: Some(1), devices: 1, rounds: 1, ..brief() }).passes());
}

#[test]
fn a_long_cycle_is_found() {
    let witness =
        settle("rep(0) { (n) => mux(n < 22, n + 1, 0) }", &Bounds::default()).witness.unwrap();
    assert_eq!(witness.message, "the values never settle: the state repeats every 23 rounds");
}

#[test]
fn gossip_fails_on_one_device_whose_reading_rises() {
    let witness = settle(
        "rep(sns-num()) { (low) => min(sns-num(), min-hood(nbr{low})) }",
        &Bounds::default(),
    )
    .witness
    .unwrap();
    let [history, cold] = &witness.exhibits[..] else { panic!("it takes two histories") };
    assert_eq!(
        (history.fixed_from, cold.fixed_from, history.structure.devices()),
        (Some(1), Some(0), vec![0])
    );
    let last =
        |events: &semcheck_events::Structure| events.events().next_back().unwrap().1.inputs.clone();
    assert_eq!(last(&history.structure), last(&cold.structure));
    assert_ne!(history.runs[0].values.last(), cold.runs[0].values.last());
}

#[test]
fn the_corpus_has_the_verdicts_that_it_records() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../corpus");
    let mut checked = 0;
    for entry in walkdir::WalkDir::new(corpus).into_iter().map(Result::unwrap) {
        if entry.path().extension().is_none_or(|extension| extension != "hfc") {
            continue;
        }
        let source = Source::read(entry.path(), Limit::SourceBytes, &Limits::default()).unwrap();
        let Some(recorded) = Directives::parse(&source, HfcLanguage.about()).unwrap().stabilises
        else {
            continue;
        };
        let program = HfcLanguage.load(&source, None, &Limits::default()).unwrap();
        let bounds =
            if recorded == "no" { Bounds { cases: Some(1000), ..brief() } } else { brief() };
        let report = stabilises(&*program, &bounds, Campaign::default()).unwrap().report;
        let verdict = match report.disagreements {
            0 if report.is_all_inconclusive() => "inconclusive",
            0 => "yes",
            _ => "no",
        };
        assert_eq!(verdict, recorded, "{}", source.name);
        checked += 1;
    }
    assert!(checked >= 25);
}
