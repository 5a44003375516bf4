"""A copy of all that the search decides, to return to or to hand over."""

from __future__ import annotations

from collections.abc import Sequence

from cython import address, cast
from cython.cimports.fzn_solver.heuristics.model.records import DECISION, DORMANT
from cython.cimports.fzn_solver.native import i32, vector

from fzn_solver.heuristics.model.evaluation import Evaluation


class KeptState:
    """The decisions, the floors and the list. It also has the values of the `reported` nodes."""

    def __init__(self, evaluation: Evaluation, reported: Sequence[int]) -> None:
        self.evaluation = evaluation
        for node in range(evaluation.graph.nodes.size()):
            if evaluation.nodes[node].op == DECISION:
                self.decisions.push_back(node)
        self.reported = cast(vector[i32], reported)
        self.raws.resize(self.decisions.size())
        self.values.resize(self.reported.size())
        self.were_live.resize(self.reported.size())

    def take(self) -> None:
        nodes = self.evaluation.nodes
        for k in range(self.decisions.size()):
            self.raws[k] = nodes[self.decisions[k]].raw
        for k in range(self.reported.size()):
            self.values[k], self.were_live[k] = (
                nodes[self.reported[k]].value,
                nodes[self.reported[k]].state != DORMANT,
            )
        self.order = self.evaluation.graph.order
        self.is_set = True
        self.evaluation.values.work += (self.decisions.size() + self.reported.size()) // 3

    def restore(self) -> None:
        self.evaluation.order.replace(address(self.order))
        for k in range(self.decisions.size()):
            self.evaluation.values.decide(self.decisions[k], self.raws[k])
        self.evaluation.propagate()
        self.evaluation.commit()

    def report(self) -> list[int | None]:
        """Return the value of each reported node, or None if it was dormant."""
        return [self.values[k] if self.were_live[k] else None for k in range(self.reported.size())]
