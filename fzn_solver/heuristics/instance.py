"""A scheduling problem in plain numbers, as the heuristics take it.

It leaves out whatever else the model says, so a solution of the instance need not be one of the model.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from fzn_solver.structure.normal.curves import Piece
from fzn_solver.structure.schedule import Setups

LONGEST_TIME = 2**40  # of any time or amount, so that no sum of them overflows
NO_LIMIT = 2**60

Lag: TypeAlias = tuple[int, int, int]
"""Two activities, and the least time from the first to the start of the second."""


class Need(NamedTuple):
    """What a mode takes of a resource."""

    resource: int
    demand: int  # while the activity runs
    lasting: int = 0  # ever after, from a stock
    slot: int = 0  # its row and column in the resource's set-up times


class Mode(NamedTuple):
    """One way to carry out an activity. Leaving it out is a mode too."""

    duration: int
    needs: Sequence[Need] = ()
    is_absent: bool = False
    cost: int = 0
    held: int = 0  # its cost in the earlier goals
    spending: Sequence[tuple[int, int]] = ()  # budget and amount
    calendar: Sequence[Piece] = ()  # if not any start will do: those that do, with the duration of each


class Cost(NamedTuple):
    """A piecewise linear function of an activity's start or end. It is never negative."""

    pieces: Sequence[Piece]
    is_end: bool = False
    if_present: bool = False
    is_held: bool = False  # whether it belongs to an earlier goal


class Activity(NamedTuple):
    modes: Sequence[Mode]
    release: int
    latest_start: int = NO_LIMIT
    deadline: int = NO_LIMIT
    costs: Sequence[Cost] = ()
    ideal_start: int = 0  # later than the release if being early has a cost
    job: int = 0
    next_peer: int = 0  # in a ring of the activities whose modes are one choice
    absent_mode: int | None = None  # if it can be left out on its own


class Downtime(NamedTuple):
    resource: int
    start: int
    end: int
    demand: int


class Solution(NamedTuple):
    """For each activity, its start and its mode, which is counted from 0."""

    starts: list[int]
    modes: list[int]


class Instance(NamedTuple):
    activities: Sequence[Activity]
    """In topological order, and last those that no resource has to wait for."""
    precedences: Sequence[Lag]
    """From the end of an activity to a later one."""
    capacities: Sequence[int]
    time_lags: Sequence[Lag] = ()
    """From the start of an activity to any other. A negative one limits a wait."""
    blockings: Sequence[tuple[int, int]] = ()
    """The first activity keeps its resources until the second starts."""
    queued: Sequence[int] = ()
    """The machines on which a list scheduler appends each activity, and fills no gaps."""
    setups: Sequence[Setups | None] = ()
    """By resource."""
    downtimes: Sequence[Downtime] = ()
    budgets: Sequence[int] = ()
    has_one_order: bool = False
    """Whether all machines take the jobs in the same order."""
    holds_goals: bool = False
    """Whether there are costs of earlier goals, whose sum must not rise."""

    def modes(self) -> list[Mode]:
        """Return the modes of one activity after another."""
        return [mode for activity in self.activities for mode in activity.modes]

    def horizon(self) -> int:
        """Return a time by which any list schedule ends, if it waits only for releases, lags and capacities."""
        longest = sum([max([mode.duration for mode in activity.modes]) for activity in self.activities])
        latest = max(0, *[activity.release for activity in self.activities])
        return latest + longest + sum([lag for _, _, lag in self.precedences if lag > 0])

    def movable_count(self) -> int:
        """Return how many activities come before the milestones that end the order."""
        return max(k + 1 for k, own in enumerate(self.activities) if any(mode.needs for mode in own.modes))

    def has_jobs(self) -> bool:
        """Return whether there are at least three jobs, and moving one is more than moving an activity."""
        sizes = Counter(activity.job for activity in self.activities[: self.movable_count()])
        return len(sizes) >= 3 and sizes.total() >= 1.5 * len(sizes)

    def time_costs(self) -> list[list[Cost]]:
        """Return the objective's costs on times, for each activity that has any."""
        return list(filter(None, ([cost for cost in a.costs if not cost.is_held] for a in self.activities)))
