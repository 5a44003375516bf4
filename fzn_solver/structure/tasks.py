"""Gathers claims into tasks. Those that one choice switches on and off become the modes of one task."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.flatzinc.model import IntSet, Variable
from fzn_solver.structure.draft import LARGEST_NUMBER, Claim, Draft, Whole, takes_nothing
from fzn_solver.structure.normal.curves import Curve
from fzn_solver.structure.normal.linear import ALWAYS, NEVER, Condition, Linear, Relation, equality, number
from fzn_solver.structure.normal.sums import COMPARISONS, CONDITIONALS
from fzn_solver.structure.schedule import Cell, Task, TaskMode, Use

MOST_OPTIONS_PER_CLAIM = 4
MOST_MODES_WITHOUT_OPTIONS = 16


class _Plan:
    """A task with modes in the making. Each value of the root is a mode."""

    def __init__(self, start: Linear, root: Linear) -> None:
        self.start = start
        self.root = root
        self.lengths: dict[int, Linear] = {}
        self.claims: list[Claim] = []
        self.whole_length: Linear | None = None  # if some claim holds in every mode
        self.task = Task(0, 0)
        self.modes: dict[int, int | None] = {}  # by value of the root

    def can_take(self, lengths: dict[int, Linear], whole_length: Linear | None) -> bool:
        agrees = all(self.lengths.get(value, length) == length for value, length in lengths.items())
        return agrees and (whole_length is None or self.whole_length in (None, whole_length))


class _Option(NamedTuple):
    plan: _Plan
    value: int | None  # of the root, or None for any
    demand: Linear


class TaskMaker:
    """First `place` every claim, then `make_tasks`, and then ask for each claim's `uses`."""

    def __init__(self, draft: Draft) -> None:
        self.tasks: list[Task] = []
        self.truths: dict[Task, list[Curve]] = {}
        """When each mode of a task is chosen or, of an optional one, when it is present and when absent."""
        self._draft = draft
        self._form = draft.form
        self._known: dict[tuple[Linear, Linear, Condition], Task] = {}
        self._stated_modes: dict[tuple[Linear, Linear, Condition], tuple[Task, int]] = {}
        self._plans: dict[tuple[Linear, Linear], list[_Plan]] = {}
        self._places: dict[tuple[Claim, bool], Claim | list[_Option]] = {}
        for alternative in draft.alternatives:
            self._add_alternative(alternative)

    def task(self, claim: Claim) -> Task:
        key, draft = _interval(claim), self._draft
        task = self._known.get(key)
        if task is None:
            task = Task(draft.cell(claim.start), draft.cell(claim.length), draft.flag(claim.when))
            self._add(key, task)
            if claim.when is not ALWAYS and (truth := self._form.dependence.truth(claim.when)):
                self.truths[task] = [truth, truth.scaled(-1, 1)]
        return task

    def _add(self, key: tuple[Linear, Linear, Condition], task: Task) -> None:
        self._known.setdefault(key, task)
        self.tasks.append(task)

    def _add_alternative(self, alternative: Whole) -> None:
        draft, (whole, parts, source) = self._draft, alternative
        parts = [part for part in parts if part.when != NEVER]
        modes = []
        for part in parts:
            values = dict(pair for other in parts for pair in self._flag_value(other.when, other is part))
            if (variable := whole.length.variable()) and not part.length.terms:
                values[variable] = part.length.constant - whole.length.constant
            modes.append(
                TaskMode(draft.cell(part.start), draft.cell(part.length), draft.flag(part.when), values)
            )
        task = Task(draft.cell(whole.start), draft.cell(whole.length), draft.flag(whole.when), modes, source)
        self._add(_interval(whole), task)
        truths = [
            truth for part in parts if len(parts) > 1 and (truth := self._form.dependence.truth(part.when))
        ]
        if len(truths) == len(parts) and len({truth.root for truth in truths}) == 1:
            self.truths[task] = truths
        for position, part in enumerate(parts):
            for length in (part.length, whole.length):
                self._stated_modes.setdefault((part.start, length, part.when), (task, position))

    def _flag_value(self, presence: Condition, is_true: bool) -> list[tuple[Variable, int]]:
        literal = presence if is_true else self._form.sums.negation(presence)
        return [(flag, -literal.sum.constant) for flag in literal.sum.variables()]

    def place(self, claim: Claim, ignores_empty: bool) -> None:
        is_plain = claim.when is ALWAYS and not claim.length.terms and not claim.demand.terms
        if is_plain or _interval(claim) in self._stated_modes or (claim, ignores_empty) in self._places:
            return
        own = self._with_switch(
            claim._replace(
                length=self._form.dependence.settled(claim.length),
                demand=self._form.dependence.settled(claim.demand),
            )
        )
        if own.when is not ALWAYS:
            own = own._replace(start=self._start_when_present(own))
        options = [] if takes_nothing(own, ignores_empty) else self._options(own, ignores_empty)
        self._places[claim, ignores_empty] = own if options is None else options

    def _with_switch(self, claim: Claim) -> Claim:
        """A demand that is nothing or one amount makes the task optional."""
        if claim.when is not ALWAYS or len(claim.demand.terms) != 1:
            return claim
        ((flag, weight),), constant = claim.demand
        amounts = {weight * value + constant: value for value in self._form.sums.flag_values(flag)}
        if not amounts or min(amounts) != 0:
            return claim
        self._draft.findings["optional tasks from on-off demands"] += 1
        return claim._replace(demand=number(max(amounts)), when=equality(flag, amounts[max(amounts)]))

    def _start_when_present(self, claim: Claim) -> Linear:
        """`if c then s else <> endif` has a start of its own, which is s while c holds."""
        form, own = self._form, claim.start.variable()
        if own is None or own in form.timing.leaving or not (present := form.dependence.truth(claim.when)):
            return claim.start
        for use in form.sums.uses(own):
            if use.name not in CONDITIONALS or COMPARISONS[use.name] != Relation.EQUAL:
                continue
            total = form.sums.comparison(use).sum
            other = claim.start.minus(total if (own, 1) in total.terms else total.negated())
            shared = other.variable()
            if shared and shared is not own and (shared.index < own.index or shared in form.timing.leaving):
                holds = form.dependence.truth(form.sums.truth(use.args[-1]))
                if holds and holds.root == present.root and present.plus(holds.scaled(-1)).extremes()[1] <= 0:
                    return other
        return claim.start

    def _options(self, claim: Claim, ignores_empty: bool) -> list[_Option] | None:
        """None if no choice decides the claim."""
        dependence = self._form.dependence
        switch = None if claim.when is ALWAYS else dependence.truth(claim.when)
        deciders = (
            [switch] if claim.when is not ALWAYS else map(dependence.along, (claim.demand, claim.length))
        )
        root = next((curve.root for curve in deciders if curve and self._is_choice(curve, claim)), None)
        if root is None:
            return None
        choices = dependence.choices(root)
        lengths, demands = {}, {}
        for value in (value for value in choices if switch is None or switch.at(value)):
            length, demand = (dependence.given(total, root, value) for total in (claim.length, claim.demand))
            if length is not None and demand is not None and (length.terms or length.constant >= 0):
                lengths[value], demands[value] = length, demand
        if any(abs(total.constant) >= LARGEST_NUMBER for total in (*lengths.values(), *demands.values())):
            return None
        on = [x for x in lengths if demands[x] != Linear() and not (ignores_empty and lengths[x] == Linear())]
        if len(on) < len(choices) and len(on) <= (1 if switch is None else MOST_OPTIONS_PER_CLAIM):
            plan = self._plan_for(claim, root, {value: lengths[value] for value in on}, None)
            return [_Option(plan, value, demands[value]) for value in on]
        if switch is None and len(lengths) == len(choices) <= MOST_MODES_WITHOUT_OPTIONS:
            return [_Option(self._plan_for(claim, root, lengths, claim.length), None, claim.demand)]
        return None

    def _is_choice(self, curve: Curve, claim: Claim) -> bool:
        """A length that is its own root is just a variable length."""
        count = len(self._form.dependence.choices(curve.root))
        is_table = count == 2 or (count > 2 and not any(piece.slope for piece in curve.pieces))
        return is_table and curve.root.terms != claim.start.terms

    def _plan_for(
        self, claim: Claim, root: Linear, lengths: dict[int, Linear], whole: Linear | None
    ) -> _Plan:
        plans = self._plans.setdefault((claim.start, root), [])
        plan = next((plan for plan in plans if plan.can_take(lengths, whole)), None)
        if plan is None:
            plans.append(plan := _Plan(claim.start, root))
        plan.lengths |= lengths
        plan.claims.append(claim)
        plan.whole_length = whole or plan.whole_length
        return plan

    def make_tasks(self) -> None:
        for plan in (plan for plans in self._plans.values() for plan in plans if plan.lengths):
            lags = self._lags_after(plan)
            choices = self._form.dependence.choices(plan.root)
            is_decisive = any(
                self._form.dependence.curve(x).root == plan.root for lag in lags for x in lag.variables()
            )
            if len(plan.lengths) == 1 and len(choices) <= 2 and not is_decisive:
                ((value, length),) = plan.lengths.items()
                when = self._form.dependence.chosen(plan.root, value)
                plan.task, plan.modes = self.task(Claim(plan.start, length, when=when)), {value: None}
            else:
                self._make_task(plan, choices, lags)

    def _lags_after(self, plan: _Plan) -> list[Linear]:
        start = plan.start.variable()
        return [arc.lag for arc in self._form.timing.leaving.get(start, [])] if start else []

    def _make_task(self, plan: _Plan, choices: list[int], lags: list[Linear]) -> None:
        draft, dependence = self._draft, self._form.dependence
        length = plan.whole_length or self._fitting_length(plan, choices, lags)
        lengths = {
            value: plan.lengths.get(value)
            or (length and dependence.given(length, plan.root, value))
            or Linear()
            for value in choices
        }
        related = {draft.cell(claim.demand): claim.demand for claim in plan.claims if claim.demand.terms}
        related |= {x: Linear(((x, 1),)) for lag in lags for x in lag.variables()}
        start = draft.cell(plan.start)
        modes = [
            TaskMode(
                start,
                draft.cell(own),
                draft.flag(dependence.chosen(plan.root, x)),
                self._fixed(related, plan, x),
            )
            for x, own in lengths.items()
        ]
        whole = draft.cell(length) if length else self._new_length(list(lengths.values()))
        plan.task = Task(start, whole, True, modes)
        plan.modes = {value: position for position, value in enumerate(choices)}
        self._add((plan.start, length or self._form.sums.of(whole), ALWAYS), plan.task)
        self.truths[plan.task] = [dependence.indicator(plan.root, value) for value in choices]
        draft.findings["tasks with modes"] += 1

    def _fixed(self, related: dict[Cell, Linear], plan: _Plan, value: int) -> dict[Variable, int]:
        given = {x: self._form.dependence.given(total, plan.root, value) for x, total in related.items()}
        return {
            x: own.constant for x, own in given.items() if isinstance(x, Variable) and own and not own.terms
        }

    def _fitting_length(self, plan: _Plan, choices: list[int], lags: list[Linear]) -> Linear | None:
        """A sum of the model's that is the length in every mode. Precedences then speak of the task's end."""
        dependence = self._form.dependence
        value, length = next(iter(plan.lengths.items()))
        for guess in [*(lag for lag in lags if lag.terms), *(claim.length for claim in plan.claims), length]:
            first = dependence.given(guess, plan.root, value)
            guess = guess.shifted(length.constant - first.constant) if first else guess
            own = {x: dependence.given(guess, plan.root, x) for x in choices}
            is_valid = all(o is None or 0 <= dependence.least(o) < LARGEST_NUMBER for o in own.values())
            if is_valid and all(own.get(x, length) == length for x, length in plan.lengths.items()):
                return guess
        return None

    def _new_length(self, lengths: list[Linear]) -> Variable:
        """The modes will define it."""
        is_fixed = not any(length.terms for length in lengths)
        domain = IntSet.of(length.constant for length in lengths) if is_fixed else None
        return self._form.aliases.introduce("int", domain, None)

    def uses(self, claim: Claim, ignores_empty: bool) -> list[Use]:
        draft = self._draft
        if self._stated_modes and (stated := self._stated_modes.get(_interval(claim))):
            return [Use(*stated, draft.cell(claim.demand), claim.condition)]
        place = self._places.get((claim, ignores_empty), claim) if self._places else claim
        if isinstance(place, Claim):
            return [Use(self.task(place), None, draft.cell(place.demand), claim.condition)]
        return [
            Use(plan.task, None if value is None else plan.modes[value], draft.cell(demand), claim.condition)
            for plan, value, demand in place
            if value is None or value in plan.modes
        ]


def _interval(claim: Claim) -> tuple[Linear, Linear, Condition]:
    return claim.start, claim.length, claim.when
