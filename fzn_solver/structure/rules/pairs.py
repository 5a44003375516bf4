"""`a + d <= b \\/ b + e <= a`, however it is spelt and under whatever choice of machines.

This file only finds where to look, quickly, since most models that get here have no schedule.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.structure.draft import Draft
from fzn_solver.structure.normal.sums import Sums

MOST_TERMS = 60
MOST_READINGS = 4
_CONDITIONAL_ORDERS = [
    f"{name}_{form}" for name in ("int_lin_le", "int_le", "int_lt") for form in ("imp", "reif")
]
Pair = tuple[Variable, Variable]


def recover(draft: Draft) -> None:
    sums = draft.form.sums
    seeds, extremes = _seeds(sums), _has_two_sided_maximum(sums)
    if seeds or extremes:
        from fzn_solver.structure.rules.machines import add_machines

        add_machines(draft, seeds, extremes)


def _seeds(sums: Sums) -> list[Constraint]:
    """The conditional inequalities for which there is one the other way round."""
    orders = {source: pairs for source in _candidates(sums) if (pairs := _pairs(sums, source))}
    counts = Counter([pair for pairs in orders.values() for pair in pairs])

    def is_mirrored(source: Constraint, pairs: list[Pair]) -> bool:
        is_reified = source.name.endswith("_reif")
        return any((b, a) in counts or (is_reified and counts[a, b] > 1) for a, b in pairs)

    lonely = {a for source, pairs in orders.items() if not is_mirrored(source, pairs) for a, _ in pairs}
    starts = _starts_of(sums, lonely) if lonely else {}
    for pairs in orders.values() if starts else []:
        more = [(start, b) for a, b in pairs for start in starts.get(a, [])[:MOST_READINGS]]
        pairs += more
        counts.update(more)
    return [source for source, pairs in orders.items() if is_mirrored(source, pairs)]


def _candidates(sums: Sums) -> Iterator[Constraint]:
    for source in sums.named(*_CONDITIONAL_ORDERS):
        first, second = source.args[:2]
        if (type(first) is Variable and type(second) is Variable) or (
            type(first) is list and _has_both_signs(first)
        ):
            yield source
    for source in sums.named("int_lin_le"):
        weights = source.args[0]
        if len(weights) > 2 and _has_both_signs(weights) and (max(weights) > 1 or min(weights) < -1):
            yield source


def _has_both_signs(weights: list[int]) -> bool:
    return len(weights) <= MOST_TERMS and 1 in weights and -1 in weights


def _pairs(sums: Sums, source: Constraint) -> list[Pair]:
    """What an inequality may put in order: each an earlier and a later variable."""
    total = sums.comparison(source).sum
    earlier, later = total.weighted(1), total.weighted(-1)
    if len(total.terms) > 2:
        earlier, later = ([x for x in side if not sums.flag_values(x)] for side in (earlier, later))
    return [(a, b) for a in earlier for b in later] if len(earlier) * len(later) <= MOST_READINGS else []


def _starts_of(sums: Sums, ends: set[Variable]) -> dict[Variable, list[Variable]]:
    """For those that may be the end of a task, what may be its start."""
    cells = {member for end in ends for member in sums.aliases.members(end)}
    starts: dict[Variable, list[Variable]] = {}
    for source in sums.named("int_lin_eq", "int_lin_le"):
        if _has_both_signs(source.args[0]) and not cells.isdisjoint(source.args[1]):
            pairs = _pairs(sums, source)
            for a, b in pairs + [(b, a) for a, b in pairs if source.name == "int_lin_eq"]:
                if b in ends:
                    starts.setdefault(b, []).append(a)
    return starts


def _has_two_sided_maximum(sums: Sums) -> bool:
    """As `max(a, b) >= min(a + d, b + e)` and `max(b - a - d, a - b - e) >= 0` have."""
    maxima = [source for source in sums.named("int_max") if all(type(x) is Variable for x in source.args)]
    if len(maxima) < 3:
        return False
    minima = {source.args[2] for source in sums.named("int_min")}
    results = {source.args[2] for source in maxima}
    if any(
        len(c.args[1]) == 2 and len({*c.args[1]} & results) == len({*c.args[1]} & minima) == 1
        for c in sums.named("int_lin_le")
    ):
        return True
    differences = {c.args[1][-1] for c in sums.named("int_lin_eq") if 3 <= len(c.args[1]) <= 4}
    return any(differences.issuperset(source.args[:2]) for source in maxima)
