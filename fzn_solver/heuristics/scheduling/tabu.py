"""Critical-path tabu search for job shops, flexible ones included.

Moves within a machine are N7 (Zhang, Li, Guan and Rao, 2007), estimated as by Balas and Vazacopoulos,
1998. Moves between machines follow Mastrolilli and Gambardella, 2000.
"""

from __future__ import annotations

from cython import address, bint, declare, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import NONE, Move
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.instance import Instance
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.sequences import Sequences

BAN_SLOTS = declare(i64, 65_521)  # orders share slots, which at worst bans a move too many
BAN_STRIDE = declare(i64, 40_503)
LONGEST_SHIFT = declare(i32, 40)  # of an activity to the edge of its block
LONGEST_INNER_SHIFT = declare(i32, 2)  # within its block


class TabuSearch(Sequences):
    def __init__(self, instance: Instance, random: Random, params: HeuristicParams) -> None:
        super().__init__(instance, random)
        self.tenure, self.mode_tenure = params.tabu.tenure, params.tabu.mode_tenure
        self.order_bans.resize(BAN_SLOTS, 0)
        self.mode_bans.resize(self.data.modes.size(), 0)

    def move(self) -> bint:
        """Make the best move that is not banned. After False, the sequences must be loaded anew."""
        self.iteration += 1
        self.choose_move()
        if self.seen == 0:
            return False
        move = self.chosen if self.ties > 0 else self.fallback
        self.ban_return(move)
        return self.apply(move)

    def choose_move(self) -> None:
        self.chosen.estimate = INF
        self.ties = self.seen = 0
        self.trace_critical_path()
        block_end: i32 = NONE
        for k in range(self.path.size()):  # from the last activity to the first
            activity = self.path[k]
            machine = self.data.modes[self.modes[activity]].machine
            if machine == NONE:
                continue
            if block_end == NONE:
                block_end = self.positions[activity]
            if k + 1 == self.path.size() or self.path[k + 1] != self.before[activity]:
                self.scan_block(machine, self.positions[activity], block_end)
                block_end = NONE
            first = self.data.activities[activity].first_mode
            for mode in range(first, first + self.data.activities[activity].mode_count):
                if self.data.modes[mode].machine != machine and self.data.modes[mode].machine != NONE:
                    self.try_mode(activity, mode)

    def trace_critical_path(self) -> None:
        self.path.clear()
        activity: i32 = NONE
        for k in reversed(range(self.count)):
            activity = self.topological[k]
            if self.starts[activity] + self.lengths[activity] == self.makespan:
                break
        while activity != NONE:
            self.path.push_back(activity)
            start, previous = self.readies[activity], self.before[activity]
            is_tight: bint = previous != NONE and self.free_after(previous, self.modes[activity]) == start
            cause = previous if is_tight else NONE
            causes: i32 = is_tight
            for link in self.data.predecessors[activity]:
                if self.starts[link.other] + self.lengths[link.other] + link.lag == start:
                    causes += 1
                    if causes == 1 or self.random.below(causes) == 0:
                        cause = link.other
            activity = cause

    def scan_block(self, machine: i32, first: i32, last: i32) -> None:
        """Try the shifts in a critical block. Without set-ups, only a change of its first or last activity can pay."""
        for position in range(first + 1, last - 1 if self.has_setups else 0):
            for other in range(position + 1, min(last, position + 1 + LONGEST_INNER_SHIFT)):
                self.try_shift(machine, other, position)
                if other > position + 1:
                    self.try_shift(machine, position, other)
        for position in range(first + 1, min(last, first + LONGEST_SHIFT) + 1):
            self.try_shift(machine, position, first)
            if position > first + 1:
                self.try_shift(machine, first, position)
        for position in range(max(first + 1, last - LONGEST_SHIFT), last):
            self.try_shift(machine, position, last)
            if position < last - 1:
                self.try_shift(machine, last, position)

    def try_shift(self, machine: i32, source: i32, target: i32) -> None:
        sequence = address(self.machines[machine][0])
        activity, pivot = sequence[source], sequence[target]
        if not (self.can_follow(activity, pivot) if source < target else self.can_precede(activity, pivot)):
            return
        is_banned: bint = False
        self.window.clear()
        if source < target:
            for position in range(source + 1, target + 1):
                self.window.push_back(sequence[position])
                is_banned |= self.order_ban(sequence[position], activity)[0] > self.iteration
            self.window.push_back(activity)
        else:
            self.window.push_back(activity)
            for position in range(target, source):
                self.window.push_back(sequence[position])
                is_banned |= self.order_ban(activity, sequence[position])[0] > self.iteration
        previous, following = (
            self.before[sequence[min(source, target)]],
            self.after[sequence[max(source, target)]],
        )
        self.consider(
            Move(self.estimate_window(previous, following), activity, self.modes[activity], target), is_banned
        )

    def estimate_window(self, previous: i32, following: i32) -> i64:
        """Return the longest path through the reordered activities, with all other heads and tails as they are."""
        if self.has_setups or self.has_calendars:
            return self.estimate_with_delays(previous, following)
        self.work += self.window.size() // 2 + 1
        self.window_heads.clear()
        time = -INF if previous == NONE else self.starts[previous] + self.lengths[previous]
        for activity in self.window:
            self.window_heads.push_back(max(time, self.job_heads[activity]))
            time = self.window_heads.back() + self.lengths[activity]
        tail = 0 if following == NONE else self.tails[following]
        longest: i64 = -INF
        for k in reversed(range(self.window.size())):
            tail = max(tail, self.job_tails[self.window[k]]) + self.lengths[self.window[k]]
            longest = max(longest, self.window_heads[k] + tail)
        return longest

    def estimate_with_delays(self, previous: i32, following: i32) -> i64:
        """Return the makespan plus the change in that path, since a calendar leaves slack even on a critical one."""
        self.work += self.window.size() + 1
        self.window_heads.clear()
        size: i32 = self.window.size()
        length: i64 = 0
        time = self.free_after(previous, self.modes[self.window[0]])
        for k in range(size):
            mode = self.modes[self.window[k]]
            self.window_heads.push_back(
                self.start_from(mode, max(time, self.job_heads[self.window[k]]), address(length))
            )
            time = self.window_heads.back() + length
            time += self.setup_between(mode, self.modes[self.window[k + 1]]) if k + 1 < size else 0
        tail = self.rest_before(self.modes[self.window.back()], following)
        longest: i64 = -INF
        old: i64 = -INF
        for k in reversed(range(size)):
            mode = self.modes[self.window[k]]
            tail = self.tail_from(mode, max(tail, self.job_tails[self.window[k]]))
            longest = max(longest, self.window_heads[k] + tail)
            tail += self.setup_between(self.modes[self.window[k - 1]], mode) if k > 0 else 0
            old = max(old, self.starts[self.window[k]] + self.tails[self.window[k]])
        return self.makespan + longest - old

    def try_mode(self, activity: i32, mode: i32) -> None:
        """Try each place on the mode's machine, from the last one where the activity would not wait."""
        sequence = address(self.machines[self.data.modes[mode].machine])
        size, head, tail = sequence.size(), self.job_heads[activity], self.job_tails[activity]
        first: i32 = 0
        while first < size and self.starts[sequence[0][first]] + self.lengths[sequence[0][first]] <= head:
            first += 1
        self.work += 2 + first // 8
        length: i64 = 0
        slack = self.makespan - self.starts[activity] - self.tails[activity]
        for position in range(first, size + 1):
            previous = sequence[0][position - 1] if position > 0 else NONE
            following = sequence[0][position] if position < size else NONE
            if previous != NONE and not self.can_follow(activity, previous):
                return
            if following == NONE or self.can_precede(activity, following):
                start = self.start_from(mode, max(head, self.free_after(previous, mode)), address(length))
                rest = max(tail, self.rest_before(mode, following))
                is_banned: bint = self.mode_bans[mode] > self.iteration
                self.consider(
                    Move(start + self.tail_from(mode, rest) + slack, activity, mode, position), is_banned
                )
                if rest == tail:
                    return

    def consider(self, move: Move, is_banned: bint) -> None:
        self.seen += 1
        if self.ties == 0 and self.random.below(self.seen) == 0:
            self.fallback = move
        if (is_banned and move.estimate >= self.best_makespan) or move.estimate > self.chosen.estimate:
            return
        if is_banned and move.mode != self.modes[move.activity]:
            return  # such an estimate ignores the other machines, so it promises nothing
        self.ties = self.ties + 1 if move.estimate == self.chosen.estimate else 1
        if self.ties == 1 or self.random.below(self.ties) == 0:
            self.chosen = move

    def ban_return(self, move: Move) -> None:
        activity, mode = move.activity, self.modes[move.activity]
        if move.mode != mode:
            self.mode_bans[mode] = (
                self.iteration + self.mode_tenure + self.random.below(self.mode_tenure + self.path.size())
            )
            return
        until: i64 = self.iteration + self.tenure + self.random.below(2 * self.tenure)
        sequence = address(self.machines[self.data.modes[mode].machine][0])
        source = self.positions[activity]
        for position in range(source + 1, move.position + 1):
            self.order_ban(activity, sequence[position])[0] = until
        for position in range(move.position, source):
            self.order_ban(sequence[position], activity)[0] = until

    def order_ban(self, first: i32, second: i32) -> pointer[i64]:
        row: i64 = first
        return address(self.order_bans[(row * BAN_STRIDE + second) % BAN_SLOTS])
