"""Branch and bound on the model's linear relaxation."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

from fzn_solver.search.episode import Episode
from fzn_solver.search.restarts import luby
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.program import LinearProgram

STEEPNESS = 4  # of the weight in the closed share of the gap, since branching pays only near a proof


class RelaxedSearch(Subsolver):
    """Its first turns solve the root and add cuts. Each later one is a descent that the relaxation steers."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._params = state.params.relaxation
        self._limits = luby(self._params.restart_conflicts)
        self._first_bound = state.bounds()[0]
        self._root_bound = -inf
        self._has_root = False
        self._work = 0

    @cached_property
    def _program(self) -> LinearProgram | None:
        from fzn_solver.search.relaxation.program import program_of

        return program_of(self.state)

    def turn(self) -> Iterator[Episode]:
        began = self.state.work()
        if program := self._program:
            yield from self._descend(program) if self._has_root else self._work_on_root(program)
            self._work += self.state.work() - began

    def promise(self) -> float:
        """Return a weight that grows with the share of the gap that the root closes."""
        if not self._work:
            return 0
        params, gap = self._params, self.state.bounds()[1] + 1 - self._first_bound
        closed = min(1, max(0, self._root_bound - self._first_bound) / max(gap, 1))
        hope = (
            params.least_promise * (closed > 0)
            if self._has_root
            else min(1, params.root_patience / self._work)
        )
        return max(hope, params.most_promise * closed**STEEPNESS)

    def _work_on_root(self, program: LinearProgram) -> Iterator[Episode]:
        node = program.node
        node.solve_root(self._params.root_turn_work)
        yield self.state.pause()
        self._root_bound = node.value
        if node.is_settled and not (node.is_optimal() and program.add_cuts()):
            self._has_root = True
            program.retire_rows(1)

    def _descend(self, program: LinearProgram) -> Iterator[Episode]:
        state, limit = self.state, next(self._limits)
        program.retire_rows(self._params.idle_solves)
        program.brancher.aim_at(state.best or [])
        work = state.episode_work * limit // self._params.restart_conflicts
        yield Episode([program.brancher, *state.free_branchers], limit, work=work)
