//! From s-expressions to a [`Program`].

use rustc_hash::FxHashMap;
use semcheck_diagnostics::{Diagnostic, Limit, Limits, Span, deep, nearest};
use semcheck_number::Num;
use semcheck_sexpr::{Kind, Sexpr};
use semcheck_syntax::{Builtin, Name, Pure, SensorId};
use semcheck_values::Value;

use crate::program::{DT, Expr, ExprId, Form, Function, FunctionId, Operator, Program};

const KEYWORDS: [&str; 4] = ["def", "rep", "nbr", "if"];

type Parsed<T> = Result<T, Diagnostic>;

impl Program {
    pub fn from_text(text: &str, limits: &Limits) -> Parsed<Program> {
        Program::from_forms(&semcheck_sexpr::read(text, limits)?, limits)
    }

    pub fn from_forms(forms: &[Sexpr], limits: &Limits) -> Parsed<Program> {
        let (defs, main) = split(forms)?;
        let headers = defs.iter().map(Header::of).collect::<Parsed<Vec<_>>>()?;
        let mut parser = Parser::new(&headers, limits)?;
        for header in &headers {
            parser.function(header)?;
        }
        parser.scope.clear();
        parser.variables = 0;
        let main = parser.expr(main)?;
        let Parser { exprs, functions, sensors, .. } = parser;
        Ok(Program { exprs, functions, main, sensors })
    }
}

fn split(forms: &[Sexpr]) -> Parsed<(&[Sexpr], &Sexpr)> {
    let is_def = |form: &&Sexpr| matches!(form.as_form(), Some(("def", _)));
    let (defs, rest) = forms.split_at(forms.iter().take_while(is_def).count());
    match rest {
        [main] => Ok((defs, main)),
        [] => Err(Diagnostic::error("empty-program", "the program has no main expression")
            .help("write one after the last def")),
        [main, extra, ..] => Err(syntax("a program ends with its one main expression")
            .at(extra.span, "unexpected")
            .at(main.span, "this is the main expression")),
    }
}

/// A def whose body has not been read yet.
struct Header<'a> {
    name: &'a str,
    span: Span,
    params: &'a [Sexpr],
    body: &'a Sexpr,
}

impl<'a> Header<'a> {
    fn of(def: &'a Sexpr) -> Parsed<Header<'a>> {
        let misshapen = || misshapen(def, "(def name (parameters) body)");
        let Some([_, name, params, body]) = def.as_list() else { return Err(misshapen()) };
        let params = params.as_list().ok_or_else(misshapen)?;
        Ok(Header { name: binder(name)?, span: name.span, params, body })
    }
}

struct Parser<'a> {
    limits: &'a Limits,
    headers: &'a [Header<'a>],
    defined: FxHashMap<&'a str, FunctionId>,
    scope: FxHashMap<&'a str, usize>,
    /// How many are bound here, the shadowed ones included.
    variables: usize,
    calls: Vec<FunctionId>,
    sensor_ids: FxHashMap<Name, SensorId>,
    exprs: Vec<Expr>,
    functions: Vec<Function>,
    sensors: Vec<Name>,
}

impl<'a> Parser<'a> {
    fn new(headers: &'a [Header<'a>], limits: &'a Limits) -> Parsed<Parser<'a>> {
        let mut defined = FxHashMap::default();
        for (id, Header { name, span, .. }) in headers.iter().enumerate() {
            if let Some(first) = defined.insert(*name, id) {
                return Err(Diagnostic::error(
                    "duplicate-def",
                    format!("`{name}` is defined twice"),
                )
                .at(*span, "defined again")
                .at(headers[first].span, "first defined here"));
            }
        }
        let (scope, variables, calls, sensor_ids, exprs, functions, sensors) = Default::default();
        Ok(Parser {
            limits,
            headers,
            defined,
            scope,
            variables,
            calls,
            sensor_ids,
            exprs,
            functions,
            sensors,
        })
    }

    fn function(&mut self, header: &Header<'a>) -> Parsed<()> {
        self.scope = FxHashMap::default();
        let mut params = Vec::new();
        for param in header.params {
            let name = binder(param)?;
            if let Some(first) = self.scope.insert(name, params.len()) {
                let message = format!("two parameters are called `{name}`");
                return Err(Diagnostic::error("duplicate-parameter", message)
                    .at(param.span, "used again")
                    .at(header.params[first].span, "first used here"));
            }
            params.push(name.into());
        }
        self.variables = params.len();
        let body = self.expr(header.body)?;
        let calls = std::mem::take(&mut self.calls);
        self.functions.push(Function {
            name: header.name.into(),
            params,
            body,
            span: header.span,
            calls,
        });
        Ok(())
    }

