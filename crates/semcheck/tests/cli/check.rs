//! `check`, and its directives under `adequacy`.

use rstest::rstest;
use serde_json::json;

use crate::{folder_with, semcheck, semcheck_in, shell};

const POLITE: &str = "share(False) { (leads) => not(any-hood+(leads)) }";
const FC_HOPS: &str = "(rep d infinity (mux (sense 1) 0 (min 3 (+ (min-hood+ (nbr d)) 1))))";
const PROTO_HOPS: &str = "(rep d 3 (mux (sense 1) 0 (min 3 (+ (min-hood (nbr d)) 1))))";
const HOPS: &str = "value = min(3, net-hops(sns-sense1()))";

#[rstest]
#[case::holds(&["-e", "1", "--always", "value = 1", "--settles", "--settles"], 0)]
#[case::fails(&["-e", "uid()", "--eventually", "value = 0"], 1)]
#[case::all_discarded(&["-e", "1", "--settles", "--assume", "False"], 1)]
#[case::no_claim(&["-e", "1", "--assume", "True"], 2)]
#[case::a_bad_flag(&["-e", "1", "--always", "value +"], 2)]
#[case::a_bad_directive(&["-e", "//@ always: value +\n1"], 1)]
#[case::a_misspelt_directive(&["-e", "//@ allways: False\n1", "--settles"], 1)]
#[case::flags_add_to_directives(&["-e", "//@ always: False\n1", "--settles"], 1)]
#[case::an_observer_in_a_program(&["-e", "net-sum(1)", "--settles"], 1)]
#[case::no_csv(&["-e", "1", "--settles", "--format", "csv"], 2)]
#[case::fc(&["--language", "fc", "-e", FC_HOPS, "--eventually", HOPS], 0)]
#[case::fc_is_typed(&["--language", "fc", "-e", FC_HOPS, "--always", "value"], 2)]
#[case::fc_fails(&["--language", "fc", "-e", FC_HOPS, "--always", "value > 0"], 1)]
#[case::proto(&["--language", "proto", "-e", PROTO_HOPS, "--eventually", HOPS], 0)]
#[case::proto_truth(&["--language", "proto", "-e", "(< (mid) 99999)", "--always", "value and True"], 0)]
#[case::proto_tuple(&["--language", "proto", "-e", "(tup (mid) 1)", "--always", "value = pair(uid(), True)"], 0)]
#[case::proto_corrupted(&["--language", "proto", "-e", "(rep x 0 x)", "--always", "value = 0", "--from", "anywhere"], 1)]
fn exit_status(#[case] args: &[&str], #[case] status: i32) {
    let ran = semcheck(&[&["check", "--cases", "20"], args].concat());
    assert_eq!(ran.status, status, "{ran:?}");
}

#[rstest]
#[case::whole("1000", 0, true)]
#[case::stopped("5", 1, false)]
fn an_exploration_says_whether_it_is_complete(
    #[case] most: &str,
    #[case] status: i32,
    #[case] complete: bool,
) {
    let args =
        ["check", "-e", "1", "--settles", "--exhaustive", "--devices", "2", "--format", "json"];
    let ran = semcheck(&[&args[..], &["--max-states", most]].concat());
    let report = ran.json();
    assert_eq!(
        (ran.status, &report["complete"], &report["counterexamples"]),
        (status, &json!(complete), &json!([]))
    );
    // Each device has fired or not: 2 states on one device, and 4 on each of the two networks of two.
    assert_eq!(report["networks"] == 3 && report["states"] == 10, complete);
}

#[rstest]
#[case::lock_step(POLITE, "--settles")]
#[case::corrupted("rep(0) { (n) => n }", "--from anywhere --eventually 'value = 0'")]
#[case::fixed_readings("sns-num()", "--sensor 'sns-num=uid() + 7' --always 'value < 8'")]
#[case::floats("0.1 + 0.2", "--numbers float --always 'value = 0.3'")]
#[case::chance("random() + now()", "--always 'value < 2.5'")]
fn a_saved_counterexample_replays(#[case] program: &str, #[case] flags: &str) {
    let folder = folder_with(&[("p.hfc", format!("//@ network: absent.ron\n{program}"))]);
    let (status, found) =
        shell(folder.path(), &format!("semcheck check p.hfc {flags} --out found"));
    let verdict = found.lines().last();
    assert_eq!(status, Some(1), "{found}");
    for command in found
        .lines()
        .filter(|line| line.starts_with("  semcheck check"))
        .chain(["semcheck check found/*.hfc"])
    {
        assert_eq!(shell(folder.path(), command).1.lines().last(), verdict, "{command}");
    }
    assert_eq!(shell(folder.path(), "semcheck adequacy found --cases 0").0, Some(1));
    assert!(shell(folder.path(), "cat found/*-1.svg").1.contains("A counterexample"));
}

#[test]
fn a_mended_program_can_be_tried_on_a_saved_case() {
    let folder = folder_with(&[("p.hfc", POLITE)]);
    assert_eq!(
        semcheck_in(folder.path(), &["check", "p.hfc", "--settles", "--out", "."]).status,
        1
    );
    let replay = |program| {
        semcheck_in(
            folder.path(),
            &["check", "-e", program, "--settles", "--replay", "settles.case"],
        )
        .status
    };
    assert_eq!([POLITE, "uid() = 0"].map(replay), [1, 0]);
}

