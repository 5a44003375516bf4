"""The coordinator's side of a cluster: a task for each worker, and the near end of its tunnel."""

from __future__ import annotations

import socket
from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from time import monotonic
from typing import NamedTuple
from uuid import uuid4

from distributed import Client, Future, Queue

from fzn_solver.cluster import tunnel
from fzn_solver.cluster.versions import full_version, survey
from fzn_solver.errors import SetupError
from fzn_solver.search.portfolio.channel import Channel, Message, Pipe
from fzn_solver.search.portfolio.crews import Recruit

MOST_CLUSTER_WORKERS = 1024
MOST_ATTEMPTS = 5  # in quick succession, to run one worker
QUICK_SECONDS = 60
PATIENCE_SECONDS = 10  # before the user is told that workers are missing
PARTING_SECONDS = 0.3


class ClusterCrew:
    """A thread does all the talking to Dask, so that a stalled network cannot hold up the time limit."""

    def __init__(self, size: int, client: Client, warn: Callable[[str], None], briefing: Message) -> None:
        self.size = min(size, MOST_CLUSTER_WORKERS)
        self._warn = warn
        self._briefing = briefing
        self._bridge = _Bridge(client, self.size)
        self._has_recruited = False

    def recruit(self) -> list[Recruit]:
        if self._bridge.ident is None:
            self._bridge.start()
        recruits = []
        while self._bridge.news:
            news = self._bridge.news.popleft()
            if isinstance(news, Recruit):
                news.channel.send(*self._briefing)
                recruits.append(news)
                self._has_recruited = True
            elif isinstance(news, SetupError) and not self._has_recruited:
                raise news
            else:
                self._warn(str(news))
        return recruits

    def expects_more(self) -> bool:
        return self._bridge.ident is None or self._bridge.is_alive() or bool(self._bridge.news)

    def dismiss(self) -> None:
        if self._bridge.is_alive() and not self._bridge.is_dismissed.is_set():
            self._bridge.is_dismissed.set()
            self._bridge.join(PARTING_SECONDS)
        while self._bridge.news:
            if isinstance(news := self._bridge.news.popleft(), Recruit):
                news.channel.close()


class _Link(NamedTuple):
    number: int
    pipe: Pipe
    downlink: Queue
    last_heard: float


class _Bridge(Thread):
    """Its `news` has recruits, warnings and, if it gives up, the error."""

    def __init__(self, client: Client, size: int) -> None:
        super().__init__(name="pyfzn cluster", daemon=True)
        self.news: deque[Recruit | str | SetupError] = deque()
        self.is_dismissed = Event()
        self._client = client
        self._size = size
        self._uplink_name = f"pyfzn-{uuid4().hex}"
        self._tasks: dict[int, tuple[Future, float]] = {}  # by number, with the time of submission
        self._failures: Counter[int] = Counter()
        self._links: dict[str, _Link] = {}
        self._lost: set[str] = set()

    def run(self) -> None:
        try:
            self._work()
        except SetupError as error:
            self.news.append(error)
        except Exception as error:  # each of Dask's transports has errors of its own
            self.news.append(
                SetupError(f"the Dask scheduler is lost: {type(error).__name__}: {error!s:.300}")
            )
        for link in self._links.values():
            link.pipe.close()
        with suppress(Exception):  # a scheduler that is gone has no tasks to cancel
            self._client.cancel([task for task, _ in self._tasks.values()])
            for name in list(self._links):
                self._drop(name)

    def _work(self) -> None:
        if complaint := survey(self._client)[1]:
            raise SetupError(complaint)
        uplink, roll_call = Queue(self._uplink_name, self._client), monotonic() + PATIENCE_SECONDS
        for number in range(self._size):
            self._submit(number)
        while (self._tasks or self._links) and not self.is_dismissed.is_set():
            tunnel.tend([link.pipe for link in self._links.values()])
            for name, number, frame in uplink.get(batch=True):
                self._pass_on(name, number, frame)
            self._look_after_links()
            self._look_after_tasks()
            if monotonic() > roll_call and len(self._links) < self._size:
                self.news.append(
                    f"only {len(self._links)} of {self._size} workers run; the rest wait for Dask"
                )
                roll_call = float("inf")
        uplink.close()

    def _submit(self, number: int, workers: list[str] | None = None) -> None:
        arguments, key = (full_version(), self._uplink_name, number), f"pyfzn-{uuid4().hex}"
        self._tasks[number] = (
            self._client.submit(tunnel.work, *arguments, key=key, workers=workers),
            monotonic(),
        )

    def _pass_on(self, name: str, number: int, frame: tunnel.Frame) -> None:
        if name in self._lost:
            return
        link = self._links.get(name) or self._open(name, number)
        self._links[name] = link._replace(last_heard=monotonic())
        if tunnel.deliver(frame, link.pipe):
            link.downlink.put(tunnel.frame_from(link.pipe))
        else:
            self._lost.add(name)

    def _open(self, name: str, number: int) -> _Link:
        """Dask runs a task again if its worker is lost, and the new attempt takes the place of the old."""
        self._lose(number)
        ours, theirs = socket.socketpair()
        self.news.append(Recruit(number, Channel(theirs)))
        return _Link(number, Pipe(ours), Queue(name, self._client), monotonic())

    def _lose(self, number: int) -> None:
        self._lost.update(name for name, link in self._links.items() if link.number == number)

    def _look_after_links(self) -> None:
        """A lost one is kept until the coordinator has all that it sent."""
        for name, link in list(self._links.items()):
            if monotonic() > link.last_heard + tunnel.SILENCE_SECONDS:
                self._lost.add(name)
            if name in self._lost and not link.pipe.unsent:
                self._drop(name)

    def _drop(self, name: str) -> None:
        link = self._links.pop(name)
        link.pipe.close()
        link.downlink.get(batch=True)  # a task that was killed never lets go of its queue
        link.downlink.close()

    def _look_after_tasks(self) -> None:
        for number, (task, submitted) in list(self._tasks.items()):
            if task.done():
                del self._tasks[number]
                if task.status == "error":
                    self._failures[number] = 1 + self._failures[number] * (
                        monotonic() < submitted + QUICK_SECONDS
                    )
                    self._replace(number, task.exception())

    def _replace(self, number: int, cause: BaseException) -> None:
        fit, complaint = survey(self._client)
        if complaint:
            self.news.append(complaint)
        if self._failures[number] < MOST_ATTEMPTS:
            self._submit(number, fit if complaint and fit else None)
        elif self._tasks:
            self.news.append(f"worker {number + 1} keeps failing: {cause!s:.300}")
        else:
            raise SetupError(f"the cluster's workers keep failing: {cause!s:.300}")
