"""Reads FlatZinc with Lark: any item at all, and the source of every syntax error."""

from __future__ import annotations

import os
import re
from functools import cache

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken
from lark.exceptions import VisitError
from lark.visitors import Transformer_NonRecursive, v_args

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.builder import DEEPEST_NESTING, Builder, Declared, asks_for_domain
from fzn_solver.flatzinc.model import ENDLESS, Annotation, Expr, Infinite, IntSet, float_set
from fzn_solver.polling import checkpoint

_WORDS = {"NAME": "a name", "INT": "an integer", "FLOAT": "a float", "STRING": "a string"}
_UP_TO_SEMICOLON = re.compile(r'(?:[^;"%/]++|"(?:[^"\\\n]|\\.)*+"|%[^\n]*+|/\*[\s\S]*?\*/)*+;')
_MINIZINC = re.compile(r"(include|enum|function|output|forall|sum|let|par)\b|[<>*|!]|/\\|\\/")


@cache
def _lark() -> Lark:
    with open(os.path.join(os.path.dirname(__file__), "grammar.lark"), encoding="utf-8") as grammar:
        return Lark(grammar, parser="lalr", lexer="basic")


def parse_item(builder: Builder, start: int) -> int:
    """Read the item that begins at `start` into the builder. Returns where it ends."""
    return _Item(builder, start).read()


