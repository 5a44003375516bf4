"""Standard output: a run's solutions, ending and statistics, as MiniZinc reads them."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from fzn_solver.flatzinc import printer
from fzn_solver.run import Run
from fzn_solver.snapshot import Status

# After checking and printing for some time, improving solutions wait this many times as long.
PATIENCE = 20
_ENDINGS = {
    Status.UNKNOWN: printer.UNKNOWN,
    Status.SATISFIED: "",
    Status.OPTIMAL_SOLUTION: printer.COMPLETE,
    Status.ALL_SOLUTIONS: printer.COMPLETE,
    Status.UNSATISFIABLE: printer.UNSATISFIABLE,
}


class Protocol:
    def __init__(self, run: Run, out: Callable[[str], None]) -> None:
        self._run = run
        self._out = out
        options = run.options
        self._prints_each = not run.is_optimising or bool(options.most_solutions)
        self._streams = options.all_solutions or options.intermediate or options.most_solutions is not None
        self._printed = 0
        self._next_print = 0.0

    def update(self) -> None:
        """Print the latest solution, if it is due."""
        if self._prints_each or (self._streams and monotonic() >= self._next_print):
            self._print_solution()

    def finish(self, poll: Callable[[], bool] = lambda: False) -> None:
        self._print_solution()
        self._run.report_doubt()
        if (core := self._run.core(poll)) is not None:
            self._out(printer.format_core(core))
        self._out(_ENDINGS[self._run.status()])
        if self._run.options.statistics:
            self._out(printer.format_statistics(self._run.statistics()))

    def _print_solution(self) -> None:
        run, began = self._run, monotonic()
        if self._printed == run.solution_count:
            return
        self._printed = run.solution_count
        text = printer.format_solution(run.model, run.values())
        if run.options.statistics and (best := run.best()) is not None:
            text += printer.format_statistics({"objective": best, "solveTime": began - run.loaded})
        self._out(text + printer.SEPARATOR)
        self._next_print = monotonic() + PATIENCE * (monotonic() - began)
