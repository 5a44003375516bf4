"""-p N: forked workers search the same problem in different ways, and this coordinator relays their news."""

from __future__ import annotations

import os
import signal
import socket
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack

from fzn_solver.engine.literals import Literal
from fzn_solver.errors import InputError, InternalError, PyfznError
from fzn_solver.search.driver import Search
from fzn_solver.search.portfolio.channel import Channel, Message, wait_for
from fzn_solver.search.portfolio.worker import Worker

POLL_SECONDS = 0.005
NICENESS = 19  # of workers that outnumber the cores, so that they cannot starve the coordinator
MOST_UNSENT_BYTES = 1 << 24  # a worker that lags this far misses clauses


class Portfolio:
    """Stands in for a Search that looks for one solution or the best. Only a worker's own word is a proof."""

    def __init__(self, search: Search, size: int, warn: Callable[[str], None]) -> None:
        self.problem = search.problem
        self.exhausted = False
        self._search = search
        self._size = size
        self._warn = warn
        self._workers: dict[Channel, int] = {}  # with their process ids
        self._counts: dict[Channel, dict[str, int]] = {}
        self._bound = search.bound()
        self._best: int | None = None
        self._finder = ""
        self._lacks_memory = False
        self._doubt: PyfznError | None = None

    def solutions(self) -> Generator[list[int], None, None]:
        try:
            if not self._start_workers():
                yield from self._search_alone()
                return
            while not self.exhausted and (live := [channel for channel in self._workers if channel.is_open]):
                wait_for(live, POLL_SECONDS)
                for channel in live:
                    if self._is_stopping():
                        yield from self._last_solutions()
                        return
                    yield from self._serve(channel)
            if not self.exhausted and self._lacks_memory:
                raise MemoryError
            if not self.exhausted:
                self._doubt = PyfznError("every worker died before the search was complete")
        finally:
            self._end_workers()

    def _start_workers(self) -> bool:
        """They wait for a first message, since running ones would slow the forking. False if none starts."""
        for number in range(self._size):
            if self._is_stopping():
                return False
            try:
                self._fork(number)
            except OSError as error:
                self._warn(f"only {number} of {self._size} workers could be started: {error.strerror}")
                break
        for channel in self._workers:
            channel.send("clauses", [])
        return bool(self._workers)

    def _search_alone(self) -> Iterator[list[int]]:
        yield from self._search.solutions()
        self.exhausted, self._doubt = self._search.exhausted, self._search.doubt()

    def _fork(self, number: int) -> None:
        ours, theirs = socket.socketpair()
        with ExitStack() as on_failure:
            on_failure.callback(ours.close)
            on_failure.callback(theirs.close)
            process = os.fork()
            on_failure.pop_all()
        if process:
            theirs.close()
            self._workers[Channel(ours)] = process
            return
        try:
            # With the coordinator's ends closed here, its death in any form reads as an end of file.
            for connection in (ours, *(channel.connection for channel in self._workers)):
                connection.close()
            for stop in (signal.SIGINT, signal.SIGTERM):
                signal.signal(stop, signal.SIG_IGN)
            if self._size > (os.cpu_count() or 1):
                os.nice(NICENESS)
            wait_for([channel := Channel(theirs)])
            Worker(self._search, number, channel).run()
        finally:
            os._exit(0)

    def _serve(self, channel: Channel) -> Iterator[list[int]]:
        """Clauses go on in one message, after any solution that they rest on."""
        channel.flush()
        clauses: list[list[Literal]] = []
        for message in channel.receive():
            if message[0] != "solution":
                clauses += self._note(channel, message)
            elif self._is_better(message[1]):
                self._finder = f"worker {list(self._workers).index(channel) + 1}, {message[2]}"
                self._relay(channel, "solution", message[1])
                yield message[1]
        if clauses:
            self._relay(channel, "clauses", clauses)
        if not channel.is_open and not self.exhausted:
            self._warn(f"worker {list(self._workers).index(channel) + 1} died")

    def _last_solutions(self) -> Iterator[list[int]]:
        """Those that were on their way when the search was stopped."""
        for process in self._workers.values():
            os.kill(process, signal.SIGKILL)
        for channel in self._workers:
            for message in channel.receive():
                if message[0] == "solution" and self._is_better(message[1]):
                    yield message[1]

    def _is_better(self, values: list[int]) -> bool:
        value = values[self.problem.objective or 0]
        if self._best is not None and value >= self._best:
            return False
        self._best = value
        return True

    def _note(self, channel: Channel, message: Message) -> list[list[Literal]]:
        """Gives the clauses that the others should hear."""
        match message:
            case ("progress", counts, bound, clauses):
                self._counts[channel] = counts
                if bound is not None and (self._bound is None or bound > self._bound):
                    self._bound = bound
                    clauses.append([(self.problem.objective, bound)])
                return list(clauses)
            case ("exhausted", doubt) if not self.exhausted:
                self.exhausted = True
                self._doubt = InputError(doubt) if doubt else None
            case ("out of memory",):
                self._lacks_memory = True
            case ("failed", text):
                raise InternalError(text)
        return []

    def _relay(self, sender: Channel, kind: str, content: object) -> None:
        for channel in self._workers:
            if channel is not sender and (kind == "solution" or len(channel.unsent) < MOST_UNSENT_BYTES):
                channel.send(kind, content)

    def _end_workers(self) -> None:
        for process in self._workers.values():
            os.kill(process, signal.SIGKILL)
        for channel, process in self._workers.items():
            os.waitpid(process, 0)
            channel.connection.close()

    def _is_stopping(self) -> bool:
        is_stopping = self.problem.engine.is_stopping()
        self.problem.engine.raise_pending_error()
        return is_stopping

    def finder(self) -> str:
        return self._finder

    def bound(self) -> int | None:
        return self._bound

    def doubt(self) -> PyfznError | None:
        return self._doubt

    def counts(self) -> dict[str, int]:
        reports = list(self._counts.values()) or [self._search.counts()]
        total: Counter[str] = Counter()
        for report in reports:
            total.update(report)
        return {**total, "peakDepth": max(report["peakDepth"] for report in reports)}
