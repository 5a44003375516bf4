"""Reads each float constraint as a sum or a function, with its constants as fractions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import isfinite, isinf, isnan
from sys import float_info

from fzn_solver.flatzinc.model import Annotation, Constraint, Expr, IntSet, Model, Variable, cells_of, rows_of
from fzn_solver.flatzinc.rationals import Reading
from fzn_solver.flatzinc.refusals import refusal_of
from fzn_solver.floats.precision import Precision
from fzn_solver.polling import polled
from fzn_solver.posting.predicate import mismatch

HIGHEST_POWER = 8
OPTIONAL = "pyfzn_optional_float"
Number = Variable | Reading
ZERO, ONE, MINUS_ONE = (Reading(Fraction(whole)) for whole in (0, 1, -1))

_ONE, _TWO, _THREE = (", ".join(["var float"] * count) for count in (1, 2, 3))
_COMPARISONS = {
    **{f"float_{relation}": _TWO for relation in ("eq", "ne", "le", "lt")},
    **{f"float_lin_{relation}": "float[n], var float[n], float" for relation in ("eq", "ne", "le", "lt")},
}
_NONLINEAR = {
    *(f"float_{name}" for name in ("sqrt", "exp", "ln", "log2", "log10", "ceil", "floor", "round")),
    *(f"float_{arc}{name}{h}" for arc in ("", "a") for name in ("sin", "cos", "tan") for h in ("", "h")),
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
    OPTIONAL: f"var bool, {_ONE}",
}


@dataclass(eq=False, slots=True)
class Sum:
    """The terms stand in the relation to the total: always, or as `form` ties that to `truth`."""

    source: Constraint
    terms: dict[Variable, Reading]
    relation: str  # "eq", "ne", "le" or "lt"
    total: Reading
    form: str = ""  # "_reif" or "_imp"
    truth: Expr = None

    def is_equation(self) -> bool:
        return self.relation == "eq" and not self.form

    def is_limit(self) -> bool:
        """Whether it bounds one variable, as the end of a domain does."""
        return self.relation in ("le", "lt") and not self.form and len(self.terms) == 1


@dataclass(eq=False, slots=True)
class Function:
    source: Constraint
    name: str  # "times", "reciprocal", "abs", "minimum", "maximum" or "element"
    operands: list[Number]
    result: Variable
    position: Expr = None  # of an element


Relation = Sum | Function


def floats_in(relation: Relation) -> Iterator[Variable]:
    numbers = relation.terms if isinstance(relation, Sum) else [*relation.operands, relation.result]
    return (number for number in numbers if isinstance(number, Variable) and number.kind == "float")


@dataclass
class Relations:
    """A model's constraints, with those on floats as relations. Some relations need variables of their own."""

    model: Model
    precision: Precision
    items: list[Relation | Constraint] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    presences: dict[Variable, Expr] = field(default_factory=dict)
    """For the value of an optional float, the Boolean that says whether it occurs."""

    def on_floats(self) -> Iterator[Relation]:
        return (item for item in polled(self.items) if not isinstance(item, Constraint))

    def on_integers(self) -> Iterator[Constraint]:
        return (item for item in polled(self.items) if isinstance(item, Constraint))


def relations_of(model: Model, precision: Precision) -> Relations:
    """Raises InputError for a constraint that is malformed, or that scaling cannot restate."""
    relations = Relations(model, precision, variables=model.variables[:])
    for constraint in polled(model.constraints):
        if not _is_float_builtin(constraint.name):  # validation refuses it if it is unknown
            relations.items.append(constraint)
        elif cause := _misfit(constraint):
            raise refusal_of(model, constraint, cause)
        else:
            _Translation(relations, constraint).add()
    return relations


