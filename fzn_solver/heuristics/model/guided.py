"""The moves that start from a violation or from the objective, and walk down the graph to a decision."""

from __future__ import annotations

from cython import address, bint, declare, pointer
from cython.cimports.fzn_solver.heuristics.model.causes import BY_ARC, BY_BOOKING, BY_FLOOR, Hindrance
from cython.cimports.fzn_solver.heuristics.model.records import (
    DECISION,
    DERIVED,
    EXACT,
    IF_EARLIER,
    NONE,
    WINDOW,
    clamped,
    value_of,
)
from cython.cimports.fzn_solver.heuristics.model.wishes import Wish
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.model.causes import CriticalPath
from fzn_solver.heuristics.model.editing import Editor
from fzn_solver.heuristics.model.wishes import Inversion

FAR = declare(i64, 2**60)
DEEPEST_WISH = declare(i32, 60)
ATTEMPTS = declare(i32, 4)  # to find a violation that a wish can mend
ARC_SAMPLES = declare(i32, 16)
WHOLE_PATH = declare(i32, 1000)


class GuidedMoves:
    """Each returns whether it has changed anything."""

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.evaluation = editor.evaluation
        self.graph = editor.graph
        self.values = editor.values
        self.nodes = editor.nodes
        self.dice = editor.dice
        self.inversion = Inversion(editor)
        self.path = CriticalPath(editor.evaluation, editor.dice)

    def lower_cost(self) -> bint:
        objective = address(self.graph.objective)
        return self.grant(self.inversion.on_operand(objective, -FAR, value_of(self.nodes, objective) - 1))

    def mend(self, node: i32) -> bint:
        self.has_moved = False
        return self.grant(self.wish_of_violated(node))

    def mend_worsened(self) -> bint:
        """Mend one of the violations that this move has caused."""
        worsened = address(self.values.worsened)
        kept: i32 = 0
        for node in worsened[0]:
            worsened[0][kept] = node
            kept += self.nodes[node].excess > 0
        worsened.resize(kept)
        for _ in range(ATTEMPTS if kept else 0):
            if self.mend(worsened[0][self.dice.below(kept)]):
                return True
        return False

    def decision_for(self, node: i32) -> i32:
        """Return a decision or a derived node that has a part in a violation, or else NONE."""
        if self.graph.owners[node] != NONE:
            return self.graph.owners[node]
        record = address(self.nodes[node])
        wish: Wish = Wish(record.low, record.high, node, False, True)
        for _ in range(DEEPEST_WISH):
            if (
                wish.node == NONE
                or self.nodes[wish.node].op == DECISION
                or self.nodes[wish.node].op == DERIVED
            ):
                return wish.node
            wish = self.inversion.inverted(address(wish))
        return NONE

    def wish_of_violated(self, node: i32) -> Wish:
        record, owner = address(self.nodes[node]), self.graph.owners[node]
        if record.op == DECISION and owner == NONE:
            return self.inversion.changing(node)
        if record.op != DECISION and record.op != DERIVED:
            return Wish(record.low, record.high, node, False, True)
        target = node if owner == NONE else owner
        arc, value = self.failing_arc(target, owner != NONE), self.nodes[target].value
        if arc != NONE and owner == NONE and self.dice.one_in(2):  # or else the node gives way to the arc
            value = self.graph.demand_of(address(self.graph.pushes[arc]))
            wish = (
                self.by_other_arc(node, value, value)
                if not self.graph.pushes[arc].is_indexed
                else self.inversion.changing(0)
            )
            if wish.node != NONE:
                return wish
        elif arc != NONE:
            return self.against_arc(
                arc, target, value - self.graph.demand_of(address(self.graph.pushes[arc]))
            )
        wish = (
            self.by_other_arc(node, record.low, record.high - 1)
            if self.dice.one_in(2)
            else self.inversion.changing(0)
        )
        if wish.node != NONE or owner != NONE:
            return wish
        hindrance = self.path.link_on_path(node, 1 if self.dice.one_in(2) else self.dice.span(WHOLE_PATH))
        return self.against(address(hindrance), record.excess)

    def failing_arc(self, node: i32, is_backward: bint) -> i32:
        """Return an exact arc that asks for less than a node has, or a backward one that asks for more."""
        record = address(self.nodes[node])
        for arc in self.values.arcs.members[node]:
            push = address(self.graph.pushes[arc])
            if (
                push.kind != IF_EARLIER
                and push.kind != WINDOW
                and self.evaluation.is_backward(push, record) == is_backward
            ):
                demand = self.graph.demand_of(push)
                if (demand < record.value and push.kind == EXACT) or (demand > record.value and is_backward):
                    return arc
        return NONE

    def grant(self, wish: Wish) -> bint:
        """Pass a wish down until a decision can meet it, or the list has changed."""
        for _ in range(DEEPEST_WISH):
            if wish.node == NONE:
                break
            op = self.nodes[wish.node].op
            if op == DECISION:
                return self.editor.assign(wish.node, self.value_for(address(wish)), wish.moves_owner)
            wish = (
                self.through_derived(address(wish))
                if op == DERIVED
                else self.inversion.inverted(address(wish))
            )
        has_moved, self.has_moved = self.has_moved, False
        return has_moved

    def done(self) -> Wish:
        self.has_moved = True
        return self.inversion.changing(0)

    def value_for(self, wish: pointer[Wish]) -> i64:
        """Return the value just vacated, the nearest that meets the wish, or one further off."""
        node, value = wish.node, self.nodes[wish.node].value
        vacated, width = self.editor.vacated, wish.high - wish.low
        if wish.is_any_change:
            is_taken: bint = vacated != value and self.dice.one_in(2) and self.graph.allows(node, vacated)
            return vacated if is_taken else self.editor.other_value(node)
        nearest = clamped(value, wish.low, wish.high)
        if width > 0 and self.dice.one_in(2):
            nearest += self.dice.span(width) * (1 if nearest == wish.low else -1)
        return (
            nearest
            if self.graph.allows(node, nearest)
            else self.editor.value_within(node, wish.low, wish.high)
        )

    def through_derived(self, wish: pointer[Wish]) -> Wish:
        node, value = wish.node, self.nodes[wish.node].value
        wanted = self.value_for(wish)
        low, high = (wanted, wanted) if wish.is_any_change else (wish.low, wish.high)
        if self.dice.one_in(2):
            other = self.by_other_arc(node, low, high)
            if other.node != NONE:
                return other
        arc = self.editor.exact_arc(node)
        if wanted > value and arc != NONE:
            return self.against_arc(arc, node, wanted - value)
        is_placed: bint = (
            arc == NONE and (low == high or self.editor.is_floating[node]) and not self.dice.one_in(3)
        )
        if wanted > value or (is_placed and self.nodes[self.nodes[node].data].value > wanted):
            self.has_moved = self.editor.assign(node, wanted, True)
            return self.inversion.changing(0)
        hindrance = self.path.link_on_path(node, 1 if self.dice.one_in(4) else WHOLE_PATH)
        return self.against(address(hindrance), value - wanted)

    def by_other_arc(self, node: i32, low: i64, high: i64) -> Wish:
        """Aim at a node the indexed arc, out of a sample, whose demand is the greatest within a range."""
        arrays, wish = address(self.evaluation.wiring.arrays_with[node]), self.inversion.changing(0)
        if arrays.empty():
            return wish
        entry = arrays[0][self.dice.below(arrays.size())]
        arcs, cell = address(self.evaluation.wiring.arcs_into[entry.second]), entry.first
        best: i64 = -INF
        for _ in range(self.dice.span(ARC_SAMPLES)):
            push = address(self.graph.pushes[arcs[0][self.dice.below(arcs.size())]])
            demand = self.graph.demand_of(push)
            self.values.work += 3
            if low <= demand <= high and demand > best and push.source.node != node:
                best, wish = demand, self.inversion.on_operand(address(push.index), cell, cell)
        wish.moves_owner = False
        return wish

    def against(self, hindrance: pointer[Hindrance], amount: i64) -> Wish:
        """Weaken what holds a node up, if possible by so much."""
        if hindrance.kind == BY_ARC:
            return self.against_arc(hindrance.item, hindrance.node, -max(amount, 1))
        if hindrance.kind == BY_BOOKING:
            return self.against_blocker(hindrance)
        if hindrance.kind != BY_FLOOR or self.editor.is_locked(hindrance.node):
            return self.inversion.changing(0)
        floor = address(self.nodes[hindrance.item])
        self.values.decide(
            hindrance.item, floor.low if self.dice.one_in(3) else max(floor.value - max(amount, 1), floor.low)
        )
        return self.done()

    def against_arc(self, arc: i32, node: i32, change: i64) -> Wish:
        """Switch an arc off, aim it elsewhere, or change its demand by so much."""
        push = address(self.graph.pushes[arc])
        wish = self.inversion.changing(0)
        if push.kind == IF_EARLIER and not self.dice.one_in(3):
            self.overtake(node, push.source.node)
            return self.done()
        first: i32 = self.dice.below(4)
        for k in range(first, first + 4):
            if k % 4 == 0:
                wish = self.inversion.on_operand(address(push.guard), 0, 0)
            elif k % 4 == 1 and push.is_indexed:
                wanted = self.graph.demand_of(push) + change
                low, high = (
                    (wanted, wanted)
                    if push.kind == EXACT and change > 0
                    else (-FAR, self.nodes[node].value - 1)
                )
                wish = self.by_other_arc(node, low, high)
                wish = (
                    wish
                    if wish.node != NONE and not self.dice.one_in(4)
                    else self.inversion.changing(push.index.node)
                )
            elif k % 4 > 1:
                part = address(push.source) if k % 4 == 2 else address(push.lag)
                wanted = value_of(self.nodes, part) + change
                low, high = (
                    wanted if change > 0 else -FAR,
                    wanted if change < 0 or push.kind == EXACT else FAR,
                )
                wish = self.inversion.on_operand(part, low, high)
            if wish.node != NONE:
                break
        return wish

    def against_blocker(self, hindrance: pointer[Hindrance]) -> Wish:
        """Let a task overtake the one that it waits for, or have one of the two take less of the resource."""
        booking = address(self.graph.bookings[hindrance.item if self.dice.one_in(2) else hindrance.blocker])
        wish, option = self.inversion.changing(0), self.dice.below(6)
        if option < 2:
            wish = self.inversion.on_operand(
                address(booking.amount), -FAR, value_of(self.nodes, address(booking.amount)) - 1
            )
            wish = wish if booking.lane.scale == 0 else self.inversion.changing(booking.lane.node)
        elif option == 2:
            length = address(self.graph.bookings[hindrance.blocker].length)
            capacity = address(self.graph.resources[booking.resource].capacity)
            wish = self.inversion.on_operand(length, -FAR, value_of(self.nodes, length) - 1)
            if wish.node == NONE:
                wish = self.inversion.on_operand(
                    capacity, value_of(self.nodes, capacity) + 1, value_of(self.nodes, capacity) + 1
                )
        if wish.node != NONE:
            return wish
        queue = address(self.evaluation.queues.queues[booking.resource])
        slot, last = self.graph.bookings[hindrance.blocker].slot, self.graph.bookings[hindrance.item].slot
        if self.dice.one_in(2):
            slot -= self.dice.span(slot + 1) - 1 if self.dice.one_in(2) else 0
            self.evaluation.order.put_before(
                hindrance.node, self.nodes[self.graph.bookings[queue[0][slot]].start.node].position
            )
        else:
            last += self.dice.span(queue.size() - last) - 1 if self.dice.one_in(2) else 0
            blocker = self.graph.bookings[hindrance.blocker].start.node
            self.evaluation.order.put_after(
                blocker, self.nodes[self.graph.bookings[queue[0][last]].start.node].position
            )
        return self.done()

    def overtake(self, node: i32, other: i32) -> None:
        """Put a node before an earlier one of its block, by moving either."""
        if self.dice.one_in(2):
            self.evaluation.order.put_before(node, self.nodes[other].position)
        else:
            self.evaluation.order.put_after(other, self.nodes[node].position)
