"""What a user can ask of one run."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from distributed import Client


class Options(NamedTuple):
    all_solutions: bool = False
    most_solutions: int | None = None  # 0 means no limit
    intermediate: bool = False
    free_search: bool = False
    statistics: bool = False
    verbose: bool = False
    seed: int = 0
    check_explanations: bool = False
    propagate_only: bool = False
    workers: int = 1
    gantt: str | None = None
    cluster: Client | None = None


class ExtraFlag(NamedTuple):
    help: str
    kind: str
    default: str


EXTRA_FLAGS = {
    "--gantt": ExtraFlag("draw the best schedule in an .svg or .html file", "string", ""),
    "--check-explanations": ExtraFlag("verify every inference (slow)", "bool", "false"),
    "--cluster": ExtraFlag("run the workers on the Dask scheduler at this address", "string", ""),
}
"""Those of pyfzn's own flags that MiniZinc passes on, and that its IDE shows."""
