"""One run of the solver on one model: what the command and the Python API share."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator
from contextlib import closing
from functools import cached_property
from math import inf
from time import monotonic
from typing import TYPE_CHECKING

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import InputError, PyfznError, Stopped
from fzn_solver.flatzinc.model import Expr, Model
from fzn_solver.options import Options
from fzn_solver.polling import giving_up, polling
from fzn_solver.snapshot import Milestone, Snapshot, Status
from fzn_solver.solving.course import Loading, course_of, head_start
from fzn_solver.solving.stage import Poll, Stage

if TYPE_CHECKING:
    from fzn_solver.floats.scaling import Scaled

MOST_MILESTONES = 4000
LEAST_SECONDS_FOR_A_CORE = 2
RESTS_ON_A_GUESS = (
    "the search is complete, but nothing is proved: a comparison of floats is too close to call, since MiniZinc "
    "has rounded its constants. Round them to a few decimals, as in `round(100 * c) / 100`"
)


class Run:
    """Loads on construction, while calling `poll` now and then, which may raise to give up.

    With `loading`, it may find a first solution at once, and then loads the engine only after giving that.
    """

    def __init__(
        self,
        model: Model,
        options: Options,
        started: float,
        warn: Callable[[str], None],
        poll: Poll = lambda: False,
        first_goal: int = 0,
        loading: Loading | None = None,
    ) -> None:
        self.model = model
        self.options = options
        self.started = started
        self._warn = warn
        self.scaled = scale(model) if model.has_floats else None
        self._whole = self.scaled.model if self.scaled else model
        self.checker = SolutionChecker(model)
        self._head_start = head_start(model, self.checker, options, warn, poll, loading) if loading else None
        self._course = self._head_start or course_of(self._whole, options, warn, poll, first_goal)
        self.is_optimising = self._course.objective is not None
        self.loaded = monotonic()
        self.solution_count = 0
        self._is_unconfirmed = self.scaled is not None and self.scaled.has_doubts()
        self._history: list[Milestone] = []  # each change of the best objective or of the bound

    @property
    def stage(self) -> Stage:
        """The one at hand, if the run has an engine."""
        stage = self._course if isinstance(self._course, Stage) else self._course.stage
        assert stage is not None
        return stage

    def has_engine(self) -> bool:
        return not self._head_start or self._head_start.stage is not None

    def is_ahead_of_engine(self) -> bool:
        """Then the latest solution comes with no description of its schedule."""
        return self._head_start is not None and self._head_start.leader() is None

    def finder(self) -> str:
        return "list schedule" if self.is_ahead_of_engine() else self.stage.search.finder()

    def solutions(self, poll: Poll, deadline: float = inf) -> Generator[None, None, None]:
        """Pauses at each solution. `poll` is called about every millisecond, and stops it with True.

        The deadline only shares the time among goals.
        """

        def is_stopping() -> bool:
            self._note_progress()
            return poll()

        limit = self._solution_limit()
        if isinstance(self._course, Stage):
            solutions = self._course.solutions(is_stopping, wants_one=limit == 1)
        else:
            solutions = self._course.solutions(is_stopping, deadline)
        with closing(solutions):
            for _ in solutions:
                self.solution_count += 1
                self._note_progress()
                yield
                if self.scaled and (overflow := self.scaled.overflow_at(self._course.best())):
                    self._warn(overflow)
                    break
                if self.solution_count == limit or poll():
                    break
        if self.scaled and self._is_unconfirmed and self._course.is_proved():
            self._confirm(self.scaled, poll)
        self._note_progress()

    def _confirm(self, scaled: Scaled, poll: Poll) -> None:
        """Let the proof stand only if it holds however the model's rounded constants are read."""
        challenge = scaled.challenge(self._course.values() if self.solution_count else [])
        try:
            with polling(giving_up(poll)):
                stage = Stage(challenge, Options(free_search=True), self._warn, giving_up(poll))
        except Stopped:
            return
        with closing(stage.solutions(poll, wants_one=True)) as solutions:
            if any(True for _ in solutions):
                self._warn(RESTS_ON_A_GUESS)
            elif stage.is_proved():
                self._is_unconfirmed = False

    def _solution_limit(self) -> int:
        if self.options.most_solutions is not None:
            return self.options.most_solutions
        return 0 if self.is_optimising or self.options.all_solutions else 1

    def _note_progress(self) -> None:
        if not self.is_optimising:
            return
        now = self._now()
        if not self._history or self._history[-1][1:] != now[1:]:
            if len(self._history) == MOST_MILESTONES:
                del self._history[1::2]
            self._history.append(now)

    def _now(self) -> Milestone:
        return Milestone(monotonic() - self.started, self.best(), self.bound())

    def values(self) -> list[Expr]:
        """The latest solution, by variable. It is checked only now, since most are never asked for."""
        return self._checked(self._course.values())

    def _checked(self, values: list[Expr]) -> list[Expr]:
        if self.solution_count:
            values = self.scaled.values(values) if self.scaled else values
            self.checker.check(values)
        return values

    def snapshot(self) -> Snapshot:
        integers, schedule, history = self._course.values(), self._course.schedule(), self._history[:]
        values = self._checked(integers)
        return Snapshot(self.model, schedule, self.status(), integers, values, history, self._now())

    def core(self, poll: Poll) -> list[Expr] | None:
        """If the model has assumptions and no solution, some that cannot all hold."""
        if self.status() != Status.UNSATISFIABLE:
            return None
        calls = [constraint for constraint in self._whole.constraints if constraint.name == "fzn_assume"]
        if not calls:
            return None
        from fzn_solver.solving.cores import core_of

        now = monotonic()
        deadline = now + max(LEAST_SECONDS_FOR_A_CORE, 5 * (now - self.started))
        assumptions = list(dict.fromkeys(cell for call in calls for cell in call.cells()))
        return assumptions and core_of(self._whole, assumptions, lambda: poll() or monotonic() > deadline)

    def report_doubt(self, harmless: type[PyfznError] = InputError) -> None:
        """Raise if the search ended with nothing proved, although it was not told to stop.

        After a solution, a harmless cause is only a warning, since callers drop the solutions on an error.
        """
        if doubt := self._course.doubt():
            if not self.solution_count or not isinstance(doubt, harmless):
                raise doubt
            self._warn(str(doubt))

    def status(self) -> Status:
        if self._is_unconfirmed or not self._course.is_proved():
            return Status.SATISFIED if self.solution_count else Status.UNKNOWN
        if not self.solution_count:
            return Status.UNSATISFIABLE
        return Status.OPTIMAL_SOLUTION if self.is_optimising else Status.ALL_SOLUTIONS

    def best(self) -> float | None:
        return self._real(self._course.objective, self._course.best())

    def bound(self) -> float | None:
        return None if self._is_unconfirmed else self._real(self._course.objective, self._course.bound())

    def later_goals(self) -> list[float | None]:
        """Their values in the latest solution."""
        return [self._real(variable, value) for variable, value in self._course.later_goals()]

    def _real(self, objective: Expr, value: int | None) -> float | None:
        return self.scaled.real(objective, value) if self.scaled and value is not None else value

    def counts(self) -> dict[str, int]:
        return self._course.counts()

    def earnings(self) -> dict[str, tuple[int, int, float, int]]:
        """Return each subsolver's work, solutions, gain in the model's own unit, and raised bounds."""
        objective = self._course.objective
        origin = self._real(objective, 0) or 0
        return {
            name: (work, solutions, (self._real(objective, gain) or 0) - origin, bounds)
            for name, (work, solutions, gain, bounds) in self._course.earnings().items()
        }

    def statistics(self) -> dict[str, float]:
        """Under MiniZinc's standard names."""
        statistics = {
            "initTime": self.loaded - self.started,
            "solveTime": monotonic() - self.loaded,
            "solutions": self.solution_count,
            "objective": self.best(),
            "objectiveBound": self.bound(),
            **self.counts(),
            **self._sizes,
            "propagators": len(self.stage.problem.engine.propagators) if self.has_engine() else 0,
            "peakMem": _peak_megabytes(),
        }
        return {name: value for name, value in statistics.items() if value is not None}

    @cached_property
    def _sizes(self) -> dict[str, int]:
        kinds = [variable.kind for variable in self.model.variables]
        return {
            "variables": len(kinds),
            **{f"{kind}Variables": kinds.count(kind) for kind in ("int", "bool", "set")},
            **({"floatVariables": kinds.count("float")} if self.scaled else {}),
        }


def scale(model: Model) -> Scaled:
    """Return the model with integers for its floats, or raise a Refusal."""
    from fzn_solver.floats.scaling import Scaled

    return Scaled(model)


def _peak_megabytes() -> float:
    """Of the largest process."""
    import resource

    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
