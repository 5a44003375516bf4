"""`pyfzn explain`."""

from __future__ import annotations

import sys
from argparse import Namespace

from fzn_solver.cli.signals import Interruption
from fzn_solver.cli.streams import log, show
from fzn_solver.conflicts.explainer import Explainer
from fzn_solver.conflicts.explanation import as_json
from fzn_solver.report.progress import progress_for


def explain(given: Namespace, started: float) -> None:
    interruption = Interruption(started, given.time_limit)
    progress = progress_for(sys.stderr, started, verbose=False)

    def warn(message: str) -> None:
        progress.clear()
        log(f"pyfzn: warning: {message}\n")

    files = [given.model, *given.data, *given.data_files]
    explainer = Explainer(files, given.defines, given.minizinc, seed=given.seed, warn=warn)

    def is_stopping() -> bool:
        progress.show(explainer.progress)
        return interruption.is_requested

    try:
        explainer.run(is_stopping, interruption.deadline)
    finally:
        progress.clear()
    show(f"{as_json(explainer.explanation()) if given.json else explainer.explanation()}\n")
