"""Draws a chart as one self-contained page, with Plotly."""

from __future__ import annotations

from html import escape
from typing import Any

from plotly.io import to_html

from fzn_solver.report.chart.panels import INK, LINE_COLOURS, Chart, Panel, Steps

ABOVE_PANEL, BELOW_PANEL, FOOTER = 30, 26, 20
_BUTTONS = ["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font-family: sans-serif; color: {ink}; }}
h1 {{ font-size: 1.3em; }}
h1, p {{ margin: 0.5em 1rem; }}
</style>
</head>
<body>
<h1>{title}</h1>
<p>Point at a task for details. Drag to zoom in, and double-click to zoom out.</p>
{plot}
</body>
</html>
"""


def render(chart: Chart) -> str:
    """Gives Plotly plain dictionaries, since its classes take seconds to validate a large chart."""
    height = sum(ABOVE_PANEL + panel.height + BELOW_PANEL for panel in chart.panels)
    layout: dict[str, Any] = {
        "height": height + FOOTER + 1,
        "margin": {"t": 1, "b": FOOTER, "l": 60, "r": 20},
        "font": {"family": "sans-serif", "color": INK},
        "barmode": "overlay",
        "hovermode": "closest",
        "hoverlabel": {"align": "left", "bgcolor": "white"},
        "uniformtext": {"mode": "hide", "minsize": 9},
        "showlegend": False,
        "annotations": [],
    }
    traces, top = [], height
    for number, panel in enumerate(chart.panels, 1):
        top, suffix = top - ABOVE_PANEL, str(number) if number > 1 else ""
        layout[f"xaxis{suffix}"] = _x_axis(panel, suffix, panel.x_title == chart.panels[0].x_title != "")
        layout[f"yaxis{suffix}"] = _y_axis(panel, suffix) | {
            "domain": [(top - panel.height) / height, top / height]
        }
        layout["annotations"].append(_heading(panel.title, top / height))
        for trace in ([_bars(panel)] if panel.bars or not panel.lines else []) + list(
            map(_line, panel.lines)
        ):
            traces.append(trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"})
        top -= panel.height + BELOW_PANEL
    # Named one by one, since Plotly's own set has a button that uploads the chart.
    config = {"displaylogo": False, "responsive": True, "modeBarButtons": [_BUTTONS]}
    figure = {"data": traces, "layout": layout}
    plot = to_html(figure, config, include_plotlyjs=True, full_html=False, validate=False, div_id="chart")
    return _PAGE.format(title=escape(chart.title), ink=INK, plot=plot)


def _text(text: str) -> str:
    """Plotly reads tags and entities in any text, but not the entities for quotes."""
    return escape(text, quote=False)


def _heading(title: str, y: float) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": y, "xanchor": "left", "yanchor": "bottom"}
    return {"text": _text(title), "showarrow": False, "font": {"size": 13}, **place}


def _x_axis(panel: Panel, suffix: str, follows_first: bool) -> dict[str, Any]:
    axis = {"anchor": f"y{suffix}", "range": panel.x_range, "zeroline": False, "exponentformat": "none"}
    if not panel.x_title:
        return axis | {"constrain": "domain", "constraintoward": "left"}
    return axis | ({"matches": "x"} if follows_first and suffix else {})


def _y_axis(panel: Panel, suffix: str) -> dict[str, Any]:
    axis = {
        "anchor": f"x{suffix}",
        "range": panel.y_range,
        "automargin": True,
        "zeroline": False,
        "exponentformat": "none",
    }
    if not panel.x_title:
        (left, right), (bottom, top) = panel.x_range, panel.y_range
        is_squarish = 1 / 3 < (right - left) / (top - bottom) < 3
        return axis | ({"scaleanchor": f"x{suffix}"} if is_squarish else {})
    if not panel.lanes:
        return axis | {"fixedrange": panel.lines[0].name == "load" if panel.lines else True}
    return axis | {
        "tickvals": [(first + last) / 2 for _, first, last in panel.lanes],
        "ticktext": [_text(name) for name, *_ in panel.lanes],
        "showgrid": False,
        "fixedrange": True,
    }


def _bars(panel: Panel) -> dict[str, Any]:
    bars = panel.bars
    return {
        "type": "bar",
        "orientation": "h",
        "base": [bar.left for bar in bars],
        "x": [bar.right - bar.left for bar in bars],
        "y": [(bar.bottom + bar.top) / 2 for bar in bars],
        "width": [abs(bar.top - bar.bottom) for bar in bars],
        "marker": {
            "color": [bar.colour for bar in bars],
            "line": {"color": INK, "width": 0.4},
            "opacity": 1 if panel.x_title else 0.8,
        },
        "text": [_text(bar.label) for bar in bars],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textfont": {"color": INK, "size": 10},
        "hovertext": ["<br>".join(map(_text, bar.details)) for bar in bars],
        "hoverinfo": "text",
    }


def _line(line: Steps) -> dict[str, Any]:
    is_limit = line.name in ("capacity", "minimum", "bound")
    return {
        "type": "scatter",
        "mode": "lines",
        "name": line.name,
        "x": list(line.xs),
        "y": list(line.ys),
        "line": {
            "shape": "hv",
            "color": LINE_COLOURS[line.name],
            "width": 1.5,
            "dash": "dash" if is_limit else "solid",
        },
        "fill": "tozeroy" if line.name == "load" else "none",
        "hovertemplate": f"{line.name} %{{y:d}} from %{{x}}<extra></extra>",
    }
