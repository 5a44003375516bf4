"""Measures what more workers gain, on FlatZinc that is compiled beforehand.

With more workers than cores the limit is stretched, so that each gets the CPU time of one that runs alone.
That is a simulation: it shows how well the workers combine, and not how fast a larger machine would be.
"""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import fmean, geometric_mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import instances, report, solvers
from benchmarks.instances import Instance
from benchmarks.loopback import Loopback
from benchmarks.overheads import PYFZN
from benchmarks.solvers import Result

CORES = os.cpu_count() or 1
LEAST_PROOF_SECONDS = 2


class Team(NamedTuple):
    workers: int
    cluster: str = ""
    start_up: float = 0  # seconds that are added to the limit

    def __str__(self) -> str:
        kind = " on Dask" if self.cluster else ", simulated" if self.workers > CORES else ""
        return f"{self.workers}{kind}"

    def solve(self, model: Path, seconds: float, seed: int, loading: float = 0) -> Result:
        limit = self.start_up + loading + (seconds - loading) * max(1, self.workers / CORES)
        flags = [
            "-f",
            "-s",
            "-r",
            seed,
            "-p",
            self.workers,
            "-t",
            int(1000 * limit),
            "--cluster",
            self.cluster,
        ]
        return solvers.measure([PYFZN, *map(str, flags), str(model)], limit)


Results = dict[tuple[Instance, int], dict[str, Result]]
"""By instance and seed, and then by team."""


def measure(chosen: list[Instance], teams: list[Team], seeds: int, seconds: float, scratch: Path) -> Results:
    """Lone workers run side by side, one on each core."""
    models = {i: solvers.flattened([i.model, i.data], scratch / f"{k}.fzn") for k, i in enumerate(chosen)}
    results: Results = {(instance, seed): {} for instance in chosen for seed in range(1, seeds + 1)}

    def run(team: Team, instance: Instance, seed: int) -> None:
        row = results[instance, seed]
        loading = (row["1"].loading_seconds or 0) if "1" in row else 0
        row[str(team)] = result = team.solve(models[instance], seconds, seed, loading)
        sys.stderr.write(
            f"{instance.family} {instance.name} seed {seed}, {team}: {report.describe(result)}\n"
        )

    for team in teams:
        with ThreadPoolExecutor(max(1, CORES // team.workers)) as pool:
            for job in [pool.submit(run, team, *case) for case in results]:
                job.result()
    return results


def summary(results: Results, teams: list[str], limit: float) -> Iterator[str]:
    yield "| set | instances | workers | result | by seed | against the first |\n" + "|---" * 6 + "|"
    for group in dict.fromkeys(instance.group for instance, _ in results):
        own = {case: row for case, row in results.items() if case[0].group == group}
        if group == "proof":
            slow = {i for i, _ in own if _time(_only(own, i), teams[0], limit) > LEAST_PROOF_SECONDS}
            own = {case: row for case, row in own.items() if case[0] in slow}
        count, seeds = len({instance for instance, _ in own}), sorted({seed for _, seed in own})
        figure, form = (_time, "{:.2f} s") if group == "proof" else (_gap, "{:.2%}")
        for team in teams if own else []:
            value, first = (figure(own, name, limit) for name in (team, teams[0]))
            by_seed = ", ".join(form.format(figure(_only(own, seed), team, limit)) for seed in seeds)
            ratio = f"{value / first:.2f}" if first > 0 else "-"
            yield f"| {group} | {count} | {team} | {form.format(value)} | {by_seed} | {ratio} |"


def _only(results: Results, part: Instance | int) -> Results:
    return {case: row for case, row in results.items() if part in case}


def _time(results: Results, team: str, limit: float) -> float:
    own = [row[team] for row in results.values()]
    return geometric_mean(r.solver_seconds or r.seconds if r.is_proved else 2 * limit for r in own)


def _gap(results: Results, team: str, limit: float) -> float:
    return fmean(report.gap(instance, row, team) for (instance, _), row in results.items())


def _on_dask(cluster: Loopback, workers: int, scratch: Path) -> Team:
    """Its start-up is what a trivial model takes beyond its time with local workers, on the second go."""
    cluster.add_workers(*map(str, range(workers)))
    (model := scratch / "trivial.fzn").write_text("var 1..2: x; solve minimize x;")
    teams = Team(workers), Team(workers, cluster.address), Team(workers, cluster.address)
    local, _, remote = (team.solve(model, 60, 1).solver_seconds or 0 for team in teams)
    print(f"Start-up on Dask takes {remote - local:.2f} s more.")
    return Team(workers, cluster.address, remote - local)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.parallel", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="each holds instances.csv")
    parser.add_argument("--sets", nargs="+", help="only these sets")
    parser.add_argument("--skip", nargs="+", default=[], help="leave out these families or instances")
    parser.add_argument("--workers", nargs="+", type=int, default=[1, 2])
    parser.add_argument("--dask", type=int, metavar="N", help="also N workers on a cluster on this machine")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=20, help="the limit for a lone worker (default: 20)")
    given = parser.parse_args()
    found = [
        i for folder in given.folders for i in instances.load(folder) if i.group in (given.sets or [i.group])
    ]
    chosen = [
        i for i in found if (i.best_known or i.group == "proof") and not {i.family, i.name} & {*given.skip}
    ]
    with TemporaryDirectory() as folder, ExitStack() as stack:
        scratch, teams = Path(folder), list(map(Team, given.workers))
        if given.dask:
            teams.append(_on_dask(stack.enter_context(Loopback(scratch)), given.dask, scratch))
        results = measure(chosen, teams, given.seeds, given.seconds, scratch)
    print(*summary(results, list(map(str, teams)), given.seconds), sep="\n")
    faults = [
        fault for (instance, _), row in results.items() for fault in report.contradictions(instance, row)
    ]
    for fault in faults:
        print(f"WRONG: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
