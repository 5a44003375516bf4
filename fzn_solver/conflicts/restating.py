"""Writes an item's tree as MiniZinc again, in which each turn of a loop knows the label that a report gives it.

An expression that is undefined for some values, such as `room[pick[i]]`, forbids those values, and would do so
even for a turn or a task that is left out. So a loop, a let or a resource is divided only where MiniZinc finds that
what its parts share is always defined. mzn_lib/pyfzn_guards.mzn defines what is called here.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from fzn_solver.conflicts.shapes import Conjunction, Generator, Leaf, Let, Loop, ResourceCall, Shape
from fzn_solver.conflicts.strings import quoted


class Restating(ABC):
    """In each method, `turn` is a MiniZinc string with a line for the value of each loop around the expression."""

    @abstractmethod
    def _leaf(self, leaf: Leaf, turn: str, divided: str | None = None, checks: Sequence[str] = ()) -> str:
        """Return the leaf's expression. It can be `divided` into parts instead, if the `checks` are always true."""

    @abstractmethod
    def _tasks(self, resource: ResourceCall, turn: str, arrays: Sequence[str]) -> str:
        """Return the resource's expression, over these names for its arrays, which have the indices 1..n."""

    def expression(self, shape: Shape, turn: str = '""') -> str:
        match shape:
            case Leaf():
                return self._leaf(shape, turn)
            case Conjunction(operands):
                return "(" + " /\\ ".join(self.expression(operand, turn) for operand in operands) + ")"
            case Let(whole, declarations, body):
                divided = f"(let {declarations} in {self.expression(body, turn)})"
                return self._leaf(whole, turn, divided, [f"let {declarations} in true"])
            case Loop():
                return self._leaf(shape.whole, turn, self._loop(shape, turn), _checks_of(shape.generators))
            case ResourceCall():
                return self._resource(shape, turn)

    def _resource(self, resource: ResourceCall, turn: str) -> str:
        names = [f"pyfzn_array{k}" for k in range(len(resource.arrays))]
        lines = [f"any: {name} = array1d({text})" for name, text in zip(names, resource.arrays, strict=True)]
        declarations = "let { " + "; ".join(lines) + " } in"
        checks = [f"{declarations} true", *([_definedness(resource.capacity)] if resource.capacity else [])]
        return self._leaf(
            resource.whole, turn, f"({declarations} {self._tasks(resource, turn, names)})", checks
        )

    def _loop(self, loop: Loop, turn: str) -> str:
        """A loop over an array runs over its places too, since a variable has no value to tell it by."""
        header: list[str] = []
        labels: list[str] = []
        shared = ""
        for generator in loop.generators:
            source = f"({generator.source})"
            if generator.is_range or not generator.names:
                header.append(generator.text)
                labels += (f"show({name})" for name in generator.names if name != "_")
                continue
            if generator is loop.generators[0]:  # the others can depend on an earlier one
                shared, source = f"let {{ any: pyfzn_source = {source} }} in ", "pyfzn_source"
            for name in generator.names:
                place = f"pyfzn_place{len(header)}"
                header.append(f"{place} in pyfzn_places({source}), {name} in pyfzn_at({source}, {place})")
                labels += [_label(generator, name, source, place)] * (name != "_")
            if generator.condition:
                header[-1] += f" where {generator.condition}"
        inner = f"{turn}_" if turn.isidentifier() else "pyfzn_turn"
        lines = " ++ ".join([turn, *(f'{label} ++ "\\n"' for label in labels)])
        body = f"let {{ string: {inner} = {lines} }} in {self.expression(loop.body, inner)}"
        return f"({shared}forall ([{body} | {', '.join(header)}]))"


def if_always(checks: Sequence[str], then: str, otherwise: str) -> str:
    """Return an expression that is `then` if MiniZinc finds each check to be true while it compiles."""
    for check in reversed(checks):
        then = (
            f"(let {{ var bool: pyfzn_is_defined = ({check}) }} in "
            f"if pyfzn_is_certain(pyfzn_is_defined) then {then} else {otherwise} endif)"
        )
    return then


def _definedness(expression: str) -> str:
    return f"let {{ any: pyfzn_checked = ({expression}) }} in true"


def _checks_of(generators: Sequence[Generator]) -> list[str]:
    """Return for each generator a check that its source is defined, in every turn of those before it."""
    checks = []
    for k, generator in enumerate(generators):
        if not generator.is_total:
            check, earlier = _definedness(generator.source), ", ".join(own.text for own in generators[:k])
            checks.append(f"forall ([{check} | {earlier}])" if earlier else check)
    return checks


def _label(generator: Generator, name: str, source: str, place: str) -> str:
    """Return a MiniZinc string with the value of the loop's variable or, if it is no plain one, with its place."""
    if generator.elements:
        element = f"[{', '.join(map(quoted, generator.elements))}][{place}]"
    elif generator.array:
        element = f'{quoted(generator.array + "[")} ++ pyfzn_indices({source}, {place}) ++ "]"'
    else:
        element = f'"element " ++ show({place})'
    return f"if pyfzn_is_value({name}) then show({name}) else {element} endif"
