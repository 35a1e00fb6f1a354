//! Functions: `def`, `defstruct` and `fun`.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Span};
use semcheck_sexpr::Sexpr;
use smol_str::{SmolStr, format_smolstr};

use super::forms::misshapen;
use super::names::Meaning;
use super::{Resolved, Resolver};
use crate::primitive::{ELT, TUP};
use crate::program::{ExprId, Kind, Lambda, LambdaId, VarId};
use crate::reading::scalar;
use crate::shape::Annotation;

pub struct Definition<'s> {
    pub name: SmolStr,
    span: Span,
    parameters: &'s [Sexpr],
    body: Body<'s>,
}

enum Body<'s> {
    Forms(&'s [Sexpr]),
    /// A structure's constructor: the tuple of the parameters.
    Construct,
    /// A structure's reader: this element of the parameter.
    Read(usize),
}

/// The functions that `form` defines; none unless it is a `def` of a function or a `defstruct`.
pub fn definitions(form: &Sexpr) -> Resolved<Vec<Definition<'_>>> {
    let define = |name, parameters, body| Definition { name, span: form.span, parameters, body };
    match form.as_form() {
        Some(("def", [name, parameters, body @ ..])) if !body.is_empty() => {
            let parameters =
                parameters.as_list().ok_or_else(|| misshapen("def", parameters.span))?;
            Ok(vec![define(identifier(name)?.into(), parameters, Body::Forms(body))])
        }
        Some(("defstruct", [name, _parent, fields @ ..])) if !fields.is_empty() => {
            let (itself, name) = (std::slice::from_ref(name), identifier(name)?);
            let constructor = define(format_smolstr!("new-{name}"), fields, Body::Construct);
            let readers = fields.iter().enumerate().map(|(index, field)| {
                let reader = format_smolstr!("{name}-{}", identifier(field)?);
                Ok(define(reader, itself, Body::Read(index)))
            });
            std::iter::once(Ok(constructor)).chain(readers).collect()
        }
        _ => Ok(Vec::new()),
    }
}

/// The name that a binding gives. It may hide a literal that is a word, such as `true`.
pub fn identifier(form: &Sexpr) -> Resolved<&str> {
    let is_literal = |atom: &str| atom.starts_with('\'') || scalar(atom).is_some();
    let name =
        form.as_atom().filter(|atom| atom.starts_with(char::is_alphabetic) || !is_literal(atom));
    name.ok_or_else(|| Diagnostic::error("bad-form", "expected a name").at(form.span, ""))
}

/// Refuses names that are bound together, if two are the same.
pub fn distinct<'s>(names: impl IntoIterator<Item = (&'s str, Span)>) -> Resolved<()> {
    let mut seen = FxHashMap::default();
    names.into_iter().try_for_each(|(name, span)| match seen.insert(name, span) {
        None => Ok(()),
        Some(first) => {
            Err(Diagnostic::error("duplicate-parameter", format!("`{name}` is bound twice"))
                .at(span, "again here")
                .at(first, "first here"))
        }
    })
}

/// `name` or `name|type`
fn parameter(form: &Sexpr) -> Resolved<(&str, Annotation)> {
    let text = identifier(form)?;
    let Some((name, written)) = text.split_once('|') else { return Ok((text, Annotation::Any)) };
    let annotation = Annotation::named(written).ok_or_else(|| {
        Diagnostic::error("bad-form", format!("`{written}` is not a type"))
            .at(form.span, "")
            .help(format!("the types are {}", Annotation::all_names()))
    })?;
    Ok((name, annotation))
}

