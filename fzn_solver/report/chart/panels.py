"""A chart as plain shapes, which a picture and a page draw alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

# Light enough for dark text. Neighbours differ in hue.
PALETTE = (
    "#8fb8de",
    "#f9b872",
    "#8fd19e",
    "#f29c9c",
    "#c5b0e0",
    "#d2b48c",
    "#f5b8dc",
    "#b5c99a",
    "#dede7c",
    "#86d5de",
    "#6f9fd8",
    "#ee9b55",
    "#6cbf84",
    "#e8808a",
    "#ab92d6",
    "#e6d5b8",
    "#e397c8",
    "#a3b1bd",
    "#f7e08b",
    "#bde6d8",
)
DOWNTIME = "#dcdcdc"
INK = "#222222"
LINE_COLOURS = {
    "load": "#3b78b5",
    "capacity": "#c0392b",
    "minimum": "#c0392b",
    "best": "#3b78b5",
    "bound": "#c0392b",
}


class Bar(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float
    label: str
    details: list[str]
    colour: str


class Steps(NamedTuple):
    """Each y holds from its x until the next."""

    name: str  # a key of LINE_COLOURS
    xs: Sequence[float]
    ys: Sequence[float]


class Panel(NamedTuple):
    title: str
    x_title: str  # panels with the same one share their x axis; boxes have none
    x_range: tuple[float, float]
    y_range: tuple[float, float]  # from the bottom to the top
    height: int  # in pixels
    bars: Sequence[Bar] = ()
    lines: Sequence[Steps] = ()
    lanes: Sequence[tuple[str, float, float]] = ()  # name, from and to


class Chart(NamedTuple):
    title: str
    panels: list[Panel]


def padded(low: float, high: float, share: float) -> tuple[float, float]:
    """A range with some room at both ends, and never empty, even where floats are far apart."""
    room = max(share * (high - low or 1), abs(high) * 1e-12)
    return low - room, high + room
