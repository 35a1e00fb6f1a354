//! Random programs that are well formed and terminate.

use semcheck_diagnostics::{Diagnostic, Limits};
use semcheck_events::Rng;
use semcheck_sexpr::Sexpr;

use crate::{Program, WellFormed};

/// In this share of programs, a field may turn up where a local value is due, or the reverse. Those
/// that the check accepts all the same are what puts its soundness to the test.
const CARELESS_PROGRAMS: f64 = 0.15;
const SLIPS: f64 = 0.1;

/// What a program may use.
#[derive(Clone, Copy, Debug)]
pub struct Uses {
    /// The `head` or `tail` of a list that could be empty.
    pub partial: bool,
    pub maths: bool,
}

/// A program of about `size` nodes. This fails only on a limit.
pub fn generate(
    rng: &mut Rng,
    size: usize,
    uses: Uses,
    limits: &Limits,
) -> Result<(Vec<Sexpr>, WellFormed), Diagnostic> {
    let is_careless = rng.chance(CARELESS_PROGRAMS);
    let mut attempt = |is_careless| {
        let mut maker = Maker {
            rng,
            is_careless,
            uses,
            functions: Vec::new(),
            scope: Vec::new(),
            recursion: None,
        };
        let forms = maker.program(size);
        let checked = Program::from_forms(&forms, limits)?
            .check(limits)
            .map_err(|failure| failure.diagnostic)?;
        Ok((forms, checked))
    };
    let careless_attempts = if is_careless { 5 } else { 0 };
    (0..careless_attempts).find_map(|_| attempt(true).ok()).map_or_else(|| attempt(false), Ok)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Data {
    Num,
    Bool,
    /// Of a number and a Boolean.
    Pair,
    /// Of numbers.
    List,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Sort {
    data: Data,
    is_field: bool,
}

const NUM: Sort = Sort { data: Data::Num, is_field: false };
const BOOL: Sort = Sort { data: Data::Bool, is_field: false };

impl Sort {
    fn of(self, data: Data) -> Sort {
        Sort { data, ..self }
    }

    fn field(self, is_field: bool) -> Sort {
        Sort { is_field, ..self }
    }
}

#[derive(Clone)]
struct Signature {
    name: String,
    params: Vec<Sort>,
    result: Sort,
    style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Plain,
    /// Takes a counter before its other arguments, and recurses until that runs out.
    Counting,
    /// Only applies operators to its parameters, so any of them may be a field.
    Pointwise,
}

struct Maker<'a> {
    rng: &'a mut Rng,
    is_careless: bool,
    uses: Uses,
    functions: Vec<Signature>,
    scope: Vec<(&'static str, Sort)>,
    /// The function that may be called here, once, with a smaller counter.
    recursion: Option<Signature>,
}

const PARAMETERS: [&str; 3] = ["a", "b", "c"];

fn atom(text: &str) -> Sexpr {
    Sexpr::atom(text)
}

fn binary(operator: &str, left: Sexpr, right: Sexpr) -> Sexpr {
    Sexpr::form(operator, [left, right])
}

impl Maker<'_> {
    fn program(&mut self, size: usize) -> Vec<Sexpr> {
        let count = self.rng.below(1 + (size / 10).min(6));
        let share = size / (count + 1);
        let mut forms: Vec<Sexpr> =
            (0..count).flat_map(|number| self.defs(number, share)).collect();
        self.scope.clear();
        let sort = self.sort().field(self.rng.chance(0.05));
        forms.push(match self.functions.last().cloned() {
            Some(last) if self.rng.chance(0.4) => self.call(&last, last.result, share),
            _ => self.expr(sort, share),
        });
        forms
    }

    fn sort(&mut self) -> Sort {
        use Data::*;
        Sort {
            data: *self.rng.pick(&[Num, Num, Num, Num, Num, Num, Bool, Bool, Pair, List]),
            is_field: self.rng.chance(0.3),
        }
    }

    /// One function, or two that call each other.
    fn defs(&mut self, number: usize, size: usize) -> Vec<Sexpr> {
        let style =
            *self.rng.pick(&[Style::Plain, Style::Plain, Style::Counting, Style::Pointwise]);
        let (mut params, mut result) = (vec![NUM; 2], NUM);
        if style != Style::Pointwise {
            params = (0..self.rng.below(4)).map(|_| self.sort()).collect();
            result = self.sort().field(style == Style::Plain && self.rng.chance(0.25));
        }
        let function = Signature { name: format!("f{number}"), params, result, style };
        let partner = Signature { name: format!("g{number}"), ..function.clone() };
        let defs = if style == Style::Counting && self.rng.chance(0.3) {
            vec![self.def(&function, &partner, size / 2), self.def(&partner, &function, size / 2)]
        } else {
            vec![self.def(&function, &function, size)]
        };
        self.functions.push(function);
        defs
    }

    fn def(&mut self, function: &Signature, calls: &Signature, size: usize) -> Sexpr {
        self.scope = PARAMETERS.into_iter().zip(function.params.iter().copied()).collect();
        if function.style == Style::Counting {
            self.scope.insert(0, ("n", NUM));
        }
        let params = Sexpr::list(self.scope.iter().map(|(name, _)| atom(name)));
        let body = match function.style {
            Style::Plain => self.expr(function.result, size),
            Style::Pointwise => {
                let (outer, inner) =
                    (*self.rng.pick(&["+", "min", "max"]), *self.rng.pick(&["+", "-", "*"]));
                binary(outer, atom("a"), binary(inner, atom("b"), self.leaf(NUM)))
            }
            Style::Counting => {
                let base = self.expr(function.result, size / 4);
                self.recursion = Some(calls.clone());
                let mut step = self.expr(function.result, size / 2);
                if let Some(again) = self.recursive_call(function.result, 2) {
                    step = binary(if function.result == NUM { "+" } else { "max" }, step, again);
                }
                Sexpr::form("if", [binary("<=", atom("n"), atom("0")), base, step])
            }
        };
        Sexpr::form("def", [atom(&function.name), params, body])
    }

    fn expr(&mut self, sort: Sort, size: usize) -> Sexpr {
        let sort = sort.field(sort.is_field != (self.is_careless && self.rng.chance(SLIPS)));
        if size <= 1 {
            return self.leaf(sort);
        }
        let size = size - 1;
        match (self.rng.below(10), sort.is_field) {
            (0 | 1, _) => self.any_call(sort, size).unwrap_or_else(|| self.operation(sort, size)),
            (2..=6, true) => Sexpr::form("nbr", [self.expr(sort.field(false), size)]),
            (2 | 3, false) => self.rep(sort, size),
            (4 | 5, false) => self.summary(sort, size),
            (6 | 7, false) if size > 2 => {
                let guard = self.expr(BOOL, size / 4);
                let then = self.expr(sort, size / 2);
                let otherwise =
                    if self.rng.chance(0.2) { then.clone() } else { self.expr(sort, size / 3) };
                Sexpr::form("if", [guard, then, otherwise])
            }
            _ => self.operation(sort, size),
        }
    }

    fn leaf(&mut self, sort: Sort) -> Sexpr {
        match self.variable(sort) {
            Some(variable) if self.rng.chance(0.7) => variable,
            _ if sort == NUM.field(true) && self.rng.chance(0.4) => Sexpr::form("nbr-range", []),
            _ if sort.is_field => Sexpr::form("nbr", [self.leaf(sort.field(false))]),
            _ => match (sort.data, self.rng.below(10)) {
                (Data::Num, 0..=2) => Sexpr::form("self", []),
                (Data::Num, 3 | 4) => Sexpr::form("sns-num", []),
                (Data::Num, 5) => Sexpr::form("dt", []),
                (Data::Bool, 0..=4) => {
                    Sexpr::form("sense", [atom(self.rng.pick::<&str>(&["1", "2"]))])
                }
                (Data::Bool, 5 | 6) => {
                    binary("<", Sexpr::form("self", []), atom(self.rng.pick::<&str>(&["1", "2"])))
                }
                (Data::Bool, 7) => {
                    Sexpr::form("rep", [atom("on"), atom("true"), Sexpr::form("not", [atom("on")])])
                }
                _ => self.literal(sort.data),
            },
        }
    }

    fn variable(&mut self, sort: Sort) -> Option<Sexpr> {
        let names = semcheck_sexpr::visible(&self.scope, &sort);
        (!names.is_empty()).then(|| atom(self.rng.pick::<&str>(&names)))
    }

    fn literal(&mut self, data: Data) -> Sexpr {
        match data {
            Data::Num => atom(self.rng.pick::<&str>(&[
                "0", "0", "1", "1", "1", "2", "3", "5", "-1", "0.5", "10", "infinity",
            ])),
            Data::Bool => atom(self.rng.pick::<&str>(&["true", "false"])),
            Data::Pair => binary("pair", self.literal(Data::Num), self.literal(Data::Bool)),
            Data::List if self.rng.chance(0.2) => atom("Nil"),
            Data::List => binary("cons", self.literal(Data::Num), atom("Nil")),
        }
    }

    fn rep(&mut self, sort: Sort, size: usize) -> Sexpr {
        let initial = self
            .variable(sort)
            .filter(|_| self.rng.chance(0.5))
            .unwrap_or_else(|| self.literal(sort.data));
        let name = *self.rng.pick(&["x", "y", "z", "a"]);
        self.scope.push((name, sort));
        let update = match sort {
            NUM if self.rng.chance(0.4) => binary("+", atom(name), self.expr(sort, size - 1)),
            _ => self.expr(sort, size),
        };
        self.scope.pop();
        Sexpr::form("rep", [atom(name), initial, update])
    }

    fn summary(&mut self, sort: Sort, size: usize) -> Sexpr {
        let particular: &[&str] = match sort.data {
            Data::Num => &["sum-hood", "sum-hood", "sum-hood+"],
            Data::Bool => &["any-hood", "all-hood", "any-hood+", "all-hood+"],
            _ => &["min-hood"],
        };
        let general =
            ["min-hood", "min-hood", "max-hood", "max-hood", "min-hood+", "max-hood+", "pick-hood"];
        let names = if self.rng.chance(0.5) { particular } else { &general };
        Sexpr::form(*self.rng.pick(names), [self.expr(sort.field(true), size)])
    }

    fn operation(&mut self, sort: Sort, size: usize) -> Sexpr {
        use Data::*;
        let (names, operands): (&[&str], &[Data]) = match (sort.data, self.rng.below(12)) {
            (_, 0 | 1) => (&["mux"], &[Bool, sort.data, sort.data]),
            (_, 2) => (&["min", "max"], &[sort.data; 2]),
            (Num, 3) => (&["fst"], &[Pair]),
            (Num, 4) if self.uses.partial && self.rng.chance(0.4) => (&["head"], &[List]),
            (Num, 5) if self.uses.maths && self.rng.chance(0.5) => {
                (&["abs", "floor", "ceil", "sqrt", "exp", "log", "sin", "cos"], &[Num])
            }
            (Num, 6) if self.uses.maths && self.rng.chance(0.3) => {
                (&["mod", "pow", "atan2"], &[Num; 2])
            }
            (Num, _) => (&["+", "+", "+", "+", "-", "-", "*", "/"], &[Num; 2]),
            (Bool, 3) => (&["snd"], &[Pair]),
            (Bool, 4) => (&["not"], &[Bool]),
            (Bool, 5) => (&["and", "or"], &[Bool; 2]),
            (Bool, 6) => (&["=", "!="], &[self.sort().data; 2]),
            (Bool, _) => (&["<", "<=", ">", ">="], &[Num; 2]),
            (Pair, _) => (&["pair"], &[Num, Bool]),
            (List, 3) if self.uses.partial => (&["tail"], &[List]),
            (List, _) => (&["cons"], &[Num, List]),
        };
        Sexpr::form(*self.rng.pick(names), self.pointwise_arguments(sort, operands, size))
    }

    /// If the result is to be a field, so is at least one of them.
    fn pointwise_arguments(&mut self, result: Sort, operands: &[Data], size: usize) -> Vec<Sexpr> {
        let surely = self.rng.below(operands.len());
        let is_field = |at, rng: &mut Rng| result.is_field && (at == surely || rng.chance(0.5));
        let sorts: Vec<_> = operands
            .iter()
            .enumerate()
            .map(|(at, &data)| result.of(data).field(is_field(at, self.rng)))
            .collect();
        self.arguments(&sorts, size)
    }

    fn arguments(&mut self, sorts: &[Sort], mut size: usize) -> Vec<Sexpr> {
        let argument = |(at, &sort)| {
            let share = if at + 1 == sorts.len() { size } else { self.rng.below(size + 1) };
            size -= share;
            self.expr(sort, share)
        };
        sorts.iter().enumerate().map(argument).collect()
    }

    fn any_call(&mut self, sort: Sort, size: usize) -> Option<Sexpr> {
        self.recursive_call(sort, size).or_else(|| {
            let fits = |it: &&Signature| {
                it.result == sort || (it.style == Style::Pointwise && sort.data == Data::Num)
            };
            let fitting: Vec<_> = self.functions.iter().filter(fits).collect();
            let function = (*fitting.get(self.rng.below(fitting.len()))?).clone();
            Some(self.call(&function, sort, size))
        })
    }

    fn recursive_call(&mut self, sort: Sort, size: usize) -> Option<Sexpr> {
        let function = self.recursion.take_if(|function| function.result == sort)?;
        let counter = binary("-", atom("n"), atom("1"));
        Some(Sexpr::form(
            &function.name,
            [counter].into_iter().chain(self.arguments(&function.params, size)),
        ))
    }

    fn call(&mut self, function: &Signature, sort: Sort, size: usize) -> Sexpr {
        let mut args = match function.style {
            Style::Pointwise => self.pointwise_arguments(sort, &[Data::Num; 2], size),
            _ => self.arguments(&function.params, size),
        };
        if function.style == Style::Counting {
            let most = atom(self.rng.pick::<&str>(&["1", "2", "2", "3"]));
            args.insert(
                0,
                if self.rng.chance(0.5) { binary("min", most, self.leaf(NUM)) } else { most },
            );
        }
        Sexpr::form(&function.name, args)
    }
}
