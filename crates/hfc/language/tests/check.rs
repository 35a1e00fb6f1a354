//! `check`, sampled and exhaustive, on programs whose verdicts are known.

use rstest::rstest;
use semcheck_behaviour::{Bounds, Outcome, Witness, check};
use semcheck_diagnostics::{Limits, Source};
use semcheck_harness::{Directives, Keep, Language, Options, Problem};
use semcheck_hfc_language::HfcLanguage;
use semcheck_search::Campaign;

const GRADIENT: &str =
    "share(infinity) { (d) => mux(sns-source(), 0, min-hood+(d +[f,f] nbr-range())) }";
const CAPPED_HOPS: &str = "share(3) { (d) => mux(sns-source(), 0, min(3, min-hood+(d) + 1)) }";
/// Leads unless a neighbour does. Two that fire at once give way to each other for ever.
const POLITE: &str = "share(False) { (leads) => not(any-hood+(leads)) }";

/// `claims` are directives, with `;` between them.
fn try_check(program: &str, claims: &str, cases: u64) -> Result<Outcome, Problem> {
    let directives: String = claims.split(';').map(|it| format!("//@ {}\n", it.trim())).collect();
    let source = Source::new("test", &(directives + program));
    let Directives { claims, scope, .. } = Directives::parse(&source, HfcLanguage.about()).unwrap();
    let patience = scope.patience.unwrap_or(24);
    let bounds = Bounds {
        cases: Some(cases),
        patience,
        max_states: Some(20_000),
        ..Bounds::of(scope, Options::default())
    };
    let program = HfcLanguage.load(&source, None, &Limits::default()).unwrap();
    check(&*program, &claims, &bounds, Campaign::default())
}

fn checked(program: &str, claims: &str) -> Outcome {
    try_check(program, claims, 30).unwrap()
}

fn refuted(program: &str, claims: &str) -> Witness {
    try_check(program, claims, 1000).unwrap().witness.expect("there is a counterexample")
}

#[rstest]
#[case::distance(
    GRADIENT,
    "eventually: value = net-distance(sns-source()); assume: net-any(sns-source())"
)]
#[case::never_too_low(GRADIENT, "always: value >= net-distance(sns-source()); from: cold")]
#[case::hops(CAPPED_HOPS, "eventually: value = min(3, net-hops(sns-source())); settles")]
#[case::neighbours_in_one_snapshot("uid()", "always: all-hood(nbr{value} =[f,f] nbr{uid()})")]
#[case::the_unfired_are_passed_over(
    "1",
    "always: net-sum(value) <= net-sum(1) and net-min(value) = 1"
)]
#[case::two_steps_away(
    "sum-hood(nbr{sum-hood(nbr{1})})",
    "eventually: value = sum-hood(nbr{sum-hood(nbr{1})})"
)]
#[case::a_variable_at_a_neighbour(
    "uid()",
    "eventually: let v = value in max-hood(nbr{v}) = max-hood(nbr{uid()})"
)]
#[case::a_branch_only_chooses(
    "sum-hood(nbr{1})",
    "eventually: if (uid() < 2) { sum-hood(nbr{1}) = value and net-sum(1) >= value } else { True }"
)]
#[case::a_def_aligns(
    "def alike() { if (uid() < 2) { sum-hood(nbr{1}) } else { sum-hood(nbr{1}) } } alike()",
    "eventually: value = alike()"
)]
#[case::an_observer_in_a_lambda(
    "uid()",
    "eventually: all-hood(map-hood((x) => x <= net-max(value), nbr{value}))"
)]
#[case::pairs_are_ordered("pair(0, uid())", "eventually: snd(net-min(value)) = net-min(uid())")]
#[case::a_field("nbr{uid()}", "eventually: value = nbr{uid()}")]
#[case::a_function("((k) => () => k)(uid())", "always: value() = uid()")]
#[case::a_sensor_of_the_property_alone("0", "always: value = 0 or sns-door()")]
#[case::its_own_names(
    "def net-sum(value) { value } net-sum(1)",
    "eventually: net-sum(value) = net-sum(1); settles"
)]
#[case::given_readings("sns-num()", "always: value = 4 or value = 7; readings sns-num: 4, 7")]
#[case::recovers_from_anywhere(
    "share(3) { (d) => mux(sns-source(), 0, min(3, max(0, min-hood+(d)) + 1)) }",
    "eventually: value = min(3, net-hops(sns-source())); from: anywhere"
)]
fn true_claims_are_decided(#[case] program: &str, #[case] claims: &str) {
    let outcome = checked(program, claims);
    assert_eq!(outcome.witness.as_ref().map(|it| &it.message), None);
    assert!(outcome.passes() && outcome.decided() > 0 && outcome.held_to_bound == 0);
}

