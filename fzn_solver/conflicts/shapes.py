"""Reads a constraint item as a tree of loops, conjunctions, lets and resources, down to what is not split further."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from fzn_solver.conflicts.sources import Item
from fzn_solver.conflicts.tokens import AND, Token, is_name, split, words_of

LONGEST_ARRAY_IN_A_LABEL = 40  # characters
_LOOSER_THAN_AND = {"\\/", "->", "<-", "<->", "xor", "let"}
_TOTAL_OPERATORS = ("..", "+", "-", "*")
_RESOURCES = {  # by name and number of arguments
    ("disjunctive", 2): "disjunctive",
    ("disjunctive_strict", 2): "disjunctive_strict",
    ("cumulative", 4): "cumulative",
    ("all_different", 1): "all_different",
    ("alldifferent", 1): "all_different",
}


@dataclass(frozen=True, eq=False)
class Leaf:
    """An expression that a report can list, once for each turn of the loops around it."""

    item: Item
    text: str
    loops: Sequence[str]  # the names of their variables
    starts: str | None = None  # the text of its first argument, if it stands for the tasks of a resource


class Conjunction(NamedTuple):
    operands: Sequence[Shape]


class Generator(NamedTuple):
    """`names in source where condition` or, with no names, an assignment."""

    text: str
    names: Sequence[str]
    source: str
    condition: str | None
    is_total: bool  # whether the source is plainly defined everywhere
    is_range: bool
    array: str | None  # what to call the source before an index, if it is short
    elements: Sequence[str]  # their texts, if the source is a literal


class Loop(NamedTuple):
    whole: Leaf
    generators: Sequence[Generator]
    body: Shape


class Let(NamedTuple):
    whole: Leaf
    declarations: str  # with their braces
    body: Shape


class ResourceCall(NamedTuple):
    whole: Leaf
    tasks: Leaf
    predicate: str
    kind: str
    arrays: Sequence[str]
    capacity: str | None


Shape: TypeAlias = Leaf | Conjunction | Loop | Let | ResourceCall


def shape_of(item: Item, own: Collection[str]) -> Shape:
    """Return the item's tree. A call of one of the user's `own` predicates is a leaf."""
    return _ShapeReader(item, own).shape(item.expression, ())


def coarsened(shape: Shape) -> Shape:
    """Return the tree with each let and resource as a leaf, which asks less of MiniZinc."""
    match shape:
        case Conjunction(operands):
            return Conjunction([coarsened(operand) for operand in operands])
        case Loop():
            return shape._replace(body=coarsened(shape.body))
        case Let() | ResourceCall():
            return shape.whole
        case Leaf():
            return shape


class _ShapeReader:
    def __init__(self, item: Item, own: Collection[str]) -> None:
        self._item = item
        self._own = own
        self._excerpt = item.file.excerpt

    def shape(self, tokens: Sequence[Token], loops: Sequence[str]) -> Shape:
        words, whole = words_of(tokens), Leaf(self._item, self._excerpt(tokens), loops)
        match words:
            case ["("] if tokens[0].inner:
                return self.shape(tokens[0].inner, loops)
            case ["let", "{", "in", _, *_] if _only_defines(tokens[1]):
                body = self.shape(tokens[3:], loops)
                return whole if isinstance(body, Leaf) else Let(whole, self._excerpt(tokens[1:2]), body)
            case [name, "(", *_] if name.strip("'") in self._own and len(words) <= 3:
                return whole
            case ["forall", "(", "("]:
                return self._loop(whole, tokens[1].inner, tokens[2].inner)
            case ["forall", "("] if len(halves := _comprehension(tokens[1].inner)) == 2:
                return self._loop(whole, halves[1], halves[0])
            case [name, "(", "("] if (name, 1) in _RESOURCES:
                body_text, generators = self._excerpt(tokens[2:]), self._excerpt(tokens[1].inner)
                return self._resource(whole, name, [f"[{body_text} | {generators}]"])
            case [name, "("] if (name, len(arguments := split(tokens[1].inner, ","))) in _RESOURCES:
                has_keywords = ":" in words_of(tokens[1].inner)
                return (
                    whole if has_keywords else self._resource(whole, name, [*map(self._excerpt, arguments)])
                )
        if len(conjuncts := split(tokens, AND)) > 1 and _LOOSER_THAN_AND.isdisjoint(words):
            return Conjunction([self.shape(conjunct, loops) for conjunct in conjuncts])
        if "::" in words[1:] and _is_one_annotation(words[(mark := _last_index(words, "::")) + 1 :]):
            return self.shape(tokens[:mark], loops)
        return whole

    def _resource(self, whole: Leaf, name: str, arguments: list[str]) -> ResourceCall:
        tasks = Leaf(self._item, whole.text, whole.loops, arguments[0])
        kind = _RESOURCES[name, len(arguments)]
        capacity = arguments.pop() if kind == "cumulative" else None
        return ResourceCall(whole, tasks, name, kind, arguments, capacity)

    def _loop(self, whole: Leaf, header: Sequence[Token], body: Sequence[Token]) -> Loop:
        generators, first = [], 0
        runs = split(header, ",")
        for last, run in enumerate(runs):
            if len(run) > 1:  # a lone name shares the source of the next
                generators.append(self._generator(runs[first : last + 1]))
                first = last + 1
        loops = list(whole.loops)
        for name in (name for generator in generators for name in generator.names if name != "_"):
            while name in loops:  # it hides an outer one
                name += "'"
            loops.append(name)
        return Loop(whole, generators, self.shape(body, loops))

    def _generator(self, runs: Sequence[Sequence[Token]]) -> Generator:
        source, *conditions = split(runs[-1][2:], "where")
        words = words_of(source)
        is_total = all(is_name(word) or word.isdigit() or word in _TOTAL_OPERATORS for word in words)
        is_total &= {"div", "mod", "if"}.isdisjoint(words)
        return Generator(
            text=self._excerpt([runs[0][0], runs[-1][-1]]),
            names=[run[0].text for run in runs] if runs[-1][1].text == "in" else [],
            source=self._excerpt(source),
            condition=self._excerpt(conditions[0]) if conditions else None,
            is_total=is_total,
            is_range=is_total and ".." in words,
            array=self._as_array(source),
            elements=[self._on_one_line(own) for own in _elements(source)],
        )

    def _as_array(self, source: Sequence[Token]) -> str | None:
        text = self._on_one_line(source)
        if len(text) > LONGEST_ARRAY_IN_A_LABEL:
            return None
        takes_index = all(word.lstrip().startswith(("(", "[", ".")) for word in words_of(source[1:]))
        return text if takes_index else f"({text})"

    def _on_one_line(self, tokens: Sequence[Token]) -> str:
        return " ".join(self._excerpt(tokens).split())


def _only_defines(declarations: Token) -> bool:
    """Return whether a let has neither a constraint nor a free variable."""
    lines = map(words_of, split(declarations.inner, ",", ";"))
    return all(words[0] != "constraint" and "=" in words for words in lines)


def _comprehension(tokens: Sequence[Token]) -> list[Sequence[Token]]:
    """Return the body and the generators, if it is a comprehension with no indices of its own."""
    halves = split(tokens[0].inner, "|") if words_of(tokens) == ["["] else []
    return halves if halves and ":" not in words_of(halves[0]) else []


def _elements(tokens: Sequence[Token]) -> list[Sequence[Token]]:
    """Return the elements, if it is an array literal with no indices of its own."""
    is_literal = words_of(tokens) == ["["] and {"|", ":"}.isdisjoint(words_of(tokens[0].inner))
    return split(tokens[0].inner, ",") if is_literal else []


def _is_one_annotation(words: list[str]) -> bool:
    return len(words) == 1 or (words[1:] == ["("] and is_name(words[0]))


def _last_index(words: list[str], word: str) -> int:
    return len(words) - 1 - words[::-1].index(word)
