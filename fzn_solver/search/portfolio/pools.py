"""Starts and ends the processes of the workers."""

from __future__ import annotations

import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

from fzn_solver.search.driver import Search
from fzn_solver.search.portfolio.channel import Channel, Message
from fzn_solver.search.portfolio.worker import Worker

if TYPE_CHECKING:
    from subprocess import Popen

MOST_LOCAL_WORKERS = 64
NICENESS = 19  # of workers that outnumber the cores, so that they cannot starve the coordinator


class NewWorker(NamedTuple):
    """A worker that waits for the word to start. A replacement has the number of the one that was lost."""

    number: int
    channel: Channel


class WorkerPool(Protocol):
    size: int

    def new_workers(self) -> list[NewWorker]:
        """Those that have come since the last call."""

    def expects_more(self) -> bool: ...

    def stop(self) -> None:
        """End all work. What has been sent can still be read."""


class LocalPool:
    """Processes on this machine. All start at the first call, and none is replaced."""

    def __init__(self, size: int, search: Search, warn: Callable[[str], None]) -> None:
        self.size = min(size, MOST_LOCAL_WORKERS)
        self._search = search
        self._warn = warn
        self._newcomers: list[NewWorker] = []
        self._has_started = False

    def new_workers(self) -> list[NewWorker]:
        if self._has_started:
            return []
        self._has_started = True
        try:
            while len(self._newcomers) < self.size and not self._search.problem.engine.is_stopping():
                self._newcomers.append(NewWorker(len(self._newcomers), self._start()))
        except OSError as error:
            self._warn(
                f"only {len(self._newcomers)} of {self.size} workers could be started: {error.strerror}"
            )
        return self._newcomers

    def expects_more(self) -> bool:
        return not self._has_started

    def _start(self) -> Channel:
        raise NotImplementedError

    def _make_room(self, process: int) -> None:
        if self.size > (os.cpu_count() or 1):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process, NICENESS)


class ForkedPool(LocalPool):
    """Each has a copy of the loaded model."""

    def __init__(self, size: int, search: Search, warn: Callable[[str], None]) -> None:
        super().__init__(size, search, warn)
        self._processes: list[int] = []

    def _start(self) -> Channel:
        ours, theirs = socket.socketpair()
        with theirs, ExitStack() as on_failure:
            on_failure.callback(ours.close)
            if not (process := os.fork()):
                self._work(ours, theirs)
            self._processes.append(process)
            on_failure.pop_all()
        self._make_room(process)
        return Channel(ours)

    def _work(self, ours: socket.socket, theirs: socket.socket) -> None:
        try:
            # With the coordinator's ends closed here, its death in any form reads as an end of file.
            for connection in (ours, *(newcomer.channel.connection for newcomer in self._newcomers)):
                connection.close()
            for stop in (signal.SIGINT, signal.SIGTERM):
                signal.signal(stop, signal.SIG_IGN)
            Worker(self._search, Channel(theirs)).run()
        finally:
            os._exit(0)

    def stop(self) -> None:
        for process in self._processes:
            os.kill(process, signal.SIGKILL)
        while self._processes:
            os.waitpid(self._processes.pop(), 0)


class SpawnedPool(LocalPool):
    """Each loads the model from the briefing."""

    def __init__(self, size: int, search: Search, warn: Callable[[str], None], briefing: Message) -> None:
        super().__init__(size, search, warn)
        self._briefing = briefing
        self._processes: list[Popen[bytes]] = []

    def _start(self) -> Channel:
        process, connection = spawn_worker()
        self._processes.append(process)
        self._make_room(process.pid)
        channel = Channel(connection)
        channel.send(*self._briefing)
        return channel

    def stop(self) -> None:
        for process in self._processes:
            process.kill()
        while self._processes:
            self._processes.pop().wait()


def can_fork() -> bool:
    """A fork copies one thread, and with it any lock that another holds."""
    try:
        return len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return threading.active_count() == 1


def spawn_worker() -> tuple[Popen[bytes], socket.socket]:
    """It imports what this process would. In a group of its own, it hears of Ctrl-C only through the socket."""
    import subprocess

    paths = [path for path in sys.path if path and isinstance(path, str)] + [str(Path(__file__).parents[3])]
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    command = [sys.executable or "python3", "-P", "-m", "fzn_solver.worker"]
    ours, theirs = socket.socketpair()
    with theirs, ExitStack() as on_failure:
        on_failure.callback(ours.close)
        process = subprocess.Popen(
            command, stdin=theirs.fileno(), stdout=subprocess.DEVNULL, env=environment, process_group=0
        )
        on_failure.pop_all()
    return process, ours
