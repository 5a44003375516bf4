"""The instances of a run: a folder of them, or a generated folder."""

from __future__ import annotations

import csv
import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

Data = dict[str, Any]
MODELS = Path(__file__).parent / "models"
# The same problem and data, as someone who does not know the global constraints might model it.
REWORDINGS = {
    "jobshop": MODELS / "jobshop_pairwise.mzn",
    "openshop": MODELS / "openshop_pairwise.mzn",
    "fjsp": MODELS / "fjsp_demands.mzn",
    "rcpsp": MODELS / "rcpsp_ends.mzn",
}
# The same problem and data, with the predicates of pyfzn.mzn.
DIRECT_MODELS = {
    "jobshop-travel": MODELS / "travel_direct.mzn",
    "parallel-setup": MODELS / "parallel_direct.mzn",
    "jobshop-calendar": MODELS / "calendar_direct.mzn",
    "rcpsp-stock": MODELS / "stock_direct.mzn",
}


@dataclass(frozen=True)
class Instance:
    group: str  # such as "proof" or "quality"
    family: str
    name: str
    folder: Path
    lower_bound: int | None = None
    best_known: int | None = None

    @property
    def model(self) -> Path:
        return self.folder / self.family / "model.mzn"

    @property
    def data(self) -> Path:
        return self.folder / self.family / f"{self.name}.json"

    @property
    def cp_sat_script(self) -> Path:
        """A folder may bring its own, which takes the family, data, seconds, workers and "tuned" or "default"."""
        return self.folder / "cpsat_peer.py"


def load(folder: Path) -> list[Instance]:
    """The folder holds instances.csv, and for each family a folder with model.mzn and JSON data."""
    with open(folder / "instances.csv", encoding="utf-8-sig", newline="") as table:
        return [
            Instance(row["set"], row["family"], row["instance"], folder, *_bounds(row))
            for row in csv.DictReader(table)
        ]


def _bounds(row: dict[str, str]) -> list[int | None]:
    return [int(row[column]) if row[column] else None for column in ("lower_bound", "best_known")]


def generate(folder: Path, per_family: int) -> list[Instance]:
    instances = []
    for family, make in GENERATORS.items():
        (folder / family).mkdir()
        shutil.copy(MODELS / f"{family}.mzn", folder / family / "model.mzn")
        for seed in range(1, per_family + 1):
            instances.append(Instance("proof", family, f"random{seed}", folder))
            instances[-1].data.write_text(json.dumps(make(Random(seed))))
    return instances


def job_shop(random: Random, jobs: int = 12, machines: int = 12) -> Data:
    """As in Taillard, Benchmarks for basic scheduling problems, 1993."""
    routes = [random.sample(range(1, machines + 1), machines) for _ in range(jobs)]
    return {**open_shop(random, jobs, machines), "machine": routes}


def open_shop(random: Random, jobs: int = 8, machines: int = 8) -> Data:
    durations = [[random.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    return {"jobs": jobs, "machines": machines, "duration": durations}


def project(random: Random, tasks: int = 30, resources: int = 4) -> Data:
    arcs = sorted({(random.randint(max(1, t - 12), t - 1), t) for t in range(4, tasks + 1) for _ in range(2)})
    return {
        "tasks": tasks,
        "resources": resources,
        "arcs": len(arcs),
        "capacity": [random.randint(15, 22) for _ in range(resources)],
        "duration": [random.randint(1, 10) for _ in range(tasks)],
        "demand": [[random.randint(0, 10) for _ in range(resources)] for _ in range(tasks)],
        "precedence": arcs,
    }


def flexible_job_shop(random: Random, jobs: int = 9, steps: int = 6, machines: int = 7) -> Data:
    modes = [
        (operation, machine, random.randint(5, 40))
        for operation in range(1, jobs * steps + 1)
        for machine in random.sample(range(1, machines + 1), random.randint(1, 3))
    ]
    return {
        "operations": jobs * steps,
        "machines": machines,
        "modes": len(modes),
        "job": [job for job in range(1, jobs + 1) for _ in range(steps)],
        **dict(
            zip(("mode_operation", "mode_machine", "mode_duration"), zip(*modes, strict=True), strict=True)
        ),
    }


def strip_packing(random: Random, rectangles: int = 16) -> Data:
    sizes = {side: [random.randint(2, 12) for _ in range(rectangles)] for side in ("width", "height")}
    return {"rectangles": rectangles, "strip": 20, **sizes}


def batching(random: Random, jobs: int = 18) -> Data:
    durations = [[random.randint(1, 9), random.randint(5, 25), random.randint(5, 40)] for _ in range(jobs)]
    return {
        "jobs": jobs,
        "tanks": 2,
        "duration": durations,
        "colour": [random.randint(1, 7) for _ in range(jobs)],
    }


def tardiness(random: Random) -> Data:
    data = job_shop(random, 10, 8)
    due = [round(1.4 * sum(row)) for row in data["duration"]]
    return {**data, "due": due, "weight": [random.choice([1, 2, 2, 4]) for _ in due]}


def setups(random: Random) -> Data:
    """Set-up times are distances, so they obey the triangle inequality."""
    places = [random.randint(0, 30) for _ in range(11)]
    return {**job_shop(random, len(places), 7), "setup": [[abs(a - b) for b in places] for a in places]}


def multi_mode(random: Random, tasks: int = 24, modes: int = 3) -> Data:
    data = project(random, tasks, 2)
    data["duration"] = [sorted(random.randint(1, 10) for _ in range(modes)) for _ in range(tasks)]
    data["demand"] = [[[random.randint(1, 10) for _ in range(2)] for _ in range(modes)] for _ in range(tasks)]
    costs = [sorted((random.randint(1, 10) for _ in range(modes)), reverse=True) for _ in range(tasks)]
    return {**data, "modes": modes, "cost": costs, "budget": sum(map(sum, costs)) // modes}


def time_lags(random: Random) -> Data:
    data = project(random, 40)
    waits = [random.randint(10, 30) if random.random() < 0.2 else -1 for _ in data["precedence"]]
    return {**data, "longest_wait": waits}


GENERATORS: dict[str, Callable[[Random], Data]] = {
    "jobshop": job_shop,
    "openshop": open_shop,
    "fjsp": flexible_job_shop,
    "rcpsp": project,
    "packing": strip_packing,
    "batching": batching,
    "tardiness": tardiness,
    "setups": setups,
    "multimode": multi_mode,
    "timelags": time_lags,
}
