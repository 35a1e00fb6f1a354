use rstest::rstest;
use serde_json::json;

use crate::{Ran, folder_with, root, semcheck, semcheck_in, shell};

const MOVED_CLOSURE: &str = "((y) => rep(() => y){(f) => f}())(rep(0){(n) => n + 1})";
const RETURNED_BUILTIN: &str = "mux(uid() < 1, (x) => pick-hood, pick-hood)(nbr{mux(uid() < 1, min-hood+, sum-hood)})(nbr{uid() + 1})";
const CAPTURED_FUNCTION: &str = "def wrap(g) { () => sum-hood(g() +[f,f] nbr{1}) } mux(uid() < 1, wrap(() => nbr{1}), wrap(() => nbr{2}))()";
const HIDDEN_TYPE: &str = "def mk(x, f) { () => f(pick-hood(nbr{x})) } mux(uid() < 1, mk(True, (b) => 0), mk(5, (n) => n))()";

fn adequacy(program: &str, flags: &[&str]) -> Ran {
    let folder = folder_with(&[("it's.hfc", program)]);
    semcheck_in(folder.path(), &[&["adequacy", "it's.hfc", "--format", "json"], flags].concat())
}

#[test]
fn the_corpus_holds() {
    let ran = semcheck(&["adequacy", "corpus", "--cases", "5", "--format", "json"]);
    assert_eq!((ran.status, &ran.json()["disagreements"]), (0, &json!(0)), "{}", ran.stderr);
    let files = ran.json()["files"].as_array().unwrap().clone();
    assert!(files.len() >= 100);
    for path in files.iter().map(|file| file["path"].as_str().unwrap()) {
        let text = std::fs::read_to_string(root().join(path)).unwrap();
        let expects = ["@ values:", "@ expect:", "@ stops:", "@ refused", "@ type"]
            .iter()
            .any(|directive| text.contains(directive));
        assert!(expects, "{path} expects nothing");
    }
}

#[rstest]
#[case::erratum_1(MOVED_CLOSURE, &["--as-published"], Some("adequacy"))]
#[case::repair_1(MOVED_CLOSURE, &["--undo-repair", "3"], None)]
#[case::erratum_6(include_str!("../../../../corpus/errata/6-escaped-field.hfc"), &["--undo-repair", "6"], Some("adequacy"))]
#[case::erratum_3(RETURNED_BUILTIN, &["--undo-repair", "3"], Some("adequacy"))]
#[case::pick_keeps_its_default(RETURNED_BUILTIN, &["--as-published", "--on", "line:2", "--rounds", "1"], Some("adequacy"))]
#[case::repair_3(RETURNED_BUILTIN, &["--undo-repair", "1"], None)]
#[case::erratum_2(CAPTURED_FUNCTION, &[], Some("domain-alignment"))]
#[case::erratum_2_as_published(CAPTURED_FUNCTION, &["--as-published"], Some("domain-alignment"))]
#[case::erratum_5(HIDDEN_TYPE, &[], Some("type-preservation"))]
#[case::the_same_undefined_operation("head(Nil)", &[], None)]
#[case::made_up_sensors("if (sns-a()) { sns-b()(fst(sns-c())) + 1 } else { head(cons(0, sns-d())) }", &[], None)]
#[case::made_up_sensors_on_a_stock_network("sum-hood(nbr{sns-a()})", &["--on", "line:3"], None)]
fn finds_what_is_there(
    #[case] program: &str,
    #[case] flags: &[&str],
    #[case] property: Option<&str>,
) {
    let ran = adequacy(program, flags);
    let report = ran.json();
    assert_eq!(
        (ran.status, report["counterexamples"][0]["property"].as_str()),
        (property.is_some().into(), property)
    );
    assert_eq!(report["inconclusive"], 0);
}

#[test]
fn a_disagreement_is_small_and_replays() {
    let folder = folder_with(&[("it's.hfc", MOVED_CLOSURE)]);
    let ran = semcheck_in(folder.path(), &["adequacy", ".", "--as-published", "--format", "json"]);
    let found = &ran.json()["counterexamples"][0];
    assert_eq!((found["events"].as_array().unwrap().len(), &found["size"]), (2, &json!(13)));
    assert!(
        ran.stderr.contains(":1:19")
            && ran.stderr.contains("`device` gives 1, `denotational` gives 2"),
        "{ran:?}"
    );
    let command = ran.stderr.split("replay it with: ").nth(1).unwrap().lines().next().unwrap();
    let (status, output) = shell(folder.path(), command);
    assert!(status == Some(1) && output.contains("1 disagreement in"), "{output}");
}

#[rstest]
#[case("values: 1; 1; 2", None)]
#[case("values: 1; _; 4/2", None)]
#[case("expect: {0: 2, 1: 1}", None)]
#[case("rules: E-REP B-ARITHMETIC", None)]
#[case("values: 1; 1; 3", Some("gives 2, not 3, at event 2"))]
#[case("values: 1; 1", Some("gives 3 values, not 2"))]
#[case("expect: {1: 2}", Some("leaves device 1 with 1, not 2"))]
#[case("expect: {5: 2}", Some("device 5 never fires"))]
#[case("stops: undefined at 1", Some("does not stop"))]
#[case("type: bool", Some("the type is `num`"))]
#[case("type f: num", Some("`f` has no type"))]
#[case("rules: E-NBR", Some("E-NBR never fires"))]
#[case("refused safe: syntax", Some("`safe` accepts"))]
#[case("warns: capture-type-varies", Some("there is no warning"))]
#[case("violates: domain-alignment", Some("domain-alignment holds"))]
#[case("valeus: 1", Some("did you mean `values`?"))]
fn expectations_are_checked(#[case] directive: &str, #[case] complaint: Option<&str>) {
    let file = format!(
        "//@ network: line(2)\n//@ fire: 0 1 0\n//@ {directive}\nrep(0) {{ (n) => n + 1 }}"
    );
    let ran = adequacy(&file, &["--cases", "0"]);
    assert_eq!(ran.status, i32::from(complaint.is_some()), "{ran:?}");
    assert!(ran.stderr.contains(complaint.unwrap_or("")), "{ran:?}");
}

#[rstest]
#[case::all_of_them("def f() { f() } f() + 1", 1)]
#[case::some_of_them("def f() { f() } if (uid() = 2) { f() } else { 0 }", 0)]
fn cases_over_a_limit_are_inconclusive(#[case] program: &str, #[case] status: i32) {
    let ran = adequacy(program, &["--max-depth", "50"]);
    assert_eq!((ran.status, &ran.json()["disagreements"]), (status, &json!(0)));
    assert!(ran.json()["inconclusive"].as_u64() > Some(0));
}

#[test]
fn one_bad_file_stops_no_other() {
    let folder = folder_with(&[("a.hfc", "1 +"), ("b.hfc", "1")]);
    let ran = semcheck_in(folder.path(), &["adequacy", ".", "--cases", "7", "--format", "json"]);
    assert_eq!(
        (ran.status, &ran.json()["cases"], &ran.json()["files"][0]["error"]["code"]),
        (1, &json!(7), &json!("syntax"))
    );
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let on = |threads| {
        shell(
            root(),
            &format!(
                "RAYON_NUM_THREADS={threads} semcheck adequacy corpus/errata --as-published --seed 3 --cases 20"
            ),
        )
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn rounds_alone_add_a_case_on_a_line_of_three() {
    let report = adequacy("1", &["--rounds", "4", "--cases", "0"]).json();
    assert_eq!([&report["cases"], &report["events"]], [1, 12]);
}
