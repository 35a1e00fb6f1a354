//! HFC in XC, for the fragment on which the translation keeps every value.

use rustc_hash::FxHashSet;
use semcheck_diagnostics::{Limits, deep};
use semcheck_generate::map_terms;
use semcheck_inputs::{Datum, Name};
use semcheck_number::Num;
use semcheck_syntax::{self as hfc, Literal, TermKind};
use semcheck_types::{System, infer};
use semcheck_xc_syntax::{Binder, Form, Surface, Term, is_spoken_for};

pub struct Translation {
    pub program: Surface,
    /// The names of the rules that were used.
    pub rules: FxHashSet<&'static str>,
}

/// Fails, with the reason, on a program outside the fragment.
pub fn translate(program: &hfc::Surface, limits: &Limits) -> Result<Translation, &'static str> {
    let mut names = FxHashSet::default();
    let mut pending =
        Vec::from_iter(program.defs.iter().map(|def| &def.body).chain([&program.main]));
    while let Some(term) = pending.pop() {
        pending.extend(term.children());
        names.extend(if let TermKind::Name(name) = &term.kind { Some(name.clone()) } else { None });
    }
    let mut translator = Translator { scope: Vec::new(), names, rules: FxHashSet::default() };
    let defs = program.defs.iter().map(|def| translator.def(def)).collect::<Result<_, _>>()?;
    let main = translator.term(&program.main)?;
    check_types(program, limits)
        .map(|()| Translation { program: Surface { defs, main }, rules: translator.rules })
}

/// The conditions that are about types hold if `safe` accepts the program with stricter built-ins.
fn check_types(program: &hfc::Surface, limits: &Limits) -> Result<(), &'static str> {
    let is_safe = |program: &hfc::Surface| {
        hfc::Program::resolve(program, limits)
            .is_ok_and(|it| infer(&it, System::Safe, limits).is_ok())
    };
    let stricter = map_terms(program, |term| {
        let TermKind::Call { function, args } = &term.kind else { return None };
        let TermKind::Name(name) = &function.kind else { return None };
        let local = |arg: &hfc::Term| hfc::Term::from(TermKind::Nbr(arg.clone().into()));
        match name.as_str() {
            "=" | "!=" => {
                Some(hfc::Term::call((**function).clone(), args.iter().map(local).collect()))
            }
            "min-hood+" | "max-hood+" => {
                Some(hfc::Term::call(hfc::Term::name("sum-hood+"), args.clone()))
            }
            _ => None,
        }
    });
    match (is_safe(program), is_safe(&stricter)) {
        (false, _) => Err("`safe` refuses it"),
        (_, false) => {
            Err("it compares whole fields, or has `min-hood+` or `max-hood+` of other than numbers")
        }
        _ => Ok(()),
    }
}

type Translated<T = Term> = Result<T, &'static str>;

const FUNCTION_VALUE: &str = "it has a function that is not called by name";

struct Translator {
    /// Each name in scope, with its name in XC and whether it is a def.
    scope: Vec<(Name, Name, bool)>,
    /// Those that a new name must not be.
    names: FxHashSet<Name>,
    rules: FxHashSet<&'static str>,
}

impl Translator {
    fn fresh(&mut self, stem: &str) -> Binder {
        let numbered = (1..).map(|number| format!("{stem}{number}").into());
        let name = [stem.into()]
            .into_iter()
            .chain(numbered)
            .find(|it: &Name| self.names.insert(it.clone()));
        Binder::new(name.unwrap_or_default())
    }

    /// A name keeps its spelling, unless XC reserves it, or the translation needs it or has given it to another.
    fn bind(&mut self, binder: &hfc::Binder, is_def: bool) -> Binder {
        self.names.insert(binder.name.clone());
        let would_hide = |(own, new, _): &(Name, Name, bool)| *new == binder.name && own != new;
        let new = if is_spoken_for(&binder.name) || self.scope.iter().any(would_hide) {
            self.fresh("x")
        } else {
            Binder::new(binder.name.clone())
        };
        self.scope.push((binder.name.clone(), new.name.clone(), is_def));
        new
    }

    fn under(
        &mut self,
        binders: &[hfc::Binder],
        body: &hfc::Term,
    ) -> Translated<(Vec<Binder>, Term)> {
        let outside = self.scope.len();
        let binders = binders.iter().map(|binder| self.bind(binder, false)).collect();
        let body = self.term(body)?;
        self.scope.truncate(outside);
        Ok((binders, body))
    }

    fn under_one(&mut self, var: &hfc::Binder, body: &hfc::Term) -> Translated<(Binder, Term)> {
        self.under(std::slice::from_ref(var), body).map(|(vars, body)| (vars[0].clone(), body))
    }

    fn bound(&self, name: &Name) -> Option<(Term, bool)> {
        let (_, new, is_def) = self.scope.iter().rfind(|(own, ..)| own == name)?;
        Some((Term::name(new.clone()), *is_def))
    }

    fn def(&mut self, def: &hfc::Definition) -> Translated {
        let name = self.bind(&def.name, true);
        let (params, body) = self.under(&def.params, &def.body)?;
        Ok(Term::new(Form::Fun(name, params.into()), [body]))
    }

