"""Some selected view is at most the target.

This is the hard half of a minimum, a maximum or an element; the other half is differences.
"""

from __future__ import annotations

from cython import bint, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, from_pair, geq, leq, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE, Cause, Event
from cython.cimports.fzn_solver.engine.store import because, is_false, lb, past_ub, ub, was_false
from cython.cimports.fzn_solver.native import INF, i32, i64, i128, vector

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class SomeAtMost(Propagator):
    """A clause must say that some selector is true."""

    def __init__(self, selectors: list[tuple[int, int]], views: list[int], target: i32) -> None:
        for selector, view in zip(selectors, views, strict=True):
            self.selectors.push_back(from_pair(selector))
            self.views.push_back(view)
        self.target = target

    def watched(self) -> list[int]:
        return [*list(self.views), *[opposite(lit.view) for lit in self.selectors], opposite(self.target)]

    def claim(self, token: int) -> tuple[object, ...]:
        return "some_at_most", [to_pair(lit) for lit in self.selectors], self.views, self.target

    def propagate(self, store: Store) -> bint:
        store.work += self.views.size() // 4
        least: i64 = INF
        high = ub(store, self.target)
        supports: i32 = 0
        support: i32 = NONE
        for k in range(self.views.size()):
            if not is_false(store, self.selectors[k]):
                least = min(least, lb(store, self.views[k]))
                if lb(store, self.views[k]) <= high:
                    supports += 1
                    support = k
        if least != INF and not store.tighten(geq(self.target, least), self.index, NONE):
            return False
        if supports != 1 or high == INF:
            return True
        return store.tighten(leq(self.views[support], high), self.index, support) and store.tighten(
            self.selectors[support], self.index, support
        )

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        """The token is the only view that can still be at most the target, if that is the inference."""
        floor = lit.bound
        if token != NONE:
            floor = past_ub(store, self.target) + 1
            because(store, leq(self.target, floor - 1))
        for k in range(self.views.size()):
            if k == token or store.root_lower[self.views[k]] >= floor:
                continue
            if was_false(store, self.selectors[k]):
                because(store, negate(self.selectors[k]))
            else:
                because(store, geq(self.views[k], floor))

    def name_causes(
        self, store: Store, event: pointer[Event], causes: pointer[vector[Cause]], spare: i128
    ) -> i128:
        if event.token == NONE:
            for k in range(self.views.size()):
                if is_false(store, self.selectors[k]):
                    because(store, negate(self.selectors[k]))
                else:
                    causes.push_back(Cause(0, self.views[k]))
        elif event.view == opposite(self.views[event.token]):
            self.because_others_exceed(store, event.token)
            causes.push_back(Cause(0, opposite(self.target)))
        return spare

    def because_others_exceed(self, store: Store, support: i32) -> None:
        floor: i64 = INF
        for k in range(self.views.size()):
            if k != support and not is_false(store, self.selectors[k]):
                floor = min(floor, lb(store, self.views[k]))
        if floor != INF:
            because(store, leq(self.target, floor - 1))
        for k in range(self.views.size()):
            if k != support:
                is_out = is_false(store, self.selectors[k])
                because(store, negate(self.selectors[k]) if is_out else geq(self.views[k], floor))
