"""Shrinks a model to items that clash, by leaving items out of a copy and compiling that again.

Nothing less is sound, since MiniZinc folds constraints into domains and into one another.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from fzn_solver.conflicts.explanation import Culprit, Explanation
from fzn_solver.conflicts.guards import Guarded, Leaf
from fzn_solver.conflicts.narrowing import Narrowing
from fzn_solver.conflicts.sources import Item, Sources
from fzn_solver.conflicts.trials import bare, trial_of
from fzn_solver.errors import InputError, SetupError, Stopped
from fzn_solver.flatzinc.model import Model
from fzn_solver.minizinc.binary import require_minizinc
from fzn_solver.minizinc.compiler import Compiler
from fzn_solver.minizinc.names import write_naming
from fzn_solver.polling import giving_up, polling
from fzn_solver.search.restarts import NEVER
from fzn_solver.snapshot import Status
from fzn_solver.solving.shrinking import Shrinking, Verdict

LEAST_EFFORT = 20_000_000  # work
LEAST_SECONDS_TO_NARROW = 10


class Explainer:
    """`explanation()` is true at any moment, also after `run` has been stopped or interrupted."""

    def __init__(self, files: Sequence[str], defines: Sequence[str], minizinc: str | None = None) -> None:
        for name in files:
            _check_file(name)
        if not files[0].endswith(".mzn"):
            raise InputError(f"{files[0]}: the model must be a .mzn file, and comes before the data")
        self._minizinc = require_minizinc(minizinc)
        self._models = [name for name in files if name.endswith(".mzn")]
        self._data = [os.path.abspath(name) for name in files if not name.endswith(".mzn")]
        self._data += (argument for define in defines for argument in ("-D", define))
        self._status = Status.UNKNOWN
        self._shrinking: Shrinking[Item] = Shrinking([])
        self._narrowing: Narrowing | None = None
        self._is_narrowest = False

    def run(self, is_stopping: Callable[[], bool]) -> None:
        self._poll = giving_up(is_stopping)
        try:
            with TemporaryDirectory(prefix="pyfzn-") as folder, suppress(Stopped), polling(self._poll):
                self._compiler = Compiler(self._minizinc, Path(folder))
                self._explain(is_stopping)
        except OSError as error:
            raise SetupError(f"cannot use {error.filename or 'a temporary file'}: {error.strerror}") from None

    def _explain(self, is_stopping: Callable[[], bool]) -> None:
        began = monotonic()
        whole = self._compiler.compile([*map(os.path.abspath, self._models), *self._data])
        self._sources = Sources(self._models, self._compiler.libraries())
        self._shrinking = Shrinking(self._sources.items)
        self._status, work = trial_of(whole, NEVER, self._poll)
        if self._status == Status.UNSATISFIABLE:
            self._shrinking.run(self._test, max(LEAST_EFFORT, 3 * work))
            deadline = monotonic() + max(LEAST_SECONDS_TO_NARROW, monotonic() - began)
            self._try_to_narrow(lambda: is_stopping() or monotonic() > deadline)

    def _try_to_narrow(self, is_stopping: Callable[[], bool]) -> None:
        """Whatever stops this, the items still count as wholes."""
        with suppress(Stopped, InputError, RecursionError, MemoryError), polling(giving_up(is_stopping)):
            self._narrow(is_stopping)

    def _test(self, items: list[Item], effort: int) -> Collection[Item] | Verdict:
        try:
            status = trial_of(self._compile(items, {}), effort, self._poll).status
        except InputError:  # as when another item needs the bounds that a dropped one gave
            return Verdict.UNTESTABLE
        if status == Status.UNSATISFIABLE:
            return items
        return Verdict.TOO_HARD if status == Status.UNKNOWN else Verdict.FEASIBLE

    def _compile(self, items: Collection[Item], restated: Mapping[Item, str], *extra: Path) -> Model:
        dropped = dict.fromkeys(set(self._sources.items).difference(items), "true")
        copies = self._sources.write(self._compiler.folder, {**dropped, **restated})
        return self._compiler.compile([*copies, *extra, *self._data])

    def _narrow(self, is_stopping: Callable[[], bool]) -> None:
        leaves: list[Leaf] = []
        divisible = []
        for item in self._shrinking.members:
            if (guarded := Guarded(item, len(leaves), self._sources.defined)).has_parts():
                divisible.append(guarded)
                leaves += guarded.leaves
        if not divisible:
            self._is_narrowest = True
            return
        self._naming = write_naming(self._compiler, [*map(os.path.abspath, self._models), *self._data])
        self._naming.write_text('include "pyfzn_guards.mzn";\n' + self._naming.read_text("utf-8"), "utf-8")
        model = self._with_guards(divisible) or self._with_guards(
            [x for x in divisible if self._with_guards([x])]
        )
        if model:
            self._narrowing = narrowing = Narrowing(bare(model), leaves)
            narrowing.finder.shrink(is_stopping)
            is_whole = {own.item for own in divisible} <= narrowing.parts().keys()
            self._is_narrowest = is_whole and narrowing.finder.is_minimal()

    def _with_guards(self, guarded: list[Guarded]) -> Model | None:
        """None if MiniZinc cannot put one of them under a condition."""
        with suppress(InputError):
            return self._compile(
                self._shrinking.members, {x.item: x.expression for x in guarded}, self._naming
            )
        return None

    def progress(self) -> str:
        if self._status != Status.UNSATISFIABLE:
            return "solving the whole model"
        if self._narrowing:
            finder = self._narrowing.finder
            return f"narrowing: {len(finder.core)} loop values and tasks left, {finder.needed_count()} needed"
        return f"infeasible: {len(self._shrinking.members)} constraints left, {len(self._shrinking.needed)} needed"

    def explanation(self) -> Explanation:
        if self._status != Status.UNSATISFIABLE:
            return Explanation(self._status, [], False, False)
        parts = self._narrowing.parts() if self._narrowing else {}
        culprits = [
            Culprit(
                item.file.name,
                item.line(),
                item.title,
                item.file.excerpt(item.expression),
                parts.get(item, []),
            )
            for item in self._shrinking.members
        ]
        return Explanation(self._status, culprits, self._shrinking.is_minimal(), self._is_narrowest)


def _check_file(name: str) -> None:
    if not name.endswith((".mzn", ".dzn", ".json")):
        raise InputError(
            f"{name}: explain reads a MiniZinc model and its data, as .mzn, .dzn and .json files"
        )
    try:
        open(name, "rb").close()
    except ValueError:
        raise InputError(f"{name!r} is not the name of a file") from None
    except OSError as error:
        raise InputError(f"{name}: cannot read the file: {error.strerror}") from None
