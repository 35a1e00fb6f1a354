//! Pointwise computation, sensors and actuators (Figure 6).

use std::f64::consts::{FRAC_PI_2, PI};

use semcheck_diagnostics::Limit;

use super::record::Redex;
use super::{Device, Outcome};
use crate::fault::Reason;
use crate::primitive::{Actuator, HOOD_RADIUS, Math, Sensor};
use crate::program::ExprId;
use crate::reading::interpret;
use crate::sensors::numbered;
use crate::shape::null_of;
use crate::{Rule, Value};

impl Device<'_> {
    /// [P-MATH] A pointwise operator on local values. No `math` stands for `all`.
    pub fn math(&mut self, redex: Redex, math: Option<Math>, args: &[Value]) -> Outcome {
        self.by(Rule::Math, redex, |device| {
            let Some(math) = math else { return Ok(args[args.len() - 1].clone()) };
            let value = math.of(args, &mut device.chance)?;
            device.meter.spend(cost(math, args))?;
            device.setup.limits.check(Limit::ValueSize, value.size())?;
            Ok(value)
        })
    }

    /// [P-SENSE] The scenario's reading of a sensor, or else what the platform `measured`.
    pub fn sense(&mut self, redex: Redex, name: &str, measured: Option<Value>) -> Outcome {
        self.by(Rule::Sense, redex, |device| match device.store.io.readings.get(name) {
            _ if name == "dt" && device.no_time_has_passed => Ok(Value::Scalar(0.0)),
            Some(reading) => {
                let value = interpret(name, reading, &device.setup.limits)?;
                device.meter.spend(value.size())?;
                Ok(value)
            }
            None => Ok(measured.ok_or_else(|| Reason::MissingReading(name.into()))?),
        })
    }

    pub fn sensor(&mut self, redex: Redex, name: &str, sensor: Sensor, args: &[Value]) -> Outcome {
        let universal = self.store.io.universal;
        let measured = match sensor {
            Sensor::Mid => f64::from(self.store.device),
            Sensor::Dt => universal.dt,
            Sensor::Speed => universal.speed,
            Sensor::Bearing => universal.bearing,
            Sensor::HoodRadius => universal.hood_radius,
            Sensor::Area => {
                let radius = self.call(&Value::Primitive(&HOOD_RADIUS), &[])?;
                PI * radius.as_scalar()?.powi(2) / (self.store.imports.len() + 1) as f64
            }
            Sensor::Coord => {
                let on_the_axis = [f64::from(self.store.device), 0.0, 0.0];
                let position = self.store.io.position.unwrap_or(on_the_axis);
                return self.sense(redex, name, Some(Value::vector(position)));
            }
            Sensor::Numbered => return self.sense(redex, &numbered(args[0].as_scalar()?), None),
        };
        self.sense(redex, name, Some(Value::Scalar(measured)))
    }

    /// [P-ACT] An actuator is set to its local arguments, and the first is passed on.
    pub fn act(
        &mut self,
        redex: Redex,
        name: &'static str,
        actuator: Actuator,
        args: &[Value],
    ) -> Outcome {
        self.by(Rule::Act, redex, |device| {
            device.meter.spend(args[0].size() / 8)?;
            device.actuators.set(name, actuator.setting(args)?);
            Ok(args[0].clone())
        })
    }

    /// [P-NULL] Zeros in the shape of what `of` would give. It is not evaluated.
    pub fn null(&mut self, redex: Redex, of: ExprId, implied: bool) -> Outcome {
        self.by(Rule::Null, redex, |device| {
            let (zeros, is_field) = null_of(device.setup, of, &device.scope, &mut device.meter)?;
            if is_field && !implied { device.as_field(&zeros) } else { Ok(zeros) }
        })
    }
}

impl Actuator {
    pub(crate) fn setting(self, args: &[Value]) -> Outcome {
        args.iter().try_for_each(|arg| arg.as_data("what an actuator is given").map(drop))?;
        Ok(match (self, args) {
            (Actuator::Mov, [velocity]) => {
                Value::vector(velocity.as_vector()?.into_iter().chain([0.0; 3]).take(3))
            }
            (Actuator::Flex, [angle]) => {
                Value::Scalar(angle.as_scalar()?.clamp(-FRAC_PI_2, FRAC_PI_2))
            }
            (Actuator::SetDt, [step]) => Value::Scalar(step.as_scalar()?),
            (_, [only]) => only.clone(),
            _ => Value::tuple(args.iter().cloned()),
        })
    }
}

/// The steps that an operation costs beyond the first: most go through all of their arguments.
fn cost(math: Math, args: &[Value]) -> u64 {
    match math {
        Math::Mux | Math::Tup | Math::Elt | Math::Len => 0,
        _ => args.iter().map(Value::size).sum::<u64>() / 8,
    }
}