@v_args(inline=True)
class _Item(Transformer_NonRecursive[Token, None]):
    """Each method turns the grammar rule of its name into a part of the model."""

    def __init__(self, builder: Builder, start: int) -> None:
        super().__init__(visit_tokens=False)
        self.builder = builder
        self.source = builder.model.source
        self.offset = start

    def read(self) -> int:
        # Lark gets this item alone, since it would count the lines before a later start every time.
        found = _UP_TO_SEMICOLON.match(self.source.text, self.offset)
        end = found.end() if found else len(self.source.text)
        parser = _lark().parse_interactive(self.source.text[self.offset : end])
        depth = 0
        try:
            for token in parser.iter_parse():
                checkpoint()
                depth += (token.type in ("LPAR", "LSQB")) - (token.type in ("RPAR", "RSQB"))
                if depth > DEEPEST_NESTING:
                    raise self.error(token, f"brackets are nested more than {DEEPEST_NESTING} deep")
            self.transform(parser.feed_eof())  # type: ignore[no-untyped-call]
        except (UnexpectedCharacters, UnexpectedToken) as error:
            raise self.syntax_error(error) from None
        except VisitError as error:
            raise error.orig_exc from None
        return end

    def place(self, token: Token) -> int:
        return self.offset + (token.start_pos or 0)

    def syntax_error(self, error: UnexpectedCharacters | UnexpectedToken) -> InputError:
        text = self.source.text
        if isinstance(error, UnexpectedCharacters):
            place = self.offset + (error.pos_in_stream or 0)
            cause = "a string is not closed" if error.char == '"' else f"unexpected character {error.char!r}"
        elif error.token.type == "$END":
            place, cause = len(text.rstrip()), "the file ends in the middle of an item; is it cut off?"
        else:
            place = self.place(error.token)
            cause = f"expected {_either(error.expected)}, found '{error.token[:40]}'"
        return self.source.error(place, cause, is_minizinc=bool(_MINIZINC.match(text, place)))

    def error(self, token: Token, cause: str) -> InputError:
        return self.source.error(self.place(token), cause)

    def declaration(self, declared: Declared, name: Token, annotations: Expr, value: Expr) -> None:
        self.builder.declare(declared, str(name), annotations, value, self.place(name))

    def constraint(self, name: Token, args: list[Expr], annotations: Expr) -> None:
        self.builder.constrain(str(name), args, self.place(name), asks_for_domain(annotations))

    def satisfy(self, keyword: Token, annotations: Expr) -> None:
        self.builder.solve("satisfy", 0, annotations, self.place(keyword))

    def optimise(self, keyword: Token, annotations: Expr, goal: Token, objective: Expr) -> None:
        self.builder.solve(str(goal), objective, annotations, self.place(keyword))

    def array_type(self, keyword: Token, first: Token, last: Token, cell: Declared) -> Declared:
        if self.integer(first) != 1:
            raise self.error(first, f"a FlatZinc array starts at 1, not at {first}")
        return Declared(cell.kind, cell.is_variable, cell.domain, max(self.integer(last), 0))

    def scalar_type(self, var: Token | None, base: tuple[str, Expr]) -> Declared:
        return Declared(base[0], var is not None, base[1], None)

    def bool_type(self) -> tuple[str, None]:
        return "bool", None

    def int_type(self, domain: IntSet | None = None) -> tuple[str, IntSet | None]:
        return "int", domain

    def float_type(self, domain: Annotation | None = None) -> tuple[str, Annotation | None]:
        return "float", domain

    def set_type(self, domain: IntSet | None = None) -> tuple[str, IntSet | None]:
        return "set", domain

    def exprs(self, *items: Expr) -> list[Expr]:
        return list(items)

    annotations = annotation_args = exprs

    def name(self, name: Token) -> Expr:
        checkpoint()
        if name in self.builder.names:
            return self.builder.names[name]
        if name == "infinity":
            return self.infinite(name)
        raise self.error(name, f"'{name}' is not declared")

    def infinite(self, token: Token) -> Infinite:
        self.builder.model.has_infinities = True
        return Infinite.of(is_positive=token.type != "MINUS_INFINITY")

    def access(self, name: Token, index: Token) -> Expr:
        array = self.name(name)
        if not isinstance(array, list) or not 1 <= self.integer(index) <= len(array):
            raise self.error(index, f"'{name}' has no element {index}")
        return array[self.integer(index) - 1]

    def integer(self, token: Token) -> int:
        checkpoint()
        if token.type == "MINUS_INFINITY":
            return -ENDLESS
        digits = token.lstrip("+-")
        base = {"0x": 16, "0o": 8}.get(digits[:2], 10)
        digits = (digits if base == 10 else digits[2:]).lstrip("0") or "0"
        value = int(digits[:30], base) * (-1 if token[0] == "-" else 1)
        if not -(2**63) <= value < 2**63:
            raise self.error(token, f"the integer {token[:30]} does not fit in 64 bits")
        return value

    def real(self, token: Token) -> float:
        return float(token)

    def true(self) -> bool:
        return True

    def false(self) -> bool:
        return False

    def string(self, token: Token) -> str:
        return token[1:-1]

    def range(self, low: Token, high: Token) -> IntSet:
        return IntSet([(self.integer(low), self.integer(high))])

    def endless_range(self, low: Token, _: Token) -> IntSet:
        return IntSet([(self.integer(low), ENDLESS)])

    def listed_set(self, *values: Token) -> IntSet:
        return IntSet.of(map(self.integer, values))

    def float_range(self, low: Token, high: Token) -> Annotation:
        return float_set([float(low), float(high.removeprefix(".."))])

    def listed_floats(self, *values: Token) -> Annotation:
        return float_set([float(value) for value in values for _ in range(2)])

    def annotation(self, name: Token, args: list[Expr] | None) -> Annotation:
        return Annotation(str(name), args or [])

    def label(self, text: Token) -> Annotation:
        return Annotation("mzn_expression_name", [self.string(text)])

    def name_or_annotation(self, name: Token) -> Expr:
        return self.builder.names[name] if name in self.builder.names else Annotation(str(name), [])


def _either(terminals: set[str]) -> str:
    if "CONSTRAINT" in terminals:
        return "a declaration, a constraint or a solve item"
    if {"TRUE", "NAME"} <= terminals:
        return "a value"
    terminals = terminals - {"MINUS_INFINITY", "PLUS_INFINITY", "UP_TO_INFINITY"}
    words = sorted(_WORDS.get(t) or f"'{_lark().get_terminal(t).pattern.value}'" for t in terminals)
    return " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
