"""Charts of schedules: the description and a solution -> panels -> a picture or a page."""

import shlex
import sys

LIBRARIES = {".svg": "matplotlib", ".html": "plotly"}
"""What draws each kind of file."""


def how_to_install(libraries: list[str]) -> str:
    return "run: " + shlex.join([sys.executable, "-m", "pip", "install", *libraries])
