"""A complete implementation of HFC for `semcheck conform -- python3 tools/minimal_hfc.py`.

A firing files its messages under paths, and reads those of the neighbours that
got to the same path.
"""

from __future__ import annotations

import json
import math
import operator
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import Any

Node = dict[str, Any]
Path = tuple[object, ...]
# A finite number is a Fraction and any other a float. A pair is a tuple, a list is a
# list, and a field is a dict from devices to values.
Value = Any


@dataclass
class Function:
    name: object
    call: Callable[[Scope, list[Value]], Value]


@dataclass
class Scope:
    ast: Node
    event: Node
    export: dict[Path, Value]
    heard: dict[int, dict[Path, Value]]  # the exports of the aligned devices
    path: Path = ()

    def into(self, step: object) -> Scope:
        return replace(self, path=(*self.path, step))

    def domain(self) -> list[int]:
        return sorted({*self.heard, self.event["device"]})

    def received(self) -> dict[int, Value]:
        return {device: export[self.path] for device, export in self.heard.items()}

    def send(self, value: Value) -> Value:
        self.export[self.path] = value
        return value


def evaluate(node: Node, env: dict[str, Value], at: Scope) -> Value:
    def part(key: str, bound: dict[str, Value] | None = None) -> Value:
        return evaluate(node[key], env | (bound or {}), at.into(key))

    me = at.event["device"]
    match node["kind"]:
        case "num":
            return number(node["value"])
        case "bool" | "string":
            return node["value"]
        case "nil":
            return []
        case "var":
            return env[node["name"]]
        case "def":
            found = next(d for d in at.ast["defs"] if d["name"] == node["name"])
            return closure(("def", node["name"]), found, {})
        case "lambda":
            return closure(node["tag"], node, env)
        case "builtin" | "lifted" | "sensor":
            name = (node["name"], *node.get("fields", []))
            return Function(name, lambda at, args: builtin(node, at, args))
        case "call":
            args = [evaluate(a, env, at.into(i)) for i, a in enumerate(node["args"])]
            return apply(part("function"), at, args)
        case "if" | "let":
            return evaluate(expand(node), env, at)
        case "nbr":
            return at.received() | {me: at.send(part("body"))}
        case "rep":
            past = at.received().get(me, part("init"))
            return at.send(part("body", {node["var"]: past}))
        case "share":
            field = {me: part("init")} | at.received()
            return at.send(part("body", {node["var"]: field}))
    raise NotImplementedError(node["kind"])


def expand(node: Node) -> Node:
    def call(function: Node, *args: Node) -> Node:
        return {"kind": "call", "function": function, "args": args}

    def named(name: str, *args: Node) -> Node:
        return call({"kind": "builtin", "name": name}, *args)

    def function(tag: int, params: list[str], body: Node) -> Node:
        return {"kind": "lambda", "tag": tag, "params": params, "body": body}

    def arm(tag: int, side: bool, body: Node) -> Node:
        marked = named("pair", {"kind": "bool", "value": side}, body)
        return function(tag, [], named("snd", marked))

    if node["kind"] == "let":
        return call(function(node["tag"], [node["var"]], node["body"]), node["value"])
    arms = map(arm, node["tags"], [True, False], [node["then"], node["else"]])
    return call(named("mux", node["guard"], *arms))


def closure(name: object, node: Node, env: dict[str, Value]) -> Function:
    def call(at: Scope, args: list[Value]) -> Value:
        return evaluate(node["body"], env | dict(zip(node["params"], args)), at)

    return Function(name, call)


def apply(function: Function, at: Scope, args: list[Value]) -> Value:
    """Goes on among the devices that called a function of the same name here."""
    at = at.into(("call", function.name))
    at.send(None)
    heard = {device: export for device, export in at.heard.items() if at.path in export}
    return function.call(replace(at, heard=heard), args)


