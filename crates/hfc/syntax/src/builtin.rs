//! The names of the built-in functions.

use std::fmt;

/// A built-in whose result depends on its arguments alone, and which can be lifted over fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pure {
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
    Min,
    Max,
    Mux,
    Pair,
    Fst,
    Snd,
    Cons,
    Head,
    Tail,
    Abs,
    Floor,
    Ceil,
    Mod,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Pow,
    Atan2,
}

impl Pure {
    pub const ALL: [Pure; 33] = {
        use Pure::*;
        [
            Add,
            Subtract,
            Multiply,
            Divide,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
            Equal,
            NotEqual,
            And,
            Or,
            Not,
            Min,
            Max,
            Mux,
            Pair,
            Fst,
            Snd,
            Cons,
            Head,
            Tail,
            Abs,
            Floor,
            Ceil,
            Mod,
            Sqrt,
            Exp,
            Log,
            Sin,
            Cos,
            Pow,
            Atan2,
        ]
    };

    /// Whether it is mathematics beyond the four operations.
    pub fn is_maths(self) -> bool {
        self >= Pure::Abs
    }

    pub fn name(self) -> &'static str {
        match self {
            Pure::Add => "+",
            Pure::Subtract => "-",
            Pure::Multiply => "*",
            Pure::Divide => "/",
            Pure::Less => "<",
            Pure::LessOrEqual => "<=",
            Pure::Greater => ">",
            Pure::GreaterOrEqual => ">=",
            Pure::Equal => "=",
            Pure::NotEqual => "!=",
            Pure::And => "and",
            Pure::Or => "or",
            Pure::Not => "not",
            Pure::Min => "min",
            Pure::Max => "max",
            Pure::Mux => "mux",
            Pure::Pair => "pair",
            Pure::Fst => "fst",
            Pure::Snd => "snd",
            Pure::Cons => "cons",
            Pure::Head => "head",
            Pure::Tail => "tail",
            Pure::Abs => "abs",
            Pure::Floor => "floor",
            Pure::Ceil => "ceil",
            Pure::Mod => "mod",
            Pure::Sqrt => "sqrt",
            Pure::Exp => "exp",
            Pure::Log => "log",
            Pure::Sin => "sin",
            Pure::Cos => "cos",
            Pure::Pow => "pow",
            Pure::Atan2 => "atan2",
        }
    }

    pub fn named(name: &str) -> Option<Pure> {
        match name {
            "Pair" => Some(Pure::Pair),
            "Cons" => Some(Pure::Cons),
            _ => Pure::ALL.into_iter().find(|pure| pure.name() == name),
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Pure::Not | Pure::Fst | Pure::Snd | Pure::Head | Pure::Tail => 1,
            Pure::Abs | Pure::Floor | Pure::Ceil => 1,
            Pure::Sqrt | Pure::Exp | Pure::Log | Pure::Sin | Pure::Cos => 1,
            Pure::Mux => 3,
            _ => 2,
        }
    }
}

/// The `[f,l]` of a lifted built-in: which of its arguments are fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lift {
    arity: u8,
    fields: u8,
}

impl Lift {
    /// From one flag per argument, true for a field. No built-in has more than eight.
    pub fn new(is_field: impl IntoIterator<Item = bool>) -> Lift {
        is_field.into_iter().take(8).fold(Lift { arity: 0, fields: 0 }, |lift, is_field| Lift {
            arity: lift.arity + 1,
            fields: lift.fields | u8::from(is_field) << lift.arity,
        })
    }

    pub fn arity(self) -> usize {
        self.arity.into()
    }

    #[inline]
    pub fn is_field(self, argument: usize) -> bool {
        argument < 8 && self.fields >> argument & 1 == 1
    }

    pub fn marks(self) -> impl Iterator<Item = bool> {
        (0..self.arity()).map(move |argument| self.is_field(argument))
    }
}

impl fmt::Display for Lift {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let marks: Vec<&str> =
            self.marks().map(|is_field| if is_field { "f" } else { "l" }).collect();
        write!(out, "[{}]", marks.join(","))
    }
}

/// A summary of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Hood {
    Min,
    Max,
    Sum,
    Any,
    All,
}

/// Whether a summary counts the device's own entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reach {
    WithSelf,
    /// Written with a `+`.
    OthersOnly,
}

/// An index into a program's sensors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SensorId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Builtin {
    Pure(Pure),
    Lifted(Pure, Lift),
    Hood(Hood, Reach),
    PickHood,
    MapHood,
    FoldHood,
    Uid,
    NbrRange,
    Sensor(SensorId),
    LocalHood,
    Now,
    Dt,
    NbrLag,
    Random,
    Position,
}

