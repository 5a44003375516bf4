"""guard -> sum of coefficient * view <= limit."""

from __future__ import annotations

from cython import bint, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, from_pair, geq, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE, Cause, Event
from cython.cimports.fzn_solver.engine.store import at_lb, because, is_false, is_true, lb, past_lb, ub
from cython.cimports.fzn_solver.native import INF, ceil_div, floor_div, i32, i64, i128, narrow, vector, wide

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class LinearAtMost(Propagator):
    """Coefficients are positive, variables distinct, and all sums fit in 126 bits."""

    def __init__(self, terms: list[tuple[int, int]], limit: i128, guard: tuple[int, int]) -> None:
        for coefficient, view in terms:
            self.coefficients.push_back(coefficient)
            self.views.push_back(view)
        self.limit = limit
        self.guard = from_pair(guard)

    def watched(self) -> list[int]:
        return [*list(self.views), self.guard.view]

    def claim(self, token: int) -> tuple[object, ...]:
        return "linear_at_most", self.coefficients, self.views, self.limit, to_pair(self.guard)

    def propagate(self, store: Store) -> bint:
        if is_false(store, self.guard):
            return True
        store.work += self.views.size() // 4
        slack: i128 = self.limit
        unbounded: i32 = NONE
        for k in range(self.views.size()):
            low = lb(store, self.views[k])
            if low != -INF:
                slack -= wide(self.coefficients[k]) * low
            elif unbounded == NONE:
                unbounded = k
            else:
                return True
        if unbounded == NONE and slack < 0:
            return store.tighten(negate(self.guard), self.index, NONE)
        if not is_true(store, self.guard):
            return True
        if unbounded == NONE:
            return self.cap_terms(store, slack)
        high: i128 = floor_div(slack, self.coefficients[unbounded])
        return high >= INF or store.tighten(
            geq(opposite(self.views[unbounded]), narrow(-high)), self.index, unbounded
        )

    def cap_terms(self, store: Store, slack: i128) -> bint:
        for k in range(self.views.size()):
            view = self.views[k]
            if (wide(ub(store, view)) - lb(store, view)) * self.coefficients[k] > slack:
                high: i64 = lb(store, view) + floor_div(slack, self.coefficients[k])
                if not store.tighten(geq(opposite(view), -high), self.index, k):
                    return False
        return True

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        """The token is the term that was capped. What the violation has to spare weakens the others."""
        spare: i128 = -self.limit - 1
        if token != NONE:
            because(store, self.guard)
            spare += wide(self.coefficients[token]) * negate(lit).bound
        for k in range(self.views.size()):
            if k != token:
                spare += wide(self.coefficients[k]) * past_lb(store, self.views[k])
        first = store.reason.size()
        coefficient: i64 = 1
        for k in range(self.views.size()):
            view = self.views[k]
            if k == token:
                continue
            low = past_lb(store, view)
            gain: i128 = (wide(low) - store.root_lower[view]) * self.coefficients[k]
            if gain <= spare and store.root_lower[view] != -INF:
                spare -= gain
            else:
                because(store, geq(view, low))
                coefficient = self.coefficients[k]
        if store.reason.size() > first and spare >= coefficient:
            store.reason.back().bound = narrow(store.reason.back().bound - floor_div(spare, coefficient))

    def name_causes(
        self, store: Store, event: pointer[Event], causes: pointer[vector[Cause]], spare: i128
    ) -> i128:
        """The sum is an edge between two terms with one coefficient. The other terms are its weight."""
        peer = self.newest_peer(store, event.token)
        if peer == NONE:
            return spare
        because(store, self.guard)
        unit = self.coefficients[peer]
        weight: i128 = -self.limit
        for k in range(self.views.size()):
            view = self.views[k]
            if k == peer or k == event.token:
                continue
            gain: i128 = (wide(lb(store, view)) - store.root_lower[view]) * self.coefficients[k]
            weight += wide(self.coefficients[k]) * lb(store, view)
            if ceil_div(gain, unit) <= spare and store.root_lower[view] != -INF:
                spare -= ceil_div(gain, unit)
                weight -= gain
            else:
                because(store, at_lb(store, view))
        causes.push_back(Cause(ceil_div(weight, unit), self.views[peer]))
        return spare

    def newest_peer(self, store: Store, capped: i32) -> i32:
        """Of the other terms with the capped one's coefficient, the one that rose last."""
        store.work += self.views.size() // 4
        peer: i32 = NONE
        newest: i32 = NONE
        for k in range(self.views.size() if capped != NONE else 0):
            is_peer: bint = k != capped and self.coefficients[k] == self.coefficients[capped]
            if is_peer and store.latest[self.views[k]] > newest:
                peer, newest = k, store.latest[self.views[k]]
        return peer
