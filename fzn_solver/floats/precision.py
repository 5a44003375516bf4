"""The precisions at which long constants are taken, from the finest to the coarsest."""

from __future__ import annotations

from decimal import Context
from fractions import Fraction
from typing import NamedTuple

from fzn_solver.flatzinc.rationals import Reading, is_long, read, simplified

SIMPLIFYING_ERROR = 1e-12  # relative


class Precision(NamedTuple):
    """How far a long constant may be moved so that the scaled numbers fit. The move counts as rounding error."""

    simplifies: bool = False
    digits: int | None = None

    def read(self, number: float) -> Reading:
        reading = read(number)
        if not is_long(number):
            return reading
        if self.digits:
            return self.rounded(reading)
        return (
            moved(reading, simplified(number, SIMPLIFYING_ERROR))
            if self.simplifies and reading.error
            else reading
        )

    def rounded(self, reading: Reading) -> Reading:
        """Decimals share their denominators, as simple fractions do not."""
        if not self.digits:
            return reading
        return moved(reading, Fraction(Context(self.digits).divide(*reading.value.as_integer_ratio())))


PRECISIONS = (Precision(), Precision(simplifies=True), Precision(digits=12), Precision(digits=10))


def moved(reading: Reading, value: Fraction) -> Reading:
    distance = float(abs(value - reading.value))
    return Reading(value, reading.error + distance, reading.doubt + distance, reading.leeway)
