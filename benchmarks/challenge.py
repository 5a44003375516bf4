"""Scores pyfzn against CP-SAT and Chuffed on general models, as the MiniZinc Challenge does.

Each folder of models is a problem, and gives its instance of median size. Times are end to end, with -f.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from benchmarks import solvers
from benchmarks.compare import Row, cell, cost, faults

PEERS = {
    "cpsat": ["org.peer.cpsat"],
    "cpsat-tuned": ["org.peer.cpsat", "--tuned"],
    "chuffed": ["chuffed", "--sbps"],
}
RIVALS = {"CP-SAT": ["cpsat", "cpsat-tuned"], "Chuffed": ["chuffed"]}
LEAST_LOADING_SECONDS = 0.1


def instances(folder: Path) -> Iterator[list[Path]]:
    for home in sorted({model.parent for model in folder.rglob("*.mzn")}):
        models = sorted(home.glob("*.mzn"))
        data = [file for file in home.iterdir() if file.suffix in (".dzn", ".json")]
        cases = sorted(data or models, key=lambda file: (file.stat().st_size, file))
        yield [*models[: bool(data)], cases[len(cases) // 2]]


def run(files: list[Path], commands: dict[str, list[str]], seconds: float) -> Row:
    results = {
        name: solvers.measure([*solvers.minizinc_command(solver, files, seconds, 1), "-i", *flags], seconds)
        for name, (solver, *flags) in commands.items()
    }
    row = Row(files, solvers.sign_of(files), results)
    print(f"{files[0].parent.name:26.26}", *(cell(row, name) for name in results), sep=" | ", flush=True)
    return row


def points(row: Row, peer: str) -> tuple[float, float]:
    """For pyfzn and for the peer. The better answer takes the point, and equal answers split it by time."""
    ours, theirs = (
        (not row.is_finished(name), cost(row.results[name], row.sign)) for name in ("pyfzn", peer)
    )
    if ours != theirs:
        return (1, 0) if ours < theirs else (0, 1)
    if not row.is_finished(peer):
        return (0.5, 0.5) if row.results[peer].has_solution else (0, 0)
    total = row.results["pyfzn"].seconds + row.results[peer].seconds
    return row.results[peer].seconds / total, row.results["pyfzn"].seconds / total


def share(rows: list[Row], settings: list[str]) -> float:
    """Of all points, against the peer's best setting for each problem."""
    pairs = [max((points(row, name) for name in settings), key=lambda p: p[1] - p[0]) for row in rows]
    return sum(ours for ours, _ in pairs) / (sum(map(sum, pairs)) or 1)


def loading_ratios(rows: list[Row]) -> list[float]:
    times = [(row.results["pyfzn"].loading_seconds, row.results["chuffed"].loading_seconds) for row in rows]
    return [ours / theirs for ours, theirs in times if ours and theirs and theirs > LEAST_LOADING_SECONDS]


def summary(rows: list[Row]) -> Iterator[str]:
    for rival, settings in RIVALS.items():
        yield f"Against {rival}, pyfzn takes {share(rows, settings):.0%} of the points."
    for name in rows[0].results:
        finished = sum(row.is_finished(name) for row in rows)
        answered = sum(row.is_finished(name) or row.results[name].has_solution for row in rows)
        yield f"{name} finishes {finished} of {len(rows)}, and has an answer for {answered}."
    if ratios := loading_ratios(rows):
        yield f"On {len(ratios)} models, loading takes {geometric_mean(ratios):.2f} times Chuffed's time."


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.challenge", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=15, help="the limit of each run (default: 15)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time; more than 1 disturbs the times")
    parser.add_argument("--record", type=Path, help="a JSON file for every result")
    arguments = parser.parse_args()
    if unknown := {solver for solver, *_ in PEERS.values()} - solvers.listed_by_minizinc():
        parser.error(f"MiniZinc lists no solver named {' or '.join(sorted(unknown))}")
    cases = [files for folder in arguments.folders for files in instances(folder)]
    if not cases:
        parser.error("these folders hold no models")
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        commands = {"pyfzn": [solvers.registered_here(Path(scratch))], **PEERS}
        rows = list(pool.map(lambda files: run(files, commands, arguments.seconds), cases))
    if arguments.record:
        arguments.record.write_text(json.dumps(list(map(asdict, rows)), default=str))
    print(*summary(rows), sep="\n")
    found = [fault for row in rows for fault in faults(row)]
    for fault in found:
        print(f"WRONG: {fault}", file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
