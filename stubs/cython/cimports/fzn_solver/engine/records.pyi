from dataclasses import dataclass

from cython.cimports.fzn_solver.engine.literal import Lit

DECISION: int
CLAUSES: int
DIFFERENCES: int
NONE: int
CHEAP: int
MODERATE: int
COSTLY: int
AT_ROOT_ONLY: int
PRIORITIES: int

@dataclass
class Event:
    bound: int
    old_bound: int
    view: int
    previous: int
    ordinal: int
    shortcut: int
    source: int
    token: int
    level: int

@dataclass
class Level:
    events: int
    notes: int
    saved: int

@dataclass
class ClauseHeader:
    size: int
    glue: int
    activity: float

@dataclass
class Watch:
    threshold: int
    blocker: Lit
    clause: int

@dataclass
class Buckets:
    base: int
    shift: int
    first: int
    count: int

@dataclass
class Edge:
    delta: int
    guard: Lit
    source: int
    target: int
    index: int

@dataclass
class Trigger:
    threshold: int
    edge: int

@dataclass
class Cause:
    gap: int
    view: int

@dataclass
class Visit:
    distance: int
    is_settled: bool

@dataclass
class Mark:
    needed: int
    tested: int
    seen: int
    verdict: int

@dataclass
class Equality:
    value: int
    lit: Lit

@dataclass
class Range:
    low: int
    high: int

@dataclass
class Disjunction:
    conditions: int
    cases: int
    end: int

@dataclass
class Arc:
    lit: Lit
    target: int

def is_below(entry: Equality, value: int) -> bool: ...
def ends_below(hole: Range, value: int) -> bool: ...
