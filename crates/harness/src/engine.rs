//! The engines, and the options that say which rules they follow.

use std::fmt;

use semcheck_diagnostics::{Limit, Limits};
use semcheck_proto::Dialect;
use semcheck_values::Repairs;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Engine {
    Device,
    Network,
    Denotational,
    Fast,
    Annotated,
    Proto,
    ProtoCore,
}

impl Engine {
    pub const ALL: [Engine; 7] = [
        Engine::Device,
        Engine::Network,
        Engine::Denotational,
        Engine::Fast,
        Engine::Annotated,
        Engine::Proto,
        Engine::ProtoCore,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Engine::Device => "device",
            Engine::Network => "network",
            Engine::Denotational => "denotational",
            Engine::Fast => "fast",
            Engine::Annotated => "annotated",
            Engine::Proto => "proto",
            Engine::ProtoCore => "proto-core",
        }
    }

    pub fn named(name: &str) -> Option<Engine> {
        Engine::ALL.into_iter().find(|engine| engine.name() == name)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub limits: Limits,
    pub repairs: Repairs,
    pub dialect: Dialect,
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            limits: Limits::default(),
            repairs: Repairs::ALL,
            dialect: Dialect::Documents,
            seed: 0,
        }
    }
}

impl Options {
    /// The flags that give these options, each after a space, for a command that replays a case.
    pub fn flags(&self) -> String {
        let mut flags =
            String::from(match (self.repairs.closures, self.repairs.builtin_alignment) {
                (true, true) => "",
                (false, false) => " --as-published",
                (false, true) => " --undo-repair 1",
                (true, false) => " --undo-repair 3",
            });
        if self.dialect == Dialect::Mit {
            flags += " --dialect mit";
        }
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
