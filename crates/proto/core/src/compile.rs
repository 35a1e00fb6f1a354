//! The compiler's part: it gives each `rep`, `nbr` and `nbr-range` a slot of its own.
//!
//! Slots are numbered as if every call were inlined ("Operational Semantics of Proto", Section
//! 5.1), so that two calls of one function share none.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Cause, Diagnostic, Limits, Span, deep};
use semcheck_sexpr::Sexpr;

use crate::term::{Application, Function, Operator, Slot, Slots, Term};

/// The paper's `min`, and its mirror image. A program's own definitions replace them.
pub static PRELUDE: LazyLock<Vec<Sexpr>> = LazyLock::new(|| {
    let text = "(def min (a b) (if (< a b) a b)) (def max (a b) (if (> a b) a b))";
    let forms =
        semcheck_sexpr::read(text, &Limits::default()).expect("the prelude is well bracketed");
    forms.iter().map(|form| form.rewrite(&mut |part| part.at(Span::default()))).collect()
});

const FORMS: [&str; 8] = ["def", "sense", "rep", "if", "mux", "nbr", "nbr-range", "fold-hood*"];

/// Far from overflowing, however many are added up.
const MOST_SLOTS: Slot = 1 << 40;

/// The expression `e_p` and the bodies of the definitions 𝒟 that it uses.
#[derive(Clone, Debug)]
pub struct Program {
    main: Arc<Term>,
    pub(crate) bodies: Arc<[Option<Term>]>,
    /// Whether `rep` also updates in its first round, as MIT Proto's does.
    pub(crate) updates_at_once: bool,
}

type Compiled<T = Term> = Result<T, Diagnostic>;

impl Program {
    /// Every error has the code `unsupported`: the forms may still be a program of full Proto.
    pub fn compile(forms: &[Sexpr]) -> Compiled<Program> {
        let (main, defs) =
            forms.split_last().ok_or_else(|| outside("an empty program", Span::default()))?;
        let mut definitions = defs.iter().map(Definition::of).collect::<Compiled<Vec<_>>>()?;
        let mut positions = FxHashMap::default();
        for (position, definition) in definitions.iter().enumerate() {
            if positions.insert(definition.name, position).is_some() {
                return Err(outside("a second def of one name", defs[position].span));
            }
        }
        for predefined in PRELUDE.iter() {
            let definition = Definition::of(predefined)?;
            positions.entry(definition.name).or_insert(definitions.len());
            definitions.push(definition);
        }
        let bodies = definitions.iter().map(|_| None).collect();
        let mut compiler = Compiler { definitions, positions, bodies };
        let main = compiler.term(main, &mut Scope::default())?;
        Ok(Program { main: main.into(), bodies: compiler.bodies.into(), updates_at_once: false })
    }

    /// The same program in MIT's dialect.
    pub fn updating_at_once(&self) -> Program {
        Program { updates_at_once: true, ..self.clone() }
    }

    /// `e_p`. The slots of messages start at 1, since slot 0 holds the distances.
    pub(crate) fn expression(&self) -> Term {
        self.main.instance(&[], Slots { variables: 0, messages: 1 }, &mut 0)
    }
}

struct Definition<'a> {
    name: &'a str,
    params: Vec<&'a str>,
    body: &'a Sexpr,
    progress: Progress,
}

#[derive(Clone, Copy)]
enum Progress {
    Untouched,
    Started { calls_itself: bool },
    Done(Slots),
}

impl<'a> Definition<'a> {
    fn of(def: &'a Sexpr) -> Compiled<Definition<'a>> {
        let Some(("def", [name, params, body])) = def.as_form() else {
            return Err(outside(
                "a form before the last that is not `(def name (parameters) body)`",
                def.span,
            ));
        };
        let params = params.as_list().ok_or_else(|| outside("a def of a variable", def.span))?;
        let (name, params) = (binder(name)?, params.iter().map(binder).collect::<Compiled<_>>()?);
        Ok(Definition { name, params, body, progress: Progress::Untouched })
    }
}

#[derive(Clone, Copy)]
enum Binding {
    Parameter(usize),
    Variable(Slot),
}

#[derive(Default)]
struct Scope<'a> {
    names: FxHashMap<&'a str, Binding>,
    /// How many slots this body has used so far.
    used: Slots,
}

impl Scope<'_> {
    /// The first of `count` new slots.
    fn take(&mut self, count: Slots) -> Slots {
        let first = self.used;
        self.used = first + count;
        first
    }

    fn message_slot(&mut self) -> Slot {
        self.take(Slots { variables: 0, messages: 1 }).messages
    }
}

struct Compiler<'a> {
    definitions: Vec<Definition<'a>>,
    positions: FxHashMap<&'a str, usize>,
    bodies: Vec<Option<Term>>,
}

impl<'a> Compiler<'a> {
    fn term(&mut self, source: &'a Sexpr, scope: &mut Scope<'a>) -> Compiled {
        if let Some(atom) = source.as_atom() {
            return match (scope.names.get(atom), number(atom)) {
                (Some(Binding::Parameter(position)), _) => Ok(Term::Parameter(*position)),
                (Some(Binding::Variable(slot)), _) => Ok(Term::Variable(atom.into(), *slot)),
                (None, Some(number)) => Ok(Term::Number(number)),
                (None, None) => Err(outside(&format!("`{atom}` as a value"), source.span)),
            };
        }
        let (name, operands) =
            source.as_form().ok_or_else(|| outside("a computed function", source.span))?;
        let (function, operands) = deep(|| self.application(name, operands, source.span, scope))?;
        Ok(Term::Apply(Application { function, operands, span: source.span }))
    }

