//! The exchange calculus under the commands that take properties, and its hints.

use rstest::rstest;

use crate::{Ran, folder_with, semcheck, shell};

const HOPS: &str = "exchange(3, (n) => retsend mux(sns-source(), 0, nfold(min, n + 1, 3)))";
const POLITE: &str = "exchange(False, (leads) => retsend not(nfold(or, leads, False)))";

fn xc(command: &str, program: &str, flags: &[&str]) -> Ran {
    semcheck(&[&[command, "--language", "xc", "-e", program], flags].concat())
}

/// On a line of three, after two rounds in order of id.
#[rstest]
#[case::own_entry("updateSelf(0, uid())", "value", [0, 3, 2])]
#[case::neighbours("uid()", "nfold(+, nbr(100, value), 0)", [1, 4, 2])]
#[case::own_entry_is_present("uid()", "nbr(100, value)", [0, 3, 2])]
#[case::what_is_addressed_here("nbr(0, uid() + 1)", "nfold(+, nbr(0, value), 0)", [1, 8, 4])]
#[case::order_of_a_fold("uid() + 1", "nfold((a, b) => 10 * a + b, nbr(0, value), 0)", [2, 17, 13])]
#[case::a_fold_is_alone("0", "nfold((a, b) => a + nfold(+, 1, 10), 0, 0)", [10, 40, 20])]
#[case::a_branch_only_chooses("0", "if (uid() = 0) { 0 } else { nfold(+, 1, 0) }", [0, 3, 2])]
#[case::a_def_aligns("def f() { if (uid() = 0) { 0 } else { nfold(+, 1, 0) } } 0", "f()", [0, 2, 1])]
#[case::an_argument_travels("def f(x) { nfold(+, nbr(0, x), 0) } uid()", "f(value + 1)", [2, 8, 4])]
#[case::a_capture_travels("uid()", "val x = value; (() => nfold(max, nbr(0, x), 0))()", [1, 4, 2])]
#[case::update_def("0", "nfold(+, updateDef(1, 7) + senseDist, 0)", [2, 8, 4])]
#[case::observers("uid()", "net-sum(value) + net-hops(value = 0)", [3, 12, 5])]
#[case::observers_take_own_entries("updateSelf(9, uid())", "net-max(value)", [2, 6, 2])]
#[case::value_hides_a_def("def value() { 9 } 1", "value", [1, 3, 1])]
fn a_metric_has_its_least_total_and_greatest(
    #[case] program: &str,
    #[case] metric: &str,
    #[case] expected: [i32; 3],
) {
    let metric = &format!("m={metric}");
    let flags = ["--on", "line:3", "--rounds", "2", "--metric", metric, "--format", "json"];
    let row = &xc("measure", program, &flags).json()["rows"][1];
    assert_eq!(
        ["min", "sum", "max"].map(|key| row[key].as_f64().unwrap()),
        expected.map(f64::from)
    );
}

