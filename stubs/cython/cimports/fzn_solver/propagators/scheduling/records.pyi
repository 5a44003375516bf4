from dataclasses import dataclass

from cython.cimports.fzn_solver.engine.literal import Lit

@dataclass
class Side:
    offset: int
    view: int
    window: int

@dataclass
class Task:
    head: Side
    tail: Side
    present: Lit
    duration: int

@dataclass
class Timing:
    est: int
    ect: int
    lst: int
    lct: int
    length: int
    present: bool
    absent: bool

@dataclass
class ThetaNode:
    load: int
    ect: int
    gray_load: int
    gray_ect: int

@dataclass
class Segment:
    start: int
    height: int

def far() -> int: ...
def is_real(time: int) -> bool: ...
def empty_node() -> ThetaNode: ...
