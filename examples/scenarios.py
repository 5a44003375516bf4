"""What would a larger crew buy? Solves one scenario for each size, side by side on Dask.

Run it with the address of a scheduler, or with none for a cluster on this machine.
"""

import sys

from dask.distributed import Client, LocalCluster

import fzn_solver

HOURS = [4, 3, 5, 2, 6, 3]
HANDS = [2, 1, 2, 3, 1, 2]


def scenario(crew: int) -> str:
    """As FlatZinc. For a model in MiniZinc, compile each scenario with `minizinc --solver pyfzn -c`."""
    starts = [f"start{job}" for job in range(len(HOURS))]
    lines = [f"var 0..{sum(HOURS)}: {name} :: output_var;" for name in [*starts, "end"]]
    for start, hours in zip(starts, HOURS, strict=True):
        lines.append(f"constraint int_lin_le([1, -1], [{start}, end], {-hours});")
    lines.append(f"constraint fzn_cumulative([{', '.join(starts)}], {HOURS}, {HANDS}, {crew});")
    return "\n".join([*lines, "solve minimize end;"])


def local_cluster() -> LocalCluster:
    loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=loopback)


if __name__ == "__main__":
    crews = [3, 4, 5, 6]
    with Client(sys.argv[1] if sys.argv[1:] else local_cluster()) as client:
        futures = client.map(fzn_solver.solve, [scenario(crew) for crew in crews], time_limit=60)
        for crew, result in zip(crews, client.gather(futures), strict=True):
            print(f"{crew} people: {result.objective} hours")
