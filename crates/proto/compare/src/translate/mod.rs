//! The translation of first-order Proto on scalars to the higher-order calculus.

mod calls;
mod terms;

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Cause, Diagnostic, Exceeded, Limits, Meter, deep};
use semcheck_number::Num;
use semcheck_sexpr::Sexpr;
use semcheck_syntax::{Binder, Definition, Name, Program, SensorId, Surface, Term, TermKind};

use calls::Instance;
use terms::{FOLDING, Piece, bind, branch};

/// Its sensors read Proto's readings, which have to be numbers, with `dt` among them.
///
/// `updates_at_once` is MIT's rule for `rep`. An error has the code `unsupported`, or a limit's.
pub fn to_hfc(forms: &[Sexpr], updates_at_once: bool, limits: &Limits) -> Translated<Program> {
    let (main, defs) = forms
        .split_last()
        .ok_or_else(|| Diagnostic::because(Cause::Unsupported, "there is no program"))?;
    let defs: Vec<_> = defs.iter().map(Def::of).collect::<Translated<_>>()?;
    let positions: FxHashMap<_, _> =
        defs.iter().enumerate().map(|(position, def)| (def.name, position)).collect();
    if positions.len() < defs.len() {
        return Err(outside("two defs of one name", main));
    }
    let (instances, emitted, sensors, names, folds, communications) = Default::default();
    let mut scope = Scope { visible_defs: defs.len(), ..Scope::default() };
    let meter = Meter::new(limits);
    let mut translator = Translator {
        defs,
        positions,
        updates_at_once,
        meter,
        instances,
        emitted,
        sensors,
        names,
        folds,
        communications,
    };
    let main = translator.local(main, &mut scope)?;
    let helpers = if translator.folds { FOLDING.as_slice() } else { &[] };
    let mut program = Program::resolve(
        &Surface { defs: helpers.iter().cloned().chain(translator.emitted).collect(), main },
        limits,
    )?;
    let readings: FxHashMap<_, _> =
        translator.sensors.into_iter().map(|(reading, sensor)| (sensor, reading)).collect();
    for (id, name) in (0..).zip(program.sensors().to_vec()) {
        program.rename_sensor(SensorId(id), readings[&name].clone());
    }
    Ok(program)
}

type Translated<T = Piece> = Result<T, Diagnostic>;

#[derive(Clone, Copy)]
struct Def<'a> {
    name: &'a str,
    params: &'a [Sexpr],
    body: &'a [Sexpr],
}

impl<'a> Def<'a> {
    fn of(form: &'a Sexpr) -> Translated<Def<'a>> {
        let parts = match form.as_form() {
            Some(("def", [name, params, body @ ..])) if !body.is_empty() => {
                name.as_atom().zip(params.as_list()).zip(Some(body))
            }
            _ => None,
        };
        let ((name, params), body) = parts
            .ok_or_else(|| outside("a form before the last that is no def of a function", form))?;
        Ok(Def { name, params, body })
    }
}

#[derive(Default)]
struct Scope<'a> {
    /// What each name has been bound to, innermost last, and whether that is a field.
    variables: FxHashMap<&'a str, Vec<(Name, bool)>>,
    visible_defs: usize,
    /// The instance whose body this is.
    within: Option<Name>,
}

struct Translator<'a> {
    defs: Vec<Def<'a>>,
    positions: FxHashMap<&'a str, usize>,
    updates_at_once: bool,
    meter: Meter,
    instances: FxHashMap<(usize, Vec<bool>), Instance>,
    emitted: Vec<Definition>,
    /// For each reading, the sensor that stands for it.
    sensors: FxHashMap<Name, Name>,
    names: usize,
    folds: bool,
    /// Goes up at each field, and at each call of a function that has one.
    communications: usize,
}

impl<'a> Translator<'a> {
    fn fresh(&mut self) -> Name {
        self.names += 1;
        format!("v{}", self.names).into()
    }

