"""Draws a chart as a picture, with Matplotlib."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from html import escape
from io import StringIO

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fzn_solver.report.chart.panels import INK, LINE_COLOURS, Chart, Panel
from fzn_solver.report.chart.wrapping import wrapped

DPI = 72  # so that a point is a pixel
HEADER, ABOVE_PANEL, BELOW_PANEL, RIGHT_MARGIN = 34, 26, 26, 20
FONT_SIZE, LABEL_SIZES = 11, (10, 8, 7)
LETTER_WIDTH = 0.6  # of the font size
MOST_NAMED_LANES = 400
_FONTS = ["DejaVu Sans", "Verdana", "Helvetica", "Arial", "sans-serif"]
_LABELS = f'<g font-family="{", ".join(_FONTS)}" text-anchor="middle" fill="{INK}">\n{{}}</g>\n'
_STYLE = {
    "svg.fonttype": "none",  # text stays text, to be searched and copied
    "svg.hashsalt": "pyfzn",
    "text.parse_math": False,
    "font.size": FONT_SIZE,
    "font.sans-serif": _FONTS[:-1],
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
    panels, inner_width = wrapped(chart.panels)
    height = HEADER + sum(ABOVE_PANEL + panel.height + BELOW_PANEL for panel in panels)
    longest = max((len(name) for panel in panels for name, *_ in panel.lanes), default=0)
    left = 16 + max(longest, 7) * (LETTER_WIDTH + 0.05) * FONT_SIZE
    width = left + inner_width + RIGHT_MARGIN
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the viewer's fonts draw the text, not Matplotlib's
        figure = Figure(figsize=(width / DPI, height / DPI), dpi=DPI)
        figure.text(left / width, 1 - 22 / height, chart.title, size=15, weight="bold", color=INK)
        top, labels = HEADER + ABOVE_PANEL, list[str]()
        for panel in panels:
            own_width, bottom = _width_of(panel, inner_width), height - top - panel.height
            axes = figure.add_axes((left / width, bottom / height, own_width / width, panel.height / height))
            _draw(axes, panel, own_width)
            labels += _labels(panel, left, top, own_width)
            top += panel.height + BELOW_PANEL + ABOVE_PANEL
        picture = StringIO()
        figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
    return picture.getvalue().replace("</svg>", _LABELS.format("".join(labels)) + "</svg>")


def _width_of(panel: Panel, available: float) -> float:
    """Boxes keep their proportions, within reason."""
    if panel.x_title:
        return available
    (left, right), (bottom, top) = panel.x_range, panel.y_range
    return min(max(panel.height * (right - left) / (top - bottom), 200), available)


def _draw(axes: Axes, panel: Panel, width: float) -> None:
    axes.set(xlim=panel.x_range, ylim=panel.y_range)
    axes.set_title(panel.title, loc="left", size=FONT_SIZE + 1, color=INK)
    axes.xaxis.set_major_locator(MaxNLocator(min(int(width // 90), 12), integer=True, steps=[1, 2, 5, 10]))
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
    shapes = PolyCollection(
        [_corners(*bar[:4]) for bar in panel.bars],
        facecolors=[bar.colour for bar in panel.bars],
        # An outline would black out a thin bar, but is all there is to one of no length.
        edgecolors=[bar.colour if 0 < abs(bar.right - bar.left) * x_scale < 3 else INK for bar in panel.bars],
        linewidths=0.4,
        alpha=None if panel.x_title else 0.8,
    )
    axes.add_collection(shapes, autolim=False)


def _labels(panel: Panel, left: float, top: float, width: float) -> Iterator[str]:
    """As SVG elements of our own, since Matplotlib takes over a millisecond for each text."""
    (first, last), (lowest, highest) = panel.x_range, panel.y_range
    x_scale, y_scale = width / (last - first), panel.height / (lowest - highest)
    for bar in (bar for bar in panel.bars if bar.label):
        if fit := _fit(
            bar.label, abs((bar.right - bar.left) * x_scale), abs((bar.top - bar.bottom) * y_scale)
        ):
            x = left + ((bar.left + bar.right) / 2 - first) * x_scale
            y = top + ((bar.bottom + bar.top) / 2 - highest) * y_scale
            place = f"translate({x:.1f} {y:.1f}) rotate({fit[1]})"
            yield f'<text transform="{place}" font-size="{fit[0]}" dy="0.35em">{escape(bar.label)}</text>\n'


def _fit(label: str, width: float, height: float) -> tuple[int, int] | None:
    """A font size and an angle: level if possible, and as large as there is room for."""
    letters = len(label) - label.count(",") / 2
    for angle, along, across in ((0, width, height), (-90, height, width)):
        for size in LABEL_SIZES:
            if letters * size * LETTER_WIDTH + 2 <= along and size + 1 <= across:
                return size, angle
    return None


def _corners(left: float, right: float, bottom: float, top: float) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]
