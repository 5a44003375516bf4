"""CP-SAT as an independent judge of FlatZinc. It shares only the reader with pyfzn."""

import itertools
import operator
from typing import NamedTuple

from ortools.sat.python import cp_model
from support import meanings

from fzn_solver.flatzinc.model import Variable

WIDEST = 10**7  # stands in for no bound
RELATIONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq, "ne": operator.ne}
OPPOSITES = {"le": operator.gt, "lt": operator.ge, "eq": operator.ne, "ne": operator.eq}


class Verdict(NamedTuple):
    values: list | None
    is_proved: bool


class Judge:
    def __init__(self, model):
        self.model = model
        self.cp = cp_model.CpModel()
        self.variables = [self._declared(variable) for variable in model.variables]
        for constraint in model.constraints:
            self._post(constraint.name, *map(self._cell, constraint.args))
        if model.goal != "satisfy":
            getattr(self.cp, model.goal)(self._cell(model.objective))

    def forbid(self, variables, rows):
        if rows and not variables:
            self.cp.add_bool_or([])
        elif rows:
            self.cp.add_forbidden_assignments([self.variables[x.index] for x in variables], rows)

    def solve(self, seconds, presolves=True):
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
        solver.parameters.linearization_level, solver.parameters.cp_model_presolve = 0, presolves
        status = solver.solve(self.cp)
        assert status != cp_model.MODEL_INVALID, self.cp.validate()
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Verdict(None, status == cp_model.INFEASIBLE)
        kinds = [bool if variable.kind == "bool" else int for variable in self.model.variables]
        values = [kind(solver.value(x)) for kind, x in zip(kinds, self.variables, strict=True)]
        return Verdict(values, status == cp_model.OPTIMAL)

    def _declared(self, variable):
        if variable.kind == "bool":
            return self.cp.new_bool_var("")
        ranges = [(-WIDEST, WIDEST)] if variable.domain is None else variable.domain.ranges
        if not ranges:
            self.cp.add_bool_or([])
        return self.cp.new_int_var_from_domain(cp_model.Domain.from_intervals(ranges or [(0, 0)]), "")

    def _cell(self, cell):
        if isinstance(cell, list):
            return list(map(self._cell, cell))
        if isinstance(cell, bool):
            return self.cp.new_constant(cell)
        return self.variables[cell.index] if isinstance(cell, Variable) else cell

    def _post(self, name, *args):
        stem, _, form = name.rpartition("_")
        stem, form = (stem, form) if form in ("reif", "imp") else (name, "")
        if stem.removeprefix("int_").removeprefix("lin_") in RELATIONS:
            self._comparison(stem[-2:], form, *args)
        else:
            getattr(self, "_" + name.removeprefix("py").removeprefix("fzn_"))(*args)

    def _comparison(self, relation, form, *args):
        if isinstance(args[0], list):
            left, right = cp_model.LinearExpr.weighted_sum(args[1], args[0]), args[2]
        else:
            left, right = args[:2]
        self.cp.add(RELATIONS[relation](left, right)).only_enforce_if([args[-1]] if form else [])
        if form == "reif":
            self.cp.add(OPPOSITES[relation](left, right)).only_enforce_if(~args[-1])

    def _flag(self, holds, fails):
        flag = self.cp.new_bool_var("")
        self.cp.add(holds).only_enforce_if(flag)
        self.cp.add(fails).only_enforce_if(~flag)
        return flag

    def _all(self, flags):
        result = self.cp.new_bool_var("")
        self._array_bool_and(flags, result)
        return result

    def _bool_clause(self, positive, negative):
        self.cp.add_bool_or([*positive, *(~x for x in negative)])

    def _bool_clause_reif(self, positive, negative, result):
        self._array_bool_or([*positive, *(~x for x in negative)], result)

    def _array_bool_or(self, flags, result):
        self._array_bool_and([~x for x in flags], ~result)

    def _array_bool_and(self, flags, result):
        self.cp.add_bool_and(flags).only_enforce_if(result)
        self.cp.add_bool_or([result, *(~x for x in flags)])

    def _bool_not(self, a, b):
        self.cp.add(a + b == 1)

    def _bool_xor(self, a, b, result):
        self.cp.add_bool_xor([a, b, ~result])

    def _bool2int(self, flag, number):
        self.cp.add(flag == number)

    def _set_in_reif(self, x, values, result):
        domain = cp_model.Domain.from_intervals(values.ranges)
        self.cp.add_linear_expression_in_domain(x, domain).only_enforce_if(result)
        self.cp.add_linear_expression_in_domain(x, domain.complement()).only_enforce_if(~result)

    def _int_max(self, x, y, result):
        self.cp.add_max_equality(result, [x, y])

    def _int_min(self, x, y, result):
        self.cp.add_min_equality(result, [x, y])

    def _int_abs(self, x, result):
        self.cp.add_abs_equality(result, x)

    def _int_times(self, x, y, result):
        self.cp.add_multiplication_equality(result, [x, y])

    def _int_plus(self, x, y, result):
        self.cp.add(x + y == result)

    def _int_div(self, x, y, result):
        self.cp.add(y != 0)
        if y:
            self.cp.add_division_equality(result, x, y)

    def _all_different_int(self, cells):
        self.cp.add_all_different(cells)

    def _inverse(self, f, f_first, g, g_first):
        for own, own_first, other, other_first in ((f, f_first, g, g_first), (g, g_first, f, f_first)):
            for position, cell in enumerate(own, own_first):
                self._array_var_int_element(cell - other_first + 1, other, position)

    def _array_int_maximum(self, result, cells):
        self.cp.add_max_equality(result, cells)

    def _array_int_element(self, index, cells, result):
        self._table([index, result], [x for row in enumerate(cells, 1) for x in row])

    def _array_var_int_element(self, index, cells, result):
        self.cp.add_linear_constraint(index, 1, len(cells))
        for position, cell in enumerate(cells, 1):
            self.cp.add(result == cell).only_enforce_if(self._flag(index == position, index != position))

    def _table(self, cells, numbers):
        rows = [numbers[k : k + len(cells)] for k in range(0, len(numbers), len(cells))]
        chosen = [self.cp.new_bool_var("") for _ in rows]
        self.cp.add_bool_or(chosen)
        for flag, row in zip(chosen, rows, strict=True):
            for cell, value in zip(cells, row, strict=True):
                self.cp.add(cell == value).only_enforce_if(flag)

    def _tour(self, successors, first, may_skip):
        nodes = range(len(successors))
        arcs = [
            (a, b, self._flag(successors[a] == b + first, successors[a] != b + first))
            for a, b in itertools.product(nodes, nodes)
            if may_skip or a != b
        ]
        self.cp.add_circuit(arcs)

    def _circuit(self, successors, first):
        self._tour(successors, first, False)

    def _subcircuit(self, successors, first):
        self._tour(successors, first, True)

    def _intervals(self, presences, starts, lengths):
        intervals = []
        for presence, start, length in zip(presences, starts, lengths, strict=True):
            length = self._amount(length)
            end = self.cp.new_int_var(-(2**45), 2**45, "")
            self.cp.add(end == start + length)
            intervals.append(self.cp.new_optional_interval_var(start, length, end, presence, ""))
        return intervals

    def _certain(self, cells):
        return [self.cp.new_constant(1)] * len(cells)

    def _running(self, presences, lengths):
        return [self._all([p, self._flag(d > 0, d <= 0)]) for p, d in zip(presences, lengths, strict=True)]

    def _disjunctive_strict_opt(self, presences, starts, lengths):
        self.cp.add_no_overlap(self._intervals(presences, starts, lengths))

    def _disjunctive_opt(self, presences, starts, lengths):
        self._disjunctive_strict_opt(self._running(presences, lengths), starts, lengths)

    def _cumulative_opt(self, presences, starts, lengths, demands, capacity):
        if starts:
            intervals = self._intervals(self._running(presences, lengths), starts, lengths)
            self.cp.add_cumulative(intervals, list(map(self._amount, demands)), self._amount(capacity))

    def _amount(self, cell):
        amount = self.cp.new_int_var(0, 2**40, "")
        self.cp.add(amount == cell)
        return amount

    def _disjunctive_strict(self, starts, lengths):
        self._disjunctive_strict_opt(self._certain(starts), starts, lengths)

    def _disjunctive(self, starts, lengths):
        self._disjunctive_opt(self._certain(starts), starts, lengths)

    def _cumulative(self, starts, *rest):
        self._cumulative_opt(self._certain(starts), starts, *rest)

    def _cumulatives(self, starts, lengths, demands, machines, capacities, is_upper, first):
        """At each start and end, pair by pair, since demands may be negative."""
        tasks = list(zip(starts, lengths, demands, machines, strict=True))
        for _, length, _, machine in tasks:
            self.cp.add(length >= 0)
            self.cp.add_linear_constraint(machine, first, first + len(capacities) - 1)
        for (number, capacity), (s, d, _, _) in itertools.product(enumerate(capacities, first), tasks):
            for instant in (s, s + d):
                runs = [self._runs(task, number, instant) for task in tasks]
                load = sum(self._if(flag, task[2]) for flag, task in zip(runs, tasks, strict=True))
                is_busy = ~self._all([~flag for flag in runs])
                self.cp.add(load <= capacity).only_enforce_if([is_busy, is_upper])
                self.cp.add(load >= capacity).only_enforce_if([is_busy, ~is_upper])

    def _runs(self, task, number, instant):
        start, length, _, machine = task
        begun, ended = (
            self._flag(start <= instant, start > instant),
            self._flag(start + length <= instant, start + length > instant),
        )
        return self._all([self._flag(machine == number, machine != number), begun, ~ended])

    def _if(self, flag, value, otherwise=0):
        result = self.cp.new_int_var(-(2**45), 2**45, "")
        self.cp.add(result == value).only_enforce_if(flag)
        self.cp.add(result == otherwise).only_enforce_if(~flag)
        return result

    def _diffn(self, *columns):
        for (x, y, dx, dy), (u, v, du, dv) in itertools.combinations(zip(*columns, strict=True), 2):
            sides = [(x + dx, u), (u + du, x), (y + dy, v), (v + dv, y)]
            self.cp.add_bool_or([self._flag(end <= start, end > start) for end, start in sides])

    def _span(self, presence, start, length, presences, starts, lengths):
        self._array_bool_or(presences, presence)
        self.cp.add(length == 0).only_enforce_if(~presence)
        firsts, lasts = [~presence], [~presence]
        for own, s, d in zip(presences, starts, lengths, strict=True):
            self.cp.add(start <= s).only_enforce_if(own)
            self.cp.add(s + d <= start + length).only_enforce_if(own)
            firsts.append(self._all([own, self._flag(start == s, start != s)]))
            lasts.append(self._all([own, self._flag(start + length == s + d, start + length != s + d)]))
        self.cp.add_bool_or(firsts)
        self.cp.add_bool_or(lasts)

    def _alternative(self, *args):
        self.cp.add(sum(args[3]) <= 1)
        self._span(*args)

    def _disjunctive_with_setups(self, presences, starts, lengths, kinds, count, setups):
        """A tour through the tasks that run, and one more node for the idle machine."""
        runs, idle = self._running(presences, list(map(self._amount, lengths))), len(starts)
        arcs = [(k, k, ~flag) for k, flag in enumerate(runs)] + [(idle, idle, self._all([~x for x in runs]))]
        for a, b in itertools.permutations(range(idle + 1), 2):
            arcs.append((a, b, self.cp.new_bool_var("")))
            if idle not in (a, b):
                setup = setups[(kinds[a] - 1) * count + kinds[b] - 1]
                self.cp.add(starts[a] + lengths[a] + setup <= starts[b]).only_enforce_if(arcs[-1][2])
        self.cp.add_circuit(arcs)

    def _calendar(self, presence, start, work, elapsed, pauses, closures):
        """A table of the starts near the breaks, for a task that is present and has fixed work."""
        breaks = [list(zip(times[::2], times[1::2], strict=True)) for times in (pauses, closures)]
        rows = [
            (s, e)
            for s, e in itertools.product(range(-5, max(pauses) + 99), range(work + 9))
            if meanings.calendar([s], [work], [e], *breaks)
        ]
        self.cp.add_bool_or([presence])
        self.cp.add_allowed_assignments([start, elapsed], rows)

    def _stock(self, presences, starts, lengths, at_starts, at_ends, initial, low, high):
        ends = [start + self._amount(length) for start, length in zip(starts, lengths, strict=True)]
        changes = list(zip(presences * 2, starts + ends, at_starts + at_ends, strict=True))
        self.cp.add_bool_or([low <= initial <= high])
        for _, now, _ in changes:
            past = [amount * self._all([p, self._flag(t <= now, t > now)]) for p, t, amount in changes]
            self.cp.add_linear_constraint(initial + sum(past), low, high)