#[rstest]
#[case::holds(HOPS, &["--eventually", "value = min(3, net-hops(sns-source()))", "--settles"], 0)]
#[case::fails(HOPS, &["--eventually", "value = net-hops(sns-source())"], 1)]
#[case::passes_over_the_unfired("1", &["--always", "nfold(and, nbr(0, value) + 1 = 2, True)"], 0)]
#[case::in_a_def_too("def all(w) { if (True) { nfold(and, w, True) } else { False } } 1", &["--always", "all(nbr(0, value) = 1)"], 0)]
#[case::but_counts_them("nfold(+, 1, 0)", &["--always", "value = nfold(+, 1, 0)", "--from", "cold"], 1)]
#[case::undefined("1", &["--always", "head(nbr(Nil, cons(True, Nil)))"], 1)]
#[case::only_the_property_senses("1", &["--always", "sns-flag()"], 1)]
#[case::injected_code("sns-fun()()", &["--sensor", "sns-fun=() => 4", "--always", "value = sns-fun()()"], 0)]
#[case::lock_step(POLITE, &["--settles"], 1)]
#[case::keeps_its_state("exchange(0, (n) => retsend self(n))", &["--always", "value = 0"], 0)]
#[case::corrupted("exchange(0, (n) => retsend self(n))", &["--always", "value = 0", "--from", "anywhere"], 1)]
#[case::a_corrupted_list("nbr(Nil, tail(cons(1, Nil)))", &["--always", "value = Nil", "--from", "anywhere"], 1)]
#[case::a_corrupted_status("spawn((k) => (0, False), mux(uid() = 0, cons(0, Nil), Nil))", &["--always", "uid() = 0 or value = Nil", "--from", "anywhere"], 1)]
#[case::within_tolerance("exchange(0, (n) => retsend (n + 1) / 2)", &["--settles", "--tolerance", "0.001", "--patience", "60"], 0)]
#[case::has_a_past("1", &["--always", "old(0, 1) = 1"], 2)]
#[case::a_def_has_a_past("import \"std\" 1", &["--always", "hops-to(True) = 0"], 2)]
#[case::a_process("1", &["--always", "spawn((k) => (1, True), Nil) = Nil"], 2)]
#[case::no_truth("1", &["--always", "value"], 2)]
#[case::assumes_a_value("1", &["--settles", "--assume", "value = 1"], 2)]
#[case::an_observer_as_a_value("1", &["--always", "val f = net-all; f(True)"], 2)]
#[case::an_observer_in_a_program("net-sum(1)", &["--settles"], 1)]
fn check_exits(#[case] program: &str, #[case] flags: &[&str], #[case] status: i32) {
    let ran = xc("check", program, &[&["--cases", "20"], flags].concat());
    assert_eq!(ran.status, status, "{ran:?}");
}

/// There are 1 + 2 + 4 networks of up to three devices, or 1 + 2 + 8 if they have names.
#[rstest]
#[case::nameless("nfold(+, 1, 0)", 7)]
#[case::a_branch("if (nfold(or, True, False)) { nbr(0, 1) } else { 0 }", 7)]
#[case::uid("uid()", 11)]
#[case::order("nfold((a, b) => b, 1, 0)", 11)]
#[case::functions_tie("nfold(min, nbr(() => 0, () => 1), () => 2)()", 11)]
fn an_exploration_is_finite_and_knows_a_renaming(#[case] program: &str, #[case] networks: i32) {
    let report = xc("check", program, &["--settles", "--exhaustive", "--format", "json"]).json();
    assert_eq!((&report["complete"], &report["networks"]), (&true.into(), &networks.into()));
}

#[rstest]
#[case::lock_step(POLITE, "--settles")]
#[case::corrupted("old(0, 0) + nbr(0, 0)", "--from anywhere --always 'value = 0'")]
#[case::imports("import \"std\" hops-to(uid() = 0)", "--always 'value < 2'")]
fn a_saved_counterexample_replays(#[case] program: &str, #[case] flags: &str) {
    let folder = folder_with(&[("p.xc", program)]);
    let found = shell(folder.path(), &format!("semcheck check p.xc {flags} --out found"));
    let again = shell(folder.path(), "semcheck check found/*.xc");
    assert_eq!((found.0, again.0), (Some(1), Some(1)), "{}", found.1);
    assert_eq!(found.1.lines().last(), again.1.lines().last());
}

#[rstest]
#[case::same_distance("equiv --eventually corpus/std/hops-to.hfc corpus/xc/std/hops-to.xc", 0)]
#[case::another("equiv --eventually corpus/std/hops-to.hfc corpus/xc/std/distance-to.xc", 1)]
#[case::recovers("stabilises corpus/xc/std/spread.xc", 0)]
#[case::gossip(
    "stabilises --language xc -e 'exchange(0, (n) => retsend nfold(max, n, max(n, sns-num())))'",
    1
)]
#[case::renamed("equiv --language xc -e 'nbr((x) => x, (y) => 1)' -e 'nbr((a) => a, (b) => 1)'", 0)]
#[case::not_renamed("equiv --language xc -e '(x, y) => x' -e '(y, x) => x'", 1)]
fn searches_take_it(#[case] line: &str, #[case] status: i32) {
    let (found, output) = shell(crate::root(), &format!("semcheck {line} --cases 20"));
    assert_eq!(found, Some(status), "{output}");
}