def builtin(node: Node, at: Scope, args: list[Value]) -> Value:
    name, me, domain = node["name"], at.event["device"], at.domain()
    args = [{d: a[d] for d in domain} if isinstance(a, dict) else a for a in args]
    alone = replace(at, export={}, heard={})
    if node["kind"] == "sensor":
        return evaluate(at.ast["readings"][at.event["sensors"][name]], {}, alone)
    if node["kind"] == "lifted":
        marked = list(zip(args, node["fields"]))
        return {d: PURE[name](*(a[d] if f else a for a, f in marked)) for d in domain}
    match name:
        case "uid":
            return Fraction(me)
        case "nbr-range":
            ranges = at.event["ranges"] | {str(me): "0"}
            return {d: number(ranges.get(str(d), "1")) for d in domain}
        case "pick-hood":
            pick = int(at.event["sensors"].get("pick", "0"))
            return args[0][domain[pick % len(domain)]]
        case "map-hood":
            return {d: apply(args[0], alone, [a[d] for a in args[1:]]) for d in domain}
        case "fold-hood":
            return reduce(lambda a, b: apply(args[0], alone, [a, b]), args[1].values())
    if "-hood" in name:
        entries = [v for d, v in args[0].items() if d != me or name[-1] != "+"]
        return hood(name[:3], entries, args[0][me])
    return PURE[name](*args)


def hood(summary: str, entries: list[Value], own: Value) -> Value:
    if summary == "sum":
        return reduce(PURE["+"], entries, Fraction(0))
    if summary in ("any", "all"):
        return any(entries) if summary == "any" else all(entries)
    return reduce(PURE[summary], entries) if entries else extreme(own, summary == "min")


def extreme(value: Value, top: bool) -> Value:
    match value:
        case bool():
            return top
        case Fraction() | float():
            return math.inf if top else -math.inf
        case tuple():
            return tuple(extreme(part, top) for part in value)
    return value


def number(text: str) -> Value:
    return float(text) if text[-1].isalpha() else Fraction(text)


def arithmetic(exact: Callable[[Value, Value], Value]) -> Callable[..., Value]:
    def operation(a: Value, b: Value) -> Value:
        if exact is operator.truediv and b == 0:
            return operation_on_signs(operator.mul, a, math.inf)
        if isinstance(a, float) or isinstance(b, float):
            return operation_on_signs(exact, a, b)
        return exact(a, b)

    return operation


def operation_on_signs(exact: Callable[..., float], *operands: Value) -> Value:
    """Beside an infinity or nan, only the sign of a finite number matters."""
    signs = [x if isinstance(x, float) else float((x > 0) - (x < 0)) for x in operands]
    return exact(*signs) or Fraction(0)


def key(value: Value, by_name: bool = False) -> Any:
    """Sorts as the calculus does. Functions tie, but `=` tells them apart by name."""
    match value:
        case Function():
            return value.name if by_name else 0
        case Fraction() | float():
            return (
                (1, 0) if isinstance(value, float) and math.isnan(value) else (0, value)
            )
        case tuple() | list():
            return [key(part, by_name) for part in value]
        case dict():
            return key(list(value.values()), by_name)
    return value


PURE: dict[str, Callable[..., Value]] = {
    "+": arithmetic(operator.add),
    "-": arithmetic(operator.sub),
    "*": arithmetic(operator.mul),
    "/": arithmetic(operator.truediv),
    "<": lambda a, b: key(a) < key(b),
    "<=": lambda a, b: key(a) <= key(b),
    ">": lambda a, b: key(a) > key(b),
    ">=": lambda a, b: key(a) >= key(b),
    "=": lambda a, b: key(a, True) == key(b, True),
    "!=": lambda a, b: key(a, True) != key(b, True),
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "min": lambda a, b: min(a, b, key=key),
    "max": lambda a, b: max(a, b, key=key),
    "mux": lambda guard, a, b: a if guard else b,
    "pair": lambda a, b: (a, b),
    "fst": lambda pair: pair[0],
    "snd": lambda pair: pair[1],
    "cons": lambda head, tail: [head, *tail],
    "head": lambda items: items[0],
    "tail": lambda items: items[1:],
}


def show(value: Value) -> str:
    match value:
        case float():
            return str(value).replace("inf", "infinity")
        case str():
            return f'"{value}"'
        case tuple():
            return f"Pair({show(value[0])}, {show(value[1])})"
        case list():
            return f"Cons({show(value[0])}, {show(value[1:])})" if value else "Nil"
    return str(value)


def run(ast: Node, events: list[Node]) -> list[str]:
    exports: list[dict[Path, Value]] = []
    values = []
    for event in events:
        heard = {events[seen]["device"]: exports[seen] for seen in event["sees"]}
        exports.append({})
        at = Scope(ast, event, exports[-1], heard)
        values.append(show(evaluate(ast["main"], {}, at)))
    return values


if __name__ == "__main__":
    sys.setrecursionlimit(10_000)
    for line in sys.stdin:
        request = json.loads(line)
        print(
            json.dumps({"values": run(request["ast"], request["events"])}), flush=True
        )
