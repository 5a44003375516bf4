"""HiGHS's dual simplex (Huangfu and Hall, 2018), kept warm between calls."""

from __future__ import annotations

from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import highspy

LARGEST_COST = 1e4
Floats: TypeAlias = Any  # a sequence, which compiled code takes as a vector


class SimplexStatus(IntEnum):
    OPTIMAL = 0
    CUT_OFF = 1
    INFEASIBLE = 2
    UNFINISHED = 3
    FAILED = 4


class Answer(NamedTuple):
    verdict: SimplexStatus
    iterations: int
    multipliers: Floats
    """Of the rows. With the costs, or alone if it is infeasible, they sum to the inequality that shows the verdict."""
    point: Floats = ()
    value: float = 0


_VERDICTS = {
    highspy.HighsModelStatus.kOptimal: SimplexStatus.OPTIMAL,
    highspy.HighsModelStatus.kObjectiveBound: SimplexStatus.CUT_OFF,
    highspy.HighsModelStatus.kInfeasible: SimplexStatus.INFEASIBLE,
    highspy.HighsModelStatus.kIterationLimit: SimplexStatus.UNFINISHED,
}
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "parallel": "off",
    "simplex_dual_edge_weight_strategy": 1,  # Devex, whose weights cost nothing to restore after rows change
}


class Simplex:
    def __init__(self, costs: list[int]) -> None:
        count = len(costs)
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._scale = max(1, max(map(abs, costs), default=0) / LARGEST_COST)
        self._highs.addVars(count, [0] * count, [0] * count)
        self._highs.changeColsCost(count, list(range(count)), [cost / self._scale for cost in costs])

    def add_row(self, columns: list[int], coefficients: list[int], limit: int, is_equation: bool) -> None:
        self._highs.addRow(
            limit if is_equation else -highspy.kHighsInf, limit, len(columns), columns, coefficients
        )

    def drop_rows(self, positions: list[int]) -> None:
        self._highs.deleteRows(len(positions), positions)

    def bound(self, columns: list[int], lows: list[int], highs: list[int]) -> None:
        if columns:
            self._highs.changeColsBounds(len(columns), columns, lows, highs)

    def solve(self, cutoff: float, most_iterations: int) -> Answer:
        highs = self._highs
        highs.setOptionValue("objective_bound", cutoff / self._scale)
        highs.setOptionValue("simplex_iteration_limit", most_iterations)
        highs.run()
        verdict = _VERDICTS.get(highs.getModelStatus(), SimplexStatus.FAILED)
        iterations = max(0, highs.getInfoValue("simplex_iteration_count")[1])
        if verdict == SimplexStatus.INFEASIBLE and highs.getDualRayExist()[1]:
            return Answer(verdict, iterations, (-highs.getDualRay()[2]).tolist())
        value = self._scale * highs.getObjectiveValue()
        if verdict not in (SimplexStatus.OPTIMAL, SimplexStatus.CUT_OFF):
            return Answer(verdict, iterations, (), (), value)
        solution = highs.getSolution()
        multipliers = [-self._scale * dual for dual in solution.row_dual]
        if verdict == SimplexStatus.CUT_OFF:
            return Answer(verdict, iterations, multipliers)
        return Answer(verdict, iterations, multipliers, solution.col_value, value)
