"""Finds the temperature at which a given share of the recent uphill moves would be accepted."""

from __future__ import annotations

from cython import bint, cast, declare, double
from cython.cimports.fzn_solver.native import exp, i32, i64, log

BUCKETS_PER_E = declare(double, 3.0)
BUCKETS = declare(i32, 140)  # enough for any rise
REMEMBERED = declare(double, 3000.0)  # rises
FIRST_STEP = declare(double, 4.0)  # of the search for a temperature, in its logarithm
BISECTIONS = declare(i32, 9)
UNREACHABLE = declare(double, 30.0)  # temperatures, from which a rise is never accepted


class Thermostat:
    """It keeps a histogram of the rises, on a logarithmic scale."""

    def __init__(self) -> None:
        self.counts.resize(BUCKETS, 0)
        self.totals.resize(BUCKETS, 0)

    def observe(self, rise: i64, weight: double) -> None:
        bucket: i32 = cast(i32, BUCKETS_PER_E * log(rise))
        self.counts[bucket] += weight
        self.totals[bucket] += weight * rise
        self.count += weight

    def temperature_for(self, share: double, guess: double, is_by_size: bint) -> double:
        """Return the temperature that accepts a share of the rises: by their number, or by their sum."""
        step = FIRST_STEP
        for _ in range(BISECTIONS if self.count > 0 else 0):
            is_hot: bint = self.accepted_at(guess, is_by_size) > share
            guess *= exp(-step if is_hot else step)
            step /= 2
        return guess

    def forget(self) -> None:
        if self.count > REMEMBERED:
            for bucket in range(BUCKETS):
                self.counts[bucket] *= REMEMBERED / self.count
                self.totals[bucket] *= REMEMBERED / self.count
            self.count = REMEMBERED

    def accepted_at(self, temperature: double, is_by_size: bint) -> double:
        accepted: double = 0
        total: double = 0
        for bucket in range(BUCKETS):
            weight = self.totals[bucket] if is_by_size else self.counts[bucket]
            total += weight
            if self.totals[bucket] < UNREACHABLE * temperature * self.counts[bucket]:
                accepted += weight * exp(-self.totals[bucket] / self.counts[bucket] / temperature)
        return accepted / total
