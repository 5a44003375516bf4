"""A list schedule straight from the FlatZinc, for a model with nothing but precedences and fixed tasks.

It reads the model loosely, so what it gives is only a guess until the checker has passed it.
"""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.flatzinc.model import Expr, Model, Variable
from fzn_solver.heuristics.instance import LONGEST_TIME, Activity, Instance, Mode, Need
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.forward_backward import ForwardBackward
from fzn_solver.polling import polled
from fzn_solver.posting.table import validate


class _Unfit(Exception):
    """The model says something that a list schedule cannot follow."""


class _Sketch:
    """Each variable is an activity. One that no resource takes has no length."""

    def __init__(self, model: Model) -> None:
        self.releases = [_release(variable) for variable in model.variables]
        self.durations = [0] * len(model.variables)
        self.needs: list[list[Need]] = [[] for _ in model.variables]
        self.lags: list[list[tuple[int, int]]] = [[] for _ in model.variables]  # to each later start
        self.capacities: list[int] = []

    def precede(self, first: Expr, second: Expr, lag: int = 0) -> None:
        if type(second) is not Variable:
            return
        if type(first) is Variable:
            self.lags[first.index].append((second.index, lag))
        else:
            self.releases[second.index] = max(self.releases[second.index], first + lag)

    def at_most(self, weights: list[int], cells: list[Expr], limit: int) -> None:
        if weights == [1, -1]:
            self.precede(cells[0], cells[1], -limit)
        elif weights == [-1, 1]:
            self.precede(cells[1], cells[0], -limit)
        else:
            raise _Unfit

    def equal(self, weights: list[int], cells: list[Expr], total: int) -> None:
        """The later time follows from the earlier, as an end does from its start."""
        sign = 1 if total <= 0 else -1
        self.at_most([sign * weight for weight in weights], cells, sign * total)

    def latest(self, result: Expr, cells: list[Expr]) -> None:
        for cell in cells:
            self.precede(cell, result)

    def share(self, starts: list[Expr], durations: list[Expr], demands: list[Expr], capacity: Expr) -> None:
        is_fixed = {*map(type, [*durations, *demands, capacity])} == {int}
        if not is_fixed or {*map(type, starts)} != {Variable} or len({*starts}) < len(starts):
            raise _Unfit
        if not max(demands) <= capacity <= LONGEST_TIME or capacity <= 0:
            raise _Unfit
        needs = {demand: Need(len(self.capacities), demand) for demand in {*demands}}
        self.capacities.append(capacity)
        for start, duration, demand in zip(starts, durations, demands, strict=True):
            if duration > 0 and demand > 0:
                self.durations[start.index] = max(self.durations[start.index], duration)
                self.needs[start.index].append(needs[demand])

    def take_turns(self, starts: list[Expr], durations: list[Expr]) -> None:
        self.share(starts, durations, [1] * len(starts), 1)

    def order(self) -> list[int]:
        """Topological (Kahn, 1962)."""
        waiting = [0] * len(self.lags)
        for lags in self.lags:
            for later, _ in lags:
                waiting[later] += 1
        order = [time for time, count in enumerate(waiting) if not count]
        for time in order:
            for later, _ in self.lags[time]:
                waiting[later] -= 1
                if not waiting[later]:
                    order.append(later)
        if len(order) < len(waiting):
            raise _Unfit
        return order

    def instance(self, order: list[int]) -> Instance:
        ranks, durations = _inverse(order), self.durations
        activities = [Activity((Mode(durations[k], self.needs[k]),), self.releases[k]) for k in polled(order)]
        arcs = [
            (ranks[time], ranks[later], max(0, lag - durations[time]))
            for time in polled(order)
            for later, lag in self.lags[time]
        ]
        instance = Instance(activities, arcs, self.capacities)
        if not self.capacities or max(instance.horizon(), -min(self.releases)) > LONGEST_TIME:
            raise _Unfit
        return instance


_READERS: dict[str, Callable[..., None]] = {
    "int_le": _Sketch.precede,
    "int_lt": lambda sketch, first, second: sketch.precede(first, second, 1),
    "int_lin_le": _Sketch.at_most,
    "int_lin_eq": _Sketch.equal,
    "int_max": lambda sketch, first, second, result: sketch.latest(result, [first, second]),
    "array_int_maximum": _Sketch.latest,
    "fzn_cumulative": _Sketch.share,
    "fzn_disjunctive": _Sketch.take_turns,
    "fzn_disjunctive_strict": _Sketch.take_turns,
}


def sketch_of(model: Model) -> list[Expr] | None:
    """A value for each variable. Raises InputError for a malformed constraint."""
    if not all(constraint.name in _READERS for constraint in model.constraints):
        return None
    try:
        sketch = _Sketch(model)
        for constraint in polled(model.constraints):
            validate(model, constraint)
            _READERS[constraint.name](sketch, *constraint.args)
        order = sketch.order()
        scheduler = ForwardBackward(sketch.instance(order), Random(0), HeuristicParams())
    except _Unfit:
        return None
    scheduler.run(1)
    starts, _ = scheduler.best()
    return [starts[rank] for rank in _inverse(order)]


def _release(variable: Variable) -> int:
    if variable.kind != "int":
        raise _Unfit
    return variable.domain.ranges[0][0] if variable.domain is not None and variable.domain.ranges else 0


def _inverse(order: list[int]) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)
