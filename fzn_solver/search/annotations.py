"""Reads the solve item's annotations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property

from fzn_solver.flatzinc.model import Annotation, Expr, Variable, cells_of
from fzn_solver.posting.problem import Problem
from fzn_solver.search.brancher import Brancher
from fzn_solver.search.labelling import VALUE_CHOICES, VARIABLE_CHOICES, Labelling
from fzn_solver.search.random import Random

_SYNONYMS = {"indomain": "indomain_min", "impact": "dom_w_deg"}
_BY_DEGREE = ("occurrence", "most_constrained", "dom_w_deg")


class Directions:
    """What a model says about its search."""

    def __init__(self, problem: Problem, random: Random, warn: Callable[[str], None]) -> None:
        self.branchers: list[Brancher] = []
        self._problem = problem
        self._random = random
        self._warn = warn
        self._warned: set[str] = set()
        for annotation in problem.model.search:
            self._read(annotation)

    def _read(self, annotation: Expr) -> None:
        match annotation:
            case Annotation(name="seq_search", args=[list(steps)]):
                for step in steps:
                    self._read(step)
            case Annotation(name="int_search" | "bool_search", args=[list(cells), variable, value, *_]):
                self._label(
                    cells, self._choice(variable, VARIABLE_CHOICES), self._choice(value, VALUE_CHOICES)
                )
            case _:
                self._ignore(annotation)

    def _label(self, cells: list[Expr], variable_choice: str, value_choice: str) -> None:
        variables = [cell for cell in cells if isinstance(cell, Variable)]
        degrees = [self._degrees[v] if variable_choice in _BY_DEGREE else 0 for v in variables]
        views = self._problem.context.views(variables)
        values = self._problem.engine.values
        self.branchers.append(Labelling(values, self._random, views, degrees, variable_choice, value_choice))

    def _choice(self, annotation: Expr, choices: tuple[str, ...]) -> str:
        name = annotation.name if isinstance(annotation, Annotation) else ""
        name = _SYNONYMS.get(name, name)
        if name in choices:
            return name
        self._ignore(annotation)
        return choices[0]

    def _ignore(self, annotation: Expr) -> None:
        name = annotation.name if isinstance(annotation, Annotation) else f"{annotation!r:.40}"
        if name not in self._warned:
            self._warned.add(name)
            self._warn(f"ignoring the search annotation '{name}', which is unknown or has other arguments")

    @cached_property
    def _degrees(self) -> Counter[Variable]:
        args = (arg for constraint in self._problem.model.constraints for arg in constraint.args)
        return Counter(cell for arg in args for cell in cells_of(arg) if isinstance(cell, Variable))
