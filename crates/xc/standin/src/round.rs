//! One round of one device. It keeps a stack of the calls in progress, and exports under it.

use std::collections::BTreeMap;
use std::iter::once;
use std::mem::take;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_events::Event;
use semcheck_inputs::DeviceId;
use semcheck_xc_syntax::{Builtin, Expr, ExprId, FunId, Input, Pure, Role, VarId};
use semcheck_xc_values::{
    Closure, Computed, Fault, FaultKind, FunctionName, Key, Local, NValue, Operations, Setup,
    in_order,
};

use crate::Departure::{self, *};
use crate::held::{Held, combined};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slot {
    /// A call, by its position in the text of the function that makes it.
    Site(u32),
    Function(FunctionName),
    Text(String),
    Arm(bool),
    Process(Key),
}

/// What a call leaves for those that make it too.
#[derive(Default)]
pub(crate) struct Record {
    sent: NValue,
    /// Those that were aligned with it.
    audience: Vec<DeviceId>,
    statuses: Vec<(Local, NValue)>,
}

pub(crate) type Export = BTreeMap<Vec<Slot>, Record>;
type Heard<'a> = Vec<(DeviceId, &'a Record)>;

pub(crate) struct Round<'a> {
    setup: &'a Setup<'a>,
    departures: &'a [Departure],
    event: &'a Event<'a>,
    seen: Vec<DeviceId>,
    /// Empty within a fold.
    heard: Vec<(DeviceId, &'a Export)>,
    stack: Vec<Slot>,
    /// How many calls have been made at the top, and under each slot of the stack.
    calls: Vec<u32>,
    export: Export,
    ops: Operations,
    /// What each closure of this round captured, by its address. The closure is kept, so that stays its own.
    captures: FxHashMap<usize, (Closure, Vec<Held>)>,
    /// The expression that a fault is blamed on.
    at: ExprId,
}

/// The variables of a function's body, and the body.
struct Frame(FxHashMap<VarId, Held>, ExprId);

fn address(closure: &Closure) -> usize {
    Arc::as_ptr(&closure.captured).addr()
}

fn needs_no_neighbours(builtin: Builtin) -> bool {
    match builtin {
        Builtin::Input(input) => !matches!(input, Input::NbrRange | Input::NbrLag),
        other => other == Builtin::Own,
    }
}

impl<'a> Round<'a> {
    pub fn play(
        setup: &'a Setup<'a>,
        departures: &'a [Departure],
        event: &'a Event<'a>,
        heard: Vec<(DeviceId, &'a Export)>,
    ) -> Result<(NValue, Export), Fault> {
        let (ops, at, stack) = (Operations::new(setup), setup.program.main, Vec::new());
        let export = Export::from([(Vec::new(), Record::default())]);
        let seen = heard.iter().map(|it| it.0).collect();
        let (captures, calls) = (FxHashMap::default(), vec![0]);
        let mut round = Round {
            setup,
            departures,
            event,
            seen,
            heard,
            stack,
            calls,
            export,
            ops,
            captures,
            at,
        };
        let value = round.eval(at, &mut Frame(FxHashMap::default(), at));
        Ok((value.map_err(|kind| kind.at(round.at))?.value, round.export))
    }

    fn has(&self, departure: Departure) -> bool {
        self.departures.contains(&departure)
    }

    fn own(&self, value: &NValue) -> Local {
        value.at(self.event.device).clone()
    }

    /// What the aligned devices left under the present stack.
    fn records(&self) -> Heard<'a> {
        self.heard
            .iter()
            .filter_map(|&(from, export)| Some((from, export.get(&self.stack)?)))
            .collect()
    }

    /// The aligned devices, and this one.
    fn around(&self) -> impl Iterator<Item = DeviceId> {
        self.records().into_iter().map(|it| it.0).chain([self.event.device])
    }

    fn restricted(&self, value: &NValue) -> Held {
        Held::map(value.on(self.around(), value.default_value()), self.around())
    }