impl Resolver<'_> {
    /// Forms that run in turn. Functions that are defined side by side can call each other.
    pub fn sequence(&mut self, forms: &[Sexpr]) -> Resolved<Vec<ExprId>> {
        let (mut exprs, mut side_by_side) = (Vec::new(), Vec::new());
        for form in forms {
            let is_special = form.as_form().is_some_and(|(head, _)| !self.is_defined(head));
            let defined = if is_special { definitions(form)? } else { Vec::new() };
            if defined.is_empty() {
                exprs.extend(self.define(&std::mem::take(&mut side_by_side))?);
                exprs.push(self.form(form)?);
            } else {
                side_by_side.push(defined);
            }
        }
        exprs.extend(self.define(&side_by_side)?);
        Ok(exprs)
    }

    /// One expression for each of `forms`, whose functions stay in scope.
    fn define(&mut self, forms: &[Vec<Definition>]) -> Resolved<Vec<ExprId>> {
        let outer = self.span;
        let mut lambdas = self.siblings(&forms.iter().flatten().collect::<Vec<_>>())?.into_iter();
        let mut exprs = Vec::new();
        for defined in forms {
            let mut parts = Vec::new();
            for (definition, lambda) in defined.iter().zip(&mut lambdas) {
                self.span = definition.span;
                let var = self.declare(&definition.name);
                parts.push(self.add(Kind::DefFun { var, lambda }));
            }
            if matches!(defined[0].body, Body::Construct) {
                parts.push(self.number(1.0));
            }
            exprs.push(self.all(parts));
        }
        self.span = outer;
        Ok(exprs)
    }

    /// Within a body, a name means its latest definition so far, or else its next one.
    fn siblings(&mut self, definitions: &[&Definition]) -> Resolved<Vec<LambdaId>> {
        let Some(first) = definitions.first() else { return Ok(Vec::new()) };
        let running = self.fresh(&first.name);
        let lambdas: Vec<_> =
            definitions.iter().map(|one| self.reserve_lambda(&one.name)).collect();
        self.scoped(|resolver| {
            let each = || definitions.iter().zip(lambdas.iter().copied());
            for (definition, lambda) in each().rev() {
                resolver.names.bind(&definition.name, Meaning::Sibling { running, lambda });
            }
            each().try_for_each(|(definition, lambda)| {
                resolver.names.bind(&definition.name, Meaning::Sibling { running, lambda });
                resolver.fill_lambda(lambda, definition, Some(running))
            })
        })?;
        Ok(lambdas)
    }

    pub fn anonymous_function(&mut self, parameters: &[Sexpr], body: &[Sexpr]) -> Resolved {
        let lambda = self.reserve_lambda("fun");
        let definition =
            Definition { name: "fun".into(), span: self.span, parameters, body: Body::Forms(body) };
        self.fill_lambda(lambda, &definition, None)?;
        Ok(self.add(Kind::Fun(lambda)))
    }

    pub fn reserve_lambda(&mut self, name: &str) -> LambdaId {
        self.program.lambdas.push(Lambda { name: name.into(), ..Lambda::default() });
        LambdaId(self.program.lambdas.len() - 1)
    }

    pub fn fill_lambda(
        &mut self,
        lambda: LambdaId,
        definition: &Definition,
        running: Option<VarId>,
    ) -> Resolved<()> {
        self.span = definition.span;
        let written = definition.parameters.iter().map(parameter).collect::<Resolved<Vec<_>>>()?;
        let spans = definition.parameters.iter().map(|form| form.span);
        distinct(written.iter().map(|(name, _)| *name).zip(spans))?;
        self.scoped(|resolver| {
            let declared = written.iter().map(|&(name, kind)| (resolver.declare(name), kind));
            let parameters: Vec<_> = declared.collect();
            let body = resolver.function_body(&definition.body, &parameters)?;
            let name = definition.name.clone();
            resolver.program.lambdas[lambda.0] = Lambda { name, parameters, body, running };
            Ok(())
        })
    }

    fn function_body(&mut self, body: &Body, parameters: &[(VarId, Annotation)]) -> Resolved {
        let mut values = || -> Vec<ExprId> {
            parameters.iter().map(|&(var, _)| self.add(Kind::Variable(var))).collect()
        };
        Ok(match body {
            Body::Forms(forms) => self.body(forms)?,
            Body::Construct => {
                let fields = values();
                self.call(&TUP, &fields)
            }
            Body::Read(index) => {
                let operands = [values()[0], self.number(*index as f64)];
                self.call(&ELT, &operands)
            }
        })
    }
}
