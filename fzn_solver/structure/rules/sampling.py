"""Keeps a rule from reading all of a large model that does not have its wording."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")
SAMPLE_SIZE = 40


def sample_of(candidates: Sequence[T]) -> list[T]:
    """Evenly spaced, since MiniZinc keeps the constraints of one item together. Empty if there are few anyway."""
    if len(candidates) <= 2 * SAMPLE_SIZE:
        return []
    return [candidates[(2 * k + 1) * len(candidates) // (2 * SAMPLE_SIZE)] for k in range(SAMPLE_SIZE)]
