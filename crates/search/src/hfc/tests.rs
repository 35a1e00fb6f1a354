//! Each property holds on generated cases, and can be made to fail.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_events::Scenario;
use semcheck_syntax::parse;

use super::*;
use crate::{Campaign, Shard};

const ERRATUM_2: &str = "def wrap(g) { () => sum-hood(g() +[f,f] nbr{1}) } \
                         mux(uid() < 1, wrap(() => nbr{1}), wrap(() => nbr{2}))()";
const ERRATUM_3: &str = "mux(uid() < 1, (x) => pick-hood, pick-hood)\
                         (nbr{mux(uid() < 1, min-hood+, sum-hood)})(nbr{uid() + 1})";
const ERRATUM_5: &str = "def mk(x, f) { () => f(pick-hood(nbr{x})) } \
                         mux(uid() < 1, mk(True, (b) => 0), mk(5, (n) => n))()";

pub(super) fn tester(system: System) -> Tester {
    Tester::new(&Options::default(), system, 30)
}

pub(super) fn on_a_line(program: &str) -> Case {
    let rounds = semcheck_events::Options { rounds: Some(2), ..Default::default() };
    Case {
        program: parse(program, &Limits::default()).unwrap(),
        scenario: Scenario::open("line:2", &rounds).unwrap(),
    }
}

fn outcome(property: &str, system: System, program: &str) -> Result<bool, String> {
    let check = CHECKS.iter().find(|check| check.property.name == property).unwrap();
    tester(system).test(check, &on_a_line(program)).map_err(|(_, message)| message)
}

#[test]
fn every_property_is_decided_and_holds_on_generated_cases() {
    let (options, names) =
        (Options::default(), all_properties().iter().map(|it| it.name.into()).collect::<Vec<_>>());
    let campaign =
        Campaign { indices: 25, shard: Shard::WHOLE, time: None, options, command: String::new() };
    let (summary, _) = campaign.run(&Random::new(&options, System::Safe, 20, &names).unwrap(), &());
    for counts in summary.properties {
        assert!(
            counts.tested > 0 && counts.failed == 0,
            "{counts:?} {:?}",
            summary.counterexamples
        );
    }
}

#[rstest]
#[case(ERRATUM_2, Repairs::ALL, "domain-alignment", "stuck")]
#[case(ERRATUM_5, Repairs::ALL, "type-preservation", "wrong type")]
#[case(ERRATUM_3, Repairs::AS_PUBLISHED, "adequacy", "erratum 3")]
fn a_failure_is_named_and_stays_the_same_as_it_shrinks(
    #[case] program: &str,
    #[case] repairs: Repairs,
    #[case] property: &str,
    #[case] kind: &str,
) {
    let tester = Tester::new(&Options { repairs, ..Options::default() }, System::Hm, 30);
    let case = on_a_line(program);
    let failure = tester.theorems(&case, &mut ()).unwrap().failure.unwrap();
    assert!(failure.property == property && failure.kind.contains(kind), "{failure:?}");
    let shrunk = shrink(case.clone(), |case| tester.failing_check(case, &failure).is_some());
    assert!(
        shrunk.program.size() < case.program.size() && shrunk.scenario.len() == 2,
        "{}",
        shrunk.program
    );
    assert_eq!(tester.theorems(&shrunk, &mut ()).unwrap().failure, Some(failure));
}

#[rstest]
#[case("value-trees", ERRATUM_5, "not of its type")]
#[case("value-trees", ERRATUM_2, "at event 1")]
#[case("alignment-law", ERRATUM_2, "denotes {1: 2}, but its domain has the devices [0, 1]")]
fn the_errata_of_hm_break_the_other_properties_too(
    #[case] property: &str,
    #[case] program: &str,
    #[case] says: &str,
) {
    assert!(outcome(property, System::Hm, program).is_err_and(|message| message.contains(says)));
    assert_eq!(outcome(property, System::Safe, program), Ok(false));
}

