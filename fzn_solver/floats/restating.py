"""Writes the integer constraints that stand for a model's relations on floats."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Variable
from fzn_solver.flatzinc.rationals import Reading
from fzn_solver.flatzinc.refusals import TOO_FINE, refusal_of, refusal_of_any
from fzn_solver.floats.definitions import Bound, Branches, Definitions
from fzn_solver.floats.inference import Comparison, Lattices
from fzn_solver.floats.lattice import Lattice, plus, times
from fzn_solver.floats.relations import MINUS_ONE, ONE, ZERO, Function, Number, Relations, Sum, new_variable
from fzn_solver.polling import polled

LARGEST = 2**62  # of a scaled constant
ENDLESS = 2**63 - 1
Linear = tuple[list[int], list[Variable]]


class Restatement:
    """Each float variable gives way to its multiple, which has the same index.

    A comparison is *doubtful* if the true constants could decide it the other way. If `is_liberal`, each of those
    may go either way where it is that close, and has a Boolean in `flips` that says it went against the reading.
    """

    def __init__(
        self, relations: Relations, definitions: Definitions, lattices: Lattices, *, is_liberal: bool
    ) -> None:
        self.multiples = {x: _multiple_of(x, lattices.of(x)) for x in polled(definitions.of)}
        self.variables = [self.multiples.get(x, x) for x in polled(relations.variables)]
        self.constraints: list[Constraint] = []
        self.doubtful: list[Constraint] = []
        self.flips: list[Variable] = []
        self._model = relations.model
        self._definitions = definitions
        self._lattices = lattices
        self._is_liberal = is_liberal
        self._settings: set[Sum] = set()  # the comparisons that give a float its value
        self._certain: set[Sum] = set()  # those of them that some value meets, whatever the constants are
        for x, definition in polled(definitions.of.items()):
            self._note(x, definition, relations.presences.get(x))
        for item in polled(relations.items):
            if isinstance(item, Constraint):  # a float among its arguments stays, for validation to refuse
                self.constraints.append(item)
                continue
            self._source = item.source
            if isinstance(item, Function):
                self._add_function(item)
            elif item not in lattices.redundant:
                self._add_sum(item)

    def _note(self, variable: Variable, definition: object, presence: Expr) -> None:
        match definition:
            case Sum():
                self._settings.add(definition)
                self._certain.add(definition)
            case Bound(comparisons):
                self._settings.update(comparisons)
                self._certain.update(own for own in comparisons if not own.form)
            case Branches(equations, is_optional):
                self._settings.update(equations)
                if is_optional:
                    self._rest_while_absent(variable, presence)

    def _rest_while_absent(self, variable: Variable, presence: Expr) -> None:
        """Fix the value of an absent float near the middle of its range, where no limit on it is in doubt."""
        lattice = self._lattices.of(variable)
        ends = [int(end) for end in (lattice.low, lattice.high) if abs(end) <= LARGEST]
        rest = sum(ends) // 2 if len(ends) == 2 else int(min(max(0, lattice.low), lattice.high))
        is_resting = new_variable(self.variables, "bool", variable.offset)
        self.constraints += [
            Constraint("int_eq_reif", [self.multiples[variable], rest, is_resting], variable.offset),
            Constraint("bool_clause", [[presence, is_resting], []], variable.offset),
        ]

    def add(self, name: str, *args: Expr) -> None:
        self.constraints.append(Constraint(name, list(args), self._source.offset))

    def _new(self, kind: str, domain: IntSet | None = None) -> Variable:
        return new_variable(self.variables, kind, self._source.offset, domain)

    def _modest(self, number: int) -> int:
        if abs(number) <= LARGEST:
            return number
        if floats := [x for x in self._source.cells() if isinstance(x, Variable) and x in self.multiples]:
            raise refusal_of_any(self._model, floats[::-1], TOO_FINE)
        raise refusal_of(self._model, self._source, TOO_FINE)

    def _add_sum(self, own: Sum) -> None:
        comparison = self._lattices.comparison(own, is_exact=own in self._settings)
        self._add_comparison(own, comparison, may_doubt=own not in self._certain)

    def _add_comparison(self, own: Sum, comparison: Comparison, *, may_doubt: bool) -> None:
        cells = [self.multiples.get(x, x) for x in comparison.weights]
        linear = [self._modest(weight) for weight in comparison.weights.values()], cells
        total, error = comparison.total, comparison.error
        low, high = (ceil(total - error), floor(total + error)) if error else (ceil(total), floor(total))
        form, truth = own.form, own.truth
        if may_doubt and comparison.doubt and (close := _doubtful_values(own, comparison, low, high)):
            self.doubtful.append(self._source)
            if self._is_liberal:
                form, truth = "_reif", self._new("bool")
                self._add_flip(own, truth, linear, close)
        if own.relation in ("le", "lt"):
            self._add_at_most(linear, high if own.relation == "le" else low - 1, form, truth)
        else:
            self._add_between(linear, low, high, own.relation, form, truth)

    def _add_flip(self, own: Sum, as_read: Variable, linear: Linear, close: list[tuple[int, int]]) -> None:
        flip, insides = self._new("bool"), [self._new("bool") for _ in close]
        self.flips.append(flip)
        if own.form == "_reif":
            self.add("bool_xor", own.truth, as_read, flip)
        else:
            self.add("bool_lt_reif", as_read, own.truth if own.form else True, flip)
        for inside, (low, high) in zip(insides, close, strict=True):
            self._add_between(linear, max(low, -LARGEST), min(high, LARGEST), "eq", "_reif", inside)
        self.add("bool_clause", insides, [flip])

    def _add_at_most(self, linear: Linear, most: int, form: str, truth: Expr) -> None:
        weights, cells = linear
        if len(cells) == 1 and not form:  # an end of a domain may lie far beyond any integer
            end = ENDLESS if most > ENDLESS else self._modest(most)
            self.add("set_in", cells[0], IntSet([(-ENDLESS, end) if weights[0] > 0 else (-end, ENDLESS)]))
            return
        if abs(most) > LARGEST and _reach(linear) < abs(most):
            weights, cells, most = [], [], 0 if most > 0 else -1
        self.add(f"int_lin_le{form}", weights, cells, self._modest(most), *([truth] if form else []))

    def _add_between(
        self, linear: Linear, low: int, high: int, relation: str, form: str, truth: Expr
    ) -> None:
        """The sum lies from `low` to `high` if the relation is "eq", and outside of them if it is "ne"."""
        weights, cells = linear
        if low >= high:
            args = (weights, cells, self._modest(low)) if low == high else ([], [], 1)
            self.add(f"int_lin_{relation}{form}", *args, *([truth] if form else []))
            return
        sides = [self._new("bool"), self._new("bool")]
        self._add_at_most(linear, high, "_reif", sides[0])
        self._add_at_most(([-weight for weight in weights], cells), -low, "_reif", sides[1])
        holds = truth if form == "_reif" else self._new("bool") if form else True
        if relation == "eq":
            self.add("array_bool_and", sides, holds)
        else:
            self.add("bool_clause_reif", [], sides, holds)
        if form == "_imp":
            self.add("bool_clause", [holds], [truth])

    def _add_function(self, function: Function) -> None:
        lattice = self._lattices.result_of(function)
        result = self._result(function, lattice)
        if function.name == "times":
            self._add_product([self.at(self._lattices.of(x).step, x) for x in function.operands], result)
        elif function.name == "reciprocal":
            table = self._lattices.reciprocals[function]
            position = self._new("int", IntSet([(1, max(len(table), 1))]))
            divisor = function.operands[0]
            self.add(
                "array_int_element",
                position,
                list(map(self._modest, table)),
                self.at(self._lattices.of(divisor).step, divisor),
            )
            self.add(
                "array_int_element", position, [self.at(lattice.step, x) for x in table.values()], result
            )
        else:
            self._add_choice(function, [self.at(lattice.step, x) for x in polled(function.operands)], result)

    def _result(self, function: Function, lattice: Lattice) -> Variable:
        """Return the variable for a function's value, which is only compared with a result defined elsewhere."""
        if self._definitions.of[function.result] is function:
            return self.multiples[function.result]
        value = Variable(function.result.name, len(self.variables), "float", None, self._source.offset)
        self._lattices.adopt(value, lattice)
        self.multiples[value] = _multiple_of(value, lattice)
        self.variables.append(self.multiples[value])
        self._add_sum(Sum(self._source, {value: ONE, function.result: MINUS_ONE}, "eq", ZERO))
        return self.multiples[value]

    def _add_choice(self, function: Function, operands: list[Expr], result: Variable) -> None:
        if function.name == "abs":
            self.add("int_abs", operands[0], result)
        elif function.name == "element":
            is_table = all(isinstance(operand, int) for operand in operands)
            self.add(f"array_{'' if is_table else 'var_'}int_element", function.position, operands, result)
        elif len(operands) == 2:
            self.add(f"int_{function.name[:3]}", *operands, result)
        else:
            self.add(f"array_int_{function.name}", result, operands)

    def _add_product(self, factors: list[Expr], result: Expr) -> None:
        """Add the product of two factors, or of one that is repeated."""
        if len(factors) == 2:
            self.add("int_times", *factors, result)
        else:
            self.add("int_pow_fixed", factors[0] if factors else 1, len(factors), result)

    def at(self, step: Fraction, number: Number) -> Expr:
        """Return the number as a multiple of a step that divides its own: an integer or an integer variable."""
        if isinstance(number, Reading):
            return self._modest(int(number.value / step)) if number.value else 0
        lattice = self._lattices.of(number)
        if lattice.step == step:
            return self.multiples[number]
        factor = self._modest(int(lattice.step / step))
        multiple = self._new(
            "int", _domain_of(Lattice(step, times(lattice.low, factor), times(lattice.high, factor)))
        )
        self.add("int_lin_eq", [1, -factor], [multiple, self.multiples[number]], 0)
        return multiple


