"""Posts the tasks and resources that a model implies without naming them."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from fzn_solver.engine.literals import Literal, View, negation
from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase
from fzn_solver.posting.resources import sequence_rules
from fzn_solver.posting.schedule import MOST_PROBING_WORK, Resource
from fzn_solver.posting.scheduling import switch_of
from fzn_solver.posting.spans import alternative
from fzn_solver.presolve.disjunctions import Disjunctions


def recover_tasks(context: Context, found: Disjunctions, phases: dict[Phase, list[Constraint]]) -> None:
    """To be called before the model's own alternatives and resources are posted."""
    _post_disjunctions(context, found)
    names = {constraint.name for constraint in phases[Phase.RESOURCES]}
    # A span needs its own duration variable, which a recovered option would replace.
    if not phases[Phase.ALTERNATIVES] and "pyfzn_span" not in names:
        cumulatives = [c for c in phases[Phase.RESOURCES] if c.name == "fzn_cumulative"]
        _recover_alternatives(context, cumulatives, phases[Phase.TIMING])


def _post_disjunctions(context: Context, found: Disjunctions) -> None:
    schedule = context.schedule
    tasks = {x: schedule.task(context.view(x), context.constant(d)) for x, d in found.durations.items()}
    for a, b in found.pairs:
        a_first = context.new_bool()
        for precedence, guard in ((a, a_first), (b, negation(a_first))):
            context.difference(
                context.view(precedence.first), precedence.gap, context.view(precedence.second), guard
            )
        schedule.pairs.setdefault((tasks[a.first], tasks[b.first]), (a_first, negation(a_first)))
    for starts in found.resources:
        clique = [tasks[start] for start in starts]
        schedule.resources.append(Resource(clique, [1] * len(clique), 1))
        sequence_rules(context, clique, redundant=True)
    schedule.on_resources.update(dict.fromkeys(tasks.values()))
    context.findings["pairwise disjunctions"] += len(found.pairs)
    context.findings["disjunctive resources made of pairs"] += len(found.resources)


def _recover_alternatives(
    context: Context, cumulatives: Iterable[Constraint], timings: Iterable[Constraint]
) -> None:
    """Tasks with one start whose demands switch on and off may be the options of an alternative.

    Models say "exactly one" and "it then takes so long" in many ways, so both are found by probing.
    """
    groups: dict[View, dict[Literal, View]] = {}
    for constraint in cumulatives:
        for start, duration, demand in zip(*map(context.views, constraint.args[:3]), strict=True):
            if switch := switch_of(context, demand):
                groups.setdefault(start, {})[switch] = duration
    addends = _addends(context, timings) if groups else {}
    last_work = context.engine.store.work + MOST_PROBING_WORK
    for start, options in groups.items():
        if context.engine.store.work > last_work or not context.engine.propagate_root():
            return
        if len(options) > 1 and context.is_bounded(start):
            _try_alternative(context, start, options, addends.get(start, []))


def _addends(context: Context, timings: Iterable[Constraint]) -> dict[View, list[View]]:
    """For each view, those that sums of three terms add to it."""
    addends: dict[View, list[View]] = {}
    for constraint in timings:
        terms = list(zip(*constraint.args[:2], strict=True))
        for (a, x), (b, y) in combinations(terms if len(terms) == 3 else [], 2):
            if a == b and isinstance(x, Variable) and isinstance(y, Variable):
                addends.setdefault(context.view(x), []).append(context.view(y))
                addends.setdefault(context.view(y), []).append(context.view(x))
    return addends


def _try_alternative(
    context: Context, start: View, options: dict[Literal, View], addends: list[View]
) -> None:
    watched = [*options.values(), *addends]
    outcomes = {
        switch: context.probe([switch], [*watched, *(view for view, _ in options)]) for switch in options
    }
    lengths = {}
    for switch, bounds in outcomes.items():
        if bounds is None or any(bounds[view][1] >= k for view, k in options if (view, k) != switch):
            return
        lengths[switch], longest = bounds[options[switch]]
        if not 0 <= lengths[switch] == longest < 2**40:
            return
    if context.probe([negation(switch) for switch in options], []) is not None or context.engine.interrupted:
        return
    matching = [v for v in watched if all(b and b[v] == (lengths[s],) * 2 for s, b in outcomes.items())]
    length = matching[0] if matching else context.new_int(min(lengths.values()), max(lengths.values()))
    whole = context.schedule.task(start, length)
    rows = [(start, context.constant(lengths[switch]), switch) for switch in options]
    for switch, option in zip(options, alternative(context, whole, rows), strict=True):
        context.schedule.remember(option, start, options[switch], switch)
    if all(context.upper(view) == 1 for view, _ in options):
        context.schedule.weighted_lengths[start] = whole, {view: lengths[view, k] for view, k in options}
    context.findings["alternatives"] += 1
