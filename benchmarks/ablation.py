"""Measures what each subsolver or parameter is worth, by running without it.

The whole plan runs first. Its log shows which subsolvers took part in each instance, and each is then dropped
on the instances where it had most to do. Runs go side by side, one on each core.
"""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from math import exp, log, sqrt
from pathlib import Path
from statistics import fmean, stdev
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import challenge, instances, solvers
from benchmarks.compare import cost
from benchmarks.overheads import PYFZN
from benchmarks.solvers import Result
from fzn_solver.search.params import VARIABLE

WHOLE = ""  # the variant that changes nothing
NEEDED = ("activity", "annotations", "warm start")  # for a complete search, or asked for by the model
Results = dict[Path, dict[str, list[Result]]]
"""By model, then by variant, and then by seed."""


def flat_models(paths: list[Path], scratch: Path) -> Iterator[Path]:
    """Yield the FlatZinc of each path: a file, a folder with instances.csv, or a folder of Challenge problems."""
    for path in paths:
        if path.is_file():
            yield path
            continue
        is_listed = (path / "instances.csv").exists()
        cases = [[i.model, i.data] for i in instances.load(path)] if is_listed else challenge.instances(path)
        for files in cases:
            yield solvers.flattened(
                files, scratch / f"{path.name}.{files[0].parent.name}.{files[-1].stem}.fzn"
            )


def run(model: Path, variant: str, seed: int, seconds: float) -> Result:
    """A variant is a value for the environment's overrides, or else the path of another pyfzn."""
    command = ["env", f"{VARIABLE}={variant}", PYFZN] if "=" in variant or variant == WHOLE else [variant]
    flags = ["-f", "-s", "-v", "-r", str(seed), "-t", str(int(1000 * seconds))]
    return solvers.measure([*command, *flags, str(model)], seconds)


def measure(results: Results, cases: Iterable[tuple[Path, str]], seeds: int, seconds: float) -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = {case: [pool.submit(run, *case, k + 1, seconds) for k in range(seeds)] for case in cases}
        for (model, variant), own in jobs.items():
            results[model][variant] = found = [job.result() for job in own]
            shown = (f"{r.objective}{f' in {r.seconds:.2f} s' * r.is_proved}" for r in found)
            print(f"{model.stem} {variant}: {', '.join(shown)}", file=sys.stderr, flush=True)


def drops(results: Results, most_instances: int) -> Iterator[tuple[Path, str]]:
    """Yield each subsolver's busiest instances, with the variant that drops it."""
    shares: dict[str, dict[Path, float]] = {}
    for model, row in results.items():
        for name, share in (entry for result in row[WHOLE] for entry in result.shares.items()):
            shares.setdefault(name, {})[model] = shares.get(name, {}).get(model, 0) + share
    for name in (name for name in shares if name not in NEEDED):
        for model in sorted(shares[name], key=shares[name].__getitem__, reverse=True)[:most_instances]:
            yield model, f"drop={name.replace(' ', '_')}"


def sign_of(model: Path) -> int:
    """Return -1 if the model maximises, and else 1."""
    return -1 if " maximize " in model.read_text(errors="replace").rpartition("\nsolve")[2] else 1


class Loss(NamedTuple):
    """How much worse a variant's run is than that of the whole plan, on one instance and seed."""

    gap: float
    """In the objective's distance from the best of all runs, as a share of that."""
    bound: float
    """The same for the bound's distance."""
    log_time: float | None
    """The logarithm of the ratio of their times, if either finished."""


def losses(row: dict[str, list[Result]], variant: str, sign: int, limit: float) -> Iterator[Loss]:
    """A distance is at most 100%, and a run that does not finish counts as twice the limit."""
    best = min(cost(result, sign) for results in row.values() for result in results)

    def distance(value: float) -> float:
        return 0 if value == best else min(1, abs(value - best) / max(1, abs(best)))

    def figures(result: Result) -> tuple[float, float, float | None]:
        is_finished = result.is_proved or (result.has_solution and result.objective is None)
        bound = 0 if is_finished else 1 if result.bound is None else distance(sign * result.bound)
        return distance(cost(result, sign)), bound, result.seconds if is_finished else None

    for whole, other in zip(map(figures, row[WHOLE]), map(figures, row[variant]), strict=True):
        ratio = (other[2] or 2 * limit) / (whole[2] or 2 * limit)
        yield Loss(other[0] - whole[0], other[1] - whole[1], log(ratio) if whole[2] or other[2] else None)


def summary(results: Results, limit: float) -> Iterator[str]:
    """Yield a Markdown table. Each figure has its standard error over the runs."""
    yield "| variant | instances | gap, points | bound, points | time to finish |\n" + "|---" * 5 + "|"
    signs = {model: sign_of(model) for model in results}
    for variant in dict.fromkeys(variant for row in results.values() for variant in row if variant != WHOLE):
        models = [model for model, row in results.items() if variant in row]
        own = [loss for model in models for loss in losses(results[model], variant, signs[model], limit)]
        cells = [
            _with_error([100 * loss.gap for loss in own]),
            _with_error([100 * loss.bound for loss in own]),
        ]
        times = [loss.log_time for loss in own if loss.log_time is not None]
        cells.append(f"{exp(fmean(times)):.2f} ± {exp(fmean(times)) * _error(times):.2f}" if times else "-")
        yield f"| {variant} | {len(models)} | {' | '.join(cells)} |"


def _with_error(values: list[float]) -> str:
    return f"{fmean(values):+.2f} ± {_error(values):.2f}"


def _error(values: list[float]) -> float:
    return stdev(values) / sqrt(len(values)) if len(values) > 1 else 0


def faults(results: Results) -> Iterator[str]:
    for model, row in results.items():
        sign, runs = sign_of(model), [(variant, r) for variant, own in row.items() for r in own]
        best = min(cost(result, sign) for _, result in runs)
        for variant, result in runs:
            if result.error or (result.is_proved and cost(result, sign) > best):
                yield f"{model.stem} {variant}: {result.error or 'another run refutes its proof'}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.ablation", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help="FlatZinc, folders with instances.csv, or Challenge folders")
    add(
        "--variants",
        nargs="+",
        help=f"to run on all instances: values of {VARIABLE}, or paths of another pyfzn",
    )
    add("--instances", type=int, default=12, help="the most on which one subsolver is dropped (default: 12)")
    add("--seeds", type=int, default=3)
    add("--seconds", type=float, default=5, help="the limit of each run (default: 5)")
    given = parser.parse_args()
    with TemporaryDirectory() as scratch:
        results: Results = {model: {} for model in flat_models(given.paths, Path(scratch))}
        variants = [WHOLE, *(given.variants or [])]
        measure(results, ((model, x) for model in results for x in variants), given.seeds, given.seconds)
        if not given.variants:
            measure(results, drops(results, given.instances), given.seeds, given.seconds)
        print(*summary(results, given.seconds), sep="\n")
        found = list(faults(results))
    for fault in found:
        print(f"WRONG: {fault}", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
