"""Picks what solves a model: one stage, perhaps with a head start, or one for each goal."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, partial
from typing import TYPE_CHECKING

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.flatzinc.model import Model
from fzn_solver.options import Options
from fzn_solver.solving.goals import goals_of, has_hierarchy, without_hierarchy
from fzn_solver.solving.stage import Poll, Stage

if TYPE_CHECKING:
    from fzn_solver.solving.head_start import HeadStart
    from fzn_solver.solving.hierarchy import Hierarchy

LEAST_VARIABLES_FOR_A_HEAD_START = 5000
Loading = Callable[[], AbstractContextManager[object]]
"""Sets the scene for loading, in which it may raise Stopped."""


def course_of(
    model: Model, options: Options, warn: Callable[[str], None], poll: Poll, first_goal: int = 0
) -> Stage | Hierarchy:
    if not has_hierarchy(model):
        return Stage(model, options, warn, poll)
    from fzn_solver.solving.hierarchy import Hierarchy

    goals, model = goals_of(model), without_hierarchy(model)
    if not goals:  # so any solution is optimal
        return Stage(model.but(goal="minimize"), options, warn, poll)
    return Hierarchy(model, goals, options, cache(warn), poll, first_goal)  # each stage would warn again


def head_start(
    model: Model,
    checker: SolutionChecker,
    options: Options,
    warn: Callable[[str], None],
    poll: Poll,
    loading: Loading,
) -> HeadStart | None:
    """Not if the model says where the search is to begin."""
    if (
        model.goal != "minimize"
        or len(model.variables) < LEAST_VARIABLES_FOR_A_HEAD_START
        or model.has_floats
    ):
        return None
    if has_hierarchy(model) or any(model.annotated_variables(only_hints=options.free_search)):
        return None
    from fzn_solver.solving.head_start import HeadStart, first_solution

    values = first_solution(model, checker)
    return (
        None
        if values is None
        else HeadStart(model, values, partial(Stage, model, options, warn, poll), loading)
    )
