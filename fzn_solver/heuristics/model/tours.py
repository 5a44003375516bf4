"""The circuits as linked lists. A change is first planned, and then applied whole if the domains allow it."""

from __future__ import annotations

from collections.abc import Sequence

from cython import address, bint, cast, declare
from cython.cimports.fzn_solver.heuristics.model.compiled import affine
from cython.cimports.fzn_solver.heuristics.model.records import DECISION, DERIVED, NONE, value_of
from cython.cimports.fzn_solver.heuristics.model.tours import RingRecord, Stop
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.model.compiled import CompiledGraph
from fzn_solver.heuristics.model.dice import Dice
from fzn_solver.heuristics.model.values import NodeValues
from fzn_solver.structure.graph.nodes import Ring

KEEPING_ODDS = declare(i32, 4)  # against a stop's keeping its labels when it moves
LONGEST_WALK = declare(i32, 200)  # along a route, in search of a time


class Tours:
    """It adds a node for each predecessor, so that the trail covers those too. Call `begin` before any move."""

    def __init__(self, rings: Sequence[Ring], graph: CompiledGraph, dice: Dice) -> None:
        self.graph = graph
        self.dice = dice
        self.stop_of.resize(graph.nodes.size(), NONE)
        self.stop_behind.resize(graph.nodes.size(), NONE)
        for ring in rings:
            first: i32 = self.stops.size()
            self.rings.push_back(
                RingRecord(
                    first, first + len(ring.successors), ring.is_partial, bool(ring.times), ring.may_split
                )
            )
            for cell, stop in ring.cells.items():
                self.stop_behind[cell.number] = first + stop
            depots = set(ring.depots)
            self.depots.push_back(cast(vector[i32], [first + depot for depot in ring.depots]))
            for k in range(len(ring.successors)):
                self.add_stop(ring, k, k in depots)

    def add_stop(self, ring: Ring, k: i32, is_depot: bint) -> None:
        (node, scale, offset), first, last = (
            ring.successors[k],
            self.rings.back().first,
            self.rings.back().last,
        )
        stop = declare(Stop)
        stop.time = affine(ring.times[k] if ring.times else ring.successors[k])
        stop.shift, stop.node, stop.ring = first + offset, node.number, self.rings.size() - 1
        stop.previous = self.graph.add_node(DECISION, first, last - 1)
        stop.planned_after = stop.planned_before = NONE
        stop.is_depot, stop.is_fixed = is_depot, not scale
        stop.may_be_alone = is_depot and ring.may_split
        if scale:
            self.stop_of[stop.node] = self.stops.size()
            self.visits.resize(self.visits.size() + (not is_depot), self.stops.size())
        self.stops.push_back(stop)
        cells = [companion[k] for companion in ring.companions]
        self.labels.push_back(cast(vector[i32], [cell.number if cell else 0 for cell in cells]))
        self.neighbours.push_back(cast(vector[i32], [first + other for other in ring.neighbours[k]]))

    def begin(self, values: NodeValues) -> list[int]:
        """Join the depots and the fixed arcs of each circuit in their order. Return the stops that must yet join."""
        self.values = values
        missing: list[int] = []
        for number in range(self.rings.size()):
            stops = range(self.rings[number].first, self.rings[number].last)
            fixed = {k: self.after(k) for k in stops if self.stops[k].is_fixed}
            heads = sorted(set(stops) - set(fixed.values()))
            needed = [k for k in heads if not (self.rings[number].is_partial and self.allows_loop(k))]
            joined = [k for k in needed if self.stops[k].is_depot] or needed[:1]
            joined += [k for k in needed if k not in joined[:1]][
                : len(joined) == 1 and joined[0] not in fixed and not self.stops[joined[0]].may_be_alone
            ]
            for stop in stops:
                self.link(stop, fixed.get(stop, stop))
            for k, stop in enumerate(joined):
                while stop in fixed:
                    stop = fixed[stop]
                self.link(stop, joined[k if self.stops[joined[k]].may_be_alone else (k + 1) % len(joined)])
            missing += sorted(set(needed) - set(joined))
        self.apply(True)
        return missing

    def allows_loop(self, stop: i32) -> bool:
        return not self.stops[stop].is_fixed and self.graph.allows(
            self.stops[stop].node, stop - self.stops[stop].shift
        )

    def follow_successors(self) -> None:
        """Set the predecessors, after the successors have been set from outside."""
        for stop in range(self.stops.size()):
            self.values.decide(self.stops[self.after(stop)].previous, stop)

    def after(self, stop: i32) -> i32:
        record = address(self.stops[stop])
        present: i32 = self.values.nodes[record.node].raw + record.shift
        return present if self.stops[stop].planned_after == NONE else self.stops[stop].planned_after

    def before(self, stop: i32) -> i32:
        record = address(self.stops[stop])
        return (
            record.planned_before if record.planned_before != NONE else self.values.nodes[record.previous].raw
        )

    def is_out(self, stop: i32) -> bint:
        return self.after(stop) == stop and not self.stops[stop].may_be_alone

    def is_empty(self, ring: i32) -> bint:
        for stop in range(self.rings[ring].first, self.rings[ring].last):
            if not self.is_out(stop):
                return False
        return True

    def time_of(self, stop: i32) -> i64:
        return value_of(self.values.nodes, address(self.stops[stop].time))

    # Planning

    def link(self, stop: i32, successor: i32) -> None:
        self.planned.push_back(stop)
        self.planned.push_back(successor)
        self.stops[stop].planned_after, self.stops[successor].planned_before = successor, stop
        self.values.work += 1

    def move(self, first: i32, last: i32, host: i32) -> None:
        """Put a stretch, or a stop that is out, right after a stop that is not part of it."""
        if self.after(last) != first:
            self.link(self.before(first), self.after(last))
        self.link(last, self.after(host))
        self.link(host, first)

    def reverse(self, first: i32, last: i32) -> None:
        """Turn a stretch round. It may not be the whole circuit."""
        host, beyond = self.before(first), self.after(last)
        stop, behind = first, beyond
        while stop != beyond:
            following = self.after(stop)
            self.link(stop, behind)
            stop, behind = following, stop
        self.link(host, last)

    def take_out(self, stop: i32) -> None:
        self.link(self.before(stop), self.after(stop))
        self.link(stop, stop)

    def forbidden_links(self) -> i32:
        """Return how many new links of the plan the domains forbid, or NONE if it cuts a fixed one."""
        count: i32 = 0
        for k in range(0, self.planned.size(), 2):
            stop = address(self.stops[self.planned[k]])
            value = stop.planned_after - stop.shift
            if value != self.values.nodes[stop.node].raw:
                if stop.is_fixed:
                    return NONE
                count += not self.graph.allows(stop.node, value)
        return count

    def apply(self, is_forced: bint) -> bint:
        """Carry out the plan, and return whether that was possible. If forced, it may take forbidden links."""
        forbidden = self.forbidden_links()
        is_possible: bint = forbidden == 0 or (forbidden > 0 and is_forced)
        for k in range(0, self.planned.size() if is_possible else 0, 2):
            stop = address(self.stops[self.planned[k]])
            self.values.decide(stop.node, stop.planned_after - stop.shift)
            self.values.decide(self.stops[stop.planned_after].previous, self.planned[k])
        self.discard()
        return is_possible

    def share_labels(self, first: i32, last: i32) -> None:
        """Most of the time, give a stretch that has moved the labels of one of its new neighbours."""
        if not self.labels[first].empty() and not self.dice.one_in(KEEPING_ODDS):
            self.copy_labels(first, last, self.before(first) if self.dice.one_in(2) else self.after(last))

    def copy_labels(self, first: i32, last: i32, host: i32) -> None:
        stop, nodes = first, self.values.nodes
        while True:
            for k in range(self.labels[stop].size()):
                own, value = self.labels[stop][k], nodes[self.labels[host][k]].value
                if own != 0 and self.labels[host][k] != 0 and self.graph.allows(own, value):
                    self.values.decide(nodes[own].data if nodes[own].op == DERIVED else own, value)
            if stop == last:
                return
            stop = self.after(stop)

    def discard(self) -> None:
        for stop in self.planned:
            self.stops[stop].planned_after = self.stops[stop].planned_before = NONE
        self.planned.clear()

    def make_successor(self, stop: i32, successor: i32, moves_stop: bint) -> bint:
        """Bring two stops together by moving one of them, and return whether that was possible."""
        moved = stop
        if stop == successor and self.rings[self.stops[stop].ring].is_partial:
            self.take_out(stop)
        elif stop == successor or (self.is_out(stop) and self.is_out(successor)):
            return False
        elif self.is_out(stop) or (
            moves_stop and not self.is_out(successor) and not self.stops[stop].is_depot
        ):
            self.move(stop, stop, self.before(successor))
        else:
            self.move(successor, successor, stop)
            moved = successor
        if not self.apply(False):
            return False
        self.share_labels(moved, moved)
        return True

    # Drawing stops

    def any_stop(self, ring: i32) -> i32:
        return self.dice.between(self.rings[ring].first, self.rings[ring].last - 1)

    def any_depot(self, ring: i32) -> i32:
        """Return any stop if there is no depot."""
        own = address(self.depots[ring])
        return self.any_stop(ring) if own.empty() else own[0][self.dice.below(own.size())]

    def near(self, stop: i32) -> i32:
        """Return a stop that is close to this one, or is visited at about the same time, or else any."""
        own, ring = address(self.neighbours[stop]), self.stops[stop].ring
        if not own.empty() and not self.dice.one_in(3):
            return own[0][self.dice.below(1 + self.dice.below(own.size()))]
        if self.rings[ring].has_times and not self.dice.one_in(4):
            return self.at_time(self.any_stop(ring), self.time_of(stop))
        return self.any_stop(ring)

    def at_time(self, member: i32, time: i64) -> i32:
        """Return the stop on the route of a member that is visited closest to a time."""
        best: i32 = member
        least: i64 = INF
        for is_forward in range(2):
            stop = member
            for _ in range(LONGEST_WALK):
                distance = max(self.time_of(stop) - time, time - self.time_of(stop))
                self.values.work += 1
                if (self.stops[stop].is_depot and stop != member) or (distance > least and stop != member):
                    break
                if distance < least:
                    best, least = stop, distance
                stop = self.after(stop) if is_forward else self.before(stop)
                if stop == member:
                    break
        return best