    fn eval(&mut self, at: ExprId, frame: &mut Frame) -> Computed<Held> {
        self.ops.meter.spend(1 + self.stack.len() as u64 / 8)?;
        deep(|| match &self.setup.program[at] {
            Expr::Literal(datum) => Ok(Local::of(datum, self.setup.numbers).into()),
            Expr::Builtin(builtin) => Ok(Local::Builtin(*builtin).into()),
            Expr::Var(var) if self.has(VariablesRestrict) && frame.0[var].listed.is_some() => {
                Ok(self.restricted(&frame.0[var]))
            }
            Expr::Var(var) => Ok(frame.0[var].clone()),
            Expr::Def(fun) | Expr::Fun(fun) => self.fun(*fun, frame),
            Expr::Val { var, value, body } => {
                let value = self.eval(*value, frame)?;
                frame.0.insert(*var, value);
                self.eval(*body, frame)
            }
            Expr::Call { function, args } => {
                let function = self.eval(*function, frame)?;
                let args =
                    args.iter().map(|&arg| self.eval(arg, frame)).collect::<Computed<Vec<_>>>()?;
                self.at = at;
                self.at_site(frame.1.0 - at.0, |this| this.call(&function, &args))
            }
        })
    }

    fn fun(&mut self, fun: FunId, frame: &Frame) -> Computed<Held> {
        let written = &self.setup.program[fun];
        let is_local = self.has(CapturesAreLocal) && !matches!(written.role, Role::Arm(_));
        let values = written.free.iter().map(|var| &frame.0[var]);
        let held = values.map(|it| if is_local { self.own(it).into() } else { it.clone() });
        let held: Vec<Held> = held.collect();
        let value = self.ops.closure(fun, held.iter().map(|it| it.value.clone()).collect())?;
        if let Local::Closure(closure) = value.default_value()
            && held.iter().any(|it| it.listed.is_some())
        {
            self.captures.insert(address(closure), (closure.clone(), held));
        }
        Ok(value.into())
    }

    fn under<T>(&mut self, slot: Slot, work: impl FnOnce(&mut Self) -> T) -> T {
        self.stack.push(slot);
        self.calls.push(0);
        let result = deep(|| work(self));
        self.stack.pop();
        self.calls.pop();
        result
    }

    fn at_site<T>(&mut self, site: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        if self.has(CallsAreCounted) { work(self) } else { self.under(Slot::Site(site), work) }
    }

    /// Where calls are counted, the count stands in for the site.
    fn in_function<T>(&mut self, slot: Slot, work: impl FnOnce(&mut Self) -> T) -> T {
        if !self.has(CallsAreCounted) {
            return self.under(slot, work);
        }
        let count = &mut self.calls[self.stack.len()];
        *count += 1;
        let site = Slot::Site(*count);
        self.under(site, |this| this.under(slot, work))
    }

    /// Where calls are counted, that of an exchange's or a fold's function is its caller's next.
    fn call_operand(&mut self, function: &NValue, args: &[Held]) -> Computed<Held> {
        let own = if self.has(CallsAreCounted) { 2 } else { 0 };
        let slots = self.stack.split_off(self.stack.len() - own);
        let calls = self.calls.split_off(self.calls.len() - own);
        let value = self.call(function, args);
        self.stack.extend(slots);
        self.calls.extend(calls);
        value
    }

    fn call(&mut self, function: &NValue, args: &[Held]) -> Computed<Held> {
        let function = if self.has(CallsTheDefault) {
            function.default_value().clone()
        } else {
            self.own(function)
        };
        let slot = match function.name()? {
            FunctionName::Fun(fun) if self.has(CopiesAlign) => Slot::Text(self.text_of(fun)),
            FunctionName::Fun(fun)
                if self.has(CallsAreCounted)
                    && let Role::Arm(guard) = self.setup.program[fun].role =>
            {
                Slot::Arm(guard)
            }
            name => Slot::Function(name),
        };
        match function {
            Local::Builtin(Builtin::Pure(pure)) => return self.pure(pure, args),
            Local::Builtin(builtin) if needs_no_neighbours(builtin) => {
                return self.builtin(builtin, args, &mut Record::default());
            }
            _ => {}
        }
        self.in_function(slot, |this| {
            let mut record = Record::default();
            let value = match &function {
                Local::Builtin(builtin) => this.builtin(*builtin, args, &mut record),
                Local::Closure(closure) => this.closure(closure, args),
                _ => Err(FaultKind::expected("a function", &function)),
            };
            this.export.insert(this.stack.clone(), record);
            value
        })
    }

    fn text_of(&self, fun: FunId) -> String {
        self.setup.program[fun].term.to_string()
    }

