"""A sum of rows with whole multipliers: an ordinary linear constraint, which is propagated once.

See Neumaier and Shcherbina, Safe bounds in linear and mixed-integer linear programming, 2004.
"""

from __future__ import annotations

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import to_pair, true_lit

from fzn_solver.engine.agenda import Agenda
from fzn_solver.engine.store import Store
from fzn_solver.propagators.linear import LinearAtMost
from fzn_solver.search.relaxation.pool import RowPool


class Combination(LinearAtMost):
    """It is written anew once backtracking has undone what it inferred."""

    def __init__(self, pool: RowPool) -> None:
        super().__init__([], 0, to_pair(true_lit()))
        self.pool = pool

    def subscribe(self, agenda: Agenda, store: Store) -> None:
        """Nothing wakes it."""

    def claim(self, token: int) -> tuple[object, ...]:
        rows = [(multiplier.first, *self.pool.rows[multiplier.second]) for multiplier in self.multipliers]
        return "combination", rows, *self.row()[:2]

    def propagate(self, store: Store) -> bint:
        return True

    def enforce(self, store: Store) -> bint:
        self.limit = self.pool.combine(address(self.multipliers), address(self.terms))
        self.prepare(store)
        self.first_event = store.trail.size()
        store.work += self.terms.size()
        return LinearAtMost.propagate(self, store)

    def is_cited(self, store: Store) -> bint:
        return self.first_event < store.trail.size() and store.trail[self.first_event].source == self.index
