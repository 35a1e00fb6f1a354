use rstest::rstest;
use serde_json::{Value as Json, json};

use super::{BRANCH, COUNTER, OUT_OF_ORDER, call, refusal, succeeds};

fn explain(program: &str, flags: &str) -> Json {
    succeeds("explain", program, flags)
}

/// One key of each item of a list.
fn column(items: &Json, key: &str) -> Json {
    items.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[rstest]
#[case::the_last("", json!([14, 2, 5, [11, 13]]))]
#[case::by_number("--event 4", json!([4, 1, 2, [1, 2, 3]]))]
#[case::by_device("--device 0", json!([12, 0, 5, [9, 10]]))]
#[case::numbered_as_in_the_file(&format!("--on {OUT_OF_ORDER} --event 0"), json!([0, 7, 1, [1]]))]
fn an_event_is_chosen(#[case] flags: &str, #[case] expected: Json) {
    let answer = explain(COUNTER, flags);
    assert_eq!(json!(["event", "device", "round", "sees"].map(|key| &answer[key])), expected);
}

#[rstest]
#[case::device("device", json!([["E-B-APP", "B-HOOD"], ["E-NBR"], ["E-LOC"], ["E-LOC"]]))]
#[case::denotational(
    "denotational",
    json!([["D-APP"], ["D-NBR"], ["D-CONST"], ["D-CONST"], ["D-BUILTIN", "B-HOOD"]])
)]
#[case::network("network", json!([["N-ENV"], ["N-FIR"], ["N-FIR"], [], []]))]
fn each_engine_names_its_rules(#[case] engine: &str, #[case] rules: Json) {
    let answer = explain("sum-hood(nbr{1})", &format!("--on line:2 --rounds 1 --engine {engine}"));
    assert_eq!(column(&answer["steps"], "rules"), rules);
}

#[rstest]
fn a_branch_says_who_is_still_aligned(#[values("device", "denotational")] engine: &str) {
    let answer = explain(BRANCH, &format!("--on line:4 --device 2 --depth 1 --engine {engine}"));
    assert_eq!(
        column(&answer["steps"], "note"),
        json!([null, null, "aligned with devices 2 and 3"])
    );
}

#[test]
fn a_tree_is_folded_to_a_depth() {
    let steps = &explain(COUNTER, "--tree --depth 1")["steps"];
    assert_eq!(column(steps, "text"), json!(["5", "0", "5"]));
    assert_eq!(column(steps, "folded"), json!([0, 0, 3]));
}

#[rstest]
fn a_deep_recursion_is_folded_unasked(#[values("device", "denotational")] engine: &str) {
    let program = "def f(n) { if (n < 1) { Nil } else { Cons(n, f(n - 1)) } } f(2000)";
    let answer = explain(program, &format!("--on line:1 --rounds 1 --engine {engine}"));
    let steps = answer["steps"].as_array().unwrap();
    assert!(steps.len() <= 150 && answer.to_string().len() < 40_000);
    assert!(steps.iter().any(|step| step["folded"].as_u64() > Some(20_000)));
}

#[rstest]
fn a_stuck_run_is_explained_where_it_stops(
    #[values("device", "denotational", "network")] engine: &str,
) {
    let (program, flags) =
        ("head(mux(uid() = 2, Nil, Cons(1, Nil)))", format!("--engine {engine}"));
    let (status, answer) = call("explain", program, &flags);
    assert_eq!(
        (status, &answer["event"], &answer["error"]["code"]),
        (1, &json!(2), &json!("undefined"))
    );
    assert_eq!(call("explain", program, &format!("{flags} --event 1")).0, 0);
    assert_eq!(refusal("explain", program, &format!("{flags} --event 3")), (1, "undefined".into()));
}

