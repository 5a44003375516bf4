"""Gives a decision a value, in the way that keeps its circuit or its permutation true."""

from __future__ import annotations

from collections.abc import Sequence

from cython import address, bint, cast, declare
from cython.cimports.fzn_solver.heuristics.model.records import DECISION, DERIVED, EXACT, NONE, clamped
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.model.evaluation import Evaluation
from fzn_solver.heuristics.model.tours import Tours

NARROW_DOMAIN = declare(i64, 8)  # in which a near value is no likelier to be good than a far one
DEEPEST_DESCENT = declare(i32, 12)


class Editor:
    """What a move has set is locked until the next move, so that a repair does not take it back."""

    def __init__(
        self, evaluation: Evaluation, tours: Tours, permutations: Sequence[list[int]], labels: Sequence[int]
    ) -> None:
        self.evaluation = evaluation
        self.graph = evaluation.graph
        self.values = evaluation.values
        self.nodes = evaluation.nodes
        self.tours = tours
        self.dice = tours.dice
        self.permutations = cast(vector[vector[i32]], permutations)
        self.permutation_of.resize(self.graph.nodes.size(), NONE)
        for number, cells in enumerate(permutations):
            for node in cells:
                self.permutation_of[node] = number
        self.tours.stop_of.resize(self.graph.nodes.size(), NONE)
        self.tours.stop_behind.resize(self.graph.nodes.size(), NONE)
        self.locks.resize(self.graph.nodes.size(), NONE)
        self.is_floating.resize(self.graph.nodes.size(), False)
        self.ideals.resize(self.graph.nodes.size(), INF)
        self.raised = cast(vector[i32], labels)
        self.float_raised()

    def is_locked(self, node: i32) -> bint:
        return self.locks[node] == self.values.clock

    def is_plain(self, node: i32) -> bint:
        """Return whether a node takes a value without any other having to move."""
        return self.tours.stop_of[node] == NONE and self.permutation_of[node] == NONE

    def assign(self, node: i32, value: i64, moves_owner: bint) -> bint:
        """Set a decision, or the floor of a derived node, and return whether anything has changed.

        In a circuit, the stop that moves is the one that owns the decision, or else its new successor.
        """
        record, stop = address(self.nodes[node]), self.tours.stop_of[node]
        old = record.value if record.op == DERIVED else record.raw
        if value == old or self.is_locked(node) or not self.graph.allows(node, value):
            return False
        if stop != NONE:
            if not self.tours.make_successor(stop, value + self.tours.stops[stop].shift, moves_owner):
                return False
        elif self.permutation_of[node] != NONE:
            if not self.assign_in_permutation(node, value):
                return False
        elif record.op == DERIVED:
            if self.exact_arc(node) != NONE:
                return False
            self.set_floor(node, value)
            if not self.evaluation.queues.booked.members[node].empty() and self.dice.one_in(2):
                self.evaluation.order.put_at_time(node, value)
        else:
            self.values.decide(node, value)
        self.locks[node], self.vacated = self.values.clock, old
        return True

    def exact_arc(self, node: i32) -> i32:
        """Return an arc that sets a derived node whatever its floor, or NONE."""
        for arc in self.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if push.kind == EXACT and not self.evaluation.is_backward(push, address(self.nodes[node])):
                return arc
        return NONE

    def set_floor(self, node: i32, value: i64) -> None:
        record = address(self.nodes[node])
        if value > record.value and not self.is_floating[node]:
            self.raised.push_back(node)
        if self.ideals[node] < INF:
            self.displaced.push_back(node)
        self.values.decide(record.data, clamped(value, record.low, record.high))

    def pin(self, node: i32, value: i64) -> None:
        """Set the floor of a task that has moved, but not past its ideal: only others should make it late."""
        self.set_floor(node, min(value, self.ideals[node]))

    def return_idle_floors(self) -> None:
        """Put each floor that this move has set, but that holds nothing up, as near its ideal as it then may be."""
        for node in self.displaced:
            record = address(self.nodes[node])
            if record.raw > self.nodes[record.data].value:
                self.values.decide(record.data, min(record.value, record.raw, self.ideals[node]))

    def assign_in_permutation(self, node: i32, value: i64) -> bint:
        for holder in self.permutations[self.permutation_of[node]]:
            if self.nodes[holder].raw == value:
                if self.is_locked(holder) or not self.graph.allows(holder, self.nodes[node].raw):
                    return False
                self.values.decide(holder, self.nodes[node].raw)
                self.values.decide(node, value)
                return True
        return False

    def exchange(self, first: i32, second: i32) -> bint:
        """Swap the values of two decisions or derived nodes, if neither is in a group and both can."""
        one, other = self.nodes[first].value, self.nodes[second].value
        if one == other or not (self.is_plain(first) and self.is_plain(second)):
            return False
        if not (self.graph.allows(first, other) and self.graph.allows(second, one)):
            return False
        return self.assign(first, other, True) | self.assign(second, one, True)

    def plan_permutation(self, permutation: i32) -> None:
        self.planned.clear()
        for node in self.permutations[permutation]:
            self.planned.push_back(self.nodes[node].raw)
        self.values.work += self.planned.size() // 3

    def shift_planned(self, first: i32, last: i32, count: i32) -> None:
        """Move the first `count` of the planned values from `first` to `last` behind the others."""
        size: i32 = self.planned.size()
        for k in range(first, last + 1):
            self.planned.push_back(self.planned[first + (k - first + count) % (last + 1 - first)])
        for k in range(first, last + 1):
            self.planned[k] = self.planned[size + k - first]
        self.planned.resize(size)

    def apply_permutation(self, permutation: i32) -> bint:
        """Give the cells the planned values, unless that breaks more domains than are broken now."""
        cells = address(self.permutations[permutation])
        broken: i64 = 0
        for k in range(cells.size()):
            if self.planned[k] != self.nodes[cells[0][k]].raw:
                broken += (not self.graph.allows(cells[0][k], self.planned[k])) - self.nodes[
                    cells[0][k]
                ].excess
        for k in range(cells.size() if broken <= 0 else 0):
            if self.planned[k] != self.nodes[cells[0][k]].raw:
                self.locks[cells[0][k]] = self.values.clock
                self.values.decide(cells[0][k], self.planned[k])
        return broken <= 0

    def other_value(self, node: i32) -> i64:
        """Return a random value of a node's domain, which is most likely not its own."""
        record, stop = address(self.nodes[node]), self.tours.stop_of[node]
        width = record.high - record.low
        if stop != NONE:
            return self.tours.near(stop) - self.tours.stops[stop].shift
        if width >= NARROW_DOMAIN and self.dice.one_in(2):
            return self.graph.next_allowed(
                node, clamped(record.value + self.dice.step(width), record.low, record.high)
            )
        value = record.low + (record.value - record.low + self.dice.between(1, max(width, 1))) % (width + 1)
        return (
            self.value_within(node, record.low, record.high) if not self.graph.allows(node, value) else value
        )

    def value_within(self, node: i32, low: i64, high: i64) -> i64:
        """Return a random value between two bounds. Unless there is none, a node's domain has it."""
        gaps, count = address(self.graph.gaps[node]), high - low + 1
        for k in range(0, gaps.size(), 2):
            count -= max(min(gaps[0][k + 1], high) - max(gaps[0][k], low) + 1, 0)
        value = low + self.dice.below(max(count, 1))
        for k in range(0, gaps.size(), 2):
            if gaps[0][k] <= value:
                value += max(gaps[0][k + 1] - max(gaps[0][k], low) + 1, 0)
        return value

    def decision_behind(self, node: i32) -> i32:
        """Return a decision or a derived node that a node reads, by a random walk, or else NONE."""
        for _ in range(DEEPEST_DESCENT):
            record = address(self.nodes[node])
            if record.op == DECISION or record.op == DERIVED:
                return NONE if record.low == record.high else node
            node = self.graph.operands[self.dice.between(record.first, record.last - 1)].node
        return NONE

    def float_raised(self) -> None:
        """Note that it has paid to raise these floors."""
        for node in self.raised:
            if not self.is_floating[node]:
                self.is_floating[node] = True
                self.floating.push_back(node)
