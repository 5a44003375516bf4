"""Sequences of conflict limits."""

from __future__ import annotations

from collections.abc import Iterator

NEVER = 2**60


def luby(scale: int) -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993), by Knuth's reluctant doubling."""
    u = v = 1
    while True:
        yield scale * v
        u, v = (u + 1, 1) if u & -u == v else (u, 2 * v)


def geometric(base: float, scale: int) -> Iterator[int]:
    limit = float(scale)
    while True:
        yield int(limit)
        limit = min(limit * base, NEVER)
