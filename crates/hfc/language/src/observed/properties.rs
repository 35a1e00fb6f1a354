//! Reads and types properties.
//!
//! They become one main expression, `let value = ... in let _ = P1 in let _ = P2 in 0`, which is typed
//! and never run. Each observer in it is replaced by a lambda of the observer's type, so that neither
//! the syntax nor the type systems need know of them, and no program can use one.

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Source, Span, deep, nearest};
use semcheck_events::{Rng, SensorChoices};
use semcheck_harness::{Formula, Observer, Options, Problem, Purpose, Snapshot};
use semcheck_number::{Num, Numbers};
use semcheck_syntax::{
    Binder, Builtin, Call, Expr, ExprId, Literal, Name, Program, SensorId, Sugar, Term, TermKind,
    VarId, parse_term,
};
use semcheck_types::Type;
use semcheck_values::Reads;
use semcheck_values::{Linked, Value};

use super::evaluate::Evaluator;
use super::reach::{Reach, reachable, with_more};
use crate::Hfc;
use crate::sensors::example;

const VALUE: &str = "value";

/// The sensor that stands for a result whose type only its use can tell. No text can name it.
const UNTYPED_RESULT: &str = "sns-the result";

/// Added to each place in a property's text, which sets it apart from the program's.
const OFFSET: u32 = 3 << 30;

pub struct Properties {
    pub(super) typed: Hfc,
    pub(super) formulas: Vec<Formula>,
    pub(super) roots: Vec<ExprId>,
    /// The variable `value`.
    pub(super) result: VarId,
    /// By the calls that use them.
    pub(super) observers: FxHashMap<ExprId, Observer>,
    /// What each `let` binds its variable to.
    pub(super) lets: FxHashMap<VarId, ExprId>,
    /// If they are about a program of another language: the type at which they take its result.
    pub(super) foreign: Option<Type>,
    pub(super) reach: Reach,
    pub(super) options: Options,
}

/// Where an expression is in the text of its property, if it is in one.
pub(super) fn in_property(span: Span) -> Option<Span> {
    Some(Span { start: span.start.checked_sub(OFFSET)?, end: span.end.checked_sub(OFFSET)? })
}

impl Properties {
    /// They see the program's defs and sensors.
    pub(super) fn within(
        hfc: &Hfc,
        formulas: &[Formula],
        options: &Options,
    ) -> Result<Properties, Problem> {
        let typed = typed(hfc, &hfc.program.quote(hfc.program.main), formulas, options)?;
        Properties::of(typed, formulas, None, options)
    }

    /// For a program of another language, whose result has this type if that is known. `sns-NAME` reads
    /// the one of its `sensors` that is called `sns-NAME` or `NAME`, hyphens aside.
    pub fn apart(
        result: Option<&Type>,
        sensors: &[Name],
        formulas: &[Formula],
        options: &Options,
    ) -> Result<Properties, Problem> {
        let limits = &options.limits;
        let result = result.filter(|ty| is_known(ty));
        let stand_in = match result {
            Some(Type::Field(entry)) => parse_term(&format!("nbr{{{}}}", example(entry)), limits),
            Some(ty) => parse_term(&example(ty), limits),
            None => Ok(Term::call(Term::name(UNTYPED_RESULT), Vec::new())),
        };
        let nothing = Hfc::new(&Source::new("", "0"), limits).map_err(Problem::in_call)?;
        let mut typed = typed(&nothing, &stand_in.map_err(Problem::in_call)?, formulas, options)?;
        let mut program = Program::clone(&typed.program);
        let bare = |name: &str| name.trim_start_matches("sns-").replace('-', "");
        for (id, name) in (0..).zip(typed.program.sensors()).filter(|(_, it)| !sensors.contains(it))
        {
            if let Some(own) = sensors.iter().find(|own| bare(own) == bare(name)) {
                program.rename_sensor(SensorId(id), own.clone());
            }
        }
        let inferred = program.sensors().iter().position(|name| name == UNTYPED_RESULT);
        let result = inferred.map(|index| &typed.typing.sensors[index]).or(result).cloned();
        typed.program = Linked::new(program);
        Properties::of(typed, formulas, result, options)
    }

    fn of(
        typed: Hfc,
        formulas: &[Formula],
        foreign: Option<Type>,
        options: &Options,
    ) -> Result<Properties, Problem> {
        let program = &*typed.program;
        let (result, _, mut rest) = as_let(program, program.main).expect("it binds `value` first");
        let mut roots = Vec::new();
        while let Some((_, demand, next)) = as_let(program, rest) {
            if let Expr::Call(call) = &program[demand] {
                roots.extend(call.args.first());
            }
            rest = next;
        }
        formulas
            .iter()
            .zip(&roots)
            .try_for_each(|(formula, &root)| check_words(formula, program, root, result))?;
        let exprs = || (0..program.exprs().len() as u32).map(ExprId);
        let observers: FxHashMap<_, _> =
            exprs().filter_map(|it| Some((it, observer(program, it)?))).collect();
        let mut reach =
            Reach::of(program, &roots, &typed.typing.sensors, options.numbers.unwrap_or_default());
        reach.tells_ids_apart |= options.numbers.unwrap_or_default() != Numbers::Exact
            && observers.values().any(|it| *it == Observer::Sum);
        let lets = exprs()
            .filter_map(|it| as_let(program, it))
            .map(|(var, value, _)| (var, value))
            .collect();
        Ok(Properties {
            typed,
            formulas: formulas.to_vec(),
            roots,
            result,
            observers,
            lets,
            foreign,
            reach,
            options: *options,
        })
    }

