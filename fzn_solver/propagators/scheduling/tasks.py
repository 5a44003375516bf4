"""The task view: bounds that hold if a task is present, how to push them, and how to cite them.

est and lst are the earliest and latest start, ect and lct the earliest and latest completion.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, from_pair, geq, leq, opposite
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true, lb, past_lb, was_true
from cython.cimports.fzn_solver.native import Keyed, i32, i64, sort, vector
from cython.cimports.fzn_solver.propagators.scheduling.records import Side, Task, Timing, far

from fzn_solver.engine.store import Store


def earliest(store: Store, side: pointer[Side]) -> i64:
    time: i64 = max(lb(store, side.view), -far()) + side[0].offset
    return time if side.window == NONE else max(time, lb(store, side.window))


def latest(store: Store, side: pointer[Side]) -> i64:
    return -max(lb(store, opposite(side.view)), -far()) + side[0].offset


def past_earliest(store: Store, side: pointer[Side]) -> i64:
    time: i64 = max(past_lb(store, side.view), -far()) + side[0].offset
    return time if side.window == NONE else max(time, past_lb(store, side.window))


def past_latest(store: Store, side: pointer[Side]) -> i64:
    return -max(past_lb(store, opposite(side.view)), -far()) + side[0].offset


def because_from(store: Store, side: pointer[Side], time: i64) -> None:
    lit = geq(side.view, time - side.offset)
    because(store, lit if side.window == NONE or was_true(store, lit) else geq(side.window, time))


def resort(order: pointer[vector[Keyed]]) -> None:
    """Insertion sort, since an order changes little between calls; a full sort if it changed much."""
    moves_left = 8 * order.size() + 64
    for position in range(1, order.size()):
        entry = order[0][position]
        hole = position
        while hole > 0 and order[0][hole - 1].first > entry.first:
            order[0][hole] = order[0][hole - 1]
            hole -= 1
        order[0][hole] = entry
        moves_left -= position - hole
        if moves_left < 0:
            sort(order.begin(), order.end())
            return


def side_of(side: Any) -> Side:
    view, offset, window = side
    return Side(offset, view, window)


class Tasks:
    def __init__(self, given: list[Any], *, is_mirrored: bint = False) -> None:
        """Takes `task.Task` tuples."""
        self.given = given
        self.count = len(given)
        self.now.resize(self.count)
        for head, tail, duration, present in given:
            start, end = side_of(tail if is_mirrored else head), side_of(head if is_mirrored else tail)
            self.tasks.push_back(Task(start, end, from_pair(present), duration))

    def views(self) -> list[int]:
        return [view for task in self.given for view in task.views()]

    def load(self, store: Store) -> None:
        store.work += self.count
        for index in range(self.count):
            task = address(self.tasks[index])
            now = address(self.now[index])
            now.present = is_true(store, task.present)
            now.absent = is_false(store, task.present)
            now.length = max(lb(store, task.duration), -2 * far())  # a span's may have no lower bound
            now.est = earliest(store, address(task.head))
            now.lct = -earliest(store, address(task.tail))
            now.ect = max(now.est + now.length, -latest(store, address(task.tail)))
            now.lst = min(now.lct - now.length, latest(store, address(task.head)))

    def load_mirror_of(self, other: Tasks) -> None:
        for index in range(self.count):
            now = address(other.now[index])
            self.now[index] = Timing(
                -now.lct, -now.lst, -now.ect, -now.est, now.length, now.present, now.absent
            )

    def push_start(self, store: Store, task: i32, time: i64, source: i32, token: i32) -> bint:
        """If the task is present, it starts at `time` or later."""
        head = address(self.tasks[task].head)
        if is_true(store, self.tasks[task].present):
            return store.tighten(geq(head.view, time - head.offset), source, token)
        top = -store.root_lower[opposite(head.window)]
        return store.tighten(geq(head.window, min(time, top)), source, token)

    def explain_push(self, store: Store, task: i32, lit: Lit) -> i64:
        """Begin the explanation of a `push_start`. Returns the start time that it must justify."""
        if lit.view == self.tasks[task].head.window:
            return lit.bound
        self.because_present(store, task)
        return lit.bound + self.tasks[task].head.offset

    def past_length(self, store: Store, task: i32) -> i64:
        return max(past_lb(store, self.tasks[task].duration), -2 * far())

    def past_est(self, store: Store, task: i32) -> i64:
        return past_earliest(store, address(self.tasks[task].head))

    def past_lct(self, store: Store, task: i32) -> i64:
        return -past_earliest(store, address(self.tasks[task].tail))

    def past_ect(self, store: Store, task: i32) -> i64:
        by_length = self.past_est(store, task) + self.past_length(store, task)
        return max(by_length, -past_latest(store, address(self.tasks[task].tail)))

    def past_lst(self, store: Store, task: i32) -> i64:
        by_length = self.past_lct(store, task) - self.past_length(store, task)
        return min(by_length, past_latest(store, address(self.tasks[task].head)))

    def was_present(self, store: Store, task: i32) -> bint:
        return was_true(store, self.tasks[task].present)

    def covered(self, store: Store, task: i32, first: i64, last: i64) -> bint:
        """Whether the task was known to run from `first` to `last`, inclusive."""
        return (
            self.past_lst(store, task) <= first
            and self.past_ect(store, task) > last
            and self.was_present(store, task)
        )

    def because_present(self, store: Store, task: i32) -> None:
        if self.tasks[task].present.view != 0:
            because(store, self.tasks[task].present)

    def because_length(self, store: Store, task: i32) -> None:
        duration = self.tasks[task].duration
        if lb(store, duration) > store.root_lower[duration]:
            because(store, geq(duration, past_lb(store, duration)))

    def because_starts_from(self, store: Store, task: i32, time: i64) -> None:
        because_from(store, address(self.tasks[task].head), time)

    def because_ends_by(self, store: Store, task: i32, time: i64) -> None:
        because_from(store, address(self.tasks[task].tail), -time)

    def because_ends_from(self, store: Store, task: i32, time: i64) -> None:
        self.because_reaches(
            store, task, address(self.tasks[task].head), address(self.tasks[task].tail), time
        )

    def because_starts_by(self, store: Store, task: i32, time: i64) -> None:
        self.because_reaches(
            store, task, address(self.tasks[task].tail), address(self.tasks[task].head), -time
        )

    def because_covers(self, store: Store, task: i32, first: i64, last: i64) -> None:
        self.because_present(store, task)
        self.because_starts_by(store, task, first)
        self.because_ends_from(store, task, last + 1)

    def because_reaches(
        self, store: Store, task: i32, near: pointer[Side], other: pointer[Side], time: i64
    ) -> None:
        """The other side lies at `time` or beyond: by its own bound, or by the near side and the length."""
        direct = leq(other.view, -time - other.offset)
        if was_true(store, direct):
            because(store, direct)
        else:
            because_from(store, near, time - self.past_length(store, task))
            self.because_length(store, task)
