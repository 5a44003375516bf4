"""Drops the constraints that the description stands for, and then the definitions that nothing uses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from graphlib import TopologicalSorter

from fzn_solver.flatzinc.model import Constraint, Expr, Variable
from fzn_solver.polling import checkpoint, polled
from fzn_solver.structure.draft import Draft, Step, linear_arguments
from fzn_solver.structure.normal.curves import Curve
from fzn_solver.structure.normal.linear import alone
from fzn_solver.structure.normal.logic import meaning_value
from fzn_solver.structure.normal.sums import COMPARISONS
from fzn_solver.structure.schedule import Schedule


def what_remains(draft: Draft, schedule: Schedule) -> tuple[list[Constraint], list[Step]]:
    """The constraints to post, and the steps that complete a solution of those."""
    dropped, steps = set(draft.restated), list[Step]()
    if draft.replacements:
        dropper = _Dropper(draft)
        dropped, steps = dropped | dropper.dropped, dropper.ordered_steps()
    rewritten = dict(_with_lengths(draft, schedule))
    kept = [c for c in polled(draft.form.aliases.remaining) if c not in dropped]
    return [rewritten.get(c, c) for c in kept] + draft.added, steps


class _Dropper:
    def __init__(self, draft: Draft) -> None:
        self.dropped: set[Constraint] = set()
        self._draft = draft
        self._form = form = draft.form
        self._steps: dict[Variable, Step] = {}
        self._uses_left: dict[Variable, int] = {}
        self._touched: dict[Variable, None] = {}
        # What was shown with a constraint's help cannot also stand in for that constraint.
        relied_on = form.timing.sources | {c for d in form.dependence.definitions.values() for c in d.sources}
        for sources, steps, leftovers in polled(draft.replacements):
            is_free = all(self._is_free(step.variable) for step in steps)
            if is_free and relied_on.isdisjoint(sources) and self.dropped.isdisjoint(sources):
                self._drop(sources, steps)
                for leftover in leftovers:
                    draft.require(leftover)
        for flag in polled(_spare_flags(draft)):
            form.dependence.curve(flag)
            self._touched[flag] = None
        while self._touched:
            self._drop_if_unused(self._touched.popitem()[0])
        draft.findings["constraints dropped"] += len(self.dropped)

    def _is_free(self, variable: Variable) -> bool:
        return variable not in self._draft.needed and variable not in self._form.logic.protected

    def _drop(self, sources: Iterable[Constraint], steps: Iterable[Step]) -> None:
        for step in steps:
            self._steps[step.variable] = step
        sums = self._form.sums
        for source in sources:
            self.dropped.add(source)
            for leader in sums.leaders_in(source):
                self._uses_left[leader] = self._uses_left.get(leader, len(sums.uses(leader))) - 1
                self._touched[leader] = None

    def _drop_if_unused(self, variable: Variable) -> None:
        if variable in self._steps and self._uses_left.get(variable) == 0:
            return
        form = self._form
        meaning = form.logic.meaning(variable)
        definition = form.dependence.definitions.get(variable)
        if meaning:
            self._try_to_drop((meaning.source,), (variable,))
        elif definition and definition.outputs and form.dependence.is_real(definition.curve.root):
            self._try_to_drop(definition.sources, definition.outputs)
        if meaning and meaning.is_half and variable not in self._steps:
            # A dropped clause may have counted on it, and those that stay can only gain.
            self._steps[variable] = self._step_for(variable)

    def _try_to_drop(self, sources: tuple[Constraint, ...], outputs: tuple[Variable, ...]) -> None:
        for output in outputs:
            if self._uses_left.get(output, 0) > len(sources) or not self._is_free(output):
                return
            for use in self._form.sums.uses(output):
                if use not in self.dropped and use not in sources:
                    return
        checkpoint()
        if self.dropped.isdisjoint(sources) and self._form.timing.sources.isdisjoint(sources):
            self._drop(sources, [self._step_for(output) for output in outputs])

    def _step_for(self, variable: Variable) -> Step:
        form = self._form
        if meaning := form.logic.meaning(variable):
            value = partial(meaning_value, meaning, form.sums.flag_values(variable))
            return Step(variable, meaning.condition.sum.variables(), value)
        curve = form.dependence.definitions[variable].curve
        return Step(variable, curve.root.variables(), partial(_value_on, curve))

    def ordered_steps(self) -> list[Step]:
        steps = self._steps
        graph = {x: [y for y in step.inputs if y in steps] for x, step in polled(steps.items())}
        later = {y for inputs in graph.values() for y in inputs} | {
            x for x, inputs in graph.items() if inputs
        }
        order = TopologicalSorter({x: inputs for x, inputs in graph.items() if x in later}).static_order()
        return [step for x, step in steps.items() if x not in later] + [steps[x] for x in order]


def _spare_flags(draft: Draft) -> list[Variable]:
    """Those that may never have been used, such as whether a task that needs nothing is running."""
    sums = draft.form.sums
    gates = [source.args[-1] for source in sums.named("array_bool_and", "int_le_reif", "int_lt_reif")]
    counted = [source.args[1][0] for source in sums.named("int_lin_eq") if set(source.args[0]) == {1}]
    leaders = [sums.aliases.leader(cell) for cell in gates + counted if type(cell) is Variable]
    return [flag for flag in leaders if len(sums.uses(flag)) == 1 and sums.flag_values(flag)]


def _value_on(curve: Curve, values: list[Expr]) -> int:
    """A value of 0 where there is none would fail the check, as it should."""
    return curve.at(curve.root.value(values)) or 0


def _with_lengths(draft: Draft, schedule: Schedule) -> Iterator[tuple[Constraint, Constraint]]:
    """Where a model spells a length out as a sum over modes, put the task's own variable."""
    sums = draft.form.sums
    for task in schedule.tasks:
        length = draft.sum_behind(task.length)
        if length is None or not isinstance(task.start, Variable) or not isinstance(task.length, Variable):
            continue
        for use in sums.uses(draft.form.aliases.leader(task.start)):
            if use.name in COMPARISONS and use.name.startswith("int_lin"):
                total = sums.comparison(use).sum
                for sign in (1, -1):
                    if all((variable, sign * weight) in total.terms for variable, weight in length.terms):
                        shorter = total.plus(alone(task.length).minus(length), sign)
                        yield use, Constraint(use.name, linear_arguments(shorter) + use.args[3:], use.offset)
