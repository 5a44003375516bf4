"""Turns a wish for a node's value into a wish for one of its operands.

This is propagation-based local search (Niemetz, Preiner and Biere, 2016), with ranges for targets.
"""

from __future__ import annotations

from cython import address, bint, declare, pointer
from cython.cimports.fzn_solver.heuristics.model.records import (
    AT_MOST,
    AT_MOST_ZERO,
    CHECK,
    DECISION,
    DUPLICATES,
    ELEMENT,
    EQUALS,
    IS_ZERO,
    LOOKUP,
    MAXIMUM,
    NONE,
    OVERLOAD,
    PRODUCT,
    QUOTIENT,
    SUM,
    Affine,
    Vertex,
    clamped,
    value_of,
)
from cython.cimports.fzn_solver.heuristics.model.wishes import Wish
from cython.cimports.fzn_solver.native import ceil_div, floor_div, i32, i64

from fzn_solver.heuristics.model.editing import Editor

FAR = declare(i64, 2**60)  # stands for no bound
SAMPLES = declare(i32, 24)  # of the terms of a sum, or of the entries of a table
TERM_SAMPLES = declare(i32, 64)


class Inversion:
    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.graph = editor.graph
        self.nodes = editor.nodes
        self.dice = editor.dice

    def on_node(self, node: i32, low: i64, high: i64) -> Wish:
        """Return the wish that a node come as near to a range as its bounds allow."""
        record = address(self.nodes[node])
        low, high = clamped(low, record.low, record.high), clamped(high, record.low, record.high)
        return Wish(low, high, NONE if low <= record.value <= high else node, False, True)

    def on_operand(self, operand: pointer[Affine], low: i64, high: i64) -> Wish:
        if operand.scale == 0:
            return self.changing(0)
        low, high, scale = low - operand.offset, high - operand.offset, operand.scale
        if scale < 0:
            low, high, scale = -high, -low, -scale
        first: i64 = ceil_div(low, scale)
        last: i64 = floor_div(high, scale)
        if first > last:  # no multiple fits, so one on either side will do
            first = last = first if self.dice.one_in(2) else last
        return self.on_node(operand.node, first, last)

    def changing(self, node: i32) -> Wish:
        record = address(self.nodes[node])
        return Wish(record.low, record.high, NONE if record.low == record.high else node, True, True)

    def inverted(self, wish: pointer[Wish]) -> Wish:
        """Return a wish on an operand that would help. The node is neither a decision nor derived."""
        node, low, high = address(self.nodes[wish.node]), wish.low, wish.high
        self.editor.values.work += 4
        if wish.is_any_change:
            rises: bint = node.value == node.low or (node.value < node.high and self.dice.one_in(2))
            low, high = (node.value + 1, node.high) if rises else (node.low, node.value - 1)
        if node.op == SUM or node.op == CHECK:
            return self.through_sum(node, low, high)
        if node.op == AT_MOST_ZERO or node.op == IS_ZERO or node.op == AT_MOST or node.op == EQUALS:
            return self.through_test(node, low > 0)
        if node.op == MAXIMUM:
            return self.through_maximum(node, low, high)
        if node.op == PRODUCT or node.op == QUOTIENT:
            return self.through_product(node, low, high)
        if node.op == ELEMENT and self.dice.one_in(2):
            inner = self.on_operand(self.graph.selected(wish.node), low, high)
            if inner.node != NONE and self.nodes[inner.node].changed != self.editor.values.clock:
                return inner
        if node.op == LOOKUP or node.op == ELEMENT:
            return self.through_index(node, low, high)
        if node.op == DUPLICATES:
            return self.through_duplicates(node)
        if node.op == OVERLOAD and not self.dice.one_in(4):
            self.editor.evaluation.functions.result(node)
            culprit: i32 = clamped(self.editor.evaluation.functions.culprit, node.first + 1, node.last - 2)
            return self.changing(self.graph.operands[culprit + self.dice.below(2)].node)
        return self.changing(self.any_operand(node).node)

    def through_sum(self, node: pointer[Vertex], low: i64, high: i64) -> Wish:
        """Ask one term that can move the right way for the whole change, and prefer one that this move has left."""
        count: i32 = node.last - node.first
        chosen: i32 = NONE
        position: i32 = self.dice.below(max(count, 1))
        for _ in range(min(count, TERM_SAMPLES)):
            term = address(self.graph.operands[node.first + position])
            own = address(self.nodes[term.node])
            if own.value < own.high if (term.scale > 0) == (node.raw < low) else own.value > own.low:
                chosen = node.first + position
                if own.changed != self.editor.values.clock:
                    break
            position = self.dice.below(count) if count > TERM_SAMPLES else (position + 1) % count
            self.editor.values.work += 1
        if chosen == NONE:
            return self.changing(0)
        term = address(self.graph.operands[chosen])
        rest = node.raw - value_of(self.nodes, term)
        return self.on_operand(term, low - rest, high - rest)

    def through_test(self, node: pointer[Vertex], is_wanted: bint) -> Wish:
        if node.op == AT_MOST_ZERO:
            return self.through_sum(node, -FAR, 0) if is_wanted else self.through_sum(node, 1, FAR)
        if node.op == IS_ZERO:
            return self.through_sum(node, 0, 0) if is_wanted else self.changing(self.any_operand(node).node)
        tested, constant = self.graph.operands[node.first].node, node.constant
        if node.op == AT_MOST:
            return (
                self.on_node(tested, -FAR, constant) if is_wanted else self.on_node(tested, constant + 1, FAR)
            )
        return self.on_node(tested, constant, constant) if is_wanted else self.changing(tested)

    def through_maximum(self, node: pointer[Vertex], low: i64, high: i64) -> Wish:
        chosen = self.any_operand(node)
        count: i32 = 0
        for k in range(node.first, node.last if node.raw > high else node.first):
            if value_of(self.nodes, address(self.graph.operands[k])) > high:
                count += 1
                chosen = address(self.graph.operands[k]) if self.dice.one_in(count) else chosen
        self.editor.values.work += (node.last - node.first) // 6
        return self.on_operand(chosen, low, high)

    def through_product(self, node: pointer[Vertex], low: i64, high: i64) -> Wish:
        side: i32 = 0 if node.op == QUOTIENT else self.dice.below(2)
        own, other = (
            address(self.graph.operands[node.first + side]),
            address(self.graph.operands[node.last - 1 - side]),
        )
        factor = value_of(self.nodes, other)
        if factor == 0 or own.scale == 0:
            return self.changing(other.node)
        if node.op == QUOTIENT:
            is_plain: bint = factor > 0 and max(-low, high) < FAR // factor
            return (
                self.on_operand(own, low * factor, high * factor + factor - 1)
                if is_plain
                else self.changing(own.node)
            )
        if factor < 0:
            low, high, factor = -high, -low, -factor
        first: i64 = ceil_div(low, factor)
        return self.on_operand(own, min(first, floor_div(high, factor)), floor_div(high, factor))

    def through_index(self, node: pointer[Vertex], low: i64, high: i64) -> Wish:
        """Try some values of the index, or of one of its terms, and take the one whose entry comes nearest."""
        index = address(self.graph.operands[node.first])
        axis, stride, here = index.node, index.scale, value_of(self.nodes, index)
        if self.nodes[axis].op == SUM:
            term = self.any_operand(address(self.nodes[axis]))
            axis, stride = term.node, stride * term.scale
        own = address(self.nodes[axis])
        width, best, least = own.high - own.low + 1, own.value, max(low - node.raw, node.raw - high)
        value = self.dice.between(own.low, own.high)
        for _ in range(min(width, SAMPLES)):
            if width <= SAMPLES or (own.op != DECISION and self.dice.one_in(2)):
                value = own.low + (value - own.low + 1) % width
            else:
                value = self.editor.other_value(axis)
            entry = self.entry(node, here + stride * (value - own.value))
            distance: i64 = max(low - entry, entry - high, 0)
            self.editor.values.work += 2
            if distance < least and self.graph.allows(axis, value):
                best, least = value, distance
                if distance == 0:
                    break
        return self.on_node(axis, best, best)

    def entry(self, node: pointer[Vertex], index: i64) -> i64:
        position: i32 = node.data + clamped(index, 0, node.size - 1)
        if node.op == LOOKUP:
            return self.graph.tables[position]
        return value_of(self.nodes, address(self.graph.operands[position]))

    def through_duplicates(self, node: pointer[Vertex]) -> Wish:
        """Send an operand that shares its value to one that is unused, if one turns up."""
        count: i32 = node.last - node.first
        position: i32 = self.dice.below(count)
        for k in range(min(count, TERM_SAMPLES)):
            operand = address(self.graph.operands[node.first + (position + k) % count])
            own = address(self.nodes[operand.node])
            is_movable: bint = operand.scale != 0 and not self.editor.is_locked(operand.node)
            if is_movable and self.holders_of(node, value_of(self.nodes, operand)) > 1:
                value = self.editor.vacated
                for _ in range(SAMPLES):
                    if self.graph.allows(operand.node, value) and not self.holders_of(
                        node, operand.scale * value + operand.offset
                    ):
                        break
                    value = self.dice.between(own.low, own.high)
                return self.on_node(operand.node, value, value)
        return self.changing(self.any_operand(node).node)

    def holders_of(self, node: pointer[Vertex], value: i64) -> i32:
        count: i32 = 0
        for k in range(node.first, node.last):
            count += value_of(self.nodes, address(self.graph.operands[k])) == value
        self.editor.values.work += (node.last - node.first) // 6
        return count

    def any_operand(self, node: pointer[Vertex]) -> pointer[Affine]:
        return address(self.graph.operands[self.dice.between(node.first, node.last - 1)])
