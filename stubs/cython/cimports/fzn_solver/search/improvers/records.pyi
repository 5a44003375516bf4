from dataclasses import dataclass

@dataclass
class Link:
    lag: int
    other: int

@dataclass
class Need:
    demand: int
    resource: int

@dataclass
class Move:
    estimate: int
    activity: int
    mode: int
    position: int
