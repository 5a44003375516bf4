"""circuit and subcircuit, beside an all_different on the successors.

See Francis and Stuckey, Explaining circuit propagation, 2014.
"""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import false_lit, from_pair, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE, Arc
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true
from cython.cimports.fzn_solver.native import i32

from fzn_solver.engine.store import Store
from fzn_solver.propagators.throttled import Throttled


class Tour(Throttled):
    """Takes, per node, the literal of each possible successor. A node that follows itself is skipped."""

    def __init__(self, successors: list[dict[int, tuple[int, int]]], redundant: bint) -> None:
        super().__init__(redundant)
        self.arcs.resize(len(successors))
        self.marks.resize(len(successors), 0)
        for node, literals in enumerate(successors):
            self.skipped.push_back(from_pair(literals[node]) if node in literals else false_lit())
            for target, literal in literals.items():
                if target != node:
                    self.arcs[node].push_back(Arc(from_pair(literal), target))

    def claim(self, token: int) -> tuple[object, ...]:
        arcs = [{arc.target: to_pair(arc.lit) for arc in self.arcs[node]} for node in range(self.arcs.size())]
        return "tour", arcs, [to_pair(lit) for lit in self.skipped]

    def clear_inside(self) -> None:
        self.inside.clear()
        self.mark += 1

    def enter(self, node: i32) -> None:
        self.inside.push_back(node)
        self.marks[node] = self.mark

    def visited_outside(self, store: Store) -> i32:
        for node in range(self.arcs.size()):
            if self.marks[node] != self.mark and is_false(store, self.skipped[node]):
                return node
        return NONE

    def skip_outside(self, store: Store) -> bint:
        """`store.reason` says why the tour stays inside."""
        token = store.save_reason()
        for node in range(self.arcs.size()):
            if self.marks[node] != self.mark and not store.tighten(self.skipped[node], self.index, token):
                return False
        return True


class NoSubtour(Tour):
    """A path may not close while some other node must be visited. Once it has, all others are skipped."""

    def __init__(self, successors: list[dict[int, tuple[int, int]]]) -> None:
        super().__init__(successors, False)

    def watched(self) -> list[int]:
        watched = [opposite(lit.view) for lit in self.skipped]
        for node in range(self.arcs.size()):
            watched += [arc.lit.view for arc in self.arcs[node]]
        return watched

    def apply(self, store: Store) -> bint:
        self.load(store)
        for entries in range(2):  # the paths first, so that what remains lies on cycles
            for node in range(self.arcs.size()):
                is_start: bint = self.entries[node] == entries and self.taken[node].target != NONE
                if is_start and not self.follow(store, node):
                    return False
        return True

    def load(self, store: Store) -> None:
        self.taken.resize(self.arcs.size(), Arc(false_lit(), NONE))
        self.entries.assign(self.arcs.size(), 0)
        self.marks.assign(self.arcs.size(), 0)
        self.mark = 0
        for node in range(self.arcs.size()):
            if not is_true(store, self.taken[node].lit):
                self.taken[node] = Arc(false_lit(), NONE)
                store.work += self.arcs[node].size() // 8
                for arc in self.arcs[node]:
                    if is_true(store, arc.lit):
                        self.taken[node] = arc
            if self.taken[node].target != NONE:
                self.entries[self.taken[node].target] += 1

    def follow(self, store: Store, first: i32) -> bint:
        self.clear_inside()
        store.reason.clear()
        node = first
        while self.marks[node] != self.mark:
            self.enter(node)
            self.entries[node] = NONE
            if self.taken[node].target == NONE:
                return self.keep_open(store, first, node)
            because(store, self.taken[node].lit)
            node = self.taken[node].target
        return self.skip_outside(store)

    def keep_open(self, store: Store, first: i32, last: i32) -> bint:
        for arc in self.arcs[last]:
            if arc.target == first and not is_false(store, arc.lit):
                witness = self.visited_outside(store)
                if witness != NONE:
                    because(store, negate(self.skipped[witness]))
                    return self.conclude(store, negate(arc.lit))
        store.reason.clear()
        return True


class Reachability(Tour):
    """The tour stays within what a visited node can reach. Post it on the reversed graph as well."""

    def __init__(self, successors: list[dict[int, tuple[int, int]]]) -> None:
        super().__init__(successors, True)

    def watched(self) -> list[int]:
        watched = [opposite(lit.view) for lit in self.skipped]
        for node in range(self.arcs.size()):
            watched += [opposite(arc.lit.view) for arc in self.arcs[node]]
        return watched

    def apply(self, store: Store) -> bint:
        self.marks.assign(self.arcs.size(), 0)
        self.mark = 0
        self.clear_inside()
        root = self.visited_outside(store)
        if root == NONE:
            return True
        self.enter(root)
        done: i32 = 0
        while done < self.inside.size() < self.arcs.size():
            store.work += self.arcs[self.inside[done]].size() // 4
            for arc in self.arcs[self.inside[done]]:
                if self.marks[arc.target] != self.mark and not is_false(store, arc.lit):
                    self.enter(arc.target)
            done += 1
        if self.inside.size() == self.arcs.size():
            return True
        because(store, negate(self.skipped[root]))
        for node in self.inside:
            for arc in self.arcs[node]:
                if self.marks[arc.target] != self.mark:
                    because(store, negate(arc.lit))
        return self.skip_outside(store)
