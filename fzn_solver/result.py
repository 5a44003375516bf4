"""What the Python interface gives back. Pickles name these classes and their fields, so the names must stay."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate
from operator import mul
from time import monotonic
from typing import Any

from fzn_solver.errors import InputError, SetupError, refusal
from fzn_solver.flatzinc.model import Expr, IntSet, Model, Output, cells_of, value_of
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source
from fzn_solver.options import Options
from fzn_solver.run import Run
from fzn_solver.snapshot import Milestone, Snapshot, Status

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
    _drawing: Drawing | None = field(default=None, repr=False, compare=False)

    def gantt(self, path: str | os.PathLike[str]) -> None:
        """Draw the schedule in an .svg or .html file."""
        from fzn_solver.report.chart.file import NOTHING_TO_DRAW, ChartFile, check_target

        target = path_of("the chart's path", path)
        if self.values is None:
            raise InputError("there is no solution to draw")
        if self._drawing is None:
            raise InputError(NOTHING_TO_DRAW)
        check_target(target)
        ChartFile(target).save(self._drawing.snapshot())

    def _repr_svg_(self) -> str | None:
        """Jupyter shows this, or the plain text if it is None."""
        from fzn_solver.report.chart.file import ChartFile

        if self._drawing is None:
            return None
        try:
            return ChartFile("chart.svg").render(self._drawing.snapshot())
        except SetupError as error:
            warn(str(error))
            return None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best that the search had."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type[Interrupted], tuple[Result]]:
        return Interrupted, (self.result,)


class Drawing:
    """What a chart is drawn from. A pickle has only the model's text and plain values, which any release can read."""

    def __init__(self, content: Snapshot | dict[str, Any]) -> None:
        self._content = content

    def snapshot(self) -> Snapshot:
        if isinstance(self._content, dict):
            self._content = _revived(**self._content)
        return self._content

    def __reduce__(self) -> tuple[type[Drawing], tuple[dict[str, Any]]]:
        return Drawing, (self._content if isinstance(self._content, dict) else _stored(self._content),)


def _stored(snapshot: Snapshot) -> dict[str, Any]:
    """Floats follow from the other values."""
    values = snapshot.stated_values[: len(snapshot.model.variables)]
    return {
        "name": snapshot.model.source.name,
        "text": snapshot.model.source.text,
        "values": [v.ranges if isinstance(v, IntSet) else v if isinstance(v, int) else None for v in values],
        "status": snapshot.status.name,
        "history": [tuple(milestone) for milestone in (*snapshot.history, snapshot.now)],
    }


def _revived(name: str, text: str, values: list[Any], status: str, history: list[Any]) -> Snapshot:
    """The description of the schedule has variables of its own, so the engine completes the solution."""
    run = Run(read(Source(name, text)), Options(free_search=True), monotonic(), lambda warning: None)
    solution = [value if value is None or isinstance(value, int) else IntSet(value) for value in values]
    run.stage.start_from([], run.stage.problem.hints(solution))
    next(run.solutions(lambda: False))
    *earlier, now = (Milestone(*milestone) for milestone in history)
    return run.snapshot()._replace(status=Status[status], history=earlier, now=now)


def check_outputs(model: Model) -> None:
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


def result_of(run: Run) -> Result:
    snapshot = run.snapshot()
    if not run.solution_count:
        return Result(snapshot.status, bound=snapshot.now.bound, statistics=run.statistics())
    values = {output.name: _plain(output, snapshot.stated_values) for output in run.model.outputs}
    drawing = None if snapshot.schedule.is_empty() else Drawing(snapshot)
    if run.is_ahead_of_engine():
        drawing = Drawing(_stored(snapshot))
    return Result(snapshot.status, values, snapshot.now.best, snapshot.now.bound, run.statistics(), drawing)


def _plain(output: Output, values: list[Expr]) -> Any:
    cells = [value_of(cell, values) for cell in cells_of(output.value)]
    cells = [
        cell if isinstance(cell, int) else (set if isinstance(cell, IntSet) else float)(cell)
        for cell in cells
    ]
    return _nested(iter(cells), [high - low + 1 for low, high in output.dimensions or []])


def _nested(cells: Iterator[Any], shape: list[int]) -> Any:
    return [_nested(cells, shape[1:]) for _ in range(shape[0])] if shape else next(cells)


def warn(message: str) -> None:
    warnings.warn(f"pyfzn: {message}", RuntimeWarning, stacklevel=2)


def path_of(name: str, path: object) -> str:
    """Return an argument as the text of a path, or raise InputError."""
    if isinstance(path, str | os.PathLike):
        with suppress(TypeError):  # from a PathLike that gives no path
            if suits_the_system(text := os.fsdecode(path)):
                return text
    raise refusal(name, "a path that the system can open", path)


def suits_the_system(text: str) -> bool:
    """Return whether the text can be a file's name or a program's argument."""
    try:
        return b"\0" not in os.fsencode(text)
    except UnicodeEncodeError:
        return False
