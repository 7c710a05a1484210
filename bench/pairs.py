"""Sources, weights, demands and the structural columns, beside igraph, NetworKit and the same job without weights.

    python bench/pairs.py [sources] [weights] [demand] [structure]

Times are of the computing alone. The two sides take turns, and each figure is the median of its runs.
"""

import statistics
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from harness import (
    THREADS,
    WORK,
    Run,
    Word,
    bare_arcs,
    chosen_parts,
    converted,
    hyperball,
    kronecker,
    print_table,
    public,
)

# isort: split
import igraph
import networkit
import numpy as np

Rows = Iterator[list[str]]
SEEDS = range(10)


def ours(graph: Path, *words: Word) -> Run:
    return hyperball("centrality", graph, *words)


def computing(graph: Path, *words: Word) -> Callable[[], float]:
    return lambda: ours(graph, *words).compute


def timed(work: Callable[[], object]) -> Callable[[], float]:
    def seconds() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return seconds


def in_turns(*sides: Callable[[], float], repeats: int = 5) -> list[float]:
    return [
        statistics.median(times) for times in zip(*([side() for side in sides] for _ in range(repeats)), strict=True)
    ]


def last_table() -> Any:
    return np.load(WORK / "scores.npy")


def table_file(name: str, rows: Iterable[Sequence[object]]) -> Path:
    (WORK / name).write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return WORK / name


def ids_of(graph: Path) -> Any:
    ours(graph, "-m", "degree")
    return last_table()["node"]


def sources() -> Rows:
    graph = public("cnr-2000")
    peer = igraph.Graph.Read_Edgelist(str(bare_arcs(graph, "cnr-2000-bare.txt")), directed=True)
    # Most pages of a crawl reach next to nothing, and would make the searches trivial.
    core = max(peer.connected_components("strong"), key=len)
    for count in (5, 100):
        chosen = np.random.default_rng(count).choice(core, count, replace=False).tolist()
        listed = table_file("sources.txt", ([node] for node in chosen))
        theirs, own = in_turns(timed(partial(peer.distances, chosen)), computing(graph, "--sources", listed), repeats=7)
        distances = np.array(peer.distances(chosen))
        exact = (1 / np.where(distances > 0, distances, np.inf)).sum(axis=0)
        assert np.allclose(last_table()["harmonic"], exact, rtol=1e-12, atol=0)
        yield [f"cnr-2000, {count} sources", f"{theirs:.3f}", f"{own:.3f}", f"{theirs / own:.1f}"]


def weights() -> Rows:
    """Each seed has weights of its own. The error is over 2,000 random nodes, against exact searches."""
    for name, flags in (("cnr-2000", []), ("astro-ph.graph", []), ("astro-ph.graph", ["--counter", "strata"])):
        graph = public(name)
        ids = ids_of(graph)
        runs: list[list[Run]] = []
        errors: list[list[Any]] = []
        for seed in SEEDS:
            drawn = np.random.default_rng(seed).lognormal(0, 2, len(ids))
            weighted: list[Word] = ["--node-weights", table_file("weights.txt", zip(ids, drawn.tolist(), strict=True))]
            jobs = [[*flags, "--seed", seed, *more] for more in ([], weighted, [*weighted, "--counter", "hll"])]
            runs.append([ours(graph, *job) for job in jobs[:2]])
            errors.append([ours(graph, *job, "--check", 2000).record["check_mean_error"] for job in jobs])
        plain, heavy = (statistics.median(run.compute for run in side) for side in zip(*runs, strict=True))
        whole = [statistics.median(run.seconds for run in side) for side in zip(*runs, strict=True)]
        means = [f"{statistics.mean(side):.2%}" for side in zip(*errors, strict=True)]
        yield [
            f"{name}, `{runs[0][1].record['counter']}`",
            *means,
            f"{plain:.3f}, {heavy:.3f}",
            f"{heavy / plain:.2f}",
            f"{whole[1] / whole[0]:.2f}",
        ]


