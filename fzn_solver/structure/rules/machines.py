"""From the clauses that keep pairs apart to machines: the cliques of the conflict graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint
from fzn_solver.polling import polled
from fzn_solver.structure.draft import Draft, Replacement, Step
from fzn_solver.structure.normal.elimination import Group, is_order
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import Condition, Relation
from fzn_solver.structure.normal.logic import GATES, Clause, meaning_value
from fzn_solver.structure.rules.conflicts import ConflictGraph, Edge
from fzn_solver.structure.rules.disjunctions import Disjunction, clauses_of_extremes, disjunction_in
from fzn_solver.structure.rules.lanes import Lanes
from fzn_solver.structure.rules.sampling import sample_of
from fzn_solver.structure.rules.shared_orders import shared_orders


class _Reading(NamedTuple):
    """A group's clauses, sorted into disjunctions and the rest."""

    source: Constraint
    group: Group | None
    is_stated: bool  # by orders that the engine can branch on
    disjunctions: list[Disjunction]
    others: list[Clause]


def add_machines(draft: Draft, seeds: Sequence[Constraint], has_extremes: bool) -> None:
    form = draft.form
    shared = list(shared_orders(form))
    readings = [_read(form, order.sources[0], None, True, order.clauses) for order in polled(shared)]
    known = {source for order in shared for source in order.sources}
    seeds = [seed for seed in seeds if seed not in known]
    sample = sample_of(seeds)
    if not sample or any(reading.disjunctions for reading in _readings(form, sample)):
        readings += _readings(form, seeds)
    if has_extremes:
        readings += [
            _read(form, source, None, False, [clause]) for source, clause in clauses_of_extremes(form)
        ]
    readings = [reading for reading in readings if reading.disjunctions]
    draft.has_one_order = 2 * sum(map(_orders_jobs, readings)) > len(readings) >= 3
    graph = ConflictGraph(form, [disjunction for reading in readings for disjunction in reading.disjunctions])
    solid = {edge for edge, gaps in polled(graph.gaps.items()) if min(map(form.timing.least, gaps)) >= 0}
    sources: dict[Edge, Constraint] = {}
    to_post: set[Edge] = set()
    found = iter(graph.edges_of)
    for reading in polled(readings):
        own = [next(found) for _ in reading.disjunctions]
        edges = [edge for some in own for edge in some or []]
        sources.update(dict.fromkeys(edges, reading.source))
        replacement = _replacement(form, reading) if None not in own and solid.issuperset(edges) else None
        if replacement:
            draft.replacements.append(replacement)
            draft.findings["pairwise disjunctions"] += 1
        if replacement or not reading.is_stated:
            to_post.update(edges)
    Lanes(
        draft,
        graph.nodes,
        {e: gaps for e, gaps in graph.gaps.items() if e in solid and e in sources},
        sources,
    ).add(to_post)


def _readings(form: NormalForm, seeds: Sequence[Constraint]) -> Iterator[_Reading]:
    """A plain precedence says nothing of pairs, and nor does a gate that defines a step of a load."""
    taken = {
        c
        for definition in form.dependence.definitions.values()
        for c in definition.sources
        if c.name in GATES
    }
    taken |= form.timing.sources
    for seed in polled(seeds):
        for speaker in form.logic.speakers(seed):
            if speaker not in taken:
                group = Group(form.logic, speaker)
                taken.update([speaker, *group.sources])
                yield _read(form, speaker, group, True, group.clauses)


def _read(
    form: NormalForm, source: Constraint, group: Group | None, is_stated: bool, clauses: list[Clause]
) -> _Reading:
    found = [disjunction_in(form, clause) for clause in clauses]
    others = [clause for clause, disjunction in zip(clauses, found, strict=True) if disjunction is None]
    return _Reading(source, group, is_stated, [disjunction for disjunction in found if disjunction], others)


def _orders_jobs(reading: _Reading) -> bool:
    """Whether one flag orders the tasks of two jobs on several machines."""
    return len({start for disjunction in reading.disjunctions for start in disjunction.starts}) >= 4


def _replacement(form: NormalForm, reading: _Reading) -> Replacement | None:
    """Beside its disjunctions, a group may say only what bounds show or one inequality states."""
    group = reading.group
    if group is None or not group.is_exact or _has_lasting_flags(form, group):
        return None
    others = [
        clause for clause in reading.others if not any(_always_holds(form, literal) for literal in clause)
    ]
    if any(len(clause) != 1 for clause in others):
        return None
    steps = [Step(resolved.flag, resolved.inputs(), resolved.value_in) for resolved in group.resolved]
    for flag in group.followers:
        meaning = form.logic.meaning(flag)
        assert meaning is not None
        steps.append(
            Step(
                flag,
                meaning.condition.sum.variables(),
                partial(meaning_value, meaning, form.sums.flag_values(flag)),
            )
        )
    return Replacement(list(group.sources), steps, [clause[0] for clause in others])


def _always_holds(form: NormalForm, condition: Condition) -> bool:
    return condition.relation == Relation.AT_MOST and form.timing.cannot_be_positive(condition.sum)


def _has_lasting_flags(form: NormalForm, group: Group) -> bool:
    """If the engine keeps a Boolean for an order anyway, that is the one to branch on."""
    logic = form.logic
    for source in group.sources:
        for flag in form.sums.leaders_in(source):
            meaning = logic.meaning(flag)
            if meaning and not meaning.is_half and is_order(meaning.condition):
                others = [
                    c for c in form.sums.uses(flag)[:4] if c is not meaning.source and c not in group.sources
                ]
                if flag in logic.protected or None in map(logic.clauses, others):
                    return True
    return False
