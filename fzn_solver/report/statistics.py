"""MiniZinc's standard statistics."""

from __future__ import annotations

import sys
from collections.abc import Mapping

from fzn_solver.engine.literals import INFINITY
from fzn_solver.search.driver import Search


def format_statistics(statistics: Mapping[str, float]) -> str:
    values = {
        name: f"{value:.4f}" if isinstance(value, float) else value for name, value in statistics.items()
    }
    return "".join(f"%%%mzn-stat: {name}={value}\n" for name, value in values.items()) + "%%%mzn-stat-end\n"


def objective_bound(search: Search, best: int | None) -> int | None:
    """No solution is better than this."""
    problem = search.problem
    if problem.objective is None or problem.engine.store.overflow_view >= 0:
        return None
    if search.exhausted or not problem.engine.consistent:
        return best
    bound = problem.engine.root_lower(problem.objective)
    if bound == -INFINITY:
        return None
    # The root assumes that a better solution exists.
    tighter = min if problem.model.goal == "minimize" else max
    return problem.objective_value(bound) if best is None else tighter(best, problem.objective_value(bound))


def search_statistics(search: Search, best: int | None) -> dict[str, float]:
    cdcl, engine, variables = search.cdcl, search.problem.engine, search.problem.model.variables
    statistics = {
        "objective": best,
        "objectiveBound": objective_bound(search, best),
        "nodes": cdcl.decisions,
        "failures": cdcl.conflicts,
        "restarts": cdcl.restarts,
        "backjumps": cdcl.backjumps,
        "peakDepth": cdcl.peak_depth,
        "nogoods": engine.clauses.learnt,
        "variables": len(variables),
        "intVariables": sum(variable.kind == "int" for variable in variables),
        "boolVariables": sum(variable.kind == "bool" for variable in variables),
        "setVariables": sum(variable.kind == "set" for variable in variables),
        "propagators": len(engine.propagators),
        "propagations": engine.propagations,
        "peakMem": _peak_megabytes(),
    }
    return {name: value for name, value in statistics.items() if value is not None}


def _peak_megabytes() -> float:
    import resource

    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 2**20
