"""Reads the solve item's annotations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count, repeat
from typing import NamedTuple, TypeVar

from fzn_solver.engine.literals import INFINITY, View
from fzn_solver.flatzinc.model import Annotation, Expr, Variable, kind_of
from fzn_solver.flatzinc.names import printable
from fzn_solver.heuristics.random import Random
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.hints import add_hints
from fzn_solver.search.branching.labelling import VALUE_CHOICES, VARIABLE_CHOICES, Labelling
from fzn_solver.search.branching.set_labelling import SetLabelling
from fzn_solver.search.restarts import geometric, luby

_SYNONYMS = {
    "indomain": "indomain_min",
    "random": "random_order",
    **dict.fromkeys(("impact", "afc_size_max", "activity_size_max", "action_size_max"), "dom_w_deg"),
}
_VARIABLE_CHOICES_FOR_SETS = (
    *("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "random_order"),
)
LONGEST_NAME = 60  # in a warning
Number = TypeVar("Number", int, float)
_BY_DEGREE = ("occurrence", "most_constrained", "dom_w_deg")


class Relaxation(NamedTuple):
    views: list[View]
    percent_kept: int


class Directions:
    """What a model says about its search. Whatever cannot be followed gets a warning."""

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
        self._restart_name = ""
        for annotation in problem.model.search:
            self._read(annotation)
        if self._restart_name and (problem.is_free or not self.branchers):
            cause = "under -f" if problem.is_free else "with no int_search, bool_search or set_search"
            self._ignore(self._restart_name, f"since {cause} pyfzn's own search decides when to restart")

    def _read(self, annotation: Expr) -> None:
        match annotation:
            case Annotation(name="seq_search" | "warm_start_array", args=[list(steps)]):
                for step in steps:
                    self._read(step)
            case Annotation(
                name="int_search" | "bool_search" | "set_search", args=[list(cells), variable, value, *rest]
            ):
                choices = self._choice(variable, VARIABLE_CHOICES), self._choice(value, VALUE_CHOICES)
                self._label(annotation.name, cells, *choices)
                self._explore(rest)
            case Annotation(name="int_assign", args=[list(cells), value]):
                self._label(annotation.name, cells, "input_order", self._choice(value, VALUE_CHOICES))
            case Annotation(name="priority_search", args=[list(cells), list(searches), variable, *rest]):
                self._prioritise(cells, searches, self._choice(variable, VARIABLE_CHOICES))
                self._explore(rest)
            case Annotation(name="warm_start", args=[list(cells), list(values)]):
                self._hint(annotation.name, cells, values)
            case Annotation(name="relax_and_reconstruct", args=[list(cells), int(percent)]):
                self._relax(cells, percent)
            case Annotation(name="relax_and_reconstruct", args=[list(cells), int(percent), list(first)]):
                self._relax(cells, percent)
                if first:
                    self._hint(annotation.name, cells, first)
            case Annotation(name="restart_none", args=[]):
                self._restart(annotation.name, None)
            case Annotation(name="restart_constant" as name, args=[int(scale)]):
                self._restart(name, repeat(self._at_least_one(name, scale)))
            case Annotation(name="restart_linear" as name, args=[int(scale)]):
                step = self._at_least_one(name, scale)
                self._restart(name, count(step, step))
            case Annotation(name="restart_luby" as name, args=[int(scale)]):
                self._restart(name, luby(self._at_least_one(name, scale)))
            case Annotation(name="restart_geometric" as name, args=[int(base) | float(base), int(scale)]):
                self._restart(
                    name, geometric(self._at_least_one(name, base), self._at_least_one(name, scale))
                )
            case Annotation(name=name) if name.endswith(("min_goal", "max_goal", "sat_goal")):
                self._ignore(name, "which counts only inside goal_hierarchy")
            case Annotation(name="assume"):
                self._ignore("assume", "which counts only directly on the solve item")
            case _:
                self._ignore(_name_of(annotation))

    def _label(self, name: str, cells: list[Expr], variable_choice: str, value_choice: str) -> None:
        """Integers and Booleans come before any sets in the same array."""
        variables = self._variables(name, cells, "int", "bool", "set")
        sets = [self._context.members(x) for x in variables if x.kind == "set"]
        if (numbers := [x for x in variables if x.kind != "set"]) or not sets:
            self.views += self._context.views(numbers)
            self.branchers.append(self._labelling(numbers, variable_choice, value_choice))
        if sets:
            self.branchers.append(SetLabelling(self._random, sets, variable_choice, value_choice))
            if variable_choice not in _VARIABLE_CHOICES_FOR_SETS:
                self._tell(f"{name}: on sets, '{variable_choice}' is read as first_fail")
            if "split" in value_choice or "interval" in value_choice:
                self._tell(f"{name}: on sets, '{value_choice}' is read as indomain_min")

    def _explore(self, strategies: list[Expr]) -> None:
        for strategy in strategies:
            if (name := _name_of(strategy)) != "complete":
                self._ignore(name, "since every search is complete")

    def _labelling(self, cells: list[Expr], variable_choice: str, value_choice: str) -> Labelling:
        degrees = [self._degrees[cell] if variable_choice in _BY_DEGREE else 0 for cell in cells]
        values, views = self._problem.engine.values, self._context.views(cells)
        return Labelling(values, self._random, views, degrees, variable_choice, value_choice)

    def _prioritise(self, delegates: list[Expr], searches: list[Expr], variable_choice: str) -> None:
        from fzn_solver.search.branching.priority import Priority

        if len(delegates) != len(searches) or any(kind_of(x) not in ("int", "bool") for x in delegates):
            self._ignore("priority_search", "which needs one integer for each of its searches")
            return
        outer, steps = self.branchers, []
        for search in searches:
            self.branchers = []
            self._read(search)
            steps.append(self.branchers)
        # A constant is only ranked, so the engine's most extreme value can stand for one beyond it.
        ranked = [
            x if isinstance(x, Variable) else max(1 - INFINITY, min(x, INFINITY - 1)) for x in delegates
        ]
        self.branchers = [*outer, Priority(self._labelling(ranked, variable_choice, "indomain_min"), steps)]

    def _hint(self, name: str, cells: list[Expr], values: list[Expr]) -> None:
        for fault in add_hints(self.hints, self._problem, cells, values):
            self._tell(f"{name}: {fault}")

    def _relax(self, cells: list[Expr], percent: int) -> None:
        name = "relax_and_reconstruct"
        if self._problem.objective is None:
            self._ignore(name, "which needs an objective to improve")
            return
        if self.relaxation is not None:
            self._ignore(name, "since the model has another, and only one can be followed")
        kept = max(0, min(percent, 100))
        if kept != percent:
            self._tell(f"{name}: {percent} is no percentage, and is read as {kept}")
        self.relaxation = Relaxation(self._context.views(self._variables(name, cells, "int", "bool")), kept)

    def _restart(self, name: str, limits: Iterator[int] | None) -> None:
        if self._restart_name:
            self._ignore(self._restart_name, f"since only one kind of restart can be followed, here '{name}'")
        self._restart_name, self.restarts = name, limits

    def _at_least_one(self, name: str, number: Number) -> Number | int:
        if number >= 1:
            return number
        self._tell(f"{name}: its numbers must be 1 or more, so {number} is read as 1")
        return 1

    def _variables(self, name: str, cells: list[Expr], *kinds: str) -> list[Variable]:
        """Return the cells that are variables of these kinds. A constant has nothing left to decide."""
        for kind in sorted({*map(kind_of, cells)} - {*kinds, "float"}):
            self._tell(f"{name}: ignoring its elements of type {kind}")
        return [cell for cell in cells if isinstance(cell, Variable) and cell.kind in kinds]

    def _choice(self, annotation: Expr, choices: tuple[str, ...]) -> str:
        name = _name_of(annotation)
        if (meant := _SYNONYMS.get(name, name)) in choices:
            return meant
        self._ignore(name)
        return choices[0]

    def _ignore(self, name: str, reason: str = "which is unknown or has other arguments") -> None:
        self._tell(f"ignoring the search annotation '{name}', {reason}")

    def _tell(self, warning: str) -> None:
        if warning not in self._warned:
            self._warned.add(warning)
            self._warn(warning)

    @cached_property
    def _degrees(self) -> Counter[Variable]:
        cells = (cell for constraint in self._problem.model.constraints for cell in constraint.cells())
        return Counter(cell for cell in cells if isinstance(cell, Variable))


def _name_of(annotation: Expr) -> str:
    return printable(
        annotation.name if isinstance(annotation, Annotation) else repr(annotation), LONGEST_NAME
    )
