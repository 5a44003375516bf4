"""Shrinks a set that is infeasible until each member is needed.

Halves are dropped while they can be, so few tests find a few culprits, as in Junker, QuickXplain, 2004.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable
from enum import Enum, auto
from typing import Generic, TypeAlias, TypeVar

T = TypeVar("T", bound=Hashable)
GROWTH = 4


class Verdict(Enum):
    """On a subset that was not shown to be infeasible."""

    FEASIBLE = auto()
    TOO_HARD = auto()
    UNTESTABLE = auto()


Test: TypeAlias = Callable[[list[T], int], Collection[T] | Verdict]


class Shrinking(Generic[T]):
    """`members` is proved infeasible at all times, so a test may raise to end the work."""

    def __init__(self, members: list[T]) -> None:
        self.members = members
        self.needed: set[T] = set()
        self._feasible: set[frozenset[T]] = set()

    def is_minimal(self) -> bool:
        return len(self.needed) == len(self.members)

    def run(self, test: Test[T], effort: int) -> None:
        """`test(subset, effort)` gives an infeasible part of the subset. What is too hard is tried again last."""
        groups = [self.members]
        while groups := self._drop(groups, test, effort):
            effort *= GROWTH

    def _drop(self, groups: list[list[T]], test: Test[T], effort: int) -> list[list[T]]:
        postponed = []
        while groups:
            present = set(self.members)
            group = [member for member in groups.pop() if member in present]
            if not group:
                continue
            rest = frozenset(present.difference(group))
            subset = [member for member in self.members if member in rest]
            verdict = Verdict.FEASIBLE if rest in self._feasible else test(subset, effort)
            if not isinstance(verdict, Verdict):
                core = {*verdict, *self.needed}
                self.members = [member for member in subset if member in core]
            elif len(group) > 1:
                groups += group[: len(group) // 2], group[len(group) // 2 :]
                self._feasible.update([rest] * (verdict == Verdict.FEASIBLE))
            elif verdict == Verdict.FEASIBLE:
                self.needed.update(group)
            elif verdict == Verdict.TOO_HARD:
                postponed.append(group)
        return postponed
