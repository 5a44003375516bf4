"""Cuts a large schedule into windows of time, each an instance of its own, and puts it together again.

A step reads only the window and its borders, so its cost does not grow with the schedule.
"""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.heuristics.instance import Activity, Instance, Mode, Solution
from fzn_solver.polling import polled

Places = dict[int, int]
"""For each activity of a window, its number there."""


class Links:
    """For each activity, its predecessors and its successors, with their lags."""

    def __init__(self, instance: Instance) -> None:
        self.before: list[list[tuple[int, int]]] = [[] for _ in instance.activities]
        self.after: list[list[tuple[int, int]]] = [[] for _ in instance.activities]
        for first, second, lag in polled(instance.precedences):
            self.before[second].append((first, max(lag, 0)))
            self.after[first].append((second, max(lag, 0)))


class Window(NamedTuple):
    """A stretch of the schedule. Its last activity stands for all that comes later. Its times count from the origin."""

    members: list[int]
    origin: int
    instance: Instance
    solution: Solution


class Sweep:
    """Goes once from left to right. What a window gains moves all that follows forward.

    An activity that reaches across a border may only draw back from it, so that nothing outside is disturbed.
    Give each window's best schedule to `settle` before asking for the next.
    """

    def __init__(self, instance: Instance, links: Links, solution: Solution) -> None:
        self._instance = instance
        self._links = links
        self._starts, self._modes = starts, _ = solution
        self._waiting = sorted(range(len(starts)), key=starts.__getitem__)[::-1]
        self._carried: list[int] = []  # across the left border
        self._gain = 0  # which the starts of the waiting activities do not show yet
        self._left = self._right = min(starts)

    def is_over(self) -> bool:
        return not self._waiting

    def window(self, size: int) -> Window:
        fresh = [self._waiting.pop() for _ in range(min(size, len(self._waiting)))]
        for activity in fresh:
            self._starts[activity] -= self._gain
        members = sorted(self._carried + fresh)
        places = {activity: place for place, activity in enumerate(members)}
        self._right = (
            self._starts[self._waiting[-1]] - self._gain if self._waiting else max(map(self._end, members))
        )
        origin = min(self._starts[activity] for activity in members)
        deadlines = [self._deadline(activity, places) for activity in members]
        last = max(deadlines)
        activities = [self._activity(activity, places, origin) for activity in members]
        arcs = self._arcs(places, [last - deadline for deadline in deadlines])
        instance = Instance([*activities, Activity([Mode(0)], 0)], arcs, self._instance.capacities)
        starts = [self._starts[activity] - origin for activity in members]
        modes = [
            self._modes[a] if len(own.modes) > 1 else 0 for a, own in zip(members, activities, strict=True)
        ]
        return Window(members, origin, instance, Solution([*starts, last - origin], [*modes, 0]))

    def settle(self, window: Window, solution: Solution) -> None:
        """Put in a solution of the window, which must be no longer than the window's own."""
        starts, modes = solution
        for place, activity in enumerate(window.members):
            self._starts[activity] = window.origin + starts[place]
            if len(window.instance.activities[place].modes) > 1:
                self._modes[activity] = modes[place]
        gain = min(window.solution.starts[-1] - starts[-1], self._right - self._left)
        self._gain += gain
        self._left = self._right - gain
        self._carried = [activity for activity in window.members if self._end(activity) > self._left]

    def solution(self) -> Solution:
        """Return the whole schedule, as far as the sweep has come. A release or a long lag may need mending."""
        starts = self._starts[:]
        for activity in self._waiting:
            starts[activity] -= self._gain
        return Solution(starts, self._modes)

    def _mode(self, activity: int) -> Mode:
        return self._instance.activities[activity].modes[self._modes[activity]]

    def _end(self, activity: int) -> int:
        return self._starts[activity] + self._mode(activity).duration

    def _deadline(self, activity: int, places: Places) -> int:
        later = [
            self._starts[b] - self._gain - lag for b, lag in self._links.after[activity] if b not in places
        ]
        return min([max(self._right, self._end(activity)), *later])

    def _activity(self, activity: int, places: Places, origin: int) -> Activity:
        """Return an activity as the window has it. Its mode stays if it crosses a border or there are budgets."""
        start, own = self._starts[activity], self._instance.activities[activity]
        modes = own.modes
        if self._instance.budgets:
            modes = [self._mode(activity)._replace(spending=())]
        elif start < self._left or self._end(activity) > self._right:
            modes = [self._mode(activity)]
        earlier = [self._end(a) + lag for a, lag in self._links.before[activity] if a not in places]
        return Activity(modes, max(min(start, self._left), own.release, origin, *earlier) - origin)

    def _arcs(self, places: Places, tails: list[int]) -> list[tuple[int, int, int]]:
        arcs = [
            (k, places[b], lag) for a, k in places.items() for b, lag in self._links.after[a] if b in places
        ]
        covered = {first for first, second, _ in arcs if tails[first] <= tails[second]}
        return arcs + [(place, len(places), tail) for place, tail in enumerate(tails) if place not in covered]
