//! The table of primitive operators. The other built-in functions are written in Proto.

mod math;

use std::cmp::Ordering::{Equal, Greater, Less};
use std::fmt;

pub use math::Math;

use crate::fault::{Fault, Reason};

#[derive(Debug)]
pub struct Primitive {
    /// One that starts with `%` is for the prelude alone.
    pub name: &'static str,
    pub arity: Arity,
    pub action: Action,
}

#[derive(Clone, Copy, Debug)]
pub enum Arity {
    Exactly(usize),
    AtLeast(usize),
}

/// Which rule a call comes under.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Math(Math),
    /// Under MATH too, but it passes on a field or a function as it is.
    All,
    Sense(Sensor),
    Act(Actuator),
    Nbr,
    Metric(Metric),
    Local,
    FoldHood,
    /// The same, from the field's first value.
    ReduceHood,
    Apply,
    Map,
    Fold,
}

#[derive(Clone, Copy, Debug)]
pub enum Sensor {
    Mid,
    Dt,
    Speed,
    Bearing,
    HoodRadius,
    Area,
    /// The position, as a vector of three.
    Coord,
    /// `(sense n)`
    Numbered,
}

#[derive(Clone, Copy, Debug)]
pub enum Actuator {
    /// It takes a velocity.
    Mov,
    /// It takes an angle of at most a quarter turn.
    Flex,
    SetDt,
    /// It takes any data, and has no effect on the network.
    Debug,
    /// As `Debug`, but it can be seen.
    Light,
}

#[derive(Clone, Copy, Debug)]
pub enum Metric {
    Range,
    Bearing,
    Vector,
    Lag,
    Delay,
    IsSelf,
    /// Each neighbour's `(area)`, which is the first node of its export.
    Area,
}

use Arity::{AtLeast, Exactly};

const fn entry(name: &'static str, arity: Arity, action: Action) -> Primitive {
    Primitive { name, arity, action }
}

const fn math(name: &'static str, arity: Arity, math: Math) -> Primitive {
    entry(name, arity, Action::Math(math))
}

const fn unary(name: &'static str, function: fn(f64) -> f64) -> Primitive {
    math(name, Exactly(1), Math::Unary(function))
}

const fn binary(name: &'static str, function: fn(f64, f64) -> f64) -> Primitive {
    math(name, Exactly(2), Math::Binary(function))
}

const fn sensor(name: &'static str, sensor: Sensor) -> Primitive {
    entry(name, Exactly(0), Action::Sense(sensor))
}

const fn actuator(name: &'static str, actuator: Actuator) -> Primitive {
    entry(name, Exactly(1), Action::Act(actuator))
}

const fn metric(name: &'static str, metric: Metric) -> Primitive {
    entry(name, Exactly(0), Action::Metric(metric))
}

// What the rewrites and the rules call.
pub const HOOD_RADIUS: Primitive = sensor("hood-radius", Sensor::HoodRadius);
pub const AREA: Primitive = sensor("area", Sensor::Area);
pub const COORD: Primitive = sensor("coord", Sensor::Coord);
pub const NBR: Primitive = entry("nbr", Exactly(1), Action::Nbr);
pub const MUX: Primitive = math("mux", Exactly(3), Math::Mux);
pub const LOCAL: Primitive = entry("local", Exactly(1), Action::Local);
pub const ALL: Primitive = entry("all", AtLeast(1), Action::All);
pub const TUP: Primitive = math("tup", AtLeast(0), Math::Tup);
pub const ELT: Primitive = math("elt", Exactly(2), Math::Elt);
pub const ADD: Primitive = math("+", AtLeast(1), Math::Add);
pub const MOD: Primitive = binary("mod", |x, y| x % y);
pub const NOT: Primitive = unary("not", |x| f64::from(x == 0.0));
pub const RND: Primitive = math("rnd", Exactly(2), Math::Random);
pub const EQUAL: Primitive = math("=", Exactly(2), Math::Compare(|order| order == Some(Equal)));
pub const LESS: Primitive = math("<", Exactly(2), Math::Compare(|order| order == Some(Less)));

