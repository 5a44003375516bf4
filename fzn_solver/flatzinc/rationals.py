"""The exact number that a float in a model stands for. docs/goals.md states the rule."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import inf, isinf
from sys import float_info

from fzn_solver.flatzinc.model import Annotation, rows_of

MOST_EXACT_DIGITS = 12
TOLERANCE = Fraction(1, 10**12)
ROUNDING_ERROR = Fraction(1, 10**15)  # MiniZinc writes 16 digits
SLACK = Fraction(1, 10**8)
End = Fraction | float  # a float only if it is infinite


@lru_cache(maxsize=100_000)
def exact(number: float) -> Fraction:
    """Of a finite number."""
    written = Fraction(repr(number))
    if not _is_rounded(number):
        return written
    if abs(written) < TOLERANCE:  # what is left of a difference that should have been zero
        return Fraction(0)
    noise = ROUNDING_ERROR * abs(written)
    near = (fraction for fraction in _convergents(written) if abs(fraction / written - 1) <= TOLERANCE)
    # Any number has fractions within 1/q² of it, so only a much closer one is evidence.
    return min(near, key=lambda fraction: fraction.denominator**2 * max(abs(fraction - written), noise))


def _is_rounded(number: float) -> bool:
    """MiniZinc states "above zero" as the least float that there is, which therefore is exact."""
    is_short = number == int(number) or float(f"{number:.{MOST_EXACT_DIGITS}g}") == number
    return not is_short and abs(number) >= float_info.min


def _convergents(number: Fraction) -> Iterator[Fraction]:
    """Of its continued fraction."""
    top, bottom = number.as_integer_ratio()
    p, q, last_p, last_q = 1, 0, 0, 1
    while bottom:
        whole, top, bottom = top // bottom, bottom, top % bottom
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        yield Fraction(p, q)


def ranges_of(floats: Annotation) -> list[tuple[End, End]]:
    """A rounded end gives way a little, since MiniZinc works out domains with errors that can add up."""
    ranges = []
    for low, high in rows_of(2, floats.args):
        slack = SLACK * Fraction(min(1.0, max(abs(low), abs(high)))) * (low != high)
        ranges.append((_end(low, -slack), _end(high, slack)))
    return ranges


def _end(number: float, slack: Fraction) -> End:
    if isinf(number):
        return inf if number > 0 else -inf
    if not (slack and _is_rounded(number)):
        return exact(number)
    return Fraction(number) + slack + TOLERANCE * abs(Fraction(number)) * (1 if slack > 0 else -1)
