"""Finds sets of costs of which at most one can be at its least (Ignatiev, Morgado and Marques-Silva, RC2, 2019)."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import View, minus
from fzn_solver.polling import checkpoint
from fzn_solver.posting.linear import Terms
from fzn_solver.search.probing import Prober

MOST_WORK = 3_000_000
MOST_CLASHES = 300_000
Clique = list[tuple[View, int]]
"""Views, each with a bound that all but one of them exceed."""


def cliques_among(engine: Engine, costs: Terms) -> list[Clique]:
    """Greedily, the heaviest first. A cost is in further cliques while some of its weight is left."""
    if not engine.propagate_root():
        return []
    weights = {view: weight for weight, view in costs if engine.lower(view) < engine.upper(view)}
    clashes = _clashes(engine, sorted(weights, key=weights.__getitem__, reverse=True))
    return [[(view, engine.lower(view)) for view in views] for views in _cover(weights, clashes)]


def _clashes(engine: Engine, views: list[View]) -> dict[View, set[View]]:
    prober, among, last_work = Prober(engine), set(views), engine.store.work + MOST_WORK
    clashes: dict[View, set[View]] = {view: set() for view in views}
    count = 0
    for view in views:
        if engine.store.work > last_work or count > MOST_CLASHES:
            break
        for other in prober.consequences((minus(view), -engine.lower(view)), among) or []:
            clashes[view].add(other)
            clashes[other].add(view)
            count += 1
    return clashes


def _cover(weights: dict[View, int], clashes: dict[View, set[View]]) -> Iterator[list[View]]:
    for seed in clashes:
        while weights[seed] > 0:
            checkpoint()
            clique, candidates = [seed], {view for view in clashes[seed] if weights[view] > 0}
            for view in sorted(candidates, key=lambda view: (-weights[view], -len(clashes[view]), view)):
                if view in candidates:
                    clique.append(view)
                    candidates &= clashes[view]
            if len(clique) == 1:
                break
            common = min(weights[view] for view in clique)
            for view in clique:
                weights[view] -= common
            yield clique
