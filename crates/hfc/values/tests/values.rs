//! Values by themselves. Every engine relies on these operations, and so does their comparison.

use rstest::rstest;
use semcheck_diagnostics::{Limit, Limits, Meter};
use semcheck_number::Num;
use semcheck_syntax::{Builtin, Hood, LambdaId, Program, Pure, Reach};
use semcheck_values::primitive::{hood, pure, rules};
use semcheck_values::{FaultKind, Field, Linked, Reading, Value};

fn program(text: &str) -> Linked {
    Linked::new(Program::from_text(text, &Limits::default()).unwrap())
}

fn field(entries: &[(u32, i64)]) -> Field {
    entries.iter().map(|&(device, number)| (device, number.into())).collect()
}

fn pair(first: i64, second: i64) -> Value {
    Value::pair(first.into(), second.into())
}

/// Of `2 * length + 1` nodes.
fn list(length: usize) -> Value {
    (0..length).fold(Value::Nil, |tail, _| Value::cons(0.into(), tail))
}

/// 2 to the power of `64 * words`.
fn long(words: usize) -> Value {
    let half_word = Num::from(1 << 32);
    Value::Num((0..2 * words).fold(Num::ONE, |product, _| &product * &half_word))
}

#[test]
fn the_harness_tells_apart_pairs_that_differ_anywhere() {
    assert_eq!(pair(1, 2), pair(1, 2));
    assert_ne!(pair(1, 2), pair(0, 2));
    assert_ne!(pair(1, 2), pair(1, 0));
}

#[test]
fn the_harness_compares_closures_by_tag_and_by_what_they_captured() {
    let program = program("def f(x) { pair(() => x, pair(() => x, () => x + 1)) } 0");
    let closure = |id, x: i64| Value::closure(&program, LambdaId(id), [x.into()].into());
    assert_eq!(closure(0, 5), closure(1, 5));
    assert_ne!(closure(0, 5), closure(0, 6));
    assert_ne!(closure(0, 5), closure(2, 5));
}

#[test]
fn equality_compares_the_names_of_functions_inside_data() {
    let holding = |operation| Value::cons(Value::Builtin(Builtin::Pure(operation)), Value::Nil);
    assert_eq!(holding(Pure::Min).equals(&holding(Pure::Max)), Ok(false));
}

#[test]
fn equal_fields_have_the_same_devices() {
    let [here, there] = [1, 2].map(|other| Value::Field(field(&[(0, 7), (other, 7)])));
    assert_eq!([here.equals(&here), here.equals(&there)], [Ok(true), Ok(false)]);
    assert_eq!([field(&[]).is_empty(), field(&[(0, 7)]).is_empty()], [true, false]);
}

#[test]
fn fields_have_no_order() {
    let value = Value::Field(field(&[(0, 7)]));
    let fault = FaultKind::IllTyped { expected: "a local value", found: "a field" };
    assert_eq!(value.order(&value), Err(fault));
}

#[rstest]
#[case::no_one_left(Hood::Min, Reach::OthersOnly, &[(0, 7)], true)]
#[case::someone_left(Hood::Min, Reach::OthersOnly, &[(0, 7), (1, 7)], false)]
#[case::itself_counts(Hood::Min, Reach::WithSelf, &[(0, 7)], false)]
#[case::a_sum_has_a_zero(Hood::Sum, Reach::OthersOnly, &[(0, 7)], false)]
fn the_rule_for_a_lone_device_is_named_only_where_it_applies(
    #[case] summary: Hood,
    #[case] reach: Reach,
    #[case] entries: &[(u32, i64)],
    #[case] applies: bool,
) {
    let mut named = rules(Builtin::Hood(summary, reach), Some(&Value::Field(field(entries))));
    assert_eq!(named.any(|rule| rule == "B-HOOD-ALONE"), applies);
}

