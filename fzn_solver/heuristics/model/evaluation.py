"""Brings every node up to date after a move, and takes a move back.

Nodes are evaluated level by level, and a block in the order of its list. Only what can see a change is touched.
"""

from __future__ import annotations

from cython import address, bint, declare, double, pointer
from cython.cimports.fzn_solver.heuristics.model.records import (
    ARRAY,
    AT_MOST_ZERO,
    BLOCK,
    DECISION,
    DERIVED,
    DORMANT,
    ELEMENT,
    EXACT,
    IDLE,
    IF_EARLIER,
    IS_ZERO,
    LEAST,
    NONE,
    QUEUED,
    WINDOW,
    BlockRecord,
    Checkpoint,
    PushRecord,
    Vertex,
    is_sum,
    value_of,
)
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.model.compiled import CompiledGraph
from fzn_solver.heuristics.model.fitting import Fitting
from fzn_solver.heuristics.model.functions import NodeFunctions
from fzn_solver.heuristics.model.ordering import ListOrder
from fzn_solver.heuristics.model.queues import ResourceQueues
from fzn_solver.heuristics.model.values import NodeValues
from fzn_solver.heuristics.model.wiring import Wiring
from fzn_solver.structure.graph.nodes import Graph

MOST_SWEEPS = declare(i32, 8)  # of a block with a cycle
TELLING_DEADLOCKS = declare(i32, 30)  # after which a block's cycles are taken to fail always
HOISTS_PER_NODE = declare(i64, 4)  # in one evaluation of a block


