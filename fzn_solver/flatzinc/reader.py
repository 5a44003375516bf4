"""Text to Model: the scanner reads what it can, and Lark reads the rest."""

from __future__ import annotations

import re

from fzn_solver.flatzinc.builder import Builder
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.scanner import Scanner
from fzn_solver.flatzinc.source import Source
from fzn_solver.polling import checkpoint

_JSON_START = re.compile(r'\s*\{\s*("|$)')  # `{1,2}: x = 1;` is text
_STRING_OR_INFINITY = r'("(?:[^"\\]++|\\.)*+"?)|\binfinity\b'
_ITEMS_PER_BATCH = 2000


def read(source: Source, *, lark_only: bool = False) -> Model:
    model = _read_json(source) if _JSON_START.match(source.text) else _read_text(source, lark_only)
    if model.has_infinities:
        from fzn_solver.flatzinc.infinities import remove_infinities

        remove_infinities(model)
    return model


def _read_json(source: Source) -> Model:
    """MiniZinc writes a bare `infinity`, which is not JSON. Python reads it as a float if it has a capital."""
    from fzn_solver.flatzinc.json_reader import read_json

    if "nfinity" not in source.text:
        return read_json(source)
    text = re.sub(_STRING_OR_INFINITY, lambda found: found[1] or "Infinity", source.text)
    return read_json(Source(source.name, text)).but(has_infinities=True)


def _read_text(source: Source, lark_only: bool) -> Model:
    builder = Builder(source)
    scanner = Scanner(builder)
    position = 0
    while position < len(source.text):
        checkpoint()
        irregular = lark_only
        if not lark_only:
            position, irregular = scanner.scan(position, _ITEMS_PER_BATCH)
        if irregular:
            from fzn_solver.flatzinc.parser import parse_item  # importing Lark takes 0.1 s

            position = parse_item(builder, position)
    return builder.finish()
