"""A sum of pulses with a limit: one row of a cumulative that is spelt out."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, NamedTuple, TypeVar

from fzn_solver.flatzinc.model import Constraint
from fzn_solver.polling import checkpoint
from fzn_solver.structure.draft import LARGEST_NUMBER, Replacement, Step
from fzn_solver.structure.normal.curves import Curve
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import Linear, Relation, alone

Key = TypeVar("Key", bound=Hashable)
Window = tuple[int, int]


class Pulse(NamedTuple):
    """`height` while its root lies from `low` to `high`, and otherwise nothing."""

    low: int
    high: int
    height: int

    def mirrored(self) -> Pulse:
        return Pulse(-self.high, -self.low, self.height)


class LoadLimit(NamedTuple):
    """The pulses, by root, sum to at most the limit."""

    pulses: dict[Linear, Pulse]
    limit: int
    source: Constraint
    replacement: Replacement | None  # if the source says nothing more


def rows_in(form: NormalForm, sources: Iterable[Constraint]) -> list[LoadLimit]:
    return [row for source in sources if (row := _row(form, source))]


def _row(form: NormalForm, source: Constraint) -> LoadLimit | None:
    checkpoint()
    total, relation, _ = form.sums.comparison(source)
    if relation == Relation.EQUAL:
        return _row_with_load(form, source, total)
    return _row_of(form, total, LoadLimit({}, 0, source, Replacement([source])))


def _row_with_load(form: NormalForm, source: Constraint, total: Linear) -> LoadLimit | None:
    """The sum equals a variable, whose upper bound is the limit."""
    if sum([weight < 0 for _, weight in total.terms]) > 1:
        total = total.negated()
    loads = total.weighted(-1)
    if len(loads) != 1:
        return None
    load, rest = loads[0], total.without(loads[0])
    limit = form.timing.most(alone(load))
    is_private = form.sums.uses(load) == [source] and form.sums.domain(load).covers(rest.constant, limit)
    replacement = Replacement([source], [Step(load, rest.variables(), rest.value)]) if is_private else None
    row = _row_of(form, rest, LoadLimit({}, limit, source, replacement))
    return row if row and row.limit == limit - rest.constant else None


def _row_of(form: NormalForm, total: Linear, empty: LoadLimit) -> LoadLimit | None:
    pulses, limit = {}, empty.limit - total.constant
    for root, curve in form.dependence.by_root(total).items():
        floor, top = curve.extremes()
        pulse = _pulse(curve, floor) if floor < top else None
        if floor < top and (
            pulse is None or pulse.height >= LARGEST_NUMBER or not form.dependence.is_real(root)
        ):
            return None
        limit -= floor
        if pulse:
            pulses[root] = pulse
    return empty._replace(pulses=pulses, limit=limit) if pulses and abs(limit) < LARGEST_NUMBER else None


def _pulse(curve: Curve, floor: int) -> Pulse | None:
    raised = [k for k, piece in enumerate(curve.pieces) if piece.slope or piece.base != floor]
    run = curve.pieces[raised[0] : raised[-1] + 1]
    if any(piece.slope or piece.base != run[0].base for piece in run):
        return None
    return Pulse(run[0].low, run[-1].high, run[0].base - floor)


def clipped(
    pulses: Mapping[Linear, Pulse], windows: Mapping[Linear, Window]
) -> tuple[dict[Linear, Pulse], int]:
    """The pulses that may or may not be on within their windows, and the sum of those that surely are."""
    open_pulses, certain = {}, 0
    for root, (low, high, height) in pulses.items():
        first, last = windows[root]
        if low <= first and last <= high:
            certain += height
        elif max(low, first) <= min(high, last):
            open_pulses[root] = Pulse(max(low, first), min(high, last), height)
    return open_pulses, certain


class Cluster(Generic[Key]):
    """Rows that may belong to one resource, by instant. Pulses are filed under their task's start."""

    def __init__(self) -> None:
        self.rows: dict[Key, LoadLimit] = {}
        self.heights: dict[Linear, int] = {}
        self._latest: dict[Linear, Pulse] = {}

    def likeness(self, key: Key, row: LoadLimit) -> int | None:
        """None if the row cannot belong here."""
        shared = [start for start in row.pulses if start in self.heights]
        if key in self.rows or not (shared or key in self.heights):
            return None
        if any(self.heights[start] != row.pulses[start].height for start in shared):
            return None
        return len(shared) - len(row.pulses.keys() ^ self._latest.keys())

    def add(self, key: Key, row: LoadLimit) -> None:
        self.rows[key], self._latest = row, row.pulses
        self.heights.update({start: pulse.height for start, pulse in row.pulses.items()})


def clusters_of(rows: Iterable[tuple[Key, LoadLimit]]) -> list[Cluster[Key]]:
    """Only a guess, which the caller has to verify."""
    clusters: list[Cluster[Key]] = []
    homes: dict[Hashable, list[Cluster[Key]]] = {}
    for key, row in rows:
        checkpoint()
        near = {cluster: None for start in (key, *row.pulses) for cluster in homes.get(start, [])}
        scores = {cluster: score for cluster in near if (score := cluster.likeness(key, row)) is not None}
        if not scores:
            clusters.append(Cluster())
        best = max(scores, key=scores.__getitem__, default=clusters[-1])
        for start in row.pulses.keys() - best.heights.keys():
            homes.setdefault(start, []).append(best)
        best.add(key, row)
    return clusters
