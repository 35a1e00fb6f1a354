//! Runs the code of one event.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::mem::take;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::deep;
use semcheck_inputs::{DeviceId, Senses};
use semcheck_network::Fire;
use semcheck_number::Numbers;
use semcheck_xc_syntax::{Builtin, ExprId, Input, Pure};
use semcheck_xc_values::{
    Closure, Fault, FaultKind, FunctionName, Key, Local, NValue, Operations, Setup, in_order,
};
use smallvec::SmallVec;

use crate::code::{Body, Code};

type Path = usize;
type Halves = (NValue, NValue);
type Outcome<T = NValue> = Result<T, Fault>;

pub(crate) struct Message {
    pub value: NValue,
    export: Export,
}

/// The calls that can tell who is aligned, sorted by path once they are all made.
#[derive(Default)]
struct Export(SmallVec<[(Path, Entry); 2]>);

enum Entry {
    Visited,
    Sent(NValue),
    Spawned(BTreeMap<Key, Process>),
}

/// It has an export of its own, so that keys do not make paths.
struct Process {
    rank: usize,
    status: NValue,
    export: Export,
}

impl Export {
    fn sorted(mut self) -> Export {
        self.0.sort_unstable_by_key(|(path, _)| *path);
        self
    }

    #[inline]
    fn at(&self, path: Path) -> Option<&Entry> {
        if self.0.len() <= 4 {
            return self.0.iter().find(|(known, _)| *known == path).map(|(_, entry)| entry);
        }
        self.0.binary_search_by_key(&path, |(known, _)| *known).ok().map(|index| &self.0[index].1)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        deep(|| self.export.0.clear());
    }
}

pub(crate) struct Engine<'a> {
    setup: Setup<'a>,
    main: Body,
    /// Each is compiled when it is first called.
    funs: Vec<OnceCell<Body>>,
    shared: RefCell<Shared>,
}

/// What all events use.
#[derive(Default)]
struct Shared {
    /// Each path, by the one that it extends. The empty one is 0.
    paths: FxHashMap<(Path, ExprId, FunctionName), Path>,
    stack: Vec<NValue>,
}

impl<'a> Engine<'a> {
    pub fn new(setup: Setup<'a>) -> Engine<'a> {
        let funs = setup.program.funs().iter().map(|_| OnceCell::new()).collect();
        Engine { setup, main: Body::of_main(&setup), funs, shared: RefCell::default() }
    }
}

impl Fire for Engine<'_> {
    type Message = Message;
    type Fault = Fault;

    fn fire<'a>(
        &self,
        device: DeviceId,
        heard: impl Iterator<Item = (DeviceId, &'a Message)>,
        senses: &dyn Senses,
    ) -> Outcome<Message> {
        let seen: SmallVec<[_; 16]> =
            heard.map(|(sender, message)| (sender, &message.export)).collect();
        let shared = &mut *self.shared.borrow_mut();
        shared.stack.clear();
        shared.stack.resize(self.main.slots, NValue::default());
        let (ops, export) = (Operations::new(&self.setup), Export::default());
        let mut machine =
            Machine { engine: self, shared, ops, device, senses, seen: &seen, export };
        let value = machine.run(&self.main.code, Place { heard: &seen, path: 0, frame: 0 })?;
        Ok(Message { value, export: machine.export.sorted() })
    }
}

struct Machine<'a> {
    engine: &'a Engine<'a>,
    shared: &'a mut Shared,
    ops: Operations,
    device: DeviceId,
    senses: &'a dyn Senses,
    seen: &'a [(DeviceId, &'a Export)],
    /// Of the innermost process.
    export: Export,
}

#[derive(Clone, Copy)]
struct Place<'a> {
    /// The exports of the innermost process.
    heard: &'a [(DeviceId, &'a Export)],
    path: Path,
    /// Where the slots start on the stack.
    frame: usize,
}

impl<'a> Place<'a> {
    fn aligned(self) -> impl Iterator<Item = (DeviceId, &'a Entry)> {
        self.heard.iter().filter_map(move |(from, export)| Some((*from, export.at(self.path)?)))
    }
}

