"""Matches a model with its twin: a second compilation of it, which also states its names.

The two are seldom equal. MiniZinc numbers variables as it meets them, and whether it shares a subexpression
depends on when it collects garbage. So identifiers agree only up to some point, and the rest is matched by shape.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping
from itertools import pairwise

from fzn_solver.flatzinc.model import Annotation, Constraint, Model, Variable
from fzn_solver.flatzinc.starts import START_ARGUMENTS
from fzn_solver.polling import polled

Labelling = Mapping[Variable, Hashable]
"""What stands for a variable in both models. One that is missing matches any other that is."""


Partners = dict[Variable, Variable]
"""For variables of the twin, those of the model."""
_NUMBERED = "X_INTRODUCED_"


def partners_if_equal(named: Iterable[Variable], twin: Model, model: Model) -> Partners:
    """Return partners only if the twin has each of the model's constraints, as one with other random data has not."""
    theirs = _by_shape(twin.constraints, {x: x.name for x in twin.variables})
    if not _by_shape(model.constraints, {x: x.name for x in model.variables}).keys() <= theirs.keys():
        return {}
    by_identifier = {variable.name: variable for variable in model.variables}
    return {x: by_identifier[x.name] for x in named if x.name in by_identifier}


def partners_by_shape(named: Container[Variable], twin: Model, model: Model) -> Partners:
    """Return partners for the named variables of a twin that is known to come from the same model and data."""
    # The scheduling constraints come in the order in which the model states them, so they are the best evidence.
    theirs, ours = ([c for c in own.constraints if c.name in START_ARGUMENTS] for own in (twin, model))
    partners = _agreed(named, matching_constraints(theirs, {}, ours, {}))
    taken = {x: y for y, x in partners.items()}
    for y, x in _with_same_identifiers(twin, model):
        if y in named and partners.get(y, x) is x and taken.get(x, y) is y:
            partners[y], taken[x] = x, y
        elif y in named:
            break
    matches = matching_constraints(twin.constraints, partners, model.constraints, {x: x for x in taken})
    extended = _agreed(named, matches) | partners
    return extended if _keeps_order(extended) else partners


def _with_same_identifiers(twin: Model, model: Model) -> Iterator[tuple[Variable, Variable]]:
    """Yield the variables that the author named, and the numbered ones up to the first that differs."""
    ours = {variable.name: variable for variable in model.variables}
    yield from ((y, ours[y.name]) for y in twin.variables if _number(y) < 0 and y.name in ours)
    # Only the naming keeps a variable that no constraint needs.
    needed = {
        cell
        for constraint in polled(twin.constraints)
        if constraint.name != "pyfzn_name"
        for cell in constraint.cells()
        if type(cell) is Variable
    }
    theirs = [y for y in twin.variables if y in needed or y.name in ours]
    numbered = (sorted((x for x in own if _number(x) >= 0), key=_number) for own in (theirs, model.variables))
    for y, x in zip(*numbered, strict=False):
        if (y.name, y.kind, y.domain) != (x.name, x.kind, x.domain):
            return
        yield y, x


def _agreed(named: Container[Variable], matches: Iterable[tuple[Constraint, Constraint]]) -> Partners:
    """Return the pairs of variables that stand in the same places, each with no other."""
    pairs = {
        (y, x)
        for theirs, ours in matches
        for y, x in zip(theirs.cells(), ours.cells(), strict=True)
        if type(y) is Variable and y in named
    }
    counts = Counter(variable for pair in pairs for variable in pair)
    return {y: x for y, x in pairs if counts[y] == counts[x] == 1}


def _keeps_order(partners: Partners) -> bool:
    numbers = sorted((_number(y), _number(x)) for y, x in partners.items() if _number(y) >= 0)
    return all(earlier[1] < later[1] for earlier, later in pairwise(numbers))


def _number(variable: Variable) -> int:
    """Return the number that MiniZinc has given a variable, or -1 if it has a name."""
    digits = variable.name.removeprefix(_NUMBERED).removesuffix("_")
    return int(digits) if digits.isdigit() else -1


def matching_constraints(
    twin: list[Constraint], in_twin: Labelling, model: list[Constraint], in_model: Labelling
) -> Iterator[tuple[Constraint, Constraint]]:
    """Yield pairs of a constraint of the twin and the same one in the model."""
    theirs = _by_shape(twin, in_twin)
    for shape, constraints in polled(_by_shape(model, in_model).items()):
        originals = theirs.get(shape, [])
        # MiniZinc 2.6 writes some constraints in an order that differs from run to run.
        by_identifiers = {_identifiers(original): original for original in originals}
        same = [by_identifiers.get(_identifiers(constraint)) for constraint in constraints]
        if len(by_identifiers) == len(originals) == len(same) and None not in same:
            originals = [original for original in same if original]
        if len(originals) == len(constraints):
            yield from zip(originals, constraints, strict=True)


def _by_shape(constraints: list[Constraint], labelling: Labelling) -> dict[Hashable, list[Constraint]]:
    """Group the constraints that differ only in their variables without a label."""
    groups: dict[Hashable, list[Constraint]] = defaultdict(list)
    for constraint in polled(constraints):
        cells = [
            (cell.kind, labelling.get(cell))
            if type(cell) is Variable
            else repr(cell)
            if type(cell) is Annotation
            else cell
            for cell in constraint.cells()
        ]
        groups[constraint.name, *cells].append(constraint)
    return groups


def _identifiers(constraint: Constraint) -> tuple[str, ...]:
    return tuple(cell.name for cell in constraint.cells() if isinstance(cell, Variable))
