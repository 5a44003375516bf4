"""-p N: workers search the same problem in different ways, and this coordinator passes their news on."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator
from typing import Any

from fzn_solver.engine.literals import Literal
from fzn_solver.errors import InputError, InternalError, PyfznError
from fzn_solver.search.driver import Search
from fzn_solver.search.earnings import Earnings, summed
from fzn_solver.search.portfolio.channel import Message, wait_for
from fzn_solver.search.portfolio.pools import NewWorker, WorkerPool
from fzn_solver.search.portfolio.roles import ISLAND
from fzn_solver.search.portfolio.worker import thinned

POLL_SECONDS = 0.005
MOST_MIGRATIONS = 4 * ISLAND


class Member:
    """A worker, with what it has yet to be told."""

    def __init__(self, newcomer: NewWorker) -> None:
        self.number, self.channel = newcomer
        self.name = f"worker {self.number + 1}"
        self.counts: dict[str, int] = {}
        self.earnings: dict[str, list[int]] = {}
        self.solution: list[int] | None = None  # the best that it is known to have
        self.bound: int | None = None
        self.clauses: list[list[Literal]] = []
        self.migrations: deque[object] = deque(maxlen=MOST_MIGRATIONS)


class Portfolio:
    """Stands in for a Search that looks for one solution or the best. Only a worker's own word is a proof."""

    def __init__(self, search: Search, pool: WorkerPool, warn: Callable[[str], None]) -> None:
        self.problem = search.problem
        self.exhausted = False
        self._search = search
        self._pool = pool
        self._warn = warn
        self._members: list[Member] = []
        self._live: list[Member] = []
        self._bound = search.bound()
        self._best: list[int] | None = None
        self._finder = ""
        self._lacks_memory = False
        self._doubt: PyfznError | None = None
        self._is_alone = False

    def solutions(self) -> Generator[list[int], None, None]:
        try:
            yield from self._coordinate()
        finally:
            self._pool.stop()
            for member in self._members:
                member.channel.close()

    def _coordinate(self) -> Iterator[list[int]]:
        while not self.exhausted and (self._live or self._pool.expects_more()):
            self._enrol(self._pool.new_workers())
            wait_for([member.channel for member in self._live], POLL_SECONDS)
            for member in self._live[:]:
                if not self._is_stopping():
                    yield from self._serve(member)
            if self._is_stopping():
                yield from self._last_solutions()
                return
        if self.exhausted:
            return
        if self._lacks_memory:
            raise MemoryError
        if any(member.counts for member in self._members):
            self._doubt = PyfznError("every worker died before the search was complete")
        else:
            yield from self._search_alone()

    def _enrol(self, newcomers: list[NewWorker]) -> None:
        for member in map(Member, newcomers):
            self._members.append(member)
            self._live.append(member)
            member.channel.send("start", member.number, self._pool.size)

    def _search_alone(self) -> Iterator[list[int]]:
        """Search in this process, since no worker ever got to work."""
        self._is_alone = True
        yield from self._search.solutions()
        self.exhausted, self._doubt = self._search.exhausted, self._search.doubt()

    def _serve(self, member: Member) -> Iterator[list[int]]:
        member.channel.flush()
        for message in member.channel.receive():
            if message[0] == "solution":
                yield from self._take_solution(member, *message[1:])
            else:
                self._note(member, message)
        if not member.channel.is_open and not self.exhausted:
            self._live.remove(member)
            member.channel.close()
            self._warn(f"{member.name} died")

    def _last_solutions(self) -> Iterator[list[int]]:
        """Yield the solutions that were on their way when the search was stopped."""
        self._pool.stop()
        for member in self._live:
            for message in member.channel.receive():
                if message[0] == "solution":
                    yield from self._take_solution(member, *message[1:])

    def _take_solution(
        self, member: Member, statistics: Message, values: list[int], finder: str
    ) -> Iterator[list[int]]:
        objective = self.problem.objective or 0
        member.counts, member.earnings = statistics
        if self._best is None or values[objective] < self._best[objective]:
            self._best = member.solution = values
            self._finder = f"{member.name}, {finder}"
            yield values

    def _note(self, member: Member, message: Message) -> None:
        match message:
            case ["report", statistics, bound, clauses, migrants]:
                member.counts, member.earnings = statistics
                self._spread(member, bound, clauses, migrants)
                self._answer(member)
            case ["exhausted", statistics, doubt] if not self.exhausted:
                member.counts, member.earnings = statistics
                self.exhausted = True
                self._doubt = InputError(doubt) if doubt else None
            case ["out of memory"]:
                self._lacks_memory = True
            case ["refused", cause]:
                self._warn(f"{member.name} cannot take part: {cause}")
            case ["failed", text]:
                raise InternalError(text)

    def _spread(self, sender: Member, bound: int | None, clauses: list[list[Literal]], migrants: Any) -> None:
        if bound is not None and (self._bound is None or bound > self._bound):
            self._bound = sender.bound = bound
        for member in self._live:
            if member is not sender and clauses:
                member.clauses = thinned(member.clauses + clauses)
            if member is not sender and migrants and member.number // ISLAND == sender.number // ISLAND:
                member.migrations.append(migrants)

    def _answer(self, member: Member) -> None:
        if self._bound is not None and member.bound != self._bound:
            member.clauses.append([(self.problem.objective or 0, self._bound)])
        solution = None if member.solution is self._best else self._best
        member.channel.send("news", solution, member.clauses, list(member.migrations))
        member.solution, member.bound, member.clauses = self._best, self._bound, []
        member.migrations.clear()

    def _is_stopping(self) -> bool:
        is_stopping = self.problem.engine.is_stopping()
        self.problem.engine.raise_pending_error()
        return is_stopping

    def finder(self) -> str:
        return self._search.finder() if self._is_alone else self._finder

    def bound(self) -> int | None:
        return self._search.bound() if self._is_alone else self._bound

    def doubt(self) -> PyfznError | None:
        return self._doubt

    def earnings(self) -> dict[str, Earnings]:
        return summed([self._search.earnings(), *(member.earnings for member in self._members)])

    def counts(self) -> dict[str, int]:
        reports = [member.counts for member in self._members if member.counts] or [self._search.counts()]
        total: Counter[str] = Counter()
        for report in reports:
            total.update(report)
        return {**total, "peakDepth": max(report["peakDepth"] for report in reports)}
