"""Works out the lattice of each float from its definition, and restates comparisons over the multiples."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from math import ceil, floor, gcd, inf, lcm, prod
from typing import NamedTuple

from fzn_solver.flatzinc.model import Variable
from fzn_solver.flatzinc.rationals import HIDDEN_ERROR, SMALL_GRAIN, Reading
from fzn_solver.flatzinc.refusals import MANY_DIVISORS, TOO_FINE, refusal_of, refusal_of_any
from fzn_solver.floats import margins
from fzn_solver.floats.definitions import Bound, Branches, Definition, Definitions
from fzn_solver.floats.lattice import End, Lattice, plus, times
from fzn_solver.floats.margins import SHARP, Quantity
from fzn_solver.floats.precision import moved
from fzn_solver.floats.relations import MINUS_ONE, ONE, Function, Number, Relations, Sum
from fzn_solver.floats.values import ValueSets
from fzn_solver.polling import polled

HUGE = 1e300  # stands in for a distance that has no bound
FINEST = 2**1000  # a denominator past which the numbers would only grow slow
NEGLIGIBLE = 1e-14  # beside another constant, for one that may be zero
# Shares of a comparison's step, within which a total is taken to mean the multiple of that step next to it.
NEAR_A_STEP = 1e-4
NEAR_A_STEP_AFTER_CANCELLING = 1 / 30
NEAR_ZERO = 1e-3
WORST_BOUND_ERROR = 1e-6  # relative, however large the errors of the constants that went into it
ACCUMULATED_ERROR = 1e-13  # relative to the widest value, in a bound that MiniZinc works out


class Comparison(NamedTuple):
    """A sum of multiples with whole weights. It counts as equal to the total within `error` of it."""

    weights: dict[Variable, int]
    total: Fraction
    error: Fraction | int = 0
    doubt: Fraction | int = 0


class Lattices:
    """Raises InputError if the numbers grow too large, or a divisor has too many values."""

    def __init__(self, relations: Relations, definitions: Definitions) -> None:
        self._relations = relations
        self._definitions = definitions
        self._lattices: dict[Variable, Lattice] = {}
        self.redundant: set[Sum] = set()
        """The limits that follow from the definition of their variable."""
        self.reciprocals: dict[Function, dict[int, Reading]] = {}
        """By the multiple of the divisor."""
        self._values = ValueSets(definitions, self.of)
        for self._variable, definition in polled(definitions.of.items()):
            self._lattices[self._variable] = self._lattice_by(definition)
            self._apply_limits(self._variable, definition)

    def of(self, number: Number) -> Lattice:
        if isinstance(number, Reading):
            sign = (number.value.numerator > 0) - (number.value.numerator < 0)
            return Lattice(
                abs(number.value), sign, sign, margins.constant_part(number).blur if number.doubt else SHARP
            )
        if number.kind == "float":
            return self._lattices[number]
        ranges = number.domain.ranges if number.domain is not None else ()
        return Lattice(ONE.value, ranges[0][0], ranges[-1][1]) if ranges else Lattice(ONE.value, -inf, inf)

    def adopt(self, variable: Variable, lattice: Lattice) -> None:
        """Give a lattice to a float that the model does not have."""
        self._lattices[variable] = lattice

    def result_of(self, function: Function) -> Lattice:
        """Return the lattice of a function's value, whatever its result is defined by."""
        self._variable = function.result
        if function.name == "times":
            return self._product([self.of(operand) for operand in function.operands])
        if function.name == "reciprocal":
            return self._choice([self.of(reading) for reading in self._reciprocals(function).values()])
        function.operands = self._without_residues(function.operands)
        operands = [self.of(operand) for operand in polled(function.operands)]
        whole = self._choice(operands)
        if function.name == "abs":
            return whole._replace(low=max(0, whole.low, -whole.high), high=max(-whole.low, whole.high))
        if function.name == "maximum" and operands:
            return whole._replace(low=whole.multiple(max(own.ends()[0] for own in operands)))
        if function.name == "minimum" and operands:
            return whole._replace(high=whole.multiple(min(own.ends()[1] for own in operands)))
        return whole

    def comparison(self, own: Sum, *, is_exact: bool = False) -> Comparison:
        """Restate a sum over the multiples. It has no tolerance if `is_exact`, as when it sets a variable."""
        if not is_exact:  # or else its residues went when its variable's lattice was worked out
            self._drop_residues(own)
        terms = {x: weight.value for x, weight in own.terms.items() if weight.value}
        step, wholes = self._common_step(
            [(weight, self.of(x).step) for x, weight in terms.items()], own.terms
        )
        weights, (error, doubt) = dict(zip(terms, wholes, strict=True)), self._tolerances(own, step)
        if not doubt:
            return Comparison(weights, own.total.value / step)
        return Comparison(
            weights, own.total.value / step, Fraction(0 if is_exact else error) / step, Fraction(doubt) / step
        )

    def _tolerances(self, own: Sum, step: Fraction) -> tuple[float, float]:
        """Return how far apart the two sides may be and count as equal, and how far apart and still be equal."""
        total, weights = own.total, own.terms.values()
        has_doubt = total.doubt or total.leeway or any(weight.doubt for weight in weights)
        if not has_doubt and all(self.of(x).blur == SHARP for x in own.terms):
            return 0.0, 0.0
        parts = [self._term(x, weight) for x, weight in own.terms.items()]
        constant = margins.constant_part(Reading(-total.value))
        blur = margins.blur_of_sum([*parts, constant])
        unit = margins.as_float(*step.as_integer_ratio())
        own_error, own_doubt = _tolerances_of_total(total, unit, is_on_lattice=total.value % step == 0)
        most = HIDDEN_ERROR * (
            constant.size() + sum(margins.constant_part(weight).size() for weight in weights)
        )
        error = min(max(blur.error.absolute, min(blur.doubt.absolute, NEAR_A_STEP * unit)), most)
        return min(own_error + error, HUGE), min(own_doubt + blur.doubt.absolute, HUGE)

    def _term(self, variable: Variable, weight: Reading) -> Quantity:
        return margins.product_of(self.of(variable).part(), margins.constant_part(weight))

    def _drop_residues(self, own: Sum, defined: Variable | None = None) -> None:
        """Take as zero a weight such as `0.1 + 0.2 - 0.3`, if its term is negligible beside the other weights."""
        if not (own.total.leeway or any(weight.leeway for weight in own.terms.values())):
            return
        others = {x: weight for x, weight in own.terms.items() if x is not defined}
        beside = max((abs(weight.value) for weight in others.values() if not weight.may_be_zero()), default=0)
        for x, weight in others.items():
            if beside and weight.value and weight.may_be_zero():
                size = self._term(x, weight).size()
                if size <= NEGLIGIBLE * beside:
                    own.terms[x] = moved(weight, Fraction(0))
                elif size <= HIDDEN_ERROR * beside:
                    own.terms[x] = Reading(weight.value, weight.leeway, weight.leeway)
        if defined and own.total.may_be_zero() and abs(own.total.value) <= HIDDEN_ERROR * beside:
            own.total = moved(own.total, Fraction(0))._replace(leeway=0.0)

    def _without_residues(self, operands: list[Number]) -> list[Number]:
        if not any(isinstance(operand, Reading) and operand.may_be_zero() for operand in operands):
            return operands
        tiny = HIDDEN_ERROR * min(1.0, max(self.of(operand).part().size() for operand in operands))
        return [
            moved(x, Fraction(0))
            if isinstance(x, Reading) and x.may_be_zero() and abs(x.value) <= tiny
            else x
            for x in operands
        ]

    def _lattice_by(self, definition: Definition) -> Lattice:
        variable = self._variable
        match definition:
            case Function():
                return self.result_of(definition)
            case Sum():
                return self._solved(definition, variable)
            case Branches(equations, is_optional=False):
                return self._choice([self._solved(equation, variable) for equation in equations])
            case Branches(equations):  # while it is absent, it rests within its limits
                limits = [
                    own for own in self._definitions.uses[variable] if isinstance(own, Sum) and own.is_limit()
                ]
                return self._choice([self._solved(own, variable) for own in equations + limits])
            case Bound(comparisons):
                return self._choice([self._solved(own, variable) for own in comparisons])._replace(
                    low=-inf, high=inf
                )

    def _solved(self, equation: Sum, variable: Variable) -> Lattice:
        """Return the lattice of the values of the variable at which the two sides are equal."""
        self._drop_residues(equation, variable)
        own, total = equation.terms[variable], equation.total
        others = [(x, weight) for x, weight in equation.terms.items() if x is not variable]
        lattices = [self.of(x) for x, _ in others]
        products = [
            (weight.value, lattice.step) for (_, weight), lattice in zip(others, lattices, strict=True)
        ]
        step, wholes = self._common_step([*products, (total.value, 1)])
        low: End = wholes.pop()
        high: End = low
        for lattice, whole in zip(lattices, wholes, strict=True):
            least, most = sorted((times(lattice.low, -whole), times(lattice.high, -whole)))
            low, high = plus(low, least), plus(high, most)
        step, (low, high) = step / abs(own.value), (low, high) if own.value.numerator > 0 else (-high, -low)
        is_sharp = all(lattice.blur == SHARP for lattice in lattices)
        if is_sharp and not (total.doubt or any(weight.doubt for weight in equation.terms.values())):
            return Lattice(step, low, high)
        negated = margins.product_of(margins.constant_part(total), margins.constant_part(MINUS_ONE))
        blur = margins.blur_of_sum([*(self._term(x, weight) for x, weight in others), negated])
        size = Lattice(step * abs(own.value), low, high, blur).part()
        return Lattice(step, low, high, margins.product_of(size, margins.constant_part(_inverse(own))).blur)

    def _choice(self, lattices: list[Lattice]) -> Lattice:
        """Return a lattice that holds all of these."""
        step, wholes = self._common_step([(lattice.step, 1) for lattice in lattices])
        ends = [
            times(end, whole)
            for own, whole in zip(lattices, wholes, strict=True)
            for end in (own.low, own.high)
        ]
        blurs = [own.blur for own in lattices if own.blur != SHARP]
        return Lattice(step, min(ends, default=0), max(ends, default=0), margins.blur_of_choice(blurs))

    def _product(self, factors: list[Lattice]) -> Lattice:
        ends: list[End] = [1]
        for factor in factors:
            corners = [times(x, y) for x in ends for y in (factor.low, factor.high)]
            ends = [min(corners), max(corners)]
        step, _ = self._common_step([(prod((factor.step for factor in factors), start=Fraction(1)), 1)])
        if all(factor.blur == SHARP for factor in factors):
            return Lattice(step, ends[0], ends[-1])
        return Lattice(
            step, ends[0], ends[-1], reduce(margins.product_of, (factor.part() for factor in factors)).blur
        )

    def _common_step(
        self, products: list[tuple[Fraction, Fraction | int]], culprits: Iterable[Variable] = ()
    ) -> tuple[Fraction, list[int]]:
        """Return the greatest step of which each product is a whole multiple, and those multiples."""
        # Plain integers, since fractions would take most of the time to load a model.
        ratios = [(a.numerator * b.numerator, a.denominator * b.denominator) for a, b in products]
        common = 1
        for top, bottom in ratios:
            if (common := lcm(common, bottom)) > FINEST or abs(top) > FINEST**2:
                raise refusal_of_any(self._relations.model, list(culprits) or [self._variable], TOO_FINE)
        wholes = [top * (common // bottom) for top, bottom in ratios]
        divisor = gcd(*wholes) or common
        return Fraction(divisor, common), [whole // divisor for whole in wholes]

    def _apply_limits(self, variable: Variable, definition: Definition) -> None:
        """Narrow a lattice by its variable's domain, and note the ends that MiniZinc only worked out."""
        implied = lattice = self._lattices[variable]
        for limit in self._definitions.uses[variable]:
            if not (isinstance(limit, Sum) and limit.is_limit()):
                continue
            if not isinstance(definition, Bound) and _follows(limit, variable, implied):
                self.redundant.add(limit)
                continue
            weights, total, _, doubt = self.comparison(limit)
            if isinstance(definition, Bound) and limit in definition.comparisons:
                doubt = Fraction(0)  # the limit sets the variable
            if weights[variable] > 0:
                lattice = lattice._replace(high=min(lattice.high, floor(total + doubt)))
            else:
                lattice = lattice._replace(low=max(lattice.low, ceil(-total - doubt)))
        if lattice.low <= lattice.high:  # or else the limits themselves refute the model
            self._lattices[variable] = lattice

    def _reciprocals(self, function: Function) -> dict[int, Reading]:
        if function not in self.reciprocals:
            (divisor,) = function.operands
            lattice, multiples = self.of(divisor), self._values.multiples_of(divisor)
            if multiples is None:
                raise refusal_of(self._relations.model, function.source, MANY_DIVISORS)
            values = {multiple: multiple * lattice.step for multiple in sorted(multiples - {0})}
            self.reciprocals[function] = {
                multiple: self._relations.precision.rounded(
                    _inverse(Reading(value, *(margin.at(abs(float(value))) for margin in lattice.blur)))
                )
                for multiple, value in polled(values.items())
            }
        return self.reciprocals[function]


def _tolerances_of_total(total: Reading, step: float, *, is_on_lattice: bool) -> tuple[float, float]:
    """Return the error and the doubt of a comparison's total, now that the step of its other side is known."""
    if is_on_lattice and not total.error:
        return 0.0, 0.0
    is_guess = total.doubt > total.error > 0
    error, doubt = (
        max(total.error, min(total.doubt, NEAR_A_STEP * step)),
        max(total.doubt, is_guess * NEAR_A_STEP * step),
    )
    if total.leeway <= step * (NEAR_ZERO if total.may_be_zero() else NEAR_A_STEP_AFTER_CANCELLING):
        doubt = max(doubt, total.leeway)
        error = max(error, total.leeway) if total.leeway <= 2 * SMALL_GRAIN else error
    return error, max(error, doubt)


def _follows(limit: Sum, variable: Variable, lattice: Lattice) -> bool:
    """Whether all of a lattice is within the limit, but for the error with which MiniZinc works out bounds."""
    weight, total = limit.terms[variable], limit.total
    (top, bottom), step = weight.value.as_integer_ratio(), lattice.step
    extreme = lattice.high if top > 0 else lattice.low
    if isinstance(extreme, float):
        return False
    # The greatest value of the term, and the total, over one denominator.
    left = extreme * top * step.numerator * total.value.denominator
    right = total.value.numerator * bottom * step.denominator
    if left <= right or limit.relation == "lt":
        return left < right or (left == right and limit.relation == "le")
    if abs(weight.value) != 1 or abs(total.value) > HUGE:
        return False
    end = abs(float(total.value))
    noise = lattice.blur.doubt.at(end) + total.doubt + total.leeway * total.may_be_zero()
    noise += ACCUMULATED_ERROR * lattice.part().size() if total.doubt else 0.0
    excess = extreme * weight.value * step - total.value
    is_within_a_step = lattice.blur != SHARP or excess <= total.error or excess <= lattice.step / 2
    return is_within_a_step and excess <= min(noise, WORST_BOUND_ERROR * max(end, 1.0))


def _inverse(reading: Reading) -> Reading:
    square = margins.as_float(*(reading.value**2).as_integer_ratio())
    return Reading(1 / reading.value, *(distance and distance / square for distance in reading[1:3]))
