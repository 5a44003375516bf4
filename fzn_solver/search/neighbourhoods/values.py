"""Neighbourhoods for any model, in which all but some of the decision variables keep their values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import groupby

from fzn_solver.engine.literals import Literal, View, positive
from fzn_solver.flatzinc.model import Variable
from fzn_solver.heuristics.random import Random
from fzn_solver.polling import polled
from fzn_solver.posting.problem import Problem
from fzn_solver.search.neighbourhoods.freezing import keeping
from fzn_solver.search.neighbourhoods.sampling import sample, stretch

Chooser = Callable[[int, list[int]], Iterable[View]]
"""Takes how many to free, and the best solution."""


class ValueNeighbourhoods:
    def __init__(self, problem: Problem, views: list[View], random: Random) -> None:
        self._problem = problem
        self._context = context = problem.context
        self._views = [view for view in views if not context.is_fixed(view)]
        self._random = random
        self.size = len(self._views)
        self._numbers = [view for view in self._views if context.upper(view) - context.lower(view) > 1]
        self._flags = set(self._views) - set(self._numbers)
        self._axes = self._find_axes()
        self._tours = [c.args for c in problem.constraints if c.name in ("pyfzn_circuit", "pyfzn_subcircuit")]
        self.kinds = list(self._choosers())

    def _choosers(self) -> dict[str, Chooser]:
        """Return the kinds that suit the model. Storing them would make a cycle that keeps the engine alive."""
        choosers: list[tuple[str, object, Chooser]] = [
            ("random variables", True, lambda count, _: sample(self._views, count, self._random)),
            ("adjacent variables", True, lambda count, _: stretch(self._views, count, self._random)),
            ("equal values", self._numbers, self._equal_values),
            ("close values", self._numbers, self._close_values),
            ("array slices", self._axes, self._slices),
            ("stretches of a route", self._tours, self._route),
            ("random ones", 2 * len(self._flags) > self.size, self._ones),
        ]
        return {name: chooser for name, applies, chooser in choosers if applies}

    def freeze(self, kind: str, count: int, best: list[int]) -> list[Literal]:
        """Return the assumptions that keep all but about `count` variables as they are. Call it at the root."""
        freed = set(self._choosers()[kind](count, best))
        return keeping(self._problem.engine.store, self._views, freed, best)

    def _equal_values(self, count: int, best: list[int]) -> list[View]:
        """Free the variables that have one of a few values, such as all that is in some bins."""
        groups = groupby(sorted(self._numbers, key=best.__getitem__), best.__getitem__)
        return self._some_of([list(group) for _, group in groups], count)

    def _close_values(self, count: int, best: list[int]) -> list[View]:
        """Free the variables whose values lie in one range, such as a window of time."""
        ranked = sorted(self._numbers, key=best.__getitem__)
        return [*self._flags, *stretch(ranked, count, self._random)]

    def _slices(self, count: int, best: list[int]) -> list[View]:
        """Free some rows or columns of the output arrays, such as days or people of a roster."""
        slices = self._axes[self._random.below(len(self._axes))]
        if self._random.below(2):
            return self._some_of(slices, count)
        width = max(2, count * len(slices) // sum(map(len, slices)))
        return [view for own in stretch(slices, width, self._random) for view in own]

    def _some_of(self, groups: list[list[View]], count: int) -> list[View]:
        freed: list[View] = []
        for taken, group in enumerate(sample(groups, count, self._random)):
            if taken >= 2 and len(freed) >= count:
                break
            freed += sample(group, count, self._random)
        return freed

    def _ones(self, count: int, best: list[int]) -> list[View]:
        """Free some of the flags that are set, and all that are not, since most of those follow."""
        ones = [view for view in self._views if view not in self._flags or best[view] > 0]
        zeros = self._flags.difference(ones)
        return [*zeros, *sample(ones, 1 + count * len(ones) // self.size, self._random)]

    def _route(self, count: int, best: list[int]) -> list[View]:
        """Free a few stretches of a circuit, and whatever is not a successor."""
        cells, first = self._tours[self._random.below(len(self._tours))]
        readings = [self._context.affine(x) if type(x) is Variable else (0, x) for x in cells]
        successors = {positive(view) for view, _ in readings}
        freed, length = [view for view in self._views if view not in successors], max(1, count // 3)
        for node in sample(list(range(len(cells))), 3, self._random):
            for _ in range(min(length, len(cells))):
                view, offset = readings[node]
                freed.append(positive(view))
                node = best[view] + offset - first
        return freed

    def _find_axes(self) -> list[list[list[View]]]:
        """Return, for each range that indexes the output arrays, the decisions at each index."""
        decisions = set(self._views)
        axes: dict[tuple[tuple[int, int], int], dict[int, list[View]]] = {}
        for output in self._problem.model.outputs:
            ranges = output.dimensions or []
            keys = [(own, ranges[:k].count(own)) for k, own in enumerate(ranges)]
            for indices, cell in polled(output.cells() if ranges else []):
                for view in self._problem.views_behind(cell):
                    for key, index in zip(keys, indices, strict=True) if view in decisions else ():
                        axes.setdefault(key, {}).setdefault(index, []).append(view)
        return [
            [slices[index] for index in sorted(slices)]
            for slices in axes.values()
            if 2 < len(slices) < sum(map(len, slices.values())) > self.size // 3
        ]
