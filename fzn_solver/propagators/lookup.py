"""result = cells[index], on bounds alone, for tables too large to have a literal per cell."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import geq, leq, opposite
from cython.cimports.fzn_solver.engine.store import at_lb, at_ub, because, lb, ub
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class Lookup(Propagator):
    """The index counts from 1, and is already within the table."""

    def __init__(self, position: i32, cells: list[int], result: i32) -> None:
        self.position = position
        self.result = result
        for cell in cells:
            self.cells.push_back(cell)

    def watched(self) -> list[int]:
        return [self.position, opposite(self.position), self.result, opposite(self.result)]

    def claim(self, token: int) -> tuple[object, ...]:
        return "lookup", self.position, list(self.cells), self.result

    def propagate(self, store: Store) -> bint:
        if not (
            self.skip_misfits(store, self.position) and self.skip_misfits(store, opposite(self.position))
        ):
            return False
        first, last = lb(store, self.position), ub(store, self.position)
        least: i64 = INF
        most: i64 = -INF
        for k in range(first - 1, last):
            least, most = min(least, self.cells[k]), max(most, self.cells[k])
        store.work += (last - first) // 8
        low, high = at_lb(store, self.position), at_ub(store, self.position)
        return self.imply(store, low, high, geq(self.result, least)) and self.imply(
            store, low, high, leq(self.result, most)
        )

    def skip_misfits(self, store: Store, side: i32) -> bint:
        """Raise the index, or its opposite, past the cells that the result cannot equal."""
        bound = lb(store, side)
        while bound <= ub(store, side) and not self.fits(store, self.cells[abs(bound) - 1]):
            bound += 1
        if bound == lb(store, side):
            return True
        because(store, at_lb(store, side))
        because(store, at_lb(store, self.result))
        because(store, at_ub(store, self.result))
        return self.conclude(store, geq(side, bound))

    def fits(self, store: Store, cell: i64) -> bint:
        return lb(store, self.result) <= cell <= ub(store, self.result)
