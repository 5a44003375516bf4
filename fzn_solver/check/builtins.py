"""FlatZinc's builtins as plain functions of values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from operator import mul

Definition = Callable[..., bool]


def _dot(coefficients: Sequence[int], values: Sequence[int]) -> int:
    total: int = sum(map(mul, coefficients, values))
    return total


def _quotient(x: int, y: int) -> int:
    """Truncates toward zero, unlike Python's //."""
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


def _is_power(x: int, y: int, z: int) -> bool:
    if abs(x) > 1:
        return z == 0 if y < 0 else y < 64 and bool(z == x**y)
    if x == 0:
        return y >= 0 and z == (y == 0)
    return z == (x if y % 2 else 1)


def _is_element(index: int, array: Sequence[object], value: object) -> bool:
    return 1 <= index <= len(array) and array[index - 1] == value


BUILTINS: dict[str, Definition] = {
    "int_eq": operator.eq,
    "int_ne": operator.ne,
    "int_le": operator.le,
    "int_lt": operator.lt,
    "int_lin_eq": lambda a, x, c: _dot(a, x) == c,
    "int_lin_ne": lambda a, x, c: _dot(a, x) != c,
    "int_lin_le": lambda a, x, c: _dot(a, x) <= c,
    "int_abs": lambda x, y: abs(x) == y,
    "int_plus": lambda x, y, z: x + y == z,
    "int_times": lambda x, y, z: x * y == z,
    "int_div": lambda x, y, z: y != 0 and _quotient(x, y) == z,
    "int_mod": lambda x, y, z: y != 0 and x - y * _quotient(x, y) == z,
    "int_pow": _is_power,
    "int_pow_fixed": _is_power,
    "int_min": lambda x, y, z: min(x, y) == z,
    "int_max": lambda x, y, z: max(x, y) == z,
    "array_int_minimum": lambda m, x: bool(x) and min(x) == m,
    "array_int_maximum": lambda m, x: bool(x) and max(x) == m,
    "array_int_element": _is_element,
    "array_var_int_element": _is_element,
    "set_in": lambda x, s: x in s,
    "bool2int": operator.eq,
    "bool_eq": operator.eq,
    "bool_ne": operator.ne,
    "bool_le": operator.le,
    "bool_lt": operator.lt,
    "bool_not": operator.ne,
    "bool_and": lambda a, b, r=True: (a and b) == r,
    "bool_or": lambda a, b, r=True: (a or b) == r,
    "bool_xor": lambda a, b, r=True: (a != b) == r,
    "bool_clause": lambda positive, negative: any(positive) or not all(negative),
    "bool_lin_eq": lambda a, x, c: _dot(a, x) == c,
    "bool_lin_ne": lambda a, x, c: _dot(a, x) != c,
    "bool_lin_le": lambda a, x, c: _dot(a, x) <= c,
    "array_bool_and": lambda x, r=True: all(x) == r,
    "fzn_assume": all,
    "array_bool_or": lambda x, r=True: any(x) == r,
    "array_bool_xor": lambda x, r=True: (sum(x) % 2 == 1) == r,
    "array_bool_element": _is_element,
    "array_var_bool_element": _is_element,
}
