"""Restates a model with floats as one with integers alone, and reads its solutions back."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, gcd, inf

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Annotation, Constraint, Expr, IntSet, Model, Output, Variable
from fzn_solver.flatzinc.names import error_at, floats_by_name
from fzn_solver.floats.relations import Domain, Function, Number, Sum, relation_of, sum_of
from fzn_solver.floats.scales import LARGEST, common_scale, scale_of, scale_of_result, scales_of
from fzn_solver.polling import polled

ENDLESS = 2**63 - 1
_TOO_FINE = (
    "needs numbers beyond 62 bits to be exact. Round the model's float constants to a few decimals, "
    "as in `round(100 * c) / 100`"
)
_CONTINUOUS = (
    "is a float variable that no equation ties to integers, and pyfzn has no continuous variables. "
    "Define it from integer variables, or count it in small units: `var 0..500: tenths; var float: x = tenths / 10;`"
)


class Scaled:
    """In `model`, each float variable has given way to its *numerator*: itself times its scale."""

    def __init__(self, original: Model) -> None:
        self._original = original
        relations = {c: relation_of(original, c) for c in polled(original.constraints) if "float" in c.name}
        self._scales = scales_of(list(relations.values()))
        self._check_scales()
        self._numerators = {x: Variable(x.name, x.index, "int", None, x.offset) for x in self._scales}
        self.scales = {self._numerators[x]: scale for x, scale in self._scales.items()}
        """By numerator."""
        self.model = original.but(
            variables=self._restated(original.variables),
            constraints=[],
            outputs=[Output(o.name, self._restated(o.value), o.dimensions) for o in original.outputs],
            objective=0 if isinstance(original.objective, float) else self._restated(original.objective),
            search=self._restated(original.search),
            has_floats=False,
        )
        for self._source in polled(original.constraints):
            match relations.get(self._source):
                case Sum() as relation:
                    self._add_sum(relation)
                case Function() as relation:
                    self._add_function(relation)
                case Domain() as relation:
                    self._add_domain(relation)
                case None:
                    self._keep()

    def values(self, values: list[Expr]) -> list[Expr]:
        """A solution of `model` as one of the original, with a fraction for each float."""
        values = values[: len(self._original.variables)]
        for numerator, scale in self.scales.items():
            values[numerator.index] = Fraction(values[numerator.index], scale)
        return values

    def real(self, objective: Expr, value: int) -> float:
        """A value of one of `model`'s objectives, as the original has it."""
        if isinstance(self._original.objective, float) and not isinstance(objective, Variable):
            return self._original.objective
        return value / self.scales[objective] if objective in self.scales else value

    def _check_scales(self) -> None:
        floats = [x for x in self._original.variables if x.kind == "float"]
        if continuous := [x for x in floats if x not in self._scales]:
            raise self._error_about(continuous, _CONTINUOUS)
        if too_fine := [x for x in floats if self._scales[x] > LARGEST]:
            raise self._error_about(too_fine, _TOO_FINE)

    def _error_about(self, variables: list[Variable], cause: str) -> InputError:
        variable, name = floats_by_name(self._original, variables)
        return self._original.source.error(variable.offset, f"{name} {cause}")

    def _restated(self, item: Expr) -> Expr:
        if isinstance(item, list):
            return list(map(self._restated, polled(item)))
        if isinstance(item, Annotation):
            return Annotation(item.name, self._restated(item.args))
        return self._numerators.get(item, item) if isinstance(item, Variable) else item

    def _keep(self) -> None:
        """A float among its arguments stays, for validation to refuse."""
        self.model.constraints.append(self._source)

    def _add(self, name: str, *args: Expr) -> None:
        self.model.constraints.append(Constraint(name, list(args), self._source.offset))

    def _modest(self, number: int) -> int:
        if abs(number) > LARGEST:
            raise error_at(self._original, self._source, _TOO_FINE)
        return number

    def _add_sum(self, relation: Sum) -> None:
        """The total need not be whole after scaling, since the terms are: it is rounded, or can never be met."""
        steps = [weight / scale_of(x, self._scales) for x, weight in relation.terms.items()]
        scale = self._modest(common_scale(step.denominator for step in steps))
        weights = [step.numerator * (scale // step.denominator) for step in steps]
        divisor = gcd(*weights) or 1
        weights = [self._modest(weight // divisor) for weight in weights]
        cells, total = self._restated(list(relation.terms)), relation.total * scale / divisor
        if relation.relation in ("le", "lt"):
            name, whole = "le", floor(total) if relation.relation == "le" else ceil(total) - 1
        elif total.denominator == 1:
            name, whole = relation.relation, int(total)
        else:
            name, whole, weights, cells = relation.relation, 1, [], []
        truth = [relation.truth] if relation.form else []
        self._add(f"int_lin_{name}{relation.form}", weights, cells, self._modest(whole), *truth)

    def _add_function(self, function: Function) -> None:
        scale = self._modest(scale_of_result(function, self._scales))
        result = self._at(scale, function.result)
        if function.name == "times":
            self._add_product([self._at(scale_of(x, self._scales), x) for x in function.operands], result)
            return
        operands = [self._at(scale, operand) for operand in function.operands]
        if function.name == "abs":
            self._add("int_abs", operands[0], result)
        elif function.name == "element":
            is_table = all(isinstance(operand, int) for operand in operands)
            self._add(f"array_{'' if is_table else 'var_'}int_element", function.position, operands, result)
        elif len(operands) == 2:
            self._add(f"int_{function.name[:3]}", *operands, result)
        else:
            self._add(f"array_int_{function.name}", result, operands)

    def _add_product(self, factors: list[Expr], result: Expr) -> None:
        """Of two factors, or of one that is repeated."""
        if len(factors) == 2:
            self._add("int_times", *factors, result)
        else:
            self._add("int_pow_fixed", factors[0] if factors else 1, len(factors), result)

    def _add_domain(self, domain: Domain) -> None:
        scale = scale_of(domain.number, self._scales)
        ranges = [
            (
                -ENDLESS if low == -inf or low * scale < -ENDLESS else self._modest(ceil(low * scale)),
                ENDLESS if high == inf or high * scale > ENDLESS else self._modest(floor(high * scale)),
            )
            for low, high in domain.ranges
            if low < inf and high > -inf
        ]
        self._add("set_in", self._at(scale, domain.number), IntSet(ranges))

    def _at(self, scale: int, number: Number) -> Expr:
        """The number times the scale, as an integer or an integer variable."""
        if isinstance(number, Fraction) and (number * scale).denominator == 1:
            return self._modest(int(number * scale))
        if isinstance(number, Variable) and self._scales[number] == scale:
            return self._numerators[number]
        multiple = Variable(
            "X_INTRODUCED_float_", len(self.model.variables), "int", None, self._source.offset
        )
        self.model.variables.append(multiple)
        self._add_sum(sum_of([1, -scale], [multiple, number], "eq", 0))
        return multiple
