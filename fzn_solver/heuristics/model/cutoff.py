"""Learns how far a move may delay the derived nodes, and still turn out to be accepted.

Most moves are rejected, and most of those push all that follows. Giving them up early saves most of the work.
"""

from __future__ import annotations

from cython import declare, double
from cython.cimports.fzn_solver.native import INF, exp, i64

STEP = declare(double, 0.02)  # of the limit's logarithm, for one accepted move beyond it
SAMPLE = declare(i64, 24)  # one move in so many has no limit


class Cutoff:
    """Its limit follows a high quantile of the delays of accepted moves (Robbins and Monro, 1951)."""

    def __init__(self, lost: double) -> None:
        self.lost = lost
        self.limit = 1

    def limit_for(self, move: i64) -> double:
        return INF if move % SAMPLE == 0 else self.limit

    def weight_of(self, delay: double) -> double:
        """Return how many moves one that was evaluated whole stands for, counting those that were given up."""
        return SAMPLE if delay > self.limit else 1

    def observe(self, delay: double) -> None:
        """Note the peak delay of an accepted move."""
        if delay > self.limit:
            self.limit *= exp(STEP * SAMPLE * (1 - self.lost))
        elif delay > 0:
            self.limit *= exp(-STEP * self.lost)
