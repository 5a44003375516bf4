"""Tells which of Dask's workers have another pyfzn."""

from __future__ import annotations

from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

import fzn_solver

if TYPE_CHECKING:
    from distributed import Client

SURVEY_SECONDS = 10


def full_version() -> str:
    return f"{fzn_solver.__version__} (source {_source_digest()})"


@cache
def _source_digest() -> str:
    """Two checkouts may have one version number and yet speak differently."""
    package = Path(fzn_solver.__file__).parent
    files = sorted([*package.rglob("*.py"), *package.rglob("*.pxd")])
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:8]


def survey(client: Client) -> tuple[list[str], str]:
    """The addresses of the fit workers, and a complaint about any others. One that does not answer is neither."""
    try:
        answers = client.run(full_version, on_error="return", callback_timeout=SURVEY_SECONDS)
    except TimeoutError:
        return [], ""
    ours, workers = full_version(), client.scheduler_info(n_workers=-1)["workers"]
    fit, others = [], []
    for address, answer in answers.items():
        name = str(workers.get(address, {}).get("name", address))
        title = f"the Dask worker {address}" if name == address else f"the Dask worker {name} at {address}"
        if answer == ours:
            fit.append(address)
        elif isinstance(answer, str):
            others.append(f"{title} has pyfzn {answer}")
        elif not isinstance(answer, OSError):
            others.append(f"{title} has an older pyfzn or none ({answer})")
    return fit, f"{', '.join(others)}, but this is pyfzn {ours}" if others else ""
