//! The ways in which a program can be ill formed, or a run get stuck.

use semcheck_diagnostics::{Cause, Diagnostic, Exceeded};
use smol_str::SmolStr;

use crate::primitive::Arity;
use crate::program::ExprId;
use crate::{Program, Rule};

#[derive(Clone, Debug)]
pub enum Reason {
    IllTyped {
        expected: &'static str,
        found: &'static str,
    },
    WrongArity {
        name: SmolStr,
        takes: Arity,
        given: usize,
    },
    /// The types of two arms, of which one is to be chosen.
    Mismatch([String; 2]),
    OutOfRange {
        index: f64,
        length: usize,
    },
    MisplacedFunction(&'static str),
    MisplacedField(&'static str),
    StatefulFold,
    MissingReading(SmolStr),
    BadReading {
        name: SmolStr,
        text: String,
    },
    Limit(Exceeded),
}

/// A cause, which learns where it arose on its way out. Boxed, to keep results small.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    cause: Reason,
    rule: Option<Rule>,
    /// The innermost expression that has no value, which may be in a library.
    innermost: Option<ExprId>,
    /// The innermost one in the user's own file.
    site: Option<ExprId>,
    labels: Vec<(ExprId, String)>,
}

/// The first event that has no value.
#[derive(Clone, Debug)]
pub struct Stop {
    pub event: usize,
    pub fault: Fault,
}

impl From<Reason> for Fault {
    fn from(cause: Reason) -> Fault {
        let (rule, innermost, site, labels) = Default::default();
        Fault(Box::new(Details { cause, rule, innermost, site, labels }))
    }
}

impl From<Exceeded> for Fault {
    fn from(over: Exceeded) -> Fault {
        Reason::Limit(over).into()
    }
}

impl Fault {
    pub(crate) fn in_rule(mut self, rule: Rule) -> Fault {
        self.0.rule.get_or_insert(rule);
        self
    }

    pub(crate) fn within(mut self, expr: ExprId, program: &Program) -> Fault {
        self.0.innermost.get_or_insert(expr);
        if program.is_users(expr) {
            self.0.site.get_or_insert(expr);
        }
        self
    }

    pub(crate) fn label(mut self, expr: ExprId, label: String) -> Fault {
        self.0.labels.push((expr, label));
        self
    }

    /// The innermost rule that did not apply.
    pub fn rule(&self) -> Option<Rule> {
        self.0.rule
    }

    pub fn limit(&self) -> Option<Exceeded> {
        if let Reason::Limit(over) = self.0.cause { Some(over) } else { None }
    }

    pub fn diagnostic(&self, program: &Program) -> Diagnostic {
        let Details { cause, innermost, site, labels, .. } = &*self.0;
        let mut diagnostic = cause.diagnostic();
        if let Some(site) = site {
            diagnostic = diagnostic.at(program[*site].span, "");
        }
        for (expr, label) in labels.iter().filter(|(expr, _)| program.is_users(*expr)) {
            diagnostic = diagnostic.at(program[*expr].span, label);
        }
        match innermost.filter(|&expr| !program.is_users(expr)) {
            Some(expr) => diagnostic.note(program.library_place(expr)),
            None => diagnostic,
        }
    }
}

impl Reason {
    pub(crate) fn diagnostic(&self) -> Diagnostic {
        match self {
            Reason::IllTyped { expected, found } => ill_typed(expected, found),
            Reason::WrongArity { name, takes, given } => Diagnostic::error(
                "wrong-arity",
                format!("`{name}` takes {takes}, but is given {given}"),
            ),
            Reason::Mismatch([first, second]) => Diagnostic::error(
                "arms-differ",
                format!("the arms must have one type, but have `{first}` and `{second}`"),
            ),
            Reason::OutOfRange { index, length } => Diagnostic::because(
                Cause::Undefined,
                format!("the index {index} is out of range for a tuple of length {length}"),
            ),
            Reason::MisplacedFunction(place) => {
                Diagnostic::error("misplaced-function", format!("{place} cannot be a function"))
                    .note("devices that ran different functions would read each other's exports")
                    .help("call the function first, and choose between the results")
            }
            Reason::MisplacedField(place) => {
                Diagnostic::error("misplaced-field", format!("{place} cannot be a field")).help(
                    "summarise it first, as with `min-hood`; \
                     `mux`, `muxand` and `muxor` choose within a field",
                )
            }
            Reason::StatefulFold => Diagnostic::error(
                "stateful-fold",
                "a function that is applied once for each neighbour cannot keep state or use `nbr`",
            )
            .help("compute the value outside the function, and bind it with `let`"),
            Reason::MissingReading(name) => Diagnostic::because(
                Cause::MissingReading,
                format!("there is no reading for `{name}`"),
            )
            .help(format!("supply one, as in `--sensor '{name}=uid() = 0'`")),
            Reason::BadReading { name, text } => Diagnostic::because(
                Cause::BadReading,
                format!("the reading `{text}` of `{name}` is not a Proto value of the right kind"),
            )
            .help("write a number, `#t`, `#f` or a tuple such as `(tup 1 2)`"),
            Reason::Limit(over) => over.diagnostic(),
        }
    }
}

fn ill_typed(expected: &str, found: &str) -> Diagnostic {
    let error = Diagnostic::because(Cause::IllTyped, format!("expected {expected}, found {found}"));
    match found {
        "a function" => error.help("to call a function, put it in brackets, as in `(pi)`"),
        _ => error,
    }
}
