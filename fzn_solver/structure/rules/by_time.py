"""`forall (t) (sum (i) (demand[i] * (s[i] <= t /\\ t < s[i] + d[i])) <= capacity)`.

The rows suggest lengths and demands. Those make a resource only if every instant has its row or needs none.
"""

from __future__ import annotations

from itertools import groupby

from fzn_solver.flatzinc.model import IntSet
from fzn_solver.polling import checkpoint
from fzn_solver.structure.draft import LARGEST_NUMBER, Claim, Claimed, Draft
from fzn_solver.structure.normal.linear import Linear, number
from fzn_solver.structure.rules.pulses import Cluster, LoadLimit, Pulse, Window, clipped, clusters_of
from fzn_solver.structure.schedule import Cell, Kind, Resource

MOST_INSTANTS_PER_ROW = 20


def add_loads_by_time(draft: Draft, rows: list[LoadLimit]) -> None:
    """A model of completion times is one of starts in mirrored time."""
    for sign in (1, -1):
        turned = rows if sign == 1 else [_mirrored(row) for row in rows]
        starts = {start for row in turned for start in row.pulses}
        tops = {start: -draft.form.dependence.least(start.negated()) for start in starts}
        dated = [(_instants(row, tops), row) for row in turned]
        clear = sorted(((own.pop(), row) for own, row in dated if len(own) == 1), key=lambda pair: pair[0])
        late = [row for row in turned if not _instants(row, tops)]
        explained = {
            source for cluster in clusters_of(clear) for source in _Load(draft, cluster, late).add(sign)
        }
        rows = [row for row in rows if row.source not in explained]


def _mirrored(row: LoadLimit) -> LoadLimit:
    return row._replace(pulses={root.negated(): pulse.mirrored() for root, pulse in row.pulses.items()})


def _instants(row: LoadLimit, tops: dict[Linear, int]) -> set[int]:
    """The latest start that runs at an instant is the instant itself, unless the start's domain ends first."""
    return {pulse.high for start, pulse in row.pulses.items() if pulse.high < tops[start]}


class _Load:
    def __init__(self, draft: Draft, cluster: Cluster[int], late: list[LoadLimit]) -> None:
        self._draft = draft
        self._heights = cluster.heights
        timing = draft.form.timing
        self._windows: dict[Linear, Window] = {s: (timing.least(s), timing.most(s)) for s in cluster.heights}
        self._lengths: dict[Linear, int] = {}
        for instant, row in cluster.rows.items():
            for start, pulse in row.pulses.items():
                self._lengths[start] = max(
                    instant - max(pulse.low, self._windows[start][0]) + 1, self._lengths.get(start, 1)
                )
        dated = [*cluster.rows.items(), *((self._instant_of(row), row) for row in late if self._knows(row))]
        self._rows = [(t, row, room) for t, row in dated if (room := self._capacity_in(row, t)) is not None]

    def _knows(self, row: LoadLimit) -> bool:
        return row.pulses.keys() <= self._lengths.keys()

    def _instant_of(self, row: LoadLimit) -> int:
        return min(pulse.low + self._lengths[start] - 1 for start, pulse in row.pulses.items())

    def _expected(self, instant: int) -> tuple[dict[Linear, Pulse], int]:
        checkpoint()
        pulses = {
            s: Pulse(instant - length + 1, instant, self._heights[s]) for s, length in self._lengths.items()
        }
        return clipped(pulses, self._windows)

    def _capacity_in(self, row: LoadLimit, instant: int) -> int | None:
        """None unless the row is exactly the load at that instant."""
        (expected, running), (found, counted) = self._expected(instant), clipped(row.pulses, self._windows)
        return row.limit - counted + running if expected == found else None

    def _greatest_load(self, instant: int) -> int:
        pulses, running = self._expected(instant)
        return running + sum(pulse.height for pulse in pulses.values())

    def add(self, sign: int) -> list[object]:
        """Gives the sources of the rows that the resource explains, if there is one."""
        rooms: dict[int, int] = {}
        for instant, _, room in self._rows:
            rooms[instant] = min(room, rooms.get(instant, room))
        if len(rooms) < 2 or not self._is_a_schedule(rooms):
            return []
        # A row with room for all that can run says nothing of the capacity.
        peaks = {instant: self._greatest_load(instant) for instant in range(min(rooms), max(rooms) + 1)}
        first, last = min(rooms), max(rooms)
        capacity = max(min(rooms.values()), *(min(room, peaks[instant]) for instant, room in rooms.items()))
        rooms = {instant: room if room < peaks[instant] else capacity for instant, room in rooms.items()}
        if capacity < 0 or any(instant not in rooms and peak > capacity for instant, peak in peaks.items()):
            return []
        claims = [
            self._claim(start, length, self._heights[start], sign)._replace(
                condition=self._within(start, first, last, capacity)
            )
            for start, length in self._lengths.items()
        ]
        for room, run in groupby(range(first, last + 1), lambda instant: rooms.get(instant, capacity)):
            instants = list(run)
            claims += [self._claim(number(instants[0]), len(instants), capacity - room, sign)] * (
                room < capacity
            )
        sources = [row.source for _, row, _ in self._rows]
        self._draft.resources.append(
            Claimed(Resource(Kind.CAPACITY, "cumulative", sources, (), capacity), claims)
        )
        self._draft.replacements += [row.replacement for _, row, _ in self._rows if row.replacement]
        self._draft.findings["cumulatives from a sum at each time"] += 1
        return list(sources)

    def _is_a_schedule(self, rooms: dict[int, int]) -> bool:
        """With no task longer than 1, the rows only count values. Nor is a task endless."""
        is_dense = max(rooms) - min(rooms) <= MOST_INSTANTS_PER_ROW * len(rooms)
        is_near = all(max(-low, high) < LARGEST_NUMBER for low, high in self._windows.values())
        has_ended = any(
            pulse.low > self._windows[s][0] for _, row, _ in self._rows for s, pulse in row.pulses.items()
        )
        return is_dense and is_near and has_ended and max(self._lengths.values()) > 1

    def _claim(self, start: Linear, length: int, height: int, sign: int) -> Claim:
        return Claim(start if sign == 1 else start.negated().shifted(-length), number(length), number(height))

    def _within(self, start: Linear, first: int, last: int, capacity: int) -> Cell:
        """Tasks that meet, and each reach into the rows' period, also meet within it. Others are free."""
        lengths, windows, heights = self._lengths, self._windows, self._heights
        low, high = first - lengths[start] + 1, last
        if sum(heights[s] for s in lengths if windows[s][0] < first) <= capacity:
            low = windows[start][0]
        if sum(heights[s] for s in lengths if windows[s][1] + lengths[s] - 1 > last) <= capacity:
            high = windows[start][1]
        if low <= windows[start][0] and windows[start][1] <= high:
            return True
        flag = self._draft.form.aliases.introduce("bool", None, None)
        ((variable, sign),) = start.terms
        self._draft.add("set_in_reif", [variable, IntSet([(low, high)]).mapped(sign, 0), flag])
        return flag
