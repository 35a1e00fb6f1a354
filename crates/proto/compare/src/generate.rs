//! Random Proto programs that terminate, and mostly lie inside a fragment.

use semcheck_events::Rng;
use semcheck_sexpr::Sexpr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    /// The syntax of core Proto.
    Core,
    /// All that the translation to the higher-order calculus takes.
    Translatable,
}

/// A program of about `size` nodes.
pub fn generate(rng: &mut Rng, vocabulary: Vocabulary, size: usize) -> Vec<Sexpr> {
    let (is_core, is_cautious) =
        (vocabulary == Vocabulary::Core, vocabulary == Vocabulary::Core && rng.chance(0.85));
    let mut maker = Maker {
        rng,
        is_core,
        is_cautious,
        is_silent: false,
        functions: Vec::new(),
        scope: Vec::new(),
    };
    let count = maker.rng.below(1 + (size / 10).min(6));
    let share = size / (count + 1);
    let mut forms: Vec<_> = (0..count).map(|number| maker.def(number, share)).collect();
    maker.scope.clear();
    forms.push(if maker.rng.chance(0.4) { maker.call(share) } else { maker.expr(share) });
    forms
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Plain,
    /// Two numbers in, and no state or communication, so that it can be folded.
    Pure,
    /// Recurses as often as its first argument says.
    Counting,
}

#[derive(Clone)]
struct Function {
    name: String,
    /// Which of its parameters are fields.
    fields: Vec<bool>,
    style: Style,
}

struct Maker<'a> {
    rng: &'a mut Rng,
    is_core: bool,
    /// Guards are tests, and folds do not depend on the device's own entry, which the core lacks.
    is_cautious: bool,
    /// Nothing here may keep state or communicate.
    is_silent: bool,
    functions: Vec<Function>,
    /// With whether each is a field.
    scope: Vec<(&'static str, bool)>,
}

fn atom(text: &str) -> Sexpr {
    Sexpr::atom(text)
}

fn binary(operator: &str, left: Sexpr, right: Sexpr) -> Sexpr {
    Sexpr::form(operator, [left, right])
}

