"""What a list scheduler asks of the resources."""

from __future__ import annotations

from typing import Any

from cython.cimports.fzn_solver.native import i32, i64


class Calendar:
    def __init__(self, outline: Any) -> None:
        for mode in outline.modes():
            self.durations.push_back(mode.duration)

    def clear(self) -> None:
        pass

    def earliest_fit(self, mode: i32, time: i64) -> i64:
        return time

    def reserve(self, mode: i32, start: i64) -> None:
        """Follows the `earliest_fit` that gave this start."""
