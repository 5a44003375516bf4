"""An instance in the form that compiled loops read."""

from __future__ import annotations

from cython import address, bint, cast
from cython.cimports.fzn_solver.heuristics.scheduling.records import (
    NONE,
    ActivityRecord,
    CostRecord,
    Link,
    ModeRecord,
    Stretch,
)
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.instance import NO_LIMIT, Activity, Instance, Mode
from fzn_solver.heuristics.random import Random


class CompiledInstance:
    """Unless activities `may_overlap` their predecessors, a negative lag of a precedence counts as zero."""

    def __init__(self, instance: Instance, may_overlap: bint) -> None:
        self.count = len(instance.activities)
        for activity in instance.activities:
            self.add_activity(activity)
        self.predecessors.resize(self.count)
        self.successors.resize(self.count)
        lag: i64
        for first, second, lag in instance.precedences:
            lag = lag if may_overlap else max(lag, 0)
            self.predecessors[second].push_back(Link(lag, first))
            self.successors[first].push_back(Link(lag, second))
        self.has_cycles = bool(instance.time_lags or instance.blockings)
        self.lags_in.resize(self.count)
        self.lags_out.resize(self.count)
        for first, second, least in instance.time_lags:
            self.lags_in[second].push_back(Link(max(least, -NO_LIMIT), first))
            self.lags_out[first].push_back(Link(max(least, -NO_LIMIT), second))
        for first, second in instance.blockings:
            self.activities[second].holder = first

    def add_activity(self, activity: Activity) -> None:
        modes, release, latest, deadline, costs, ideal, job, peer, absent_mode = activity
        first: i32 = self.modes.size()
        absent = NONE if absent_mode is None else first + absent_mode
        self.activities.push_back(
            ActivityRecord(release, latest, deadline, ideal, first, len(modes), job, peer, NONE, absent)
        )
        for mode in modes:
            self.add_mode(mode)
        self.costs.resize(self.activities.size())
        for pieces, is_end, if_present, is_held in costs:
            begin: i32 = self.stretches.size()
            for low, high, slope, base in pieces:
                self.stretches.push_back(Stretch(low, high, slope, base))
            self.costs.back().push_back(CostRecord(begin, self.stretches.size(), is_end, if_present, is_held))

    def add_mode(self, mode: Mode) -> None:
        duration, needs, is_absent, cost, held, _, calendar = mode
        machine, slot = (needs[0].resource, needs[0].slot) if needs else (NONE, NONE)
        self.modes.push_back(ModeRecord(duration, cost, held, machine, slot, is_absent, bool(calendar)))

    def random_mode(self, activity: i32, random: Random) -> i32:
        record = address(self.activities[activity])
        mode: i32 = record.first_mode + cast(i32, random.below(record.mode_count))
        return mode

    def short_random_mode(self, activity: i32, random: Random) -> i32:
        """Return the shorter of two random modes."""
        a, b = self.random_mode(activity, random), self.random_mode(activity, random)
        return a if self.modes[a].duration <= self.modes[b].duration else b