impl Maker<'_> {
    fn one_of(&mut self, texts: &[&'static str]) -> &'static str {
        self.rng.pick::<&str>(texts)
    }

    fn binding<T>(
        &mut self,
        names: &[(&'static str, bool)],
        make: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scope.extend(names);
        let made = make(self);
        self.scope.truncate(self.scope.len() - names.len());
        made
    }

    fn silent_if(&mut self, condition: bool, make: impl FnOnce(&mut Self) -> Sexpr) -> Sexpr {
        let was_silent = self.is_silent;
        self.is_silent |= condition;
        let made = make(self);
        self.is_silent = was_silent;
        made
    }

    fn def(&mut self, number: usize, size: usize) -> Sexpr {
        let (name, style) = (
            format!("f{number}"),
            *self.rng.pick(&[Style::Plain, Style::Plain, Style::Pure, Style::Counting]),
        );
        let fields: Vec<bool> = match style {
            Style::Plain => {
                (0..self.rng.below(4)).map(|_| !self.is_core && self.rng.chance(0.3)).collect()
            }
            Style::Pure | Style::Counting => vec![false; 2],
        };
        self.scope = ["a", "b", "c"].into_iter().zip(fields.iter().copied()).collect();
        let params = Sexpr::list(self.scope.iter().map(|(name, _)| atom(name)));
        let body = self.silent_if(
            style == Style::Pure || (style == Style::Counting && self.is_core),
            |this| {
                if style != Style::Counting {
                    return this.expr(size);
                }
                let again = binary(&name, binary("-", atom("a"), atom("1")), this.expr(size / 3));
                Sexpr::form(
                    "if",
                    [
                        binary("<", atom("a"), atom("1")),
                        this.expr(size / 4),
                        binary("+", this.expr(size / 3), again),
                    ],
                )
            },
        );
        self.functions.push(Function { name: name.clone(), fields, style });
        Sexpr::form("def", [atom(&name), params, body])
    }

    fn expr(&mut self, size: usize) -> Sexpr {
        if size <= 1 {
            return self.leaf();
        }
        let (size, left) = (size - 1, self.rng.below(size));
        match self.rng.below(16) {
            0..=2 if !self.is_silent => self.rep(size),
            3..=6 if !self.is_silent => self.summary(size),
            7..=9 => {
                let (guard, then) = (self.guard(size / 4), self.expr(size / 2));
                let otherwise =
                    if self.rng.chance(0.2) { then.clone() } else { self.expr(size / 3) };
                Sexpr::form(self.one_of(&["if", "if", "if", "mux"]), [guard, then, otherwise])
            }
            10 | 11 => self.call(size),
            12 if !self.is_core => self.bindings(size),
            13 if !self.is_core => match self.one_of(&["and", "or", "all", "not", "neg", "-"]) {
                unary @ ("not" | "neg") => Sexpr::form(unary, [self.expr(size)]),
                "-" => Sexpr::form("-", [self.expr(left), self.leaf(), self.expr(size - left)]),
                other => binary(other, self.expr(left), self.expr(size - left)),
            },
            _ => binary(
                self.one_of(&["+", "+", "+", "+", "-", "-", "*", "min", "max", "<"]),
                self.expr(left),
                self.expr(size - left),
            ),
        }
    }

    fn variable(&mut self, is_field: bool) -> Option<Sexpr> {
        let names = semcheck_sexpr::visible(&self.scope, &is_field);
        names.get(self.rng.below(names.len())).map(|name| atom(name))
    }

    fn leaf(&mut self) -> Sexpr {
        match (self.variable(false), self.rng.below(20)) {
            (Some(variable), _) if self.rng.chance(0.6) => variable,
            (_, 0..=6) => self.sense(),
            (_, 7..=11) if !self.is_core => Sexpr::form("mid", []),
            (_, 12) if !self.is_core => Sexpr::form("dt", []),
            (_, 13) => {
                binary("/", self.leaf(), atom(self.one_of(&["2", "2", "4", "-2", "3", "0"])))
            }
            (_, 14) if self.rng.chance(0.3) => atom("inf"),
            _ => atom(self.one_of(&["0", "1", "1", "1", "2", "3", "5", "-1", "0.5", "10"])),
        }
    }

    fn sense(&mut self) -> Sexpr {
        Sexpr::form("sense", [atom(self.one_of(&["1", "2", "3"]))])
    }

    fn guard(&mut self, size: usize) -> Sexpr {
        match self.rng.below(8) {
            0..=2 => self.sense(),
            3 if !self.is_silent => {
                Sexpr::form("rep", [atom("on"), self.sense(), binary("-", atom("1"), atom("on"))])
            }
            4 if !self.is_cautious => self.expr(size),
            _ => {
                binary(self.one_of(&["<", "<", ">", "=", "<=", ">="]), self.expr(size), self.leaf())
            }
        }
    }

    fn rep(&mut self, size: usize) -> Sexpr {
        let (name, initial) = (
            self.one_of(&["x", "y", "z", "a"]),
            self.silent_if(self.is_cautious, |this| this.expr(size / 4)),
        );
        let update = self.binding(&[(name, false)], |this| match this.rng.chance(0.5) {
            true => binary("+", atom(name), this.expr(size / 2)),
            false => this.expr(size - size / 4),
        });
        Sexpr::form("rep", [atom(name), initial, update])
    }

    fn bindings(&mut self, size: usize) -> Sexpr {
        let names = ["p", "q"].map(|name| (name, !self.is_silent && self.rng.chance(0.4)));
        let form = self.one_of(&["let", "let*"]);
        let first = self.argument(names[0].1, size / 4);
        let second = self.binding(&names[..usize::from(form == "let*")], |this| {
            this.argument(names[1].1, size / 4)
        });
        let list = Sexpr::list([Sexpr::form("p", [first]), Sexpr::form("q", [second])]);
        Sexpr::form(form, [list, self.binding(&names, |this| this.expr(size / 2))])
    }

    fn argument(&mut self, is_field: bool, size: usize) -> Sexpr {
        if is_field { self.field(size) } else { self.expr(size) }
    }

    fn function(&mut self, fits: impl Fn(Style) -> bool) -> Option<Function> {
        let fitting: Vec<_> =
            self.functions.iter().filter(|function| fits(function.style)).collect();
        fitting.get(self.rng.below(fitting.len())).map(|&function| function.clone())
    }

    fn call(&mut self, size: usize) -> Sexpr {
        let is_silent = self.is_silent;
        let Some(Function { name, fields, style }) =
            self.function(|style| !is_silent || style == Style::Pure)
        else {
            return self.expr(size);
        };
        let mut args: Vec<_> =
            fields.iter().map(|&is_field| self.argument(is_field, size / fields.len())).collect();
        if style == Style::Counting {
            args[0] = binary(
                "+",
                atom(self.one_of(&["1", "2"])),
                Sexpr::form("if", [self.sense(), atom("1"), atom("0")]),
            );
        }
        Sexpr::form(&name, args)
    }

    fn summary(&mut self, size: usize) -> Sexpr {
        if self.is_cautious {
            return self.cautious_fold(size);
        }
        if !self.is_core && self.rng.chance(0.6) {
            let hood = self.one_of(&[
                "min-hood", "max-hood", "sum-hood", "sum-hood", "sum-hood", "any-hood", "all-hood",
            ]);
            return Sexpr::form(hood, [self.field(size)]);
        }
        let function = match self.function(|style| style == Style::Pure) {
            Some(function) if self.rng.chance(0.5) => atom(&function.name),
            _ if !self.is_core && self.rng.chance(0.4) => {
                let body = self.binding(&[("u", false), ("v", false)], |this| {
                    this.silent_if(true, |this| this.expr(5))
                });
                Sexpr::form("fun", [Sexpr::form("u", [atom("v")]), binary("+", atom("v"), body)])
            }
            _ => atom(self.one_of(&["+", "+", "-", "min", "max"])),
        };
        match !self.is_core && self.rng.chance(0.2) {
            true => Sexpr::form("fold-hood", [function, self.leaf(), self.expr(size)]),
            false => Sexpr::form(
                "fold-hood*",
                [function, self.expr(size / 4), self.field(size - size / 4)],
            ),
        }
    }

    /// The device's own entry is the initial value, or 0 in a sum.
    fn cautious_fold(&mut self, size: usize) -> Sexpr {
        let (own, range) =
            (self.variable(false).unwrap_or_else(|| self.sense()), Sexpr::form("nbr-range", []));
        let sent = Sexpr::form("nbr", [own.clone()]);
        let (function, initial, field) = match self.rng.below(6) {
            0 => (self.one_of(&["min", "max"]), own, sent),
            1 => (self.one_of(&["min", "max"]), own, binary(self.one_of(&["+", "-"]), sent, range)),
            2 => ("+", self.expr(size), binary("-", sent, own)),
            3 => (self.one_of(&["+", "-"]), self.leaf(), binary("*", self.field(size), range)),
            _ => ("+", self.leaf(), binary("*", binary(">", range, atom("0")), self.field(size))),
        };
        Sexpr::form("fold-hood*", [atom(function), initial, field])
    }

    fn field(&mut self, size: usize) -> Sexpr {
        match (self.variable(true), self.rng.below(10)) {
            (Some(variable), _) if self.rng.chance(0.6) => variable,
            (_, 0) => Sexpr::form("nbr-range", []),
            (_, 1..=3) if size > 2 => {
                let other_is_field = self.rng.chance(0.6);
                let mut operands = [self.field(size / 2), self.argument(other_is_field, size / 2)];
                self.rng.shuffle(&mut operands);
                Sexpr::form(self.one_of(&["+", "+", "-", "*", "<", "="]), operands)
            }
            (_, 4) if size > 3 && !self.is_core => Sexpr::form(
                "mux",
                [self.field(size / 3), self.field(size / 3), self.expr(size / 3)],
            ),
            _ => Sexpr::form("nbr", [self.expr(size.saturating_sub(1))]),
        }
    }
}
