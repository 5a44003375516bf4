"""Restates as exact arcs the equations that no definition could take: recurrences along a sequence, and cases."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import bounds, negation
from fzn_solver.structure.graph.nodes import GraphNode, Operand, Push, PushKind
from fzn_solver.structure.graph.rows import Comparand, comparand_of, equation_of, literals_of
from fzn_solver.structure.graph.targets import Aim, Targets


class GuardedEquation(NamedTuple):
    """An equation in a clause, which must hold while the other literals fail."""

    guard: Operand
    row: Comparand
    subjects: list[GraphNode]
    """The nodes that it could set."""


def restate_equations(targets: Targets) -> None:
    """An array that a sequence indexes is filled in the direction away from its fixed cells."""
    rows = [(truth, row) for truth in polled(targets.graph.requirements) if (row := equation_of(truth))]
    tests = targets.follows_group, targets.follows_view
    rows.sort(key=lambda pair: [not any(map(test, pair[1].terms)) for test in tests])
    anchored = _anchored_arrays(targets)
    for equation, row in polled(rows):
        elements = [x for x, weight in row.terms.items() if abs(weight) == 1 and targets.is_free_element(x)]
        if len(elements) == 1 and not targets.may_feed(elements[0]):
            continue
        subject = _subject_of(targets, equation, row)
        sequenced = [x for x in elements if targets.follows_group(x) or targets.follows_view(x)]
        along = [x for x in sequenced if x.array in anchored or subject is None]
        if subject in targets.always_set and not any(subject in targets.cells_of(x) for x in row.terms):
            subject = None
        if target := max(along, key=lambda element: element.operands[0][0].number, default=subject):
            push = targets.push(PushKind.EXACT, Aim(row, target), targets.graph.true)
            targets.always_set.update(targets.cells_of(target) or [target])
            targets.restate(equation, [push, *_raising_the_source(targets, push)])


def _anchored_arrays(targets: Targets) -> set[GraphNode | None]:
    """Return the arrays in which some comparison sets or raises a sequence's next cell without reading another."""
    anchored: set[GraphNode | None] = set()
    for row in filter(
        None, map(comparand_of, polled(targets.graph.requirements if targets.groups.members else ()))
    ):
        terms, _, is_equation = row.opened()
        for element in filter(targets.follows_group, terms):
            if is_equation and not any(node in targets.cells_of(element) for node in terms):
                anchored.add(element.array)
            if not is_equation and terms[element] == -1 and len(terms) > 1:
                anchored.add(element.array)
    return anchored


def _subject_of(targets: Targets, equation: Operand, row: Comparand) -> GraphNode | None:
    """Return the decision that an equation sets, if it has a natural one."""
    free = [node for node, weight in row.terms.items() if abs(weight) == 1 and targets.is_free(node)]
    elements = list(filter(targets.is_free_element, row.terms))
    if own := [node for node in free if any(node in targets.cells_of(element) for element in elements)]:
        return own[0]
    if (meant := targets.graph.subjects.get(equation)) in free:
        return meant
    starts = [node for node in free if node in targets.roles.starts]
    return _later_of(row, starts) if 0 < len(starts) <= 2 else None


def _later_of(row: Comparand, nodes: list[GraphNode]) -> GraphNode:
    """Return the node that the rest of an equation tends to make the greater of two, or else the newer."""
    for node in nodes:
        sign = -row.terms[node]
        rest = [
            bounds((other, sign * weight, 0)) for other, weight in row.terms.items() if other not in nodes
        ]
        if sum([low + high for low, high in rest]) + 2 * sign * row.constant > 0:
            return node
    return max(nodes, key=lambda node: node.number)


def _raising_the_source(targets: Targets, push: Push) -> list[Push]:
    """A measure that copies another passes on its lower bound, and a start all that delays it."""
    (source, scale, _), target, graph = push.source, push.target, targets.graph
    if push.pointer or scale != 1 or not targets.is_measure(target):
        return []
    lag = graph.minus(graph.false, push.lag)
    is_sequenced = targets.follows_group(source) or targets.follows_view(source)
    if source.array and targets.is_free_element(source) and not is_sequenced:
        least = graph.constant(target.domain().ranges[0][0])
        return [Push(PushKind.LEAST, source.array, least, lag, push.guard, source.operands[0])]
    is_delayed = {target, source} <= targets.roles.starts and targets.is_free(source)
    return [Push(PushKind.LOOSE, source, (target, 1, 0), lag, push.guard)] * is_delayed


def restate_cases(targets: Targets) -> None:
    """Let a clause with an equation set a variable. A label is set only by both branches of an if-then-else."""
    clauses = [truth for truth in polled(targets.graph.requirements) if truth[0].parts]
    found = [(clause, cases) for clause in polled(clauses) if (cases := _cases_in(targets, clause))]
    guards = {(node, case.guard) for _, cases in found for case in cases for node in case.subjects}
    covered = {node for node, guard in guards if (node, negation(guard)) in guards}
    counts = Counter(node for node, _ in guards)

    def settable(case: GuardedEquation) -> list[GraphNode]:
        branching = [node for node in case.subjects if (node, negation(case.guard)) in guards]
        labels = targets.roles.labels
        return branching or [
            x for x in case.subjects if x in covered or x not in labels or targets.is_measure(x)
        ]

    for clause, cases in polled(found):
        options = [case._replace(subjects=nodes) for case in cases if (nodes := settable(case))]
        options = [case for case in options if case.subjects[0] in covered] or options
        if len(options) == 1:
            aim = Aim(options[0].row, _case_target(targets, options[0], counts))
            targets.restate(clause, [targets.push(PushKind.EXACT, aim, options[0].guard)])


def _cases_in(targets: Targets, clause: Operand) -> list[GuardedEquation]:
    literals, cases = literals_of(clause), []
    for literal in literals if len(literals) > 1 else ():
        if row := equation_of(literal):
            units = [node for node, weight in row.terms.items() if abs(weight) == 1]
            elements = [
                node for node in units if targets.follows_group(node) and targets.is_free_element(node)
            ]
            if subjects := elements or list(filter(targets.is_free, units)):
                cases.append(GuardedEquation(targets.unless(literals, [literal]), row, subjects))
    return cases


def _case_target(targets: Targets, case: GuardedEquation, counts: Counter[GraphNode]) -> GraphNode:
    nodes = [node for node in case.subjects if node not in targets.roles.starts] or case.subjects
    if len(nodes) == 2 and (len(case.row.terms) > 2 or case.row.constant):
        return _later_of(case.row, nodes)
    return max(nodes, key=lambda node: (counts[node], node.number))
