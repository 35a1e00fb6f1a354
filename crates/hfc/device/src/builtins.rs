//! The result of a built-in under Θ, which the paper leaves abstract.

use semcheck_syntax::{Builtin, ExprId};
use semcheck_values::Value;
use semcheck_values::primitive::{self, Site, restrict};

use crate::rules::{Evaluated, Firing};
use crate::tree::Few;
use crate::{Observer, TreeEnv};

impl<O: Observer> Firing<'_, O> {
    pub(crate) fn apply_builtin(
        &mut self,
        at: ExprId,
        builtin: Builtin,
        mut args: Few<Value>,
        heard: &TreeEnv<'_>,
    ) -> Evaluated<Value> {
        // Most calls are arithmetic on local values, where the domain makes no difference.
        let is_pointwise = matches!(builtin, Builtin::Pure(_)) && args.iter().all(Value::is_local);
        let aligned = if is_pointwise { Few::new() } else { heard.domain_with(self.device) };
        args.iter_mut().try_for_each(|arg| restrict(arg, &aligned)).map_err(|kind| kind.at(at))?;
        match (builtin, args.as_slice()) {
            (Builtin::MapHood, [function, fields @ ..]) => {
                primitive::map_hood(at, fields, &aligned, |args| {
                    self.apply_in_isolation(at, function, args)
                })
            }
            (Builtin::FoldHood, [function, field]) => {
                primitive::fold_hood(at, field, self.device, |args| {
                    self.apply_in_isolation(at, function, args)
                })
            }
            _ => {
                let site = Site {
                    program: self.setup.program,
                    numbers: self.setup.numbers,
                    device: self.device,
                    senses: self.senses,
                    aligned: &aligned,
                };
                primitive::apply(builtin, &args, site, &mut self.meter).map_err(|kind| kind.at(at))
            }
        }
    }

    /// Against Θ = ∅: with no neighbours and no past.
    fn apply_in_isolation(
        &mut self,
        at: ExprId,
        function: &Value,
        args: Few<Value>,
    ) -> Evaluated<Value> {
        let nobody = TreeEnv::default();
        self.observer.isolating(true);
        let result = match function {
            Value::Builtin(builtin) => self.apply_builtin(at, *builtin, args, &nobody),
            _ => self.eval_body(at, function, args, &nobody).map(|tree| tree.root.clone()),
        };
        self.observer.isolating(false);
        result
    }
}