    /// `scope` is the program that they are within, once it has the code of its readings.
    pub fn evaluator<'a>(
        &'a self,
        scope: Option<&'a Linked>,
        snapshot: &'a Snapshot,
        values: &'a dyn Fn(usize) -> Option<Value>,
    ) -> Evaluator<'a> {
        Evaluator::new(self, scope.unwrap_or(&self.typed.program), snapshot, values)
    }

    pub fn reads(&self) -> Reads {
        self.reach.reads
    }

    pub fn constants(&self) -> &[Num] {
        &self.reach.constants
    }

    /// Adds those for the sensors that only the properties read.
    pub fn with_sensor_choices(
        &self,
        choices: Vec<SensorChoices>,
        rng: &mut Rng,
    ) -> Vec<SensorChoices> {
        with_more(choices, self.reach.sensor_choices(&self.typed.program, &self.typed.typing, rng))
    }

    pub fn with_small_readings(&self, choices: Vec<SensorChoices>) -> Vec<SensorChoices> {
        with_more(choices, self.reach.small_readings(&self.options.limits))
    }
}

fn is_known(ty: &Type) -> bool {
    !matches!(ty, Type::Var(_)) && deep(|| ty.parts().all(is_known))
}

/// The variable, the value and the body.
fn as_let(program: &Program, expr: ExprId) -> Option<(VarId, ExprId, ExprId)> {
    let Expr::Call(Call { sugar: Sugar::Let { var, value, body }, .. }) = program[expr] else {
        return None;
    };
    Some((var, value, body))
}

/// The `host`, with a main expression that has all the formulas, and the type of `result` for `value`.
fn typed(
    host: &Hfc,
    result: &Term,
    formulas: &[Formula],
    options: &Options,
) -> Result<Hfc, Problem> {
    let limits = &options.limits;
    let with_main = |body: Term| {
        let mut program = Program::clone(&host.program);
        program.main = program.inject(&binding(VALUE, result.clone(), body), limits)?;
        Hfc::typed(&host.source, program, 0, limits)
    };
    let mut demands = Vec::new();
    let together = |demands: &[Term]| {
        with_main(
            demands
                .iter()
                .rfold(number(), |rest, demand| binding("a property", demand.clone(), rest)),
        )
    };
    for formula in formulas {
        let checked = parse_term(&formula.text, limits).and_then(|mut term| {
            prepare(&mut term, &mut Vec::new())?;
            let alone = with_main(term.clone()).map_err(|error| in_own_text(error, formula))?;
            demands.push(demand(formula, term, &alone.typing.main)?);
            together(&demands).map_err(|error| in_own_text(error, formula))
        });
        checked.map_err(|error| formula.problem(error))?;
    }
    together(&demands).map_err(|error| Problem::in_program(error, &host.source))
}

/// An expression that has a type only if the formula has the one that it needs.
fn demand(formula: &Formula, term: Term, ty: &Type) -> Result<Term, Diagnostic> {
    let passed_to = |observer| Ok(Term::call(stand_in("demanded", observer), vec![term]));
    let wanted = match (formula.purpose, ty) {
        (Purpose::Metric, Type::Num | Type::Var(_)) => return passed_to(Observer::Sum),
        (Purpose::Claim | Purpose::Assumption, Type::Bool | Type::Var(_)) => {
            return passed_to(Observer::All);
        }
        (Purpose::Metric, _) => "a metric must have the type `num`",
        _ => "a property must have the type `bool`",
    };
    let error = Diagnostic::error("bad-property", format!("{wanted}, and this has `{ty}`"));
    let error = error.at(Span::new(0, formula.text.len()), "");
    Err(match ty {
        Type::Bool => error.help("`mux(..., 1, 0)` makes a number of it"),
        Type::Field(_) => error.help("summarise the field, as with `all-hood` or `sum-hood`"),
        _ => error,
    })
}

/// Without its places in any other text.
fn in_own_text(mut error: Diagnostic, formula: &Formula) -> Diagnostic {
    error.places = error
        .places
        .drain(..)
        .filter_map(|(span, label)| Some((in_property(span)?, label)))
        .collect();
    let word = error.span().and_then(|span| formula.text.get(span.range())).unwrap_or_default();
    let words = Observer::ALL.map(|(name, _)| name).into_iter().chain([VALUE]);
    match nearest(word, words).filter(|near| *near != word && error.helps.is_empty()) {
        Some(near) => error.help(format!("a property also has `{near}`")),
        None => error,
    }
}

