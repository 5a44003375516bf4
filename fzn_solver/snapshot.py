"""The state of a run at one moment, as plain data that outlives the engine."""

from enum import Enum, auto
from typing import NamedTuple

from fzn_solver.flatzinc.model import Expr, Model
from fzn_solver.structure.schedule import Schedule


class Status(Enum):
    """How far a search got. The names are those of `minizinc.Status`."""

    UNKNOWN = auto()
    SATISFIED = auto()
    OPTIMAL_SOLUTION = auto()
    ALL_SOLUTIONS = auto()
    UNSATISFIABLE = auto()


class Milestone(NamedTuple):
    seconds: float
    best: float | None
    bound: float | None


class Snapshot(NamedTuple):
    model: Model
    schedule: Schedule
    status: Status
    values: list[Expr]  # the latest solution, by variable, in the integers that the schedule speaks of
    stated_values: list[Expr]  # the same with a fraction for each float
    history: list[Milestone]
    now: Milestone
