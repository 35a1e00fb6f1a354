//! B⟦b⟧ at one event, which the paper leaves abstract.

use semcheck_events::EventId;
use semcheck_syntax::Builtin;
use semcheck_values::primitive::{self, Site};
use semcheck_values::{FaultKind, Value};

use crate::evolution::{Domain, Entry, Evolution};
use crate::notation::{Model, Rule, Scope};

impl Model<'_> {
    pub fn builtin_at(
        &self,
        rule: Rule,
        builtin: Builtin,
        args: &[Value],
        event: EventId,
        scope: &Scope,
    ) -> Entry {
        let no_result = |kind: FaultKind| rule.fails("no result", kind);
        let call = |f: &Value, args: Vec<Value>| {
            rule.needs_local("no result", self.call_alone(rule, f, args, event, scope)?)
        };
        match (builtin, args) {
            (Builtin::MapHood, [f, fields @ ..]) => self.each_neighbour(event, scope, |seen| {
                let device = self.events.device(seen);
                let entries = fields.iter().map(|field| primitive::entry(field, device).cloned());
                call(f, entries.collect::<Result<_, _>>().map_err(no_result)?)
            }),
            (Builtin::FoldHood, [f, field]) => {
                let entries = primitive::as_field(field).map_err(no_result)?.values().cloned();
                let folded = entries.map(Ok).reduce(|so_far, next| call(f, vec![so_far?, next?]));
                folded.expect("a field that covers its cluster has the device's own entry")
            }
            _ => {
                let aligned =
                    if builtin.makes_a_field() { self.aligned(event, scope)? } else { Vec::new() };
                let (program, here) = (self.setup.program, self.events.event(event));
                let site = Site {
                    program,
                    numbers: self.setup.numbers,
                    device: here.device,
                    senses: &here,
                    aligned: &aligned,
                };
                primitive::apply(builtin, args, site, &mut self.meter.borrow_mut())
                    .map_err(no_result)
            }
        }
    }

    /// `f` applied over the domain {ε}, where it has no neighbours and no past.
    fn call_alone(
        &self,
        rule: Rule,
        f: &Value,
        args: Vec<Value>,
        event: EventId,
        scope: &Scope,
    ) -> Entry {
        let only_here = |value: Value| Evolution::from_iter([(event, Ok(value))]);
        let args: Vec<Evolution> = args.into_iter().map(only_here).collect();
        let alone = scope.calling(Domain::from_iter([(event, Ok(()))]), None);
        let result = self.apply(rule.1, f, &only_here(f.clone()), &args, &alone);
        self.spend(0).map_err(|over| rule.fails("no result", over))?;
        result.at(event)
    }
}