impl Machine<'_> {
    #[inline]
    fn run(&mut self, code: &Code, place: Place) -> Outcome {
        match code {
            Code::Constant(value) => Ok(value.clone()),
            Code::Slot(slot) => Ok(self.shared.stack[place.frame + slot].clone()),
            _ => deep(|| self.compound(code, place)),
        }
    }

    fn compound(&mut self, code: &Code, place: Place) -> Outcome {
        match code {
            Code::Constant(_) | Code::Slot(_) => self.run(code, place),
            Code::Closure(fun, slots, at) => {
                let captured =
                    slots.iter().map(|slot| self.shared.stack[place.frame + slot].clone());
                self.ops.closure(*fun, captured.collect()).map_err(|kind| kind.at(*at))
            }
            Code::Val(..) | Code::If(..) => {
                let rest = self.tail(code, place)?;
                self.run(rest, place)
            }
            Code::Ranges(at) => {
                self.call(&Local::Builtin(Builtin::Input(Input::NbrRange)), &[], place, *at)
            }
            Code::FoldOfSum(f, operands, at) => self.fold_of_sum(*f, operands, place, *at),
            Code::Pure(pure, args, at) => {
                self.step(*at)?;
                self.with_values(args, place, |this, values| {
                    let value = match values {
                        [a] => this.ops.pointwise(*pure, &[a]),
                        [a, b] => this.ops.pointwise(*pure, &[a, b]),
                        [a, b, c] => this.ops.pointwise(*pure, &[a, b, c]),
                        _ => Err(FaultKind::WRONG_ARITY),
                    };
                    value.map_err(|kind| kind.at(*at))
                })
            }
            Code::Call(operands, at) => self.with_values(operands, place, |this, values| {
                this.call(values[0].at(this.device), &values[1..], place, *at)
            }),
        }
    }

    /// Runs the `val`s and guards that `code` starts with, and gives the code whose value is its own.
    #[inline]
    fn tail<'c>(&mut self, mut code: &'c Code, place: Place) -> Outcome<&'c Code> {
        loop {
            code = match code {
                Code::Val(slot, parts) => {
                    self.shared.stack[place.frame + slot] = self.run(&parts[0], place)?;
                    &parts[1]
                }
                Code::If(parts, at) => {
                    let guard = self.run(&parts[0], place)?;
                    guard
                        .locals()
                        .try_for_each(|it| it.truth().map(drop))
                        .map_err(|it| it.at(*at))?;
                    &parts[if *guard.at(self.device) == Local::Bool(true) { 1 } else { 2 }]
                }
                _ => return Ok(code),
            }
        }
    }

    /// The `fst` and `snd` of a call. A pair that its body ends with is never made.
    fn halves(&mut self, f: &Local, args: &[NValue], place: Place, at: ExprId) -> Outcome<Halves> {
        let split = |this: &mut Self, pair| this.ops.halves(&pair).map_err(|kind| kind.at(at));
        let Local::Closure(closure) = f else {
            return self.call(f, args, place, at).and_then(|pair| split(self, pair));
        };
        self.step(at)?;
        self.closure(closure, args, place, at, |this, body, place| {
            match this.tail(body, place)? {
                Code::Pure(Pure::Pair, halves, _) if let [first, second] = &**halves => {
                    Ok((this.run(first, place)?, this.run(second, place)?))
                }
                rest => this.run(rest, place).and_then(|pair| split(this, pair)),
            }
        })
    }

    /// Runs `operands` in order. The usual few are kept off the heap.
    #[inline]
    fn with_values(
        &mut self,
        operands: &[Code],
        place: Place,
        then: impl FnOnce(&mut Self, &[NValue]) -> Outcome,
    ) -> Outcome {
        let mut run = |code| self.run(code, place);
        let values: &[NValue] = match operands {
            [a] => &[run(a)?],
            [a, b] => &[run(a)?, run(b)?],
            [a, b, c] => &[run(a)?, run(b)?, run(c)?],
            [a, b, c, d] => &[run(a)?, run(b)?, run(c)?, run(d)?],
            _ => &operands.iter().map(run).collect::<Outcome<Vec<_>>>()?,
        };
        then(self, values)
    }

    #[inline]
    fn step(&mut self, at: ExprId) -> Outcome<()> {
        self.ops.meter.spend(1).map_err(|over| FaultKind::from(over).at(at))
    }

    fn within<'p>(&mut self, place: Place<'p>, at: ExprId, name: FunctionName) -> Place<'p> {
        let next = self.shared.paths.len() + 1;
        Place { path: *self.shared.paths.entry((place.path, at, name)).or_insert(next), ..place }
    }

    fn call(&mut self, function: &Local, args: &[NValue], place: Place, at: ExprId) -> Outcome {
        self.step(at)?;
        let builtin = match function {
            Local::Builtin(builtin) => *builtin,
            Local::Closure(closure) => return self.closure(closure, args, place, at, Self::run),
            _ => return Err(FaultKind::expected("a function", function).at(at)),
        };
        let device = self.device;
        self.ops.charge_for(builtin, args, self.seen.len()).map_err(|kind| kind.at(at))?;
        let value = match (builtin, args) {
            (Builtin::Pure(pure), _) => self.ops.pointwise(pure, &Vec::from_iter(args)),
            (Builtin::Input(input), []) => {
                self.engine.setup.sense(input, device, self.seen.iter().map(|it| it.0), self.senses)
            }
            (Builtin::Own, [w]) => Ok(w.at(device).clone().into()),
            (Builtin::UpdateSelf, [w, v]) => Ok(w.with(device, v.at(device).clone())),
            _ => {
                let place = self.within(place, at, FunctionName::Builtin(builtin));
                let (value, entry) = deep(|| self.aligning(builtin, args, place, at))?;
                self.export.0.push((place.path, entry));
                Ok(value)
            }
        };
        value.map_err(|kind| kind.at(at))
    }

    /// Gives `run` the body, in a new frame.
    fn closure<T>(
        &mut self,
        closure: &Closure,
        args: &[NValue],
        place: Place,
        at: ExprId,
        run: impl FnOnce(&mut Self, &Code, Place) -> Outcome<T>,
    ) -> Outcome<T> {
        let Engine { setup, funs, .. } = self.engine;
        let body = funs[closure.fun.0 as usize].get_or_init(|| Body::of_fun(setup, closure.fun));
        let fun = &setup.program[closure.fun];
        if fun.params.len() != args.len() {
            return Err(FaultKind::WRONG_ARITY.at(at));
        }
        let (stack, meter) = (&mut self.shared.stack, &mut self.ops.meter);
        let entered = meter.spend(body.slots as u64 / 4).and_then(|()| meter.enter_call());
        entered.map_err(|over| FaultKind::from(over).at(at))?;
        let frame = stack.len();
        stack.extend_from_slice(args);
        stack.extend_from_slice(&closure.captured.parts);
        if fun.itself.is_some() {
            stack.push(Local::Closure(closure.clone()).into());
        }
        stack.resize_with(frame + body.slots, NValue::default);
        let place = Place { frame, ..self.within(place, at, FunctionName::Fun(closure.fun)) };
        let value = run(self, &body.code, place)?;
        self.shared.stack.truncate(frame);
        self.ops.meter.leave_call();
        Ok(value)
    }

    fn aligning(
        &mut self,
        builtin: Builtin,
        args: &[NValue],
        place: Place,
        at: ExprId,
    ) -> Outcome<(NValue, Entry)> {
        let device = self.device;
        let and_self = || place.aligned().map(|(from, _)| from).chain([device]);
        let sent = || {
            place.aligned().filter_map(|(from, entry)| match entry {
                Entry::Sent(sent) => Some((from, sent)),
                _ => None,
            })
        };
        let received = |init: &NValue| {
            let mut entries = Vec::with_capacity(place.heard.len());
            sent().for_each(|(from, sent)| entries.push((from, sent.at(device).clone())));
            NValue::new(init.default_value().clone(), entries)
        };
        let (returned, sent) = match (builtin, args) {
            (Builtin::Exchange, [init, f]) => {
                self.halves(f.at(device), &[received(init)], place, at)?
            }
            (Builtin::OldNbr, [init, f]) => {
                let last = sent().find(|(from, _)| *from == device).map_or(init, |(_, last)| last);
                let old = last.on(and_self(), last.default_value());
                self.halves(f.at(device), &[old, received(init)], place, at)?
            }
            (Builtin::UpdateDef, [w, v]) => {
                return Ok((w.on(and_self(), v.default_value()), Entry::Visited));
            }
            (Builtin::Fold, [f, w, start]) => {
                let total = self.fold(f.at(device), w, start.at(device).clone(), place, at)?;
                return Ok((total.into(), Entry::Visited));
            }
            (Builtin::Spawn, [p, keys]) => {
                return self.spawn(p.at(device), keys.at(device), place, at);
            }
            _ => return Err(FaultKind::WRONG_ARITY.at(at)),
        };
        Ok((returned, Entry::Sent(sent)))
    }

    fn fold(
        &mut self,
        f: &Local,
        w: &NValue,
        mut total: Local,
        place: Place,
        at: ExprId,
    ) -> Outcome<Local> {
        let (device, exported) = (self.device, self.export.0.len());
        for (other, _) in place.aligned().filter(|(other, _)| *other != device) {
            total = match f {
                Local::Builtin(Builtin::Pure(pure)) => {
                    self.ops.local(*pure, &[&total, w.at(other)]).map_err(|kind| kind.at(at))?
                }
                _ => {
                    let args = [total.into(), w.at(other).clone().into()];
                    self.call(f, &args, Place { heard: &[], ..place }, at)?.at(device).clone()
                }
            };
        }
        self.export.0.truncate(exported);
        Ok(total)
    }

    fn fold_of_sum(
        &mut self,
        f: Pure,
        [a, b, start]: &[Code; 3],
        place: Place,
        [sum_at, at]: [ExprId; 2],
    ) -> Outcome {
        // Nothing stands for the ranges, which are read one by one.
        let mut term = |code: &Code| match code {
            Code::Ranges(_) => Ok(None),
            _ => self.run(code, place).map(Some),
        };
        let terms = [term(a)?, term(b)?];
        let mut locals = terms.iter().flatten().flat_map(NValue::locals);
        locals.try_for_each(|it| it.number().map(drop)).map_err(|kind| kind.at(sum_at))?;
        let (device, numbers) = (self.device, self.engine.setup.numbers);
        let mut total = self.run(start, place)?.at(device).clone();
        let entries = terms.iter().flatten().map(|it| it.entries().len()).sum::<usize>();
        let charged = self.ops.charge_for(Builtin::Fold, &[], self.seen.len() + entries);
        charged.map_err(|kind| kind.at(at)).and_then(|()| self.step(at))?;
        let place = self.within(place, at, FunctionName::Builtin(Builtin::Fold));
        let inputs = self.senses.inputs();
        for (other, _) in place.aligned().filter(|(other, _)| *other != device) {
            // A term that does not lower the least so far changes nothing, and most do not.
            let small = |term: &Option<NValue>| match term {
                Some(term) => term.at(other).number().ok()?.to_small(),
                None => inputs.range_to(other).to_small(),
            };
            if let (Pure::Min, Numbers::Exact, Local::Num(least)) = (f, numbers, &total)
                && let (Some(least), Some(a), Some(b)) =
                    (least.to_small(), small(&terms[0]), small(&terms[1]))
                && a.checked_add(b).is_some_and(|sum| least <= sum)
            {
                continue;
            }
            let range = Local::Num(numbers.round(inputs.range_to(other)));
            let [a, b] = terms.each_ref().map(|it| it.as_ref().map_or(&range, |it| it.at(other)));
            let sum = self.ops.local(Pure::Add, &[a, b]).map_err(|kind| kind.at(sum_at))?;
            total = self.ops.local(f, &[&total, &sum]).map_err(|kind| kind.at(at))?;
        }
        self.export.0.push((place.path, Entry::Visited));
        Ok(total.into())
    }

    fn spawn(
        &mut self,
        p: &Local,
        own: &Local,
        place: Place,
        at: ExprId,
    ) -> Outcome<(NValue, Entry)> {
        let blame = |kind: FaultKind| kind.at(at);
        let spawned = place.aligned().filter_map(|(from, entry)| match entry {
            Entry::Spawned(processes) => Some((from, processes)),
            _ => None,
        });
        let spawned: Vec<_> = spawned.collect();
        let mut keys: Vec<Local> = own.items().map_err(blame)?.cloned().collect();
        for (_, processes) in &spawned {
            let invites = |(_, it): &(_, &Process)| *it.status.at(self.device) == Local::Bool(true);
            let mut invited: Vec<_> = processes.iter().filter(invites).collect();
            invited.sort_by_key(|(_, process)| process.rank);
            keys.extend(invited.into_iter().map(|(key, _)| key.0.clone()));
        }
        let keys = in_order(keys, &mut self.ops.meter).map_err(blame)?;
        let (outer, mut outputs, mut processes) =
            (take(&mut self.export), Vec::new(), BTreeMap::new());
        for (rank, key) in keys.into_iter().map(Key).enumerate() {
            let heard =
                spawned.iter().filter_map(|(from, all)| Some((*from, &all.get(&key)?.export)));
            let heard = &Vec::from_iter(heard);
            let (output, status) =
                self.halves(p, &[key.0.clone().into()], Place { heard, ..place }, at)?;
            outputs.push((key.0.clone(), output));
            processes
                .insert(key, Process { rank, status, export: take(&mut self.export).sorted() });
        }
        self.export = outer;
        Ok((self.ops.listing(outputs).map_err(blame)?, Entry::Spawned(processes)))
    }
}
