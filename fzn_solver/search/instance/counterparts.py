"""Ties the counterparts of a graph to the engine's variables."""

from __future__ import annotations

from collections.abc import Sequence

from fzn_solver.engine.literals import Literal, View, minus, negation
from fzn_solver.posting.problem import Problem
from fzn_solver.structure.graph.nodes import Counterpart, Op


class Counterparts:
    """Each is a view and an offset. Their sum is an integer's value, and is not negative for a truth."""

    def __init__(self, problem: Problem, counterparts: Sequence[Counterpart]) -> None:
        self._readings: list[tuple[View, int, bool]] = []
        for _, variable, member in counterparts:
            if member is None:
                self._readings.append((*problem.readings[variable.index], variable.kind == "bool"))
            else:
                view, bound = problem.context.members(variable)[member]
                self._readings.append((view, -bound, True))
        self._is_derived = [own.node.op is Op.DERIVED for own in counterparts]

    def values(self, solution: Sequence[int]) -> list[int]:
        """Return the values in one of the engine's solutions."""
        return [
            int(solution[view] + offset >= 0) if is_truth else solution[view] + offset
            for view, offset, is_truth in self._readings
        ]

    def literals(self, values: Sequence[int | None]) -> list[Literal]:
        """Return the literals that fix the decisions, and then those that fix the derived values, least first."""
        known = [(k, value) for k, value in enumerate(values) if value is not None]
        literals: list[Literal] = []
        for k, value in sorted(known, key=lambda own: (1, own[1]) if self._is_derived[own[0]] else (0, 0)):
            view, offset, is_truth = self._readings[k]
            if is_truth:
                literals.append((view, -offset) if value else negation((view, -offset)))
            else:
                literals += (view, value - offset), (minus(view), offset - value)
        return literals
