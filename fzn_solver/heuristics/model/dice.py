"""The random draws that moves make."""

from __future__ import annotations

from cython import bint, cast, double
from cython.cimports.fzn_solver.native import i64

from fzn_solver.heuristics.random import Random


class Dice:
    def __init__(self, random: Random) -> None:
        self.random = random

    def below(self, limit: i64) -> i64:
        return cast(i64, self.random.below(limit))

    def between(self, low: i64, high: i64) -> i64:
        return low + self.below(high - low + 1)

    def one_in(self, count: i64) -> bint:
        return self.below(count) == 0

    def fraction(self) -> double:
        return self.random.fraction()

    def span(self, most: i64) -> i64:
        """Return a number from 1 to `most`, with about the same chance for each power of two."""
        digits: i64 = 0
        while most >> digits > 1:
            digits += 1
        least: i64 = cast(i64, 1) << self.below(digits + 1)
        return self.between(least, max(least, min(2 * least - 1, most)))

    def step(self, most: i64) -> i64:
        """Return a span in either direction."""
        return self.span(most) if self.one_in(2) else -self.span(most)
