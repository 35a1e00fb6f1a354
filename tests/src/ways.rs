//! Tells, from an engine's error, in which of its listed ways a rule has failed. An engine that
//! names the way itself needs no row here.

const NOT_LOCAL: &str = "expected a local value";
const NOT_BOOLEAN: &str = "expected a Boolean";
const NOT_FIELD: &str = "expected a field";
const NOT_FUNCTION: &str = "expected a function";
const NOT_NUMBER: &str = "expected a number";
const ARITY: &str = "expected one argument for each parameter";
const ILL_TYPED: &str = "ill-typed-operation:";
const UNDEFINED: &str = "undefined:";
const NO_READING: &str = "missing-reading:";
const FIELD: &str = "misplaced-field:";
const FUNCTION: &str = "misplaced-function:";

/// Some rules, a way in which they fail, and texts of which the error then has at least one.
#[rustfmt::skip]
const SIGNS: &[(&str, &str, &[&str])] = &[
    ("B-ARITHMETIC B-COMPARE B-WHOLE B-LIBM", "an operand is not a number", &[NOT_NUMBER]),
    ("B-EQUAL B-MIN-MAX", "the operands differ in type", &[ILL_TYPED]),
    ("B-LOGIC", "an operand is not a Boolean", &[NOT_BOOLEAN]),
    ("B-MUX", "the guard is not a Boolean", &[NOT_BOOLEAN]),
    ("B-MUX", "a choice is a field", &[NOT_LOCAL]),
    ("B-PAIR", "a half is a field", &[NOT_LOCAL]),
    ("B-PAIR", "the argument is not a pair", &["expected a pair"]),
    ("B-LIST", "the argument is not a list", &["expected a list"]),
    ("B-LIST", "the list is empty", &[UNDEFINED]),
    ("B-LIFT", "an `f` argument is not a field", &[NOT_FIELD]),
    ("B-LIFT", "an `l` argument is a field", &[NOT_LOCAL]),
    ("B-HOOD B-FOLD-HOOD B-LOCAL-HOOD", "the argument is not a field", &[NOT_FIELD]),
    ("B-HOOD", "an entry has the wrong type", &[NOT_NUMBER, NOT_BOOLEAN]),
    ("B-PICK-HOOD", "pick is not a whole number", &["expected a whole number"]),
    ("B-MAP-HOOD", "the function gives a field", &[NOT_LOCAL]),
    ("B-SENSOR", "there is no reading", &[NO_READING]),
    ("B-RANDOM", "the reading is outside [0, 1)", &["for `random`"]),
    ("B-POSITION", "there is no position", &[NO_READING]),

    ("E-B-APP", "a field is misaligned", &["misaligned:"]),
    ("E-B-APP", "the built-in has no result", &[ILL_TYPED, UNDEFINED, NO_READING]),
    ("E-D-APP", "the arity is wrong", &[ARITY]),
    ("E-D-APP", "the callee is not a function", &[NOT_FUNCTION]),
    ("E-NBR", "the body is a field", &[NOT_LOCAL]),
    ("E-REP E-SHARE", "the initial value is a field", &["found a field, after premise 1"]),
    ("E-REP E-SHARE", "the body is a field", &["found a field, after premise 2"]),
    ("N-FIR", "the device is stuck", &[ILL_TYPED, UNDEFINED, NO_READING, "misaligned:"]),

    ("T-N-FUN", "map-hood is not called", &["map-hood-as-value:"]),
    ("T-A-FUN", "a free variable is a field", &["captured-field:"]),
    ("T-A-FUN", "a free variable returns a field", &["captured-field-function:"]),
    ("T-A-FUN T-LET T-FUNCTION", "the result is not an R", &["field-function-returned:"]),
    ("T-TAG", "a hidden variable has two types", &["capture-type-varies:"]),
    ("T-APP", "the callee is not a function", &["not-a-function:"]),
    ("T-APP", "the arity is wrong", &["wrong-arity:"]),
    ("T-APP", "an argument has another type", &["type-mismatch:", "infinite-type:"]),
    ("T-APP", "an argument is of the wrong kind", &["not-local:", "captured-field:", "field-function-returned:"]),
    ("T-IF", "the guard is not a Boolean", &["type-mismatch: the guard"]),
    ("T-IF", "the arms differ", &["type-mismatch: the arms"]),
    ("T-IF", "an arm is not an S", &["field-from-branch:"]),
    ("T-IF", "an arm uses a field", &["field-in-branch:"]),
    ("T-NBR", "the body is not an S", &["field-in-nbr:"]),
    ("T-REP T-SHARE", "the state is not an S", &["field-in-state:"]),
    ("T-REP T-SHARE T-FUNCTION", "the body has another type", &["type-mismatch:", "infinite-type:"]),

    ("FC-NBR", "argument is a field", &[NOT_LOCAL]),
    ("FC-OP", "ill-typed", &[ILL_TYPED]),
    ("FC-OP", "undefined", &[UNDEFINED]),
    ("FC-OP", "missing reading", &[NO_READING]),
    ("FC-THEN", "guard is not a Boolean", &[NOT_BOOLEAN]),
    ("FC-THEN FC-ELSE", "result is a field", &[NOT_LOCAL]),
    ("FC-REP", "state is a field", &[NOT_LOCAL]),
    ("FC-FUN P-APPLY-FUN PC-DEF", "too deep", &["limit-depth:"]),
    ("FC-WF-HOOD", "argument is local", &["summarises a field"]),
    ("FC-WF-NBR", "argument is a field", &["sends only local values"]),
    ("FC-WF-IF", "guard is a field", &["the guard of"]),
    ("FC-WF-IF", "branch is a field", &["the branches of"]),
    ("FC-WF-REP", "update is a field", &["keeps only local values"]),
    ("FC-WF-CALL", "needs a local value", &["must be local"]),
    ("FC-WF-CALL", "needs a field", &["must be a field"]),
    ("FC-WF-DEF", "no shapes fit", &["both as a field and as a local value"]),
    ("FC-WF-DATA", "mismatch", &["type-mismatch:"]),
    ("FC-WF-DATA", "infinite type", &["infinite-type:"]),

    ("PC-SNS PC-MUX PC-NBR", "argument is a field", &["argument of"]),
    ("PC-REP-I PC-FHOOD-R PC-FHOOD-F", "initial value is a field", &["the initial value of"]),
    ("PC-REP-F", "update is a field", &["the update of"]),
    ("PC-IF", "guard is a field", &["the guard of"]),
    ("PC-FHOOD-R", "not a field", &["needs a field"]),
    ("PC-MATH", "domains differ", &["misaligned:"]),
    ("PC-RELOAD", "result is a field", &["a round must end in a number"]),
    ("PC-DROP", "still linked", &["still has links"]),

    ("P-NBR P-LOCAL P-REP-INIT P-REP-UPDATE", "not data", &[FIELD, FUNCTION]),
    ("P-LETFED-INIT P-LETFED-UPDATE P-FIRST-UPDATE", "not data", &[FIELD, FUNCTION]),
    ("P-NBR P-REP-INIT P-LETFED-INIT", "in a fold", &["stateful-fold:"]),
    ("P-MATH P-FIELD-MATH P-FHOOD-R P-FOLD P-NULL P-IF", "function", &[FUNCTION]),
    ("P-FHOOD-R P-APPLY-FUN", "not a function", &[NOT_FUNCTION]),
    ("P-APPLY-FUN", "arity", &["wrong-arity:"]),
    ("P-MATH P-ACT", "wrong type", &[ILL_TYPED]),
    ("P-MATH", "out of range", &["is out of range"]),
    ("P-MATH", "too large", &["limit-value:"]),
    ("P-SENSE", "no reading", &[NO_READING]),
    ("P-SENSE", "bad reading", &["bad-reading:"]),
    ("P-ACT", "field", &[FIELD]),
    ("P-SPREAD P-MAP P-FOLD", "not a tuple", &["expected a tuple"]),
    ("P-IF", "test is no scalar", &["expected a scalar", "the test of a branch"]),
    ("P-IF", "field", &["the value of a branch cannot be a field"]),
];

/// Nothing unless exactly one way fits.
pub fn way_of(rule: &str, said: &str) -> Option<&'static str> {
    let mut fitting = SIGNS.iter().filter(|(rules, _, signs)| {
        rules.split(' ').any(|it| it == rule) && signs.iter().any(|sign| said.contains(sign))
    });
    let (_, way, _) = fitting.next()?;
    fitting.next().is_none().then_some(way)
}