def demand() -> Rows:
    """Every zone sends trips to every zone."""
    for name, flags, zones in (
        ("USA-road-d.NY.gr.gz", ["--lengths"], 256),
        ("astro-ph.graph", [], 1024),
        ("cnr-2000", [], 512),
    ):
        graph = public(name)
        draw = np.random.default_rng(zones)
        ours(graph, "-m", "out_degree")
        senders = last_table()["node"][last_table()["out_degree"] > 0]
        chosen = draw.choice(senders, zones, replace=False).tolist()
        trips = table_file("trips.txt", ((o, d, draw.integers(1, 100)) for o in chosen for d in chosen))
        job: list[Word] = ["-m", "edge_betweenness", *flags]
        sampled, own = in_turns(
            computing(graph, *job, "--samples", zones), computing(graph, *job, "--demand", trips), repeats=3
        )
        yield [" ".join([name, *flags]), f"{zones:,}", f"{sampled:.2f}", f"{own:.2f}", f"{own / sampled:.2f}"]


def structure() -> Rows:
    """NetworKit gets the graph without directions and loops ready made, but for the strong components."""
    networkit.setNumberOfThreads(THREADS)
    graph = kronecker(20)
    arcs = np.loadtxt(bare_arcs(graph, "kron20-bare.txt"), np.uint64)
    _, ends = np.unique(arcs, return_inverse=True)
    ends = np.unique(ends.reshape(-1, 2), axis=0)
    ends = ends[ends[:, 0] != ends[:, 1]]

    def peer_of(pairs: Any, directed: bool) -> Any:
        made = networkit.Graph(int(ends.max()) + 1, directed=directed)
        made.addEdges((pairs[:, 0].astype(np.uint64), pairs[:, 1].astype(np.uint64)))
        return made

    plain, directed = peer_of(np.unique(np.sort(ends), axis=0), False), peer_of(ends, True)
    centrality, components = networkit.centrality, networkit.components
    peers: dict[str, list[Callable[[], Any]]] = {
        "core": [lambda: centrality.CoreDecomposition(plain).run()],
        "triangles": [lambda: centrality.LocalClusteringCoefficient(plain, turbo=True).run()],
        "weak_component": [
            lambda: components.ConnectedComponents(plain).run(),
            lambda: components.ParallelConnectedComponents(plain).run(),
        ],
        "strong_component": [lambda: components.StronglyConnectedComponents(directed).run()],
    }
    stored = converted(graph, "kron20.hbg")
    for measure, calls in peers.items():
        jobs = [
            computing(path, "-m", measure, *flags)
            for path, flags in ((graph, []), (graph, ["--undirected"]), (stored, []))
        ]
        own, undirected, mapped, *theirs = in_turns(*jobs, *map(timed, calls))
        same = "" if measure == "strong_component" else f"{undirected:.2f}"
        yield [f"`{measure}`", f"{min(theirs):.2f}", f"{own:.2f}", f"{min(theirs) / own:.1f}", same, f"{mapped:.2f}"]
    yield ["`truss`", "", f"{ours(graph, '-m', 'truss').compute:.0f}", "", "", ""]


PARTS: dict[str, tuple[Callable[[], Rows], list[str]]] = {
    "sources": (sources, ["Harmonic centrality", "igraph", "hyperball", "Times as fast"]),
    "weights": (
        weights,
        [
            "Graph, counter",
            "Error: no weights",
            "Weights",
            "Weights, `hll`",
            "Seconds: without, with",
            "Times as long",
            "Whole process",
        ],
    ),
    "demand": (demand, ["Graph", "Origins", "Seconds: as many samples", "Demand", "Times as long"]),
    "structure": (structure, ["kron20", "NetworKit", "hyperball", "Times as fast", "With `--undirected`", "From .hbg"]),
}

if __name__ == "__main__":
    WORK.mkdir(parents=True, exist_ok=True)
    for part in chosen_parts(list(PARTS)):
        rows_of, header = PARTS[part]
        print_table(header, rows_of())