    fn term(&mut self, term: &hfc::Term) -> Translated {
        deep(|| match &term.kind {
            TermKind::Literal(literal) => Ok(constant(match literal {
                Literal::Num(number) => Datum::Num(number.clone()),
                Literal::Bool(truth) => Datum::Bool(*truth),
                Literal::Str(text) => Datum::Str(text.clone()),
                Literal::Nil => Datum::List([].into()),
            })),
            TermKind::Name(name) if let Some((variable, false)) = self.bound(name) => Ok(variable),
            TermKind::Call { function, args } => self.call(function, args),
            TermKind::Negation(operand) => Ok(Term::new(Form::Negate, [self.term(operand)?])),
            TermKind::Nbr(body) => self.term(body).map(|body| self.xe_nbr(body)),
            TermKind::Rep { init, var, body } => self.xe_rep(init, var, body),
            TermKind::Share { init, var, body } => self.xe_share(init, var, body),
            TermKind::If { guard, then, otherwise } => Ok(Term::new(
                Form::If,
                [self.term(guard)?, self.term(then)?, self.term(otherwise)?],
            )),
            TermKind::Let { var, value, body } => {
                let (value, (var, body)) = (self.term(value)?, self.under_one(var, body)?);
                Ok(Term::new(Form::Val(var), [value, body]))
            }
            _ => Err(FUNCTION_VALUE),
        })
    }

    fn call(&mut self, function: &hfc::Term, args: &[hfc::Term]) -> Translated {
        let args = args.iter().map(|arg| self.term(arg)).collect::<Translated<Vec<_>>>()?;
        let (TermKind::Name(name) | TermKind::Lifted(name, _)) = &function.kind else {
            return Err(FUNCTION_VALUE);
        };
        let is_lifted = matches!(function.kind, TermKind::Lifted(..));
        match (self.bound(name), name.as_str(), &*args) {
            (Some((def, true)), ..) => Ok(Term::new(Form::Call, [def].into_iter().chain(args))),
            (Some(_), ..) | (_, "sns-fun" | "sns-injected-fun", _) => Err(FUNCTION_VALUE),
            (_, "head" | "tail", _) if is_lifted => Err("it lifts `head` or `tail`"),
            (_, "local-hood", _) => Ok(Term::call("self", args)),
            (_, hood, [field]) if hood.contains("-hood") => self.xe_hood(hood, field.clone()),
            (_, hood, _) if hood.contains("-hood") => Err("it has `map-hood` or `fold-hood`"),
            _ => Ok(Term::call(name, args)),
        }
    }

    /// `val v = value; body(v)`
    fn named(&mut self, stem: &str, value: Term, body: impl FnOnce(Term) -> Term) -> Term {
        let var = self.fresh(stem);
        let body = body(Term::name(var.name.clone()));
        Term::new(Form::Val(var), [value, body])
    }

    /// [XE-NBR] XC's own entry is a round late, so it is replaced.
    fn xe_nbr(&mut self, body: Term) -> Term {
        self.rules.insert("XE-NBR");
        self.named("v", body, |v| {
            Term::call("updateSelf", [Term::call("nbr", [v.clone(), v.clone()]), v])
        })
    }

    /// [XE-REP]
    fn xe_rep(&mut self, init: &hfc::Term, var: &hfc::Binder, body: &hfc::Term) -> Translated {
        self.rules.insert("XE-REP");
        let (init, (var, body), n) =
            (self.term(init)?, self.under_one(var, body)?, self.fresh("n"));
        let own = Term::call("self", [Term::name(n.name.clone())]);
        let update = Term::new(Form::Val(var), [own, Term::new(Form::Retsend, [body])]);
        Ok(Term::call("exchange", [init, Term::new(Form::Lambda([n].into()), [update])]))
    }

    /// [XE-SHARE]
    fn xe_share(&mut self, init: &hfc::Term, var: &hfc::Binder, body: &hfc::Term) -> Translated {
        self.rules.insert("XE-SHARE");
        let (init, (var, body)) = (self.term(init)?, self.under_one(var, body)?);
        let update = Term::new(Form::Lambda([var].into()), [Term::new(Form::Retsend, [body])]);
        Ok(Term::call("exchange", [init, update]))
    }

    /// [XE-HOOD] `nan` is the unit of `min`, but a device that is alone has `infinity`.
    fn xe_hood(&mut self, hood: &str, field: Term) -> Translated {
        self.rules.insert("XE-HOOD");
        let (number, truth) = (|it| constant(Datum::Num(it)), |it| constant(Datum::Bool(it)));
        let fold = |operator: &str, field, start| {
            Term::call("nfold", [Term::name(operator), field, start])
        };
        let (operator, unit) = match hood.trim_end_matches('+') {
            "min-hood" => {
                let has_neighbour = fold("or", truth(true), truth(false));
                ("min", Term::call("mux", [has_neighbour, number(Num::NAN), number(Num::INFINITY)]))
            }
            "max-hood" => ("max", number(Num::NEGATIVE_INFINITY)),
            "sum-hood" => ("+", number(Num::ZERO)),
            "any-hood" => ("or", truth(false)),
            "all-hood" => ("and", truth(true)),
            _ => return Err("it has `pick-hood` or `map-hood`"),
        };
        Ok(match hood.ends_with('+') {
            true => fold(operator, field, unit),
            false => self.named("w", field, |w| fold(operator, w.clone(), w)),
        })
    }
}

fn constant(datum: Datum) -> Term {
    Term::new(Form::Literal(datum), [])
}
