//! The `ast` of a request: the core calculus, with a mark on what was sugar.

use semcheck_diagnostics::deep;
use semcheck_events::Scenario;
use semcheck_inputs::{Datum, Reading};
use semcheck_xc_syntax::{Expr, ExprId, FunId, Program, Role, Sugar, VarId};
use semcheck_xc_values::Linked;
use serde_json::{Map, Value as Json};

pub(super) fn whole(program: &Linked, scenario: &Scenario) -> Json {
    let writer = Writer(program);
    let readings = scenario.readings().into_iter().filter_map(|(_, reading, _)| match &reading {
        Reading::Data(datum) => Some((reading.to_string(), data(datum))),
        Reading::Text(text) => Some((reading.to_string(), writer.expr(program.code_of(text)?))),
    });
    let defs = program.defs().iter().map(|&def| writer.fun(def)).collect();
    let parts = [
        ("defs", defs),
        ("main", writer.expr(program.main)),
        ("readings", Map::from_iter(readings).into()),
    ];
    parts.into_iter().collect()
}

fn node<const N: usize>(kind: &str, keys: [(&str, Json); N]) -> Json {
    Json::from_iter([("kind", Json::from(kind))].into_iter().chain(keys))
}

fn data(datum: &Datum) -> Json {
    let built = |name: &str, args: [Json; 2]| {
        node(
            "call",
            [
                ("function", node("builtin", [("name", name.into())])),
                ("args", Json::from_iter(args)),
            ],
        )
    };
    deep(|| match datum {
        Datum::Num(number) => node("num", [("value", number.to_string().into())]),
        Datum::Bool(truth) => node("bool", [("value", (*truth).into())]),
        Datum::Str(text) => node("string", [("value", (**text).into())]),
        Datum::Pair(halves) => built("pair", halves.each_ref().map(data)),
        Datum::List(items) => {
            items.iter().rfold(node("nil", []), |rest, item| built("cons", [data(item), rest]))
        }
    })
}

struct Writer<'a>(&'a Program);

impl Writer<'_> {
    fn var(&self, var: VarId) -> Json {
        format!("{}#{}", self.0[var].name, var.0).into()
    }

    fn fun(&self, id: FunId) -> Json {
        let fun = &self.0[id];
        let vars = |vars: &[VarId]| vars.iter().map(|&var| self.var(var)).collect();
        let name = if let Role::Def(name) = &fun.role { name.as_str().into() } else { Json::Null };
        let itself = fun.itself.map(|var| self.var(var)).into();
        let (params, free, body) = (vars(&fun.params), vars(&fun.free), self.expr(fun.body));
        node(
            "fun",
            [
                ("id", id.0.into()),
                ("name", name),
                ("self", itself),
                ("params", params),
                ("free", free),
                ("body", body),
            ],
        )
    }

    fn expr(&self, at: ExprId) -> Json {
        let mut written = deep(|| match &self.0[at] {
            Expr::Var(var) => node("var", [("name", self.var(*var))]),
            Expr::Literal(datum) => data(datum),
            Expr::Builtin(builtin) => {
                node("builtin", [("name", self.0.builtin_name(*builtin).into())])
            }
            Expr::Def(def) => node("def", [("id", def.0.into())]),
            Expr::Fun(fun) => self.fun(*fun),
            Expr::Val { var, value, body } => node(
                "val",
                [("var", self.var(*var)), ("value", self.expr(*value)), ("body", self.expr(*body))],
            ),
            Expr::Call { function, args } => node(
                "call",
                [
                    ("function", self.expr(*function)),
                    ("args", args.iter().map(|&it| self.expr(it)).collect()),
                ],
            ),
        });
        match self.0.sugar(at) {
            Some(Sugar::If { .. }) => written["sugar"] = "if".into(),
            Some(Sugar::Retsend(_)) => written["sugar"] = "retsend".into(),
            _ => {}
        }
        written
    }
}
