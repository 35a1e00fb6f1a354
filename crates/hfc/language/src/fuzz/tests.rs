//! Each property holds on generated cases, and can be made to fail.

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_events::Scenario;
use semcheck_harness::{Language, adequacy};
use semcheck_search::Campaign;
use semcheck_syntax::parse;

use super::*;
use crate::HfcLanguage;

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
    match tester(system).test(check, &on_a_line(program)) {
        Verdict::Fails(failure) => Err(failure.diagnostic.message.clone()),
        verdict => Ok(verdict == Verdict::HOLDS),
    }
}

#[test]
fn every_property_is_decided_and_holds_on_generated_cases() {
    let properties = all_properties().iter().map(|it| it.name.into()).collect();
    let request = Request { cases: Some(25), size: Some(20), properties, ..Request::default() };
    let target = HfcLanguage.fuzzer(&request).unwrap();
    let summary = request.run(HfcLanguage.about(), &*target, Campaign::default(), &|_| ()).unwrap();
    for counts in summary.properties {
        assert!(
            counts.tested > 0 && counts.failed == 0,
            "{counts:?} {:?}",
            summary.report.counterexamples
        );
    }
}

#[rstest]
#[case(ERRATUM_2, Errata::NONE, "domain-alignment", "stuck")]
#[case(ERRATUM_5, Errata::NONE, "type-preservation", "wrong type")]
#[case(ERRATUM_3, Errata::ALL, "adequacy", "erratum 3")]
fn a_failure_is_named_and_stays_the_same_as_it_shrinks(
    #[case] program: &str,
    #[case] as_published: Errata,
    #[case] property: &str,
    #[case] kind: &str,
) {
    let tester = Tester::new(&Options { as_published, ..Options::default() }, System::Hm, 30);
    let case = on_a_line(program);
    let failure = tester.theorems(&case, &mut ()).unwrap().failure.unwrap();
    assert!(failure.property == property && failure.kind.contains(kind), "{failure:?}");
    let shrunk = shrink(case.clone(), &Shrinker::default(), |case| {
        tester.failing_check(case, &failure).is_some()
    });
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
    let witness = tester.witness(case, &failure, &Shrinker::default());
    let file = witness.finding(&failure, 0, HfcLanguage.about(), &Options::default()).file.unwrap();
    let (source, plan) =
        (semcheck_diagnostics::Source::new("a.hfc", &file), adequacy::Plan::default());
    let findings = adequacy::check(&HfcLanguage, &source, "a.hfc", &plan, Campaign::default());
    assert_eq!(findings.report.disagreements, 1, "{file}");
}

/// On a device's first two rounds, the first half runs to 1, 1. As published it denotes 1, 2.
#[rstest]
#[case("1", "run alike but denote differently")]
#[case("rep(0){(n) => n + 1}", "denote the same but run differently")]
fn abstraction_fails_as_published(#[case] other: &str, #[case] how: &str) {
    let program =
        format!("Pair(((y) => rep(() => y){{(f) => f}}())(rep(0){{(n) => n + 1}}), {other})");
    assert_eq!(outcome("abstraction", System::Safe, &program), Ok(true));
    let options = Options { as_published: Errata::ALL, ..Options::default() };
    let verdict = laws::abstraction(&Tester::new(&options, System::Safe, 30), &on_a_line(&program));
    assert_eq!(
        verdict.failure().unwrap().diagnostic.message,
        format!("at event 2, the halves of the pair {how} under `denotational`")
    );
}

#[test]
fn the_search_finds_erratum_6() {
    let limits = Limits::default().with(semcheck_diagnostics::Limit::Work, 100_000_000);
    let options = Options { as_published: Errata::NONE.with(6), limits, ..Options::default() };
    let tester = Tester::new(&options, System::Mono, 30);
    let cases = (0..3000).map(|index| tester.draw(&mut Rng::for_case(0, index)));
    let mut failures = cases.filter_map(|case| tester.theorems(&case, &mut ()).ok()?.failure);
    assert!(failures.any(|failure| failure.kind.contains("erratum 6")));
}
