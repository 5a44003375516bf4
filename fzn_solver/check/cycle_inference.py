"""Shows that constraints which raise one another's variables in a circle have no solution within a box."""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from typing import Any

from fzn_solver.check.box import Bound, BoundsBox, Literal

Floors = list[tuple[int, int]] | None
"""A view is at least the least of these, each a view and a gap. None if that does not follow."""


def refutes_cycle(box: BoundsBox, steps: list[tuple[int, int, tuple[Any, ...]]]) -> bool:
    """A step is a view, one view below it, and the constraint that says so."""
    graph = {}
    for view, below, (kind, *constraint) in steps:
        if (floors := _FLOORS[kind](box, view, below, *constraint)) is None:
            return False
        graph[view] = floors
    if not _gains_on_every_cycle(graph):
        return False
    # So from any view, the floors that hold lead out of the graph.
    least: dict[int, Bound] = dict.fromkeys(graph, inf)
    for _ in graph:
        for view, floors in graph.items():
            least[view] = min((least.get(v, box.low(v)) + gap for v, gap in floors), default=inf)
    return any(bound == inf or bound > box.high(view) for view, bound in least.items())


def _gains_on_every_cycle(graph: dict[int, list[tuple[int, int]]]) -> bool:
    """Bellman-Ford, with a path's length as a tie-break so that a cycle with no gain never settles."""
    best = dict.fromkeys(graph, (0, 0))
    for _ in range(len(graph) + 1):
        before = best.copy()
        for view, floors in graph.items():
            best[view] = min(
                [best[view], *((best[v][0] + g, best[v][1] - 1) for v, g in floors if v in graph)]
            )
        if best == before:
            return True
    return False


def _differences(box: BoundsBox, view: int, below: int, edges: list[tuple[int, int, int, Literal]]) -> Floors:
    source, delta, target, guard = edges[0]
    return [(source, delta)] if target == view and box.holds(guard) else None


def _linear_at_most(
    box: BoundsBox, view: int, below: int, pairs: list[tuple[int, int]], limit: int, guard: Literal
) -> Floors:
    terms = {own: coefficient for coefficient, own in pairs}
    unit = terms.pop(view ^ 1, None)
    if unit is None or terms.pop(below, None) != unit or not box.holds(guard):
        return None
    rest = sum(coefficient * box.low(other) for other, coefficient in terms.items())
    return None if rest == -inf else [(below, -((limit - int(rest)) // unit))]


def _some_at_most(
    box: BoundsBox, view: int, below: int, selectors: list[Literal], views: list[int], target: int
) -> Floors:
    selectable = [v for selector, v in zip(selectors, views, strict=True) if not box.refutes(selector)]
    if below == target ^ 1 and all(v == view ^ 1 or box.low(v) > box.high(target) for v in selectable):
        return [(below, 0)]
    return [(v, 0) for v in selectable] if view == target else None


def _span(box: BoundsBox, view: int, below: int, tasks: list[Any]) -> Floors:
    (start, offset, _), *_, is_present = tasks[0]
    heads = [part.head for part in tasks[1:] if not box.refutes(part.present)]
    if not box.holds(is_present):
        return None
    openers = [head for head in heads if box.low(head.view) + head.offset <= box.high(start) + offset]
    if below == start ^ 1 and all(head.view == view ^ 1 for head in openers):
        return [(below, head.offset - offset) for head in openers]
    return [(head.view, head.offset - offset) for head in heads] if view == start else None


_FLOORS: dict[str, Callable[..., Floors]] = {
    "differences": _differences,
    "linear_at_most": _linear_at_most,
    "some_at_most": _some_at_most,
    "span": _span,
}
