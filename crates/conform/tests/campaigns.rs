//! `conform` against the stand-in, which plays the implementation under test.

use std::sync::LazyLock;

use rstest::rstest;
use semcheck_conform::planted::{hunt, is_misjudged, is_misrun, ordinary_case, ordinary_near_miss};
use semcheck_conform::{
    Campaign, Cases, Fragment, Implementation, Plan, Reply, Trial, spells, suite_len,
};
use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Rng, Scenario};
use semcheck_generate::{Feature, Features};
use semcheck_standin::Mutant::{self, *};
use semcheck_syntax::parse;
use semcheck_values::Reading;
use serde_json::json;

static SUITE: LazyLock<Vec<Trial>> =
    LazyLock::new(|| Cases { fragment: &Fragment::default(), seed: 0 }.graded().collect());

/// An implementation that is a function.
struct Answers<F>(F);

impl<F: FnMut(&Trial) -> Reply> Implementation for Answers<F> {
    fn answer(&mut self, trial: &Trial) -> Reply {
        self.0(trial)
    }
}

fn under(mutant: Option<Mutant>, trial: &Trial) -> Reply {
    Reply::Values(trial.values_under(mutant).map_or(vec![], |values| trial.show(&values)))
}

fn plan(cases: u64, keep_going: bool, fragment: Fragment) -> Plan {
    Plan { fragment, cases, seed: 0, keep_going }
}

fn run(plan: &Plan, answer: impl FnMut(&Trial) -> Reply) -> Campaign<'_> {
    Campaign::run(plan, &mut Answers(answer), &|| {})
}

fn trial(text: &str, place: &str) -> Trial {
    Trial::new(text.into(), Scenario::open(place, &Options::default()).unwrap()).unwrap()
}

#[test]
fn with_no_fault_the_stand_in_agrees_with_the_reference() {
    let cases: Vec<_> = (0..100).map(|index| ordinary_case(&mut Rng::for_case(1, index))).collect();
    assert!(cases.iter().filter_map(Trial::of).count() > 80);
    for case in &cases {
        assert!(!is_misrun(case, None), "{}", case.program);
    }
    for trial in SUITE.iter() {
        assert_eq!(trial.values_under(None).as_ref(), Ok(&trial.expected), "{}", trial.name);
    }
}

#[test]
fn with_no_fault_the_stand_in_types_as_hm_does() {
    for index in 0..300 {
        let program = ordinary_near_miss(&mut Rng::for_case(1, index));
        assert!(!is_misjudged(&program, None), "{program}");
    }
}

#[rstest]
#[case::in_evaluation(HoodsExchanged)]
#[case::on_traces_only(LinksGoBothWays)]
#[case::in_typing(RepOfAnything)]
fn a_hunt_counts_the_cases_and_shrinks(#[case] mutant: Mutant) {
    let found = hunt(mutant, 0, 20_000);
    assert!(found.witness.is_some_and(|witness| witness.size() <= 8));
    let too_short = hunt(mutant, 0, found.cases - 1);
    assert_eq!((too_short.cases, too_short.witness), (found.cases - 1, None));
}

#[test]
fn every_case_of_the_suite_is_well_typed_and_runs_to_the_end() {
    assert_eq!(SUITE.len(), suite_len());
}

#[test]
fn the_suite_alone_shows_every_fault_that_an_event_structure_can() {
    let needs_a_trace = [
        LinksGoBothWays,
        ClockStandsStill,
        DepartedNeverExpire,
        OwnExportNeverExpires,
        ExpiresEarly,
        LeavingWithdrawsMessages,
    ];
    let survives = |&mutant: &Mutant| {
        // Trying the cases most like its witness first only saves time.
        let witness = Features::of(&parse(mutant.about().witness, &Limits::default()).unwrap());
        let witness: Vec<Feature> = witness.iter().collect();
        let mut suite: Vec<&Trial> = SUITE.iter().collect();
        suite.sort_by_cached_key(|it| {
            witness.iter().filter(|&&used| !it.features.contains(used)).count()
        });
        let passes =
            |trial: &Trial| trial.values_under(Some(mutant)).is_ok_and(|it| it == trial.expected);
        !mutant.is_in_typing() && !needs_a_trace.contains(&mutant) && suite.into_iter().all(passes)
    };
    assert_eq!(Mutant::ALL.iter().copied().filter(survives).collect::<Vec<_>>(), []);
}

#[test]
fn a_disagreement_is_shrunk_and_named() {
    let plan = plan(100, false, Fragment::default());
    let campaign = run(&plan, |trial| under(Some(MaxHoodTakesMinimum), trial));
    let [finding] = campaign.findings.as_slice() else { panic!("it stops at the first") };
    assert_eq!(finding.suspects, [MaxHoodTakesMinimum]);
    assert!(finding.trial.case.program.size() <= 5);
    assert_eq!(finding.trial.expected.len(), 2);
    assert!(finding.trial.rules().contains("B-HOOD"));
    assert_eq!(campaign.report.disagreements, 1);
}

#[test]
fn keeping_going_reports_each_fault_once() {
    let plan = plan(45, true, Fragment::default());
    let campaign = run(&plan, |trial| {
        let has_share = trial.features.contains(Feature::Share);
        under(Some(if has_share { ShareSendsOldValue } else { PickGivesOwnEntry }), trial)
    });
    let suspects: Vec<_> = campaign.findings.iter().map(|it| it.suspects.as_slice()).collect();
    assert_eq!(suspects, [[ShareSendsOldValue], [PickGivesOwnEntry]]);
    assert!(campaign.report.disagreements >= 4);
}

