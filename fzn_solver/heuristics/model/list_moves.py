"""Random moves on tasks: on their places in the list, on the choices behind their bookings, and on their floors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cython import NULL, address, bint, cast, declare, pointer
from cython.cimports.fzn_solver.heuristics.model.records import DERIVED, NONE, BookingRecord, value_of
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.model.editing import Editor

NEAR_SLOTS = declare(i64, 8)  # in a queue, within which a task's rivals are drawn
LONGEST_TRAIN = declare(i64, 8)  # of tasks that slide together


class ListMoves:
    """Each returns whether it has changed anything."""

    def __init__(self, editor: Editor, tasks: Sequence[int], places: Mapping[int, int]) -> None:
        self.editor = editor
        self.graph = editor.graph
        self.order = editor.evaluation.order
        self.queues = editor.evaluation.queues
        self.dice = editor.dice
        self.nodes = editor.nodes
        self.tasks = cast(vector[i32], tasks)
        self.places.resize(self.graph.nodes.size(), NONE)
        for task, place in places.items():
            self.places[task] = place

    def any_task(self) -> i32:
        return self.tasks[self.dice.below(self.tasks.size())]

    def any_booking(self, node: i32) -> pointer[BookingRecord]:
        own = address(self.queues.booked.members[node])
        booking: pointer[BookingRecord] = NULL
        if not own.empty():
            booking = address(self.graph.bookings[own[0][self.dice.below(own.size())]])
        return booking

    def rival_of(self, node: i32) -> i32:
        """Return a task that is near this one on one of its resources, or else in the list, or NONE."""
        booking, block = self.any_booking(node), address(self.graph.blocks[self.nodes[node].block])
        if booking == NULL:
            position = self.nodes[node].position + self.dice.step(block.last - block.first)
            return self.graph.order[position] if block.first <= position < block.last else NONE
        queue = address(self.queues.queues[booking.resource])
        slot = booking.slot + self.dice.step(queue.size() if self.dice.one_in(4) else NEAR_SLOTS)
        return self.graph.bookings[queue[0][slot]].start.node if 0 <= slot < queue.size() else NONE

    def choice_of(self, node: i32) -> i32:
        """Return a decision behind one of a task's bookings, or else its place, or NONE."""
        own = address(self.queues.booked.members[node])
        first: i32 = self.dice.below(max(own.size(), 1))
        for k in range(own.size()):
            booking = address(self.graph.bookings[own[0][(first + k) % own.size()]])
            control = booking.lane.node or booking.amount.node or booking.length.node
            if control != 0:
                return self.editor.decision_behind(control)
        return self.places[node]

    def length_of(self, node: i32) -> i64:
        booking = self.any_booking(node)
        return 0 if booking == NULL else value_of(self.nodes, address(booking.length))

    def move_to(self, node: i32, position: i32) -> None:
        if position < self.nodes[node].position:
            self.order.put_before(node, position)
        elif position > self.nodes[node].position:
            self.order.put_after(node, position)

    def shift(self) -> bint:
        """Move a task past a rival."""
        node = self.any_task()
        rival = self.rival_of(node)
        if rival in (NONE, node):
            return False
        self.move_to(node, self.nodes[rival].position)
        if self.nodes[self.nodes[node].data].value > self.nodes[node].low and self.nodes[rival].op == DERIVED:
            self.editor.pin(node, min(self.nodes[node].value, self.nodes[rival].value))
        return True

    def shift_far(self) -> bint:
        """Move a task anywhere in the list, which takes much of its job along."""
        node = self.any_task()
        block = address(self.graph.blocks[self.nodes[node].block])
        position = self.nodes[node].position + self.dice.step(block.last - block.first)
        self.move_to(node, max(block.first, min(position, block.last - 1)))
        return True

    def rechoose(self) -> bint:
        """Give a task another machine, mode or lane, and a place in the list near its old one."""
        node = self.any_task()
        choice = self.choice_of(node)
        if choice == NONE or not self.editor.assign(choice, self.editor.other_value(choice), True):
            return False
        self.order.put_at_time(node, self.nodes[node].value + self.dice.step(2 * self.length_of(node) + 1))
        return True

    def jump(self) -> bint:
        """Put a task right before or after any other, with that one's choice."""
        node, host, is_after = self.any_task(), self.any_task(), self.dice.one_in(2)
        if node == host or self.nodes[node].block != self.nodes[host].block:
            return False
        choice, example = self.choice_of(node), self.choice_of(host)
        if choice != NONE and example != NONE:
            self.editor.assign(choice, self.nodes[example].value, True)
        is_rising: bint = self.nodes[node].position < self.nodes[host].position
        self.move_to(node, self.nodes[host].position + is_after - is_rising)
        if self.editor.is_floating[node]:
            gap = self.length_of(host) if is_after else -self.length_of(node) * self.dice.below(2)
            self.editor.pin(node, self.nodes[host].value + gap)
        return True

    def trade(self) -> bint:
        """Have two tasks swap their places in the list, their choices and their floors."""
        node = self.any_task()
        other = self.any_task() if self.dice.one_in(2) else self.rival_of(node)
        if (
            other == NONE
            or node == other
            or self.nodes[other].op != DERIVED
            or self.nodes[node].block != self.nodes[other].block
        ):
            return False
        choice, other_choice = self.choice_of(node), self.choice_of(other)
        if choice != NONE and other_choice != NONE:
            self.editor.exchange(choice, other_choice)
        position, floor = self.nodes[node].position, self.nodes[self.nodes[node].data].value
        self.move_to(node, self.nodes[other].position)
        self.move_to(other, position)
        if self.editor.is_floating[node] or self.editor.is_floating[other]:
            self.editor.pin(node, self.nodes[self.nodes[other].data].value)
            self.editor.pin(other, floor)
        return True

    def move_floor(self) -> bint:
        node = self.editor.floating[self.dice.below(self.editor.floating.size())]
        return self.editor.assign(node, self.editor.other_value(node), True)

    def drop_floor(self) -> bint:
        """Put a floor back at its node's ideal, or at its least."""
        node = self.editor.floating[self.dice.below(self.editor.floating.size())]
        record, ideal = address(self.nodes[node]), self.editor.ideals[node]
        floor = record.low if ideal == INF or self.nodes[record.data].value == ideal else ideal
        if self.nodes[record.data].value == floor:
            return False
        self.editor.values.decide(record.data, floor)
        return True

    def slide(self) -> bint:
        """Move a task a little, together with some that follow it on a resource."""
        node = self.editor.floating[self.dice.below(self.editor.floating.size())]
        booking, step = self.any_booking(node), self.dice.step(self.length_of(node) + 1)
        if booking == NULL:
            return False
        queue = address(self.queues.queues[booking.resource])
        for slot in range(booking.slot, min(booking.slot + self.dice.span(LONGEST_TRAIN), queue.size())):
            own = self.graph.bookings[queue[0][slot]].start.node
            self.editor.pin(own, self.nodes[own].value + step)
        return True
