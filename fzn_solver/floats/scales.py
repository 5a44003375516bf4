"""Finds for each float variable a scale: a whole number that makes it an integer in every solution."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm, prod

from fzn_solver.flatzinc.model import Variable
from fzn_solver.floats.relations import Domain, Function, Number, Relation, Sum
from fzn_solver.polling import checkpoint, polled

LARGEST = 2**62  # of a scale, and of a scaled constant
Scales = Mapping[Variable, int]


def scales_of(relations: Sequence[Relation]) -> dict[Variable, int]:
    """A variable that is left out is continuous, as far as can be seen. A scale may be past `LARGEST`."""
    unknowns = [set(_floats_in(relation)) for relation in polled(relations)]
    uses = defaultdict(list)
    for number, variables in enumerate(unknowns):
        for x in variables:
            uses[x].append(number)
    scales: dict[Variable, int] = {}
    ready = deque(number for number, variables in enumerate(unknowns) if len(variables) == 1)
    while ready:
        checkpoint()
        number = ready.popleft()
        variable = next(iter(unknowns[number]), None)
        if variable and (scale := _scale_by(relations[number], variable, scales)):
            scales[variable] = scale
            for use in uses[variable]:
                unknowns[use].remove(variable)
                ready += [use] * (len(unknowns[use]) == 1)
    return scales


def scale_of(number: Number, scales: Scales) -> int:
    if isinstance(number, Variable):
        return scales[number] if number.kind == "float" else 1
    return number.denominator


def common_scale(scales: Iterable[int]) -> int:
    """Gives up once past `LARGEST`, so that no number grows to thousands of digits."""
    common = 1
    for scale in scales:
        if (common := lcm(common, scale)) > LARGEST:
            return LARGEST + 1
    return common


def scale_of_result(function: Function, scales: Scales) -> int:
    own = [scale_of(operand, scales) for operand in function.operands]
    return min(prod(own), LARGEST + 1) if function.name == "times" else common_scale(own)


def _floats_in(relation: Relation) -> Iterable[Variable]:
    match relation:
        case Sum():
            numbers: Iterable[Number] = relation.terms
        case Function():
            numbers = [*relation.operands, relation.result]
        case Domain():
            numbers = [relation.number]
    return (number for number in numbers if isinstance(number, Variable) and number.kind == "float")


def _scale_by(relation: Relation, variable: Variable, scales: Scales) -> int | None:
    """If the relation leaves the variable only separate values. Its other variables have scales."""
    match relation:
        case Sum(terms, "eq", total, ""):
            steps = [weight / scale_of(x, scales) for x, weight in terms.items() if x is not variable]
            return common_scale((step / terms[variable]).denominator for step in (total, *steps))
        case Function() if variable not in relation.operands:
            return scale_of_result(relation, scales)
        case Domain(_, ranges) if all(low == high for low, high in ranges):
            return common_scale(low.denominator for low, _ in ranges if isinstance(low, Fraction))
    return None
