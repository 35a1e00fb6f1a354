//! `conform` against the stand-in, which plays the implementation under test.

use std::sync::LazyLock;

use rstest::rstest;
use semcheck_conform::planted::hunt;
use semcheck_conform::{Diagnosis, Implementation, Outcome, Plan, Reply, examine, request};
use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Rng, Scenario};
use semcheck_generate::{Feature, Features};
use semcheck_harness::conformance::{self, Conformance, find_fault};
use semcheck_hfc_language::HfcLanguage;
use semcheck_hfc_language::conform::planted::{
    is_misjudged, is_misrun, ordinary_case, ordinary_near_miss,
};
use semcheck_hfc_language::conform::{Cases, Fragment, Trial, spells, suite_len};
use semcheck_standin::Mutant::{self, *};
use semcheck_syntax::parse;
use semcheck_values::Reading;
use serde_json::json;

static SUITE: LazyLock<Vec<Trial>> =
    LazyLock::new(|| Cases { fragment: &Fragment::default(), seed: 0 }.graded().collect());

/// An implementation that is a function.
struct Answers<F>(F);

impl<F: FnMut(&Trial) -> Reply + Send> Implementation for Answers<F> {
    fn answer(&mut self, asked: &dyn conformance::Trial) -> Reply {
        self.0(&Trial::new(asked.text().into(), asked.structure().clone().into()).unwrap())
    }
}

fn under(mutant: Option<Mutant>, trial: &Trial) -> Reply {
    Reply::Values(trial.values_under(mutant).map_or(vec![], |values| trial.show(&values)))
}

fn plan(cases: u64, keep_going: bool) -> Plan {
    Plan { cases, keep_going, ..Plan::default() }
}

fn run(plan: &Plan, answer: impl FnMut(&Trial) -> Reply + Send) -> Outcome {
    examine(&HfcLanguage, plan, &mut [Answers(answer)], Default::default()).unwrap()
}

fn suspects_of(diagnosis: &Diagnosis) -> Vec<Mutant> {
    diagnosis.suspects.iter().map(|it| Mutant::named(it.name).unwrap()).collect()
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
    let fault = find_fault(&HfcLanguage.faults(), mutant.about().name).unwrap();
    let hunt = |cases| hunt(&HfcLanguage, fault, 0, cases, Default::default());
    let found = hunt(20_000);
    assert!(found.witness.is_some_and(|witness| witness.size <= 8));
    let too_short = hunt(found.cases - 1);
    assert_eq!((too_short.cases, too_short.witness), (found.cases - 1, None));
}

#[test]
fn every_case_of_the_suite_is_well_typed_and_runs_to_the_end() {
    let deep = Cases { fragment: &Fragment { is_deep: true, ..Fragment::default() }, seed: 0 };
    let (additions, wide) = (16, 30);
    assert_eq!(SUITE.len(), suite_len() + additions + wide);
    assert_eq!(deep.graded().count(), SUITE.len() + 12);
}

/// Each of the 67 parts sends its number, which device 1 hears from both devices.
#[test]
fn a_wide_case_sums_all_its_parts() {
    let trial = SUITE.iter().find(|it| it.name == "67 exchanges or states in one body").unwrap();
    assert_eq!(trial.show(&trial.expected)[1], (2 * (1..=67).sum::<i64>()).to_string());
}

#[rstest]
#[case("1.00000000000000000001e0", false)]
#[case("+1.00000000000000000001", false)]
#[case(".99999999999999999999", false)]
#[case("+1.", true)]
#[case(".1E1", true)]
fn no_spelling_of_a_number_is_rounded(#[case] answer: &str, #[case] is_right: bool) {
    assert_eq!(spells(answer, &1.into(), 0.0), is_right);
}