    fn terms(&mut self, sources: &'a [Sexpr], scope: &mut Scope<'a>) -> Compiled<Vec<Term>> {
        sources.iter().map(|source| self.term(source, scope)).collect()
    }

    fn application(
        &mut self,
        name: &str,
        operands: &'a [Sexpr],
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Compiled<(Function, Vec<Term>)> {
        Ok(match (name, operands) {
            ("sense", [_]) => (Function::Sense, self.terms(operands, scope)?),
            ("mux", [_, _, _]) => (Function::Mux, self.terms(operands, scope)?),
            ("nbr", [_]) => (Function::Nbr(scope.message_slot()), self.terms(operands, scope)?),
            ("nbr-range", []) => (Function::NbrRange(scope.message_slot()), Vec::new()),
            ("rep", [variable, initial, update]) => {
                self.rep(binder(variable)?, initial, update, scope)?
            }
            ("if", [guard, then, otherwise]) => {
                let mut created = |source| {
                    let first = scope.used.variables;
                    self.term(source, scope).map(|term| (term, first..scope.used.variables))
                };
                let (guard, then, otherwise) =
                    (created(guard)?, created(then)?, created(otherwise)?);
                (Function::If([then.1, otherwise.1]), vec![guard.0, then.0, otherwise.0])
            }
            ("fold-hood*", [folded, rest @ ..]) if rest.len() == 2 => (
                Function::FoldHood(Box::new(self.folded(folded, scope)?)),
                self.terms(rest, scope)?,
            ),
            _ => (self.function(name, operands.len(), span, scope)?, self.terms(operands, scope)?),
        })
    }

    fn rep(
        &mut self,
        name: &'a str,
        initial: &'a Sexpr,
        update: &'a Sexpr,
        scope: &mut Scope<'a>,
    ) -> Compiled<(Function, Vec<Term>)> {
        let slot = scope.take(Slots { variables: 1, messages: 0 }).variables;
        let initial = self.term(initial, scope)?;
        let shadowed = scope.names.insert(name, Binding::Variable(slot));
        let update = self.term(update, scope)?;
        match shadowed {
            Some(binding) => scope.names.insert(name, binding),
            None => scope.names.remove(name),
        };
        Ok((Function::Rep(name.into(), slot), vec![initial, update]))
    }

    /// It runs once for each neighbour, so no fixed number of slots would do for it.
    fn folded(&mut self, source: &Sexpr, scope: &mut Scope<'a>) -> Compiled<Function> {
        let (name, before) = (
            source.as_atom().ok_or_else(|| outside("a computed function", source.span))?,
            scope.used,
        );
        let function = self.function(name, 2, source.span, scope)?;
        if scope.used == before {
            Ok(function)
        } else {
            Err(outside("`rep` or `nbr` in a folded function", source.span))
        }
    }

    fn function(
        &mut self,
        name: &str,
        arity: usize,
        span: Span,
        scope: &mut Scope<'a>,
    ) -> Compiled<Function> {
        let with_arity = || outside(&format!("`{name}` with this number of arguments"), span);
        match (self.positions.get(name), Operator::named(name)) {
            _ if scope.names.contains_key(name) => {
                Err(outside("a function held in a variable", span))
            }
            (Some(&position), _) if self.definitions[position].params.len() == arity => {
                let first = scope.take(self.slots_of(position)?);
                if scope.used.variables.max(scope.used.messages) > MOST_SLOTS {
                    return Err(outside("calls that inline to more than 2^40 slots", span));
                }
                Ok(Function::Defined(name.into(), position, first))
            }
            (None, Some(operator)) if arity == 2 => Ok(Function::Math(operator)),
            (None, None) if !FORMS.contains(&name) => Err(outside(&format!("`{name}`"), span)),
            _ => Err(with_arity()),
        }
    }

    /// How many slots one call takes. Compiles the definition when it is first called.
    fn slots_of(&mut self, position: usize) -> Compiled<Slots> {
        let definition = &mut self.definitions[position];
        match &mut definition.progress {
            Progress::Done(slots) => return Ok(*slots),
            Progress::Started { calls_itself } => {
                *calls_itself = true;
                return Ok(Slots::default());
            }
            progress => *progress = Progress::Started { calls_itself: false },
        }
        let params =
            definition.params.iter().enumerate().map(|(at, name)| (*name, Binding::Parameter(at)));
        let (mut scope, body) =
            (Scope { names: params.collect(), used: Slots::default() }, definition.body);
        self.bodies[position] = Some(self.term(body, &mut scope)?);
        match std::mem::replace(
            &mut self.definitions[position].progress,
            Progress::Done(scope.used),
        ) {
            Progress::Started { calls_itself: true } if scope.used != Slots::default() => {
                Err(outside("`rep` or `nbr` in a recursive function", body.span))
            }
            _ => Ok(scope.used),
        }
    }
}

fn number(atom: &str) -> Option<f64> {
    let starts_as_one =
        atom.trim_start_matches(['-', '+', '.']).starts_with(|first: char| first.is_ascii_digit());
    match atom {
        "#t" | "true" => Some(1.0),
        "#f" | "false" => Some(0.0),
        "inf" | "Inf" | "-inf" | "-Inf" | "nan" | "NaN" => atom.parse().ok(),
        _ => atom.parse().ok().filter(|_| starts_as_one),
    }
}

fn binder(source: &Sexpr) -> Compiled<&str> {
    let is_free = |name: &&str| {
        number(name).is_none() && !FORMS.contains(name) && Operator::named(name).is_none()
    };
    source.as_atom().filter(is_free).ok_or_else(|| outside("this as a name", source.span))
}

fn outside(what: &str, span: Span) -> Diagnostic {
    Diagnostic::because(Cause::Unsupported, format!("core Proto does not have {what}"))
        .at(span, "outside the core")
}
