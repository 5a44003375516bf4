"""What the schedule in a model is, as plain data. Posting, search and charts all read this."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Final, NamedTuple, TypeAlias

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.structure.normal.curves import Piece
from fzn_solver.structure.normal.linear import Linear

Cell: TypeAlias = Variable | int
"""A constant, or a variable: the model's own, or one that recovery has defined."""


class TaskMode(NamedTuple):
    """One way to carry out a task. If present, it has the task's start and length."""

    start: Cell
    length: Cell
    presence: Cell
    values: Mapping[Variable, int]
    """What choosing it fixes, among the task's demands and the lags that follow it."""


class Task:
    """An interval of time. If it is present and has modes, exactly one of them is."""

    __slots__ = ("length", "modes", "presence", "source", "start")

    def __init__(
        self,
        start: Cell,
        length: Cell,
        presence: Cell = True,
        modes: Sequence[TaskMode] = (),
        source: Constraint | None = None,
    ) -> None:
        self.start: Final = start
        self.length: Final = length
        self.presence: Final = presence
        self.modes: Final = modes
        self.source: Final = source  # the `alternative` that states the modes, if there is one

    def __repr__(self) -> str:
        return f"Task({self.start}, {self.length}, {self.presence}, {len(self.modes)} modes)"


class Use(NamedTuple):
    """A task on a resource, in any mode or only in one."""

    task: Task
    mode: int | None = None
    demand: Cell = 1
    condition: Cell = True
    """Where a model limits a resource for part of the horizon: that the task reaches into that part."""

    def interval(self) -> Task | TaskMode:
        return self.task if self.mode is None else self.task.modes[self.mode]


class Kind(Enum):
    MACHINE = auto()  # one task at a time
    CAPACITY = auto()  # at each instant, the demands sum to at most the capacity
    STOCK = auto()  # tasks fill and drain it, up to the capacity
    LANE = auto()  # tasks overlap in some ways only


class Role(Enum):
    POSTED = auto()  # from this description
    IMPLIED = auto()  # by other resources: posted for its bounds alone, and neither searched nor drawn
    DRAWN = auto()  # its constraint posts itself


class Setups(NamedTuple):
    """Between neighbours on a machine, by position among its uses."""

    between: Sequence[list[int]]
    first: list[int]  # on a machine that has been idle
    is_inside: bool = False  # the task that follows, which is longer by that much


class Change(NamedTuple):
    """A stock gains the amount so long after a task starts."""

    start: Cell
    delay: Linear
    amount: int
    presence: Cell = True


class Stock(NamedTuple):
    spare: int  # what it begins with, above its floor
    changes: Sequence[Change]
    floor: int = 0


class Resource(NamedTuple):
    kind: Kind
    name: str  # what to call it if the model does not say
    sources: Sequence[Constraint]
    uses: Sequence[Use] = ()
    capacity: Cell = 1
    role: Role = Role.POSTED
    ignores_empty: bool = True
    """Whether a task of no length may lie inside another."""
    is_upper: bool = True
    """If not, the capacity is the least load while anything runs."""
    chosen_by: tuple[Cell, int] | None = None
    """A variable that picks among machines, and its value for this one."""
    setups: Setups | None = None
    stock: Stock | None = None
    positions: Sequence[int] = ()
    """If one global states the resource: for each use, which of that global's starts it has. For names only."""


class Separation(NamedTuple):
    """If both are present, one ends by the time the other starts, less a set-up."""

    first: Use
    second: Use
    setups: tuple[Linear, Linear]  # after the first, and after the second
    is_stated: bool  # by constraints that stay in the model, so that it needs no posting


class Precedence(NamedTuple):
    """before + lag <= after. A time is the start of a task, or a milestone such as the makespan."""

    before: Variable
    after: Variable
    lag: Linear


class Span(NamedTuple):
    """The whole lasts from the first start to the last end of the parts that are present."""

    whole: Task
    parts: Sequence[Task]
    source: Constraint


class Box(NamedTuple):
    origin: Sequence[Cell]
    size: Sequence[Cell]
    offset: Sequence[int]
    shape: tuple[Cell, int] | None = None  # the box is there only if this variable has this value


class Packing(NamedTuple):
    name: str
    boxes: Sequence[Box]
    source: Constraint


class Calendar(NamedTuple):
    starts: Sequence[Piece]  # the allowed ones
    sets_length: bool  # to each piece's value, as when a break pauses the task


class TimeCost(NamedTuple):
    """A piecewise linear function of a time or, if that is a task's start, perhaps of its end."""

    time: Variable
    is_end: bool
    pieces: Sequence[Piece]
    if_present: bool
    is_held: bool = False  # whether it belongs to an earlier goal


class ModeCost(NamedTuple):
    """An amount for each mode of a task or, if it is optional, for present and for absent."""

    task: Task
    amounts: Sequence[int]


class Budget(NamedTuple):
    shares: Sequence[ModeCost]
    limit: int


class Objective(NamedTuple):
    """What is minimised is the sum of these and, unless `is_exact`, of something left over."""

    time_costs: Sequence[TimeCost] = ()
    mode_costs: Sequence[ModeCost] = ()
    constant: int = 0
    is_exact: bool = False

    def makespan(self) -> Variable | None:
        """The time that the model wants early, if that is its whole objective."""
        if not self.is_exact or self.mode_costs or len(self.time_costs) != 1:
            return None
        time, is_end, pieces, *_ = self.time_costs[0]
        return time if not is_end and all(piece.slope > 0 for piece in pieces) else None


class Schedule(NamedTuple):
    """From `objective` on, the fields only guide the search, as do set-ups and stocks."""

    tasks: Sequence[Task] = ()
    resources: Sequence[Resource] = ()
    separations: Sequence[Separation] = ()
    precedences: Sequence[Precedence] = ()
    spans: Sequence[Span] = ()
    packings: Sequence[Packing] = ()
    objective: Objective = Objective()
    held: Objective = Objective()
    """The sum of the earlier goals, which must not rise."""
    budgets: Sequence[Budget] = ()
    calendars: Mapping[Task, Calendar] = {}
    deadlines: Mapping[Task, int] = {}
    stretching: Mapping[Task, Cell] = {}
    """The tasks that last until another starts, as where there is no buffer, with that start."""
    has_one_order: bool = False
    """Whether all machines take the jobs in the same order."""
    shifts: Mapping[Variable, tuple[Variable, int]] = {}
    """The variables that recovery has defined as one of the model's plus a number. For names only."""

    def is_empty(self) -> bool:
        return not (self.tasks or self.resources or self.packings)

    def posted_resources(self) -> list[Resource]:
        return [resource for resource in self.resources if resource.role == Role.POSTED]
