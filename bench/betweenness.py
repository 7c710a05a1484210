"""Betweenness, beside any build that HYPERBALL_BASELINE names and beside NetworKit's KADABRA.

    python bench/betweenness.py [errors] [speed] [kinds] [goals] [top-ten]

The first run computes the exact scores of cnr-2000, with and without directions, which takes a quarter of an hour.
"""

import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from baseline import PROGRAMS
from harness import PROGRAM, WORK, Run, Word, chosen_parts, hyperball, kronecker, print_table, public
from spectral import Subject

# isort: split
import networkit
import numpy as np
import scipy.sparse

from long_graphs import new_york, with_lengths

Rows = Iterator[list[str]]
SEEDS = range(10)
SAMPLED = ["--samples", "1000"]
# A rung of the race is not tried once the one before has taken this long.
MOST_SECONDS = 12


def run(graph: Path, *words: Word, program: Word = PROGRAM) -> Run:
    measure = [] if "-m" in words else ["-m", "betweenness"]
    return hyperball("centrality", graph, *measure, *words, launcher=[program])


def last_table() -> Any:
    return np.load(WORK / "scores.npy")


def reference(graph: Path, *words: str) -> Any:
    """Kept between runs."""
    path = WORK / f"betweenness-{graph.name}{''.join(words)}.npy"
    if not path.exists():
        run(graph, *words)
        (WORK / "scores.npy").rename(path)
    return np.load(path)


def errors() -> Rows:
    for name in ["astro-ph.graph", "cit-HepPh.txt.gz", "cnr-2000"]:
        exact = reference(public(name))["betweenness"]
        best = np.argsort(-exact, kind="stable")[: np.count_nonzero(exact)]
        figures: dict[Word, list[list[float]]] = {program: [] for program in PROGRAMS}
        for seed in SEEDS:
            for program, rows in figures.items():
                seconds = run(public(name), *SAMPLED, "--seed", seed, program=program).seconds
                found = last_table()[best]
                error = np.abs(found["betweenness"] - exact[best])
                held = error <= 1.96 * found["betweenness_se"] + 1e-9 * exact[best]
                relative = error / exact[best]
                shares = [relative[:100].mean(), np.median(relative), held[:1000].mean(), held.mean()]
                rows.append([*shares, np.mean(found["betweenness"] == 0), seconds])
        *pairs, times = zip(*(np.mean(rows, axis=0) for rows in figures.values()), strict=True)
        yield [name, *(", ".join(map("{:.1%}".format, pair)) for pair in pairs), ", ".join(map("{:.2f}".format, times))]


