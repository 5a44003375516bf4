"""MiniZinc's standard statistics."""

from __future__ import annotations

import sys
from collections.abc import Mapping

from fzn_solver.posting.problem import Problem


def format_statistics(statistics: Mapping[str, float | None]) -> str:
    known = {name: value for name, value in statistics.items() if value is not None}
    texts = {name: f"{value:.4f}" if isinstance(value, float) else value for name, value in known.items()}
    return "".join(f"%%%mzn-stat: {name}={text}\n" for name, text in texts.items()) + "%%%mzn-stat-end\n"


def size_statistics(problem: Problem) -> dict[str, float]:
    kinds = [variable.kind for variable in problem.model.variables]
    return {
        "variables": len(kinds),
        **{f"{kind}Variables": kinds.count(kind) for kind in ("int", "bool", "set")},
        "propagators": len(problem.engine.propagators),
        "peakMem": _peak_megabytes(),
    }


def _peak_megabytes() -> float:
    """Of the largest process."""
    import resource

    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
