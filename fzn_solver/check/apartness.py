"""The non-overlap predicates beyond MiniZinc's scheduling page, as plain functions of values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations, product

from fzn_solver.check.builtins import Definition
from fzn_solver.check.scheduling import Bools, Ints
from fzn_solver.flatzinc.model import IntSet

Interval = tuple[int, int]  # a start and an end
BoundsBox = Sequence[Interval]


def _are_apart(a: Interval, b: Interval) -> bool:
    return a[1] <= b[0] or b[1] <= a[0]


def _all_apart(pairs: Iterable[tuple[BoundsBox, BoundsBox]]) -> bool:
    return all(any(map(_are_apart, a, b)) for a, b in pairs)


def _rows(width: int, cells: Ints) -> list[Ints]:
    return [cells[k : k + width] for k in range(0, len(cells), width)]


def _box(origin: Iterable[int], size: Iterable[int]) -> BoundsBox:
    return [(x, x + length) for x, length in zip(origin, size, strict=True)]


def _boxes_apart(origins: Iterable[Ints], sizes: Iterable[Ints], is_strict: bool) -> bool:
    boxes = [
        _box(origin, size) for origin, size in zip(origins, sizes, strict=True) if is_strict or all(size)
    ]
    open_boxes: list[BoundsBox] = []  # those that reach past the sweep line in the first dimension
    for box in sorted(boxes, key=lambda box: box[0]):
        open_boxes = [other for other in open_boxes if other[0][1] > box[0][0]]
        low, high = box[-1]
        near = [other for other in open_boxes if other[-1][1] > low and high > other[-1][0]]
        if not _all_apart((other, box) for other in near):
            return False
        open_boxes.append(box)
    return True


def _diffn(is_strict: bool) -> Definition:
    return lambda x, y, dx, dy: _boxes_apart(zip(x, y, strict=True), zip(dx, dy, strict=True), is_strict)


def geost(
    width: int, sizes: Ints, offsets: Ints, shapes: Sequence[IntSet], origins: Ints, kinds: Ints
) -> bool:
    if not all(1 <= kind <= len(shapes) for kind in kinds):
        return False
    rectangles = [_box(*pair) for pair in zip(_rows(width, offsets), _rows(width, sizes), strict=True)]
    objects = [
        [
            [(x + low, x + high) for x, (low, high) in zip(origin, rectangles[r - 1], strict=True)]
            for r in shapes[k - 1]
        ]
        for origin, k in zip(_rows(width, origins), kinds, strict=True)
    ]
    return all(_all_apart(product(a, b)) for a, b in combinations(objects, 2))


def _running(present: Bools, start: Ints, duration: Ints) -> list[Interval]:
    return [(s, s + d) for p, s, d in zip(present, start, duration, strict=True) if p and d > 0]


def disjoint_tasks(p1: Bools, s1: Ints, d1: Ints, p2: Bools, s2: Ints, d2: Ints) -> bool:
    pairs = product(_running(p1, s1, d1), _running(p2, s2, d2))
    return min([*d1, *d2], default=0) >= 0 and all(_are_apart(a, b) for a, b in pairs)


def _apart_or_same(side: int) -> Callable[[Bools, Ints, Ints], bool]:
    def definition(present: Bools, start: Ints, duration: Ints) -> bool:
        pairs = combinations(_running(present, start, duration), 2)
        return min(duration, default=0) >= 0 and all(_are_apart(a, b) or a[side] == b[side] for a, b in pairs)

    return definition


def coloured_cumulative(present: Bools, start: Ints, duration: Ints, colour: Ints, limit: int) -> bool:
    if min(duration, default=0) < 0 or limit < 0:
        return False
    changes = []
    for p, s, d, c in zip(present, start, duration, colour, strict=True):
        changes += [(s, 1, c), (s + d, -1, c)] if p and d else []
    running: Counter[int] = Counter()
    for _, step, c in sorted(changes):  # at one instant, the ends come before the starts
        running[c] += step
        if not running[c]:
            del running[c]
        if len(running) > limit:
            return False
    return True


APARTNESS: dict[str, Definition] = {
    "fzn_diffn": _diffn(is_strict=True),
    "fzn_diffn_nonstrict": _diffn(is_strict=False),
    "pyfzn_diffn_k": lambda k, origins, sizes, strict: _boxes_apart(
        _rows(k, origins), _rows(k, sizes), strict
    ),
    "pyfzn_geost": geost,
    "pyfzn_disjoint_tasks": disjoint_tasks,
    "pyfzn_disjunctive_or_same_start": _apart_or_same(0),
    "pyfzn_disjunctive_or_same_end": _apart_or_same(1),
    "pyfzn_coloured_cumulative": coloured_cumulative,
    "pyfzn_constructive_or": any,
}
