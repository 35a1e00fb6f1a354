//! Calls: of defs, which are translated as they are needed, and of primitives.

use semcheck_sexpr::Sexpr;
use semcheck_syntax::{Binder, Definition, Name, Term};

use super::terms::{Piece, call};
use super::{Def, Scope, Translated, Translator, outside};

/// A def is translated once for each way in which its arguments are fields and numbers.
#[derive(Clone)]
pub(super) struct Instance {
    name: Name,
    /// Unknown while its body is being translated.
    gives_field: Option<bool>,
    calls_itself: bool,
    communicates: bool,
}

impl<'a> Translator<'a> {
    /// The function of a fold, which is named or is a `fun`.
    pub(super) fn folded(
        &mut self,
        function: &'a Sexpr,
        scope: &mut Scope<'a>,
    ) -> Translated<Term> {
        let names = [self.fresh(), self.fresh()];
        let body = match (function.as_atom(), function.as_form()) {
            (Some(name), _) => self.apply(
                function,
                name,
                names.clone().map(|it| Piece::local(Term::name(it))).into(),
                scope,
            )?,
            (_, Some(("fun", [params, body @ ..])))
                if params.as_list().is_some_and(|it| it.len() == 2) && !body.is_empty() =>
            {
                let bound = params
                    .as_list()
                    .into_iter()
                    .flatten()
                    .zip(names.clone().map(|name| (name, false)));
                self.with(bound, scope, |this, scope| this.sequence(body, scope))?
            }
            _ => return Err(outside("a computed function", function)),
        };
        Ok(Term::lambda(names.map(Binder::new).into(), body.term))
    }

    pub(super) fn application(
        &mut self,
        form: &'a Sexpr,
        head: &'a str,
        operands: &'a [Sexpr],
        scope: &mut Scope<'a>,
    ) -> Translated {
        let args =
            operands.iter().map(|operand| self.expr(operand, scope)).collect::<Translated<_>>()?;
        self.apply(form, head, args, scope)
    }

    fn apply(
        &mut self,
        form: &'a Sexpr,
        head: &str,
        args: Vec<Piece>,
        scope: &Scope<'a>,
    ) -> Translated {
        match self.positions.get(head) {
            _ if scope.variables.get(head).is_some_and(|it| !it.is_empty()) => {
                Err(outside("a function held in a variable", form))
            }
            Some(&position) if position >= scope.visible_defs => {
                Err(outside("a def that is used before it is made", form))
            }
            Some(&position) => self.call(form, position, args, scope),
            None if head == "dt" && args.is_empty() && !self.updates_at_once => {
                Ok(self.sensor(head))
            }
            None if head.starts_with("sns-") && args.is_empty() => Ok(self.sensor(head)),
            None => {
                primitive(head, args).ok_or_else(|| outside(&format!("this use of `{head}`"), form))
            }
        }
    }

    fn call(
        &mut self,
        form: &'a Sexpr,
        position: usize,
        args: Vec<Piece>,
        scope: &Scope<'a>,
    ) -> Translated {
        let key = (position, args.iter().map(|arg| arg.is_field).collect::<Vec<_>>());
        let Instance { name, gives_field, communicates, .. } = match self.instances.get_mut(&key) {
            Some(instance) if instance.gives_field.is_some() => instance.clone(),
            Some(instance) if scope.within.as_ref() == Some(&instance.name) => {
                instance.calls_itself = true;
                instance.clone()
            }
            None if self.defs[position].params.len() == args.len() => {
                self.instantiate(form, key)?
            }
            _ => return Err(outside("this call", form)),
        };
        self.communications += usize::from(communicates);
        let term = Term::call(Term::name(name), args.into_iter().map(|arg| arg.term).collect());
        Ok(Piece { term, is_field: gives_field == Some(true) })
    }

    fn instantiate(&mut self, form: &'a Sexpr, key: (usize, Vec<bool>)) -> Translated<Instance> {
        let (Def { params, body, .. }, name) = (self.defs[key.0], self.fresh());
        let bindings: Vec<_> = key.1.iter().map(|&is_field| (self.fresh(), is_field)).collect();
        let before = self.communications;
        let binders = bindings.iter().map(|(name, _)| Binder::new(name.clone())).collect();
        self.instances.insert(
            key.clone(),
            Instance {
                name: name.clone(),
                gives_field: None,
                calls_itself: false,
                communicates: true,
            },
        );
        let mut scope =
            Scope { visible_defs: key.0 + 1, within: Some(name.clone()), ..Scope::default() };
        let body = self.with(params.iter().zip(bindings), &mut scope, |this, scope| {
            this.sequence(body, scope)
        })?;
        if body.is_field && self.instances[&key].calls_itself {
            return Err(outside("a recursive function that gives a field", form));
        }
        self.emitted.push(Definition {
            name: Binder::new(name.clone()),
            params: binders,
            body: body.term,
        });
        let instance = Instance {
            name,
            gives_field: Some(body.is_field),
            calls_itself: false,
            communicates: self.communications > before,
        };
        self.instances.insert(key, instance.clone());
        Ok(instance)
    }

    pub(super) fn sensor(&mut self, reading: &str) -> Piece {
        let next = format!("sns-s{}", self.sensors.len());
        Piece::local(call(self.sensors.entry(reading.into()).or_insert(next.into()), []))
    }
}

/// More arguments than this would make the translation deeper than its source.
const MOST_ARGUMENTS: usize = 8;

fn primitive(name: &str, args: Vec<Piece>) -> Option<Piece> {
    let (count, is_one_field) = (args.len(), matches!(args.as_slice(), [arg] if arg.is_field));
    let mut args = args.into_iter();
    let mut next = || args.next();
    Some(match (name, count) {
        ("+" | "-" | "*" | "/" | "min" | "max", 2..=MOST_ARGUMENTS) => {
            args.reduce(|a, b| Piece::apply(name, [a, b]))?
        }
        ("<" | ">" | "<=" | ">=" | "=" | "!=", 2) => {
            Piece::apply(name, [next()?, next()?]).into_number()
        }
        ("not", 1) => Piece::apply("not", [next()?.into_truth()]).into_number(),
        ("neg", 1) => Piece::apply("-", [Piece::number(0), next()?]),
        ("mux", 3) => Piece::apply("mux", [next()?.into_truth(), next()?, next()?]),
        ("mid", 0) => Piece::local(call("uid", [])),
        ("nbr-range", 0) => Piece::field(call(name, [])),
        ("min-hood" | "max-hood" | "sum-hood", _) if is_one_field => {
            Piece::local(call(name, [next()?.term]))
        }
        ("any-hood" | "all-hood", _) if is_one_field => {
            Piece::local(call(name, [next()?.into_truth().term])).into_number()
        }
        _ => return None,
    })
}
