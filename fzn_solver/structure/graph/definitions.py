"""Chooses the constraint that defines each variable, and evaluates the definitions in order.

What is left undefined is a decision. A definition on a cycle becomes an equation, which an arc may later keep.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Variable
from fzn_solver.polling import polled
from fzn_solver.structure.components import strong_components
from fzn_solver.structure.graph.builtins import (
    FUNCTIONS,
    REIFIED_BY_ARITY,
    RELATIONS,
    RESULT_FIRST,
    SET_FUNCTIONS,
)
from fzn_solver.structure.graph.nodes import Operand
from fzn_solver.structure.graph.translation import Translation

ENDLESS_WIDTH = 2**64


class Formula(NamedTuple):
    """A result as a function of some arguments."""

    result: Expr
    rule: Callable[..., Expr]
    args: Sequence[Expr]
    array: list[Expr] | None = None
    """The argument that it indexes, which other formulas may share."""


class Reserved(NamedTuple):
    """The leaders that are better left to the moves or to the list than defined."""

    from_equations: set[Variable]
    from_elements: set[Variable]
    presences: dict[Variable, Variable]
    """Each with its task's start, a test on which does not define it."""
    annotated: set[Variable]
    """An equation defines these only if it can define no other."""


class Definer:
    """Reads the builtins. The other constraints are left in `others`."""

    def __init__(self, graph: Translation, reserved: Reserved, shown: set[Variable]) -> None:
        self.others: list[Constraint] = []
        self._graph = graph
        self._leader = graph.aliases.leader
        self._reserved = reserved
        self._shown = shown
        self._formulas: dict[Variable, Formula] = {}
        self._spare_formulas: list[Formula] = []
        self._reserved_results: list[Variable] = []
        self._relations: list[Constraint] = []

    def read(self, constraints: Iterable[Constraint], formulas: Iterable[Formula]) -> None:
        implications: dict[Expr, list[Constraint]] = {}
        equations = []
        for constraint in polled(constraints):
            name = constraint.name
            if name.endswith("_imp"):
                flag = constraint.args[-1]
                implications.setdefault(self._leader(flag) if type(flag) is Variable else flag, []).append(
                    constraint
                )
            elif formula := _formula_of(constraint):
                self._offer(formula)
            elif name == "int_lin_eq":
                equations.append(constraint)
            else:
                (self._relations if name in RELATIONS else self.others).append(constraint)
        for formula in formulas:
            self._offer(formula)
        implied = self._offer_implications(implications)
        self._offer_equations(equations)
        self._evaluate(implied)

    def _offer(self, formula: Formula) -> None:
        leader = self._leader(formula.result) if type(formula.result) is Variable else None
        if leader is None or leader in self._formulas or self._is_reserved(leader, formula):
            self._spare_formulas.append(formula)
            if leader and leader not in self._formulas:
                self._reserved_results.append(leader)
        else:
            self._formulas[leader] = formula

    def _is_reserved(self, leader: Variable, formula: Formula) -> bool:
        if start := self._reserved.presences.get(leader):
            return start in self._leaders(formula.args)
        return formula.array is not None and leader in self._reserved.from_elements

    def _offer_implications(self, implications: dict[Expr, list[Constraint]]) -> list[Constraint]:
        """Define a flag that only half reifications limit as their truth, and return the other ones."""
        denied = {x for c in self._relations if c.name == "bool_clause" for x in self._leaders(c.args[1])}
        taken = denied | self._shown | self._reserved.presences.keys()
        others = []
        for flag, own in polled(implications.items()):
            is_free = (
                type(flag) is Variable
                and flag not in self._formulas
                and flag not in taken
                and self._width(flag) > 0
            )
            if not is_free or any(constraint.args[-1] is not own[0].args[-1] for constraint in own):
                others += own
            else:
                args = [cell for constraint in own for cell in constraint.args[:-1]]
                self._formulas[flag] = Formula(own[0].args[-1], partial(_all_implied, own), args)
        return others

    def _width(self, leader: Variable) -> int:
        domain = self._graph.aliases.domain(leader)
        return domain.ranges[-1][1] - domain.ranges[0][0] if domain and domain.ranges else ENDLESS_WIDTH

    def _offer_equations(self, equations: list[Constraint]) -> None:
        formulas = (*self._formulas.values(), *self._spare_formulas)
        arrays = {id(formula.array): formula.array for formula in formulas if formula.array}
        indexed = set(self._leaders(list(arrays.values())))
        for equation in polled(equations):
            weights, cells, total = equation.args
            position = self._subject_of(equation, indexed)
            if position is None:
                self._relations.append(equation)
                continue
            sign = weights[position]
            others = [-sign * weight for weight in weights[:position] + weights[position + 1 :]]
            rule = partial(_weighted_sum, others, sign * total)
            self._offer(Formula(cells[position], rule, [cells[:position] + cells[position + 1 :]]))

    def _subject_of(self, equation: Constraint, indexed: set[Variable]) -> int | None:
        """Return the position of the variable that an equation defines, if one stands out from the rest.

        MiniZinc gives a variable that it introduces just the width of the sum that it stands for.
        """
        weights, cells, _ = equation.args
        terms = [(k, weights[k], self._leader(x)) for k, x in enumerate(cells) if type(x) is Variable]
        widths = {k: abs(weight) * self._width(leader) for k, weight, leader in terms}
        total, widest = sum(widths.values()), [0, 0, *sorted(widths.values())]
        taken = self._reserved.from_equations
        free = [(k, a, x) for k, a, x in terms if abs(a) == 1 and x not in self._formulas and x not in taken]
        signs, ranked = Counter(weight for _, weight, _ in free), []
        for position, sign, leader in free:
            is_alone, width = signs[sign] == 1, widths[position]
            if (is_alone or len(free) <= 2 or width > widest[-2]) and width > (len(terms) > 2):
                is_plain = leader not in self._reserved.annotated, 2 * width == total, leader not in indexed
                ranked.append((is_plain, width * (3 if is_alone else 2), leader.index, position))
        return max(ranked)[-1] if ranked else None

    def _leaders(self, args: Sequence[Expr]) -> Iterator[Variable]:
        for arg in args:
            for cell in arg if type(arg) is list else (arg,):
                if type(cell) is Variable:
                    yield self._leader(cell)

    def _evaluate(self, implications: list[Constraint]) -> None:
        graph = self._graph
        graph.each(leader for leader in self._reserved_results if leader not in self._formulas)
        for formula in polled([*self._in_order(), *self._spare_formulas]):
            value = formula.rule(graph, *formula.args)
            (graph.define_set if type(value) is dict else graph.define)(formula.result, value)
        for constraint in polled(implications):
            graph.require(graph.implies(graph.of(constraint.args[-1]), _all_implied([constraint], graph)))
        for constraint in polled(self._relations):
            graph.require(RELATIONS[constraint.name](graph, *constraint.args))

    def _in_order(self) -> list[Formula]:
        """Return the formulas, each after those that it reads. An array on a cycle is read first of all."""
        formulas = list(self._formulas.values())
        numbers = {leader: k for k, leader in enumerate(self._formulas)}
        arrays = {id(formula.array): formula.array for formula in formulas if formula.array}
        array_numbers = {key: k for k, key in enumerate(arrays, len(formulas))}

        def inputs(args: Sequence[Expr]) -> list[int]:
            return [numbers[leader] for leader in self._leaders(args) if leader in numbers]

        edges = [
            [*inputs(own.args[:1]), array_numbers[id(own.array)]] if own.array else inputs(own.args)
            for own in polled(formulas)
        ]
        edges += [inputs([array]) for array in arrays.values()]
        components = strong_components(edges)
        cyclic = [own for own in components if len(own) > 1 and max(own) >= len(formulas)]
        for component in cyclic:
            members = set(component)
            for array in (k for k in component if k >= len(formulas)):
                cells = [k for k in edges[array] if k in members]
                self._graph.each(formulas[k].result for k in cells if formulas[k].result.kind != "set")
                edges[array] = [k for k in edges[array] if k not in members]
        components = strong_components(edges) if cyclic else components
        return [formulas[k] for component in components for k in component if k < len(formulas)]