def _multiple_of(variable: Variable, lattice: Lattice) -> Variable:
    return Variable(variable.name, variable.index, "int", _domain_of(lattice), variable.offset)


def _domain_of(lattice: Lattice) -> IntSet | None:
    return (
        IntSet([(int(lattice.low), int(lattice.high))])
        if max(-lattice.low, lattice.high) <= LARGEST
        else None
    )


def _reach(linear: Linear) -> float:
    """Return the greatest size that the sum can have."""
    reach: float = 0
    for weight, x in zip(*linear, strict=True):
        ranges = x.domain.ranges if x.domain is not None else ((-ENDLESS, ENDLESS),)
        reach = plus(
            reach, abs(weight) * max((abs(end) for own in ranges[:1] + ranges[-1:] for end in own), default=0)
        )
    return reach


def _doubtful_values(own: Sum, comparison: Comparison, low: int, high: int) -> list[tuple[int, int]]:
    """Return the ranges of the sum at which a solution could be lost, if those from `low` to `high` count as equal.

    An exact tie is no accident, so it is not in doubt.
    """
    total = comparison.total
    first, last = ceil(total - comparison.doubt), floor(total + comparison.doubt)
    close = IntSet([(first, ceil(total) - 1), (floor(total) + 1, last)])
    failing = {
        "le": [(high + 1, last)],
        "lt": [(low, last)],
        "eq": [(first, low - 1), (high + 1, last)],
        "ne": [(low, high)],
    }
    return list((close if own.form == "_reif" else close.intersection(IntSet(failing[own.relation]))).ranges)
