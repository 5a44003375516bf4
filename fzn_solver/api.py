"""The Python interface. docs/python.md is its manual."""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import timedelta
from math import inf, nan
from numbers import Real
from time import monotonic
from typing import TYPE_CHECKING, Any, Self

from fzn_solver.errors import InputError, PyfznError, Stopped, refusal
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source, decode, load
from fzn_solver.options import Options
from fzn_solver.polling import collector_paused, polling
from fzn_solver.result import Interrupted, Result, check_outputs, path_of, result_of, suits_the_system, warn
from fzn_solver.run import Run
from fzn_solver.snapshot import Status

if TYPE_CHECKING:
    import minizinc
    from distributed import Client

    from fzn_solver.conflicts.explanation import Explanation

__all__ = ["Interrupted", "Result", "Solutions", "Status", "explain", "solutions", "solve", "solver"]

SECONDS_TO_FREE_A_BLOCK = 5e-8
SEEDS = 2**64  # the search uses no more bits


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
    client: Client | None = None,
) -> Result:
    """Solve FlatZinc, given as a path or as text: find one solution, or the best. The limit is in seconds."""
    search = _begin(model, time_limit, _options(free_search, processes, random_seed, client))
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
    client: Client | None = None,
) -> Solutions:
    """As `solve`, but gives every solution as it is found or, when optimising, each better one."""
    options = _options(free_search, processes, random_seed, client)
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
    files = [path_of("the model", model), *(path_of("a data file", file) for file in data)]
    explainer = Explainer(files, _texts(defines))
    explainer.run(lambda: monotonic() >= deadline, deadline)
    return explainer.explanation()


def solver(driver: minizinc.Driver | None = None) -> minizinc.Solver:
    """pyfzn for `minizinc.Instance`, with nothing registered. Pass the instance's driver, if it has its own."""
    from minizinc import Driver

    from fzn_solver.minizinc.python_package import solver_for

    if driver is not None and not isinstance(driver, Driver):
        raise refusal("driver", "a minizinc.Driver or None", driver)
    return solver_for(driver)


def _options(free_search: bool, processes: int, random_seed: int, client: Client | None) -> Options:
    is_free, workers = _truth("free_search", free_search), _whole_number("processes", processes)
    if workers < 1:
        raise refusal("processes", "a whole number of 1 or more", processes)
    seed = _whole_number("random_seed", random_seed) % SEEDS
    if client is not None:
        from fzn_solver.cluster.clients import checked

        client = checked(client)
    return Options(free_search=is_free, workers=workers, seed=seed, cluster=client)


def _begin(
    model: str | os.PathLike[str], time_limit: float | timedelta | None, options: Options
) -> Solutions:
    started = monotonic()
    deadline = started + _seconds(time_limit)
    return Solutions(_source(model), options, started, deadline)


def _whole_number(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise refusal(name, "a whole number", value) from None


def _truth(name: str, value: object) -> bool:
    try:
        return bool(value)
    except (TypeError, ValueError):  # as an array or a missing value does
        raise refusal(name, "True or False", value) from None


def _seconds(time_limit: object) -> float:
    """Return the time limit in seconds. None, and a number too large for a float, are infinite."""
    if time_limit is None:
        return inf
    seconds = time_limit.total_seconds() if isinstance(time_limit, timedelta) else nan
    if isinstance(time_limit, Real):
        try:
            seconds = float(time_limit)
        except OverflowError:
            seconds = -inf if time_limit < 0 else inf
        except TypeError:  # NumPy's timedelta64 claims to be a number
            pass
    if not seconds >= 0:
        raise refusal("time_limit", "seconds or a timedelta, and not negative", time_limit)
    return seconds


def _texts(defines: object) -> list[str]:
    texts = [defines]
    if isinstance(defines, Iterable) and not isinstance(defines, str | bytes | Mapping):
        texts = list(defines)
    if not all(isinstance(text, str) and suits_the_system(text) for text in texts):
        raise refusal("defines", 'text such as "n=4", or a list of such', defines)
    return list(map(str, texts))


def _source(model: str | os.PathLike[str]) -> Source:
    """FlatZinc always has a semicolon or, as JSON, a quote."""
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"the model must be a path or FlatZinc text, not of type {type(model).__name__}")
    is_text = isinstance(model, str) and (not model or any(mark in model for mark in ';"\n\0'))
    if isinstance(model, str) and is_text and not os.path.isfile(model):
        return Source("<text>", decode(model.encode(errors="replace")))
    path = path_of("the model", model)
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

    @contextmanager
    def loading() -> Iterator[None]:
        with polling(give_up_if_late), collector_paused():
            yield

    try:
        with loading():
            model = read(source)
            check_outputs(model)
            run = Run(model, options, started, warn, give_up_if_late, loading=loading)
    except Stopped:
        return
    try:
        with closing(run.solutions(lambda: monotonic() >= deadline, deadline)) as found:
            for _ in found:
                if options.all_solutions:
                    latest[0] = result_of(run)
                    yield latest[0]
    finally:
        latest[0] = result_of(run)
    run.report_doubt(harmless=PyfznError)
