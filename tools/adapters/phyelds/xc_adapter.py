"""Speaks the conformance protocol for phyelds, under `--language xc`."""

import json
import linecache
import sys
from typing import Any

import xc_prelude
from adapter import FILE_NAME, run
from phyelds.calculus import aggregate
from phyelds.data import NeighborhoodField
from translate import Node
from values import Number, show
from xc_translate import Translator

# What phyelds says when it is handed a value that it has no way to carry.
UNSUPPORTED = {
    "cannot encode Function": "a function cannot be sent",
    "unhashable type": "a list cannot be the key of a process",
}


def load(ast: Node) -> dict[str, Any]:
    source = Translator().module(ast)
    linecache.cache[FILE_NAME] = (len(source), None, source.splitlines(True), FILE_NAME)
    module = {
        "__name__": __name__,
        "aggregate": aggregate,
        "builtin": xc_prelude.builtin,
        "closure": xc_prelude.closure,
        "own": xc_prelude.own,
        "number": Number.parse,
    }
    exec(compile(source, FILE_NAME, "exec"), module)  # noqa: S102 (our own translation)
    return module


def show_nvalue(value: Any) -> str:
    if not isinstance(value, NeighborhoodField):
        return show(value)
    default = show(value.default)
    shown = {device: show(entry) for device, entry in value.data.items()}
    entries = [f"{device} -> {it}" for device, it in shown.items() if it != default]
    return f"{default}[{', '.join(entries)}]" if entries else default


def answer(request: Node) -> Node:
    """A run that raises has the exception's name, as a string, for each value not reached."""
    values: list[str] = []
    try:
        for value in run(load(request["ast"]), request["events"]):
            values.append(show_nvalue(value))
    except NotImplementedError as error:
        return {"unsupported": str(error)}
    except (RecursionError, SyntaxError, MemoryError):
        return {"unsupported": "the program is too deep for Python"}
    except (TypeError, AttributeError, IndexError, ValueError) as error:
        for said, why in UNSUPPORTED.items():
            if said in str(error):
                return {"unsupported": why}
        missing = len(request["events"]) - len(values)
        values += [show(f"error: {type(error).__name__}")] * missing
    return {"values": values}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
