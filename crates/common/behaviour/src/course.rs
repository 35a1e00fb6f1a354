//! Running one way of a case, until its whole state repeats or patience runs out.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Cause, Limit, Limits};
use semcheck_events::{Environment, EventId, Scenario, Step};
use semcheck_harness::{Halt, Keep, Latest, Problem, Run, Sent};
use semcheck_inputs::{DeviceId, Senses};
use semcheck_number::Num;

use crate::Exhibit;
use crate::case::{Case, Timetable, Way};
use crate::network::{Moment, Network};
use crate::scene::Scene;
use crate::search::Search;

/// A device semantics takes kilobytes of stack for each call in progress. So a run that goes deeper
/// than this is first given to the quickest engine, which finds out cheaply if it has no end.
const SHALLOW_CALLS: u64 = 1000;

/// However long a cycle is, it is run this often. So a state that comes back with it is noticed.
const FEWEST_CYCLES: usize = 2;

pub(crate) enum End {
    /// The watched stretch ends in the state in which it began, this many rounds later.
    Repeats {
        period: usize,
    },
    /// The watched stretch is the second half of the patience.
    AtTheBound,
    Halts(Halt),
}

pub(crate) struct Course<'a> {
    pub network: Network<'a>,
    pub end: End,
    /// The first moment of the stretch that stands for the rest of time.
    pub watched_from: usize,
    /// The first event in the final environment.
    pub fixed_from: usize,
    /// The messages that were held before each cycle, if the search has a tolerance.
    pub states: Vec<Vec<Sent>>,
    /// What was corrupted, in words.
    corrupted: Vec<String>,
    timetable: Timetable,
    linger: usize,
    next_time: Num,
    interval: Num,
    /// For each round of the final environment, the number of events by its end.
    round_ends: Vec<usize>,
    /// Those that have fired in this round.
    fired: BTreeSet<DeviceId>,
}

