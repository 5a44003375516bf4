"""Random moves on circuits. Each brings a stop next to a near one, and leaves the depots in their order."""

from __future__ import annotations

from cython import bint, declare
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.model.tours import Tours

WHOLE_ROUTE = declare(i64, 2**30)
FORCING_ODDS = declare(i64, 4)  # against taking a forbidden link, while anything is violated


class TourMoves:
    """Each returns whether it has changed anything."""

    def __init__(self, tours: Tours) -> None:
        self.tours = tours
        self.dice = tours.dice

    def any_visit(self) -> i32:
        return self.tours.visits[self.dice.below(self.tours.visits.size())]

    def stretch_from(self, first: i32, length: i64, excluded: i32) -> i32:
        """Return the last of up to so many stops, which end before a depot, the excluded stop, or a full round."""
        last = first
        for _ in range(length - 1):
            following = self.tours.after(last)
            if (
                self.tours.stops[following].is_depot
                or following in (excluded, first)
                or self.tours.after(following) == first
            ):
                break
            last = following
            self.tours.values.work += 1
        return last

    def apply(self) -> bint:
        return self.tours.apply(not self.tours.values.violated.empty() and self.dice.one_in(FORCING_ODDS))

    def relocate(self, longest: i64) -> bint:
        """Move a stretch, perhaps turned round, before or after a stop near its first (Or, 1976)."""
        first = self.any_visit()
        host = self.tours.near(first)
        host = self.tours.before(host) if self.dice.one_in(2) else host
        if (
            host == first
            or self.tours.is_out(first)
            or self.tours.is_out(host)
            or host == self.tours.before(first)
        ):
            return False
        last = self.stretch_from(first, self.dice.span(longest), host)
        self.tours.move(first, last, host)
        if last != first and self.dice.one_in(3):
            self.tours.reverse(first, last)
            first, last = last, first
        if not self.apply():
            return False
        self.tours.share_labels(first, last)
        return True

    def exchange(self, longest: i64) -> bint:
        """Swap two stretches, so that one comes next to a near stop (Taillard et al., 1997)."""
        first = self.any_visit()
        other = self.tours.near(first)
        other = self.tours.after(other) if self.dice.one_in(2) else other
        if (
            other == first
            or self.tours.stops[other].is_depot
            or self.tours.is_out(first)
            or self.tours.is_out(other)
        ):
            return False
        last, other_last = (
            self.stretch_from(first, self.dice.span(longest), other),
            self.stretch_from(other, self.dice.span(longest), first),
        )
        return self.swap_stretches(self.tours.before(first), last, self.tours.before(other), other_last)

    def swap_stretches(self, host: i32, last: i32, other_host: i32, other_last: i32) -> bint:
        """Each stretch follows its host, and is empty if that is also its last stop."""
        first, other = self.tours.after(host), self.tours.after(other_host)
        if other_last != other_host and other_last != host:
            self.tours.move(other, other_last, host)
        if last != host and last != other_host:
            self.tours.move(first, last, other_host)
        if not self.apply():
            return False
        if last != host:
            self.tours.share_labels(first, last)
        if other_last != other_host:
            self.tours.share_labels(other, other_last)
        return True

    def reconnect(self) -> bint:
        """Link a stop to a near one: by turning round what lies between, or by swapping the ends of two routes."""
        stop = self.any_visit()
        other = self.tours.near(stop)
        if (
            other == stop
            or self.tours.is_out(stop)
            or self.tours.is_out(other)
            or other == self.tours.after(stop)
        ):
            return False
        last, other_last = (
            self.stretch_from(stop, WHOLE_ROUTE, other),
            self.stretch_from(other, WHOLE_ROUTE, stop),
        )
        if self.tours.stops[other].is_depot:
            return self.tours.after(other_last) != stop and self.swap_stretches(stop, last, other, other_last)
        if self.tours.after(last) == other:
            self.tours.reverse(self.tours.after(stop), other)
        elif self.tours.after(other_last) == stop:
            self.tours.reverse(other, self.tours.before(stop))
        elif (
            self.tours.stops[self.tours.after(last)].is_depot
            and self.tours.stops[self.tours.after(other_last)].is_depot
        ):
            host = self.tours.before(other) if self.dice.one_in(2) else other
            return self.swap_stretches(stop, last, host, other_last)
        else:
            return False
        return self.apply()

    def relocate_anything(self) -> bint:
        """Move any stretch, depots and fixed arcs included, to any place."""
        first: i32 = self.dice.below(self.tours.stops.size())
        ring = self.tours.stops[first].ring
        host, last = self.tours.any_stop(ring), first
        length = self.dice.span(self.tours.rings[ring].last - self.tours.rings[ring].first)
        if (
            host == first
            or self.tours.is_out(first)
            or self.tours.is_out(host)
            or host == self.tours.before(first)
        ):
            return False
        if self.tours.rings[ring].may_split:  # swapping two successors splits a cycle, or joins two
            following = self.tours.after(first)
            self.tours.link(first, self.tours.after(host))
            self.tours.link(host, following)
            return self.apply()
        while (length > 1 or self.tours.stops[last].is_fixed) and self.tours.after(last) != host:
            last, length = self.tours.after(last), length - 1
            self.tours.values.work += 1
        self.tours.move(first, last, host)
        return self.apply()

    def toggle(self) -> bint:
        """Take a stop out of a partial circuit, or bring one in: next to a near stop, or in place of any."""
        stop = self.any_visit()
        ring, other = self.tours.stops[stop].ring, self.tours.near(stop)
        if not self.tours.rings[ring].is_partial:
            return False
        if not self.tours.is_out(stop):
            self.tours.take_out(stop)
        elif not self.tours.is_out(other):
            self.tours.move(stop, stop, self.tours.before(other) if self.dice.one_in(2) else other)
            leaver = other if self.dice.one_in(2) else self.tours.any_stop(ring)
            if leaver != stop and not self.tours.is_out(leaver) and self.dice.one_in(2):
                self.tours.take_out(leaver)
        elif other != stop and self.tours.is_empty(ring):
            self.tours.move(stop, stop, other)
        return not self.tours.planned.empty() and self.apply()
