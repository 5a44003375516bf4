"""The load on each resource over time, as a list scheduler builds it up."""

from __future__ import annotations

from collections.abc import Collection

from cython import address, declare, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import Demand, Plateau
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.instance import Instance

PLATEAUS_READ_PER_WORK = declare(i32, 8)
PLATEAUS_MOVED_PER_WORK = declare(i32, 256)


class LoadProfile:
    """A step function for each resource but the `skipped` ones.

    A stock's load is what has been taken from it, and its capacity is what it began with.
    """

    def __init__(self, instance: Instance, skipped: Collection[int]) -> None:
        for mode in instance.modes():
            self.demands.resize(self.demands.size() + 1)
            for resource, demand, lasting, slot in mode.needs:
                if resource not in skipped:
                    self.demands.back().push_back(Demand(demand, lasting, resource, slot))
        for capacity in instance.capacities:
            self.capacities.push_back(capacity)
            self.fingers.push_back(0)
            self.loads.resize(self.capacities.size())
            self.loads.back().push_back(Plateau(-INF, 0))
            self.loads.back().push_back(Plateau(INF, 0))
        for resource, start, end, demand in instance.downtimes:
            self.add(resource, start, end, demand)
        self.idle = self.loads

    def clear(self) -> None:
        for resource in range(self.loads.size()):
            self.loads[resource] = self.idle[resource]

    def earliest_fit(self, mode: i32, time: i64, length: i64) -> i64:
        """Return the first start from `time` on at which all resources have room, or INF if there is none."""
        count: i32 = self.demands[mode].size()
        accepting: i32 = 0
        turn: i32 = 0
        while accepting < count and time < INF:
            fitting = self.earliest_room(address(self.demands[mode][turn]), time, length)
            accepting = accepting + 1 if fitting == time else 1
            time, turn = fitting, turn + 1 if turn + 1 < count else 0
        return time

    def reserve(self, mode: i32, start: i64, end: i64, sign: i64) -> None:
        """Add a mode's demands. A sign of -1 takes them back."""
        self.work += self.demands[mode].size()
        for demand in self.demands[mode]:
            if start < end and demand.amount != 0:
                self.add(demand.resource, start, end, sign * demand.amount)
            if demand.lasting != 0:
                self.add(demand.resource, end, INF, sign * demand.lasting)

    def block(self, mode: i32, start: i64, end: i64, sign: i64) -> None:
        """Keep a mode's resources for a period after its end."""
        for demand in self.demands[mode]:
            self.add(demand.resource, start, end, sign * max(demand.amount, 0))

    def last_clash(self, mode: i32, start: i64, end: i64) -> i64:
        """Return the end of the last overload that the mode would cause in a period, or else -INF."""
        clash: i64 = -INF
        for demand in self.demands[mode]:
            plateaus, position = (
                address(self.loads[demand.resource][0]),
                self.plateau_at(demand.resource, start),
            )
            while plateaus[position].start < end:
                position += 1
                if plateaus[position - 1].height > self.capacities[demand.resource] - demand.amount:
                    clash = max(clash, plateaus[position].start)
        return clash

    def earliest_room(self, demand: pointer[Demand], time: i64, length: i64) -> i64:
        capacity = self.capacities[demand.resource]
        self.work += 1
        if demand.lasting > 0:
            time = max(time, self.last_shortage(demand.resource, capacity - demand.lasting) - length)
        if time >= INF - length or demand.amount <= 0 or length == 0:
            return INF if time >= INF - length else time
        plateaus, room = address(self.loads[demand.resource][0]), capacity - demand.amount
        first = fitting = last = self.plateau_at(demand.resource, time)
        while time < INF and plateaus[last].start < time + length:
            last += 1
            if plateaus[last - 1].height > room:
                fitting, time = last, plateaus[last].start
        self.fingers[demand.resource] = fitting
        self.work += (last - first) // PLATEAUS_READ_PER_WORK
        return time

    def last_shortage(self, resource: i32, room: i64) -> i64:
        """Return the time from which the load stays within `room` for good."""
        for position in reversed(range(self.loads[resource].size() - 1)):
            if self.loads[resource][position].height > room:
                return self.loads[resource][position + 1].start
        return -(INF // 2)

    def plateau_at(self, resource: i32, time: i64) -> i32:
        """Return the plateau that holds a time. Most lie near the last one, so the search gallops from there."""
        plateaus = address(self.loads[resource][0])
        last: i32 = self.loads[resource].size() - 1
        low: i32 = min(self.fingers[resource], last - 1)
        high: i32 = low + 1
        while high < last and plateaus[high].start <= time:
            low, high = high, min(3 * high - 2 * low, last)
        while plateaus[low].start > time:
            low, high = max(3 * low - 2 * high, 0), low
        while high - low > 1:
            middle: i32 = (low + high) // 2
            if plateaus[middle].start <= time:
                low = middle
            else:
                high = middle
        return low

    def add(self, resource: i32, start: i64, end: i64, amount: i64) -> None:
        load, position = address(self.loads[resource]), self.plateau_at(resource, start)
        self.work += (load.size() - position) // PLATEAUS_MOVED_PER_WORK
        if load[0][position].start < start:
            position += 1
            load.insert(load.begin() + position, Plateau(start, load[0][position - 1].height))
        first = self.fingers[resource] = position
        while load[0][position].start < end:
            if load[0][position + 1].start > end:
                load.insert(load.begin() + (position + 1), Plateau(end, load[0][position].height))
            load[0][position].height += amount
            position += 1
        if end < INF:
            self.join(load, position)
        self.join(load, first)

    def join(self, load: pointer[vector[Plateau]], position: i32) -> None:
        if position > 0 and load[0][position].height == load[0][position - 1].height:
            load.erase(load.begin() + position)
