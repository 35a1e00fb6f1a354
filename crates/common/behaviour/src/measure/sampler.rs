//! Takes the metrics of one run, at each multiple of the interval, after the events of that time.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Exceeded, Limit};
use semcheck_events::{Environment, EventId, Node, Scenario, Step, Structure, Trace, draw};
use semcheck_harness::explain::Execution;
use semcheck_harness::{Blame, Halt, Latest, Machine, Observed, Options, Problem, ValueId};
use semcheck_inputs::{Datum, DeviceId, Senses};
use semcheck_number::Num;

use super::{Figures, Plan, Row};
use crate::scene::Scene;

pub(super) struct Sampler<'a> {
    plan: &'a Plan<'a>,
    program: usize,
    execution: Execution<'a>,
    machine: &'a dyn Machine,
    emit: &'a mut dyn FnMut(Row) -> ControlFlow<()>,
    scene: Scene,
    next_time: Num,
    /// Once it is over, nothing more is sampled. An engine cannot be told to stop.
    ending: Option<Result<(), Problem>>,
}

impl Sampler<'_> {
    pub fn run(
        plan: &Plan,
        index: usize,
        observed: &dyn Observed,
        scenario: &Scenario,
        options: &Options,
        emit: &mut dyn FnMut(Row) -> ControlFlow<()>,
    ) -> Result<(), Problem> {
        observed.check_readings(scenario)?;
        let execution = Execution { program: plan.programs[index].0, scenario, options };
        let machine = &*observed.machine(scenario, &options.limits)?;
        let scene = Scene::of(Arc::default());
        let mut sampler = Sampler {
            plan,
            program: index,
            execution,
            machine,
            emit,
            scene,
            next_time: Num::ZERO,
            ending: None,
        };
        let is_enacted = observed.acts_on_the_network() && scenario.trace().is_some();
        let followed = match scenario.trace().or(scenario.lockstep()) {
            Some(trace) if !is_enacted => sampler.follow_trace(trace),
            _ => sampler.follow_events(is_enacted),
        };
        sampler.ending.unwrap_or(followed)
    }

    /// Holds one value for each device, however long the trace is.
    fn follow_trace(&mut self, trace: &Trace) -> Result<(), Problem> {
        let (mut steps, mut places, mut event) = (trace.steps(), FxHashMap::default(), 0);
        let (machine, execution) = (self.machine, self.execution);
        let halt = machine.run(execution.scenario, &mut |device| {
            let fresh = ValueId(places.len() as u32);
            let place = *places.entry(device).or_insert(fresh);
            let mut changes = Vec::new();
            while self.ending.is_none()
                && let Some(step) = steps.next()
            {
                match step {
                    Step::Env(environment) => changes.push(environment),
                    Step::Fire { time, .. } => {
                        self.sample_while(|next| *next < time);
                        changes.iter().for_each(|environment| self.scene.change(environment));
                        let before = self
                            .scene
                            .position(device)
                            .and_then(|at| self.scene.snapshot.latest[at].as_ref());
                        let is_held = |age: &Num| trace.timeout.as_ref().is_none_or(|it| age <= it);
                        let age = before.map(|before| &time - &before.time);
                        let dt = age.filter(is_held).unwrap_or(Num::ZERO);
                        self.scene.note(
                            device,
                            place,
                            Latest { time, dt, draw: draw(trace.seed, event).into() },
                        );
                        break;
                    }
                }
            }
            event += 1;
            place
        })?;
        if let Some(halt) = halt {
            let time_of = |step| if let Step::Fire { time, .. } = step { Some(time) } else { None };
            steps.find_map(time_of).inspect(|time| self.sample_while(|next| next < time));
            return Err(execution.problem(halt));
        }
        let end = self.scene.snapshot.now.clone();
        self.sample_while(|next| *next <= end);
        Ok(())
    }

    /// Events need not come in order of time, so all their values are held. A device is then as its
    /// latest event has it: with those readings, and with those that it sees for neighbours.
    fn follow_events(&mut self, is_enacted: bool) -> Result<(), Problem> {
        let execution @ Execution { program, scenario, options } = self.execution;
        let mut places = (0..).map(ValueId);
        let halt = self.machine.run(scenario, &mut |_| places.next().unwrap_or(ValueId(0)))?;
        halt.map_or(Ok(()), |halt| Err(execution.problem(halt)))?;
        let enacted = if is_enacted { program.enacted(scenario, options)? } else { None };
        let structure = enacted.as_ref().unwrap_or(scenario).structure(&options.limits)?;
        let mut times = Vec::new();
        if !(is_enacted
            && program.track(scenario, options, &mut |_, time, _, _| times.push(time.clone())))
        {
            times = structure.events().map(|(_, event)| event.now()).collect();
        }
        let mut order: Vec<(Num, EventId)> =
            times.into_iter().zip(0..structure.len() as EventId).collect();
        order.sort();
        let mut latest = BTreeMap::new();
        for (index, (time, event)) in order.iter().enumerate() {
            latest.insert(structure.device(*event), (time, *event));
            let following = order.get(index + 1).map(|(time, _)| time);
            let is_due = |next: &Num| following.map_or(next <= time, |following| next < following);
            if index == 0 {
                self.sample_while(|next| next < time);
            }
            if is_due(&self.next_time) && self.ending.is_none() {
                self.scene = scene_after(structure, &latest);
                self.sample_while(is_due);
            }
        }
        Ok(())
    }

    fn sample_while(&mut self, is_due: impl Fn(&Num) -> bool) {
        if !is_due(&self.next_time) {
            return;
        }
        let limits = &self.execution.options.limits;
        let too_far =
            &self.plan.every * &Num::from(limits.get(Limit::Events).min(i64::MAX as u64) as i64);
        if self.ending.is_none() && is_due(&too_far) {
            let mut problem =
                Problem::from(Exceeded { limit: Limit::Events, most: limits.get(Limit::Events) });
            problem
                .diagnostic
                .notes
                .push("each sample counts as one; a longer `--every` takes fewer".into());
            self.ending = Some(Err(problem));
        }
        while self.ending.is_none() && is_due(&self.next_time) {
            self.scene.snapshot.now = self.next_time.clone();
            self.ending = (0..self.plan.metrics.len()).find_map(|metric| match self.row(metric) {
                Ok(row) => (self.emit)(row).break_value().map(Ok),
                Err(problem) => Some(Err(problem)),
            });
            self.next_time = &self.next_time + &self.plan.every;
        }
    }

    fn row(&self, metric: usize) -> Result<Row, Problem> {
        let Scene { snapshot, values } = &self.scene;
        let at: Vec<usize> = (0..values.len()).filter(|&at| values[at].is_some()).collect();
        let mut figures = Figures::default();
        for (&at, evaluation) in at.iter().zip(self.scene.evaluate(self.machine, metric, &at)) {
            match evaluation {
                Ok(Some(Datum::Num(number))) => figures.add(number.to_f64()),
                Ok(_) => {}
                Err(why) => {
                    let is_wrong_call = Halt::new(0, why.clone()).lacks_reading();
                    let why = why.note(format!(
                        "at device {} and time {}",
                        snapshot.device(at),
                        snapshot.now
                    ));
                    let blame = if is_wrong_call { Blame::Call } else { Blame::Checked };
                    return Err(Problem { blame, ..self.plan.metrics[metric].problem(why) });
                }
            }
        }
        let (seed, time) = (self.execution.options.seed, snapshot.now.to_f64());
        Ok(Row { program: self.program, metric, seed, time, figures })
    }
}

fn scene_after(structure: &Structure, latest: &BTreeMap<DeviceId, (&Num, EventId)>) -> Scene {
    let node = |(&device, &(_, event)): (_, &(_, EventId))| Node {
        device,
        heard_by: Vec::new(),
        inputs: structure.event(event).inputs.clone(),
    };
    let mut environment = Environment { nodes: latest.iter().map(node).collect() };
    for (&hearer, &(_, event)) in latest {
        for sender in structure.event(event).sees.iter().map(|&seen| structure.device(seen)) {
            if let Some(at) = environment.position(sender).filter(|_| sender != hearer) {
                environment.nodes[at].heard_by.push(hearer);
            }
        }
    }
    let mut scene = Scene::of(Arc::new(environment));
    for (&device, &(time, id)) in latest {
        let event = structure.event(id);
        scene.note(
            device,
            ValueId(id),
            Latest { time: time.clone(), dt: event.lag(device), draw: event.draw() },
        );
    }
    scene
}
