//! What real MIT Proto gave. It used 32-bit floats, hence the tolerance.

use rstest::rstest;
use semcheck_proto::Dialect;

use crate::{Case, agree, proto};

const TOLERANCE: f64 = 1e-4;
const ALONE: &str = include_str!("recorded/alone.txt");
const ALONE_MIT: &str = include_str!("recorded/alone-mit.txt");
const LINE: &str = include_str!("recorded/line.txt");

/// Each line is `program => five values`, or one value for all five.
fn facts(table: &str) -> Vec<(&str, Vec<&str>)> {
    let rows = table.lines().filter(|line| !line.is_empty() && !line.starts_with(';'));
    let rows = rows.map(|line| line.split_once(" => ").unwrap());
    rows.map(|(program, values)| (program, values.split(" | ").cycle().take(5).collect())).collect()
}

/// The programs whose last five values are not those that were recorded.
fn departures(table: &str, place: impl Fn(Case) -> Case) -> Vec<String> {
    let departure = |(program, recorded): (&str, Vec<&str>)| {
        let values = place(proto(program)).values();
        let last = &values[values.len() - 5..];
        (!agree(last, &recorded, TOLERANCE))
            .then(|| format!("{program}: {last:?}, not {recorded:?}"))
    };
    facts(table).into_iter().filter_map(departure).collect()
}

#[test]
fn no_fact_is_lost() {
    assert_eq!([ALONE, ALONE_MIT, LINE].map(|table| facts(table).len()), [374, 24, 79]);
}

#[rstest]
#[case::documents(ALONE, Dialect::Documents)]
#[case::documents_as_mit(ALONE, Dialect::Mit)]
#[case::mit(ALONE_MIT, Dialect::Mit)]
fn a_lone_device(#[case] table: &str, #[case] dialect: Dialect) {
    assert_eq!(departures(table, |case| case.dialect(dialect)), [""; 0]);
}

#[rstest]
fn a_line_of_five(#[values(Dialect::Documents, Dialect::Mit)] dialect: Dialect) {
    assert_eq!(departures(LINE, |case| case.on("line:5").rounds(40).dialect(dialect)), [""; 0]);
}

#[test]
fn the_documents_depart_from_every_mit_case() {
    assert_eq!(departures(ALONE_MIT, |case| case).len(), facts(ALONE_MIT).len());
}
