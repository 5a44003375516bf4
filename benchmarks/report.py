"""Judges and summarises the results of a run. All objectives are minimised."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import inf
from statistics import fmean, geometric_mean

from benchmarks.instances import Instance
from benchmarks.solvers import Result

Results = Mapping[Instance, Mapping[str, Result]]


def contradictions(instance: Instance, results: Mapping[str, Result]) -> Iterator[str]:
    """Each value found is an upper bound on the optimum, and each proof a lower bound."""
    uppers = {name: r.objective for name, r in results.items() if r.objective is not None}
    lowers = {name: inf if r.objective is None else r.objective for name, r in results.items() if r.is_proved}
    if instance.best_known is not None:
        uppers["the published best"] = instance.best_known
    if instance.lower_bound is not None:
        lowers["the published bound"] = instance.lower_bound
    for finder, value in uppers.items():
        for prover, bound in lowers.items():
            if value < bound:
                yield f"{instance.name}: {finder} has {value}, but {prover} allows nothing below {bound}"
    for name, result in results.items():
        if result.error:
            yield f"{instance.name}: {name} failed: {result.error}"


def describe(result: Result) -> str:
    value = "no solution" if result.objective is None else result.objective
    first = (
        ""
        if result.first_seconds is None
        else f", the first after {result.first_seconds:.2f} s in the solver"
    )
    return f"{value} {'proved' if result.is_proved else 'unproved'} in {result.seconds:.2f} s{first}"


def summary(results: Results, limit: float) -> str:
    """A Markdown table. An unproved instance counts as twice the limit; a gap is capped at 100%."""
    lines = [
        "| set | family | solver | proved | mean time | ratio | in solver | gap | conflicts/s | peak MB |",
        "|---" * 10 + "|",
    ]
    for group in dict.fromkeys(instance.group for instance in results):
        members = [instance for instance in results if instance.group == group]
        families = list(dict.fromkeys(instance.family for instance in members))
        for family in families + ["all"] * (len(families) > 1):
            chosen = {i: results[i] for i in members if family in (i.family, "all")}
            lines += [f"| {group} | {family} | {row} |" for row in _rows(chosen, limit)]
    return "\n".join(lines)


def common_solvers(results: Results) -> list[str]:
    return [name for name in next(iter(results.values()), {}) if all(name in row for row in results.values())]


def _rows(results: Results, limit: float) -> Iterator[str]:
    """The ratio is the first solver's time over each solver's."""
    reference = None
    for solver in common_solvers(results):
        own = [row[solver] for row in results.values()]
        mean = geometric_mean(r.seconds if r.is_proved else 2 * limit for r in own)
        inside = geometric_mean(r.solver_seconds or r.seconds if r.is_proved else 2 * limit for r in own)
        reference = reference or mean
        mean_gap = fmean(gap(instance, row, solver) for instance, row in results.items())
        rates = [r.conflicts / r.solver_seconds for r in own if r.conflicts and r.solver_seconds]
        rate = f"{geometric_mean(rates):,.0f}" if rates else "-"
        proved, memory = sum(r.is_proved for r in own), max(r.megabytes for r in own)
        times = f"{mean:.2f} s | {reference / mean:.2f} | {inside:.2f} s"
        yield f"{solver} | {proved}/{len(own)} | {times} | {mean_gap:.1%} | {rate} | {memory:.0f}"


def gap(instance: Instance, results: Mapping[str, Result], solver: str) -> float:
    value = results[solver].objective
    if value is None:
        return 0.0 if results[solver].is_proved else 1.0
    best = instance.best_known or min(r.objective for r in results.values() if r.objective is not None)
    return min(1.0, (value - best) / max(1, abs(best)))
