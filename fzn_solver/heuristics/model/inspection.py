"""The state of local search as plain data. Nodes are given by their numbers."""

from typing import NamedTuple


class Inspection(NamedTuple):
    values: list[int]
    """That of a decision may lie outside its domain, and that of a dormant node is stale."""
    dormant: set[int]
    floors: dict[int, tuple[int, int]]
    """For each derived node, its floor and its lift."""
    order: list[int]
    dormant_resources: set[int]
    violations: dict[int, int]
    """Those of the graph's own nodes. An arc from later in the list counts apart from them."""
    is_sound: bool
    """Whether nothing at all is violated."""
