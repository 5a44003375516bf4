"""Local search on FlatZinc text, and a plain evaluation of its graph that shares no code with it."""

from collections import defaultdict
from functools import cached_property
from itertools import islice, pairwise
from math import inf

from support.generating import seeds
from support.solving import search_of

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.heuristics.model.search import LocalSearch
from fzn_solver.heuristics.params import LocalSearchParams
from fzn_solver.heuristics.random import Random
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.instance.counterparts import Counterparts
from fzn_solver.structure.graph.building import graph_of
from fzn_solver.structure.graph.nodes import ListKind, Op, PushKind

FEWEST_WALKS = 6
NEVER_DORMANT = 2**50
LARGEST_VIOLATION = 2**36
LARGEST_OVERLOAD = 2**40


def graph_for(problem):
    return graph_of(problem.model, problem.context.aliases, problem.schedule, problem.constraints)


class Walk:
    """The engine and local search on one model. The latter begins only if posting has not refuted it."""

    def __init__(self, text, **options):
        self.text = text
        self.engine_search = search_of(text, free=True, auditor=None, **options)
        self.problem = self.engine_search.problem
        self.is_refuted = not self.problem.engine.consistent

    @cached_property
    def graph(self):
        return graph_for(self.problem)

    @cached_property
    def counterparts(self):
        return Counterparts(self.problem, self.graph.counterparts)

    def begin(self, seed=0, trust=NEVER_DORMANT):
        self.search = LocalSearch(self.graph, Random(seed), LocalSearchParams(trust=trust))
        return self

    def run_until(self, work, objective=inf):
        """Search until there is a solution that good, and say whether there is one."""
        step = 500
        while work > 0 and not self.has_reached(objective):
            work, step = work - max(self.search.run(step), 1), min(2 * step, 100_000)
        return self.has_reached(objective)

    def has_reached(self, objective):
        return self.search.best_objective() is not None and self.search.best_objective() <= objective

    def completed(self, literals=(), conflicts=2000):
        """The engine's solution under some assumptions, which the checker has accepted, or None."""
        state = self.engine_search.state
        state.cdcl.restart(state.free_branchers, list(literals))
        is_solved = state.cdcl.search(conflicts, 10**9) == Outcome.SOLUTION
        solution = self.problem.engine.lower_bounds() if is_solved else None
        state.cdcl.restart([], [])
        if is_solved:
            SolutionChecker(self.problem.model).check(self.problem.values(solution))
        return solution

    def objective_in(self, solution):
        is_constant = isinstance(self.problem.model.objective, int)
        return self.graph.objective[2] if is_constant else solution[self.engine_search.state.objective]

    def assert_best_is_a_solution(self):
        solution = self.completed(self.counterparts.literals(self.search.best()))
        if solution is None and self.problem.range_error():
            return  # the engine's own arithmetic has overflowed
        assert solution is not None, f"the engine rejects {self.named_best()}\n{self.text}"
        if not isinstance(self.problem.model.objective, int | None):
            claim = self.search.best_objective()
            state = self.engine_search.state
            exactly = [state.at_most(claim), (state.objective, claim)]
            solution = self.completed([*self.counterparts.literals(self.search.best()), *exactly])
            assert solution is not None, f"{self.named_best()} does not cost {claim}\n{self.text}"

    def named_best(self):
        return {
            own.variable.name: x for own, x in zip(self.graph.counterparts, self.search.best(), strict=True)
        }

    def adopt(self, solution):
        """At once, and not only when the walk has cooled. One that is no better than its own is ignored."""
        self.search.adopt(self.counterparts.values(solution), self.objective_in(solution), [])
        self.search._take_up_news()

    def assert_fresh(self):
        state = self.search.inspect()
        faults = list(Evaluator(self.graph, state).faults())
        assert not faults, f"{faults[:3]}\n{self.text}"
        return state


def walks(make, count):
    """Seeds with their walks: so many at the usual scale, on models that posting does not refute."""
    wanted = max(len(seeds(count)), min(count, FEWEST_WALKS))
    candidates = ((seed, Walk(make(seed))) for seed in range(50 * wanted))
    return islice(((seed, walk) for seed, walk in candidates if not walk.is_refuted), wanted)


def clamped(value, low, high):
    return min(max(value, low), high)


