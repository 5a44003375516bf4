"""Reads the solve item's annotations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count, repeat
from typing import NamedTuple

from fzn_solver.engine.literals import INFINITY, View
from fzn_solver.flatzinc.model import Annotation, Expr, Variable, cells_of, kind_of
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.labelling import VALUE_CHOICES, VARIABLE_CHOICES, Labelling
from fzn_solver.search.branching.set_labelling import SetLabelling
from fzn_solver.search.random import Random
from fzn_solver.search.restarts import geometric, luby

_SYNONYMS = {
    "indomain": "indomain_min",
    "random": "random_order",
    **dict.fromkeys(("impact", "afc_size_max", "activity_size_max", "action_size_max"), "dom_w_deg"),
}
_BY_DEGREE = ("occurrence", "most_constrained", "dom_w_deg")


class Relaxation(NamedTuple):
    views: list[View]
    percent_kept: int


class Directions:
    """What a model says about its search."""

    def __init__(self, problem: Problem, random: Random, warn: Callable[[str], None]) -> None:
        self.branchers: list[Brancher] = []
        self.views: list[View] = []
        self.hints: dict[View, int] = {}
        self.restarts: Iterator[int] | None = None
        self.relaxation: Relaxation | None = None
        self._problem = problem
        self._context = problem.context
        self._random = random
        self._warn = warn
        self._warned: set[str] = set()
        for annotation in problem.model.search:
            self._read(annotation)

    def _read(self, annotation: Expr) -> None:
        match annotation:
            case Annotation(name="seq_search" | "warm_start_array", args=[list(steps)]):
                for step in steps:
                    self._read(step)
            case Annotation(
                name="int_search" | "bool_search" | "set_search", args=[list(cells), variable, value, *_]
            ):
                self._label(
                    cells, self._choice(variable, VARIABLE_CHOICES), self._choice(value, VALUE_CHOICES)
                )
            case Annotation(name="int_assign", args=[list(cells), value]):
                self._label(cells, "input_order", self._choice(value, VALUE_CHOICES))
            case Annotation(name="priority_search", args=[list(cells), list(searches), variable, *_]) if len(
                cells
            ) == len(searches) and all(kind_of(cell) in ("int", "bool") for cell in cells):
                self._prioritise(cells, searches, self._choice(variable, VARIABLE_CHOICES))
            case Annotation(name="warm_start", args=[list(cells), list(values)]):
                self._hint(cells, values)
            case Annotation(name="relax_and_reconstruct", args=[list(cells), int(percent), *initial]):
                self.relaxation = Relaxation(self._context.views(_variables(cells, "int", "bool")), percent)
                for values in initial:
                    self._hint(cells, cells_of(values))
            case Annotation(name="restart_none"):
                self.restarts = None
            case Annotation(name="restart_constant", args=[int(scale)]):
                self.restarts = repeat(max(scale, 1))
            case Annotation(name="restart_linear", args=[int(scale)]):
                self.restarts = count(max(scale, 1), max(scale, 1))
            case Annotation(name="restart_luby", args=[int(scale)]):
                self.restarts = luby(max(scale, 1))
            case Annotation(name="restart_geometric", args=[int(base) | float(base), int(scale)]):
                self.restarts = geometric(max(base, 1), max(scale, 1))
            case _:
                self._ignore(annotation)

    def _label(self, cells: list[Expr], variable_choice: str, value_choice: str) -> None:
        choices = variable_choice, value_choice
        if sets := _variables(cells, "set"):
            self.branchers.append(
                SetLabelling(self._random, list(map(self._context.members, sets)), *choices)
            )
            return
        variables = _variables(cells, "int", "bool")
        self.views += self._context.views(variables)
        self.branchers.append(self._labelling(variables, *choices))

    def _labelling(self, cells: list[Expr], variable_choice: str, value_choice: str) -> Labelling:
        degrees = [self._degrees[cell] if variable_choice in _BY_DEGREE else 0 for cell in cells]
        values, views = self._problem.engine.values, self._context.views(cells)
        return Labelling(values, self._random, views, degrees, variable_choice, value_choice)

    def _prioritise(self, delegates: list[Expr], searches: list[Expr], variable_choice: str) -> None:
        from fzn_solver.search.branching.priority import Priority

        outer, steps = self.branchers, []
        for search in searches:
            self.branchers = []
            self._read(search)
            steps.append(self.branchers)
        self.branchers = [
            *outer,
            Priority(self._labelling(delegates, variable_choice, "indomain_min"), steps),
        ]

    def _hint(self, cells: list[Expr], values: list[Expr]) -> None:
        for cell, value in zip(cells, values, strict=False):
            if not isinstance(cell, Variable) or isinstance(value, Variable):
                continue
            if cell.kind == kind_of(value) == "set":
                for member, literal in self._context.members(cell).items():
                    self.hints.setdefault(self._context.as_view(literal), int(member in value))
            elif cell.kind != "set" and isinstance(value, int) and abs(value) < INFINITY:
                self.hints.setdefault(self._context.view(cell), int(value))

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
        cells = (cell for constraint in self._problem.model.constraints for cell in constraint.cells())
        return Counter(cell for cell in cells if isinstance(cell, Variable))


def _variables(cells: list[Expr], *kinds: str) -> list[Variable]:
    return [cell for cell in cells if isinstance(cell, Variable) and cell.kind in kinds]