class _Translation:
    """Adds the relations that one constraint stands for."""

    def __init__(self, relations: Relations, source: Constraint) -> None:
        self._relations = relations
        self._source = source

    def add(self) -> None:
        name, args = self._source.name.replace("float_", ""), self._source.args
        match name:
            case "pyfzn_optional_float":
                if isinstance(args[1], Variable):
                    self._relations.presences.setdefault(args[1], args[0])
            case "set_in":
                self._add_domain(
                    args[0], [(low, high) for low, high in rows_of(2, args[1].args) if low <= high]
                )
            case "int2float":
                self._add_sum([1, -1], args, "eq", 0)
            case "plus":
                self._add_sum([1, 1, -1], args, "eq", 0)
            case "div" if isinstance(args[1], Variable):
                reciprocal = self._new_variable("float")
                self._add_function("reciprocal", [args[1]], reciprocal)
                self._add_function("times", [args[0], reciprocal], args[2])
            case "div":
                self._add_sum([-1, args[1]], args[::2], "eq", 0)
            case "pow":
                self._add_function("times", [args[0]] * int(args[1]), args[2])
            case "times" | "abs" | "min" | "max":
                self._add_function(name + "imum" * name.startswith("m"), args[:-1], args[-1])
            case "array_minimum" | "array_maximum":
                self._add_function(name.removeprefix("array_"), args[1], args[0])
            case "array_element" | "array_var_element":
                self._add_function("element", args[1], args[2], args[0])
            case _:
                relation, underscore, form = name.removeprefix("lin_").partition("_")
                weights, cells, total = args[:3] if name.startswith("lin_") else ([1, -1], args[:2], 0)
                self._add_sum(weights, cells, relation, total, underscore + form, args[-1])

    def _add_sum(
        self,
        weights: Iterable[float],
        cells: Iterable[Expr],
        relation: str,
        total: float,
        form: str = "",
        truth: Expr = None,
    ) -> None:
        read = self._relations.precision.read
        terms: dict[Variable, Reading] = {}
        rest = read(total)
        for weight, cell in zip(map(read, weights), cells, strict=True):
            if isinstance(cell, Variable):
                terms[cell] = _plus(terms[cell], weight) if cell in terms else weight
            else:
                rest = _plus(rest, _times(_times(weight, MINUS_ONE), read(cell)))
        terms = {variable: weight for variable, weight in terms.items() if weight.value}
        if form and truth is True:
            form = ""
        self._relations.items.append(Sum(self._source, terms, relation, rest, form, truth))

    def _add_function(self, name: str, cells: list[Expr], result: Expr, position: Expr = None) -> None:
        read = self._relations.precision.read
        operands = [cell if isinstance(cell, Variable) else read(cell) for cell in polled(cells)]
        if not isinstance(result, Variable):
            constant, result = result, self._new_variable("float")
            self._relations.items.append(Function(self._source, name, operands, result, position))
            self._add_sum([1], [result], "eq", constant)
        else:
            self._relations.items.append(Function(self._source, name, operands, result, position))

    def _add_domain(self, cell: Expr, ranges: list[tuple[float, float]]) -> None:
        ranges = [(low, high) for low, high in ranges if not (low == high and isinf(low))]
        if not ranges:
            self._add_integer("bool_clause", [], [])
        elif len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
            self._add_sum([1], [cell], "eq", ranges[0][0])
        elif all(low == high for low, high in ranges):
            values = sorted({low for low, _ in ranges})
            self._add_function("element", values, cell, self._new_variable("int", IntSet([(1, len(values))])))
        elif len(ranges) == 1:
            self._add_ends(cell, *ranges[0], is_reified=False)
        else:
            insides = [self._new_variable("bool") for _ in ranges]
            for inside, (low, high) in zip(insides, ranges, strict=True):
                self._add_integer("array_bool_and", self._add_ends(cell, low, high, is_reified=True), inside)
            self._add_integer("bool_clause", insides, [])

    def _add_ends(self, cell: Expr, low: float, high: float, *, is_reified: bool) -> list[Expr]:
        """Return the truths of the comparisons with the finite ends."""
        truths = []
        for sign, end in ((-1, low), (1, high)):
            if isfinite(end):
                truths.append(self._new_variable("bool") if is_reified else True)
                # MiniZinc states "above zero" as the least float that there is.
                relation, total = ("lt", 0) if -float_info.min < sign * end < 0 else ("le", sign * end)
                self._add_sum([sign], [cell], relation, total, "_reif", truths[-1])
        return truths

    def _add_integer(self, name: str, *args: Expr) -> None:
        self._relations.items.append(Constraint(name, list(args), self._source.offset))

    def _new_variable(self, kind: str, domain: IntSet | None = None) -> Variable:
        return new_variable(self._relations.variables, kind, self._source.offset, domain)


def new_variable(variables: list[Variable], kind: str, offset: int, domain: IntSet | None = None) -> Variable:
    variables.append(Variable(f"X_INTRODUCED_float_{len(variables)}_", len(variables), kind, domain, offset))
    return variables[-1]


def _plus(a: Reading, b: Reading) -> Reading:
    return Reading(a.value + b.value, a.error + b.error, a.doubt + b.doubt, a.leeway + b.leeway)


def _times(a: Reading, b: Reading) -> Reading:
    distances = (
        abs(float(a.value)) * of_b + abs(float(b.value)) * of_a
        for of_a, of_b in zip(a[1:], b[1:], strict=True)
    )
    return Reading(a.value * b.value, *distances)


def _is_float_builtin(name: str) -> bool:
    return name in SIGNATURES or name in _NONLINEAR


def _misfit(constraint: Constraint) -> str | None:
    name, args = constraint.name, constraint.args
    if name not in SIGNATURES:
        return "is not a linear function of integers. Look its values up in a table with an integer index"
    if len(args) != (count := SIGNATURES[name].count(",") + 1):
        return f"takes {count} arguments, not {len(args)}"
    if cause := mismatch(SIGNATURES[name], args):
        return f"is malformed: {cause}"
    if name == "float_set_in" and not _is_set_of_floats(args[1]):
        return "is malformed: argument 2 must be a set of floats"
    if not all(isfinite(cell) for arg in args for cell in cells_of(arg) if isinstance(cell, float)):
        return "holds a float that is not finite"
    if name == "float_div" and not args[1]:
        return "divides by zero"
    if name == "float_pow" and args[1] not in range(HIGHEST_POWER + 1):
        return f"needs a whole exponent from 0 to {HIGHEST_POWER}"
    return None


def _is_set_of_floats(arg: Expr) -> bool:
    if not (isinstance(arg, Annotation) and arg.name == "float_set" and len(arg.args) % 2 == 0):
        return False
    return all(type(end) in (int, float) and not isnan(end) for end in arg.args)
