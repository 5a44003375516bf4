"""A picture cannot be zoomed, so it grows wider for its tasks, and then wraps time like lines of text."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import pairwise
from math import ceil
from statistics import median

from fzn_solver.report.chart.panels import Panel, Steps

LEAST_WIDTH, MOST_WIDTH = 1000, 2400
AMPLE_BAR_WIDTH, LEAST_BAR_WIDTH = 24, 10  # for a typical task
MOST_STRIPS = 6
MOST_PANELS = 30  # each takes Matplotlib some 30 ms


def wrapped(panels: list[Panel]) -> tuple[list[Panel], int]:
    """The panels to draw, and their width in pixels."""
    timed = [panel for panel in panels if panel.x_title]
    lengths = [bar.right - bar.left for panel in timed for bar in panel.bars if bar.right > bar.left]
    if not lengths:
        return panels, LEAST_WIDTH
    begin, end = timed[0].x_range
    bars_across = (end - begin) / median(lengths)
    width = round(min(max(AMPLE_BAR_WIDTH * bars_across, LEAST_WIDTH), MOST_WIDTH))
    strips = min(ceil(LEAST_BAR_WIDTH * bars_across / width), MOST_STRIPS, MOST_PANELS // len(timed))
    if strips <= 1:
        return panels, width
    edges = [begin + (end - begin) * k / strips for k in range(strips + 1)]
    parts = [_cut(panel, *span) for span in pairwise(edges) for panel in timed]
    return parts + [panel for panel in panels if not panel.x_title], width


def _cut(panel: Panel, begin: float, end: float) -> Panel:
    bars = [
        bar._replace(left=max(bar.left, begin), right=min(bar.right, end))
        for bar in panel.bars
        if bar.left <= end and bar.right >= begin
    ]
    lines = []
    for name, xs, ys in panel.lines:
        steps = slice(max(bisect_left(xs, begin) - 1, 0), bisect_right(xs, end) + 1)
        lines.append(Steps(name, xs[steps], ys[steps]))
    return panel._replace(x_range=(begin, end), bars=bars, lines=lines)
