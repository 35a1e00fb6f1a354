//! Why a program is well formed.

use semcheck_diagnostics::{Proof, deep};

use super::shapes::Demands;
use super::{WellFormed, shaped};
use crate::Rule;
use crate::program::{ExprId, Form, Operator};

impl WellFormed {
    /// One derivation for each function and one for the main expression.
    pub fn derivations(&self) -> Vec<Proof> {
        let functions = self.program.functions.iter().enumerate().map(|(id, function)| Proof {
            rule: Rule::WfDef.name(),
            judgement: format!("{} : {}", function.name, self.signature(id)),
            premises: vec![self.derive(function.body, &self.shapes.of_functions[id])],
        });
        let main = Proof {
            rule: Rule::WfData.name(),
            judgement: format!("the program : {}", self.main_type()),
            premises: vec![self.derive(self.program.main, &Demands::default())],
        };
        functions.chain([main]).collect()
    }

    fn derive(&self, id: ExprId, demands: &Demands) -> Proof {
        let expr = &self.program[id];
        let (rule, initial) = match expr.form {
            Form::Literal(_) | Form::Variable(_) => (Rule::WfAtom, None),
            Form::Operator(Operator::Hood(..) | Operator::PickHood) => (Rule::WfHood, None),
            Form::Operator(_) => (Rule::WfOp, None),
            Form::Call(_) => (Rule::WfCall, None),
            Form::Rep { initial, .. } => (Rule::WfRep, Some(initial)),
            Form::Nbr => (Rule::WfNbr, None),
            Form::If => (Rule::WfIf, None),
        };
        let ty = shaped(
            &self.data.briefly_of_expr(id).to_string(),
            &self.shapes.of_exprs[id.index()],
            demands,
        );
        let premises =
            initial.iter().chain(&expr.operands).map(|&part| deep(|| self.derive(part, demands)));
        Proof {
            rule: rule.name(),
            judgement: format!("{} : {ty}", self.program.quote(id)),
            premises: premises.collect(),
        }
    }
}
