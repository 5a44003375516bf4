"""Set-up times, calendars and stocks as plain functions of values."""

from __future__ import annotations

from collections import Counter
from itertools import accumulate, pairwise

from fzn_solver.check.builtins import Definition
from fzn_solver.check.scheduling import Bools, Ints


def disjunctive_with_setups(
    present: Bools, start: Ints, duration: Ints, types: Ints, count: int, setups: Ints
) -> bool:
    tasks = sorted(
        (s, d, kind - 1) for p, s, d, kind in zip(present, start, duration, types, strict=True) if p and d
    )
    neighbours = pairwise(tasks)
    return min(duration, default=0) >= 0 and all(
        s + d + setups[a * count + b] <= t for (s, d, a), (t, _, b) in neighbours
    )


def calendar(is_present: bool, start: int, work: int, elapsed: int, pauses: Ints, closures: Ints) -> bool:
    if work < 0 or not is_present or work == 0:
        return work >= 0 and (not is_present or elapsed == 0)
    end = start + elapsed
    are_edges_paused = _covered(pauses, start, start + 1) or _covered(pauses, end - 1, end)
    return (
        elapsed - _covered(pauses, start, end) == work
        and not are_edges_paused
        and not _covered(closures, start, end)
    )


def _covered(breaks: Ints, start: int, end: int) -> int:
    """How many instants of a period lie in some break."""
    count = 0
    for first, last in sorted(zip(breaks[::2], breaks[1::2], strict=True)):
        overlap = min(last, end) - max(first, start)
        if overlap > 0:
            count, start = count + overlap, min(last, end)
    return count


def stock(
    present: Bools,
    start: Ints,
    duration: Ints,
    at_start: Ints,
    at_end: Ints,
    initial: int,
    low: int,
    high: int,
) -> bool:
    changes: Counter[int] = Counter()
    for p, s, d, first, last in zip(present, start, duration, at_start, at_end, strict=True):
        changes[s] += p * first
        changes[s + d] += p * last
    levels = accumulate((changes[time] for time in sorted(changes)), initial=initial)
    return min(duration, default=0) >= 0 and all(low <= level <= high for level in levels)


PLANTS: dict[str, Definition] = {
    "pyfzn_disjunctive_with_setups": disjunctive_with_setups,
    "pyfzn_calendar": calendar,
    "pyfzn_stock": stock,
}
