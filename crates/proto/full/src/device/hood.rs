//! Neighbourhood computation (Figures 11 and 12).

use semcheck_inputs::DeviceId;

use super::record::{Redex, brief};
use super::{Device, Outcome};
use crate::primitive::{AREA, LOCAL, Metric, Primitive};
use crate::store::{Displacement, Import};
use crate::{Node, Rule, Value};

impl Device<'_> {
    /// [P-NBR] What the aligned neighbours exported here, with our own value, which we export.
    pub fn nbr(&mut self, redex: Redex, value: &Value) -> Outcome {
        self.by(Rule::Nbr, redex, |device| {
            device.demand_lasting_memory()?;
            let own = value.as_data("what `nbr` shares")?;
            let heard = device.level.at_hole().filter_map(|(import, node)| match node {
                Node::Nbr(theirs) => Some((import.device, theirs.clone())),
                _ => None,
            });
            let field = device.field(heard.collect(), own.clone());
            device.write(Node::Nbr(own.clone()));
            field
        })
    }

    /// [P-METRIC] A measure of the displacement to each aligned neighbour, and of none to ourselves.
    pub fn metric(&mut self, redex: Redex, metric: Metric) -> Outcome {
        self.by(Rule::Metric, redex, |device| {
            let own = device.measure(metric, None)?;
            let imports: Vec<_> = device.level.aligned.iter().map(|at| at.import).collect();
            let others =
                imports.into_iter().map(|to| Ok((to.device, device.measure(metric, Some(to))?)));
            let others = others.collect::<Outcome<_>>()?;
            device.field(others, own)
        })
    }

    /// With no `neighbour`, of the device itself.
    fn measure(&mut self, metric: Metric, neighbour: Option<&Import>) -> Outcome {
        let to = neighbour.map_or_else(Displacement::default, |import| import.metric);
        Ok(match metric {
            Metric::Lag => Value::Scalar(to.lag),
            Metric::Delay => Value::Scalar(to.delay),
            Metric::Vector => Value::vector(to.vector),
            Metric::Range => Value::Scalar(to.range),
            Metric::Bearing => Value::Scalar(to.vector[1].atan2(to.vector[0])),
            Metric::IsSelf => neighbour.is_none().into(),
            Metric::Area => match neighbour.and_then(|import| import.export.0.first()) {
                Some(Node::Nbr(area)) => area.clone(),
                _ => self.call(&Value::Primitive(&AREA), &[])?,
            },
        })
    }

    /// [P-LOCAL] The field that has one value for every aligned device.
    pub fn local(&mut self, redex: Redex, value: &Value) -> Outcome {
        self.by(Rule::Local, redex, |device| {
            let value = value.as_data("what a field holds")?;
            let others = device.level.aligned.iter().map(|at| (at.import.device, value.clone()));
            device.field(others.collect(), value.clone())
        })
    }

    /// [P-FIELD-MATH] A pointwise operator applies at each device that all of its fields hold.
    pub fn field_math(
        &mut self,
        redex: Redex,
        primitive: &'static Primitive,
        args: &[Value],
    ) -> Outcome {
        self.by(Rule::FieldMath, redex, |device| {
            let operator = Value::Primitive(primitive);
            let domain = args.iter().find(|arg| arg.is_field()).map_or(&[][..], entries);
            let results = domain.iter().filter_map(|&(neighbour, _)| {
                let locals = args.iter().map(|arg| arg.at(neighbour).cloned());
                let locals = locals.collect::<Option<Vec<_>>>()?;
                Some(device.call_for(neighbour, &operator, &locals).map(|value| (neighbour, value)))
            });
            Ok(Value::Field(results.collect::<Outcome<_>>()?))
        })
    }

    /// With no `base`, the fold starts from the first entry, which there always is.
    pub fn fold_hood(
        &mut self,
        redex: Redex,
        function: &Value,
        base: Option<&Value>,
        field: &Value,
    ) -> Outcome {
        self.by(Rule::FhoodR, redex, |device| {
            if !function.is_function() {
                return Err(function.is_not("a function"));
            }
            let field = device.as_field(field)?;
            match (base, entries(&field)) {
                (Some(base), rest) | (None, [(_, base), rest @ ..]) => {
                    device.fhood_r(function, base.as_data("the base of a fold")?.clone(), rest)
                }
                (None, []) => Err(field.is_not("a field that holds the device")),
            }
        })
    }

    /// [P-FHOOD-R] Each entry in turn, by order of device, is folded into the summary.
    fn fhood_r(&mut self, function: &Value, base: Value, field: &[(DeviceId, Value)]) -> Outcome {
        let summary = field.iter().try_fold(base, |summary, (neighbour, value)| {
            self.call_for(*neighbour, function, &[summary, value.clone()])
        })?;
        Ok(self.fhood_f(summary))
    }

    /// [P-FHOOD-F] When no entry is left, the summary is the result.
    fn fhood_f(&mut self, summary: Value) -> Value {
        self.record.axiom(Rule::FhoodF, || format!("(fold-hood* … {0} •) → {0}", brief(&summary)));
        summary
    }

    /// Section 3.2.1: `local` is inserted where a field is needed.
    pub fn as_field(&mut self, value: &Value) -> Outcome {
        match value {
            Value::Field(_) => Ok(value.clone()),
            local => self.call(&Value::Primitive(&LOCAL), std::slice::from_ref(local)),
        }
    }

    /// A call on behalf of one neighbour. If it gives a field, that neighbour's entry is meant.
    fn call_for(&mut self, neighbour: DeviceId, function: &Value, args: &[Value]) -> Outcome {
        self.meter.spend(args.len() as u64 / 8)?;
        let value = self.sealed(|device| device.call(function, args))?;
        value.at(neighbour).unwrap_or(&value).as_data("the result for one neighbour").cloned()
    }

    fn field(&mut self, mut entries: Vec<(DeviceId, Value)>, own: Value) -> Outcome {
        self.meter.spend(entries.len() as u64)?;
        let place = entries.partition_point(|(other, _)| *other < self.store.device);
        entries.insert(place, (self.store.device, own));
        Ok(Value::Field(entries.into()))
    }
}

fn entries(field: &Value) -> &[(DeviceId, Value)] {
    match field {
        Value::Field(entries) => entries,
        _ => &[],
    }
}
