"""The clause database: two watched literals (Moskewicz et al., Chaff, 2001) over bound literals."""

from __future__ import annotations

from cython import address, bint, cast, declare, pointer
from cython.cimports.fzn_solver.engine.clauses import DOOMED, PERMANENT, after, header_of
from cython.cimports.fzn_solver.engine.literal import Lit, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import CLAUSES, ClauseHeader, Watch, as_binary
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true, raise_bound
from cython.cimports.fzn_solver.engine.watches import list_of
from cython.cimports.fzn_solver.native import i32, i64, keyed, sort, vector

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store
from fzn_solver.engine.watches import Watches

KEPT_GLUE = declare(i32, 2)
GLUE_KEPT_WHILE_USED = declare(i32, 5)
MOST_GLUE = declare(i32, 1000)


class Clauses(Propagator):
    """A clause is a position in the arena: a header, then literals on distinct views, two watched."""

    def __init__(self) -> None:
        self.watches = Watches()
        self.increment = 1.0

    def claim(self, token: int) -> tuple[object, ...]:
        lits = range(token + 1, after(self, token))
        return "clause", [to_pair(self.arena[k]) for k in lits]

    def literals(self) -> list[tuple[int, int]]:
        """Of one clause after another."""
        literals = []
        clause: i32 = 0
        while clause < self.arena.size():
            literals += [to_pair(self.arena[k]) for k in range(clause + 1, after(self, clause))]
            clause = after(self, clause)
        return literals

    def root_gaps(self, store: Store) -> list[tuple[int, int, int]]:
        """For each clause that at the root just says `view < low or view > high`, these three."""
        gaps = []
        clause: i32 = 0
        while clause < self.arena.size():
            lits = range(clause + 1, after(self, clause))
            live = sorted([to_pair(self.arena[k]) for k in lits if not is_false(store, self.arena[k])])
            if len(live) == 2 and live[1][0] == opposite(live[0][0]):
                gaps.append((live[0][0], 1 - live[1][1], live[0][1] - 1))
            clause = after(self, clause)
        return gaps

    def simplify(self, store: Store, lits: pointer[vector[Lit]]) -> bint:
        """At the root: keep the weakest literal of each view, unless it is false. False if one is true."""
        self.places.resize(store.lower.size(), 0)
        kept: i32 = 0
        for lit in lits[0]:
            if is_true(store, lit):
                return False
            if is_false(store, lit):
                continue
            place = self.places[lit.view]
            if place < kept and lits[0][place].view == lit.view:
                lits[0][place].bound = min(lits[0][place].bound, lit.bound)
            else:
                lits[0][kept], self.places[lit.view] = lit, kept
                kept += 1
        lits.resize(kept)
        return True

    def add_at_root(self, lits: pointer[vector[Lit]], learnt: bint) -> None:
        """It is watched from the next propagation on, so that loading lays the watches out only once."""
        self.write(lits, max(lits.size(), KEPT_GLUE + 1) if learnt else PERMANENT)

    def add(self, lits: pointer[vector[Lit]], glue: i32) -> i32:
        clause = self.write(lits, glue)
        self.watch_new()
        return clause

    def write(self, lits: pointer[vector[Lit]], glue: i32) -> i32:
        clause = self.arena.size()
        self.arena.push_back(lits[0][0])  # room for the header
        header_of(self, clause)[0] = ClauseHeader(lits.size(), self.increment, min(glue, MOST_GLUE), True)
        for lit in lits[0]:
            self.arena.push_back(lit)
        self.permanent += glue == PERMANENT
        self.learnt += glue != PERMANENT
        return clause

    def watch_new(self) -> None:
        while self.unwatched < self.arena.size():
            clause = self.unwatched
            name = as_binary(clause) if header_of(self, clause).size == 2 else clause
            self.watch(name, self.arena[clause + 1], self.arena[clause + 2])
            self.watch(name, self.arena[clause + 2], self.arena[clause + 1])
            self.unwatched = after(self, clause)

    def watch(self, clause: i32, lit: Lit, blocker: Lit) -> None:
        waking = negate(lit)
        watches = address(self.watches.lists[list_of(self.watches, waking.view, waking.bound)])
        watches.push_back(Watch(waking.bound, blocker, clause))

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
        entries, lower = address(watches[0][0]), address(store.lower[0])
        store.work += watches.size() // 4
        for position in range(watches.size()):
            watch = entries[position]
            is_open: bint = lower[watch.blocker.view] < watch.blocker.bound
            if is_open & (old_bound < watch.threshold) & (watch.threshold <= bound) & consistent:
                if watch.clause < 0:
                    consistent = raise_bound(store, watch.blocker, CLAUSES, as_binary(watch.clause))
                elif self.rewatch(lower, address(watch), view):
                    continue
                elif not is_true(store, watch.blocker):
                    consistent = raise_bound(store, watch.blocker, CLAUSES, watch.clause)
            entries[kept] = watch
            kept += 1
        watches.resize(kept)
        return consistent

    def rewatch(self, lower: pointer[i64], watch: pointer[Watch], view: i32) -> bint:
        """Move the watch to a literal that is not false. If it stays, it blocks on the other watch."""
        lits = address(self.arena[watch.clause + 1])
        other_is_second: bint = lits[0].view == opposite(view)
        other, falsified = lits[other_is_second], lits[1 - other_is_second]
        watch.blocker = other
        if lower[other.view] >= other.bound:
            return False
        for k in range(2, header_of(self, watch.clause).size):
            lit = lits[k]
            if -lower[opposite(lit.view)] >= lit.bound:
                lits[0], lits[1], lits[k] = other, lit, falsified
                self.watch(watch.clause, lit, other)
                return True
        return False

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        for k in range(token + 1, after(self, token)):
            if self.arena[k].view != lit.view:
                because(store, negate(self.arena[k]))

    def bump(self, clause: i32) -> None:
        header_of(self, clause).activity += self.increment
        header_of(self, clause).is_used = True

    def decay(self) -> None:
        self.increment *= 1.001
        if self.increment > 1e20:
            clause: i32 = 0
            while clause < self.arena.size():
                header_of(self, clause).activity /= self.increment
                clause = after(self, clause)
            self.increment = 1.0

    def is_spared(self, clause: i32) -> bint:
        """In two tiers (Oh, Between SAT and UNSAT, 2015)."""
        header = header_of(self, clause)
        glue: i32 = header.glue
        return glue <= KEPT_GLUE or (header.is_used != 0 and glue <= GLUE_KEPT_WHILE_USED)

    def reduce(self, store: Store) -> None:
        """Delete the less active half of the learnt clauses, sparing low glue (Audemard and Simon, 2009)."""
        self.ranking.clear()
        satisfied: i32 = 0
        clause: i32 = 0
        while clause < self.arena.size():
            if header_of(self, clause).glue != PERMANENT and self.is_needless(store, clause):
                satisfied += 1
            elif not self.is_spared(clause):
                share = header_of(self, clause).activity / self.increment
                self.ranking.push_back(keyed(cast(i64, share * 1e14), clause))
            header_of(self, clause).is_used = False
            clause = after(self, clause)
        sort(self.ranking.begin(), self.ranking.end())
        count: i32 = self.ranking.size()
        for rank in range(max(0, count - satisfied) // 2):
            header_of(self, self.ranking[rank].second).glue = DOOMED
        self.rebuild(store)

    def rebuild(self, store: Store) -> None:
        """Close the gaps in the arena and watch every clause anew."""
        self.compact(store)
        self.watches.lay_out()
        self.unwatched = 0
        self.watch_new()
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
        self.permanent = self.learnt = 0
        while clause < self.arena.size():
            following = after(self, clause)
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
        if header_of(self, clause).glue == DOOMED:
            return True
        for k in range(clause + 1, after(self, clause)):
            if store.root_lower[self.arena[k].view] >= self.arena[k].bound:
                return True
        return False

    def move(self, store: Store, clause: i32, target: i32) -> i32:
        """Copy a clause down, less unwatched literals that are false for good. Returns its new end."""
        header = header_of(self, clause)[0]
        end = target + 1
        for k in range(header.size):
            lit = self.arena[clause + 1 + k]
            waking = negate(lit)
            if k < 2 or store.root_lower[waking.view] < waking.bound:
                self.watches.survey(waking)
                self.arena[end] = lit
                end += 1
        header.size = end - target - 1
        self.permanent += header.glue == PERMANENT
        self.learnt += header.glue != PERMANENT
        header_of(self, target)[0] = header
        return end
