"""The Python interface. docs/python.md is its manual."""

from __future__ import annotations

import gc
import os
import sys
import warnings
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import accumulate
from math import inf
from operator import mul
from time import monotonic
from typing import TYPE_CHECKING, Any, Self

from fzn_solver.errors import InputError, PyfznError, SetupError, Stopped
from fzn_solver.flatzinc.model import Expr, IntSet, Model, Output, cells_of, value_of
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source, decode, load
from fzn_solver.options import Options
from fzn_solver.polling import polling
from fzn_solver.run import Run
from fzn_solver.snapshot import Snapshot, Status

if TYPE_CHECKING:
    import minizinc

    from fzn_solver.conflicts.explanation import Explanation

__all__ = ["Interrupted", "Result", "Solutions", "Status", "explain", "solutions", "solve", "solver"]

SECONDS_TO_FREE_A_BLOCK = 5e-8
MOST_UNSTATED_VALUES = 10_000_000


@dataclass(frozen=True)
class Result:
    """The latest solution of a search, if there is one, and what was proved."""

    status: Status
    values: dict[str, Any] | None = None
    """By output name: an int, a float, a bool, a set of ints, or nested lists of those."""
    objective: Any = None
    """An int or a float, as the model has it, or None."""
    bound: Any = None
    """No solution has a better objective."""
    statistics: dict[str, float] = field(default_factory=dict, repr=False, compare=False)
    _snapshot: Snapshot | None = field(default=None, repr=False, compare=False)

    def gantt(self, path: str | os.PathLike[str]) -> None:
        """Draw the schedule in an .svg or .html file."""
        from fzn_solver.report.chart.file import NOTHING_TO_DRAW, ChartFile, check_target

        if self._snapshot is None:
            raise InputError("there is no solution to draw")
        if self._snapshot.schedule.is_empty():
            raise InputError(NOTHING_TO_DRAW)
        check_target(os.fspath(path))
        ChartFile(os.fspath(path)).save(self._snapshot)

    def _repr_svg_(self) -> str | None:
        """Jupyter shows this, or the plain text if it is None."""
        from fzn_solver.report.chart.file import ChartFile

        if self._snapshot is None or self._snapshot.schedule.is_empty():
            return None
        try:
            return ChartFile("chart.svg").render(self._snapshot)
        except SetupError as error:
            _warn(str(error))
            return None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best that the search had."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


class Solutions:
    """Iterates over a search's solutions. `result` is the latest, and at the end has the final status."""

    def __init__(self, source: Source, options: Options, started: float, deadline: float) -> None:
        self._latest = [Result(Status.UNKNOWN)]  # shared with the generator, which must not hold `self`
        self._results = _search(source, options, started, deadline, self._latest)

    @property
    def result(self) -> Result:
        return self._latest[0]

    def close(self) -> None:
        """End the search early, and free its memory and processes."""
        self._results.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Result:
        return next(self._results)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def solve(
    model: str | os.PathLike[str],
    *,
    time_limit: float | timedelta | None = None,
    free_search: bool = False,
    processes: int = 1,
    random_seed: int = 0,
) -> Result:
    """Solve FlatZinc, given as a path or as text: find one solution, or the best. The limit is in seconds."""
    search = _begin(model, time_limit, _options(free_search, processes, random_seed))
    try:
        next(search, None)
    except KeyboardInterrupt:
        raise Interrupted(search.result) from None
    return search.result


def solutions(
    model: str | os.PathLike[str],
    *,
    time_limit: float | timedelta | None = None,
    free_search: bool = False,
    processes: int = 1,
    random_seed: int = 0,
) -> Solutions:
    """As `solve`, but gives every solution as it is found or, when optimising, each better one."""
    options = _options(free_search, processes, random_seed)
    return _begin(model, time_limit, options._replace(all_solutions=True))


def explain(
    model: str | os.PathLike[str],
    *data: str | os.PathLike[str],
    defines: str | Iterable[str] = (),
    time_limit: float | timedelta | None = None,
) -> Explanation:
    """Say which constraints of a MiniZinc model cannot all hold. `defines` is data as text, such as "n=4"."""
    from fzn_solver.conflicts.explainer import Explainer

    deadline = monotonic() + _seconds(time_limit)
    if not all(isinstance(file, str | os.PathLike) for file in (model, *data)):
        raise InputError("the model and its data must be paths")
    texts = (
        list(defines)
        if isinstance(defines, Iterable) and not isinstance(defines, str | Mapping)
        else [defines]
    )
    if not all(isinstance(text, str) and "\0" not in text for text in texts):
        raise InputError(f'defines must be text such as "n=4", or a list of such; not {defines!r:.60}')
    explainer = Explainer([os.fsdecode(file) for file in (model, *data)], list(map(str, texts)))
    explainer.run(lambda: monotonic() >= deadline)
    return explainer.explanation()


