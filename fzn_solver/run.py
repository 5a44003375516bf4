"""One run of the solver on one model: what the command and the Python API share."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from time import monotonic
from typing import TYPE_CHECKING

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import INFINITY
from fzn_solver.errors import InputError, PyfznError
from fzn_solver.flatzinc.model import Expr, Model
from fzn_solver.options import Options
from fzn_solver.posting.problem import Problem
from fzn_solver.search.driver import Search
from fzn_solver.snapshot import Milestone, Snapshot, Status

if TYPE_CHECKING:
    from fzn_solver.search.portfolio.coordinator import Portfolio

MOST_WORKERS = 64
MOST_MILESTONES = 4000
PROPAGATE_ONLY_WORK = 1_000_000_000


class Run:
    """Loads on construction, while calling `poll` now and then, which may raise to give up."""

    def __init__(
        self,
        model: Model,
        options: Options,
        started: float,
        warn: Callable[[str], None],
        poll: Callable[[], bool] = lambda: False,
    ) -> None:
        self.model = model
        self.options = options
        self.started = started
        self._warn = warn
        engine = Engine()
        if options.check_explanations:
            from fzn_solver.check.inference import check_inference

            engine.set_auditor(check_inference)
        engine.set_poll(poll)
        self.problem = Problem(
            model, engine, is_free=options.free_search, shows_domains=options.propagate_only
        )
        self.search: Search | Portfolio = Search(
            self.problem, free=options.free_search, seed=options.seed, warn=warn
        )
        self.checker = SolutionChecker(model)
        self.loaded = monotonic()
        self.solution_count = 0
        self._history: list[Milestone] = []  # each change of the best objective or of the bound
        self._latest: list[int] | None = None

    def propagate(self, poll: Callable[[], bool]) -> bool:
        """Instead of searching, infer what holds at the root. False if that refutes the model."""
        with self._polling(poll):
            self.search.exhausted = not self.problem.propagate(PROPAGATE_ONLY_WORK)
        return not self.search.exhausted

    def solutions(self, poll: Callable[[], bool]) -> Generator[None, None, None]:
        """Pauses at each solution. `poll` is called about every millisecond, and stops it with True."""

        def is_stopping() -> bool:
            self._note_progress()
            return poll()

        limit = self._solution_limit()
        # Workers cannot share an enumeration without repeating one another.
        if self.options.workers > 1 and (limit == 1 or self.problem.objective is not None):
            self._go_parallel()
        with self._polling(is_stopping), closing(self.search.solutions()) as solutions:
            for self._latest in solutions:
                self.solution_count += 1
                self._note_progress()
                yield
                if self.solution_count == limit or poll():
                    break
        self._note_progress()

    @contextmanager
    def _polling(self, poll: Callable[[], bool]) -> Iterator[None]:
        """The poll refers to this run, so the engine may hold it only for a time."""
        self.problem.engine.set_poll(poll)
        try:
            yield
        finally:
            self.problem.engine.set_poll(None)

    def _go_parallel(self) -> None:
        from fzn_solver.search.portfolio.coordinator import Portfolio

        if isinstance(self.search, Search):
            self.search = Portfolio(self.search, min(self.options.workers, MOST_WORKERS), self._warn)

    def _solution_limit(self) -> int:
        if self.options.most_solutions is not None:
            return self.options.most_solutions
        return 1 if self.model.goal == "satisfy" and not self.options.all_solutions else 0

    def _note_progress(self) -> None:
        if self.problem.objective is None:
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
        if self._latest is None:
            return []
        values = self.problem.values(self._latest)
        self.checker.check(values)
        return values

    def snapshot(self) -> Snapshot:
        return Snapshot(
            self.model, self.problem.schedule, self.status(), self.values(), self._history[:], self._now()
        )

    def report_doubt(self, harmless: type[PyfznError] = InputError) -> None:
        """Raise if the search ended with nothing proved, although it was not told to stop.

        After a solution, a harmless cause is only a warning, since callers drop the solutions on an error.
        """
        if doubt := self.search.doubt():
            if not self.solution_count or not isinstance(doubt, harmless):
                raise doubt
            self._warn(str(doubt))

    def status(self) -> Status:
        if not self._is_proved():
            return Status.SATISFIED if self.solution_count else Status.UNKNOWN
        if not self.solution_count:
            return Status.UNSATISFIABLE
        return Status.ALL_SOLUTIONS if self.problem.objective is None else Status.OPTIMAL_SOLUTION

    def _is_proved(self) -> bool:
        return self.search.exhausted and not self.search.doubt()

    def _least(self) -> int | None:
        """The best value of the view that is minimised."""
        objective = self.problem.objective
        return None if self._latest is None or objective is None else self._latest[objective]

    def best(self) -> int | None:
        least = self._least()
        return None if least is None else self.problem.objective_value(least)

    def bound(self) -> int | None:
        bound, least = INFINITY if self._is_proved() else self.search.bound(), self._least()
        if bound is not None and least is not None:
            bound = min(bound, least)
        return None if bound is None or bound == INFINITY else self.problem.objective_value(bound)

    def statistics(self) -> dict[str, float]:
        """Under MiniZinc's standard names."""
        statistics = {
            "initTime": self.loaded - self.started,
            "solveTime": monotonic() - self.loaded,
            "solutions": self.solution_count,
            "objective": self.best(),
            "objectiveBound": self.bound(),
            **self.search.counts(),
            **self._sizes,
            "peakMem": _peak_megabytes(),
        }
        return {name: value for name, value in statistics.items() if value is not None}

    @cached_property
    def _sizes(self) -> dict[str, int]:
        kinds = [variable.kind for variable in self.model.variables]
        return {
            "variables": len(kinds),
            **{f"{kind}Variables": kinds.count(kind) for kind in ("int", "bool", "set")},
            "propagators": len(self.problem.engine.propagators),
        }


def _peak_megabytes() -> float:
    """Of the largest process."""
    import resource

    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
