//! ε, which gives the built-in operators their meaning.

use semcheck_diagnostics::Meter;
use semcheck_number::Num;
use semcheck_syntax::{Pure, SensorId};
use semcheck_values::primitive::{self, as_field};
use semcheck_values::{DeviceId, FaultKind, Field, Numbers, Reading, Senses, Value};

use crate::program::{DT, Operator, Program};

/// What an operator may depend on besides its arguments.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub program: &'a Program,
    pub device: DeviceId,
    pub senses: &'a dyn Senses,
    pub numbers: Numbers,
}

type Computed = Result<Value, FaultKind>;

impl Surroundings<'_> {
    /// `ε(o, v̄)`. The paper does not give ε the aligned `neighbours`, but P2 needs `nbr-range` to
    /// keep to them.
    pub fn apply(
        self,
        operator: Operator,
        args: &[Value],
        neighbours: impl Iterator<Item = DeviceId>,
        meter: &mut Meter,
    ) -> Computed {
        let number = |exact: Num| Value::Num(self.numbers.round(exact));
        match operator {
            Operator::Pure(operation) => pointwise(operation, args, self.numbers, meter),
            Operator::Hood(summary, reach) => primitive::hood(
                summary,
                reach,
                as_field(&args[0])?,
                self.device,
                self.numbers,
                meter,
            ),
            Operator::PickHood => primitive::pick_hood(as_field(&args[0])?, self.senses.inputs()),
            Operator::SelfId => Ok(number(i64::from(self.device).into())),
            Operator::NbrRange => {
                let ranges =
                    neighbours.map(|other| (other, number(self.senses.inputs().range_to(other))));
                Ok(Value::Field(ranges.collect::<Field>().with(self.device, number(Num::ZERO))))
            }
            Operator::Sensor(sensor) => Ok(self.read(sensor)?.rounded(self.numbers)),
        }
    }

    fn read(self, sensor: SensorId) -> Computed {
        let name = &self.program.sensors[sensor.0 as usize];
        match self.senses.inputs().sensors.get(name) {
            Some(Reading::Data(datum)) => Ok(datum.into()),
            Some(Reading::Text(_)) => {
                Err(FaultKind::IllTyped { expected: "a literal reading", found: "code" })
            }
            None if name == DT => Ok(primitive::round_length(self.device, self.senses)),
            None => Err(FaultKind::MissingReading(sensor)),
        }
    }
}

/// Device by device if any argument is a field. The fields must then have one domain.
fn pointwise(operation: Pure, args: &[Value], numbers: Numbers, meter: &mut Meter) -> Computed {
    let fields = || args.iter().filter_map(|arg| as_field(arg).ok());
    let Some(widest) = fields().max_by_key(|field| field.len()) else {
        return primitive::pure(operation, args, numbers, meter);
    };
    let at_device = |device| {
        let entries = args
            .iter()
            .map(|arg| if arg.is_local() { Ok(arg) } else { primitive::entry(arg, device) });
        let entries = entries.collect::<Result<Vec<_>, _>>()?;
        Ok((device, primitive::pure_of(operation, &entries, numbers, meter)?))
    };
    widest.devices().map(at_device).collect::<Result<Field, _>>().map(Value::Field)
}
