"""A binary heap by decaying activity, as in MiniSat (Eén and Sörensson, 2003)."""

from __future__ import annotations

from cython import double
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import i32


class ActivityHeap:
    def __init__(self) -> None:
        self.increment = 1.0

    def new_item(self, activity: double) -> i32:
        item = self.activity.size()
        self.activity.push_back(activity)
        self.positions.push_back(NONE)
        self.insert(item)
        return item

    def insert(self, item: i32) -> None:
        if self.positions[item] == NONE:
            self.items.push_back(item)
            self.sift_up(item, self.items.size() - 1)

    def pop(self) -> None:
        self.positions[self.items[0]] = NONE
        item = self.items.back()
        self.items.pop_back()
        if self.items.empty():
            return
        position: i32 = 0
        while 2 * position + 1 < self.items.size():
            child: i32 = 2 * position + 1
            if child + 1 < self.items.size():
                child += self.activity[self.items[child + 1]] > self.activity[self.items[child]]
            if self.activity[self.items[child]] <= self.activity[item]:
                break
            self.place(self.items[child], position)
            position = child
        self.place(item, position)

    def bump(self, item: i32) -> None:
        self.activity[item] += self.increment
        if self.positions[item] != NONE:
            self.sift_up(item, self.positions[item])

    def decay(self, factor: double) -> None:
        self.increment /= factor
        if self.increment > 1e100:
            for item in range(self.activity.size()):
                self.activity[item] /= self.increment
            self.increment = 1.0

    def sift_up(self, item: i32, position: i32) -> None:
        while position > 0:
            parent = (position - 1) // 2
            if self.activity[self.items[parent]] >= self.activity[item]:
                break
            self.place(self.items[parent], position)
            position = parent
        self.place(item, position)

    def place(self, item: i32, position: i32) -> None:
        self.items[position] = item
        self.positions[item] = position
