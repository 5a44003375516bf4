"""Tells each node what reads it, leaving out the part of the graph that only dormant checks need.

A check that has been evaluated often and never been violated is most likely implied by the rest: a redundant
constraint, or a second view. It falls dormant, and costs nothing until a solution is found to break it.
"""

from __future__ import annotations

from cython import address, bint, declare
from cython.cimports.fzn_solver.heuristics.model.records import (
    ARRAY,
    AT_MOST,
    BLOCK,
    DERIVED,
    DORMANT,
    ELEMENT,
    EQUALS,
    IDLE,
    OF_ARC,
    OF_BOOKING,
    OF_NODE,
    OF_RESOURCE,
    OF_SWITCH,
    Listener,
    is_sum,
)
from cython.cimports.fzn_solver.native import i32, i64, keyed, sort

from fzn_solver.heuristics.model.values import NodeValues

SUMS = declare(i32, 0)
EQUALITIES = declare(i32, 1)
THRESHOLDS = declare(i32, 2)
OTHERS = declare(i32, 3)
KINDS = declare(i32, 4)


class Wiring:
    def __init__(self, values: NodeValues) -> None:
        self.graph = values.graph
        self.values = values
        count: i32 = self.graph.nodes.size()
        self.is_needed.resize(count, False)
        self.arcs_into.resize(count)
        self.arrays_with.resize(count)
        self.lists.resize(KINDS * count)
        for arc in range(self.graph.pushes.size()):
            self.arcs_into[self.graph.pushes[arc].target].push_back(arc)
        for node in range(count):
            array = address(self.graph.nodes[node])
            if array.op == ARRAY and not self.arcs_into[node].empty():
                for k in range(array.first, array.last):
                    self.arrays_with[self.graph.operands[k].node].push_back(keyed(k - array.first, node))

    def wire(self, trust: i64) -> None:
        """A check falls dormant if it has held in `trust` evaluations. All nodes must then be evaluated afresh."""
        self.find_live(trust)
        for node in range(self.graph.nodes.size()):
            self.graph.nodes[node].state = IDLE if self.is_live[node] else DORMANT
            if self.is_live[node]:
                self.listen_to_operands(node)
        for arc in range(self.graph.pushes.size()):
            if self.is_arc_live(arc):
                push = address(self.graph.pushes[arc])
                self.listen(push.source.node, OTHERS, OF_ARC, arc)
                self.listen(push.lag.node, OTHERS, OF_ARC, arc)
                self.listen(push.guard.node, OTHERS, OF_SWITCH, arc)
                self.listen(push.index.node if push.is_indexed else 0, OTHERS, OF_SWITCH, arc)
        for number in range(self.graph.resources.size()):
            resource = address(self.graph.resources[number])
            for k in range(resource.first, resource.first if resource.is_dormant else resource.last):
                self.listen(self.graph.bookings[k].length.node, OTHERS, OF_BOOKING, k)
                self.listen(self.graph.bookings[k].amount.node, OTHERS, OF_BOOKING, k)
                self.listen(self.graph.bookings[k].lane.node, OTHERS, OF_BOOKING, k)
            self.listen(resource.capacity.node, OTHERS, OF_RESOURCE, number)
        self.values.listeners.clear()
        for node in range(self.graph.nodes.size()):
            record = address(self.graph.nodes[node])
            record.sums, record.equalities = self.pack(node, SUMS), self.pack(node, EQUALITIES)
            record.thresholds, record.others = self.pack(node, THRESHOLDS), self.pack(node, OTHERS)
            record.end = self.values.listeners.size()
        self.values.work += 4 * (self.graph.nodes.size() + self.values.listeners.size())

    def find_live(self, trust: i64) -> None:
        self.is_live.assign(self.graph.nodes.size(), False)
        self.is_aimed_at.assign(self.graph.nodes.size(), False)
        self.keep(self.graph.objective.node)
        self.keep(self.graph.smoothing.node)
        for node in range(self.graph.nodes.size()):
            record = address(self.graph.nodes[node])
            is_doubted: bint = (
                self.is_needed[node]
                or record.touches < trust
                or (record.op == DERIVED and self.is_needed[record.data + 1])
            )
            if record.op == BLOCK or (self.graph.is_checked[node] and is_doubted):
                self.keep(node)
        for booking in self.graph.bookings:
            self.keep(booking.start.node)
            self.keep(booking.length.node)
            self.keep(booking.amount.node)
            self.keep(booking.lane.node)
            self.keep(self.graph.resources[booking.resource].capacity.node)
        while not self.pending.empty():
            node = self.pending.back()
            self.pending.pop_back()
            record = address(self.graph.nodes[node])
            for k in range(record.first, record.last):
                self.keep(self.graph.operands[k].node)
            if record.op == ELEMENT:
                self.keep(record.constant)
            elif record.op == DERIVED:
                self.keep(record.data)
                self.keep(record.data + 1)
                self.keep_arcs(node)
                for k in range(self.arrays_with[node].size()):
                    self.keep_arcs(self.arrays_with[node][k].second)

    def keep(self, node: i32) -> None:
        if not self.is_live[node]:
            self.is_live[node] = True
            self.pending.push_back(node)

    def keep_arcs(self, target: i32) -> None:
        if self.is_aimed_at[target]:
            return
        self.is_aimed_at[target] = True
        for arc in self.arcs_into[target]:
            push = address(self.graph.pushes[arc])
            self.keep(push.source.node)
            self.keep(push.lag.node)
            self.keep(push.guard.node)
            self.keep(push.index.node)

    def is_arc_live(self, arc: i32) -> bint:
        return self.is_aimed_at[self.graph.pushes[arc].target]

    def listen_to_operands(self, node: i32) -> None:
        record = address(self.graph.nodes[node])
        for k in range(record.first, record.first if record.op == ARRAY else record.last):
            operand = address(self.graph.operands[k])
            if is_sum(record.op):
                self.listen(operand.node, SUMS, operand.scale, node)
            elif record.op == EQUALS or record.op == AT_MOST:
                self.listen(
                    operand.node, EQUALITIES if record.op == EQUALS else THRESHOLDS, record.constant, node
                )
            else:
                self.listen(operand.node, OTHERS, OF_NODE, node)
        if record.op == DERIVED:
            self.listen(record.data, OTHERS, OF_NODE, node)
            self.listen(record.data + 1, OTHERS, OF_NODE, node)

    def listen(self, node: i32, kind: i32, number: i64, item: i32) -> None:
        if node != 0:  # which is a constant
            self.lists[KINDS * node + kind].push_back(keyed(number, item))

    def pack(self, node: i32, kind: i32) -> i32:
        """Move one list of a node's listeners to the end of them all, and return where it begins."""
        own, first = address(self.lists[KINDS * node + kind]), self.values.listeners.size()
        sort(own.begin(), own.end())
        for k in range(own.size()):
            self.values.listeners.push_back(Listener(own[0][k].first, own[0][k].second))
        own.clear()
        return first
