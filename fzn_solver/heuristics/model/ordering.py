"""The list: an order of each block in which a node follows what it now reads, unless they are on a cycle.

A node that is moved takes along whatever must stay before or after it (Marchetti-Spaccamela, Nanni and Rohnert,
Maintaining a topological order under edge insertions, 1996).
"""

from __future__ import annotations

from cython import address, bint, pointer
from cython.cimports.fzn_solver.heuristics.model.ordering import MOVED, OPEN, UNSEEN
from cython.cimports.fzn_solver.heuristics.model.records import (
    DERIVED,
    DORMANT,
    ELEMENT,
    EXACT,
    LEAST,
    MACHINE,
    NONE,
    OF_ARC,
)
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort, vector

from fzn_solver.heuristics.model.queues import ResourceQueues


class ListOrder:
    def __init__(self, queues: ResourceQueues) -> None:
        self.queues = queues
        self.values = queues.values
        self.graph = queues.graph
        self.nodes = queues.nodes
        self.marks.resize(self.graph.nodes.size(), UNSEEN)
        self.times.resize(self.graph.order.size(), 0)

    def hoist_inputs(self, node: i32) -> bint:
        """Put before a node what it reads from later in the list, and return whether there was any such."""
        position = self.nodes[node].position
        self.list_inputs(node, position + 1)
        self.marks[node] = OPEN
        while not self.inputs.empty():
            origin = self.inputs.back()
            self.inputs.pop_back()
            if self.marks[origin] == UNSEEN:
                self.gather(origin, position, node if self.nodes[node].op == DERIVED else NONE)
        self.marks[node] = UNSEEN
        last: i32 = NONE
        for other in self.moved:
            last = max(last, self.nodes[other].position)
        if last != NONE:
            self.rearrange(position, last, True)
        return last != NONE

    def put_before(self, node: i32, position: i32) -> None:
        """Move a node to an earlier position of its block, behind those that it needs."""
        self.gather(node, position, NONE)
        last: i32 = position
        for other in self.moved:
            last = max(last, self.nodes[other].position)
        self.rearrange(position, last, True)

    def put_after(self, node: i32, position: i32) -> None:
        """Move a node to a later position of its block, ahead of those that need it."""
        first = self.nodes[node].position
        for k in range(first, position + 1):
            other = self.graph.order[k]
            self.list_inputs(other, first)
            follows: bint = other == node
            for own in self.inputs:
                follows = follows or self.marks[own] == MOVED
            self.inputs.clear()
            if follows:
                self.marks[other] = MOVED
                self.moved.push_back(other)
        self.rearrange(first, position, False)

    def put_at_time(self, node: i32, time: i64) -> None:
        """Move a node to where that time was when the list was last sorted."""
        block = address(self.graph.blocks[self.nodes[node].block])
        low, high = block.first, block.last - 1
        while low < high:
            middle: i32 = (low + high) // 2
            if self.times[middle] < time:
                low = middle + 1
            else:
                high = middle
        if low < self.nodes[node].position:
            self.put_before(node, low)
        elif low > self.nodes[node].position + 1:
            self.put_after(node, low - 1)

    def sort_by_time(self, block: i32) -> None:
        """Sort a block by the values of its derived nodes, but keep each behind what it reads and follows."""
        first, last = self.graph.blocks[block].first, self.graph.blocks[block].last
        self.keys.clear()
        for position in range(first, last):
            node = self.graph.order[position]
            time: i64 = self.nodes[node].value if self.nodes[node].op == DERIVED else -INF
            self.list_inputs(node, first)
            for number in self.queues.booked.members[node]:
                booking = address(self.graph.bookings[number])
                if booking.slot > 0 and self.graph.resources[booking.resource].kind == MACHINE:
                    self.offer_input(
                        self.graph.bookings[
                            self.queues.queues[booking.resource][booking.slot - 1]
                        ].start.node,
                        first,
                    )
            for own in self.inputs:
                if self.nodes[own].position < position:
                    time = max(time, self.keys[self.nodes[own].position - first].first)
            self.inputs.clear()
            self.keys.push_back(keyed(time, position))
        sort(self.keys.begin(), self.keys.end())
        for k in range(last - first):
            self.times[first + k] = self.keys[k].first
            self.moved.push_back(self.graph.order[self.keys[k].second])
            self.marks[self.moved.back()] = MOVED
        self.values.work += 4 * (last - first)
        self.rearrange(first, last - 1, True)

    def replace(self, order: pointer[vector[i32]]) -> None:
        """Take another list. Evaluation will hoist what it has too late."""
        for block in self.graph.blocks:
            for position in range(block.first, block.last):
                self.moved.push_back(order[0][position])
                self.marks[order[0][position]] = MOVED
            self.rearrange(block.first, block.last - 1, True)

    def list_inputs(self, node: i32, first: i32) -> None:
        """Add to `inputs` what a node must follow, as far as it lies at `first` or later."""
        record = address(self.nodes[node])
        self.values.work += 2
        if record.state == DORMANT:
            return
        for k in range(record.first, record.last):
            self.offer_input(self.graph.operands[k].node, first)
        if record.op == ELEMENT:
            self.offer_input(self.graph.selected(node).node, first)
        for arc in self.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if push.kind == LEAST or push.kind == EXACT:
                self.offer_input(push.source.node, first)
                self.offer_input(push.lag.node, first)

    def offer_input(self, node: i32, first: i32) -> None:
        if self.nodes[node].position >= first:
            self.inputs.push_back(node)

    def gather(self, origin: i32, first: i32, root: i32) -> bint:
        """Add a node to `moved`, after all that it needs from `first` on. If that takes the root, add nothing.

        Any other cycle is cut at its last arc.
        """
        gathered: i32 = self.moved.size()
        self.enter(origin, first)
        while not self.path.empty():
            if self.inputs.size() == self.path.back():
                self.moved.push_back(self.path[self.path.size() - 2])
                self.marks[self.moved.back()] = MOVED
                self.path.resize(self.path.size() - 2)
                continue
            node = self.inputs.back()
            self.inputs.pop_back()
            if self.marks[node] == UNSEEN:
                self.enter(node, first)
            elif self.marks[node] == OPEN:
                while not self.path.empty() and (
                    node == root or self.nodes[self.path[self.path.size() - 2]].op != DERIVED
                ):
                    self.abandon()
        if self.marks[origin] == MOVED:
            return True
        for k in range(gathered, self.moved.size()):
            self.marks[self.moved[k]] = UNSEEN
        self.moved.resize(gathered)
        return False

    def enter(self, node: i32, first: i32) -> None:
        self.marks[node] = OPEN
        self.path.push_back(node)
        self.path.push_back(self.inputs.size())
        self.list_inputs(node, first)

    def abandon(self) -> None:
        self.inputs.resize(self.path.back())
        self.marks[self.path[self.path.size() - 2]] = UNSEEN
        self.path.resize(self.path.size() - 2)

    def rearrange(self, first: i32, last: i32, to_front: bint) -> None:
        """Put the `moved` nodes at the front or the back of a stretch of the list, and the others in their order."""
        order, saved = address(self.graph.order), self.trail.size()
        for node in self.moved:
            for booking in self.queues.booked.members[node]:
                self.queues.leave(booking)
        for position in range(first, last + 1):
            self.trail.push_back(order[0][position])
        self.trail.push_back(first)
        self.trail.push_back(last + 1 - first)
        position = first + self.moved.size() if to_front else first
        for k in range(saved, saved + last + 1 - first):
            if self.marks[self.trail[k]] != MOVED:
                order[0][position], self.nodes[self.trail[k]].position = self.trail[k], position
                position += 1
        position = first if to_front else position
        for node in self.moved:
            order[0][position], self.nodes[node].position, self.marks[node] = node, position, UNSEEN
            position += 1
        block = address(self.graph.blocks[self.nodes[order[0][first]].block])
        block.first_queued = min(block.first_queued, first)
        for node in self.moved:
            for booking in self.queues.booked.members[node]:
                self.queues.join(booking)
            self.wake_around(node)
        self.values.work += (last - first) // 3
        self.moved.clear()

    def wake_around(self, node: i32) -> None:
        """Wake a node that has moved, and the targets of its arcs that depend on which of the two comes first."""
        record = address(self.nodes[node])
        self.values.wake(node)
        for k in range(record.others, record.end):
            listener = address(self.values.listeners[k])
            if listener.number == OF_ARC and self.values.arcs.hosts[listener.item] != NONE:
                self.values.wake(self.values.arcs.hosts[listener.item])

    def undo(self, length: i32) -> None:
        size: i32 = self.trail.size()
        while size > length:
            first, count = self.trail[size - 2], self.trail[size - 1]
            size -= count + 2
            for k in range(count):
                self.graph.order[first + k] = self.trail[size + k]
                self.nodes[self.trail[size + k]].position = first + k
        self.trail.resize(length)
