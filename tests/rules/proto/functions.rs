//! The book's table of functions. Each row is `| names | meaning | example | value |`.

use std::collections::BTreeSet;

use rstest::rstest;
use semcheck_proto::{Dialect, built_in_names};

use crate::proto;

const PAGE: &str = include_str!("../../../book/src/proto-language.md");

struct Row {
    names: Vec<&'static str>,
    /// `@` stands for each of the names in turn.
    example: &'static str,
    /// Of the middle device of three in a line, in its last rounds out of five.
    values: Vec<&'static str>,
}

fn code(cell: &'static str) -> Vec<&'static str> {
    cell.split('`').skip(1).step_by(2).collect()
}

fn rows() -> Vec<Row> {
    let (_, tables) = PAGE.split_once("\n## The functions\n").unwrap();
    let (tables, _) = tables.split_once("\n## ").unwrap();
    let row = |line: &'static str| {
        let cells: Vec<_> = line.split(" | ").collect();
        let [names, _, example, values] = cells[..] else { panic!("not four cells: {line}") };
        let calls = code(names).into_iter().map(|call| call.trim_matches(['(', ')']));
        let names = calls.filter_map(|call| call.split(' ').next()).collect();
        Row { names, example: code(example)[0], values: code(values) }
    };
    tables.lines().filter(|line| line.starts_with("| `")).map(row).collect()
}

#[test]
fn the_table_lists_exactly_what_is_implemented() {
    let listed: BTreeSet<String> =
        rows().iter().flat_map(|row| &row.names).map(|&name| name.into()).collect();
    let implemented = BTreeSet::from_iter(built_in_names());
    assert_eq!(Vec::from_iter(listed.symmetric_difference(&implemented)), [""; 0]);
}

#[test]
fn every_name_is_used_by_its_example() {
    for Row { names, example, values } in rows() {
        let uses = |name| example.split([' ', '(', ')']).any(|word| word == name || word == "@");
        assert!(names.iter().copied().all(uses) && !values.is_empty(), "{names:?}: {example}");
    }
}

/// The rows about state differ between the dialects, and those about others must not.
#[rstest]
fn every_example_gives_its_value(#[values(Dialect::Documents, Dialect::Mit)] dialect: Dialect) {
    let is_alike = |row: &Row| !["rep", "letfed", "fold-time"].contains(&row.names[0]);
    for row in rows().iter().filter(|row| dialect == Dialect::Documents || is_alike(row)) {
        for program in row.names.iter().map(|name| row.example.replace('@', name)) {
            let all = proto(&program).on("line:3").dialect(dialect).values();
            let middle: Vec<_> = all.into_iter().skip(1).step_by(3).collect();
            let last = &middle[middle.len() - row.values.len()..];
            assert!(crate::agree(last, &row.values, 1e-5), "{program} gives {last:?}");
        }
    }
}
