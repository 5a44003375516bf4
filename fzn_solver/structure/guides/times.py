"""Relates the model's variables to the tasks: as their starts and ends, and as what their modes decide."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from fzn_solver.flatzinc.model import Variable
from fzn_solver.structure.normal.curves import Curve
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import Linear, number
from fzn_solver.structure.schedule import Task


class Moment(NamedTuple):
    """So long after a task's start."""

    task: Task
    delay: Linear


class Times:
    """`truths` has a curve for each mode of a task or, if it is optional, for present and for absent."""

    def __init__(
        self, form: NormalForm, tasks: Sequence[Task], truths: Mapping[Task, Sequence[Curve]]
    ) -> None:
        self.form = form
        self.truths = truths
        self._tasks = tasks
        self._by_root = {own[0].root: task for task, own in reversed(list(truths.items())) if own}

    @cached_property
    def _moments(self) -> dict[Variable, Moment]:
        moments: dict[Variable, Moment] = {}
        for task in self._tasks:
            start = self.form.sums.of(task.start)
            if leader := start.variable():
                moments.setdefault(leader, Moment(task, number(-start.constant)))
        arcs = [arc for leader in moments for arc in self.form.timing.leaving.get(leader, []) if arc.is_tight]
        times = {*moments, *(arc.after for arc in arcs)}
        for before, after, lag, _ in arcs:
            if times.isdisjoint(lag.variables()):  # a sum of several times is no moment
                task, delay = moments[before]
                moments.setdefault(after, Moment(task, delay.plus(lag)))
        return moments

    def moment(self, total: Linear) -> Moment | None:
        """If the sum is one task's start or end, plus terms that are no times."""
        times = [(x, weight) for x, weight in total.terms if x in self._moments]
        if len(times) != 1 or times[0][1] != 1:
            return None
        task, delay = self._moments[times[0][0]]
        return Moment(task, delay.plus(total.without(times[0][0])))

    def after_end(self, moment: Moment) -> int | None:
        """How long after the task's end it is, if that is the same in all modes."""
        rests = {self.in_mode(moment.delay.minus(self.form.sums.of(moment.task.length)), moment.task, None)}
        if moment.task.modes and any(rest is None or rest.terms for rest in rests):
            rests = {self.after_mode(moment, mode) for mode in range(len(moment.task.modes))} - {None}
        rest = rests.pop() if len(rests) == 1 else None
        return rest.constant if rest is not None and not rest.terms else None

    def after_mode(self, moment: Moment, mode: int | None) -> Linear | None:
        task = moment.task
        length = self.form.sums.of(task.length if mode is None else task.modes[mode].length)
        return self.in_mode(moment.delay.minus(length), task, mode)

    def in_mode(self, total: Linear, task: Task, mode: int | None) -> Linear | None:
        if mode is None or not total.terms or task not in self.truths:
            return total
        truth = self.truths[task][mode]
        value = next((piece.low for piece in truth.pieces if piece.base), None)
        return None if value is None else self.form.dependence.given(total, truth.root, value)

    def by_mode(self, curve: Curve) -> tuple[Task, list[int]] | None:
        """Return the task whose modes decide a curve, and its value in each."""
        task = self._by_root.get(curve.root)
        if task is None:
            return None
        extremes = [Curve(curve.root, tuple(curve.where(truth))).extremes() for truth in self.truths[task]]
        return (task, [low for low, _ in extremes]) if all(low == high for low, high in extremes) else None