#[test]
fn a_fault_that_is_not_planted_is_also_reported_once() {
    let plan = plan(30, true, Fragment::default());
    let campaign = run(&plan, |trial| match trial.features.contains(Feature::Share) {
        true => Reply::Values(vec!["77".into(); trial.expected.len()]),
        false => under(None, trial),
    });
    assert_eq!((campaign.findings.len(), campaign.report.disagreements), (1, 4));
    assert_eq!(campaign.findings[0].suspects, []);
}

#[test]
fn a_known_departure_is_left_out() {
    let plan = plan(25, false, Fragment { known: vec![NbrOwnEntryIsStale], ..Fragment::default() });
    let campaign = run(&plan, |trial| under(Some(NbrOwnEntryIsStale), trial));
    assert_eq!((campaign.report.cases, campaign.report.disagreements), (25, 0));
}

#[test]
fn floats_pass_with_a_tolerance_and_only_with_one() {
    let fragment = Fragment { tolerance: 1e-9, ..Fragment::default() };
    let [third, sum] = ["1 / 3", "0.1 + 0.2 = 0.3"].map(|text| trial(text, "line:1"));
    assert!(fragment.admits(&third) && !fragment.admits(&sum));
    assert!(spells("0.3333333333333333", &third.expected[0], 1e-9));
    assert!(!spells("0.3333333333333333", &third.expected[0], 0.0));
}

#[test]
fn nothing_supported_is_no_pass() {
    let plan = plan(15, false, Fragment::default());
    let campaign = run(&plan, |_| Reply::Unsupported("no".into()));
    assert_eq!((campaign.report.inconclusive, campaign.report.passes()), (15, false));
    assert!(
        campaign.features.iter().any(|(it, tally)| *it == Feature::Nbr && tally.unsupported == 2)
    );
}

#[test]
fn generated_cases_keep_to_the_fragment() {
    let without = [Feature::HigherOrder, Feature::Share].into_iter().collect();
    let fragment =
        Fragment { without: Features::whole_numbers().union(without), ..Fragment::default() };
    let trials: Vec<_> = Cases { fragment: &fragment, seed: 0 }.generated().take(16).collect();
    assert_eq!(trials.len(), 16);
    for trial in trials {
        let all = format!("{} {}", trial.request(), trial.show(&trial.expected).join(" "));
        for word in ["share", "/", "infinity", "sns-fun"] {
            assert!(!all.contains(word), "{word} in {all}");
        }
    }
}

#[rstest]
#[case("let f = nbr{1} in if (True) { sum-hood(f) } else { 0 }", Feature::FieldsInBranches, true)]
#[case("let f = nbr{1} in if (True) { 0 } else { sum-hood(f) }", Feature::FieldsInBranches, true)]
#[case("mux(True, min-hood, sum-hood)(nbr{1})", Feature::FieldsInBranches, true)]
#[case("if (True) { let f = nbr{1} in sum-hood(f) } else { 0 }", Feature::FieldsInBranches, false)]
#[case("1 / 2 * 2", Feature::Fractions, true)]
#[case("4 / 2", Feature::Fractions, false)]
#[case("min-hood+(nbr{1}) > 0", Feature::NonFinite, true)]
fn features_of_a_run(#[case] text: &str, #[case] feature: Feature, #[case] is_used: bool) {
    assert_eq!(trial(text, "line:2").features.contains(feature), is_used);
}

#[rstest]
#[case("1/2", "0.5", true)]
#[case("1/2", " 2/4 ", true)]
#[case("0", "-0.0", true)]
#[case("0.0000001", "1e-7", true)]
#[case("-infinity", "-inf", true)]
#[case("nan", "NaN", true)]
#[case("Pair(True, Cons(\"a, b\", Nil))", "pair(true,Cons(\"a, b\",Nil))", true)]
#[case("infinity", "nan", false)]
#[case("9007199254740993", "9007199254740992", false)]
#[case("1", "True", false)]
#[case("1", "1)", false)]
#[case("Pair(1, 2)", "Pair(1, 2", false)]
#[case("Cons(1, Nil)", "Pair(1, Nil)", false)]
fn values_are_compared_not_spellings(#[case] value: &str, #[case] text: &str, #[case] same: bool) {
    let Reading::Data(value) = Reading::parse(value, &Limits::default()) else { unreachable!() };
    assert_eq!(spells(text, &value, 0.0), same);
}

/// The example in the book.
#[test]
fn the_ast_keeps_let_and_has_the_readings() {
    let place = r#"{"events": [{"device": 0, "sees": [], "sensors": {"sns-fun": "() => 2"}}]}"#;
    let call = |function, args| json!({"kind": "call", "function": function, "args": args});
    let named = |kind, name| json!({"kind": kind, "name": name});
    let num = |value| json!({"kind": "num", "value": value});
    let ast = json!({
        "defs": [],
        "main": {
            "kind": "let", "var": "f#0", "tag": 0,
            "value": call(named("sensor", "sns-fun"), json!([])),
            "body": call(named("builtin", "+"), json!([call(named("var", "f#0"), json!([])), num("1")])),
        },
        "readings": {
            "() => 2": {"kind": "lambda", "id": 1, "tag": 1, "params": [], "free": [], "body": num("2")},
        },
    });
    assert_eq!(trial("let f = sns-fun() in f() + 1", place).request()["ast"], ast);
}

#[test]
fn every_fault_names_a_rule() {
    for mutant in Mutant::ALL {
        assert!(semcheck_spec::rule(mutant.about().rule).is_some(), "{mutant:?}");
    }
}
