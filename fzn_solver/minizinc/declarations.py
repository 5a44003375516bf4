"""Writes MiniZinc that reaches each integer of a declaration, through any arrays, records and tuples."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from fzn_solver.flatzinc.names import Name, unescaped

Type: TypeAlias = dict[str, Any]
"""As `minizinc --model-types-only` describes it. That does not tell variables from parameters."""

MOST_MEMBERS = 1000
MOST_DIMENSIONS = 6  # for which MiniZinc has index_set_1of6
GAP = "\n"
"""Stands for each index in a name's pattern, and separates the indices. No identifier holds it."""
PREAMBLE = """include "pyfzn_optional.mzn";
predicate pyfzn_name(string: pattern, string: indices, var int: x, string: enum_name);
predicate pyfzn_member(string: set_name, string: label, int: value);
test pyfzn_has_variables(array [int] of opt int: x) = false;
test pyfzn_has_variables(array [int] of var opt int: x) = true;
test pyfzn_is_absent(var opt int: x) = if is_fixed(occurs(x)) then not fix(occurs(x)) else false endif;
"""


class Component(NamedTuple):
    """The same place in each element of a declaration, such as `plan[i].start` for every `i`."""

    type: Type
    expression: str
    pattern: str
    indices: tuple[str, ...] = ()
    generators: tuple[str, ...] = ()

    @classmethod
    def whole(cls, name: str, kind: Type) -> Component:
        return cls(kind, f"'{name}'", name)

    def dimensions(self) -> int:
        return int(self.type.get("dim", 0))

    def element(self) -> Component:
        """Return the part for the elements of this array."""
        count = self.dimensions()
        indices = [f"pyfzn_i{len(self.indices) + k}" for k in range(count)]
        sets = ["index_set"] if count == 1 else [f"index_set_{k + 1}of{count}" for k in range(count)]
        generators = [f"{index} in {of}({self.expression})" for index, of in zip(indices, sets, strict=True)]
        kind: Type = {**self.type, "dim": 0}
        fields = kind.get("field_types", [])
        if kind["type"] == "tuple" and len(fields) == 1 and fields[0].get("dim"):
            kind = fields[0]  # MiniZinc describes an array of arrays as one of tuples
        return Component(
            kind,
            f"{self.expression}[{', '.join(indices)}]",
            f"{self.pattern}[{','.join(GAP * count)}]",
            (*self.indices, *indices),
            (*self.generators, *generators),
        )

    def fields(self) -> dict[str, Component]:
        """Return the parts of this record or tuple, each by what selects it in MiniZinc."""
        kinds = self.type.get("field_types", {})
        fields = {}
        for label, kind in kinds.items() if isinstance(kinds, dict) else enumerate(kinds, 1):
            selector = f"'{label}'" if isinstance(label, str) else str(label)
            fields[selector] = self._replace(
                type=kind, expression=f"({self.expression}).{selector}", pattern=f"{self.pattern}.{label}"
            )
        return fields

    def integers(self) -> Iterator[Component]:
        """Yield the parts within this one that are single integers."""
        if self.dimensions():
            if 0 < self.dimensions() <= MOST_DIMENSIONS:
                yield from self.element().integers()
        elif self.type["type"] == "int" and not self.type.get("set"):
            yield self
        else:
            for field in self.fields().values():
                yield from field.integers()

    def with_replaced(self, inner: Component, replacement: str) -> str:
        """Return an expression for a copy of this part, with another value for one of its `integers`."""
        if self == inner:
            return replacement
        if inner not in self.integers():
            return self.expression
        if self.dimensions():
            element = self.element()
            generators = ", ".join(element.generators[len(self.generators) :])
            return f"arrayXd({self.expression}, [{element.with_replaced(inner, replacement)} | {generators}])"
        is_record = self.type["type"] == "record"
        fields = [
            f"{selector}: " * is_record + field.with_replaced(inner, replacement)
            for selector, field in self.fields().items()
        ]
        return f"({', '.join(fields)},)"

    def array(self) -> str:
        """Return the `array` that the names of this part's integers have."""
        return Name.filled_in(self.pattern.split(GAP), self.indices).array

    def shown_indices(self) -> str:
        """Return an expression for the indices as one string."""
        return f"join({quoted(GAP)}, [{', '.join(f'show({index})' for index in self.indices)}])"


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def stated_name(pattern: str, indices: str) -> Name:
    """Return the name that these two strings of FlatZinc state."""
    return Name.filled_in(unescaped(pattern).split(GAP), unescaped(indices).split(GAP) if indices else [])


def naming(name: str, kind: Type, skips_absent: bool) -> str:
    """Return constraints that state the name of each of a declaration's variables, or of a set's members.

    They never evaluate a declaration that is `output_only`, which has no value before there is a solution.
    """
    whole = Component.whole(name, kind)
    if kind["type"] == "int" and kind.get("set") and not kind.get("optional") and not whole.dimensions():
        return _naming_of_members(whole)
    return "".join(_naming_of_variables(part, skips_absent) for part in whole.integers())


def _naming_of_members(part: Component) -> str:
    x = part.expression
    call = f"pyfzn_member({quoted(part.pattern)}, show(pyfzn_i), pyfzn_i)"
    return (
        f"constraint if has_ann({x}, output_only) then true elseif not is_fixed({x}) then true "
        f"elseif card(fix({x})) > {MOST_MEMBERS} then true else forall (pyfzn_i in fix({x})) ({call}) endif;\n"
    )


def _naming_of_variables(part: Component, skips_absent: bool) -> str:
    enum = quoted(part.type.get("enum_type", ""))
    call = (
        f"pyfzn_name({quoted(part.pattern)}, {part.shown_indices()}, pyfzn_value({part.expression}), {enum})"
    )
    if skips_absent and part.type.get("optional"):
        call = f"if pyfzn_is_absent({part.expression}) then true else {call} endif"
    # An empty list has the part's type without its values. What is `output_only` is always a parameter.
    empty = f"[{part.expression} | {', '.join(['pyfzn_none in 1..0', *part.generators])}]"
    loop = f"forall ({', '.join(part.generators)}) " if part.generators else ""
    return f"constraint if pyfzn_has_variables({empty}) then {loop}({call}) else true endif;\n"
