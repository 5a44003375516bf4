"""Reads a float constant as a fraction, and says how far off that may be. docs/goals.md states the rule.

MiniZinc computes in doubles and prints 16 digits, so a long constant is usually a simple number plus rounding error.
Any number has some fraction close to it, so only a fraction that is far closer than chance would allow is evidence.
"""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import ceil, log2, log10, remainder, ulp
from sys import float_info
from typing import NamedTuple

MOST_EXACT_DIGITS = 12
PRINTED_DIGITS = 16
MOST_DECIMAL_SHIFTS = 8  # past the first digit, when looking for a fraction times a power of ten

# Errors, relative to the constant.
ROUNDING_ERROR = 2e-15  # of a few operations and the printing
HIDDEN_ERROR = 1e-9  # of a cancellation that a later operation has disguised
WIDEST_SEARCH = 1e-6
LARGEST_HIDDEN_ERROR = 1e-6  # absolute: what cancelling some billions leaves

# Chances that a number lies so close to so simple a fraction by accident.
CERTAIN = 1e-9
CONVINCING = 1e-4
PLAUSIBLE = 1e-2

# A cancellation leaves a multiple of a power of two, its *grain*, which is also the size of its error.
COARSEST_GRAIN = 2.0**-9
SMALL_GRAIN = 2.0**-13
# Grains as multiples of the printing error. An accident reaches each about once in that many numbers.
NOTABLE_GRAIN = 2**6
TELLING_GRAIN = 2**12
EXACT_GRAIN = 2**30
LEAST_MARGIN = 500  # times the printing error, for a margin to count as deliberate
GRAINS_IN_A_LAST_DIGIT = 50  # at least, for a nearby decimal to be what the cancellation should have left


class Reading(NamedTuple):
    """A constant as a fraction, with three distances from it. All are zero if the fraction is beyond doubt."""

    value: Fraction
    error: float = 0.0
    """The rounding error that the constant is known to carry."""
    doubt: float = 0.0
    """How far off the true number could be, which is at least the error."""
    leeway: float = 0.0
    """How far off it is if a cancellation left it. Only its constraint can tell whether that is likely."""

    def may_be_zero(self) -> bool:
        return bool(self.leeway) and 2 * self.leeway > abs(self.value)


class Inexact(Fraction):
    """The value of a float that is computed from a constant with an error."""

    __slots__ = ()


class _Candidate(NamedTuple):
    chance: float
    distance: float
    top: int
    bottom: int

    def value(self) -> Fraction:
        return Fraction(self.top, self.bottom)

    def is_decimal(self) -> bool:
        return pow(10, self.bottom.bit_length(), self.bottom) == 0


def is_long(number: float) -> bool:
    """Whether the number has so many digits that MiniZinc may have rounded it."""
    if abs(number) < float_info.min:  # MiniZinc states "above zero" as the least float that there is
        return False
    is_whole = abs(number) <= 2**float_info.mant_dig and number == int(number)
    return not is_whole and float(f"{number:.{MOST_EXACT_DIGITS}g}") != number


@lru_cache(maxsize=100_000)
def read(number: float) -> Reading:
    """Return the reading of a finite number."""
    if number < 0:
        positive = read(-number)
        return positive._replace(value=-positive.value)
    written = Fraction(repr(number))
    if number < float_info.min or (written.denominator == 1 and not is_long(number)):
        return Reading(written)
    if not is_long(number):
        return _read_short(number, written)
    reading = _read_long(number)
    return reading._replace(leeway=number) if reading.error and number <= LARGEST_HIDDEN_ERROR else reading


def simplified(number: float, relative_error: float) -> Fraction:
    """Return the simplest fraction that is within that error of a long number, or within its own."""
    reach = max(relative_error * abs(number), read(number).error)
    near = (candidate for candidate in _candidates(abs(number)) if candidate.distance <= reach)
    simplest = min(near, key=lambda candidate: candidate.bottom).value()
    return simplest if number > 0 else -simplest


def _read_short(number: float, written: Fraction) -> Reading:
    """A short number means what it says, but cancelling a trillion can leave one such as 0.0999755859375."""
    grain = _grain(number)
    if TELLING_GRAIN * _printing_error(number) <= grain <= COARSEST_GRAIN:
        if number <= SMALL_GRAIN and written.denominator.bit_count() == 1:
            return Reading(written, leeway=number)
        if _is_near_a_decimal(number, grain):
            return Reading(written, 0.0, 2 * grain if grain <= SMALL_GRAIN else 0.0, 2 * grain)
    return Reading(written)


