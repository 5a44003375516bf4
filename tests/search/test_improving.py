"""The heuristics and the neighbourhoods only suggest; whatever they do, the search must stay exact."""

import random

import pytest
from support.general import random_general
from support.generating import seeds, text_of
from support.plants import random_plant
from support.shops import Shop
from support.solving import heuristics_of, posted, search_of, solutions, work_of_a_turn
from support.tasks import call

import fzn_solver
from fzn_solver.heuristics.instance import Solution
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.annealing import Annealing
from fzn_solver.heuristics.scheduling.forward_backward import ForwardBackward
from fzn_solver.heuristics.scheduling.genetic import GeneticSearch
from fzn_solver.heuristics.scheduling.memetic import MemeticSearch
from fzn_solver.heuristics.scheduling.packed_profile import can_be_packed
from fzn_solver.search.instance.building import binding_of
from fzn_solver.search.neighbourhoods.values import ValueNeighbourhoods


def improved(shop, kind, seed):
    """The makespan that a heuristic reaches, once the engine has accepted its schedule."""
    problem = posted(shop.text("optional"), auditor=None)
    problem.propagate(0)
    binding = binding_of(problem)
    instance = binding.instance
    first = ForwardBackward(instance, Random(seed), HeuristicParams())
    first.run(1)
    heuristic = kind(instance, Random(seed), HeuristicParams())
    heuristic.adopt(first.best())
    heuristic.run(300_000)
    assert heuristic.best_makespan <= first.best_makespan
    bounds = problem.context.probe(list(binding.literals(heuristic.best())), [problem.objective])
    assert bounds[problem.objective][0] == heuristic.best_makespan
    return heuristic.best_makespan, first.best_makespan


@pytest.mark.parametrize(
    ("kind", "capacities"), [(MemeticSearch, [1, 1, 1]), (GeneticSearch, [1, 1, 1]), (GeneticSearch, [3, 4])]
)
def test_an_heuristic_gives_feasible_and_better_schedules(kind, capacities):
    results = [
        improved(Shop(seed, 6, 4, capacities, 1 + seed % 2, shortest=1), kind, seed) for seed in seeds(20)
    ]
    assert sum(best < first for best, first in results) > len(results) / 2


@pytest.mark.parametrize("capacities", [[1, 1, 1], [3, 2]])
def test_constraints_beyond_the_instance_are_respected(capacities):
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


def test_every_subsolver_takes_part():
    search = search_of(Shop(7, 14, 14, [1] * 14, shortest=1).text("optional"), auditor=None)
    names, runner = set(), search.runner
    runner.exchange = lambda is_at_root: names.add(runner.name.split(":")[0])
    list(search.solutions())
    assert names >= {"list scheduling", "tabu search", "activity", "bound probing"}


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


def test_a_schedule_from_elsewhere_leaves_a_walk_of_tabu_search_whole():
    for seed in seeds(8):
        problem = posted(Shop(seed, 6, 4, [1, 1, 1], 2, shortest=1).text("optional"), auditor=None)
        problem.propagate(0)
        binding = binding_of(problem)
        first = ForwardBackward(binding.instance, Random(seed), HeuristicParams())
        first.run(1)
        heuristic = MemeticSearch(binding.instance, Random(seed), HeuristicParams())
        for work in [2_000_000, *[500] * 10]:
            heuristic.adopt(first.best())
            heuristic.run(work)
            bounds = problem.context.probe(list(binding.literals(heuristic.best())), [problem.objective])
            assert bounds[problem.objective][0] == heuristic.best_makespan


def test_a_schedule_that_contradicts_the_instance_is_mended():
    problem = posted(Shop(0, 2, 3, [1], shortest=1).text("optional"))
    problem.propagate(0)
    binding = binding_of(problem)
    instance = binding.instance
    count = len(instance.activities)
    heuristic = MemeticSearch(instance, Random(0), HeuristicParams())
    heuristic.adopt(Solution(list(range(100 * count, 0, -100)), [0] * count))
    heuristic.run(10_000)
    bounds = problem.context.probe(list(binding.literals(heuristic.best())), [problem.objective])
    assert bounds[problem.objective][0] == heuristic.best_makespan


