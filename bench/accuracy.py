"""The error of harmonic centrality over many seeds, its bias, how often 95% intervals hold the truth, and the
spread of the distance statistics.

python bench/accuracy.py [errors] [hard] [auto] [bias] [coverage] [distances]
"""

import gzip
import json
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import hard_graphs
from harness import WORK, Run, Word, chosen_parts, hyperball, kronecker, print_table, public

SEEDS = 20
LARGEST_EXACT = 100_000
SAMPLED_NODES = 4096
STRATA, DECK = ["--counter", "strata"], ["--counter", "deck"]
Floats = NDArray[np.float64]


def last_scores() -> NDArray[np.void]:
    table: NDArray[np.void] = np.load(WORK / "scores.npy")
    return table


@cache
def truth(graph: Path, measure: str = "harmonic", lengths: bool = False) -> tuple[NDArray[np.int64], Floats]:
    """Rows that something reaches, and their exact scores: a sample of them if the graph is large and has none
    published."""
    published = public("exact") / f"{title(graph)}.nodes.tsv.gz"
    job: list[Word] = ["centrality", graph, "-m", measure, *(["--lengths"] if lengths else [])]
    if published.exists() and measure == "harmonic" and not lengths:
        with gzip.open(published) as file:
            scores = np.loadtxt(file, skiprows=1, usecols=1)
        rows = np.arange(len(scores))
    else:
        hyperball("centrality", graph, "-m", "in_degree")
        nodes = last_scores()["node"]
        if len(nodes) <= LARGEST_EXACT and not lengths:
            rows = np.arange(len(nodes))
            hyperball(*job, "--counter", "exact")
        else:
            rows = np.sort(np.random.default_rng(0).choice(len(nodes), SAMPLED_NODES, replace=False))
            np.savetxt(WORK / "sample.txt", nodes[rows], fmt="%d")
            hyperball(*job, "--nodes", WORK / "sample.txt")
        scores = last_scores()[measure]
    return rows[scores > 0], scores[scores > 0]


def relative_errors(graph: Path, scores: Floats) -> Floats:
    rows, exact = truth(graph)
    return scores[rows] / exact - 1


def error_of(graph: Path, scores: Floats) -> float:
    return float(np.mean(np.abs(relative_errors(graph, scores))))


@dataclass
class Errors:
    """Averages over the seeds, and the median time."""

    mean: float
    worst_hundredth: float
    stated: float
    seconds: float


