"""What is left of each budget that modes draw on."""

from __future__ import annotations

from cython import double, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import Demand
from cython.cimports.fzn_solver.native import i32, vector

from fzn_solver.heuristics.instance import Instance


class Budgets:
    def __init__(self, instance: Instance) -> None:
        for limit in instance.budgets:
            self.limits.push_back(limit)
        for mode in instance.modes():
            self.spending.resize(self.spending.size() + 1)
            for budget, amount in mode.spending:
                self.spending.back().push_back(Demand(amount, 0, budget, 0))

    def tally(self, modes: pointer[vector[i32]]) -> None:
        """Start again from these modes, one for each activity."""
        self.spare = self.limits
        for activity in range(0 if self.limits.empty() else modes.size()):
            self.pay(modes[0][activity], 1)

    def exchange(self, old_mode: i32, new_mode: i32) -> None:
        self.pay(old_mode, -1)
        self.pay(new_mode, 1)

    def pay(self, mode: i32, sign: i32) -> None:
        for demand in self.spending[mode]:
            self.spare[demand.resource] -= sign * demand.amount

    def overspent(self) -> double:
        total: double = 0
        for spare in self.spare:
            total += max(-spare, 0)
        return total

    def overspent_after(self, old_mode: i32, new_mode: i32) -> double:
        self.exchange(old_mode, new_mode)
        total = self.overspent()
        self.exchange(new_mode, old_mode)
        return total
