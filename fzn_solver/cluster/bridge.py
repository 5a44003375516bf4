"""The thread that talks to Dask: it keeps a task going for each worker, and is the near end of their tunnels."""

from __future__ import annotations

import socket
from collections import Counter, deque
from contextlib import suppress
from math import inf
from threading import Event, Thread
from time import monotonic
from typing import NamedTuple
from uuid import uuid4

from distributed import Client, Future, Queue

from fzn_solver.cluster import tunnel
from fzn_solver.cluster.survey import Survey
from fzn_solver.cluster.versions import full_version
from fzn_solver.errors import SetupError
from fzn_solver.search.portfolio.channel import Channel, Pipe
from fzn_solver.search.portfolio.pools import NewWorker

MOST_ATTEMPTS = 5  # in quick succession, to run one worker
QUICK_SECONDS = 60
PATIENCE_SECONDS = 10  # before the user is told that workers are missing, or a stalled one is replaced
SUSPICION_SECONDS = 1  # of silence on a link, which carries several frames a second
SURVEY_SECONDS = 2  # between two surveys, while a worker is missing or silent


class _Task(NamedTuple):
    future: Future
    submitted: float
    placement: frozenset[str] | None


class _Link(NamedTuple):
    """The near end of the tunnel to one run of a task."""

    caller: tunnel.Caller
    pipe: Pipe
    downlink: Queue
    last_heard: float