#[rstest]
#[case("1/3", Some("1/3"))]
#[case("Pair(f, Cons(min, Nil))", Some("Pair(f, Cons(min, Nil))"))]
#[case("(x) => f(x)", Some("(x) => f(x)"))]
#[case("1 + 2", None)]
#[case("f(1)", None)]
fn only_a_value_is_admitted_as_a_reading(#[case] text: &str, #[case] shown: Option<&str>) {
    let mut program = program("def f(x) { x } 0");
    let code = program.admit(&text.into(), &Limits::default()).ok();
    let value = program.value_of(&Reading::Text(text.into()));
    assert_eq!(value.map(|value| value.show(&program).to_string()).as_deref(), shown);
    assert_eq!((program.code_of(text), code.is_some()), (code, shown.is_some()));
}

/// A string counts one more for each 64 bytes, and a number for each four words.
#[rstest]
#[case(list(3), 7)]
#[case(Value::Field(field(&[(0, 7), (1, 7)])), 3)]
#[case(Value::Str("a".repeat(200).into()), 4)]
#[case(long(12), 4)]
fn the_size_is(#[case] value: Value, #[case] size: u32) {
    assert_eq!(value.size(), size);
}

/// Whether `work` succeeds within `steps`, and not within fewer.
fn costs(steps: u64, work: impl Fn(&mut Meter) -> Result<Value, FaultKind>) -> bool {
    let within = |most| work(&mut Meter::new(&Limits::default().with(Limit::Steps, most))).is_ok();
    within(steps) && !within(steps - 1)
}

/// A step pays for 8 words or nodes that are read, or for 16 products of two words.
#[rstest]
#[case(Pure::Add, [long(32), 1.into()], 32 / 8)]
#[case(Pure::Less, [long(16), long(32)], 48 / 8 + 16 * 32 / 16)]
#[case(Pure::Equal, [list(20), list(100)], 41 / 8)]
fn large_operands_cost_steps(
    #[case] operation: Pure,
    #[case] args: [Value; 2],
    #[case] steps: u64,
) {
    assert!(costs(steps, |meter| pure(operation, &args, semcheck_values::Numbers::Exact, meter)));
}

#[test]
fn a_lone_device_pays_for_the_copy_of_its_value() {
    let own = Field::default().with(0, list(20));
    assert!(costs(41 / 8, |meter| hood(
        Hood::Min,
        Reach::OthersOnly,
        &own,
        0,
        semcheck_values::Numbers::Exact,
        meter
    )));
}

/// Closures of `() => x`, each of which captures the next.
fn nested(program: &Program, depth: usize, innermost: Value) -> Value {
    (0..depth).fold(innermost, |x, _| Value::closure(program, LambdaId(0), [x].into()))
}

#[test]
fn deep_values_are_dropped_on_a_small_stack() {
    let program = program("def f(x) { () => x } 0");
    let values = [list(30_000), nested(&program, 30_000, Value::Nil)];
    let dropping = std::thread::Builder::new().stack_size(512 << 10).spawn(|| drop(values));
    assert!(dropping.unwrap().join().is_ok());
}

#[test]
fn a_closure_is_printed_whole_while_its_source_is_under_100_000_nodes() {
    let program = program("def f(x) { () => x } 0");
    let closure = nested(&program, 20_000, list(1000));
    let source = "() => ".repeat(20_000) + &"Cons(0, ".repeat(1000) + "Nil" + &")".repeat(1000);
    assert!(closure.show(&program).to_string() == source);
}

#[test]
fn a_closure_whose_source_is_far_deeper_than_itself_is_printed() {
    let (open, close) = ("nbr{".repeat(200), "}".repeat(200));
    let program = program(&format!("def f(x) {{ () => {open}x{close} }} 0"));
    let source = format!("() => {open}").repeat(400) + "Nil" + &close.repeat(400);
    assert!(nested(&program, 400, Value::Nil).show(&program).to_string() == source);
}

#[test]
fn what_a_closure_captured_is_quoted_as_literals() {
    let program = program("def f(x) { () => x } 0");
    let closure = nested(&program, 1, Value::pair(Value::Num(Num::ratio(1, 2)), Value::Nil));
    assert_eq!(closure.show(&program).to_string(), "() => Pair(0.5, Nil)");
}
