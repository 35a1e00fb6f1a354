//! The `ast` of a request.

use semcheck_diagnostics::deep;
use semcheck_events::Scenario;
use semcheck_syntax::{Builtin, Call, Expr, ExprId, Loop, Program, Sugar, VarId};
use semcheck_values::{Linked, Value};
use serde_json::{Map, Value as Json, json};

pub(crate) fn whole(program: &Linked, scenario: &Scenario) -> Json {
    let writer = Writer(program);
    let defs = program.defs().iter().map(|def| {
        let (params, body) = (writer.vars(&def.params), writer.expr(def.body));
        json!({"name": def.name.as_str(), "params": params, "body": body})
    });
    let readings = scenario.readings().into_iter().filter_map(|(_, reading, _)| {
        Some((reading.to_string(), writer.value(&program.value_of(&reading)?)))
    });
    json!({
        "defs": defs.collect::<Json>(),
        "main": writer.expr(program.main),
        "readings": readings.collect::<Map<_, _>>(),
    })
}

/// A node from keys and values. Unlike `json!`, it moves subtrees and does not copy them.
fn node<const N: usize>(kind: &str, keys: [(&str, Json); N]) -> Json {
    [("kind", kind.into())].into_iter().chain(keys).collect()
}

struct Writer<'a>(&'a Program);

impl Writer<'_> {
    fn var(&self, var: VarId) -> Json {
        format!("{}#{}", self.0[var].name, var.0).into()
    }

    fn vars(&self, vars: &[VarId]) -> Json {
        vars.iter().map(|&var| self.var(var)).collect()
    }

    fn expr(&self, expr: ExprId) -> Json {
        deep(|| match &self.0[expr] {
            Expr::Var(var) => node("var", [("name", self.var(*var))]),
            Expr::Literal(literal) => self.value(&literal.into()),
            Expr::Builtin(builtin) => self.builtin(*builtin),
            Expr::Def(def) => self.value(&Value::Def(*def)),
            Expr::Lambda(lambda) => self.value(&Value::closure(self.0, *lambda, Box::default())),
            Expr::Call(call) => self.call(call),
            Expr::Nbr(body) => node("nbr", [("body", self.expr(*body))]),
            Expr::Rep(parts) => self.repeat("rep", *parts),
            Expr::Share(parts) => self.repeat("share", *parts),
        })
    }

    fn repeat(&self, kind: &str, Loop { init, var, body }: Loop) -> Json {
        node(kind, [("init", self.expr(init)), ("var", self.var(var)), ("body", self.expr(body))])
    }

    fn call(&self, call: &Call) -> Json {
        match call.sugar {
            Sugar::None | Sugar::Negation => {
                let args = call.args.iter().map(|&arg| self.expr(arg)).collect();
                node("call", [("function", self.expr(call.function)), ("args", args)])
            }
            Sugar::If { guard, then, otherwise } => {
                let [guard, then, otherwise] = [guard, then, otherwise].map(|part| self.expr(part));
                let tags = self.tags(call.function);
                node("if", [("guard", guard), ("then", then), ("else", otherwise), ("tags", tags)])
            }
            Sugar::Let { var, value, body } => {
                let (var, tag) = (self.var(var), self.tag(call.function).into());
                let [value, body] = [value, body].map(|part| self.expr(part));
                node("let", [("var", var), ("tag", tag), ("value", value), ("body", body)])
            }
        }
    }

    fn tag(&self, expr: ExprId) -> Option<u32> {
        let Expr::Lambda(lambda) = self.0[expr] else { return None };
        Some(self.0[lambda].tag.0)
    }

    /// Those of the arms in `mux(guard, then, otherwise)`.
    fn tags(&self, choice: ExprId) -> Json {
        let Expr::Call(choice) = &self.0[choice] else { return Json::Null };
        choice.args.iter().skip(1).map(|&arm| self.tag(arm)).collect()
    }

    fn builtin(&self, builtin: Builtin) -> Json {
        let name = self.0.builtin_name(builtin).as_str().into();
        match builtin {
            Builtin::Lifted(pure, lift) => {
                node("lifted", [("name", pure.name().into()), ("fields", lift.marks().collect())])
            }
            Builtin::Sensor(_) => node("sensor", [("name", name)]),
            _ => node("builtin", [("name", name)]),
        }
    }

    /// A literal, a function or a reading. None of these is a field, or has captured anything.
    fn value(&self, value: &Value) -> Json {
        match value {
            Value::Num(number) => node("num", [("value", number.to_string().into())]),
            Value::Bool(truth) => node("bool", [("value", (*truth).into())]),
            Value::Str(text) => node("string", [("value", (**text).into())]),
            Value::Nil | Value::Field(_) => node("nil", []),
            Value::Pair(cell) | Value::Cons(cell) => {
                let name = if matches!(value, Value::Pair(_)) { "pair" } else { "cons" };
                let args = [&cell.first, &cell.second].map(|part| deep(|| self.value(part)));
                let function = node("builtin", [("name", name.into())]);
                node("call", [("function", function), ("args", args.into_iter().collect())])
            }
            Value::Builtin(builtin) => self.builtin(*builtin),
            Value::Def(def) => node("def", [("name", self.0[*def].name.as_str().into())]),
            Value::Closure(closure) => {
                let lambda = &self.0[closure.lambda];
                let (id, tag) = (("id", closure.lambda.0.into()), ("tag", lambda.tag.0.into()));
                let (params, free) = (self.vars(&lambda.params), self.vars(&lambda.free));
                let body = self.expr(lambda.body);
                node("lambda", [id, tag, ("params", params), ("free", free), ("body", body)])
            }
        }
    }
}
