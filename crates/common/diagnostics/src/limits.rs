//! The bounds that keep any input from hanging a run or exhausting memory.

use std::cell::Cell;

use crate::{Cause, Diagnostic, alarm};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Limit {
    SourceBytes,
    ScenarioBytes,
    Nesting,
    TypeSize,
    CallDepth,
    Steps,
    Work,
    NumberBits,
    ValueSize,
    Events,
    Memory,
}

/// How a limit is named and what it is set to unless a flag says otherwise.
struct About {
    flag: &'static str,
    code: &'static str,
    counts: &'static str,
    default: u64,
}

impl Limit {
    pub const ALL: [Limit; 11] = [
        Limit::SourceBytes,
        Limit::ScenarioBytes,
        Limit::Nesting,
        Limit::TypeSize,
        Limit::CallDepth,
        Limit::Steps,
        Limit::Work,
        Limit::NumberBits,
        Limit::ValueSize,
        Limit::Events,
        Limit::Memory,
    ];

    fn about(self) -> About {
        let (flag, code, counts, default) = match self {
            Limit::SourceBytes => ("max-source", "limit-source", "bytes in a program", 4 << 20),
            Limit::ScenarioBytes => {
                ("max-scenario", "limit-scenario", "bytes in a scenario file", 256 << 20)
            }
            Limit::Nesting => ("max-nesting", "limit-nesting", "levels of nesting", 2500),
            Limit::TypeSize => ("max-type-size", "limit-type-size", "nodes in a type", 100_000),
            Limit::CallDepth => ("max-depth", "limit-depth", "calls in progress", 100_000),
            Limit::Steps => ("max-steps", "limit-steps", "steps in one event", 5_000_000),
            Limit::Work => ("max-work", "limit-work", "steps in a run of `literal`", 30_000_000),
            Limit::NumberBits => ("max-number-bits", "limit-number", "bits in a number", 1 << 17),
            Limit::ValueSize => ("max-value-size", "limit-value", "nodes in a value", 1_000_000),
            Limit::Events => ("max-events", "limit-events", "events", 50_000_000),
            Limit::Memory => ("max-memory", "limit-memory", "MiB of memory", 4096),
        };
        About { flag, code, counts, default }
    }

    /// The flag that sets it, without its dashes.
    pub fn flag(self) -> &'static str {
        self.about().flag
    }

    pub fn code(self) -> &'static str {
        self.about().code
    }

    /// What it counts, as a plural.
    pub fn counts(self) -> &'static str {
        self.about().counts
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Limits {
        Limits(Limit::ALL.map(|limit| limit.about().default))
    }
}

impl Limits {
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    pub fn with(mut self, limit: Limit, most: u64) -> Limits {
        self.0[limit as usize] = most;
        self
    }

    #[inline]
    pub fn check(&self, limit: Limit, amount: impl TryInto<u64>) -> Result<(), Exceeded> {
        let most = self.get(limit);
        match amount.try_into() {
            Ok(amount) if amount <= most => Ok(()),
            _ => Err(Exceeded { limit, most }),
        }
    }

    /// For a new thread. Evaluation grows its own stack; this is for derived code, such as dropping a tree.
    pub fn stack_size(&self) -> usize {
        let levels = self.get(Limit::Nesting).min(self.get(Limit::SourceBytes));
        (64 << 20) + levels.saturating_mul(1 << 10).min(1 << 30) as usize
    }

    /// Cheap enough to call in any loop that allocates. It is also where an interruption takes effect.
    #[inline]
    pub fn check_memory(&self) -> Result<(), Exceeded> {
        let most = self.get(Limit::Memory);
        if alarm::may_go_on(most) { Ok(()) } else { Err(Exceeded { limit: Limit::Memory, most }) }
    }
}

/// A limit that was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exceeded {
    pub limit: Limit,
    pub most: u64,
}

impl Exceeded {
    pub fn diagnostic(self) -> Diagnostic {
        let About { flag, counts, .. } = self.limit.about();
        Diagnostic::because(
            Cause::OverLimit(self.limit),
            format!("more than {} {counts}", self.most),
        )
        .help(format!("`--{flag} N` raises this limit"))
    }
}

/// Counts the work of one event against the limits on steps, call depth and memory.
#[derive(Debug)]
pub struct Meter {
    pub limits: Limits,
    /// Those of the events before this one.
    earlier_steps: u64,
    steps: u64,
    depth: u64,
}

thread_local! {
    static STEPS_TAKEN: Cell<u64> = const { Cell::new(0) };
}

impl Drop for Meter {
    fn drop(&mut self) {
        let own = self.earlier_steps.saturating_add(self.steps.min(self.limits.get(Limit::Steps)));
        STEPS_TAKEN.set(STEPS_TAKEN.get().wrapping_add(own));
    }
}

impl Meter {
    /// Also gives the steps that `work` took on this thread: a cost that is the same in every run.
    pub fn count<T>(work: impl FnOnce() -> T) -> (T, u64) {
        let before = STEPS_TAKEN.get();
        (work(), STEPS_TAKEN.get().wrapping_sub(before))
    }

    pub fn new(limits: &Limits) -> Meter {
        Meter { limits: *limits, earlier_steps: 0, steps: 0, depth: 0 }
    }

    /// Starts the count for the next event.
    #[inline]
    pub fn reset(&mut self) {
        self.earlier_steps = self.earlier_steps.saturating_add(self.steps);
        (self.steps, self.depth) = (0, 0);
    }

    /// Evaluating one expression is one step; work on large values costs more.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Exceeded> {
        self.steps = self.steps.saturating_add(steps);
        self.limits.check(Limit::Steps, self.steps)?;
        self.limits.check_memory()
    }

    #[inline]
    pub fn enter_call(&mut self) -> Result<(), Exceeded> {
        self.depth += 1;
        self.limits.check(Limit::CallDepth, self.depth)
    }

    #[inline]
    pub fn leave_call(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }
}
