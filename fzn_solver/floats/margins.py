"""Bounds how far a sum or a function of floats may be from its true value, given how far its parts may be."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from fzn_solver.flatzinc.rationals import Reading

UNBOUNDED_SIZE = 1e9  # that a variable with no bound is taken to reach


class Margin(NamedTuple):
    """A distance of at most `relative` times a number's size, plus `absolute`."""

    relative: float = 0.0
    absolute: float = 0.0

    def at(self, size: float) -> float:
        return self.relative * size + self.absolute


class Blur(NamedTuple):
    """The margins of a number: for its rounding error, and for all doubt about it."""

    error: Margin = Margin()
    doubt: Margin = Margin()


SHARP = Blur()


class Quantity(NamedTuple):
    """A term or an operand, with the least and the greatest value that it can have."""

    low: float
    high: float
    blur: Blur

    def size(self) -> float:
        return max(abs(self.low), abs(self.high))


def part_between(low: float, high: float, blur: Blur) -> Quantity:
    reach = max([UNBOUNDED_SIZE, *(abs(end) for end in (low, high) if abs(end) < inf)])
    return Quantity(max(low, -reach), min(high, reach), blur)


def constant_part(reading: Reading) -> Quantity:
    value = as_float(reading.value.numerator, reading.value.denominator)
    if not reading.doubt:
        return Quantity(value, value, SHARP)
    distances = reading.error, reading.doubt
    return Quantity(
        value, value, Blur(*(Margin(d / abs(value)) if value else Margin(0.0, d) for d in distances))
    )


def as_float(top: int, bottom: int) -> float:
    try:
        return top / bottom
    except OverflowError:
        return inf if top > 0 else -inf


def product_of(a: Quantity, b: Quantity) -> Quantity:
    corners = [x * y if x and y else 0.0 for x in (a.low, a.high) for y in (b.low, b.high)]
    margins = (
        Margin(
            x.relative + y.relative,
            (x.absolute and x.absolute * b.size()) + (y.absolute and y.absolute * a.size()),
        )
        for x, y in zip(a.blur, b.blur, strict=True)
    )
    return Quantity(min(corners), max(corners), Blur(*margins))


def blur_of_choice(blurs: Sequence[Blur]) -> Blur:
    """Return the blur of a number that is one of several."""
    columns = zip(SHARP, *blurs, strict=True)
    return Blur(
        *(Margin(max(m.relative for m in column), max(m.absolute for m in column)) for column in columns)
    )


def blur_of_sum(parts: Sequence[Quantity]) -> Blur:
    """Return the blur of a sum. It is relative to the sum itself, except as far as the terms can cancel."""
    if all(part.blur == SHARP for part in parts):
        return SHARP
    sizes = [part.size() for part in parts]
    above, below = sum(max(part.high, 0) for part in parts), sum(max(-part.low, 0) for part in parts)
    cancelling = 2 * min(above, below, sum(sorted(sizes)[:-1]))
    margins = []
    for column in zip(*(part.blur for part in parts), strict=True):
        relative = max(margin.relative for margin in column)
        absolute = sum(margin.absolute for margin in column)
        at_most = sum(
            margin.relative * size for margin, size in zip(column, sizes, strict=True) if margin.relative
        )
        is_tighter = relative and relative * cancelling < at_most
        margins.append(
            Margin(relative, absolute + relative * cancelling)
            if is_tighter
            else Margin(0.0, absolute + at_most)
        )
    return Blur(*margins)
