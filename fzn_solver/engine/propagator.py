"""What the engine asks of a constraint."""

from __future__ import annotations

from cython import bint, pointer
from cython.cimports.fzn_solver.engine.literal import Lit
from cython.cimports.fzn_solver.engine.records import Cause, Event
from cython.cimports.fzn_solver.engine.store import because, is_fixed, is_true
from cython.cimports.fzn_solver.native import i32, i128, vector

from fzn_solver.engine.agenda import Agenda
from fzn_solver.engine.store import Store


class Propagator:
    """Tightens bounds, and says why when conflict analysis asks.

    A lazy propagator calls `store.tighten(lit, self.index, token)` and overrides `explain`.
    One whose reasons are short states them with `because` and calls `conclude`.
    """

    def watched(self) -> list[int]:
        """The views whose lower bounds wake this propagator."""
        return []

    def subscribe(self, agenda: Agenda, store: Store) -> None:
        """Past bounds are here those whose events have been announced."""
        view: i32
        for view in self.watched():
            if not is_fixed(store, view):
                agenda.subscribe(view, self.index)

    def claim(self, token: int) -> tuple[object, ...]:
        """The constraint behind an inference, as plain data for `check.inference`."""
        raise NotImplementedError

    def propagate(self, store: Store) -> bint:
        """Returns False on a conflict. Must fail if its variables are fixed to a non-solution."""
        return True

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        """Give literals, true before `store.now`, that imply `lit`: the inference or a weaker bound."""
        store.load_reason(token)

    def name_causes(
        self, store: Store, event: pointer[Event], causes: pointer[vector[Cause]], spare: i128
    ) -> i128:
        """For `cycles`: say, if it is so, that the event's view is at least the least of `cause + gap`.

        Cite the present bounds that this rests on. Weaker ones may narrow the gap by up to `spare`.
        Gives what is then left to spare.
        """
        return spare

    def conclude(self, store: Store, lit: Lit) -> bint:
        return store.tighten(lit, self.index, store.save_reason())

    def imply(self, store: Store, first: Lit, second: Lit, lit: Lit) -> bint:
        """Conclude `lit` from two true literals."""
        if is_true(store, lit):
            return True
        because(store, first)
        because(store, second)
        return self.conclude(store, lit)
