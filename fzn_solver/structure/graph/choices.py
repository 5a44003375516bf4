"""Replaces several decisions by one: the cells of a table by its row, and exclusive Booleans by the one that holds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import partial

from fzn_solver.flatzinc.model import Constraint, IntSet, Model, rows_of
from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import is_least, negation, span_of
from fzn_solver.structure.graph.grids import coordinates
from fzn_solver.structure.graph.groups import Groups
from fzn_solver.structure.graph.matrices import matrices_in
from fzn_solver.structure.graph.nodes import Arrangement, GraphNode, Op, Operand, Ring
from fzn_solver.structure.graph.rows import comparand_of
from fzn_solver.structure.graph.translation import Translation

LEAST_CHOICES = 3  # fewer Booleans are a choice only if they sum to one
NOTHING = 0  # the value of a choice of at most one that takes none


def take_tables(groups: Groups, tables: list[Constraint]) -> list[Constraint]:
    """Make the cells of a table the columns of one row, unless it shares them. Return the other tables."""
    graph, others = groups.graph, []
    uses = Counter(node for table in tables for node, scale, _ in graph.each(table.args[0]) if scale)
    for table in polled(tables):
        cells = graph.each(table.args[0])
        is_own = groups.are_open(cells) and all(uses[node] < 2 and abs(scale) < 2 for node, scale, _ in cells)
        domains = [x.domain().mapped(a, b) if a else IntSet.of([b]) for x, a, b in cells] if is_own else []
        rows = rows_of(len(cells), table.args[1]) if is_own else []
        rows = [row for row in rows if all(map(IntSet.__contains__, domains, row))]
        if len(rows) < 2:
            others.append(table)
            continue
        row = graph.row_decision(cells, rows), 1, 0
        for (node, scale, offset), column in zip(cells, zip(*rows, strict=True), strict=True):
            if scale:
                node.op, node.operands, node.allowed = Op.LOOKUP, [row], None
                node.table = [scale * (value - offset) for value in column]
    return others


def take_matrices(groups: Groups) -> None:
    """Make each row of a permutation matrix one decision, and have the moves keep those distinct."""
    graph = groups.graph
    found = ((line, _exclusive_truths(line, is_exact=True)) for line in polled(graph.requirements))
    for matrix in matrices_in({line: truths for line, truths in found if groups.are_open(truths)}):
        for line in matrix.lines:
            del graph.requirements[line]
        choices = [_choose_among(graph, row, is_exact=True) for row in polled(matrix.rows)]
        groups.members.update(choices)
        if matrix.is_of_successors():
            groups.rings.append(Ring([(x, 1, 0) for x in choices], is_partial=False, may_split=True))
        else:
            groups.arrangements.append(Arrangement(choices, range(len(choices))))


def take_choices(groups: Groups, model: Model) -> None:
    """Make Booleans of which exactly one holds, and then those of which at most one does, one decision."""
    graph, found = groups.graph, []
    for is_exact in (True, False):
        for requirement in polled(list(graph.requirements)):
            truths = _exclusive_truths(requirement, is_exact)
            if truths and groups.are_open(truths):
                del graph.requirements[requirement]
                groups.members.update(node for node, _, _ in truths)
                found.append((truths, is_exact))
    numbers = coordinates(graph, model, [[node for node, _, _ in truths] for truths, _ in found])
    for (truths, is_exact), own in zip(polled(found), numbers, strict=True):
        groups.members.difference_update(node for node, _, _ in truths)
        _choose_among(graph, dict(zip(own, truths, strict=True)), is_exact)


def _exclusive_truths(requirement: Operand, is_exact: bool) -> list[Operand]:
    is_sum = requirement[0].op is (Op.IS_ZERO if is_exact else Op.AT_MOST_ZERO) and not requirement[0].parts
    if not is_sum or (row := comparand_of(requirement)) is None:
        return []
    terms, signs = row.terms, set(row.terms.values())
    if not signs <= {1, -1} or not all(node.is_boolean() and not node.allowed for node in terms):
        return []
    if len(terms) < LEAST_CHOICES and not (is_exact and len(signs) == 1):
        return []
    low, high = span_of(terms, row.constant)
    if low == -1 and (is_exact or signs == {1}):
        return [negation(is_least(*term)) for term in terms.items()]
    return [is_least(*term) for term in terms.items()] if is_exact and high == 1 else []


def _choose_among(graph: Translation, truths: dict[int, Operand], is_exact: bool) -> GraphNode:
    choice = graph.decision(IntSet.of([*truths, *([] if is_exact else [NOTHING])]))
    graph.recoveries[choice] = partial(_chosen, truths)
    graph.choices.add(choice)
    for value, (node, sign, offset) in truths.items():
        if (sign, offset) == (1, 0):
            node.op, node.operands, node.constant = Op.EQUALS, [(choice, 1, 0)], value
        else:
            test = graph.new(Op.EQUALS, [(choice, 1, 0)], value, 0, 1)
            node.op, node.operands, node.constant = Op.SUM, [(test, sign, 0)], -sign * offset
    return choice


def _chosen(truths: Mapping[int, Operand], values: Mapping[GraphNode, int]) -> int:
    return next((k for k, (x, scale, offset) in truths.items() if scale * values.get(x, 0) + offset), NOTHING)
