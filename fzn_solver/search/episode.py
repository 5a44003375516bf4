"""One descent from the root."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from fzn_solver.engine.literals import Literal
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.restarts import NEVER


class Phases(IntEnum):
    """Which way branching by activity goes."""

    GUIDED = 0  # towards the best solution
    SAVED = 1  # as last time
    THRIFTY = 2  # towards low costs, and otherwise guided (Nadel, Anytime weighted MaxSAT, 2019)


class Episode(NamedTuple):
    """It ends at a better solution, when its assumptions are refuted, or at one of its limits."""

    name: str
    branchers: list[Brancher]
    conflicts: int
    assumptions: tuple[Literal, ...] = ()
    work: int = NEVER
    wants_core: bool = False
    forgets: bool = False
    """Whether what it learns is to hold only under all its assumptions, which makes for short clauses."""
    phases: Phases = Phases.GUIDED
    is_schedule: bool = False
    """Whether its assumptions are the whole schedule of an improver."""
    is_restless: bool = False
    """Whether it also restarts whenever its clauses get worse."""
