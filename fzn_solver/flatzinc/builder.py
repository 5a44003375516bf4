"""Assembles a Model from items, whichever reader found them."""

from __future__ import annotations

from math import prod
from sys import intern

from cython import Py_ssize_t, bint, cast

from fzn_solver.flatzinc.items import Constraint, IntSet, Variable
from fzn_solver.flatzinc.model import Annotation, Expr, Model, Output, cells_of, kind_of
from fzn_solver.flatzinc.source import Source
from fzn_solver.polling import polled

LONGEST_BARE_ARRAY = 10_000_000
LONGEST_UNPOLLED_ARRAY = 1000
DEEPEST_NESTING = 100
DOMAIN_ANNOTATIONS = ("domain", "domain_propagation")
_MEMBERSHIP = {"set": "set_subset", "float": "float_set_in"}


def asks_for_domain(annotations: list[Annotation]) -> bool:
    return any([annotation.name in DOMAIN_ANNOTATIONS for annotation in annotations])


class Declared:
    """The type in a declaration. `length` is None unless it is an array."""

    def __init__(self, kind: str, is_variable: bool, domain: Expr, length: int | None) -> None:
        self.kind = kind
        self.is_variable = is_variable
        self.domain = domain
        self.length = length


class Builder:
    def __init__(self, source: Source) -> None:
        self.model = Model(source)
        self.names: dict[str, Expr] = {}
        self.variables = self.model.variables
        self.constraints = self.model.constraints
        self.predicates: dict[str, str] = {}  # so that constraints share their names

    def declare(
        self, declared: Declared, name: str, annotations: list[Annotation], value: Expr, offset: Py_ssize_t
    ) -> None:
        if name in self.names:
            raise self.model.source.error(offset, f"'{name}' is declared twice")
        if value is None and not declared.is_variable:
            raise self.model.source.error(offset, f"the parameter '{name}' has no value")
        if declared.length is not None:
            value = self.array(declared, name, value, offset)
        elif value is None:
            value = self.new_variable(declared, name, offset)
        else:
            value = self.assigned(declared, name, value, offset)
        self.names[name] = value
        for annotation in annotations:
            if annotation.name in ("output_var", "output_array"):
                self.add_output(name, value, annotation, offset)
                break

    def new_variable(self, declared: Declared, name: str, offset: Py_ssize_t) -> object:
        variable = Variable(name, len(self.variables), declared.kind, declared.domain, offset)
        self.variables.append(variable)
        if declared.kind == "float":
            variable.domain, self.model.has_floats = None, True
            self.assigned(declared, name, variable, offset)
        return variable

    def assigned(self, declared: Declared, name: str, value: Expr, offset: Py_ssize_t) -> object:
        """A name for an existing value, which must still lie in the declared domain."""
        self.check_value(declared, name, value, offset)
        if declared.domain is not None:
            self.constrain(_MEMBERSHIP.get(declared.kind, "set_in"), [value, declared.domain], offset)
        return float(value) if declared.kind == "float" and type(value) is int else value

    def array(self, declared: Declared, name: str, value: Expr, offset: Py_ssize_t) -> list[Expr]:
        length = declared.length or 0
        if value is None:
            if length > LONGEST_BARE_ARRAY:
                raise self.model.source.error(offset, f"'{name}' has more than {LONGEST_BARE_ARRAY} elements")
            return [self.new_variable(declared, f"{name}[{k + 1}]", offset) for k in polled(range(length))]
        if not isinstance(value, list):
            raise self.model.source.error(offset, f"'{name}' is an array, but its value is not")
        if len(value) != length:
            cause = f"'{name}' is declared with {length} elements, but given {len(value)}"
            raise self.model.source.error(offset, cause)
        is_plain = declared.kind == "int" and declared.domain is None
        takes_any_variable = declared.is_variable and declared.domain is None
        for cell in value if length < LONGEST_UNPOLLED_ARRAY else polled(value):
            if type(cell) is Variable and takes_any_variable and cast(Variable, cell).kind == declared.kind:
                continue
            if not is_plain or type(cell) is not int:
                self.assigned(declared, name, cell, offset)
        return value

    def check_value(self, declared: Declared, name: str, value: Expr, offset: Py_ssize_t) -> None:
        kind = kind_of(value)
        if kind != declared.kind and (kind, declared.kind) != ("int", "float"):
            cause = f"'{name}' is declared as {declared.kind}, but given the {kind} {value!r:.40}"
            raise self.model.source.error(offset, cause)
        if not declared.is_variable and isinstance(value, Variable):
            raise self.model.source.error(offset, f"the parameter '{name}' is given the variable '{value}'")

    def add_output(self, name: str, value: Expr, annotation: Annotation, offset: Py_ssize_t) -> None:
        dimensions = None
        if isinstance(value, list):
            sets = cells_of(annotation.args[0]) if annotation.args else [IntSet([(1, len(value))])]
            if not sets or not all(isinstance(s, IntSet) and len(s.ranges) <= 1 for s in sets):
                raise self.model.source.error(offset, f"output_array of '{name}' needs a list of ranges")
            if prod(s.size() for s in sets) != len(value):
                cause = f"the ranges in output_array do not fit the {len(value)} elements of '{name}'"
                raise self.model.source.error(offset, cause)
            dimensions = [s.ranges[0] if s.ranges else (1, 0) for s in sets]
        self.model.outputs.append(Output(name, value, dimensions))

    def constrain(self, name: str, args: list[Expr], offset: Py_ssize_t, wants_domain: bint = False) -> None:
        shared = self.predicates.get(name) or self.predicates.setdefault(name, intern(name))
        self.constraints.append(Constraint(shared, args, offset, wants_domain))

    def solve(self, goal: str, objective: Expr, annotations: list[Annotation], offset: Py_ssize_t) -> None:
        if self.model.goal:
            raise self.model.source.error(offset, "a model has only one solve item")
        if kind_of(objective) not in ("int", "bool", "float"):
            cause = f"the objective is of type {kind_of(objective)}, not int or float"
            raise self.model.source.error(offset, cause)
        for annotation in annotations:
            if annotation.name == "assume":  # as Chuffed spells it
                self.constraints.insert(0, Constraint("fzn_assume", annotation.args, offset))
        self.model.goal = goal
        self.model.objective = objective
        self.model.search = [annotation for annotation in annotations if annotation.name != "assume"]
        self.model.solve_offset = offset

    def finish(self) -> Model:
        if not self.model.goal:
            source = self.model.source
            cause = "the file ends without a solve item; is it cut off?"
            raise source.error(
                len(source.text.rstrip()), cause if source.text.strip() else "the file is empty"
            )
        for name in self.predicates:
            self.model.has_floats |= "float" in name
        self.model.has_floats |= kind_of(self.model.objective) == "float"
        return self.model
