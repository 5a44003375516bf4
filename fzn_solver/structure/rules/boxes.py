"""diffn and geost. Rectangles that are all one unit high are tasks, and their rows are machines."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, rows_of
from fzn_solver.structure.draft import Draft
from fzn_solver.structure.normal.linear import ONE
from fzn_solver.structure.rules.resources import add_resource, claims_of, on_machine
from fzn_solver.structure.schedule import Box, Kind, Packing, Resource

MOST_ROWS = 200
MOST_OPTIONS = 100_000
Columns = Sequence[list[Expr]]


def recover(draft: Draft) -> None:
    sums = draft.form.sums
    for source in sums.named("fzn_diffn", "fzn_diffn_nonstrict"):
        _diffn(draft, source, source.args[:2], source.args[2:], source.name == "fzn_diffn")
    for source in sums.named("pyfzn_diffn_k"):
        width, *matrices, is_strict = source.args
        width = width if matrices[0] else 1
        origins, sizes = ([cells[k::width] for k in range(width)] for cells in matrices)
        _diffn(draft, source, origins, sizes, is_strict)
    for source in sums.named("pyfzn_geost"):
        _geost(draft, source, *source.args)


def _diffn(draft: Draft, source: Constraint, origins: Columns, sizes: Columns, is_strict: bool) -> None:
    """Takes one column per dimension."""
    if len(origins) == 1:
        origins, sizes = [*origins, [0] * len(origins[0])], [*sizes, [1] * len(sizes[0])]
    readings = [(_rows(draft, origins, sizes, axis), axis) for axis in (1, 0)] if len(origins) == 2 else []
    rows, axis = min(
        ((rows, axis) for rows, axis in readings if rows), key=lambda r: len(r[0]), default=([], 0)
    )
    if not rows:
        corners, extents = zip(*origins, strict=True), zip(*sizes, strict=True)
        boxes = [
            Box(corner, extent, [0] * len(origins)) for corner, extent in zip(corners, extents, strict=True)
        ]
        draft.packings += [Packing("diffn", boxes, source)] * bool(boxes)
        return
    draft.restated.add(source)
    draft.findings["machines from rows of rectangles"] += len(rows)
    claims = claims_of(draft, [True] * len(origins[0]), origins[1 - axis], sizes[1 - axis])
    chooser = next((cell for cell in origins[axis] if not isinstance(cell, int)), 0)
    for row in rows:
        resource = Resource(Kind.MACHINE, "diffn", [source], ignores_empty=not is_strict)
        resource = resource._replace(chosen_by=(chooser, row) if len(rows) > 1 else None)
        add_resource(draft, resource, on_machine(draft, claims, origins[axis], row), (1 - axis) * len(claims))


def _rows(draft: Draft, origins: Columns, sizes: Columns, axis: int) -> list[int]:
    """The numbers of the machines, if this axis picks among few of them."""
    sums = draft.form.sums
    if any(sums.of(size) != ONE for size in sizes[axis]):
        return []
    domains = [
        sums.domain(total.terms[0][0]).mapped(total.terms[0][1], total.constant)
        if total.terms
        else IntSet.of([total.constant])
        for total in map(sums.of, origins[axis])
    ]
    rows = IntSet(bounds for domain in domains for bounds in domain.ranges)
    if rows.size() > MOST_ROWS or sum(domain.size() for domain in domains) > MOST_OPTIONS:
        return []
    is_solid = all(draft.form.timing.least(sums.of(length)) >= 0 for length in sizes[1 - axis])
    return list(rows) if is_solid else []


def _geost(draft: Draft, source: Constraint, width: int, *args: Expr) -> None:
    sizes, offsets, origins = (rows_of(width, args[k]) for k in (0, 1, 3))
    shapes = list(enumerate(args[2], 1))
    boxes = [
        Box(origin, sizes[part - 1], offsets[part - 1], (kind, number))
        for (origin, kind), (number, shape) in product(zip(origins, args[4], strict=True), shapes)
        for part in shape
    ]
    draft.packings += [Packing("geost", boxes, source)] * bool(boxes)
