"""The objective as a sum of costs on times and on modes, and the budgets that modes draw on."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from fzn_solver.flatzinc.model import Variable
from fzn_solver.structure.guides.times import Times
from fzn_solver.structure.normal.cases import cases_of
from fzn_solver.structure.normal.curves import Curve, Piece, identity
from fzn_solver.structure.normal.linear import Linear, Relation, alone
from fzn_solver.structure.objective import Decomposer
from fzn_solver.structure.schedule import Budget, ModeCost, Objective, Task, TimeCost


def objective_of(times: Times, later: Collection[Variable]) -> Objective:
    """`later` holds the variables that follow some task."""
    model = times.form.model
    if model.goal == "satisfy":
        return Objective()
    reader = _CostReader(times, later)
    total = times.form.sums.of(model.objective)
    reader.add(total if model.goal == "minimize" else total.negated(), None)
    return Objective(reader.time_costs, reader.mode_costs, reader.constant, reader.is_exact)


def held_of(times: Times, later: Collection[Variable]) -> Objective:
    reader = _CostReader(times, later)
    for variable, sign in times.form.model.earlier_goals:
        reader.add(Linear().plus(times.form.sums.of(variable), sign), None)
    return Objective([cost._replace(is_held=True) for cost in reader.time_costs], reader.mode_costs)


class _CostReader:
    def __init__(self, times: Times, later: Collection[Variable]) -> None:
        self._times = times
        self._form = times.form
        self._later = later
        self.time_costs: list[TimeCost] = []
        self.mode_costs: list[ModeCost] = []
        self.constant = 0
        self.is_exact = True

    def add(self, total: Linear, if_present: Task | None) -> None:
        """Add a sum to the costs, always or only while a task is present."""
        total, _, is_exact = Decomposer(self._form.sums, self._is_known).decomposed(total)
        self.is_exact &= is_exact
        if if_present is None:
            self.constant += total.constant
        else:
            self.mode_costs.append(ModeCost(if_present, [total.constant, 0]))
        for variable, weight in total.terms:
            may_split = if_present is None and not self._is_known(variable)
            if not (may_split and self._split_by_presence(variable, weight)):
                self.is_exact &= self._add_curve(self._curve(variable).scaled(weight), if_present)

    def _is_latest(self, variable: Variable) -> bool:
        return sum(not arc.is_tight for arc in self._form.timing.entering.get(variable, [])) > 1

    def _curve(self, variable: Variable) -> Curve:
        if self._is_latest(variable):
            return identity(alone(variable), self._form.sums.domain(variable).ranges)
        return self._form.dependence.curve(variable)

    def _is_known(self, variable: Variable) -> bool:
        """Return whether it is a time of the schedule, or a function of some other variable."""
        own = alone(variable)
        return self._is_latest(variable) or self._curve(variable).root != own or bool(self._times.moment(own))

    def _add_curve(self, curve: Curve, if_present: Task | None) -> bool:
        low, high = curve.extremes()
        if low == high:
            self.add(Linear((), low), if_present)
        elif if_present is None and (decided := self._times.by_mode(curve)):
            self.mode_costs.append(ModeCost(*decided))
        elif cost := self._time_cost(curve, if_present):
            self.time_costs.append(cost)
        else:
            return False
        return True

    def _time_cost(self, curve: Curve, if_present: Task | None) -> TimeCost | None:
        variable, moment = curve.root.variable(), self._times.moment(curve.root)
        if moment is None:
            is_milestone = variable is not None and variable in self._later and if_present is None
            return TimeCost(variable, False, curve.pieces, False) if variable and is_milestone else None
        is_end = bool(moment.delay.terms)
        delay = self._times.after_end(moment) if is_end else moment.delay.constant
        if (
            delay is None
            or not isinstance(moment.task.start, Variable)
            or if_present not in (None, moment.task)
        ):
            return None
        pieces = [
            Piece(p.low - delay, p.high - delay, p.slope, p.base + p.slope * delay) for p in curve.pieces
        ]
        return TimeCost(moment.task.start, is_end, pieces, if_present is not None)

    def _split_by_presence(self, variable: Variable, weight: int) -> bool:
        """Add what a variable is with and without some task, and return whether there is such a task."""
        values: dict[Task, dict[bool, Linear]] = {}
        for truth, value in self._guarded_values(variable):
            decided = self._times.by_mode(truth)
            if decided and not decided[0].modes and decided[1] in ([1, 0], [0, 1]):
                values.setdefault(decided[0], {})[decided[1] == [1, 0]] = value
        for task, own in values.items():
            if len(own) == 2 and not own[False].terms:
                self.mode_costs.append(ModeCost(task, [0, weight * own[False].constant]))
                self.add(Linear().plus(own[True], weight), task)
                return True
        return False

    def _guarded_values(self, variable: Variable) -> Iterator[tuple[Curve, Linear]]:
        form = self._form
        for guards, value in cases_of(form.logic, variable).cases:
            if len(guards) == 1 and (truth := form.dependence.truth(guards[0])):
                yield truth, value
        for use in form.sums.uses(variable):
            if use.name == "int_times" and form.sums.of(use.args[2]) == alone(variable):
                for flag, value in (use.args[:2], use.args[1::-1]):
                    truth = form.dependence.along(form.sums.of(flag))
                    if truth and truth.extremes() == (0, 1):
                        yield from ((truth, form.sums.of(value)), (truth.scaled(-1, 1), Linear()))


def budgets_of(times: Times) -> Iterator[Budget]:
    """The limits on sums that the modes of several tasks decide."""
    form = times.form
    for source in form.sums.named("int_lin_le", "int_lin_eq") if times.truths else []:
        total, relation, _ = form.sums.comparison(source)
        if source in form.timing.sources or len(total.terms) < 2:
            continue
        for side in (total, total.negated()) if relation == Relation.EQUAL else (total,):
            if budget := _budget(times, side):
                yield budget


def _budget(times: Times, total: Linear) -> Budget | None:
    """One term may be a variable for the total, which then counts with its best value."""
    shares, limit, others = [], -total.constant, 0
    for curve in times.form.dependence.by_root(total).values():
        if decided := times.by_mode(curve):
            shares.append(ModeCost(*decided))
        else:
            limit, others = limit - curve.extremes()[0], others + 1
    is_binding = sum(max(share.amounts) for share in shares) > limit
    return Budget(shares, limit) if len(shares) > 1 and others <= 1 and is_binding else None
