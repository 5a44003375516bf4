"""Finds out which of Dask's workers can take a task, without ever waiting for one of them."""

from __future__ import annotations

from asyncio import run_coroutine_threadsafe
from collections.abc import Collection
from concurrent.futures import Future
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import TYPE_CHECKING

from fzn_solver.cluster.versions import full_version

if TYPE_CHECKING:
    from distributed import Client

GRACE_SECONDS = 1  # for which the other answers are awaited after the first
ANSWER_SECONDS = 3  # after which a worker that has not answered counts as stalled


@dataclass
class DaskWorker:
    """What is known of one of Dask's workers."""

    address: str
    name: str
    answer: object = None
    """Its version of pyfzn, or the error that asking for it raised. None until it has answered."""
    question: Future[dict[str, object]] | None = None
    unanswered_since: float = inf

    def __str__(self) -> str:
        place = self.address if self.name == self.address else f"{self.name} at {self.address}"
        return f"the Dask worker {place}"

    def is_stalled(self) -> bool:
        return monotonic() > self.unanswered_since + ANSWER_SECONDS

    def is_fit(self) -> bool:
        return self.answer == full_version() and not self.is_stalled()

    def mismatch(self) -> str | None:
        """Return what is wrong with its pyfzn, if anything is known to be."""
        if self.answer is None or self.answer == full_version():
            return None
        if isinstance(self.answer, str):
            return f"{self} has pyfzn {self.answer}"
        return f"{self} has an older pyfzn or none ({self.answer})"


class Survey:
    """Asks each worker for its version in a call of its own, so that a stalled one delays no other's answer."""

    def __init__(self, client: Client) -> None:
        self.workers: dict[str, DaskWorker] = {}
        """By address, those that the scheduler listed at the last `ask`."""
        self.asked_at = -inf
        self._client = client
        self._grace_ends = inf

    def ask(self, exempt: Collection[str] = ()) -> None:
        """List the workers again, and question those whose addresses are not exempt."""
        listed = self._client.scheduler_info(n_workers=-1)["workers"]
        for address in self.workers.keys() - listed.keys():
            if question := self.workers.pop(address).question:
                question.cancel()
        self.asked_at, self._grace_ends = monotonic(), inf
        for address, facts in listed.items():
            worker = self.workers.setdefault(address, DaskWorker(address, str(facts.get("name", address))))
            if worker.question is None and address not in exempt:
                call = self._client.run(full_version, workers=[address], on_error="return", asynchronous=True)
                worker.question = run_coroutine_threadsafe(call, self._client.loop.asyncio_loop)
                worker.unanswered_since = min(worker.unanswered_since, self.asked_at)

    def collect(self) -> None:
        """Take in the answers that have come. A connection that failed is no answer."""
        for worker in self.workers.values():
            if worker.question is not None and worker.question.done():
                answer, worker.question = worker.question.result().get(worker.address), None
                if answer is not None and not isinstance(answer, OSError):
                    worker.answer, worker.unanswered_since = answer, inf
                    self._grace_ends = min(self._grace_ends, monotonic() + GRACE_SECONDS)

    def is_settled(self) -> bool:
        """Return whether the last questions have had time enough for their answers."""
        return monotonic() > self._grace_ends or all(
            worker.question is None or worker.is_stalled() for worker in self.workers.values()
        )

    def placement(self) -> frozenset[str] | None:
        """Return the addresses to which tasks should be confined, or None to leave the choice to Dask."""
        fit = frozenset(address for address, worker in self.workers.items() if worker.is_fit())
        return fit if 0 < len(fit) < len(self.workers) else None

    def complaint(self) -> str:
        """Return a sentence that names the workers with another pyfzn, or "" if there are none."""
        others = [cause for worker in self.workers.values() if (cause := worker.mismatch())]
        return f"{', '.join(others)}, but this is pyfzn {full_version()}" if others else ""

    def close(self) -> None:
        for worker in self.workers.values():
            if worker.question is not None:
                worker.question.cancel()
