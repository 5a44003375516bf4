"""The scheduling predicates as plain functions of values. A task runs from s up to, not including, s + d."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress, groupby, pairwise

from fzn_solver.check.builtins import Definition

Ints = Sequence[int]
Bools = Sequence[bool]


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


def cumulatives(
    start: Ints, duration: Ints, demand: Ints, machine: Ints, bound: Ints, is_upper: bool, first_machine: int
) -> bool:
    if min(duration, default=0) < 0 or not all(0 <= m - first_machine < len(bound) for m in machine):
        return False
    changes = []
    for s, d, r, m in zip(start, duration, demand, machine, strict=True):
        changes += [(m, s, r, 1), (m, s + d, -r, -1)]
    load = running = 0
    for (m, _), at_once in groupby(sorted(changes), key=lambda change: change[:2]):
        for _, _, step, count in at_once:
            load, running = load + step, running + count
        if running and (load > bound[m - first_machine] if is_upper else load < bound[m - first_machine]):
            return False
    return True


def span(is_present: bool, first: int, length: int, present: Bools, start: Ints, duration: Ints) -> bool:
    parts = list(compress(zip(start, duration, strict=True), present))
    if not parts:
        return not is_present and length == 0
    return is_present and first == min(s for s, _ in parts) and first + length == max(s + d for s, d in parts)


def alternative(
    is_present: bool, first: int, length: int, present: Bools, start: Ints, duration: Ints
) -> bool:
    return sum(present) <= 1 and span(is_present, first, length, present, start, duration)


def _optional(plain: Definition) -> Definition:
    """An absent task takes no time, but its duration may still not be negative."""

    def definition(present: Bools, start: Ints, duration: Ints, *rest: object) -> bool:
        taken = [d * is_present for d, is_present in zip(duration, present, strict=True)]
        return min(duration, default=0) >= 0 and plain(start, taken, *rest)

    return definition


def disjunctive_strict_opt(present: Bools, start: Ints, duration: Ints) -> bool:
    chosen = list(compress(start, present)), list(compress(duration, present))
    return min(duration, default=0) >= 0 and disjunctive_strict(*chosen)


SCHEDULING: dict[str, Definition] = {
    "fzn_disjunctive": disjunctive,
    "fzn_disjunctive_strict": disjunctive_strict,
    "fzn_cumulative": cumulative,
    "fzn_cumulatives": cumulatives,
    "pyfzn_disjunctive_opt": _optional(disjunctive),
    "pyfzn_disjunctive_strict_opt": disjunctive_strict_opt,
    "pyfzn_cumulative_opt": _optional(cumulative),
    "pyfzn_cumulatives_opt": _optional(cumulatives),
    "pyfzn_span": span,
    "pyfzn_alternative": alternative,
}
