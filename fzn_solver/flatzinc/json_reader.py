"""Reads FlatZinc in its JSON form, which MiniZinc writes from version 2.8."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from fzn_solver.flatzinc.builder import DEEPEST_NESTING, DOMAIN_ANNOTATIONS, Builder, Declared
from fzn_solver.flatzinc.model import Annotation, Expr, IntSet, Model, float_set, kind_of
from fzn_solver.flatzinc.source import Source
from fzn_solver.polling import checkpoint, polled

_SPACE = re.compile(r"\s*")
_KINDS = {"bool": "bool", "int": "int", "float": "float", "set of int": "set"}


class _Misfit(Exception):
    """The message says what is wrong with the entry being read."""


def read_json(source: Source) -> Model:
    reader = _Reader(source)
    try:
        return reader.read()
    except json.JSONDecodeError as error:
        is_cut_off = error.pos >= len(source.text.rstrip()) or error.msg.startswith("Unterminated")
        raise source.error(error.pos, f"bad JSON: {error.msg}" + "; is it cut off?" * is_cut_off) from None
    except RecursionError:
        raise source.error(reader.offset, f"brackets are nested more than {DEEPEST_NESTING} deep") from None
    except _Misfit as error:
        raise source.error(reader.offset, str(error)) from None


def _integer(text: str) -> int:
    checkpoint()
    if len(text) > 20 or not -(2**63) <= int(text) < 2**63:
        raise _Misfit(f"the integer {text[:30]} does not fit in 64 bits")
    return int(text)


def _special_float(text: str) -> float:
    if text == "NaN":
        raise _Misfit("NaN is not a number that a model can hold")
    return float(text)


def _field(entry: Any, key: str, kind: type, default: Any = None) -> Any:
    if not isinstance(entry, dict):
        raise _Misfit(f'expected an object with "{key}"')
    value = entry.get(key, default)
    if not isinstance(value, kind) or value is None:
        raise _Misfit(f'"{key}" is missing, or is of the wrong type')
    return value


def _are_ranges(ranges: Any, *kinds: type) -> bool:
    return isinstance(ranges, list) and all(
        isinstance(pair, list) and len(pair) == 2 and all(type(end) in kinds for end in pair)
        for pair in ranges
    )


def _set_of(ranges: Any) -> IntSet:
    if not _are_ranges(ranges, int):
        raise _Misfit("a set must be a list of pairs of integers")
    return IntSet(map(tuple, ranges))


def _floats_of(ranges: Any) -> Annotation:
    if not _are_ranges(ranges, int, float):
        raise _Misfit("a set of floats must be a list of pairs of numbers")
    return float_set([end for pair in ranges for end in pair])


def _truths_of(ranges: Any) -> IntSet:
    if not _are_ranges(ranges, bool, int):
        raise _Misfit("a Boolean's domain must be a list of pairs of Booleans")
    return IntSet((int(low), int(high)) for low, high in ranges)


def _check_name(name: str) -> None:
    """It will be printed in a line of its own."""
    if not name.isprintable():
        raise _Misfit(f"the name {name[:40]!a} holds a character that cannot be printed")


class _Reader:
    """Walks the two outer levels itself, so that each entry has a place in the file."""

    def __init__(self, source: Source) -> None:
        self.text = source.text
        self.builder = Builder(source)
        self.decode = json.JSONDecoder(parse_int=_integer, parse_constant=_special_float).raw_decode
        self.shapes: dict[str, list[Annotation]] = {}
        self.position = 0
        self.offset = 0  # of the entry being read

    def read(self) -> Model:
        sections: dict[str, list[tuple[int, Any, Any]]] = {}
        for section in self._members():
            if section in ("variables", "arrays", "constraints"):
                sections[section] = [(self.position, key, self._value()) for key in self._members()]
            else:
                sections[section] = [(self.position, section, self._value())]
        if self._skip_space() < len(self.text):
            raise json.JSONDecodeError("Extra data", self.text, self.position)
        if "solve" not in sections:
            raise self.builder.model.source.error(
                0, 'this JSON has no "solve"; is it data rather than FlatZinc?'
            )
        for section in ("variables", "arrays", "constraints", "output", "solve"):
            for self.offset, key, entry in polled(sections.pop(section, [])):
                getattr(self, f"_read_{section}")(key, entry)
        return self.builder.finish()

    def _members(self) -> Iterator[Any]:
        """Stops at each value of an object or array, and gives its key."""
        closing = "}" if self._expect("{[") == "{" else "]"
        if self.text.startswith(closing, self._skip_space()):
            self.position += 1
            return
        while True:
            key = ""
            if closing == "}":
                key = str(self._value())
                self._expect(":")
            self._skip_space()
            yield key
            if self._expect("," + closing) == closing:
                return

    def _value(self) -> Any:
        checkpoint()
        self.offset = self._skip_space()
        value, self.position = self.decode(self.text, self.offset)
        return value

    def _expect(self, marks: str) -> str:
        mark = self.text[self._skip_space() : self.position + 1]
        if not mark or mark not in marks:
            raise json.JSONDecodeError(f"Expecting {' or '.join(map(repr, marks))}", self.text, self.position)
        self.position += 1
        return mark

    def _skip_space(self) -> int:
        if space := _SPACE.match(self.text, self.position):
            self.position = space.end()
        return self.position

    def _read_variables(self, name: str, entry: Any) -> None:
        _check_name(name)
        kind = _KINDS.get(_field(entry, "type", str))
        if kind is None:
            raise _Misfit(f"'{name}' has an unknown type")
        read_domain = _floats_of if kind == "float" else _set_of
        domain = read_domain(entry["domain"]) if "domain" in entry and kind != "bool" else None
        value = self._expr(entry["rhs"]) if "rhs" in entry else None
        self.builder.declare(Declared(kind, True, domain, None), name, [], value, self.offset)
        if kind == "bool" and "domain" in entry:
            truths = _truths_of(entry["domain"])
            for truth in (truth for truth in (False, True) if truth not in truths):
                self.builder.constrain("bool_ne", [self.builder.names[name], truth], self.offset)

    def _read_arrays(self, name: str, entry: Any) -> None:
        _check_name(name)
        cells = self._expr(_field(entry, "a", list))
        kind = kind_of(cells[0]) if cells else "int"
        if kind not in _KINDS.values():
            raise _Misfit(f"'{name}' holds a value of type {kind}, which a FlatZinc array cannot")
        if any(kind_of(cell) == "float" for cell in cells):
            kind = "float"
        self.builder.declare(Declared(kind, True, None, len(cells)), name, [], cells, self.offset)
        self.shapes[name] = [a for a in self._annotations(entry) if a.name == "output_array"]

    def _read_constraints(self, _: str, entry: Any) -> None:
        name, args = _field(entry, "id", str), self._expr(_field(entry, "args", list))
        hints = entry.get("ann")
        wants_domain = isinstance(hints, list) and any(hint in DOMAIN_ANNOTATIONS for hint in hints)
        self.builder.constrain(name, args, self.offset, wants_domain)

    def _read_output(self, _: str, names: Any) -> None:
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            raise _Misfit('"output" must be a list of names')
        for name in names:
            shape = self.shapes.get(name) or [Annotation("output_var", [])]
            self.builder.add_output(name, self._expr(name), shape[0], self.offset)

    def _read_solve(self, _: str, entry: Any) -> None:
        goal = _field(entry, "method", str)
        if goal not in ("satisfy", "minimize", "maximize"):
            raise _Misfit(f"unknown method '{goal:.40}'")
        objective = 0 if goal == "satisfy" else self._expr(_field(entry, "objective", object))
        self.builder.solve(goal, objective, self._annotations(entry), self.offset)

    def _annotations(self, entry: Any) -> list[Annotation]:
        return [a for a in self._expr(_field(entry, "ann", list, []), True) if isinstance(a, Annotation)]

    def _expr(self, value: Any, annotated: bool = False, depth: int = 0) -> Expr:
        if depth > DEEPEST_NESTING:
            raise RecursionError
        match value:
            case int() | float():
                return value
            case str() if value in self.builder.names:
                return self.builder.names[value]
            case str() if annotated:
                return Annotation(value, [])
            case str():
                raise _Misfit(f"'{value:.40}' is not declared")
            case list():
                return [self._expr(cell, annotated, depth + 1) for cell in polled(value)]
            case {"set": ranges} if _are_ranges(ranges, int, float) and not _are_ranges(ranges, int):
                return _floats_of(ranges)
            case {"set": ranges}:
                return _set_of(ranges)
            case {"string": str(text)}:
                return text
            case {"id": str(name), "args": list(args)} if annotated:
                return Annotation(name, self._expr(args, True, depth + 1))
        raise _Misfit(f"unexpected value {json.dumps(value):.40}")
