"""Restates the solve item's annotations, so that the search sees integers alone."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import isfinite

from fzn_solver.flatzinc.model import Annotation, Expr, Variable, kind_of
from fzn_solver.polling import polled

LARGEST_HINT = 2**62


class Annotations:
    """`multiples` has the integer variable for each float, and `steps` what one unit of that integer is worth."""

    def __init__(self, multiples: Mapping[Variable, Variable], steps: Mapping[Variable, Fraction]) -> None:
        self._multiples = multiples
        self._steps = steps

    def restated(self, item: Expr) -> Expr:
        match item:
            case list():
                return list(map(self.restated, polled(item)))
            case Variable():
                return self._multiples.get(item, item)
            case Annotation(name="warm_start", args=[list(cells), list(values)]):
                return Annotation(item.name, [self.restated(cells), self._hints(cells, values)])
            case Annotation(name="relax_and_reconstruct", args=[list(cells), percent, list(values)]):
                return Annotation(item.name, [self.restated(cells), percent, self._hints(cells, values)])
            case Annotation(name="float_search", args=[list(cells), _, *choices]):  # it needs no precision
                variables = [cell for cell in cells if isinstance(cell, Variable)]
                return Annotation("int_search", [self.restated(variables), *choices])
            case Annotation():
                return Annotation(item.name, self.restated(item.args))
        return item

    def _hints(self, cells: list[Expr], values: list[Expr]) -> list[Expr]:
        return [*map(self._hint, polled(cells), values), *values[len(cells) :]]

    def _hint(self, cell: Expr, value: Expr) -> Expr:
        """Return the multiple that is nearest to a float's hinted value."""
        if kind_of(cell) != "float" or type(value) not in (int, float) or not isfinite(value):
            return self.restated(value)
        step = self._steps[self._multiples[cell]] if isinstance(cell, Variable) else 1
        return max(-LARGEST_HINT, min(round(Fraction(value) / step), LARGEST_HINT))
