"""Which decisions lie near one another in the graph of constraints and variables."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import cast
from cython.cimports.fzn_solver.engine.literal import variable_of, view_of
from cython.cimports.fzn_solver.native import i32, i64, keyed, pop_heap, push_heap

from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.heuristics.random import Random
from fzn_solver.polling import polled

if TYPE_CHECKING:
    from fzn_solver.posting.problem import Problem


class Graph:
    """A step through a constraint is random, and the longer the more variables the constraint has."""

    def __init__(self, problem: Problem, decisions: list[int], random: Random) -> None:
        self.random = random
        self.uses.resize(problem.engine.view_count() // 2)
        self.is_decision.resize(self.uses.size(), False)
        view: i32
        for view in decisions:
            self.is_decision[variable_of(view)] = True
        owners = [problem.owners_of(variable) for variable in polled(problem.context.aliases.variables)]
        constraint: Constraint
        for constraint in polled(problem.constraints):
            self.members.resize(self.members.size() + 1)
            for cell in constraint.cells():
                for view in owners[cell.index] if type(cell) is Variable else ():
                    self.members.back().push_back(variable_of(view))
                    self.uses[variable_of(view)].push_back(self.members.size() - 1)

    def around(self, seeds: list[int], count: i32) -> list[int]:
        self.frontier.clear()
        view: i32
        for view in seeds:
            if variable_of(view) < self.uses.size():
                self.frontier.push_back(keyed(0, variable_of(view)))
        self.spread(count)
        return [view_of(variable) for variable in self.found]

    def spread(self, count: i32) -> None:
        """Dijkstra's search, until it has met so many decisions."""
        self.is_reached.assign(self.uses.size(), False)
        self.is_crossed.assign(self.members.size(), False)
        self.found.clear()
        while self.found.size() < count and not self.frontier.empty():
            pop_heap(self.frontier.begin(), self.frontier.end())
            distance, variable = -self.frontier.back().first, self.frontier.back().second
            self.frontier.pop_back()
            if self.is_reached[variable]:
                continue
            self.is_reached[variable] = True
            if self.is_decision[variable]:
                self.found.push_back(variable)
            for constraint in self.uses[variable]:
                if not self.is_crossed[constraint]:
                    self.cross(constraint, distance)

    def cross(self, constraint: i32, distance: i64) -> None:
        self.is_crossed[constraint] = True
        size = self.members[constraint].size()
        for variable in self.members[constraint]:
            if not self.is_reached[variable]:
                step = cast(i64, self.random.below(1000 * size))
                self.frontier.push_back(keyed(-distance - step, variable))
                push_heap(self.frontier.begin(), self.frontier.end())