    fn closure(&mut self, closure: &Closure, args: &[Held]) -> Computed<Held> {
        let fun = &self.setup.program[closure.fun];
        if fun.params.len() != args.len() {
            return Err(FaultKind::WRONG_ARITY);
        }
        let itself = once(Local::Closure(closure.clone()).into());
        let captured = match self.captures.get(&address(closure)) {
            Some((_, held)) => held.clone(),
            None => closure.captured.parts.iter().cloned().map(Held::from).collect(),
        };
        let values = args.iter().cloned().chain(captured).chain(itself);
        let names = fun.params.iter().chain(&fun.free).chain(&fun.itself).copied();
        self.ops.meter.enter_call()?;
        let value = self.eval(fun.body, &mut Frame(names.zip(values).collect(), fun.body));
        self.ops.meter.leave_call();
        value
    }

    fn pure(&mut self, pure: Pure, args: &[Held]) -> Computed<Held> {
        use Pure::*;
        let value = self.ops.pointwise(pure, &Vec::from_iter(args.iter().map(|it| &it.value)))?;
        let in_any = || combined(args, |a, b| a | b);
        Ok(match (pure, args) {
            (Mux, [guard, a, b]) if guard.listed.is_none() || self.has(MuxIsLocal) => {
                if self.own(guard).truth()? { a } else { b }.clone()
            }
            (Pair, [a, b]) => {
                Held { value, listed: in_any(), halves: Some([a, b].map(|it| it.listed.clone())) }
            }
            (
                Add | Subtract | Multiply | Divide | Less | AtMost | Greater | AtLeast | And | Or,
                _,
            ) if self.has(OnlyCommonEntries)
                && let Some(common) = combined(args, |a, b| a & b) =>
            {
                Held::new(value.on(common.iter().copied(), value.default_value()), Some(common))
            }
            _ => Held::new(value, in_any()),
        })
    }

    fn halves(&mut self, pair: Held) -> Computed<(Held, Held)> {
        let (first, second) = self.ops.halves(&pair)?;
        let [of_first, of_second] = pair.halves.unwrap_or([pair.listed.clone(), pair.listed]);
        Ok((Held::new(first, of_first), Held::new(second, of_second)))
    }

    /// The devices of a map, or for a plain value those that are aligned.
    fn listed_in(&self, w: &Held) -> Vec<DeviceId> {
        w.listed.as_ref().map_or_else(|| self.around().collect(), |it| it.iter().copied().collect())
    }

    fn builtin(&mut self, builtin: Builtin, args: &[Held], record: &mut Record) -> Computed<Held> {
        let (device, values) = (self.event.device, args.iter().map(|it| it.value.clone()));
        self.ops.charge_for(builtin, &Vec::from_iter(values), self.seen.len())?;
        match (builtin, args) {
            (Builtin::Input(input), []) => self.input(input),
            (Builtin::Own, [w]) => Ok(self.own(w).into()),
            (Builtin::UpdateSelf, [w, v]) => {
                Ok(Held::map(w.with(device, self.own(v)), self.listed_in(w)))
            }
            (Builtin::UpdateDef, [w, v]) => Ok(self.update_def(w, v.default_value())),
            (Builtin::Exchange, [init, f]) => self.exchange(f, vec![self.received(init)], record),
            (Builtin::OldNbr, [init, f]) => {
                self.exchange(f, vec![self.old(init), self.received(init)], record)
            }
            (Builtin::Fold, [f, w, start]) => self.fold(f, w, start),
            (Builtin::Spawn, [p, keys]) => self.spawn(p, keys, record),
            _ => Err(FaultKind::WRONG_ARITY),
        }
    }

    fn input(&self, input: Input) -> Computed<Held> {
        let (device, seen) = (self.event.device, self.seen.iter().copied());
        let value = self.setup.sense(input, device, seen.clone(), self.event)?;
        Ok(match input {
            Input::NbrRange | Input::NbrLag if self.has(RangesAreAligned) => {
                self.restricted(&value)
            }
            Input::NbrRange | Input::NbrLag => Held::map(value, seen),
            _ => value.into(),
        })
    }

    fn update_def(&self, w: &NValue, default: &Local) -> Held {
        let aligned =
            self.around().filter(|&it| !self.has(UpdateDefIsBare) || w.entry(it).is_some());
        let others = w.entries().iter().map(|it| it.0).filter(|_| self.has(UpdateDefKeepsAll));
        Held::map(w.on(aligned.chain(others), default), self.around())
    }