#[rstest]
#[case::stable_and_wrong(GRADIENT, "eventually: value = net-hops(sns-source())", "eventually", 2)]
#[case::too_low_after_a_change(
    GRADIENT,
    "always: value >= net-distance(sns-source())",
    "always",
    2
)]
#[case::only_in_lock_step(POLITE, "settles", "settles", 2)]
#[case::only_at_uneven_rates(
    "let age = rep(0) { (n) => min(n + 1, 9) } in age - min-hood(nbr{age})",
    "always: value < 4; from: cold",
    "always",
    2
)]
#[case::undefined("Nil", "always: head(value) = 1", "always", 1)]
#[case::the_second_claim(
    "uid()",
    "always: value >= 0; always: net-sum(1) < 3; from: cold",
    "always",
    3
)]
#[case::a_ring("1", "always: net-sum(sum-hood+(nbr{1})) < 2 * net-sum(1); from: cold", "always", 3)]
#[case::corrupted("rep(0) { (n) => n }", "eventually: value = 0; from: anywhere", "eventually", 1)]
#[case::a_corrupted_list(
    "rep(tail(Cons(1, Nil))) { (l) => l }",
    "always: value = Nil; from: anywhere",
    "always",
    1
)]
#[case::chance("random()", "always: value < 0.9", "always", 1)]
fn false_claims_are_shrunk(
    #[case] program: &str,
    #[case] claims: &str,
    #[case] property: &str,
    #[case] devices: usize,
) {
    let witness = refuted(program, claims);
    let case = witness.case.unwrap();
    let on_at_the_end = case["environment"]["links"].as_object().unwrap().len();
    let fired = witness.exhibits[0].structure.devices().len();
    assert_eq!((witness.property, on_at_the_end.max(fired)), (property, devices));
    let replayed = try_check(program, &format!("{claims}; replay: {case}"), 1).unwrap();
    assert_eq!(replayed.witness.unwrap().message, witness.message);
}

#[test]
fn a_counterexample_gives_the_parts_of_its_property() {
    let witness = refuted("rep(0) { (n) => n + 2 }", "always: value < net-sum(5)");
    assert_eq!(witness.message, "`value < net-sum(5)` is false at device 0 after event 2");
    assert_eq!(witness.parts, [("value".into(), "6".into()), ("net-sum(5)".into(), "5".into())]);
}

#[test]
fn a_cycle_is_shown_and_any_engine_replays_it() {
    let exhibit = &refuted(POLITE, "settles").exhibits[0];
    let program = HfcLanguage.load(&Source::new("test", POLITE), None, &Limits::default()).unwrap();
    let options = Options::default();
    let run =
        program.run(program.engines(&options)[0], &exhibit.scenario, &options, Keep::All).unwrap();
    assert_eq!(run.values, exhibit.runs[0].values);
    let cycle = run.values[exhibit.cycle_from.unwrap()..].iter().map(|(_, value)| value.as_str());
    assert_eq!(cycle.collect::<Vec<_>>(), ["False", "False", "True", "True"]);
}

#[rstest]
#[case::a_counter("rep(0) { (n) => n + 1 }", "eventually: value > 5", [0, 30, 0, 0])]
#[case::too_late("rep(0) { (n) => min(n + 1, 5000) }", "eventually: value = 5000", [0, 0, 0, 30])]
#[case::time("0 * now()", "settles", [0, 30, 0, 0])]
#[case::time_in_the_property("0", "eventually: now() > value", [0, 30, 0, 0])]
#[case::time_in_an_unused_def("def clock() { now() } 0", "settles", [30, 0, 0, 0])]
#[case::a_pick("pick-hood(nbr{1})", "settles", [0, 30, 0, 0])]
#[case::a_filter("rep(0) { (x) => (x + 1) / 2 }", "settles; tolerance: 1e-3", [0, 30, 0, 0])]
#[case::nothing_assumed("1", "always: False; assume: False", [0, 0, 30, 0])]
#[case::undefined("head(Nil)", "settles", [0, 0, 0, 30])]
fn cases_are_counted_by_what_they_show(
    #[case] program: &str,
    #[case] claims: &str,
    #[case] counts: [u64; 4],
) {
    let outcome = checked(program, claims);
    assert_eq!(
        [outcome.decided(), outcome.held_to_bound, outcome.discarded, outcome.report.inconclusive],
        counts
    );
    assert_eq!(outcome.passes(), counts[0] + counts[1] > 0);
}

