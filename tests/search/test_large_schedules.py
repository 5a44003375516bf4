"""The workload bound, the search in windows, and dispatching."""

import itertools
import random
from math import ceil

import pytest
from support.generating import seeds
from support.shops import Shop
from support.solving import brute_force, posted, search_of
from support.tasks import call

from fzn_solver.heuristics.instance import Solution
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.dispatching import Dispatching
from fzn_solver.heuristics.scheduling.forward_backward import ForwardBackward
from fzn_solver.heuristics.scheduling.genetic import GeneticSearch
from fzn_solver.heuristics.scheduling.memetic import MemeticSearch
from fzn_solver.heuristics.scheduling.sweep import Links, Sweep
from fzn_solver.heuristics.scheduling.windows import WindowSearch
from fzn_solver.search.instance.building import binding_of
from fzn_solver.search.workloads import Workloads


def workload_bound(text):
    """None if propagation refutes the model."""
    problem = posted(text)
    if not problem.engine.propagate_root():
        return None
    context, workloads = problem.context, Workloads(problem.engine, problem.objective)
    bounds = [
        workloads.bound(tasks, demands, context.upper(room)) for tasks, demands, room in context.workloads
    ]
    return max(bounds, default=-(2**63))


def one_resource(tasks, capacity):
    """Each task has a head, a length, a demand and a tail. The way to the end leads through a milestone."""
    text = "var 0..99999: end;"
    for k, (head, length, _, tail) in enumerate(tasks):
        text += f"var {head}..99999: s{k}; var -99..99999: m{k};"
        text += call("int_lin_le", [1, -1], [f"s{k}", f"m{k}"], 3 - length)
        text += call("int_lin_le", [1, -1], [f"m{k}", "end"], -3 - tail)
    columns = [f"s{k}" for k in range(len(tasks))], [t[1] for t in tasks], [t[2] for t in tasks]
    return text + call("fzn_cumulative", *columns, capacity) + "solve minimize end;"


def test_the_bound_is_that_of_the_worst_set_of_tasks():
    for seed in seeds(60):
        rng = random.Random(seed)
        tasks = [
            (rng.randint(-5, 9), rng.randint(1, 6), rng.randint(1, 2), rng.randint(0, 9)) for _ in range(7)
        ]
        expected = max(
            min(t[0] for t in some) + ceil(sum(t[1] * t[2] for t in some) / 4) + min(t[3] for t in some)
            for size in range(1, 8)
            for some in itertools.combinations(tasks, size)
        )
        assert workload_bound(one_resource(tasks, 4)) == expected


def test_a_resource_too_large_for_the_energy_rules_has_its_bound_before_any_search():
    search = search_of(one_resource([(5, 3, 2, 7)] * 900, 5), auditor=None)
    assert search.bound() == 5 + 900 * 3 * 2 // 5 + 7


def awkward_model(rng):
    """With zeros, negatives, holes, constants, repeated variables, absent tasks and conditional precedences."""
    text = "var bool: p; var 0..2: d; var 2..3: c;"
    text += "var -2..3: a; var {-1,0,2,3}: b; var -1..2: e; var -8..8: end :: output_var;"
    starts = [rng.choice(["a", "b", "e", "e", 1]) if rng.random() < 0.3 else s for s in ["a", "b", "e", 0]]
    lengths, demands = ([rng.choice([0, 1, 2, 2, "d"]) for _ in starts] for _ in range(2))
    presences, sign = [rng.choice([True, True, True, "p"]) for _ in starts], rng.choice([1, -1])
    for start in starts:
        terms = [1, -sign], [start, "end"], rng.randint(-4, 1)
        text += call("int_lin_le", *terms) if rng.random() < 0.8 else call("int_lin_le_imp", *terms, "p")
    text += call("int_lin_le", [1, -1], rng.sample(["a", "b", "e"], 2), rng.randint(-1, 3))
    if rng.random() < 0.5:
        text += call(
            rng.choice(["pyfzn_disjunctive_opt", "pyfzn_disjunctive_strict_opt"]), presences, starts, lengths
        )
    else:
        text += call("pyfzn_cumulative_opt", presences, starts, lengths, demands, rng.choice([2, 3, "c"]))
    return text + f"solve {'minimize' if sign > 0 else 'maximize'} end;", sign


