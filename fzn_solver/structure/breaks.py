"""How long a piece of work takes from each start, in a calendar with breaks."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from fzn_solver.flatzinc.model import IntSet
from fzn_solver.structure.normal.curves import Piece

FOR_EVER = 2**64


def instants_of(breaks: Sequence[int]) -> IntSet:
    """FlatZinc has the start and the end of one break after another."""
    return IntSet((start, end - 1) for start, end in zip(breaks[::2], breaks[1::2], strict=True))


def elapsed_times(work: int, pauses: IntSet, closures: IntSet) -> list[Piece]:
    """The allowed starts, each with the time from it to the end of the work."""
    if work <= 0:
        return [Piece(-FOR_EVER, FOR_EVER, 0, 0)] * (work == 0)
    return [part for piece in _around_pauses(work, pauses) for part in clear_of(closures, piece)]


def clear_of(closures: IntSet, starts: Piece) -> Iterator[Piece]:
    """The starts from which work that lasts as long as the piece's value meets no closure."""
    low, high, _, elapsed = starts
    for position in range(max(bisect_right(closures.ranges, (low,)) - 1, 0), len(closures.ranges)):
        first, last = closures.ranges[position]
        if first - elapsed >= high:
            break
        if low <= first - elapsed:
            yield Piece(low, first - elapsed, 0, elapsed)
        low = max(low, last + 1)
    if low <= high:
        yield Piece(low, high, 0, elapsed)


def _around_pauses(work: int, pauses: IntSet) -> Iterator[Piece]:
    """A piece for each shift in which the work begins and each in which it ends."""
    shifts = IntSet([(-FOR_EVER - 1,) * 2, *pauses.ranges, (FOR_EVER + 1,) * 2]).gaps()
    paused = list(accumulate((last - first + 1 for first, last in pauses.ranges), initial=0))
    final = 0
    for own, (start, last_start) in enumerate(shifts):
        final = max(final, own)
        while start <= last_start and final < len(shifts):
            elapsed = work + paused[final] - paused[own]
            latest = min(last_start, shifts[final][1] - elapsed + 1)
            if start <= latest:
                yield Piece(start, latest, 0, elapsed)
                start = latest + 1
            final += start <= last_start
