"""One member of the portfolio: a search that tells the coordinator what it finds, and hears the rest."""

from __future__ import annotations

from fzn_solver.engine.literals import Literal
from fzn_solver.errors import PyfznError
from fzn_solver.search.driver import Search
from fzn_solver.search.portfolio.channel import Channel, wait_for


class Worker:
    """A clause may rest on a better solution existing. It follows that solution down the same channel."""

    def __init__(self, search: Search, number: int, channel: Channel) -> None:
        self._search = search
        self._problem = search.problem
        self._channel = channel
        self._shared_views = search.problem.engine.view_count()  # later ones are this worker's own
        self._clauses: list[list[Literal]] = []
        search.become_worker(number)
        search.runner.exchange = self._exchange
        search.cdcl.start_sharing(self._shared_views)
        search.problem.engine.set_poll(self._is_orphaned)

    def run(self) -> None:
        search, channel = self._search, self._channel
        try:
            for values in search.solutions():
                channel.send("progress", search.counts(), None, [])
                channel.send("solution", values[: self._shared_views], search.finder())
                if self._problem.objective is None:
                    break
            if search.exhausted:
                channel.send("progress", search.counts(), None, [])
                channel.send("exhausted", str(search.doubt() or ""))
        except PyfznError as error:
            channel.send("failed", str(error))
        except MemoryError:
            channel.send("out of memory")
        while channel.unsent and not self._is_orphaned():
            wait_for([channel])

    def _is_orphaned(self) -> bool:
        self._channel.flush()
        self._channel.fetch()
        return not self._channel.is_open

    def _exchange(self, is_at_root: bool) -> None:
        search, objective = self._search, self._problem.objective
        learnt = search.cdcl.take_shared()
        is_sound = self._problem.engine.store.overflow_view < 0
        self._channel.send("progress", search.counts(), search.bound(), learnt if is_sound else [])
        for kind, content in self._channel.receive():
            best = search.strategy.best
            if kind == "clauses":
                self._clauses += content
            elif objective is not None and (best is None or content[objective] < best[objective]):
                search.runner.improve_on(content)
        if is_at_root:
            for clause in self._clauses:
                self._problem.engine.add_clause(clause, learnt=True)
            self._clauses.clear()
