"""Speaks the conformance protocol for phyelds, by running each program as Python source."""

import argparse
import json
import linecache
import sys
from collections.abc import Callable, Iterator
from typing import Any

import prelude
from phyelds.calculus import aggregate, neighbors
from phyelds.vm.device import Device
from translate import Node, Translator, UnknownBuiltinError
from values import Function, Number, show

FILE_NAME = "<translated program>"
Rep = Callable[[Any, prelude.Update], Any]


def load(ast: Node, rep: Rep) -> dict[str, Any]:
    source = Translator().module(ast)
    # `@aggregate` reads a function's source, to rewrite its conditionals.
    linecache.cache[FILE_NAME] = (len(source), None, source.splitlines(True), FILE_NAME)
    module = {
        "__name__": __name__,
        "aggregate": aggregate,
        "neighbors": neighbors,
        "rep": rep,
        "share": prelude.share,
        "builtin": prelude.builtin,
        "lifted": prelude.lifted,
        "sensor": prelude.sensor,
        "number": Number.parse,
        "Function": Function,
    }
    exec(compile(source, FILE_NAME, "exec"), module)  # noqa: S102 (our own translation)
    return module


def sensors_of(
    event: Node, heard: list[int], readings: dict[str, Any]
) -> dict[str, Any]:
    exact = {
        other: Number.parse(event.get("ranges", {}).get(str(other), "1"))
        for other in heard
    }
    return {
        **{name: readings.get(text) for name, text in event.get("sensors", {}).items()},
        "neighbors_distances": {
            other: distance.plain() for other, distance in exact.items()
        },
        "exact distances": {
            float(distance.plain()): distance for distance in exact.values()
        },
    }


def run(module: dict[str, Any], events: list[Node]) -> Iterator[Any]:
    loader = Device(0, module["readings"])
    loader.run_round({})
    # By event: the device after it, and the message that it sent.
    devices: list[Any] = []
    messages: list[bytes] = []
    for event in events:
        seen = {events[index]["device"]: index for index in event["sees"]}
        previous = seen.pop(event["device"], None)
        device = (
            Device(event["device"], module["main"])
            if previous is None
            else devices[previous]
        )
        for sender, index in seen.items():
            device.receive(sender, messages[index])
        messages.append(device.run_round(sensors_of(event, list(seen), loader.result)))
        devices.append(device)
        yield device.result


def answer(request: Node, rep: Rep) -> Node:
    """A run that raises has the exception's name, as a string, for each value not reached."""
    values: list[str] = []
    try:
        for value in run(load(request["ast"], rep), request["events"]):
            values.append(show(value))
    except UnknownBuiltinError:
        return {
            "unsupported": "the adapter knows only the built-ins of the first release"
        }
    except (RecursionError, SyntaxError, MemoryError):
        return {"unsupported": "the program is too deep for Python"}
    except (TypeError, AttributeError, IndexError, ValueError) as error:
        if str(error).startswith("cannot encode Function"):
            return {"unsupported": "a function cannot be sent"}
        missing = len(request["events"]) - len(values)
        values += [show(f"error: {type(error).__name__}")] * missing
    return {"values": values}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--remember",
        action="store_true",
        help="write `rep` with `remember`, and not with `remember_and_evolve`",
    )
    rep = (
        prelude.rep_by_remembering
        if parser.parse_args().remember
        else prelude.rep_by_evolving
    )
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line), rep)), flush=True)


if __name__ == "__main__":
    main()
