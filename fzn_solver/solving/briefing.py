"""What a worker needs to load a stage for itself, and to be sure that it has the coordinator's."""

from __future__ import annotations

from hashlib import sha256
from typing import NamedTuple

from fzn_solver.engine.literals import Literal, View
from fzn_solver.posting.problem import Problem


class Briefing(NamedTuple):
    name: str
    text: str
    free_search: bool
    seed: int
    check_explanations: bool
    goal: int  # its place in the hierarchy
    facts: list[Literal]
    hints: list[tuple[View, int]]
    fingerprint: str


def fingerprint_of(problem: Problem) -> str:
    """A clause speaks of views by number, so it is true only in an engine that numbers them alike."""
    return sha256(repr((problem.readings, problem.objective, problem.engine.contents())).encode()).hexdigest()
