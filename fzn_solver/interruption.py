"""Turns the time limit, SIGINT and SIGTERM into one request to stop."""

from __future__ import annotations

import os
import signal
from time import monotonic


class Stopped(BaseException):
    """The request came while loading, when there is nothing to save."""


class Interruption:
    def __init__(self, deadline: float | None) -> None:
        self._is_loading = True
        self._is_requested = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, self._handle)
        if deadline is not None:
            signal.setitimer(signal.ITIMER_REAL, min(max(deadline - monotonic(), 1e-6), 1e8))

    def finish_loading(self) -> None:
        self._is_loading = False

    def is_requested(self) -> bool:
        return self._is_requested

    def _handle(self, number: int, frame: object) -> None:
        if number != signal.SIGALRM and not self._is_requested:
            # Having passed a signal on, MiniZinc waits for stderr before it reads more of stdout.
            os.write(2, b"\n")
        self._is_requested = True
        if self._is_loading:
            self._is_loading = False
            raise Stopped
