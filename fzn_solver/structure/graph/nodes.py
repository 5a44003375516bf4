"""The graph as plain data: its nodes, the arcs that push derived nodes, and what the moves keep true."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from fzn_solver.flatzinc.model import IntSet, Variable

Operand: TypeAlias = "tuple[GraphNode, int, int]"
"""A node times a scale, plus an offset. A truth is an operand that is 0 or 1."""

LARGEST_VALUE = 2**52  # of a node
LARGEST_SUM = 2**58  # of the magnitudes of a node's operands


class Unsuitable(Exception):
    """The model's numbers are too large for arithmetic in machine words."""


class Op(Enum):
    """How a node gets its value. Where the operands are summed, the node's constant is one more term."""

    DECISION = auto()  # from the search
    DERIVED = auto()  # the least that its floor, arcs and resources allow
    SUM = auto()
    CHECK = auto()  # a sum that nothing reads
    AT_MOST_ZERO = auto()  # whether the sum is
    IS_ZERO = auto()
    AT_MOST = auto()  # whether the one operand is, against the constant
    EQUALS = auto()
    MAXIMUM = auto()
    PRODUCT = auto()
    QUOTIENT = auto()
    POWER = auto()
    LOOKUP = auto()  # in its table, counted from 0
    ELEMENT = auto()  # of its array, counted from 0
    ARRAY = auto()  # has no value: it holds the cells that elements and arcs index
    DUPLICATES = auto()  # how many operands repeat an earlier one
    STRAYS = auto()  # how many successors lie off the circuit; with a constant of 1, a loop may
    OVERLOAD = auto()  # the area above a capacity; the further operands are pairs of a time and a change
    NORM = auto()  # a mean that leans to the greatest, of the sums of pairs of operands


class GraphNode:
    """A value between `low` and `high`. What lies beyond them is cut off, and counts as a violation."""

    __slots__ = (
        *("allowed", "array", "constant", "high", "is_checked", "low"),
        *("number", "op", "operands", "parts", "table"),
    )

    def __init__(
        self, number: int, op: Op, operands: Sequence[Operand], constant: int, low: int, high: int
    ) -> None:
        self.number = number
        self.op = op
        self.operands = operands
        self.constant = constant
        self.low = low
        self.high = high
        self.is_checked = False
        """Whether its bounds are tighter than its operands make certain."""
        self.allowed: IntSet | None = None
        """The values of a decision, if they are not all between its bounds."""
        self.table: Sequence[int] = ()
        self.array: GraphNode | None = None
        self.parts: Sequence[Operand] = ()
        """The truths of which it is the conjunction, if it is one."""

    def is_boolean(self) -> bool:
        return self.high - self.low == 1

    def domain(self) -> IntSet:
        return self.allowed or IntSet([(self.low, self.high)])


class PushKind(Enum):
    LEAST = auto()  # the target is at least the source plus the lag
    LOOSE = auto()  # the same on a cycle, where the target does not wait for the source to be evaluated
    EXACT = auto()  # the target equals the source plus the lag, whatever its floor
    IF_EARLIER = auto()  # as LEAST, but only if the source is earlier in the list
    WINDOW = auto()  # the target is at most the lag, or else at least the source


class Push(NamedTuple):
    """An arc. While its guard holds, it raises its target, which is a node or the indexed cell of an array."""

    kind: PushKind
    target: GraphNode
    source: Operand
    lag: Operand
    guard: Operand
    pointer: Operand | None = None
    """The index, if the target is an array."""


class ListKind(Enum):
    MACHINE = auto()  # a task follows the one before it in the list
    CAPACITY = auto()  # a task takes the first gap that those before it leave
    PLANE = auto()  # the same for a box, which also covers a lane across


class Booking(NamedTuple):
    """An interval on a resource. It is not there while its amount is zero."""

    start: Operand
    length: Operand
    amount: Operand
    """A demand or, on a plane, the width of the lane."""
    lane: Operand
    slot: int = 0
    """Its row and column in the set-up times."""


class ListResource(NamedTuple):
    kind: ListKind
    capacity: Operand
    bookings: Sequence[Booking]
    downtimes: Sequence[tuple[int, int, int]] = ()
    """The start, end and demand of each task that is fixed."""
    setups: Sequence[Sequence[int]] = ()


class Ring(NamedTuple):
    """Successors that the moves keep a circuit."""

    successors: Sequence[Operand]
    """Counted from 0. Each is a decision, or a constant."""
    is_partial: bool
    """Whether a stop may stay out of it, as its own successor."""
    may_split: bool = False
    """Whether it may be several cycles, since the model only asks that the successors differ."""
    depots: Sequence[int] = ()
    """The stops at which one route ends and the next begins."""
    times: Sequence[Operand] = ()
    """When each stop is visited, if the model says."""
    neighbours: Sequence[Sequence[int]] = ()
    """For each stop, the cheapest successors."""
    cells: Mapping[GraphNode, int] = {}
    """The stop to which each cell of an array that the successors index belongs."""
    companions: Sequence[Sequence[GraphNode | None]] = ()
    """Arrays with a label for each stop, such as its shift or day, which neighbours tend to share."""


class Arrangement(NamedTuple):
    """Decisions that the moves keep distinct."""

    cells: Sequence[GraphNode]
    values: Sequence[int]
    """At least as many as there are cells."""


class Grid(NamedTuple):
    """One of the user's arrays of decisions, row by row. A cell that is no decision is None."""

    width: int
    cells: Sequence[GraphNode | None]


class Counterpart(NamedTuple):
    """A variable of the model, or one member of a set, that is the value of a node."""

    node: GraphNode
    variable: Variable
    member: int | None = None


Recovery: TypeAlias = Callable[[Mapping[GraphNode, int]], int]
"""Gives a decision that the model lacks, from the values of the nodes that have a counterpart."""


class Graph(NamedTuple):
    nodes: Sequence[GraphNode]
    """By number. The first is the constant 0."""
    levels: Sequence[int]
    """By number. A node depends only on those of lower levels, and on those of its own block."""
    blocks: Sequence[Sequence[GraphNode]]
    """Nodes that depend on each other, or share a resource. Their order is part of a solution."""
    pushes: Sequence[Push]
    resources: Sequence[ListResource]
    rings: Sequence[Ring]
    arrangements: Sequence[Arrangement]
    grids: Sequence[Grid]
    labels: Sequence[GraphNode]
    """The derived nodes for which a lower value is no more natural than a higher one."""
    ideals: Mapping[GraphNode, int]
    """For a derived node with a cost of earliness, the value from which that is least."""
    places: Mapping[GraphNode, GraphNode]
    """For a task that only arcs keep apart from others, the decision that says from which, such as its machine."""
    objective: Operand
    """What is minimised."""
    smoothing: Operand
    """The objective's maxima as norms, which also fall when an operand other than the greatest does."""
    limits: Sequence[GraphNode]
    """A check on each earlier goal, whose upper bound the search sets."""
    counterparts: Sequence[Counterpart]
    recoveries: Mapping[GraphNode, Recovery]
