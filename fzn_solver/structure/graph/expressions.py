"""Makes the nodes of arithmetic and logic. Equal expressions share a node, and constants are folded."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import repeat
from math import gcd
from operator import attrgetter
from typing import TypeAlias

from fzn_solver.flatzinc.model import IntSet
from fzn_solver.structure.graph.nodes import LARGEST_VALUE, GraphNode, Op, Operand

Terms: TypeAlias = dict[GraphNode, int]
"""A coefficient for each node, none of them zero."""

MOST_TELESCOPED = 40  # sums that are opened in the hope that they cancel
MOST_FLATTENED = 8  # parts of a conjunction that join an outer one
MOST_CLAUSE_TERMS = 3  # of a sum of Booleans that is read as a clause
MOST_TABULATED = 2000  # values for which membership is a table
_by_number = attrgetter("number")


def bounds(operand: Operand) -> tuple[int, int]:
    node, scale, offset = operand
    low, high = scale * node.low + offset, scale * node.high + offset
    return (low, high) if scale > 0 else (high, low)


def negated(operand: Operand) -> Operand:
    return operand[0], -operand[1], -operand[2]


def shifted(operand: Operand, amount: int) -> Operand:
    return operand[0], operand[1], operand[2] + amount


def negation(truth: Operand) -> Operand:
    return truth[0], -truth[1], 1 - truth[2]


def combined(weights: Iterable[int], operands: Iterable[Operand], constant: int = 0) -> tuple[Terms, int]:
    """Return a weighted sum of operands as terms and a constant."""
    terms: Terms = {}
    for weight, (node, scale, offset) in zip(weights, operands, strict=False):
        constant += weight * offset
        if coefficient := terms.get(node, 0) + weight * scale:
            terms[node] = coefficient
        elif node in terms:
            del terms[node]
    return terms, constant


def opened(terms: Terms, constant: int, total: GraphNode) -> tuple[Terms, int]:
    """Return the sum with one of its nodes, itself a sum, replaced by that node's terms."""
    weight, rest = terms[total], [(node, scale, 0) for node, scale in terms.items() if node is not total]
    weights = [1] * len(rest) + [weight] * len(total.operands)
    return combined(weights, [*rest, *total.operands], constant + weight * total.constant)


def span_of(terms: Terms, constant: int) -> tuple[int, int]:
    """Return the least and the greatest value of a sum."""
    low = high = constant
    for node, weight in terms.items():
        low += weight * (node.low if weight > 0 else node.high)
        high += weight * (node.high if weight > 0 else node.low)
    return low, high


def is_least(node: GraphNode, weight: int) -> Operand:
    """Return the truth that a term over a node with two values is at its least."""
    return (node, -1, node.high) if weight > 0 else (node, 1, -node.low)