const IMPURE: [(&str, Builtin); 21] = [
    ("uid", Builtin::Uid),
    ("nbr-range", Builtin::NbrRange),
    ("min-hood", Builtin::Hood(Hood::Min, Reach::WithSelf)),
    ("max-hood", Builtin::Hood(Hood::Max, Reach::WithSelf)),
    ("sum-hood", Builtin::Hood(Hood::Sum, Reach::WithSelf)),
    ("any-hood", Builtin::Hood(Hood::Any, Reach::WithSelf)),
    ("all-hood", Builtin::Hood(Hood::All, Reach::WithSelf)),
    ("min-hood+", Builtin::Hood(Hood::Min, Reach::OthersOnly)),
    ("max-hood+", Builtin::Hood(Hood::Max, Reach::OthersOnly)),
    ("sum-hood+", Builtin::Hood(Hood::Sum, Reach::OthersOnly)),
    ("any-hood+", Builtin::Hood(Hood::Any, Reach::OthersOnly)),
    ("all-hood+", Builtin::Hood(Hood::All, Reach::OthersOnly)),
    ("pick-hood", Builtin::PickHood),
    ("map-hood", Builtin::MapHood),
    ("fold-hood", Builtin::FoldHood),
    ("local-hood", Builtin::LocalHood),
    ("now", Builtin::Now),
    ("dt", Builtin::Dt),
    ("nbr-lag", Builtin::NbrLag),
    ("random", Builtin::Random),
    ("position", Builtin::Position),
];

impl Builtin {
    /// Every built-in but the sensors and the lifted ones, with its name.
    pub fn all() -> impl Iterator<Item = (&'static str, Builtin)> {
        Pure::ALL.into_iter().map(|pure| (pure.name(), Builtin::Pure(pure))).chain(IMPURE)
    }

    /// Sensors are not found here: each program has its own.
    pub fn named(name: &str) -> Option<Builtin> {
        let impure =
            || IMPURE.iter().find(|(known, _)| *known == name).map(|(_, builtin)| *builtin);
        Pure::named(name).map(Builtin::Pure).or_else(impure)
    }

    /// The name of the rule of the specification that gives its result.
    pub fn rule(self) -> &'static str {
        use Pure::*;
        match self {
            Builtin::Pure(Add | Subtract | Multiply | Divide) => "B-ARITHMETIC",
            Builtin::Pure(Less | LessOrEqual | Greater | GreaterOrEqual) => "B-COMPARE",
            Builtin::Pure(Equal | NotEqual) => "B-EQUAL",
            Builtin::Pure(And | Or | Not) => "B-LOGIC",
            Builtin::Pure(Min | Max) => "B-MIN-MAX",
            Builtin::Pure(Mux) => "B-MUX",
            Builtin::Pure(Pair | Fst | Snd) => "B-PAIR",
            Builtin::Pure(Cons | Head | Tail) => "B-LIST",
            Builtin::Pure(Abs | Floor | Ceil | Mod) => "B-WHOLE",
            Builtin::Pure(Sqrt | Exp | Log | Sin | Cos | Pow | Atan2) => "B-LIBM",
            Builtin::Lifted(..) => "B-LIFT",
            Builtin::Hood(..) => "B-HOOD",
            Builtin::PickHood => "B-PICK-HOOD",
            Builtin::MapHood => "B-MAP-HOOD",
            Builtin::FoldHood => "B-FOLD-HOOD",
            Builtin::Uid => "B-UID",
            Builtin::NbrRange => "B-NBR-RANGE",
            Builtin::Sensor(_) => "B-SENSOR",
            Builtin::LocalHood => "B-LOCAL-HOOD",
            Builtin::Now | Builtin::Dt => "B-TIME",
            Builtin::NbrLag => "B-NBR-LAG",
            Builtin::Random => "B-RANDOM",
            Builtin::Position => "B-POSITION",
        }
    }

    /// How many arguments it takes. For `map-hood` the call decides.
    pub fn arity(self) -> Option<usize> {
        match self {
            Builtin::Pure(pure) | Builtin::Lifted(pure, _) => Some(pure.arity()),
            Builtin::Hood(..) | Builtin::PickHood | Builtin::LocalHood => Some(1),
            Builtin::MapHood => None,
            Builtin::FoldHood => Some(2),
            Builtin::Uid | Builtin::NbrRange | Builtin::Sensor(_) => Some(0),
            Builtin::Now | Builtin::Dt | Builtin::NbrLag => Some(0),
            Builtin::Random | Builtin::Position => Some(0),
        }
    }

    /// Whether its result is a field, over the devices that are aligned at the call.
    pub fn makes_a_field(self) -> bool {
        matches!(self, Builtin::Lifted(..) | Builtin::MapHood | Builtin::NbrRange | Builtin::NbrLag)
    }
}