#[test]
fn an_assumption_binds_the_past_only_for_always() {
    let once_high = "rep(False) { (high) => high or sns-num() > 0 }";
    assert!(
        try_check(once_high, "always: not(value); assume: sns-num() <= 0", 200).unwrap().passes()
    );
    assert_eq!(
        refuted(once_high, "eventually: not(value); assume: sns-num() <= 0").property,
        "eventually"
    );
}

#[test]
fn the_awkward_cases_are_tried() {
    let tried = try_check("1", "settles", 200).unwrap().tried;
    for feature in
        ["a lone device", "a split network", "a ring", "a reboot", "lock step", "uneven rates"]
    {
        assert!(tried.contains_key(feature), "{feature}");
    }
}

#[test]
fn a_sensor_of_an_unused_def_is_not_shown() {
    let witness = refuted("def idle() { sns-temp() } sns-num()", "always: value < 1");
    let sensors = &witness.exhibits[0].structure.event(0).inputs.sensors;
    assert_eq!(
        sensors.iter().map(|(name, it)| format!("{name}={it}")).collect::<Vec<_>>(),
        ["sns-num=1"]
    );
}

#[rstest]
#[case("1", "from: cold", "usage")]
#[case("1", "always: value", "bad-property")]
#[case("1", "always: rep(True) { (b) => b }", "bad-property")]
#[case("def ever(b) { rep(b) { (x) => x or b } } 1", "always: ever(True)", "bad-property")]
#[case("1", "settles; assume: value = 1", "bad-property")]
#[case("1", "always: net-sum(1, 2) = 1", "bad-property")]
#[case("1", "always: all-hood(map-hood(net-all, nbr{True}))", "bad-property")]
#[case("True", "always: value > 0", "type-mismatch")]
#[case("sns-num()", "settles; readings sns-num: True", "bad-reading")]
#[case("1", "settles; replay: {}", "bad-case")]
#[case("dt()", "settles; exhaustive", "usage")]
#[case("1", "always: random() < 1; exhaustive", "usage")]
#[case("pick-hood(nbr{1})", "settles; exhaustive", "usage")]
#[case("1", "settles; exhaustive; from: anywhere", "usage")]
fn what_cannot_be_checked_is_refused(
    #[case] program: &str,
    #[case] claims: &str,
    #[case] code: &str,
) {
    assert_eq!(try_check(program, claims, 1).err().unwrap().diagnostic.code, code);
}

#[rstest]
// Graphs with a Boolean at each device, up to renaming: 2 + 6 + 20.
#[case::renamings_are_skipped(
    CAPPED_HOPS,
    "eventually: value = min(3, net-hops(sns-source()))",
    28
)]
#[case::after_a_change(
    CAPPED_HOPS,
    "eventually: value = min(3, net-hops(sns-source())); from: history",
    28
)]
// These fail only if some device is never given another turn. There are 1 + 2 + 8 graphs.
#[case::unfair_gossip(
    "share(uid()) { (low) => min-hood(low) }",
    "eventually: value = net-min(uid())",
    11
)]
#[case::blinks_until_heard(
    "let ready = rep(0) { (n) => min(n + 1, 2) } = 2 in rep(False) { (b) => all-hood(nbr{ready}) or not(b) }",
    "eventually: value; settles",
    1 + 2 + 4
)]
fn an_exhaustive_pass_is_complete(
    #[case] program: &str,
    #[case] claims: &str,
    #[case] networks: u64,
) {
    let outcome = checked(program, &format!("{claims}; exhaustive"));
    assert_eq!(outcome.witness.as_ref().map(|it| &it.message), None);
    assert!(outcome.passes());
    assert_eq!(outcome.explored.map(|it| (it.complete, it.networks)), Some((true, networks)));
}

#[rstest]
#[case::lock_step(POLITE, "settles", "settles")]
#[case::one_id("uid() = 2 and sum-hood(nbr{1}) = 2", "always: not(value)", "always")]
#[case::a_lost_link(
    "share(uid()) { (low) => min-hood(low) }",
    "eventually: value = net-min(uid()); from: history",
    "eventually"
)]
#[case::a_changed_reading(
    "rep(sns-bool()) { (first) => first }",
    "eventually: value = sns-bool(); from: history",
    "eventually"
)]
#[case::in_an_endless_space("rep(0) { (n) => n + 1 }", "always: value < 50", "always")]
fn exploring_finds_and_confirms(
    #[case] program: &str,
    #[case] claims: &str,
    #[case] property: &str,
) {
    assert_eq!(refuted(program, &format!("{claims}; exhaustive")).property, property);
}

