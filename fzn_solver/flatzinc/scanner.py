"""Reads the regular items that MiniZinc writes, and stops at any other, for Lark to read or reject."""

from __future__ import annotations

from cython import Py_ssize_t, Py_UCS4, bint, cast, declare
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.flatzinc.builder import Builder, Declared, asks_for_domain
from fzn_solver.flatzinc.model import Annotation, Expr, IntSet, float_set
from fzn_solver.polling import checkpoint

CHARACTERS_BETWEEN_CHECKPOINTS = declare(Py_ssize_t, 100_000)
INTRODUCED = declare(str, "X_INTRODUCED_")
MOST_DIGITS = declare(i32, 9)
KEYWORDS = frozenset(
    {"array", "bool", "constraint", "false", "float", "int", "maximize", "minimize", "of"}
    | {"predicate", "satisfy", "set", "solve", "true", "var"}
)


class Irregular(Exception):
    pass


def is_digit(character: Py_UCS4) -> bint:
    return "0" <= character <= "9"


def is_word_part(character: Py_UCS4) -> bint:
    return "a" <= character <= "z" or "A" <= character <= "Z" or character == "_" or is_digit(character)


class Scanner:
    """An item reaches the builder only once its closing semicolon has been read."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.text = builder.model.source.text
        self.end = len(self.text)
        self.ranges: dict[tuple[int, int], IntSet] = {}
        self.introduced: list[Expr] = []  # by number, which is quicker than by name
        self.bare_annotations: dict[str, Annotation] = {}

    def scan(self, start: int, most_items: int) -> tuple[int, bool]:
        """Returns where reading stopped, and whether an irregular item stands there."""
        self.position = start
        for _ in range(most_items):
            self.peek()
            start = self.position
            if self.position >= self.end:
                break
            try:
                self.item()
            except Irregular:
                return start, True
        return self.position, False

    def at(self, position: Py_ssize_t) -> Py_UCS4:
        return self.text[position] if position < self.end else "\0"

    def peek(self) -> Py_UCS4:
        """The next character that is neither space nor comment."""
        while True:
            character = self.at(self.position)
            if character == "%":
                while self.position < self.end and self.at(self.position) != "\n":
                    self.position += 1
            elif character in " \n\t\r":
                self.position += 1
            else:
                return character

    def accept(self, mark: Py_UCS4) -> bint:
        if self.peek() != mark:
            return False
        self.position += 1
        return True

    def expect(self, mark: Py_UCS4) -> None:
        if not self.accept(mark):
            raise Irregular

    def continues_list(self) -> bint:
        """One list can be most of a file."""
        if self.position > self.next_checkpoint:
            self.next_checkpoint = self.position + CHARACTERS_BETWEEN_CHECKPOINTS
            checkpoint()
        return self.accept(",")

    def accept_twice(self, mark: Py_UCS4) -> bint:
        if self.peek() != mark or self.at(self.position + 1) != mark:
            return False
        self.position += 2
        return True

    def stands_here(self, word: str) -> bint:
        for k in range(len(word)):
            if self.at(self.position + k) != word[k]:
                return False
        return True

    def accept_word(self, word: str) -> bint:
        self.peek()
        if not self.stands_here(word) or is_word_part(self.at(self.position + len(word))):
            return False
        self.position += len(word)
        return True

    def expect_word(self, word: str) -> None:
        if not self.accept_word(word):
            raise Irregular

    def word(self) -> str:
        if is_digit(self.peek()) or not is_word_part(self.peek()):
            raise Irregular
        start = self.position
        while is_word_part(self.at(self.position)):
            self.position += 1
        return self.text[start : self.position]

    def name(self) -> str:
        name = self.word()
        if name in KEYWORDS:
            raise Irregular
        return name

    def integer(self) -> i64:
        negative = self.accept("-")
        start = self.position
        value: i64 = 0
        while is_digit(self.at(self.position)):
            if value >= INF // 10:
                raise Irregular
            value = 10 * value + (cast(i32, self.at(self.position)) - ord("0"))
            self.position += 1
        if self.position == start or is_word_part(self.at(self.position)):
            raise Irregular
        return -value if negative else value

    def after_digits(self, position: Py_ssize_t) -> Py_ssize_t:
        while is_digit(self.at(position)):
            position += 1
        return position

    def end_of_float(self) -> Py_ssize_t:
        """Of the one that stands here, or 0 if none does."""
        sign = self.peek() == "-"
        whole = end = self.after_digits(self.position + sign)
        if whole == self.position + sign:
            return 0
        if self.at(end) == "." and is_digit(self.at(end + 1)):
            end = self.after_digits(end + 1)
        if self.at(end) == "e":
            exponent = end + (2 if self.at(end + 1) in "+-" else 1)
            end = self.after_digits(exponent) if is_digit(self.at(exponent)) else end
        return 0 if end == whole or is_word_part(self.at(end)) else end

    def real(self) -> float:
        end = self.end_of_float()
        if not end:
            raise Irregular
        start, self.position = self.position, end
        return float(self.text[start:end])

    def item(self) -> None:
        offset = self.position
        if self.accept_word("constraint"):
            self.constraint()
        elif self.accept_word("predicate"):
            self.predicate()
        elif self.accept_word("solve"):
            self.solve(offset)
        else:
            self.declaration()

    def predicate(self) -> None:
        self.name()
        self.expect("(")
        while True:
            if self.accept_word("array"):
                self.expect("[")
                self.expect_word("int")
                self.expect("]")
                self.expect_word("of")
            self.scalar_type()
            self.expect(":")
            self.name()
            if not self.accept(","):
                break
        self.expect(")")
        self.expect(";")

    def declaration(self) -> None:
        length = None
        if self.accept_word("array"):
            self.expect("[")
            if self.integer() != 1 or not self.accept_twice("."):
                raise Irregular
            length = max(self.integer(), 0)
            self.expect("]")
            self.expect_word("of")
        declared = self.scalar_type()
        declared.length = length
        self.expect(":")
        self.peek()
        offset = self.position
        name = self.name()
        annotations = self.annotations()
        value = self.expr(False, 0) if self.accept("=") else None
        self.expect(";")
        self.builder.declare(declared, name, annotations, value, offset)

    def constraint(self) -> None:
        self.peek()
        offset = self.position
        name = self.name()
        self.expect("(")
        args = self.exprs(")", False, 1)
        annotations = self.annotations()
        self.expect(";")
        self.builder.constrain(name, args, offset, len(annotations) > 0 and asks_for_domain(annotations))

    def solve(self, offset: Py_ssize_t) -> None:
        annotations = self.annotations()
        goal = self.word()
        if goal not in ("satisfy", "minimize", "maximize"):
            raise Irregular
        objective = 0 if goal == "satisfy" else self.expr(False, 0)
        self.expect(";")
        self.builder.solve(goal, objective, annotations, offset)

    def scalar_type(self) -> Declared:
        is_variable = self.accept_word("var")
        if self.accept_word("bool"):
            return Declared("bool", is_variable, None, None)
        if self.accept_word("float"):
            return Declared("float", is_variable, None, None)
        if self.end_of_float():
            return Declared("float", is_variable, self.float_range(), None)
        kind = "int"
        if self.accept_word("set"):
            self.expect_word("of")
            kind = "set"
        return Declared(kind, is_variable, None if self.accept_word("int") else self.int_set(), None)

    def float_range(self) -> Expr:
        low = self.real()
        if not self.accept_twice("."):
            raise Irregular
        return float_set([low, self.real()])

    def int_set(self) -> Expr:
        if self.accept("{"):
            return self.listed_set()
        low = self.integer()
        if not self.accept_twice("."):
            raise Irregular
        return self.range_from(low)

    def range_from(self, low: i64) -> Expr:
        bounds = (low, self.integer())
        if bounds not in self.ranges:
            self.ranges[bounds] = IntSet([bounds])
        return self.ranges[bounds]

    def listed_set(self) -> Expr:
        """MiniZinc spells out every value of a domain with a hole, so runs are merged as they come."""
        if self.accept("}"):
            return IntSet([])
        runs = []
        low = high = self.integer()
        while self.continues_list():
            value = self.integer()
            if value != high + 1:
                runs.append((low, high))
                low = value
            high = value
        self.expect("}")
        runs.append((low, high))
        return IntSet(runs)

    def expr(self, annotated: bint, depth: i32) -> Expr:
        first = self.peek()
        if first == "-" or is_digit(first):
            if self.end_of_float():
                return self.real()
            value = self.integer()
            return self.range_from(value) if self.accept_twice(".") else value
        if self.accept("["):
            return self.exprs("]", annotated, depth + 1)
        if self.accept("{"):
            return self.listed_set()
        if self.accept('"'):
            return self.string()
        return self.named(annotated, depth)

    def named(self, annotated: bint, depth: i32) -> Expr:
        start = self.position
        number = -1 if annotated else self.introduced_number()
        if 0 <= number < len(self.introduced) and self.introduced[number] is not None:
            return self.introduced[number]
        self.position = start
        name = self.word()
        value = self.builder.names.get(name)
        if value is not None and not (annotated and self.peek() == "("):
            self.remember(number, value)
            return value
        if name in ("true", "false"):
            return name == "true"
        if not annotated or name in KEYWORDS:
            raise Irregular
        return self.annotation(name, depth)

    def remember(self, number: i64, value: Expr) -> None:
        if 0 <= number < self.end // len(INTRODUCED):  # so that the list stays smaller than the text
            while len(self.introduced) <= number:
                self.introduced.append(None)
            self.introduced[number] = value

    def string(self) -> str:
        start = self.position
        while self.at(self.position) != '"':
            if self.at(self.position) == "\\":
                self.position += 1
            if self.at(self.position) in "\n\0":
                raise Irregular
            self.position += 1
        self.position += 1
        return self.text[start : self.position - 1]

    def exprs(self, closing: Py_UCS4, annotated: bint, depth: i32) -> list[Expr]:
        if depth > 20:
            raise Irregular
        if self.accept(closing):
            return []
        items = [self.expr(annotated, depth)]
        while self.continues_list():
            items.append(self.expr(annotated, depth))
        self.expect(closing)
        return items

    def annotations(self) -> list[Annotation]:
        annotations = []
        while self.accept_twice(":"):
            if not self.skips_bookkeeping():
                annotations.append(self.annotation(self.name(), 0))
        return annotations

    def skips_bookkeeping(self) -> bint:
        """MiniZinc's notes on what defines what are a third of a file, and mean nothing here."""
        start = self.position
        if self.accept_word("defines_var"):
            if self.accept("(") and self.introduced_number() >= 0 and self.accept(")"):
                return True
        elif (
            self.accept_word("var_is_introduced") or self.accept_word("is_defined_var")
        ) and self.peek() != "(":
            return True
        self.position = start
        return False

    def introduced_number(self) -> i64:
        """Reads a name such as X_INTRODUCED_12_, if one stands here. Otherwise gives -1."""
        self.peek()
        first = self.position + len(INTRODUCED)
        end = self.after_digits(first) if self.stands_here(INTRODUCED) else first
        is_canonical: bint = 0 < end - first <= MOST_DIGITS and (self.at(first) != "0" or end == first + 1)
        if not is_canonical or self.at(end) != "_" or is_word_part(self.at(end + 1)):
            return -1
        number: i64 = 0
        for position in range(first, end):
            number = 10 * number + (cast(i32, self.at(position)) - ord("0"))
        self.position = end + 1
        return number

    def annotation(self, name: str, depth: i32) -> Expr:
        if self.accept("("):
            return Annotation(name, self.exprs(")", True, depth + 1))
        if name not in self.bare_annotations:
            self.bare_annotations[name] = Annotation(name, [])
        return self.bare_annotations[name]
