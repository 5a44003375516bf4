"""Measures how far pyfzn's plans are from the best known, beside other builds of pyfzn.

Each instance is flattened once. Runs have -f and one worker, and go side by side, one on each core.
"""

from __future__ import annotations

import argparse
import csv
import json
import shutil
import sys
from collections.abc import Iterator
from math import inf
from pathlib import Path
from random import Random
from statistics import fmean, median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import ablation, instances, solvers
from benchmarks.ablation import WHOLE, Results
from benchmarks.compare import cost
from benchmarks.planning_data import GENERATORS
from benchmarks.solvers import Result


class Case(NamedTuple):
    name: str
    flat: Path
    files: list[Path]
    best_known: int | None = None
    bound: int | None = None  # published: a lower one, unless the model maximises


def listed(folder: Path, flat: Path) -> Iterator[Case]:
    for i in instances.load(folder):
        target = flat / f"{i.group}.{i.family}.{i.name}.fzn"
        yield Case(f"{i.family} {i.name}", target, [i.model, i.data], i.best_known, i.lower_bound)


def recorded(records: Path, challenge: Path, flat: Path) -> Iterator[Case]:
    for row in csv.DictReader(records.read_text("utf-8-sig").splitlines()):
        home, stem = challenge / row["problem"], row["data"]
        data = [file for file in sorted(home.iterdir()) if file.stem == stem and file.suffix != ".mzn"]
        files = [*sorted(home.glob("*.mzn"))[:1], *data[:1]]
        yield Case(home.name, flat / f"records.{home.name}.{stem}.fzn", files, int(row["best"]))


def generated(names: list[str], size: int | None, scratch: Path, flat: Path) -> Iterator[Case]:
    for name in names:
        stem = name + f".{size}" * bool(size)
        data = scratch / f"{stem}.json"
        data.write_text(json.dumps(GENERATORS[name](Random(1), *[size] * bool(size))))
        target = flat / f"own.{stem}.fzn"
        yield Case(name, target, [instances.MODELS / "planning" / f"{name}.mzn", data])


def gap(value: float, best: float) -> float:
    """Between two costs, in 0..1."""
    return 1 if value == inf else min(1, max(0, value - best) / max(1, abs(best)))


def cells(runs: list[Result], mean_gap: float, mark: str) -> list[str]:
    found = [run.objective for run in runs if run.objective is not None]
    firsts = [run.first_seconds for run in runs if run.first_seconds is not None]
    objective = f"{fmean(found):.1f}".removesuffix(".0") if found else "-"
    objective += f" ({len(found)} of {len(runs)})" * (0 < len(found) < len(runs))
    return [objective, f"{mean_gap:.1%}{mark}", f"{fmean(firsts):.2f}" if firsts else "-"]


def table(cases: list[Case], results: Results, variants: list[str]) -> Iterator[str]:
    def line(*entries: str) -> str:
        return f"| {' | '.join(entries)} |"

    yield line("instance", "best known", *(x for v in variants for x in (v or "pyfzn", "gap", "first, s")))
    yield "|---" * (2 + 3 * len(variants)) + "|"
    counted: dict[str, list[float]] = {variant: [] for variant in variants}
    for case in cases:
        row, sign = results[case.flat], ablation.sign_of(case.flat)
        costs = {variant: [cost(run, sign) for run in row[variant]] for variant in variants}
        best = min(map(min, costs.values())) if case.best_known is None else sign * case.best_known
        entries = [case.name, "-" if case.best_known is None else str(case.best_known)]
        for variant in variants:
            own = fmean(gap(value, best) for value in costs[variant])
            entries += cells(row[variant], own, "*" * (case.best_known is None))
            counted[variant] += [own] * (case.best_known is not None)
        yield line(*entries)
    for name, figure in (("mean", fmean), ("median", median), ("worst", max)):
        if counted[WHOLE]:
            yield line(name, "", *(x for own in counted.values() for x in ("", f"{figure(own):.1%}", "")))
    if any(case.best_known is None for case in cases):
        yield "\n\\* From the best of this run, as none is known. Left out of the mean, median and worst."


def faults(case: Case, row: dict[str, list[Result]]) -> Iterator[str]:
    sign, runs = ablation.sign_of(case.flat), [(variant, r) for variant, own in row.items() for r in own]
    known = inf if case.best_known is None else sign * case.best_known
    best = min(known, *(cost(run, sign) for _, run in runs))
    for variant, run in runs:
        who = f"{case.name}, {variant or 'pyfzn'}"
        if run.error:
            yield f"{who}: {run.error}"
        elif case.bound is not None and cost(run, sign) < sign * case.bound:
            yield f"{who}: {run.objective} is beyond the published bound of {case.bound}"
        elif (cost(run, sign) if run.is_proved else -inf if run.bound is None else sign * run.bound) > best:
            yield f"{who}: a solution of {sign * best} refutes its {'proof' if run.is_proved else 'bound'}"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.planning", description=__doc__)
    add = parser.add_argument
    add("folders", nargs="*", type=Path, help="folders with instances.csv")
    add("--records", type=Path, help="a CSV file of Challenge instances: problem, data and best")
    add("--challenge", type=Path, metavar="DIR", help="the folder that holds the problems of --records")
    add(
        "--generated", nargs="*", choices=GENERATORS, metavar="NAME", help="of models/planning (default: all)"
    )
    add("--size", type=int, help="of the generated instances (default: each model's own)")
    add("--beside", nargs="+", action="extend", default=[], metavar="PYFZN", help="paths of another pyfzn")
    add("--seconds", type=float, default=20, help="the limit of each run (default: 20)")
    add("--seeds", type=int, default=1)
    add("--flat", type=Path, metavar="DIR", help="keep the FlatZinc here, and reuse it whatever has changed")
    given = parser.parse_args()
    if not given.folders and not given.records and given.generated is None:
        parser.error("give a folder, --records or --generated")
    if bool(given.records) != bool(given.challenge):
        parser.error("--records and --challenge go together")
    if missing := [path for path in given.beside if not shutil.which(path)]:
        parser.error(f"cannot run {' or '.join(missing)}")
    return given


def main() -> int:
    given = arguments()
    variants = [WHOLE, *dict.fromkeys(given.beside)]
    with TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        flat = given.flat or scratch
        flat.mkdir(parents=True, exist_ok=True)
        sources = {str(folder): list(listed(folder, flat)) for folder in given.folders}
        if given.records:
            sources[str(given.records)] = list(recorded(given.records, given.challenge, flat))
        if given.generated is not None:
            sources["generated"] = list(
                generated(given.generated or [*GENERATORS], given.size, scratch, flat)
            )
        cases = [case for own in sources.values() for case in own]
        for case in cases:
            if not case.flat.exists():  # moved in when whole, so that an interruption leaves nothing to reuse
                shutil.move(solvers.flattened(case.files, scratch / "partial.fzn"), case.flat)
        results: Results = {case.flat: {} for case in cases}
        ablation.measure(
            results, ((model, x) for model in results for x in variants), given.seeds, given.seconds
        )
        for source, own in sources.items():
            print(f"## {source}\n", *table(own, results, variants), "", sep="\n")
        found = [fault for case in cases for fault in faults(case, results[case.flat])]
    for fault in found:
        print(f"WRONG: {fault}", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
