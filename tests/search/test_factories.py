"""What the heuristics make of a plant must be what the engine makes of it."""

import itertools

import pytest
from support.factories import FEATURES, OBJECTIVES, Factory, random_factory
from support.generating import seeds
from support.solving import heuristics_of, posted, search_of, work_of_a_turn

from fzn_solver.errors import InputError
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.annealing import Annealing
from fzn_solver.heuristics.scheduling.memetic import MemeticSearch
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.instance.building import binding_of

MIXES = [
    ("setups", "calendar"),
    ("setups", "rejects"),
    ("setups", "waits"),
    ("stock", "operators"),
    ("blocking", "operators"),
    ("calendar", "stock", "one order"),
]


def search_for(seed, features, objective):
    return search_of(Factory(seed, features, objective, jobs=7).text(), free=True, auditor=None)


def value_of(search, literals):
    """The objective, once the engine has completed a schedule."""
    search.cdcl.restart([search.state.completion], list(literals))
    assert search.cdcl.search(50, 10**15) == Outcome.SOLUTION
    return search.problem.engine.lower(search.problem.objective)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("features", [*((feature,) for feature in FEATURES), *MIXES], ids="+".join)
def test_annealing_gains_and_knows_the_true_cost(features, objective):
    gains = 0
    for seed in seeds(4):
        search = search_for(seed, features, objective)
        binding = binding_of(search.problem)
        instance = binding.instance
        annealing = Annealing(instance, Random(seed), HeuristicParams())
        first = annealing.best_cost()
        annealing.run(200_000)
        gains += annealing.best_cost() < first
        assert (
            value_of(search, binding.literals(annealing.best())) == binding.base_cost + annealing.best_cost()
        )
    assert gains > 0


@pytest.mark.parametrize(
    "features", [("setups",), ("gaps",), ("calendar",), ("setups", "calendar")], ids="+".join
)
def test_tabu_search_heeds_set_ups_and_calendars(features):
    gains = 0
    for seed in seeds(5):
        search = search_for(seed, features, "makespan")
        binding = binding_of(search.problem)
        instance = binding.instance
        annealing, tabu = (
            Annealing(instance, Random(seed), HeuristicParams()),
            MemeticSearch(instance, Random(seed), HeuristicParams()),
        )
        tabu.adopt(annealing.best())
        tabu.run(200_000)
        assert value_of(search, binding.literals(tabu.best())) == tabu.best_makespan
        gains += tabu.best_makespan < binding.base_cost + annealing.best_cost()
    assert gains > len(seeds(5)) / 2


@pytest.mark.parametrize("feature", FEATURES)
def test_the_first_schedule_is_constructed(feature):
    search = search_of(Factory(0, [feature], "tardiness", jobs=15).text(), free=True, auditor=None)
    next(search.solutions())
    assert search.finder() == "list scheduling"


@pytest.mark.parametrize(
    ("feature", "has_one_order"), [("successors", True), ("one order", True), ("gaps", False)]
)
def test_one_order_is_seen_only_where_there_is_one(feature, has_one_order):
    for machines in (3, 25):
        factory = Factory(1, [feature], "makespan", machines=machines)
        assert posted(factory.text(), auditor=None).schedule.has_one_order == has_one_order


def test_set_ups_are_read_off_successor_variables():
    factory = Factory(2, ["successors"], "makespan")
    machines = posted(factory.text(), auditor=None).schedule.posted_resources()
    for machine, setups in zip(machines, factory.setups, strict=True):
        pairs = list(itertools.permutations(range(4), 2))
        assert [machine.setups.between[a][b] for a, b in pairs] == [setups[a][b] for a, b in pairs]


def test_an_heuristic_survives_any_plant_and_any_schedule():
    """The checked build turns an index out of range into a failure."""
    tried = 0
    for seed in seeds(60):
        try:
            search = search_of(random_factory(seed)[0], free=True, auditor=None)
        except InputError:
            continue
        random, engine = Random(seed), search.problem.engine
        for subsolver in heuristics_of(search) if engine.consistent else []:
            times = [random.below(2 ** random.below(39)) - 5 for _ in engine.lower_bounds()]
            tried += work_of_a_turn(subsolver, times) > 0
    assert tried > len(seeds(60)) / 2


@pytest.mark.parametrize("features", [[], ["setups"], ["calendar", "stock"]], ids="+".join)
def test_the_engine_repairs_what_the_description_leaves_out(features):
    factory = Factory(3, features, "completion", jobs=12)
    for a, b in itertools.pairwise(job[0] for job in factory.jobs):
        factory.flat.post("int_mod", a.start, 2, 1)
        factory.flat.linear("ne", [(1, a.start), (-1, b.start)])
    search = search_of(factory.text(), free=True, auditor=None)
    next(search.solutions())
    assert search.finder() == "list scheduling: repaired"
