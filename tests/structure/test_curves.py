"""Each operation on curves against the same on their values."""

import itertools
import random

from support.generating import seeds

from fzn_solver.flatzinc.model import Variable
from fzn_solver.structure.normal.curves import Piece, curve_of
from fzn_solver.structure.normal.linear import alone

ROOT = alone(Variable("x", 0, "int", None, 0))


def random_curve(rng, slopes):
    edges = sorted(rng.sample(range(-9, 10), rng.randint(2, 6)))
    spans = [(low, high - 1) for low, high in itertools.pairwise(edges) if rng.random() < 0.9]
    return curve_of(ROOT, [Piece(*span, rng.choice(slopes), rng.randint(-4, 4)) for span in spans])


def test_operations():
    for seed in seeds(300):
        rng = random.Random(seed)
        f, g, step = (random_curve(rng, slopes) for slopes in (range(-3, 4), range(-3, 4), [0]))
        low, high = sorted(rng.sample(range(-9, 9), 2))
        ranges = [(low, high), (high + 2, high + 4)]
        for x in range(-10, 11):
            a, b, c = f.at(x), g.at(x), step.at(x)
            assert f.plus(g).at(x) == (None if None in (a, b) else a + b)
            assert f.maximum(g).at(x) == (None if None in (a, b) else max(a, b))
            assert f.times(step).at(x) == (None if None in (a, c) else a * c)
            assert f.truth_of_within(ranges).at(x) == (
                None if a is None else any(p <= a <= q for p, q in ranges)
            )
            assert f.truth_of_at_most_zero().at(x) == (None if a is None else a <= 0)
