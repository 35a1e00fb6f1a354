"""From the protocol's syntax tree to Python source.

A def becomes an `@aggregate` function, `if` a conditional expression, and a lambda a lambda.
Names and texts from the program only ever appear as quoted literals.
"""

from typing import Any

from prelude import BUILTINS

Node = dict[str, Any]


class UnknownBuiltinError(Exception):
    pass


class Translator:
    def __init__(self) -> None:
        self._identifiers: dict[str, str] = {}

    def module(self, ast: Node) -> str:
        """Defines `main`, and `readings`, which gives the value of each reading by its text."""
        readings = (
            f"{text!r}: {self._expr(node)}" for text, node in ast["readings"].items()
        )
        functions = [
            (
                self._name("def " + each["name"]),
                each["params"],
                self._expr(each["body"]),
            )
            for each in ast["defs"]
        ]
        functions.append(("main", [], self._expr(ast["main"])))
        functions.append(("readings", [], "{" + ", ".join(readings) + "}"))
        return "\n".join(
            f"@aggregate\ndef {name}({self._names(params)}):\n    return {body}\n"
            for name, params, body in functions
        )

    def _expr(self, node: Node) -> str:
        match node["kind"]:
            case "num":
                return f"number({node['value']!r})"
            case "bool" | "string":
                return repr(node["value"])
            case "nil":
                return "[]"
            case "var":
                return self._name(node["name"])
            case "def":
                name = "def " + node["name"]
                return f"Function({name!r}, {self._name(name)})"
            case "builtin" | "lifted" if node["name"] not in BUILTINS:
                raise UnknownBuiltinError(node["name"])
            case "builtin" | "sensor":
                return f"{node['kind']}({node['name']!r})"
            case "lifted":
                return f"lifted({node['name']!r}, {node['fields']!r})"
            case "lambda":
                return f"Function({node['tag']!r}, {self._lambda(node['params'], node['body'])})"
            case "call":
                return f"{self._expr(node['function'])}({', '.join(map(self._expr, node['args']))})"
            case "nbr":
                return f"neighbors({self._expr(node['body'])})"
            case "rep" | "share":
                update = self._lambda([node["var"]], node["body"])
                return f"{node['kind']}({self._expr(node['init'])}, {update})"
            case "if":
                guard, then, otherwise = (
                    self._expr(node[k]) for k in ("guard", "then", "else")
                )
                return f"({then} if {guard} else {otherwise})"
            case "let":
                return f"({self._lambda([node['var']], node['body'])})({self._expr(node['value'])})"
        raise ValueError(f"unknown kind of node: {node['kind']!r}")

    def _lambda(self, params: list[str], body: Node) -> str:
        return f"lambda {self._names(params)}: {self._expr(body)}"

    def _names(self, names: list[str]) -> str:
        return ", ".join(map(self._name, names))

    def _name(self, name: str) -> str:
        return self._identifiers.setdefault(name, f"v{len(self._identifiers)}")
