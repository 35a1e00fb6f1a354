//! The engines, and the options that say which rules they follow.

use std::fmt;

use crate::Program;

use semcheck_diagnostics::{Limit, Limits};
use semcheck_events::Schedule;
use semcheck_number::Numbers;

/// One of a language's semantics, by its name in `--engine`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Engine(pub &'static str);

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.0)
    }
}

/// A set of errata, by their numbers in the book.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Errata(u64);

impl Errata {
    pub const NONE: Errata = Errata(0);
    pub const ALL: Errata = Errata(u64::MAX);

    pub fn with(self, number: u8) -> Errata {
        Errata(self.0 | 1 << number)
    }

    pub fn has(self, number: u8) -> bool {
        self.0 & 1 << number != 0
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub limits: Limits,
    /// Those whose repairs are undone.
    pub as_published: Errata,
    /// Nothing for the language's default.
    pub dialect: Option<&'static str>,
    /// Nothing for exact ones.
    pub numbers: Option<Numbers>,
    /// Of a stock network. Nothing for rounds in order of id.
    pub schedule: Option<Schedule>,
    pub seed: u64,
}

impl Options {
    /// The directives, without their marks, that give a saved program as many of these as a file can hold.
    pub fn directives(&self) -> Vec<String> {
        let dialect = self.dialect.map(|dialect| format!("dialect: {dialect}"));
        dialect
            .into_iter()
            .chain(self.numbers.map(|it| format!("numbers: {}", it.name())))
            .collect()
    }

    /// The `program` as one text, which says what numbers it ran with.
    pub fn standalone(&self, program: &dyn Program) -> String {
        let (text, mark) = (program.standalone(), program.language().directive_mark());
        let lines = Options { dialect: None, ..*self }
            .directives()
            .into_iter()
            .map(|directive| format!("{mark} {directive}"));
        let lacking = lines.filter(|line| text.lines().all(|own| own.trim() != line));
        lacking.map(|line| line + "\n").chain([text.to_string()]).collect()
    }

    /// The flags that give these options, each after a space, for a command that replays a case.
    pub fn flags(&self) -> String {
        let mut flags: String = match self.as_published {
            Errata::ALL => " --as-published".into(),
            some => (0..64)
                .filter(|&it| some.has(it))
                .map(|it| format!(" --undo-repair {it}"))
                .collect(),
        };
        flags.extend(self.dialect.map(|dialect| format!(" --dialect {dialect}")));
        flags.extend(self.numbers.map(|numbers| format!(" --numbers {}", numbers.name())));
        flags.extend(self.schedule.map(|schedule| format!(" --schedule {}", schedule.name())));
        if self.seed != 0 {
            flags += &format!(" --seed {}", self.seed);
        }
        let changed = Limit::ALL
            .into_iter()
            .filter(|&limit| self.limits.get(limit) != Limits::default().get(limit));
        flags
            .extend(changed.map(|limit| format!(" --{} {}", limit.flag(), self.limits.get(limit))));
        flags
    }
}
