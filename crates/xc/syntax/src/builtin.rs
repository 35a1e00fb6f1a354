//! The names of the built-in functions.

/// A built-in that acts device by device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Pure {
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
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
    Maths(Maths),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Maths {
    Abs,
    Floor,
    Ceil,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Mod,
    Pow,
    Atan2,
}

/// What an event senses, whichever devices are aligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Input {
    Uid,
    NbrRange,
    NbrLag,
    Now,
    Dt,
    Random,
    Position,
    Sensor(SensorId),
}

/// An index into a program's sensors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SensorId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Builtin {
    Pure(Pure),
    Input(Input),
    Exchange,
    OldNbr,
    Fold,
    Own,
    UpdateSelf,
    UpdateDef,
    Spawn,
}

const fn pure(name: &'static str, pure: Pure) -> (&'static str, Builtin) {
    (name, Builtin::Pure(pure))
}

const NAMES: [(&str, Builtin); 47] = [
    pure("+", Pure::Add),
    pure("-", Pure::Subtract),
    pure("*", Pure::Multiply),
    pure("/", Pure::Divide),
    pure("<", Pure::Less),
    pure("<=", Pure::AtMost),
    pure(">", Pure::Greater),
    pure(">=", Pure::AtLeast),
    pure("=", Pure::Equal),
    pure("!=", Pure::Unequal),
    pure("and", Pure::And),
    pure("or", Pure::Or),
    pure("not", Pure::Not),
    pure("min", Pure::Min),
    pure("max", Pure::Max),
    pure("mux", Pure::Mux),
    pure("pair", Pure::Pair),
    pure("fst", Pure::Fst),
    pure("snd", Pure::Snd),
    pure("cons", Pure::Cons),
    pure("head", Pure::Head),
    pure("tail", Pure::Tail),
    ("exchange", Builtin::Exchange),
    ("oldnbr", Builtin::OldNbr),
    ("nfold", Builtin::Fold),
    ("self", Builtin::Own),
    ("updateSelf", Builtin::UpdateSelf),
    ("updateDef", Builtin::UpdateDef),
    ("spawn", Builtin::Spawn),
    ("uid", Builtin::Input(Input::Uid)),
    ("nbr-range", Builtin::Input(Input::NbrRange)),
    ("nbr-lag", Builtin::Input(Input::NbrLag)),
    ("now", Builtin::Input(Input::Now)),
    ("dt", Builtin::Input(Input::Dt)),
    ("random", Builtin::Input(Input::Random)),
    ("position", Builtin::Input(Input::Position)),
    pure("abs", Pure::Maths(Maths::Abs)),
    pure("floor", Pure::Maths(Maths::Floor)),
    pure("ceil", Pure::Maths(Maths::Ceil)),
    pure("sqrt", Pure::Maths(Maths::Sqrt)),
    pure("exp", Pure::Maths(Maths::Exp)),
    pure("log", Pure::Maths(Maths::Log)),
    pure("sin", Pure::Maths(Maths::Sin)),
    pure("cos", Pure::Maths(Maths::Cos)),
    pure("mod", Pure::Maths(Maths::Mod)),
    pure("pow", Pure::Maths(Maths::Pow)),
    pure("atan2", Pure::Maths(Maths::Atan2)),
];

impl Builtin {
    /// Every built-in but the sensors, with its name.
    pub fn all() -> impl Iterator<Item = (&'static str, Builtin)> {
        NAMES.iter().copied()
    }

    /// Sensors are not found here: each program has its own.
    pub fn named(name: &str) -> Option<Builtin> {
        let name = match name {
            "Pair" => "pair",
            "Cons" => "cons",
            _ => name,
        };
        Builtin::all().find(|(known, _)| *known == name).map(|(_, builtin)| builtin)
    }

    /// The rule of the device semantics by which it is applied.
    pub fn rule(self) -> &'static str {
        match self {
            Builtin::Pure(_) => "A-PURE",
            Builtin::Input(_) => "A-SENS",
            Builtin::Exchange => "A-XC",
            Builtin::OldNbr => "A-OLDNBR",
            Builtin::Fold => "A-FOLD",
            Builtin::Own => "A-SELF",
            Builtin::UpdateSelf => "A-UPD-SELF",
            Builtin::UpdateDef => "A-UPD-DEF",
            Builtin::Spawn => "A-SPAWN",
        }
    }
}
