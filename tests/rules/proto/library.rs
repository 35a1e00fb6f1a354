//! The library of Section 15 when things change, and functions on the search path.

use std::path::PathBuf;

use rstest::rstest;
use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_proto::{Dialect, Program};

use crate::{Case, proto};

#[rstest]
#[case::source_moves("(distance-to (= (mid) (mux (< (timer) 8) 0 4)))", "4|3|2|1|0")]
#[case::value_changes("(broadcast (= (mid) 2) (mux (< (timer) 8) 1 9))", "9|9|9|9|9")]
#[case::no_source("(broadcast #f (mid))", "0|1|2|3|4")]
#[case::a_wide_region("(distance (< (mid) 2) (= (mid) 4))", "3|3|3|3|3")]
#[case::regions_part("(distance (= (mid) 0) (= (mid) (mux (< (timer) 8) 1 4)))", "4|4|4|4|4")]
#[case::an_empty_region("(distance #f #t)", "inf|inf|inf|inf|inf")]
#[case::the_leader_leaves("(if (and (= (mid) 0) (> (timer) 8)) #f (elect))", "0|1|0|0|0")]
#[case::a_leader_on_each_side("(if (= (mid) 2) #f (elect))", "1|0|0|1|0")]
#[case::leaders_within_a_distance("(elect 1)", "1|0|1|0|1")]
fn the_library_settles(
    #[case] program: &str,
    #[case] settled: &str,
    #[values(Dialect::Documents, Dialect::Mit)] dialect: Dialect,
) {
    proto(program).on("line:5").rounds(32).dialect(dialect).ends_with(settled);
}

/// Three devices that all hear each other. From its round 8 on, device 1000 is out.
#[rstest]
#[case::elect("(elect)", "0|1|0")]
#[case::within_reach("(elect 1000)", "0|1|0")]
#[case::within_any("(elect inf)", "0|1|0")]
#[case::distance("(distance (< (mid) 2001) (!= (mid) 2000))", "0|1|1")]
fn recovery_does_not_depend_on_the_ids(
    #[case] program: &str,
    #[case] settled: &str,
    #[values(Dialect::Documents, Dialect::Mit)] dialect: Dialect,
) {
    let ids = [1000, 2000, 3000];
    let events = (0..3 * 20_usize).map(|event| {
        let sees = Vec::from_iter(event.saturating_sub(3)..event);
        format!(r#"{{"device": {}, "sees": {sees:?}}}"#, ids[event % 3])
    });
    let on = format!(r#"{{"events": [{}]}}"#, Vec::from_iter(events).join(","));
    let case = proto(&format!("(when (or (> (mid) 1000) (< (timer) 7)) {program})"));
    case.on(&on).dialect(dialect).ends_with(settled);
}

#[test]
fn a_distance_goes_along_the_diagonals() {
    proto("(distance-to (= (mid) 0))").on("grid:3x2").ends_with("0|1|2 | 1|1.414214|2.414214");
}

/// Each round halves what is left of the gap of 0.5 to the radius.
#[test]
fn disperse_pushes_devices_to_the_edge_of_their_range() {
    let case = proto("(mov (* 0.25 (disperse))) (max-hood (nbr-range))").on("line:2").rounds(25);
    case.ends_with("1.5|1.5");
}

fn on_path(text: &str) -> Result<Program, Diagnostic> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("rules/proto/path");
    Program::read(text, &[folder.join("nowhere"), folder], &Limits::default())
}

#[rstest]
#[case::by_name("(hypotenuse 3 4)", "5")]
#[case::in_a_folder("(shapes/square 3)", "9")]
#[case::loaded_with_another("(shapes/square 3) (cube 2)", "8")]
#[case::blind_to_the_caller("(def sqrt (x) 0) (hypotenuse 3 4)", "5")]
#[case::hidden_by_a_def("(def hypotenuse (a b) 1) (hypotenuse 3 4)", "1")]
#[case::inside_an_all("(wrapped 4)", "9")]
#[case::before_our_function("(disperse)", "7")]
#[case::before_our_form("(flip 2)", "-2")]
#[case::before_our_form_as_a_value("(map flip (tup 2))", "(tup -2)")]
#[case::before_a_second_name("(tup (gradient 5) (distance-to #t))", "(tup 5 0)")]
#[case::unless_it_only_calls_ours("(timer)", "4")]
fn a_name_is_found_on_the_path(#[case] text: &str, #[case] value: &str) {
    Case { program: on_path(text).unwrap(), ..proto("0") }.ends_with(value);
}

#[rstest]
#[case::no_file("(nothing)", "no `nothing.proto` was found")]
#[case::not_in_the_file("(misnamed)", "defines no function `misnamed`")]
#[case::error_in_the_file("(broken 1)", "broken.proto:2:22")]
#[case::outside_the_path("(shapes/../hypotenuse 3 4)", "was found on the search path")]
fn a_name_that_is_not_found_says_why(#[case] text: &str, #[case] note: &str) {
    let error = on_path(text).unwrap_err();
    assert_eq!((error.code, error.span().map(|span| span.start)), ("unbound-name", Some(1)));
    assert!(error.notes.concat().contains(note), "{error}");
}
