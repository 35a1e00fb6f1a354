"""The built-ins of the exchange calculus, as a user of phyelds writes them.

A local value is a plain one, and any other nvalue is a `NeighborhoodField`. phyelds has
`exchange`, `fold` and `spawn`. It has no `updateSelf`, `updateDef` or old value, so those
are built from fields, as is each pure built-in for which it has no operator.
"""

from collections.abc import Callable
from functools import partial
from itertools import compress
from typing import Any

import prelude
from phyelds.calculus import aggregate, exchange, neighbors, remember
from phyelds.data import NeighborhoodField
from phyelds.libraries.device import local_id
from phyelds.libraries.processes import ProcessOutput, spawn
from values import Function, rank

OPERATORS = {"+", "-", "*", "/", "<", "<=", ">", ">=", "and", "or"}


def at(value: Any, device: int) -> Any:
    return value.for_node(device) if isinstance(value, NeighborhoodField) else value


def own(value: Any) -> Any:
    return at(value, local_id())


def default(value: Any) -> Any:
    return value.default if isinstance(value, NeighborhoodField) else value


def closure(function: Callable[..., Any], *captures: Any) -> Function:
    return Function(function.__name__, partial(function, *captures))


def pointwise(name: str, *args: Any) -> Any:
    operation = prelude.BUILTINS[name]
    is_field = [isinstance(arg, NeighborhoodField) for arg in args]
    if not any(is_field) or (name == "mux" and not is_field[0]):
        return operation(*args)
    if name in OPERATORS:
        return prelude.lifted(name, is_field)(*args)
    devices = {device for arg in compress(args, is_field) for device in arg.data}
    result = NeighborhoodField(
        {device: operation(*(at(arg, device) for arg in args)) for device in devices},
        local_id(),
        default=operation(*map(default, args)),
    )
    if name == "pair":
        # A user returns one field and sends another, and never makes a field of the two.
        result.halves = [
            arg.map(lambda entry: entry) if it else arg
            for arg, it in zip(args, is_field)
        ]
    return result


def halves(pair: Any) -> Any:
    return getattr(pair, "halves", None) or [
        pointwise(half, pair) for half in ("fst", "snd")
    ]


def as_field(value: Any) -> Any:
    """A plain value is the same for each aligned device."""
    aligned = neighbors(0)
    if isinstance(value, NeighborhoodField):
        return value
    return aligned.map(lambda _: value)


def return_and_send(init: Any, function: Any) -> Any:
    send, received = exchange(init)
    returned, sent = halves(own(function)(received))
    send(sent)
    return returned


@aggregate
def exchange_and_remember(init: Any) -> Any:
    keep, last = remember(init)
    send, received = exchange(init)
    return lambda sent: keep(send(sent)), update_def(last.value, last.value), received


def oldnbr(init: Any, function: Any) -> Any:
    send, old, received = exchange_and_remember(init)
    returned, sent = halves(own(function)(old, received))
    send(sent)
    return returned


def nfold(function: Any, entries: Any, start: Any) -> Any:
    return as_field(entries).fold(
        own(start),
        lambda total, entry: own(own(function)(total, entry)),
        include_self=False,
    )


@aggregate
def update_self(value: Any, mine: Any) -> Any:
    field = as_field(value)
    return NeighborhoodField(
        {**field.data, local_id(): own(mine)}, local_id(), default=field.default
    )


@aggregate
def update_def(value: Any, other: Any) -> Any:
    entries = {device: at(value, device) for device in neighbors(0).data}
    return NeighborhoodField(entries, local_id(), default=default(other))


def processes(function: Any, keys: Any) -> Any:
    """A status in phyelds is one Boolean, so it is the device's own entry."""

    def process(key: Any) -> Any:
        output, status = halves(own(function)(key))
        return ProcessOutput(output, own(status))

    outputs = spawn(process, own(keys))
    listed: Any = []
    for key in sorted(outputs, key=rank, reverse=True):
        listed = pointwise("cons", pointwise("pair", key, outputs[key]), listed)
    return listed


NOT_POINTWISE: dict[str, Callable[..., Any]] = {
    "exchange": return_and_send,
    "oldnbr": oldnbr,
    "nfold": nfold,
    "self": own,
    "updateSelf": update_self,
    "updateDef": update_def,
    "spawn": processes,
    "uid": prelude.BUILTINS["uid"],
    "nbr-range": prelude.nbr_range,
}


def builtin(name: str) -> Function:
    if name.startswith("sns-"):
        return prelude.sensor(name)
    if name in NOT_POINTWISE or name in prelude.BUILTINS:
        return Function(name, NOT_POINTWISE.get(name, partial(pointwise, name)))
    raise NotImplementedError("the adapter knows only the first release's built-ins")
