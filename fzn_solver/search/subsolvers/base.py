"""The interface between the scheduler and a method of search."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.search.episode import Episode
from fzn_solver.search.state import State


class Subsolver:
    """A method of search that runs in turns. Whatever is costly to set up should wait for the first turn."""

    is_heuristic = False
    """Whether the subsolvers that stand by should leave the work to it."""

    def __init__(self, state: State) -> None:
        self.state = state

    def turn(self) -> Iterator[Episode]:
        """Yield episodes for the engine to run. After each, it is at the root and `state.outcome` is set.

        A turn with no episode retires the subsolver.
        """
        raise NotImplementedError

    def promise(self) -> float:
        """Return the weight that it has earned by other means than solutions, such as by raising the bound."""
        return 0
