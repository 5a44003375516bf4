"""The value and the violation of each node, and the queue of those whose operands have changed."""

from __future__ import annotations

from cython import address, cast, declare, pointer
from cython.cimports.fzn_solver.heuristics.model.records import (
    AT_MOST_ZERO,
    CHECK,
    IDLE,
    IF_EARLIER,
    NONE,
    OF_ARC,
    OF_BOOKING,
    OF_NODE,
    OF_SWITCH,
    QUEUED,
    SUM,
    Listener,
    Vertex,
    clamped,
    value_of,
)
from cython.cimports.fzn_solver.native import i32, i64, trailing_zeros, u64

from fzn_solver.heuristics.model.attachments import Attachments
from fzn_solver.heuristics.model.compiled import CompiledGraph

LARGEST_EXCESS = declare(i64, 2**36)  # so that the penalty stays accurate in a double
MOST_TOUCHES = declare(i32, 2**30 - 1)
SHORT_LIST = declare(i32, 6)  # of tests, which is scanned and not bisected


class NodeValues:
    """Sums and tests on one node follow a change at once. All other nodes wait in the queue, by level."""

    def __init__(self, graph: CompiledGraph) -> None:
        self.graph = graph
        self.nodes = address(graph.nodes[0])
        count: i32 = graph.nodes.size()
        self.followers = Attachments(count, count)
        self.arcs = Attachments(graph.pushes.size(), count)
        levels: i32 = 1 + max([self.nodes[node].level for node in range(count)])
        self.heads.resize(levels, NONE)
        self.busy.resize(levels // 64 + 1, 0)
        self.trail.resize(count)
        self.places.resize(count)
        self.weights.resize(count, 1)

    def decide(self, node: i32, value: i64) -> None:
        """Set a decision. A value that its domain lacks is a violation."""
        record = address(self.nodes[node])
        if value != record.raw:
            self.store(
                node, value, clamped(value, record.low, record.high), not self.graph.allows(node, value)
            )

    def settle(self, node: i32, raw: i64) -> None:
        """Set a node to the nearest value within its bounds."""
        value = clamped(raw, self.nodes[node].low, self.nodes[node].high)
        self.store(node, raw, value, raw - value if raw > value else value - raw)

    def store(self, node: i32, raw: i64, value: i64, excess: i64) -> None:
        record = address(self.nodes[node])
        old = record.value
        if value == old and raw == record.raw and excess == record.excess:
            record.touches = (record.touches + 1) & MOST_TOUCHES
            return
        self.save(node)
        record.raw, record.value = raw, value
        if excess != record.excess:
            self.set_excess(node, excess)
        if value != old:
            record.changed = self.clock
            self.notify(node, old)

    def save(self, node: i32) -> None:
        if self.saved == self.trail.size():
            self.trail.resize(2 * self.saved)
        record, entry = address(self.nodes[node]), address(self.trail[self.saved])
        entry.value, entry.raw, entry.excess, entry.node = record.value, record.raw, record.excess, node
        record.touches = (record.touches + 1) & MOST_TOUCHES
        self.saved += 1
        self.work += 1

    def set_excess(self, node: i32, excess: i64) -> None:
        record = address(self.nodes[node])
        excess = min(excess, LARGEST_EXCESS)
        self.penalty += self.weights[node] * (excess - record.excess)
        if excess > record.excess:
            self.worsened.push_back(node)
        if record.excess == 0 and excess > 0:
            self.places[node] = self.violated.size()
            self.violated.push_back(node)
            self.failing_lifts += self.graph.owners[node] != NONE
        elif excess == 0 and record.excess > 0:
            last = self.violated.back()
            self.violated[self.places[node]], self.places[last] = last, self.places[node]
            self.violated.pop_back()
            self.failing_lifts -= self.graph.owners[node] != NONE
        record.excess = excess

    def notify(self, node: i32, old: i64) -> None:
        record = address(self.nodes[node])
        change = record.value - old
        for k in range(record.sums, record.equalities):
            self.add_to_sum(self.listeners[k].item, self.listeners[k].number * change)
        if record.equalities < record.others:
            self.notify_tests(record, old)
        for k in range(record.others, record.end):
            listener = address(self.listeners[k])
            if listener.number != OF_NODE:
                self.notify_other(listener)
            elif self.nodes[listener.item].state == IDLE:
                self.wake(listener.item)
        self.work += (record.end - record.others) // 2
        if record.is_cell:
            for element in self.followers.members[node]:
                self.wake(element)

    def add_to_sum(self, node: i32, change: i64) -> None:
        record = address(self.nodes[node])
        self.save(node)
        raw = record.raw = record.raw + change
        if record.op == CHECK:
            excess: i64 = raw - record.high if raw > record.high else max(record.low - raw, 0)
            if excess != record.excess:
                self.set_excess(node, excess)
        elif record.op == SUM or (raw <= 0 if record.op == AT_MOST_ZERO else raw == 0) != record.value:
            self.wake(node)

    def notify_tests(self, node: pointer[Vertex], old: i64) -> None:
        """Flip the tests whose constant the node has left, reached or passed. They are sorted by it."""
        value = node.value
        k = self.first_from(node.equalities, node.thresholds, old)
        while k < node.thresholds and self.listeners[k].number == old:
            self.store(self.listeners[k].item, 0, 0, 0)
            k += 1
        k = self.first_from(node.equalities, node.thresholds, value)
        while k < node.thresholds and self.listeners[k].number == value:
            self.store(self.listeners[k].item, 1, 1, 0)
            k += 1
        k = self.first_from(node.thresholds, node.others, min(old, value))
        while k < node.others and self.listeners[k].number < max(old, value):
            self.store(self.listeners[k].item, value < old, value < old, 0)
            k += 1

    def first_from(self, low: i32, high: i32, number: i64) -> i32:
        """Return the first listener in a sorted range whose number is at least this one."""
        while high - low > SHORT_LIST:
            middle: i32 = (low + high) // 2
            if self.listeners[middle].number < number:
                low = middle + 1
            else:
                high = middle
        while low < high and self.listeners[low].number < number:
            low += 1
        return low

    def notify_other(self, listener: pointer[Listener]) -> None:
        item = listener.item
        if listener.number == OF_ARC:
            target = self.arcs.hosts[item]
            if target != NONE and not (
                self.graph.pushes[item].kind == IF_EARLIER
                and self.nodes[target].position < self.nodes[self.graph.pushes[item].source.node].position
            ):
                self.wake(target)
        elif listener.number == OF_SWITCH:
            self.aim(item)
        elif listener.number == OF_BOOKING:
            self.changed_bookings.push_back(item)
            self.wake(self.graph.bookings[item].start.node)
        else:
            for booking in range(self.graph.resources[item].first, self.graph.resources[item].last):
                self.wake(self.graph.bookings[booking].start.node)

    def aim(self, arc: i32) -> None:
        """Hang an arc on the target that its guard and its index now give."""
        push, target, old = address(self.graph.pushes[arc]), cast(i32, NONE), self.arcs.hosts[arc]
        if value_of(self.nodes, address(push.guard)):
            target = self.graph.aimed(push).node if push.is_indexed else push.target
        self.arcs.attach(arc, target)
        self.work += 2
        if old != NONE:
            self.wake(old)
        if target != NONE:
            self.wake(target)

    def wake(self, node: i32) -> None:
        record = address(self.nodes[node])
        if record.state != IDLE:
            return
        if record.block == NONE:
            self.enqueue(node)
            return
        block = address(self.graph.blocks[record.block])
        if record.position <= block.cursor:
            self.late.push_back(node)
            return
        record.state = QUEUED
        block.queued += 1
        block.first_queued = min(block.first_queued, record.position)
        if self.nodes[block.node].state == IDLE:
            self.enqueue(block.node)

    def enqueue(self, node: i32) -> None:
        record = address(self.nodes[node])
        record.state, record.next_queued = QUEUED, self.heads[record.level]
        self.heads[record.level] = node
        self.busy[record.level >> 6] |= cast(u64, 1) << (record.level & 63)
        self.first_busy = min(self.first_busy, record.level >> 6)

    def next_queued(self) -> i32:
        """Take a node of the lowest level out of the queue. It counts as queued until it has been evaluated."""
        while self.first_busy < self.busy.size() and self.busy[self.first_busy] == 0:
            self.first_busy += 1
        if self.first_busy == self.busy.size():
            return NONE
        word = address(self.busy[self.first_busy])
        level: i32 = 64 * self.first_busy + trailing_zeros(word[0])
        node = self.heads[level]
        self.heads[level] = self.nodes[node].next_queued
        if self.heads[level] == NONE:
            word[0] &= word[0] - 1
        return node

    def undo(self, length: i32) -> None:
        worsened: i32 = self.worsened.size()
        while self.saved > length:
            self.saved -= 1
            entry = address(self.trail[self.saved])
            record = address(self.nodes[entry.node])
            record.value, record.raw = entry.value, entry.raw
            if record.excess != entry.excess:
                self.set_excess(entry.node, entry.excess)
        self.worsened.resize(worsened)

    def weigh(self) -> None:
        """Sum the penalty afresh, after a change of weights."""
        self.penalty = 0
        for node in self.violated:
            self.penalty += self.weights[node] * self.nodes[node].excess
        self.work += self.violated.size()
