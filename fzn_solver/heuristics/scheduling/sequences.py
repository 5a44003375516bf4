"""A shop schedule as one sequence per machine, with the heads and tails of its disjunctive graph."""

from __future__ import annotations

from cython import address, bint, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import NONE, Move
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort

from fzn_solver.heuristics.instance import Instance
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.delays import Delays
from fzn_solver.heuristics.scheduling.makespan import MakespanHeuristic


class Sequences(MakespanHeuristic):
    """Each mode needs at most one resource, a machine. `starts` are the heads.

    With calendars, how long the rest takes depends on when. Tails then count back from the makespan.
    """

    def __init__(self, instance: Instance, random: Random) -> None:
        super().__init__(instance, random)
        self.machines.resize(len(instance.capacities))
        self.delays = Delays(instance)
        self.has_setups = any(instance.setups)
        self.has_calendars = any(mode.calendar for mode in instance.modes())
        for activity in range(self.count):
            if self.data.successors[activity].empty():
                self.finals.push_back(activity)
        self.positions.resize(self.count)
        self.topological.resize(self.count)
        self.ranks.resize(self.count)
        self.lengths.resize(self.count)
        self.tails.resize(self.count)
        self.readies.resize(self.count)
        self.job_heads.resize(self.count)
        self.job_tails.resize(self.count)

    def load(self) -> None:
        """Take the sequences from `starts` and `modes`, which need not be a feasible schedule."""
        self.sort_by_start()
        self.before.assign(self.count, NONE)
        self.after.assign(self.count, NONE)
        for machine in range(self.machines.size()):
            self.machines[machine].clear()
        for rank in range(self.count):
            activity = self.topological[rank] = self.by_start[rank].second
            self.ranks[activity] = rank
            if self.data.modes[self.modes[activity]].machine != NONE:
                self.machines[self.data.modes[self.modes[activity]].machine].push_back(activity)
        for machine in range(self.machines.size()):
            self.relink(machine, 0)
        self.compute_heads(0)
        self.compute_tails(self.count - 1)

    def sort_by_start(self) -> None:
        """Sort the activities, so that none passes a predecessor. Of two that start together, an empty one is first."""
        self.by_start.clear()
        for activity in range(self.count):
            self.lengths[activity] = self.data.modes[self.modes[activity]].duration
            key: i64 = 2 * self.starts[activity] + (self.lengths[activity] > 0)
            for link in self.data.predecessors[activity]:
                key = max(key, self.by_start[link.other].first)
            self.by_start.push_back(keyed(key, activity))
        sort(self.by_start.begin(), self.by_start.end())

    def apply(self, move: Move) -> bint:
        """Make a move, and return False if it closes a cycle. Its position counts without the moved activity."""
        activity = move.activity
        source, target = self.data.modes[self.modes[activity]].machine, self.data.modes[move.mode].machine
        self.machines[source].erase(self.machines[source].begin() + self.positions[activity])
        self.machines[target].insert(self.machines[target].begin() + move.position, activity)
        self.modes[activity] = move.mode
        self.lengths[activity] = self.data.modes[move.mode].duration
        old_rank = self.ranks[activity]
        self.relink(source, self.positions[activity] - 1)
        self.relink(target, move.position - 1)
        previous, following = self.before[activity], self.after[activity]
        first = old_rank if following == NONE else min(old_rank, self.ranks[following])
        last = old_rank if previous == NONE else max(old_rank, self.ranks[previous])
        if not (self.rank_before(previous, activity) and self.rank_before(activity, following)):
            return False
        self.compute_heads(first)
        self.compute_tails(self.count - 1 if self.has_calendars else last)
        return True

    def relink(self, machine: i32, first: i32) -> None:
        sequence = address(self.machines[machine])
        size = sequence.size()
        for position in range(max(first, 0), size):
            activity = sequence[0][position]
            self.positions[activity] = position
            self.before[activity] = sequence[0][position - 1] if position > 0 else NONE
            self.after[activity] = sequence[0][position + 1] if position + 1 < size else NONE

    def rank_before(self, first: i32, second: i32) -> bint:
        """Mend the order for a new arc (Marchetti-Spaccamela, Nanni and Rohnert, 1996). False on a cycle."""
        if first == NONE or second == NONE or self.ranks[first] < self.ranks[second]:
            return True
        self.deferred.clear()
        free = self.ranks[second]
        for rank in range(self.ranks[second], self.ranks[first] + 1):
            activity = self.topological[rank]
            if activity == second or self.follows_deferred(activity):
                self.ranks[activity] = NONE
                self.deferred.push_back(activity)
            else:
                self.topological[free], self.ranks[activity] = activity, free
                free += 1
        for activity in self.deferred:
            self.topological[free], self.ranks[activity] = activity, free
            free += 1
        return self.deferred.back() != first

    def follows_deferred(self, activity: i32) -> bint:
        for link in self.data.predecessors[activity]:
            if self.ranks[link.other] == NONE:
                return True
        return self.before[activity] != NONE and self.ranks[self.before[activity]] == NONE

    def compute_heads(self, first: i32) -> None:
        """Update the earliest starts from this rank on, and the makespan."""
        self.work += (self.count - first) // 3 + 1
        for rank in range(first, self.count):
            activity = self.topological[rank]
            head, previous = self.data.activities[activity].release, self.before[activity]
            for link in self.data.predecessors[activity]:
                head = max(head, self.starts[link.other] + self.lengths[link.other] + link.lag)
            self.job_heads[activity] = head
            if self.has_setups:
                head = max(head, self.free_after(previous, self.modes[activity]))
            elif previous != NONE:
                head = max(head, self.starts[previous] + self.lengths[previous])
            self.starts[activity] = self.readies[activity] = head
            if self.has_calendars:
                self.starts[activity] = self.start_from(
                    self.modes[activity], head, address(self.lengths[activity])
                )
        self.makespan = -INF
        for activity in self.finals:
            self.makespan = max(self.makespan, self.starts[activity] + self.lengths[activity])

    def compute_tails(self, last: i32) -> None:
        """Update the tails up to this rank."""
        self.work += last // 3
        for rank in reversed(range(last + 1)):
            activity = self.topological[rank]
            tail: i64 = 0
            for link in self.data.successors[activity]:
                tail = max(tail, self.tails[link.other] + link.lag)
            self.job_tails[activity] = tail
            if self.has_setups or self.has_calendars:
                tail = max(tail, self.rest_before(self.modes[activity], self.after[activity]))
                self.tails[activity] = self.tail_from(self.modes[activity], tail)
            elif self.after[activity] != NONE:
                self.tails[activity] = max(tail, self.tails[self.after[activity]]) + self.lengths[activity]
            else:
                self.tails[activity] = tail + self.lengths[activity]

    def setup_between(self, first_mode: i32, second_mode: i32) -> i64:
        machine = self.data.modes[second_mode].machine
        if machine == NONE or not self.has_setups:
            return 0
        return self.delays.setup(
            machine,
            NONE if first_mode == NONE else self.data.modes[first_mode].slot,
            self.data.modes[second_mode].slot,
        )

    def free_after(self, previous: i32, mode: i32) -> i64:
        """Return when the machine is ready for a mode."""
        if previous != NONE:
            return (
                self.starts[previous]
                + self.lengths[previous]
                + self.setup_between(self.modes[previous], mode)
            )
        setup = self.setup_between(NONE, mode)
        return setup if setup > 0 else -INF

    def rest_before(self, mode: i32, following: i32) -> i64:
        """Return what the machine has still to do after a mode."""
        return (
            0
            if following == NONE
            else self.setup_between(mode, self.modes[following]) + self.tails[following]
        )

    def start_from(self, mode: i32, ready: i64, length: pointer[i64]) -> i64:
        """Return the first allowed start, and set the length. Past the end of its calendar, any start is allowed."""
        length[0] = self.data.modes[mode].duration
        start = self.delays.earliest_start(mode, ready, length) if self.has_calendars else ready
        return ready if start == INF else start

    def tail_from(self, mode: i32, rest: i64) -> i64:
        if not self.has_calendars:
            return rest + self.data.modes[mode].duration
        return self.makespan - self.delays.latest_start(
            mode, self.makespan - rest, self.data.modes[mode].duration
        )

    def can_follow(self, activity: i32, other: i32) -> bint:
        """Return whether heads and tails rule out a path from the activity's successors to the other."""
        for link in self.data.successors[activity]:
            if not self.cannot_reach(link.other, other):
                return False
        return True

    def can_precede(self, activity: i32, other: i32) -> bint:
        for link in self.data.predecessors[activity]:
            if not self.cannot_reach(other, link.other):
                return False
        return True

    def cannot_reach(self, a: i32, b: i32) -> bint:
        ends_too_late: bint = self.starts[a] + self.lengths[a] > self.starts[b]
        return a != b and (
            ends_too_late or self.tails[a] - self.data.modes[self.modes[a]].duration < self.tails[b]
        )
