"""Makes tasks and the literals that order them, once each, and remembers them for the search."""

from __future__ import annotations

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View, minus, negation, positive
from fzn_solver.posting import linear
from fzn_solver.posting.encoder import Encoder, OutOfRange
from fzn_solver.propagators.scheduling.task import FAR, LATEST_TIME, NO_WINDOW, Side, Task
from fzn_solver.propagators.scheduling.windows import Windows

MOST_PROBING_WORK = 20_000_000


class Schedule:
    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.tasks: dict[tuple[View, View, Literal], Task] = {}
        self.pairs: dict[tuple[Task, Task], tuple[Literal, Literal]] = {}
        """For two tasks, the literals "the first comes first" and "the second does"."""
        self._ends: dict[frozenset[View], View] = {}
        self._limits: dict[View, int] = {}

    def task(self, start: View, duration: View, present: Literal = TRUE) -> Task:
        present = self.encoder.settled(present)
        if self.encoder.is_fixed(duration):
            duration = self.encoder.constant(self.encoder.lower(duration))
        key = start, duration, present
        if key not in self.tasks:
            self.tasks[key] = self.new_task(Side(start), self._tail(start, duration), duration, present)
        return self.tasks[key]

    def new_task(self, head: Side, tail: Side, duration: View, present: Literal) -> Task:
        for view in (head.view, tail.view, duration):
            self.keep_below(view, LATEST_TIME)
            self.keep_below(minus(view), LATEST_TIME)
        if present != TRUE:
            head, tail = self._with_window(head), self._with_window(tail)
        return Task(head, tail, duration, present)

    def _tail(self, start: View, duration: View) -> Side:
        if self.encoder.is_fixed(duration):
            return Side(minus(start), -self.encoder.lower(duration))
        return Side(minus(self.end(start, duration)))

    def end(self, start: View, duration: View) -> View:
        encoder, key = self.encoder, frozenset((start, duration))
        if key not in self._ends:
            end = self._ends[key] = self.new_sum(start, duration)
            linear.equal(encoder, [(1, start), (1, duration), (-1, end)], 0)
            if encoder.lower(duration) > -INFINITY:  # lets the graph see cycles through this task
                encoder.difference(start, encoder.lower(duration), end)
        return self._ends[key]

    def new_sum(self, x: View, y: View) -> View:
        lows, highs = (
            [self.encoder.lower(view) for view in (x, y)],
            [self.encoder.upper(view) for view in (x, y)],
        )
        low = -INFINITY if -INFINITY in lows else sum(lows)
        return self.encoder.new_int(low, INFINITY if INFINITY in highs else sum(highs))

    def with_ends(self, terms: linear.Terms) -> linear.Terms:
        """Write `start + duration - x` as `end - x`, which is a difference."""
        if len(terms) == 3 and self._ends:
            for k, other in enumerate(terms):
                (a, x), (b, y) = terms[:k] + terms[k + 1 :]
                end = self._ends.get(frozenset((x, y)))
                if a == b and x != y and end is not None:
                    return [(a, end), other]
        return terms

    def _with_window(self, side: Side) -> Side:
        low, high = self.encoder.lower(side.view), self.encoder.upper(side.view)
        window = self.encoder.new_int(max(low + side.offset, -FAR), min(high + side.offset + 1, FAR))
        return side._replace(window=window)

    def keep_below(self, view: View, limit: int) -> None:
        """The rules compute in 64 bits. If the search takes the view to the limit, it proves nothing."""
        if self.encoder.lower(view) >= limit:
            raise OutOfRange(f"has a number of magnitude {limit} or more")
        if min(self.encoder.upper(view), self._limits.get(view, INFINITY)) >= limit:
            self._limits[view] = limit - 1
            self.encoder.implies((view, limit), (self.encoder.new_int(0), INFINITY))

    def precede(self, first: Task, second: Task, guard: Literal) -> None:
        if self.encoder.is_fixed(first.duration):
            end, offset = first.head.view, first.head.offset + self.encoder.lower(first.duration)
        else:
            end, offset = minus(first.tail.view), -first.tail.offset
        self.encoder.difference(end, offset - second.head.offset, second.head.view, guard)

    def separate(self, a: Task, b: Task) -> None:
        """If both tasks are present, one ends by the time the other starts."""
        if (a, b) in self.pairs or (b, a) in self.pairs:
            return
        encoder = self.encoder
        a_first = encoder.new_bool()
        if a.present == b.present == TRUE:
            b_first = negation(a_first)
        else:
            b_first = encoder.new_bool()
            encoder.clause([negation(a.present), negation(b.present), a_first, b_first])
            encoder.clause([negation(a_first), negation(b_first)])
            for order in (a_first, b_first):
                encoder.implies(order, a.present)
                encoder.implies(order, b.present)
        self.precede(a, b, a_first)
        self.precede(b, a, b_first)
        self.pairs[a, b] = a_first, b_first

    def windows(self) -> set[View]:
        sides = (side for task in self.tasks.values() for side in (task.head, task.tail))
        return {side.window for side in sides} - {NO_WINDOW}

    def finish(self) -> None:
        """To be called once all constraints are posted."""
        groups: dict[View, list[Task]] = {}
        for task in self.tasks.values():
            if task.present != TRUE:
                groups.setdefault(positive(task.head.view), []).append(task)
        for group in groups.values():
            self.encoder.engine.post(Windows(group))
        self._probe([group[0] for group in groups.values() if len(group) == 1])

    def _probe(self, tasks: list[Task]) -> None:
        """Start each window where presence would put the task: MiniZinc adds 0 to optional domains."""
        encoder, engine = self.encoder, self.encoder.engine
        last_work = engine.store.work + MOST_PROBING_WORK
        for task in tasks:
            if not engine.propagate_root() or engine.store.work > last_work:
                return
            if encoder.settled(task.present) in (TRUE, FALSE):
                continue
            is_possible = engine.assume(task.present)
            times = [(side.window, encoder.lower(side.view) + side.offset) for side in (task.head, task.tail)]
            engine.undo()
            if is_possible:
                for window, time in times:
                    encoder.enforce(encoder.at_least(window, min(time, encoder.upper(window))))
            elif not engine.interrupted:
                encoder.enforce(negation(task.present))