#[test]
fn an_answer_in_floats_is_pointed_to_the_tolerance() {
    let outcome = run(&plan(1, false), |trial| {
        Reply::Values(
            trial.show(&trial.expected).iter().map(|it| format!("{it}.0000000000001")).collect(),
        )
    });
    assert!(outcome.diagnoses[0].finding().message.contains("`--tolerance 1e-9`"));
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
    let plan = plan(100, false);
    let campaign = run(&plan, |trial| under(Some(MaxHoodTakesMinimum), trial));
    let [finding] = campaign.diagnoses.as_slice() else { panic!("it stops at the first") };
    assert_eq!(suspects_of(finding), [MaxHoodTakesMinimum]);
    assert!(finding.trial.pretty().size <= 5);
    assert_eq!(finding.trial.expected().len(), 2);
    assert!(finding.trial.rules().contains("B-HOOD"));
    assert_eq!(campaign.report.disagreements, 1);
}

#[test]
fn keeping_going_reports_each_fault_once() {
    let plan = plan(45, true);
    let campaign = run(&plan, |trial| {
        let has_share = trial.features.contains(Feature::Share);
        under(Some(if has_share { ShareSendsOldValue } else { PickGivesOwnEntry }), trial)
    });
    let suspects: Vec<_> = campaign.diagnoses.iter().map(suspects_of).collect();
    assert_eq!(suspects, [[ShareSendsOldValue], [PickGivesOwnEntry]]);
    assert!(campaign.report.disagreements >= 4);
}

#[test]
fn a_fault_that_is_not_planted_is_also_reported_once() {
    let plan = plan(30, true);
    let campaign = run(&plan, |trial| match trial.features.contains(Feature::Share) {
        true => Reply::Values(vec!["77".into(); trial.expected.len()]),
        false => under(None, trial),
    });
    assert_eq!((campaign.diagnoses.len(), campaign.report.disagreements), (1, 4));
    assert_eq!(campaign.diagnoses[0].suspects, []);
}

#[test]
fn a_known_departure_is_left_out() {
    let mut plan = plan(25, false);
    plan.fragment.known.push(NbrOwnEntryIsStale.about().name.into());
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
    let plan = plan(15, false);
    let campaign = run(&plan, |_| Reply::Unsupported("no".into()));
    assert_eq!((campaign.report.inconclusive, campaign.report.passes()), (15, false));
    assert!(campaign.features().any(|(it, tally)| it.name == "nbr" && tally.unsupported == 2));
}

#[test]
fn generated_cases_keep_to_the_fragment() {
    let without = [Feature::HigherOrder, Feature::Share].into_iter().collect();
    let fragment =
        Fragment { without: Features::whole_numbers().union(without), ..Fragment::default() };
    let trials: Vec<_> = (0..16)
        .filter_map(|index| Cases { fragment: &fragment, seed: 0 }.generated(index))
        .collect();
    assert_eq!(trials.len(), 16);
    for trial in trials {
        let trial = trial.within(&Default::default());
        let all = format!("{} {}", request(&*trial), trial.expected().join(" "));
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
    assert_eq!(spells(text, &(&value).into(), 0.0), same);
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
    assert_eq!(trial("let f = sns-fun() in f() + 1", place).within(&Default::default()).ast(), ast);
}

#[test]
fn every_fault_names_a_rule() {
    for mutant in Mutant::ALL {
        assert!(semcheck_spec::rule(mutant.about().rule).is_some(), "{mutant:?}");
    }
}

#[test]
fn what_only_the_wider_safe_accepts_is_drawn_only_when_asked_for() {
    use semcheck_harness::{Additions, Language};
    let limits = &Limits::default();
    let is_new = |text: &str| {
        let program = semcheck_syntax::Program::from_text(text, limits).unwrap();
        !semcheck_types::is_narrowly_safe(&program, limits)
    };
    assert!(is_new("def f(metric) { min-hood((() => metric())()) } f(nbr-range)"));
    assert!(!is_new("def f(metric) { min-hood(metric()) } f(nbr-range)"));
    let are_drawn = |with| {
        let suite = HfcLanguage.suite(&conformance::Fragment { with, ..Default::default() }, 0);
        let suite = suite.unwrap();
        let written = |index| HfcLanguage.generate(&mut Rng::new(index), 30, None, with, limits);
        [
            (0..150).any(|index| is_new(suite.generated(index).unwrap().text())),
            (0..150).any(|index| is_new(&written(index).unwrap().text)),
        ]
    };
    assert_eq!([Additions::NONE, Additions::ALL].map(are_drawn), [[false; 2], [true; 2]]);
}
