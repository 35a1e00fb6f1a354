use rstest::rstest;
use serde_json::json;

use crate::{folder_with, semcheck, semcheck_in};

const LONE_EVENT: &str = r#"{"events": [{"device": 0, "sees": []}]}"#;

const LONE_CASE: &str = r#"{"environment": {"links": {"0": []}}, "runs": [{"cycle": [[0]]}]}"#;

/// Device 1 still holds the message of device 0 when their link has gone.
const BROKEN_LINK: &str = r#"{"steps": [
    {"Env": {"links": {"0": [1], "1": []}, "ranges": {"1": {"0": 5}}}},
    {"Fire": {"device": 0, "time": 0}}, {"Fire": {"device": 1, "time": 0}},
    {"Env": {"links": {"0": [], "1": []}}}, {"Fire": {"device": 1, "time": 1}}]}"#;

#[rstest]
fn a_sensor_that_nothing_reads_is_named_with_the_nearest(
    #[values(&["run"][..], &["explain"], &["draw"], &["adequacy", "--cases=1"], &["stabilises", "--cases=1"], &["equiv", "--cases=1", "-e", "True"], &["check", "--cases=1", "--always=value = sns-source()"], &["measure", "--metric=m=mux(sns-source(), 1, 0)"])]
    command: &[&str],
    #[values("source=uid() = 2", "sns-sourse=True")] setting: &str,
) {
    let ran = semcheck(&[command, &["-e", "sns-source()", "--sensor", setting]].concat());
    assert!(
        ran.stderr.contains("warning[ignored-sensor]")
            && ran.stderr.contains("did you mean `sns-source`?"),
        "{ran:?}"
    );
}

#[rstest]
#[case(&["run", "--language=fc", "--dialect=mit"], "`--dialect` has no effect on .fc")]
#[case(&["adequacy", "--dialect=mit", "--cases=1"], "`--dialect` has no effect on .hfc")]
#[case(&["stabilises", "--dialect=mit", "--cases=1"], "`--dialect` has no effect on .hfc")]
#[case(&["types", "--language=fc", "--system=safe"], "`--system safe` has no effect on .fc")]
#[case(&["run", "--on", LONE_EVENT, "--rounds=3"], "`--rounds` has no effect")]
#[case(&["adequacy", "--on", BROKEN_LINK, "--rounds=3"], "`--rounds` has no effect")]
#[case(&["adequacy", "--on=line:1", "--cases=3"], "`--cases` has no effect")]
#[case(&["explain", "--type", "--on=line:1"], "`--on` has no effect")]
#[case(&["run", "--sensor=a=1", "--sensor=a=2"], "`a` is given more than once")]
#[case(&["run", "--language=fc", "--as-published"], "`--as-published` has no effect")]
#[case(&["run", "--language=proto", "--numbers=exact"], "`--numbers exact` has no effect on .proto")]
#[case(&["measure", "--metric=m=1", "--on", r#"{"events": [{"device": 0, "sees": [], "time": -1}]}"#], "nothing is measured")]
#[case(&["adequacy", "--schedule=lockstep", "--cases=1"], "`--schedule` has no effect")]
#[case(&["measure", "--metric=m=1", "--on", LONE_EVENT, "--rounds=3"], "`--rounds` has no effect")]
#[case(&["measure", "--metric=m=1", "--on", LONE_EVENT, "--schedule=lockstep"], "`--schedule` has no effect")]
#[case(&["check", "--always=True", "--tolerance=1", "--cases=1"], "`--tolerance` has no effect")]
#[case(&["check", "--settles", "--exhaustive", "--patience=3"], "`--patience` has no effect")]
#[case(&["stabilises", "--from=cold", "--rounds=3", "--cases=1"], "`--rounds` has no effect")]
#[case(&["stabilises", "--replay", LONE_CASE, "--devices=3"], "`--devices` has no effect")]
#[case(&["equiv", "--cases=1", "-e", "//@ numbers: float\n1"], "is run with `numbers: float`")]
fn a_flag_with_no_effect_is_only_a_warning(#[case] command: &[&str], #[case] warning: &str) {
    let ran = semcheck(&[command, &["-e", "1"]].concat());
    assert!(ran.status == 0 && ran.stderr.contains(warning), "{ran:?}");
}

#[rstest]
#[case("gen --language fc --with maths,time --count 1", "`--with time` has no effect on .fc")]
#[case("export --language xc --with local-hood --cases 1", "`--with local-hood` has no effect")]
fn an_addition_that_a_language_lacks_is_named(#[case] line: &str, #[case] warning: &str) {
    let ran = semcheck(&Vec::from_iter(line.split(' ')));
    assert!(ran.status == 0 && ran.stderr.contains(warning), "{ran:?}");
    assert!(!ran.stderr.contains("maths"), "{ran:?}");
}