    fn expr(&mut self, form: &'a Sexpr, scope: &mut Scope<'a>) -> Translated {
        // A node of the translation takes far more memory than a step of a run.
        self.meter.spend(32).map_err(Exceeded::diagnostic)?;
        let mut piece = match (form.as_atom(), form.as_form()) {
            (Some(atom), _) => match scope.variables.get(atom).and_then(|bound| bound.last()) {
                Some((name, is_field)) => {
                    Piece { term: Term::name(name.clone()), is_field: *is_field }
                }
                None => {
                    Piece::number(number(atom).ok_or_else(|| outside(&format!("`{atom}`"), form))?)
                }
            },
            (_, Some((head, operands))) => deep(|| self.compound(form, head, operands, scope))?,
            _ => return Err(outside("a computed function", form)),
        };
        piece.term.span = form.span;
        self.communications += usize::from(piece.is_field);
        Ok(piece)
    }

    fn local(&mut self, form: &'a Sexpr, scope: &mut Scope<'a>) -> Translated<Term> {
        let piece = self.expr(form, scope)?;
        if piece.is_field { Err(outside("a field here", form)) } else { Ok(piece.term) }
    }

    /// In MIT's dialect no device exports what its initial value sent, and nothing in the
    /// higher-order calculus is evaluated unheard in that way.
    fn initial(&mut self, form: &'a Sexpr, scope: &mut Scope<'a>) -> Translated<Term> {
        let before = self.communications;
        let term = self.local(form, scope)?;
        if self.updates_at_once && self.communications > before {
            return Err(outside("an initial value that communicates, in MIT's dialect", form));
        }
        Ok(term)
    }

    /// Whether the program has given `name` a meaning of its own.
    fn is_bound(&self, name: &str, scope: &Scope) -> bool {
        self.positions.contains_key(name)
            || scope.variables.get(name).is_some_and(|it| !it.is_empty())
    }

    fn guard(&mut self, form: &'a Sexpr, scope: &mut Scope<'a>) -> Translated<Term> {
        Ok(Piece::local(self.local(form, scope)?).into_truth().term)
    }

    fn compound(
        &mut self,
        form: &'a Sexpr,
        head: &'a str,
        operands: &'a [Sexpr],
        scope: &mut Scope<'a>,
    ) -> Translated {
        Ok(match (head, operands) {
            _ if self.is_bound(head, scope) => {
                return self.application(form, head, operands, scope);
            }
            ("if", [guard, then, otherwise]) => Piece::local(branch(
                self.guard(guard, scope)?,
                self.local(then, scope)?,
                self.local(otherwise, scope)?,
            )),
            ("and", [a, b]) => Piece::local(branch(
                self.guard(a, scope)?,
                self.local(b, scope)?,
                Piece::number(0).term,
            )),
            ("or", [a, b]) => {
                let (first, name) = (self.local(a, scope)?, self.fresh());
                let again = || Piece::local(Term::name(name.clone()));
                Piece::local(bind(
                    name.clone(),
                    first,
                    branch(again().into_truth().term, again().term, self.local(b, scope)?),
                ))
            }
            ("all", [_, ..]) => self.sequence(operands, scope)?,
            ("let" | "let*", [bindings, body @ ..]) if !body.is_empty() => {
                self.bindings(head == "let*", bindings, body, scope)?
            }
            ("rep", [variable, initial, update]) => {
                let (initial, name) = (self.initial(initial, scope)?, self.fresh());
                let bound = [(variable, (name.clone(), false))];
                let update = self.with(bound, scope, |this, scope| this.local(update, scope))?;
                Piece::local(terms::rep(name, initial, update, self.updates_at_once))
            }
            ("nbr", [sent]) => Piece::field(TermKind::Nbr(self.local(sent, scope)?.into()).into()),
            ("sense", [sensor]) => {
                let number = sensor.as_atom().and_then(|atom| atom.parse::<u32>().ok());
                self.sensor(&format!(
                    "sense-{}",
                    number.ok_or_else(|| outside("a computed sensor", sensor))?
                ))
            }
            ("fold-hood*" | "fold-hood", [function, initial, entries]) => {
                let initial = self.local(initial, scope)?;
                let field = match head {
                    "fold-hood" => {
                        Piece::field(TermKind::Nbr(self.local(entries, scope)?.into()).into())
                    }
                    _ => Some(self.expr(entries, scope)?)
                        .filter(|it| it.is_field)
                        .ok_or_else(|| outside("a number here", entries))?,
                };
                self.communications += 1;
                Piece::local(match function.as_atom() {
                    Some(operator @ ("+" | "min" | "max")) if !self.is_bound(operator, scope) => {
                        terms::summary(operator, initial, field.term)
                    }
                    _ => {
                        self.folds = true;
                        terms::fold(self.folded(function, scope)?, initial, field)
                    }
                })
            }
            _ => return self.application(form, head, operands, scope),
        })
    }

