"""Workers that load the model themselves, that come late, and that share a population."""

import socket
import threading

import pytest
from support.running import pigeons
from support.shops import Shop
from support.solving import posted, search_of

from fzn_solver import Status, solve
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.genetic import GeneticSearch
from fzn_solver.search.instance.building import binding_of
from fzn_solver.search.params import Params, overridden
from fzn_solver.search.portfolio import pools
from fzn_solver.search.portfolio.channel import Channel
from fzn_solver.search.portfolio.coordinator import Portfolio
from fzn_solver.search.portfolio.roles import with_role
from fzn_solver.search.portfolio.worker import Worker
from fzn_solver.solving.briefing import fingerprint_of

SHOP = Shop(3, 7, 5, [1] * 6, 2, shortest=1).text("optional")
GOALS = """var 0..5: x :: output_var; var 0..5: y :: output_var; var float: f :: output_var;
    constraint int_lin_le([1, 1], [x, y], 7); constraint int2float(y, f);
    solve :: goal_hierarchy([int_max_goal(x), float_max_goal(f)]) satisfy;"""


@pytest.fixture
def another_thread(monkeypatch):
    monkeypatch.setattr("os.fork", lambda: pytest.fail("a process with threads must not fork"))
    is_over = threading.Event()
    threading.Thread(target=is_over.wait).start()
    yield
    is_over.set()


def test_a_program_with_threads_does_not_fork(another_thread):
    result = solve(SHOP, processes=2)
    assert (result.status, result.objective) == (Status.OPTIMAL_SOLUTION, solve(SHOP).objective)


def test_workers_load_each_goal(another_thread):
    result = solve(GOALS, processes=2)
    assert (result.status, result.values) == (Status.OPTIMAL_SOLUTION, {"x": 5, "y": 2, "f": 2.0})


def test_a_worker_with_another_engine_is_refused(another_thread, monkeypatch):
    monkeypatch.setattr("fzn_solver.solving.briefing.fingerprint_of", lambda problem: "other")
    with pytest.warns(RuntimeWarning, match="loaded the model differently|died") as caught:
        assert solve(pigeons(4) + "solve minimize top;", processes=2).objective == 4
    assert sum("loaded the model differently" in str(warning.message) for warning in caught) == 2


@pytest.mark.parametrize(
    "other", ["int_le(y, x)", "int_lt(x, y)", "int_ne(x, y)", "int_times(x, y, z)", "bool_clause([a], [b])"]
)
def test_fingerprints_tell_engines_apart(other):
    text = "var 0..5: x; var 0..5: y; var 0..5: z; var bool: a; var bool: b; constraint {}; solve satisfy;"
    prints = [fingerprint_of(posted(text.format(c))) for c in ("int_le(x, y)", "int_le(x, y)", other)]
    assert prints[0] == prints[1] != prints[2]


class Relay:
    """A pool in threads. Its first worker is lost after one solution, and then a second comes."""

    size = 1

    def __init__(self, text):
        self.searches = [search_of(text, auditor=None) for _ in range(2)]
        self._ends = []

    def new_workers(self):
        if len(self._ends) == 2 or (self._ends and self._ends[0].is_open):
            return []
        ours, theirs = map(Channel, socket.socketpair())
        search = self.searches[len(self._ends)]
        if not self._ends:
            solutions = search.solutions
            search.solutions = lambda: [next(solutions())]
        self._ends.append(theirs)
        threading.Thread(target=lambda: (Worker(search, theirs).run(), theirs.close())).start()
        return [pools.NewWorker(0, ours)]

    def expects_more(self):
        return len(self._ends) < 2

    def stop(self):
        pass


@pytest.mark.parametrize(("choice", "expected"), [("max", [1]), ("min", [5, 4, 3, 2, 1])])
def test_a_replacement_starts_from_the_best_solution(choice, expected):
    text = f"""var 1..5: x; var 1..5: y; constraint int_lin_eq([2, 2], [x, y], 12);
        solve :: int_search([y], input_order, indomain_{choice}, complete) minimize x;"""
    pool, warnings = Relay(text), []
    portfolio = Portfolio(search_of(text), pool, warnings.append)
    assert [values[portfolio.problem.objective] for values in portfolio.solutions()] == expected
    assert (portfolio.exhausted, warnings) == (True, ["worker 1 died"])
    assert pool.searches[1].state.best is not None
    assert (pool.searches[1].cdcl.decisions == 0) == (choice == "max")


def test_64_workers_have_64_roles():
    roles = [with_role(Params(), number, 64, Random(number)) for number in range(64)]
    assert len(set(roles)) == 64
    assert all(
        0.5 < x.descent.decay < 1 and x.descent.restart_scale >= 0.1 and x.lns.conflicts >= 10 for x in roles
    )
    breeders = [with_role(Params(), number, 10, Random(0)).heuristics.breeders for number in (0, 7, 8, 9)]
    assert breeders == [8, 8, 2, 2]


def test_a_population_is_shared_within_an_era():
    problem = posted(Shop(1, 8, 5, [3, 4], 2, shortest=1).text("optional"), auditor=None)
    problem.propagate(0)
    params = overridden(HeuristicParams(), {"genetic.population.size": 10})
    breeder, listener = (GeneticSearch(binding_of(problem).instance, Random(seed), params) for seed in (1, 2))
    breeder.run(20_000)
    era, offers, members = breeder.shared_population().take_news(3)
    assert (era, offers > 10, len(members)) == (0, True, 3)
    assert members[0][2] == breeder.best_makespan
    listener.shared_population().hear(era, offers, members)
    assert listener.shared_population().take_news(10) == (0, 0, [])  # it is not sent back
    listener.run(1)
    assert listener.best_makespan <= 1.1 * breeder.best_makespan
    listener.shared_population().hear(2, 1000, [])
    listener.shared_population().hear(era, offers, members)
    assert (listener.shared_population().era, listener.shared_population().size) == (2, 40)
    listener.run(1)  # with an empty pool, whatever the count of offers
    assert len(listener.shared_population().take_news(10)[2]) == 1
