"""Extends a worker's socket through two of Dask's queues.

The task at the far end sends a frame of bytes, and waits for one in return. So frames keep their order, none
can go missing unnoticed, and no queue grows.
"""

from __future__ import annotations

import zlib
from collections.abc import Collection
from contextlib import ExitStack, suppress
from time import monotonic
from typing import NamedTuple
from uuid import uuid4

from distributed import Queue, get_client, get_worker

from fzn_solver.cluster.versions import full_version
from fzn_solver.errors import SetupError
from fzn_solver.search.portfolio.channel import Pipe, wait_for
from fzn_solver.search.portfolio.pools import spawn_worker

TICK_SECONDS = 0.05
SILENCE_SECONDS = 60  # after which the other end counts as lost
Frame = tuple[bytes, bool]
"""Compressed bytes, and whether more may follow."""


class Caller(NamedTuple):
    """Who sent a frame: one run of a task, which Dask repeats elsewhere if it loses the worker."""

    number: int  # of pyfzn's worker
    key: str  # of the task
    address: str  # of Dask's worker
    downlink_name: str


def frame_from(pipe: Pipe) -> Frame:
    return zlib.compress(pipe.read(), 1), pipe.is_open


def deliver(frame: Frame, pipe: Pipe) -> bool:
    """Whether more may follow."""
    pipe.write(zlib.decompress(frame[0]))
    return frame[1]


def tend(pipes: Collection[Pipe]) -> None:
    """Keep the bytes flowing for a tick."""
    end = monotonic() + TICK_SECONDS
    while (left := end - monotonic()) > 0:
        wait_for([pipe for pipe in pipes if pipe.is_open], left)
        for pipe in pipes:
            pipe.flush()
            pipe.fetch()


def work(version: str, uplink_name: str, number: int) -> None:
    """The task. The search has a process of its own, which is easy to end and cannot stall Dask's worker."""
    if version != full_version():
        raise SetupError(f"{get_worker().address} has pyfzn {full_version()}")
    client, name = get_client(), f"{uplink_name}-{uuid4().hex}"
    caller = Caller(number, get_worker().get_current_task(), get_worker().address, name)
    with ExitStack() as stack:
        uplink, downlink = Queue(uplink_name, client), Queue(name, client)
        stack.callback(uplink.close)
        stack.callback(downlink.close)
        process, connection = spawn_worker()
        stack.callback(process.wait)
        stack.callback(process.kill)
        pipe = Pipe(stack.enter_context(connection))
        goes_on = True
        while goes_on:
            uplink.put((tuple(caller), frame := frame_from(pipe)))
            goes_on = frame[1] and _await_answer(downlink, pipe)
        if not frame[1] and process.wait():
            raise SetupError(f"its process on {get_worker().address} ended with code {process.returncode}")


def _await_answer(downlink: Queue, pipe: Pipe) -> bool:
    """A `get` that waits would make the scheduler log each timeout."""
    deadline = monotonic() + SILENCE_SECONDS
    while _is_wanted():
        tend([pipe])
        for frame in downlink.get(batch=True):
            return deliver(frame, pipe)
        if monotonic() > deadline:
            raise SetupError(f"{get_worker().address} heard nothing for {SILENCE_SECONDS} s")
    return False


def _is_wanted() -> bool:
    """Dask cancels the tasks of a client that has gone, but cannot stop their threads."""
    worker = get_worker()
    with suppress(KeyError):
        return bool(worker.state.tasks[worker.get_current_task()].state == "executing")
    return False