def test_the_bound_cuts_off_no_solution():
    tight = 0
    for seed in seeds(40):
        text, sign = awkward_model(random.Random(seed))
        costs = [sign * solution["end"] for solution in brute_force(text)]
        if costs:
            assert workload_bound(text) <= min(costs), text
            tight += workload_bound(text) == min(costs)
    assert tight > 0


@pytest.mark.parametrize("domain", ["int", f"0..{2**62}", f"{-(2**59)}..{2**59}"])
def test_the_bound_survives_large_numbers(domain):
    text = f"var {domain}: end; var {domain}: a; var {domain}: b; var {domain}: c;"
    text += "".join(call("int_lin_le", [1, -1], [start, "end"], -(2**55)) for start in "abc")
    text += call("fzn_cumulative", list("abc"), [2**55] * 3, [2**55] * 3, 2**56) + "solve minimize end;"
    assert workload_bound(text) <= (0 if domain[0] == "0" else -(2**59)) + 2**56


def first_schedule(shop, seed):
    problem = posted(shop.text("optional"), auditor=None)
    problem.propagate(0)
    binding = binding_of(problem)
    instance = binding.instance
    whole = ForwardBackward(instance, Random(seed), HeuristicParams())
    whole.run(1)
    return problem, binding, whole


def accepted_makespan(problem, binding, solution):
    return problem.context.probe(binding.literals(solution), [problem.objective])[problem.objective][0]


def test_each_window_leaves_the_schedule_feasible_and_no_longer():
    for seed in seeds(8):
        problem, binding, whole = first_schedule(Shop(seed, 10, 6, [3, 4], 1 + seed % 2), seed)
        sweep, makespan = Sweep(binding.instance, Links(binding.instance), whole.best()), whole.best_makespan
        while not sweep.is_over():
            window = sweep.window(5 + seed)
            heuristic = GeneticSearch(window.instance, Random(seed), HeuristicParams())
            heuristic.adopt(window.solution)
            heuristic.run(10_000)
            sweep.settle(window, heuristic.best())
            makespan, before = accepted_makespan(problem, binding, sweep.solution()), makespan
            assert makespan <= before


@pytest.mark.parametrize(("capacities", "modes"), [([1] * 8, 1), ([4, 5, 6], 2)])
def test_windows_improve_a_schedule(capacities, modes):
    problem, binding, whole = first_schedule(Shop(1, 12, 40, capacities, modes, shortest=1), 1)
    inner, size = (MemeticSearch, 160) if modes == 1 else (GeneticSearch, 35)
    windows = WindowSearch(binding.instance, Random(1), HeuristicParams(), inner, size)
    windows.adopt(whole.best())
    windows.run(15_000_000)
    makespan = binding.base_cost + windows.best_cost()
    assert accepted_makespan(problem, binding, windows.best()) == makespan < whole.best_makespan


def test_dispatching_gives_feasible_schedules_and_feeds_the_busiest_machine():
    reached = 0
    for seed in seeds(6):
        shop = Shop(seed, 30, 6, [1] * 5, 1 + seed % 2)
        problem, binding, whole = first_schedule(shop, seed)
        dispatching, modes = Dispatching(binding.instance, Random(seed), HeuristicParams()), whole.best()[1]
        dispatching.adopt(Solution([shop.horizon] * len(modes), modes))
        dispatching.run(200_000)
        assert accepted_makespan(problem, binding, dispatching.best()) == dispatching.best_makespan
        chosen = [
            activity.modes[mode] for activity, mode in zip(binding.instance.activities, modes, strict=True)
        ]
        loads = [sum(m.duration for m in chosen if m.needs and m.needs[0].resource == k) for k in range(5)]
        reached += dispatching.best_makespan <= max(loads) + 2
    assert reached >= len(seeds(6)) / 2


def test_a_window_does_not_grow_with_the_schedule():
    sizes = []
    for steps in (20, 200):
        _, binding, whole = first_schedule(Shop(1, 6, steps, [4, 5], shortest=1), 1)
        window = Sweep(binding.instance, Links(binding.instance), whole.best()).window(30)
        sizes.append(len(window.instance.activities))
        assert len(window.instance.precedences) <= 2 * 30
    assert sizes == [31, 31]
