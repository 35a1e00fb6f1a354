//! `measure`, and `run --format csv`.

use rstest::rstest;
use serde_json::json;

use crate::{folder_with, semcheck, semcheck_in};

const COUNTER: &str = "rep(0) { (n) => n + 1 }";

/// Without the header, and the first two columns.
fn rows(args: &[&str]) -> Vec<String> {
    let ran = semcheck(&[&["measure", "--format", "csv"], args].concat());
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.stdout.lines().skip(1).map(|line| line.splitn(3, ',').last().unwrap().into()).collect()
}

#[rstest]
#[case::no_dt_after_a_timeout(
    &["-e", "dt()", "--every", "3", "--metric", "m=dt()", "--on",
        r#"{"timeout":1,"steps":[{"Env":{"links":{"0":[]}}},{"Fire":{"device":0,"time":0}},{"Fire":{"device":0,"time":3}}]}"#],
    &["0,m,0,0,0,0,1,0", "3,m,0,0,0,0,1,0"]
)]
#[case::after_the_events_of_a_time(
    &["-e", COUNTER, "--on", "line:2", "--rounds", "3", "--every", "2", "--metric", "m=value + uid()"],
    &["0,m,1.5,1,2,3,2,0", "2,m,3.5,3,4,7,2,0"]
)]
#[case::between_events(
    &["-e", COUNTER, "--on", "line:1", "--rounds", "2", "--every", "1/2", "--metric", "m=value + now()"],
    &["0,m,1,1,1,1,1,0", "0.5,m,1.5,1.5,1.5,1.5,1,0", "1,m,3,3,3,3,1,0"]
)]
#[case::not_finite(
    &["-e", "1 / uid()", "--on", "line:3", "--rounds", "1", "--metric", "m=value", "--metric", "none=nan"],
    &["0,m,0.75,0.5,1,1.5,2,1", "0,none,,,,0,0,3"]
)]
#[case::lock_step_has_its_links_from_the_start(
    &["-e", "sum-hood(nbr{1})", "--on", "line:2", "--rounds", "2", "--schedule", "lockstep", "--metric", "m=net-sum(1) - value"],
    &["0,m,1,1,1,2,2,0", "1,m,0,0,0,0,2,0"]
)]
#[case::a_change_comes_with_its_event(
    &["-e", "1", "--metric", "m=net-distance(uid() = 0)", "--on", r#"{"steps": [
        {"Env": {"links": {"0": [1], "1": []}, "ranges": {"1": {"0": 3}}}}, {"Fire": {"device": 1, "time": 0}},
        {"Env": {"links": {"0": []}}}, {"Fire": {"device": 0, "time": 2}}]}"#],
    &["0,m,3,3,3,3,1,0", "1,m,3,3,3,3,1,0", "2,m,0,0,0,0,1,0"]
)]
#[case::events_out_of_order(
    &["-e", "now()", "--metric", "m=value", "--every", "2", "--on",
      r#"{"events": [{"device": 0, "sees": [], "time": 4}, {"device": 1, "sees": [], "time": 1}]}"#],
    &["0,m,,,,0,0,0", "2,m,1,1,1,1,1,0", "4,m,2.5,1,4,5,2,0"]
)]
#[case::fc(&["--language", "fc", "-e", "(self)", "--on", "line:2", "--rounds", "1", "--metric", "m=value"], &["0,m,0.5,0,1,1,2,0"])]
#[case::proto(&["--language", "proto", "-e", "(mid)", "--on", "line:2", "--rounds", "1", "--metric", "m=value"], &["0,m,0.5,0,1,1,2,0"])]
fn metrics_are_sampled(#[case] args: &[&str], #[case] expected: &[&str]) {
    assert_eq!(rows(args), expected);
}

#[test]
fn rows_come_in_order_on_any_number_of_threads() {
    let args = [
        "measure", "-e", "random()", "-e", "2", "--on", "line:1", "--rounds", "2", "--metric",
        "m=value",
    ];
    let [one, three] = ["1", "3"].map(|jobs| {
        semcheck(
            &[&args[..], &["--seeds", "2", "--seed", "5", "--format", "json", "--jobs", jobs]]
                .concat(),
        )
        .json()
    });
    let rows = one["rows"].as_array().unwrap();
    assert_eq!(one, three);
    assert_eq!(
        rows.iter().map(|row| row["seed"].as_u64().unwrap()).collect::<Vec<_>>(),
        [5, 5, 6, 6, 5, 5, 6, 6]
    );
    assert_ne!(rows[0]["mean"], rows[2]["mean"]);
    assert_eq!(
        rows[7],
        json!({"program": "2", "seed": 6, "time": 1.0, "metric": "m", "mean": 2.0, "min": 2.0, "max": 2.0, "sum": 2.0, "devices": 1, "non_finite": 0})
    );
}