class Bridge(Thread):
    """Its `news` has newcomers, warnings and, if it gives up, the error."""

    def __init__(self, client: Client, size: int) -> None:
        super().__init__(name="pyfzn cluster", daemon=True)
        self.news: deque[NewWorker | str | SetupError] = deque()
        self.is_stopped = Event()
        self.turns = 0
        """How often it has gone round its loop. The count stands still while the scheduler does not answer."""
        self._client = client
        self._size = size
        self._survey = Survey(client)
        self._uplink_name = f"pyfzn-{uuid4().hex}"
        self._unsubmitted = set(range(size))  # the numbers of workers that need a task
        self._tasks: dict[int, _Task] = {}
        self._failures: Counter[int] = Counter()
        self._links: dict[tunnel.Caller, _Link] = {}
        self._lost: set[tunnel.Caller] = set()
        self._told: set[str] = set()
        self._roll_call = inf  # when to say that workers are missing
        self._has_submitted = False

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
            self._survey.close()
            self._client.cancel([task.future for task in self._tasks.values()])
            for caller in list(self._links):
                self._drop(caller)

    def _work(self) -> None:
        self._survey.ask()
        uplink = Queue(self._uplink_name, self._client)
        try:
            while (self._unsubmitted or self._tasks or self._links) and not self.is_stopped.is_set():
                self._look_after_cluster()
                tunnel.tend([link.pipe for link in self._links.values()])
                for caller, frame in uplink.get(batch=True):
                    self._pass_on(tunnel.Caller(*caller), frame)
                self._look_after_links()
                self._look_after_tasks()
                self._call_the_roll()
                self.turns += 1
        finally:
            uplink.close()

    def _look_after_cluster(self) -> None:
        """While a worker is missing or silent, keep finding out which of Dask's workers can take its task."""
        survey, now = self._survey, monotonic()
        survey.collect()
        if not survey.is_settled():
            return
        self._report_unfit_workers()
        self._place_tasks()
        lively = [link for link in self._live_links() if now < link.last_heard + SUSPICION_SECONDS]
        if len(lively) < len(self._tasks) and now > survey.asked_at + SURVEY_SECONDS:
            survey.ask(exempt={link.caller.address for link in lively})

    def _report_unfit_workers(self) -> None:
        if complaint := self._survey.complaint():
            if not self._has_submitted:
                raise SetupError(complaint)
            self._tell(complaint)
        for worker in self._survey.workers.values():
            if worker.is_stalled():
                self._tell(f"{worker} does not answer")

    def _place_tasks(self) -> None:
        """A task that has not begun may be waiting for an unfit worker, or be barred from one that is fit now."""
        placement, running = self._survey.placement(), {link.caller.number for link in self._links.values()}
        for number, task in list(self._tasks.items()):
            if number not in running and task.placement != placement and not task.future.done():
                self._withdraw(number)
        for number in sorted(self._unsubmitted):
            self._submit(number, placement)

    def _submit(self, number: int, placement: frozenset[str] | None) -> None:
        arguments, key = (full_version(), self._uplink_name, number), f"pyfzn-{uuid4().hex}"
        workers = None if placement is None else sorted(placement)
        future = self._client.submit(tunnel.work, *arguments, key=key, workers=workers)
        self._tasks[number] = _Task(future, monotonic(), placement)
        self._unsubmitted.remove(number)
        if not self._has_submitted:
            self._has_submitted, self._roll_call = True, monotonic() + PATIENCE_SECONDS

    def _withdraw(self, number: int) -> None:
        """Cancel the worker's task, so that another is submitted."""
        if task := self._tasks.pop(number, None):
            self._client.cancel([task.future])
            self._unsubmitted.add(number)

    def _pass_on(self, caller: tunnel.Caller, frame: tunnel.Frame) -> None:
        task = self._tasks.get(caller.number)
        is_withdrawn = caller not in self._links and (task is None or task.future.key != caller.key)
        if caller in self._lost or is_withdrawn:
            return
        link = self._links.get(caller) or self._open(caller)
        self._links[caller] = link._replace(last_heard=monotonic())
        if tunnel.deliver(frame, link.pipe):
            link.downlink.put(tunnel.frame_from(link.pipe))
        else:
            self._lost.add(caller)

    def _open(self, caller: tunnel.Caller) -> _Link:
        """Dask runs a task again if its worker is lost, and the new attempt takes the place of the old."""
        self._lost.update(earlier for earlier in self._links if earlier.number == caller.number)
        ours, theirs = socket.socketpair()
        self.news.append(NewWorker(caller.number, Channel(theirs)))
        return _Link(caller, Pipe(ours), Queue(caller.downlink_name, self._client), monotonic())

    def _live_links(self) -> list[_Link]:
        return [link for caller, link in self._links.items() if caller not in self._lost]

    def _look_after_links(self) -> None:
        """A lost one is kept until the coordinator has all that it sent."""
        for link in self._live_links():
            if self._is_gone(link):
                self._lost.add(link.caller)  # Dask itself runs the task again
            elif monotonic() > link.last_heard + self._patience_with(link):
                self._lost.add(link.caller)
                self._withdraw(link.caller.number)
        for caller, link in list(self._links.items()):
            if caller in self._lost and not link.pipe.unsent:
                self._drop(caller)
                self._roll_call = min(self._roll_call, monotonic() + PATIENCE_SECONDS)

    def _is_gone(self, link: _Link) -> bool:
        return link.last_heard < self._survey.asked_at and link.caller.address not in self._survey.workers

    def _patience_with(self, link: _Link) -> float:
        """Return for how long the link may be silent: briefly, if its Dask worker is stalled and others are not."""
        worker = self._survey.workers.get(link.caller.address)
        is_replaceable = worker is not None and worker.is_stalled() and self._survey.placement() is not None
        return PATIENCE_SECONDS if is_replaceable else tunnel.SILENCE_SECONDS

    def _drop(self, caller: tunnel.Caller) -> None:
        link = self._links.pop(caller)
        link.pipe.close()
        link.downlink.get(batch=True)  # a task that was killed never lets go of its queue
        link.downlink.close()

    def _look_after_tasks(self) -> None:
        ended = {number: task for number, task in self._tasks.items() if task.future.done()}
        for number, (future, submitted, _) in ended.items():
            del self._tasks[number]
            if future.status != "finished":
                is_quick = monotonic() < submitted + QUICK_SECONDS
                self._failures[number] = 1 + self._failures[number] * is_quick
                self._replace(number, future.exception() if future.status == "error" else "it was cancelled")
        if ended and self._unsubmitted:
            self._survey.ask()  # the cause may be a newcomer with another pyfzn

    def _replace(self, number: int, cause: object) -> None:
        if self._failures[number] < MOST_ATTEMPTS:
            self._unsubmitted.add(number)
        elif self._tasks or self._unsubmitted:
            self.news.append(f"worker {number + 1} keeps failing: {cause!s:.300}")
        else:
            raise SetupError(f"the cluster's workers keep failing: {cause!s:.300}")

    def _call_the_roll(self) -> None:
        if monotonic() > self._roll_call:
            self._roll_call = inf
            if len(self._links) < self._size:
                self._tell(f"only {len(self._links)} of {self._size} workers run; the rest wait for Dask")

    def _tell(self, warning: str) -> None:
        if warning not in self._told:
            self._told.add(warning)
            self.news.append(warning)
