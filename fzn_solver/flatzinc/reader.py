"""Text to Model: the scanner reads what it can, and Lark reads the rest."""

from __future__ import annotations

import re

from fzn_solver.flatzinc.builder import Builder
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.scanner import Scanner
from fzn_solver.flatzinc.source import Source
from fzn_solver.polling import checkpoint

_JSON_START = re.compile(r'\s*\{\s*("|$)')  # `{1,2}: x = 1;` is text
_ITEMS_PER_BATCH = 2000


def read(source: Source, *, lark_only: bool = False) -> Model:
    if _JSON_START.match(source.text):
        from fzn_solver.flatzinc.json_reader import read_json

        model = read_json(source)
    else:
        model = _read_text(source, lark_only)
    if model.has_infinities:
        from fzn_solver.flatzinc.infinities import remove_infinities

        remove_infinities(model)
    return model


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
