"""Sums of variables, and conditions on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from fzn_solver.flatzinc.model import Expr, Variable


class Linear(NamedTuple):
    """A sum. Its variables lead their aliases and are in the model's order, so equal sums compare equal."""

    terms: tuple[tuple[Variable, int], ...] = ()
    constant: int = 0

    def plus(self, other: Linear, factor: int = 1) -> Linear:
        if not other.terms:
            return self.shifted(factor * other.constant)
        weights = dict(self.terms)
        for variable, weight in other.terms:
            weights[variable] = weights.get(variable, 0) + factor * weight
        return linear_of(weights, self.constant + factor * other.constant)

    def minus(self, other: Linear) -> Linear:
        return self.plus(other, -1)

    def shifted(self, amount: int) -> Linear:
        return Linear(self.terms, self.constant + amount) if amount else self

    def negated(self) -> Linear:
        return Linear(tuple([(variable, -weight) for variable, weight in self.terms]), -self.constant)

    def without(self, *variables: Variable) -> Linear:
        return Linear(tuple([term for term in self.terms if term[0] not in variables]), self.constant)

    def variables(self) -> list[Variable]:
        return [variable for variable, _ in self.terms]

    def weighted(self, weight: int) -> list[Variable]:
        """The variables that have this coefficient."""
        return [variable for variable, own in self.terms if own == weight]

    def variable(self) -> Variable | None:
        """If the sum is one variable and an offset."""
        return self.terms[0][0] if len(self.terms) == 1 and self.terms[0][1] == 1 else None

    def value(self, values: Sequence[Expr]) -> int:
        return self.constant + sum([weight * int(values[variable.index]) for variable, weight in self.terms])


def linear_of(weights: Mapping[Variable, int], constant: int = 0) -> Linear:
    terms = [term for term in weights.items() if term[1]]
    if len(terms) > 1:
        terms.sort(key=_position)
    return Linear(tuple(terms), constant)


def _position(term: tuple[Variable, int]) -> int:
    return term[0].index


def alone(variable: Variable, offset: int = 0) -> Linear:
    return Linear(((variable, 1),), offset)


@lru_cache(maxsize=4096)  # a large model has the same few again and again
def number(value: int) -> Linear:
    return Linear((), value)


class Relation(IntEnum):
    AT_MOST = 0
    EQUAL = 1
    UNEQUAL = 2


class Condition(NamedTuple):
    """The sum stands in this relation to zero."""

    sum: Linear
    relation: Relation
    cells: tuple[Expr, ...] = ()
    """As the model wrote them, before aliases were resolved."""

    def negated(self) -> Condition:
        if self.relation == Relation.AT_MOST:
            return Condition(self.sum.negated().shifted(1), Relation.AT_MOST, self.cells)
        opposite = Relation.UNEQUAL if self.relation == Relation.EQUAL else Relation.EQUAL
        return Condition(self.sum, opposite, self.cells)

    def admits(self, total: int) -> bool:
        if self.relation == Relation.AT_MOST:
            return total <= 0
        return (total == 0) == (self.relation == Relation.EQUAL)

    def holds(self, values: Sequence[Expr]) -> bool:
        return self.admits(self.sum.value(values))


def equality(variable: Variable, value: int) -> Condition:
    return Condition(Linear(((variable, 1),), -value), Relation.EQUAL)


ZERO, ONE = number(0), number(1)
ALWAYS = Condition(Linear(), Relation.EQUAL)
NEVER = Condition(Linear(), Relation.UNEQUAL)
