//! Faults together, and the libraries' profiles. `S(e)` and `C(k)` are as in the tests of the faults.

mod common;

use common::expand;
use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_events::{Options, Scenario};
use semcheck_standin::Mutant::{self, *};
use semcheck_standin::{LIBRARIES, Variant, predict, predict_trace};
use semcheck_syntax::Program;
use semcheck_values::{Linked, Setup, Value};

fn profile(name: &str) -> Variant {
    let library = LIBRARIES.iter().find(|library| library.name == name).unwrap();
    library.departures.iter().copied().collect()
}

/// The values, then `fails` if the run does, then the doubt if there is one.
fn outcome(text: &str, variant: Variant, place: &str, rounds: Option<u64>) -> String {
    let scenario = Scenario::open(place, &Options { rounds, ..Options::default() }).unwrap();
    let program = Linked::new(Program::from_text(&expand(text), &Limits::default()).unwrap());
    let (setup, structure) =
        (Setup::new(&program), scenario.structure(&Limits::default()).unwrap());
    let [on_structure, on_trace] = [false, true].map(|on_trace| {
        let mut words = Vec::new();
        let emit = &mut |_, value: &Value| words.push(value.show(&program).to_string());
        let prediction = match on_trace {
            true => predict_trace(&setup, variant, scenario.trace().unwrap(), emit),
            false => predict(&setup, variant, structure, emit),
        };
        words.extend(prediction.ending.err().map(|_| "fails".into()));
        words.extend(prediction.doubt.map(|it| format!("{:?}@{}?", it.cause, it.event)));
        words.join(" ")
    });
    assert_eq!(on_structure, on_trace);
    on_structure
}

#[test]
fn each_departure_shows_on_its_witness_beyond_those_that_it_needs() {
    let is_hidden = |&&departure: &&Mutant| {
        let (with, witness) = (Variant::from(departure), departure.about().witness);
        [include_str!("steady.json"), include_str!("churn.json")].iter().all(|trace| {
            outcome(witness, with, trace, None)
                == outcome(witness, with.without(departure), trace, None)
        })
    };
    assert_eq!(Mutant::DEPARTURES.iter().filter(is_hidden).collect::<Vec<_>>(), [&HashOrder; 0]);
}

#[test]
fn each_departure_is_some_librarys_and_a_profile_lists_what_it_needs() {
    let is_unused = |it: &&Mutant| LIBRARIES.iter().all(|library| !library.departures.contains(it));
    // This one is predicted for a later release of ScaFi than the profile's.
    assert_eq!(
        Mutant::DEPARTURES.iter().filter(is_unused).collect::<Vec<_>>(),
        [&FoldRunsOwnFunction]
    );
    for library in LIBRARIES {
        assert_eq!(profile(library.name).iter().count(), library.departures.len(), "{library:?}");
    }
}

/// What the libraries themselves gave on two linked devices, for as many rounds as there are values.
#[rstest]
#[case("rufi", "if (uid() < 1) { S(1) } else { S(10) }", "1 11 11 11")]
#[case("rufi", "if (C(0) < 3) { C(0) } else { C(100) }", "1 1 2 2 3 3 4 4")]
#[case("rufi", "rep(S(1)) { (x) => S(10) }", "10 20 11 20 20 20")]
#[case("rufi", "sum-hood(nbr{0} +[f,l] if (uid() < 1) { 1 } else { 10 })", "1 11 11 11")]
#[case("rufi", "mux(uid() < 1, () => 0, () => S(10))() + S(1)", "1 12 11 12")]
#[case("rufi", "let x = nbr{uid()} in min-hood(x)", "0 1 0 1")]
#[case("yaair", "if (C(0) = 2) { 0 } else { C(0) }", "1 1 0 0 2 2 3 3")]
#[case("yaair", "mux(uid() < 1, () => S(1), () => S(10))()", "1 11 11 11")]
#[case("phyelds", "C(0) + C(100)", "3 3 7 7 11 11")]
#[case("phyelds", "sum-hood(map-hood((a) => S(a), nbr{1}))", "1 3 4 4")]
#[case("phyelds", "let f = nbr{uid() + 1} in if (uid() < 1) { 1 } else { min-hood(f) }", "1 1")]
#[case("protelis", "def k(x) { () => x } let a = k(1) in let b = k(2) in a()", "2 2")]
#[case("protelis", "def f(n) { if (n < 1) { 0 } else { f(n - 1) + n } } f(3)", "0 0")]
#[case("protelis", "mux(uid() < 1, (x) => x, (x) => x + 0)(S(1))", "1 2")]
#[case("protelis", "min-hood+(nbr{Pair(0, False)})", "Pair(infinity, infinity) Pair(0, False)")]
#[case("scafi", "min-hood(nbr{\"a\"})", "\"Z\" \"Z\"")]
#[case("scafi", "let x = nbr{uid()} in min-hood(x)", "0 1 0 1")]
#[case("scafi", "fold-hood((a, b) => S(1), nbr{5})", "5 0")]
#[case("scafi", "fold-hood((a, b) => pick-hood(nbr{1}), nbr{5})", "5 fails")]
#[case("scafi", "fold-hood((a, b) => min-hood(nbr{a}), nbr{5})", "5 infinity")]
#[case("scafi", "if (uid() < 1) { S(1) } else { S(10) }", "1 10 1 10")]
#[case("scafi", "sum-hood(nbr{0} +[f,l] (uid() + 1))", "1 3 3 3")]
#[case("scafi", "max-hood(map-hood((x) => S(x), nbr{uid() + 1}))", "1 3 3 3")]
#[case("scafi", "rep(let x = 1 in S(x)) { (x) => S(10) }", "10 20 11 20 20 20")]
#[case(
    "scafi",
    "max-hood(nbr{Pair(Nil, uid())})",
    "Pair(Nil, 0) Pair(Nil, 0) Pair(Nil, 1) Pair(Nil, 0)"
)]
fn a_profile_gives_what_its_library_gave(
    #[case] name: &str,
    #[case] text: &str,
    #[case] gave: &str,
) {
    let values = gave.replace(", ", ",").split(' ').count() as u64;
    assert_eq!(outcome(text, profile(name), "complete:2", Some(values / 2)), gave);
}