def in_turns(jobs: Sequence[Callable[[], Run]], turns: int) -> list[Run]:
    """The median run of each."""
    rounds = [[job() for job in jobs] for _ in range(turns)]
    return [sorted(runs, key=lambda one: one.seconds)[turns // 2] for runs in zip(*rounds, strict=True)]


def speed() -> Rows:
    def row(name: str, turns: int, graph: Path, *words: Word) -> list[str]:
        runs = in_turns([partial(run, graph, *words, program=program) for program in PROGRAMS], turns)
        seconds = ", ".join(f"{one.seconds:.2f}" for one in runs)
        return [name, seconds, ", ".join(f"{one.peak_bytes / 1e6:.0f}" for one in runs)]

    yield row("PGPgiantcompo, exact", 5, public("PGPgiantcompo.graph"))
    yield row("astro-ph, exact", 5, public("astro-ph.graph"))
    yield row("astro-ph, edges, 1,000 sources", 3, public("astro-ph.graph"), "-m", "edge_betweenness", *SAMPLED)
    yield row("New York by length, 1,000 sources", 3, new_york(), "--lengths", *SAMPLED)
    yield row("New York by length, exact, radii 8,000 and 20,000", 3, new_york(), "--lengths", "--radius", "8000,20000")
    arcs = Subject("cit-HepPh.txt.gz").arcs
    citations = with_lengths("citations-with-lengths", np.column_stack([arcs.row, arcs.col]), 1)
    yield row("cit-HepPh with random lengths, 1,000 sources", 3, citations, "--lengths", *SAMPLED)


def kinds() -> Rows:
    def row(name: str, *words: Word) -> list[str]:
        extras = [[], ["-m", "edge_betweenness"], ["--radius", "3,all"], ["--radius", "4,8"]]
        plain, *others = in_turns([partial(run, public(name), *words, *extra) for extra in extras], 5)
        ratios = [f"{other.seconds / plain.seconds:.2f}" for other in others]
        return [" ".join(map(str, [name, *words])), f"{plain.seconds:.2f}", *ratios]

    yield row("PGPgiantcompo.graph")
    yield row("astro-ph.graph")
    yield row("cit-HepPh.txt.gz", *SAMPLED)
    yield row("cnr-2000", *SAMPLED)


def goals() -> Rows:
    for name in ["astro-ph.graph", "cit-HepPh.txt.gz", "cnr-2000"]:
        exact = reference(public(name))["betweenness"]
        best = np.argsort(-exact)[:100]
        runs, missed = [], []
        for seed in range(3):
            runs.append(run(public(name), "--error", "2%", "--seed", seed))
            missed.append(np.mean(np.abs(last_table()["betweenness"][best] / exact[best] - 1)))
        sources = statistics.median(int(str(one.record["samples"])) for one in runs)
        seconds = statistics.median(one.seconds for one in runs)
        yield [name, f"{sources:,}" if sources else "all", f"{seconds:.2f}", f"{np.mean(missed):.2%}"]


@dataclass
class Race:
    """NetworKit's KADABRA takes no directed graph, so both sides drop the directions."""

    name: str

    @cached_property
    def path(self) -> Path:
        return kronecker(20, "mtx") if self.name == "kronecker" else public(self.name)

    @cached_property
    def peer_graph(self) -> Any:
        arcs = Subject(self.name).arcs
        edges = scipy.sparse.triu(arcs + arcs.T).tocoo()
        return networkit.GraphFromCoo((edges.row.astype(np.uint64), edges.col.astype(np.uint64)), edges.shape[0])

    @cached_property
    def bounds(self) -> tuple[Any, Any]:
        """On each score. Exact ones within 0.1% tie. They would take hours on the Kronecker graph: it has intervals."""
        sampled = self.name == "kronecker"
        table = reference(self.path, "--undirected", *(["--samples", "4096"] if sampled else []))
        doubt = 1.96 * table["betweenness_se"] if sampled else 0.0005 * table["betweenness"]
        return table["betweenness"] - doubt, table["betweenness"] + doubt

    def is_right(self, scores: Any) -> bool:
        """Whether none of the ten best is known to be below a node that is left out."""
        low, high = self.bounds
        order = np.argsort(-np.asarray(scores), kind="stable")
        return bool(high[order[:10]].min() >= low[order[10:]].max())

    def ours(self, sources: float, seed: int) -> tuple[float, bool]:
        seconds = run(self.path, "--undirected", "--samples", int(sources), "--seed", seed).compute
        return seconds, self.is_right(last_table()["betweenness"])

    def kadabra(self, error: float, seed: int) -> tuple[float, bool]:
        networkit.setSeed(seed, True)
        job = networkit.centrality.KadabraBetweenness(self.peer_graph, error, 0.1, False, 10)
        start = time.perf_counter()
        job.run()
        return time.perf_counter() - start, self.is_right(job.scores())


def first_rung(attempt: Callable[[float, int], tuple[float, bool]], setting: float, factor: float) -> list[str]:
    """The first setting that is right for nine seeds of ten, and its median seconds."""
    while True:
        results: list[tuple[float, bool]] = []
        while len(results) < len(SEEDS) and sum(not right for _, right in results) < 2:
            results.append(attempt(setting, len(results)))
        seconds = statistics.median(seconds for seconds, _ in results)
        if sum(right for _, right in results) >= len(SEEDS) - 1:
            return [f"{setting:.4g}", f"{seconds:.2f}"]
        if seconds > MOST_SECONDS:
            return [f"none down to {setting:.4g}" if factor < 1 else f"none up to {setting:.4g}", f"over {seconds:.0f}"]
        setting *= factor


def top_ten() -> Rows:
    for race in map(Race, ["astro-ph.graph", "cnr-2000", "kronecker"]):
        yield [race.name, *first_rung(race.kadabra, 0.04, 0.5**0.5), *first_rung(race.ours, 16, 2)]


PARTS: dict[str, tuple[Callable[[], Rows], list[str]]] = {
    "errors": (
        errors,
        ["Graph", "Error, top 100", "Median error", "Held, top 1,000", "Held, all", "Called 0", "Seconds"],
    ),
    "speed": (speed, ["Job", "Seconds", "Peak MB"]),
    "kinds": (kinds, ["Job", "Seconds", "Times as long: edges", "Radii 3 and all", "Radii 4 and 8"]),
    "goals": (goals, ["With --error 2%", "Sources", "Seconds", "Error, top 100"]),
    "top-ten": (top_ten, ["Graph", "KADABRA: err", "Seconds", "hyperball: sources", "Seconds"]),
}

if __name__ == "__main__":
    for part in chosen_parts(list(PARTS)):
        rows_of, header = PARTS[part]
        print_table(header, rows_of())
