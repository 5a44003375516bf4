"""Restates a constraint item with a Boolean, its *guard*, for each turn of its loops and each task of a resource.

MiniZinc would decompose a global under an implication. So guards go as deep as they can, and a resource
gets them as the presences of its tasks. mzn_lib/pyfzn_guards.mzn defines what is called here.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fzn_solver.conflicts.sources import Item
from fzn_solver.conflicts.tokens import AND, Token, split, walk

_LOOSER_THAN_AND = ("\\/", "->", "<-", "<->", "xor", "let", "\u2228", "\u2192", "\u2190", "\u2194")
_RESOURCES = {  # by name and number of arguments
    ("disjunctive", 2): "disjunctive",
    ("disjunctive_strict", 2): "disjunctive_strict",
    ("cumulative", 4): "cumulative",
    ("all_different", 1): "all_different",
    ("alldifferent", 1): "all_different",
}


class Leaf(NamedTuple):
    """An expression that is not split further."""

    item: Item
    text: str
    loops: Sequence[str]  # the variables of those around it
    starts: str | None  # their text, if it is a resource


class Guarded:
    """The leaves are numbered from `first`. A call of one of the user's `own` predicates is left as it is."""

    def __init__(self, item: Item, first: int, own: Collection[str]) -> None:
        self.item = item
        self.leaves: list[Leaf] = []
        self._first = first
        self._own = own
        self.expression = self._restated(item.expression, ())

    def has_parts(self) -> bool:
        return len(self.leaves) > 1 or any(leaf.loops or leaf.starts for leaf in self.leaves)

    def _restated(self, tokens: Sequence[Token], loops: Sequence[str]) -> str:
        words, excerpt = [token.text for token in tokens], self.item.file.excerpt
        match words:
            case ["("] if tokens[0].inner:
                return self._restated(tokens[0].inner, loops)
            case ["let", "{", "in", _, *_] if not _constrains(tokens[1]):
                return f"({excerpt(tokens[:3])} {self._restated(tokens[3:], loops)})"
            case ["forall", "(", "("]:
                return self._loop(tokens[1].inner, tokens[2].inner, loops)
            case ["forall", "("] if len(halves := _comprehension(tokens[1].inner)) == 2:
                return self._loop(halves[1], halves[0], loops)
            case [name, "("] if name not in self._own and (
                kind := _RESOURCES.get((name, len(arguments := split(tokens[1].inner, ","))))
            ):
                listed = ", ".join(f"array1d({excerpt(own)})" for own in arguments[:3])
                capacity = "".join(f", {excerpt(own)}" for own in arguments[3:])
                return f"pyfzn_guarded_{kind}({self._leaf(tokens, loops, excerpt(arguments[0]))}, {listed}{capacity})"
        if len(conjuncts := split(tokens, *AND)) > 1 and not set(words) & set(_LOOSER_THAN_AND):
            return "(" + " /\\ ".join(self._restated(conjunct, loops) for conjunct in conjuncts) + ")"
        if words[-2:-1] == ["::"]:
            return self._restated(tokens[:-2], loops)
        return f"(pyfzn_guard({self._leaf(tokens, loops, None)}) -> ({excerpt(tokens)}))"

    def _loop(self, generators: Sequence[Token], body: Sequence[Token], loops: Sequence[str]) -> str:
        heads = [own[0].text for own in split(generators, ",") if len(own) == 1 or own[1].text == "in"]
        loops = list(dict.fromkeys([*loops, *(head for head in heads if head != "_")]))
        return f"forall ({self.item.file.excerpt(generators)}) ({self._restated(body, loops)})"

    def _leaf(self, tokens: Sequence[Token], loops: Sequence[str], starts: str | None) -> str:
        """Gives the arguments that identify one of its instances."""
        self.leaves.append(Leaf(self.item, self.item.file.excerpt(tokens), loops, starts))
        values = ", ".join(f'if is_fixed({x}) then show(fix({x})) else "" endif' for x in loops)
        return f'{self._first + len(self.leaves) - 1}, join("\\n", [{values}])'


def _constrains(declarations: Token) -> bool:
    return any(token.text in ("var", "any", "constraint") for token in walk([declarations]))


def _comprehension(tokens: Sequence[Token]) -> list[Sequence[Token]]:
    """The body and the generators, if it is one."""
    is_array = (
        [token.text for token in tokens] == ["["] and tokens[0].inner and tokens[0].inner[0].text != "|"
    )
    return split(tokens[0].inner, "|") if is_array else []