#[test]
fn readings_that_safe_refuses_get_the_warning() {
    let program = "def mk(x, f) { () => f(nfold((a, b) => b, nbr(x, x), x)) } sns-f()()() + 0";
    let sensor = "sns-f=mux(uid() = 0, () => mk(True, (b) => 0), () => mk(5, (n) => n))";
    let ran = xc("run", program, &["--on", "line:2", "--sensor", sensor]);
    assert!(ran.stderr.contains("warning[capture-type-varies]"), "{ran:?}");
}

#[rstest]
#[case("uid = 0", "as in `uid()`")]
#[case("nbr-range + 1", "as in `uid()`")]
#[case("nbr-vector()", "no built-in has this name")]
#[case("net-sum(1)", "only a property")]
#[case("val n = 1; n-nbr-range()", "write `n - nbr-range`")]
#[case("exchange(0) { (n) => retsend n }", "inside the brackets")]
#[case("pick-hood(nbr(0, 1))", "nothing picks")]
fn a_slip_gets_its_hint(#[case] program: &str, #[case] hint: &str) {
    let ran = xc("types", program, &[]);
    assert!(ran.stderr.contains(hint), "{ran:?}");
}

#[test]
fn a_program_that_only_hm_accepts_is_exported_by_its_extension() {
    let program = "def compose(f, g) { (x) => f(g(x)) }
        pair(compose((n) => n + 1, (n) => n * 2)(3), compose(not, not)(True))";
    let folder = folder_with(&[("p.xc", program)]);
    let run = |args: &[&str]| crate::semcheck_in(folder.path(), args);
    assert_eq!(run(&["types", "p.xc", "--system", "safe"]).status, 1);
    let ran = run(&["export", "p.xc", "--on", "line:1", "--rounds", "1"]);
    assert!(ran.status == 0 && ran.stdout.contains("Pair(7, True)"), "{ran:?}");
}

/// Each device adds its own `x` to its neighbour's, once that has sent it.
#[rstest]
#[case::of_a_def("sns-f()()", "k(uid() + 1)")]
#[case::of_the_setting("sns-f()()", "val x = uid() + 1; () => nfold(+, nbr(0, x), x)")]
#[case::within_data("fst(sns-f())()", "pair(k(uid() + 1), 0)")]
#[case::beside_the_programs_own("mux(uid() = 0, k(1), sns-f())()", "k(2)")]
#[case::with_no_capture("mux(uid() = 0, plain(), sns-f())()", "plain()")]
fn a_closure_from_a_setting_keeps_its_name(
    #[values("fast", "device", "network", "denotational")] engine: &str,
    #[case] main: &str,
    #[case] setting: &str,
) {
    let program = format!(
        "def k(x) {{ () => nfold(+, nbr(0, x), x) }}
        def plain() {{ () => nfold(+, nbr(0, uid() + 1), uid() + 1) }} {main}"
    );
    let flags = ["--on=line:2", "--rounds=2", "--format=json", "--engine", engine, "--sensor"];
    let ran = xc("run", &program, &[&flags[..], &[&format!("sns-f={setting}")]].concat());
    assert_eq!(ran.json()["values"], serde_json::json!(["1", "3", "3", "3"]), "{ran:?}");
}

#[rstest]
fn a_setting_cannot_read_what_belongs_to_an_event(
    #[values("now()", "random()", "fst(position())")] setting: &str,
) {
    let ran = xc("run", "sns-num()", &["--sensor", &format!("sns-num={setting}")]);
    assert!(ran.status == 2 && ran.stderr.contains("time, chance or position"), "{ran:?}");
}

#[rstest]
#[case::near_the_default("0.0001", 0)]
#[case::far_from_it("1", 1)]
fn a_tolerance_holds_an_entry_against_the_others_default(#[case] sent: &str, #[case] status: i32) {
    let other = format!("nbr(0, {sent})");
    let flags = ["-e", &other, "--eventually", "--tolerance=0.1", "--cases=20"];
    assert_eq!(xc("equiv", "nbr(0, 0)", &flags).status, status);
}

#[test]
fn a_typing_derivation_leaves_out_the_unused_library() {
    let shown = xc("explain", "import \"std\" length(Nil)", &["--type"]).stdout;
    assert_eq!(shown.matches("[XT-DEF]").count(), 1, "{shown}");
}
