"""A Dask scheduler and its workers as processes on this machine, which listen on 127.0.0.1 alone."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

# Without a host, Dask would look for the route to a public address.
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
START_SECONDS = 60


class Loopback:
    """The `flags`, such as those for TLS, go to the scheduler and to each worker."""

    def __init__(self, folder: Path, flags: Sequence[str] = ()) -> None:
        self.workers: dict[str, subprocess.Popen[bytes]] = {}
        self._folder = folder
        self._flags = flags
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "scheduler", ["--port", "0", "--scheduler-file", str(file)])
        self._await("scheduler", "Scheduler at")
        while not (file.exists() and file.read_text().endswith("}")):
            time.sleep(0.05)
        self.address: str = json.loads(file.read_text())["address"]

    def add_workers(self, *names: str, environment: Mapping[str, str] | None = None) -> None:
        for name in names:
            flags = [self.address, "--name", name, "--no-nanny", "--nthreads", "1"]
            flags += ["--local-directory", str(self._folder)]
            self.workers[name] = self._start(name, "worker", flags, environment)
        for name in names:
            self._await(name, "Registered to")

    def _start(
        self, name: str, kind: str, flags: list[str], environment: Mapping[str, str] | None = None
    ) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-m", "dask", kind, *flags, *LOCAL, *self._flags]
        with open(self._folder / f"{name}.log", "wb") as log:
            return subprocess.Popen(command, stdout=log, stderr=log, env=environment)

    def _await(self, name: str, words: str) -> None:
        deadline = time.monotonic() + START_SECONDS
        while words not in (log := (self._folder / f"{name}.log").read_text()):
            if time.monotonic() > deadline:
                self.close()
                raise RuntimeError(f"Dask's {name} did not start:\n{log}")
            time.sleep(0.05)

    def close(self) -> None:
        for process in (*self.workers.values(), self.scheduler):
            process.kill()
            process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
