"""A task, as the views that the scheduling rules read."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.engine.literals import Literal, View, minus

NO_WINDOW: View = -1
FAR = 2**61
LATEST_TIME = FAR // 2
LONGEST_TOTAL = FAR // 4


class Side(NamedTuple):
    """A time that is `view + offset` if the task is present.

    An optional task's view cannot be tightened while the task may still be absent. Its `window`
    can: a private variable that equals the time if the task is present, and its own maximum if not.
    So `window >= t` is an ordinary literal that says "absent, or no earlier than t".
    """

    view: View
    offset: int = 0
    window: View = NO_WINDOW


class PostedTask(NamedTuple):
    """`head` is the start and `tail` is minus the end, so swapping them reverses time."""

    head: Side
    tail: Side
    duration: View
    present: Literal

    def mirrored(self) -> PostedTask:
        return PostedTask(self.tail, self.head, self.duration, self.present)

    def views(self) -> list[View]:
        """Those whose lower bounds narrow the task or make it present."""
        (head, _, early), (tail, _, late), duration, (presence, _) = self
        windows = [] if early == late == NO_WINDOW else [w for w in (early, late) if w != NO_WINDOW]
        return [head, tail, minus(head), minus(tail), *windows, duration, presence]
