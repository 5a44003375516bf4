"""When a task may start, how long it then takes, and by when it must end."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fzn_solver.flatzinc.model import Constraint, IntSet, Variable
from fzn_solver.structure.guides.times import Moment, Times
from fzn_solver.structure.normal.curves import Curve, Piece, identity, sum_of
from fzn_solver.structure.normal.functions import call_of
from fzn_solver.structure.normal.linear import Linear, Relation
from fzn_solver.structure.normal.logic import Clause
from fzn_solver.structure.normal.sums import COMPARISONS, CONDITIONALS
from fzn_solver.structure.schedule import Calendar, Cell, Task

MOST_USES_READ = 20
_ON_ONE_TIME = (
    "set_in_reif",
    "int_le_imp",
    "int_le_reif",
    "int_lt_imp",
    "int_lt_reif",
    "int_ne",
    "pyfzn_calendar",
)


def calendars_of(times: Times, tasks: Sequence[Task]) -> dict[Task, Calendar]:
    form, calendars = times.form, {}
    has_conditions = any(name in form.sums.by_name for name in _ON_ONE_TIME)
    for task in tasks:
        start = form.sums.of(task.start)
        if (leader := start.variable()) is None:
            continue
        if not has_conditions and isinstance(task.length, int) and len(form.sums.domain(leader).ranges) == 1:
            continue
        allowed = identity(Linear(start.terms), form.sums.domain(leader).ranges)
        for truth in _conditions_on(times, leader) if has_conditions else []:
            allowed = Curve(allowed.root, tuple(allowed.where(truth)))
        length = (
            form.dependence.along(form.sums.of(task.length)) if isinstance(task.length, Variable) else None
        )
        pauses = (
            length is not None and length.root == allowed.root and not any(p.slope for p in length.pieces)
        )
        if pauses or len(allowed.pieces) > 1:
            pieces = (length if length and pauses else allowed.scaled(0)).where(allowed.scaled(0, 1))
            shifted = [Piece(p.low + start.constant, p.high + start.constant, 0, p.base) for p in pieces]
            calendars[task] = Calendar(shifted, pauses)
    return calendars


def _conditions_on(times: Times, start: Variable) -> Iterator[Curve]:
    """The truth of each clause that speaks of this start alone."""
    form = times.form
    for use in form.sums.uses(start):
        if use.name == "set_in_reif" and (holds := form.aliases.truth(use.args[2])) is not None:
            inside = form.dependence.along(form.sums.of(use.args[0]))
            truth = (
                inside and inside.truth_of_within(use.args[1].ranges)
                if isinstance(use.args[1], IntSet)
                else None
            )
            yield from (
                [truth if holds else truth.scaled(-1, 1)] if truth and truth.root.variable() is start else []
            )
        elif use.name == "pyfzn_calendar":
            yield from _open_starts(times, start, use)
        elif use.name in _ON_ONE_TIME[1:] and len(form.sums.comparison(use).sum.terms) == 1:
            for speaker in form.logic.speakers(use):
                is_clause = speaker.name in ("bool_clause", "array_bool_or", "int_ne")
                truths = [
                    _truth(times, clause, start)
                    for clause in (is_clause and form.logic.clauses(speaker)) or []
                ]
                yield from filter(None, truths)


def _open_starts(times: Times, start: Variable, calendar: Constraint) -> Iterator[Curve]:
    call, own = call_of(calendar), times.form.dependence.along(times.form.sums.of(calendar.args[1]))
    if call and own and own.root.variable() is start and (elapsed := call.apply([own])):
        yield elapsed.scaled(0, 1)


def _truth(times: Times, clause: Clause, start: Variable) -> Curve | None:
    if not clause or any(literal.sum.variables() != [start] for literal in clause):
        return None
    truths = [truth for literal in clause if (truth := times.form.dependence.truth(literal))]
    if len(truths) < len(clause) or any(truth.root.variable() is not start for truth in truths):
        return None
    return sum_of(truths).truth_of_within([(1, len(truths))])


def deadlines_of(times: Times, tasks: Sequence[Task]) -> dict[Task, int]:
    """The latest ends that the domain of a start cannot tell, since the length varies or the task is optional."""
    deadlines: dict[Task, int] = {}
    for task in tasks:
        is_variable = isinstance(task.length, Variable) or task.presence is not True
        if is_variable and (leader := times.form.sums.of(task.start).variable()):
            limits = [
                -rest
                for moment in _limits_on(times, task, leader)
                if (rest := times.after_end(moment)) is not None
            ]
            deadlines |= {task: min(limits)} if limits else {}
    return deadlines


def _limits_on(times: Times, task: Task, start: Variable) -> Iterator[Moment]:
    """Moments of the task that are at most zero while it is present."""
    form = times.form
    ends = [arc.after for arc in form.timing.leaving.get(start, []) if arc.is_tight]
    totals = [Linear(((end, 1),), -form.timing.window(end)[1]) for end in ends]
    for use in (use for time in (start, *ends) for use in form.sums.uses(time)[:MOST_USES_READ]):
        if (
            COMPARISONS.get(use.name) == Relation.AT_MOST
            and -1 not in dict(form.sums.comparison(use).sum.terms).values()
        ):
            truth = form.dependence.truth(form.sums.truth(use.args[-1])) if use.name in CONDITIONALS else None
            if use.name not in CONDITIONALS or (
                truth and times.by_mode(truth) == (task, [1, 0]) and not task.modes
            ):
                totals.append(form.sums.comparison(use).sum)
    yield from (moment for total in totals if (moment := times.moment(total)) and moment.task is task)


def stretching_among(times: Times, tasks: Sequence[Task]) -> dict[Task, Cell]:
    """Those of variable length whose end is another task's start."""
    form = times.form
    if all(isinstance(task.length, int) for task in tasks):
        return {}
    starts = {task: form.sums.of(task.start).variable() for task in tasks}
    cells = {leader: task.start for task, leader in starts.items()}
    return {
        task: cells[arc.after]
        for task, start in starts.items()
        for arc in (form.timing.leaving.get(start, []) if start else [])
        if arc.is_tight
        and arc.after in cells
        and arc.lag.variables() == form.sums.of(task.length).variables() != []
    }