    fn received(&self, init: &NValue) -> Held {
        let device = self.event.device;
        let default = if self.has(DefaultFromOwnInit) {
            self.own(init)
        } else {
            init.default_value().clone()
        };
        let mut entries = BTreeMap::new();
        if self.has(InitEntriesStay) {
            entries.extend(init.entries().iter().cloned());
        }
        if self.has(OwnEntryFromInit) {
            entries.insert(device, self.own(init));
        }
        for (from, Record { sent, audience, .. }) in self.records() {
            let is_new = from != device && !audience.contains(&device);
            let reads_own = self.has(SendsOwnEntry) || self.has(NoDefaults) && is_new;
            entries.insert(from, sent.at(if reads_own { from } else { device }).clone());
        }
        Held::map(NValue::new(default, entries.into_iter().collect()), self.around())
    }

    fn old(&self, init: &NValue) -> Held {
        let last = self.records().into_iter().find(|it| it.0 == self.event.device);
        let whole = last.map_or(init, |(_, record)| &record.sent);
        if self.has(OldIsReceived) {
            self.own(whole).into()
        } else if self.has(OldIsWhole) {
            Held::map(whole.clone(), self.around())
        } else {
            self.restricted(whole)
        }
    }

    fn exchange(&mut self, f: &NValue, args: Vec<Held>, record: &mut Record) -> Computed<Held> {
        let pair = self.call_operand(f, &args)?;
        let (returned, sent) = self.halves(pair)?;
        record.audience = self.records().iter().map(|it| it.0).collect();
        record.sent = match self.has(UnalignedNotSent) {
            true => self.restricted(&sent).value,
            false => sent.value.clone(),
        };
        Ok(if self.has(ReturnsWhatItSends) { sent } else { returned })
    }

    fn fold(&mut self, f: &NValue, w: &Held, start: &NValue) -> Computed<Held> {
        let device = self.event.device;
        let mut devices =
            if self.has(FoldCountsUnaligned) { self.listed_in(w) } else { self.around().collect() };
        devices.retain(|&other| other != device);
        devices.extend(self.has(FoldCountsSelf).then_some(device));
        devices.sort_unstable();
        if self.has(FoldDescends) {
            devices.reverse();
        }
        let is_alone = !self.has(FoldSeesNeighbours);
        let outside = is_alone.then(|| (take(&mut self.heard), take(&mut self.export)));
        let mut total = self.own(start);
        for (turn, other) in (0..).zip(devices) {
            let mut args = [total.into(), w.at(other).clone().into()];
            args.rotate_left(usize::from(self.has(TotalIsSecond)));
            total =
                self.at_site(turn, |this| this.call_operand(f, &args)).map(|it| self.own(&it))?;
        }
        if let Some(outside) = outside {
            (self.heard, self.export) = outside;
        }
        Ok(total.into())
    }

    fn spawn(&mut self, p: &NValue, own: &NValue, record: &mut Record) -> Computed<Held> {
        let (device, yes) = (self.event.device, Local::Bool(true));
        let mut arrived: Vec<Local> = own.at(device).items()?.cloned().collect();
        for (from, Record { statuses, .. }) in self.records() {
            let read_at = if self.has(StatusIsLocal) { from } else { device };
            let is_heeded = from != device || !self.has(OwnStatusIgnored);
            let invited =
                statuses.iter().filter(|(_, status)| is_heeded && *status.at(read_at) == yes);
            arrived.extend(invited.map(|(key, _)| key.clone()));
        }
        let mut keys = in_order(arrived.clone(), &mut self.ops.meter)?;
        if self.has(KeysUnsorted) {
            keys.sort_by_cached_key(|key| arrived.iter().position(|it| it == key));
        }
        let mut outputs = Vec::new();
        for key in keys {
            let slot =
                Slot::Process(Key(if self.has(KeysDoNotAlign) { Local::Nil } else { key.clone() }));
            let outside = take(&mut self.export);
            let pair = self.under(slot, |this| this.call(p, &[key.clone().into()]))?;
            let (output, status) = self.halves(pair)?;
            let inside = std::mem::replace(&mut self.export, outside);
            if !self.has(FalseDrops) || self.own(&status) == yes {
                self.export.extend(inside);
                outputs.push((key.clone(), output));
                record.statuses.push((key, status.value));
            }
        }
        let listed = combined(outputs.iter().map(|it| &it.1), |a, b| a | b);
        let outputs = outputs.into_iter().map(|(key, output)| (key, output.value));
        Ok(Held::new(self.ops.listing(outputs.collect())?, listed))
    }
}
