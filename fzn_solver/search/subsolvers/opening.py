"""The subsolvers that try once for a quick first solution."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.episode import Episode
from fzn_solver.search.subsolvers.base import Subsolver


class WarmStart(Subsolver):
    """Decides the hinted variables first, each as near its hint as it can be."""

    def turn(self) -> Iterator[Episode]:
        state, hints = self.state, self.state.directions.hints
        hinted = Completion(list(hints))
        hinted.aim_at(list(hints.values()))
        yield Episode([hinted, *state.annotated_branchers], state.params.opening.hint_conflicts)


class AnnotatedDive(Subsolver):
    """One short descent in the order of the model's search annotations, if it has any."""

    def turn(self) -> Iterator[Episode]:
        if self.state.best is None:
            yield self.state.attempt(self.state.annotated_branchers, self.state.params.opening.dive_conflicts)


class GreedyDive(Subsolver):
    """One short descent that schedules the tasks from left to right."""

    def turn(self) -> Iterator[Episode]:
        state = self.state
        if state.best is None:
            from fzn_solver.search.branching.greedy import EarliestStart

            greedy = EarliestStart(list(state.context.on_resources))
            yield state.attempt([greedy, *state.free_branchers], state.params.opening.dive_conflicts)