#[rstest]
#[case::endless("rep(0) { (n) => n + 1 }")]
#[case::undefined_somewhere("if (sum-hood(nbr{1}) = 3) { head(Nil) } else { 1 }")]
fn a_partial_exploration_is_no_pass(#[case] program: &str) {
    let outcome = checked(program, "always: value > 0; exhaustive");
    assert!(!outcome.passes() && outcome.witness.is_none() && !outcome.explored.unwrap().complete);
}

/// A device's Boolean is a function of its last one, and of whether any neighbour's is true. This runs
/// every short schedule on every connected graph of up to three devices, without semcheck.
struct Automaton {
    table: u8,
    initial: bool,
}

/// Those that have fired, and those that are true, with a bit for each device.
type State = (u8, u8);

impl Automaton {
    fn program(&self) -> String {
        let word = |truth: bool| if truth { "True" } else { "False" };
        let [a, b, c, d] = [0, 1, 2, 3].map(|row| word(self.table >> row & 1 == 1));
        let choice = format!("mux(local-hood(x), mux(any, {d}, {c}), mux(any, {b}, {a}))");
        format!("share({}) {{ (x) => let any = any-hood+(x) in {choice} }}", word(self.initial))
    }

    fn step(&self, graph: &[u8], (fired, trues): State, turn: u8) -> State {
        let next = |device: usize| {
            let own =
                if fired >> device & 1 == 1 { trues >> device & 1 } else { self.initial.into() };
            (self.table >> (2 * own + u8::from(trues & graph[device] != 0)) & 1) << device
        };
        (fired | turn, trues & !turn | (0..graph.len()).map(next).sum::<u8>() & turn)
    }

    /// Whether some schedule refutes `always: value`, `eventually: value` and `settles`.
    fn refutations(&self, devices: usize) -> [bool; 3] {
        let mut found = [false; 3];
        let graphs: [&[u8]; 4] = [&[0], &[2, 1], &[2, 5, 2], &[6, 5, 3]];
        for graph in graphs.into_iter().filter(|graph| graph.len() == devices) {
            let everyone = (1u8 << graph.len()) - 1;
            let mut reached = vec![(0, 0)];
            for _ in 0..6 {
                for (state, turn) in reached
                    .clone()
                    .into_iter()
                    .flat_map(|it| (1..=everyone).map(move |turn| (it, turn)))
                {
                    let next = self.step(graph, state, turn);
                    found[0] |= next.1 & turn != turn;
                    reached.extend((!reached.contains(&next)).then_some(next));
                }
            }
            for start in reached.into_iter().filter(|(fired, _)| *fired == everyone) {
                // The state, who has fired since the start, and whether anything has changed.
                let mut walks = vec![(start, 0, false)];
                for _ in 0..8 {
                    let onward = |&(state, fair, moved): &(State, u8, bool)| {
                        (1..=everyone).map(move |turn| {
                            let next = self.step(graph, state, turn);
                            (next, fair | turn, moved || next != state)
                        })
                    };
                    walks = walks.iter().flat_map(onward).collect();
                    walks.sort_unstable();
                    walks.dedup();
                    for (.., moved) in walks.iter().filter(|it| (it.0, it.1) == (start, everyone)) {
                        found[1] |= start.1 != everyone;
                        found[2] |= moved;
                    }
                }
            }
        }
        found
    }
}

#[test]
fn exploring_agrees_with_brute_force_over_schedules() {
    let mut verdicts = std::collections::BTreeSet::new();
    for number in 0..96 {
        let (automaton, devices) = (
            Automaton { table: number / 6, initial: number % 2 == 1 },
            usize::from(number / 2 % 3) + 1,
        );
        let scope = format!("exhaustive; devices: {devices}; assume: net-sum(1) = {devices}");
        let explored = ["always: value", "eventually: value", "settles"].map(|claim| {
            let outcome = checked(&automaton.program(), &format!("{claim}; {scope}"));
            assert_ne!(outcome.passes(), outcome.witness.is_some());
            outcome.witness.is_some()
        });
        assert_eq!(explored, automaton.refutations(devices), "{}", automaton.program());
        verdicts.insert(explored);
    }
    // Some pass, some settle on the wrong value, and some never settle.
    for verdict in [[false; 3], [true, true, false], [true; 3]] {
        assert!(verdicts.contains(&verdict), "{verdict:?}");
    }
}
