"""Holds the constraints, runs them to a fixpoint, and asks them for explanations."""

from __future__ import annotations

from collections.abc import Callable

from cython import address, bint, cast, declare, p_void, pointer
from cython.cimports.fzn_solver.engine.agenda import announce, dequeue, enqueue, retract
from cython.cimports.fzn_solver.engine.literal import (
    Lit,
    from_pair,
    geq,
    leq,
    negate,
    opposite,
    to_pair,
    true_lit,
    variable_of,
    view_of,
)
from cython.cimports.fzn_solver.engine.records import AT_ROOT_ONLY, CLAUSES, DECISION, NONE, Event
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true, lb, ub, was_true
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.engine.agenda import Agenda
from fzn_solver.engine.clauses import Clauses
from fzn_solver.engine.cycles import Cycles
from fzn_solver.engine.differences import Differences
from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store
from fzn_solver.engine.summary import Summary
from fzn_solver.engine.values import Values
from fzn_solver.errors import InternalError

WORK_BETWEEN_POLLS = declare(i64, 50_000)
STEPS_BETWEEN_POLLS = declare(i32, 512)  # of posting or explaining, which do not count as work
RISES_BETWEEN_LOOKS = declare(i32, 4)


class Engine:
    """Constraints are added at the root only."""

    def __init__(self) -> None:
        self.store = Store()
        self.clauses = Clauses()
        self.differences = Differences()
        self.cycles = Cycles(self.store)
        self.cycles.sources = address(self.sources)
        self.summary = Summary(self.store)
        self.values = Values()
        self.propagators: list[Propagator] = []
        self.consistent = True
        self.poll: Callable[[], bool] | None = None
        self.error: BaseException | None = None
        self.agenda = Agenda()
        self.new_variable(0, 0)
        for propagator in (self.clauses, self.differences, self.cycles, self.summary):
            self.post(propagator)

    def set_poll(self, poll: Callable[[], bool] | None) -> None:
        """`poll` is called about every millisecond, and stops the engine by returning True."""
        self.poll = poll

    def set_auditor(self, auditor: Callable[..., None]) -> None:
        """`auditor(claim, reason, conclusion, root_lower)` sees each explanation, and raises if wrong."""
        self.auditor = auditor
        self.auditing = True

    def new_variable(self, low: i64, high: i64) -> int:
        self.note_posting()
        return self.add_variable(low, high)

    def add_variable(self, low: i64, high: i64) -> i32:
        for _ in range(2):
            self.clauses.watches.add_view()
            self.differences.add_view()
            self.agenda.add_view()
        self.values.add_variable()
        return self.store.new_variable(low, high)

    def view_count(self) -> int:
        return self.store.lower.size()

    def lower(self, view: i32) -> int:
        return lb(self.store, view)

    def upper(self, view: i32) -> int:
        return ub(self.store, view)

    def root_lower(self, view: i32) -> int:
        return self.store.root_lower[view]

    def contains(self, view: i32, value: i64) -> bool:
        return self.values.contains(self.store, view, value)

    def domain(self, view: i32) -> list[int]:
        values: list[int] = []
        for rank in range(self.domain_size(view)):
            following = values[len(values) - 1] + 1 if values else lb(self.store, view)
            is_next = self.values.contains(self.store, view, following)
            values.append(following if is_next else self.values.nth(self.store, view, rank))
        return values

    def speaks_of(self, view: i32) -> int:
        """The own view of the view's variable or, for an equality literal, of the integer."""
        return view_of(self.values.owner_of(variable_of(view)))

    def lower_bounds(self) -> list[int]:
        """Of every view, and so the values of a solution."""
        return list(self.store.lower)

    def contents(self) -> tuple[object, ...]:
        """What has been posted, as plain data by which two engines can be told apart."""
        edges = [(e.source, e.delta, e.target, to_pair(e.guard)) for e in self.differences.edges]
        kinds = [type(propagator).__name__ for propagator in self.propagators]
        return self.lower_bounds(), edges, self.clauses.literals(), kinds

    def domain_size(self, view: i32) -> int:
        return self.values.count(self.store, view, lb(self.store, view), ub(self.store, view))

    def add_clause(self, literals: list[tuple[int, int]], learnt: bint = False) -> None:
        self.note_posting()
        self.scratch.clear()
        for literal in literals:
            self.scratch.push_back(from_pair(literal))
        self.add_lits(address(self.scratch), learnt)

    def add_lits(self, lits: pointer[vector[Lit]], learnt: bint) -> None:
        if not self.clauses.simplify(self.store, lits):
            return
        if lits.size() > 1:
            self.clauses.add_at_root(lits, learnt)
        elif lits.empty() or not self.store.tighten(lits[0][0], DECISION, 0):
            self.consistent = False

    def add_pair(self, first: Lit, second: Lit) -> None:
        self.scratch.clear()
        self.scratch.push_back(first)
        self.scratch.push_back(second)
        self.add_lits(address(self.scratch), False)

    def remove_range(self, view: i32, low: i64, high: i64) -> bool:
        """Make a hole in a variable's own view. False if all its values were gone already."""
        if self.values.count(self.store, view, low, high) == 0:
            return False
        self.add_clause([(opposite(view), 1 - low), (view, high + 1)])
        self.values.add_hole(view, low, high)
        for k in range(
            self.values.first_from(variable_of(view), low), self.values.equalities[variable_of(view)].size()
        ):
            entry = self.values.equalities[variable_of(view)][k]
            if entry.value > high:
                break
            self.add_clause([to_pair(negate(entry.lit))])
        return True

    def add_difference(self, x: i32, delta: i64, y: i32, guard: tuple[int, int]) -> None:
        """guard -> x + delta <= y, for views of two different variables."""
        self.note_posting()
        lit = from_pair(guard)
        if is_true(self.store, lit):
            lit = true_lit()
        if not is_false(self.store, lit):
            self.differences.add(x, delta, y, lit)
            self.differences.add(opposite(y), delta, opposite(x), lit)
            enqueue(self.agenda, self.differences.index)

    def is_stopping(self) -> bool:
        """Poll now, for work done outside the engine."""
        self.call_poll()
        return self.interrupted

    def post(self, propagator: Propagator) -> None:
        self.note_posting()
        propagator.index = self.sources.size()
        self.propagators.append(propagator)
        self.sources.push_back(cast(p_void, propagator))
        self.agenda.add_propagator(propagator.priority)
        enqueue(self.agenda, propagator.index)
        if propagator.priority == AT_ROOT_ONLY:
            self.root_rules.push_back(propagator.index)
        else:
            self.store.now = self.head
            propagator.subscribe(self.agenda, self.store)

    def propagate_root(self) -> bool:
        """Return to the root and propagate. False if that fails or is interrupted."""
        self.backtrack(0)
        if self.clauses.permanent > 2 * self.clauses_at_layout + 100:
            self.clauses.rebuild(self.store)
            self.clauses_at_layout = self.clauses.permanent
        done = self.consistent and self.propagate()
        self.raise_pending_error()
        return done

    def assume(self, literal: tuple[int, int]) -> bool:
        """Decide a literal on a new level and propagate; `undo` returns to the root either way."""
        self.store.open_level()
        lit = from_pair(literal)
        done = not is_false(self.store, lit) and self.store.tighten(lit, DECISION, 0) and self.propagate()
        self.raise_pending_error()
        return done

    def undo(self) -> None:
        self.backtrack(0)

    def raise_pending_error(self) -> None:
        """Raise what the poll or the auditor raised inside a compiled loop."""
        error, self.error = self.error, None  # its traceback may refer back to the engine
        if error is not None:
            raise error

    def propagate(self) -> bint:
        """False on a conflict, or with `interrupted` set."""
        self.store.reason.clear()
        self.clauses.watch_new()
        done = self.run_to_fixpoint()
        if self.auditing and not done and not self.interrupted:
            self.audit_new_events()
            self.explain_failure()
        if self.interrupted:
            return False
        if self.store.levels.empty() and not done:
            self.consistent = False
        return done

    def run_to_fixpoint(self) -> bint:
        patience: i64 = self.store.lower.size() + self.differences.edges.size() // 2 + 1000
        next_sweep = self.propagations + patience
        next_summary = self.propagations + self.summary.longest_level
        while True:
            if self.propagations >= next_sweep:
                patience *= 2
                next_sweep += patience
                if not self.differences.sweep(self.store):
                    return False
            if self.store.work >= self.next_poll:
                self.call_poll()
            if self.auditing:
                self.audit_new_events()
            if self.interrupted:
                return False
            if self.propagations >= next_summary:
                next_summary += self.summary.longest_level
                self.free_memory()
            while self.head < self.store.trail.size() and not self.needs_care(min(next_sweep, next_summary)):
                if not self.dispatch():
                    return False
            if self.head < self.store.trail.size():
                continue
            index = dequeue(self.agenda)
            self.store.work += 1
            if index == NONE:
                if self.head > 0 and self.store.levels.empty():
                    self.commit_root()
                if not self.root_changed:
                    return True
                self.root_changed = False
                for index in self.root_rules:
                    enqueue(self.agenda, index)
                continue
            if not cast(Propagator, self.sources[index]).propagate(self.store):
                return False

    def needs_care(self, next_care: i64) -> bint:
        is_unaudited: bint = self.auditing and self.audited < self.store.trail.size()
        return self.propagations >= next_care or self.store.work >= self.next_poll or is_unaudited

    def free_memory(self) -> None:
        """For a propagation that runs long. What is left of a condensed level is dispatched anew."""
        self.agenda.free_memory()
        if self.summary.is_due():
            self.retract_from(self.summary.first_event())
            self.head = self.audited = self.summary.condense()

    def commit_root(self) -> None:
        self.store.commit_root()
        self.head = self.audited = 0
        self.root_changed = True

    def dispatch(self) -> bint:
        event = self.store.trail[self.head]
        self.head += 1
        self.propagations += 1
        self.store.work += 2
        announce(self.agenda, address(event))
        if not self.clauses.on_event(self.store, event.view, event.old_bound, event.bound):
            return False
        has_edges: bint = self.differences.is_heeded[event.view] != 0
        if has_edges and not self.differences.on_event(self.store, event.view, event.old_bound, event.bound):
            return False
        return not self.is_creeping(address(event)) or self.cycles.look_from(event.view)

    def is_creeping(self, event: pointer[Event]) -> bint:
        """Whether the event's view has risen several times on this level."""
        if event.ordinal % RISES_BETWEEN_LOOKS != 0:
            return False
        return self.store.trail[self.store.trail[event.previous].previous].level == self.store.levels.size()

    def retract_from(self, position: i32) -> None:
        for k in range(position, self.head):
            retract(self.agenda, address(self.store.trail[k]))

    def backtrack(self, level: i32) -> None:
        if level < self.store.levels.size():
            self.retract_from(self.store.levels[level].events)
            self.store.backtrack(level)
            self.head = self.audited = self.store.trail.size()
            while dequeue(self.agenda) != NONE:
                pass

    def explain(self, position: i32, bound: i64) -> None:
        """Fill `store.reason` with why the event's view had reached `bound`."""
        self.ask_source(address(self.store.trail[position]), position, bound)

    def explain_failure(self) -> None:
        """Fill `store.reason` with true literals that cannot all hold."""
        failure = self.store.failure
        high = ub(self.store, failure.view)
        # A clause has the same reason for any bound, so the other side gets all the slack.
        bound = failure.bound if failure.source == CLAUSES or high == INF else high + 1
        self.ask_source(address(failure), self.store.trail.size(), bound)
        if high != INF:
            because(self.store, leq(failure.view, bound - 1))

    def ask_source(self, event: pointer[Event], position: i32, bound: i64) -> None:
        self.note_step()
        self.store.now = position
        self.store.reason.clear()
        cast(Propagator, self.sources[event.source]).explain(self.store, geq(event.view, bound), event.token)
        if self.auditing:
            self.call_auditor(event, bound)

    def audit_new_events(self) -> None:
        """Explain both the strongest and the weakest bound that each event stands for."""
        for position in range(self.audited, self.store.trail.size()):
            event = self.store.trail[position]
            if event.source != DECISION:
                self.explain(position, event.bound)
                if event.old_bound + 1 < event.bound:
                    self.explain(position, event.old_bound + 1)
        self.audited = self.store.trail.size()
        self.store.reason.clear()

    def call_auditor(self, event: pointer[Event], bound: i64) -> None:
        try:
            claim = self.propagators[event.source].claim(event.token)
            reason = []
            for lit in self.store.reason:
                if not was_true(self.store, lit):
                    raise InternalError(f"a {claim[0]} explanation holds {to_pair(lit)}, which was not true")
                reason.append(to_pair(lit))
            self.auditor(claim, reason, (event.view, bound), self.root_lower)
        except BaseException as error:
            self.stop_with(error)

    def note_posting(self) -> None:
        """Lets the poll end any loop that posts, by raising."""
        self.note_step()
        if self.error is not None:
            self.raise_pending_error()

    def note_step(self) -> None:
        self.steps += 1
        if self.steps >= STEPS_BETWEEN_POLLS:
            self.call_poll()

    def call_poll(self) -> None:
        self.next_poll, self.steps = self.store.work + WORK_BETWEEN_POLLS, 0
        try:
            if self.poll is not None and self.poll():
                self.interrupted = True
        except BaseException as error:
            self.stop_with(error)

    def stop_with(self, error: BaseException) -> None:
        self.error = self.error or error
        self.interrupted = True
