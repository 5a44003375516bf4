"""Measures how the first schedule, and the memory, grow from 1,000 tasks to 100,000."""

from __future__ import annotations

import argparse
import json
import re
import subprocess
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks import instances, solvers
from benchmarks.overheads import PYFZN

FAMILIES = ["rcpsp", "jobshop"]


def _row(family: str, tasks: int, seconds: float, scratch: Path) -> str:
    machines = 20 if tasks <= 10_000 else 100
    data = (
        instances.project(Random(1), tasks)
        if family == "rcpsp"
        else instances.job_shop(Random(1), tasks // machines, machines)
    )
    (scratch / "data.json").write_text(json.dumps(data))
    solvers.flattened([instances.MODELS / f"{family}.mzn", scratch / "data.json"], scratch / "flat.fzn")
    command = [PYFZN, "-f", "-v", "-s", "-t", str(int(1000 * seconds)), str(scratch / "flat.fzn")]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    found = re.findall(r"([\d.]+) s  objective (\d+)", run.stderr) or [("-", "none")]
    statistics = dict(re.findall(r"mzn-stat: (\w+)=(\S+)", run.stdout))
    cells = family, f"{tasks:,}", f"{found[0][0]} s", found[0][1], found[-1][1], statistics["objectiveBound"]
    return f"| {' | '.join(cells)} | {float(statistics['peakMem']):.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="the limit of each run (default: 60)")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    given = parser.parse_args()
    print("| family | tasks | first schedule | its makespan | best | bound | peak MB |\n" + "|---" * 7 + "|")
    with TemporaryDirectory() as scratch:
        for family in given.families:
            for tasks in (1_000, 10_000, 100_000):
                print(_row(family, tasks, given.seconds, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