#[rstest]
#[case::holds("//@ eventually: value = 1\n//@ settles\n1", 0)]
#[case::fails("//@ always: value = 1\nuid()", 1)]
#[case::fails_as_it_says("//@ always: value = 1\n//@ violates: always\nuid()", 0)]
#[case::holds_though_it_says_not("//@ always: value = 1\n//@ violates: always\n1", 1)]
#[case::shows_nothing("//@ settles\n//@ assume: False\n1", 1)]
fn adequacy_checks_a_files_claims(#[case] text: &str, #[case] status: i32) {
    let folder = folder_with(&[("specs/p.hfc", text)]);
    let ran = semcheck_in(folder.path(), &["adequacy", "specs", "--cases", "10"]);
    assert_eq!(ran.status, status, "{ran:?}");
}

#[rstest]
#[case::sampled(&[])]
#[case::exhaustive(&["--exhaustive", "--from", "history"])]
fn threads_change_nothing(#[case] flags: &[&str]) {
    let args = [
        "check",
        "corpus/blocks/leader-gossip.hfc",
        "--eventually",
        "value = (uid() = net-min(uid()))",
    ];
    let [one, three] = ["1", "3"].map(|jobs| {
        semcheck(&[&args[..], flags, &["--format", "json", "--jobs", jobs]].concat()).stdout
    });
    assert!(one == three && one.contains("\"eventually\""));
}

#[rstest]
fn an_assumption_cannot_read_what_belongs_to_an_event(
    #[values("hfc", "xc")] language: &str,
    #[values("dt() <= 1", "now() < 3", "random() < 1")] assumption: &str,
) {
    let args = ["check", "--language", language, "-e", "1", "--settles", "--assume", assumption];
    let ran = semcheck(&args);
    assert!(ran.status == 2 && ran.stderr.contains("time or chance"), "{ran:?}");
}

/// In a round of a stock network, a message from a lower id is of this very time.
#[test]
fn a_lag_of_zero_is_tried() {
    let program = "sum-hood+(1 /[l,f] nbr-lag())";
    let ran = semcheck(&["check", "-e", program, "--always", "value < infinity", "--from", "cold"]);
    assert!(ran.status == 1 && ran.stdout.contains("no time between"), "{ran:?}");
}

#[test]
fn a_pass_owns_to_the_lists_that_it_could_not_corrupt() {
    let program = "def is-empty(v) { rep(v) { (x) => x } = Nil } is-empty(tail(Cons(1, Nil)))";
    let args = ["check", "-e", program, "--settles", "--from", "anywhere", "--cases", "20"];
    assert!(semcheck(&args).stdout.contains("could not be corrupted"));
}

#[rstest]
#[case::by_the_property("hfc", "rep(Nil) { (x) => x }", "value = tail(cons(1, Nil))")]
#[case::by_the_call(
    "hfc",
    "def keep(v) { rep(v) { (x) => x } } keep(tail(cons(1, Nil)))",
    "value = Nil"
)]
#[case::through_calls_and_arms(
    "hfc",
    "def keep(v) { if (True) { rep(v) { (x) => x } } else { v } } def twice(v) { let w = keep(v) in w }
    pair(twice(tail(cons(True, Nil))), twice(1))",
    "fst(value) = Nil"
)]
#[case::in_xc(
    "xc",
    "def keep(v) { if (True) { exchange(v, (x) => retsend self(x)) } else { v } }
    def twice(v) { keep(v) } pair(twice(tail(cons(True, Nil))), twice(1))",
    "fst(value) = Nil"
)]
fn an_empty_list_is_corrupted_at_the_type_of_its_use(
    #[case] language: &str,
    #[case] program: &str,
    #[case] claim: &str,
) {
    let args = ["check", "--language", language, "-e", program, "--eventually", claim];
    let ran = semcheck(&[&args[..], &["--from=anywhere", "--format=json"]].concat());
    assert_eq!(ran.json()["counterexamples"][0]["property"], "eventually", "{ran:?}");
}

#[rstest]
fn time_that_a_reading_brings_in_counts_in_a_replay(#[values("hfc", "xc")] language: &str) {
    let folder = folder_with(&[(&format!("p.{language}"), "sns-fun()() > 20")]);
    let flags = "--always 'not(value)' --sensor 'sns-fun=() => now()' --from cold --out found";
    let (_, found) = shell(folder.path(), &format!("semcheck check p.* {flags}"));
    let (status, again) = shell(folder.path(), &format!("semcheck check found/always.{language}"));
    assert_eq!((status, again.lines().last()), (Some(1), found.lines().last()));
}

#[rstest]
fn a_sensor_that_only_a_reading_names_gets_readings(
    #[values("hfc", "xc")] language: &str,
    #[values("--cases=50", "--exhaustive")] how: &str,
) {
    let args = ["check", "--language", language, "-e", "sns-fun()() + 0", "--always", "value < 1"];
    let sensor = "--sensor=sns-fun=() => mux(sns-alarm(), 1, 0)";
    let ran = semcheck(&[&args[..], &[sensor, how, "--format=json"]].concat());
    assert_eq!(ran.json()["counterexamples"][0]["property"], "always", "{ran:?}");
}

#[rstest]
#[case("1\n//@ always: 0 < valu", 17)]
#[case("1\n//@ always: 0 <\n//@    valu", 1)]
fn an_error_in_a_directive_is_placed_in_its_file(
    #[values("p.hfc", "p.xc")] name: &str,
    #[case] text: &str,
    #[case] column: u32,
) {
    let ran = semcheck_in(folder_with(&[(name, text)]).path(), &["check", name, "--format=json"]);
    let error = &ran.json()["error"];
    assert_eq!(json!([error["path"], error["line"], error["column"]]), json!([name, 2, column]));
}
