"""Works out, on demand, each variable as a curve of the one unknown that decides it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Variable
from fzn_solver.polling import checkpoint
from fzn_solver.structure.normal.cases import cases_of
from fzn_solver.structure.normal.choices import OneOf, one_of
from fzn_solver.structure.normal.curves import Curve, Piece, curve_of, identity, sum_of, table
from fzn_solver.structure.normal.functions import call_of
from fzn_solver.structure.normal.linear import Condition, Linear, Relation, alone, equality, number
from fzn_solver.structure.normal.logic import Logic

DEEPEST_DEFINITION = 24
MOST_RETREATS = 50
MOST_CHOICES = 1000
LEAST_EFFORT = 50_000
EFFORT_PER_CONSTRAINT = 20


class Definition(NamedTuple):
    curve: Curve
    sources: tuple[Constraint, ...]
    outputs: tuple[Variable, ...] = ()
    """If the sources hold for any root once these variables take their values, and so say nothing else."""


class _Circular(Exception):
    """A definition leads back to a variable that is being worked out."""


class Dependence:
    """A variable that nothing decides is its own root. So is any, once the effort allowed has been spent."""

    def __init__(self, logic: Logic) -> None:
        self._logic = logic
        self._sums = logic.sums
        self.definitions: dict[Variable, Definition] = {}
        self._unreal: dict[Variable, OneOf] = {}
        self._impossible: dict[Linear, set[int]] = {}
        self._curves: dict[Variable, Curve] = {}
        self._extremes: dict[Variable, tuple[int, int]] = {}
        self._open: set[Variable] = set()
        self._retreats = 0
        self._defined: dict[Constraint, list[Variable]] = {}
        self._effort_left = LEAST_EFFORT + EFFORT_PER_CONSTRAINT * len(self._sums.aliases.remaining)

    @contextmanager
    def sparing(self, effort: int) -> Iterator[None]:
        """Within the block, look at only so many more uses of variables."""
        withheld = max(0, self._effort_left - effort)
        self._effort_left -= withheld
        try:
            yield
        finally:
            self._effort_left = max(self._effort_left, 0) + withheld

    def curve(self, leader: Variable) -> Curve:
        curve = self._curves.get(leader)
        if curve is not None:
            return curve
        if leader in self._open:
            raise _Circular
        checkpoint()
        self._retreats = self._retreats if self._open else 0
        self._open.add(leader)
        try:
            self._effort_left -= len(self._sums.uses(leader))
            may_look = len(self._open) <= DEEPEST_DEFINITION and self._effort_left > 0
            definition = self._define(leader) if may_look else None
        finally:
            self._open.remove(leader)
        if leader not in self._curves:
            self._curves[leader] = (
                self._own(leader) if definition is None else self._adopt(leader, definition)
            )
        return self._curves[leader]

    def by_root(self, total: Linear) -> dict[Linear, Curve]:
        """Curves that sum to the terms. The constant is left out."""
        parts: dict[Linear, list[Curve]] = {}
        for variable, weight in total.terms:
            part = self.curve(variable).scaled(weight)
            parts.setdefault(part.root, []).append(part)
        return {root: sum_of(own) for root, own in parts.items()}

    def along(self, total: Linear) -> Curve | None:
        """If the sum has one root. Variables with one value count as constants."""
        parts, constant = [], total.constant
        for part in self.by_root(total).values():
            if len(total.terms) > 1 and part.is_point():
                constant += part.extremes()[0]
            else:
                parts.append(part)
        return parts[0].scaled(1, constant) if len(parts) == 1 else None

    def truth(self, condition: Condition) -> Curve | None:
        total = condition.sum
        is_difference = len(total.terms) == 2 and total.terms[0][1] == -total.terms[1][1]
        curve = self.along(total) or (self._of_difference(total) if is_difference else None)
        if curve is None:
            return None
        if condition.relation == Relation.AT_MOST:
            return curve.truth_of_at_most_zero()
        is_zero = curve.truth_of_within([(0, 0)])
        return is_zero if condition.relation == Relation.EQUAL else is_zero.scaled(-1, 1)

    def least(self, total: Linear) -> int:
        if not total.terms:
            return total.constant
        if len(total.terms) == 1:
            ((variable, weight),) = total.terms
            if variable not in self._extremes:
                self._extremes[variable] = self.curve(variable).extremes()
            return total.constant + weight * self._extremes[variable][weight < 0]
        return total.constant + sum([part.extremes()[0] for part in self.by_root(total).values()])

    def settled(self, total: Linear) -> Linear:
        """A constant, if that is all it can be."""
        least = self.least(total)
        return number(least) if least == -self.least(total.negated()) else total

    def choices(self, root: Linear) -> list[int]:
        """The values of a root that is a variable with few of them, and otherwise none."""
        variable = root.variable()
        if variable is None or (curve := self._own(variable)).size() > MOST_CHOICES:
            return []
        return [x for x, _ in curve.points() if x not in self._impossible.get(root, ())]

    def chosen(self, root: Linear, value: int) -> Condition:
        """That the root takes the value, in the model's own variables."""
        variable = root.terms[0][0]
        if variable in self._unreal:
            return equality(list(self._unreal[variable].values)[value], 1)
        return self._sums.simplified(equality(variable, value))

    def given(self, total: Linear, root: Linear, value: int) -> Linear | None:
        """What is left of a sum once a root has a value. None if there is no such solution."""
        terms, constant = [], total.constant
        for variable, weight in total.terms:
            curve = self.curve(variable)
            if curve.root != root and curve.is_point():
                constant += weight * curve.extremes()[0]
            elif curve.root != root:
                terms.append((variable, weight))
            elif (own := curve.at(value)) is not None:
                constant += weight * own
            else:
                return None
        return Linear(tuple(terms), constant)

    def indicator(self, root: Linear, value: int) -> Curve:
        return self._own(root.terms[0][0]).truth_of_within([(value, value)])

    def is_real(self, root: Linear) -> bool:
        return root.terms[0][0] not in self._unreal

    def _own(self, variable: Variable) -> Curve:
        group = self._unreal.get(variable)
        ranges = self._sums.domain(variable).ranges if group is None else [(0, len(group.values) - 1)]
        return identity(alone(variable), ranges)

    def _of_difference(self, total: Linear) -> Curve:
        (x, weight), (y, _) = total.terms
        (x_low, x_high), (y_low, y_high) = self._own(x).extremes(), self._own(y).extremes()
        difference = identity(Linear(((x, 1), (y, -1))), [(x_low - y_high, x_high - y_low)])
        return difference.scaled(weight, total.constant)

    def _adopt(self, variable: Variable, definition: Definition) -> Curve:
        """Where the value would be outside the variable's domain, there is no solution."""
        curve, domain = definition.curve, self._sums.domain(variable)
        if not curve.lies_in(domain) or max(map(abs, curve.extremes())) >= 2**62:
            definition = definition._replace(outputs=())
            possible = curve_of(curve.root, curve.where(curve.truth_of_within(domain.ranges)))
            if curve.size() <= MOST_CHOICES:
                lost = [x for x, _ in curve.points() if possible.at(x) is None]
                self._impossible.setdefault(curve.root, set()).update(lost)
            curve = possible
        self.definitions[variable] = definition
        return curve

    def _define(self, variable: Variable) -> Definition | None:
        """The ways are tried from the most telling on. Of a cycle, the variable asked for first is the root."""
        for source, value in self._only_values(variable):
            return Definition(identity(alone(variable), [(value, value)]), (source,))
        is_circular = False
        ways = [
            self._by_twin,
            self._by_meaning,
            self._by_call,
            self._by_table,
            self._by_choice,
            self._by_sum,
            self._by_cases,
        ]
        for way in ways:
            try:
                definition = next(way(variable), None)
            except _Circular:
                # A number that has cases is as likely to decide their conditions.
                is_circular |= way != self._by_cases or self._sums.aliases.is_boolean(variable)
                continue
            if definition is not None and variable not in definition.curve.root.variables():
                return definition
        self._retreats += is_circular
        if is_circular and len(self._open) > 1 and self._retreats <= MOST_RETREATS:
            raise _Circular
        return None

    def _only_values(self, variable: Variable) -> Iterator[tuple[Constraint, int]]:
        """An equation or a table may leave a variable no choice."""
        for source in self._sums.uses(variable):
            if source.name in ("int_lin_eq", "bool_lin_eq"):
                terms, constant = self._sums.comparison(source).sum
                if len(terms) == 1 and terms[0][0] is variable and constant % terms[0][1] == 0:
                    yield source, -constant // terms[0][1]
            elif source.name == "pyfzn_table":
                cells, numbers = source.args
                for position, cell in enumerate(cells):
                    column = set(numbers[position :: len(cells)]) if cell is variable else ()
                    yield from ((source, value) for value in column if len(column) == 1)

    def _by_twin(self, flag: Variable) -> Iterator[Definition]:
        """An older Boolean that two clauses make equal, as MiniZinc does for the presence of an optional value."""
        links = [
            c
            for c in self._sums.uses(flag)
            if c.name == "bool_clause" and len(c.args[0]) == len(c.args[1]) == 1
        ]
        implied = {link.args[0][0]: link for link in links if link.args[1][0] is flag}
        for link in links:
            twin = link.args[1][0]
            if (
                link.args[0][0] is flag
                and twin in implied
                and type(twin) is Variable
                and twin.index < flag.index
            ):
                truth = self.along(self._sums.of(twin))
                yield from [Definition(truth, (link, implied[twin]))] if truth else []

    def _by_meaning(self, flag: Variable) -> Iterator[Definition]:
        meaning = self._logic.meaning(flag)
        if meaning and not meaning.is_half and (truth := self.truth(meaning.condition)):
            yield Definition(self._of_leader(meaning.source.args[-1], truth), (meaning.source,), (flag,))

    def _of_leader(self, cell: Variable, curve: Curve) -> Curve:
        _, sign, offset = self._sums.aliases.resolve(cell)
        return curve.scaled(sign, -sign * offset)

    def _by_call(self, variable: Variable) -> Iterator[Definition]:
        for source in self._sums.uses(variable):
            call = None if source.name.startswith("int_l") else call_of(source)
            if call is None or self._sums.of(call.result).variables() != [variable]:
                continue
            operands = self._on_one_root(call.operands)
            if operands and (curve := call.apply(operands)):
                is_total = all(curve.size() == operand.size() for operand in operands)
                yield Definition(self._of_leader(call.result, curve), (source,), (variable,) * is_total)

    def _on_one_root(self, cells: list[Expr]) -> list[Curve]:
        curves: dict[int, Curve] = {}
        for position, cell in enumerate(cells):
            if type(cell) is Variable:
                leader, sign, offset = self._sums.aliases.resolve(cell)
                curves[position] = self.curve(leader).scaled(sign, offset)
                if curves[position].root != next(iter(curves.values())).root:
                    return []
        like = next(iter(curves.values()), None)
        return [curves.get(k) or like.scaled(0, int(cell)) for k, cell in enumerate(cells)] if like else []

    def _by_table(self, variable: Variable) -> Iterator[Definition]:
        """The first column that tells all rows apart decides the others."""
        for source in self._sums.uses(variable):
            if source.name != "pyfzn_table":
                continue
            cells, numbers = source.args
            columns = [(self._sums.of(cell), numbers[k :: len(cells)]) for k, cell in enumerate(cells)]
            keys = [
                (total, column)
                for total, column in columns
                if total.terms and len(set(column)) == len(column)
            ]
            own = next(k for k, (total, _) in enumerate(columns) if total.variables() == [variable])
            if keys and keys[0][0].variables() != [variable] and (key := self.along(keys[0][0])):
                rows = dict(zip(keys[0][1], columns[own][1], strict=True))
                if key.size() <= MOST_CHOICES:
                    curve = table(key.root, [(x, rows.get(value)) for x, value in key.points()])
                    yield Definition(self._of_leader(cells[own], curve), (source,))

    def _by_choice(self, flag: Variable) -> Iterator[Definition]:
        """Defines all the flags of the group at once."""
        group = one_of(self._sums, flag)
        if group is None or any(member in self._curves for member in group.values):
            return
        if not group.is_real:
            self._unreal[group.selector] = group
        own = self._own(group.selector)
        is_total = group.is_real and own.lies_in(IntSet.of(group.values.values()))
        for member, value in group.values.items():
            curve = self._curves[member] = own.truth_of_within([(value, value)])
            self.definitions[member] = Definition(curve, group.sources, tuple(group.values) * is_total)
        yield self.definitions[flag]

    def _by_sum(self, variable: Variable) -> Iterator[Definition]:
        for source in self._sums.uses(variable):
            if source.name != "int_lin_eq" or variable not in self._defined_by(source):
                continue
            total = self._sums.comparison(source).sum
            weight, rest = dict(total.terms)[variable], total.without(variable)
            is_flag = self._sums.flag_values
            if (not is_flag(variable) or all(map(is_flag, rest.variables()))) and (curve := self.along(rest)):
                is_total = len(self.by_root(rest)) == 1
                yield Definition(curve.scaled(-weight), (source,), (variable,) * is_total)

    def _defined_by(self, equation: Constraint) -> list[Variable]:
        """It may define a variable that is alone on its side, or its newest."""
        if equation not in self._defined:
            terms = self._sums.comparison(equation).sum.terms
            sides = [[term for term in terms if term[1] > 0], [term for term in terms if term[1] < 0]]
            candidates = [side[0] for side in sides if len(side) == 1] + list(terms[-1:])
            self._defined[equation] = [variable for variable, weight in candidates if abs(weight) == 1]
        return self._defined[equation]

    def _by_cases(self, variable: Variable) -> Iterator[Definition]:
        """`if c then x else y`, and one implication per mode."""
        found = cases_of(self._logic, variable)
        covered: dict[Linear, list[Piece]] = {}
        wholes: dict[Linear, Curve] = {}
        is_total = found.is_all
        for guards, value in found.cases:
            truths = [self.truth(guard) for guard in guards]
            guard = _all_of(truths)
            value = self.settled(value)
            curve = guard and (self.along(value) if value.terms else guard.scaled(0, value.constant))
            if guard is None or curve is None or curve.root != guard.root:
                is_total = False
                continue
            wholes[guard.root] = guard
            covered.setdefault(guard.root, []).extend(curve.where(guard))
        for root, pieces in covered.items():
            curve = curve_of(root, _without_overlaps(pieces))
            if curve.plus(wholes[root]).size() == wholes[root].size():
                # GuardedValues that overlap are more likely those of another variable, read backwards.
                is_exclusive = Curve(root, tuple(pieces)).size() == curve.size()
                is_total = is_total and is_exclusive and len(covered) == 1
                if is_exclusive or self._sums.aliases.is_boolean(variable):
                    yield Definition(curve, found.sources, (variable, *found.flags) * is_total)


def _all_of(truths: list[Curve | None]) -> Curve | None:
    product = truths[0] if truths else None
    for truth in truths[1:]:
        product = product.times(truth) if product and truth and truth.root == product.root else None
    return product


def _without_overlaps(pieces: list[Piece]) -> Iterator[Piece]:
    """Where two cases apply, a solution agrees with both."""
    reached = None
    for piece in sorted(pieces):
        if reached is None or reached < piece.high:
            yield piece if reached is None else piece._replace(low=max(piece.low, reached + 1))
            reached = piece.high
