//! What the languages have gained since the first release, which an adapter may not know.

/// By its name in `--with`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addition {
    Maths,
    LocalHood,
    Time,
    Random,
    Position,
    Deep,
}

impl Addition {
    pub const ALL: [Addition; 6] = {
        use Addition::*;
        [Maths, LocalHood, Time, Random, Position, Deep]
    };

    pub fn name(self) -> &'static str {
        match self {
            Addition::Maths => "maths",
            Addition::LocalHood => "local-hood",
            Addition::Time => "time",
            Addition::Random => "random",
            Addition::Position => "position",
            Addition::Deep => "deep",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Additions(u8);

impl Additions {
    pub const NONE: Additions = Additions(0);
    pub const ALL: Additions = Additions((1 << Addition::ALL.len()) - 1);

    pub fn has(self, addition: Addition) -> bool {
        self.0 >> addition as u8 & 1 == 1
    }

    /// The flag that gives them, after a space, for a command that replays a case.
    pub fn flag(self) -> String {
        let names = Addition::ALL.into_iter().filter(|&it| self.has(it)).map(Addition::name);
        match names.collect::<Vec<_>>().join(",") {
            none if none.is_empty() => none,
            some => format!(" --with {some}"),
        }
    }
}

impl FromIterator<Addition> for Additions {
    fn from_iter<I: IntoIterator<Item = Addition>>(additions: I) -> Additions {
        Additions(additions.into_iter().fold(0, |all, addition| all | 1 << addition as u8))
    }
}
