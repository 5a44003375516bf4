"""The linear relaxation of a model: its rows, the simplex that solves it, and the brancher that follows it."""

from __future__ import annotations

from fzn_solver.engine.literals import View, positive
from fzn_solver.posting.linear import simplified
from fzn_solver.posting.linearising.constraints import linearise
from fzn_solver.posting.linearising.rows import Row, Rows, TooLarge
from fzn_solver.search.costs import Costs
from fzn_solver.search.relaxation.branching import Fractional
from fzn_solver.search.relaxation.node import Node
from fzn_solver.search.relaxation.pool import RowPool
from fzn_solver.search.relaxation.subtours import subtour_cuts
from fzn_solver.search.state import State

WORK_PER_TERM = 100  # of interpreted code, in the engine's units


class LinearProgram:
    """Minimises the sum of the costs over those rows that have been violated of late."""

    def __init__(self, state: State, rows: Rows) -> None:
        from fzn_solver.search.relaxation.highs import Simplex  # with NumPy, this takes 0.1 s

        context, objective, costs = state.context, state.objective, state.costs
        self._rows = rows
        bounding = Row(*simplified(context, [*costs.terms, (-1, objective)], -costs.constant))
        self._pool = pool = RowPool(
            [bounding, *_without_totals(rows.all, costs), Row([(1, objective)], context.upper(objective))]
        )
        weights = [0] * len(pool.views)
        for weight, view in costs.terms:
            if not context.is_fixed(view):
                weights[pool.column_of(view)] = weight if view == positive(view) else -weight
        self.node = Node(context.engine, pool, Simplex(weights), objective)
        for number, row in enumerate(pool.rows):
            if row.is_equation:
                pool.activate(number, self.node.simplex)
        self.brancher = Fractional(self.node)

    def retire_rows(self, idle_solves: int) -> None:
        """Take out the rows that have been slack in so many solves."""
        self._pool.retire(idle_solves, self.node.point, self.node.simplex)

    def add_cuts(self) -> bool:
        """Return whether any cut separates the present optimum."""
        cuts = list(subtour_cuts(self._rows, self._pool, self.node.point))
        for cut in cuts:
            self._pool.add(cut)
            self._pool.activate(len(self._pool.rows) - 1, self.node.simplex)
        self.node.reconsider()
        return bool(cuts)


def program_of(state: State) -> LinearProgram | None:
    """Return the relaxation, or None if the model or its numbers are too large."""
    costs = state.costs
    is_modest = Rows(state.context, 0).is_modest([*costs.terms, (1, state.objective)], costs.constant)
    rows = rows_of(state) if is_modest else None
    return None if rows is None else LinearProgram(state, rows)


def rows_of(state: State) -> Rows | None:
    most_terms = state.params.relaxation.most_terms
    rows = Rows(state.context, most_terms)
    try:
        linearise(rows, state.problem.constraints)
    except TooLarge:
        return None
    finally:
        state.charge(WORK_PER_TERM * (most_terms - rows.terms_left))
    return rows


def _without_totals(rows: list[Row], costs: Costs) -> list[Row]:
    """Return the rows but those that only add up costs, which are long and repeat the simplex's objective."""
    totals = set(costs.subtotals)
    homes: dict[View, list[int]] = {}
    for number, row in enumerate(rows):
        for _, view in row.terms:
            if positive(view) in totals:
                homes.setdefault(positive(view), []).append(number)
    dropped: set[int] = set()
    for total in costs.subtotals:
        if len(left := set(homes.get(total, [])) - dropped) == 1:
            dropped |= left
    return [row for number, row in enumerate(rows) if number not in dropped]