    fn expr(&mut self, source: &'a Sexpr) -> Parsed<ExprId> {
        deep(|| match (&source.kind, source.as_form()) {
            (Kind::Atom(atom), _) => self.atom(source, atom),
            (_, Some(("rep", [variable, initial, body]))) => {
                self.rep(source, variable, initial, body)
            }
            (_, Some(("rep", _))) => Err(misshapen(source, "(rep variable initial update)")),
            (_, Some(("nbr", operands @ [_]))) => self.compound(source, Form::Nbr, "nbr", operands),
            (_, Some(("nbr", _))) => Err(misshapen(source, "(nbr expression)")),
            (_, Some(("if", operands @ [_, _, _]))) => {
                self.compound(source, Form::If, "if", operands)
            }
            (_, Some(("if", _))) => Err(misshapen(source, "(if guard then else)")),
            (_, Some(("def", _))) => Err(syntax("a def cannot stand inside an expression")
                .at(source.span, "move this to the top of the program")),
            (_, Some((name, operands))) => self.application(source, name, operands),
            (_, None) => Err(syntax("a list must start with the name of a function")
                .at(source.span, "this calculus is first-order")),
        })
    }

    fn add(&mut self, source: &Sexpr, form: Form, head: &str, operands: Box<[ExprId]>) -> ExprId {
        self.exprs.push(Expr { form, operands, head: head.into(), span: source.span });
        ExprId(self.exprs.len() as u32 - 1)
    }

    fn compound(
        &mut self,
        source: &Sexpr,
        form: Form,
        head: &str,
        operands: &'a [Sexpr],
    ) -> Parsed<ExprId> {
        let operands = operands.iter().map(|operand| self.expr(operand)).collect::<Parsed<_>>()?;
        Ok(self.add(source, form, head, operands))
    }

    fn atom(&mut self, source: &Sexpr, atom: &str) -> Parsed<ExprId> {
        let form = match (self.scope.get(atom), self.constant(source)?) {
            (Some(&position), _) => Form::Variable(position),
            (_, Some(value)) => Form::Literal(value),
            // The paper calls `self` both a constant and an operator of no arguments.
            _ if matches!(atom, "self" | DT) => return self.application(source, atom, &[]),
            _ => return Err(self.unbound_variable(source.span, atom)),
        };
        Ok(self.add(source, form, atom, Box::default()))
    }

    /// The local value that `source` spells out, if it does.
    fn constant(&self, source: &Sexpr) -> Parsed<Option<Value>> {
        if let Some(atom) = source.as_atom() {
            let bits = if is_numeral(atom) {
                (atom.len().saturating_sub(19) as u64 * 10 / 3).max(Num::least_bits(atom))
            } else {
                0
            };
            let within = self.limits.check(Limit::NumberBits, bits);
            within.map_err(|over| over.diagnostic().at(source.span, "this number is too long"))?;
            return Ok(literal(atom));
        }
        let Some((head, [first, second])) = source.as_form() else { return Ok(None) };
        deep(|| match (Pure::named(head), self.constant(first)?, self.constant(second)?) {
            (Some(Pure::Pair), Some(a), Some(b)) => Ok(Some(Value::pair(a, b))),
            (Some(Pure::Cons), Some(a), Some(b)) => Ok(Some(Value::cons(a, b))),
            _ => Ok(None),
        })
    }

    fn rep(
        &mut self,
        source: &Sexpr,
        variable: &'a Sexpr,
        initial: &'a Sexpr,
        body: &'a Sexpr,
    ) -> Parsed<ExprId> {
        let (variable, initial) = (binder(variable)?, self.initial(initial)?);
        let shadowed = self.scope.insert(variable, self.variables);
        self.variables += 1;
        let body = self.expr(body)?;
        self.variables -= 1;
        match shadowed {
            Some(position) => self.scope.insert(variable, position),
            None => self.scope.remove(variable),
        };
        Ok(self.add(source, Form::Rep { variable: variable.into(), initial }, "rep", [body].into()))
    }

    /// `w ::= x | l`
    fn initial(&mut self, source: &'a Sexpr) -> Parsed<ExprId> {
        if let Some(value) = self.constant(source)? {
            return Ok(self.add(source, Form::Literal(value), &source.to_string(), Box::default()));
        }
        let initial = self.expr(source)?;
        match self.exprs[initial.index()].form {
            Form::Variable(_) => Ok(initial),
            _ => Err(syntax("the initial value of a `rep` must be a variable or a literal")
                .at(source.span, "this would have to be evaluated")
                .help("pass it to a function, as in `(def from (start) (rep x start ...))`")),
        }
    }

