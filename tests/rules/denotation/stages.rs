//! The paper's stages, and the solver against them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rstest::rstest;
use semcheck_events::Shape;
use semcheck_events::arbitrary::structures;
use semcheck_literal::{Evolution, stages};
use semcheck_tests::{claim, fired};

use crate::{Case, LITERAL, ONCE, SOLVER, THRICE, TWO_ROUNDS, denote};

/// The stages of the outermost loop at the last event, with `_` where an entry is undefined.
fn table(case: &Case) -> Vec<String> {
    let (setup, last) = (case.setup(), case.structure.len() as u32 - 1);
    semcheck_literal::denote(&setup, &case.structure, &|rule| fired([rule])).unwrap();
    let row = |stage: &Evolution| {
        let entries = stage.entries().map(|(_, entry)| {
            entry.as_ref().map_or("_".into(), |value| value.show(&case.program).to_string())
        });
        Vec::from_iter(entries).join("; ")
    };
    stages(&setup, &case.structure, last).unwrap()[0].stages.iter().map(row).collect()
}

#[rstest]
#[case::a_counter("rep(0){(n) => n + 1}", THRICE, &["0; 0; 0", "1; 1; 1", "1; 2; 2", "1; 2; 3", "1; 2; 3"])]
#[case::settled_at_once("rep(4){(n) => n}", THRICE, &["4; 4; 4", "4; 4; 4"])]
#[case::share(
    "share(1){(x) => sum-hood(x)}",
    TWO_ROUNDS,
    &["1; 1; 1; 1", "1; 2; 2; 2", "1; 2; 3; 4", "1; 2; 3; 5", "1; 2; 3; 5"]
)]
#[case::over_a_cluster(
    "if (uid() < 1) { 0 } else { rep(0){(n) => n + 1} }",
    TWO_ROUNDS,
    &["0; 0", "1; 1", "1; 2", "1; 2"]
)]
#[case::captured_values_count(
    "rep(() => 0){(f) => let y = f() + 1 in () => y}",
    "0 0:0",
    &["() => 0; () => 0", "() => 1; () => 1", "() => 1; () => 2", "() => 1; () => 2"]
)]
fn each_stage_runs_the_body_on_the_one_before(
    #[case] text: &str,
    #[case] events: &str,
    #[case] expected: &[&str],
) {
    let _claim = claim("D-STAGE");
    assert_eq!(table(&denote(text, events)), expected);
}

/// In the limit `n` is one behind `t`. It is not in the early stages, where `body` runs.
#[rstest]
#[case::undefined("head(Nil)")]
#[case::endless("forever()")]
fn an_early_stage_may_be_partial(#[case] body: &str) {
    let _claim = claim("D-STAGE");
    let text = format!(
        "def forever() {{ forever() }}
         let t = sum-hood(nbr{{1}}) in
         rep(0){{(n) => if (n + 1 = t) {{ t }} else {{ {body} }}}}"
    );
    // Device 0 hears no one, then one device, then two: `t` is 1, 2 and 3 at its events.
    let case = denote(&text, "0 1 2 0:0,1 0:1,2,3");
    let expected =
        ["0; 0; 0; 0; 0", "1; 1; 1; _; _", "1; 1; 1; 2; _", "1; 1; 1; 2; 3", "1; 1; 1; 2; 3"];
    assert_eq!(table(&case), expected);
    case.gives("1; 1; 1; 2; 3");
}

/// Event 2 sees event 1, and so calls `down(30)` in R₁ alone.
#[test]
fn an_early_stage_is_unfolded_further_than_the_limit_needs() {
    let text = "def down(k) { if (k < 1) { 0 } else { down(k - 1) } }
        rep(0){(n) => 1 + down(30 * (sum-hood+(nbr{1}) - n) * (1 - uid()))}";
    assert_eq!(table(&denote(text, "0 1 0:0,1")), ["0; 0; 0", "1; 1; 1", "1; 1; 1"]);
}

#[test]
fn as_published_stages_are_equal_when_they_keep_equal_evolutions() {
    let text = "rep(() => 0){(f) => let y = uid() in () => y}";
    assert_eq!(table(&denote(text, THRICE).published()).len(), 3);
}

/// Each stage keeps the one before it.
#[test]
fn as_published_stages_with_no_limit_are_cut_short() {
    let case = denote("rep(() => 0){(f) => () => f()}", THRICE).published();
    let loops = stages(&case.setup(), &case.structure, 2).unwrap();
    assert_eq!((loops[0].stages.len(), loops[0].is_settled()), (5, false));
}

#[test]
fn the_loops_at_an_event_are_listed_once_and_outermost_first() {
    let text = "if (uid() < 1) { rep(1){(z) => z} }
        else { rep(rep(2){(a) => a}){(n) => n + rep(3){(b) => b} + sum-hood(map-hood(() => rep(4){(c) => c}))} }";
    let case = denote(text, TWO_ROUNDS);
    let loops = stages(&case.setup(), &case.structure, 3).unwrap();
    let starts = loops.iter().map(|it| case.program.quote(it.expr).to_string()[..6].to_string());
    assert_eq!(Vec::from_iter(starts), ["rep(re", "rep(2)", "rep(3)"]);
}

/// Numeric expressions in which `x` and `y` are free. Each `#` takes a subexpression.
fn expression() -> impl Strategy<Value = String> {
    const LEAVES: &[&str] = &["x", "x", "y", "y", "1", "uid()", "x + 1"];
    const FORMS: &[&str] = &[
        "rep(#){(x) => # + 1}",
        "rep(#){(y) => # + sum-hood+(nbr{y})}",
        "share(#){(s) => let x = max-hood(s) in # + x}",
        "sum-hood(nbr{#})",
        "(# - #)",
        "if (# < 2) { # } else { # }",
        "(let y = # in #)",
        "rep(() => #){(f) => let y = f() + 1 in () => #}()",
        "snd(max-hood(nbr{Pair(#, () => #)}))()",
        "fold-hood((x, y) => #, nbr{#})",
        "down(min(2, #), () => #)",
        "head(mux(# = 3, Nil, Cons(#, Nil)))",
    ];
    let leaf = prop::sample::select(LEAVES).prop_map(String::from);
    leaf.prop_recursive(3, 12, 3, |inner| {
        (prop::sample::select(FORMS), [inner.clone(), inner.clone(), inner]).prop_map(
            |(form, parts)| {
                parts.iter().fold(form.to_string(), |text, part| text.replacen('#', part, 1))
            },
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_solver_gives_the_limit_of_the_stages(body in expression(), structure in structures(Shape::default(), &Vec::new())) {
        let text = format!(
            "def down(n, f) {{ if (n < 1) {{ f() }} else {{ rep(0){{(m) => m + down(n - 1, f)}} }} }}
             let y = uid() in rep(0){{(x) => {body}}}"
        );
        let case = Case { structure, ..denote(&text, ONCE) };
        prop_assert_eq!(case.run(LITERAL), case.run(SOLVER));
    }
}
