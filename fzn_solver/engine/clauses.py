"""The clause database: two watched literals (Moskewicz et al., Chaff, 2001) over bound literals."""

from __future__ import annotations

from cython import address, bint, cast, declare, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import CLAUSES, ClauseHeader, Watch
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true
from cython.cimports.fzn_solver.engine.watches import list_of
from cython.cimports.fzn_solver.native import i32, i64, keyed, sort, vector

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store
from fzn_solver.engine.watches import Watches

PERMANENT = declare(i32, 0)  # the glue of a clause that was not learnt
DOOMED = declare(i32, -1)
KEPT_GLUE = declare(i32, 2)


class Clauses(Propagator):
    """A clause is a position in the arena: a header, then literals on distinct views, two watched."""

    def __init__(self) -> None:
        self.watches = Watches()
        self.increment = 1.0

    def claim(self, token: int) -> tuple[object, ...]:
        lits = range(token + 1, self.after(token))
        return "clause", [to_pair(self.arena[k]) for k in lits]

    def root_gaps(self, store: Store) -> list[tuple[int, int, int]]:
        """For each clause that at the root just says `view < low or view > high`, these three."""
        gaps = []
        clause: i32 = 0
        while clause < self.arena.size():
            lits = range(clause + 1, self.after(clause))
            live = sorted([to_pair(self.arena[k]) for k in lits if not is_false(store, self.arena[k])])
            if len(live) == 2 and live[1][0] == opposite(live[0][0]):
                gaps.append((live[0][0], 1 - live[1][1], live[0][1] - 1))
            clause = self.after(clause)
        return gaps

    def header(self, clause: i32) -> pointer[ClauseHeader]:
        return cast(pointer[ClauseHeader], address(self.arena[clause]))

    def after(self, clause: i32) -> i32:
        return clause + 1 + self.header(clause)[0].size

    def add(self, lits: pointer[vector[Lit]], glue: i32) -> i32:
        clause = self.arena.size()
        self.arena.resize(clause + 1)
        self.header(clause)[0] = ClauseHeader(lits.size(), glue, self.increment)
        for lit in lits[0]:
            self.arena.push_back(lit)
        if glue == PERMANENT:
            self.permanent += 1
        else:
            self.learnt += 1
        self.attach(clause)
        return clause

    def watch(self, clause: i32, lit: Lit, blocker: Lit) -> None:
        waking = negate(lit)
        watches = address(self.watches.lists[list_of(self.watches, waking.view, waking.bound)])
        watches.push_back(Watch(waking.bound, blocker, clause))

    def attach(self, clause: i32) -> None:
        self.watch(clause, self.arena[clause + 1], self.arena[clause + 2])
        self.watch(clause, self.arena[clause + 2], self.arena[clause + 1])

    def on_event(self, store: Store, view: i32, old_bound: i64, bound: i64) -> bint:
        first = list_of(self.watches, view, old_bound + 1)
        for index in range(first, list_of(self.watches, view, bound) + 1):
            watches = address(self.watches.lists[index])
            if not watches.empty() and not self.visit(store, watches, view, old_bound, bound):
                return False
        return True

    def visit(
        self, store: Store, watches: pointer[vector[Watch]], view: i32, old_bound: i64, bound: i64
    ) -> bint:
        consistent: bint = True
        kept: i32 = 0
        entries = address(watches[0][0])
        store.work += watches.size() // 4
        for position in range(watches.size()):
            watch = entries[position]
            if old_bound < watch.threshold <= bound and not is_true(store, watch.blocker) and consistent:
                if self.rewatch(store, address(watch), view):
                    continue
                if not is_true(store, watch.blocker):
                    consistent = store.tighten(watch.blocker, CLAUSES, watch.clause)
            entries[kept] = watch
            kept += 1
        watches.resize(kept)
        return consistent

    def rewatch(self, store: Store, watch: pointer[Watch], view: i32) -> bint:
        """Move the watch to a literal that is not false. If it stays, it blocks on the other watch."""
        lits = address(self.arena[watch.clause + 1])
        if lits[0].view == opposite(view):
            lits[0], lits[1] = lits[1], lits[0]
        watch.blocker = lits[0]
        if is_true(store, lits[0]):
            return False
        for k in range(2, self.header(watch.clause).size):
            if not is_false(store, lits[k]):
                lits[1], lits[k] = lits[k], lits[1]
                self.watch(watch.clause, lits[1], lits[0])
                return True
        return False

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        for k in range(token + 1, self.after(token)):
            if self.arena[k].view != lit.view:
                because(store, negate(self.arena[k]))

    def bump(self, clause: i32) -> None:
        self.header(clause).activity += self.increment

    def decay(self) -> None:
        self.increment *= 1.001
        if self.increment > 1e20:
            clause: i32 = 0
            while clause < self.arena.size():
                self.header(clause).activity /= self.increment
                clause = self.after(clause)
            self.increment = 1.0

    def reduce(self, store: Store) -> None:
        """Delete the less active half of the learnt clauses, sparing low glue (Audemard and Simon, 2009)."""
        self.ranking.clear()
        clause: i32 = 0
        while clause < self.arena.size():
            if self.header(clause).glue > KEPT_GLUE:
                share = self.header(clause).activity / self.increment
                self.ranking.push_back(keyed(cast(i64, share * 1e14), clause))
            clause = self.after(clause)
        sort(self.ranking.begin(), self.ranking.end())
        for rank in range(self.ranking.size() // 2):
            self.header(self.ranking[rank].second).glue = DOOMED
        self.rebuild(store)

    def rebuild(self, store: Store) -> None:
        """Close the gaps in the arena and watch every clause anew."""
        self.compact(store)
        self.watches.lay_out()
        self.permanent = self.learnt = 0
        clause: i32 = 0
        while clause < self.arena.size():
            self.attach(clause)
            self.permanent += self.header(clause).glue == PERMANENT
            self.learnt += self.header(clause).glue != PERMANENT
            clause = self.after(clause)
        store.work += self.arena.size() // 4

    def compact(self, store: Store) -> None:
        # A clause that explains an event must stay, and the event must follow it.
        self.locked.clear()
        for position in range(store.trail.size()):
            if store.trail[position].source == CLAUSES:
                self.locked.push_back(keyed(store.trail[position].token, position))
        sort(self.locked.begin(), self.locked.end())
        clause: i32 = 0
        target: i32 = 0
        lock: i32 = 0
        while clause < self.arena.size():
            following = self.after(clause)
            needed: bint = not self.is_needless(store, clause)
            while lock < self.locked.size() and self.locked[lock].first == clause:
                store.trail[self.locked[lock].second].token = target
                needed = True
                lock += 1
            if needed:
                target = self.move(store, clause, target)
            clause = following
        self.arena.resize(target)

    def is_needless(self, store: Store, clause: i32) -> bint:
        if self.header(clause).glue == DOOMED:
            return True
        for k in range(clause + 1, self.after(clause)):
            if store.root_lower[self.arena[k].view] >= self.arena[k].bound:
                return True
        return False

    def move(self, store: Store, clause: i32, target: i32) -> i32:
        """Copy a clause down, less unwatched literals that are false for good. Returns its new end."""
        header = self.header(clause)[0]
        end = target + 1
        for k in range(header.size):
            lit = self.arena[clause + 1 + k]
            waking = negate(lit)
            if k < 2 or store.root_lower[waking.view] < waking.bound:
                self.watches.survey(waking)
                self.arena[end] = lit
                end += 1
        header.size = end - target - 1
        self.header(target)[0] = header
        return end
