use std::collections::HashSet;

use rstest::rstest;
use semcheck_diagnostics::Limits;
use semcheck_events::{Rng, Scenario};
use semcheck_generate::{
    Accepts, Case, Enumeration, Feature, Features, Options, case, near_miss, shrink, typed_program,
    untyped_program,
};
use semcheck_number::Num;
use semcheck_syntax::{Program, Pure, Surface, parse};
use semcheck_types::{System, Typing, infer};
use semcheck_values::{FaultKind, Linked, Reading, Setup, Value};

fn programs(count: u64, options: Options) -> impl Iterator<Item = Surface> {
    (0..count).map(move |index| typed_program(&mut Rng::for_case(1, index), &options))
}

fn typing(program: &Surface, system: System) -> Result<Typing, String> {
    let limits = Limits::default();
    let resolved = Program::resolve(program, &limits);
    let typing = resolved.and_then(|resolved| infer(&resolved, system, &limits));
    typing.map_err(|error| format!("{system} refuses `{program}`: {}", error.message))
}

/// The values by the device semantics, or the fault that stopped it.
fn run(Case { program, scenario }: &Case) -> Result<Vec<Value>, FaultKind> {
    let limits = Limits::default();
    let mut linked = Linked::new(Program::resolve(program, &limits).unwrap());
    for (_, reading, _) in scenario.readings() {
        if let Reading::Text(code) = reading {
            linked.admit(&code, &limits).unwrap();
        }
    }
    let (structure, mut values) = (scenario.structure(&limits).unwrap(), Vec::new());
    let ending = semcheck_device::run(&Setup::new(&linked), structure, &mut |_, value| {
        values.push(value.clone())
    });
    ending.map(|()| values).map_err(|stop| *stop.fault.kind)
}

fn text(program: &str) -> Surface {
    parse(program, &Limits::default()).unwrap()
}

#[rstest]
#[case(Accepts::Both, &[System::Hm, System::Safe])]
#[case(Accepts::Safe, &[System::Safe])]
#[case(Accepts::Hm, &[System::Hm])]
#[case(Accepts::Mono, &[System::Mono])]
fn programs_are_well_typed(#[case] system: Accepts, #[case] judges: &[System]) {
    for program in programs(1500, Options { system, ..Options::default() }) {
        for &judge in judges {
            typing(&program, judge).unwrap();
        }
    }
}

#[rstest]
#[case(Accepts::Safe, System::Hm)]
#[case(Accepts::Hm, System::Safe)]
#[case(Accepts::Mono, System::Safe)]
fn each_system_is_wider_than_the_default(#[case] system: Accepts, #[case] other: System) {
    let options = Options { system, ..Options::default() };
    assert!(programs(1500, options).any(|program| typing(&program, other).is_err()));
}

#[test]
fn programs_use_every_construct_and_builtin() {
    let used = programs(1000, Options::default()).map(|program| Features::of(&program));
    let used = used.fold(Features::NONE, Features::union);
    let unused: Vec<_> =
        Feature::all().filter(|(_, it)| !used.contains(*it)).map(|(name, _)| name).collect();
    let not_in_the_text = ["fields-in-branches", "undefined", "function-results", "field-results"];
    assert_eq!(unused, not_in_the_text);
}

#[test]
fn whatever_is_left_out_stays_out() {
    let features: Vec<Feature> = Feature::all().map(|(_, feature)| feature).collect();
    for index in 0..3000 {
        let rng = &mut Rng::for_case(2, index);
        let without: Features = (0..rng.between(1, 30)).map(|_| *rng.pick(&features)).collect();
        let program = typed_program(rng, &Options { without, ..Options::default() });
        let used: Vec<_> =
            Features::of(&program).iter().filter(|&it| without.contains(it)).collect();
        assert_eq!(used, [], "in `{program}`");
        let result = typing(&program, System::Safe).unwrap().main;
        assert!(
            !(without.contains(Feature::FunctionResults) && result.has_function()),
            "`{program}`"
        );
    }
}

#[test]
fn most_runs_end_in_values_that_vary() {
    let options =
        Options { without: Features::NONE.with(Feature::Undefined), ..Options::default() };
    let (mut constant, mut not_finite) = (0, 0);
    for index in 0..500 {
        let case = case(&mut Rng::for_case(3, index), &options);
        let values = run(&case).unwrap_or_else(|fault| panic!("{fault:?} in `{}`", case.program));
        constant += usize::from(values.iter().all(|value| *value == values[0]));
        not_finite +=
            usize::from(values.iter().all(|it| matches!(it, Value::Num(n) if !n.is_finite())));
    }
    assert!(constant < 150 && not_finite < 35, "{constant} constant, {not_finite} not finite");
}

#[test]
fn whole_numbers_stay_whole() {
    // Generated times need not be whole. `conform` drops the cases in which that shows.
    let time = Features::added_by(semcheck_harness::Addition::Time);
    let without = Features::whole_numbers().with(Feature::Undefined).union(time);
    for index in 0..300 {
        let case = case(&mut Rng::for_case(4, index), &Options { without, ..Options::default() });
        let is_whole = |value: &Value| !matches!(value, Value::Num(number) if !number.is_whole());
        assert!(run(&case).unwrap().iter().all(is_whole), "`{}`", case.program);
    }
}

