//! Each planted fault shows on its witness, and does what the fault that it copies did.

mod common;

use std::collections::BTreeSet;

use common::expand;
use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::{Options, Scenario};
use semcheck_standin::Mutant::{self, *};
use semcheck_standin::{accepts, run, run_trace};
use semcheck_syntax::Program;
use semcheck_types::{System, infer};
use semcheck_values::{Emit, Linked, Setup, Stop};

const TRACES: [&str; 2] = [include_str!("steady.json"), include_str!("churn.json")];

fn resolve(text: &str) -> Program {
    Program::from_text(text, &Limits::default()).unwrap()
}

fn open(place: &str, rounds: Option<u64>) -> Scenario {
    Scenario::open(place, &Options { rounds, ..Options::default() }).unwrap()
}

/// The values of a run, followed by `stops` if it does.
fn values(text: &str, engine: impl Fn(&Setup<'_>, Emit<'_>) -> Result<(), Stop>) -> String {
    let program = Linked::new(resolve(text));
    let setup =
        Setup { limits: Limits::default().with(Limit::CallDepth, 50), ..Setup::new(&program) };
    let mut values = Vec::new();
    let ending = engine(&setup, &mut |_, value| values.push(value.show(&program).to_string()));
    values.extend(ending.err().map(|_| "stops".into()));
    values.join(" ")
}

fn on_trace(text: &str, mutant: Option<Mutant>, scenario: &Scenario) -> String {
    values(text, |setup, emit| run_trace(setup, mutant, scenario.trace().unwrap(), emit))
}

fn on_structure(text: &str, mutant: Option<Mutant>, scenario: &Scenario) -> String {
    let structure = scenario.structure(&Limits::default()).unwrap();
    values(text, |setup, emit| run(setup, mutant, structure, emit))
}

#[test]
fn each_fault_in_evaluation_shows_on_its_witness() {
    let scenarios = TRACES.map(|trace| open(trace, None));
    let is_hidden = |&&mutant: &&Mutant| {
        let witness = mutant.about().witness;
        assert!(infer(&resolve(witness), System::Safe, &Limits::default()).is_ok(), "{witness}");
        scenarios.iter().all(|scenario| {
            let trace = scenario.trace().unwrap();
            let right =
                values(witness, |setup, emit| semcheck_device::run_trace(setup, trace, emit));
            assert_eq!(on_trace(witness, None, scenario), right, "{witness}");
            assert_eq!(on_structure(witness, None, scenario), right, "{witness}");
            on_trace(witness, Some(mutant), scenario) == right
        })
    };
    let in_evaluation = Mutant::ALL.iter().filter(|mutant| !mutant.is_in_typing());
    assert_eq!(in_evaluation.filter(is_hidden).collect::<Vec<_>>(), Vec::<&Mutant>::new());
}

#[test]
fn each_fault_in_typing_accepts_its_ill_typed_witness() {
    let limits = Limits::default();
    for &mutant in Mutant::ALL.iter().filter(|mutant| mutant.is_in_typing()) {
        let witness = resolve(mutant.about().witness);
        assert!(infer(&witness, System::Hm, &limits).is_err(), "{mutant:?}");
        assert_eq!(accepts(&witness, None, &limits), Ok(false), "{mutant:?}");
        assert_eq!(accepts(&witness, Some(mutant), &limits), Ok(true), "{mutant:?}");
    }
}

#[test]
fn names_are_distinct() {
    for mutant in Mutant::every() {
        assert_eq!(Mutant::named(mutant.about().name), Some(mutant));
    }
}

#[test]
fn every_evaluation_rule_has_a_fault() {
    let broken: BTreeSet<_> = Mutant::ALL.iter().map(|mutant| mutant.about().rule).collect();
    let rules =
        ["E-LOC", "E-FLD", "E-B-APP", "E-D-APP", "E-NBR", "E-REP", "E-SHARE", "N-FIR", "N-ENV"];
    assert!(broken.is_superset(&rules.into()));
}

/// The wrong values are those that rufi, yaair, phyelds or FCPP gave: four rounds of two linked
/// devices. `S(e)` stands for `sum-hood(nbr{e})`, and `C(k)` for a counter that starts after k.
#[rstest]
#[case(IfDoesNotSplit, "if (uid() < 1) { S(1) } else { S(10) }", "1 11 11 11 11 11 11 11")]
#[case(IfDoesNotSplit, "if (C(0) < 3) { C(0) } else { C(100) }", "1 1 2 2 3 3 4 4")]
#[case(RepInitShiftsSlots, "rep(S(1)) { (x) => S(10) }", "10 20 11 20 20 20 20 20")]
#[case(
    LiftAsksNeighbours,
    "sum-hood(nbr{0} +[f,l] if (uid() < 1) { 1 } else { 10 })",
    "1 11 11 11 11 11 11 11"
)]
#[case(StateSurvivesAbsence, "if (C(0) = 2) { 0 } else { C(0) }", "1 1 0 0 2 2 3 3")]
#[case(NbrSendsUpdatedState, "rep(0) { (x) => S(x) + 1 }", "1 2 4 7 12 20 33 54")]
#[case(RepsShareACell, "C(0) + C(100)", "3 3 7 7 11 11 15 15")]
#[case(FoldKeepsAPast, "fold-hood((a, b) => a + b + C(0), nbr{0})", "0 1 1 2 2 3 3 4")]
#[case(CallsDoNotSplit, "mux(uid() < 1, () => S(1), () => S(10))()", "1 11 11 11 11 11 11 11")]
#[case(LambdasShareAName, "mux(uid() < 1, () => S(1), () => S(10))()", "1 11 11 11 11 11 11 11")]
#[case(CallsOpenNoScope, "mux(uid() < 1, () => 0, () => S(10))() + S(1)", "1 12 11 12 11 12 11 12")]
#[case(
    FieldsNeverRestricted,
    "let f = nbr{uid() + 1} in if (uid() < 1) { min-hood(f) } else { min-hood(f) }",
    "1 1 1 1 1 1 1 1"
)]
#[case(
    LambdasFiledByName,
    "let g = () => S(1) in if (uid() < 1) { g() } else { g() }",
    "1 2 2 2 2 2 2 2"
)]
fn copies_a_library(#[case] mutant: Mutant, #[case] program: &str, #[case] wrong: &str) {
    let (program, scenario) = (expand(program), open("complete:2", Some(4)));
    assert_eq!(on_structure(&program, Some(mutant), &scenario), wrong);
    assert_ne!(on_structure(&program, None, &scenario), wrong);
}

