"""The values that a translated program hands to phyelds.

A pair is a tuple and a list is a list. Numbers are exact, so that a disagreement is never a
rounding error.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from phyelds.data import NeighborhoodField, codec


@dataclass(frozen=True)
class Number:
    """In lowest terms. With a denominator of 0, it is an infinity or nan."""

    numerator: int
    denominator: int = 1

    @staticmethod
    def of(value: Fraction | float) -> "Number":
        if isinstance(value, float) and not math.isfinite(value):
            return Number((value > 0) - (value < 0), 0)
        return Number(*value.as_integer_ratio())

    @staticmethod
    def parse(text: str) -> "Number":
        return Number.of(float(text) if text in NOT_FINITE.values() else Fraction(text))

    def plain(self) -> Fraction | float:
        if self.denominator == 0:
            return self.numerator * math.inf
        return Fraction(self.numerator, self.denominator)

    def _sign(self) -> float:
        """All that matters of an operand when the other is not finite."""
        sign = (self.numerator > 0) - (self.numerator < 0)
        return float(sign) if self.denominator else sign * math.inf

    def _with(self, other: "Number", operation: Callable[[Any, Any], Any]) -> "Number":
        if self.denominator and other.denominator:
            return Number.of(operation(self.plain(), other.plain()))
        return Number.of(operation(self._sign(), other._sign()))

    def __add__(self, other: "Number") -> "Number":
        return self._with(other, operator.add)

    def __sub__(self, other: "Number") -> "Number":
        return self._with(other, operator.sub)

    def __mul__(self, other: "Number") -> "Number":
        return self._with(other, operator.mul)

    def __truediv__(self, other: "Number") -> "Number":
        return self * INFINITY if other == ZERO else self._with(other, operator.truediv)

    def __str__(self) -> str:
        return str(self.plain()) if self.denominator else NOT_FINITE[self.numerator]


NOT_FINITE = {1: "infinity", -1: "-infinity", 0: "nan"}
ZERO, INFINITY, NAN = Number(0), Number(1, 0), Number(0, 0)
codec.register(Number)


@dataclass(frozen=True)
class Function:
    """A Python function, with the name by which `=` compares it. The codec refuses it."""

    name: str | int
    run: Callable[..., Any] = field(compare=False)

    def __call__(self, *args: Any) -> Any:
        return self.run(*args)


def rank(value: Any) -> Any:
    """A key for the order of the calculus: nan is greatest, and all functions tie."""
    match value:
        case Number():
            return (1, 0) if value == NAN else (0, value.plain())
        case tuple() | list():
            return [rank(part) for part in value]
        case Function():
            return 0
    return value


def show(value: Any) -> str:
    match value:
        case str():
            return f'"{value}"'
        case tuple():
            return f"Pair({show(value[0])}, {show(value[1])})"
        case list():
            return (
                "".join(f"Cons({show(item)}, " for item in value)
                + "Nil"
                + ")" * len(value)
            )
        case NeighborhoodField():
            entries = (
                f"{device}: {show(entry)}" for device, entry in value.data.items()
            )
            return "{" + ", ".join(entries) + "}"
        case Function():
            return '"a function"'
    return str(value)
