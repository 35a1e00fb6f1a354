"""From the `ast` of an exchange-calculus request to Python source."""

from translate import Node


def identifier(variable: str) -> str:
    """A variable is sent as `name#number`, and the number alone is unique."""
    return "x" + variable.rpartition("#")[2]


class Translator:
    """Each `fun` becomes an `@aggregate` function, which takes its captures first."""

    def __init__(self) -> None:
        self._functions: list[str] = []

    def module(self, ast: Node) -> str:
        """Defines `main`, and `readings`, which gives the value of each reading by its text."""
        for definition in ast["defs"]:
            self._fun(definition)
        readings = [
            f"{text!r}: {self._expr(node)}" for text, node in ast["readings"].items()
        ]
        self._define("main", [], self._expr(ast["main"]))
        self._define("readings", [], "{" + ", ".join(readings) + "}")
        return "\n".join(self._functions)

    def _define(self, name: str, params: list[str], body: str) -> None:
        self._functions.append(
            f"@aggregate\ndef {name}({', '.join(params)}):\n    return {body}\n"
        )

    def _fun(self, node: Node) -> str:
        free = [identifier(variable) for variable in node["free"]]
        name = f"fun{node['id']}"
        closure = f"closure({', '.join([name, *free])})"
        body = self._expr(node["body"])
        if node["self"] is not None:
            body = f"({identifier(node['self'])} := {closure}, {body})[1]"
        params = [identifier(variable) for variable in node["params"]]
        self._define(name, free + params, body)
        return closure

    def _expr(self, node: Node) -> str:
        match node["kind"]:
            case "num":
                return f"number({node['value']!r})"
            case "bool" | "string":
                return repr(node["value"])
            case "nil":
                return "[]"
            case "var":
                return identifier(node["name"])
            case "builtin":
                return f"builtin({node['name']!r})"
            case "def":
                return f"closure(fun{node['id']})"
            case "fun":
                return self._fun(node)
            case "val":
                value, body = self._expr(node["value"]), self._expr(node["body"])
                return f"(lambda {identifier(node['var'])}: {body})({value})"
        if node.get("sugar") == "if":
            guard, *arms = node["function"]["args"]
            then, otherwise = (self._expr(arm["body"]) for arm in arms)
            # With a call in an arm, it counts as one call, as an `if` statement always does.
            return f"((lambda it: it)({then}) if own({self._expr(guard)}) else {otherwise})"
        args = ", ".join(self._expr(arg) for arg in node["args"])
        return f"own({self._expr(node['function'])})({args})"
