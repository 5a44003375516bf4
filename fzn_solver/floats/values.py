"""Lists the values of a float that has only a few, as a divisor must."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction

from fzn_solver.flatzinc.model import Variable
from fzn_solver.flatzinc.rationals import Reading
from fzn_solver.floats.definitions import Branches, Definitions
from fzn_solver.floats.lattice import Lattice, plus
from fzn_solver.floats.relations import Function, Number, Sum
from fzn_solver.polling import polled

MOST_VALUES = 10_000
MOST_PAIRS = 200_000
DEEPEST_DEFINITION = 30
Few = set[Fraction] | None
"""None stands for too many values."""


class ValueSets:
    def __init__(self, definitions: Definitions, lattice_of: Callable[[Number], Lattice]) -> None:
        self._definitions = definitions
        self._lattice_of = lattice_of
        self._multiples: dict[Variable, set[int] | None] = {}

    def multiples_of(self, number: Number, depth: int = 0) -> set[int] | None:
        """Return a set that holds each multiple that the number can have, or None if there are too many."""
        lattice = self._lattice_of(number)
        if isinstance(number, Reading):
            return {int(lattice.low)}
        if number not in self._multiples:
            is_followed = number.kind == "float" and depth < DEEPEST_DEFINITION
            found: Iterable[int] | None = None
            if is_followed and (values := self._by_definition(number, depth + 1)) is not None:
                found = (int(value / lattice.step) for value in values)
            elif number.domain is not None and number.domain.size() <= MOST_VALUES:
                found = number.domain
            elif plus(lattice.high, -lattice.low) < MOST_VALUES:
                found = range(int(lattice.low), int(lattice.high) + 1)
            self._multiples[number] = (
                None if found is None else {k for k in found if lattice.low <= k <= lattice.high}
            )
        return self._multiples[number]

    def _of(self, number: Number, depth: int) -> Few:
        multiples, step = self.multiples_of(number, depth), self._lattice_of(number).step
        return None if multiples is None else {multiple * step for multiple in multiples}

    def _by_definition(self, variable: Variable, depth: int) -> Few:
        match definition := self._definitions.of[variable]:
            case Sum():
                return self._solving(definition, variable, depth)
            case Branches(equations, is_optional=False):
                return _union(self._solving(equation, variable, depth) for equation in equations)
            case Function(name="element" | "minimum" | "maximum"):
                return _union(self._of(operand, depth) for operand in definition.operands)
            case Function(name="times"):
                values: Few = {Fraction(1)}
                for operand in definition.operands:
                    values = _combined(operator.mul, values, self._of(operand, depth))
                return values
        return None

    def _solving(self, equation: Sum, variable: Variable, depth: int) -> Few:
        own = equation.terms[variable].value
        values: Few = {equation.total.value / own}
        for x, weight in equation.terms.items():
            if x is not variable and values is not None:
                terms = _combined(operator.mul, {weight.value / own}, self._of(x, depth))
                values = _combined(operator.sub, values, terms)
        return values


def _union(sets: Iterable[Few]) -> Few:
    union: set[Fraction] = set()
    for values in sets:
        union |= values or set()
        if values is None or len(union) > MOST_VALUES:
            return None
    return union


def _combined(operation: Callable[[Fraction, Fraction], Fraction], left: Few, right: Few) -> Few:
    if left is None or right is None or len(left) * len(right) > MOST_PAIRS:
        return None
    return _union({operation(a, b) for b in right} for a in polled(left))
