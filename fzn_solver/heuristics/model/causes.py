"""Walks back from a derived node along what holds it up: the critical path."""

from __future__ import annotations

from cython import address, bint, declare, pointer
from cython.cimports.fzn_solver.heuristics.model.causes import BY_ARC, BY_BOOKING, BY_FLOOR, Hindrance
from cython.cimports.fzn_solver.heuristics.model.records import (
    DERIVED,
    ELEMENT,
    IF_EARLIER,
    MACHINE,
    MAXIMUM,
    NONE,
    PLANE,
    SUM,
    WINDOW,
    value_of,
)
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.model.dice import Dice
from fzn_solver.heuristics.model.evaluation import Evaluation

LONGEST_PATH = declare(i32, 300)
DEEPEST_TIME = declare(i32, 4)  # nodes between a derived node and the one that it reads
LONGEST_SUM = declare(i32, 8)  # that is searched for a time


class CriticalPath:
    def __init__(self, evaluation: Evaluation, dice: Dice) -> None:
        self.evaluation = evaluation
        self.graph = evaluation.graph
        self.queues = evaluation.queues
        self.nodes = evaluation.nodes
        self.dice = dice

    def link_on_path(self, node: i32, patience: i32) -> Hindrance:
        """Return at random one of the first so many links of a node's path that a move could change."""
        chosen: Hindrance = Hindrance(NONE, node, NONE, NONE)
        seen: i32 = 0
        for _ in range(LONGEST_PATH):
            hindrance = self.hindrance_of(node)
            if hindrance.kind != NONE and self.can_change(address(hindrance)):
                seen += 1
                chosen = hindrance if self.dice.one_in(seen) else chosen
            if hindrance.kind == BY_ARC:
                node = self.derived_behind(self.graph.pushes[hindrance.item].source.node)
            else:
                node = (
                    self.graph.bookings[hindrance.blocker].start.node
                    if hindrance.kind == BY_BOOKING
                    else NONE
                )
            if node == NONE or seen >= patience:
                break
        return chosen

    def hindrance_of(self, node: i32) -> Hindrance:
        """Return at random one of the things that ask a node for all of its value."""
        record = address(self.nodes[node])
        self.found.kind, self.count = NONE, 0
        time: i64 = record.value + (record.excess > 0 and record.value == record.high)
        for floor in range(record.data, record.data + 2):
            if self.nodes[floor].value >= time > record.low:
                self.offer(BY_FLOOR, node, floor, NONE)
        for arc in self.evaluation.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if push.kind == WINDOW:
                if record.raw < time <= value_of(self.nodes, address(push.source)):
                    self.offer(BY_ARC, node, arc, NONE)
            elif self.graph.demand_of(push) >= time and not self.evaluation.is_backward(push, record):
                self.offer(BY_ARC, node, arc, NONE)
        for booking in self.queues.booked.members[node]:
            blocker = self.blocker_of(booking, time)
            if blocker != NONE:
                self.offer(BY_BOOKING, node, booking, blocker)
        self.evaluation.values.work += 4 + self.evaluation.values.arcs.members[node].size()
        return self.found

    def offer(self, kind: i32, node: i32, item: i32, blocker: i32) -> None:
        self.count += 1
        if self.count == 1 or self.dice.one_in(self.count):
            self.found = Hindrance(kind, node, item, blocker)

    def blocker_of(self, booking: i32, time: i64) -> i32:
        """Return an earlier booking on the same resource that keeps this one's node from being before a time."""
        record = address(self.graph.bookings[booking])
        queue, kind = address(self.queues.queues[record.resource]), self.graph.resources[record.resource].kind
        slot = self.queues.first_own_slot(record)
        if kind == MACHINE:
            return (
                queue[0][slot - 1]
                if slot > 0 and self.queues.free_after(queue[0][slot - 1], record) >= time
                else NONE
            )
        blocker: i32 = NONE
        count: i32 = 0
        start = time + record.start.offset
        rivals = self.queues.rivals_of(booking)
        for k in range(rivals.size() if self.nodes[record.start.node].raw < time else 0):
            other = address(self.graph.bookings[rivals[0][k]])
            is_running: bint = (
                value_of(self.nodes, address(other.start)) < start <= self.queues.end_of(rivals[0][k])
            )
            if (
                0 <= other.slot < slot
                and is_running
                and (kind != PLANE or self.queues.share_lane(record, other))
            ):
                count += 1
                blocker = rivals[0][k] if self.dice.one_in(count) else blocker
        self.evaluation.values.work += rivals.size() // 2
        return blocker

    def can_change(self, hindrance: pointer[Hindrance]) -> bint:
        if hindrance.kind != BY_ARC:
            return True
        push = address(self.graph.pushes[hindrance.item])
        has_choice: bint = push.is_indexed or push.guard.scale != 0 or push.lag.scale != 0
        return (
            has_choice
            or push.kind == IF_EARLIER
            or (push.source.scale != 0 and self.nodes[push.source.node].op != DERIVED)
        )

    def derived_behind(self, node: i32) -> i32:
        """Return the derived node whose value a node passes on, or NONE."""
        for _ in range(DEEPEST_TIME):
            record, inner = address(self.nodes[node]), node
            if record.op == DERIVED:
                return node
            if record.op == ELEMENT:
                inner = self.graph.selected(node).node
            elif (record.op == MAXIMUM or record.op == SUM) and record.last - record.first <= LONGEST_SUM:
                for k in range(record.first, record.last):
                    operand = address(self.graph.operands[k])
                    op = self.nodes[operand.node].op
                    is_timed: bint = op in (DERIVED, ELEMENT, MAXIMUM, SUM)
                    if (
                        operand.scale > 0
                        and is_timed
                        and (record.op == SUM or value_of(self.nodes, operand) == record.raw)
                    ):
                        inner = operand.node
            if inner == node:
                break
            node = inner
        return NONE
