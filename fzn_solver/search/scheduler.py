"""Runs a plan: shares the work among its subsolvers, by how recently and how well each has paid."""

from __future__ import annotations

from collections.abc import Iterator
from math import exp

from fzn_solver.search.episode import Episode
from fzn_solver.search.plan import PlanRow
from fzn_solver.search.state import State

LEAST_PACE_WORK = 100_000  # so that one lucky turn does not set the pace


class Account:
    """A subsolver with its credit, which is the work that it is owed, and its recent gains."""

    def __init__(self, row: PlanRow, state: State) -> None:
        self.name, self.subsolver, self.terms = row.name, row.make(state), row.weight
        self.credit = 0.0
        self._params = state.params.scheduler
        self._last_success = row.weight.delay
        self._gain = self._work = 0.0

    def record(self, age: int, work: int, gain: int) -> None:
        self.credit -= work
        self._gain += gain
        self._work += work
        if gain:
            self._last_success = age

    def fade(self, factor: float) -> None:
        self._gain *= factor
        self._work *= factor

    def pace(self) -> float:
        return self._gain / (self._work + LEAST_PACE_WORK)

    def weight(self, age: int, best_pace: float) -> float:
        terms, params = self.terms, self._params
        if age < terms.delay:
            return 0
        freshness: float = min(1.0, terms.memory * (self._last_success + params.grace) / max(age, 1)) ** 2
        standing = max(params.least_standing, self.pace() / best_pace) if terms.competes and best_pace else 1
        return terms.scale * max(terms.least, terms.most * freshness * standing, self.subsolver.promise())


class Scheduler:
    """The work of each turn is credited to all subsolvers by weight, and the one that is owed most goes next."""

    def __init__(self, state: State, plan) -> None:
        self.name = ""
        """Of the subsolver whose turn it is."""
        self._state = state
        self._plan = plan

    def episodes(self) -> Iterator[Episode]:
        state, began = self._state, self._state.work()
        for row in self._plan().opening:
            self.name = row.name
            yield from row.make(state).turn()
        accounts = [Account(row, state) for row in self._plan().searching]
        searching = self._share(accounts)
        while state.best is None or len(accounts) == 1:
            yield next(searching)
        state.episode_work = max(state.episode_work, 3 * (state.work() - began))
        accounts += [Account(row, state) for row in self._plan().improving]
        lead = max(account.terms.lead for account in accounts)
        for account in accounts:
            account.credit = account.terms.lead - lead
        yield from self._share(accounts)

    def _share(self, accounts: list[Account]) -> Iterator[Episode]:
        state, origin = self._state, self._state.work()
        while True:
            began, gained, is_retired = state.work(), state.gains, True
            due = (account for account in accounts if account.terms.delay <= began - origin)
            account = max(due, key=lambda account: account.credit)
            self.name = account.name
            for episode in account.subsolver.turn():
                is_retired = False
                yield episode
            age, spent = state.work() - origin, state.work() - began + 1
            account.record(age, spent, state.gains - gained)
            self._credit(accounts, age, spent)
            if is_retired:
                accounts.remove(account)

    def _credit(self, accounts: list[Account], age: int, work: int) -> None:
        params, best_pace = self._state.params.scheduler, max(account.pace() for account in accounts)
        weights = [account.weight(age, best_pace) for account in accounts]
        rate, fading = work / sum(weights), exp(-work / (params.gain_lifetime * age + params.grace))
        for account, weight in zip(accounts, weights, strict=True):
            account.credit += rate * weight
            account.fade(fading)
