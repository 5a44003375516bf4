"""Gets a Dask client that is fit to run workers."""

from __future__ import annotations

import logging
import shlex
import sys
from queue import Empty, SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, Any

from fzn_solver.errors import InputError, SetupError

if TYPE_CHECKING:
    from distributed import Client

CONNECTION_SECONDS = 4
SECONDS_FOR_DASKS_OWN_ERROR = 0.5  # which says more


def connect(address: str) -> Client:
    """Return a new client, for the command. TLS comes from Dask's own configuration."""
    client_class = _client_class()
    logging.disable()  # Dask would log a traceback for each failure that pyfzn reports in a sentence
    scheme, _, place = address.rpartition("://")
    if scheme == "inproc" or not place.rpartition(":")[0].strip("[]"):  # Dask would guess a host
        raise InputError(f"--cluster needs a host and a port, as in tcp://HOST:8786; not {address!r:.80}")
    outcome = _attempt(client_class, address)
    if not isinstance(outcome, Exception):
        return outcome
    cause = " ".join(f"{outcome.__cause__ or outcome}".split()) or type(outcome).__name__
    raise SetupError(f"cannot reach the Dask scheduler at {address:.200}: {cause:.300}")


def _attempt(client_class: Any, address: str) -> Client | Exception:
    """Connect in a thread that can be abandoned, since Dask's own timeout does not cover its handshake."""
    from distributed.versions import get_versions

    def work() -> None:
        try:
            outcomes.put(client_class(address, timeout=CONNECTION_SECONDS, set_as_default=False))
        except Exception as error:  # each of Dask's transports has errors of its own
            outcomes.put(error)

    get_versions()  # connecting would do these slow imports, at the cost of the scheduler's time
    outcomes: SimpleQueue[Client | Exception] = SimpleQueue()
    Thread(target=work, name="pyfzn connection", daemon=True).start()
    try:
        return outcomes.get(timeout=CONNECTION_SECONDS + SECONDS_FOR_DASKS_OWN_ERROR)
    except Empty:
        return TimeoutError(
            f"no answer in {CONNECTION_SECONDS} s. Is that its own port, and not its dashboard's?"
        )


def checked(client: object) -> Client:
    """Return the client that the Python interface was given, or raise if it cannot run workers."""
    if not isinstance(client, _client_class()):
        raise InputError(f"client must be a dask.distributed.Client, not of type {type(client).__name__}")
    if client.asynchronous:
        raise InputError("client must not be asynchronous")
    if client.status != "running":
        raise SetupError(f"the Dask client has no scheduler: it is {client.status}")
    return client


def _client_class() -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        command = shlex.join([sys.executable, "-m", "pip", "install", "distributed"])
        raise SetupError(f"a cluster needs Dask ({error}). To get it, run: {command}") from None
    return Client
