//! The rules allow many orders. This picks the one that a scenario describes.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Limit, Proof};
use semcheck_events::{Environment, Node, Scenario, Step};
use semcheck_inputs::DeviceId;
use semcheck_number::Num;

use super::network::{Site, Watch};
use super::space::Space;
use super::{Disabled, Network, Signals};
use crate::store::{Universal, position_in};
use crate::structure::Emit;
use crate::{Fault, Round, RuleSet, Setup, Stop, Value};

/// How a run on the platform went.
pub struct Played {
    pub fired: RuleSet,
    pub ending: Result<(), Stop>,
}

/// Sees each device at the end of its round, or with no value if it is stuck.
pub(super) type Observer<'a> = &'a mut dyn FnMut(DeviceId, &Site);

/// Runs a stock network, a trace or a world. An event structure has no platform, and no rounds here.
pub fn play(setup: &Setup, scenario: &Scenario, emit: Emit) -> Played {
    let mut observe =
        |device, site: &Site| site.finished().into_iter().for_each(|it| emit(device, it));
    let (network, ending) = play_watching(setup, scenario, None, &mut observe);
    Played { fired: network.fired, ending }
}

/// Runs the scenario, and tells of each round where and when it took place, and who heard it.
pub fn track(
    setup: &Setup,
    scenario: &Scenario,
    see: &mut dyn FnMut(DeviceId, &Signals, &[DeviceId]),
) {
    let mut observe = |device, site: &Site| see(device, &site.signals, &site.links);
    let _ending = play_watching(setup, scenario, None, &mut observe);
}

/// The steps of `device` from its previous round up to the end of `event`, or until it is stuck.
pub fn explain_platform(
    setup: &Setup,
    scenario: &Scenario,
    device: DeviceId,
    event: usize,
) -> Vec<Proof> {
    let watch = Watch { device, event, steps: Vec::new() };
    let (network, _) = play_watching(setup, scenario, Some(watch), &mut |_, _| ());
    network.watch.map(|watch| watch.steps).unwrap_or_default()
}

pub(super) fn play_watching(
    setup: &Setup,
    scenario: &Scenario,
    watch: Option<Watch>,
    observe: Observer,
) -> (Network, Result<(), Stop>) {
    let mut schedule = Schedule {
        setup,
        scenario,
        observe,
        network: Network::default(),
        space: Space::new(scenario),
        environment: Arc::default(),
        surveyed_at: None,
        in_flight: VecDeque::new(),
        last_round: FxHashMap::default(),
        requested: BTreeSet::new(),
    };
    schedule.network.watch = watch;
    let ending = schedule.follow_scenario().map_err(|disabled| {
        let fault = match disabled {
            Disabled::Device(fault) => fault,
            Disabled::Rule(rule, way) => {
                unreachable!("the schedule asked for {rule:?} out of turn: {way}")
            }
        };
        Stop { event: schedule.network.rounds(), fault }
    });
    (schedule.network, ending)
}

struct Schedule<'a> {
    setup: &'a Setup<'a>,
    scenario: &'a Scenario,
    observe: Observer<'a>,
    network: Network,
    space: Space<'a>,
    environment: Arc<Environment>,
    /// The tick in which the links of a steered network were last worked out.
    surveyed_at: Option<f64>,
    /// In order of arrival.
    in_flight: VecDeque<Broadcast>,
    last_round: FxHashMap<DeviceId, Num>,
    /// The rounds that `set-dt` has asked for, each with the time of the round that asked.
    requested: BTreeSet<(Num, DeviceId, Num)>,
}

struct Broadcast {
    arrives: Num,
    sender: DeviceId,
    event: usize,
    addressees: Vec<DeviceId>,
}

type Done = Result<(), Disabled>;

