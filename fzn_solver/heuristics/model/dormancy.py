"""Decides which checks and resources are not worth evaluating, and wakes them if that proves wrong."""

from __future__ import annotations

from cython import address, bint, declare
from cython.cimports.fzn_solver.heuristics.model.records import CAPACITY, NONE
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.model.evaluation import Evaluation

FIRST_REVIEW = declare(i64, 200)  # work for each node
REVIEW_GROWTH = declare(i64, 2)  # of the run's age, from one review to the next
TRUST_GROWTH = declare(i64, 4)  # after a dormant check has failed


class Dormancy:
    def __init__(self, evaluation: Evaluation, trust: i64) -> None:
        self.evaluation = evaluation
        self.values = evaluation.values
        self.trust = trust
        self.has_bound.resize(evaluation.graph.resources.size(), False)
        self.next_review = FIRST_REVIEW * evaluation.graph.nodes.size()

    def observe(self) -> None:
        """After a move, note what it has violated or, if nothing is violated, which resources have delayed a task."""
        is_deadlocked: bint = self.evaluation.is_stuck or self.values.failing_lifts > 0
        for node in self.values.worsened:
            # A deadlock violates all that follows from it, which says nothing about those checks.
            if self.values.nodes[node].excess > 0 and not (
                is_deadlocked and self.values.graph.owners[node] == NONE
            ):
                self.evaluation.wiring.is_needed[node] = True
        if self.values.violated.empty() and not is_deadlocked:
            self.sound_moves += 1
            for resource in self.evaluation.fitting.binding:
                self.has_bound[resource] = True
        self.evaluation.fitting.binding.clear()

    def is_due(self) -> bint:
        return self.values.work >= self.next_review

    def audit(self) -> bint:
        """Wake everything, and return whether that shows a violation or a delay that was hidden."""
        was_sound: bint = self.values.violated.empty()
        hidden: i32 = 0
        self.evaluation.fitting.binding.clear()
        for resource in range(self.has_bound.size()):
            self.evaluation.graph.resources[resource].is_dormant = False
        self.evaluation.refresh(INF)
        for node in self.values.violated:
            hidden += not self.evaluation.wiring.is_needed[node]
            self.evaluation.wiring.is_needed[node] = True
        for k in range(self.evaluation.fitting.binding.size() if was_sound else 0):
            hidden += not self.has_bound[self.evaluation.fitting.binding[k]]
            self.has_bound[self.evaluation.fitting.binding[k]] = True
        return hidden > 0

    def review(self) -> bint:
        """Audit the present state, put to sleep all that has earned the trust, and return what the audit did."""
        has_failed = self.audit()
        if has_failed:
            self.trust = min(self.trust * TRUST_GROWTH, INF // TRUST_GROWTH)
        for number in range(self.has_bound.size()):
            resource = address(self.evaluation.graph.resources[number])
            resource.is_dormant = (
                resource.kind == CAPACITY and not self.has_bound[number] and self.sound_moves > self.trust
            )
        self.evaluation.refresh(self.trust)
        self.next_review = REVIEW_GROWTH * self.values.work
        return has_failed
