"""Covers a conflict graph with machines, and gives each task on them a length."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.polling import polled
from fzn_solver.structure.cliques import components, cover_edges
from fzn_solver.structure.draft import Apart, Claim, Claimed, Draft
from fzn_solver.structure.normal.linear import ALWAYS, Linear, number
from fzn_solver.structure.rules.conflicts import Edge, Gaps, TaskNode
from fzn_solver.structure.schedule import Kind, Resource, Role


class _Stated(NamedTuple):
    resource: int
    kind: Kind
    length: Linear
    share: float  # of the capacity


class Lanes:
    """No gap is negative. What a gap has beyond its task's length is a set-up."""

    def __init__(
        self, draft: Draft, nodes: list[TaskNode], gaps: dict[Edge, Gaps], sources: dict[Edge, Constraint]
    ) -> None:
        self._draft = draft
        self._form = draft.form
        self._nodes = list(nodes)
        self._edges = list(gaps)
        self._sources = sources
        self._gaps: dict[int, dict[int, Linear]] = {}  # from a node to another
        for (a, b), (forward, backward) in polled(gaps.items()):
            self._gaps.setdefault(a, {})[b], self._gaps.setdefault(b, {})[a] = forward, backward
        self._parts = components(self._gaps, self._edges)
        for part in self._parts:
            self._turn_ends_into_starts(part)
        self._least_gaps = {node: self._least(list(own.values())) for node, own in self._gaps.items()}
        self._stated = _stated_claims(draft)

    def add(self, to_post: set[Edge]) -> None:
        """The other edges are stated by constraints that stay."""
        cliques = cover_edges(self._edges, self._fillers())
        placed = {node for clique in cliques for node in clique}
        cliques += [list(edge) for edge in self._edges if not placed.issuperset(edge)]
        covered: dict[Edge, tuple[Claim, Claim, Role]] = {}
        for clique in sorted(cliques, key=self._rank):
            claims, role = self._add_machine(clique)
            for a, b in combinations(sorted(clique), 2):
                covered.setdefault((a, b), (claims[a], claims[b], role))
        for edge in polled(self._edges):
            a, b = edge
            first, second, role = covered.get(edge) or (self._alone(a), self._alone(b), Role.IMPLIED)
            setups = self._gaps[a][b].minus(first.length), self._gaps[b][a].minus(second.length)
            if edge not in to_post or role != Role.POSTED or setups != (Linear(), Linear()):
                self._draft.aparts.append(Apart(first, second, setups, edge not in to_post))

    def _alone(self, node: int) -> Claim:
        return self._claim(node, self._least_gaps[node])

    def _turn_ends_into_starts(self, part: list[int]) -> None:
        """In a model of completion times, a gap is the length of the task that comes second."""
        gaps = self._gaps
        if any(gap.terms for node in part for gap in gaps[node].values()) or any(
            self._nodes[x].root for x in part
        ):
            return
        after = {node: min(gap.constant for gap in gaps[node].values()) for node in part}
        before = {node: min(gaps[other][node].constant for other in gaps[node]) for node in part}
        turned = {a: {b: gap.shifted(before[a] - before[b]) for b, gap in gaps[a].items()} for a in part}
        if sum(before.values()) > sum(after.values()):
            gaps.update(turned)
            for node in part:
                self._nodes[node] = TaskNode(self._nodes[node].start.shifted(-before[node]))

    def _least(self, gaps: list[Linear]) -> Linear:
        """A sum that is at most each gap, and not negative."""
        least = self._form.timing.least

        def lesser(x: Linear, y: Linear) -> Linear:
            if x.terms == y.terms:
                return x if x.constant <= y.constant else y
            return (
                x
                if least(y.minus(x)) >= 0
                else y
                if least(x.minus(y)) >= 0
                else number(min(least(x), least(y)))
            )

        return reduce(lesser, gaps)

    def _fillers(self) -> Iterator[Edge]:
        """Models leave out the pairs that are apart anyway: two steps of a job, or two modes of a task."""
        for part in self._parts:
            if all(len(self._gaps[node]) == len(part) - 1 for node in part):
                continue
            by_start: dict[Variable, list[int]] = {}
            for node in part:
                by_start.setdefault(self._nodes[node].start.terms[0][0], []).append(node)
            for start, nodes in polled(by_start.items()):
                yield from ((a, b) for a, b in combinations(nodes, 2) if self._exclude_each_other(a, b))
                for later, distance in self._form.timing.reach(start).items():
                    yield from (
                        (a, b)
                        for b in by_start.get(later, [])
                        for a in nodes
                        if self._is_before(a, b, distance)
                    )

    def _exclude_each_other(self, a: int, b: int) -> bool:
        first, second = self._nodes[a], self._nodes[b]
        return first.root is not None and first.root == second.root and first.value != second.value

    def _is_before(self, a: int, b: int, distance: Linear) -> bool:
        shift = self._nodes[b].start.constant - self._nodes[a].start.constant
        spare = self._in_mode(a, distance.shifted(shift).minus(self._least_gaps[a]))
        return self._form.timing.least(spare) >= 0

    def _in_mode(self, node: int, total: Linear) -> Linear:
        _, root, value = self._nodes[node]
        return (root and self._form.dependence.given(total, root, value)) or total

    def _add_machine(self, clique: list[int]) -> tuple[dict[int, Claim], Role]:
        gaps = {a: [self._gaps[a][b] for b in clique if b in self._gaps[a]] for a in clique}
        has_fillers = any(len(own) < len(clique) - 1 for own in gaps.values())
        longest = {
            node: self._least_gaps[node] if has_fillers else self._least(gaps[node]) for node in clique
        }
        claims = {node: self._claim(node, longest[node], len(set(gaps[node])) > 1) for node in clique}
        edges = [(a, b) for a, b in combinations(sorted(clique), 2) if b in self._gaps[a]]
        machine = Resource(
            Kind.MACHINE, "disjunctive", [self._sources[edge] for edge in edges], ignores_empty=False
        )
        keepers = self._keepers([(claims[a], claims[b]) for a, b in edges])
        role = Role.POSTED if keepers is None else Role.IMPLIED
        if role == Role.POSTED:
            self._draft.resources.append(
                Claimed(machine._replace(chosen_by=self._chooser(clique)), list(claims.values()))
            )
        padded = [
            claims[node]._replace(length=longest[node]) for node in clique if self._nodes[node].root is None
        ]
        is_news = padded != list(claims.values()) or (keepers is not None and keepers != {Kind.MACHINE})
        if is_news and len(padded) == len(clique) > 2:
            self._draft.resources.append(Claimed(machine._replace(role=Role.IMPLIED), padded))
        self._draft.findings["disjunctive resources made of pairs"] += len(clique) > 2
        return claims, role

    def _claim(self, node: int, longest: Linear, has_setups: bool = False) -> Claim:
        """A global knows a task's length best. With set-ups, the wait for its successor tells more than any gap."""
        start, root, value = self._nodes[node]
        timing = self._form.timing
        guesses = [stated.length for stated in self._stated.get(start, [])]
        for arc in timing.leaving.get(start.terms[0][0], []) if has_setups and not guesses else []:
            guesses.append(self._in_mode(node, arc.lag.shifted(-start.constant)))
        fitting = [
            guess for guess in guesses if timing.least(guess) > 0 and timing.least(longest.minus(guess)) >= 0
        ]
        when = ALWAYS if root is None else self._form.dependence.chosen(root, value)
        return Claim(start, max(fitting, key=timing.least, default=longest), when=when)

    def _keepers(self, pairs: list[tuple[Claim, Claim]]) -> set[Kind] | None:
        """The kinds of the stated resources that keep these pairs apart already. None if some pair has none."""
        kinds = set()
        for pair in pairs:
            first, second = (self._shares(claim) for claim in pair)
            clashes = [kind for (key, kind), share in first.items() if share + second.get((key, kind), 0) > 1]
            if not clashes:
                return None
            kinds.add(Kind.MACHINE if Kind.MACHINE in clashes else clashes[0])
        return kinds

    def _shares(self, claim: Claim) -> dict[tuple[int, Kind], float]:
        return {
            (s.resource, s.kind): s.share
            for s in self._stated.get(claim.start, [])
            if s.length == claim.length
        }

    def _chooser(self, clique: list[int]) -> tuple[Variable, int] | None:
        """If each task that has a choice is here when its variable has one and the same value."""
        nodes = [self._nodes[node] for node in clique]
        choices = [(node.root, node.value) for node in nodes if node.root is not None]
        if len({value for _, value in choices}) != 1 or not all(
            self._form.dependence.is_real(r) for r, _ in choices
        ):
            return None
        variable = choices[0][0].terms[0][0]
        is_number = all(member.kind == "int" for member in self._form.aliases.members(variable))
        return (
            (variable, choices[0][1])
            if is_number and self._form.sums.flag_values(variable) != (0, 1)
            else None
        )

    def _rank(self, clique: list[int]) -> int:
        chooser = self._chooser(clique)
        return chooser[1] if chooser else 0


def _stated_claims(draft: Draft) -> dict[Linear, list[_Stated]]:
    """By start, the certain claims on the resources that are known so far."""
    stated: dict[Linear, list[_Stated]] = {}
    for position, (resource, claims, _) in enumerate(draft.resources):
        if resource.role != Role.POSTED or not isinstance(resource.capacity, int) or resource.capacity < 1:
            continue
        for start, length, demand, when, condition in claims:
            if when is ALWAYS and condition is True and not demand.terms:
                share = demand.constant / resource.capacity
                stated.setdefault(start, []).append(_Stated(position, resource.kind, length, share))
    return stated
