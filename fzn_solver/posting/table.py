"""Every predicate that pyfzn accepts."""

from __future__ import annotations

from functools import cache
from importlib import import_module

from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.names import described
from fzn_solver.posting.predicate import Predicate, mismatch, parameters_of, plainly_fits

# Each has a list PREDICATES. They are imported in this order, and only as far as a model needs.
_MODULES = (
    *("comparisons", "booleans", "selection", "sets", "permutations", "arithmetic"),
    *("scheduling", "spans", "extensional", "boxes", "apartness", "plants"),
)


@cache
def _rows(module: str) -> dict[tuple[str, int], Predicate]:
    predicates = import_module(f"fzn_solver.posting.{module}").PREDICATES
    return {(row.name, row.signature.count(",") + 1): row for row in predicates}


@cache
def find_predicate(name: str, argument_count: int) -> Predicate | None:
    return next(filter(None, (_rows(module).get((name, argument_count)) for module in _MODULES)), None)


def all_predicates() -> list[Predicate]:
    return [row for module in _MODULES for row in _rows(module).values()]


def predicate_of(constraint: Constraint) -> Predicate:
    """Of a valid constraint."""
    predicate = find_predicate(constraint.name, len(constraint.args))
    assert predicate is not None
    return predicate


def validate(model: Model, constraint: Constraint) -> None:
    """Raises InputError if the constraint has no row, or if the arguments do not fit it."""
    predicate = find_predicate(constraint.name, len(constraint.args))
    if predicate is None:
        raise model.source.error(constraint.offset, _why_unknown(constraint))
    fits = plainly_fits(parameters_of(predicate.signature), constraint.args)
    cause = None if fits else mismatch(predicate.signature, constraint.args)
    if cause is None and predicate.misfit is not None:
        cause = predicate.misfit(*constraint.args)
    if cause is not None:
        raise model.source.error(constraint.offset, f"{described(model, constraint)}: {cause}")


def _why_unknown(constraint: Constraint) -> str:
    counts = sorted(row.signature.count(",") + 1 for row in all_predicates() if row.name == constraint.name)
    if counts:
        return (
            f"{constraint.name} takes {' or '.join(map(str, counts))} arguments, not {len(constraint.args)}"
        )
    return (
        f"unknown predicate '{constraint.name}'. If this FlatZinc was made for another solver, "
        "compile the model again with `minizinc --solver pyfzn`"
    )
