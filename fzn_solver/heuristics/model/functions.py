"""What each kind of node computes from its operands."""

from __future__ import annotations

from cython import address, cast, declare, double, pointer
from cython.cimports.fzn_solver.heuristics.model.records import (
    AT_MOST,
    DUPLICATES,
    EQUALS,
    LOOKUP,
    MAXIMUM,
    NORM,
    OVERLOAD,
    POWER,
    PRODUCT,
    QUOTIENT,
    Vertex,
    clamped,
    value_of,
)
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort, sqrt, wide

from fzn_solver.heuristics.model.values import NodeValues

BEYOND_BOUNDS = declare(i64, 2**60)  # stands for any result that is too large
LARGEST_OVERLOAD = declare(double, 2.0**40)
MARKS = declare(i64, 2**16)  # values that are told apart without sorting


class NodeFunctions:
    def __init__(self, values: NodeValues) -> None:
        self.values = values
        self.nodes = values.nodes
        self.marks.resize(MARKS, 0)

    def result(self, node: pointer[Vertex]) -> i64:
        """Return the raw value of any node but a decision, a sum, an element or a derived one."""
        op, first = node.op, self.operand(node.first)
        if op == LOOKUP:
            return self.values.graph.tables[node.data + clamped(first, 0, node.size - 1)]
        if op == MAXIMUM:
            return self.maximum(node)
        if op == PRODUCT:
            return self.product(first, self.operand(node.first + 1))
        if op == QUOTIENT:
            divisor = self.operand(node.first + 1)
            return first // divisor if divisor != 0 else 0
        if op == POWER:
            return self.power(first, self.operand(node.first + 1))
        if op in (AT_MOST, EQUALS):
            constant: i64 = node.constant
            return first <= constant if op == AT_MOST else first == constant
        if op == NORM:
            return self.norm(node)
        if op == DUPLICATES:
            return self.duplicates(node)
        return self.overload(node) if op == OVERLOAD else self.strays(node)

    def total(self, node: pointer[Vertex]) -> i64:
        total: i64 = node.constant
        for k in range(node.first, node.last):
            total += self.operand(k)
        return total

    def operand(self, position: i32) -> i64:
        return value_of(self.nodes, address(self.values.graph.operands[position]))

    def maximum(self, node: pointer[Vertex]) -> i64:
        greatest: i64 = -INF
        for k in range(node.first, node.last):
            greatest = max(greatest, self.operand(k))
        self.values.work += (node.last - node.first) // 6
        return greatest

    def product(self, first: i64, second: i64) -> i64:
        exact = wide(first) * second
        return (
            BEYOND_BOUNDS
            if exact > BEYOND_BOUNDS
            else -BEYOND_BOUNDS
            if exact < -BEYOND_BOUNDS
            else cast(i64, exact)
        )

    def power(self, base: i64, exponent: i64) -> i64:
        if -1 <= base <= 1:
            return 1 if exponent == 0 else base if exponent % 2 != 0 else base * base
        result: i64 = 1 if exponent >= 0 else 0
        for _ in range(min(exponent, 64)):
            result = self.product(result, base)
        return result

    def duplicates(self, node: pointer[Vertex]) -> i64:
        """Values that share a mark may still differ, so only a wide range is sorted to make sure."""
        count: i64 = 0
        low: i64 = INF
        high: i64 = -INF
        self.stamp += 1
        for k in range(node.first, node.last):
            value = self.operand(k)
            count += self.marks[value & (MARKS - 1)] == self.stamp
            self.marks[value & (MARKS - 1)], low, high = self.stamp, min(low, value), max(high, value)
        self.values.work += (node.last - node.first) // 3
        if count == 0 or high - low < MARKS:
            return count
        self.keys.clear()
        for k in range(node.first, node.last):
            self.keys.push_back(keyed(self.operand(k), k))
        sort(self.keys.begin(), self.keys.end())
        count = 0
        for k in range(1, self.keys.size()):
            count += self.keys[k].first == self.keys[k - 1].first
        return count

    def strays(self, node: pointer[Vertex]) -> i64:
        """Count the stops that a walk from the first one misses, and one more if it does not come back."""
        count: i64 = node.last - node.first
        expected, origin = count, count
        for stop in reversed(range(count)):
            if self.operand(node.first + stop) != stop:
                origin = stop
            elif node.constant:
                expected -= 1
        self.values.work += count // 2
        here = origin
        for steps in range(1, expected + 1 if origin < count else 0):
            here = clamped(self.operand(node.first + here), 0, count - 1)
            if here == origin:
                return expected - steps
        return expected

    def overload(self, node: pointer[Vertex]) -> i64:
        self.keys.clear()
        for k in range(node.first + 1, node.last, 2):
            if self.operand(k + 1) != 0:
                self.keys.push_back(keyed(self.operand(k), k))
        sort(self.keys.begin(), self.keys.end())
        count: i32 = self.keys.size()
        self.values.work += 3 * count + (node.last - node.first) // 6
        room = self.operand(node.first)
        area: double = 0
        for k in range(count):
            room -= self.operand(self.keys[k].second + 1)
            if room < 0:
                area -= cast(double, room) * (
                    self.keys[k + 1].first - self.keys[k].first if k + 1 < count else 1
                )
                self.culprit = self.keys[k].second
        return cast(i64, min(area, LARGEST_OVERLOAD))

    def norm(self, node: pointer[Vertex]) -> i64:
        """Return the fourth root of the mean fourth power, in units of one over the node's constant."""
        total: double = 0
        for k in range(node.first, node.last, 2):
            part: double = max(self.operand(k) + self.operand(k + 1), 0)
            total += (part * part) * (part * part)
        self.values.work += (node.last - node.first) // 6
        return cast(i64, min(node.constant * sqrt(sqrt(2 * total / (node.last - node.first))), node.high))
