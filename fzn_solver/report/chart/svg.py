"""Draws a chart as a picture, with Matplotlib."""

from __future__ import annotations

import warnings
from io import StringIO

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fzn_solver.report.chart.panels import INK, LINE_COLOURS, Bar, Chart, Panel

DPI = 72  # so that a point is a pixel
HEADER, ABOVE_PANEL, BELOW_PANEL, RIGHT_MARGIN = 34, 26, 26, 20
FONT_SIZE, LABEL_SIZES = 11, (10, 8, 7)
LETTER_WIDTH = 0.6  # of the font size
MOST_NAMED_LANES = 400
_STYLE = {
    "svg.fonttype": "none",  # text stays text, to be searched and copied
    "svg.hashsalt": "pyfzn",
    "text.parse_math": False,
    "font.size": FONT_SIZE,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica", "Arial"],
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),
    "axes.edgecolor": "#999999",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titley": 1,
}


def render(chart: Chart) -> str:
    """Places the panels itself, since Matplotlib's own layout would measure every label."""
    height = HEADER + sum(ABOVE_PANEL + panel.height + BELOW_PANEL for panel in chart.panels)
    longest = max((len(name) for panel in chart.panels for name, *_ in panel.lanes), default=0)
    left = 16 + max(longest, 7) * (LETTER_WIDTH + 0.05) * FONT_SIZE
    width = left + chart.width + RIGHT_MARGIN
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the viewer's fonts draw the text, not Matplotlib's
        figure = Figure(figsize=(width / DPI, height / DPI), dpi=DPI)
        figure.text(left / width, 1 - 22 / height, chart.title, size=15, weight="bold", color=INK)
        bottom = height - HEADER + BELOW_PANEL
        for panel in chart.panels:
            bottom -= BELOW_PANEL + ABOVE_PANEL + panel.height
            own_width = _width_of(panel, chart.width)
            axes = figure.add_axes((left / width, bottom / height, own_width / width, panel.height / height))
            _draw(axes, panel, own_width)
        picture = StringIO()
        figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
    return picture.getvalue()


def _width_of(panel: Panel, available: float) -> float:
    """Boxes keep their proportions, within reason."""
    if panel.x_title:
        return available
    (left, right), (bottom, top) = panel.x_range, panel.y_range
    return min(max(panel.height * (right - left) / (top - bottom), 200), available)


def _draw(axes: Axes, panel: Panel, width: float) -> None:
    axes.set(xlim=panel.x_range, ylim=panel.y_range)
    axes.set_title(panel.title, loc="left", size=FONT_SIZE + 1, color=INK)
    axes.xaxis.set_major_locator(MaxNLocator(int(width // 90), integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(panel.height // 30 + 1, integer=True, steps=[1, 2, 5, 10]))
    axes.grid(axis="x", color="#e4e4e4")
    if panel.lanes:
        _draw_lanes(axes, panel)
    for line in panel.lines:
        colour, xs, ys = LINE_COLOURS[line.name], list(map(float, line.xs)), list(map(float, line.ys))
        axes.step(xs, ys, "-" if line.name == "load" else "--", where="post", color=colour, linewidth=1.2)
        if line.name == "load":
            axes.fill_between(xs, ys, step="post", color=colour, alpha=0.3, linewidth=0)
    _draw_bars(axes, panel, width)


def _draw_lanes(axes: Axes, panel: Panel) -> None:
    named = panel.lanes[:: len(panel.lanes) // MOST_NAMED_LANES + 1]
    axes.set_yticks([(first + last) / 2 for _, first, last in named], [name for name, *_ in named])
    axes.tick_params(axis="y", length=0)
    stripes = [_corners(*panel.x_range, first, last) for _, first, last in panel.lanes[1::2]]
    axes.add_collection(PolyCollection(stripes, facecolors="#f4f4f4", linewidths=0, zorder=0), autolim=False)


def _draw_bars(axes: Axes, panel: Panel, width: float) -> None:
    x_scale = width / (panel.x_range[1] - panel.x_range[0])
    y_scale = panel.height / abs(panel.y_range[1] - panel.y_range[0])
    shapes = PolyCollection(
        [_corners(*bar[:4]) for bar in panel.bars],
        facecolors=[bar.colour for bar in panel.bars],
        # An outline would black out a thin bar, but is all there is to one of no length.
        edgecolors=[bar.colour if 0 < abs(bar.right - bar.left) * x_scale < 3 else INK for bar in panel.bars],
        linewidths=0.4,
        alpha=None if panel.x_title else 0.8,
    )
    axes.add_collection(shapes, autolim=False)
    for bar in panel.bars:
        _label(axes, bar, abs(bar.right - bar.left) * x_scale, abs(bar.top - bar.bottom) * y_scale)


def _label(axes: Axes, bar: Bar, width: float, height: float) -> None:
    """As large as fits, level if possible; or not at all."""
    letters = len(bar.label) - bar.label.count(",") / 2
    for rotation, along, across in ((0, width, height), (90, height, width)):
        for size in LABEL_SIZES:
            if letters * size * LETTER_WIDTH + 2 <= along and size + 1 <= across:
                middle = (bar.left + bar.right) / 2, (bar.bottom + bar.top) / 2
                axes.text(
                    *middle, bar.label, size=size, rotation=rotation, ha="center", va="center", color=INK
                )
                return


def _corners(left: float, right: float, bottom: float, top: float) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]
