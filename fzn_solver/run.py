"""One run of the solver, from a model to the text that MiniZinc reads."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from time import monotonic
from typing import TYPE_CHECKING

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import INFINITY
from fzn_solver.errors import InputError
from fzn_solver.flatzinc import printer
from fzn_solver.flatzinc.model import Model
from fzn_solver.options import Options
from fzn_solver.posting.problem import Problem
from fzn_solver.report.domains import format_domains
from fzn_solver.report.statistics import format_statistics, size_statistics
from fzn_solver.search.driver import Search

if TYPE_CHECKING:
    from fzn_solver.search.portfolio import Portfolio

# After checking and printing for some time, improving solutions wait this many times as long.
PATIENCE = 20
MOST_WORKERS = 64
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
        self.search: Search | Portfolio = Search(
            self.problem, free=options.free_search, seed=options.seed, warn=self._warn
        )
        self.checker = SolutionChecker(model)
        self.loaded = monotonic()
        self.solution_count = 0
        self._least: int | None = None  # the best value of the view that is minimised

    def solve(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._note(
            f"loaded {len(self.model.variables)} variables and {len(self.model.constraints)} constraints"
        )
        if self.options.propagate_only:
            self._print_domains()
            return
        for finding, count in (+self.problem.context.findings).items():
            self._note(f"presolve found {finding}: {count}")
        limit = self._solution_limit()
        # Workers cannot share an enumeration without repeating one another.
        if self.options.workers > 1 and (limit == 1 or self.problem.objective is not None):
            self._go_parallel()
        with closing(self.search.solutions()) as solutions:
            for values in solutions:
                self._accept(values)
                if self.solution_count == limit or should_stop():
                    break
        self._print_solution()
        self._print_ending()

    def _go_parallel(self) -> None:
        from fzn_solver.search.portfolio import Portfolio

        if isinstance(self.search, Search):
            self.search = Portfolio(
                self.search, min(self.options.workers, MOST_WORKERS), self._poll, self._warn
            )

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
            self._least = values[self.problem.objective]
            self._note(f"objective {self._best()}, bound {self._bound()} ({self.search.finder()})")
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
        if self.options.statistics and self._least is not None:
            text += format_statistics({"objective": self._best(), "solveTime": began - self.loaded})
        self.out(text + printer.SEPARATOR)
        self._next_print = monotonic() + PATIENCE * (monotonic() - began)

    def _print_ending(self) -> None:
        if doubt := self.search.doubt():
            if not self.solution_count or not isinstance(doubt, InputError):
                raise doubt
            self._warn(str(doubt))  # an error would make MiniZinc's clients drop the solutions
        elif self.search.exhausted:
            self.out(printer.COMPLETE if self.solution_count else printer.UNSATISFIABLE)
        elif not self.solution_count:
            self.out(printer.UNKNOWN)
        if self.options.statistics:
            times = {"initTime": self.loaded - self.started, "solveTime": monotonic() - self.loaded}
            results = {
                "solutions": self.solution_count,
                "objective": self._best(),
                "objectiveBound": self._bound(),
            }
            self.out(
                format_statistics(
                    {**times, **results, **self.search.counts(), **size_statistics(self.problem)}
                )
            )

    def _best(self) -> int | None:
        return None if self._least is None else self.problem.objective_value(self._least)

    def _bound(self) -> int | None:
        bound = INFINITY if self.search.exhausted and not self.search.doubt() else self.search.bound()
        if bound is not None and self._least is not None:
            bound = min(bound, self._least)
        return None if bound is None or bound == INFINITY else self.problem.objective_value(bound)

    def _note(self, message: str) -> None:
        if self.options.verbose:
            self.log(f"% {monotonic() - self.started:8.2f} s  {message}\n")

    def _warn(self, message: str) -> None:
        self.log(f"pyfzn: warning: {message}\n")
