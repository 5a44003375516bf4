"""Ties an instance to the engine's variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.engine.literals import Literal, View, holds, minus
from fzn_solver.heuristics.instance import Instance, Solution


class Binding(NamedTuple):
    instance: Instance
    starts: Sequence[View]
    """By activity."""
    choices: Sequence[Sequence[Literal]]
    """By activity, the literal of each mode."""
    base_cost: int | None
    """What the objective has beyond the instance's costs, if those are the whole of it."""

    def literals(self, solution: Solution) -> list[Literal]:
        """Return what a solution decides, from first to last. Times that need no resource are left open."""
        literals, (starts, modes) = [], solution
        for k in sorted(range(len(starts)), key=starts.__getitem__):
            literals.append(self.choices[k][modes[k]])
            if self.instance.activities[k].modes[modes[k]].needs:
                literals += (self.starts[k], starts[k]), (minus(self.starts[k]), -starts[k])
        return literals

    def solution(self, values: list[int]) -> Solution:
        """Return the starts and modes in one of the engine's solutions."""
        modes = [next((k for k, x in enumerate(own) if holds(x, values)), 0) for own in self.choices]
        return Solution([values[view] for view in self.starts], modes)

    def signature(self) -> int:
        """Return a number that is equal for instances whose activities, modes and precedences are numbered alike."""
        return hash((*self.starts, *map(tuple, self.choices), *self.instance.precedences))
