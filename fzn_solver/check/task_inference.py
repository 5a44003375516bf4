"""Shows that a scheduling constraint has no solution within a box."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, permutations, product
from math import inf
from typing import Any

from fzn_solver.check.box import Bound, BoundsBox, Literal


@dataclass
class TaskWindow:
    """A task's bounds in a box, supposing that it is present."""

    est: Bound
    lst: Bound
    ect: Bound
    lct: Bound
    length: Bound
    present: bool
    absent: bool
    height: Bound = 1

    def tighten(self) -> None:
        self.ect = max(self.ect, self.est + self.length)
        self.lst = min(self.lst, self.lct - self.length)
        self.length = max(self.length, self.ect - self.lst)

    def is_empty(self) -> bool:
        return self.est > self.lst or self.ect > self.lct

    def least_overlap(self, begin: Bound, end: Bound) -> Bound:
        return max(0, min(end - begin, self.length, self.ect - begin, end - self.lst))


def timing_of(box: BoundsBox, task: Any) -> TaskWindow:
    head, tail, duration, presence = task
    est, lst, head_proves_presence = _side_bounds(box, *head)
    minus_lct, minus_ect, tail_proves_presence = _side_bounds(box, *tail)
    present = box.holds(presence) or head_proves_presence or tail_proves_presence
    timing = TaskWindow(est, lst, -minus_ect, -minus_lct, box.low(duration), present, box.refutes(presence))
    timing.tighten()
    return timing


def _side_bounds(box: BoundsBox, view: int, offset: int, window: int) -> tuple[Bound, Bound, bool]:
    low, high = box.low(view) + offset, box.high(view) + offset
    if window < 0:
        return low, high, False
    # Only an absent task's window sits at its top.
    return max(low, box.low(window)), min(high, box.high(window)), box.is_capped(window)


def _is_mentioned(box: BoundsBox, task: Any) -> bool:
    return any(box.mentions(view) for view in task.views())


def _windows(box: BoundsBox, tasks: list[Any]) -> bool:
    timings = (timing_of(box, task) for task in tasks)
    return any(timing.present and (timing.absent or timing.is_empty()) for timing in timings)


def _is_overloaded(tasks: list[TaskWindow], capacity: Bound, windows: Iterable[tuple[Bound, Bound]]) -> bool:
    """Energetic reasoning (Erschler and Lopez, 1990)."""
    return any(
        sum(task.height * task.least_overlap(begin, end) for task in tasks) > capacity * (end - begin)
        for begin, end in windows
        if -inf < begin < end < inf
    )


def _cumulative(
    box: BoundsBox, tasks: list[Any], demands: list[int], capacity: int, *hints: tuple[int, int]
) -> bool:
    timings = [
        replace(timing_of(box, t), height=max(0, box.low(r))) for t, r in zip(tasks, demands, strict=True)
    ]
    present = [timing for timing in timings if timing.present]
    begins = {timing.lst for timing in present}
    ends = {timing.ect for timing in present}
    windows = [*hints, *((time, time + 1) for time in begins), *product(begins, ends)]
    return _windows(box, tasks) or _is_overloaded(present, box.high(capacity), windows)


def _disjunctive(box: BoundsBox, tasks: list[Any]) -> bool:
    timings = [timing_of(box, task) for task in tasks if _is_mentioned(box, task)]
    present = [timing for timing in timings if timing.present]
    if _windows(box, tasks) or _has_no_sequence(present):
        return True
    # Otherwise, some task ends either by a deadline or after it, and neither will do.
    return any(
        _has_no_sequence([*present[:k], replace(task, ect=deadline + 1), *present[k + 1 :]])
        and _has_no_sequence([*present[:k], replace(task, lct=deadline), *present[k + 1 :]])
        for k, task in enumerate(present)
        for deadline in {other.lct for other in present}
        if task.ect <= deadline < task.lct
    )


