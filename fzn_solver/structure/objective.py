"""Decomposes an objective into a weighted sum of costs, by following the sums that bound it from below."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.polling import checkpoint
from fzn_solver.structure.normal.linear import Linear, Relation, linear_of
from fzn_solver.structure.normal.sums import COMPARISONS, CONDITIONALS, Sums


class Decomposition(NamedTuple):
    """In every solution, what was decomposed is at least `costs`."""

    costs: Linear = Linear()
    subtotals: tuple[Variable, ...] = ()
    """The variables that were replaced by their sums, from the top down."""
    is_exact: bool = True
    """Whether only equations were followed, so that the two are equal."""


class _Floor(NamedTuple):
    """A linear constraint that bounds a variable, or its negation, from below."""

    source: Constraint
    sum: Linear
    """All of it, the variable included. It is at most zero, or zero."""
    is_equation: bool
    is_negated: bool
    """Whether an equation has to be read the other way round."""

    def under(self, variable: Variable) -> Linear:
        rest = self.sum.without(variable)
        return rest.negated() if self.is_negated else rest


class Decomposer:
    """Splits sums that are minimised, without the help of the `unusable` constraints.

    A variable that `is_cost` is never split. Any other is split by the linear constraint that defines it.
    With `keeps_bounds`, that must bound it as well as its own domain does, so that cores lose nothing.
    """

    def __init__(
        self,
        sums: Sums,
        is_cost: Callable[[Variable], bool] = lambda _: False,
        unusable: Iterable[Constraint] = (),
        *,
        keeps_bounds: bool = False,
    ) -> None:
        self._sums = sums
        self._is_cost = is_cost
        self._spent = set(unusable)  # each constraint is tried once, which also rules out circles
        self._keeps_bounds = keeps_bounds
        self._weights: dict[Constraint, dict[Variable, int]] = {}

    def decomposed(self, total: Linear) -> Decomposition:
        subtotals: list[Variable] = []
        weights: dict[Variable, int] = {}
        pending, constant, is_exact = list(total.terms), total.constant, True
        for variable, weight in pending:
            checkpoint()
            floor = self._definition(variable, 1 if weight > 0 else -1, is_top=len(pending) == 1)
            if floor is None:
                weights[variable] = weights.get(variable, 0) + weight
                continue
            self._spent.update(self._sums.uses(variable))
            subtotals.append(variable)
            terms, rest = floor.under(variable)
            pending += [(x, abs(weight) * own) for x, own in terms]
            constant += abs(weight) * rest
            is_exact &= floor.is_equation
        return Decomposition(linear_of(weights, constant), tuple(subtotals), is_exact)

    def _definition(self, variable: Variable, sign: int, *, is_top: bool) -> _Floor | None:
        if (self._sums.flag_values(variable) and not is_top) or self._is_cost(variable):
            return None
        floors = list(self._floors(variable, sign))
        if is_top and (longest := _longest(floors)):
            return longest
        if len(floors) > 1:  # MiniZinc declares a variable after those that define it
            floors = [x for x in floors if x.is_equation and x.sum.terms[-1][0] is variable]
        if not floors:
            return None
        self._spent.add(floors[0].source)
        is_weaker = self._keeps_bounds and self._is_weaker(floors[0].under(variable), variable, sign)
        return None if is_weaker else floors[0]

    def _floors(self, variable: Variable, sign: int) -> Iterator[_Floor]:
        for use in self._sums.uses(variable):
            relation = None if use in self._spent or use.name in CONDITIONALS else COMPARISONS.get(use.name)
            if relation in (Relation.AT_MOST, Relation.EQUAL):
                total, is_equation = self._sums.comparison(use).sum, relation == Relation.EQUAL
                if use not in self._weights:
                    self._weights[use] = dict(total.terms)
                own = sign * self._weights[use].get(variable, 0)
                if len(total.terms) > 1 and (own == -1 or (own == 1 and is_equation)):
                    yield _Floor(use, total, is_equation, own == 1)

    def _is_weaker(self, total: Linear, variable: Variable, sign: int) -> bool:
        """Return whether a sum can be below the variable's domain, by a part that is negative."""
        parts = [total.constant, *(self._least(x, weight) for x, weight in total.terms)]
        return sum(parts) < self._least(variable, sign) and min(parts) < 0

    def _least(self, variable: Variable, weight: int) -> int:
        ranges = self._sums.domain(variable).ranges or [(0, 0)]  # an empty one refutes the model anyway
        return weight * (ranges[0][0] if weight > 0 else ranges[-1][1])


def _longest(floors: list[_Floor]) -> _Floor | None:
    """Return the longest floor, unless several are about as long, as under a maximum."""
    sizes = [len(floor.sum.terms) - 1 for floor in floors]
    most = max(sizes, default=0)
    rivals = sum(2 * size > most for size in sizes)
    return floors[sizes.index(most)] if rivals == 1 or (rivals == 2 and most > 2) else None
