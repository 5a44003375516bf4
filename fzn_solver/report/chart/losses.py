"""Says which of a chart's tasks lack the names that the model has for them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fzn_solver.flatzinc.names import MOST_NAMES_LISTED, printable
from fzn_solver.report.chart.labels import Labels
from fzn_solver.report.chart.roster import FixedStart, Key


def lost_names(labels: Labels, labelled: list[Key], drawn: list[Key], spelt_out: list[Key]) -> Iterator[str]:
    """Yield warnings. `drawn` includes downtime, and `spelt_out` are on resources that no global states."""
    names_of = labels.roster.names_of
    if numbered := [labels.short(key, None) for key in dict.fromkeys(labelled) if not names_of(key)]:
        yield f"tasks are numbered where no name is known for their start: {_listed(numbered)}"
    shown = {name._replace(offset=0) for key in (*labelled, *drawn) for name in names_of(key)}
    arrays = {name.array for name in shown}
    fixed = {
        name: cell for name, cell in labels.names.cells.items() if isinstance(cell, int) and name not in shown
    }
    # Plain constraints keep nothing of a fixed task but holes in the other starts.
    traceless = {name.array for key in spelt_out for name in names_of(key)}
    if missing := [name for name in fixed if name.array in traceless]:
        yield f"tasks with a fixed start may be missing, since only a global keeps them: {_listed(missing)}"
    times = {key.start for key in drawn if isinstance(key, FixedStart)}
    if doubtful := [
        name for name, time in fixed.items() if time in times and name.array in arrays - traceless
    ]:
        yield f"it is not known whether fixed tasks without a name are these: {_listed(doubtful)}"


def _listed(names: Sequence[object]) -> str:
    listed = ", ".join(printable(str(name)) for name in names[:MOST_NAMES_LISTED])
    return listed + f" and {len(names) - MOST_NAMES_LISTED} more" * (len(names) > MOST_NAMES_LISTED)
