"""The New York roads by length, beside igraph, NetworKit and cityseer.

    python bench/streets.py [harmonic] [closeness] [radius] [betweenness] [diameter] [refine] [growth]

Every tool gets the same edges, and two threads if it can use them. Our times are whole processes; the peers' leave
out loading. Where a peer would take minutes or hours, its time is scaled from a sample of nodes.
"""

import importlib
import os
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

from harness import PROGRAM, THREADS, WORK, Word, chosen_parts, generated, hyperball, print_table, public, wall_seconds

# Must be set before the libraries load.
os.environ["OMP_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = str(THREADS)

import igraph
import networkit
import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
RADIUS = 20_000
SOURCES = 1000
Rows = Iterator[list[str]]


def roads() -> Path:
    return public("USA-road-d.NY.gr.gz")


@cache
def edges() -> NDArray[np.int64]:
    """Each street once, with its length. The file has every one in both directions."""
    path = WORK / "roads.tsv"
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        wall_seconds([PROGRAM, "convert", roads(), path, "--lengths", "--undirected"])
    return np.asarray(np.loadtxt(path, np.int64) - np.array([1, 1, 0]), np.int64)


@cache
def in_igraph() -> Any:
    return igraph.Graph(edges()[:, :2].tolist(), edge_attrs={"length": edges()[:, 2].tolist()})


@cache
def in_networkit() -> Any:
    graph = networkit.Graph(in_igraph().vcount(), weighted=True)
    for source, target, length in edges().tolist():
        graph.addEdge(source, target, length)
    return graph


def in_cityseer() -> Any:
    """It measures an edge by its geometry, so each is a line of its own length."""
    network = importlib.import_module("cityseer.rustalgos").graph.NetworkStructure()
    for node in range(in_igraph().vcount()):
        network.add_street_node(node, 0.0, 0.0, True, 1.0)
    for source, target, length in edges().tolist():
        for start, end in [(source, target), (target, source)]:
            network.add_street_edge(start, end, 0, start, end, f"LINESTRING (0 0, {length} 0)")
    return network


def timed(call: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def sample(count: int) -> list[int]:
    return sorted(np.random.default_rng(0).choice(in_igraph().vcount(), count, replace=False).tolist())


def ours(column: str, *words: Word) -> tuple[float, NDArray[np.float64]]:
    seconds = hyperball("centrality", roads(), "--lengths", "--undirected", *words).seconds
    return seconds, np.load(WORK / "scores.npy")[column]


def error(found: Any, exact: Any) -> str:
    return f"{np.abs(np.asarray(found) / exact - 1).mean():.3%}"


def row(job: str, seconds: float, peer: str, its_seconds: float, note: str = "") -> list[str]:
    return [job, f"{seconds:.2f}", peer, f"{its_seconds:.2f}", f"{its_seconds / seconds:.2f}", note]


def harmonic() -> Rows:
    nodes, graph = sample(200), in_igraph()
    seconds, exact = timed(lambda: graph.harmonic_centrality(nodes, weights="length", normalized=False))
    scale = graph.vcount() / len(nodes)
    our_seconds, scores = ours("harmonic", "--counter", "exact")
    note = f"differs by {np.abs(scores[nodes] / exact - 1).max():.0e}"
    yield row("harmonic, exact", our_seconds, "igraph, scaled", seconds * scale, note)
    # Its HarmonicCloseness makes the same searches, but takes no sample.
    searches = networkit.distance.SPSP(in_networkit(), nodes)
    yield row("harmonic, exact", our_seconds, "NetworKit, scaled", timed(searches.run)[0] * scale)
    runs = [ours("harmonic", "--seed", seed) for seed in range(3)]
    note = "mean error " + error([scores[nodes] for _, scores in runs], exact)
    yield row("harmonic, estimated", median(run[0] for run in runs), "our exact scores", our_seconds, note)


def approximate_closeness(samples: int, seed: int) -> tuple[float, NDArray[np.float64]]:
    networkit.setSeed(seed, False)
    peer = networkit.centrality.ApproxCloseness(in_networkit(), samples)
    return timed(peer.run)[0], np.array(peer.scores())


def closeness() -> Rows:
    nodes = sample(100)
    exact = np.array(in_igraph().closeness(nodes, weights="length", normalized=False))
    for samples in [64, 256]:
        # One run's error is common to all nodes, so it takes several to tell.
        runs = [ours("closeness", "-m", "closeness", "--registers", samples, "--seed", seed) for seed in range(5)]
        its_runs = [approximate_closeness(samples, seed) for seed in range(5)]
        errors = [error([scores[nodes] for _, scores in side], exact) for side in (runs, its_runs)]
        seconds, its_seconds = (median(run[0] for run in side) for side in (runs, its_runs))
        yield row(f"closeness, {samples} sources", seconds, "NetworKit", its_seconds, "errors " + " and ".join(errors))


def radius() -> Rows:
    seconds, scores = ours("harmonic", "--max-distance", RADIUS)
    graph = in_igraph()
    its_seconds, exact = timed(lambda: graph.harmonic_centrality(weights="length", cutoff=RADIUS, normalized=False))
    yield row("harmonic in a radius", seconds, "igraph", its_seconds, f"differs by {np.abs(scores - exact).max():.0e}")
    network = in_cityseer()
    options = {"closeness_exprs": [("harmonic", "1/c")], "betweenness_exprs": [], "pbar_disabled": True}
    its_seconds, found = timed(lambda: network.centrality_shortest(distances=[RADIUS], **options))
    note = f"differs by {np.abs(scores - found.metrics['harmonic'][RADIUS]).max():.0e}"
    yield row("harmonic in a radius", seconds, "cityseer", its_seconds, note)


def betweenness() -> Rows:
    seconds, _ = ours("betweenness", "-m", "betweenness", "--samples", SOURCES)
    nodes, graph = sample(SOURCES // 5), in_igraph()
    its_seconds, _ = timed(lambda: graph.betweenness(weights="length", sources=nodes))
    yield row("betweenness", seconds, "igraph, scaled", 5 * its_seconds)
    peer = networkit.centrality.EstimateBetweenness(in_networkit(), len(nodes), parallel=True)
    yield row("betweenness", seconds, "NetworKit, scaled", 5 * timed(peer.run)[0])


def against_itself(job: str, other: str, first: list[Word], second: list[Word], turns: int) -> list[str]:
    pairs = [(hyperball(*first).seconds, hyperball(*second).seconds) for _ in range(turns)]
    seconds, its_seconds = sorted(pairs, key=lambda pair: pair[1] / pair[0])[turns // 2]
    return row(job, seconds, other, its_seconds)


def diameter() -> Rows:
    for graph, turns in [(roads(), 3), (public("cnr-2000"), 9)]:
        # The same rounds, without any search.
        yield against_itself(
            f"reach, {graph.name}", "distances", ["centrality", graph, "-m", "reach"], ["distances", graph], turns
        )


def refine() -> Rows:
    job: list[Word] = ["centrality", roads(), "--top", 10]
    yield against_itself("top 10 by arcs", "refined", job, [*job, "--refine"], 3)


def growth() -> Rows:
    jobs: list[list[Word]] = []
    for side in [316, 1000]:
        arcs = np.loadtxt(generated(f"grid{side}.txt", "grid", "--side", side), np.int64)
        np.save(
            WORK / f"grid{side}.npy", np.column_stack([arcs, np.random.default_rng(0).integers(50, 150, len(arcs))])
        )
        jobs.append(["centrality", WORK / f"grid{side}.npy", "--undirected", "--lengths", "--radius", 800])
    yield against_itself("a grid in a radius", "ten times the nodes", jobs[0], jobs[1], 3)


if __name__ == "__main__":
    PARTS = {part.__name__: part for part in [harmonic, closeness, radius, betweenness, diameter, refine, growth]}
    rows = (line for name in chosen_parts(list(PARTS)) for line in PARTS[name]())
    print_table(["Job", "Seconds", "Against", "Its seconds", "Ratio", "Note"], rows)
