"""Ways to pick some of a list at random."""

from __future__ import annotations

from typing import TypeVar

from fzn_solver.heuristics.random import Random

Item = TypeVar("Item")


def sample(items: list[Item], count: int, random: Random) -> list[Item]:
    items = items[:]
    for k in range(count := max(0, min(count, len(items)))):
        other = k + random.below(len(items) - k)
        items[k], items[other] = items[other], items[k]
    return items[:count]


def stretch(items: list[Item], count: int, random: Random) -> list[Item]:
    """Return so many items in a row. The two ends come up as often as the middle."""
    if count <= 0 or not items:
        return []
    first = min(max(random.below(len(items) + count) - count, 0), max(len(items) - count, 0))
    return items[first : first + count]