    fn application(&mut self, source: &Sexpr, name: &str, operands: &'a [Sexpr]) -> Parsed<ExprId> {
        let is_built_in = || match Operator::named(name) {
            Some(Operator::Pure(pure)) => !pure.is_maths(),
            other => other.is_some() || name == "sense" || is_sensor(name),
        };
        // Defs may come in any order, but one shadows a built-in only from there on. One that is
        // named like a function of mathematics wins everywhere, as it did before there were any.
        let function =
            self.defined.get(name).filter(|&&id| id <= self.functions.len() || !is_built_in());
        let (form, arity) = match function {
            Some(&id) => {
                self.calls.push(id);
                (Form::Call(id), self.headers[id].params.len())
            }
            None if name == "sense" => return self.sense(source, operands),
            None if is_sensor(name) => (self.sensor(name), 0),
            None => {
                let operator =
                    Operator::named(name).ok_or_else(|| self.unbound_function(source, name))?;
                (Form::Operator(operator), operator.arity())
            }
        };
        if operands.len() != arity {
            let plural = if arity == 1 { "" } else { "s" };
            return Err(Diagnostic::error(
                "wrong-arity",
                format!("`{name}` takes {arity} argument{plural}"),
            )
            .at(source.span, format!("given {}", operands.len())));
        }
        self.compound(source, form, name, operands)
    }

    fn sense(&mut self, source: &Sexpr, operands: &[Sexpr]) -> Parsed<ExprId> {
        let number = match operands {
            [number] => number.as_atom().and_then(|atom| atom.parse::<u64>().ok()),
            _ => None,
        };
        let number = number.ok_or_else(|| {
            syntax("`sense` takes the number of a sensor, written out")
                .at(source.span, "expected, say, `(sense 1)`")
        })?;
        let form = self.sensor(&format!("sense-{number}"));
        self.compound(source, form, &format!("sense {number}"), &[])
    }

    fn sensor(&mut self, name: &str) -> Form {
        let id = self.sensor_ids.entry(name.into()).or_insert_with(|| {
            self.sensors.push(name.into());
            SensorId(self.sensors.len() as u32 - 1)
        });
        Form::Operator(Operator::Sensor(*id))
    }

    fn unbound_variable(&self, span: Span, name: &str) -> Diagnostic {
        if is_numeral(name) {
            return syntax(format!("`{name}` is not a number"))
                .at(span, "expected, say, `3`, `-2.5` or `1/3`");
        }
        let error = Diagnostic::error("unbound-name", format!("there is no variable `{name}`"))
            .at(span, "not a parameter, nor the variable of a `rep`");
        let known = self.scope.keys().copied().chain(["true", "false", "infinity", "Nil"]);
        if self.defined.contains_key(name) || is_sensor(name) || Operator::named(name).is_some() {
            error.help(format!(
                "a function is not a value in this calculus: call it, as in `({name} ...)`"
            ))
        } else {
            suggest(error, if name == "inf" { Some("infinity") } else { nearest(name, known) })
        }
    }

    fn unbound_function(&self, call: &Sexpr, name: &str) -> Diagnostic {
        let span = call.as_list().and_then(<[_]>::first).unwrap_or(call).span;
        let error = Diagnostic::error("unbound-name", format!("there is no function `{name}`"))
            .at(span, "not a def or a built-in");
        if self.scope.contains_key(name) || Builtin::named(name).is_some() {
            return error.note("this calculus is first-order: no function is passed to another");
        }
        let built_in = Builtin::all().map(|(name, _)| name).chain(["self", "sense", DT]);
        suggest(error, nearest(name, self.defined.keys().copied().chain(built_in).chain(KEYWORDS)))
    }
}

fn suggest(error: Diagnostic, near: Option<&str>) -> Diagnostic {
    match near {
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error,
    }
}

fn literal(atom: &str) -> Option<Value> {
    match atom {
        "true" | "True" | "#t" => Some(Value::Bool(true)),
        "false" | "False" | "#f" => Some(Value::Bool(false)),
        "Nil" => Some(Value::Nil),
        "infinity" | "-infinity" | "nan" => Num::parse(atom).map(Value::Num),
        _ => is_numeral(atom).then(|| Num::parse(atom)).flatten().map(Value::Num),
    }
}

fn is_numeral(atom: &str) -> bool {
    atom.strip_prefix('-').unwrap_or(atom).starts_with(|first: char| first.is_ascii_digit())
}

fn is_sensor(name: &str) -> bool {
    name == DT || name.strip_prefix("sns-").is_some_and(|rest| !rest.is_empty())
}

fn binder(source: &Sexpr) -> Parsed<&str> {
    let is_name =
        |atom: &&str| !is_numeral(atom) && literal(atom).is_none() && !KEYWORDS.contains(atom);
    source
        .as_atom()
        .filter(is_name)
        .ok_or_else(|| syntax("expected a name").at(source.span, "this cannot be bound"))
}

fn misshapen(source: &Sexpr, shape: &str) -> Diagnostic {
    syntax(format!("expected `{shape}`")).at(source.span, "this has another shape")
}

fn syntax(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("syntax", message)
}
