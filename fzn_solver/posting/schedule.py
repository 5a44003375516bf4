"""Makes tasks and the literals that order them, once each, and remembers them for the search."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View, minus, negation, positive
from fzn_solver.posting import linear
from fzn_solver.posting.encoder import Encoder, OutOfRange
from fzn_solver.propagators.scheduling.task import FAR, LATEST_TIME, LONGEST_TOTAL, NO_WINDOW, Side, Task
from fzn_solver.propagators.scheduling.windows import Windows

MOST_PROBING_WORK = 20_000_000


class Resource(NamedTuple):
    """A resource as the search sees it: the least demands, and the greatest capacity."""

    tasks: list[Task]
    demands: list[int]
    capacity: int


class Schedule:
    def __init__(self, encoder: Encoder) -> None:
        self.encoder = encoder
        self.tasks: list[Task] = []
        self.on_resources: dict[Task, None] = {}
        self.pairs: dict[tuple[Task, Task], tuple[Literal, Literal]] = {}
        """For two tasks, the literals "the first comes first" and "the second does"."""
        self.resources: list[Resource] = []
        self.options: dict[Task, list[Task]] = {}
        """Per task, one set of options of which exactly one is present if the task is."""
        self.weighted_lengths: dict[View, tuple[Task, dict[View, int]]] = {}
        """Per start, its task and the weights with which some 0/1 views sum to its duration."""
        self.choices: dict[Literal, tuple[Literal, ...]] = {}
        """For the presence of an option, all the presences among which exactly one holds."""
        self.allows_pairs = True
        self._known: dict[tuple[View, View, Literal], Task] = {}
        self._orders: dict[tuple[Task, Task], Literal] = {}
        self._wholes: dict[Task, Task] = {}
        self._to_probe: list[Task] = []
        self._ends: dict[frozenset[View], View] = {}
        self._limits: dict[View, int] = {}

    def task(self, start: View, duration: View, present: Literal = TRUE) -> Task:
        key = _, duration, present = self._key(start, duration, present)
        if key not in self._known:
            self._known[key] = self._new_task(Side(start), self._tail(start, duration), duration, present)
            self._to_probe.append(self._known[key])
        return self._known[key]

    def option(self, whole: Task, start: View, duration: View, present: Literal) -> Task:
        """A task that, if present, is the whole. It shares the whole's times, and so all their bounds."""
        _, duration, present = self._key(start, duration, present)
        head, tail = (side._replace(window=NO_WINDOW) for side in (whole.head, whole.tail))
        option = self._new_task(head, tail, duration, present)
        self.remember(option, start, duration, present)
        self._wholes[option] = self.whole_of(whole)
        if self._extent(start) != self._extent(head.view):
            self._to_probe.append(option)
        return option

    def remember(self, task: Task, start: View, duration: View, present: Literal) -> None:
        """Have `task` answer with this one when it is asked for these."""
        self._known.setdefault(self._key(start, duration, present), task)

    def whole_of(self, task: Task) -> Task:
        return self._wholes.get(task, task)

    def _extent(self, view: View) -> tuple[int, int, int]:
        return self.encoder.lower(view), self.encoder.upper(view), self.encoder.engine.domain_size(view)

    def _key(self, start: View, duration: View, present: Literal) -> tuple[View, View, Literal]:
        if self.encoder.is_fixed(duration):
            duration = self.encoder.constant(self.encoder.lower(duration))
        return start, duration, self.encoder.settled(present)

    def _new_task(self, head: Side, tail: Side, duration: View, present: Literal) -> Task:
        for view, limit in ((head.view, LATEST_TIME), (tail.view, LATEST_TIME), (duration, LONGEST_TOTAL)):
            self.keep_below(view, limit)
            self.keep_below(minus(view), limit)
        if present != TRUE:
            head, tail = self._with_window(head), self._with_window(tail)
        self.tasks.append(Task(head, tail, duration, present))
        return self.tasks[-1]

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
        for coefficient, start in terms if self.weighted_lengths else []:
            task, weights = self.weighted_lengths.get(start, (None, {}))
            parts = [(coefficient, start), *((coefficient * w, view) for view, w in weights.items() if w)]
            is_whole = task and task.tail.offset == 0 and len(set(parts)) == len(parts)
            if task and is_whole and all(terms.count(part) == 1 for part in parts):
                return [(coefficient, minus(task.tail.view)), *(term for term in terms if term not in parts)]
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
        """If both tasks are present, one ends by the time the other starts.

        Options are ordered through their wholes, so that one pair of literals serves every machine.
        """
        encoder = self.encoder
        x, y = self.whole_of(a), self.whole_of(b)
        orders = self.pairs.get((x, y)) or self.pairs.get((y, x))
        if orders is None:
            x_first = encoder.new_bool()
            orders = x_first, negation(x_first) if a.present == b.present == TRUE else encoder.new_bool()
            self.precede(x, y, orders[0])
            self.precede(y, x, orders[1])
            self.pairs[x, y] = orders
            if orders[1] != negation(x_first):
                encoder.clause([negation(order) for order in orders])
            else:
                encoder.cases.add([], list(orders))
        if orders[1] != negation(orders[0]):
            encoder.one_of([a.present, b.present], orders)

    def order(self, first: Task, second: Task) -> Literal:
        """A literal that, if true, puts the first task before the second."""
        if (first, second) not in self._orders:
            literal = self._orders[first, second] = self.encoder.new_bool()
            self.precede(first, second, literal)
        return self._orders[first, second]

    def windows(self) -> set[View]:
        sides = (side for task in self.tasks for side in (task.head, task.tail))
        return {side.window for side in sides} - {NO_WINDOW}

    def finish(self) -> None:
        """To be called once all constraints are posted."""
        groups: dict[View, list[Task]] = {}
        for task in self.tasks:
            if task.present != TRUE:
                groups.setdefault(positive(task.head.view), []).append(task)
        for group in groups.values():
            self.encoder.engine.post(Windows(group))
        self._probe([task for task in self._to_probe if task.present != TRUE])

    def _probe(self, tasks: list[Task]) -> None:
        """Start each window where presence would put the task: MiniZinc adds 0 to optional domains."""
        encoder, engine = self.encoder, self.encoder.engine
        last_work = engine.store.work + MOST_PROBING_WORK
        for task in tasks:
            if not engine.propagate_root() or engine.store.work > last_work:
                return
            if encoder.settled(task.present) in (TRUE, FALSE):
                continue
            bounds = encoder.probe([task.present], [task.head.view, task.tail.view])
            if bounds is not None:
                for view, offset, window in (task.head, task.tail):
                    encoder.enforce(
                        encoder.at_least(window, min(bounds[view][0] + offset, encoder.upper(window)))
                    )
            elif not engine.interrupted:
                encoder.enforce(negation(task.present))
