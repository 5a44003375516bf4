"""Gets a Dask client that is fit to run workers."""

from __future__ import annotations

import logging
import shlex
import sys
from typing import TYPE_CHECKING, Any

from fzn_solver.errors import InputError, SetupError

if TYPE_CHECKING:
    from distributed import Client

CONNECTION_SECONDS = 4


def connect(address: str) -> Client:
    """For the command. TLS comes from Dask's own configuration."""
    client_class = _client_class()
    logging.disable()  # Dask would log a traceback for each failure that pyfzn reports in a sentence
    scheme, _, place = address.rpartition("://")
    if scheme == "inproc" or not place.rpartition(":")[0].strip("[]"):  # Dask would guess a host
        raise InputError(f"--cluster needs a host and a port, as in tcp://HOST:8786; not {address!r:.80}")
    try:
        return client_class(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except Exception as error:  # each of Dask's transports has errors of its own
        cause = f"{error.__cause__ or error}" or type(error).__name__
        raise SetupError(f"cannot reach the Dask scheduler at {address:.200}: {cause:.300}") from None


def checked(client: object) -> Client:
    """For the Python interface."""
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