impl Schedule<'_> {
    fn follow_scenario(&mut self) -> Done {
        // An environment has no time of its own, so it waits for the firing that comes after it.
        let mut environments = Vec::new();
        for step in self.scenario.trace().into_iter().flat_map(|trace| trace.steps()) {
            match step {
                Step::Env(environment) => environments.push(environment),
                Step::Fire { device, time } => {
                    self.requested_rounds_before(&time)?;
                    environments.drain(..).try_for_each(|environment| self.enter(environment))?;
                    self.round(device, &time)?;
                }
            }
            if self.network.watch.as_ref().is_some_and(|watch| watch.event < self.network.rounds())
            {
                return Ok(());
            }
        }
        self.scenario.world().map_or(Ok(()), |world| self.requested_rounds_before(&world.duration))
    }

    fn requested_rounds_before(&mut self, end: &Num) -> Done {
        while self.requested.first().is_some_and(|(time, ..)| time < end)
            && let Some((time, device, asked_at)) = self.requested.pop_first()
        {
            if self.last_round.get(&device) == Some(&asked_at) {
                self.round(device, &time)?;
            }
        }
        Ok(())
    }

    /// JOIN for the devices that are new, MOVE for those whose links change, DROP for the rest.
    fn enter(&mut self, environment: Arc<Environment>) -> Done {
        let before = std::mem::replace(&mut self.environment, environment.clone());
        let only_in = |these: &Environment, others: &Environment| -> Vec<DeviceId> {
            let devices = these.nodes.iter().map(|node| node.device);
            devices.filter(|&device| others.node(device).is_none()).collect()
        };
        only_in(&environment, &before).into_iter().try_for_each(|new| self.network.join(new))?;
        for node in &environment.nodes {
            let others = node.heard_by.iter().copied().filter(|&other| other != node.device);
            self.set_links(node.device, &others.collect::<Vec<_>>())?;
        }
        let gone = only_in(&before, &environment);
        gone.iter().try_for_each(|&device| self.set_links(device, &[]))?;
        for device in gone {
            self.last_round.remove(&device);
            self.space.steer(device, [0.0; 3], &self.latest_time(device));
            self.network.leave(device)?;
        }
        self.surveyed_at = None;
        Ok(())
    }

    fn latest_time(&self, device: DeviceId) -> Num {
        self.network.site(device).map_or(Num::ZERO, |site| site.signals.now.clone())
    }

    fn set_links(&mut self, device: DeviceId, links: &[DeviceId]) -> Done {
        match self.network.site(device) {
            Some(site) if site.links == links => Ok(()),
            _ => self.network.relink(device, links, Vec::new()),
        }
    }

    /// Everything that happens around one round.
    fn round(&mut self, device: DeviceId, now: &Num) -> Done {
        let environment = self.environment.clone();
        let Some(node) = environment.node(device) else { return Ok(()) };
        let events = self.setup.limits.check(Limit::Events, self.network.rounds() + 1);
        events.map_err(|over| Disabled::Device(Fault::from(over)))?;

        self.deliver_until(now)?;
        self.follow_movement(now)?;
        self.forget_the_old(node, now)?;
        self.measure(node, now)?;
        let signals = self.signals(node, now);
        self.network.signal(device, signals)?;

        let outcome = self.network.device(self.setup, device).map(requests);
        self.network.site(device).into_iter().for_each(|site| (self.observe)(device, site));
        let (velocity, step) = outcome?;
        self.space.steer(device, velocity, now);
        self.request_round(device, step, now);
        self.send(device, now)
    }

    fn send(&mut self, sender: DeviceId, now: &Num) -> Done {
        let arrives = self.scenario.world().map_or(now.clone(), |world| now + &world.delay);
        let addressees =
            self.network.site(sender).map(|site| site.links.clone()).unwrap_or_default();
        self.in_flight.push_back(Broadcast {
            arrives,
            sender,
            event: self.network.rounds(),
            addressees,
        });
        self.network.reload(sender)?;
        self.deliver_until(now)
    }

    fn deliver_until(&mut self, now: &Num) -> Done {
        while let Some(due) = self.in_flight.pop_front_if(|broadcast| broadcast.arrives <= *now) {
            for addressee in due.addressees {
                if self.network.is_pending(addressee, due.sender, due.event) {
                    self.network.receive(addressee, due.sender)?;
                }
            }
        }
        Ok(())
    }

    /// Once `mov` has been used, links follow from positions, which are sampled once in a tick.
    fn follow_movement(&mut self, now: &Num) -> Done {
        if !self.space.is_steered() {
            return Ok(());
        }
        let ticks = self.scenario.world().map_or(now.clone(), |world| now / &world.tick);
        let tick = Some(ticks.to_f64().floor());
        if std::mem::replace(&mut self.surveyed_at, tick) == tick {
            return Ok(());
        }
        let environment = self.environment.clone();
        let links = self.space.survey(&environment, now);
        (environment.nodes.iter().zip(links))
            .try_for_each(|(node, to)| self.set_links(node.device, &to))
    }

    /// A stock network has no timeout, so there a neighbour is forgotten when it moves out of range.
    fn forget_the_old(&mut self, node: &Node, now: &Num) -> Done {
        let Some(site) = self.network.site(node.device) else { return Ok(()) };
        let oldest = self.scenario.trace().and_then(|trace| Some(now - trace.timeout.as_ref()?));
        let by_range = self.scenario.is_stock && self.space.is_steered();
        let imports = site.imports.iter().map(|(&sender, message)| (sender, &message.sent));
        let held = imports.chain(site.remembered.as_ref().map(|stamp| (node.device, stamp)));
        let old = held.filter(|&(sender, stamp)| match &oldest {
            Some(oldest) => stamp.time < *oldest,
            None => by_range && !self.space.link(node, sender, now).1,
        });
        let old: Vec<DeviceId> = old.map(|(sender, _)| sender).collect();
        old.into_iter().try_for_each(|sender| self.network.expire(node.device, sender))
    }

    /// A sender that is out of range keeps the place where it was last measured.
    fn measure(&mut self, node: &Node, now: &Num) -> Done {
        let Some(site) = self.network.site(node.device) else { return Ok(()) };
        let changes = site.imports.keys().filter_map(|&sender| {
            let (link, in_range) = self.space.link(node, sender, now);
            let is_news = site.metric.get(&sender).is_none_or(|old| in_range && *old != link);
            is_news.then_some((sender, link))
        });
        match changes.collect::<Vec<_>>() {
            changes if changes.is_empty() => Ok(()),
            changes => self.network.relink(node.device, &site.links.clone(), changes),
        }
    }

    fn signals(&mut self, node: &Node, now: &Num) -> Signals {
        let dt = match self.last_round.insert(node.device, now.clone()) {
            Some(last) if !self.scenario.is_stock => (now - &last).to_f64(),
            _ => self
                .scenario
                .world()
                .and_then(|world| world.period(node.device))
                .map_or(1.0, Num::to_f64),
        };
        let (speed, bearing) = self.space.motion(node.device, now);
        let universal = Universal { dt, speed, bearing, hood_radius: self.space.radius() };
        let position = self.space.position(node.device, now).or_else(|| position_in(&node.inputs));
        Signals { now: now.clone(), position, readings: node.inputs.sensors.clone(), universal }
    }

    /// Only a world leaves room for rounds that it does not list.
    fn request_round(&mut self, device: DeviceId, step: Option<f64>, now: &Num) {
        let step = step.map(Num::rounded).filter(|step| step.is_finite() && *step > Num::ZERO);
        if let (Some(step), Some(_)) = (step, self.scenario.world()) {
            self.requested.insert((now + &step, device, now.clone()));
        }
    }
}

/// The velocity and the time step that a round asks for.
fn requests(round: &Round) -> ([f64; 3], Option<f64>) {
    let velocity = round.actuators.get("mov").and_then(|to| to.as_vector().ok()?.try_into().ok());
    let step = round.actuators.get("set-dt").map(Value::as_scalar);
    (velocity.unwrap_or_default(), step.and_then(Result::ok))
}
