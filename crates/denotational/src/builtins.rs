//! B⟦b⟧: what a built-in does over a cluster.

use semcheck_diagnostics::deep;
use semcheck_events::EventId;
use semcheck_syntax::Builtin;
use semcheck_values::primitive::{self, Site, as_field, as_local, entry};
use semcheck_values::{DeviceId, FaultKind, Value};

use crate::application::{Application, Operands};
use crate::domain::Domain;
use crate::evolution::Denotation;
use crate::model::{Model, Partial};

impl Model<'_> {
    /// [D-BUILTIN] B⟦b⟧ = λΦ̄. λε ∈ dom(Φ̄). b(Φ̄(ε)), with each field cut down to E⁻(ε)
    pub fn builtin(
        &mut self,
        application: Application,
        builtin: Builtin,
        mut args: Vec<Value>,
        event: EventId,
    ) -> Partial {
        let e = application.call;
        let aligned = if involves_fields(builtin, &args) {
            self.aligned_devices(application.cluster, event)?
        } else {
            Vec::new()
        };
        for arg in &mut args {
            restrict(arg, &aligned).map_err(|kind| kind.at(e.expr))?;
        }
        match (builtin, args.as_slice()) {
            (Builtin::MapHood, [function, fields @ ..]) => {
                self.map_hood(e, function, fields, &aligned, event)
            }
            (Builtin::FoldHood, [function, field]) => self.fold_hood(e, function, field, event),
            _ => {
                let (program, event) = (self.program, self.structure.event(event));
                let site =
                    Site { program, device: event.device, inputs: event.inputs, aligned: &aligned };
                primitive::apply(builtin, &args, site, &mut self.meter)
                    .map_err(|kind| kind.at(e.expr))
            }
        }
    }

    fn map_hood(
        &mut self,
        e: Denotation,
        function: &Value,
        fields: &[Value],
        aligned: &[DeviceId],
        event: EventId,
    ) -> Partial {
        let at_device = |&device: &DeviceId| {
            let entries = fields.iter().map(|field| entry(field, device).cloned());
            let entries = entries.collect::<Result<Vec<_>, _>>().map_err(|kind| kind.at(e.expr))?;
            Ok((device, self.apply_alone(e, function, &entries, event)?))
        };
        aligned.iter().map(at_device).collect::<Partial<_>>().map(Value::Field)
    }

    fn fold_hood(
        &mut self,
        e: Denotation,
        function: &Value,
        field: &Value,
        event: EventId,
    ) -> Partial {
        let mut entries = as_field(field).map_err(|kind| kind.at(e.expr))?.values().cloned();
        let own = self.structure.device(event);
        let first = entries.next().ok_or_else(|| FaultKind::Misaligned(own).at(e.expr))?;
        entries.try_fold(first, |sum, next| self.apply_alone(e, function, &[sum, next], event))
    }

    /// Applies a function over the domain {ε}, where it has no neighbours and no past.
    fn apply_alone(
        &mut self,
        e: Denotation,
        function: &Value,
        args: &[Value],
        event: EventId,
    ) -> Partial {
        let application =
            Application { call: e, cluster: Domain::Only(event), operands: Operands::Given(args) };
        let scopes_before = self.scopes.count();
        let result =
            self.aside(|model| deep(|| model.apply(application, function, args.to_vec(), event)));
        if !self.closures_keep_evolutions {
            self.scopes.truncate(scopes_before);
        }
        let value = result?;
        as_local(&value).map_err(|kind| kind.at(e.expr))?;
        Ok(value)
    }
}

fn involves_fields(builtin: Builtin, args: &[Value]) -> bool {
    matches!(builtin, Builtin::NbrRange | Builtin::MapHood | Builtin::Lifted(..))
        || !args.iter().all(Value::is_local)
}

/// Φ(ε)|E⁻(ε), which must leave an entry for every aligned device.
fn restrict(arg: &mut Value, aligned: &[DeviceId]) -> Result<(), FaultKind> {
    let Value::Field(field) = arg else { return Ok(()) };
    if let Some(&missing) = aligned.iter().find(|&&device| field.get(device).is_none()) {
        return Err(FaultKind::Misaligned(missing));
    }
    if field.len() != aligned.len() {
        *field = field.restricted(aligned);
    }
    Ok(())
}
