"""Every predicate that pyfzn accepts."""

from __future__ import annotations

from fzn_solver.flatzinc.model import Constraint, Model
from fzn_solver.posting import (
    apartness,
    arithmetic,
    booleans,
    boxes,
    comparisons,
    resources,
    selection,
    spans,
)
from fzn_solver.posting.predicate import Predicate, mismatch

TABLE: dict[tuple[str, int], Predicate] = {
    (predicate.name, predicate.signature.count(",") + 1): predicate
    for module in (apartness, boxes, arithmetic, booleans, comparisons, resources, selection, spans)
    for predicate in module.PREDICATES
}


def predicate_of(constraint: Constraint) -> Predicate:
    return TABLE[constraint.name, len(constraint.args)]


def validate(model: Model) -> None:
    """Raise InputError at the first constraint that no predicate fits."""
    for constraint in model.constraints:
        predicate = TABLE.get((constraint.name, len(constraint.args)))
        if predicate is None:
            raise model.source.error(constraint.offset, _why_unknown(constraint))
        cause = mismatch(predicate.signature, constraint.args)
        if cause is None and predicate.misfit is not None:
            cause = predicate.misfit(*constraint.args)
        if cause is not None:
            raise model.source.error(constraint.offset, f"{constraint.name}: {cause}")


def _why_unknown(constraint: Constraint) -> str:
    counts = sorted(count for name, count in TABLE if name == constraint.name)
    if counts:
        return (
            f"{constraint.name} takes {' or '.join(map(str, counts))} arguments, not {len(constraint.args)}"
        )
    return (
        f"unknown predicate '{constraint.name}'. If this FlatZinc was made for another solver, "
        "compile the model again with `minizinc --solver pyfzn`"
    )
