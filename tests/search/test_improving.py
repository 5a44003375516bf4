"""The improvers and the neighbourhoods only suggest; whatever they do, the search must stay exact."""

import itertools

import pytest
from support.generating import seeds
from support.shops import Shop
from support.solving import posted, search_of, solutions
from support.tasks import call

from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.improvers.evolution import Evolution
from fzn_solver.search.improvers.memetic import MemeticSearch
from fzn_solver.search.improvers.outline import outline_of
from fzn_solver.search.improvers.serial import SerialScheduler
from fzn_solver.search.improvers.slots import suits_slots
from fzn_solver.search.neighbourhoods import OrderNeighbourhoods
from fzn_solver.search.random import Random


def improved(shop, kind, seed):
    """The makespan that an improver reaches, once the engine has accepted its schedule."""
    problem = posted(shop.text("optional"), auditor=None)
    problem.propagate(0)
    outline = outline_of(problem)
    first = SerialScheduler(outline, Random(seed))
    first.run(1)
    improver = kind(outline, Random(seed))
    improver.adopt(*first.best())
    improver.run(300_000)
    assert improver.best_makespan <= first.best_makespan
    bounds = problem.context.probe(list(outline.literals(*improver.best())), [problem.objective])
    assert bounds[problem.objective][0] == improver.best_makespan
    return improver.best_makespan, first.best_makespan


@pytest.mark.parametrize(
    ("kind", "capacities"), [(MemeticSearch, [1, 1, 1]), (Evolution, [1, 1, 1]), (Evolution, [3, 4])]
)
def test_an_improver_gives_feasible_and_better_schedules(kind, capacities):
    results = [
        improved(Shop(seed, 6, 4, capacities, 1 + seed % 2, shortest=1), kind, seed) for seed in seeds(20)
    ]
    assert sum(best < first for best, first in results) > len(results) / 2


@pytest.mark.parametrize("capacities", [[1, 1, 1], [3, 2]])
def test_constraints_beyond_the_outline_are_respected(capacities):
    """A maximal time lag and a forbidden mode make most suggestions infeasible."""
    for seed in seeds(6):
        shop = Shop(seed, 5, 3, capacities, 2)
        extra = call("int_lin_le", [1, 1, -1], ["s1", "s4", "s14"], 3) + call(
            "int_lin_le", [1, -1], ["s2", "s0"], 13
        )
        text = shop.text("optional", extra)
        starts = ", ".join(f"s{k}" for k in range(15))
        plain = text.replace("solve", f"solve :: int_search([{starts}], smallest, indomain_min, complete)")
        optima = [solutions(t, seed=seed, auditor=None)[-1]["makespan"] for t in (text, plain)]
        assert optima[0] == optima[1]


@pytest.mark.parametrize("capacities", [[1, 1, 1], [3, 4]])
def test_a_neighbourhood_holds_its_own_solution_and_leaves_no_trace(capacities):
    search = search_of(Shop(1, 6, 4, capacities, 2).text("optional"))
    best = next(search.solutions())
    problem, cdcl = search.problem, search.cdcl
    cdcl.restart([], [])
    edges = problem.engine.edge_count()
    kinds = OrderNeighbourhoods(problem, Random(1))
    for neighbourhood in itertools.islice(itertools.cycle(kinds.all), 12):
        kept = [
            *kinds.freeze(neighbourhood, best),
            problem.context.at_most(problem.objective, best[problem.objective]),
        ]
        assert problem.engine.edge_count() > edges
        cdcl.restart([search.strategy.completion], kept)
        assert cdcl.search(10**6, 10**15) == Outcome.SOLUTION
        cdcl.restart([], [])
        kinds.thaw()
        assert problem.engine.edge_count() == edges


def test_every_arm_takes_part():
    search = search_of(Shop(7, 14, 14, [1] * 14, shortest=1).text("optional"), auditor=None)
    names, strategy = set(), search.strategy
    strategy.exchange = lambda is_at_root: names.add(strategy.name.split(":")[0])
    list(search.solutions())
    assert names >= {"list scheduling", "tabu search", "activity", "bound probing", "neighbourhood"}


def test_a_large_resource_gets_no_pairs():
    count = 1000
    text = "".join(
        f"var 0..5000: s{k}; constraint int_lin_le([1, -1], [s{k}, end], -2);" for k in range(count)
    )
    text = (
        "var 0..5000: end :: output_var;"
        + text
        + call("fzn_disjunctive", [f"s{k}" for k in range(count)], [2] * count)
    )
    assert posted(text + "solve minimize end;", auditor=None).engine.view_count() < 3 * count
    assert solutions(text + "solve minimize end;", auditor=None)[-1] == {"end": 2 * count}


def test_a_schedule_that_contradicts_the_outline_is_mended():
    problem = posted(Shop(0, 2, 3, [1], shortest=1).text("optional"))
    problem.propagate(0)
    outline = outline_of(problem)
    count = len(outline.activities)
    improver = MemeticSearch(outline, Random(0))
    improver.adopt(list(range(100 * count, 0, -100)), [0] * count)
    improver.run(10_000)
    bounds = problem.context.probe(list(outline.literals(*improver.best())), [problem.objective])
    assert bounds[problem.objective][0] == improver.best_makespan


@pytest.mark.parametrize("capacities", [[1, 1, 1], [3, 4], [7, 8, 2**40]])
def test_both_calendars_give_the_same_schedules(capacities):
    """An unused resource that fills the word forces the general one."""
    for seed in seeds(20):
        problem = posted(Shop(seed, 8, 4, capacities, 1 + seed % 2).text("optional"), auditor=None)
        problem.propagate(0)
        small = outline_of(problem)
        large = small._replace(capacities=[*small.capacities, 2**60])
        assert (suits_slots(small), suits_slots(large)) == (True, False)
        schedulers = [SerialScheduler(outline, Random(seed)) for outline in (small, large)]
        for scheduler in schedulers:
            scheduler.run(1)
        assert schedulers[0].best() == schedulers[1].best()
