"""Lays out the boxes of diffn and geost, as seen along all but their first two dimensions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fzn_solver.flatzinc.model import Expr, value_of
from fzn_solver.report.chart.labels import Labels, with_array
from fzn_solver.report.chart.panels import Bar, Panel, padded
from fzn_solver.report.chart.roster import Key
from fzn_solver.structure.schedule import Box, Packing

HEIGHT = 480


def packing_panels(packings: Sequence[Packing], labels: Labels, values: list[Expr]) -> Iterator[Panel]:
    for title, packing in zip(labels.titles(packings), packings, strict=True):
        boxes = [
            (box, key)
            for box, key in zip(packing.boxes, labels.roster.boxes(packing), strict=True)
            if box.shape is None or value_of(box.shape[0], values) == box.shape[1]
        ]
        array = labels.common_array(key for _, key in boxes)
        bars = [_bar(box, key, array, labels, values) for box, key in boxes]
        xs = [x for bar in bars for x in (bar.left, bar.right)] or [0]
        ys = [y for bar in bars for y in (bar.bottom, bar.top)] or [0]
        view = " in their first two dimensions" * (len(packing.boxes[0].origin) > 2)
        ranges = padded(min(xs), max(xs), 0.02), padded(min(ys), max(ys), 0.02)
        yield Panel(with_array(f"Boxes of {title}{view}", array), "", *ranges, HEIGHT, bars)


def _bar(box: Box, key: Key, array: str | None, labels: Labels, values: list[Expr]) -> Bar:
    corner = [value_of(cell, values) + offset for cell, offset in zip(box.origin, box.offset, strict=True)]
    size = [value_of(cell, values) for cell in box.size]
    details = [labels.full(key), "at " + ", ".join(map(str, corner)), "size " + " by ".join(map(str, size))]
    (x, y, *_), (dx, dy, *_) = [*corner, 0], [*size, 1]
    return Bar(x, x + dx, y, y + dy, labels.short(key, array), details, labels.colour(key))
