"""Runs pyfzn beside its peers, one run at a time, and fails if any two answers contradict."""

from __future__ import annotations

import argparse
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import instances, plot, report, solvers


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="holds instances.csv (default: generate instances)"
    )
    parser.add_argument("--set", help="only this set, such as proof or quality")
    parser.add_argument("--families", nargs="+", help="only these families")
    parser.add_argument(
        "--peers",
        nargs="*",
        help="cpsat-tuned, cpsat-default, pyfzn-portable, pyfzn-reworded, pyfzn-direct "
        "or any solver that MiniZinc lists; "
        "add :N for N workers, as in pyfzn:2",
    )
    parser.add_argument("--proof-peers", nargs="+", default=[], help="more peers, for the proof set only")
    parser.add_argument("--seconds", type=float, default=20, help="the limit of each run (default: 20)")
    parser.add_argument("--count", type=int, default=3, help="generated instances per family (default: 3)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="also draw the results")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    peers, proof_peers = _peers(parser, arguments.peers), _peers(parser, arguments.proof_peers)
    with TemporaryDirectory() as scratch:
        chosen = _instances(parser, arguments, Path(scratch))
        results: dict[instances.Instance, dict[str, solvers.Result]] = {instance: {} for instance in chosen}
        for number, instance in enumerate(chosen, 1):
            names = ["pyfzn", *peers, *(proof_peers if instance.group == "proof" else [])]
            for name in (name for name in names if solvers.applies(name.partition(":")[0], instance)):
                result = solvers.solve(name, instance, arguments.seconds, arguments.seed, Path(scratch))
                results[instance][name] = result
                place = f"[{number}/{len(chosen)}] {instance.family} {instance.name}"
                print(f"{place:34} {name:14} {report.describe(result)}", file=sys.stderr, flush=True)
    print(report.summary(results, arguments.seconds))
    if arguments.plot:
        plot.draw(results, arguments.seconds, arguments.plot)
    faults = [fault for instance in chosen for fault in report.contradictions(instance, results[instance])]
    for fault in faults:
        print(f"WRONG: {fault}", file=sys.stderr)
    return 1 if faults else 0


def _peers(parser: argparse.ArgumentParser, wanted: list[str] | None) -> list[str]:
    if shutil.which(solvers.MINIZINC) is None:
        parser.error(f"cannot find {solvers.MINIZINC}; run scripts/quickstart first")
    listed = solvers.listed_by_minizinc()
    peers = (
        [*solvers.CP_SAT, solvers.PORTABLE, solvers.REWORDED, *listed & {"chuffed"}]
        if wanted is None
        else wanted
    )
    for peer in (label.partition(":")[0] for label in peers):
        if peer in solvers.CP_SAT and find_spec("ortools") is None:
            parser.error("CP-SAT is missing; install it with: pip install ortools")
        if peer not in (*solvers.CP_SAT, *solvers.OURS) and peer.lower() not in listed:
            parser.error(f"MiniZinc lists no solver named {peer}")
    return peers


def _instances(
    parser: argparse.ArgumentParser, arguments: argparse.Namespace, scratch: Path
) -> list[instances.Instance]:
    try:
        found = (
            instances.load(arguments.folder)
            if arguments.folder
            else instances.generate(scratch, arguments.count)
        )
    except (OSError, KeyError, ValueError) as error:
        parser.error(f"cannot read instances.csv in {arguments.folder}: {error}")
    families = arguments.families or {instance.family for instance in found}
    chosen = [i for i in found if arguments.set in (None, i.group) and i.family in families]
    if not chosen:
        parser.error("no instance matches")
    return chosen


if __name__ == "__main__":
    sys.exit(main())
