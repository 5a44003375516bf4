"""The value reasoning of an element constraint; differences and SomeAtMost do its bounds."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import from_pair, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.engine.store import Store
from fzn_solver.engine.values import Values
from fzn_solver.propagators.throttled import Throttled


class ElementValues(Throttled):
    """The result equals a selected view. It has a narrow domain, and a literal for each value."""

    def __init__(
        self, values: Values, choices: list[tuple[tuple[int, int], int]], result: i32, candidates: list[int]
    ) -> None:
        super().__init__(True)
        self.values = values
        for selector, view in choices:
            self.selectors.push_back(from_pair(selector))
            self.views.push_back(view)
        self.result = result
        for value in candidates:
            self.candidates.push_back(value)

    def watched(self) -> list[int]:
        watched = [view for lit in self.selectors for view in (lit.view, opposite(lit.view))]
        for view in [*list(self.views), self.result]:
            watched += self.values.removal_views(view)
        return watched

    def claim(self, token: int) -> tuple[object, ...]:
        views = [self.result, *list(self.views)]
        selectors = [to_pair(lit) for lit in self.selectors]
        equalities = [self.values.equalities_of(view) for view in views]
        holes = [[value for value in self.candidates if self.values.is_hole(view, value)] for view in views]
        return "element", selectors, views, equalities, self.candidates, holes

    def apply(self, store: Store) -> bint:
        for value in self.candidates:
            is_lost: bint = self.values.contains(store, self.result, value) and not self.is_supported(
                store, value
            )
            if is_lost and not self.drop_value(store, value):
                return False
        for k in range(self.views.size()):
            if not is_false(store, self.selectors[k]) and not self.check_selector(store, k):
                return False
        return True

    def is_supported(self, store: Store, value: i64) -> bint:
        for k in range(self.views.size()):
            store.work += 1
            if not is_false(store, self.selectors[k]) and self.values.contains(store, self.views[k], value):
                return True
        return False

    def drop_value(self, store: Store, value: i64) -> bint:
        for k in range(self.views.size()):
            if is_false(store, self.selectors[k]):
                because(store, negate(self.selectors[k]))
            else:
                self.values.because_lacks(store, self.views[k], value)
        return self.remove(store, self.result, value)

    def check_selector(self, store: Store, k: i32) -> bint:
        """A view needs a value in common with the result. Once selected, it keeps only those."""
        view = self.views[k]
        has_common: bint = False
        for value in self.candidates:
            store.work += 1
            if not self.values.contains(store, view, value):
                continue
            if self.values.contains(store, self.result, value):
                has_common = True
                if not is_true(store, self.selectors[k]):
                    return True
            elif is_true(store, self.selectors[k]):
                because(store, self.selectors[k])
                self.values.because_lacks(store, self.result, value)
                if not self.remove(store, view, value):
                    return False
        if has_common:
            return True
        for value in self.candidates:
            lacking = view if self.values.contains(store, self.result, value) else self.result
            self.values.because_lacks(store, lacking, value)
        return self.conclude(store, negate(self.selectors[k]))

    def remove(self, store: Store, view: i32, value: i64) -> bint:
        removal = self.values.removal(store, view, value)
        if removal.view == NONE:
            store.reason.clear()
            return True
        return self.conclude(store, removal)
