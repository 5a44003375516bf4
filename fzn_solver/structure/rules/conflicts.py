"""The graph of the tasks, or modes of tasks, that disjunctions keep apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.polling import checkpoint, polled
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import Linear
from fzn_solver.structure.rules.disjunctions import Disjunction

MOST_MODES = 200
Gaps = tuple[Linear, Linear]
Roots = tuple[Linear | None, Linear | None]
Edge = tuple[int, int]  # of two nodes, the lower first


class TaskNode(NamedTuple):
    """A task, or a task while a root has some value."""

    start: Linear
    root: Linear | None = None
    value: int = 0


class _ByMode(NamedTuple):
    """A sum, split into what each task's choice decides and the rest."""

    rest: Linear
    first: list[int]
    second: list[int]


class ConflictGraph:
    """`edges_of[k]` imply the k-th disjunction. It is None where nothing does."""

    def __init__(self, form: NormalForm, disjunctions: Sequence[Disjunction]) -> None:
        self._form = form
        self.nodes: list[TaskNode] = []
        self.gaps: dict[Edge, Gaps] = {}
        self._modes: dict[tuple[Linear, Linear | None], list[int]] = {}
        self._choices: dict[Linear | None, list[int]] = {None: [0]}
        self._tables: dict[tuple[object, int], list[int]] = {}
        roots = [self._roots(disjunction) for disjunction in disjunctions]
        self._votes = Counter(
            (start, root)
            for d, own in zip(disjunctions, roots, strict=True)
            for root in own or []
            for start in d.starts
        )
        self.edges_of = [
            None if own is None else self._add(disjunction, self._owners(disjunction, own))
            for disjunction, own in zip(disjunctions, roots, strict=True)
        ]

    def _roots(self, disjunction: Disjunction) -> list[Linear] | None:
        """The choices on which it depends whether the two must be apart. None if there are too many."""
        form = self._form
        checkpoint()
        totals = [excuse.sum for excuse in disjunction.excuses]
        if not totals:
            totals = [gap for gap in disjunction.gaps if gap.terms and form.timing.least(gap) < 0]
        roots = list({form.dependence.curve(x).root: None for total in totals for x, _ in total.terms})
        for root in roots:
            if root not in self._choices:
                self._choices[root] = form.dependence.choices(root)
        is_small = all(0 < len(self._choices[root]) <= MOST_MODES for root in roots)
        return roots if is_small and len(roots) <= 2 else None

    def _owners(self, disjunction: Disjunction, roots: list[Linear]) -> Roots:
        """A choice belongs to the task that it is seen with most, or else to the one whose length it decides."""
        if not roots:
            return None, None
        ways: list[Roots] = [(roots[0], roots[1] if len(roots) == 2 else None)]
        ways.append((ways[0][1], ways[0][0]))
        votes = [
            sum([self._votes[s, root] for s, root in zip(disjunction.starts, way, strict=True) if root])
            for way in ways
        ]
        if votes[0] == votes[1]:
            votes = [self._decided_lengths(disjunction, way) for way in ways]
        return ways[votes[1] > votes[0]]

    def _decided_lengths(self, disjunction: Disjunction, roots: Roots) -> int:
        form, count = self._form, 0
        for start, gap, root in zip(disjunction.starts, disjunction.gaps, roots, strict=True):
            lags = [arc.lag for arc in form.timing.leaving.get(start.terms[0][0], [])]
            count += sum(
                [form.dependence.curve(x).root == root for lag in (gap, *lags) for x, _ in lag.terms]
            )
        return count

    def _add(self, disjunction: Disjunction, roots: Roots) -> list[Edge] | None:
        first, second = (
            self._nodes(start, root) for start, root in zip(disjunction.starts, roots, strict=True)
        )
        most = 2 * max(len(first), len(second))
        conflicts = self._conflicts(disjunction, roots, most + 1)
        if len(conflicts) > most:  # so the choices are not of a machine
            return None
        edges = [self._join(first[i], second[j], gaps) for i, j, gaps in conflicts]
        return None if None in edges else [edge for edge in edges if edge is not None]

    def _nodes(self, start: Linear, root: Linear | None) -> list[int]:
        if (start, root) not in self._modes:
            self._modes[start, root] = list(
                range(len(self.nodes), len(self.nodes) + len(self._choices[root]))
            )
            self.nodes += [TaskNode(start, root, value) for value in self._choices[root]]
        return self._modes[start, root]

    def _conflicts(self, disjunction: Disjunction, roots: Roots, most: int) -> list[tuple[int, int, Gaps]]:
        """At most so many pairs of modes for which the disjunction says anything, and the gaps for each."""
        modes = [
            (i, j) for i in range(len(self._choices[roots[0]])) for j in range(len(self._choices[roots[1]]))
        ]
        for excuse in disjunction.excuses:
            rest, first, second = self._by_mode(excuse.sum, roots)
            modes = [(i, j) for i, j in modes if not excuse.admits(rest.constant + first[i] + second[j])]
        forward, backward = [self._by_mode(gap, roots) for gap in disjunction.gaps]
        conflicts = []
        for i, j in polled(modes):
            gaps = _in_modes(forward, i, j), _in_modes(backward, i, j)
            if not self._is_idle(disjunction, gaps):
                conflicts.append((i, j, gaps))
                if len(conflicts) == most:
                    break
        return conflicts

    def _by_mode(self, total: Linear, roots: Roots) -> _ByMode:
        shares = [[0] * len(self._choices[roots[0]]), [0] * len(self._choices[roots[1]])]
        others = []
        for term in total.terms:
            root = self._form.dependence.curve(term[0]).root
            if root not in roots:
                others.append(term)
                continue
            if term not in self._tables:
                curve = self._form.dependence.curve(term[0])
                # A mode with no value is in no solution, so whatever is said of it is true.
                self._tables[term] = [term[1] * (curve.at(value) or 0) for value in self._choices[root]]
            side = roots.index(root)
            shares[side] = [a + b for a, b in zip(shares[side], self._tables[term], strict=True)]
        return _ByMode(Linear(tuple(others), total.constant), *shares)

    def _is_idle(self, disjunction: Disjunction, gaps: Gaps) -> bool:
        """Whether it holds anyway: it leaves no room between its sides, or a big-M has lifted one."""
        timing, (a, b), (forward, backward) = self._form.timing, disjunction.starts, gaps
        if forward.constant > 0 and backward.constant > 0 and not forward.terms and not backward.terms:
            return False
        if timing.most(forward.plus(backward)) <= 1:
            return True
        lifted = [
            x.minus(y).plus(gap) for x, y, gap in ((a, b, forward), (b, a, backward)) if gap.constant < 0
        ]
        return any(timing.cannot_be_positive(total) for total in lifted)

    def _join(self, a: int, b: int, gaps: Gaps) -> Edge | None:
        """Two disjunctions on one pair make one, if the ranges that they forbid touch."""
        edge, gaps = ((a, b), gaps) if a < b else ((b, a), (gaps[1], gaps[0]))
        known = self.gaps.setdefault(edge, gaps)
        if known == gaps:
            return edge
        least = self._form.timing.least
        if least(known[0].plus(gaps[1])) < 1 or least(known[1].plus(gaps[0])) < 1:
            return None
        wider = [
            x if least(x.minus(y)) >= 0 else y if least(y.minus(x)) >= 0 else None
            for x, y in zip(known, gaps, strict=True)
        ]
        if wider[0] is None or wider[1] is None:
            return None
        self.gaps[edge] = wider[0], wider[1]
        return edge


def _in_modes(total: _ByMode, i: int, j: int) -> Linear:
    return total.rest.shifted(total.first[i] + total.second[j])
