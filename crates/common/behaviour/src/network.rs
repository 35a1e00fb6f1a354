//! A network whose schedule the search chooses. It follows N-FIR and N-ENV, but several devices can
//! fire at once. So what it records is an event structure, which any engine can replay.

use std::ops::Range;
use std::sync::Arc;

use semcheck_events::{Environment, EventId, Rng, Structure, When, draw};
use semcheck_harness::{Firing, Halt, Machine, Sent, ValueId};
use semcheck_inputs::{DeviceId, Inputs, Reading};
use semcheck_number::Num;

use crate::case::Corruption;

/// The sensor that `pick-hood` reads.
pub(crate) const PICK: &str = "pick";
/// Each remainder of a neighbourhood of up to six is as likely as another.
const PICKS: usize = 60;

/// A turn, or with no events a change of environment.
pub(crate) struct Moment {
    pub environment: Arc<Environment>,
    pub events: Range<usize>,
}

#[derive(Clone, Copy)]
struct Heard {
    sender: DeviceId,
    event: EventId,
    sent: Sent,
}

pub(crate) struct Network<'a> {
    pub machine: Box<dyn Machine + 'a>,
    pub structure: Structure,
    /// One for each event, but for one at which the run stops.
    pub values: Vec<ValueId>,
    pub moments: Vec<Moment>,
    pub environment: Arc<Environment>,
    /// In the order of the nodes, and each in order of sender.
    inboxes: Vec<Vec<Heard>>,
    seed: u64,
    redraws_pick: bool,
}

impl<'a> Network<'a> {
    pub fn new(machine: Box<dyn Machine + 'a>, seed: u64, redraws_pick: bool) -> Network<'a> {
        let (structure, values, moments, environment, inboxes) = Default::default();
        Network { machine, structure, values, moments, environment, inboxes, seed, redraws_pick }
    }

    pub fn change(&mut self, environment: Arc<Environment>) {
        let kept = environment.nodes.iter().map(|node| {
            let before = self.environment.position(node.device);
            before.map(|before| std::mem::take(&mut self.inboxes[before])).unwrap_or_default()
        });
        self.inboxes = kept.collect();
        self.environment = environment;
        self.note_moment(self.values.len());
    }

    /// The `devices` are on, and distinct. Each first drops what is older than `timeout`.
    pub fn fire(
        &mut self,
        devices: &[DeviceId],
        time: &Num,
        timeout: Option<&Num>,
    ) -> Result<(), Halt> {
        let (environment, first) = (self.environment.clone(), self.values.len());
        let position =
            |device| environment.position(device).expect("only a device that is on fires or hears");
        let mut messages = Vec::with_capacity(devices.len());
        for &device in devices {
            messages.push(self.event(position(device), time, timeout)?);
        }
        for heard in messages {
            for &hearer in
                environment.nodes[position(heard.sender)].heard_by.iter().chain([&heard.sender])
            {
                let inbox = &mut self.inboxes[position(hearer)];
                match inbox.binary_search_by_key(&heard.sender, |known| known.sender) {
                    Ok(index) => inbox[index] = heard,
                    Err(index) => inbox.insert(index, heard),
                }
            }
        }
        self.note_moment(first);
        Ok(())
    }

    fn event(&mut self, at: usize, time: &Num, timeout: Option<&Num>) -> Result<Heard, Halt> {
        let (device, number) = (self.environment.nodes[at].device, self.values.len());
        if let Some(oldest) = timeout.map(|timeout| time - timeout) {
            self.inboxes[at].retain(|heard| *self.structure.event(heard.event).time() >= oldest);
        }
        let (inbox, inputs) = (&self.inboxes[at], self.inputs(at));
        let when = When { time: Some(time.clone()), draw: draw(self.seed, number as u64) };
        let event = self.structure.push_at(device, inbox.iter().map(|it| it.event), inputs, when);
        let heard: Vec<_> = inbox.iter().map(|it| (it.sender, it.sent)).collect();
        let firing = Firing { device, event: number, senses: &self.structure.event(event) };
        let sent = self.machine.fire(firing, &heard).map_err(|why| Halt::new(number, why))?;
        self.values.push(self.machine.value(sent));
        Ok(Heard { sender: device, event, sent })
    }

    fn inputs(&self, at: usize) -> Arc<Inputs> {
        let mut inputs = self.environment.nodes[at].inputs.clone();
        if self.redraws_pick {
            let pick = Rng::for_case(self.seed, self.values.len() as u64).below(PICKS) as i64;
            let sensors = &mut Arc::make_mut(&mut inputs).sensors;
            *sensors = sensors
                .iter()
                .cloned()
                .chain([(PICK.into(), Reading::Data(pick.into()))])
                .collect();
        }
        inputs
    }

    fn note_moment(&mut self, first: usize) {
        let environment = self.environment.clone();
        self.moments.push(Moment { environment, events: first..self.values.len() });
    }

    /// Each message, after the device that holds it and the one that sent it.
    pub fn held(&self) -> impl Iterator<Item = (DeviceId, DeviceId, Sent)> {
        self.environment.nodes.iter().zip(&self.inboxes).flat_map(|(node, inbox)| {
            inbox.iter().map(|heard| (node.device, heard.sender, heard.sent))
        })
    }

    /// Whether any device holds a message from one that it can no longer hear.
    pub fn has_stale(&self) -> bool {
        self.held().any(|(holder, sender, _)| !reaches(&self.environment, sender, holder))
    }

    pub fn drop_stale(&mut self) {
        for (node, inbox) in self.environment.nodes.iter().zip(&mut self.inboxes) {
            inbox.retain(|heard| reaches(&self.environment, heard.sender, node.device));
        }
    }

    /// Says in words what each corruption that fits has done.
    pub fn corrupt(&mut self, corruptions: &[&Corruption]) -> Vec<String> {
        let mut done = Vec::new();
        for (node, inbox) in self.environment.nodes.iter().zip(&mut self.inboxes) {
            for heard in inbox {
                let place = (node.device, heard.sender);
                let mut here =
                    corruptions.iter().filter(|it| (it.holder, it.sender) == place).peekable();
                if here.peek().is_none() {
                    continue;
                }
                let slots = self.machine.slots(heard.sent);
                let mut data = vec![None; slots.len()];
                for corruption in here.filter(|it| it.fits(&slots)) {
                    data[corruption.slot] = Some(corruption.datum.clone());
                    done.push(corruption.in_words(&slots[corruption.slot]));
                }
                heard.sent = self.machine.with_data(heard.sent, &data);
            }
        }
        done
    }
}

fn reaches(environment: &Environment, sender: DeviceId, hearer: DeviceId) -> bool {
    sender == hearer || environment.node(sender).is_some_and(|it| it.heard_by.contains(&hearer))
}
