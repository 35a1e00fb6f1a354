"""Each departure of phyelds from the exchange calculus, shown by calling it directly.

The tests pass while it departs.
"""

import unittest
from typing import Any

from confirm import fire, total
from phyelds.calculus import aggregate, exchange, neighbors
from phyelds.data import NeighborhoodField
from phyelds.libraries.device import local_id
from phyelds.libraries.distances import neighbors_distances
from phyelds.libraries.processes import ProcessOutput, spawn


def others(field: Any) -> Any:
    """`nfold(+, field, 0)`"""
    return field.sum(include_self=False)


class Departures(unittest.TestCase):
    def test_a_fold_counts_the_other_arm(self) -> None:
        """The calculus gives 0, 0."""

        def program() -> Any:
            ones = neighbors(1)
            return 0 if local_id() == 0 else others(ones)

        self.assertEqual(fire([0, 1], program), [0, 1])

    def test_a_fold_misses_a_device_that_its_field_lacks(self) -> None:
        """The calculus gives 0, 1, since the default is 1."""

        def program() -> Any:
            ones = neighbors(1) if local_id() == 0 else neighbors(1)  # noqa: RUF034
            return others(ones)

        self.assertEqual(fire([0, 1], program), [0, 0])

    def test_the_function_of_a_fold_sees_neighbours(self) -> None:
        """The calculus gives 0, 1, 1."""

        def program() -> Any:
            return neighbors(0).fold(0, lambda _a, _b: total(1), include_self=False)

        self.assertEqual(fire([0, 1, 0], program), [0, 1, 2])

    def test_a_fold_shifts_the_code_after_it(self) -> None:
        """The calculus gives 0, 1."""

        @aggregate
        def first(a: int, _b: int) -> int:
            return a

        def program() -> Any:
            neighbors(0).fold(0, first, include_self=False)
            return others(neighbors(1))

        self.assertEqual(fire([0, 1], program), [0, 0])

    def test_an_operator_drops_an_entry_that_one_operand_lacks(self) -> None:
        """The calculus gives 11 for device 1."""
        wide = NeighborhoodField({0: 0, 1: 10}, 0, default=0)
        narrow = NeighborhoodField({0: 1}, 0, default=1)
        self.assertEqual((wide + narrow).for_node(1), 1)

    def test_the_own_entry_starts_as_that_of_the_initial_value(self) -> None:
        """The calculus gives the default, 0."""

        def program() -> Any:
            _, received = exchange(NeighborhoodField({0: 7}, 0, default=0))
            return received.local()

        self.assertEqual(fire([0], program), [7])

    def test_a_branch_has_no_range_to_the_other_arm(self) -> None:
        """The calculus has a range to device 0, too, on device 1."""

        def program() -> Any:
            return [] if local_id() == 0 else list(neighbors_distances((0, 0)).data)

        self.assertEqual(fire([0, 1], program), [[], [1]])

    def test_a_conditional_that_assigns_does_not_split(self) -> None:
        """The calculus gives 1, 10."""

        def program() -> Any:
            return total(1) if local_id() == 0 else total(_ten := 10)

        self.assertEqual(fire([0, 1], program), [1, 11])

    def test_a_false_status_drops_the_output(self) -> None:
        """The calculus has the output 5 for the key 0."""

        def program() -> Any:
            return spawn(lambda _key: ProcessOutput(5, False), [0])

        self.assertEqual(fire([0], program), [{}])

    def test_a_false_status_drops_the_messages(self) -> None:
        """The calculus gives 2 on device 1, which hears the border."""

        def program() -> Any:
            return spawn(lambda _key: ProcessOutput(total(1), local_id() == 1), [0])

        self.assertEqual(fire([0, 1], program), [{}, {0: 1}])

    def test_a_status_is_one_value_for_all(self) -> None:
        """In the calculus a status is an nvalue. This one would keep the process on device 0."""

        def program() -> Any:
            status = NeighborhoodField({0: True}, 0, default=False)
            return spawn(lambda _key: ProcessOutput(5, status), [0])

        self.assertEqual(fire([0], program), [{}])


if __name__ == "__main__":
    unittest.main()