def _has_no_sequence(tasks: list[TaskWindow]) -> bool:
    tasks = [replace(task) for task in tasks]
    for task in tasks:
        task.tighten()
    for first, second in permutations(tasks, 2):
        if second.ect > first.lst:  # so `first` does come first
            first.lct = min(first.lct, second.lst)
    for begin, end in product({task.est for task in tasks}, {task.lct for task in tasks}):
        inside = [task.length for task in tasks if begin <= task.est and task.lct <= end]
        if inside and sum(inside) > end - begin:
            return True
    return False


def _forced_periods(timings: list[TaskWindow]) -> Iterator[tuple[TaskWindow, Bound, Bound]]:
    """A task and a period, from its first to its last instant, during which the task runs at least once."""
    instants = {time for t in timings for time in (t.est - 1, t.lst, t.ect - 1, t.lct) if abs(time) != inf}
    for runner in (timing for timing in timings if timing.present):
        for first, last in [(runner.ect - 1, runner.lst), *((time, time) for time in instants)]:
            if first <= last and runner.least_overlap(first, last + 1) > 0:
                yield runner, first, last


def _signed_cumulative(box: BoundsBox, tasks: list[Any], demands: list[int], capacity: int) -> bool:
    timings = [replace(timing_of(box, t), height=box.low(r)) for t, r in zip(tasks, demands, strict=True)]
    return _windows(box, tasks) or any(
        runner.height + sum(_least_load(t, first, last) for t in timings if t is not runner)
        > box.high(capacity)
        for runner, first, last in _forced_periods(timings)
    )


def _coloured(box: BoundsBox, tasks: list[Any], group_starts: list[int], limit: int) -> bool:
    timings = [timing_of(box, task) for task in tasks]
    groups = [timings[begin:end] for begin, end in pairwise(group_starts)]
    return _windows(box, tasks) or any(
        sum(any(t is runner or _least_load(t, first, last) for t in group) for group in groups)
        > box.high(limit)
        for runner, first, last in _forced_periods(timings)
    )


def _least_load(task: TaskWindow, first: Bound, last: Bound) -> Bound:
    if task.present and task.lst <= first and last < task.ect:
        return task.height
    return 0 if task.absent or task.est > last or task.lct <= first else min(task.height, 0)


def _span(box: BoundsBox, tasks: list[Any]) -> bool:
    whole, *parts = (timing_of(box, task) for task in tasks)
    if _windows(box, tasks) or any(part.present and part.lst < whole.est for part in parts):
        return True
    return whole.present and all(
        part.absent or part.est > whole.lst or part.ect > whole.lct for part in parts
    )


def _boxes(box: BoundsBox, boxes: list[tuple[list[tuple[Any, Any]], Literal]]) -> bool:
    """Two solid boxes are sure to overlap in every dimension."""

    def reach_each_other(a: list[tuple[Any, Any]], b: list[tuple[Any, Any]]) -> bool:
        return all(
            -box.high(tail.view) - tail.offset > box.high(head.view) + head.offset
            for (head, _), (_, tail) in zip(a + b, b + a, strict=True)
        )

    solid = [sides for sides, is_solid in boxes if box.holds(is_solid)]
    return any(reach_each_other(a, b) for a, b in combinations(solid, 2))


def _neighbours(box: BoundsBox, tasks: list[Any], types: list[int], setups: list[list[int]]) -> bool:
    """One task follows another too closely for their set-up, and too closely for any task to come between."""
    timings = [timing_of(box, task) for task in tasks]

    def is_crowded(a: int, b: int) -> bool:
        first, second = timings[a], timings[b]
        others = [t for k, t in enumerate(timings) if k not in (a, b) and not t.absent and t.lst >= first.ect]
        earliest = min([first.ect + setups[types[a]][types[b]], *(other.ect for other in others)])
        return first.lst < second.ect and second.lst < earliest

    present = [k for k, timing in enumerate(timings) if timing.present]
    return _windows(box, tasks) or any(is_crowded(a, b) for a, b in permutations(present, 2))


TASK_REFUTERS: dict[str, Callable[..., bool]] = {
    "windows": _windows,
    "cumulative": _cumulative,
    "signed_cumulative": _signed_cumulative,
    "disjunctive": _disjunctive,
    "span": _span,
    "boxes": _boxes,
    "neighbours": _neighbours,
    "coloured": _coloured,
}
