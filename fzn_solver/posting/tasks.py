"""The encoder's words for tasks and the literals that order them. Each is made once."""

from __future__ import annotations

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View, minus, negation, positive
from fzn_solver.posting import linear
from fzn_solver.posting.encoder import Encoder, OutOfRange
from fzn_solver.propagators.scheduling.task import (
    FAR,
    LATEST_TIME,
    LONGEST_TOTAL,
    NO_WINDOW,
    PostedTask,
    Side,
)
from fzn_solver.propagators.scheduling.windows import Windows

MOST_PROBING_WORK = 20_000_000


class TaskEncoder(Encoder):
    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)
        self.tasks: list[PostedTask] = []
        self.on_resources: dict[PostedTask, None] = {}
        self.workloads: list[tuple[list[PostedTask], list[View], View]] = []
        """The tasks, demands and capacity of each resource, implied ones too."""
        self.pairs: dict[tuple[PostedTask, PostedTask], tuple[Literal, Literal]] = {}
        """For two tasks, the literals "the first comes first" and "the second does"."""
        self.kept_apart: set[tuple[PostedTask, PostedTask]] = set()
        """Pairs that other constraints order, so that they need no literals."""
        self.options: dict[PostedTask, list[PostedTask]] = {}
        """Per task, one set of options of which exactly one is present if the task is."""
        self.choices: dict[Literal, tuple[Literal, ...]] = {}
        """For the presence of an option, all the presences among which exactly one holds."""
        self.allows_pairs = True
        self._known: dict[tuple[View, View, Literal], PostedTask] = {}
        self._orders: dict[tuple[PostedTask, PostedTask], Literal] = {}
        self._wholes: dict[PostedTask, PostedTask] = {}
        self._to_probe: list[PostedTask] = []
        self._ends: dict[frozenset[View], View] = {}
        self._limits: dict[View, int] = {}

    def task(self, start: View, duration: View, present: Literal = TRUE) -> PostedTask:
        key = _, duration, present = self._key(start, duration, present)
        if key not in self._known:
            self._known[key] = self._new_task(Side(start), self._tail(start, duration), duration, present)
            self._to_probe.append(self._known[key])
        return self._known[key]

    def option(self, whole: PostedTask, start: View, duration: View, present: Literal) -> PostedTask:
        """A task that, if present, is the whole. It shares the whole's times, and so all their bounds."""
        _, duration, present = self._key(start, duration, present)
        head, tail = (side._replace(window=NO_WINDOW) for side in (whole.head, whole.tail))
        option = self._new_task(head, tail, duration, present)
        self._known.setdefault((start, duration, present), option)
        self._wholes[option] = self.whole_of(whole)
        if self._extent(start) != self._extent(head.view):
            self._to_probe.append(option)
        return option

    def whole_of(self, task: PostedTask) -> PostedTask:
        return self._wholes.get(task, task)

    def _extent(self, view: View) -> tuple[int, int, int]:
        return self.lower(view), self.upper(view), self.engine.domain_size(view)

    def _key(self, start: View, duration: View, present: Literal) -> tuple[View, View, Literal]:
        if self.is_fixed(duration):
            duration = self.constant(self.lower(duration))
        return start, duration, self.settled(present)

    def _new_task(self, head: Side, tail: Side, duration: View, present: Literal) -> PostedTask:
        for view, limit in ((head.view, LATEST_TIME), (tail.view, LATEST_TIME), (duration, LONGEST_TOTAL)):
            self.keep_below(view, limit)
            self.keep_below(minus(view), limit)
        if present != TRUE:
            head, tail = self._with_window(head), self._with_window(tail)
        self.tasks.append(PostedTask(head, tail, duration, present))
        return self.tasks[-1]

    def _tail(self, start: View, duration: View) -> Side:
        if self.is_fixed(duration):
            return Side(minus(start), -self.lower(duration))
        return Side(minus(self.end(start, duration)))

    def end(self, start: View, duration: View) -> View:
        key = frozenset((start, duration))
        if key not in self._ends:
            end = self._ends[key] = self.new_sum(start, duration)
            linear.equal(self, [(1, start), (1, duration), (-1, end)], 0)
            if self.lower(duration) > -INFINITY:  # lets the graph see cycles through this task
                self.difference(start, self.lower(duration), end)
        return self._ends[key]

    def new_sum(self, x: View, y: View) -> View:
        lows, highs = (
            [self.lower(view) for view in (x, y)],
            [self.upper(view) for view in (x, y)],
        )
        low = -INFINITY if -INFINITY in lows else sum(lows)
        return self.new_int(low, INFINITY if INFINITY in highs else sum(highs))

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
        low, high = self.lower(side.view), self.upper(side.view)
        window = self.new_int(max(low + side.offset, -FAR), min(high + side.offset + 1, FAR))
        return side._replace(window=window)

    def keep_below(self, view: View, limit: int) -> None:
        """The rules compute in 64 bits. If the search takes the view to the limit, it proves nothing."""
        if self.lower(view) >= limit:
            raise OutOfRange(f"has a number of magnitude {limit} or more")
        if min(self.upper(view), self._limits.get(view, INFINITY)) >= limit:
            self._limits[view] = limit - 1
            self.implies((view, limit), (self.new_int(0), INFINITY))

    def precede(self, first: PostedTask, second: PostedTask, guard: Literal, setup: int = 0) -> None:
        if self.is_fixed(first.duration):
            end, offset = first.head.view, first.head.offset + self.lower(first.duration)
        else:
            end, offset = minus(first.tail.view), -first.tail.offset
        self.difference(end, offset + setup - second.head.offset, second.head.view, guard)

    def separate(self, a: PostedTask, b: PostedTask) -> None:
        """If both tasks are present, one ends by the time the other starts.

        Options are ordered through their wholes, so that one pair of literals serves every machine.
        """
        if self.kept_apart and ((a, b) in self.kept_apart or (b, a) in self.kept_apart):
            return
        x, y = self.whole_of(a), self.whole_of(b)
        orders = self.pairs.get((x, y)) or self.pairs.get((y, x))
        if orders is None:
            x_first = self.new_bool()
            orders = x_first, negation(x_first) if a.present == b.present == TRUE else self.new_bool()
            self.precede(x, y, orders[0])
            self.precede(y, x, orders[1])
            self.pairs[x, y] = orders
            if orders[1] != negation(x_first):
                self.clause([negation(order) for order in orders])
            else:
                self.cases.add([], list(orders))
        if orders[1] != negation(orders[0]):
            self.one_of([a.present, b.present], orders)

    def order(self, first: PostedTask, second: PostedTask) -> Literal:
        """A literal that, if true, puts the first task before the second."""
        if (first, second) not in self._orders:
            literal = self._orders[first, second] = self.new_bool()
            self.precede(first, second, literal)
        return self._orders[first, second]

    def windows(self) -> set[View]:
        sides = (side for task in self.tasks for side in (task.head, task.tail))
        return {side.window for side in sides} - {NO_WINDOW}

    def finish_tasks(self) -> None:
        """To be called once all constraints are posted."""
        groups: dict[View, list[PostedTask]] = {}
        for task in self.tasks:
            if task.present != TRUE:
                groups.setdefault(positive(task.head.view), []).append(task)
        for group in groups.values():
            self.engine.post(Windows(group))
        self._probe_windows([task for task in self._to_probe if task.present != TRUE])

    def _probe_windows(self, tasks: list[PostedTask]) -> None:
        """Start each window where presence would put the task: MiniZinc adds 0 to optional domains."""
        engine = self.engine
        last_work = engine.store.work + MOST_PROBING_WORK
        for task in tasks:
            if not engine.propagate_root() or engine.store.work > last_work:
                return
            if self.settled(task.present) in (TRUE, FALSE):
                continue
            bounds = self.probe([task.present], [task.head.view, task.tail.view])
            if bounds is not None:
                for view, offset, window in (task.head, task.tail):
                    self.enforce(self.at_least(window, min(bounds[view][0] + offset, self.upper(window))))
            elif not engine.interrupted:
                self.enforce(negation(task.present))
