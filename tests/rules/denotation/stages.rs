//! The paper's stages, and the solver against them.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rstest::rstest;
use semcheck_denotational::{Stages, run_by_stages, stages};
use semcheck_diagnostics::{Exceeded, Limit, Limits};
use semcheck_events::Shape;
use semcheck_events::arbitrary::structures;
use semcheck_tests::{claim, fired};
use semcheck_values::{FaultKind, Value};

use crate::{Case, ONCE, THRICE, TWO_ROUNDS, denote};

/// The stages of the outermost loop at the last event, with `_` where an entry is undefined.
fn table(case: &Case) -> Vec<String> {
    let loops = stages(&case.setup(), &case.structure, case.structure.len() - 1, 1).unwrap();
    fired([Stages::RULE]);
    let entry = |entry: &Option<Value>| {
        entry.as_ref().map_or("_".into(), |value| value.show(&case.program).to_string())
    };
    loops[0].stages.iter().map(|row| row.iter().map(entry).collect::<Vec<_>>().join("; ")).collect()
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
#[case::over_its_share_of_steps("down(30)")]
fn an_early_stage_may_be_partial(#[case] body: &str) {
    let _claim = claim("D-STAGE");
    let text = format!(
        "def forever() {{ forever() }}
         def down(k) {{ if (k < 1) {{ 0 }} else {{ down(k - 1) }} }}
         let t = sum-hood(nbr{{1}}) in
         rep(0){{(n) => if (n + 1 = t) {{ t }} else {{ {body} }}}}"
    );
    // Device 0 hears no one, then one device, then two: `t` is 1, 2 and 3 at its events.
    let case =
        denote(&text, "0 1 2 0:0,1 0:1,2,3").within(Limits::default().with(Limit::Steps, 10_000));
    let expected =
        ["0; 0; 0; 0; 0", "1; 1; 1; _; _", "1; 1; 1; 2; _", "1; 1; 1; 2; 3", "1; 1; 1; 2; 3"];
    assert_eq!(table(&case), expected);
    assert_eq!(by_stages(&case), case.run());
}

/// On n events of one device, the body is endless at n - 1 entries of R₁. Later stages only read those.
#[rstest]
#[case(101, None)]
#[case(102, Some(FaultKind::Limit(Exceeded { limit: Limit::Steps, most: 10_000 })))]
fn the_stages_are_given_up_after_a_hundred_overruns(
    #[case] events: u32,
    #[case] fault: Option<FaultKind>,
) {
    let text = "def forever() { forever() }
        let t = rep(0){(m) => m + 1} in rep(0){(n) => if (n + 1 = t) { t } else { forever() }}";
    let chain: String = (1..events).map(|event| format!(" 0:{}", event - 1)).collect();
    let case =
        denote(text, &format!("0{chain}")).within(Limits::default().with(Limit::Steps, 10_000));
    assert_eq!(
        stages(&case.setup(), &case.structure, 0, 2).err().map(|stop| *stop.fault.kind),
        fault
    );
}

/// Evolutions cannot be compared, so stages that hold one go on until every event must have settled.
#[rstest]
#[case::closed("() => 0", 2)]
#[case::keeps_an_evolution("() => y", 5)]
#[case::inside_a_pair("Pair(0, () => y)", 5)]
fn as_published_stages_with_evolutions_are_never_called_equal(
    #[case] init: &str,
    #[case] count: usize,
) {
    let case = denote(&format!("let y = uid() in rep({init}){{(x) => x}}"), THRICE);
    assert_eq!(table(&case).len(), 2);
    assert_eq!(table(&case.published()).len(), count);
}

fn by_stages(case: &Case) -> (Vec<String>, Result<(), semcheck_values::Stop>) {
    let mut values = Vec::new();
    let ending = run_by_stages(&case.setup(), &case.structure, &mut |_, value| {
        values.push(value.show(&case.program).to_string())
    });
    (values, ending)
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
        prop_assert_eq!(by_stages(&case), case.run());
    }
}