def _formula_of(constraint: Constraint) -> Formula | None:
    name, args = constraint.name, constraint.args
    if name in RESULT_FIRST:
        return Formula(args[0], FUNCTIONS[name], args[1:])
    if rule := FUNCTIONS.get(name) or SET_FUNCTIONS.get(name):
        if name.endswith("_element"):
            return Formula(args[2], rule, args[:2], args[1]) if "var" in name else _with_table(rule, *args)
        return Formula(args[-1], rule, args[:-1])
    if name.endswith("_reif") or REIFIED_BY_ARITY.get(name) == len(args):
        return Formula(args[-1], RELATIONS[name.removesuffix("_reif")], args[:-1])
    return None


def _with_table(rule: Callable[..., Expr], index: Expr, table: list[Expr], result: Expr) -> Formula:
    """The table stays out of the arguments, which are searched for variables."""
    return Formula(result, lambda graph, index: rule(graph, index, table), [index])


def _weighted_sum(weights: list[int], constant: int, graph: Translation, cells: list[Expr]) -> Operand:
    return graph.sum(weights, graph.each(cells), constant)


def _all_implied(constraints: list[Constraint], graph: Translation, *_: Expr) -> Operand:
    return graph.all_of([RELATIONS[c.name.removesuffix("_imp")](graph, *c.args[:-1]) for c in constraints])
