"""Optimises goals lexicographically, in a stage for each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from time import monotonic

from fzn_solver.errors import PyfznError, Stopped
from fzn_solver.flatzinc.model import Expr, Model
from fzn_solver.options import Options
from fzn_solver.polling import giving_up, polling
from fzn_solver.search.earnings import Earnings, summed
from fzn_solver.solving.goals import Goal
from fzn_solver.solving.stage import Poll, Stage
from fzn_solver.structure.schedule import Schedule


class Hierarchy:
    """Stands in for a Stage, with the first goal as its objective.

    A goal is *settled* if no solution is better in it and equal in all before it. Stages go round until all are.
    """

    def __init__(
        self,
        model: Model,
        goals: list[Goal],
        options: Options,
        warn: Callable[[str], None],
        poll: Poll,
        number: int,
    ) -> None:
        self.objective = goals[0].variable
        self.goals = goals
        self.costs: list[int] = []
        self._model = model
        self._options = options
        self._warn = warn
        self._number = number  # of the goal at hand
        self._settled: set[int] = set()
        self._values: list[Expr] = []
        self._least_cost: int | None = None  # a bound on that of the first goal
        self._past_counts: Counter[str] = Counter()
        self._past_earnings: dict[str, Earnings] = {}
        self.stage = self._load(number, poll)
        self._schedule = self.stage.schedule()

    def solutions(self, poll: Poll, deadline: float) -> Generator[None, None, None]:
        while True:
            yield from self._pursue(poll, deadline)
            unsettled = [number for number in range(len(self.goals)) if number not in self._settled]
            if not (self.costs and unsettled) or self.doubt() or poll():
                return
            try:
                self._turn_to(next((k for k in unsettled if k > self._number), unsettled[0]), giving_up(poll))
            except Stopped:
                return

    def _pursue(self, poll: Poll, deadline: float) -> Iterator[None]:
        """Of the time that is left, an earlier goal gets more than each later one."""
        began, share = monotonic(), 2 / (1 + len(self.goals) - self._number)
        earlier = self.costs[: self._number]

        def is_over() -> bool:
            return poll() or (bool(self.costs) and monotonic() > began + share * (deadline - began))

        with closing(self.stage.solutions(is_over)) as solutions:
            for _ in solutions:
                if self._adopt(self.stage.values()):
                    yield
        if self.stage.is_proved() and self.costs[: self._number] == earlier:
            self._settled.add(self._number)

    def _adopt(self, values: list[Expr]) -> bool:
        costs = [goal.cost(values) for goal in self.goals]
        if self.costs and costs >= self.costs:
            return False
        self._settled = {number for number in self._settled if costs[:number] == self.costs[:number]}
        self.costs, self._values, self._schedule = costs, values, self.stage.schedule()
        return True

    def _turn_to(self, number: int, poll: Poll) -> None:
        with polling(poll):
            stage = self._load(number, poll)
        self._least_cost, self._past_counts = self._cost_bound(), Counter(self.counts())
        self._past_earnings = self.earnings()
        self.stage, self._number = stage, number

    def _load(self, number: int, poll: Poll) -> Stage:
        """Earlier goals are bounded only in the engine, where presolve cannot take their costs for constants."""
        variable, sign = self.goals[number]
        goal = "minimize" if sign > 0 else "maximize"
        model = self._model.but(goal=goal, objective=variable, earlier_goals=self.goals[:number])
        stage = Stage(model, self._options, self._warn, poll, [goal.variable for goal in self.goals])
        if self._values:
            context, held = stage.problem.context, list(zip(stage.problem.held, self.costs, strict=False))
            facts = [context.at_most(*limit) for limit in held]
            facts += [context.at_least(*limit) for k, limit in enumerate(held) if k in self._settled]
            stage.start_from(facts, stage.problem.hints(self._values[: len(self._model.variables)]))
        stage.problem.engine.set_poll(None)
        return stage

    def values(self) -> list[Expr]:
        return self._values

    def schedule(self) -> Schedule:
        return self._schedule

    def is_proved(self) -> bool:
        return len(self._settled) == len(self.goals) if self.costs else self.stage.is_proved()

    def doubt(self) -> PyfznError | None:
        return self.stage.doubt()

    def earnings(self) -> dict[str, Earnings]:
        """Return those of all stages. Only gains in the first goal count, since the goals have different units."""
        own = {x: e if self._number == 0 else e._replace(gain=0) for x, e in self.stage.earnings().items()}
        return summed([self._past_earnings, own])

    def counts(self) -> dict[str, int]:
        counts, past = self.stage.counts(), self._past_counts
        totals = {name: count + past[name] for name, count in counts.items()}
        return totals | {"peakDepth": max(counts["peakDepth"], past["peakDepth"])}

    def best(self) -> int | None:
        return self.goals[0].sign * self.costs[0] if self.costs else None

    def later_goals(self) -> list[tuple[Expr, int]]:
        """Each with its value in the latest solution."""
        pairs = zip(self.goals[1:], self.costs[1:], strict=False)
        return [(goal.variable, goal.sign * cost) for goal, cost in pairs]

    def bound(self) -> int | None:
        least = self._cost_bound()
        return None if least is None else self.goals[0].sign * least

    def _cost_bound(self) -> int | None:
        bound = self.stage.bound() if self._number == 0 else None
        own = None if bound is None else self.goals[0].sign * bound
        return max((cost for cost in (own, self._least_cost) if cost is not None), default=None)
