"""Every `x + d <= y`, plain or conditional on a literal, as one graph.

Bounds spread as in Bellman-Ford, with the trail as the queue. See Feydy, Schutt and Stuckey,
Global difference constraint propagation for finite domain solvers, 2008.
"""

from __future__ import annotations

from cython import address, bint, pointer
from cython.cimports.fzn_solver.engine.differences import CYCLE, may_infer, refutation
from cython.cimports.fzn_solver.engine.literal import Lit, false_lit, geq, leq, negate
from cython.cimports.fzn_solver.engine.records import DIFFERENCES, NONE, Cause, Edge, Event, Trigger
from cython.cimports.fzn_solver.engine.store import (
    because,
    event_of,
    is_false,
    is_true,
    lb,
    past_ub,
    raise_bound,
    ub,
)
from cython.cimports.fzn_solver.native import INF, i32, i64, i128, narrow, vector, wide

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class Differences(Propagator):
    """Each difference is two edges, `x + d <= y` and `-y + d <= -x`, so both only raise lower bounds."""

    def claim(self, token: int) -> tuple[object, ...]:
        indices = list(self.cycle) if token == CYCLE else [token if token >= 0 else refutation(token)]
        rows = []
        for index in indices:
            edge = self.edges[index]
            rows.append((edge.source, edge.delta, edge.target, (edge.guard.view, edge.guard.bound)))
        return "differences", rows

    def add_view(self) -> None:
        self.depth.push_back(0)
        self.is_heeded.push_back(False)
        self.outgoing.resize(self.depth.size())
        self.triggers.resize(self.depth.size())

    def add(self, source: i32, delta: i64, target: i32, guard: Lit) -> None:
        edge = Edge(delta, guard, source, target, self.edges.size())
        self.edges.push_back(edge)
        self.outgoing[source].push_back(edge)
        self.is_heeded[source] = self.is_heeded[guard.view] = True
        if guard.view != 0:
            self.triggers[guard.view].push_back(Trigger(guard.bound, edge.index))

    def propagate(self, store: Store) -> bint:
        """Relax the newly added edges; events do the rest."""
        while self.fresh < self.edges.size():
            edge = address(self.edges[self.fresh])
            self.fresh += 1
            if lb(store, edge.source) != -INF and not self.relax(store, edge, lb(store, edge.source), 1):
                return False
        return True

    def sweep(self, store: Store) -> bint:
        """Relax all edges in topological order (Goldberg and Radzik, 1993), for when the queue takes too long."""
        self.order_views(store)
        for k in reversed(range(self.finished.size())):
            view = self.finished[k]
            for position in range(self.outgoing[view].size() if lb(store, view) != -INF else 0):
                if not self.relax(store, address(self.outgoing[view][position]), lb(store, view), 1):
                    return False
        return True

    def order_views(self, store: Store) -> None:
        """Depth-first search over the active edges. A negative one usually points back, and is left out."""
        self.finished.clear()
        self.explored.assign(self.outgoing.size(), NONE)
        for root in range(self.outgoing.size()):
            if self.explored[root] == NONE and not self.outgoing[root].empty():
                self.explored[root] = 0
                self.stack.push_back(root)
            while not self.stack.empty():
                view = self.stack.back()
                if self.explored[view] == self.outgoing[view].size():
                    self.finished.push_back(view)
                    self.stack.pop_back()
                    continue
                edge = address(self.outgoing[view][self.explored[view]])
                self.explored[view] += 1
                if edge.delta >= 0 and self.explored[edge.target] == NONE and is_true(store, edge.guard):
                    self.explored[edge.target] = 0
                    self.stack.push_back(edge.target)
        store.work += self.edges.size() // 2

    def on_event(self, store: Store, view: i32, old_bound: i64, bound: i64) -> bint:
        lower = address(store.lower[0])
        for trigger in self.triggers[view]:
            edge = address(self.edges[trigger.edge])
            low = lower[edge.source]
            is_due: bint = old_bound < trigger.threshold <= bound and low != -INF
            if is_due and wide(low) + edge.delta > lower[edge.target] and not self.relax(store, edge, low, 1):
                return False
        count = self.outgoing[view].size()
        if count == 0 or bound < lb(store, view):  # a later event on this view will do the work
            return True
        depth = self.depth[view] + 1 if store.trail[store.latest[view]].source == DIFFERENCES else 1
        edges = address(self.outgoing[view][0])
        store.work += count // 4
        for k in range(count):
            edge = address(edges[k])
            if may_infer(lower, edge, bound) and not self.relax(store, edge, bound, depth):
                return False
        return True

    def relax(self, store: Store, edge: pointer[Edge], bound: i64, depth: i32) -> bint:
        reached: i128 = wide(bound) + edge.delta
        if reached <= lb(store, edge.target) or is_false(store, edge.guard):
            return True
        if is_true(store, edge.guard):
            return self.push(store, edge, narrow(reached), depth)
        if narrow(reached) > ub(store, edge.target):
            return raise_bound(store, negate(edge.guard), DIFFERENCES, refutation(edge.index))
        return True

    def push(self, store: Store, edge: pointer[Edge], bound: i64, depth: i32) -> bint:
        # A cycle makes ever longer chains, so looking only at doubling depths finds it at little cost.
        is_power_of_two: bint = depth & (depth - 1) == 0
        if depth > 1 and is_power_of_two and self.closes_cycle(store, edge, depth):
            return store.tighten(false_lit(), DIFFERENCES, CYCLE)
        self.depth[edge.target] = depth
        return raise_bound(store, geq(edge.target, bound), DIFFERENCES, edge.index)

    def closes_cycle(self, store: Store, edge: pointer[Edge], depth: i32) -> bint:
        """Whether the edges that raised this edge's source lead back to its target with a gain."""
        self.cycle.clear()
        self.cycle.push_back(edge.index)
        gain: i128 = edge[0].delta
        position = store.latest[edge.source]
        while position != NONE and self.cycle.size() < depth:
            event = address(store.trail[position])
            if event.source != DIFFERENCES or event.token < 0:
                return False
            step = address(self.edges[event.token])
            self.cycle.push_back(step.index)
            gain += step[0].delta
            if step.source == edge.target:
                return gain > 0
            position = event_of(store, geq(step.source, narrow(wide(event.bound) - step.delta)))
        return False

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        if token >= 0:
            edge = address(self.edges[token])
            because(store, edge.guard)
            because(store, geq(edge.source, narrow(wide(lit.bound) - edge.delta)))
        elif token == CYCLE:
            for index in self.cycle:
                because(store, self.edges[index].guard)
        else:
            edge = address(self.edges[refutation(token)])
            high = past_ub(store, edge.target)
            because(store, leq(edge.target, high))
            because(store, geq(edge.source, narrow(wide(high) + 1 - edge.delta)))

    def name_causes(
        self, store: Store, event: pointer[Event], causes: pointer[vector[Cause]], spare: i128
    ) -> i128:
        if event.token >= 0:
            edge = address(self.edges[event.token])
            because(store, edge.guard)
            causes.push_back(Cause(edge.delta, edge.source))
        return spare

    def prune(self, store: Store) -> None:
        """Stop scanning the edges whose guards are false for good."""
        for view in range(self.outgoing.size()):
            edges = address(self.outgoing[view])
            kept: i32 = 0
            for edge in edges[0]:
                refuted = negate(edge.guard)
                if store.root_lower[refuted.view] < refuted.bound:
                    edges[0][kept] = edge
                    kept += 1
            edges.resize(kept)
