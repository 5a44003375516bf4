"""A chart's way to its file."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from fzn_solver.errors import InputError, SetupError
from fzn_solver.flatzinc.names import Names, names_in
from fzn_solver.report.chart import LIBRARIES, how_to_install
from fzn_solver.report.chart.labels import Labels
from fzn_solver.report.chart.layout import Layout, progress_panel
from fzn_solver.report.chart.panels import Chart
from fzn_solver.snapshot import Snapshot
from fzn_solver.structure.schedule import Schedule

NOTHING_TO_DRAW = "the model has no scheduling constraint to draw"
LEAST_SECONDS = 0.3
SECONDS_PER_USE = 0.0002


class ChartFile:
    def __init__(
        self, path: str, names: Names | None = None, warn: Callable[[str], None] | None = None
    ) -> None:
        self.path = path
        self._names = names
        self._warn = warn

    def guess_seconds(self, schedule: Schedule) -> float:
        """For `render`, on the generous side."""
        return LEAST_SECONDS + SECONDS_PER_USE * sum(len(resource.uses) for resource in schedule.resources)

    def render(self, snapshot: Snapshot) -> str:
        return self._rendered(self._layout(snapshot), snapshot)

    def _layout(self, snapshot: Snapshot) -> Layout:
        return Layout(
            Labels(snapshot.model, snapshot.schedule, self._names or names_in(snapshot.model)), snapshot
        )

    def _rendered(self, layout: Layout, snapshot: Snapshot) -> str:
        chart = layout.chart()
        if _suffix(self.path) == ".html" and (progress := progress_panel(snapshot)):
            chart.panels.append(progress)
        return _renderer(self.path)(chart)

    def save(self, snapshot: Snapshot) -> None:
        """Write the chart, and warn of the tasks in it that lack their names."""
        layout = self._layout(snapshot)
        text = self._rendered(layout, snapshot)
        try:
            _write_whole(Path(os.path.realpath(self.path)), text)
        except OSError as error:
            raise _unwritable(self.path, error) from None
        if self._warn:
            for loss in layout.lost_names():
                self._warn(f"in {self.path}, {loss}")


def _write_whole(path: Path, text: str) -> None:
    """Through a second file, so that a failure leaves the old chart. A device or a locked folder has none."""
    if path.exists() and not (path.is_file() and os.access(path.parent, os.W_OK)):
        path.write_text(text, "utf-8")
        return
    draft = path.with_name(f".pyfzn-{os.urandom(8).hex()}")
    try:
        draft.write_text(text, "utf-8")
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def check_target(path: str) -> None:
    """Raise now what saving would raise later. A file that is there stays as it is."""
    if _suffix(path) not in LIBRARIES:
        raise InputError(f"cannot draw a chart in {path}: its name must end in {' or '.join(LIBRARIES)}")
    existed = os.path.exists(path)
    try:
        with open(path, "a"):
            if not existed:
                os.remove(os.path.realpath(path))
    except OSError as error:
        raise _unwritable(path, error) from None
    _renderer(path)


def _suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def _unwritable(path: str, error: OSError) -> SetupError:
    return SetupError(f"cannot write the chart {path}: {error.strerror}")


def _renderer(path: str) -> Callable[[Chart], str]:
    suffix = _suffix(path)
    try:
        module = import_module(f"fzn_solver.report.chart.{'svg' if suffix == '.svg' else 'page'}")
    except ImportError as error:
        needed = LIBRARIES[suffix]
        raise SetupError(
            f"an {suffix} chart needs {needed} ({error}). To get it, {how_to_install([needed])}"
        ) from None
    except (ValueError, OSError) as error:  # how Matplotlib refuses its settings
        raise SetupError(f"{LIBRARIES[suffix]} does not start: {error!s:.200}") from None
    render: Callable[[Chart], str] = module.render
    return render