#[rstest]
#[case::at_an_if(BRANCH, json!([[1, ["then", "else"]]]))]
#[case::at_a_call("1 + mux(uid() = 1, min, max)(1, 2)", json!([[5, ["min", "max"]]]))]
#[case::in_order(
    "if (uid() = 1) { 1 } else { 2 } + if (uid() = 0) { 1 } else { 2 }",
    json!([[1, ["then", "else"]], [35, ["else", "then"]]])
)]
#[case::inside_a_function_that_both_call(
    "def f(x) { if (x) { 1 } else { 2 } } f(uid() = 0)",
    json!([[12, ["else", "then"]]])
)]
#[case::but_not_inside_a_parting(
    "def f(x) { if (x) { 1 } else { 2 } } if (uid() = 0) { f(True) } else { f(False) }",
    json!([[38, ["else", "then"]]])
)]
#[case::never_over_captured_values("let y = uid() in (() => y)()", json!([]))]
fn two_devices_part(#[case] program: &str, #[case] expected: Json) {
    let answer = explain(program, "--on line:2 --rounds 1 --align 0,1");
    let partings = answer["partings"].as_array().unwrap().iter();
    let partings = partings.map(|it| json!([it["column"], column(&it["choices"], "chose")]));
    assert_eq!((&answer["seen"], partings.collect::<Json>()), (&json!(0), expected));
}

#[test]
fn devices_that_are_not_neighbours_have_nothing_to_align() {
    let answer = explain(BRANCH, "--align 0,2");
    assert_eq!((&answer["seen"], &answer["partings"]), (&json!(null), &json!([])));
}

#[test]
fn the_stages_of_each_loop_are_listed_outermost_first() {
    let program = "rep(0){(a) => a + rep(0){(b) => b + 1}}";
    let loops = &explain(program, "--stages --on line:1 --rounds 2")["loops"];
    let outer = json!([["0", "0"], ["1", "2"], ["1", "3"], ["1", "3"]]);
    let inner = json!([["0", "0"], ["1", "1"], ["1", "2"], ["1", "2"]]);
    assert_eq!(column(loops, "stages"), json!([outer, inner]));
}

#[rstest]
#[case::hm("nbr{1}", "", "T-PROGRAM")]
#[case::safe_alone("let f = nbr{1} in if (True) { sum-hood(f) } else { 0 }", "", "T-PROGRAM")]
#[case::refined("nbr{1}", "--system refined", "M-PROGRAM")]
fn a_type_is_derived(#[case] program: &str, #[case] flags: &str, #[case] rule: &str) {
    assert_eq!(explain(program, &format!("--type {flags}"))["steps"][0]["rules"], json!([rule]));
}

#[rstest]
#[case::fc("--language fc", "FC-")]
#[case::fc_type("--language fc --type", "FC-")]
#[case::proto("--language proto", "P-")]
fn the_older_calculi_name_their_own_rules(#[case] flags: &str, #[case] prefix: &str) {
    let rules = column(&explain("(+ 1 2)", flags)["steps"], "rules");
    let rules = rules.as_array().unwrap();
    assert!(
        !rules.is_empty() && rules.iter().all(|it| it[0].as_str().unwrap().starts_with(prefix))
    );
}

#[rstest]
#[case::past_the_end("1", "--event 15", 2, "no-such-event")]
#[case::no_such_device("1", "--align 0,9", 2, "no-such-event")]
#[case::no_events("1", "--rounds 0", 2, "no-events")]
#[case::one_device_twice("1", "--align 1,1", 2, "usage")]
#[case::event_of_a_third_device("1", "--align 0,1 --event 2", 2, "usage")]
#[case::engine_with_no_rules("1", "--engine fast", 2, "usage")]
#[case::network_without_a_trace("1", &format!("--engine network --on {OUT_OF_ORDER}"), 2, "usage")]
#[case::stages_of_proto("1", "--stages --language proto", 2, "usage")]
#[case::too_many_stages(COUNTER, "--stages --rounds 400", 2, "too-many-stages")]
#[case::no_reading("sns-num()", "", 2, "missing-reading")]
#[case::ill_typed("nbr{nbr{1}}", "--type", 1, "field-in-nbr")]
fn it_is_refused(
    #[case] program: &str,
    #[case] flags: &str,
    #[case] status: i32,
    #[case] code: &str,
) {
    assert_eq!(refusal("explain", program, flags), (status, code.into()));
}
