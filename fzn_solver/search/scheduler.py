"""Runs the plan: shares the work among its subsolvers by how recently and how well each has paid."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import exp

from fzn_solver.errors import InputError
from fzn_solver.search.earnings import Earnings
from fzn_solver.search.episode import Episode
from fzn_solver.search.features import features_of
from fzn_solver.search.params import VARIABLE
from fzn_solver.search.plan import plan_for
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Plan, PlanRow

LEAST_PACE_WORK = 100_000  # so that one lucky turn does not set the pace


class Account:
    """A subsolver with its credit, which is the work that it is owed, and its recent gains."""

    def __init__(self, row: PlanRow, state: State) -> None:
        self.name, self.subsolver, self.terms = row.name, row.make(state), row.weight
        self.credit = row.weight.lead if row.weight.is_eager else 0.0
        self._state = state
        self._last_success = row.weight.delay
        self._gain = self._work = 0.0
        self._total_work = self._work_at_success = 0

    def record(self, age: int, work: int, gain: int) -> None:
        age = self._own(age)
        self.credit -= work
        self._gain += gain
        self._work += work
        is_first = not self._total_work
        self._total_work += work
        if is_first:  # which pays for setting up, and so is no part of a trial
            self._work_at_success = work
        if gain:
            self._last_success, self._work_at_success = age, self._total_work

    def fade(self, factor: float) -> None:
        self._gain *= factor
        self._work *= factor

    def pace(self) -> float:
        """Return its recent gain per work."""
        return self._gain / (self._work + LEAST_PACE_WORK)

    def _own(self, age: int) -> int:
        return self._state.work() if self.terms.is_eager else age

    def is_due(self, age: int) -> bool:
        return self.terms.delay <= self._own(age) and self.scale() > 0

    def scale(self) -> float:
        return self.terms.scale if self._state.acceptance >= 0 else self.terms.scale_if_rejected

    def freshness(self, age: int) -> float:
        """Return 1 while its last solution is recent, and less from then on."""
        if self.terms.trial:
            success, now = self._work_at_success + self.terms.trial, self._total_work
        else:
            success, now = self._last_success + self._state.params.scheduler.grace, self._own(age)
        return min(1.0, self.terms.memory * success / max(now, 1)) ** 2

    def weight(self, age: int, best_pace: float) -> float:
        terms, freshness = self.terms, self.freshness(age)
        standing = max(terms.least_standing, self.pace() / best_pace) if terms.competes and best_pace else 1
        most = terms.most * min(1, self._own(age) / terms.prime) if terms.prime else terms.most
        return self.scale() * max(terms.least, most * freshness * standing, self.subsolver.promise())


class Scheduler:
    """The work of each turn is credited to all subsolvers by weight, and the one that is owed most goes next."""

    def __init__(self, state: State, warn: Callable[[str], None]) -> None:
        self.name = ""
        """The subsolver whose turn it is."""
        self._state = state
        self._warn = warn
        self._earnings: dict[str, Earnings] = {}
        self._last_reading = self._reading()

    def episodes(self) -> Iterator[Episode]:
        state, plan = self._state, self._plan()
        for row in plan.opening:
            self._turn_to(row.name)
            yield from row.make(state).turn()
        accounts = [Account(row, state) for row in plan.searching]
        searching = self._share(accounts)
        while state.best is None or not plan.improving:
            yield next(searching)
        accounts += [Account(row, state) for row in plan.improving]
        for account in accounts:
            if not account.terms.is_eager:
                account.credit = account.terms.lead if state.acceptance >= 0 else 0
        yield from self._share(accounts)

    def earnings(self) -> dict[str, Earnings]:
        self._turn_to(self.name)
        return {name: own for name, own in self._earnings.items() if name}

    @contextmanager
    def crediting_nobody(self) -> Iterator[None]:
        """Within the block, what happens is the doing of another worker."""
        name = self.name
        self._turn_to("")
        yield
        self._turn_to(name)

    def _plan(self) -> Plan:
        """Return the plan's rows that apply and have not been dropped."""
        plan, dropped = plan_for(features_of(self._state), self._state.params), self._state.params.drop
        for name in set(dropped) - {row.name for rows in plan for row in rows if row.applies}:
            self._warn(f"{VARIABLE} drops '{name}', which is not in this model's plan")
        return Plan(*([row for row in rows if row.applies and row.name not in dropped] for rows in plan))

    def _share(self, accounts: list[Account]) -> Iterator[Episode]:
        state, origin = self._state, self._state.work()
        while True:
            began, gained, is_retired = state.work(), state.gains, True
            account = max(_in_the_running(accounts, began - origin), key=lambda account: account.credit)
            self._turn_to(account.name)
            for episode in account.subsolver.turn():
                is_retired = False
                yield episode
            age, spent = state.work() - origin, state.work() - began + 1
            account.record(age, spent, state.gains - gained)
            self._credit(_in_the_running(accounts, age), age, spent)
            if is_retired:
                accounts.remove(account)

    def _credit(self, accounts: list[Account], age: int, work: int) -> None:
        params, best_pace = self._state.params.scheduler, max(account.pace() for account in accounts)
        weights = [account.weight(age, best_pace) for account in accounts]
        rate, fading = work / (sum(weights) or 1), exp(-work / (params.gain_lifetime * age + params.grace))
        for account, weight in zip(accounts, weights, strict=True):
            account.credit += rate * weight
            account.fade(fading)

    def _turn_to(self, name: str) -> None:
        """Put all that has happened since the last call down to the subsolver whose turn it was."""
        now, before = self._reading(), self._last_reading
        work, solutions, gain, rise = (a - b for a, b in zip(now, before, strict=True))
        earned = Earnings(work, solutions, gain, bounds=int(rise > 0))
        self._earnings[self.name] = self._earnings.get(self.name, Earnings()).plus(earned)
        self.name, self._last_reading = name, now

    def _reading(self) -> tuple[int, int, int, int]:
        state = self._state
        return state.work(), state.solutions, state.gains, state.problem.engine.root_lower(state.objective)


def _in_the_running(accounts: list[Account], age: int) -> list[Account]:
    """Return those that are past their delay, and have any weight."""
    due = [account for account in accounts if account.is_due(age)]
    if not due:
        raise InputError(f"{VARIABLE} leaves no subsolver that can run")
    return due