#[rstest]
#[case::refused("safe-soundness", ERRATUM_5, false)]
#[case::no_field("alignment-law", "uid()", false)]
#[case::no_rep("rep-at-source", "uid()", false)]
#[case::a_rep("rep-at-source", "rep(uid()) { (x) => x + 1 }", true)]
#[case::communicates("rep-is-local", "sum-hood(nbr{1})", false)]
#[case::silent("rep-is-local", "rep(uid()) { (x) => x + 1 }", true)]
#[case::hidden_builtin("restriction-law", "def mux() { 1 } mux()", false)]
#[case::renamed("syntactic-equality", "Pair((a) => a, (b) => b)", true)]
#[case::let_expanded("syntactic-equality", "Pair(let a = 1 in a, ((b) => b)(1))", true)]
#[case::if_expanded(
    "syntactic-equality",
    "Pair(if (True) { 1 } else { 2 }, mux(True, () => snd(Pair(True, 1)), () => snd(pair(False, 2)))())",
    true
)]
#[case::not_folded("syntactic-equality", "Pair(1 + 1, 2)", true)]
fn a_property_is_decided_only_where_its_premises_hold(
    #[case] property: &str,
    #[case] program: &str,
    #[case] decided: bool,
) {
    assert_eq!(outcome(property, System::Safe, program), Ok(decided));
}

#[rstest]
#[case("sum-hood(nbr{1})", &[])]
#[case("if (uid() < 1) { 0 } else { 0 }", &["split cluster"])]
#[case("rep(() => 0) { (f) => f }()", &["moved closure"])]
#[case("pick-hood(nbr{() => 0})()", &["moved closure"])]
#[case("let u = nbr{0} in if (uid() < 1) { 0 } else { min-hood(u) }", &["restricted field", "split cluster"])]
#[case("mux(uid() < 1, min-hood, max-hood)(nbr{0})", &["restricted field", "split cluster"])]
fn coverage_tells_what_a_case_exercised(#[case] program: &str, #[case] expected: &[&str]) {
    let mut tally = Tally::default();
    tester(System::Safe).try_theorems(
        &on_a_line(program),
        1,
        &Selection::usual(THEOREMS),
        &mut tally,
    );
    let mut exercised: Vec<&str> =
        tally.exercised.into_keys().filter(|&what| what != "varying result").collect();
    exercised.sort_unstable();
    assert_eq!(exercised, expected);
}

/// Four events, each with one `nbr`, one literal, one name and one call. Only the first hears nobody.
#[test]
fn coverage_counts_the_hits_of_each_rule() {
    let mut tally = Tally::default();
    tester(System::Safe).try_theorems(
        &on_a_line("min-hood+(nbr{1})"),
        1,
        &Selection::usual(THEOREMS),
        &mut tally,
    );
    let hits = ["E-NBR", "E-LOC", "E-B-APP", "B-HOOD", "B-HOOD-ALONE", "N-FIR", "N-ENV"]
        .map(|rule| tally.rules[rule]);
    assert_eq!(hits, [4, 8, 4, 4, 1, 4, 1]);
}

#[test]
fn most_results_depend_on_the_neighbours() {
    let tester = tester(System::Safe);
    let depends = |&index: &u64| {
        programs::depends_on_neighbours(&tester, &tester.draw(&mut Rng::for_case(0, index)))
            == Some(true)
    };
    let count = (0..400).filter(depends).count();
    assert!(count > 200, "{count} of 400");
}

/// A field escapes from the devices that made it.
#[test]
fn a_finding_that_only_mono_accepts_is_replayed() {
    let tester = tester(System::Mono);
    let case = on_a_line("sum-hood(mux(uid() < 1, () => nbr{1}, () => nbr{2})())");
    let failure = tester.theorems(&case, &mut ()).unwrap().failure.unwrap();
    let witness = tester.witness(Specimen::Case(case), &failure, &|| false);
    let file = crate::Finding::new(failure, 0, witness, Language::Hfc, "").file;
    let mut findings = Default::default();
    replay(&semcheck_diagnostics::Source::new("a.hfc", &file), &Options::default(), &mut findings)
        .unwrap();
    assert_eq!(findings.report.disagreements, 1, "{file}");
}
