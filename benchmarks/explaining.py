"""Times `pyfzn explain` on a job shop with a deadline, and on a project with an impossible due date."""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.instances import MODELS
from benchmarks.overheads import PYFZN

IRRELEVANT_ITEMS = 30


def _row(family: str, data: Path, demand: str, scratch: Path) -> str:
    """The demand comes in the middle of items that play no part."""
    items = [f"constraint spare[{k}] < spare[{k + 1}];" for k in range(IRRELEVANT_ITEMS)]
    items.insert(IRRELEVANT_ITEMS // 2, f"constraint {demand};")
    lines = [f"array [0..{IRRELEVANT_ITEMS}] of var 0..99: spare;", *items, "solve"]
    model = scratch / "model.mzn"
    model.write_text(re.sub(r"(?m)^solve", "\n".join(lines), (MODELS / f"{family}.mzn").read_text()))
    began = time.perf_counter()
    output = subprocess.run([PYFZN, "explain", "--json", model, data], capture_output=True, check=True).stdout
    seconds, found = time.perf_counter() - began, json.loads(output)
    parts = sum(len(part["tasks"]) or 1 for item in found["constraints"] for part in item["parts"])
    cells = data.stem, demand, len(found["constraints"]), found["is_minimal"], parts, found["is_narrowest"]
    return f"| {' | '.join(map(str, cells))} | {seconds:.1f} s |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.explaining", description=__doc__)
    parser.add_argument("shop", type=Path, help="data for benchmarks/models/jobshop.mzn")
    parser.add_argument("deadline", type=int)
    parser.add_argument("project", type=Path, help="data for benchmarks/models/rcpsp.mzn")
    parser.add_argument("due", type=int, nargs="+", help="for its last task")
    given = parser.parse_args()
    print(
        "| data | demand | items | minimal | loop values and tasks | narrowest | time |\n" + "|---" * 7 + "|"
    )
    with TemporaryDirectory() as scratch:
        print(_row("jobshop", given.shop, f"makespan <= {given.deadline}", Path(scratch)), flush=True)
        for due in given.due:
            print(_row("rcpsp", given.project, f"start[tasks] + duration[tasks] <= {due}", Path(scratch)))


if __name__ == "__main__":
    main()
