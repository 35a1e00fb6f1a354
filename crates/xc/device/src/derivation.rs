//! Derivations: which rules an event used, among which devices, and what it learnt from them.

use semcheck_diagnostics::deep;
use semcheck_inputs::DeviceId;
use semcheck_xc_syntax::ExprId;
use semcheck_xc_values::{FunctionName, Local, NValue};

/// One use of a rule.
#[derive(Debug)]
pub struct Derivation {
    pub rule: &'static str,
    pub expr: ExprId,
    /// D
    pub aligned: Vec<DeviceId>,
    /// Nothing if it is stuck.
    pub value: Option<NValue>,
    pub facts: Vec<Fact>,
    pub premises: Vec<Derivation>,
}

/// Something that decided a rule's outcome, and that its conclusion does not show.
#[derive(Clone, Debug)]
pub enum Fact {
    /// The function that a call applies.
    Calls(FunctionName),
    /// A device that came to this call too, and applied another function.
    Parted {
        from: DeviceId,
        called: FunctionName,
    },
    /// The default of what `exchange` received: that of its initial value.
    Default(Local),
    /// An entry of what `exchange` received, with all that its sender sent.
    Received {
        from: DeviceId,
        sent: NValue,
    },
    /// The first argument of the function of `oldnbr`, and whether it is the initial value.
    Old {
        value: NValue,
        is_initial: bool,
    },
    Sent(NValue),
    /// The device's own list has this key.
    Starts(Local),
    /// An aligned device ran this process, and its status says this of ours.
    Status {
        key: Local,
        from: DeviceId,
        invites: bool,
    },
    /// What follows is the call of this process.
    Runs(Local),
}

/// Is told of each rule as it is used. `()` is for a run that wants no derivation.
pub trait Observer {
    fn enter(
        &mut self,
        _rule: &'static str,
        _expr: ExprId,
        _aligned: impl Iterator<Item = DeviceId>,
    ) {
    }

    fn leave(&mut self, _value: Option<&NValue>) {}

    /// `facts` is lazy, so that it costs nothing unless it is wanted.
    fn note(&mut self, _facts: impl Iterator<Item = Fact>) {}
}

impl Observer for () {}

#[derive(Default)]
pub struct Recorder {
    open: Vec<Derivation>,
    finished: Option<Derivation>,
}

impl Recorder {
    /// The derivation of the last event.
    pub fn take(&mut self) -> Option<Derivation> {
        self.finished.take()
    }
}

impl Observer for Recorder {
    fn enter(&mut self, rule: &'static str, expr: ExprId, aligned: impl Iterator<Item = DeviceId>) {
        let (aligned, (value, facts, premises)) = (aligned.collect(), Default::default());
        self.open.push(Derivation { rule, expr, aligned, value, facts, premises });
    }

    fn leave(&mut self, value: Option<&NValue>) {
        let Some(mut done) = self.open.pop() else { return };
        done.value = value.cloned();
        match self.open.last_mut() {
            Some(outer) => outer.premises.push(done),
            None => self.finished = Some(done),
        }
    }

    fn note(&mut self, facts: impl Iterator<Item = Fact>) {
        if let Some(current) = self.open.last_mut() {
            current.facts.extend(facts);
        }
    }
}

impl Derivation {
    /// Itself and every use of a rule within it, in the order of evaluation.
    pub fn steps(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|next| pending.extend(next.premises.iter().rev()))
        })
    }
}

impl Drop for Derivation {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}
