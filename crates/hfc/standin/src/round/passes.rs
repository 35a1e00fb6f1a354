//! Libraries that have no fields. A hood runs its argument once for each aligned device, and in
//! that pass `nbr` gives the one device's value.

use semcheck_syntax::{Builtin, ExprId, Hood, Reach};
use semcheck_values::{DeviceId, FaultKind, Field, Value};

use super::messages::local;
use super::{Computed, Evaluated, Round, Scope};
use crate::Mutant::*;
use crate::export::{Path, Step};

pub(super) fn is_summary(builtin: Builtin) -> bool {
    matches!(
        builtin,
        Builtin::Hood(..) | Builtin::FoldHood | Builtin::PickHood | Builtin::LocalHood
    )
}

impl Round<'_> {
    pub(super) fn call_builtin_on_code(
        &mut self,
        expr: ExprId,
        builtin: Builtin,
        args: &[ExprId],
        scope: Scope<'_>,
    ) -> Evaluated {
        match args.split_last() {
            Some((&code, leading)) if is_summary(builtin) => {
                let leading = self.arguments(leading, scope)?;
                self.summarise(expr, builtin, leading, scope, |this, pass| this.eval(code, pass))
            }
            _ => self.call_builtin(expr, builtin, args, scope),
        }
    }

    /// `entry` gives the last argument of `summary`, one device at a time.
    pub(super) fn summarise(
        &mut self,
        expr: ExprId,
        summary: Builtin,
        mut args: Vec<Value>,
        scope: Scope<'_>,
        entry: impl Fn(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated {
        let slot = self.slot(expr, scope, Step::Hood);
        if let Some(first) = self.first_result(slot.path) {
            return Ok(first);
        }
        let field = if self.sees_no_one(slot) {
            self.sample(expr, summary, slot, &entry)?
        } else {
            self.passes(expr, summary, slot, &entry)?
        };
        args.push(Value::Field(field));
        let result = self.builtin_on_fields(expr, summary, args, slot)?;
        self.write(slot.path, &result);
        self.note_result(slot.path, slot, &result);
        Ok(result)
    }

    fn passes(
        &mut self,
        expr: ExprId,
        summary: Builtin,
        slot: Scope<'_>,
        entry: &impl Fn(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated<Field> {
        let others = slot.aligned.iter().filter(|message| {
            message.from != self.device && message.export.sent.contains_key(&slot.path)
        });
        let devices: Vec<_> = [self.device].into_iter().chain(others.map(|it| it.from)).collect();
        let mut field = Field::default();
        for device in devices {
            let value = match self.pass(expr, summary, device, slot, entry) {
                Err(lost) if self.is_lost(*lost.kind, device) => self.start_of(summary, &field),
                outcome => outcome?,
            };
            if let Some(value) = value {
                field = field.with(device, value);
            }
        }
        Ok(field)
    }

    /// The entry of `device`, if it counts.
    fn pass(
        &mut self,
        expr: ExprId,
        summary: Builtin,
        device: DeviceId,
        slot: Scope<'_>,
        entry: &impl Fn(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated<Option<Value>> {
        let pass = Scope { pass: Some(device), counter: self.new_counter(), ..slot };
        let counts = match summary {
            Builtin::Hood(_, Reach::OthersOnly) | Builtin::PickHood
                if self.has(LostNeighbourCountsAsStart) =>
            {
                self.demand_its_id(expr, pass).map(|()| true)?
            }
            Builtin::Hood(_, Reach::OthersOnly) => self.tells_its_id(expr, device, pass),
            _ => true,
        };
        let value = match summary {
            Builtin::Hood(Hood::Sum | Hood::All, _) if self.has(SumsAskNeighbours) => {
                let slot = self.slot(expr, pass, Step::Nbr);
                self.nbr_in_pass(expr, slot, entry)?
            }
            _ => entry(self, pass)?,
        };
        counts.then(|| local(value, expr)).transpose()
    }

    /// A hood over no one runs no pass. Where its start goes by a type, a pass shows us that type.
    fn sample(
        &mut self,
        expr: ExprId,
        summary: Builtin,
        slot: Scope<'_>,
        entry: &impl Fn(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated<Field> {
        let own = match summary {
            Builtin::FoldHood | Builtin::PickHood => {
                return Err(FaultKind::Departs("there is no entry to fold or to pick").at(expr));
            }
            Builtin::Hood(Hood::Sum | Hood::Any | Hood::All, _) => Value::Nil,
            _ => {
                let pass = Scope { pass: Some(self.device), counter: self.new_counter(), ..slot };
                let unknown = FaultKind::IllTyped { expected: "an entry", found: "a failure" };
                let own = entry(self, pass).map_err(|fault| match *fault.kind {
                    FaultKind::Departs(_) => unknown.at(expr),
                    _ => fault,
                });
                local(own?, expr)?
            }
        };
        Ok(Field::default().with(self.device, own))
    }

    /// A hood with `+` knows the device by `nbr{uid()}`, and takes one that sent none for it.
    fn tells_its_id(&mut self, expr: ExprId, device: DeviceId, pass: Scope<'_>) -> bool {
        let slot = self.slot(expr, pass, Step::Sender);
        self.export.sent.insert(slot.path, Value::Nil);
        device == self.device || self.sent_by(device, slot.path).is_some()
    }

    /// The same where one that sent none is lost. An id has a type of its own, so it is sent as
    /// what no `nbr` can send, and the two clash if they meet.
    fn demand_its_id(&mut self, expr: ExprId, pass: Scope<'_>) -> Evaluated<()> {
        let slot = self.slot(expr, pass, Step::Nbr);
        let Some(other) = self.other(pass) else {
            self.export.sent.insert(slot.path, Value::Field(Field::default()));
            return Ok(());
        };
        match self.sent_by(other, slot.path) {
            Some(Value::Field(_)) => Ok(()),
            Some(sent) => Err(FaultKind::expected("a device's id", &sent).at(expr)),
            None => Err(FaultKind::Misaligned(other).at(expr)),
        }
    }

    /// What a lost neighbour counts as. Nothing stands for a start that is neutral.
    fn start_of(&self, summary: Builtin, so_far: &Field) -> Option<Value> {
        match summary {
            Builtin::Hood(summary, _) if self.starts_from_a_bound(summary) => {
                so_far.get(self.device).map(|own| self.bound(summary, own))
            }
            _ => None,
        }
    }

    fn is_lost(&self, kind: FaultKind, device: DeviceId) -> bool {
        self.has(LostNeighbourCountsAsStart) && kind == FaultKind::Misaligned(device)
    }

    pub(super) fn nbr_in_pass(
        &mut self,
        expr: ExprId,
        slot: Scope<'_>,
        body: impl FnOnce(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated {
        let Some(other) = self.other(slot) else {
            let own = local(body(self, slot)?, expr)?;
            if slot.pass.is_some() || !self.has(LostNeighbourCountsAsStart) {
                self.write(slot.path, &own);
            }
            return Ok(own);
        };
        match self.sent_by(other, slot.path) {
            Some(value) => {
                if let Some(own) = self.export.sent.get(&slot.path) {
                    self.check_type(expr, own, &value)?;
                }
                local(value, expr)
            }
            None if self.has(LostNeighbourCountsAsStart) => {
                Err(FaultKind::Misaligned(other).at(expr))
            }
            None => body(self, slot),
        }
    }

    /// The variable of a `share` is the one field that there is.
    pub(super) fn entry_in_pass(&self, field: &Field, scope: Scope<'_>) -> Computed {
        let device = scope.pass.unwrap_or(self.device);
        field.get(device).cloned().ok_or(FaultKind::Misaligned(device))
    }

    /// An `if` whose result is sent, and whose arm is run for the device alone.
    pub(super) fn branch_in_pass(
        &mut self,
        expr: ExprId,
        site: Scope<'_>,
        arm: impl FnOnce(&mut Self, Scope<'_>) -> Evaluated,
    ) -> Evaluated {
        if let Some(other) = self.other(site) {
            let missing = FaultKind::Departs("a neighbour has sent no result for this `if`");
            return self.sent_by(other, site.path).ok_or_else(|| missing.at(expr));
        }
        let value = arm(self, Scope { pass: None, ..site })?;
        self.write(site.path, &value);
        Ok(value)
    }

    /// The function to run at `site`, and its arguments.
    pub(super) fn own_call(
        &mut self,
        site: Scope<'_>,
        function: &Value,
        args: Vec<Value>,
    ) -> (Value, Vec<Value>) {
        let call = (function.clone(), args);
        if !self.has(FoldRunsOwnFunction) || site.pass.is_none() {
            return call;
        }
        let own = self.notes.own_calls.entry(site.path).or_insert_with(|| call.clone());
        if own.0.function_name() == function.function_name() { call } else { own.clone() }
    }

    /// What the `rep` or hood at `path` gave in an earlier pass, if that is used again.
    pub(super) fn first_result(&mut self, path: Path) -> Option<Value> {
        let (value, is_a_neighbours) = self.notes.first_results.get(&path)?.clone();
        if is_a_neighbours {
            self.doubt(HashOrder);
        }
        Some(value)
    }

    pub(super) fn note_result(&mut self, path: Path, scope: Scope<'_>, value: &Value) {
        if self.has(FirstPassIsKept) {
            self.notes.first_results.insert(path, (value.clone(), self.other(scope).is_some()));
        }
    }

    fn other(&self, scope: Scope<'_>) -> Option<DeviceId> {
        scope.pass.filter(|&device| device != self.device)
    }

    fn sent_by(&self, device: DeviceId, path: Path) -> Option<Value> {
        let position = self.inbox.binary_search_by_key(&device, |message| message.from).ok()?;
        self.inbox[position].export.sent.get(&path).cloned()
    }

    fn write(&mut self, path: Path, value: &Value) {
        let earlier = self.export.sent.insert(path, value.clone());
        self.doubt_rewriting(earlier, value);
    }

    /// A hood inside a hood writes in every pass, and which pass comes last is up to the hash.
    pub(super) fn doubt_rewriting(&mut self, earlier: Option<Value>, now: &Value) {
        if self.has(BranchAsksNeighbour) && earlier.is_some_and(|earlier| earlier != *now) {
            self.doubt(HashOrder);
        }
    }
}