#[test]
fn a_run_that_stops_keeps_its_rows() {
    let program = "if (now() < 2) { 1 } else { head(Nil) }";
    let ran = semcheck(&[
        "measure", "-e", program, "--on", "line:1", "--metric", "m=value", "--format", "json",
    ]);
    assert_eq!(
        (ran.status, &ran.json()["rows"][0]["mean"], &ran.json()["error"]["code"]),
        (1, &json!(1.0), &json!("undefined"))
    );
}

#[rstest]
#[case(&["--metric", "m=True"], 2)]
#[case(&["--metric", "value"], 2)]
#[case(&["--metric", "m=1", "--metric", "m=2"], 2)]
#[case(&["--metric", "m=1", "--every", "0"], 2)]
#[case(&["--metric", "m=sns-num()"], 2)]
#[case(&["--metric", "m=1", "--every", "1e-30", "--max-events", "100"], 1)]
fn bad_requests_are_refused(#[case] args: &[&str], #[case] status: i32) {
    let ran = semcheck(&[&["measure", "-e", "1", "--on", "line:2"], args].concat());
    assert_eq!(ran.status, status, "{ran:?}");
}

#[test]
fn users_text_stays_text_and_no_plot_is_overwritten() {
    let folder = folder_with(&[("=a,<b>.hfc", "random()")]);
    let args = [
        "measure",
        "=a,<b>.hfc",
        "--on",
        "line:2",
        "--metric",
        "@m=value",
        "--seeds",
        "2",
        "--out",
        "m.svg",
        "--format",
        "csv",
    ];
    let [first, second] = [0, 1].map(|_| semcheck_in(folder.path(), &args));
    let plot = std::fs::read_to_string(folder.path().join("m.svg")).unwrap();
    assert_eq!((first.status, second.status), (0, 2));
    assert!(first.stdout.starts_with(
        "program,seed,time,metric,mean,min,max,sum,devices,non_finite\n\"'=a,<b>.hfc\",0,0,'@m,"
    ));
    assert!(plot.contains("sc-mark sc-band") && !plot.contains("<b>"));
}

#[rstest]
#[case::positions(&["-e", "uid() - 1/2", "--on", "line:2", "--rounds", "1"], "event,time,device,value,x,y\n0,0,0,-1/2,0,0\n1,0,1,1/2,1,0\n")]
#[case::last(&["-e", "pair(now(), 1)", "--on", "complete:1", "--rounds", "3", "--last"], "event,time,device,value\n2,2,0,\"Pair(2, 1)\"\n")]
#[case::in_the_inputs_order(
    &["-e", "uid()", "--on", r#"{"events": [{"device": 7, "sees": [1]}, {"device": 3, "sees": []}]}"#],
    "event,time,device,value\n0,1,7,7\n1,0,3,3\n"
)]
#[case::proto(&["--language", "proto", "-e", "(mid)", "--on", "line:1", "--rounds", "2"], "event,time,device,value,x,y\n0,0,0,0,0,0\n1,1,0,0,0,0\n")]
fn a_run_is_listed_as_csv(#[case] args: &[&str], #[case] listing: &str) {
    assert_eq!(semcheck(&[&["run", "--format", "csv"], args].concat()).stdout, listing);
}

#[test]
fn a_mean_needs_no_finite_sum() {
    let args = ["measure", "-e", "1e308", "--on=line:3", "--metric=m=value", "--format=json"];
    let row = semcheck(&args).json()["rows"][0].take();
    assert_eq!(json!([row["mean"], row["sum"]]), json!([1e308, null]));
}

#[test]
fn a_plot_is_not_written_under_the_name_of_a_table() {
    let folder = tempfile::TempDir::new().unwrap();
    let ran = semcheck_in(folder.path(), &["measure", "-e", "1", "--metric=m=1", "--out=rows.csv"]);
    assert!(ran.status == 2 && !folder.path().join("rows.csv").exists(), "{ran:?}");
}