pub static PRIMITIVES: &[Primitive] = &[
    ALL,
    MUX,
    NOT,
    ADD,
    math("-", AtLeast(2), Math::Subtract),
    math("*", AtLeast(1), Math::Multiply),
    math("/", AtLeast(2), Math::Divide),
    MOD,
    binary("pow", f64::powf),
    unary("exp", f64::exp),
    unary("log", f64::ln),
    unary("log10", f64::log10),
    unary("floor", f64::floor),
    unary("ceil", f64::ceil),
    unary("round", |x| (x + 0.5).floor()),
    math("min", AtLeast(1), Math::Extreme(Less)),
    math("max", AtLeast(1), Math::Extreme(Greater)),
    EQUAL,
    LESS,
    math(">", Exactly(2), Math::Compare(|order| order == Some(Greater))),
    math("<=", Exactly(2), Math::Compare(|order| order != Some(Greater))),
    math(">=", Exactly(2), Math::Compare(|order| order != Some(Less))),
    unary("sqrt", f64::sqrt),
    unary("abs", f64::abs),
    unary("sin", f64::sin),
    unary("cos", f64::cos),
    unary("tan", f64::tan),
    unary("asin", f64::asin),
    unary("acos", f64::acos),
    binary("atan2", f64::atan2),
    unary("sinh", f64::sinh),
    unary("cosh", f64::cosh),
    unary("tanh", f64::tanh),
    unary("asinh", f64::asinh),
    unary("acosh", f64::acosh),
    unary("atanh", f64::atanh),
    RND,
    math("vdot", Exactly(2), Math::Dot),
    TUP,
    ELT,
    math("len", Exactly(1), Math::Len),
    math("slice", Exactly(3), Math::Slice),
    math("%fill", Exactly(2), Math::Fill),
    math("%append", Exactly(2), Math::Append),
    math("%holds", Exactly(2), Math::Holds),
    entry("apply", Exactly(2), Action::Apply),
    entry("map", Exactly(2), Action::Map),
    entry("fold", Exactly(3), Action::Fold),
    NBR,
    LOCAL,
    metric("nbr-range", Metric::Range),
    metric("nbr-bearing", Metric::Bearing),
    metric("nbr-vec", Metric::Vector),
    metric("nbr-lag", Metric::Lag),
    metric("nbr-delay", Metric::Delay),
    metric("is-self", Metric::IsSelf),
    metric("infinitesimal", Metric::Area),
    entry("fold-hood*", Exactly(3), Action::FoldHood),
    entry("fold-hood-plus*", Exactly(2), Action::ReduceHood),
    sensor("mid", Sensor::Mid),
    sensor("dt", Sensor::Dt),
    sensor("speed", Sensor::Speed),
    sensor("bearing", Sensor::Bearing),
    HOOD_RADIUS,
    AREA,
    entry("sense", Exactly(1), Action::Sense(Sensor::Numbered)),
    actuator("mov", Actuator::Mov),
    actuator("flex", Actuator::Flex),
    actuator("set-dt", Actuator::SetDt),
    entry("probe", Exactly(2), Action::Act(Actuator::Debug)),
    actuator("red", Actuator::Light),
    actuator("green", Actuator::Light),
    actuator("blue", Actuator::Light),
];

impl Arity {
    pub fn admit(self, name: &str, given: usize) -> Result<(), Fault> {
        match self {
            Exactly(count) if given == count => Ok(()),
            AtLeast(count) if given >= count => Ok(()),
            takes => Err(Reason::WrongArity { name: name.into(), takes, given }.into()),
        }
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bound, count) = match *self {
            Exactly(count) => ("", count),
            AtLeast(count) => ("at least ", count),
        };
        write!(out, "{bound}{count} argument{}", if count == 1 { "" } else { "s" })
    }
}
