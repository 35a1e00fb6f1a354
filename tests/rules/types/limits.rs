//! Large programs and large types.

use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits};
use semcheck_tests::program;
use semcheck_types::{System, check, derive, infer};

/// `first`, then `step` for each number with the one before it, then `last`.
fn chain(first: &str, steps: usize, step: fn(usize, usize) -> String, last: &str) -> String {
    format!("{first} {} {last}", (1..=steps).map(|n| step(n, n - 1)).collect::<String>())
}

#[rstest]
#[case::defs(chain("def d0(x) { pair(x, x) }", 40, |n, m| format!("def d{n}(x) {{ d0(d{m}(x)) }} "), "0"))]
#[case::squaring(chain("def d0(x) { pair(x, x) }", 40, |n, m| format!("def d{n}(x) {{ d{m}(d{m}(x)) }} "), "0"))]
#[case::lets(chain("let x0 = 1 in", 40, |n, m| format!("let x{n} = pair(x{m}, x{m}) in "), "x40 = x40"))]
#[case::lets_of_a_variable(chain("(x0) =>", 40, |n, m| format!("let x{n} = pair(x{m}, x{m}) in "), "0"))]
#[case::from_the_inside_out(format!("(x) => {}0{}", "((x) => ".repeat(40), ")(pair(x, x))".repeat(40)))]
#[case::distinct_variables(chain("def d0() { Nil }", 40, |n, m| format!("def d{n}() {{ pair(d{m}(), d{m}()) }} "), "0"))]
fn types_that_double_are_refused(#[case] text: String) {
    for system in System::ALL {
        let report = check(&program(&text), system, &Limits::default().with(Limit::TypeSize, 5000));
        assert_eq!(
            report.errors.iter().map(|error| error.code).collect::<Vec<_>>(),
            ["limit-type-size"]
        );
    }
}

#[test]
fn the_limit_counts_the_nodes_of_the_tree() {
    let at_most = |nodes| {
        infer(&program("pair"), System::Hm, &Limits::default().with(Limit::TypeSize, nodes))
    };
    assert!(at_most(6).is_ok());
    assert_eq!(at_most(5).unwrap_err().code, "limit-type-size");
}

#[test]
fn many_types_just_under_the_limit_are_refused_too() {
    let large =
        chain("def d0() { Nil }", 5, |n, m| format!("def d{n}() {{ pair(d{m}(), d{m}()) }} "), "");
    let text = chain(&large, 1000, |n, _| format!("def u{n}() {{ d5 }} "), "0");
    let error = infer(&program(&text), System::Hm, &Limits::default().with(Limit::TypeSize, 200))
        .unwrap_err();
    assert_eq!((error.code, error.message.contains("too many")), ("limit-type-size", true));
}

#[test]
fn a_long_program_of_small_types_is_within_any_allowance() {
    let text = chain("def d0(x) { x }", 2000, |n, m| format!("def d{n}(x) {{ d{m}(x) }} "), "0");
    assert!(
        infer(&program(&text), System::Safe, &Limits::default().with(Limit::TypeSize, 3)).is_ok()
    );
}

#[rstest]
#[case::calls("not(", "True", ")")]
#[case::pairs("pair(1, ", "1", ")")]
#[case::lambdas("(x) => ", "x", "")]
#[case::ifs("if (True) { 1 } else { ", "1", " }")]
#[case::lets("let x = 1 in ", "x", "")]
#[case::reps("rep(", "0", ") { (x) => x }")]
fn deep_nesting_is_typed(#[case] open: &str, #[case] core: &str, #[case] close: &str) {
    let program = program(&format!("{}{core}{}", open.repeat(2490), close.repeat(2490)));
    assert!(
        !infer(&program, System::Safe, &Limits::default()).unwrap().main.to_string().is_empty()
    );
}

#[test]
fn a_deep_derivation_shows_only_the_outline_of_large_expressions() {
    let program = program(&format!("{}True{}", "not(".repeat(2000), ")".repeat(2000)));
    let proof = derive(&program, System::Hm, &Limits::default()).unwrap();
    assert_eq!((proof.rules().count(), &*proof.premises[0].judgement), (4002, "⊢ ...(...) : bool"));
}

#[test]
fn a_deep_type_is_printed_and_dropped() {
    let text = chain(
        "def d0(x) { cons(x, Nil) }",
        14,
        |n, m| format!("def d{n}(x) {{ d{m}(d{m}(x)) }} "),
        "d14(1)",
    );
    let typing = infer(&program(&text), System::Hm, &Limits::default()).unwrap();
    assert_eq!(typing.main.to_string().matches("list(").count(), 1 << 14);
}
