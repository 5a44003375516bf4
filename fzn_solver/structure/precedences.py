"""The precedences that matter to the schedule: between starts, and on to the objective."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from fzn_solver.flatzinc.model import Variable
from fzn_solver.polling import polled
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import number
from fzn_solver.structure.normal.timing import Arc
from fzn_solver.structure.schedule import Precedence, Task


def times_after(form: NormalForm, tasks: Sequence[Task]) -> dict[Variable, None]:
    """The leaders that are a task's start, or follow one."""
    starts = (form.sums.of(task.start).variable() for task in tasks)
    return _closure(filter(None, starts), form.timing.leaving, forwards=True)


def precedences_among(
    form: NormalForm, tasks: Sequence[Task], later: Collection[Variable], goals: Iterable[Variable]
) -> list[Precedence]:
    """The goals are the times that have a cost."""
    starts = [task.start for task in tasks if isinstance(task.start, Variable)]
    anchors: dict[
        Variable, tuple[Variable, int]
    ] = {}  # for a leader, the first start that is it plus an offset
    ties = []
    for start in polled(dict.fromkeys(starts)):
        leader, sign, offset = form.aliases.resolve(start)
        first, lead = anchors.setdefault(leader, (start, offset)) if sign == 1 else (start, 0)
        if first is not start:
            ties += [
                Precedence(first, start, number(offset - lead)),
                Precedence(start, first, number(lead - offset)),
            ]
    leaving = form.timing.leaving
    for goal in goals:
        anchors.setdefault(form.aliases.leader(goal), (goal, 0))
    times = {time for time in _closure(anchors, form.timing.entering, forwards=False) if time in later}
    arcs = [arc for x in polled(later) if x in times for arc in leaving.get(x, []) if arc.after in times]
    precedences = []
    for before, after, lag, _ in polled(_without_ends(arcs, anchors)):
        (first, lead), (second, delay) = anchors.get(before) or (before, 0), anchors.get(after) or (after, 0)
        precedences.append(Precedence(first, second, lag if delay == lead else lag.shifted(delay - lead)))
    return precedences + ties


def _closure(
    origins: Iterable[Variable], arcs: Mapping[Variable, list[Arc]], forwards: bool
) -> dict[Variable, None]:
    reached = dict.fromkeys(origins)
    pending = list(reached)
    for variable in pending:
        for arc in arcs.get(variable, []):
            other = arc.after if forwards else arc.before
            if other not in reached:
                reached[other] = None
                pending.append(other)
    return reached


def _without_ends(arcs: list[Arc], kept: Mapping[Variable, object]) -> Iterator[Arc]:
    """A time that follows only one other, as an end follows its start, is folded into the lags."""
    entering: dict[Variable, list[Arc]] = {}
    for arc in arcs:
        if arc.after not in kept:
            entering.setdefault(arc.after, []).append(arc)
    ends = {time: own[0] for time, own in entering.items() if len(own) == 1}
    if not ends:
        yield from arcs
        return
    for arc in arcs:
        before, lag, seen = arc.before, arc.lag, set()
        while before in ends and before not in seen:
            seen.add(before)
            before, lag = ends[before].before, lag.plus(ends[before].lag)
        if arc.after not in ends and before is not arc.after:
            yield Arc(before, arc.after, lag) if seen else arc
