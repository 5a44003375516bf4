"""One run of the solver, from a model to the text that MiniZinc reads."""

from __future__ import annotations

from collections.abc import Callable
from time import monotonic

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.engine.engine import Engine
from fzn_solver.flatzinc import printer
from fzn_solver.flatzinc.model import Model
from fzn_solver.options import Options
from fzn_solver.posting.problem import Problem
from fzn_solver.report.domains import format_domains
from fzn_solver.report.statistics import format_statistics, objective_bound, search_statistics
from fzn_solver.search.driver import Search

# After checking and printing for some time, improving solutions wait this many times as long.
PATIENCE = 20
PROPAGATE_ONLY_WORK = 1_000_000_000


class Run:
    """Loads on construction, and searches in `solve`."""

    def __init__(
        self,
        model: Model,
        options: Options,
        started: float,
        out: Callable[[str], None],
        log: Callable[[str], None],
    ) -> None:
        self.model = model
        self.options = options
        self.started = started
        self.out = out
        self.log = log
        engine = Engine()
        if options.check_explanations:
            from fzn_solver.check.inference import check_inference

            engine.set_auditor(check_inference)
        self._should_stop: Callable[[], bool] = lambda: False
        self._unprinted: list[int] | None = None
        self._next_print = 0.0
        self._is_streaming = (
            options.all_solutions or options.intermediate or options.most_solutions is not None
        )
        engine.set_poll(self._poll)
        self.problem = Problem(model, engine)
        self.search = Search(self.problem, free=options.free_search, seed=options.seed, warn=self._warn)
        self.checker = SolutionChecker(model)
        self.loaded = monotonic()
        self.solution_count = 0
        self.best: int | None = None

    def solve(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._note(
            f"loaded {len(self.model.variables)} variables and {len(self.model.constraints)} constraints"
        )
        if self.options.propagate_only:
            self._print_domains()
            return
        limit = self._solution_limit()
        for values in self.search.solutions():
            self._accept(values)
            if self.solution_count == limit or should_stop():
                break
        self._print_solution()
        self._print_ending()

    def _print_domains(self) -> None:
        if self.problem.propagate(PROPAGATE_ONLY_WORK):
            self.out(format_domains(self.problem))
        else:
            self.search.exhausted = True
            self._print_ending()

    def _solution_limit(self) -> int:
        if self.options.most_solutions is not None:
            return self.options.most_solutions
        return 1 if self.model.goal == "satisfy" and not self.options.all_solutions else 0

    def _poll(self) -> bool:
        if self._is_streaming and monotonic() >= self._next_print:
            self._print_solution()
        return self._should_stop()

    def _accept(self, values: list[int]) -> None:
        self.solution_count += 1
        self._unprinted = values
        if self.problem.objective is not None:
            self.best = self.problem.objective_value(values[self.problem.objective])
            self._note(f"objective {self.best}, bound {objective_bound(self.search, self.best)}")
        if self.problem.objective is None or self.options.most_solutions:
            self._print_solution()
        else:
            self._poll()

    def _print_solution(self) -> None:
        if self._unprinted is None:
            return
        began = monotonic()
        values = self.problem.values(self._unprinted)
        self._unprinted = None
        self.checker.check(values)
        text = printer.format_solution(self.model, values)
        if self.options.statistics and self.best is not None:
            text += format_statistics({"objective": self.best, "solveTime": began - self.loaded})
        self.out(text + printer.SEPARATOR)
        self._next_print = monotonic() + PATIENCE * (monotonic() - began)

    def _print_ending(self) -> None:
        if self.search.exhausted:
            if error := self.problem.range_error():
                raise error
            self.out(printer.COMPLETE if self.solution_count else printer.UNSATISFIABLE)
        elif not self.solution_count:
            self.out(printer.UNKNOWN)
        if self.options.statistics:
            times = {"initTime": self.loaded - self.started, "solveTime": monotonic() - self.loaded}
            counts = {"solutions": self.solution_count, **search_statistics(self.search, self.best)}
            self.out(format_statistics(times | counts))

    def _note(self, message: str) -> None:
        if self.options.verbose:
            self.log(f"% {monotonic() - self.started:8.2f} s  {message}\n")

    def _warn(self, message: str) -> None:
        self.log(f"pyfzn: warning: {message}\n")