    /// `(all ...)`, or the body of a def or a `let`. There is at least one form.
    fn sequence(&mut self, forms: &'a [Sexpr], scope: &mut Scope<'a>) -> Translated {
        let mut pieces =
            forms.iter().map(|form| self.expr(form, scope)).collect::<Translated<Vec<_>>>()?;
        let last = pieces.remove(pieces.len() - 1);
        let (names, args): (Vec<_>, Vec<_>) =
            pieces.into_iter().map(|piece| (Binder::new(self.fresh()), piece.term)).unzip();
        Ok(if args.is_empty() {
            last
        } else {
            Piece { term: Term::call(Term::lambda(names, last.term), args), ..last }
        })
    }

    fn bindings(
        &mut self,
        in_sequence: bool,
        list: &'a Sexpr,
        body: &'a [Sexpr],
        scope: &mut Scope<'a>,
    ) -> Translated {
        let misshapen = || outside("this kind of binding", list);
        let pair = |binding: &'a Sexpr| {
            if let Some([name, value]) = binding.as_list() {
                Ok((name, value))
            } else {
                Err(misshapen())
            }
        };
        let pairs: Vec<_> =
            list.as_list().ok_or_else(misshapen)?.iter().map(pair).collect::<Translated<_>>()?;
        let groups: Vec<_> = pairs.chunks(if in_sequence { 1 } else { usize::MAX }).collect();
        self.nested(&groups, body, scope)
    }

    /// The values of one group are all evaluated before any of its names is bound.
    fn nested(
        &mut self,
        groups: &[&[(&'a Sexpr, &'a Sexpr)]],
        body: &'a [Sexpr],
        scope: &mut Scope<'a>,
    ) -> Translated {
        let Some((group, rest)) = groups.split_first() else { return self.sequence(body, scope) };
        let (mut bound, mut params, mut args) = (Vec::new(), Vec::new(), Vec::new());
        for &(variable, value) in *group {
            let (Piece { term, is_field }, name) = (self.expr(value, scope)?, self.fresh());
            bound.push((variable, (name.clone(), is_field)));
            params.push(Binder::new(name));
            args.push(term);
        }
        let inner =
            self.with(bound, scope, |this, scope| deep(|| this.nested(rest, body, scope)))?;
        Ok(Piece { term: Term::call(Term::lambda(params, inner.term), args), ..inner })
    }

    fn with<T>(
        &mut self,
        bound: impl IntoIterator<Item = (&'a Sexpr, (Name, bool))>,
        scope: &mut Scope<'a>,
        translate: impl FnOnce(&mut Self, &mut Scope<'a>) -> Translated<T>,
    ) -> Translated<T> {
        let mut names = Vec::new();
        for (variable, binding) in bound {
            let name = variable
                .as_atom()
                .filter(|name| !name.contains('|'))
                .ok_or_else(|| outside("this kind of name", variable))?;
            scope.variables.entry(name).or_default().push(binding);
            names.push(name);
        }
        let translated = translate(self, scope);
        names.iter().for_each(|name| _ = scope.variables.get_mut(name).and_then(Vec::pop));
        translated
    }
}

fn number(atom: &str) -> Option<Num> {
    match atom {
        "#t" | "true" => Some(Num::ONE),
        "#f" | "false" => Some(Num::ZERO),
        "inf" | "Inf" => Some(Num::INFINITY),
        "-inf" | "-Inf" => Some(Num::NEGATIVE_INFINITY),
        _ if atom.len() < 40 && atom.bytes().all(|byte| b"-.0123456789".contains(&byte)) => {
            Num::parse(atom)
        }
        _ => None,
    }
}

fn outside(what: &str, form: &Sexpr) -> Diagnostic {
    let message = format!("the translation to the higher-order calculus does not take {what}");
    Diagnostic::because(Cause::Unsupported, message).at(form.span, "outside its fragment")
}
