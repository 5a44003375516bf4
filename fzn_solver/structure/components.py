"""The strong components of a directed graph (Tarjan, Depth-first search and linear graph algorithms, 1972)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from fzn_solver.polling import polled

UNSEEN = 0


def strong_components(
    edges: Sequence[Sequence[int]], origins: Iterable[int] | None = None
) -> list[list[int]]:
    """Return each component after all that it has edges to, and its vertices in the order of finishing.

    The search starts from each of the origins in turn, which by default are all the vertices.
    """
    done = len(edges) + 1
    lowest = [UNSEEN] * len(edges)  # the earliest open vertex that each reaches, counted from 1
    components: list[list[int]] = []
    finished: list[int] = []
    visits = 0
    for origin in polled(range(len(edges)) if origins is None else origins):
        if lowest[origin] != UNSEEN:
            continue
        lowest[origin] = visits = visits + 1
        path: list[tuple[int, int, int, Iterator[int]]] = [(origin, visits, 0, iter(edges[origin]))]
        while path:
            vertex, visit, first, others = path[-1]
            for other in others:
                if lowest[other] == UNSEEN:
                    lowest[other] = visits = visits + 1
                    path.append((other, visits, len(finished), iter(edges[other])))
                    break
                if lowest[other] < lowest[vertex]:
                    lowest[vertex] = lowest[other]
            else:
                path.pop()
                finished.append(vertex)
                if lowest[vertex] < visit:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[vertex])
                    continue
                components.append(finished[first:])
                del finished[first:]
                for member in components[-1]:
                    lowest[member] = done
    return components
