"""The bounds under which an inference is judged."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import inf

Literal = tuple[int, int]
Bound = float  # an int, or an infinity
_UNBOUNDED = -(2**63 - 1)


class BoundsBox:
    """The root's bounds, tightened by some literals. Views 2k and 2k + 1 are each other's negation."""

    def __init__(self, root_lower: Callable[[int], int], literals: Iterable[Literal]) -> None:
        self._root_lower = root_lower
        self._lower: dict[int, int] = {}
        for literal in literals:
            self.assume(literal)

    def copy(self) -> BoundsBox:
        return BoundsBox(self._root_lower, self._lower.items())

    def assume(self, literal: Literal) -> None:
        view, bound = literal
        self._lower[view] = max(bound, self._lower.get(view, bound))

    def mentions(self, view: int) -> bool:
        return view in self._lower or view ^ 1 in self._lower

    def low(self, view: int) -> Bound:
        bound = max(self._root_lower(view), self._lower.get(view, _UNBOUNDED))
        return -inf if bound == _UNBOUNDED else bound

    def high(self, view: int) -> Bound:
        return -self.low(view ^ 1)

    def is_capped(self, view: int) -> bool:
        """Whether the literals lower the view's upper bound."""
        return self.high(view) < -self._root_lower(view ^ 1)

    def holds(self, literal: Literal) -> bool:
        return self.low(literal[0]) >= literal[1]

    def refutes(self, literal: Literal) -> bool:
        return self.high(literal[0]) < literal[1]

    def is_empty(self) -> bool:
        return any(self.low(view) > self.high(view) for view in self._lower)
