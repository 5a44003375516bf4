"""The model's variables as operands, and the truths that a solution must meet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from fzn_solver.flatzinc.model import Expr, IntSet, Variable
from fzn_solver.structure.graph.expressions import Expressions, bounds, negation
from fzn_solver.structure.graph.nodes import (
    LARGEST_VALUE,
    Counterpart,
    GraphNode,
    Op,
    Operand,
    Recovery,
    Unsuitable,
)
from fzn_solver.structure.normal.aliases import BOOLEAN, Aliases

Members: TypeAlias = dict[int, Operand]
"""A set, as the truth that it holds each value."""

UNBOUNDED = IntSet([(-(2**31), 2**31)])  # where the search looks for a variable that has no bounds
MOST_MEMBERS = 100_000  # of a constant set that has to be listed
_WITHIN_REACH = IntSet([(-LARGEST_VALUE, LARGEST_VALUE)])


class Translation(Expressions):
    """A variable that is read before it is defined becomes a decision."""

    def __init__(self, aliases: Aliases) -> None:
        super().__init__()
        self.aliases = aliases
        self.requirements: dict[Operand, None] = {}
        self.counterparts: list[Counterpart] = []
        self.recoveries: dict[GraphNode, Recovery] = {}
        self.choices: set[GraphNode] = set()
        """The decisions that stand for a row of a table, or for one of several Booleans."""
        self.subjects: dict[Operand, GraphNode] = {}
        """For an equation that could not be a definition, the decision that it was meant to define."""
        self.widened: dict[Variable, IntSet] = {}
        """For a successor, the range of the stops. It may take any for a time, whatever its domain."""
        self._values: dict[Variable, Operand] = {}
        self._sets: dict[Variable, Members] = {}
        self._arrays: dict[int, tuple[object, GraphNode]] = {}

    def of(self, cell: Expr) -> Operand:
        if type(cell) is not Variable:
            return self.zero, 0, int(cell)
        operand = self._values.get(cell)
        if operand is None:
            leader, sign, offset = self.aliases.resolve(cell)
            node, scale, own = self._free(leader) if leader is cell else self.of(leader)
            operand = self._values[cell] = node, sign * scale, sign * own + offset
        return operand

    def each(self, cells: Iterable[Expr]) -> list[Operand]:
        return [self.of(cell) for cell in cells]

    def known(self, cell: Expr) -> Operand:
        """Return a cell's operand if it has one, and else a constant."""
        is_known = type(cell) is Variable and self.aliases.leader(cell) in self._values
        return self.of(cell) if is_known else self.false

    def array_of(self, cells: Sequence[Expr]) -> GraphNode:
        """Many constraints share one array, which is read only once."""
        if id(cells) not in self._arrays:
            self._arrays[id(cells)] = cells, self.array(self.each(cells))
        return self._arrays[id(cells)][1]

    def members(self, cell: Expr) -> Members:
        if isinstance(cell, IntSet):
            if cell.size() > MOST_MEMBERS:
                raise Unsuitable
            return dict.fromkeys(cell, self.true)
        leader = self.aliases.leader(cell)
        if leader not in self._sets:
            nodes = {value: self.decision(BOOLEAN) for value in self.aliases.domain(leader) or ()}
            self.counterparts += [Counterpart(node, leader, value) for value, node in nodes.items()]
            self._sets[leader] = {value: (node, 1, 0) for value, node in nodes.items()}
        return self._sets[leader]

    def row_decision(self, cells: Sequence[Operand], rows: Sequence[Sequence[int]]) -> GraphNode:
        """Return a new decision for the row of a table that the cells take."""
        node, numbers = (
            self.decision(IntSet([(0, len(rows) - 1)])),
            {tuple(row): k for k, row in enumerate(rows)},
        )

        def row_in(values: Mapping[GraphNode, int]) -> int:
            return numbers.get(tuple(scale * values.get(x, 0) + offset for x, scale, offset in cells), 0)

        self.recoveries[node] = row_in
        self.choices.add(node)
        return node

    def _free(self, leader: Variable) -> Operand:
        wider = self.widened.get(leader)
        domain = (self.aliases.domain(leader) or UNBOUNDED).intersection(_WITHIN_REACH)
        domain = domain if wider is None else domain.intersection(wider)
        if not domain.ranges:
            raise Unsuitable
        if domain.size() == 1:
            return self.constant(domain.ranges[0][0])
        node = self.decision(domain)
        if wider is not None and wider != domain:
            (node.low, node.high), node.allowed = wider.ranges[0], domain
        self.counterparts.append(Counterpart(node, leader))
        return node, 1, 0

    def define(self, cell: Expr, value: Operand) -> None:
        """Make a variable the value or, if it has been read already, require that the two be equal."""
        if type(cell) is not Variable or self.aliases.leader(cell) in self._values:
            own = self.of(cell)
            equation = self.equal(own, value)
            if own[1] and own[0].op is Op.DECISION:
                self.subjects.setdefault(equation, own[0])
            self.require(equation)
            return
        leader, sign, offset = self.aliases.resolve(cell)
        value = self._values[leader] = value[0], sign * value[1], sign * (value[2] - offset)
        if (domain := self.aliases.domain(leader)) is not None:
            self.confine(value, domain)
            if domain.ranges and not domain.covers(*bounds(value)) and self._is_logical(leader):
                self._values[leader] = self._cut_to(value, domain.ranges[0][0], domain.ranges[-1][1])

    def _is_logical(self, leader: Variable) -> bool:
        return any(member.kind == "bool" for member in self.aliases.members(leader))

    def _cut_to(self, value: Operand, low: int, high: int) -> Operand:
        """Return the nearer of two neighbouring values. Logic counts on a truth being 0 or 1 in any state."""
        return self.sum([high - low], [self.at_most(self.constant(high), value)], low)

    def define_set(self, cell: Expr, members: Members) -> None:
        if isinstance(cell, IntSet) or self.aliases.leader(cell) in self._sets:
            self.require(self.are_same(self.members(cell), members))
            return
        leader = self.aliases.leader(cell)
        self._sets[leader], domain = members, self.aliases.domain(leader) or IntSet([])
        self.require(
            self.all_of([negation(holds) for value, holds in members.items() if value not in domain])
        )

    def are_same(self, first: Members, second: Members) -> Operand:
        pairs = ((first.get(value, self.false), second.get(value, self.false)) for value in first | second)
        return self.all_of([self.equal(*pair) for pair in pairs])

    def confine(self, operand: Operand, domain: IntSet) -> None:
        if not domain.covers(*bounds(operand)) and not _tabulated_within(operand, domain):
            self.require(self.is_in(operand, domain))

    def require(self, truth: Operand) -> None:
        """Note that a truth must hold: by its parts if it is a conjunction, and as a domain if it can be."""
        pending = [truth]
        while pending:
            truth = node, scale, offset = pending.pop()
            if scale > 0 and node.parts:
                pending += node.parts
            elif (scale or not offset) and not _restricts_decision(truth):
                self.requirements[truth] = None


def _tabulated_within(operand: Operand, domain: IntSet) -> bool:
    """Return whether the operand is a lookup that can give no value outside the domain."""
    node, scale, offset = operand
    if node.op is not Op.LOOKUP or len(domain.ranges) == 1:
        return False
    first, last = bounds(node.operands[0])
    return all([scale * value + offset in domain for value in set(node.table[max(first, 0) : last + 1])])


def _restricts_decision(truth: Operand) -> bool:
    """Take the values that break a test on one decision out of its domain, unless none would be left."""
    test, sign, _ = truth
    if test.op not in (Op.AT_MOST, Op.EQUALS) or (node := test.operands[0][0]).op is not Op.DECISION:
        return False
    value = test.constant
    first = node.low if test.op is Op.AT_MOST else value
    ranges = [(first, value)] if sign > 0 else [(node.low, first - 1), (value + 1, node.high)]
    domain = node.domain().intersection(IntSet(ranges))
    if domain.ranges:
        node.allowed = domain
    return bool(domain.ranges)
