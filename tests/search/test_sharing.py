"""How work is shared among arms."""

import itertools
from collections import Counter

import pytest
from fzn_solver.search.sharing import Arm, share

TURN = 100_000


def turns_of(count, **arms):
    """Each arm is its gain per turn, or None to retire, and its settings. Gives the name of each turn's arm."""
    totals = Counter()

    def arm(name, gain, settings):
        def turn():
            if gain is not None:
                totals.update(work=TURN, gains=gain)
                yield name

        return Arm(turn, **settings)

    sharing = share(
        [arm(name, *own) for name, own in arms.items()], lambda: totals["work"], lambda: totals["gains"]
    )
    return list(itertools.islice(sharing, count))


STEADY = (0, {"least": 1, "most": 1})


def test_an_arm_that_never_pays_falls_to_its_least_share():
    turns = turns_of(3000, steady=STEADY, idle=(0, {"least": 0.01, "most": 1}))
    assert (turns[:20].count("idle"), turns[1000:].count("idle")) == (10, pytest.approx(20, abs=1))


def test_of_competing_arms_the_faster_gets_more():
    settings = {"least": 0.01, "most": 1, "competes": True}
    turns = Counter(turns_of(1000, fast=(4, settings), slow=(1, settings)))
    assert turns["fast"] == pytest.approx(4 * turns["slow"], rel=0.1)


def test_a_delay_a_promise_and_retirement():
    late = (0, {"least": 0, "most": 0, "delay": 50 * TURN, "promise": lambda: 3})
    turns = turns_of(450, steady=STEADY, late=late, gone=(None, STEADY[1]))
    assert (set(turns[:50]), turns.count("late")) == ({"steady"}, pytest.approx(300, abs=2))
