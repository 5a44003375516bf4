"""--cluster and `client`, with a real scheduler and real workers on 127.0.0.1."""

import datetime
import os
import re
import signal
import socket
import subprocess
import sys
import time
import warnings
from contextlib import contextmanager

import psutil
import pytest
from support.running import PYFZN, ROOT, pigeons, run, statistics
from support.shops import Shop

import fzn_solver
from benchmarks.loopback import Loopback
from fzn_solver import InputError, SetupError, Status

pytestmark = pytest.mark.external
ENDLESS = pigeons(30) + "solve minimize top;"
SMALL = "var 1..9: x :: output_var; var 1..9: y; constraint int_lt(y, x); solve minimize x;"
SHOP = Shop(3, 7, 5, [1] * 6, 2, shortest=1).text("optional")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with Loopback(tmp_path_factory.mktemp("dask")) as cluster:
        cluster.add_workers("first", "second")
        yield cluster


@pytest.fixture
def client(cluster):
    from distributed import Client

    with Client(cluster.address, set_as_default=False) as client:
        yield client


def searches_of(cluster):
    workers = [psutil.Process(worker.pid) for worker in cluster.workers.values() if worker.poll() is None]
    return [child for worker in workers for child in worker.children()]


def eventually(condition):
    deadline = time.monotonic() + 40  # less than the silence after which a task ends by itself
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@contextmanager
def running(cluster, folder, workers, *flags):
    """A run that has found the optimum and will never prove it."""
    (folder / "model.fzn").write_text(ENDLESS)
    command = [*PYFZN, *flags, "-v", "-p", str(workers), "--cluster", cluster.address, folder / "model.fzn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("objective 30," in line for line in process.stderr)
            eventually(lambda: len(searches_of(cluster)) == workers)
            yield process
        finally:
            process.kill()


def test_the_command_proves_the_optimum(cluster, pyfzn):
    result = pyfzn(SHOP, "-p", "2", "-s", "--cluster", cluster.address)
    assert ("==========" in result.stdout, result.stderr) == (True, "")
    assert statistics(result.stdout)["objective"] == fzn_solver.solve(SHOP).objective


def test_through_minizinc(cluster, minizinc):
    model = (ROOT / "examples/job_shop.mzn").read_text()
    output = minizinc(model, "-p", "2", "--cluster", cluster.address)
    assert output.endswith("makespan = 135\n----------\n==========\n")


def test_the_time_limit_ends_all_work(cluster, client):
    result = fzn_solver.solve(ENDLESS, processes=2, client=client, time_limit=4)
    assert result.status in (Status.SATISFIED, Status.UNKNOWN)
    eventually(lambda: not searches_of(cluster))
    impossible = pigeons(6) + "constraint int_le(top, 5); solve satisfy;"
    assert fzn_solver.solve(impossible, client=client).status == Status.UNSATISFIABLE


def test_scenarios(cluster):
    result = run([sys.executable, ROOT / "examples/scenarios.py", cluster.address])
    assert result.stdout == "3 people: 14 hours\n4 people: 10 hours\n5 people: 9 hours\n6 people: 7 hours\n"


def test_an_error_comes_back_from_a_scenario(client):
    with pytest.raises(InputError, match="'y' is not declared"):
        client.submit(fzn_solver.solve, "solve minimize y;").result()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_work_outlives_the_coordinator(cluster, tmp_path, number):
    with running(cluster, tmp_path, 2) as process:
        process.send_signal(number)
        output, log = process.communicate(timeout=60)
    assert output.endswith("top = 30;\n----------\n") == (number == signal.SIGINT)
    assert "Traceback" not in log
    eventually(lambda: not searches_of(cluster))


@pytest.mark.parametrize("victim", ["search", "Dask worker"])
def test_a_lost_worker_is_replaced_and_proves_nothing(cluster, tmp_path, victim):
    with running(cluster, tmp_path, 1) as process:
        (lost,) = searches_of(cluster)
        (lost if victim == "search" else lost.parent()).kill()
        assert any("worker 1 died" in line for line in process.stderr)
        eventually(lambda: len(set(searches_of(cluster)) - {lost}) == 1)
        process.terminate()
        output, _ = process.communicate(timeout=60)
    assert (process.returncode, output.endswith("top = 30;\n----------\n")) == (0, True)
    cluster.add_workers(*[f"{name}-again" for name, worker in cluster.workers.items() if worker.poll()])


def test_a_lost_scheduler_loses_no_solution(tmp_path):
    with Loopback(tmp_path) as cluster:
        cluster.add_workers("only")
        with running(cluster, tmp_path, 1) as process:
            (search,) = searches_of(cluster)
            cluster.scheduler.kill()
            output, log = process.communicate(timeout=60)
        assert (process.returncode, output.endswith("top = 30;\n----------\n")) == (1, True)
        assert ("the Dask scheduler is lost" in log, "Traceback" in log) == (True, False)
        eventually(lambda: not search.is_running() or search.status() == psutil.STATUS_ZOMBIE)


@contextmanager
def stopped(process):
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def test_a_stalled_worker_holds_up_no_other(cluster, client):
    stalled = next(worker for worker in cluster.workers.values() if worker.poll() is None)
    with stopped(stalled), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* does not answer")
        result = fzn_solver.solve(SMALL, client=client, time_limit=9)
    assert (result.status, result.objective) == (Status.OPTIMAL_SOLUTION, 2)


def test_a_worker_that_stalls_in_the_search_is_named_and_replaced(cluster, tmp_path):
    eventually(lambda: not searches_of(cluster))
    with running(cluster, tmp_path, 1, "-t", "40000") as process:
        (search,) = searches_of(cluster)
        with stopped(search.parent()):
            assert any(re.search("the Dask worker .* does not answer", line) for line in process.stderr)
            assert any("worker 1 died" in line for line in process.stderr)
            eventually(lambda: len(searches_of(cluster)) == 2)
    eventually(lambda: not searches_of(cluster))


def test_a_worker_that_is_killed_with_no_spare_gets_a_warning_and_a_late_successor(tmp_path):
    with Loopback(tmp_path) as cluster:
        cluster.add_workers("only")
        with running(
            cluster, tmp_path, 1, "-t", "40000"
        ) as process:  # less than the silence that ends a task
            cluster.workers["only"].kill()
            assert any("worker 1 died" in line for line in process.stderr)
            cluster.add_workers("late")
            eventually(lambda: searches_of(cluster))


def test_a_stalled_scheduler(cluster, client, monkeypatch):
    monkeypatch.setattr("fzn_solver.cluster.pool.PATIENCE_SECONDS", 1)
    with stopped(cluster.scheduler):
        with pytest.warns(RuntimeWarning, match="stopped before any worker of the cluster had begun"):
            assert fzn_solver.solve(SMALL, client=client, time_limit=0.5).status == Status.UNKNOWN
        with pytest.raises(SetupError, match="cannot reach the Dask scheduler: no answer"):
            fzn_solver.solve(SMALL, client=client)


def test_a_scheduler_that_stalls_in_the_search_loses_no_solution(cluster, client, monkeypatch):
    with fzn_solver.solutions(ENDLESS, client=client) as found:
        next(found)
        monkeypatch.setattr("fzn_solver.cluster.pool.PATIENCE_SECONDS", 0.5)
        monkeypatch.setattr("fzn_solver.cluster.pool.SILENCE_SECONDS", 1)
        with stopped(cluster.scheduler), pytest.warns(RuntimeWarning) as caught:
            list(found)
    messages = " ".join(str(warning.message) for warning in caught)
    assert ("has not answered" in messages, "the Dask scheduler is lost" in messages) == (True, True)
    assert found.result.status == Status.SATISFIED


def test_another_version_is_refused_by_name(client):
    workers = client.scheduler_info()["workers"]
    address, name = next((address, worker["name"]) for address, worker in workers.items())
    setting = "import fzn_solver; fzn_solver.__version__ = {!r}"
    client.run(exec, setting.format("0.0.1"), {}, workers=[address])
    try:
        with pytest.raises(SetupError, match=f"worker {name} at {address} has pyfzn 0.0.1 "):
            fzn_solver.solve(SHOP, processes=2, client=client)
    finally:
        client.run(exec, setting.format(fzn_solver.__version__), {})


@pytest.mark.parametrize("accepts", [False, True])
def test_an_unreachable_scheduler(pyfzn, accepts):
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if accepts:
            mute.listen()
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        result = pyfzn(SHOP, "--cluster", address)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert f"cannot reach the Dask scheduler at {address}" in result.stderr


def test_a_time_limit_that_comes_before_the_scheduler_answers(pyfzn):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        result = pyfzn(SHOP, "-t", "1000", "--cluster", f"tcp://127.0.0.1:{mute.getsockname()[1]}")
    assert (result.returncode, result.stdout) == (0, "=====UNKNOWN=====\n")
    assert "before it had reached the Dask scheduler" in result.stderr


@pytest.mark.parametrize("address", ["8786", "tcp://:8786", "inproc://a/1/1"])
def test_an_address_needs_a_host(pyfzn, address):
    assert "--cluster needs a host and a port" in pyfzn(SHOP, "--cluster", address).stderr


def test_an_empty_address_means_no_cluster(pyfzn):
    assert pyfzn(SHOP, "--cluster", "").stdout.endswith("==========\n")


def test_bad_clients(client):
    with pytest.raises(InputError, match="not of type str"):
        fzn_solver.solve(SHOP, client="tcp://127.0.0.1:8786")
    client.close()
    with pytest.raises(SetupError, match="it is closed"):
        fzn_solver.solve(SHOP, client=client)


def write_certificate(path):
    """One that signs itself, in a file with its key."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "test")])
    day = datetime.timedelta(days=1)
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    path.write_bytes(certificate.sign(key, hashes.SHA256()).public_bytes(pem) + secret)
    return str(path)


def test_tls(tmp_path):
    file = write_certificate(tmp_path / "test.pem")
    (tmp_path / "model.fzn").write_text(SHOP)
    settings = {f"DASK_DISTRIBUTED__COMM__TLS__{name}": file for name in ("CA_FILE", "CLIENT__CERT")}
    with Loopback(tmp_path, ["--protocol", "tls", "--tls-ca-file", file, "--tls-cert", file]) as cluster:
        cluster.add_workers("secure")
        command = [*PYFZN, "--cluster", cluster.address, tmp_path / "model.fzn"]
        assert cluster.address.startswith("tls://127.0.0.1:")
        assert run(command, env=os.environ | settings).stdout.endswith("==========\n")
        assert "cannot reach the Dask scheduler" in run(command).stderr