#[rstest]
#[case(5)]
#[case(30)]
#[case(300)]
fn programs_have_about_the_size_asked_for(#[case] size: usize) {
    let mut sizes: Vec<_> =
        programs(101, Options { size, ..Options::default() }).map(|it| it.size()).collect();
    sizes.sort_unstable();
    assert!((size / 2..=size * 2).contains(&sizes[50]), "{sizes:?}");
}

#[rstest]
#[case("def f(x) { f(x) } f(1)", "def recursion")]
#[case("fold-hood(+, map-hood((x) => x, nbr{0.5}))", "nbr fractions + map-hood fold-hood")]
#[case("let min = uid in min()", "let higher-order shadowing uid")]
#[case(
    "share(sns-num()) { (x) => pick-hood(x *[f,l] nan) }",
    "share lifting non-finite sensors * pick-hood"
)]
fn features_are_read_from_the_text(#[case] program: &str, #[case] expected: &str) {
    assert_eq!(
        Features::of(&text(program)),
        expected.split(' ').map(|name| name.parse().unwrap()).collect()
    );
}

#[test]
fn near_misses_and_untyped_programs_resolve_and_fall_on_both_sides() {
    let (mut near_typed, mut untyped_typed) = (0, 0);
    for (index, program) in (0..).zip(programs(400, Options::default())) {
        let rng = &mut Rng::new(index);
        for (other, typed) in [
            (near_miss(rng, &program), &mut near_typed),
            (untyped_program(rng, 14), &mut untyped_typed),
        ] {
            assert!(other != program && Program::resolve(&other, &Limits::default()).is_ok());
            *typed += usize::from(typing(&other, System::Safe).is_ok());
        }
    }
    assert!(
        (20..300).contains(&near_typed) && (10..300).contains(&untyped_typed),
        "{near_typed} {untyped_typed}"
    );
}

/// Size 1: `1`. Size 2: `uid()`, `sns-bool()`, `nbr{1}`, `() => 1`, `(x) => 1`, `(x) => x`, `1()`.
#[test]
fn the_enumeration_lists_each_program_once_and_in_order_of_size() {
    let all = Enumeration::up_to(5);
    assert_eq!([all.count(1), all.count(2)], [1, 8]);
    let mut seen = HashSet::new();
    for size in 1..=5 {
        for program in (all.count(size - 1)..all.count(size)).map(|index| all.get(index).unwrap()) {
            assert_eq!(program.size(), size);
            assert!(seen.insert(program.to_string()));
        }
    }
    assert!(seen.contains("share(1) { (x) => sum-hood(x) }") && all.get(all.count(5)).is_none());
    assert!(Enumeration::up_to(usize::MAX).count(Enumeration::MOST_NODES) > 0);
}

fn shrunk(program: &str, fails: impl Fn(&Surface, Result<Vec<Value>, FaultKind>) -> bool) -> Case {
    let scenario = Scenario::open("complete:3", &Default::default()).unwrap();
    let fails =
        |case: &Case| typing(&case.program, System::Hm).is_ok() && fails(&case.program, run(case));
    shrink(Case { program: text(program), scenario }, &Default::default(), fails)
}

#[test]
fn shrinking_inlines_defs_and_cuts_the_scenario() {
    let program = "def rest(n, xs) { pair(n, tail(xs)) } \
                   let ys = Cons(2, Nil) in fst(rest(sum-hood(nbr{1}), snd(rest(3, ys)))) + 1";
    let case = shrunk(program, |_, outcome| outcome == Err(FaultKind::Undefined(Pure::Tail)));
    assert_eq!((case.program, case.scenario.len()), (text("tail(Nil)"), 1));
}

#[test]
fn shrinking_keeps_the_events_that_the_failure_needs() {
    let counts_to_three = |program: &Surface, outcome: Result<Vec<Value>, _>| {
        let has = |values: &[Value], n: i64| values.contains(&Value::Num(Num::from(n)));
        Features::of(program).contains(Feature::Rep)
            && outcome.is_ok_and(|values| has(&values, 0) && has(&values, -1) && has(&values, -2))
    };
    let case = shrunk(
        "fst(pair(max(-7, rep(1) { (n) => n - 1 }), nbr-range = nbr-range))",
        counts_to_three,
    );
    assert_eq!((case.program.size(), case.scenario.len()), (6, 3), "`{}`", case.program);
}

#[test]
fn shrinking_changes_equal_lambdas_together() {
    let compares_equal_lambdas = |program: &Surface, outcome: Result<Vec<Value>, _>| {
        program.to_string().matches("nbr{").count() == 2
            && program.to_string().contains(") = (")
            && outcome.is_ok_and(|values| values[0] == Value::Bool(true))
    };
    let case = shrunk("((a) => nbr{a + 2 * 3}) = ((b) => nbr{b + 2 * 3})", compares_equal_lambdas);
    assert_eq!(case.program.size(), 8, "`{}`", case.program);
}

#[test]
fn an_edit_under_a_negation_still_reads_back() {
    let program = text("pair(-uid(), -sum-hood(nbr{1 + 2}))");
    for edited in (0..300).map(|seed| near_miss(&mut Rng::new(seed), &program)) {
        assert_eq!(text(&edited.to_string()), edited);
    }
}

#[rstest]
fn the_name_minus_is_not_printed_as_a_sign(
    #[values("(-) - 1", "1 - (-) - 2", "(-(1))(2)")] program: &str,
) {
    assert_eq!(text(program).to_string(), program);
}