/// Worked out from the predictions, for one round of three linked devices.
#[rstest]
#[case("collektive", "min-hood+(nbr{uid()})", "2147483647 0 0")]
#[case("collektive", "mux(uid() < 1, min-hood, sum-hood)(nbr{1})", "1 2 3")]
#[case("collektive", "let x = nbr{1} in if (uid() < 1) { 0 } else { sum-hood(x) }", "0 1 2")]
#[case("collektive", "mux(uid() < 1, () => S(1), () => S(1))()", "1 1 2")]
#[case("collektive", "def f() { S(1) } def g() { S(10) } mux(uid() < 1, f, g)()", "1 11 21")]
#[case("collektive", "fold-hood((a, b) => S(1), nbr{0})", "0 1 fails")]
fn a_profile_gives_what_is_predicted(#[case] name: &str, #[case] text: &str, #[case] values: &str) {
    assert_eq!(outcome(text, profile(name), "complete:3", Some(1)), values);
}

/// Device 0 sends a function that gives 10, and the others one that gives 1.
#[test]
fn scafi_runs_a_neighbours_function_unless_the_prediction_is_added() {
    let text = "max-hood(map-hood((f) => f(), nbr{mux(uid() < 1, () => 10, () => 1)}))";
    let run = |variant| outcome(text, variant, "complete:3", Some(1));
    assert_eq!(run(profile("scafi")), "10 10 10");
    assert_eq!(run(profile("scafi").with(FoldRunsOwnFunction)), "10 1 1");
}

/// In its second round, the last `rep` finds the number that the one in the initial value has left.
#[test]
fn scafi_stops_at_a_state_of_another_type() {
    let text = "min-hood+(nbr{rep(0 < C(0)) { (x) => rep(False) { (y) => y } }})";
    assert_eq!(outcome(text, profile("scafi"), "line:1", Some(2)), "True fails");
}

/// No departure touches these two, so the values are the calculus's.
#[rstest]
#[case("share(0) { (x) => max-hood(x) + 1 }", "1 2 3")]
#[case("min-hood(nbr{(x) => x + 1})(uid())", "1 2 3")]
fn scafi_runs_what_it_lacks(#[case] text: &str, #[case] values: &str) {
    assert_eq!(outcome(text, profile("scafi"), "complete:3", Some(1)), values);
}

/// A lone device is away in its second round. The calculus gives 1 0 1.
#[rstest]
#[case::in_an_inner_arm("if (True) { C(0) } else { 0 }", "1 0 2")]
#[case::in_a_receiver("fst(pair(C(0), 0))", "1 0 2")]
#[case::under_a_statement("let x = 0 in if (True) { C(0) } else { 0 }", "1 0 2")]
#[case::directly_in_the_arm("C(0) + 0", "1 0 1")]
#[case::in_an_inner_guard("if (C(0) = 1) { 1 } else { 2 }", "1 0 1")]
#[case::inside_a_call("(() => if (True) { C(0) } else { 0 })()", "1 0 1")]
#[case::in_an_argument_of_a_def("max(0, if (True) { C(0) } else { 0 })", "1 0 1")]
fn protelis_keeps_only_the_state_that_erasing_misses(#[case] arm: &str, #[case] values: &str) {
    let text = format!("if (C(0) = 2) {{ 0 }} else {{ {arm} }}");
    assert_eq!(outcome(&text, profile("protelis"), "line:1", Some(3)), values);
}

#[test]
fn faults_combine() {
    let run = |faults: &[Mutant]| {
        let text = "fold-hood((a, b) => a * 10 + b, nbr{uid() + 1})";
        outcome(text, faults.iter().copied().collect(), "complete:3", Some(1))
    };
    assert_eq!(run(&[FoldStartsWithSelf]), "1 21 312");
    assert_eq!(run(&[FoldAccumulatorSecond]), "1 21 51");
    // Device 2 folds 3, 1, 2, to 2 * 10 + (1 * 10 + 3).
    assert_eq!(run(&[FoldStartsWithSelf, FoldAccumulatorSecond]), "1 12 33");
}

#[rstest]
#[case("rufi", "fold-hood((a, b) => a * 10 + b, nbr{uid() + 1})", "1 21 312 HashOrder@2?")]
#[case("rufi", "fold-hood((a, b) => a + b, nbr{uid() + 1})", "1 3 6")]
#[case("scafi", "min-hood+(nbr{() => 0})()", "0 0 0 BoundIsAFunction@0?")]
#[case("scafi", "max-hood(nbr{mux(uid() = 1, nan, uid())})", "0 0 nan HashOrder@2?")]
#[case("scafi", "max-hood(nbr{0 - uid()})", "0 0 0")]
#[case("protelis", "min(() => 0, () => 1)()", "0 0 0 OrderOfFunctions@0?")]
#[case("protelis", "def f() { 0 } min(f, f)()", "0 0 0")]
#[case("protelis", "1 / (0 * (1 - uid()))", "infinity infinity infinity NegativeZero@2?")]
fn what_is_left_out_raises_a_doubt_where_it_matters(
    #[case] name: &str,
    #[case] text: &str,
    #[case] values: &str,
) {
    assert_eq!(outcome(text, profile(name), "complete:3", Some(1)), values);
}
