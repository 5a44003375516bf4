"""Turns the time limit, SIGINT and SIGTERM into one request to stop."""

from __future__ import annotations

import gc
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf
from time import monotonic

from fzn_solver.errors import Stopped


class Interruption:
    def __init__(self, started: float, milliseconds: int | None) -> None:
        self.is_requested = False
        self.is_from_outside = False
        self.deadline = started + milliseconds / 1000 if milliseconds else inf
        self._is_loading = False
        self._abandoned: Stopped | None = None
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM):
            signal.signal(number, self._handle)
        self.set_aside(0)

    def seconds_left(self) -> float:
        return self.deadline - monotonic()

    def set_aside(self, seconds: float) -> None:
        """Stop this long before the deadline."""
        if self.deadline < inf:
            signal.setitimer(signal.ITIMER_REAL, min(max(self.seconds_left() - seconds, 1e-6), 1e8))

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Within the block, a request raises Stopped."""
        gc.disable()  # loading makes millions of objects and no garbage
        try:
            self._is_loading = True
            if self.is_requested:
                raise Stopped
            yield
        except Stopped as stopped:
            self._abandoned = (
                stopped  # its traceback holds all that was loaded, which would take seconds to free
            )
            raise
        finally:
            self._is_loading = False
        gc.freeze()
        gc.enable()

    def _handle(self, number: int, frame: object) -> None:
        if number != signal.SIGALRM and not self.is_requested:
            self.is_from_outside = True
            # Having passed a signal on, MiniZinc waits for stderr before it reads more of stdout.
            with suppress(OSError):
                os.write(2, b"\n")
        self.is_requested = True
        if self._is_loading:
            self._is_loading = False
            raise Stopped
