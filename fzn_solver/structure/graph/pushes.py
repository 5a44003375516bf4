"""Turns the requirements that only raise or set one variable into arcs, so that it is derived and not searched.

An arc is a requirement in another form. What it cannot meet counts as a violation of its target.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import Terms, bounds, combined, is_least, negation, shifted
from fzn_solver.structure.graph.groups import Groups
from fzn_solver.structure.graph.nodes import GraphNode, Op, Operand, Push, PushKind
from fzn_solver.structure.graph.rows import Comparand, comparand_of, literals_of
from fzn_solver.structure.graph.translation import Translation

WIDEST_LABEL = 100  # a variable with more values measures something, however it is used
LEAST_BIG_M = 10
MOST_SPLIT = 200  # operands of a maximum that become a requirement each
_INEQUALITIES = (Op.AT_MOST, Op.AT_MOST_ZERO, Op.EQUALS)


class Restated(NamedTuple):
    requirement: Operand
    pushes: Sequence[Push]


class Aim(NamedTuple):
    """A comparison, and the node in it that an arc would move."""

    row: Comparand
    target: GraphNode


class PushFinder:
    """What it restates leaves the graph's requirements."""

    def __init__(self, graph: Translation, groups: Groups, starts: set[GraphNode], labels: set[GraphNode]) -> None:
        self.restated: list[Restated] = []
        self.kept: set[GraphNode] = set()
        """The decisions that must stay so, such as capacities."""
        self.costs: set[GraphNode] = set()
        """The terms of the objective, which are there to be pushed."""
        self._graph = graph
        self._groups = groups
        self._starts = starts
        self._labels = labels
        self._has_free_cells: dict[GraphNode, bool] = {}
        self._cells: dict[GraphNode, set[GraphNode]] = {}
        self._set: set[GraphNode] = set()  # the nodes that an equation always sets
        self._feeders: dict[GraphNode, GraphNode | None] = {}

    def find(self) -> None:
        requirements = self._graph.requirements
        self._find_equations([x for x in polled(requirements) if x[0].op in (Op.EQUALS, Op.IS_ZERO) and x[1] > 0])
        self._find_cases([x for x in polled(requirements) if x[0].parts])
        for requirement in polled(sorted(requirements, key=self._reads_view) if self._groups.views else list(requirements)):
            if requirement in requirements:
                self._find_inequality(requirement)
        for requirement in polled([x for x in requirements if any(part[0] in self._set for part in x[0].parts)]):
            if requirement in requirements:
                self._find_forced_boolean(requirement, literals_of(requirement))

    def _reads_view(self, requirement: Operand) -> bool:
        row = comparand_of(requirement)
        return any(x.array and x.operands[0][0] in self._groups.views for x in (row.opened().terms if row else ()))

    def _restate(self, requirement: Operand, pushes: Sequence[Push], *, is_whole: bool = True) -> None:
        self.restated.append(Restated(requirement, pushes))
        if is_whole:
            self._graph.requirements.pop(requirement, None)

    def _is_free(self, node: GraphNode) -> bool:
        return self._groups.is_free(node) and node not in self.kept and node not in self._graph.choices

    def _is_measure(self, node: GraphNode) -> bool:
        if node in self._starts or not self._is_free(node):
            return self._is_free(node)
        width = node.high - node.low
        return width > (WIDEST_LABEL if node in self._labels else 1)

    def _is_indexed_target(self, node: GraphNode) -> bool:
        """Return whether the node is an element of an array that is mostly free."""
        if (array := node.array) is None:
            return False
        if array not in self._has_free_cells:
            free = sum([scale == 1 and self._is_free(cell) for cell, scale, _ in array.operands])
            self._has_free_cells[array] = 2 * free > sum([scale != 0 for _, scale, _ in array.operands])
        return self._has_free_cells[array]

    def _may_feed(self, element: GraphNode) -> bool:
        """Return False if the index is a second view of a sequence that feeds this array already."""
        assert element.array is not None
        view = self._groups.views.get(element.operands[0][0])
        return self._feeders.setdefault(element.array, view) is view or view is None

    def _push(self, kind: PushKind, aim: Aim, guard: Operand) -> Push:
        (terms, constant, _), target = aim
        sign = -terms[target]
        rest = {node: sign * weight for node, weight in terms.items() if node is not target}
        moving = [node for node, weight in rest.items() if weight == 1 and (node.array or self._is_measure(node))]
        first = next(iter([node for node in moving if node in self._starts] or moving or rest), None)
        source = (first, rest.pop(first), 0) if first else self._graph.false
        index = target.operands[0] if target.array else None
        return Push(kind, target.array or target, source, self._graph.total(rest, sign * constant), guard, index)

    # Equations

    def _find_equations(self, equations: list[Operand]) -> None:
        """An array that a sequence indexes is filled in the direction away from its fixed cells."""
        rows = [(equation, row.opened()) for equation in equations if (row := comparand_of(equation))]
        rows.sort(key=lambda pair: [not any(map(test, pair[1].terms)) for test in (self._follows_group, self._is_sequenced)])
        anchored = {x.array for _, row in polled(rows) for x in row.terms if self._is_anchor(x, row.terms)}
        for row in filter(None, map(comparand_of, polled(self._graph.requirements if self._groups.members else ()))):
            terms = {} if row.is_equation else row.opened().terms
            anchored.update(x.array for x, weight in terms.items() if weight == -1 and self._follows_group(x) and len(terms) > 1)
        for equation, row in polled(rows):
            elements = [x for x, a in row.terms.items() if abs(a) == 1 and self._is_indexed_target(x)]
            if len(elements) == 1 and not self._may_feed(elements[0]):
                continue
            subject = self._subject_of(equation, row, elements)
            along = [x for x in elements if self._is_sequenced(x) and (x.array in anchored or subject is None)]
            is_viewed = subject in self._set and not any(subject in self._cells_of(x) for x in row.terms if x.array)
            if target := self._last_of(along) or (not is_viewed and subject):
                push = self._push(PushKind.EXACT, Aim(row, target), self._graph.true)
                self._set.update(self._cells_of(target) if target.array else [target])
                self._restate(equation, [push, *self._raising_the_source(push)])

    def _follows_group(self, node: GraphNode) -> bool:
        return node.array is not None and node.operands[0][0] in self._groups.members

    def _is_sequenced(self, element: GraphNode) -> bool:
        return self._follows_group(element) or (element.array is not None and element.operands[0][0] in self._groups.views)

    def _is_anchor(self, node: GraphNode, terms: Terms) -> bool:
        """Return whether an equation sets this element without reading another cell of its array."""
        return self._follows_group(node) and not any([other in self._cells_of(node) for other in terms])

    def _cells_of(self, element: GraphNode) -> set[GraphNode]:
        assert element.array is not None
        if element.array not in self._cells:
            self._cells[element.array] = {cell for cell, _, _ in element.array.operands}
        return self._cells[element.array]

    def _last_of(self, elements: list[GraphNode]) -> GraphNode | None:
        return max(elements, key=lambda element: element.operands[0][0].number, default=None)

    def _subject_of(self, equation: Operand, row: Comparand, elements: list[GraphNode]) -> GraphNode | None:
        free = [node for node, weight in row.terms.items() if abs(weight) == 1 and self._is_free(node)]
        own = [node for node in free if any([node in self._cells_of(element) for element in elements])]
        if own or self._graph.subjects.get(equation) in free:
            return own[0] if own else self._graph.subjects[equation]
        starts = [node for node in free if node in self._starts]
        return self._later_of(row, starts) if 0 < len(starts) <= 2 else None

    def _later_of(self, row: Comparand, nodes: list[GraphNode]) -> GraphNode:
        """Return the node that the rest of an equation makes the greater of two, or else the newer."""
        for node in nodes:
            rest = [(other, -row.terms[node] * a, 0) for other, a in row.terms.items() if other not in nodes]
            if sum([sum(bounds(term)) for term in rest]) > 2 * row.terms[node] * row.constant:
                return node
        return max(nodes, key=lambda node: node.number)

    def _raising_the_source(self, push: Push) -> list[Push]:
        """A variable that copies another passes on its lower bound, or a start all that delays it."""
        (source, scale, _), target, graph = push.source, push.target, self._graph
        if push.index or scale != 1 or not self._is_measure(target):
            return []
        lag = graph.minus(graph.false, push.lag)
        if self._is_indexed_target(source) and source.array and not self._is_sequenced(source):
            least = graph.constant(target.domain().ranges[0][0])
            return [Push(PushKind.LEAST, source.array, least, lag, push.guard, source.operands[0])]
        is_delayed = target in self._starts and source in self._starts
        return [Push(PushKind.LOOSE, source, (target, 1, 0), lag, push.guard)] * is_delayed

    def _find_cases(self, clauses: list[Operand]) -> None:
        """A clause with an equation sets a variable while its other literals fail."""
        cases = [(clause, found) for clause in polled(clauses) if (found := self._cases_in(clause))]
        guards = {(node, guard) for _, found in cases for guard, _, nodes in found for node in nodes}
        covered = {node for node, guard in guards if (node, negation(guard)) in guards}
        counts = Counter(node for node, _ in guards)
        for clause, found in polled(cases):
            options = []
            for guard, row, nodes in found:
                nodes = [x for x in nodes if (x, negation(guard)) in guards] or [
                    x for x in nodes if x in covered or x not in self._labels or self._is_measure(x)
                ]
                if nodes:
                    options.append((nodes[0] in covered, guard, Aim(row, self._case_target(row, nodes, counts))))
            options = [option for option in options if option[0]] or options
            if len(options) == 1:
                _, guard, aim = options[0]
                self._restate(clause, [self._push(PushKind.EXACT, aim, guard)])

    def _cases_in(self, clause: Operand) -> list[tuple[Operand, Comparand, list[GraphNode]]]:
        """Return for each equation in a clause its guard, its sum and the nodes that it could set."""
        literals, found = literals_of(clause), []
        for literal in literals if len(literals) > 1 else ():
            if literal[1] > 0 and literal[0].op in (Op.EQUALS, Op.IS_ZERO) and (row := comparand_of(literal)):
                row = row.opened()
                units = [node for node, weight in row.terms.items() if abs(weight) == 1]
                nodes = [x for x in units if self._is_indexed_target(x) and self._follows_group(x)]
                if nodes := nodes or [node for node in units if self._is_free(node)]:
                    found.append((self._unless(literals, [literal]), row, nodes))
        return found

    def _case_target(self, row: Comparand, nodes: list[GraphNode], counts: Counter[GraphNode]) -> GraphNode:
        nodes = [node for node in nodes if node not in self._starts] or nodes
        if len(nodes) == 2 and (len(row.terms) > 2 or row.constant):
            return self._later_of(row, nodes)
        return max(nodes, key=lambda node: (counts[node], node.number))

    def _unless(self, literals: list[Operand], excepted: Iterable[Operand]) -> Operand:
        """Return the truth that the literals fail, apart from some."""
        return self._graph.all_of([negation(literal) for literal in literals if literal not in excepted])

    # Inequalities

    def _find_inequality(self, requirement: Operand) -> None:
        literals = literals_of(requirement)
        aims = {literal: aim for literal in literals if (aim := self._aim_of(literal))}
        if len(aims) > 1:
            aims = {literal: aim for literal, aim in aims.items() if len(aim.row.terms) > 1}
        if len(aims) == 1:
            self._restate_one(requirement, literals, *next(iter(aims.items())))
        elif len(aims) == 2:
            self._restate_disjunction(requirement, self._unless(literals, aims), *aims.values())
        elif not self._splits_maximum(requirement, literals):
            self._find_forced_boolean(requirement, literals)

    def _aim_of(self, literal: Operand) -> Aim | None:
        """Return the one measure that would make an inequality hold by rising."""
        node = literal[0]
        row = comparand_of(literal) if node.op in _INEQUALITIES and not node.parts else None
        for reading in row.readings() if row and not row.is_equation else ():
            raised = [other for other, weight in reading.terms.items() if weight == -1]
            targets = [x for x in raised if self._is_measure(x) or self._is_indexed_measure(x)]
            if len(targets) > 1:
                costs = [x for x in targets if x in self.costs and x not in self._starts]
                targets = costs or [x for x in targets if x in self._starts or x.array] or targets
            if len(targets) > 1:
                return None
            if targets:
                plain = reading.opened()
                return Aim(plain if plain.terms.get(targets[0]) == -1 else reading, targets[0])
        return None

    def _is_indexed_measure(self, node: GraphNode) -> bool:
        if not (node.array and self._is_indexed_target(node)):
            return False
        return any(self._is_measure(cell) for cell, _, _ in node.array.operands)

    def _restate_one(self, requirement: Operand, literals: list[Operand], literal: Operand, aim: Aim) -> None:
        if any(node.array and not self._may_feed(node) for node in aim.row.terms if self._is_indexed_target(node)):
            return
        for other in literals:
            if other != literal and (latest := self._upper_limit(other, aim.target)):
                push = self._push(PushKind.WINDOW, aim, self._unless(literals, [literal, other]))
                earliest = self._graph.plus(push.source, push.lag)
                self._restate(requirement, [push._replace(source=earliest, lag=latest)])
                return
        switches, aim = self._without_big_m(aim)
        guard = self._graph.all_of([self._unless(literals, [literal]), *switches])
        self._restate(requirement, [self._push(PushKind.LEAST, aim, guard)], is_whole=not switches)

    def _upper_limit(self, literal: Operand, target: GraphNode) -> Operand | None:
        """Return the greatest value that a literal allows the target, if that is all that it says."""
        row = comparand_of(literal) if literal[0].op in _INEQUALITIES and not literal[0].parts else None
        terms, constant, is_equation = row.opened() if row else Comparand({}, 0)
        if is_equation or terms.get(target) != 1:
            return None
        return self._graph.total({x: -weight for x, weight in terms.items() if x is not target}, -constant)

    def _without_big_m(self, aim: Aim) -> tuple[list[Operand], Aim]:
        """Return the truths under which a large Boolean term is at its greatest, and the row as it is then."""
        (terms, constant, _), target = aim
        big = max(LEAST_BIG_M, (target.high - target.low) // 2)
        large = {node: weight for node, weight in terms.items() if abs(weight) >= big and node.is_boolean()}
        if not any([weight == 1 and (node.array or self._is_measure(node)) for node, weight in terms.items()]):
            return [], aim
        constant += sum([bounds((node, weight, 0))[1] for node, weight in large.items()])
        row = Comparand({node: weight for node, weight in terms.items() if node not in large}, constant)
        return [negation(is_least(*term)) for term in large.items()], Aim(row, target)

    def _restate_disjunction(self, requirement: Operand, guard: Operand, first: Aim, second: Aim) -> None:
        """Of two times that must be apart, the one that is later in the list follows the other."""
        pushes = []
        for aim, other in ((first, second.target), (second, first.target)):
            terms = {node: weight for node, weight in aim.row.terms.items() if node not in (aim.target, other)}
            if aim.row.terms.get(other) != 1 or other.array:
                return
            lag = self._graph.total(terms, aim.row.constant)
            pushes.append(Push(PushKind.IF_EARLIER, aim.target, (other, 1, 0), lag, guard))
        self._restate(requirement, pushes)

    def _splits_maximum(self, requirement: Operand, literals: list[Operand]) -> bool:
        """Restate a limit on a maximum as one on each of its operands, if one of those can be raised."""
        row = comparand_of(literals[0]) if len(literals) == 1 and literals[0][0].op in _INEQUALITIES else None
        terms, constant, is_equation = row.opened() if row else Comparand({}, 0)
        for node, weight in terms.items() if not is_equation else ():
            if node.op is Op.MAXIMUM and weight > 0 and len(node.operands) <= MOST_SPLIT:
                rest = shifted(self._graph.total({x: a for x, a in terms.items() if x is not node}, 0), constant)
                parts = [self._graph.at_most_zero(*combined((weight, 1), (x, rest))) for x in node.operands]
                if any(map(self._aim_of, parts)):
                    self._graph.requirements.pop(requirement, None)
                    for part in (part for part in parts if part != self._graph.true):
                        self._graph.requirements[part] = None
                        self._find_inequality(part)
                    return True
        return False

    def _find_forced_boolean(self, requirement: Operand, literals: list[Operand]) -> None:
        """A Boolean that is the only way to meet a clause or a limit is set when that would otherwise fail."""
        graph = self._graph
        if len(literals) > 1:
            free = [literal for literal in literals if self._is_free(literal[0]) and literal[0] not in self._set]
            if len(free) == 1 and free[0][1] > 0:
                self._restate_forcing(requirement, free[0], self._unless(literals, free))
            return
        row = comparand_of(requirement) if requirement[0].op is Op.AT_MOST_ZERO else None
        raised = [node for node, weight in row.terms.items() if weight < 0] if row else []
        if row and len(raised) == 1 and self._is_free(flag := raised[0]) and flag.is_boolean():
            terms = {node: weight for node, weight in row.terms.items() if node is not flag}
            is_needed = negation(graph.at_most_zero(terms, row.constant + row.terms[flag] * flag.low))
            self._restate(requirement, [self._setting(flag, is_needed)], is_whole=False)

    def _restate_forcing(self, requirement: Operand, flag: Operand, guard: Operand) -> None:
        """If the converse is required too, the flag is the guard."""
        converse = self._graph.implies(flag, guard)
        if converse not in self._graph.requirements:
            self._restate(requirement, [self._setting(flag[0], guard)])
            return
        del self._graph.requirements[converse], self._graph.requirements[requirement]
        self._set.add(flag[0])
        copy = Push(PushKind.EXACT, flag[0], guard, self._graph.constant(-flag[2]), self._graph.true)
        self._restate(self._graph.equal(flag, guard), [copy])

    def _setting(self, flag: GraphNode, guard: Operand) -> Push:
        return Push(PushKind.LEAST, flag, self._graph.constant(flag.high), self._graph.false, guard)
