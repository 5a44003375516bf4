"""Runs one solver on one instance, end to end, and reads its answer."""

from __future__ import annotations

import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from benchmarks.instances import DIRECT_MODELS, REWORDINGS, Instance
from fzn_solver.minizinc.binary import find_minizinc
from fzn_solver.minizinc.configuration import UNREGISTERED_ID, library_directory, write_configuration

MINIZINC = os.environ.get("PYFZN_MINIZINC", "minizinc")
CP_SAT = ("cpsat-tuned", "cpsat-default")
PORTABLE = "pyfzn-portable"  # pyfzn on the portable decompositions of its own predicates
REWORDED = "pyfzn-reworded"  # pyfzn on a less helpful model of the same problem
DIRECT = "pyfzn-direct"  # pyfzn on a model that uses its own predicates
OURS = ("pyfzn", PORTABLE, REWORDED, DIRECT)
OTHER_MODELS = {REWORDED: REWORDINGS, DIRECT: DIRECT_MODELS}
CP_SAT_FAMILIES = (
    "jobshop",
    "openshop",
    "rcpsp",
    "fjsp",
    "packing",
    "tardiness",
    "setups",
    "multimode",
    "timelags",
)
EXTENSIONS = 'include "pyfzn.mzn";'
GRACE_SECONDS = 30


@dataclass(frozen=True)
class Result:
    objective: int | None
    has_solution: bool
    is_proved: bool  # optimal or unsatisfiable
    seconds: float
    solver_seconds: float | None
    conflicts: float | None
    megabytes: float
    error: str | None
    first_seconds: float | None = None  # in the solver, to the first solution
    loading_seconds: float | None = None
    bound: float | None = None
    shares: dict[str, float] = field(default_factory=dict)  # of the work, by subsolver, in percent


@cache
def registered_here(folder: Path) -> str:
    """A configuration for this interpreter's pyfzn, whatever else is registered."""
    minizinc = find_minizinc(MINIZINC)
    return str(write_configuration(folder, minizinc.version if minizinc else None, UNREGISTERED_ID))


def flattened(files: list[Path], target: Path) -> Path:
    command = [MINIZINC, "--solver", registered_here(target.parent), "-c", "--no-output-ozn", "--fzn", target]
    subprocess.run([*map(str, command + files)], check=True)
    return target


def listed_by_minizinc() -> set[str]:
    listing = subprocess.run([MINIZINC, "--solvers-json"], capture_output=True, text=True, check=True).stdout
    return {
        name.lower() for s in json.loads(listing) for name in (s["id"], s["id"].split(".")[-1], s["name"])
    }


def sign_of(files: list[Path]) -> int:
    """1 if the model minimises, -1 if it maximises, and 0 otherwise."""
    command = [MINIZINC, "--solver", "chuffed", "--model-interface-only", *map(str, files)]
    method = re.search(r'"method": "(\w+)"', subprocess.run(command, capture_output=True, text=True).stdout)
    return {"min": 1, "max": -1}.get(method[1], 0) if method else 0


def applies(solver: str, instance: Instance) -> bool:
    if solver == PORTABLE:
        return EXTENSIONS in instance.model.read_text("utf-8")
    if solver in CP_SAT:
        return instance.cp_sat_script.exists() or instance.family in CP_SAT_FAMILIES
    return instance.family in OTHER_MODELS.get(solver, [instance.family])


def solve(label: str, instance: Instance, seconds: float, seed: int, scratch: Path) -> Result:
    """The label is a solver, perhaps followed by a colon and a number of workers."""
    solver, _, workers = label.partition(":")
    if solver in CP_SAT and instance.cp_sat_script.exists():
        settings = [seconds, workers or 1, solver.removeprefix("cpsat-")]
        return measure(
            [sys.executable, *map(str, [instance.cp_sat_script, instance.family, instance.data, *settings])],
            seconds,
        )
    if solver in CP_SAT:
        script = str(Path(__file__).with_name("cpsat.py"))
        command = [sys.executable, script, instance.family, str(instance.data), f"--seconds={seconds}"]
        command += [f"--seed={seed}", f"--workers={workers or 1}"] + ["--tuned"] * (solver == "cpsat-tuned")
        return measure(command, seconds)
    model = OTHER_MODELS[solver][instance.family] if solver in OTHER_MODELS else instance.model
    if solver not in ("pyfzn", DIRECT) and EXTENSIONS in (text := model.read_text("utf-8")):
        model = scratch / "portable_model.mzn"
        model.write_text(
            text.replace(EXTENSIONS, (library_directory() / "portable/pyfzn.mzn").read_text("utf-8"))
        )
    configuration = registered_here(scratch) if solver in OURS else solver
    command = minizinc_command(configuration, [model, instance.data], seconds, seed)
    return measure(
        command + ["-p", workers] * bool(workers) + ["--verbose-solving"] * (solver in OURS), seconds
    )


def minizinc_command(solver: str, files: list[Path], seconds: float, seed: int) -> list[str]:
    flags = ["-f", "-s", "-r", str(seed), "--time-limit", str(int(1000 * seconds))]
    return [
        MINIZINC,
        "--solver",
        solver,
        *flags,
        "--output-mode",
        "dzn",
        "--output-objective",
        *map(str, files),
    ]


def measure(command: list[str], seconds: float) -> Result:
    started, is_flat = time.perf_counter(), command[-1].endswith(".fzn")
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        process_group=0,
    ) as process:
        watchdog = threading.Timer(seconds + GRACE_SECONDS, os.killpg, (process.pid, signal.SIGKILL))
        watchdog.start()
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)  # its peak memory covers the solver under the driver
        watchdog.cancel()
    elapsed = time.perf_counter() - started
    objectives = re.findall(r"^_objective = (-?\d+);", output, re.MULTILINE)
    objectives = objectives or re.findall(r"^%%%mzn-stat: objective=(-?\d+)$", output, re.MULTILINE) * is_flat
    statistics = dict(re.findall(r"^%%%mzn-stat: (\w+)=([\d.e-]+)$", output, re.MULTILINE))
    first = re.search(r"([\d.]+) s  objective", output)
    return Result(
        objective=int(objectives[-1]) if objectives else None,
        has_solution="----------\n" in output,
        is_proved="==========\n" in output or "=====UNSATISFIABLE=====" in output,
        seconds=elapsed,
        solver_seconds=sum(float(statistics.get(name, 0)) for name in ("initTime", "solveTime")) or None,
        conflicts=float(statistics["failures"]) if "failures" in statistics else None,
        megabytes=usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        error=output.strip()[-300:] if status or "=====ERROR=====" in output else None,
        first_seconds=float(first[1]) if first else None,
        loading_seconds=float(statistics["initTime"]) if "initTime" in statistics else None,
        bound=float(statistics["objectiveBound"]) if "objectiveBound" in statistics else None,
        shares={name: float(share) for name, share in re.findall(r"^% ([a-z ]+?) +([\d.]+)% ", output, re.M)},
    )
