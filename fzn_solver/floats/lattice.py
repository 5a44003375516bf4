"""The values that a float can have: evenly spaced, between two ends."""

from __future__ import annotations

from fractions import Fraction
from math import inf
from typing import NamedTuple, TypeVar

from fzn_solver.floats import margins
from fzn_solver.floats.margins import SHARP, Blur, Quantity

End = int | float  # a float only if it is infinite
Factor = TypeVar("Factor", End, Fraction)


class Lattice(NamedTuple):
    """A number is `step` times a whole number from `low` to `high`, its *multiple*."""

    step: Fraction
    low: End
    high: End
    blur: Blur = SHARP

    def ends(self) -> tuple[Fraction | float, Fraction | float]:
        """Return the least and the greatest value of the number."""
        return times(self.low, self.step), times(self.high, self.step)

    def multiple(self, value: Fraction | float) -> End:
        return value if isinstance(value, float) else int(value / self.step)

    def part(self) -> Quantity:
        low, high = (
            end if isinstance(end, float) else margins.as_float(*end.as_integer_ratio())
            for end in self.ends()
        )
        return margins.part_between(low, high, self.blur)


def times(a: End, b: Factor) -> Factor | End:
    """Multiply numbers that may be infinite, or too large for a float."""
    if not a or not b:
        return 0
    if isinstance(a, float) or isinstance(b, float):
        return inf if (a > 0) == (b > 0) else -inf
    return a * b


def plus(a: End, b: End) -> End:
    return a if isinstance(a, float) else b if isinstance(b, float) else a + b
