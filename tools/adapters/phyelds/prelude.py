"""What a translated program calls: each construct and built-in, as a user of phyelds writes it."""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from phyelds.calculus import exchange, neighbors, remember, remember_and_evolve
from phyelds.data import NeighborhoodField
from phyelds.libraries.device import local_id, sense
from phyelds.libraries.distances import neighbors_distances
from values import INFINITY, ZERO, Function, Number, rank

Update = Callable[[Any], Any]


def rep_by_evolving(init: Any, update: Update) -> Any:
    return remember_and_evolve(init, lambda state: update(state.value)).value


def rep_by_remembering(init: Any, update: Update) -> Any:
    keep, state = remember(init)
    return keep(update(state.value)).value


def share(init: Any, update: Update) -> Any:
    send, states = exchange(init)
    return send(update(states))


def nbr_range() -> Any:
    """phyelds turns distances into floats, so each is looked up again."""
    exact = sense("exact distances")
    return neighbors_distances().map(
        lambda rounded: exact.get(rounded, Number.of(rounded))
    )


def map_hood(function: Callable[..., Any], *fields: Any) -> Any:
    """`+` on fields of lists is the public way to line several fields up."""
    columns = [field.map(lambda entry: [entry]) for field in fields] or [neighbors([])]
    return reduce(operator.add, columns).map(lambda row: function(*row))


def lifted(name: str, is_field: list[bool]) -> Function:
    def run(*args: Any) -> Any:
        def at_device(*entries: Any) -> Any:
            rest = iter(entries)
            return BUILTINS[name](
                *(next(rest) if f else arg for f, arg in zip(is_field, args))
            )

        return map_hood(at_device, *(arg for f, arg in zip(is_field, args) if f))

    return Function(f"{name}{is_field}", run)


def sensor(name: str) -> Function:
    return Function(name, lambda: sense(name))


def pick_hood(field: Any) -> Any:
    entries = list(field)
    return entries[(sense("pick") or ZERO).numerator % len(entries)]


def worst(value: Any, *, for_min: bool) -> Any:
    """What `min-hood+` or `max-hood+` gives when the device is alone."""
    match value:
        case bool():
            return for_min
        case Number():
            return INFINITY if for_min else ZERO - INFINITY
        case tuple():
            return tuple(worst(part, for_min=for_min) for part in value)
    return value


def hoods(suffix: str, *, include_self: bool) -> dict[str, Callable[..., Any]]:
    def extreme(field: Any, *, for_min: bool) -> Any:
        summary = field.min if for_min else field.max
        alone = worst(field.local(), for_min=for_min)
        return summary(include_self=include_self, default=alone, key=rank)

    return {
        f"min-hood{suffix}": partial(extreme, for_min=True),
        f"max-hood{suffix}": partial(extreme, for_min=False),
        f"sum-hood{suffix}": lambda field: field.sum(
            include_self=include_self, start=ZERO
        ),
        f"any-hood{suffix}": lambda field: field.any(include_self=include_self),
        f"all-hood{suffix}": lambda field: field.all(include_self=include_self),
    }


def equal(a: Any, b: Any) -> bool:
    return bool(a.data == b.data if isinstance(a, NeighborhoodField) else a == b)


def tail(items: list[Any]) -> list[Any]:
    _, *rest = items
    return rest


BUILTINS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": lambda a, b: rank(a) < rank(b),
    "<=": lambda a, b: rank(a) <= rank(b),
    ">": lambda a, b: rank(a) > rank(b),
    ">=": lambda a, b: rank(a) >= rank(b),
    "=": equal,
    "!=": lambda a, b: not equal(a, b),
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "min": partial(min, key=rank),
    "max": partial(max, key=rank),
    "mux": lambda guard, a, b: a if guard else b,
    "pair": lambda a, b: (a, b),
    "fst": operator.itemgetter(0),
    "snd": operator.itemgetter(1),
    "cons": lambda head, rest: [head, *rest],
    "head": operator.itemgetter(0),
    "tail": tail,
    "uid": lambda: Number(local_id()),
    "nbr-range": nbr_range,
    "pick-hood": pick_hood,
    "map-hood": map_hood,
    "fold-hood": lambda function, field: field.reduce(function),
    **hoods("", include_self=True),
    **hoods("+", include_self=False),
}


def builtin(name: str) -> Function:
    return Function(name, BUILTINS[name])
