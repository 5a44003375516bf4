"""-p, through the command."""

import os
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest
from support.running import PYFZN, pigeons, statistics
from support.shops import Shop
from support.solving import solutions

from fzn_solver.search.portfolio.channel import Channel

ENDLESS = pigeons(30) + "solve minimize top;"
linux_only = pytest.mark.skipif(
    not Path("/proc/self/task").exists(), reason="finds the workers through /proc"
)


@pytest.mark.parametrize("workers", ["2", "3"])
def test_the_optimum_is_the_same(pyfzn, workers):
    for seed, capacities in enumerate([[1] * 6, [1] * 6, [3, 4, 3]]):
        text = Shop(seed, 7, 5, capacities, 1 + seed % 2).text("optional")
        result = pyfzn(text, "-p", workers, "-s")
        assert "==========\n" in result.stdout, result.stderr
        assert statistics(result.stdout)["objective"] == solutions(text, auditor=None)[-1]["makespan"]


def test_other_endings(pyfzn):
    assert (
        pyfzn(pigeons(8) + "constraint int_le(top, 7); solve satisfy;", "-p", "2").stdout
        == "=====UNSATISFIABLE=====\n"
    )
    assert pyfzn(pigeons(5) + "solve satisfy;", "-p", "2").stdout.count("----------\n") == 1
    assert pyfzn(ENDLESS, "-p", "2", "-t", "2000").stdout.endswith("----------\n")
    assert "'x' is unbounded" in pyfzn("var int: x; solve maximize x;", "-p", "2").stderr


def test_enumeration_stays_exact(pyfzn):
    *blocks, ending = pyfzn(
        pigeons(4) + "constraint int_le(top, 4); solve satisfy;", "-a", "-p", "2"
    ).stdout.split("----------\n")
    assert (len(blocks), len(set(blocks)), ending) == (24, 24, "==========\n")


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.fixture
def running(tmp_path):
    """A run that has found the optimum and will never prove it, and its workers."""
    (tmp_path / "model.fzn").write_text(ENDLESS)
    command = [*PYFZN, "-v", "-p", "2", tmp_path / "model.fzn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert any("objective 30," in line for line in process.stderr)
        stats = [path.read_text().split() for path in Path("/proc").glob("[0-9]*/stat") if path.exists()]
        workers = [int(fields[0]) for fields in stats if fields[3] == str(process.pid)]
        assert len(workers) == 2
        yield process, workers
        process.kill()


@linux_only
def test_a_dead_worker_loses_nothing_and_proves_nothing(running):
    process, workers = running
    os.kill(workers[0], signal.SIGKILL)
    assert any("died" in line for line in process.stderr)
    assert is_running(workers[1])
    os.kill(workers[1], signal.SIGKILL)
    output, log = process.communicate(timeout=60)
    assert output.endswith("top = 30;\n----------\n")
    assert (process.returncode, "every worker died" in log) == (1, True)


@linux_only
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_the_run(running, number):
    process, workers = running
    process.send_signal(number)
    output, _ = process.communicate(timeout=60)
    assert output.endswith("top = 30;\n----------\n") == (number == signal.SIGTERM)
    for _ in range(600):
        time.sleep(0.1 * any(map(is_running, workers)))
    assert not any(map(is_running, workers))


def test_both_ends_of_a_channel_can_send_more_than_it_holds():
    ends = [Channel(connection) for connection in socket.socketpair()]
    message = ["solution", list(range(500_000))]
    received = []
    for end in ends:
        end.send(*message)
    while len(received) < 2:
        for end in ends:
            end.flush()
            received += end.receive()
    assert received == [message, message]
    ends[0].connection.close()
    assert (ends[1].receive(), ends[1].is_open) == ([], False)
    ends[1].connection.close()