class Evaluator:
    """Works out each live node from the nodes before it. If all agree, the state is that of a fresh evaluation."""

    def __init__(self, graph, state):
        self.graph, self.state = graph, state
        self.positions = {number: position for position, number in enumerate(state.order)}
        self.arcs, self.bookings = defaultdict(list), defaultdict(list)
        for push in (push for push in graph.pushes if self.value(push.guard)):
            target, _, offset = self.cell(push.target, push.pointer) if push.pointer else (push.target, 1, 0)
            self.arcs[target].append((push, self.value(push.source) + self.value(push.lag) - offset))
        for number, resource in enumerate(graph.resources):
            present = [own for own in resource.bookings if self.value(own.amount) > 0]
            present.sort(key=lambda own: self.positions[own.start[0].number])
            for k, own in enumerate(present if number not in state.dormant_resources else ()):
                earlier = [other for other in present[:k] if other.start[0] is not own.start[0]]
                self.bookings[own.start[0]].append((resource, own, earlier))

    def value(self, operand):
        node, scale, offset = operand
        return scale * clamped(self.state.values[node.number], node.low, node.high) + offset

    def cell(self, array, index):
        return array.operands[clamped(self.value(index), 0, len(array.operands) - 1)]

    def faults(self):
        state, is_sound = self.state, True
        for node in self.graph.nodes:
            if node.op is Op.ARRAY or (node.number in state.dormant and node.op is not Op.DECISION):
                continue
            value, violation = self.evaluated(node)
            held = state.values[node.number], state.violations.get(node.number, 0)
            if node.op is Op.CHECK or (node.op is Op.NORM and abs(value - held[0]) <= 1 + value / 10**9):
                value = held[0]  # nothing reads the one, and the other is rounded
            if held != (value, min(violation, LARGEST_VIOLATION)):
                yield f"{node.op.name} {node.number} has {held}, not {value, violation}"
            for other in self.inputs(node):
                if other.number in state.dormant and other.op is not Op.DECISION:
                    yield f"{node.number} reads the dormant {other.number}"
            is_sound &= not violation and all(self.is_met(node, *arc) for arc in self.arcs[node])
        if state.is_sound and not is_sound:
            yield "an arc fails unnoticed"
        if is_sound and not state.is_sound:
            yield "nothing is violated, yet the state is not sound"
        for cells, values in self.graph.arrangements:
            taken = [state.values[cell.number] for cell in cells]
            if len(set(taken) & set(values)) < len(taken):
                yield f"{taken} is no arrangement of {values}"

    def inputs(self, node):
        yield from (other for other, _, _ in node.operands)
        yield from [self.cell(node.array, node.operands[0])[0]] if node.array else []
        yield from (x[0] for push, _ in self.arcs[node] for x in (push.source, push.lag, push.guard))

    def evaluated(self, node):
        """The value and the violation."""
        if node.op is Op.DECISION:
            value = self.state.values[node.number]
            return value, int(value not in node.domain())
        if node.op is Op.DERIVED:
            return self.derived(node)
        raw = self.result(node, list(map(self.value, node.operands)))
        value = clamped(raw, node.low, node.high)
        return value, abs(raw - value)

    def result(self, node, xs):
        total = sum(xs) + node.constant
        return {
            Op.SUM: lambda: total,
            Op.CHECK: lambda: total,
            Op.AT_MOST_ZERO: lambda: total <= 0,
            Op.IS_ZERO: lambda: total == 0,
            Op.AT_MOST: lambda: xs[0] <= node.constant,
            Op.EQUALS: lambda: xs[0] == node.constant,
            Op.MAXIMUM: lambda: max(xs),
            Op.PRODUCT: lambda: xs[0] * xs[1],
            Op.QUOTIENT: lambda: quotient(*xs),
            Op.POWER: lambda: power(*xs),
            Op.LOOKUP: lambda: node.table[clamped(xs[0], 0, len(node.table) - 1)],
            Op.ELEMENT: lambda: self.value(self.cell(node.array, node.operands[0])),
            Op.DUPLICATES: lambda: len(xs) - len(set(xs)),
            Op.STRAYS: lambda: strays(xs, node.constant),
            Op.OVERLOAD: lambda: overload(xs[0], list(zip(xs[1::2], xs[2::2], strict=True))),
            Op.NORM: lambda: min(int(node.constant * norm(xs)), node.high),
        }[node.op]()

    def is_from_later(self, push, node):
        own = self.positions.get(node.number, inf)
        return any(self.positions.get(other.number, -1) >= own for other, _, _ in (push.source, push.lag))

    def is_met(self, node, push, demand):
        value = self.state.values[node.number]
        if push.kind is PushKind.WINDOW:
            return value <= self.value(push.lag) or value >= self.value(push.source)
        if push.kind is PushKind.IF_EARLIER and self.is_from_later(push, node):
            return True
        return value == demand if push.kind is PushKind.EXACT else value >= demand

    def derived(self, node):
        assert not node.operands, "a definition has been lost"
        floor, lift = self.state.floors[node.number]
        windows = [push for push, _ in self.arcs[node] if push.kind is PushKind.WINDOW]
        arcs = [
            arc for arc in self.arcs[node] if arc[0] not in windows and not self.is_from_later(arc[0], node)
        ]
        exact = [demand for push, demand in arcs if push.kind is PushKind.EXACT]
        time = max([lift, *(demand for _, demand in arcs), *([] if exact else [floor])])
        for resource, own, earlier in self.bookings[node]:
            if resource.kind is ListKind.MACHINE and earlier:
                setup = resource.setups[earlier[-1].slot][own.slot] if resource.setups else 0
                time = max(time, self.period(earlier[-1])[1] + setup - own.start[2])
        while (later := max(self.escapes(node, windows, time), default=time)) > time:
            time = later
        shortage = sum(self.shortage(resource, own) for resource, own, _ in self.bookings[node])
        return min(time, node.high), max(time - min([node.high, *exact]), 0) + shortage

    def period(self, booking):
        return self.value(booking.start), self.value(booking.start) + self.value(booking.length)

    def shortage(self, resource, booking):
        is_loaded = resource.kind is ListKind.CAPACITY and self.value(booking.length) > 0
        return max(self.value(booking.amount) - self.value(resource.capacity), 0) if is_loaded else 0

    def escapes(self, node, windows, time):
        """For each thing that forbids a time, a later one before which it forbids all."""
        if time <= node.high and time not in node.domain():
            yield min([low for low, _ in node.domain().ranges if low > time], default=node.high + 1)
        for push in windows:
            if self.value(push.lag) < time < self.value(push.source):
                yield self.value(push.source)
        for resource, own, earlier in self.bookings[node]:
            start = time + own.start[2]
            for end in self.clashes(resource, own, earlier, start, start + self.value(own.length)):
                yield end - own.start[2]

    def clashes(self, resource, own, earlier, start, end):
        """The ends of what is in a booking's way."""
        if resource.kind is ListKind.MACHINE:
            return [last for first, last, _ in resource.downtimes if first < end and start < last]
        if resource.kind is ListKind.PLANE:
            periods = [self.period(other) for other in earlier if self.share_a_lane(own, other)]
            return [last for first, last in periods if first < end and start < last]
        if self.shortage(resource, own) or end <= start:
            return []
        loads = [*resource.downtimes, *((*self.period(x), self.value(x.amount)) for x in earlier)]
        room = self.value(resource.capacity) - self.value(own.amount)
        instants = [start, *(first for first, _, _ in loads if start < first < end)]
        running = ([load for load in loads if load[0] <= instant < load[1]] for instant in instants)
        return [min(x[1] for x in own) for own in running if sum(x[2] for x in own) > room]

    def share_a_lane(self, *pair):
        lanes = [(self.value(own.lane), self.value(own.lane) + self.value(own.amount)) for own in pair]
        return lanes[0][0] < lanes[1][1] and lanes[1][0] < lanes[0][1]


def quotient(dividend, divisor):
    return divisor and abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)


def power(base, exponent):
    if abs(base) <= 1:
        return base ** (exponent and 2 - exponent % 2)
    return base ** min(exponent, 200 + exponent % 2) if exponent >= 0 else 0


def strays(successors, is_partial):
    moving = [stop for stop, after in enumerate(successors) if after != stop]
    expected = len(moving if is_partial else successors)
    tour = moving[:1]
    while tour and len(tour) <= expected:
        tour.append(clamped(successors[tour[-1]], 0, len(successors) - 1))
        if tour[-1] == tour[0]:
            return expected - len(tour) + 1
    return expected


def overload(limit, changes):
    """What is left over after the last change counts for one unit of time."""
    times = sorted({time for time, change in changes if change})
    lengths = [later - time for time, later in pairwise(times)] + [1]
    excesses = [sum(change for own, change in changes if own <= time) - limit for time in times]
    return min(
        sum(max(x, 0) * length for x, length in zip(excesses, lengths, strict=False)), LARGEST_OVERLOAD
    )


def norm(halves):
    parts = [max(a + b, 0) for a, b in zip(halves[::2], halves[1::2], strict=True)]
    return (sum(part**4 for part in parts) / len(parts)) ** 0.25