@pytest.mark.parametrize("capacities", [[1, 1, 1], [3, 4], [7, 8, 2**40]])
def test_packing_the_loads_changes_no_schedule(capacities):
    """An unused resource that fills the word rules packing out."""
    for seed in seeds(20):
        problem = posted(Shop(seed, 8, 4, capacities, 1 + seed % 2).text("optional"), auditor=None)
        problem.propagate(0)
        small = binding_of(problem).instance
        large = small._replace(capacities=[*small.capacities, 2**60])
        assert (can_be_packed(small), can_be_packed(large)) == (True, False)
        schedulers = [
            ForwardBackward(instance, Random(seed), HeuristicParams()) for instance in (small, large)
        ]
        for scheduler in schedulers:
            scheduler.run(1)
        assert schedulers[0].best() == schedulers[1].best()


def hostile_project(rng):
    """Lags from start to start, negative lags, holes and wide horizons, which the instance cannot state."""
    count, top = rng.randint(2, 9), rng.choice([60, 10**6, 2**39])
    names, lengths = [f"s{k}" for k in range(count)], [rng.randint(0, 7) for _ in range(count)]
    text = f"var {-top}..{top + 7}: end :: output_var;"
    for name, length in zip(names, lengths, strict=True):
        text += f"var {rng.choice([0, 0, 0, 5, -top])}..{top}: {name}; var bool: {name}_soon; var bool: {name}_late;"
        text += call("int_lin_le", [1, -1], [name, "end"], -length)
        if rng.random() < 0.3:
            text += call("int_le_reif", name, 3, f"{name}_soon") + call(
                "int_le_reif", top // 2, name, f"{name}_late"
            )
            text += call("bool_clause", [f"{name}_soon", f"{name}_late"], [])
    for _ in range(rng.randint(0, count + 2)):
        a, b = sorted(rng.sample(range(count), 2))
        lag = rng.choice([0, 0, 1, lengths[a], lengths[a] + 2, -rng.randint(0, 30)])
        text += call("int_lin_le", [1, -1], [names[a], names[b]][:: 1 if lag >= 0 else -1], -lag)
    for capacity in rng.choice([[1], [1, 1], [2], [3, 2]]):
        users = rng.sample(range(count), rng.randint(2, count))
        demands = [rng.randint(1, capacity) for _ in users]
        text += call(
            "fzn_cumulative", [names[k] for k in users], [lengths[k] for k in users], demands, capacity
        )
    return text, names, top


def test_an_heuristic_survives_any_schedule():
    """The checked build turns an index out of range into a failure."""
    tried = 0
    for seed in seeds(120):
        rng = random.Random(seed)
        text, _, top = hostile_project(rng)
        search = search_of(text + "solve minimize end;", free=True, auditor=None)
        if not search.problem.engine.consistent or not (subsolvers := heuristics_of(search)):
            continue
        tried += 1
        for subsolver in subsolvers * 3:
            views = search.problem.engine.lower_bounds()
            times = [rng.choice([0, 3, top, top - 1, rng.randint(-top, top)]) for _ in views]
            assert work_of_a_turn(subsolver, times) > 0
    assert tried > len(seeds(120)) / 4


@pytest.mark.filterwarnings("ignore:.*its variable cannot take")
def test_a_warm_start_far_out_changes_no_optimum():
    for seed in seeds(100):
        rng = random.Random(seed)
        text, names, top = hostile_project(rng)
        hint = f":: warm_start({text_of(names)}, {[rng.choice([0, top // 2, top]) for _ in names]})"
        found = [fzn_solver.solve(f"{text} solve {a} minimize end;") for a in (hint, "")]
        assert found[0] == found[1]


