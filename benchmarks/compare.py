"""Runs a folder of MiniZinc models with pyfzn and its peers, and fails on a crash or a contradiction.

A folder with data files gives one instance per model, on its smallest data that compiles. Any other
model is an instance of its own. Times are end to end, with -f.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import inf
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from benchmarks import solvers
from benchmarks.solvers import Result

DATA_TRIED = 3


@dataclass(frozen=True)
class Row:
    files: list[Path]
    sign: int  # 1 to minimise, -1 to maximise, 0 to satisfy
    results: dict[str, Result]

    @property
    def name(self) -> str:
        return " ".join(
            [f"{self.files[0].parent.name}/{self.files[0].name}", *(f.name for f in self.files[1:])]
        )

    def is_finished(self, solver: str) -> bool:
        result = self.results[solver]
        return not result.error and (result.is_proved or (self.sign == 0 and result.has_solution))


def candidates(folder: Path, one_per_folder: bool) -> Iterator[list[list[Path]]]:
    """For each instance, the lists of files to try in turn."""
    for home in sorted({model.parent for model in folder.rglob("*.mzn")}):
        data = sorted(
            (f for f in home.rglob("*") if f.suffix in (".dzn", ".json")), key=lambda f: (f.stat().st_size, f)
        )
        models = sorted(home.glob("*.mzn"), key=lambda f: (f.stat().st_size, f))
        if one_per_folder and not data and len(models) > DATA_TRIED:  # each model carries its own data
            yield [[model] for model in models[:DATA_TRIED]]
            continue
        for model in models:
            related = sorted(data, key=lambda file: not file.stem.startswith(model.stem))
            yield [[model], *([model, file] for file in related[:DATA_TRIED])]


def goal_of(files: list[Path], configuration: str) -> int | None:
    """None if the files are not a complete model, or if it has float variables."""
    command = [solvers.MINIZINC, "--solver", configuration, "-c", "--output-fzn-to-stdout", "--no-output-ozn"]
    try:
        flat = subprocess.run(
            [*command, *files], capture_output=True, timeout=60, stdin=subprocess.DEVNULL
        ).stdout
    except subprocess.TimeoutExpired:
        return None
    goal = re.search(rb"^solve .*?(satisfy|minimize|maximize)( \S+)?;", flat, re.MULTILINE)
    if goal is None or re.search(rb"^(var (float|\S*\d\.\d)|constraint float_)", flat, re.MULTILINE):
        return None
    return {b"satisfy": 0, b"minimize": 1, b"maximize": -1}[goal[1]]


def run(tries: list[list[Path]], commands: dict[str, str], seconds: float) -> Row | None:
    for files in tries:
        if (sign := goal_of(files, commands["pyfzn"])) is not None:
            results = _measure(files, sign, commands, seconds)
            row = Row(files, sign, results)
            print(f"{row.name:60.60}", *(cell(row, name) for name in results), sep=" | ", flush=True)
            return row
    if any(goal_of(tries[-1], peer) is not None for peer in list(commands)[1:2]):
        failure = Result(None, False, False, 0, None, None, 0, "it compiles for a peer, but not for pyfzn")
        return Row(tries[-1], 0, dict.fromkeys(commands, failure))
    return None


def _measure(files: list[Path], sign: int, commands: dict[str, str], seconds: float) -> dict[str, Result]:
    """The first peer runs first. What it cannot finish gives no ratio, so the others get a fifth of the time."""
    row = Row(files, sign, {})
    for name in [*list(commands)[1:], "pyfzn"]:
        is_hard = bool(row.results) and not row.is_finished(next(iter(row.results)))
        limit = seconds / 5 if is_hard else seconds
        flags = ["-G", "std"] if name == "gecode" else []  # some packaged libraries are out of date
        row.results[name] = solvers.measure(
            solvers.minizinc_command(commands[name], files, limit, 1) + flags, limit
        )
    return {name: row.results[name] for name in commands}


def cell(row: Row, solver: str) -> str:
    result = row.results[solver]
    status = "error" if result.error else "done" if row.is_finished(solver) else "limit"
    value = result.objective if result.objective is not None else "sat" if result.has_solution else "-"
    return f"{solver} {status:5} {value:>8} {result.seconds:6.2f} s"


def faults(row: Row) -> Iterator[str]:
    ours = row.results["pyfzn"]
    peers = {name: result for name, result in row.results.items() if name != "pyfzn" and not result.error}
    if ours.error:
        if peers or not ours.seconds:
            yield f"{row.name}: pyfzn failed: {ours.error}"
        return
    for name, peer in peers.items():
        for prover, finder in ((ours, peer), (peer, ours)):
            if prover.is_proved and cost(finder, row.sign) < cost(prover, row.sign):
                yield f"{row.name}: pyfzn and {name} contradict each other"


def cost(result: Result, sign: int) -> float:
    return sign * (result.objective or 0) if result.has_solution else inf


def summary(rows: list[Row], peer: str, seconds: float) -> str:
    """An instance that pyfzn does not finish counts as twice the limit."""
    ratios = {
        row.name: (row.results["pyfzn"].seconds if row.is_finished("pyfzn") else 2 * seconds)
        / row.results[peer].seconds
        for row in rows
        if row.is_finished(peer)
    }
    if not ratios:
        return f"{peer} finished nothing"
    worst = "".join(
        f"\n  {ratios[name]:7.1f}  {name}" for name in sorted(ratios, key=lambda n: -ratios[n])[:5]
    )
    lost = sum(row.is_finished(peer) and not row.is_finished("pyfzn") for row in rows)
    return (
        f"Of {len(rows)} instances {peer} finished {len(ratios)}, and pyfzn all but {lost} of those, in "
        f"{geometric_mean(ratios.values()):.2f} times the time (geometric mean). The worst:{worst}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--peers", nargs="*", default=["chuffed", "gecode"])
    parser.add_argument("--seconds", type=float, default=20, help="the limit of each run (default: 20)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time; more than 1 disturbs the times")
    parser.add_argument(
        "--one-per-folder", action="store_true", help="of many models with no data, run the smallest"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.peers) - solvers.listed_by_minizinc():
        parser.error(f"MiniZinc lists no solver named {' or '.join(sorted(unknown))}")
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        commands = {
            "pyfzn": solvers.registered_here(Path(scratch)),
            **{peer: peer for peer in arguments.peers},
        }
        tries = [t for folder in arguments.folders for t in candidates(folder, arguments.one_per_folder)]
        rows = [row for row in pool.map(lambda t: run(t, commands, arguments.seconds), tries) if row]
    for peer in arguments.peers:
        print(summary(rows, peer, arguments.seconds))
    found = [fault for row in rows for fault in faults(row)]
    for fault in found:
        print(f"WRONG: {fault}", file=sys.stderr)
    return 1 if found or not rows else 0


if __name__ == "__main__":
    sys.exit(main())
