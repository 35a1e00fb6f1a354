"""Each departure of phyelds, shown by calling it directly. The tests pass while it departs."""

import unittest
from collections.abc import Callable
from typing import Any

from phyelds.calculus import aggregate, neighbors, remember, remember_and_evolve
from phyelds.libraries.device import local_id
from phyelds.vm.device import Device


def fire(order: list[int], program: Callable[[], Any]) -> list[Any]:
    """The value at each firing, where every device hears every other."""
    devices = {
        name: Device(name, aggregate(program), lifetime=len(order)) for name in order
    }
    values = []
    for name in order:
        message = devices[name].run_round({})
        values.append(devices[name].result)
        for other in devices.keys() - {name}:
            devices[other].receive(name, message)
    return values


def total(value: Any) -> Any:
    """`sum-hood(nbr{value})`"""
    return neighbors(value).sum()


def count() -> Any:
    """`rep(0) { (n) => n + 1 }`"""
    keep, state = remember(0)
    return keep(state + 1).value


class Departures(unittest.TestCase):
    def test_two_evolving_states_share_a_cell(self) -> None:
        """The calculus gives 102, 104."""

        def program() -> Any:
            first = remember_and_evolve(0, lambda n: n + 1).value
            return first + remember_and_evolve(100, lambda n: n + 1).value

        self.assertEqual(fire([0, 0], program), [3, 7])

    def test_a_state_that_is_sent_arrives_updated(self) -> None:
        """The calculus gives 1, 1."""

        def program() -> Any:
            keep, state = remember(0)
            return keep(total(state) + 1).value

        self.assertEqual(fire([0, 1], program), [1, 2])

    def test_a_field_is_not_restricted_in_a_branch(self) -> None:
        """The calculus gives 0, 1."""

        def program() -> Any:
            ones = neighbors(1)
            return 0 if local_id() == 0 else ones.sum()

        self.assertEqual(fire([0, 1], program), [0, 2])

    def test_different_lambdas_align(self) -> None:
        """The calculus gives 1, 10."""

        def program() -> Any:
            choices: list[Callable[[], Any]] = [lambda: total(1), lambda: total(10)]
            return choices[local_id()]()

        self.assertEqual(fire([0, 1], program), [1, 11])

    def test_a_lambda_shifts_the_code_after_it(self) -> None:
        """The calculus gives 11, 2."""

        def program() -> Any:
            choices: list[Callable[[], Any]] = [lambda: 0, lambda: total(10)]
            return choices[local_id()]() + total(1)

        self.assertEqual(fire([1, 0], program), [11, 11])

    def test_the_function_of_a_map_sees_neighbours(self) -> None:
        """The calculus gives 1, 2."""

        def program() -> Any:
            return neighbors(0).map(lambda _: total(1)).sum()

        self.assertEqual(fire([0, 1], program), [1, 3])

    def test_a_map_runs_its_function_once_more(self) -> None:
        """The calculus calls it once, on the one entry."""
        calls: list[int] = []

        def program() -> Any:
            return neighbors(7).map(calls.append).local()

        fire([0], program)
        self.assertEqual(calls, [7, 7])

    def test_the_function_of_a_fold_sees_neighbours(self) -> None:
        """The calculus gives 0, 1, 1."""

        def program() -> Any:
            return neighbors(0).reduce(lambda _a, _b: total(1))

        self.assertEqual(fire([0, 1, 0], program), [0, 1, 2])

    def test_the_function_of_a_fold_has_a_past(self) -> None:
        """The calculus gives 0, 1, 1."""

        def program() -> Any:
            return neighbors(0).reduce(lambda _a, _b: count())

        self.assertEqual(fire([0, 1, 1], program), [0, 1, 2])


if __name__ == "__main__":
    unittest.main()
