"""The version by which the coordinator and Dask's workers know that they have the same pyfzn."""

from __future__ import annotations

from functools import cache
from hashlib import sha256
from pathlib import Path

import fzn_solver


def full_version() -> str:
    return f"{fzn_solver.__version__} (source {_source_digest()})"


@cache
def _source_digest() -> str:
    """Two checkouts may have one version number and yet speak differently."""
    package = Path(fzn_solver.__file__).parent
    files = sorted([*package.rglob("*.py"), *package.rglob("*.pxd")])
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:8]
