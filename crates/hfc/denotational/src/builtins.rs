//! B⟦b⟧: what a built-in does over a cluster.

use semcheck_diagnostics::deep;
use semcheck_events::EventId;
use semcheck_syntax::Builtin;
use semcheck_values::Value;
use semcheck_values::primitive::{self, Site, restrict};

use crate::application::{Application, Operands};
use crate::domain::Domain;
use crate::evolution::Denotation;
use crate::model::{Model, Partial};

impl Model<'_> {
    /// D-BUILTIN: B⟦b⟧ = λΦ̄. λε ∈ dom(Φ̄). b(Φ̄(ε)), with each field cut down to E⁻(ε)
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
                primitive::map_hood(e.expr, fields, &aligned, |args| {
                    self.apply_alone(e, function, args, event)
                })
            }
            (Builtin::FoldHood, [function, field]) => {
                primitive::fold_hood(e.expr, field, self.structure.device(event), |args| {
                    self.apply_alone(e, function, args, event)
                })
            }
            _ => {
                let (program, event) = (self.program, self.structure.event(event));
                let site = Site {
                    program,
                    numbers: self.numbers,
                    device: event.device,
                    senses: &event,
                    aligned: &aligned,
                };
                primitive::apply(builtin, &args, site, &mut self.meter)
                    .map_err(|kind| kind.at(e.expr))
            }
        }
    }

    /// Applies a function over the domain {ε}, where it has no neighbours and no past.
    fn apply_alone(
        &mut self,
        e: Denotation,
        function: &Value,
        args: Vec<Value>,
        event: EventId,
    ) -> Partial {
        let application =
            Application { call: e, cluster: Domain::Only(event), operands: Operands::Given(&args) };
        let scopes_before = self.scopes.count();
        let result = self
            .unrecorded(|model| deep(|| model.apply(application, function, args.clone(), event)));
        if !self.closures_keep_evolutions {
            self.scopes.truncate(scopes_before);
        }
        result
    }
}

fn involves_fields(builtin: Builtin, args: &[Value]) -> bool {
    builtin.makes_a_field() || !args.iter().all(Value::is_local)
}
