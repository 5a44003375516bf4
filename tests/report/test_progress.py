import re

import pytest
from support import running
from support.running import PYFZN, pigeons
from support.shops import Shop

ENDLESS = pigeons(30) + "solve minimize top;"
ERASE = "\r\x1b[K"


@pytest.fixture
def on_terminal(tmp_path):
    """Gives what a terminal shows of standard error, and standard output unless that goes there too."""

    def solve(model, *flags, **options):
        (tmp_path / "model.fzn").write_text(model)
        return running.on_terminal([*PYFZN, *flags, tmp_path / "model.fzn"], **options)

    return solve


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_long_solve_shows_a_live_line_and_erases_it(on_terminal, workers):
    shown, output = on_terminal(ENDLESS, "-t", "3000", "-p", workers)
    *_, last, end = shown.split(ERASE)
    assert re.fullmatch(r"\d\.\d s  best 30, bound \d+, gap [\d.]+%, conflicts [1-9]\d*", last)
    assert (end, "\n" in shown) == ("", False)
    assert re.fullmatch(r"(\w+ = \d+;\n)+----------\n", output)


def test_the_line_fits_and_makes_way_for_solutions(on_terminal):
    shown, _ = on_terminal(ENDLESS, "-t", "2500", columns=20, both=True)
    *lines, solution = shown.split(ERASE)
    assert max(map(len, lines)) == 19
    assert solution.startswith("p0 = ")


def test_no_line_for_a_pipe_or_a_dumb_terminal(on_terminal, pyfzn):
    assert on_terminal(ENDLESS, "-t", "1500", term="dumb")[0] == ""
    assert pyfzn(ENDLESS, "-t", "1500").stderr == ""


def test_the_log_is_plain_and_names_the_strategy(on_terminal):
    shown, _ = on_terminal(Shop(2, 8, 8, [1] * 8, shortest=1).text("optional"), "-v")
    assert ERASE not in shown
    found = re.findall(r"objective \d+, bound \d+, gap [\d.]+%, conflicts \d+ \((.+)\)", shown)
    assert found[0] == "list scheduling"
    assert len(found) == shown.count("objective") > 1
