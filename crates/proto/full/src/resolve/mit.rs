//! The forms that MIT Proto reads and the documents do not. They are read in either dialect, and
//! the first is noted, so that the check can refuse it.

use semcheck_diagnostics::{Diagnostic, Span, deep};
use semcheck_sexpr::Sexpr;

use super::definitions::{distinct, identifier};
use super::names::{Meaning, undefined};
use super::{Resolved, Resolver};
use crate::Value;
use crate::primitive::COORD;
use crate::program::{ExprId, Kind, VarId};

impl Resolver<'_> {
    fn refuse_by_the_documents(&mut self, refusal: Diagnostic) {
        if self.program.beyond_the_documents.is_none() {
            self.program.beyond_the_documents = Some(self.as_the_user_sees(refusal));
        }
    }

    /// Whether a list that starts with the unbound `name` is a `fun`.
    pub fn is_lambda(&mut self, name: &str, span: Span) -> Resolved<bool> {
        let is_lambda = name == "lambda" && self.function_on_path(name)?.is_none();
        if is_lambda {
            self.refuse_by_the_documents(undefined(name, span).help("write `fun`"));
        }
        Ok(is_lambda)
    }

    /// A sensor or an actuator of MIT's simulator.
    pub fn simulators_function(&mut self, name: &str) -> Option<Value> {
        let function = match name {
            "coord" => {
                self.program.reads_position = true;
                Value::Primitive(&COORD)
            }
            "rgb" => self.built_in("%rgb")?,
            _ => return None,
        };
        self.refuse_by_the_documents(undefined(name, self.span));
        Some(function)
    }

    /// Declares the variables of a `rep` or a `letfed`. Each is a name, or a pattern `(tup ...)`
    /// whose names stand for the parts of one variable.
    pub fn state_variables(&mut self, written: &[&Sexpr]) -> Resolved<Vec<VarId>> {
        let (mut vars, mut names) = (Vec::new(), Vec::new());
        for variable in written {
            vars.push(match identifier(variable) {
                Ok(name) => {
                    names.push((name, variable.span));
                    self.declare(name)
                }
                Err(no_name) => {
                    let var = self.fresh("state");
                    let whole = self.add(Kind::Variable(var));
                    self.bind_pattern(variable, whole, &mut names)?;
                    self.refuse_by_the_documents(no_name);
                    var
                }
            });
        }
        distinct(names).map(|()| vars)
    }

    fn bind_pattern<'s>(
        &mut self,
        pattern: &'s Sexpr,
        value: ExprId,
        names: &mut Vec<(&'s str, Span)>,
    ) -> Resolved<()> {
        let Some(("tup" | "tuple", parts)) = pattern.as_form() else {
            let name = identifier(pattern)?;
            names.push((name, pattern.span));
            self.names.bind(name, Meaning::Part(value));
            return Ok(());
        };
        parts.iter().enumerate().try_for_each(|(index, part)| {
            let outer = std::mem::replace(&mut self.span, part.span);
            let element = self.element(value, index);
            self.span = outer;
            deep(|| self.bind_pattern(part, element, names))
        })
    }
}
