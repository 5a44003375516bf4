"""`pyfzn explain`."""

from __future__ import annotations

import sys
from argparse import Namespace

from fzn_solver.cli.signals import Interruption
from fzn_solver.cli.streams import show
from fzn_solver.conflicts.explainer import Explainer
from fzn_solver.conflicts.explanation import as_json
from fzn_solver.report.progress import progress_for


def explain(given: Namespace, started: float) -> None:
    interruption = Interruption(started, given.time_limit)
    progress = progress_for(sys.stderr, started, verbose=False)
    explainer = Explainer([given.model, *given.data], given.defines, given.minizinc)

    def is_stopping() -> bool:
        progress.show(explainer.progress)
        return interruption.is_requested

    try:
        explainer.run(is_stopping)
    finally:
        progress.clear()
    show(f"{as_json(explainer.explanation()) if given.json else explainer.explanation()}\n")
