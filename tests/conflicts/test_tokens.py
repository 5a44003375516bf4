"""The tokens here are those of MiniZinc's own lexer, but that a string is one token."""

import pytest

from fzn_solver.conflicts.strings import quoted, string_in
from fzn_solver.conflicts.tokens import flat_tokens


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("a /**/ b */ c /***/ d */ e /****/ f /*/ g */ h", "a c e f h"),
        ("a % b \r c \n d /* never closed", "a d"),
        ("if a then 1else 2.5e3endif", "if a then 1 else 2.5e3 endif"),
        ("0x1Fin 0o17..<0x1.8p2 1..2", "0x1F in 0o17 ..< 0x1.8p2 1 .. 2"),
        ("[|1|2|][x|y]", "[| 1 | 2 |] [ x | y ]"),
        ("x<-1<->y.1.'a;b'~!=<>", "x <- 1 <-> y .1.'a;b' ~!= <>"),
        ("""'"%'`max`"'\\"/*"$$E""", """'"%' `max` "'\\"/*" $$E"""),
        ('"\\(f(")","\\(1/*)"*/)"));"x', '"\\(f(")","\\(1/*)"*/)"));" x'),
        ("\u2200(i\u2208S)(a\u2227b\u2192c)", "forall ( i in S ) ( a /\\ b -> c )"),
    ],
)
def test_tokens(text, tokens):
    assert [token.text for token in flat_tokens(text)] == tokens.split()


@pytest.mark.parametrize(
    ("literal", "text"),
    [
        (r'"caf\xc3\xa9 \101\t\"\\(n)"', 'caf\u00e9 A\t"\\(n)'),
        (r'"by \(join("\n", [")"]))\n"', 'by \\(join("\\n", [")"]))\n'),
        (r'"\xe9"', "\udce9"),
    ],
)
def test_strings(literal, text):
    assert string_in(literal) == text
    assert string_in(quoted(text)) == text
