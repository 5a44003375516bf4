"""What the rules have found so far, in terms of the normal form."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Variable
from fzn_solver.flatzinc.names import is_introduced
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import ALWAYS, NEVER, ONE, ZERO, Condition, Linear, Relation, alone
from fzn_solver.structure.schedule import Cell, Packing, Resource

_PREDICATES = {Relation.AT_MOST: "int_lin_le", Relation.EQUAL: "int_lin_eq", Relation.UNEQUAL: "int_lin_ne"}
LARGEST_NUMBER = 2**50  # that a rule brings into a schedule


class Claim(NamedTuple):
    """While `when` holds, an interval takes some of a resource. Claims with one start become a task."""

    start: Linear
    length: Linear
    demand: Linear = ONE
    when: Condition = ALWAYS
    condition: Cell = True


def takes_nothing(claim: Claim, ignores_empty: bool) -> bool:
    return claim.when == NEVER or claim.demand == ZERO or (ignores_empty and claim.length == ZERO)


class Claimed(NamedTuple):
    resource: Resource
    claims: Sequence[Claim]
    setups: tuple[Sequence[int], Sequence[Sequence[int]]] | None = None
    """A type for each claim, and the set-up times from type to type."""


class Apart(NamedTuple):
    """A `Separation` of claims."""

    first: Claim
    second: Claim
    setups: tuple[Linear, Linear]
    is_stated: bool


class Whole(NamedTuple):
    """An `alternative` or a `span`."""

    whole: Claim
    parts: Sequence[Claim]
    source: Constraint


class Step(NamedTuple):
    """Works out, from a solution of the rest, a variable that the engine never sees."""

    variable: Variable
    inputs: Sequence[Variable]
    value: Callable[[list[Expr]], int]


class Replacement(NamedTuple):
    """Constraints that hold wherever the findings and the leftovers do, once the steps are taken."""

    sources: Sequence[Constraint]
    steps: Sequence[Step] = ()
    leftovers: Sequence[Condition] = ()


class Draft:
    """A finding must follow from the model. A rule that can also show the converse adds a replacement."""

    def __init__(self, form: NormalForm) -> None:
        self.form = form
        self.resources: list[Claimed] = []
        self.aparts: list[Apart] = []
        self.alternatives: list[Whole] = []
        self.spans: list[Whole] = []
        self.packings: list[Packing] = []
        self.has_one_order = False
        self.findings: Counter[str] = Counter()
        self.restated: set[Constraint] = set()
        """Globals that the description posts in their stead."""
        self.replacements: list[Replacement] = []
        self.added: list[Constraint] = []
        self.needed: set[Variable] = set()
        """The leaders that the description or an added constraint mentions."""
        self.shifts: dict[Variable, tuple[Variable, int]] = {}
        """The variables that were introduced for a leader plus a number."""
        self._cells: dict[Linear | Condition, Cell] = {}
        self._readings: dict[Cell, Linear] = {}
        self._sums: dict[Cell, Linear] = {}

    def read(self, cell: Expr) -> Linear:
        """So that the description speaks of the model's own variable rather than an alias."""
        total = self._readings.get(cell)
        if total is None:
            total = self._readings[cell] = self.form.sums.of(cell)
            if total.terms:
                self._cells.setdefault(total, self._original(cell, total))
        return total

    def _original(self, cell: Variable, total: Linear) -> Variable:
        """MiniZinc makes a nameless copy of an optional start that turns out to be present."""
        leader = total.terms[0][0]
        is_copy = is_introduced(cell.name) and leader.kind == cell.kind and total == alone(leader)
        return leader if is_copy else cell

    def read_truth(self, cell: Expr) -> Condition:
        condition = self.form.sums.truth(cell)
        self._cells.setdefault(condition, cell)
        return condition

    def cell(self, total: Linear) -> Cell:
        """A constant or a variable that equals the sum."""
        if not total.terms:
            return total.constant
        self.needed.update(total.variables())
        if total not in self._cells:
            self._cells[total] = self._variable_for(total)
        return self._cells[total]

    def _variable_for(self, total: Linear) -> Variable:
        aliases, (leader, sign) = self.form.aliases, total.terms[0]
        if len(total.terms) == 1 and abs(sign) == 1:
            for member in aliases.members(leader):
                if member.kind == "int" and self.form.sums.of(member) == total:
                    return member
            variable = aliases.introduce("int", None, (leader, sign, total.constant))
            if sign == 1:
                self.shifts[variable] = leader, total.constant
            return variable
        low, high = self.form.timing.least(total), self.form.timing.most(total)
        domain = IntSet([(low, high)]) if max(-low, high) < LARGEST_NUMBER else None
        variable = aliases.introduce("int", domain, None)
        self.require(Condition(total.minus(alone(variable)), Relation.EQUAL))
        self._sums[variable] = total
        return variable

    def sum_behind(self, cell: Cell) -> Linear | None:
        """If the cell is a variable that was introduced for a sum."""
        return self._sums.get(cell)

    def flag(self, condition: Condition) -> Cell:
        """A Boolean that is true exactly when the condition holds."""
        if condition in (ALWAYS, NEVER):
            return condition == ALWAYS
        self.needed.update(condition.sum.variables())
        if condition not in self._cells:
            flag = self._cells[condition] = self.form.aliases.introduce("bool", None, None)
            variable = condition.sum.variable()
            if variable and condition.relation == Relation.EQUAL:
                self.add("int_eq_reif", [variable, -condition.sum.constant, flag])
            else:
                self.add(f"{_PREDICATES[condition.relation]}_reif", [*linear_arguments(condition.sum), flag])
        return self._cells[condition]

    def require(self, condition: Condition) -> None:
        self.add(_PREDICATES[condition.relation], linear_arguments(condition.sum))

    def require_non_negative(self, cells: Iterable[Expr], source: Constraint) -> None:
        for cell in cells:
            ranges = [(cell,)] if type(cell) is not Variable else cell.domain and cell.domain.ranges
            if not ranges or ranges[0][0] < 0:
                self.add("int_le", [0, cell], source.offset)

    def add(self, name: str, args: list[Expr], offset: int | None = None) -> None:
        self.added.append(Constraint(name, args, self.form.model.solve_offset if offset is None else offset))
        self.needed.update(self.form.sums.leaders_in(self.added[-1]))


def linear_arguments(total: Linear) -> list[Expr]:
    """Those of an `int_lin_` predicate that compares the sum with zero."""
    return [[weight for _, weight in total.terms], total.variables(), -total.constant]
