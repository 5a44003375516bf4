"""One solve as the `pyfzn` command makes it: a run, joined to its output, its progress and its chart."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from math import inf
from time import monotonic
from typing import TYPE_CHECKING

from fzn_solver.cli.signals import Interruption
from fzn_solver.cli.streams import show
from fzn_solver.errors import SetupError
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.refusals import Refusal
from fzn_solver.flatzinc.source import load
from fzn_solver.options import Options
from fzn_solver.report.progress import progress_for
from fzn_solver.report.protocol import Protocol
from fzn_solver.run import Run
from fzn_solver.snapshot import Status

if TYPE_CHECKING:
    from fzn_solver.report.chart.file import ChartFile

STALL_SECONDS = 5
FREE_SEARCH_HINT = "this run follows the model's search annotation. Free search, with -f, usually does better"
GRACE_SECONDS = 0.2  # by which printing and drawing may overrun a time limit
CHECKING_SECONDS_PER_CHARACTER = 5e-8  # of the model
MINIZINC_WAITS_SECONDS = 0.8  # safely less than the second after which it kills a late solver


class Command:
    """Loads on construction, and searches in `solve`."""

    def __init__(self, path: str, options: Options, started: float, interruption: Interruption) -> None:
        self._interruption = interruption
        self._progress = progress_for(sys.stderr, started, verbose=options.verbose)
        if options.gantt is not None:
            from fzn_solver.report.chart.file import check_target

            os.environ.pop("MPLBACKEND", None)  # no window is opened, and a stale name stops Matplotlib
            check_target(options.gantt)
        loading = None if options.gantt or options.propagate_only else self._loading_late
        try:
            self._run = run = Run(read(load(path)), options, started, self._progress.warn, loading=loading)
        except Refusal as refusal:
            from fzn_solver.cli.placing import placed_in_model

            raise placed_in_model(refusal) from None
        self._protocol = Protocol(self._run, self._print)
        self._chart = None if options.gantt is None else self._prepare_chart(options.gantt)
        self._may_suggest = (
            options.workers <= 1 and run.has_engine() and run.stage.alone.follows_annotations()
        )
        self._last_news = monotonic()

    def solve(self) -> None:
        run = self._run
        self._progress.note(
            f"loaded {len(run.model.variables)} variables and {len(run.model.constraints)} constraints"
        )
        if run.options.propagate_only:
            self._print_domains()
            return
        if run.has_engine():
            self._note_findings()
        try:
            self._search()
        except MemoryError:
            if not run.solution_count:
                raise
            self._progress.warn("out of memory, so the search ended early")
        finally:
            self._progress.clear()
        self._finish()
        self._progress.sum_up(run)

    def _note_findings(self) -> None:
        for finding, count in (+self._run.stage.problem.findings).items():
            self._progress.note(f"presolve found {finding}: {count}")

    @contextmanager
    def _loading_late(self) -> Iterator[None]:
        with self._interruption.loading():
            yield
        self._note_findings()

    def _search(self) -> None:
        with closing(self._run.solutions(self._poll, self._interruption.deadline)) as solutions:
            for _ in solutions:
                self._progress.found(self._run)
                self._protocol.update()
                self._last_news = monotonic()
                if self._run.solution_count == 1 and self._run.is_optimising:
                    self._leave_time_to_finish()
        if self._interruption.is_requested and self._run.status() in (Status.UNKNOWN, Status.SATISFIED):
            self._suggest_free_search()

    def _poll(self) -> bool:
        if self._interruption.is_requested:
            return True
        self._protocol.update()
        self._progress.update(self._run)
        if monotonic() > self._last_news + STALL_SECONDS:
            self._suggest_free_search()
        return False

    def _suggest_free_search(self) -> None:
        """Once, and not during an enumeration that has begun. Further workers search freely anyway."""
        run = self._run
        if self._may_suggest and (run.is_optimising or not run.solution_count):
            self._may_suggest = False
            self._progress.advise(FREE_SEARCH_HINT)

    def _finish(self) -> None:
        """The solution matters most. But after a signal, MiniZinc waits only until there is output."""
        first: Callable[[], None] = partial(self._protocol.finish, lambda: self._interruption.is_requested)
        second: Callable[[], None] = self._save_chart
        if self._interruption.is_from_outside:
            first, second = second, first
        try:
            first()
        finally:
            second()

    def _print(self, text: str) -> None:
        self._progress.clear()
        show(text)

    def _print_domains(self) -> None:
        from fzn_solver.report.domains import format_domains

        run, self._may_suggest = self._run, False
        if run.stage.propagate(self._poll):
            self._print(format_domains(run.stage.problem, run.scaled.steps if run.scaled else {}))
        else:
            self._protocol.finish()

    def _prepare_chart(self, path: str) -> ChartFile | None:
        from fzn_solver.minizinc.names import names_from_parent
        from fzn_solver.report.chart.file import NOTHING_TO_DRAW, ChartFile

        model = self._run.model
        if self._run.stage.schedule().is_empty():
            self._progress.warn(f"{path} will not be written: {NOTHING_TO_DRAW}")
            return None
        names = names_from_parent(model, self._interruption.seconds_left() / 2, self._progress.warn)
        return ChartFile(path, names, self._progress.warn)

    def _leave_time_to_finish(self) -> None:
        """MiniZinc kills a solver that overruns its limit."""
        needed = CHECKING_SECONDS_PER_CHARACTER * len(self._run.model.source.text) + self._seconds_to_draw()
        self._interruption.set_aside(max(0, needed - GRACE_SECONDS))

    def _seconds_to_draw(self) -> float:
        """If there is time, draw once to see how long it takes."""
        if self._chart is None or (left := self._interruption.seconds_left()) == inf:
            return 0
        needed = self._chart.guess_seconds(self._run.stage.schedule())
        if left + MINIZINC_WAITS_SECONDS < needed:
            self._progress.warn(
                f"the time limit leaves so little time that MiniZinc may not wait for {self._chart.path}"
            )
        elif left > 3 * needed:
            began = monotonic()
            self._chart.render(self._run.snapshot())
            needed = 1.5 * (monotonic() - began)
        return needed

    def _save_chart(self) -> None:
        if self._chart and self._run.solution_count:
            try:
                self._chart.save(self._run.snapshot())
            except SetupError as error:  # an error would make MiniZinc's clients drop the solutions
                self._progress.warn(str(error))
        elif self._chart:
            self._progress.warn(f"{self._chart.path} was not written: there is no solution to draw")
