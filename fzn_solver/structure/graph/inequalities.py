"""Restates as arcs the inequalities that only raise one variable, so that it is derived and not searched."""

from __future__ import annotations

from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import bounds, combined, is_least, negation
from fzn_solver.structure.graph.nodes import GraphNode, Op, Operand, Push, PushKind
from fzn_solver.structure.graph.rows import Comparand, comparand_of, inequality_of, literals_of
from fzn_solver.structure.graph.targets import Aim, Targets

LEAST_BIG_M = 10
ABSOLUTE = 3  # the operands of a maximum that is an absolute value: both signs, and zero
MOST_SPLIT = 200  # operands of a maximum that become a requirement each


def _opposed(aims: dict[Operand, Aim]) -> dict[Operand, Aim]:
    """Return those that have a converse among the others, as the two sides of a disjunction do."""
    arcs = {(node, aim.target) for aim in aims.values() for node in aim.row.terms if node is not aim.target}
    return {x: aim for x, aim in aims.items() if any((aim.target, node) in arcs for node in aim.row.terms)}


class InequalityReader:
    def __init__(self, targets: Targets) -> None:
        self._targets = targets
        self._graph = targets.graph
        self._requirements = targets.graph.requirements

    def restate_all(self) -> None:
        """Those that read a second view come last, so that the sequence itself feeds an array first."""
        targets, requirements = self._targets, list(self._requirements)
        for requirement in polled(
            sorted(requirements, key=self._reads_view) if targets.groups.views else requirements
        ):
            if requirement in self._requirements:
                self._restate(requirement)
        again = [x for x in self._requirements if any(part[0] in targets.always_set for part in x[0].parts)]
        for clause in polled(again):
            if clause in self._requirements:
                self._restate_forcing_clause(clause, literals_of(clause))

    def _reads_view(self, requirement: Operand) -> bool:
        row = inequality_of(requirement)
        return row is not None and any(map(self._targets.follows_view, row.opened().terms))

    def _restate(self, requirement: Operand) -> None:
        literals = [side for literal in literals_of(requirement) for side in self._sides_of(literal)]
        aims = {literal: aim for literal in literals if (aim := self._aim_of(literal))}
        if len(aims) > 1:
            aims = {literal: aim for literal, aim in aims.items() if len(aim.row.terms) > 1}
        if len(aims) > 2:
            aims = _opposed(aims) or aims
        if len(aims) == 1:
            self._restate_one(requirement, literals, *next(iter(aims.items())))
        elif len(aims) == 2:
            self._restate_disjunction(requirement, self._targets.unless(literals, aims), *aims.values())
        elif len(literals) > 1:
            self._restate_forcing_clause(requirement, literals)
        elif not self._splits_maximum(requirement):
            self._restate_forcing_limit(requirement)

    def _sides_of(self, literal: Operand) -> list[Operand]:
        """Return the two ways for measures to be some distance apart, if a literal says that, or else itself."""
        row, graph = inequality_of(literal), self._graph
        terms, constant, _ = row or Comparand({}, 0)
        for node, weight in terms.items():
            if node.op is Op.MAXIMUM and weight < 0 and len(node.operands) <= ABSOLUTE:
                rest = graph.total({x: own for x, own in terms.items() if x is not node}, constant)
                sides = [graph.at_most_zero(*combined((weight, 1), (x, rest))) for x in node.operands]
                sides = [side for side in sides if side != graph.false]
                aims = {side: aim for side in sides if (aim := self._aim_of(side))}
                if len(_opposed(aims)) == len(sides) == 2:
                    return sides
        return [literal]

    def _aim_of(self, literal: Operand) -> Aim | None:
        """Return the one measure that would make an inequality hold by rising. A cost goes before a time."""
        row, roles = inequality_of(literal), self._targets.roles
        for reading in row.readings() if row else ():
            nodes = [node for node, weight in reading.terms.items() if weight == -1 and self._can_rise(node)]
            if len(nodes) > 1:
                costs = [node for node in nodes if node in roles.costs and node not in roles.starts]
                nodes = costs or [node for node in nodes if node in roles.starts or node.array] or nodes
            if len(nodes) > 1:
                return None
            if nodes:
                plain = reading.opened()
                return Aim(plain if plain.terms.get(nodes[0]) == -1 else reading, nodes[0])
        return None

    def _can_rise(self, node: GraphNode) -> bool:
        targets = self._targets
        if node.array and targets.is_free_element(node):
            return any(targets.is_measure(cell) for cell, _, _ in node.array.operands)
        return targets.is_measure(node)

    def _restate_one(self, requirement: Operand, literals: list[Operand], literal: Operand, aim: Aim) -> None:
        targets = self._targets
        if not all(map(targets.may_feed, filter(targets.is_free_element, aim.row.terms))):
            return
        for other in literals:
            if other != literal and (latest := self._upper_limit(other, aim.target)):
                push = targets.push(PushKind.WINDOW, aim, targets.unless(literals, [literal, other]))
                earliest = self._graph.plus(push.source, push.lag)
                targets.restate(requirement, [push._replace(source=earliest, lag=latest)])
                return
        switches, aim = self._without_big_m(aim)
        guard = self._graph.all_of([targets.unless(literals, [literal]), *switches])
        targets.restate(requirement, [targets.push(PushKind.LEAST, aim, guard)], is_whole=not switches)

    def _upper_limit(self, literal: Operand, target: GraphNode) -> Operand | None:
        """Return the greatest value that a literal allows the target, if that is all that it says."""
        row = inequality_of(literal)
        terms, constant, _ = row.opened() if row else Comparand({}, 0)
        if terms.get(target) != 1 or target.array:
            return None
        return self._graph.total({x: -weight for x, weight in terms.items() if x is not target}, -constant)

    def _without_big_m(self, aim: Aim) -> tuple[list[Operand], Aim]:
        """Between two measures, return the truths that put each large Boolean term at its most, and that row."""
        (terms, constant, _), target = aim
        if not any(weight == 1 and (x.array or self._targets.is_measure(x)) for x, weight in terms.items()):
            return [], aim
        big = max(LEAST_BIG_M, (target.high - target.low) // 2)
        large = {node: weight for node, weight in terms.items() if abs(weight) >= big and node.is_boolean()}
        constant += sum([bounds((node, weight, 0))[1] for node, weight in large.items()])
        row = Comparand({node: weight for node, weight in terms.items() if node not in large}, constant)
        return [negation(is_least(*term)) for term in large.items()], Aim(row, target)

    def _restate_disjunction(self, requirement: Operand, guard: Operand, first: Aim, second: Aim) -> None:
        """Of two times that must be apart, the one that is later in the list follows the other."""
        pushes = []
        for aim, other in ((first, second.target), (second, first.target)):
            if aim.row.terms.get(other) != 1 or other.array:
                return
            terms = {
                node: weight for node, weight in aim.row.terms.items() if node not in (aim.target, other)
            }
            lag = self._graph.total(terms, aim.row.constant)
            pushes.append(Push(PushKind.IF_EARLIER, aim.target, (other, 1, 0), lag, guard))
        self._targets.restate(requirement, pushes)

    def _splits_maximum(self, requirement: Operand) -> bool:
        """Restate a limit on a maximum as one on each of its operands, if one of those can be raised."""
        row, graph = inequality_of(requirement), self._graph
        terms, constant, _ = row.opened() if row else Comparand({}, 0)
        for node, weight in terms.items():
            if node.op is not Op.MAXIMUM or weight < 0 or len(node.operands) > MOST_SPLIT:
                continue
            rest = graph.total({other: own for other, own in terms.items() if other is not node}, constant)
            parts = [graph.at_most_zero(*combined((weight, 1), (operand, rest))) for operand in node.operands]
            if any(map(self._aim_of, parts)):
                self._requirements.pop(requirement, None)
                for part in (part for part in parts if part != graph.true):
                    self._requirements[part] = None
                    self._restate(part)
                return True
        return False

    def _restate_forcing_clause(self, clause: Operand, literals: list[Operand]) -> None:
        """Set a clause's one free Boolean when the rest fails. If the converse is required too, it is a copy."""
        targets, graph = self._targets, self._graph
        free = [x for x in literals if targets.is_free(x[0]) and x[0] not in targets.always_set]
        if len(free) != 1 or free[0][1] < 0:
            return
        flag, guard = free[0], targets.unless(literals, free)
        if (converse := graph.implies(flag, guard)) not in self._requirements or converse == clause:
            targets.restate(clause, [self._setting(flag[0], guard)])
            return
        del self._requirements[converse], self._requirements[clause]
        targets.always_set.add(flag[0])
        copy = Push(PushKind.EXACT, flag[0], guard, graph.constant(-flag[2]), graph.true)
        targets.restate(graph.equal(flag, guard), [copy])

    def _restate_forcing_limit(self, requirement: Operand) -> None:
        """Set a Boolean that alone makes room in a sum, such as whether a site is open, when the room is needed."""
        row = comparand_of(requirement) if requirement[0].op is Op.AT_MOST_ZERO else None
        raised = [node for node, weight in row.terms.items() if weight < 0] if row else []
        if row and len(raised) == 1 and self._targets.is_free(flag := raised[0]) and flag.is_boolean():
            terms = {node: weight for node, weight in row.terms.items() if node is not flag}
            is_needed = negation(self._graph.at_most_zero(terms, row.constant + row.terms[flag] * flag.low))
            self._targets.restate(requirement, [self._setting(flag, is_needed)], is_whole=False)

    def _setting(self, flag: GraphNode, guard: Operand) -> Push:
        return Push(PushKind.LEAST, flag, self._graph.constant(flag.high), self._graph.false, guard)
