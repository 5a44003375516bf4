"""FlatZinc's float builtins, on exact fractions."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from fractions import Fraction

from fzn_solver.check.builtins import BUILTINS, Definition
from fzn_solver.flatzinc.model import Annotation, Expr
from fzn_solver.flatzinc.rationals import exact, ranges_of


def _exactly(definition: Definition) -> Definition:
    return lambda *args: definition(*map(_exact, args))


def _exact(value: Expr) -> Expr:
    if isinstance(value, list):
        return list(map(_exact, value))
    return exact(value) if isinstance(value, float) else value


def _is_less(coefficients: Sequence[Fraction], values: Sequence[Fraction], total: Fraction) -> bool:
    return bool(sum(map(operator.mul, coefficients, values)) < total)


def _is_member(value: Fraction, floats: Annotation) -> bool:
    return any(low <= value <= high for low, high in ranges_of(floats))


_AS_FOR_INTEGERS = (
    *("int_eq", "int_ne", "int_le", "int_lt", "int_lin_eq", "int_lin_ne", "int_lin_le"),
    *("int_abs", "int_plus", "int_times", "int_min", "int_max", "array_int_minimum", "array_int_maximum"),
    *("array_int_element", "array_var_int_element"),
)
_DEFINITIONS: dict[str, Definition] = {
    **{name.replace("int_", "float_"): BUILTINS[name] for name in _AS_FOR_INTEGERS},
    "int2float": operator.eq,
    "float_lin_lt": _is_less,
    "float_div": lambda x, y, z: y != 0 and x == y * z,
    "float_pow": lambda x, y, z: x ** int(y) == z,
    "float_set_in": _is_member,
}
FLOATS = {name: _exactly(definition) for name, definition in _DEFINITIONS.items()}
