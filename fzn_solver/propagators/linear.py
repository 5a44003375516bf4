"""guard -> sum of coefficient * view <= limit."""

from __future__ import annotations

from cython import address, bint, declare, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, from_pair, geq, leq, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE, Cause, Event, Tally, Term
from cython.cimports.fzn_solver.engine.store import at_lb, because, is_false, is_true, lb, past_lb, ub
from cython.cimports.fzn_solver.native import (
    INF,
    ceil_div,
    floor_div,
    i32,
    i64,
    i128,
    keyed,
    narrow,
    stable_sort,
    vector,
    wide,
)
from cython.cimports.fzn_solver.propagators.linear import reaches_further

from fzn_solver.engine.agenda import Agenda
from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store

FEWEST_TALLIED_TERMS = declare(i32, 4)


class LinearAtMost(Propagator):
    """Coefficients are positive, variables distinct, and all sums fit in 126 bits.

    The agenda keeps the slack of a long sum up to date, if it fits in a word.
    """

    def __init__(self, terms: list[tuple[int, int]], limit: i128, guard: tuple[int, int]) -> None:
        self.terms.reserve(len(terms))
        for coefficient, view in terms:
            self.terms.push_back(Term(coefficient, INF, view))
        self.limit = limit
        self.guard = from_pair(guard)

    def subscribe(self, agenda: Agenda, store: Store) -> None:
        self.prepare(store)
        self.is_tallied = self.terms.size() >= FEWEST_TALLIED_TERMS and self.fits_a_word(store)
        if self.is_tallied:
            self.tally = Tally(narrow(self.limit), self.terms[0].reach, self.index)
        for term in self.terms:
            if self.is_tallied:
                self.tally.slack -= term.coefficient * past_lb(store, term.view)
                agenda.share(term.view, term.coefficient, address(self.tally))
            else:
                agenda.subscribe(term.view, self.index)
        if not is_true(store, self.guard):
            agenda.subscribe(self.guard.view, self.index)

    def prepare(self, store: Store) -> None:
        for k in range(self.terms.size()):
            term = address(self.terms[k])
            width: i128 = -wide(store.root_lower[opposite(term.view)]) - store.root_lower[term.view]
            if store.levels.empty():  # the root's latest bounds may not have been committed
                width = wide(ub(store, term.view)) - lb(store, term.view)
            term.reach = narrow(min(width, INF) * term.coefficient)
        stable_sort(self.terms.begin(), self.terms.end(), reaches_further)

    def fits_a_word(self, store: Store) -> bint:
        largest: i128 = max(self.limit, -self.limit)
        for term in self.terms:
            magnitude: i64 = max(-store.root_lower[term.view], -store.root_lower[opposite(term.view)])
            largest = min(largest, INF) + wide(term.coefficient) * magnitude
        return largest < INF // 4

    def row(self) -> tuple[list[tuple[int, int]], int, tuple[int, int]]:
        """The terms, the limit and the guard."""
        return [(term.coefficient, term.view) for term in self.terms], self.limit, to_pair(self.guard)

    def claim(self, token: int) -> tuple[object, ...]:
        return "linear_at_most", *self.row()

    def propagate(self, store: Store) -> bint:
        if is_false(store, self.guard):
            return True
        if self.is_tallied:
            return self.spend(store, self.tally.slack)
        store.work += self.terms.size() // 4
        slack: i128 = self.limit
        unbounded: i32 = NONE
        for k in range(self.terms.size()):
            low = lb(store, self.terms[k].view)
            if low != -INF:
                slack -= wide(self.terms[k].coefficient) * low
            elif unbounded == NONE:
                unbounded = k
            else:
                return True
        if unbounded == NONE:
            return self.spend(store, slack)
        high: i128 = floor_div(slack, self.terms[unbounded].coefficient)
        if high >= INF or not is_true(store, self.guard):
            return True
        return store.tighten(geq(opposite(self.terms[unbounded].view), narrow(-high)), self.index, unbounded)

    def spend(self, store: Store, slack: i128) -> bint:
        if slack < 0:
            return store.tighten(negate(self.guard), self.index, NONE)
        if not is_true(store, self.guard):
            return True
        k: i32 = 0
        while k < self.terms.size() and (self.terms[k].reach > slack or self.terms[k].reach == INF):
            view, coefficient = self.terms[k].view, self.terms[k].coefficient
            if (wide(ub(store, view)) - lb(store, view)) * coefficient > slack:
                high: i64 = lb(store, view) + (0 if slack < coefficient else floor_div(slack, coefficient))
                if not store.tighten(leq(view, high), self.index, k):
                    return False
            k += 1
        store.work += k // 4
        return True

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        """The token is the term that was capped. What the violation has to spare weakens the others."""
        spare: i128 = -self.limit - 1
        if token != NONE:
            because(store, self.guard)
            spare += wide(self.terms[token].coefficient) * negate(lit).bound
        store.scratch.clear()
        for k in range(self.terms.size()):
            term = address(self.terms[k])
            if k != token:
                low = past_lb(store, term.view)
                spare += wide(term.coefficient) * low
                if low != store.root_lower[term.view]:
                    store.scratch.push_back(keyed(low, k))
        store.work += self.terms.size() // 8
        self.cite_terms(store, spare)

    def cite_terms(self, store: Store, spare: i128) -> None:
        """Those in `scratch`, at their past bounds. The least reach comes first, so that most can be left out."""
        first = store.reason.size()
        coefficient: i64 = 1
        for rank in reversed(range(store.scratch.size())):
            low, term = store.scratch[rank].first, address(self.terms[store.scratch[rank].second])
            gain: i128 = (wide(low) - store.root_lower[term.view]) * term.coefficient
            if gain <= spare and store.root_lower[term.view] != -INF:
                spare -= gain
            else:
                because(store, geq(term.view, low))
                coefficient = term[0].coefficient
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
        unit = self.terms[peer].coefficient
        weight: i128 = -self.limit
        for k in range(self.terms.size()):
            view = self.terms[k].view
            if k == peer or k == event.token:
                continue
            gain: i128 = (wide(lb(store, view)) - store.root_lower[view]) * self.terms[k].coefficient
            weight += wide(self.terms[k].coefficient) * lb(store, view)
            if ceil_div(gain, unit) <= spare and store.root_lower[view] != -INF:
                spare -= ceil_div(gain, unit)
                weight -= gain
            else:
                because(store, at_lb(store, view))
        causes.push_back(Cause(ceil_div(weight, unit), self.terms[peer].view))
        return spare

    def newest_peer(self, store: Store, capped: i32) -> i32:
        """Of the other terms with the capped one's coefficient, the one that rose last."""
        store.work += self.terms.size() // 4
        peer: i32 = NONE
        newest: i32 = NONE
        for k in range(self.terms.size() if capped != NONE else 0):
            is_peer: bint = k != capped and self.terms[k].coefficient == self.terms[capped].coefficient
            if is_peer and store.latest[self.terms[k].view] > newest:
                peer, newest = k, store.latest[self.terms[k].view]
        return peer
