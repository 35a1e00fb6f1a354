//! The built-ins that read what an event senses.

use semcheck_inputs::{DeviceId, Senses};
use semcheck_number::Num;
use semcheck_xc_syntax::Input;

use crate::{Computed, FaultKind, Local, NValue, Setup};

impl Setup<'_> {
    /// `seen` are the devices of all the events that this one sees, in order, aligned or not.
    pub fn sense(
        &self,
        input: Input,
        device: DeviceId,
        seen: impl Iterator<Item = DeviceId>,
        senses: &dyn Senses,
    ) -> Computed<NValue> {
        let (number, inputs) = (|it| Local::Num(self.numbers.round(it)), senses.inputs());
        let local = match input {
            Input::NbrRange => return Ok(self.per_link(device, seen, |to| inputs.range_to(to))),
            Input::NbrLag => return Ok(self.per_link(device, seen, |to| senses.lag(to))),
            Input::Uid => number(i64::from(device).into()),
            Input::Now => number(senses.now()),
            Input::Dt => number(senses.lag(device)),
            Input::Random => {
                self.reading(&senses.random()).unwrap_or_else(|| number(senses.draw()))
            }
            Input::Position => {
                let [x, y] = inputs.position.clone().ok_or(FaultKind::MissingPosition)?;
                Local::pair(number(x), number(y))
            }
            Input::Sensor(sensor) => (inputs.sensors.get(&self.program[sensor]))
                .and_then(|reading| self.reading(reading))
                .ok_or(FaultKind::MissingReading(sensor))?,
        };
        Ok(local.into())
    }

    fn per_link(
        &self,
        device: DeviceId,
        seen: impl Iterator<Item = DeviceId>,
        measure: impl Fn(DeviceId) -> Num,
    ) -> NValue {
        let number = |it| Local::Num(self.numbers.round(it));
        let mut entries = Vec::with_capacity(seen.size_hint().0 + 1);
        entries.extend(seen.filter(|&to| to != device).map(|to| (to, number(measure(to)))));
        entries
            .insert(entries.partition_point(|(to, _)| *to < device), (device, number(Num::ZERO)));
        NValue::new(Local::Num(Num::INFINITY), entries)
    }
}