def test_a_solution_catches_up_with_later_views():
    shop = Shop(2, 6, 6, [1] * 6, shortest=1)
    done = "var int: done; constraint int_lin_eq([1, -1], [done, makespan], 7);"
    done += "var 0..999: sent; constraint int_lin_eq([1, -1], [sent, s0], 50); constraint int_le(sent, done);"
    text = shop.text("optional", done)
    search = search_of(text, free=True, auditor=None)
    context = search.problem.context
    first = next(search.solutions())
    late = [context.view(x) for x in search.problem.model.variables if x.name in ("done", "sent")]
    assert max(late) >= len(first)
    values = dict(
        zip((x.name for x in search.problem.model.variables), search.problem.values(first), strict=False)
    )
    context.catch_up(first)
    assert [(first[view], -first[view ^ 1]) for view in late] == [
        (values[x], values[x]) for x in ("done", "sent")
    ]


def test_heuristics_take_over_from_a_warm_start():
    """A start that recovery introduces here gets its view only when the instance is made."""
    text, _ = random_plant(2849)
    warm = text.replace("solve ", "solve :: warm_start([v0], [0]) ")
    assert fzn_solver.solve(warm, free_search=True).objective == fzn_solver.solve(text).objective is not None


@pytest.mark.parametrize("seed", seeds(10))
def test_annealing_keeps_its_list_in_order_while_no_schedule_fits(seed):
    """Every list is late for these deadlines, so no cycle has a best schedule to start from."""
    text = Shop(seed, 4, 3, [1] * 2, shortest=1).text("optional")
    binding = binding_of(posted(text, auditor=None, is_free=True))
    instance = binding.instance
    late = instance._replace(activities=[activity._replace(deadline=3) for activity in instance.activities])
    annealing = Annealing(late, Random(seed), HeuristicParams())
    for _ in range(200):
        annealing.run(3000)
        assert all(annealing.order.index(a) < annealing.order.index(b) for a, b, _ in instance.precedences)
    assert annealing.best_cost() == float("inf")


def test_a_stop_is_heard_while_the_instance_is_made(monkeypatch):
    search = search_of(Shop(2, 6, 6, [1] * 6, shortest=1).text("optional"), free=True, auditor=None)
    instances = []
    monkeypatch.setattr(
        "fzn_solver.search.instance.building.binding_of",
        lambda problem: instances.append(binding_of(problem)),
    )
    search.problem.engine.set_poll(lambda: True)
    assert (list(search.solutions()), search.exhausted, instances) == ([], False, [])


def test_each_kind_of_value_neighbourhood_frees_a_part_of_its_own_solution():
    kinds = set()
    for seed in range(30):
        search = search_of(random_general(seed, 8), free=True, auditor=None)
        if (best := next(search.solutions(), None)) is None:
            continue
        search.cdcl.restart([], [])
        problem = search.problem
        family = ValueNeighbourhoods(problem, problem.output_views, Random(seed))
        for kind in family.kinds:
            kept = family.freeze(kind, max(2, family.size // 4), best)
            assert all(best[view] >= bound for view, bound in kept)
            if 0 < len({view // 2 for view, _ in kept}) < family.size:
                kinds.add(kind)
    assert kinds >= {
        "adjacent variables",
        "close values",
        "equal values",
        "stretches of a route",
        "random ones",
    }


def test_the_rows_and_columns_of_an_array_are_neighbourhoods():
    names = [f"x{k}" for k in range(36)]
    text = "".join(f"var 0..3: {name};" for name in names)
    text += f"array [1..36] of var int: roster :: output_array([1..6, 1..6]) = {text_of(names)};"
    problem = posted(text + "solve satisfy;")
    views, best = problem.output_views, [-(view % 2) or 1 for view in range(problem.engine.view_count())]
    family = ValueNeighbourhoods(problem, views, Random(1))
    shapes = set()
    for _ in range(20):
        kept = {view for view, _ in family.freeze("array slices", 9, best)}
        freed = [divmod(k, 6) for k, view in enumerate(views) if view not in kept]
        shapes.add(tuple(len(set(indices)) for indices in zip(*freed, strict=True)))
    assert shapes == {(2, 6), (6, 2)}
