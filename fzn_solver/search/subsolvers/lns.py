"""Large neighbourhood search (Shaw, 1998): keep part of the best solution, and solve the rest again."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

from fzn_solver.engine.literals import View, positive
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.params import LnsParams
from fzn_solver.search.steps import SHRINKING, ObjectiveStep
from fzn_solver.search.subsolvers.base import Subsolver

if TYPE_CHECKING:
    from fzn_solver.search.neighbourhoods.values import ValueNeighbourhoods

WORK_PER_EPISODE, WORK_PER_VARIABLE = 3000, 10  # of interpreted code, in the engine's units
LEAST_SIZE = 2
LEAST_FIRST_SHARE, MOST_FIRST_SHARE = 1 / 20, 1 / 4  # of the variables


class Neighbourhood:
    """One kind, with its recent gains, and a size and an objective step that follow how its episodes ended."""

    def __init__(self, kind: str, variables: int, params: LnsParams) -> None:
        self.kind = kind
        self.size = max(
            LEAST_SIZE, LEAST_FIRST_SHARE * variables, min(params.first_size, MOST_FIRST_SHARE * variables)
        )
        self.step = ObjectiveStep(1)
        self.gains, self.work, self.successes = 0.0, 1.0, 0.0
        self._variables = variables
        self._params = params
        self._episodes = 0

    def adapt(self, outcome: Outcome, gain: int, work: int) -> None:
        """Grow after a refutation and shrink after a limit, by large factors at first."""
        memory, asked = self._params.memory, max(self.step.size, 1)
        self.gains = memory * self.gains + gain
        self.successes = memory * self.successes + (gain > 0)
        self.work = memory * self.work + work
        self.step.adapt(max(asked, gain // SHRINKING), has_succeeded=outcome == Outcome.SOLUTION)
        self._episodes += 1
        growth = self._params.growth + 1 / (1 + self._episodes)
        if outcome == Outcome.REFUTED:
            self.size = min(self.size * growth, self._variables)
        elif outcome == Outcome.PAUSED and asked == 1:
            self.size = max(self.size / growth, LEAST_SIZE)


class Lns(Subsolver):
    @cached_property
    def _values(self) -> ValueNeighbourhoods:
        from fzn_solver.search.neighbourhoods.values import ValueNeighbourhoods

        return ValueNeighbourhoods(self.state.problem, self._decisions(), self.state.random)

    @cached_property
    def _neighbourhoods(self) -> list[Neighbourhood]:
        return [Neighbourhood(kind, self._values.size, self.state.params.lns) for kind in self._values.kinds]

    def turn(self) -> Iterator[Episode]:
        state, best, began, gained = self.state, self.state.best, self.state.work(), self.state.gains
        assert best is not None
        chosen, conflicts = self._pick(), state.params.lns.conflicts
        state.charge(WORK_PER_EPISODE + WORK_PER_VARIABLE * self._values.size)
        kept = self._values.freeze(chosen.kind, round(chosen.size), best)
        kept.append(state.at_most(best[state.objective] - max(chosen.step.size, 1)))
        yield Episode(
            state.free_branchers, conflicts, kept, state.episode_work, forgets=True, detail=chosen.kind
        )
        chosen.adapt(state.outcome, state.gains - gained, state.work() - began)

    def _pick(self) -> Neighbourhood:
        """Draw one by its recent gain per work (Laborie and Godard, Self-adapting large neighborhood search, 2007)."""
        options, hope = self._neighbourhoods, self.state.params.lns.hope
        usual_gain = (1 + sum(x.gains for x in options)) / (1 + sum(x.successes for x in options))
        rates = list(accumulate((x.gains + hope * usual_gain) / x.work for x in options))
        return options[min(bisect_right(rates, self.state.random.fraction() * rates[-1]), len(rates) - 1)]

    def _decisions(self) -> list[View]:
        """Return the variables that the model's author thinks of as decisions."""
        state, objective = self.state, positive(self.state.objective)
        for views in (state.directions.views, state.problem.output_views):
            if own := [view for view in dict.fromkeys(map(positive, views)) if view != objective]:
                return own
        return state.views[:-1]