/// Refuses a past, and in an assumption whatever belongs to an event.
fn check_words(
    formula: &Formula,
    program: &Program,
    root: ExprId,
    result: VarId,
) -> Result<(), Problem> {
    let refusal = reachable(program, &[root]).into_iter().find_map(|expr| {
        let why = match program[expr] {
            Expr::Rep(_) => "a property is about one snapshot, and has no past for `rep`",
            Expr::Share(_) => "a property is about one snapshot, and has no past for `share`",
            Expr::Var(var) if var == result && formula.purpose == Purpose::Assumption => {
                "an assumption is about the environment, and cannot use `value`"
            }
            Expr::Builtin(Builtin::Now | Builtin::Dt | Builtin::NbrLag | Builtin::Random)
                if formula.purpose == Purpose::Assumption =>
            {
                "an assumption is about the environment, and cannot read time or chance"
            }
            _ => return None,
        };
        let error = Diagnostic::error("bad-property", why);
        Some(match in_property(program.span(expr)) {
            Some(span) => error.at(span, ""),
            None => error.note("it is in a def that the property uses"),
        })
    });
    refusal.map_or(Ok(()), |error| Err(formula.problem(error)))
}

/// Moves the term's places by the offset, and replaces its observers. Those that are `bound` are not.
fn prepare(term: &mut Term, bound: &mut Vec<Name>) -> Result<(), Diagnostic> {
    let (span, outer) = (term.span, bound.len());
    let moved = |span: Span| Span {
        start: span.start.saturating_add(OFFSET),
        end: span.end.saturating_add(OFFSET),
    };
    let observer_in = |term: &Term, bound: &[Name]| match &term.kind {
        TermKind::Name(name) if !bound.contains(name) => {
            Observer::named(name).map(|it| (name.clone(), it))
        }
        _ => None,
    };
    if let Some((name, _)) = observer_in(term, bound) {
        return Err(Diagnostic::error(
            "bad-property",
            format!("`{name}` can only be called by name"),
        )
        .at(span, ""));
    }
    term.span = moved(span);
    let (before, binders, within): (Vec<&mut Term>, &mut [Binder], Option<&mut Term>) =
        match &mut term.kind {
            TermKind::Name(_) | TermKind::Lifted(..) | TermKind::Literal(_) => {
                (Vec::new(), &mut [], None)
            }
            TermKind::Lambda { params, body } => (Vec::new(), params, Some(body)),
            TermKind::Call { function, args } => match observer_in(function, bound) {
                Some((name, _)) if args.len() != 1 => {
                    return Err(Diagnostic::error(
                        "bad-property",
                        format!("`{name}` takes one argument"),
                    )
                    .at(span, ""));
                }
                Some((name, observer)) => {
                    **function = Term { span: moved(function.span), ..stand_in(&name, observer) };
                    (args.iter_mut().collect(), &mut [], None)
                }
                None => ([&mut **function].into_iter().chain(args).collect(), &mut [], None),
            },
            TermKind::Nbr(body) | TermKind::Negation(body) => (vec![body], &mut [], None),
            TermKind::Rep { init, var, body }
            | TermKind::Share { init, var, body }
            | TermKind::Let { value: init, var, body } => {
                (vec![init], std::slice::from_mut(var), Some(body))
            }
            TermKind::If { guard, then, otherwise } => {
                (vec![guard, then, otherwise], &mut [], None)
            }
        };
    before.into_iter().try_for_each(|part| deep(|| prepare(part, bound)))?;
    for binder in binders {
        binder.span = moved(binder.span);
        bound.push(binder.name.clone());
    }
    within.into_iter().try_for_each(|part| deep(|| prepare(part, bound)))?;
    bound.truncate(outer);
    Ok(())
}

/// A lambda of the observer's type. No text can name its parameter, by which it is known again.
fn stand_in(name: &str, observer: Observer) -> Term {
    let parameter = format!("{name} operand");
    let operand = || Term::name(parameter.as_str());
    let body = match observer {
        Observer::Sum => choice(truth(), number(), operand()),
        Observer::Min | Observer::Max => choice(truth(), operand(), operand()),
        Observer::Any | Observer::All => choice(operand(), truth(), truth()),
        Observer::Distance | Observer::Hops => choice(operand(), number(), number()),
    };
    Term::lambda(vec![Binder::new(parameter.as_str())], body)
}

fn observer(program: &Program, expr: ExprId) -> Option<Observer> {
    let Expr::Call(call) = &program[expr] else { return None };
    let Expr::Lambda(lambda) = program[call.function] else { return None };
    Observer::named(program[*program[lambda].params.first()?].name.strip_suffix(" operand")?)
}

fn binding(name: &str, value: Term, body: Term) -> Term {
    TermKind::Let { var: Binder::new(name), value: value.into(), body: body.into() }.into()
}

fn choice(guard: Term, then: Term, otherwise: Term) -> Term {
    TermKind::If { guard: guard.into(), then: then.into(), otherwise: otherwise.into() }.into()
}

fn truth() -> Term {
    Term::literal(Literal::Bool(true))
}

fn number() -> Term {
    Term::literal(Literal::Num(Num::ZERO))
}
