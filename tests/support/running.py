"""Runs the command, and the MiniZinc driver (PYFZN_MINIZINC picks the binary)."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).parents[2]
PYFZN = [sys.executable, "-P", "-m", "fzn_solver"]
MINIZINC = os.environ.get("PYFZN_MINIZINC", "minizinc")


def run(command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)


def within_megabytes(megabytes, command):
    return ["sh", "-c", f'ulimit -v {1024 * megabytes}; exec "$@"', "sh", *command]


def interrupted(command, number, once_logged):
    """The exit code and output of a command that gets a signal after it has logged some text."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(list(map(str, command)), text=True, **pipes) as process:
        try:
            assert any(once_logged in line for line in process.stderr)
            time.sleep(0.5)  # MiniZinc misses a signal that comes while it is passing a line on
            process.send_signal(number)
            output, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    return process.returncode, output


def on_terminal(command, term="xterm", columns=100, both=False):
    """What a terminal is sent as standard error, and the standard output unless `both` go there."""
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    streams, shown = {"stdout": terminal if both else subprocess.PIPE, "stderr": terminal}, b""
    with subprocess.Popen(command, env={**os.environ, "TERM": term}, text=True, **streams) as process:
        os.close(terminal)
        with suppress(OSError):
            while data := os.read(screen, 4096):
                shown += data
        os.close(screen)
        return shown.decode(), process.communicate()[0]


def statistics(output):
    return {name: float(value) for name, value in re.findall(r"%%%mzn-stat: (\w+)=([-\d.]+)\n", output)}


def svg_texts(path):
    return [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]


def pigeons(count):
    """Declarations and constraints that put each pigeon in a hole of its own, below `top`."""
    lines = [f"var 1..{2 * count}: p{k} :: output_var;" for k in range(count)]
    lines.append(f"var 1..{2 * count}: top :: output_var;")
    lines += [f"constraint int_le(p{k}, top);" for k in range(count)]
    lines += [f"constraint int_lin_ne([2, -2], [p{j}, p{k}], 0);" for k in range(count) for j in range(k)]
    return "\n".join(lines) + "\n"
