"""CP-SAT on the textbook interval model of each family. Prints its result as a FlatZinc solver would."""

from __future__ import annotations

import argparse
import json
from collections import defaultdict
from collections.abc import Callable
from itertools import chain, combinations, pairwise
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Data = dict[str, Any]


def _task(model: Any, duration: int, horizon: int) -> Any:
    return model.new_fixed_size_interval_var(model.new_int_var(0, horizon, ""), duration, "")


def _makespan(model: Any, tasks: list[Any], horizon: int) -> Any:
    makespan = model.new_int_var(0, horizon, "")
    for task in tasks:
        model.add(task.end_expr() <= makespan)
    return makespan


def _jobs(model: Any, data: Data, horizon: int) -> tuple[list[Any], list[list[tuple[int, Any]]]]:
    """The last task of each job, and each machine's tasks with their jobs."""
    jobs = [[_task(model, duration, horizon) for duration in row] for row in data["duration"]]
    on_machine = defaultdict(list)
    for number, (job, route) in enumerate(zip(jobs, data["machine"], strict=True)):
        for first, second in pairwise(job):
            model.add(first.end_expr() <= second.start_expr())
        for task, machine in zip(job, route, strict=True):
            on_machine[machine].append((number, task))
    for tasks in on_machine.values():
        model.add_no_overlap([task for _, task in tasks])
    return [job[-1] for job in jobs], list(on_machine.values())


def _job_shop(model: Any, data: Data) -> Any:
    horizon = sum(map(sum, data["duration"]))
    return _makespan(model, _jobs(model, data, horizon)[0], horizon)


def _tardiness(model: Any, data: Data) -> Any:
    horizon, total = sum(map(sum, data["duration"])), 0
    for last, due, weight in zip(_jobs(model, data, horizon)[0], data["due"], data["weight"], strict=True):
        lateness = model.new_int_var(0, 2 * horizon, "")
        model.add_max_equality(lateness, [0, last.end_expr() - due])
        total += weight * lateness
    return total


def _setups(model: Any, data: Data) -> Any:
    horizon = sum(map(sum, data["duration"])) + data["jobs"] * data["machines"] * max(map(max, data["setup"]))
    last_tasks, machines = _jobs(model, data, horizon)
    for (i, a), (j, b) in (pair for tasks in machines for pair in combinations(tasks, 2)):
        a_first = model.new_bool_var("")
        model.add(a.end_expr() + data["setup"][i][j] <= b.start_expr()).only_enforce_if(a_first)
        model.add(b.end_expr() + data["setup"][j][i] <= a.start_expr()).only_enforce_if(~a_first)
    return _makespan(model, last_tasks, horizon)


def _open_shop(model: Any, data: Data) -> Any:
    horizon = sum(map(sum, data["duration"]))
    jobs = [[_task(model, duration, horizon) for duration in row] for row in data["duration"]]
    for tasks in [*jobs, *zip(*jobs, strict=True)]:
        model.add_no_overlap(tasks)
    return _makespan(model, [task for job in jobs for task in job], horizon)


def _project(model: Any, data: Data) -> Any:
    horizon = sum(data["duration"])
    tasks = [_task(model, duration, horizon) for duration in data["duration"]]
    for first, second in data["precedence"]:
        model.add(tasks[first - 1].end_expr() <= tasks[second - 1].start_expr())
    for (first, second), wait in zip(data["precedence"], data.get("longest_wait", []), strict=False):
        if wait >= 0:
            model.add(tasks[second - 1].start_expr() <= tasks[first - 1].end_expr() + wait)
    for demands, capacity in zip(zip(*data["demand"], strict=True), data["capacity"], strict=True):
        model.add_cumulative(tasks, demands, capacity)
    return _makespan(model, tasks, horizon)


def _alternative(model: Any, durations: list[int], horizon: int) -> tuple[Any, list[Any], list[Any]]:
    """The whole task, its options and their presences."""
    start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
    size = model.new_int_var_from_domain(cp_model.Domain.from_values(durations), "")
    chosen, options = [model.new_bool_var("") for _ in durations], []
    model.add_exactly_one(chosen)
    for duration, present in zip(durations, chosen, strict=True):
        model.add(size == duration).only_enforce_if(present)
        options.append(model.new_optional_fixed_size_interval_var(start, duration, present, ""))
    return model.new_interval_var(start, size, end, ""), options, chosen


def _multi_mode(model: Any, data: Data) -> Any:
    horizon = sum(map(sum, data["duration"]))
    tasks, options, chosen = zip(
        *(_alternative(model, row, horizon) for row in data["duration"]), strict=True
    )
    for first, second in data["precedence"]:
        model.add(tasks[first - 1].end_expr() <= tasks[second - 1].start_expr())
    for demands, capacity in zip(zip(*chain(*data["demand"]), strict=True), data["capacity"], strict=True):
        model.add_cumulative(list(chain(*options)), demands, capacity)
    model.add(sum(c * x for c, x in zip(chain(*data["cost"]), chain(*chosen), strict=True)) <= data["budget"])
    return _makespan(model, list(tasks), horizon)


def _flexible_job_shop(model: Any, data: Data) -> Any:
    modes, on_machine, operations = defaultdict(list), defaultdict(list), []
    for operation, *mode in zip(
        data["mode_operation"], data["mode_machine"], data["mode_duration"], strict=True
    ):
        modes[operation].append(mode)
    horizon = sum(max(duration for _, duration in options) for options in modes.values())
    for _, choices in sorted(modes.items()):
        whole, options, _ = _alternative(model, [duration for _, duration in choices], horizon)
        operations.append(whole)
        for (machine, _), option in zip(choices, options, strict=True):
            on_machine[machine].append(option)
    for (first, job), (second, next_job) in pairwise(zip(operations, data["job"], strict=True)):
        if job == next_job:
            model.add(first.end_expr() <= second.start_expr())
    for tasks in on_machine.values():
        model.add_no_overlap(tasks)
    return _makespan(model, operations, horizon)


def _strip_packing(model: Any, data: Data) -> Any:
    horizon = sum(data["height"])
    across = [_task(model, width, data["strip"] - width) for width in data["width"]]
    upward = [_task(model, height, horizon) for height in data["height"]]
    model.add_no_overlap_2d(across, upward)
    return _makespan(model, upward, horizon)


FAMILIES: dict[str, Callable[[Any, Data], Any]] = {
    "jobshop": _job_shop,
    "openshop": _open_shop,
    "rcpsp": _project,
    "fjsp": _flexible_job_shop,
    "packing": _strip_packing,
    "tardiness": _tardiness,
    "setups": _setups,
    "multimode": _multi_mode,
    "timelags": _project,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seconds", type=float, required=True)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--tuned", action="store_true")
    arguments = parser.parse_args()
    model = cp_model.CpModel()
    model.minimize(FAMILIES[arguments.family](model, json.loads(arguments.data.read_text())))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = arguments.seconds
    solver.parameters.random_seed = arguments.seed
    solver.parameters.num_workers = arguments.workers
    if arguments.tuned:
        solver.parameters.linearization_level = 0
        solver.parameters.use_dynamic_precedence_in_disjunctive = True
        solver.parameters.subsolvers.extend(["no_lp"] * (arguments.workers > 1))
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        print(f"_objective = {round(solver.objective_value)};\n----------")
    print({cp_model.OPTIMAL: "==========", cp_model.INFEASIBLE: "=====UNSATISFIABLE====="}.get(status, ""))
    print(f"%%%mzn-stat: failures={solver.num_conflicts}\n%%%mzn-stat: solveTime={solver.wall_time}")


if __name__ == "__main__":
    main()
