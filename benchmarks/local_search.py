"""Measures local search alone: its moves a second, and how building its graph grows with the model."""

from __future__ import annotations

import argparse
import time
import tracemalloc
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import planning, solvers
from benchmarks.planning_data import GENERATORS
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source
from fzn_solver.heuristics.model.search import LocalSearch
from fzn_solver.heuristics.random import Random
from fzn_solver.options import Options
from fzn_solver.polling import collector_paused
from fzn_solver.run import Run
from fzn_solver.search.driver import Search
from fzn_solver.search.state import State
from fzn_solver.structure.graph.building import graph_of

TURN_WORK = 100_000


def loaded(flat: Path) -> State:
    model = read(Source(flat.name, flat.read_text("utf-8")))
    search = Run(model, Options(free_search=True), time.monotonic(), print).stage.search
    assert isinstance(search, Search), "one worker needs no portfolio"
    return search.state


def built(state: State) -> LocalSearch:
    problem = state.problem
    with collector_paused():
        graph = graph_of(problem.model, problem.context.aliases, problem.schedule, problem.constraints)
    return LocalSearch(graph, Random(1), state.params.heuristics.local_search)


def moves_a_second(flat: Path, seconds: float) -> float:
    search, began = built(loaded(flat)), time.process_time()
    while time.process_time() < began + seconds:
        search.run(TURN_WORK)
    return search.moves() / (time.process_time() - began)


def building_costs(flat: Path) -> tuple[float, float, float]:
    """Return the megabytes of FlatZinc, the seconds to build, and Python's megabytes at the peak of that."""
    state, began = loaded(flat), time.process_time()
    built(state)
    seconds = time.process_time() - began
    tracemalloc.start()  # in a build of its own, since tracing is slow
    built(state)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return flat.stat().st_size / 1e6, seconds, peak / 1e6


def growth(name: str, sizes: list[int], scratch: Path) -> str:
    cases = [case for size in sizes for case in planning.generated([name], size, scratch, scratch)]
    small, large = (building_costs(solvers.flattened(case.files, case.flat)) for case in cases)
    cells = [f"{a:.2f} to {b:.2f}, {b / a:.1f} times" for a, b in zip(small, large, strict=True)]
    return f"| {name} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.local_search", description=__doc__)
    add = parser.add_argument
    add("models", nargs="*", type=Path, help="FlatZinc on which to count the moves")
    add("--seconds", type=float, default=20, help="for each (default: 20)")
    add("--growth", nargs=3, action="append", default=[], metavar=("NAME", "SMALL", "LARGE"))
    given = parser.parse_args()
    for name, *sizes in given.growth:
        if name not in GENERATORS or not all(size.isdecimal() for size in sizes):
            parser.error(f"--growth takes one of {', '.join(GENERATORS)}, and two sizes")
    for flat in given.models:
        print(f"{flat.stem}: {moves_a_second(flat, given.seconds):,.0f} moves a second", flush=True)
    if given.growth:
        print("| model | FlatZinc, MB | building, s | building, MB |\n" + "|---" * 4 + "|")
    with TemporaryDirectory() as scratch:
        for name, *sizes in given.growth:
            print(growth(name, list(map(int, sizes)), Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
