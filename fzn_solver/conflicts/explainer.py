"""Shrinks a model to items that clash, by leaving items out of a copy and compiling that again.

Nothing less is sound, since MiniZinc folds constraints into domains and into one another. Guards then suggest
loop values and tasks, which are reported only once a copy with nothing else has been refuted too.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from fzn_solver.conflicts.draws import Draws
from fzn_solver.conflicts.explanation import Culprit, Explanation, Part
from fzn_solver.conflicts.guards import Guarding
from fzn_solver.conflicts.inputs import Inputs
from fzn_solver.conflicts.narrowing import Narrowing
from fzn_solver.conflicts.selection import Selecting
from fzn_solver.conflicts.shapes import Leaf, Shape, coarsened, shape_of
from fzn_solver.conflicts.sources import Item, Sources
from fzn_solver.conflicts.strings import bytes_of
from fzn_solver.conflicts.trials import Trial, bare, trial_of
from fzn_solver.errors import InputError, InternalError, SetupError, Stopped
from fzn_solver.flatzinc.model import Model
from fzn_solver.minizinc.binary import require_minizinc
from fzn_solver.minizinc.compiler import Compiler, readable
from fzn_solver.minizinc.names import write_naming
from fzn_solver.polling import giving_up, polling
from fzn_solver.search.restarts import NEVER
from fzn_solver.snapshot import Status
from fzn_solver.solving.shrinking import Shrinking, Verdict

LEAST_EFFORT = 20_000_000  # work
EFFORT_PER_FIRST_PROOF = 3
LEAST_SECONDS_TO_NARROW = 10
SHARE_TO_NARROW = 0.6  # of the time that is left, so that the parts can still be confirmed


def _warn_in_python(message: str) -> None:
    warnings.warn(f"pyfzn: {message}", RuntimeWarning, stacklevel=2)


class Explainer:
    """One run of `pyfzn explain`. `explanation()` is true at any moment, also after `run` has been stopped."""

    def __init__(
        self,
        files: Sequence[str],
        defines: Sequence[str],
        minizinc: str | None = None,
        *,
        seed: int = 0,
        warn: Callable[[str], None] = _warn_in_python,
    ) -> None:
        self._inputs = Inputs(files, defines, seed)
        self._minizinc = require_minizinc(minizinc)
        self._warn = warn
        self._status = Status.UNKNOWN
        self._shrinking: Shrinking[Item] = Shrinking([])
        self._preludes: list[Path] = []
        self._drawing: list[Item] = []  # the items that draw random numbers
        self._narrowing: Narrowing | None = None
        self._divisible: dict[Item, Shape] = {}  # the items that clash and have parts
        self._shapes: dict[Item, Shape] = {}  # as far as those could be given guards
        self._is_confirming = False
        self._parts: dict[Item, list[Part]] = {}  # confirmed
        self._is_narrowest = False

    def run(self, is_stopping: Callable[[], bool], deadline: float = inf) -> None:
        """Explain until done or told to stop. The deadline, by `monotonic`, only shares the time among the steps."""
        self._is_stopping, self._poll = is_stopping, giving_up(is_stopping)
        try:
            with TemporaryDirectory(prefix="pyfzn-") as folder, suppress(Stopped), polling(self._poll):
                self._compiler = Compiler(self._minizinc, Path(folder))
                self._explain(deadline)
        except InputError as error:
            raise InputError(self._inputs.with_own_names(str(error))) from None
        except OSError as error:
            raise SetupError(f"cannot use {error.filename or 'a temporary file'}: {error.strerror}") from None

    def _read(self) -> None:
        folder = self._compiler.folder
        self._models, self._data = self._inputs.model_arguments(folder), self._inputs.data_arguments(folder)
        self._compiler.check([*self._models, *self._data])
        self._sources = Sources(self._inputs.models, self._compiler.libraries(), self._warn)
        draws = Draws(self._sources, self._inputs.data_texts())
        self._drawing = draws.items
        if prelude := draws.prelude():
            self._preludes = [folder / "draws.mzn"]
            self._preludes[0].write_bytes(bytes_of(prelude))
        if len(draws.items) > 1:
            first = draws.items[0]
            self._warn(
                f"{first.file.name}:{first.line()}: this constraint and others draw random numbers, so none of them "
                "can be left out alone. Draw the numbers in a parameter's declaration instead"
            )

    def _explain(self, deadline: float) -> None:
        began = monotonic()
        self._read()
        self._status, work = self._try_whole_model()
        if self._status != Status.UNSATISFIABLE:
            return
        self._shrinking.run(self._test, max(LEAST_EFFORT, EFFORT_PER_FIRST_PROOF * work))
        seconds = max(LEAST_SECONDS_TO_NARROW, monotonic() - began)
        with self._attempt(min(seconds, SHARE_TO_NARROW * (deadline - monotonic()))) as is_stopping:
            self._narrow(is_stopping)
        if self._narrowing:
            with self._attempt(seconds) as is_stopping:
                self._confirm(self._narrowing, is_stopping)

    def _try_whole_model(self) -> Trial:
        """Decide the model. A refutation is always of a copy, and a solution or an error of the user's own files."""
        items = self._sources.items
        constraints = [item for item in items if not item.is_solve()]
        with suppress(InputError):
            trial = trial_of(self._compile(constraints), NEVER, self._poll)
            if trial.status == Status.UNSATISFIABLE:
                self._shrinking = Shrinking(constraints)
                return trial
        trial = trial_of(
            self._compiler.compile([*self._preludes, *self._models, *self._data]), NEVER, self._poll
        )
        if trial.status == Status.UNSATISFIABLE:
            if trial_of(self._compile(items), NEVER, self._poll).status != Status.UNSATISFIABLE:
                raise InternalError("the model has no solution, but a copy of its items has one")
            self._shrinking = Shrinking(items)
        return trial

    def _test(self, items: list[Item], effort: int) -> Collection[Item] | Verdict:
        if 0 < len(set(self._drawing).intersection(items)) < len(self._drawing):
            return Verdict.UNTESTABLE
        try:
            status = trial_of(self._compile(items), effort, self._poll).status
        except InputError:  # as when another item needs the bounds that a dropped one gave
            return Verdict.UNTESTABLE
        if status == Status.UNSATISFIABLE:
            return items
        return Verdict.TOO_HARD if status == Status.UNKNOWN else Verdict.FEASIBLE

    def _compile(
        self, items: Collection[Item], restated: Mapping[Item, str] | None = None, *extra: Path
    ) -> Model:
        copies = self._sources.write(self._compiler.folder, items, restated or {})
        return self._compiler.compile([*self._preludes, *copies, *extra, *self._data])

    @contextmanager
    def _attempt(self, seconds: float) -> Iterator[Callable[[], bool]]:
        """Give a step this long. Whatever stops it, the items still count as wholes."""
        deadline = monotonic() + seconds

        def is_stopping() -> bool:
            return self._is_stopping() or monotonic() > deadline

        with suppress(Stopped, InputError, RecursionError, MemoryError), polling(giving_up(is_stopping)):
            yield is_stopping

    def _narrow(self, is_stopping: Callable[[], bool]) -> None:
        constraints = (item for item in self._shrinking.members if not item.is_solve())
        shapes = {item: shape_of(item, self._sources.defined) for item in constraints}
        self._divisible = {item: shape for item, shape in shapes.items() if not isinstance(shape, Leaf)}
        if not self._divisible:
            self._is_narrowest = True
            return
        self._library = self._compiler.folder / "guards.mzn"
        self._library.write_text('include "pyfzn_guards.mzn";\n')
        self._shapes = {item: shape for item, shape in self._divisible.items() if item not in self._drawing}
        if not (guarded := self._with_guards(self._shapes, with_names=True)):
            self._shapes = self._shapes_that_compile()
            guarded = self._with_guards(self._shapes, with_names=True) or self._with_guards(self._shapes)
        if guarded:
            self._narrowing = Narrowing(*guarded)
            self._narrowing.finder.shrink(is_stopping)

    def _shapes_that_compile(self) -> dict[Item, Shape]:
        """Return for each item the finest tree, if any, whose leaves MiniZinc can put under a condition."""
        shapes: dict[Item, Shape] = {}
        for item, finest in self._shapes.items():
            for shape in (finest, coarsened(finest)):
                if not isinstance(shape, Leaf) and self._with_guards({item: shape}):
                    shapes[item] = shape
                    break
        return shapes

    def _with_guards(
        self, shapes: Mapping[Item, Shape], *, with_names: bool = False
    ) -> tuple[Model, Guarding] | None:
        """Compile the items that clash with guards on these. Return None if there are none, or MiniZinc cannot."""
        if not shapes:
            return None
        guarding, files = Guarding(), [self._library]
        guarded = {item: guarding.expression(shape) for item, shape in shapes.items()}
        with suppress(InputError):
            if with_names and any(leaf.starts for leaf in guarding.leaves):
                files.append(write_naming(self._compiler, [*self._models, *self._data]))
            return bare(self._compile(self._shrinking.members, guarded, *files)), guarding
        return None

    def _confirm(self, narrowing: Narrowing, is_stopping: Callable[[], bool]) -> None:
        """Accept the parts if a model with nothing else is refuted."""
        if not (parts := narrowing.parts()):
            return
        self._is_confirming = True
        selected = {
            item: Selecting(own, narrowing.task_names).expression(self._shapes[item])
            for item, own in parts.items()
        }
        model = self._compile(self._shrinking.members, selected, self._library)
        if trial_of(model, NEVER, giving_up(is_stopping)).status == Status.UNSATISFIABLE:
            is_all_divided = parts.keys() == self._divisible.keys() and self._shapes == self._divisible
            self._is_narrowest = is_all_divided and narrowing.is_narrowest()
            self._parts = parts

    def progress(self) -> str:
        if self._status != Status.UNSATISFIABLE:
            return "solving the whole model"
        if self._is_confirming:
            return "confirming that the loop values and tasks clash"
        if self._narrowing:
            finder = self._narrowing.finder
            return f"narrowing: {len(finder.core)} loop values and tasks left, {finder.needed_count()} needed"
        return f"infeasible: {len(self._shrinking.members)} constraints left, {len(self._shrinking.needed)} needed"

    def explanation(self) -> Explanation:
        if self._status != Status.UNSATISFIABLE:
            return Explanation(self._status, [], False, False)
        culprits = [self._culprit(item) for item in self._shrinking.members]
        is_widened = self._is_confirming and not self._parts
        return Explanation(
            self._status, culprits, self._shrinking.is_minimal(), self._is_narrowest, is_widened
        )

    def _culprit(self, item: Item) -> Culprit:
        text, parts = readable(item.text()), self._parts.get(item, [])
        title = item.title and readable(item.title)
        return Culprit(
            item.file.name, item.line(), title, text, [] if parts == [Part(text, {}, [])] else parts
        )
