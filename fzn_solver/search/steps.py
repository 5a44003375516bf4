"""The objective step: how far an episode asks a bound to move."""

from __future__ import annotations

SHRINKING = 4


class ObjectiveStep:
    """It doubles after a success and shrinks after a failure, so that a long way takes few episodes."""

    def __init__(self, size: int) -> None:
        self.size = size

    def adapt(self, distance: int, *, has_succeeded: bool) -> None:
        """Note whether the bound could be moved by this distance."""
        self.size = 2 * distance if has_succeeded else distance // SHRINKING
