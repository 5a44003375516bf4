"""The parts of the normal form. Each is built when a rule first asks for it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.flatzinc.model import Model, Variable
from fzn_solver.structure.normal.aliases import Aliases
from fzn_solver.structure.normal.linear import Linear
from fzn_solver.structure.normal.sums import Sums

if TYPE_CHECKING:
    from fzn_solver.structure.normal.dependence import Dependence
    from fzn_solver.structure.normal.logic import Logic
    from fzn_solver.structure.normal.timing import Timing


class NormalForm:
    """The engine must go on choosing the `protected` variables, so no rule may work them out afterwards."""

    def __init__(self, model: Model, protected: Iterable[Variable]) -> None:
        self.model = model
        self.aliases = Aliases(model)
        self.sums = Sums(self.aliases)
        self._protected = protected

    @cached_property
    def logic(self) -> Logic:
        from fzn_solver.structure.normal.logic import Logic

        return Logic(self.sums, set(map(self.aliases.leader, self._protected)))

    @cached_property
    def dependence(self) -> Dependence:
        from fzn_solver.structure.normal.dependence import Dependence

        return Dependence(self.logic)

    @cached_property
    def timing(self) -> Timing:
        from fzn_solver.structure.normal.timing import Timing

        return Timing(self.sums, self.dependence)

    def spelt_out(self, total: Linear) -> Linear:
        """With a variable that MiniZinc made for a longer sum replaced by that sum."""
        variable = total.variable()
        for use in self.sums.uses(variable) if variable else []:
            if use.name == "int_lin_eq" and len(use.args[1]) > 2:
                equation = self.sums.comparison(use).sum
                if equation.terms and equation.terms[-1][0] is variable and abs(equation.terms[-1][1]) == 1:
                    return total.plus(equation, -equation.terms[-1][1])
        return total