class Expressions:
    def __init__(self) -> None:
        self.zero = GraphNode(0, Op.DECISION, (), 0, 0, 0)
        self.nodes = [self.zero]
        self.false: Operand = self.zero, 0, 0
        self.true: Operand = self.zero, 0, 1
        self._shared: dict[object, GraphNode] = {}
        self._extremes: dict[tuple[int, int, int], tuple[int, int]] = {}

    def constant(self, value: int) -> Operand:
        return self.zero, 0, int(value)

    def new(self, op: Op, operands: Sequence[Operand], constant: int, low: int, high: int) -> GraphNode:
        node = GraphNode(len(self.nodes), op, operands, constant, low, high)
        if low < -LARGEST_VALUE or high > LARGEST_VALUE:
            node.low, node.high = (min(max(x, -LARGEST_VALUE), LARGEST_VALUE) for x in (low, high))
            node.is_checked = True
        self.nodes.append(node)
        return node

    def decision(self, domain: IntSet) -> GraphNode:
        node = self.new(Op.DECISION, (), 0, domain.ranges[0][0], domain.ranges[-1][1])
        node.allowed = domain if len(domain.ranges) > 1 else None
        return node

    def node(
        self, op: Op, operands: Sequence[Operand], constant: int, low: int, high: int, owner: int = 0
    ) -> Operand:
        """Return the one node for an expression. The `owner` tells apart tables and arrays."""
        if low == high:
            return self.constant(low)
        operands = tuple(operands)
        key = op.name, operands, constant, owner
        if (node := self._shared.get(key)) is None:
            node = self._shared[key] = self.new(op, operands, constant, low, high)
        return node, 1, 0

    def sum(self, weights: Iterable[int], operands: Iterable[Operand], constant: int = 0) -> Operand:
        return self.total(*combined(weights, operands, constant))

    def plus(self, *operands: Operand) -> Operand:
        return self.sum(repeat(1), operands)

    def minus(self, first: Operand, second: Operand) -> Operand:
        return self.sum((1, -1), (first, second))

    def total(self, terms: Terms, constant: int) -> Operand:
        if len(terms) > 1:
            terms, constant = _telescoped(terms, constant)
        if len(terms) > 1:
            return shifted(self.node(Op.SUM, _operands(terms), 0, *span_of(terms, 0)), constant)
        return (*next(iter(terms.items())), constant) if terms else self.constant(constant)

    def at_most(self, first: Operand, second: Operand, gap: int = 0) -> Operand:
        """Return the truth that `first + gap <= second`."""
        return self.at_most_zero(*combined((1, -1), (first, second), gap))

    def equal(self, first: Operand, second: Operand) -> Operand:
        return self.is_zero(*combined((1, -1), (first, second)))

    def at_most_zero(self, terms: Terms, constant: int) -> Operand:
        if len(terms) > 1:
            terms, constant = _telescoped(terms, constant)
        low, high = span_of(terms, constant)
        if high <= 0 or low > 0:
            return self.constant(high <= 0)
        if (divisor := gcd(*terms.values())) > 1:
            terms = {node: weight // divisor for node, weight in terms.items()}
            return self.at_most_zero(terms, -(-constant // divisor))
        if len(terms) <= MOST_CLAUSE_TERMS and all([node.is_boolean() for node in terms]):
            step, truths = min(map(abs, terms.values())), [is_least(*term) for term in terms.items()]
            if high <= step or low + step > 0:
                return self.any_of(truths) if high <= step else self.all_of(truths)
        if len(terms) > 1:
            return self.node(Op.AT_MOST_ZERO, _operands(terms), constant, 0, 1)
        ((node, weight),) = terms.items()
        truth = self.node(Op.AT_MOST, [(node, 1, 0)], -constant if weight > 0 else constant - 1, 0, 1)
        return truth if weight > 0 else negation(truth)

    def is_zero(self, terms: Terms, constant: int) -> Operand:
        if len(terms) > 1:
            terms, constant = _telescoped(terms, constant)
        low, high = span_of(terms, constant)
        divisor = gcd(*terms.values())
        if low == high or not low <= 0 <= high or constant % divisor:
            return self.constant(low == high == 0)
        if len(terms) > 1:
            terms = {node: weight // divisor for node, weight in terms.items()}
            return self.node(Op.IS_ZERO, _operands(terms), constant // divisor, 0, 1)
        ((node, weight),) = terms.items()
        value = -constant // weight
        if node.is_boolean():
            return is_least(node, 1 if value == node.low else -1)
        return self.node(Op.EQUALS, [(node, 1, 0)], value, 0, 1)

    def all_of(self, truths: Iterable[Operand]) -> Operand:
        parts: dict[Operand, None] = {}
        for truth in truths:
            node, scale, offset = truth
            if not scale and not offset:
                return self.false
            if scale > 0 and 0 < len(node.parts) <= MOST_FLATTENED:
                parts.update(dict.fromkeys(node.parts))
            elif scale:
                parts[truth] = None
        if len(parts) < 2:
            return next(iter(parts), self.true)
        terms, constant = combined(repeat(-1), parts, len(parts))
        if len(terms) < len(parts):  # a truth has met its negation
            return self.false
        conjunction = self.node(Op.AT_MOST_ZERO, _operands(terms), constant, 0, 1)
        conjunction[0].parts = tuple(parts)
        return conjunction

    def any_of(self, truths: Iterable[Operand]) -> Operand:
        return negation(self.all_of([negation(truth) for truth in truths]))

    def implies(self, premise: Operand, conclusion: Operand) -> Operand:
        return negation(self.all_of((premise, negation(conclusion))))

    def is_in(self, operand: Operand, values: IntSet) -> Operand:
        low, high = bounds(operand)
        values = values.intersection(IntSet([(low, high)]))
        if len(values.ranges) > 2 and high - low < MOST_TABULATED:
            return self.lookup(shifted(operand, -low), [value in values for value in range(low, high + 1)])
        return self.any_of([self.is_between(operand, *limits) for limits in values.ranges])

    def is_between(self, operand: Operand, low: int, high: int) -> Operand:
        least, most = self.constant(low), self.constant(high)
        if low == high:
            return self.equal(operand, least)
        return self.all_of((self.at_most(least, operand), self.at_most(operand, most)))

    def maximum(self, operands: Iterable[Operand]) -> Operand:
        spans = {operand: bounds(operand) for operand in operands}
        greatest = max(spans, key=spans.__getitem__)
        low = spans[greatest][0]
        kept = [operand for operand, (_, high) in spans.items() if high > low or operand is greatest]
        if len(kept) == 1:
            return greatest
        return self.node(Op.MAXIMUM, kept, 0, low, max([high for _, high in spans.values()]))

    def minimum(self, operands: Iterable[Operand]) -> Operand:
        return negated(self.maximum(map(negated, operands)))

    def product(self, first: Operand, second: Operand) -> Operand:
        if not first[1] or not second[1]:
            factor, other = (first, second) if not first[1] else (second, first)
            return self.sum([factor[2]], [other])
        corners = [x * y for x in bounds(first) for y in bounds(second)]
        low = max(min(corners), 0) if first == second else min(corners)
        return self.node(Op.PRODUCT, (first, second), 0, low, max(corners))

    def quotient(self, dividend: Operand, divisor: Operand) -> Operand:
        """It rounds toward zero, and is zero if the divisor is."""
        (low, high), (least, _) = bounds(dividend), bounds(divisor)
        most = max(-low, high) // max(least, 1)
        return self.node(Op.QUOTIENT, (dividend, divisor), 0, 0 if min(low, least) >= 0 else -most, most)

    def power(self, base: Operand, exponent: Operand) -> Operand:
        most = max(1, *map(abs, bounds(base))) ** min(max(bounds(exponent)[1], 0), LARGEST_VALUE.bit_length())
        return self.node(Op.POWER, (base, exponent), 0, 0 if bounds(base)[0] >= 0 else -most, most)

    def lookup(self, index: Operand, table: Sequence[int]) -> Operand:
        """An index beyond the table counts as the nearest within it."""
        first, last = (min(max(end, 0), len(table) - 1) for end in bounds(index))
        key = id(table), first, last
        reachable = () if key in self._extremes else table[first : last + 1]
        low, high = self._extremes.get(key) or (int(min(reachable)), int(max(reachable)))
        result = self.node(Op.LOOKUP, [index], 0, low, high, id(table))
        if result[1]:  # only then does a node keep the table, and so its identity, alive
            result[0].table, self._extremes[key] = table, (low, high)
        return result

    def array(self, cells: Sequence[Operand]) -> GraphNode:
        lows, highs = zip(*map(bounds, cells), strict=True)
        key = Op.ARRAY.name, tuple(cells)
        if key not in self._shared:
            array = self._shared[key] = self.new(Op.ARRAY, key[1], 0, min(lows), max(highs))
            array.table = () if any([scale for _, scale, _ in cells]) else lows
        return self._shared[key]

    def element(self, index: Operand, array: GraphNode) -> Operand:
        """An index beyond the array counts as the nearest within it."""
        if not index[1]:
            return array.operands[min(max(index[2], 0), len(array.operands) - 1)]
        if array.table:
            return self.lookup(index, array.table)
        result = self.node(Op.ELEMENT, [index], 0, array.low, array.high, array.number)
        if result[1]:
            result[0].array, result[0].is_checked = array, result[0].is_checked or array.is_checked
        return result

    def choice(self, truth: Operand, if_true: Operand, if_false: Operand) -> Operand:
        return self.element(truth, self.array((if_false, if_true)))


def _operands(terms: Terms) -> list[Operand]:
    return [(node, terms[node], 0) for node in sorted(terms, key=_by_number)]


def _telescoped(terms: Terms, constant: int) -> tuple[Terms, int]:
    """Return a difference of two running totals as the terms between them, and any other sum as it is."""
    totals = [node for node in terms if node.op is Op.SUM]
    if len(totals) != 2 or terms[totals[0]] != -terms[totals[1]]:
        return terms, constant
    earlier, later = sorted(totals, key=_by_number)
    shorter = terms, constant
    for _ in range(MOST_TELESCOPED):
        shorter = opened(*shorter, later)
        if earlier not in shorter[0]:
            return shorter
        later = max([node for node in shorter[0] if node.op is Op.SUM], key=_by_number)
        if later is earlier:
            break
    return terms, constant