def solver(driver: minizinc.Driver | None = None) -> minizinc.Solver:
    """pyfzn for `minizinc.Instance`, with nothing registered. Pass the instance's driver, if it has its own."""
    from fzn_solver.minizinc.python_package import solver_for

    return solver_for(driver)


def _options(free_search: bool, processes: int, random_seed: int) -> Options:
    if not isinstance(processes, int) or processes < 1:
        raise InputError(f"processes must be a whole number of 1 or more, not {processes!r}")
    if not isinstance(random_seed, int):
        raise InputError(f"random_seed must be a whole number, not {random_seed!r}")
    return Options(free_search=bool(free_search), workers=processes, seed=random_seed)


def _begin(
    model: str | os.PathLike[str], time_limit: float | timedelta | None, options: Options
) -> Solutions:
    started = monotonic()
    deadline = started + _seconds(time_limit)
    return Solutions(_source(model), options, started, deadline)


def _seconds(time_limit: float | timedelta | None) -> float:
    seconds = time_limit.total_seconds() if isinstance(time_limit, timedelta) else time_limit
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError(f"time_limit must be seconds or a timedelta, and not negative; not {time_limit!r}")
    return inf if seconds is None else seconds


def _source(model: str | os.PathLike[str]) -> Source:
    """FlatZinc always has a semicolon or, as JSON, a quote."""
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"the model must be a path or FlatZinc text, not of type {type(model).__name__}")
    is_text = isinstance(model, str) and (not model or any(mark in model for mark in ';"\n\0'))
    if isinstance(model, str) and is_text and not os.path.isfile(model):
        return Source("<text>", decode(model.encode(errors="replace")))
    path = os.fsdecode(model)
    return load("./-" if path == "-" else path)  # not standard input


def _search(
    source: Source, options: Options, started: float, deadline: float, latest: list[Result]
) -> Generator[Result, None, None]:
    """Yields only if `options.all_solutions`. However it ends, it leaves its last result in `latest`."""

    blocks = sys.getallocatedblocks() if deadline < inf else 0

    def give_up_if_late() -> bool:
        """Early enough to free what has been loaded. Counting that is not free, so it waits for half-time."""
        now = monotonic()
        is_near = 2 * now >= started + deadline
        if is_near and now + SECONDS_TO_FREE_A_BLOCK * max(sys.getallocatedblocks() - blocks, 0) >= deadline:
            raise Stopped
        return False

    try:
        with polling(give_up_if_late), _collector_paused():
            model = read(source)
            _check_outputs(model)
            run = Run(model, options, started, _warn, give_up_if_late)
    except Stopped:
        return
    try:
        with closing(run.solutions(lambda: monotonic() >= deadline, deadline)) as found:
            for _ in found:
                if options.all_solutions:
                    latest[0] = _result(run)
                    yield latest[0]
    finally:
        latest[0] = _result(run)
    run.report_doubt(harmless=PyfznError)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Loading makes millions of objects and no garbage, and a collection cannot be interrupted."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _check_outputs(model: Model) -> None:
    """A few characters of FlatZinc can stand for a set, or for nested empty lists, of any size."""
    count = 0
    for output in model.outputs:
        cells = cells_of(output.value)
        count += sum(cell.size() for cell in cells if isinstance(cell, IntSet))
        if not cells:
            count += sum(accumulate((high - low + 1 for low, high in output.dimensions or []), mul))
        if count > MOST_UNSTATED_VALUES:
            raise InputError(
                f"{model.source.name}: the output '{output.name}' needs more than {MOST_UNSTATED_VALUES} "
                "set members or empty lists, which is the limit for Python values; the command can print it"
            )


def _result(run: Run) -> Result:
    snapshot = run.snapshot()
    if not run.solution_count:
        return Result(snapshot.status, bound=snapshot.now.bound, statistics=run.statistics())
    values = {output.name: _plain(output, snapshot.stated_values) for output in run.model.outputs}
    return Result(snapshot.status, values, snapshot.now.best, snapshot.now.bound, run.statistics(), snapshot)


def _plain(output: Output, values: list[Expr]) -> Any:
    cells = [value_of(cell, values) for cell in cells_of(output.value)]
    cells = [
        cell if isinstance(cell, int) else (set if isinstance(cell, IntSet) else float)(cell)
        for cell in cells
    ]
    return _nested(iter(cells), [high - low + 1 for low, high in output.dimensions or []])


def _nested(cells: Iterator[Any], shape: list[int]) -> Any:
    return [_nested(cells, shape[1:]) for _ in range(shape[0])] if shape else next(cells)


def _warn(message: str) -> None:
    warnings.warn(f"pyfzn: {message}", RuntimeWarning, stacklevel=2)