/// Two rounds of three linked devices, with the right values and then the wrong ones.
#[rstest]
#[case(
    NestedIfDoesNotSplit,
    "if (uid() < 1) { if (True) { S(1) } else { 0 } } else { if (True) { S(1) } else { 0 } }",
    "1 1 2 1 2 2",
    "1 2 3 3 3 3"
)]
#[case(LogicIsLazy, "mux(uid() < 1 or S(1) > 2, 1, 0)", "1 0 1 1 1 1", "1 0 0 1 0 0")]
#[case(
    ShallowTags,
    "mux(uid() < 1, () => S(1), () => S(10))()",
    "1 10 20 1 20 20",
    "1 11 21 21 21 21"
)]
#[case(ClosuresCaptureNothing, "def k(x) { () => x } k(uid())()", "0 1 2 0 1 2", "stops")]
#[case(ArgumentsShareASlot, "S(1) + S(10)", "11 22 33 33 33 33", "11 31 51 51 51 51")]
#[case(InnerCallOpensNoSlot, "S(1) + (S(10) + 0)", "11 22 33 33 33 33", "11 31 51 51 51 51")]
#[case(DefsFiledByName, "def f(v) { S(v) } f(1) + f(10)", "11 22 33 33 33 33", "11 31 51 51 51 51")]
#[case(
    RecursionReusesPosition,
    "def f(k) { if (k > 10) { 0 } else { S(k) + f(k * 10) } } f(1)",
    "11 22 33 33 33 33",
    "11 31 51 51 51 51"
)]
#[case(
    NbrSlotsAreCounted,
    "(if (uid() < 1) { S(1) } else { 0 }) + S(10)",
    "11 20 30 31 30 30",
    "11 10 20 11 20 20"
)]
#[case(
    FieldsNeverRestricted,
    "let x = nbr{1} in if (uid() < 1) { 0 } else { sum-hood(x +[f,f] nbr{10}) }",
    "0 11 22 0 22 22",
    "0 stops"
)]
#[case(
    FieldsNeverRestricted,
    "mux(uid() < 1, (x) => 0, (x) => sum-hood(x))(nbr{uid() + 1})",
    "0 2 5 0 5 5",
    "0 3 6 0 6 6"
)]
#[case(FieldRebuiltByNbr, "((x) => sum-hood(x))(nbr-range())", "0 1 2 2 2 2", "0 0 0 0 0 0")]
#[case(NbrKeepsFirstValue, "S(C(0))", "1 2 3 4 5 6", "1 2 3 3 3 3")]
#[case(NbrOwnEntryIsStale, "S(C(0))", "1 2 3 4 5 6", "1 2 3 3 4 5")]
#[case(ShareSendsOldValue, "share(0) { (x) => max-hood(x) + 1 }", "1 2 3 4 5 6", "1 1 1 2 2 2")]
#[case(
    FoldStartsWithSelf,
    "fold-hood((a, b) => a * 10 + b, nbr{uid() + 1})",
    "1 12 123 123 123 123",
    "1 21 312 123 213 312"
)]
#[case(
    FoldAccumulatorSecond,
    "fold-hood((a, b) => a * 10 + b, nbr{uid() + 1})",
    "1 12 123 123 123 123",
    "1 21 51 51 51 51"
)]
#[case(MapSeesNeighbours, "sum-hood(map-hood((a) => S(a), nbr{1}))", "1 2 3 3 3 3", "1 4 9 9 9 9")]
#[case(OwnExportNotKept, "C(0)", "1 1 1 2 2 2", "1 1 1 1 1 1")]
#[case(FiledUnderReceiver, "S(uid() + 1)", "1 3 6 6 6 6", "1 2 3 1 2 3")]
fn changes_the_values(
    #[case] mutant: Mutant,
    #[case] program: &str,
    #[case] right: &str,
    #[case] wrong: &str,
) {
    let (program, scenario) = (expand(program), open("complete:3", Some(2)));
    for values in [on_structure, on_trace] {
        assert_eq!(values(&program, None, &scenario), right);
        assert_eq!(values(&program, Some(mutant), &scenario), wrong);
    }
}
