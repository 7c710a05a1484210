"""Mean relative error of harmonic centrality over many seeds, and how often 95% intervals hold the truth.

python bench/accuracy.py [errors] [coverage]
"""

import gzip
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness import WORK, Run, Word, chosen_parts, generated, hyperball, kronecker, print_table, public

SEEDS = 20
SAMPLED_NODES = 2048
Floats = NDArray[np.float64]


def last_scores() -> NDArray[np.void]:
    table: NDArray[np.void] = np.load(WORK / "scores.npy")
    return table


@cache
def truth(graph: Path) -> tuple[NDArray[np.int64], Floats]:
    """Rows that something reaches, and their exact scores: all of them for a public graph, else a sample."""
    published = public("exact") / f"{graph.name.removesuffix('.graph').removesuffix('.txt')}.nodes.tsv.gz"
    if published.exists():
        with gzip.open(published) as file:
            scores = np.loadtxt(file, skiprows=1, usecols=1)
        rows = np.arange(len(scores))
    else:
        hyperball("centrality", graph, "-m", "in_degree")
        nodes = last_scores()["node"]
        rows = np.sort(np.random.default_rng(0).choice(len(nodes), SAMPLED_NODES, replace=False))
        np.savetxt(WORK / "sample.txt", nodes[rows], fmt="%d")
        hyperball("centrality", graph, "--nodes", WORK / "sample.txt")
        scores = last_scores()["harmonic"]
    return rows[scores > 0], scores[scores > 0]


def error_of(graph: Path, scores: Floats) -> float:
    rows, exact = truth(graph)
    return float(np.mean(np.abs(scores[rows] / exact - 1)))


def mean_error(graph: Path, *flags: Word) -> tuple[float, Run]:
    """The error averaged over the seeds, and the run that took the median time."""
    truth(graph)
    errors, runs = [], []
    for seed in range(SEEDS):
        runs.append(hyperball("centrality", graph, *flags, "--seed", seed))
        errors.append(error_of(graph, last_scores()["harmonic"]))
    return float(np.mean(errors)), sorted(runs, key=lambda run: run.seconds)[SEEDS // 2]


def error_rows() -> Iterator[list[str]]:
    names = ["cnr-2000", "wiki-Vote.txt", "astro-ph.graph", "PGPgiantcompo.graph", "power.graph"]
    for graph in [*map(public, names), kronecker(20), generated("grid200.txt", "grid", "--side", 200)]:
        settings = [("hll", 256), ("deck", 128), ("deck", 512)]
        errors = [mean_error(graph, "--counter", counter, "--registers", m)[0] for counter, m in settings]
        yield [graph.stem, *(f"{error:.2%}" for error in errors)]


def coverage(graph: Path, counter: str, registers: int, seeds: int) -> float:
    runs, student = 6, 2.571
    rows, exact = truth(graph)
    shares = []
    for seed in range(seeds):
        hyperball("centrality", graph, "--counter", counter, "--registers", registers, "--runs", runs, "--seed", seed)
        table = last_scores()[rows]
        shares.append(np.mean(np.abs(table["harmonic"] - exact) <= student * table["harmonic_se"] + 1e-8 * exact))
    return float(np.mean(shares))


def coverage_rows() -> Iterator[list[str]]:
    for name, seeds, registers in [("cnr-2000", 20, 128), ("PGPgiantcompo.graph", 60, 512), ("power.graph", 60, 512)]:
        shares = [
            coverage(public(name), "deck", registers, seeds),
            coverage(public(name), "hll", registers // 2, seeds),
        ]
        yield [Path(name).stem, str(seeds), str(registers // 2), *(f"{share:.1%}" for share in shares)]


def main(parts: list[str]) -> None:
    if "errors" in parts:
        print_table(["Graph", "hll, 256", "deck, 128", "deck, 512"], error_rows())
    if "coverage" in parts:
        print_table(["Graph", "Seeds", "Bytes a row", "deck", "hll"], coverage_rows())


if __name__ == "__main__":
    main(chosen_parts(["errors", "coverage"]))
