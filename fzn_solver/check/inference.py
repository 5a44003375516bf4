"""Judges explanations, for --check-explanations.

An inference is right if its constraint has no solution where the reason holds and the conclusion
does not. Each function here shows that for one kind of constraint, and shares no code with the
propagators. The idea is from the Pumpkin solver.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from math import inf
from typing import Any

from fzn_solver.check.box import Bound, BoundsBox, Literal
from fzn_solver.check.cycle_inference import refutes_cycle
from fzn_solver.check.task_inference import TASK_REFUTERS
from fzn_solver.errors import InternalError


def check_inference(
    claim: tuple[Any, ...], reason: list[Literal], conclusion: Literal, root_lower: Callable[[int], int]
) -> None:
    box = BoundsBox(root_lower, [*reason, (conclusion[0] ^ 1, 1 - conclusion[1])])
    if not box.is_empty() and not _REFUTERS[claim[0]](box, *claim[1:]):
        raise InternalError(f"{reason} does not imply {conclusion} under {claim}")


def _clause(box: BoundsBox, literals: list[Literal]) -> bool:
    return all(box.refutes(literal) for literal in literals)


def _differences(box: BoundsBox, edges: list[tuple[int, int, int, Literal]]) -> bool:
    sources, deltas, targets, guards = zip(*edges, strict=True)
    if not all(box.holds(guard) for guard in guards):
        return False
    if len(edges) == 1:
        return bool(box.low(sources[0]) + deltas[0] > box.high(targets[0]))
    return sorted(sources) == sorted(targets) and sum(deltas) > 0


def _linear_at_most(box: BoundsBox, terms: list[tuple[int, int]], limit: int, guard: Literal) -> bool:
    return box.holds(guard) and sum(coefficient * box.low(view) for coefficient, view in terms) > limit


def _linear_not_equal(
    box: BoundsBox,
    coefficients: list[int],
    views: list[int],
    forbidden: int,
    guard: Literal,
    equalities: list[list[tuple[int, Literal]]],
) -> bool:
    total: Bound = 0
    for coefficient, view, pairs in zip(coefficients, views, equalities, strict=True):
        values: list[Bound] = [value for value, literal in pairs if box.holds(literal)]
        if not values and box.low(view) != box.high(view):
            return False
        total += coefficient * (values[0] if values else box.low(view))
    return box.holds(guard) and total == forbidden


def _some_at_most(box: BoundsBox, selectors: list[Literal], views: list[int], target: int) -> bool:
    pairs = zip(selectors, views, strict=True)
    return all(box.refutes(selector) or box.low(view) > box.high(target) for selector, view in pairs)


def _product(box: BoundsBox, x: int, y: int, product: int) -> bool:
    most = box.high(x) * box.high(y) if box.high(x) and box.high(y) else 0
    return box.low(x) * box.low(y) > box.high(product) or most < box.low(product)


def _power(box: BoundsBox, base: int, exponent: int, power: int) -> bool:
    def raised(x: Bound, y: Bound) -> Bound:
        if y == 0 or x <= 1:
            return 1 if y == 0 else x
        return inf if x == inf else x ** min(y, 70)

    corners = [
        raised(x, y) for x in (box.low(base), box.high(base)) for y in (box.low(exponent), box.high(exponent))
    ]
    return min(corners) > box.high(power) or max(corners) < box.low(power)


def _lookup(box: BoundsBox, index: int, cells: list[int], result: int) -> bool:
    possible = [cell for k, cell in enumerate(cells, 1) if box.low(index) <= k <= box.high(index)]
    return not any(box.low(result) <= cell <= box.high(result) for cell in possible)


def _at_most_one(box: BoundsBox, literals: list[Literal]) -> bool:
    return sum(map(box.holds, literals)) > 1


def _distinct(box: BoundsBox, views: list[int]) -> bool:
    values = [box.low(view) for view in views if box.low(view) == box.high(view)]
    return len(set(values)) < len(values)


def _matching(box: BoundsBox, rows: list[dict[int, Literal]]) -> bool:
    """The rows cannot each get a value of their own."""
    options = [
        [value for value, literal in row.items() if box.holds(literal)][:1]
        or [value for value, literal in row.items() if not box.refutes(literal)]
        for row in rows
    ]
    owners: dict[int, int] = {}

    def place(row: int, tried: set[int]) -> bool:
        for value in options[row]:
            if value not in tried:
                tried.add(value)
                if value not in owners or place(owners[value], tried):
                    owners[value] = row
                    return True
        return False

    return not all(place(row, set()) for row in range(len(rows)))


def _combination(
    box: BoundsBox,
    rows: list[tuple[int, list[tuple[int, int]], int, bool]],
    terms: list[tuple[int, int]],
    limit: int,
) -> bool:
    """Each row is a multiplier, terms, a limit and whether it is an equation. Their sum must be the inequality."""
    rest: Counter[int] = Counter()
    for multiplier, own, _, _ in [*rows, (-1, terms, limit, True)]:
        for coefficient, view in own:
            rest[view >> 1] += multiplier * (-coefficient if view & 1 else coefficient)
    is_sum = not any(rest.values()) and sum(multiplier * own for multiplier, _, own, _ in rows) == limit
    has_right_signs = all(multiplier >= 0 or is_equation for multiplier, _, _, is_equation in rows)
    return is_sum and has_right_signs and _linear_at_most(box, terms, limit, (0, 0))


def _element(
    box: BoundsBox,
    selectors: list[Literal],
    views: list[int],
    equalities: list[list[tuple[int, Literal]]],
    candidates: list[int],
    holes: list[list[int]],
) -> bool:
    domains = []
    for view, pairs, missing in zip(views, equalities, holes, strict=True):
        values = {value for value in candidates if box.low(view) <= value <= box.high(view)} - set(missing)
        for value, literal in pairs:
            values = (
                values & {value}
                if box.holds(literal)
                else values - {value}
                if box.refutes(literal)
                else values
            )
        domains.append(values)
    misfits = [not domains[0] & domain for domain in domains[1:]]
    rows = list(zip(selectors, misfits, strict=True))
    return any(box.holds(s) and misfit for s, misfit in rows) or all(
        box.refutes(s) or misfit for s, misfit in rows
    )


def _tour(box: BoundsBox, arcs: list[dict[int, Literal]], skipped: list[Literal]) -> bool:
    """Some node on the tour cannot reach another that must be on it."""
    taken = [[target for target, literal in row.items() if box.holds(literal)] for row in arcs]
    visited = {node for node, literal in enumerate(skipped) if box.refutes(literal) or taken[node]}
    for start in visited:
        reached, frontier = {start}, [start]
        while frontier:
            node = frontier.pop()
            targets = taken[node] or [
                target for target, literal in arcs[node].items() if not box.refutes(literal)
            ]
            frontier += set(targets) - reached
            reached.update(targets)
        if visited - reached:
            return True
    return False


def _cases(box: BoundsBox, cases: list[Literal], steps: list[list[Literal]]) -> bool:
    """Each step, a conclusion and its reason, was judged when it was made. They must chain up."""
    for case in cases:
        branch = box.copy()
        branch.assume(case)
        for conclusion, *reason in reversed(steps):
            if all(branch.holds(literal) for literal in reason):
                branch.assume(conclusion)
        if not branch.is_empty():
            return False
    return True


def _decisions(box: BoundsBox, decisions: list[Literal]) -> bool:
    """The steps from the decisions to the conclusion were judged when they were made."""
    return all(map(box.holds, decisions))


_REFUTERS: dict[str, Callable[..., bool]] = {
    "clause": _clause,
    "cases": _cases,
    "cycle": refutes_cycle,
    "decisions": _decisions,
    "at_most_one": _at_most_one,
    "distinct": _distinct,
    "matching": _matching,
    "combination": _combination,
    "element": _element,
    "lookup": _lookup,
    "tour": _tour,
    "differences": _differences,
    "linear_at_most": _linear_at_most,
    "linear_not_equal": _linear_not_equal,
    "some_at_most": _some_at_most,
    "product": _product,
    "power": _power,
    **TASK_REFUTERS,
}
