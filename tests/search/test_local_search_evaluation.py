"""After any moves and undos, each live node is what a fresh evaluation gives."""

from collections import Counter

import pytest
from support.generating import seeds
from support.graphs import NEVER_DORMANT, Evaluator, Walk, walks
from support.plans import FAMILIES

from fzn_solver.structure.graph.nodes import ListKind, Op, PushKind

CASES = 16
EXPECTED = {
    "circuits": {"ring", "indexed", PushKind.LEAST, PushKind.EXACT, ListKind.CAPACITY},
    "subcircuits": {"ring", "indexed", "guarded"},
    "successors": {"ring that may split", "indexed"},
    "projects": {
        ListKind.CAPACITY,
        ListKind.MACHINE,
        "downtimes",
        "set-ups",
        "chosen capacity",
        PushKind.LOOSE,
    },
    "packings": {ListKind.PLANE, PushKind.IF_EARLIER, PushKind.WINDOW, "ideal"},
    "matrices": {"ring that may split", "arrangement", "guarded", PushKind.IF_EARLIER},
    "general": {"ring", "arrangement", Op.LOOKUP, Op.MAXIMUM},
    "plants": {ListKind.MACHINE, "modes", "guarded"},
    "factories": {ListKind.MACHINE, Op.NORM},
}


def traits_of(graph):
    yield from (node.op for node in graph.nodes)
    yield from ("ring that may split" if ring.may_split else "ring" for ring in graph.rings)
    yield from ["arrangement"] * len(graph.arrangements)
    yield from ["ideal"] * len(graph.ideals)
    for push in graph.pushes:
        yield from [push.kind, push.pointer and "indexed", push.guard[1] and "guarded"]
    for kind, capacity, bookings, downtimes, setups in graph.resources:
        yield from [kind, capacity[1] and "chosen capacity", bool(downtimes) and "downtimes"]
        yield from [bool(setups) and "set-ups", any(own.amount[1] for own in bookings) and "modes"]


def states_of(walk, works):
    for work in works:
        walk.search.run(work)
        yield walk.assert_fresh()


@pytest.mark.parametrize("family", FAMILIES)
def test_after_moves(family):
    traits, changes = set(), 0
    for seed, walk in walks(FAMILIES[family], CASES):
        walk.begin(seed).assert_fresh()
        traits.update(traits_of(walk.graph))
        changes += len({(*own.values, *own.order) for own in states_of(walk, range(20, 3000, 250))}) - 1
    assert changes > len(seeds(CASES))
    assert traits >= EXPECTED[family] or len(seeds(CASES)) < CASES


@pytest.mark.parametrize("family", FAMILIES)
def test_after_adopting_and_while_checks_sleep(family):
    counts = Counter()
    for seed, walk in walks(FAMILIES[family], CASES // 2):
        if (solution := walk.completed(conflicts=200)) is None:
            continue
        walk.begin(seed, trust=2).search.run(seed % 3 * 100)
        walk.adopt(solution)
        at_first = walk.assert_fresh().dormant
        for state in states_of(walk, [50, 500, 5000, 20_000, 20_000]):
            counts["asleep"] += bool(state.dormant - at_first or state.dormant_resources)
        if walk.search.best_objective() is not None:
            walk.search.retract_best()
            counts["retracted"] += len(list(states_of(walk, [0, 500])))
    assert counts["asleep"] and counts["retracted"]


def test_the_evaluator_notices_any_wrong_value():
    walk = next(walk for walk in map(Walk, map(FAMILIES["projects"], range(1, 9))) if not walk.is_refuted)
    walk.begin(trust=NEVER_DORMANT).search.run(5000)
    state = walk.assert_fresh()
    computed = [
        node for node in walk.graph.nodes if node.op not in (Op.DECISION, Op.ARRAY, Op.CHECK, Op.NORM)
    ]
    live = [node.number for node in computed if node.number not in state.dormant]
    assert len(live) > 3
    for number in live:
        values = [value + (k == number) for k, value in enumerate(state.values)]
        assert list(Evaluator(walk.graph, state._replace(values=values)).faults())
