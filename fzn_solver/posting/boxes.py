"""Boxes that lie apart in some dimension: diffn and geost."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import combinations, product
from math import prod

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, negation
from fzn_solver.flatzinc.model import Expr, IntSet, rows_of
from fzn_solver.posting import linear
from fzn_solver.posting.arithmetic import times
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate, misfit_rows
from fzn_solver.posting.resources import Load, cumulative
from fzn_solver.posting.selection import index_choices, minimum
from fzn_solver.propagators.scheduling.boxes import PlacedBoxes
from fzn_solver.propagators.scheduling.task import PostedTask, Side

Box = list[PostedTask]  # one task per dimension
Rectangle = tuple[Sequence[int], Sequence[int]]  # offsets and sizes
LARGEST_VOLUME = 2**50
MOST_BOXES_WITH_PAIRS = 400


def _post_diffn(context: Context, x: Expr, y: Expr, dx: Expr, dy: Expr, *, is_strict: bool) -> None:
    origins, sizes = (
        [cell for pair in zip(a, b, strict=True) for cell in pair] for a, b in ((x, y), (dx, dy))
    )
    _post_diffn_k(context, 2, origins, sizes, is_strict)


def _post_diffn_k(
    context: Context, width: int, origins: list[Expr], sizes: list[Expr], is_strict: bool
) -> None:
    boxes = [
        list(box)
        for box in rows_of(width, list(map(context.task, context.views(origins), context.views(sizes))))
    ]
    solidity = [TRUE if is_strict else _is_solid(context, box) for box in boxes]
    counted = [(box, is_solid) for box, is_solid in zip(boxes, solidity, strict=True) if is_solid != FALSE]
    if len(counted) <= MOST_BOXES_WITH_PAIRS:
        _separate_pairs(context, counted)
    else:
        sides = [([(task.head, task.tail) for task in box], is_solid) for box, is_solid in counted]
        context.engine.post(PlacedBoxes(sides))
    if width > 1:
        _add_projections(context, [box for box, _ in counted if _is_measurable(context, box)])


def _separate_pairs(context: Context, boxes: list[tuple[Box, Literal]]) -> None:
    order = context.order
    for (a, a_is_solid), (b, b_is_solid) in combinations(boxes, 2):
        sides = [side for p, q in zip(a, b, strict=True) for side in (order(p, q), order(q, p))]
        context.one_of([a_is_solid, b_is_solid], sides)


def _is_solid(context: Context, box: Box) -> Literal:
    return context.conjunction(negation(context.equals(task.duration, 0)) for task in box)


def _is_measurable(context: Context, box: Box) -> bool:
    reach = [
        max(-context.lower(t.head.view), context.upper(t.head.view)) + context.upper(t.duration) for t in box
    ]
    return (
        all(context.lower(task.duration) >= 0 for task in box)
        and prod(2 * r + 1 for r in reach) < LARGEST_VOLUME
    )


def _add_projections(context: Context, boxes: list[Box]) -> None:
    """Along each axis, the boxes' cross-sections must fit in that of their bounding box."""
    if len(boxes) < 3:
        return
    axes = range(len(boxes[0]))
    extents = [_extent(context, [box[axis] for box in boxes]) for axis in axes]
    if prod(context.upper(extent) + 1 for extent in extents) >= LARGEST_VOLUME:
        return
    for axis in axes:
        across = [other for other in axes if other != axis]
        loads = [
            Load(box[axis], _product(context, [box[other].duration for other in across])) for box in boxes
        ]
        cumulative(context, loads, _product(context, [extents[other] for other in across]), redundant=True)


def _extent(context: Context, tasks: list[PostedTask]) -> View:
    first, minus_last = (
        _least(context, [task.head for task in tasks]),
        _least(context, [task.tail for task in tasks]),
    )
    extent = context.new_int(0, -context.lower(first) - context.lower(minus_last))
    linear.equal(context, [(1, first), (1, minus_last), (1, extent)], 0)
    return extent


