"""FlatZinc's float builtins, on exact fractions.

A constraint with short constants and exact values is judged exactly. With a long constant, or a value computed from
one, two sides that are very close may be taken as equal or as they are. docs/goals.md states how close.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import isinf
from sys import float_info

from fzn_solver.check.builtins import Definition
from fzn_solver.flatzinc.model import Annotation, Expr, rows_of
from fzn_solver.flatzinc.rationals import Inexact, is_long, read

CLOSE = Fraction(1, 10**8)  # relative to the size of the terms
CLOSE_TO_AN_END = Fraction(
    1, 10**6
)  # of a domain, which MiniZinc may have worked out with the errors of many terms
Verdicts = set[bool]
"""What a constraint may be said to be: true, false, or either."""


def _value(number: Expr) -> Fraction:
    return read(number).value if isinstance(number, float) else Fraction(number)


def _is_rounded(number: Expr) -> bool:
    return isinstance(number, Inexact) or (
        isinstance(number, float) and (is_long(number) or bool(_allowance(number)))
    )


def _allowance(number: Expr) -> Fraction:
    return Fraction(max(read(number)[1:])) if isinstance(number, float) else Fraction(0)


def _compare(
    relation: Callable[[Fraction, int], bool],
    weights: Sequence[Expr],
    cells: Sequence[Expr],
    total: Expr,
    close: Fraction = CLOSE,
) -> Verdicts:
    terms = [*zip(weights, cells, strict=True), (-1, total)]
    difference = sum((_value(weight) * _value(cell) for weight, cell in terms), Fraction(0))
    verdicts = {relation(difference, 0)}
    if any(_is_rounded(number) for term in terms for number in term):
        sizes = [(abs(_value(weight)), abs(_value(cell))) for weight, cell in terms]
        tolerance = close * sum(weight * max(cell, Fraction(1)) for weight, cell in sizes)
        for (weight, cell), (weight_size, cell_size) in zip(terms, sizes, strict=True):
            tolerance += _allowance(weight) * cell_size + _allowance(cell) * weight_size
        if abs(difference) <= tolerance:
            verdicts.add(relation(Fraction(0), 0))
    return verdicts


def _is_result(result: Expr, value: Fraction, *operands: Expr) -> bool:
    """Whether the result is the value, which was computed from the operands."""
    if _value(result) == value:
        return True
    if not any(map(_is_rounded, [result, *operands])):
        return False
    allowance = sum(map(_allowance, [result, *operands]))
    return abs(_value(result) - value) <= CLOSE * max(abs(value), Fraction(1)) + allowance


def _is_extreme(best: Callable[[list[Fraction]], Fraction], result: Expr, cells: list[Expr]) -> bool:
    return bool(cells) and _is_result(result, best(list(map(_value, cells))), *cells)


def _is_element(position: int, cells: list[Expr], result: Expr) -> bool:
    return 1 <= position <= len(cells) and _is_result(
        result, _value(cells[position - 1]), cells[position - 1]
    )


def _is_member(cell: Expr, floats: Annotation) -> bool:
    def is_within(sign: int, end: float) -> bool:
        if isinf(end):
            return sign * end > 0
        if -float_info.min < sign * end < 0:  # how MiniZinc says "above zero"
            return bool(sign * _value(cell) < 0)
        return True in _compare(operator.le, [sign], [cell], sign * end, CLOSE_TO_AN_END)

    return any(is_within(-1, low) and is_within(1, high) for low, high in rows_of(2, floats.args))


def _comparisons(name: str, relation: Callable[[Fraction, int], bool]) -> dict[str, Definition]:
    def linear(weights: list[Expr], cells: list[Expr], total: Expr, truth: bool = True) -> bool:
        return truth in _compare(relation, weights, cells, total)

    def binary(x: Expr, y: Expr, truth: bool = True) -> bool:
        return linear([1], [x], y, truth)

    return {
        **{f"float_lin_{name}{form}": linear for form in ("", "_reif")},
        **{f"float_{name}{form}": binary for form in ("", "_reif")},
    }


FLOATS: dict[str, Definition] = {
    **_comparisons("eq", operator.eq),
    **_comparisons("ne", operator.ne),
    **_comparisons("le", operator.le),
    **_comparisons("lt", operator.lt),
    "int2float": lambda x, y: _is_result(y, Fraction(x)),
    "float_abs": lambda x, y: _is_result(y, abs(_value(x)), x),
    "float_plus": lambda x, y, z: True in _compare(operator.eq, [1, 1], [x, y], z),
    "float_times": lambda x, y, z: _is_result(z, _value(x) * _value(y), x, y),
    "float_div": lambda x, y, z: _value(y) != 0 and _is_result(z, _value(x) / _value(y), x, y),
    "float_pow": lambda x, y, z: _is_result(z, _value(x) ** int(y), x),
    "float_min": lambda x, y, z: _is_extreme(min, z, [x, y]),
    "float_max": lambda x, y, z: _is_extreme(max, z, [x, y]),
    "array_float_minimum": lambda result, cells: _is_extreme(min, result, cells),
    "array_float_maximum": lambda result, cells: _is_extreme(max, result, cells),
    "array_float_element": _is_element,
    "array_var_float_element": _is_element,
    "float_set_in": _is_member,
    "pyfzn_optional_float": lambda _is_present, _value: True,
}
