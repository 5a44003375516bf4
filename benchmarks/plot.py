"""Draws a run: how many instances each solver has proved by each time, and its gap on the others."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean

from benchmarks.report import Results, common_solvers, gap


def draw(results: Results, limit: float, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.8), layout="constrained")
    proofs, gaps = figure.subplots(1, 2)
    proof = {instance: row for instance, row in results.items() if instance.group != "quality"}
    quality = {instance: row for instance, row in results.items() if instance.group == "quality"}
    families = list(dict.fromkeys(instance.family for instance in quality))
    solvers = list(dict.fromkeys(common_solvers(proof) + common_solvers(quality)))
    for number, solver in enumerate(solvers):
        colour = f"C{number}"
        times = sorted(
            row[solver].seconds for row in proof.values() if solver in row and row[solver].is_proved
        )
        proofs.step(
            [*times, limit], [*range(1, len(times) + 1), len(times)], where="post", label=solver, color=colour
        )
        if solver in common_solvers(quality):
            means = [
                fmean(100 * gap(i, row, solver) for i, row in quality.items() if i.family == f)
                for f in families
            ]
            width = 0.8 / len(solvers)
            bars = gaps.bar(
                [k + number * width - 0.4 for k in range(len(families))],
                means,
                width,
                align="edge",
                color=colour,
            )
            gaps.bar_label(bars, fmt="%.1f", fontsize=7, rotation=90, padding=2)
    proofs.set(
        xscale="log", xlabel="seconds, end to end", ylabel=f"proved, of {len(proof)}", title="proof set"
    )
    figure.legend(loc="outside lower center", ncols=len(solvers), frameon=False)
    gaps.margins(y=0.12)
    gaps.set_xticks(range(len(families)), families)
    gaps.set(ylabel="mean gap to the best known, %", title=f"quality set, after {limit:g} s")
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(path)
