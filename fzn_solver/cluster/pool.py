"""The coordinator's side of a cluster: it hears from the bridge, and notices if the scheduler falls silent."""

from __future__ import annotations

import socket
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from distributed import Client

from fzn_solver.cluster.bridge import PATIENCE_SECONDS, Bridge
from fzn_solver.cluster.tunnel import SILENCE_SECONDS
from fzn_solver.errors import SetupError
from fzn_solver.search.portfolio.channel import Channel, Message
from fzn_solver.search.portfolio.pools import NewWorker

MOST_CLUSTER_WORKERS = 1024
PARTING_SECONDS = 0.3
LONGEST_STEP_SECONDS = 1  # a longer time between two looks means that this process itself stood still


class ClusterPool:
    """A thread does all the talking to Dask, so that a stalled network cannot hold up the time limit."""

    def __init__(self, size: int, client: Client, warn: Callable[[str], None], briefing: Message) -> None:
        self.size = min(size, MOST_CLUSTER_WORKERS)
        self._warn = warn
        self._briefing = briefing
        self._bridge = Bridge(client, self.size)
        self._channels: list[Channel] = []
        self._has_failed = False
        self._turns_seen = 0
        self._last_look = monotonic()
        self._silence = 0.0  # seconds since the bridge last went round

    def new_workers(self) -> list[NewWorker]:
        if self._bridge.ident is None:
            self._bridge.start()
        self._watch_scheduler()
        newcomers = []
        while self._bridge.news and not self._has_failed:
            news = self._bridge.news.popleft()
            if isinstance(news, NewWorker):
                news.channel.send(*self._briefing)
                newcomers.append(news)
                self._channels.append(news.channel)
            elif isinstance(news, SetupError):
                self._fail(news)
            else:
                self._warn(news)
        return newcomers

    def _watch_scheduler(self) -> None:
        """Dask's calls have no time limit, so the bridge cannot itself tell that one will never return."""
        now, turns, before = monotonic(), self._bridge.turns, self._silence
        step = min(now - self._last_look, LONGEST_STEP_SECONDS)
        self._silence = before + step if turns == self._turns_seen else 0
        self._last_look, self._turns_seen = now, turns
        if self._has_failed or not self._bridge.is_alive():
            return
        if self._silence > PATIENCE_SECONDS and not turns:
            self._fail(SetupError(f"cannot reach the Dask scheduler: no answer in {PATIENCE_SECONDS} s"))
        elif self._silence > SILENCE_SECONDS:
            self._fail(SetupError(f"the Dask scheduler is lost: no answer in {SILENCE_SECONDS} s"))
        elif before <= PATIENCE_SECONDS < self._silence:
            self._warn(f"the Dask scheduler has not answered for {PATIENCE_SECONDS} s")

    def _fail(self, error: SetupError) -> None:
        """Once a worker has begun, the error is a warning, so that no solution is lost."""
        self._has_failed = True
        if not self._channels:
            raise error
        self._warn(str(error))
        for channel in self._channels:
            with suppress(OSError):  # it may be closed
                channel.connection.shutdown(socket.SHUT_RD)

    def expects_more(self) -> bool:
        bridge = self._bridge
        return not self._has_failed and (bridge.ident is None or bridge.is_alive() or bool(bridge.news))

    def stop(self) -> None:
        if self._bridge.is_alive() and not self._bridge.is_stopped.is_set():
            self._bridge.is_stopped.set()
            self._bridge.join(PARTING_SECONDS)
            if not self._channels and not self._has_failed:
                self._warn("the search was stopped before any worker of the cluster had begun")
        while self._bridge.news:
            if isinstance(news := self._bridge.news.popleft(), NewWorker):
                news.channel.close()