def _least(context: Context, sides: list[Side]) -> View:
    moments = []
    for view, offset, _ in sides:
        moments.append(
            view
            if offset == 0
            else context.new_int(context.lower(view) + offset, context.upper(view) + offset)
        )
        linear.equal(context, [(1, moments[-1]), (-1, view)], offset)
    least = context.new_int(min(map(context.lower, moments)), min(map(context.upper, moments)))
    minimum(context, least, moments)
    return least


def _product(context: Context, factors: list[View]) -> View:
    def multiply(x: View, y: View) -> View:
        result = context.new_int(context.lower(x) * context.lower(y), context.upper(x) * context.upper(y))
        times(context, x, y, result)
        return result

    return reduce(multiply, factors)


def _post_geost(context: Context, width: int, *args: Expr) -> None:
    sizes, offsets, shapes, origins, kinds = args
    rectangles = list(zip(rows_of(width, offsets), rows_of(width, sizes), strict=True))
    objects = []
    for origin, kind in zip(rows_of(width, context.views(origins)), context.views(kinds), strict=True):
        choices = index_choices(context, kind, len(shapes))
        context.one_of([], [chosen for chosen, _ in choices])
        objects.append([(chosen, origin, [rectangles[r - 1] for r in shapes[k]]) for chosen, k in choices])
    for a, b in combinations(objects, 2):
        per_shapes = [_separate_shapes(context, *p, *q) for p, q in product(a, b)]
        if len(per_shapes) > 1 and all(per_shapes):
            # Whatever the shapes are, some side of one of their pairs of rectangles holds.
            for k in range(max(map(len, per_shapes))):
                context.cases.add([], [side for pairs in per_shapes for side in pairs[k % len(pairs)]])


def _separate_shapes(
    context: Context,
    a_chosen: Literal,
    a_origin: Sequence[View],
    a_shape: list[Rectangle],
    b_chosen: Literal,
    b_origin: Sequence[View],
    b_shape: list[Rectangle],
) -> list[list[Literal]]:
    """Gives, for each pair of rectangles, its sides. Each side implies both shapes."""
    pairs = []
    for (a_offset, a_size), (b_offset, b_size) in product(a_shape, b_shape):
        sides = []
        for k, (x, y) in enumerate(zip(a_origin, b_origin, strict=True)):
            shift = a_offset[k] - b_offset[k]
            for first, gap, second in ((x, shift + a_size[k], y), (y, b_size[k] - shift, x)):
                sides.append(context.new_bool())
                context.difference(first, gap, second, sides[-1])
                context.implies(sides[-1], a_chosen)
                context.implies(sides[-1], b_chosen)
        context.one_of([a_chosen, b_chosen], sides)
        pairs.append(sides)
    return pairs


def _misfit_geost(
    width: int, sizes: Expr, offsets: Expr, shapes: list[IntSet], origins: Expr, kinds: Expr
) -> str | None:
    if cause := misfit_rows(width, sizes):
        return cause
    if len(origins) != width * len(kinds):
        return f"{len(kinds)} objects need {width * len(kinds)} coordinates, not {len(origins)}"
    if any(low < 1 or high > len(sizes) // width for shape in shapes for low, high in shape.ranges):
        return "a shape names a rectangle that does not exist"
    return None


_COLUMNS = "var int[n], var int[n], var int[n], var int[n]"
PREDICATES = [
    Predicate("fzn_diffn", _COLUMNS, partial(_post_diffn, is_strict=True), Phase.RESOURCES),
    Predicate("fzn_diffn_nonstrict", _COLUMNS, partial(_post_diffn, is_strict=False), Phase.RESOURCES),
    Predicate(
        "pyfzn_diffn_k",
        "int, var int[n], var int[n], bool",
        _post_diffn_k,
        Phase.RESOURCES,
        lambda width, cells, *_: misfit_rows(width, cells),
    ),
    Predicate(
        "pyfzn_geost",
        "int, int[n], int[n], set[], var int[], var int[]",
        _post_geost,
        Phase.RESOURCES,
        _misfit_geost,
    ),
]