def _read_long(number: float) -> Reading:
    candidates, grain = list(_candidates(number)), _grain(number)
    best, rounding = min(candidates), ROUNDING_ERROR * number
    has_grain = grain >= TELLING_GRAIN * _printing_error(number)
    hidden = max(rounding, min(HIDDEN_ERROR * number, LARGEST_HIDDEN_ERROR))
    if has_grain:  # the number itself is then a simple fraction, which is no evidence of anything
        others = [candidate for candidate in candidates if candidate.distance > rounding]
        if others and min(others).chance <= CONVINCING and min(others).distance <= max(4 * grain, hidden):
            return _recovered(number, min(others))
        if best.chance > CERTAIN or best.value().denominator.bit_count() == 1:
            return _read_multiple(number, grain)
    if best.chance <= CONVINCING and best.distance <= rounding:
        return _recovered(number, best)
    digits = len(Decimal(repr(number)).normalize().as_tuple().digits)
    if best.chance <= CONVINCING:
        if (margin := _deliberate_margin(number, best)) is not None:
            return Reading(best.value() + margin)
        fits_grain = max(best.distance / 4, NOTABLE_GRAIN * _printing_error(number)) <= grain
        reach = max(hidden, LARGEST_HIDDEN_ERROR) if best.is_decimal() else hidden
        if best.distance <= reach and (digits >= PRINTED_DIGITS or fits_grain):
            return _recovered(number, best)
        if best.distance <= reach:  # it may as well have been typed so
            return Reading(Fraction(repr(number)), best.distance + rounding, best.distance + rounding)
    return _guess(number, candidates, digits, hidden)


def _recovered(number: float, candidate: _Candidate) -> Reading:
    error = 0.0 if candidate.chance <= CERTAIN else candidate.distance + ROUNDING_ERROR * number
    return Reading(candidate.value(), error, error)


def _read_multiple(number: float, grain: float) -> Reading:
    """Read a multiple of a coarse power of two, which may be meant so or be left by a cancellation."""
    error = 0.0 if grain >= EXACT_GRAIN * _printing_error(number) else ROUNDING_ERROR * number
    is_suspect = grain <= SMALL_GRAIN and _is_near_a_decimal(number, grain)
    leeway = number if number <= SMALL_GRAIN else 2 * grain if grain <= COARSEST_GRAIN else 0.0
    return Reading(round(number / grain) * Fraction(grain), error, 2 * grain if is_suspect else error, leeway)


def _guess(number: float, candidates: list[_Candidate], digits: int, hidden: float) -> Reading:
    """Read a number that is no simple fraction, such as a square root or a product of many decimals."""
    rounding = ROUNDING_ERROR * number
    if digits < PRINTED_DIGITS - 1:  # rounding seldom ends in two zeros
        return Reading(Fraction(repr(number)), rounding, rounding)
    close = min(candidate for candidate in candidates if candidate.distance <= rounding)
    is_typed = digits < PRINTED_DIGITS and close.chance > 10 * CONVINCING
    value, error = (
        (Fraction(repr(number)), rounding) if is_typed else (close.value(), close.distance + rounding)
    )
    grain = _grain(number)
    error = max(error, min(2 * grain, hidden)) if grain > 4 * rounding else error
    plausible = (own.distance for own in candidates if own.chance <= PLAUSIBLE and own.is_decimal())
    far = max((distance for distance in plausible if distance <= LARGEST_HIDDEN_ERROR), default=0.0)
    return Reading(value, error, max(error, hidden, far + rounding))


def _deliberate_margin(number: float, candidate: _Candidate) -> Fraction | None:
    """Return the power of ten by which the number misses the fraction, as `100 / 3 - 1e-9` does, if it is one."""
    size, blur = Fraction(10) ** round(log10(candidate.distance)), _printing_error(number)
    if size < LEAST_MARGIN * blur or abs(candidate.distance - size) > 2 * blur:
        return None
    return size if number > candidate.value() else -size


def _printing_error(number: float) -> float:
    return 10.0 ** (Decimal(number).adjusted() - PRINTED_DIGITS + 1) / 2 + ulp(number) / 2 + ulp(0.0)


def _grain(number: float) -> float:
    """Return the coarsest power of two of which the number is a multiple, but for its printing."""
    blur = _printing_error(number)
    grain = 2.0 ** ceil(log2(blur))
    while grain < number and abs(remainder(number, 2 * grain)) <= blur:
        grain *= 2
    return grain


def _is_near_a_decimal(number: float, grain: float) -> bool:
    decimal = round(number, -ceil(log10(GRAINS_IN_A_LAST_DIGIT * grain)))
    return decimal != 0 and _printing_error(number) < abs(decimal - number) <= 2 * grain


def _candidates(number: float) -> Iterator[_Candidate]:
    """Yield the simple numbers near a positive one: decimals, and fractions that a power of ten may divide."""
    top, bottom = Decimal(repr(number)).as_integer_ratio()
    blur, first_digit = _printing_error(number) / number, -Decimal(number).adjusted()
    shifts = {0, *range(max(0, first_digit), max(0, first_digit) + PRINTED_DIGITS + 1)}
    for shift in sorted(shifts):
        scale = 10**shift
        only_decimal = shift > first_digit + MOST_DECIMAL_SHIFTS and shift > 0
        for p, q in _convergents(top * scale, bottom, only_whole=only_decimal):
            miss = abs(p * bottom - q * top * scale) / (q * top * scale)
            if p and miss <= WIDEST_SEARCH:
                yield _Candidate(min(p * q, 2**1000) * max(miss, blur), miss * number, p, q * scale)
                if miss <= blur:
                    break


def _convergents(top: int, bottom: int, *, only_whole: bool) -> Iterator[tuple[int, int]]:
    """Yield the best approximations of a fraction, from its continued fraction, or just the nearest whole number."""
    if only_whole:
        yield (2 * top + bottom) // (2 * bottom), 1
        return
    p, q, last_p, last_q = 1, 0, 0, 1
    while bottom:
        whole, top, bottom = top // bottom, bottom, top % bottom
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
        yield p, q
