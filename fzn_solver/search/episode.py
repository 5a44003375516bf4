"""One descent from the root."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.engine.literals import Literal
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.restarts import NEVER


class Episode(NamedTuple):
    """It ends at a better solution, when its assumptions are refuted, or at one of its limits."""

    name: str
    branchers: list[Brancher]
    conflicts: int
    assumptions: tuple[Literal, ...] = ()
    work: int = NEVER
