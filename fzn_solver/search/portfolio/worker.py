"""One member of the portfolio: a search that tells the coordinator what it finds, and hears the rest."""

from __future__ import annotations

from typing import Any

from fzn_solver.engine.literals import Literal
from fzn_solver.errors import PyfznError, Stopped
from fzn_solver.polling import giving_up, polling
from fzn_solver.search.driver import Search
from fzn_solver.search.portfolio.channel import Channel, Message

MOST_CLAUSES = 2000  # in one message, and that wait for a restart
MOST_MIGRANTS = 16


class Worker:
    """It reports, and does so again only once it has the answer. So no queue on the way can grow.

    A clause or a bound may rest on a better solution existing. It follows that solution down the same channel.
    """

    def __init__(self, search: Search, channel: Channel) -> None:
        self._search = search
        self._engine = search.problem.engine
        self._channel = channel
        self._shared_views = self._engine.view_count()  # later ones are this worker's own
        self._heard: list[list[Literal]] = []
        self._learnt: list[list[Literal]] = []
        self._signature = 0  # of the instance that the population's members fit
        self._next_report: int | None = None  # None while an answer is due
        self._engine.set_poll(channel.is_deserted)

    def run(self) -> None:
        try:
            with polling(giving_up(self._channel.is_deserted)):
                self._prepare()
            self._solve()
        except Stopped:
            pass
        except PyfznError as error:
            self._channel.send("failed", str(error))
        except MemoryError:
            self._channel.send("out of memory")
        self._channel.finish()

    def _prepare(self) -> None:
        """Take a role. The instance is built before any news narrows the bounds, so all workers have the same."""
        search = self._search
        _, number, workers = self._await_message()
        search.become_worker(number, workers)
        search.runner.exchange = self._exchange
        state, params = search.state, search.state.params.portfolio
        search.cdcl.start_sharing(
            self._shared_views, params.longest_shared_clause + params.extra_literals // workers
        )
        if state.is_free and state.binding:
            self._signature = state.binding.signature()
        self._report()
        self._hear(*self._await_message())

    def _await_message(self) -> Message:
        if (message := self._channel.await_message()) is None:
            raise Stopped
        return message

    def _solve(self) -> None:
        search = self._search
        for values in search.solutions():
            own = values[: self._shared_views]
            self._channel.send("solution", self._statistics(), own, search.finder())
            if search.problem.objective is None:
                return
        if search.exhausted:
            self._channel.send("exhausted", self._statistics(), str(search.doubt() or ""))

    def _statistics(self) -> object:
        return self._search.counts(), self._search.earnings()

    def _exchange(self, is_at_root: bool) -> None:
        self._learnt = thinned(self._learnt + self._search.cdcl.take_shared())
        for message in self._channel.receive():
            self._hear(*message)
        if self._next_report is not None and self._search.state.work() >= self._next_report:
            self._report()
        if is_at_root:
            for clause in self._heard:
                self._engine.add_clause(clause, learnt=True)
            self._heard.clear()

    def _report(self) -> None:
        clauses = self._learnt if self._engine.store.overflow_view < 0 else []
        population = self._search.state.population
        migrants = population and (self._signature, *population.take_news(MOST_MIGRANTS))
        self._channel.send("report", self._statistics(), self._search.bound(), clauses, migrants)
        self._learnt, self._next_report = [], None

    def _hear(
        self,
        _kind: str,
        solution: list[int] | None,
        clauses: list[list[Literal]],
        migrations: list[list[Any]],
    ) -> None:
        search, objective = self._search, self._search.problem.objective
        best = search.state.best
        if solution and objective is not None and (best is None or solution[objective] < best[objective]):
            search.runner.improve_on(solution, is_own=False)
        self._heard = thinned(self._heard + [[(view, bound) for view, bound in own] for own in clauses])
        for signature, *news in migrations:
            if search.state.population and signature == self._signature:
                search.state.population.hear(*news)
        self._next_report = search.state.work() + search.state.params.portfolio.report_work


def thinned(clauses: list[list[Literal]]) -> list[list[Literal]]:
    """Return the clauses or, if there are too many, the short ones."""
    return clauses if len(clauses) <= MOST_CLAUSES else sorted(clauses, key=len)[: MOST_CLAUSES // 2]