def averaged(errors: Sequence[Floats], runs: Sequence[Run]) -> Errors:
    return Errors(
        float(np.mean(errors)),
        float(np.mean([np.sort(run)[-max(1, len(run) // 100) :] for run in errors])),
        float(np.mean([float(str(run.record.get("typical_error", "nan"))) for run in runs])),
        statistics.median(run.seconds for run in runs),
    )


def measure(graph: Path, settings: Sequence[Sequence[Word]]) -> list[Errors]:
    """The settings take turns, so that a change in the machine's speed affects them alike."""
    truth(graph)
    tried: list[tuple[list[Floats], list[Run]]] = [([], []) for _ in settings]
    for seed in range(SEEDS):
        for flags, (errors, runs) in zip(settings, tried, strict=True):
            runs.append(hyperball("centrality", graph, *flags, "--seed", seed))
            errors.append(np.abs(relative_errors(graph, last_scores()["harmonic"])))
    return [averaged(errors, runs) for errors, runs in tried]


def real_graphs() -> list[Path]:
    names = ["cnr-2000", "wiki-Vote.txt", "astro-ph.graph", "PGPgiantcompo.graph", "power.graph", "cit-HepPh.txt.gz"]
    return [*map(public, names), public("USA-road-d.NY.gr.gz"), kronecker(20)]


def title(graph: Path) -> str:
    return graph.name.removesuffix(".gz").removesuffix(".graph").removesuffix(".txt").removesuffix(".gr")


def error_rows() -> Iterator[list[str]]:
    for graph in real_graphs():
        strata, deck, hll, narrow = measure(graph, [STRATA, DECK, ["--counter", "hll"], [*STRATA, "--registers", 64]])
        shown = [strata.mean, strata.stated, deck.mean, hll.mean, narrow.mean]
        worst = f"{strata.worst_hundredth:.1%}, {deck.worst_hundredth:.1%}"
        yield [title(graph), *(f"{error:.2%}" for error in shown), worst]


def hard_rows() -> Iterator[list[str]]:
    for graph in hard_graphs.files():
        strata, deck, auto = measure(graph, [STRATA, DECK, []])
        ratios = [strata.mean / deck.mean, strata.worst_hundredth / deck.worst_hundredth]
        yield [
            title(graph),
            f"{strata.mean:.2%}",
            f"{deck.mean:.2%}",
            f"{auto.mean:.2%}",
            *(f"{ratio:.2f}" for ratio in ratios),
        ]


def auto_rows() -> Iterator[list[str]]:
    small_balls = {"acyclic", "tree-outward", "tree-inward", "components-of-20"}
    for graph in [public("cit-HepPh.txt.gz"), *hard_graphs.larger_files(small_balls)]:
        yield [title(graph), *(f"{errors.mean:.2%}" for errors in measure(graph, [STRATA, []]))]


def bias_rows() -> Iterator[list[str]]:
    for graph in real_graphs():
        seeds, runs = 16, 32 if len(truth(graph)[0]) > SAMPLED_NODES and graph.name != "cnr-2000" else 2
        means = []
        for seed in range(seeds):
            hyperball("centrality", graph, "--counter", "strata", "--runs", runs, "--seed", SEEDS + seed)
            means.append(np.mean(relative_errors(graph, last_scores()["harmonic"])))
        yield [title(graph), str(seeds * runs), f"{np.mean(means):+.3%}", f"{np.std(means, ddof=1) / seeds**0.5:.3%}"]


def coverage(graph: Path, counter: str, seeds: int) -> float:
    runs, student = 6, 2.571
    rows, exact = truth(graph)
    shares = []
    for seed in range(seeds):
        hyperball("centrality", graph, "--counter", counter, "--runs", runs, "--seed", seed)
        table = last_scores()[rows]
        shares.append(np.mean(np.abs(table["harmonic"] - exact) <= student * table["harmonic_se"] + 1e-8 * exact))
    return float(np.mean(shares))


def coverage_rows() -> Iterator[list[str]]:
    for graph in real_graphs()[:6]:
        seeds = SEEDS if graph.name == "cnr-2000" else 3 * SEEDS
        counters = ["strata", "deck", "hll"] if title(graph) in ["PGPgiantcompo", "power"] else ["strata"]
        shares = [f"{coverage(graph, counter, seeds):.1%}" for counter in counters]
        yield [title(graph), str(seeds), *shares, *[""] * (3 - len(shares))]


STATISTICS = ["spid", "average_distance", "effective_diameter"]


def distance_rows() -> Iterator[list[str]]:
    for counter in ["strata", "deck"]:
        found = []
        for seed in range(2 * SEEDS):
            hyperball("distances", public("cnr-2000"), "--counter", counter, "--seed", seed, "-o", WORK / "facts.json")
            facts = json.loads((WORK / "facts.json").read_text())
            found.append([facts[key] for key in STATISTICS])
        yield [counter, *(f"{np.mean(column):.3f} ± {np.std(column, ddof=1):.3f}" for column in np.transpose(found))]


PARTS = {
    "errors": (["Graph", "strata", "It says", "deck", "hll", "strata, 32 bytes", "Worst hundredth"], error_rows),
    "hard": (["Graph", "strata", "deck", "auto", "strata to deck", "The same for the worst hundredth"], hard_rows),
    "auto": (["Graph", "strata", "auto"], auto_rows),
    "bias": (["Graph", "Runs", "Bias", "Standard error"], bias_rows),
    "coverage": (["Graph", "Seeds", "strata", "deck", "hll"], coverage_rows),
    "distances": (["Counter", *STATISTICS], distance_rows),
}

if __name__ == "__main__":
    for part in chosen_parts(list(PARTS)):
        header, rows_of_part = PARTS[part]
        print_table(header, rows_of_part())
