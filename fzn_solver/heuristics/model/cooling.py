"""The temperature over time: cycles of geometric cooling that grow without end."""

from __future__ import annotations

from cython import bint, declare, double
from cython.cimports.fzn_solver.native import exp, i64, log

from fzn_solver.heuristics.model.thermostat import Thermostat
from fzn_solver.heuristics.params import LocalSearchParams

LONGEST_STREAK = declare(i64, 3)  # of cycles of one kind


class Cooling:
    """A hot cycle melts even the largest costs, and a warm one only shakes the small ones.

    The first are warm. The kind changes when a cycle gains no more than the last of the other kind did.
    """

    def __init__(self, size: i64, params: LocalSearchParams) -> None:
        self.thermostat = Thermostat()
        self.hot, self.warm, self.cold, self.growth = params.hot, params.warm, params.cold, params.growth
        self.length = params.first_cycle * size
        self.temperature = self.hottest = self.coldest = 1

    def is_over(self) -> bint:
        return self.moves > self.length

    def adapt(self) -> None:
        """Set both ends of the cycle by the rises seen lately, and the temperature by how far it has come."""
        share = self.hot if self.is_hot else self.warm
        self.hottest = self.thermostat.temperature_for(share, self.hottest, self.is_hot)
        self.coldest = self.thermostat.temperature_for(self.cold, self.coldest, False)
        self.thermostat.forget()
        progress: double = min(self.moves / self.length, 1.0)
        self.temperature = self.hottest * exp(log(min(self.coldest / self.hottest, 1.0)) * progress)

    def begin_cycle(self) -> None:
        self.streak += 1
        if self.gain <= self.other_gain or self.streak >= LONGEST_STREAK:
            self.is_hot, self.other_gain, self.streak = not self.is_hot, self.gain, 0
        self.other_gain /= 2 * self.growth  # gains shrink as the search goes on
        self.length *= self.growth
        self.moves, self.gain = 0, 0
