"""Gives a large schedule its first solution before the engine is loaded."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, closing, suppress

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import InternalError, PyfznError, Stopped
from fzn_solver.flatzinc.model import Expr, Model, value_of
from fzn_solver.search.earnings import Earnings
from fzn_solver.solving.sketch import sketch_of
from fzn_solver.solving.stage import Poll, Stage
from fzn_solver.structure.schedule import Schedule

COUNTS = ("nodes", "failures", "restarts", "backjumps", "peakDepth", "nogoods", "propagations")


class HeadStart:
    """Stands in for a Stage that minimises, and has none until its first solution has been taken."""

    def __init__(
        self,
        model: Model,
        values: list[Expr],
        load: Callable[[], Stage],
        loading: Callable[[], AbstractContextManager[object]],
    ) -> None:
        self.objective = model.objective
        self.stage: Stage | None = None
        self._values = values
        self._cost: int = value_of(model.objective, values)
        self._load = load
        self._loading = loading

    def solutions(self, poll: Poll, deadline: float) -> Generator[None, None, None]:
        yield
        with suppress(Stopped), self._loading():
            self.stage = self._load()
        if self.stage is None:
            return
        with closing(self.stage.solutions(poll)) as solutions:
            for _ in solutions:
                if (best := self.stage.best()) is not None and best < self._cost:
                    yield

    def leader(self) -> Stage | None:
        """The stage, once it has caught up."""
        best = self.stage.best() if self.stage else None
        return self.stage if best is not None and best <= self._cost else None

    def values(self) -> list[Expr]:
        return stage.values() if (stage := self.leader()) else self._values

    def schedule(self) -> Schedule:
        return stage.schedule() if (stage := self.leader()) else Schedule()

    def is_proved(self) -> bool:
        return bool((stage := self.leader()) and stage.is_proved())

    def doubt(self) -> PyfznError | None:
        return self.stage.doubt() if self.stage else None

    def earnings(self) -> dict[str, Earnings]:
        return {"head start": Earnings(solutions=1), **(self.stage.earnings() if self.stage else {})}

    def counts(self) -> dict[str, int]:
        return self.stage.counts() if self.stage else dict.fromkeys(COUNTS, 0)

    def best(self) -> int | None:
        return stage.best() if (stage := self.leader()) else self._cost

    def later_goals(self) -> list[tuple[Expr, int]]:
        return []

    def bound(self) -> int | None:
        return self.stage.bound() if self.stage else None


def first_solution(model: Model, checker: SolutionChecker) -> list[Expr] | None:
    values = sketch_of(model)
    try:
        if values is not None:
            checker.check(values)
    except InternalError:  # a deadline, say, of which the sketch knows nothing
        return None
    return values
