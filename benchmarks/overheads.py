"""Measures what a solve costs apart from its search: start-up, reading, long horizons and checking."""

from __future__ import annotations

import argparse
import gc
import json
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import cast

from benchmarks import instances, solvers
from fzn_solver.check.solution import SolutionChecker
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source
from fzn_solver.options import Options
from fzn_solver.report.protocol import Protocol
from fzn_solver.run import Run

PYFZN = str(Path(sys.executable).with_name("pyfzn"))


def flatzinc_of_size(megabytes: float) -> str:
    """Pairwise disjunctions, as MiniZinc writes them."""
    random = Random(1)
    starts = int(500 * megabytes)
    variables = [f"var 0..100000: X_INTRODUCED_{k}_;\n" for k in range(starts)]
    constraints = []
    for k in range(starts, starts + int(2030 * megabytes) * 2, 2):
        x, y = (f"X_INTRODUCED_{index}_" for index in random.sample(range(starts), 2))
        a, b = f"X_INTRODUCED_{k}_", f"X_INTRODUCED_{k + 1}_"
        for flag, pair in ((a, f"{x},{y}"), (b, f"{y},{x}")):
            variables.append(f"var bool: {flag} ::var_is_introduced :: is_defined_var;\n")
            call = f"int_lin_le_reif(SIGNS,[{pair}],-{random.randint(1, 99)},{flag})"
            constraints.append(f"constraint {call}:: defines_var({flag});\n")
        constraints.append(f"constraint bool_clause([{a},{b}],[]);\n")
    return "".join(["array [1..2] of int: SIGNS = [1,-1];\n", *variables, *constraints, "solve satisfy;\n"])


def _seconds(action: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return median(times)


def start_up(scratch: Path) -> str:
    model = scratch / "trivial.fzn"
    model.write_text("var 1..3: x :: output_var;\nconstraint int_le(2, x);\nsolve satisfy;\n")
    bare = _seconds(lambda: subprocess.run([sys.executable, "-c", "pass"], check=True), 41)
    solver = _seconds(lambda: subprocess.run([PYFZN, model], check=True, stdout=subprocess.DEVNULL), 41)
    return f"start-up: {1000 * solver:.0f} ms, {solver / bare:.1f} times a bare Python's {1000 * bare:.0f} ms"


def reading() -> str:
    source = Source("large.fzn", flatzinc_of_size(10))
    gc.disable()  # as the command does
    scanner, lark = _seconds(lambda: read(source), 3), _seconds(lambda: read(source, lark_only=True), 1)
    gc.enable()
    return f"reading {len(source.text) / 1e6:.1f} MB: {scanner:.2f} s, {lark / scanner:.0f} times faster than Lark"


def growth(scratch: Path) -> str:
    costs = []
    for megabytes in (5, 50):
        (scratch / "large.fzn").write_text(flatzinc_of_size(megabytes))
        result = solvers.measure([PYFZN, "--propagate-only", str(scratch / "large.fzn")], 600)
        costs.append((result.seconds, result.megabytes))
    (seconds, memory), (more_seconds, more_memory) = costs
    return (
        f"loading 5 MB, then 50 MB: {seconds:.2f} s and {more_seconds:.2f} s ({more_seconds / seconds:.1f} times); "
        f"{memory:.0f} MB and {more_memory:.0f} MB ({more_memory / memory:.1f} times)"
    )


def checking(name: str, text: str, options: Options) -> str:
    started = time.monotonic()
    run = Run(read(Source(name, text)), options, started, lambda _: None)
    checker, spent = run.checker, [0.0]

    def check(values: list[object]) -> None:
        spent[0] += _seconds(lambda: checker.check(values), 1)

    run.checker = cast(SolutionChecker, SimpleNamespace(check=check))
    protocol = Protocol(run, lambda _: None)
    for _ in run.solutions(lambda: time.monotonic() > started + 2):
        protocol.update()
    protocol.finish()
    return f"checking, {name}: {spent[0] / (time.monotonic() - started):.1%} of the run"


def _queens(size: int) -> str:
    lines = [f"var 1..{size}: q{k} :: output_var;" for k in range(size)]
    for j, k in combinations(range(size), 2):
        lines += [f"constraint int_lin_ne([1, -1], [q{j}, q{k}], {gap});" for gap in (0, j - k, k - j)]
    return "\n".join([*lines, "solve satisfy;"])


def _shop(scratch: Path) -> str:
    (scratch / "shop.json").write_text(json.dumps(instances.job_shop(Random(1), 30, 20)))
    files = [instances.MODELS / "jobshop.mzn", scratch / "shop.json"]
    command = [solvers.MINIZINC, "--solver", solvers.registered_here(scratch), "-c", "--output-fzn-to-stdout"]
    return subprocess.run(
        [*command, "--no-output-ozn", *map(str, files)], capture_output=True, text=True
    ).stdout


def long_horizon(scratch: Path, data: instances.Data) -> str:
    configuration = solvers.registered_here(scratch)
    costs = []
    for factor in (1, 100_000):
        path = scratch / "scaled.json"
        path.write_text(
            json.dumps({**data, "duration": [[factor * d for d in row] for row in data["duration"]]})
        )
        files = [instances.MODELS / "jobshop.mzn", path]
        runs = [
            solvers.measure(solvers.minizinc_command(configuration, files, 60, seed), 60) for seed in range(5)
        ]
        costs.append((geometric_mean(run.seconds for run in runs), max(run.megabytes for run in runs)))
    (seconds, memory), (scaled_seconds, scaled_memory) = costs
    return f"durations times 100,000: time {scaled_seconds / seconds:.2f} times, memory {scaled_memory / memory:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.overheads", description=__doc__)
    parser.add_argument(
        "job_shop", nargs="?", type=Path, help="JSON data to scale (default: a generated one)"
    )
    path = parser.parse_args().job_shop
    data = json.loads(path.read_text()) if path else instances.job_shop(Random(1))
    with TemporaryDirectory() as scratch:
        print(start_up(Path(scratch)), flush=True)
        print(growth(Path(scratch)), flush=True)
        print(checking("-i on a 30 by 20 job shop", _shop(Path(scratch)), Options(intermediate=True)))
        print(checking("-a on 11 queens", _queens(11), Options(all_solutions=True)))
        print(reading(), flush=True)
        print(long_horizon(Path(scratch), data), flush=True)


if __name__ == "__main__":
    main()
