"""A propagator that runs as often as it pays."""

from __future__ import annotations

from cython import bint, declare, double
from cython.cimports.fzn_solver.engine.records import AT_ROOT_ONLY, COSTLY, MODERATE

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store

FULL_YIELD = declare(double, 0.2)  # a rule that infers something this often is never skipped
LEAST_SHARE = declare(double, 0.02)


class Throttled(Propagator):
    """A redundant rule only strengthens others, so below the root it may skip calls.

    It takes a share of its calls that follows how often it has inferred something of late.
    """

    def __init__(self, redundant: bint) -> None:
        self.redundant = redundant
        self.priority = COSTLY if redundant else MODERATE
        self.yield_rate = FULL_YIELD

    def at_root_only(self) -> Throttled:
        self.priority = AT_ROOT_ONLY
        return self

    def propagate(self, store: Store) -> bint:
        if not self.redundant or store.levels.empty():
            return self.apply(store)
        share = self.yield_rate / FULL_YIELD
        self.credit += max(LEAST_SHARE, min(1.0, share * share))
        if self.credit < 1:
            return True
        self.credit -= 1
        events = store.trail.size()
        consistent = self.apply(store)
        inferred: bint = not consistent or store.trail.size() > events
        self.yield_rate += 0.01 * (inferred - self.yield_rate)
        return consistent

    def apply(self, store: Store) -> bint:
        return True