impl<'a> Course<'a> {
    /// `program` is an index among those of the search.
    pub fn of(
        search: &'a Search,
        program: usize,
        way: &Way,
        ending: &Arc<Environment>,
    ) -> Result<Course<'a>, Problem> {
        Course::within_depth(search, program, |limits| {
            let mut course = Course::begin(search, program, way, ending, limits)?;
            if !matches!(course.end, End::Halts(_)) {
                let own: Vec<_> =
                    way.corruptions.iter().filter(|it| it.program == program).collect();
                course.corrupted = course.network.corrupt(&own);
                course.end = course.until_repeat(search).unwrap_or_else(End::Halts);
            }
            Ok(course)
        })
    }

    /// As far as the start of the final environment.
    pub fn of_past(
        search: &'a Search,
        program: usize,
        way: &Way,
        ending: &Arc<Environment>,
    ) -> Result<Course<'a>, Problem> {
        Course::within_depth(search, program, |it| Course::begin(search, program, way, ending, it))
    }

    fn within_depth(
        search: &Search,
        program: usize,
        run: impl Fn(&Limits) -> Result<Course<'a>, Problem>,
    ) -> Result<Course<'a>, Problem> {
        let (options, program) = (&search.bounds.options, search.programs[program]);
        let depth = options.limits.get(Limit::CallDepth);
        let mut course = run(&shallow(&options.limits))?;
        let too_deep = Some(Cause::OverLimit(Limit::CallDepth));
        if depth <= SHALLOW_CALLS
            || !matches!(&course.end, End::Halts(it) if it.diagnostic.cause == too_deep)
        {
            return Ok(course);
        }
        let so_far = course.network.structure.clone().into();
        match program.run(program.engines(options)[0], &so_far, options, Keep::Last)?.halt {
            Some(halt) if halt.diagnostic.is_limit() => course.end = End::Halts(halt),
            _ => course = run(&options.limits)?,
        }
        Ok(course)
    }

    fn begin(
        search: &'a Search,
        program: usize,
        way: &Way,
        ending: &Arc<Environment>,
        limits: &Limits,
    ) -> Result<Course<'a>, Problem> {
        let scenario = search.with_fixed_sensors(way.trace_to(ending).into())?;
        let machine = search.observed[program].machine(&scenario, limits)?;
        let mut network = Network::new(machine, way.seed, search.redraws_pick);
        let played = play(&mut network, &scenario, way.past.together);
        let interval = way.timetable.interval();
        Ok(Course {
            end: played.map_or_else(End::Halts, |()| End::AtTheBound),
            watched_from: network.moments.len(),
            fixed_from: way.past.trace.len(),
            states: Vec::new(),
            corrupted: Vec::new(),
            timetable: way.timetable.clone(),
            linger: way.linger,
            next_time: way.past.end().map_or(Num::ZERO, |end| &end + &interval),
            interval,
            round_ends: Vec::new(),
            fired: BTreeSet::new(),
            network,
        })
    }

    /// The messages that the devices hold, between two cycles, decide all that follows; but not while
    /// some are still to expire, and not if time or chance is read.
    fn until_repeat(&mut self, search: &Search) -> Result<End, Halt> {
        if self.linger == 0 {
            self.network.drop_stale();
        }
        self.take(&self.timetable.opening.clone(), false)?;
        let (start, patience) = (self.rounds(), search.bounds.patience.max(2));
        let mut met = FxHashMap::default();
        for cycles in 0.. {
            if !search.is_timed() && !self.network.has_stale() {
                let state: Vec<_> = self.network.held().collect();
                let here = (self.network.moments.len(), self.rounds());
                if let Some((moment, rounds)) = met.insert(state, here) {
                    self.watched_from = moment;
                    return Ok(End::Repeats { period: self.rounds() - rounds });
                }
            }
            if search.bounds.tolerance.is_some() {
                self.states.push(self.network.held().map(|(.., sent)| sent).collect());
            }
            if cycles >= FEWEST_CYCLES && self.rounds() >= start + patience {
                break;
            }
            self.go_on()?;
        }
        let half = self.round_ends[start + patience / 2 - 1];
        self.watched_from = self.network.moments.partition_point(|it| it.events.start < half);
        Ok(End::AtTheBound)
    }

    /// For one more cycle.
    pub fn go_on(&mut self) -> Result<(), Halt> {
        self.take(&self.timetable.cycle.clone(), self.timetable.is_bunched)
    }

    fn take(&mut self, turns: &[Vec<DeviceId>], is_bunched: bool) -> Result<(), Halt> {
        let start = self.next_time.clone();
        for turn in turns {
            self.network.fire(turn, if is_bunched { &start } else { &self.next_time }, None)?;
            self.next_time = &self.next_time + &self.interval;
            self.fired.extend(turn);
            if self.fired.len() == self.network.environment.nodes.len() {
                self.fired.clear();
                self.round_ends.push(self.events());
                if self.rounds() == self.linger {
                    self.network.drop_stale();
                }
            }
        }
        Ok(())
    }

    pub fn events(&self) -> usize {
        self.network.values.len()
    }

    fn rounds(&self) -> usize {
        self.round_ends.len()
    }

    /// The round of the final environment that an event is in, counting from 1.
    pub fn round_of(&self, event: usize) -> usize {
        self.round_ends.partition_point(|&end| end <= event) + 1
    }

    pub fn first_watched_event(&self) -> usize {
        self.network.moments.get(self.watched_from).map_or(self.events(), |it| it.events.start)
    }

    /// Goes through the run again, and shows `visit` the network after each moment, by its index.
    pub fn review<B>(
        &self,
        mut visit: impl FnMut(usize, &Moment, &Scene) -> ControlFlow<B>,
    ) -> Option<B> {
        let Network { moments, structure, values, .. } = &self.network;
        let mut scene = Scene::of(Arc::default());
        moments.iter().enumerate().find_map(|(index, moment)| {
            scene.change(&moment.environment);
            for number in moment.events.clone() {
                let event = structure.event(number as EventId);
                let latest =
                    Latest { time: event.now(), dt: event.lag(event.device), draw: event.draw() };
                scene.note(event.device, values[number], latest);
            }
            visit(index, moment, &scene).break_value()
        })
    }

    /// The values of its first `events`, and why the last of them has none, if it has none.
    pub fn run(&self, events: usize) -> Run {
        let Network { machine, structure, values, .. } = &self.network;
        let values = (0..)
            .zip(values)
            .take(events)
            .map(|(id, &it)| (structure.device(id), machine.show(it)));
        let halt = if let End::Halts(halt) = &self.end { Some(halt.clone()) } else { None };
        let halt = halt.filter(|halt| halt.event < events);
        Run { values: values.collect(), halt, ..Run::default() }
    }

    /// Its first `events`, to be shown.
    pub fn exhibit(&self, case: &Case, events: usize) -> Exhibit {
        let structure = self.network.structure.keeping(|event| (event as usize) < events);
        let is_fixed = self.fixed_from < events;
        let is_whole_cycle = matches!(self.end, End::Repeats { .. }) && events >= self.events();
        let setting = format!("{} {}", case.network(), self.timetable.in_words()).trim_end().into();
        Exhibit {
            fixed_from: is_fixed.then_some(self.fixed_from),
            cycle_from: is_whole_cycle.then(|| self.first_watched_event()),
            notes: [setting]
                .into_iter()
                .chain(self.corrupted.clone())
                .filter(|_| is_fixed)
                .collect(),
            is_corrupted: is_fixed && !self.corrupted.is_empty(),
            ..Exhibit::of(structure, vec![self.run(events)])
        }
    }

    /// All of it, to be shown.
    pub fn whole_exhibit(&self, case: &Case) -> Exhibit {
        self.exhibit(case, self.network.structure.len())
    }

    pub fn corrupted(&self) -> &[String] {
        &self.corrupted
    }
}

pub(crate) fn shallow(limits: &Limits) -> Limits {
    limits.with(Limit::CallDepth, limits.get(Limit::CallDepth).min(SHALLOW_CALLS))
}

/// Takes the steps of a trace. If they are `together`, the firings of one time make one turn.
fn play(network: &mut Network, scenario: &Scenario, together: bool) -> Result<(), Halt> {
    let trace = scenario.trace().expect("readings leave a trace a trace");
    let mut steps = trace.steps().peekable();
    while let Some(step) = steps.next() {
        match step {
            Step::Env(environment) => network.change(environment),
            Step::Fire { device, time } => {
                let mut turn = vec![device];
                while let Some(Step::Fire { device, .. }) = steps.next_if(|next| {
                    matches!(next, Step::Fire { device, time: then }
                        if together && *then == time && !turn.contains(device))
                }) {
                    turn.push(device);
                }
                network.fire(&turn, &time, trace.timeout.as_ref())?;
            }
        }
    }
    Ok(())
}
