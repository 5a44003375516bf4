"""Branch and bound on the linear relaxation, as an arm of the free search."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from fzn_solver.engine.literals import View, minus, positive
from fzn_solver.posting.linear import simplified
from fzn_solver.posting.linearising.constraints import linearise
from fzn_solver.posting.linearising.rows import Row, Rows, TooLarge
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.costs import Costs
from fzn_solver.search.episode import Episode
from fzn_solver.search.relaxation.branching import Fractional
from fzn_solver.search.relaxation.node import Node
from fzn_solver.search.relaxation.pool import Pool
from fzn_solver.search.relaxation.subtours import subtour_cuts
from fzn_solver.search.restarts import luby
from fzn_solver.search.strategy import Strategy

NAME = "linear relaxation"
MOST_TERMS = 600_000
WORK_PER_TERM = 100  # of interpreted code, in the engine's units
RESTART_CONFLICTS = 50
ROOT_WORK = 2_000_000
IDLE_SOLVES = 30


class RelaxedSearch:
    def __init__(self, strategy: Strategy, objective: View, costs: Costs, rows: Rows) -> None:
        from fzn_solver.search.relaxation.highs import Simplex  # with NumPy, this takes 0.1 s

        self._strategy = strategy
        self._rows = rows
        context = rows.context
        bounding = Row(*simplified(context, [*costs.terms, (-1, objective)], -costs.constant))
        self._pool = pool = Pool(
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
        self._brancher = Fractional(self.node)
        self._limits = luby(RESTART_CONFLICTS)
        self.has_root = False
        self.root_value = -inf
        """The bound that the simplex has reached at the root, as a float."""

    def turn(self) -> Iterator[Episode]:
        if not self.has_root:
            yield from self._solve_root()
            return
        self._pool.retire(IDLE_SOLVES, self.node.point, self.node.simplex)
        limit = next(self._limits)
        yield Episode(
            NAME, self.branchers(), limit, work=self._strategy.episode_work * limit // RESTART_CONFLICTS
        )

    def branchers(self) -> list[Brancher]:
        self._brancher.aim_at(self._strategy.best or [])
        return [self._brancher, *self._strategy.free_branchers]

    def _solve_root(self) -> Iterator[Episode]:
        """One step of it."""
        node = self.node
        node.solve_root(ROOT_WORK)
        yield self._strategy.pause()._replace(name=NAME)
        self.root_value = node.value
        if node.is_settled and not (node.is_optimal() and self._cut()):
            self.has_root = True
            self._pool.retire(1, node.point, node.simplex)

    def _cut(self) -> bool:
        cuts = list(subtour_cuts(self._rows, self._pool, self.node.point))
        for cut in cuts:
            self._pool.add(cut)
            self._pool.activate(len(self._pool.rows) - 1, self.node.simplex)
        self.node.reconsider()
        return bool(cuts)


def relaxed_search(strategy: Strategy, objective: View, costs: Costs) -> RelaxedSearch | None:
    """None if the model or its numbers are too large."""
    is_modest = Rows(strategy.problem.context, 0).is_modest([*costs.terms, (1, objective)], costs.constant)
    rows = rows_of(strategy) if is_modest else None
    return None if rows is None else RelaxedSearch(strategy, objective, costs, rows)


def rows_of(strategy: Strategy) -> Rows | None:
    rows = Rows(strategy.problem.context, MOST_TERMS)
    try:
        for clique in strategy.cliques:
            rows.count([(minus(view), -bound) for view, bound in clique], 1, is_equation=False)
        linearise(rows, strategy.problem.constraints)
    except TooLarge:
        return None
    finally:
        strategy.charge(WORK_PER_TERM * (MOST_TERMS - rows.terms_left))
    return rows


def _without_totals(rows: list[Row], costs: Costs) -> list[Row]:
    """A row that only adds up costs is long, and says nothing that the simplex's own objective does not."""
    totals = set(costs.expanded)
    homes: dict[View, list[int]] = {}
    for number, row in enumerate(rows):
        for _, view in row.terms:
            if positive(view) in totals:
                homes.setdefault(positive(view), []).append(number)
    dropped: set[int] = set()
    for total in costs.expanded:
        if len(left := set(homes.get(total, [])) - dropped) == 1:
            dropped |= left
    return [row for number, row in enumerate(rows) if number not in dropped]
