"""Lets any long loop of loading be given up, without handing a callback to every function on the way."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from fzn_solver.errors import Stopped

T = TypeVar("T")
ITEMS_BETWEEN_CHECKPOINTS = 1000
_poll: ContextVar[Callable[[], object] | None] = ContextVar("poll", default=None)


@contextmanager
def polling(poll: Callable[[], object]) -> Iterator[None]:
    """Within the block, each checkpoint calls `poll`, which may raise."""
    token = _poll.set(poll)
    try:
        yield
    finally:
        _poll.reset(token)


def checkpoint() -> None:
    """Being interpreted, this also runs Python's signal handlers for a compiled caller."""
    if poll := _poll.get():
        poll()


def polled(items: Iterable[T]) -> Iterator[T]:
    """The items, with a checkpoint between batches. Each batch is read ahead."""
    remaining = iter(items)

    def next_batch() -> list[T]:
        checkpoint()
        return list(islice(remaining, ITEMS_BETWEEN_CHECKPOINTS))

    return chain.from_iterable(iter(next_batch, []))


def giving_up(is_stopping: Callable[[], bool]) -> Callable[[], bool]:
    """A poll that raises Stopped, for work that has nothing to save."""

    def poll() -> bool:
        if is_stopping():
            raise Stopped
        return False

    return poll


@contextmanager
def collector_paused() -> Iterator[None]:
    """Loading makes millions of objects and no garbage, and a collection cannot be interrupted."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
