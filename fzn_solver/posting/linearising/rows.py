"""Collects linear rows over views, and ties the literals in them to their integers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, minus, negation, positive
from fzn_solver.posting.context import Context
from fzn_solver.posting.linear import Terms, negated, simplified

LARGEST_NUMBER = 10**10  # of a coefficient or a bound, for the sake of floats
MOST_SPELT_VALUES = 1000
Weighted = Iterable[tuple[int, Literal]]


class Row(NamedTuple):
    """The sum is at most the limit or, for an equation, is the limit."""

    terms: Terms
    limit: int
    is_equation: bool = False


class TooLarge(Exception):
    pass


class Rows:
    """Every row holds in every solution that the root still allows."""

    def __init__(self, context: Context, most_terms: int) -> None:
        self.context = context
        self.all: list[Row] = []
        self.tours: list[list[dict[int, Literal]]] = []
        """For each circuit and node, the literal of each successor."""
        self.terms_left = most_terms
        self._flags: dict[View, dict[int, View]] = {}  # per integer and bound, whether it is reached
        self._valued: set[View] = set()  # the integers with an equality literal in some row
        self._spelt: dict[View, None] = {}
        self._mentioned: set[View] = set()

    def add(
        self,
        terms: Terms,
        limit: int,
        *,
        truths: Weighted = (),
        is_equation: bool = False,
        guard: Literal = TRUE,
    ) -> None:
        """`truths` are further terms, in which a literal counts as 0 or 1."""
        terms = list(terms)
        for coefficient, literal in truths:
            view, offset = self.indicator(literal)
            terms.append((coefficient, view))
            limit -= coefficient * offset
        if guard != TRUE:
            self._add_with_big_m(terms, limit, guard)
            if is_equation:
                self._add_with_big_m(negated(terms), -limit, guard)
            return
        terms, limit = simplified(self.context, terms, limit)
        if terms and self.is_modest(terms, limit) and (is_equation or self._highest(terms) > limit):
            self.all.append(Row(terms, limit, is_equation))
            self._note_views(terms)
            self.terms_left -= len(terms)
            if self.terms_left < 0:
                raise TooLarge

    def _note_views(self, terms: Terms) -> None:
        for _, view in terms:
            if (own := positive(view)) not in self._mentioned:
                self._mentioned.add(own)
                if (owner := self.context.engine.speaks_of(own)) != own:
                    self._valued.add(owner)

    def _add_with_big_m(self, terms: Terms, limit: int, guard: Literal) -> None:
        terms, limit = simplified(self.context, terms, limit)
        if self.is_modest(terms, limit) and (excess := self._highest(terms) - limit) > 0:
            self.add(terms, limit + excess, truths=[(excess, guard)])

    def _highest(self, terms: Terms) -> int:
        return sum([coefficient * self.context.upper(view) for coefficient, view in terms])

    def is_modest(self, terms: Terms, limit: int) -> bool:
        lower, upper = self.context.lower, self.context.upper
        largest = max([max(c, upper(view), -lower(view)) for c, view in terms], default=0)
        return largest < LARGEST_NUMBER and abs(limit) < LARGEST_NUMBER**1.5

    def clause(self, literals: Sequence[Literal]) -> None:
        if TRUE not in map(self.context.settled, literals):
            self.add([], -1, truths=[(-1, literal) for literal in literals])

    def count(self, literals: Iterable[Literal], most: int, *, is_equation: bool) -> None:
        self.add([], most, truths=[(1, literal) for literal in literals], is_equation=is_equation)

    def indicator(self, literal: Literal) -> tuple[View, int]:
        """A view and an offset that sum to 1 if the literal holds, and otherwise to 0."""
        context = self.context
        view, bound = literal = context.settled(literal)
        if literal in (TRUE, FALSE):
            return context.constant(0), int(literal == TRUE)
        if context.upper(view) - context.lower(view) == 1:
            return view, -context.lower(view)
        if view != positive(view):
            return minus(self.indicator(negation(literal))[0]), 1
        flags = self._flags.setdefault(view, {})
        if bound not in flags:
            flags[bound] = context.as_view(literal)
        return flags[bound], 0

    def spell_out(self, view: View) -> dict[int, Literal]:
        """The literal of each value."""
        self._spelt[positive(view)] = None
        return self.context.value_literals(view)

    def mentions(self, view: View) -> bool:
        return positive(view) in self._mentioned

    def speaks_of_values(self, view: View) -> bool:
        return positive(view) in self._spelt or positive(view) in self._valued

    def tie_literals(self) -> None:
        """To be called last."""
        for view in dict.fromkeys([*self._spelt, *sorted(self._valued), *self._flags]):
            size = self.context.engine.domain_size(view)
            is_spelt = view in self._spelt or size <= 2 + 2 * len(self._equalities(view))
            if is_spelt and size <= MOST_SPELT_VALUES:
                self._tie_all_values(view)
            elif self.context.is_bounded(view):
                self._tie_some_values(view)
                self._tie_bounds(view)

    def _equalities(self, view: View) -> list[tuple[int, Literal]]:
        known = self.context.engine.values.equalities_of(view) if view in self._valued else []
        return [(value, literal) for value, literal in known if self.context.engine.contains(view, value)]

    def _tie_all_values(self, view: View) -> None:
        values = self.context.value_literals(view)
        if len(values) > 1:
            self.count(values.values(), 1, is_equation=True)
            least = min(values)
            steps = [(value - least, literal) for value, literal in values.items()]
            self.add([(-1, view)], -least, truths=steps, is_equation=True)
        for bound, flag in list(self._flags.get(view, {}).items()):
            above = [(1, literal) for value, literal in values.items() if value >= bound]
            below = [(1, literal) for value, literal in values.items() if value < bound]
            if len(above) <= len(below):
                self.add([(-1, flag)], 0, truths=above, is_equation=True)
            else:
                self.add([(1, flag)], 1, truths=below, is_equation=True)

    def _tie_some_values(self, view: View) -> None:
        low, high = self.context.lower(view), self.context.upper(view)
        if known := dict(self._equalities(view)):
            self.count(known.values(), 1, is_equation=False)
            self.add([(-1, view)], -low, truths=[(value - low, literal) for value, literal in known.items()])
            self.add([(1, view)], high, truths=[(high - value, literal) for value, literal in known.items()])

    def _tie_bounds(self, view: View) -> None:
        low, high = self.context.lower(view), self.context.upper(view)
        flags = {k: flag for k, flag in sorted(self._flags.get(view, {}).items()) if low < k <= high}
        if not flags:
            return
        for weaker, stronger in pairwise(flags.values()):
            self.add([(1, stronger), (-1, weaker)], 0)
        self.add([(-1, view), *((k - before, flags[k]) for before, k in pairwise([low, *flags]))], -low)
        tops = [(k - after, flags[k]) for k, after in pairwise([*flags, high + 1])]
        self.add([(1, view), *tops], min(flags) - 1)
