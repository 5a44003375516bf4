"""Items that each hang on at most one node at a time, with a trail to undo their moves."""

from __future__ import annotations

from cython import address
from cython.cimports.fzn_solver.heuristics.model.records import NONE
from cython.cimports.fzn_solver.native import i32


class Attachments:
    def __init__(self, items: i32, nodes: i32) -> None:
        self.members.resize(nodes)
        self.hosts.resize(items, NONE)
        self.places.resize(items)

    def attach(self, item: i32, host: i32) -> None:
        """Move an item to a node, or to NONE."""
        if self.hosts[item] != host:
            self.trail.push_back(item)
            self.trail.push_back(self.hosts[item])
            self.move(item, host)

    def move(self, item: i32, host: i32) -> None:
        if self.hosts[item] != NONE:
            members = address(self.members[self.hosts[item]])
            last = members.back()
            members[0][self.places[item]], self.places[last] = last, self.places[item]
            members.pop_back()
        self.hosts[item] = host
        if host != NONE:
            self.places[item] = self.members[host].size()
            self.members[host].push_back(item)

    def undo(self, length: i32) -> None:
        size: i32 = self.trail.size()
        while size > length:
            size -= 2
            self.move(self.trail[size], self.trail[size + 1])
        self.trail.resize(length)
