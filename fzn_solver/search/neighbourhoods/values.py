"""For any model: all but some of the decision variables keep their values."""

from __future__ import annotations

from fzn_solver.engine.literals import Literal, View, minus
from fzn_solver.search.neighbourhoods.kinds import Neighbourhood, sample, stretch
from fzn_solver.search.random import Random

_CHOOSERS = {"random variables": sample, "adjacent variables": stretch}


class ValueNeighbourhoods:
    def __init__(self, views: list[View], random: Random) -> None:
        self._views = views
        self._random = random
        self.size = len(views)
        self.all = [Neighbourhood(name, len(views)) for name in _CHOOSERS]

    def freeze(self, neighbourhood: Neighbourhood, best: list[int]) -> tuple[Literal, ...]:
        freed = set(_CHOOSERS[neighbourhood.name](self._views, neighbourhood.size(), self._random))
        return tuple((v, best[v]) for view in self._views if view not in freed for v in (view, minus(view)))

    def thaw(self) -> None:
        pass