#[rstest]
#[case(&["run", "-e", "sns-fun()()", "--sensor=sns-fun=() => sns-num()", "--sensor=sns-num=1"])]
#[case(&["run", "-e", "pick-hood(nbr{1})", "--sensor=pick=1", "--rounds=2"])]
#[case(&["run", "-e", "sum-hood(nbr{1})", "--on", BROKEN_LINK])]
#[case(&["equiv", "-e", "0", "-e", "0 * sns-num()", "--sensor=sns-num=1", "--cases=1"])]
#[case(&["run", "--language=fc", "-e", "(dt)", "--sensor=dt=2"])]
#[case(&["run", "-e", "random()", "--sensor=random=0.5"])]
#[case(&["run", "-e", "def g() { sns-num() } sns-fun()()", "--sensor=sns-fun=g", "--sensor=sns-num=1"])]
#[case(&["check", "-e", "def f() { sns-num() } 1", "--always=f() = 1", "--sensor=sns-num=1", "--cases=1"])]
#[case(&["measure", "-e", "1", "--metric=m=sns-num() + random()", "--sensor=sns-num=1", "--sensor=random=0"])]
#[case(&["run", "-e", "//@ network: line:1\n//@ sensor sns-num: 1\nsns-num()", "--sensor=sns-num=2"])]
fn what_has_an_effect_gets_no_warning(#[case] command: &[&str]) {
    let ran = semcheck(command);
    assert!(ran.status == 0 && !ran.stderr.contains("warning["), "{ran:?}");
}

#[test]
fn nothing_in_the_corpus_is_ignored() {
    let ran = semcheck(&["adequacy", "corpus", "--cases=0"]);
    assert!(ran.status == 0 && !ran.stderr.contains("warning[ignored"), "{ran:?}");
}

#[rstest]
#[case(&["run"], "//@ network: line:1\n//@ sensor source: True\n1", "the sensor `source`")]
#[case(&["check", "--cases=1"], "//@ from: cold\n//@ from: history\n//@ settles\n1", "an earlier `from`")]
fn a_directive_with_no_effect_is_named(
    #[case] command: &[&str],
    #[case] text: &str,
    #[case] warning: &str,
) {
    let ran = semcheck(&[command, &["-e", text]].concat());
    assert!(ran.status == 0 && ran.stderr.contains(warning), "{ran:?}");
}

#[test]
fn a_held_message_with_no_range_is_pointed_out() {
    let ran =
        semcheck(&["run", "-e", "max-hood(nbr-range())", "--on", BROKEN_LINK, "--format=json"]);
    assert_eq!(ran.json(), json!({"values": ["0", "5", "1"]}));
    assert!(ran.stderr.contains("at event 2, device 1 holds a message from device 0"), "{ran:?}");
}

/// In MIT Proto a `rep` updates in its first round too.
#[rstest]
#[case(";@ network: line:1\n;@ rounds: 1\n;@ dialect: mit", &[], "1")]
#[case(";@ network: line:9\n;@ dialect: mit", &["--on=line:1", "--rounds=1"], "1")]
#[case(";@ dialect: mit", &["--on=line:1", "--rounds=1"], "1")]
#[case(";@ dialect: mit", &["--on=line:1", "--rounds=1", "--dialect=documents"], "0")]
fn run_obeys_the_dialect_of_a_file(
    #[case] directives: &str,
    #[case] flags: &[&str],
    #[case] value: &str,
) {
    let folder = folder_with(&[("a.proto", format!("{directives}\n(rep n 0 (+ n 1))"))]);
    let ran = semcheck_in(folder.path(), &[&["run", "a.proto", "--format=json"], flags].concat());
    assert_eq!(ran.json()["values"], json!([value]));
}

#[test]
fn run_says_when_it_cannot_read_the_directives() {
    let ran = semcheck(&["run", "-e", "//@ netwrok: line:9\n1"]);
    assert!(ran.status == 0 && ran.stderr.contains("did you mean `network`?"), "{ran:?}");
}

#[test]
fn a_range_is_missed_though_no_firing_has_one() {
    let trace = BROKEN_LINK.replace(r#", {"Fire": {"device": 1, "time": 0}}"#, "");
    let ran = semcheck(&["run", "-e", "min-hood+(nbr-range())", "--on", &trace]);
    assert!(ran.stderr.contains("warning[missing-range]"), "{ran:?}");
}

#[rstest]
#[case("(def Timer () 42)", true)]
#[case("(def timer (fun () 42))", true)]
#[case("(+ 1 (timer))", false)]
fn a_proto_file_that_fails_to_replace_a_built_in_is_named(#[case] file: &str, #[case] warns: bool) {
    let folder = folder_with(&[("main.proto", "(timer)"), ("timer.proto", file)]);
    let ran = semcheck_in(folder.path(), &["run", "main.proto"]);
    assert_eq!((ran.status, ran.stderr.contains("warning[ignored-file]")), (0, warns), "{ran:?}");
}

#[rstest]
#[case("//@ network: line:2\n//@ sensor source: False\nsns-source()", &[], "did you mean `sns-source`?")]
#[case("1", &["--on=line:1", "--cases=5"], "`--cases` has no effect")]
fn export_warns_as_run_does(#[case] text: &str, #[case] flags: &[&str], #[case] warning: &str) {
    let folder = folder_with(&[("a.hfc", text)]);
    let ran = semcheck_in(folder.path(), &[&["export", "a.hfc"], flags].concat());
    assert!(ran.stderr.contains(warning), "{ran:?}");
}

#[rstest]
#[case::a_schedule("//@ schedule: lockstep\nsum-hood(nbr{1})", &["--on=line:2", "--rounds=1"])]
#[case::a_seed("//@ network: random:5\n//@ rounds: 2\nsum-hood(nbr-range())", &["--seed=3"])]
fn export_expects_what_run_gives(#[case] text: &str, #[case] flags: &[&str]) {
    let folder = folder_with(&[("a.hfc", text)]);
    let [run, export] = [&["run", "--format=json"][..], &["export"]]
        .map(|command| semcheck_in(folder.path(), &[command, &["a.hfc"], flags].concat()).json());
    assert_eq!(export["values"], run["values"]);
}
