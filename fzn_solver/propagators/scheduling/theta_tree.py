"""The Θ-Λ tree of Vilím, Global constraints in scheduling, 2007.

It gives the earliest completion of a set of white tasks, and of that set with one gray task added.
"""

from __future__ import annotations

from cython import address, bint
from cython.cimports.fzn_solver.native import Keyed, i32, i64, keyed
from cython.cimports.fzn_solver.propagators.scheduling.records import ThetaNode, empty_node
from cython.cimports.fzn_solver.propagators.scheduling.tasks import resort

from fzn_solver.propagators.scheduling.tasks import Tasks


class ThetaTree:
    """Node 1 is the root, and node n has the children 2n and 2n + 1."""

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        self.first_leaf = 1
        while self.first_leaf < tasks.count:
            self.first_leaf *= 2
        self.leaf_of.resize(tasks.count)
        for task in range(tasks.count):
            self.by_est.push_back(keyed(0, task))

    def reset(self, filled: bint) -> None:
        """Start empty, or with the present tasks white and the undecided ones gray."""
        for rank in range(self.tasks.count):
            self.by_est[rank].first = self.tasks.now[self.by_est[rank].second].est
        resort(address(self.by_est))
        self.nodes.assign(2 * self.first_leaf, empty_node())
        for rank in range(self.tasks.count):
            task = self.by_est[rank].second
            self.leaf_of[task] = self.first_leaf + rank
            if filled and not self.tasks.now[task].absent:
                self.nodes[self.first_leaf + rank] = self.leaf(task, not self.tasks.now[task].present)
        if filled:
            for node in reversed(range(1, self.first_leaf)):
                self.combine(node)

    def leaf(self, task: i32, gray: bint) -> ThetaNode:
        now = address(self.tasks.now[task])
        if gray:
            return ThetaNode(0, empty_node().ect, now.length, now.est + now.length)
        return ThetaNode(now.length, now.est + now.length, now.length, now.est + now.length)

    def combine(self, node: i32) -> None:
        left, right = address(self.nodes[2 * node]), address(self.nodes[2 * node + 1])
        self.nodes[node] = ThetaNode(
            left.load + right.load,
            max(right.ect, left.ect + right.load),
            max(left.gray_load + right.load, left.load + right.gray_load),
            max(right.gray_ect, left.ect + right.gray_load, left.gray_ect + right.load),
        )

    def replace(self, task: i32, leaf: ThetaNode) -> None:
        node = self.leaf_of[task]
        self.nodes[node] = leaf
        while node > 1:
            node //= 2
            self.combine(node)

    def insert(self, task: i32) -> None:
        self.replace(task, self.leaf(task, False))

    def make_gray(self, task: i32) -> None:
        self.replace(task, self.leaf(task, True))

    def remove(self, task: i32) -> None:
        self.replace(task, empty_node())

    def critical_start(self, limit: i64) -> i64:
        """The latest est from which the white tasks run past the limit."""
        return self.critical_start_below(1, limit)

    def critical_start_below(self, node: i32, limit: i64) -> i64:
        while node < self.first_leaf:
            if self.nodes[2 * node + 1].ect > limit:
                node = 2 * node + 1
            else:
                limit -= self.nodes[2 * node + 1].load
                node = 2 * node
        return self.by_est[node - self.first_leaf].first

    def gray_cause(self, limit: i64) -> Keyed:
        """An est and a gray task that together run past a limit which the white tasks alone keep."""
        node: i32 = 1
        while node < self.first_leaf:
            left, right = 2 * node, 2 * node + 1
            if self.nodes[right].gray_ect > limit:
                node = right
            elif self.nodes[left].ect + self.nodes[right].gray_load > limit:
                start = self.critical_start_below(left, limit - self.nodes[right].gray_load)
                return keyed(start, self.heaviest_gray(right))
            else:
                limit -= self.nodes[right].load
                node = left
        return self.by_est[node - self.first_leaf]

    def heaviest_gray(self, node: i32) -> i32:
        while node < self.first_leaf:
            left, right = 2 * node, 2 * node + 1
            extra = self.nodes[node].gray_load - self.nodes[node].load
            node = left if self.nodes[left].gray_load - self.nodes[left].load == extra else right
        return self.by_est[node - self.first_leaf].second
