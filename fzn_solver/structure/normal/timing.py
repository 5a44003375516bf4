"""The precedences that a model states outright, and the bounds and distances that follow from them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Variable
from fzn_solver.polling import polled
from fzn_solver.structure.normal.dependence import Dependence
from fzn_solver.structure.normal.linear import Linear, Relation, alone, number
from fzn_solver.structure.normal.sums import Sums

MOST_TERMS = 100
MOST_READINGS = 3  # of one sum: `s + d <= t` is also d before t
MOST_VISITS = 2000


class Arc(NamedTuple):
    """before + lag <= after."""

    before: Variable
    after: Variable
    lag: Linear
    is_tight: bool = False  # holds with equality


class Timing:
    """A lag is a constant, or a sum that cannot be negative."""

    def __init__(self, sums: Sums, dependence: Dependence) -> None:
        self._sums = sums
        self._dependence = dependence
        self.leaving: dict[Variable, list[Arc]] = {}
        self.entering: dict[Variable, list[Arc]] = {}
        self.sources: set[Constraint] = set()
        """All else rests on these, so none may be dropped."""
        self._limits: list[Linear] = []
        for source in sums.named("int_lin_le", "int_le", "int_lt", "int_lin_eq", "int_eq"):
            if difference := sums.difference(source):  # most are, and this is quicker
                self._add(source, Arc(difference[0], difference[1], number(difference[2])))
            elif type(source.args[1]) is not list or len(source.args[1]) <= MOST_TERMS:
                total, relation, _ = sums.comparison(source)
                is_tight = relation == Relation.EQUAL
                self._read(source, [total, total.negated()] if is_tight else [total], is_tight)
        for source in sums.named("int_max", "int_min", "array_int_maximum", "array_int_minimum"):
            result, cells = source.args if "array" in source.name else (source.args[2], source.args[:2])
            signs = (1, -1) if "max" in source.name else (-1, 1)
            self._read(source, [sums.weighted(signs, (cell, result)) for cell in polled(cells)])
        for source in sums.named("pyfzn_span"):
            self._read(source, self._within_span(*source.args))

    def _within_span(self, _: Expr, start: Expr, length: Expr, *columns: list[Expr]) -> Iterator[Linear]:
        for presence, part, duration in zip(*columns, strict=True):
            if presence is True:
                yield self._sums.weighted((1, -1), (start, part))
                yield self._sums.weighted((1, 1, -1, -1), (part, duration, start, length))

    def _read(self, source: Constraint, totals: Iterable[Linear], is_tight: bool = False) -> None:
        """Each total is at most zero."""
        for total in totals:
            if len(total.terms) == 1 and abs(total.terms[0][1]) == 1 and not self._is_flag(total.terms[0][0]):
                self._limits.append(total)
                self.sources.add(source)
            earlier, later = total.weighted(1), total.weighted(-1)
            if len(total.terms) > 2:
                earlier, later = ([x for x in side if not self._is_flag(x)] for side in (earlier, later))
            for before in earlier if len(later) == 1 and len(earlier) <= MOST_READINGS else []:
                lag = total.without(before, later[0])
                if not lag.terms or self._cannot_be_negative(lag):
                    self._add(source, Arc(before, later[0], lag, is_tight))

    def _add(self, source: Constraint, arc: Arc) -> None:
        self.leaving.setdefault(arc.before, []).append(arc)
        self.entering.setdefault(arc.after, []).append(arc)
        self.sources.add(source)

    def _is_flag(self, variable: Variable) -> bool:
        return bool(self._sums.flag_values(variable))

    def _cannot_be_negative(self, lag: Linear) -> bool:
        """Domains mostly tell, which spares the curves. A big-M is ruled out by them too."""
        ends = [(weight, self._sums.domain(variable).ranges) for variable, weight in lag.terms]
        least = lag.constant + sum([w * (r[0][0] if w > 0 else r[-1][1]) for w, r in ends if r])
        is_big_m = any(self._is_flag(x) and len(lag.terms) == 1 for x, _ in lag.terms)
        return least >= 0 or (not is_big_m and self._dependence.least(lag) >= 0)

    def least(self, total: Linear) -> int:
        """A lower bound that uses the precedences too."""
        if not total.terms:
            return total.constant
        lows, highs = self._bounds
        own = 0
        for variable, weight in total.terms:
            bounds = lows if weight > 0 else highs
            own += weight * bounds[variable] if variable in bounds else self._least_term(variable, weight)
        least = total.constant + own
        if len(total.terms) > 1:
            least = max(least, self._least_by_arc(total), self._dependence.least(total))
        return least

    def most(self, total: Linear) -> int:
        return -self.least(total.negated())

    def cannot_be_positive(self, total: Linear) -> bool:
        """As `most(total) <= 0`, but quick where the bounds alone tell."""
        lows, highs = self._bounds
        bounds = [(weight, (highs if weight > 0 else lows).get(variable)) for variable, weight in total.terms]
        known = [weight * bound for weight, bound in bounds if bound is not None]
        return (len(known) == len(bounds) and total.constant + sum(known) <= 0) or self.most(total) <= 0

    def _least_term(self, variable: Variable, weight: int) -> int:
        return self._dependence.least(Linear(((variable, weight),)))

    def _least_by_arc(self, total: Linear) -> int:
        """Of `end - start`."""
        arcs = [arc for start in total.weighted(-1) for arc in self.leaving.get(start, [])]
        rests = [
            total.without(arc.before, arc.after).plus(arc.lag)
            for arc in arcs
            if (arc.after, 1) in total.terms
        ]
        return max(map(self._dependence.least, rests or [total]))

    @cached_property
    def _bounds(self) -> tuple[dict[Variable, int], dict[Variable, int]]:
        """One sweep each way. Any order is sound, and a topological one is exact."""
        limited = [limit.terms[0][0] for limit in self._limits]
        order = self._depth_first([*self.leaving, *limited])
        lows = {x: ranges[0][0] if (ranges := self._sums.domain(x).ranges) else 0 for x in order}
        highs = {x: ranges[-1][1] if (ranges := self._sums.domain(x).ranges) else 0 for x in order}
        for ((x, weight),), constant in self._limits:
            if weight > 0:
                highs[x] = min(highs[x], -constant)
            else:
                lows[x] = max(lows[x], constant)
        arcs = [
            (arc, self._dependence.least(arc.lag)) for x in polled(order) for arc in self.leaving.get(x, [])
        ]
        for arc, lag in arcs:
            highs[arc.before] = min(highs[arc.before], highs[arc.after] - lag)
        for arc, lag in reversed(arcs):
            lows[arc.after] = max(lows[arc.after], lows[arc.before] + lag)
        return lows, highs

    def _depth_first(self, origins: list[Variable]) -> list[Variable]:
        """Each comes after those that it precedes, unless they are on a cycle."""
        finished: list[Variable] = []
        seen: set[Variable] = set()
        stack = [(origin, False) for origin in reversed(origins)]
        while stack:
            variable, is_done = stack.pop()
            if is_done:
                finished.append(variable)
            elif variable not in seen:
                seen.add(variable)
                stack.append((variable, True))
                stack += [(arc.after, False) for arc in self.leaving.get(variable, [])]
        return finished

    def reach(self, origin: Variable) -> dict[Variable, Linear]:
        """For each variable that is sure to be later, by how much at least. Only the first lag stays a sum."""
        distances: dict[Variable, tuple[int, Linear]] = {}
        pending = [(origin, Linear())]
        for visits, (variable, distance) in enumerate(pending):
            for arc in self.leaving.get(variable, []) if visits < MOST_VISITS else []:
                lag = self._dependence.least(arc.lag)
                further = arc.lag if variable is origin else distance.shifted(lag)
                least = self._dependence.least(further)
                is_further = arc.after not in distances or least > distances[arc.after][0]
                if lag >= 0 and arc.after is not origin and is_further:
                    distances[arc.after] = least, further
                    pending.append((arc.after, further))
        return {variable: distance for variable, (_, distance) in distances.items()}

    def window(self, variable: Variable) -> tuple[int, int]:
        return self.least(alone(variable)), self.most(alone(variable))
