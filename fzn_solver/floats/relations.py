"""Each float constraint as a sum, a function or a domain, with exact constants."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import isfinite
from typing import NamedTuple

from fzn_solver.flatzinc.model import Annotation, Constraint, Expr, Model, Variable, cells_of
from fzn_solver.flatzinc.names import error_at
from fzn_solver.flatzinc.rationals import End, exact, ranges_of
from fzn_solver.posting.predicate import mismatch

HIGHEST_POWER = 8
Number = Variable | Fraction

_ONE, _TWO, _THREE = (", ".join(["var float"] * count) for count in (1, 2, 3))
_COMPARISONS = {
    **{f"float_{relation}": _TWO for relation in ("eq", "ne", "le", "lt")},
    **{f"float_lin_{relation}": "float[n], var float[n], float" for relation in ("eq", "ne", "le", "lt")},
}
SIGNATURES = {
    **_COMPARISONS,
    **{name + form: f"{own}, var bool" for name, own in _COMPARISONS.items() for form in ("_reif", "_imp")},
    **{f"float_{name}": _THREE for name in ("plus", "times", "div", "pow", "min", "max")},
    **{f"array_float_{name}": "var float, var float[]" for name in ("minimum", "maximum")},
    "int2float": "var int, var float",
    "float_abs": _TWO,
    "array_float_element": "var int, float[], var float",
    "array_var_float_element": "var int, var float[], var float",
    "float_set_in": f"{_ONE}, annotation",
}


class Sum(NamedTuple):
    """The terms stand in the relation to the total: always, or as `form` ties that to `truth`."""

    terms: dict[Variable, Fraction]
    relation: str  # "eq", "ne", "le" or "lt"
    total: Fraction
    form: str = ""  # "_reif" or "_imp"
    truth: Expr = None


class Function(NamedTuple):
    name: str  # "times", "abs", "minimum", "maximum" or "element"
    operands: list[Number]
    result: Number
    position: Expr = None  # of an element


class Domain(NamedTuple):
    number: Number
    ranges: list[tuple[End, End]]


Relation = Sum | Function | Domain


def relation_of(model: Model, constraint: Constraint) -> Relation:
    """Raises InputError for a constraint that is malformed, or that scaling cannot restate."""
    if cause := _misfit(constraint):
        raise error_at(model, constraint, cause)
    name, args = constraint.name.replace("float_", ""), constraint.args
    match name:
        case "set_in":
            return Domain(_number(args[0]), ranges_of(args[1]))
        case "int2float":
            return sum_of([1, -1], args, "eq", 0)
        case "plus":
            return sum_of([1, 1, -1], args, "eq", 0)
        case "div":
            return sum_of([-1, args[1]], args[::2], "eq", 0)
        case "pow":
            return Function("times", _numbers([args[0]] * int(args[1])), _number(args[2]))
        case "times" | "abs" | "min" | "max":
            return Function(name + "imum" * name.startswith("m"), _numbers(args[:-1]), _number(args[-1]))
        case "array_minimum" | "array_maximum":
            return Function(name.removeprefix("array_"), _numbers(args[1]), _number(args[0]))
        case "array_element" | "array_var_element":
            return Function("element", _numbers(args[1]), _number(args[2]), args[0])
    return _comparison(name, args)


def _comparison(name: str, args: list[Expr]) -> Sum:
    relation, underscore, form = name.removeprefix("lin_").partition("_")
    weights, cells, total = args[:3] if name.startswith("lin_") else ([1, -1], args[:2], 0)
    return sum_of(weights, cells, relation, total)._replace(form=underscore + form, truth=args[-1])


def sum_of(weights: Iterable[Expr], cells: Iterable[Expr], relation: str, total: Expr) -> Sum:
    terms: dict[Variable, Fraction] = {}
    rest = _fraction(total)
    for weight, cell in zip(map(_fraction, weights), cells, strict=True):
        if isinstance(cell, Variable):
            terms[cell] = terms[cell] + weight if cell in terms else weight
        else:
            rest -= weight * _fraction(cell)
    return Sum({variable: weight for variable, weight in terms.items() if weight}, relation, rest)


def _fraction(constant: Expr) -> Fraction:
    return constant if isinstance(constant, Fraction) else exact(constant)


def _number(cell: Expr) -> Number:
    return cell if isinstance(cell, Variable) else exact(cell)


def _numbers(cells: list[Expr]) -> list[Number]:
    return list(map(_number, cells))


def _misfit(constraint: Constraint) -> str | None:
    name, args = constraint.name, constraint.args
    if name not in SIGNATURES:
        return "is not a linear function of integers. Look its values up in a table with an integer index"
    if len(args) != (count := SIGNATURES[name].count(",") + 1):
        return f"takes {count} arguments, not {len(args)}"
    if cause := mismatch(SIGNATURES[name], args):
        return f"is malformed: {cause}"
    if name == "float_set_in" and not (isinstance(args[1], Annotation) and args[1].name == "float_set"):
        return "is malformed: argument 2 must be a set of floats"
    if not all(isfinite(cell) for arg in args for cell in cells_of(arg) if isinstance(cell, float)):
        return "holds a float that is not finite"
    if name == "float_div" and (isinstance(args[1], Variable) or not exact(args[1])):
        return "divides by a variable or by zero. Multiply both sides by the divisor, or use `div`"
    if name == "float_pow" and args[1] not in range(HIGHEST_POWER + 1):
        return f"needs a whole exponent from 0 to {HIGHEST_POWER}"
    return None
