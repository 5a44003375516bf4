"""Reads off a model what there is to draw. It needs no solution, and never looks at the engine."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Model, Variable
from fzn_solver.posting.predicate import rows_of
from fzn_solver.presolve.aliases import Aliases
from fzn_solver.presolve.disjunctions import Disjunctions

NOTHING_TO_DRAW = "the model has no scheduling constraint to draw"


class Use(NamedTuple):
    """A task on a resource. Each field is a variable or a constant."""

    start: Expr
    duration: Expr
    present: Expr = True
    demand: Expr = 1
    machine: Expr = None  # if the solution decides the resource
    twin: int = 0  # tells apart tasks that are fixed to the same times

    def key(self) -> Hashable:
        """The same for one task on different resources."""
        return self.start if isinstance(self.start, Variable) else (self.start, self.duration, self.twin)


class Resource(NamedTuple):
    kind: str
    uses: list[Use]
    constraints: list[Constraint]
    has_lane: bool = True
    capacity: Expr = None  # if it has a load profile
    is_upper: bool = True
    machine: int | None = None  # takes only the uses whose `machine` has this value


class Group(NamedTuple):
    """A task that is made of others: one of them, or the span of them all."""

    whole: Use
    parts: list[Use]
    is_span: bool


class Box(NamedTuple):
    origin: list[Expr]
    size: list[Expr]
    offset: list[int]
    shape: Expr = None  # the box is there only if this variable...
    in_shape: int | None = None  # ...has this value


class Packing(NamedTuple):
    kind: str
    boxes: list[Box]
    constraint: Constraint


Drawable = Resource | Group | Packing


def resources_of(model: Model) -> list[Drawable]:
    """For a model that has been validated."""
    found: list[Drawable] = []
    for constraint in model.constraints:
        if reader := _READERS.get(constraint.name):
            found += reader(constraint, *constraint.args)
    found += _pairwise_machines(model, [item for item in found if isinstance(item, Resource)])
    return [item for item in found if isinstance(item, Group) or item[1]]


def _uses(present: list[Expr], start: list[Expr], duration: list[Expr], *more: list[Expr]) -> list[Use]:
    seen: Counter[Hashable] = Counter()
    uses = []
    for use in (Use(*row) for row in zip(start, duration, present, *more, strict=True)):
        uses.append(use._replace(twin=seen[use.key()]))
        seen[use.key()] += 1
    return uses


def _lane(kind: str, constraint: Constraint, *columns: list[Expr]) -> Iterator[Drawable]:
    yield Resource(kind, _uses(*columns[:3]), [constraint])


def _two_lanes(constraint: Constraint, *columns: list[Expr]) -> Iterator[Drawable]:
    for group in (columns[:3], columns[3:]):
        yield from _lane("disjoint_tasks", constraint, *group)


def _cumulative(constraint: Constraint, *args: Expr) -> Iterator[Drawable]:
    """With room for one, it is a machine."""
    is_machine = args[4] == 1
    yield Resource("cumulative", _uses(*args[:4]), [constraint], is_machine, None if is_machine else args[4])


def _cumulatives(constraint: Constraint, *args: Expr) -> Iterator[Drawable]:
    uses, (bounds, is_upper, first) = _uses(*args[:5]), args[5:]
    for machine, bound in enumerate(bounds, first):
        yield Resource("machine", uses, [constraint], True, bound, is_upper, machine)


def _group(
    constraint: Constraint, present: Expr, start: Expr, duration: Expr, *parts: Expr
) -> Iterator[Drawable]:
    yield Group(Use(start, duration, present), _uses(*parts), constraint.name == "pyfzn_span")


def _diffn(constraint: Constraint, *columns: list[Expr]) -> Iterator[Drawable]:
    boxes = [Box([x, y], [dx, dy], [0, 0]) for x, y, dx, dy in zip(*columns, strict=True)]
    yield Packing("diffn", boxes, constraint)


def _diffn_k(constraint: Constraint, width: int, origins: Expr, sizes: Expr, _: bool) -> Iterator[Drawable]:
    if width == 1:
        yield from _lane("diffn", constraint, [True] * len(origins), origins, sizes)
        return
    rows = zip(rows_of(width, origins), rows_of(width, sizes), strict=True)
    yield Packing("diffn", [Box(list(origin), list(size), [0] * width) for origin, size in rows], constraint)


def _geost(constraint: Constraint, width: int, *args: Expr) -> Iterator[Drawable]:
    sizes, offsets, origins = (rows_of(width, args[k]) for k in (0, 1, 3))
    shapes = list(enumerate(args[2], 1))
    boxes = [
        Box(list(origin), list(sizes[part - 1]), list(offsets[part - 1]), kind, number)
        for (origin, kind), (number, shape) in product(zip(origins, args[4], strict=True), shapes)
        for part in shape
    ]
    yield Packing("geost", boxes, constraint)


def _pairwise_machines(model: Model, stated: list[Resource]) -> Iterator[Drawable]:
    """The machines spelt out as `a + d <= b \\/ b + e <= a`, but for those that only repeat the stated ones."""
    found = Disjunctions(model, Aliases(model))
    pairs = defaultdict(list)
    for precedence in found.first_halves:
        pairs[precedence.first].append(precedence)
    on_large = {start for starts in found.resources for start in starts}
    small = [[p.first, p.second] for p in found.first_halves if not {p.first, p.second} <= on_large]
    shares = [_shares(resource) for resource in stated]
    for starts in (*found.resources, *small):
        members = set(starts)
        own = [p for start in starts for p in pairs[start] if p.second in members]
        if not all(any(s.get(p.first, 0) + s.get(p.second, 0) > 1 for s in shares) for p in own):
            uses = [Use(start, found.durations[start]) for start in starts]
            yield Resource("disjunctive", uses, [p.constraint for p in own])


def _shares(resource: Resource) -> dict[Expr, Fraction]:
    """By start, how much of the resource each task is sure to take."""
    capacity = 1 if resource.capacity is None else resource.capacity
    if not isinstance(capacity, int) or capacity < 1:
        return {}
    certain = [use for use in resource.uses if use.present is True and use.machine is None]
    return {use.start: Fraction(use.demand, capacity) for use in certain if isinstance(use.demand, int)}


def _mandatory(reader: Callable[..., Iterator[Drawable]]) -> Callable[..., Iterator[Drawable]]:
    return lambda constraint, start, *rest: reader(constraint, [True] * len(start), start, *rest)


_ON_TASKS: dict[str, Callable[..., Iterator[Drawable]]] = {
    "disjunctive": partial(_lane, "disjunctive"),
    "disjunctive_strict": partial(_lane, "disjunctive"),
    "cumulative": _cumulative,
    "cumulatives": _cumulatives,
}
_READERS: dict[str, Callable[..., Iterator[Drawable]]] = {
    **{f"fzn_{name}": _mandatory(reader) for name, reader in _ON_TASKS.items()},
    **{f"pyfzn_{name}_opt": reader for name, reader in _ON_TASKS.items()},
    **{
        f"pyfzn_{name}": partial(_lane, name)
        for name in ("disjunctive_or_same_start", "disjunctive_or_same_end", "coloured_cumulative")
    },
    "pyfzn_disjoint_tasks": _two_lanes,
    "pyfzn_alternative": _group,
    "pyfzn_span": _group,
    "fzn_diffn": _diffn,
    "fzn_diffn_nonstrict": _diffn,
    "pyfzn_diffn_k": _diffn_k,
    "pyfzn_geost": _geost,
}