class Evaluation:
    """No node may be added to the compiled graph from now on."""

    def __init__(self, graph: Graph, compiled: CompiledGraph) -> None:
        self.graph = compiled
        self.values = NodeValues(compiled)
        self.nodes = self.values.nodes
        self.wiring = Wiring(self.values)
        self.functions = NodeFunctions(self.values)
        self.queues = ResourceQueues(self.values, graph.resources)
        self.fitting = Fitting(self.queues, graph.resources)
        self.order = ListOrder(self.queues)
        self.watch_delay(INF)

    def refresh(self, trust: i64) -> None:
        """Wire the graph anew, and evaluate all of it. A check that has held `trust` times falls dormant."""
        self.propagate()
        self.wiring.wire(trust)
        for node in range(self.graph.nodes.size()):
            record = address(self.nodes[node])
            self.values.followers.attach(node, NONE)
            if record.state == DORMANT and record.op != DECISION:
                self.values.set_excess(node, 0)
            elif record.op != DECISION and record.op != ARRAY and record.op != BLOCK:
                record.raw = self.functions.total(record) if is_sum(record.op) else record.raw
                self.values.wake(node)
        for arc in range(self.graph.pushes.size()):
            if self.wiring.is_arc_live(arc):
                self.values.aim(arc)
            else:
                self.values.arcs.attach(arc, NONE)
        for booking in range(self.graph.bookings.size()):
            self.queues.reconcile(booking)
        self.is_stuck = self.is_given_up = self.shuns_deadlocks = False
        self.propagate()
        self.commit()
        self.values.weigh()

    def watch_delay(self, most: double) -> None:
        """Measure the delay from now on, and give the move up if it passes a limit."""
        self.most_delay, self.delay, self.peak_delay = most, 0, 0

    def add_delay(self, delay: double) -> None:
        self.delay += delay
        self.peak_delay = max(self.peak_delay, self.delay)
        if self.delay > self.most_delay:
            self.is_stuck = self.is_given_up = True

    def propagate(self) -> None:
        node = self.values.next_queued()
        while node != NONE:
            if self.nodes[node].op == BLOCK:
                self.sweep_until_stable(address(self.graph.blocks[self.nodes[node].data]))
            elif not self.is_given_up:
                self.evaluate(node)
            self.nodes[node].state = IDLE
            node = self.values.next_queued()
        self.queues.stamp += 1
        if self.values.violated.empty():
            self.values.penalty = 0

    def checkpoint(self) -> Checkpoint:
        """Return the state to which `undo` can go back, until the next `commit`. Nothing may be queued."""
        return Checkpoint(
            self.values.penalty,
            self.values.saved,
            self.values.followers.trail.size(),
            self.values.arcs.trail.size(),
            self.queues.booked.trail.size(),
            self.queues.trail.size(),
            self.order.trail.size(),
        )

    def undo(self, checkpoint: pointer[Checkpoint]) -> None:
        self.values.undo(checkpoint.values)
        self.values.penalty = checkpoint.penalty
        self.is_stuck = self.is_given_up = False
        if self.values.followers.trail.size() > checkpoint.followers:
            self.values.followers.undo(checkpoint.followers)
        if not self.graph.pushes.empty() or not self.graph.order.empty():
            self.values.arcs.undo(checkpoint.arcs)
            self.queues.booked.undo(checkpoint.booked)
            self.queues.undo(checkpoint.queues)
            self.order.undo(checkpoint.order)

    def commit(self) -> None:
        self.values.saved = 0
        self.values.followers.trail.clear()
        self.values.arcs.trail.clear()
        self.queues.booked.trail.clear()
        self.queues.trail.clear()
        self.order.trail.clear()

    def evaluate(self, node: i32) -> None:
        record = address(self.nodes[node])
        self.values.work += 1
        if record.op == DERIVED:
            self.derive(node)
        elif record.op == AT_MOST_ZERO or record.op == IS_ZERO:
            holds: bint = record.raw <= 0 if record.op == AT_MOST_ZERO else record.raw == 0
            self.values.store(node, record.raw, holds, 0)
        elif is_sum(record.op):
            self.values.settle(node, record.raw)
        elif record.op == ELEMENT:
            cell = self.graph.selected(node)
            self.values.followers.attach(node, cell.node)
            self.values.settle(node, value_of(self.nodes, cell))
        else:
            self.values.settle(node, self.functions.result(record))

    def sweep_until_stable(self, block: pointer[BlockRecord]) -> None:
        """Evaluate a block. While arcs from later in the list fail by less and less, lift their targets and repeat."""
        for booking in self.values.changed_bookings:
            self.queues.reconcile(booking)
        self.values.changed_bookings.clear()
        self.hoists_left = HOISTS_PER_NODE * (block.last - block.first)
        attempt: i32 = 0
        last_failure: i64 = INF
        while block.queued > 0:
            self.sweep(block)
            self.judged = self.values.late
            self.values.late.clear()
            self.judged.resize(0 if self.is_stuck else self.judged.size())
            failure: i64 = 0
            for node in self.judged:
                failure += self.judge_backward_arcs(node, attempt, False)
            attempt += 1
            if attempt < MOST_SWEEPS and (failure < last_failure or (attempt <= 2 and last_failure == 0)):
                for node in self.judged:
                    self.judge_backward_arcs(node, attempt - 1, True)
            last_failure = failure
        block.first_queued = block.last

    def sweep(self, block: pointer[BlockRecord]) -> None:
        position = began = block.first_queued
        while block.queued > 0:
            node = self.graph.order[position]
            if self.nodes[node].state == QUEUED:
                block.cursor = position - 1
                if not self.is_given_up and self.reads_later(node):
                    self.hoists_left -= 1
                    self.is_stuck = self.is_stuck or self.hoists_left < 0
                    if not self.is_stuck and self.order.hoist_inputs(node):
                        continue
                    self.is_stuck = self.is_stuck or self.is_deadlocked(node, block)
                    self.is_given_up = self.is_stuck and self.shuns_deadlocks
                block.cursor, self.nodes[node].state = position, IDLE
                block.queued -= 1
                if not self.is_given_up:
                    self.evaluate(node)
            position += 1
        self.values.work += (position - began) // 6
        block.cursor, block.first_queued = NONE, block.last

    def is_deadlocked(self, node: i32, block: pointer[BlockRecord]) -> bint:
        """Return whether a node is on a cycle with others, and cycles have always failed."""
        for arc in self.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if self.is_on_cycle(push, node):
                return self.shuns_deadlocks and block.deadlocks >= TELLING_DEADLOCKS
        return False

    def is_on_cycle(self, push: pointer[PushRecord], node: i32) -> bint:
        is_ordering: bint = push.kind == LEAST or push.kind == EXACT
        return is_ordering and push.source.node != node and self.is_backward(push, address(self.nodes[node]))

    def reads_later(self, node: i32) -> bint:
        record = address(self.nodes[node])
        for arc in self.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if (push.kind == LEAST or push.kind == EXACT) and self.is_backward(push, record):
                return True
        for k in range(record.first, record.last):
            if self.nodes[self.graph.operands[k].node].position > record.position:
                return True
        cell: i32 = self.graph.selected(node).node if record.op == ELEMENT else node
        is_later: bint = self.nodes[cell].position > record.position
        return is_later

    def is_backward(self, push: pointer[PushRecord], target: pointer[Vertex]) -> bint:
        if target.block == NONE:
            return False
        latest: i32 = max(self.nodes[push.source.node].position, self.nodes[push.lag.node].position)
        is_later: bint = latest >= target.position
        return is_later

    def derive(self, node: i32) -> None:
        """Give a node the least value that its floor, the arcs from earlier nodes and its resources allow."""
        record, arcs = address(self.nodes[node]), address(self.values.arcs.members[node])
        lift, old = address(self.nodes[record.data + 1]), record.value
        ready, most = lift.value, INF
        is_late: bint = lift.value > lift.low or lift.excess > 0
        has_windows: bint = False
        for arc in arcs[0]:
            push = address(self.graph.pushes[arc])
            if push.kind == WINDOW:
                has_windows = True
            elif self.is_backward(push, record):
                is_late = is_late or push.kind != IF_EARLIER
            else:
                demand = value_of(self.nodes, address(push.source)) + value_of(self.nodes, address(push.lag))
                demand -= self.graph.aimed(push).offset if push.is_indexed else 0
                ready, most = max(ready, demand), min(most, demand) if push.kind == EXACT else most
        self.values.work += 1 + arcs.size()
        ready = max(ready, self.nodes[record.data].value) if most == INF else ready
        is_booked = record.is_listed
        self.fitting.shortage = 0
        ready = self.fitting.after_machines(node, ready) if is_booked else ready
        time = self.first_fit(node, ready, has_windows) if is_booked or has_windows or record.size else ready
        value = min(time, record.high)
        self.values.store(node, ready, value, max(time - min(most, record.high), 0) + self.fitting.shortage)
        self.add_delay(value - old)
        if is_booked:
            self.queues.note_placed(node, old)
        if is_late and record.block != NONE:
            self.values.late.push_back(node)

    def first_fit(self, node: i32, time: i64, has_windows: bint) -> i64:
        earlier: i64 = time - 1
        while time > earlier:
            earlier = time
            time = self.graph.next_allowed(node, time) if self.nodes[node].size else time
            time = self.fitting.into_gaps(node, self.past_windows(node, time) if has_windows else time)
        return time

    def past_windows(self, node: i32, time: i64) -> i64:
        for arc in self.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if push.kind == WINDOW and time > value_of(self.nodes, address(push.lag)):
                time = max(time, value_of(self.nodes, address(push.source)))
        return time

    def judge_backward_arcs(self, node: i32, attempt: i32, may_lift: bint) -> i64:
        """Return by how much a node's arcs from later in the list fail, and note that as its lift's violation.

        If it may, raise the lift to what they ask. A lift that is higher than that is dropped at the first attempt.
        """
        record = address(self.nodes[node])
        if record.op != DERIVED:
            self.is_stuck = True
            return 0
        lift = address(self.nodes[record.data + 1])
        asked: i64 = record.low
        failure: i64 = 0
        is_on_cycle: bint = False
        for arc in self.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if push.kind != IF_EARLIER and push.kind != WINDOW and self.is_backward(push, record):
                demand = self.graph.demand_of(push)
                failure = max(
                    failure, demand - record.value, record.value - demand if push.kind == EXACT else 0
                )
                is_on_cycle = is_on_cycle or self.is_on_cycle(push, node)
                asked = asked if push.source.node == node else max(asked, min(demand, record.high))
        self.values.work += 2 + self.values.arcs.members[node].size()
        block = address(self.graph.blocks[record.block])
        if is_on_cycle and not may_lift and block.deadlocks != NONE:
            block.deadlocks = min(block.deadlocks + 1, TELLING_DEADLOCKS) if failure > 0 else NONE
        is_moved: bint = may_lift and (asked > record.value or (attempt == 0 and asked < lift.value))
        height = lift.value if not is_moved else asked if asked > record.value else record.low
        if is_moved or failure != lift.excess:
            self.values.store(record.data + 1, height, height, failure)
        if may_lift and attempt == 0 and failure > 0:  # the cycle may be gone
            self.values.wake(node)
        return min(failure, INF // (MOST_SWEEPS * self.judged.size()))
