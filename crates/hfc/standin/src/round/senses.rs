//! What a firing senses. It learns the time of a neighbour's event from that neighbour's message.

use semcheck_number::Num;
use semcheck_values::{DeviceId, Inputs, Senses};

use crate::export::Message;

/// The clock and the chance of one firing.
pub(crate) struct Clock {
    pub now: Num,
    pub has_time: bool,
    pub draw: Num,
}

pub(super) struct Sensed<'a> {
    pub inputs: &'a Inputs,
    pub clock: &'a Clock,
    pub inbox: &'a [Message<'a>],
}

impl Senses for Sensed<'_> {
    fn inputs(&self) -> &Inputs {
        self.inputs
    }

    fn now(&self) -> Num {
        self.clock.now.clone()
    }

    fn time_heard(&self, sender: DeviceId) -> Option<Num> {
        self.inbox.iter().find(|message| message.from == sender).map(|it| it.export.time.clone())
    }

    fn draw(&self) -> Num {
        self.clock.draw.clone()
    }

    fn has_time(&self) -> bool {
        self.clock.has_time
    }
}
