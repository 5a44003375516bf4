"""`forall (j) (demand[j] + sum (i where i != j) (demand[i] * (s[i] <= s[j] /\\ s[j] < s[i] + d[i])) <= capacity)`.

A load peaks at some task's start, so the rows make a resource if every task has its row or needs none.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from fzn_solver.polling import checkpoint
from fzn_solver.structure.draft import LARGEST_NUMBER, Claim, Claimed, Draft
from fzn_solver.structure.normal.linear import Linear, alone, number
from fzn_solver.structure.rules.pulses import Cluster, LoadLimit, Pulse, Window, clipped, clusters_of
from fzn_solver.structure.schedule import Kind, Resource


def add_loads_by_task(draft: Draft, rows: list[LoadLimit]) -> None:
    anchored = sorted(
        (pair for row in rows for pair in _anchored(row)), key=lambda pair: -len(pair[1].pulses)
    )
    timing = draft.form.timing
    reach, window = cache(timing.reach), cache(timing.window)

    @cache
    def lead(instant: Linear, start: Linear) -> Window:
        """The range of `instant - start`."""
        x, y = instant.terms[0][0], start.terms[0][0]
        low, high = window(x)[0] - window(y)[1], window(x)[1] - window(y)[0]
        low = max(low, timing.least(reach(y)[x])) if x in reach(y) else low
        return low, min(high, -timing.least(reach(x)[y])) if y in reach(x) else high

    for cluster in clusters_of(anchored):
        instants = dict.fromkeys([*cluster.rows, *cluster.heights])
        windows = {u: {start: lead(u, start) for start in cluster.heights if start != u} for u in instants}
        _add_load(draft, cluster, windows)


def _anchored(row: LoadLimit) -> Iterator[tuple[Linear, LoadLimit]]:
    """The start that all roots share, and the pulses by how long before it each other task starts."""
    for anchor in next(iter(row.pulses)).variables():
        pulses = {}
        for root, pulse in row.pulses.items():
            (x, _), (y, _) = root.terms
            if anchor in (x, y):
                pulses[alone(y if anchor is x else x)] = pulse if anchor is x else pulse.mirrored()
        if len(pulses) == len(row.pulses) and all(pulse.low >= 0 for pulse in pulses.values()):
            yield alone(anchor), row._replace(pulses=pulses)
            return


def _add_load(draft: Draft, cluster: Cluster[Linear], windows: dict[Linear, dict[Linear, Window]]) -> None:
    heights, lengths = cluster.heights, dict[Linear, int]()
    for instant, row in cluster.rows.items():
        for start, pulse in row.pulses.items():
            lengths[start] = max(min(pulse.high, windows[instant][start][1]) + 1, lengths.get(start, 1))
    rooms: dict[Linear, int] = {}
    peaks: dict[Linear, int] = {}
    for instant, own in windows.items():
        checkpoint()
        expected, running = clipped(
            {start: Pulse(0, lengths[start] - 1, heights[start]) for start in own}, own
        )
        running += heights.get(instant, 0)
        peaks[instant] = running + sum(pulse.height for pulse in expected.values())
        if instant in cluster.rows:
            found, counted = clipped(cluster.rows[instant].pulses, own)
            rooms |= {instant: cluster.rows[instant].limit - counted + running} if found == expected else {}
    capacity = max((room for instant, room in rooms.items() if instant in heights), default=-1)
    is_near = all(max(map(abs, draft.form.timing.window(s.terms[0][0]))) < LARGEST_NUMBER for s in heights)
    is_short = max(lengths.values()) < LARGEST_NUMBER and is_near
    if (
        capacity < 0
        or not is_short
        or any(start not in rooms and peaks[start] > capacity for start in heights)
    ):
        return
    rows = {instant: cluster.rows[instant] for instant in rooms}
    claims = [
        Claim(s, number(lengths[s]), number(heights[s]))
        for s in sorted(heights, key=lambda s: s.terms[0][0].index)
    ]
    resource = Resource(Kind.CAPACITY, "cumulative", [row.source for row in rows.values()], (), capacity)
    draft.resources.append(Claimed(resource, claims))
    draft.replacements += [
        row.replacement for u, row in rows.items() if row.replacement and rooms[u] >= capacity
    ]
    draft.findings["cumulatives from a sum at each start"] += 1
