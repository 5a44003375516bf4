"""One model with one objective or none, in one engine."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import INFINITY, Literal, View
from fzn_solver.errors import PyfznError
from fzn_solver.flatzinc.model import Expr, Model, Variable
from fzn_solver.options import Options
from fzn_solver.posting.problem import Problem
from fzn_solver.search.driver import Search
from fzn_solver.search.earnings import Earnings
from fzn_solver.structure.schedule import Schedule

if TYPE_CHECKING:
    from fzn_solver.search.portfolio.coordinator import Portfolio
    from fzn_solver.search.portfolio.pools import WorkerPool
    from fzn_solver.solving.briefing import Briefing

PROPAGATE_ONLY_WORK = 1_000_000_000
Poll = Callable[[], bool]


class Stage:
    """Loads on construction, while calling `poll` now and then. The `kept` variables survive presolve."""

    def __init__(
        self,
        model: Model,
        options: Options,
        warn: Callable[[str], None],
        poll: Poll,
        kept: Iterable[Variable] = (),
    ) -> None:
        self.objective = None if model.goal == "satisfy" else model.objective
        self._options = options
        self._warn = warn
        engine = Engine()
        if options.check_explanations:
            from fzn_solver.check.inference import check_inference

            engine.set_auditor(check_inference)
        engine.set_poll(poll)
        if options.propagate_only:
            kept = [*kept, *model.output_variables()]
        self.problem = Problem(model, engine, is_free=options.free_search, kept=kept)
        self.alone = Search(self.problem, free=options.free_search, seed=options.seed, warn=warn)
        self.search: Search | Portfolio = self.alone
        self._latest: list[int] | None = None
        self._facts: list[Literal] = []
        self._hints: dict[View, int] = {}

    def start_from(self, facts: list[Literal], hints: dict[View, int]) -> None:
        """Before the search: the facts hold from now on, and its first descent goes for the hints."""
        self._facts, self._hints = facts, hints
        for fact in facts:
            self.problem.context.enforce(fact)
        self.alone.start_from(hints)

    def propagate(self, poll: Poll) -> bool:
        """Instead of searching, infer what holds at the root. False if that refutes the model."""
        with self._polling(poll):
            self.search.exhausted = not self.problem.propagate(PROPAGATE_ONLY_WORK)
        return not self.search.exhausted

    def solutions(self, poll: Poll, *, wants_one: bool = False) -> Generator[None, None, None]:
        # Workers cannot share an enumeration without repeating one another.
        is_shared = self._options.workers > 1 or self._options.cluster is not None
        if is_shared and (wants_one or self.objective is not None):
            from fzn_solver.search.portfolio.coordinator import Portfolio

            self.search = Portfolio(self.alone, self._pool(), self._warn)
        with self._polling(poll), closing(self.search.solutions()) as solutions:
            for self._latest in solutions:
                yield

    def _pool(self) -> WorkerPool:
        from fzn_solver.search.portfolio import pools

        size, client = max(self._options.workers, 1), self._options.cluster
        if client is not None:
            from fzn_solver.cluster.pool import ClusterPool

            return ClusterPool(size, client, self._warn, list(self._briefing()))
        if pools.can_fork():
            return pools.ForkedPool(size, self.alone, self._warn)
        return pools.SpawnedPool(size, self.alone, self._warn, list(self._briefing()))

    def _briefing(self) -> Briefing:
        from fzn_solver.solving.briefing import Briefing, fingerprint_of

        model, options = self.problem.model, self._options
        return Briefing(
            model.source.name,
            model.source.text,
            options.free_search,
            options.seed,
            options.check_explanations,
            len(model.earlier_goals),
            self._facts,
            list(self._hints.items()),
            fingerprint_of(self.problem),
        )

    @contextmanager
    def _polling(self, poll: Poll) -> Iterator[None]:
        """The poll refers to the owner of this stage, so the engine may hold it only for a time."""
        self.problem.engine.set_poll(poll)
        try:
            yield
        finally:
            self.problem.engine.set_poll(None)

    def values(self) -> list[Expr]:
        """Of the latest solution, unchecked."""
        return [] if self._latest is None else self.problem.values(self._latest)

    def schedule(self) -> Schedule:
        return self.problem.schedule

    def is_proved(self) -> bool:
        return self.search.exhausted and not self.doubt()

    def doubt(self) -> PyfznError | None:
        return self.search.doubt()

    def earnings(self) -> dict[str, Earnings]:
        return self.search.earnings()

    def counts(self) -> dict[str, int]:
        return self.search.counts()

    def _least(self) -> int | None:
        """The best value of the view that is minimised."""
        objective = self.problem.objective
        return None if self._latest is None or objective is None else self._latest[objective]

    def best(self) -> int | None:
        least = self._least()
        return None if least is None else self.problem.objective_value(least)

    def later_goals(self) -> list[tuple[Expr, int]]:
        return []

    def bound(self) -> int | None:
        bound, least = INFINITY if self.is_proved() else self.search.bound(), self._least()
        if bound is not None and least is not None:
            bound = min(bound, least)
        return None if bound is None or bound == INFINITY else self.problem.objective_value(bound)
