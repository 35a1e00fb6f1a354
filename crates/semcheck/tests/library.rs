//! The library, used as an implementer would use it.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use semcheck::{
    Expr, Implementation, Number, Program, Scenario, Suite, Value, Verdict, strategies,
};

struct By<F>(F);

impl<F: FnMut(&Program, &Scenario) -> Option<Vec<Value>> + Send> Implementation for By<F> {
    fn run(&mut self, program: &Program, scenario: &Scenario) -> Option<Vec<Value>> {
        self.0(program, scenario)
    }
}

fn whole(number: i64) -> Value {
    Value::Num(number.into())
}

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 5000,
        ..Config::default()
    })
}

#[test]
fn events_and_values_are_in_the_order_of_the_file() {
    let scenario = Scenario::open(
        r#"{"events": [{"device": 7, "sees": [1], "sensors": {"sns-num": "1/2"}, "ranges": {"3": 2}},
                       {"device": 3, "sees": [], "sensors": {"sns-num": 4}}]}"#,
    )
    .unwrap();
    let (first, half) = (&scenario.events().unwrap()[0], Value::Num(0.5.into()));
    assert_eq!((first.device, &first.sees, &first.sensors["sns-num"]), (7, &vec![1], &half));
    assert_eq!(first.ranges[&3], Number::from(2));
    let values = Program::new("nbr{sns-num()}").unwrap().values(&scenario).unwrap();
    assert_eq!(
        values,
        [Value::Field([(3, whole(4)), (7, half)].into()), Value::Field([(3, whole(4))].into())]
    );
}

#[test]
fn a_value_prints_as_the_command_prints_it() {
    let text = "{0: Pair(Cons(-7/2, Cons(nan, Nil)), Pair(\"a\", Pair(True, (x) => x)))}";
    let program =
        Program::new("nbr{pair(Cons(-3.5, Cons(nan, Nil)), pair(\"a\", pair(True, (x) => x)))}");
    let values = program.unwrap().values(&Scenario::stock("line:1", 1).unwrap()).unwrap();
    assert_eq!(values[0].to_string(), text);
    assert_eq!("-7/2".parse::<Number>().unwrap().to_f64(), -3.5);
    assert_eq!("True".parse::<Number>().unwrap_err().code(), "syntax");
}

#[test]
fn the_tree_keeps_its_sugar_and_shares_tags_with_readings() {
    let program =
        Program::new("def f(x) { let x = x in x } if (True) { (y) => y } else { sns-f() }")
            .unwrap();
    let var = |name: &str| Box::new(Expr::Var(name.into()));
    assert_eq!(
        program.defs()[0].body,
        Expr::Let { var: "x#1".into(), value: var("x#0"), body: var("x#1") }
    );
    let Expr::If { then, .. } = program.main() else { panic!("it is an `if`") };
    let scenario = Scenario::open(
        r#"{"events": [{"device": 0, "sees": [], "sensors": {"sns-f": "(z) => z"}}]}"#,
    );
    let injected = program.injected(&scenario.unwrap()).unwrap();
    assert!(
        matches!((&*then, &injected["(z) => z"]), (Expr::Lambda { tag: a, .. }, Expr::Lambda { tag: b, .. }) if a == b)
    );
}

#[test]
fn a_verdict_says_no_more_than_was_checked() {
    let suite = Suite::default().cases(20);
    let right = suite
        .check(&mut By(|program: &Program, scenario: &Scenario| program.values(scenario).ok()))
        .unwrap();
    assert_eq!((right.verdict, right.cases, right.unsupported), (Verdict::Agree, 20, 0));
    let silent = suite.check(&mut By(|_: &Program, _: &Scenario| None)).unwrap();
    assert!(matches!(silent.verdict, Verdict::Inconclusive(_)) && silent.unsupported == 20);
    let broken = suite.check(&mut By(|_: &Program, _: &Scenario| panic!("no"))).unwrap();
    assert!(matches!(broken.verdict, Verdict::Disagree(why) if why.contains("a panic at")));
    assert_eq!(
        suite
            .without("nothing")
            .check(&mut By(|_: &Program, _: &Scenario| None))
            .unwrap_err()
            .code(),
        "usage"
    );
}

#[test]
fn drawn_cases_run_and_keep_to_the_fragment() {
    let cases = strategies::cases(&Suite::default().without("share")).unwrap();
    let holds = |(program, scenario): (Program, Scenario)| {
        prop_assert!(!program.to_string().contains("share"));
        prop_assert_eq!(program.values(&scenario).unwrap().len(), scenario.events().unwrap().len());
        Ok(())
    };
    runner(8).run(&cases, holds).unwrap();
}

#[test]
fn a_drawn_program_shrinks() {
    let has_no_rep = |program: Program| {
        prop_assert!(!program.to_string().contains("rep("));
        Ok(())
    };
    let Err(TestError::Fail(_, program)) = runner(50).run(&strategies::programs(), has_no_rep)
    else {
        panic!("some program has a `rep`")
    };
    assert!(program.to_string().len() < 60, "{program}");
}

#[test]
fn a_drawn_structure_has_readings_and_shrinks() {
    let program = Program::new("any-hood+(nbr{sns-alarm()})").unwrap();
    let is_calm = |scenario| {
        prop_assert!(!program.values(&scenario).unwrap().contains(&Value::Bool(true)));
        Ok(())
    };
    let Err(TestError::Fail(_, scenario)) =
        runner(50).run(&strategies::event_structures(&program), is_calm)
    else {
        panic!("some alarm is heard")
    };
    assert_eq!(scenario.events().unwrap().len(), 2);
}
