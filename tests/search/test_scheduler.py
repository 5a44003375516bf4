"""How work is shared among subsolvers."""

import itertools
from collections import Counter

import pytest
from support.solving import search_of

from fzn_solver.search.params import Weight
from fzn_solver.search.subsolvers.base import Plan, PlanRow, Subsolver

TURN = 100_000


def row(name, weight, gain=0, promise=0, turns=10**6):
    """Its subsolver has the same work and gain in each turn, and retires after so many."""

    class Steady(Subsolver):
        left = turns

        def turn(self):
            if self.left:
                self.left -= 1
                self.state.charge(TURN)
                self.state.gains += gain
                yield name

        def promise(self):
            return promise

    return PlanRow(name, True, Steady, weight)


@pytest.fixture
def scheduler_of(monkeypatch):
    def make(*rows):
        monkeypatch.setattr("fzn_solver.search.scheduler.plan_for", lambda *_: Plan([], list(rows), []))
        return search_of("solve satisfy;").scheduler

    return make


def turns_of(scheduler, count):
    return list(itertools.islice(scheduler.episodes(), count))


STEADY = row("steady", Weight(1, 1))


def test_a_subsolver_that_never_pays_falls_to_its_least_share(scheduler_of):
    turns = turns_of(scheduler_of(STEADY, row("idle", Weight(0.01, 1))), 3000)
    assert (turns[:20].count("idle"), turns[1000:].count("idle")) == (10, pytest.approx(20, abs=1))


def test_a_trial_lasts_for_its_work_however_old_the_run_is(scheduler_of):
    tried = row("tried", Weight(0, 1, memory=1, delay=1000 * TURN, trial=50 * TURN))
    turns = turns_of(scheduler_of(row("steady", Weight(9, 9)), tried), 6000)
    assert turns[:1500].count("tried") == pytest.approx(50, abs=1)
    assert turns[5000:].count("tried") < 20


def test_the_first_turn_is_no_part_of_a_trial(scheduler_of):
    turns = turns_of(scheduler_of(STEADY, row("tried", Weight(0, 1, memory=10, trial=1))), 20)
    assert turns.count("tried") == 10


def test_of_two_that_compete_the_faster_gets_more(scheduler_of):
    weight = Weight(0.01, 1, competes=True)
    scheduler = scheduler_of(row("fast", weight, gain=4), row("slow", weight, gain=1))
    turns = Counter(turns_of(scheduler, 1000))
    assert turns["fast"] == pytest.approx(4 * turns["slow"], rel=0.1)
    assert scheduler.earnings()["fast"] == (TURN * turns["fast"], 0, 4 * turns["fast"], 0)


def test_a_delay_a_promise_and_retirement(scheduler_of):
    late, gone = row("late", Weight(0, 0, delay=50 * TURN), promise=3), row("gone", Weight(1, 1), turns=0)
    turns = turns_of(scheduler_of(STEADY, late, gone), 450)
    assert (set(turns[:50]), turns.count("late")) == ({"steady"}, pytest.approx(300, abs=2))


def test_a_weight_can_depend_on_whether_the_model_rejects_the_heuristics(scheduler_of):
    scheduler = scheduler_of(STEADY, row("reserve", Weight(1, 1).scaled(0, if_rejected=3)))
    episodes = scheduler.episodes()
    assert set(itertools.islice(episodes, 20)) == {"steady"}
    scheduler._state.acceptance = -1
    assert list(itertools.islice(episodes, 100)).count("reserve") == pytest.approx(75, abs=1)
