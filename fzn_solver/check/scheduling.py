"""The scheduling predicates as plain functions of values. A task runs from s up to, not including, s + d."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from fzn_solver.check.builtins import Definition

Ints = Sequence[int]


def disjunctive_strict(start: Ints, duration: Ints) -> bool:
    tasks = sorted(zip(start, duration, strict=True))
    return min(duration, default=0) >= 0 and all(s + d <= t for (s, d), (t, _) in pairwise(tasks))


def disjunctive(start: Ints, duration: Ints) -> bool:
    return disjunctive_strict(
        [s for s, d in zip(start, duration, strict=True) if d], [d for d in duration if d]
    )


def cumulative(start: Ints, duration: Ints, demand: Ints, capacity: int) -> bool:
    if not start:
        return True
    if min(duration) < 0 or min(demand) < 0 or capacity < 0:
        return False
    changes = [(s, r) for s, r in zip(start, demand, strict=True)]
    changes += [(s + d, -r) for s, d, r in zip(start, duration, demand, strict=True)]
    load = 0
    for _, change in sorted(changes):  # at one instant, the falls come before the rises
        load += change
        if load > capacity:
            return False
    return True


SCHEDULING: dict[str, Definition] = {
    "fzn_disjunctive": disjunctive,
    "fzn_disjunctive_strict": disjunctive_strict,
    "fzn_cumulative": cumulative,
}
