"""Harmonic centrality against WebGraph for Java, igraph and NetworKit: whole processes, with two threads
if they can use them. The time that Python takes to start and import a peer is left out.

    python bench/peers.py [webgraph] [exact] [equal-error]

The first two parts are the default. The last takes up to half an hour, and plots the error against the time of
everything measured in WORK/error-time.svg.
"""

import math
import os
import statistics
import sys
from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib import pyplot

from accuracy import SEEDS, error_of, last_scores, measure
from harness import (
    THREADS,
    WORK,
    Word,
    bare_arcs,
    chosen_parts,
    hyperball,
    kronecker,
    median_run,
    print_table,
    public,
    wall_seconds,
)

# For each graph and program: registers, seconds and mean error.
Points = dict[tuple[str, str], list[tuple[int, float, float]]]

WEBGRAPH = "WebGraph for Java"
IGRAPH = """
import sys, igraph, numpy
graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
graph.add_vertices(int(sys.argv[3]) - graph.vcount())
numpy.save(sys.argv[2], graph.harmonic_centrality(normalized=False))
"""
NETWORKIT = f"""
import sys, networkit, numpy
networkit.setNumberOfThreads({THREADS})
graph = networkit.readGraph(sys.argv[1], networkit.Format.METIS)
numpy.save(sys.argv[2], networkit.centrality.HarmonicCloseness(graph, normalized=False).run().scores())
"""


def java(name: str, *words: Word) -> float:
    return wall_seconds(
        ["java", "-Xmx8g", "-cp", os.environ["WEBGRAPH_CLASSPATH"], f"it.unimi.dsi.webgraph.{name}", *words]
    )


def webgraph_files() -> Iterator[Path]:
    """Each graph's basename. WebGraph is also given the transpose, whose making is not timed."""
    if not (WORK / "kron20.graph").exists():
        java("BVGraph", "-g", "ArcListASCIIGraph", bare_arcs(kronecker(20), "kron20.arcs"), WORK / "kron20")
    for graph in [public("cnr-2000"), WORK / "kron20"]:
        if not (WORK / f"{graph.name}-t.graph").exists():
            java("Transform", "transpose", graph, WORK / f"{graph.name}-t")
        yield graph


def run_webgraph(graph: Path, registers: int, seed: int) -> tuple[float, float]:
    """Its seconds and its mean error."""
    scores = WORK / "webgraph.floats"
    options: list[Word] = ["-l", registers.bit_length() - 1, "-T", THREADS, "--seed", seed + 1, "-h", scores]
    seconds = java("algo.HyperBall", *options, WORK / f"{graph.name}-t", graph)
    return seconds, error_of(graph, np.fromfile(scores, ">f4").astype(np.float64))


@cache
def turns_with_256(graph: Path) -> list[tuple[float, float, float]]:
    """For each seed: WebGraph's seconds and mean error, and our seconds."""
    words: list[Word] = ["centrality", graph, "--counter", "hll", "--registers", 256]
    return [(*run_webgraph(graph, 256, seed), hyperball(*words, "--seed", seed).seconds) for seed in range(SEEDS)]


def same_registers(points: Points) -> Iterator[list[str]]:
    for graph in webgraph_files():
        theirs, errors, ours = zip(*turns_with_256(graph), strict=True)
        slow, quick = statistics.median(theirs), statistics.median(ours)
        points.setdefault((graph.name, WEBGRAPH), []).append((256, slow, statistics.mean(errors)))
        yield [graph.name, f"{slow:.1f} s ({statistics.mean(errors):.2%})", f"{quick:.2f} s", f"{slow / quick:.0f}"]


def cheapest_setting(graph: Path, target: float, points: Points) -> tuple[int, float]:
    """The fewest registers whose mean error over the seeds is below the target, and that error."""
    settings = list(product(["deck", "strata"], [32, 64, 128, 256, 512]))
    found = measure(graph, [["--counter", counter, "--registers", registers] for counter, registers in settings])
    for (counter, registers), errors in zip(settings, found, strict=True):
        points.setdefault((graph.name, f"hyperball, {counter}"), []).append((registers, errors.seconds, errors.mean))
    return next((m, error) for m, _, error in points[graph.name, "hyperball, strata"] if error < target)


def our_seconds(graph: Path, registers: int) -> list[float]:
    return [hyperball("centrality", graph, "--registers", registers, "--seed", seed).seconds for seed in range(SEEDS)]


def equal_error(points: Points) -> Iterator[list[str]]:
    for graph in webgraph_files():
        # One run's error is mostly luck, and many with 4,096 registers would take hours. The error falls with the
        # root of the registers, so that is a fourth of the mean with 256.
        their_error = statistics.mean(error for _, error, _ in turns_with_256(graph)) / 4
        # That mean is itself uncertain, so ours must be two standard errors below it. All nodes of a run err
        # together, which gives its mean error about the spread of a half-normal variable.
        margin = 2 * math.sqrt((math.pi / 2 - 1) / SEEDS)
        registers, error = cheapest_setting(graph, their_error * (1 - margin), points)
        # WebGraph takes minutes, in which the machine's speed can change, so we run before it and after it.
        before = our_seconds(graph, registers)
        theirs, _ = run_webgraph(graph, 4096, 0)
        ours = statistics.median(before + our_seconds(graph, registers))
        points.setdefault((graph.name, WEBGRAPH), []).append((4096, theirs, their_error))
        yield [
            graph.name,
            f"{theirs:.0f} s ({their_error:.2%})",
            f"{registers} ({error:.2%})",
            f"{ours:.2f} s",
            f"{theirs / ours:.0f}",
        ]


def exact() -> Iterator[list[str]]:
    for name in ["astro-ph", "PGPgiantcompo"]:
        graph = public(f"{name}.graph")
        ours = median_run("centrality", graph, "--counter", "exact", repeats=9).seconds
        expected = last_scores()["harmonic"]
        lists = graph.read_text().splitlines()[1:]
        arcs = WORK / f"{name}.edges"
        arcs.write_text(
            "".join(f"{u} {int(v) - 1}\n" for u, line in enumerate(lists) for v in line.split() if int(v) > u)
        )
        theirs = []
        for script, source in [(IGRAPH, arcs), (NETWORKIT, graph)]:
            start = wall_seconds([sys.executable, "-c", script.splitlines()[1]])
            whole = wall_seconds([sys.executable, "-c", script, source, WORK / "peer.npy", len(expected)])
            theirs.append(whole - start)
            np.testing.assert_allclose(np.load(WORK / "peer.npy"), expected, rtol=1e-9)
        yield [name, *(f"{seconds:.1f} s" for seconds in theirs), f"{ours:.3f} s", f"{min(theirs) / ours:.0f}"]


def plot(points: Points, path: Path) -> None:
    graphs = sorted({graph for graph, _ in points})
    pyplot.rcParams["svg.fonttype"] = "none"
    figure, panels = pyplot.subplots(1, len(graphs), figsize=(9, 4), sharey=True, squeeze=False, layout="constrained")
    for (graph, program), measured in sorted(points.items()):
        panel = panels[0][graphs.index(graph)]
        panel.loglog([point[1] for point in measured], [point[2] * 100 for point in measured], "o-", label=program)
        for i, (registers, seconds, error) in enumerate(measured):
            # Labels take turns on the two sides, so that those of close points stay apart.
            offset, side = ((-5, -7), "right") if i % 2 else ((5, 2), "left")
            panel.annotate(str(registers), (seconds, error * 100), offset, textcoords="offset points", size=8, ha=side)
        panel.set(title=graph, xlabel="Seconds, whole process")
        panel.margins(0.15)
        panel.yaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_minor_formatter(lambda y, _: f"{y:g}" if f"{y:e}"[0] in "235" else "")
    panels[0][0].set_ylabel("Mean error of harmonic centrality, %")
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle("Each point is marked with its registers", size=9)
    figure.savefig(path, metadata={"Date": None})


def main(parts: list[str]) -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    if "exact" in parts:
        print_table(["Graph", "igraph", "NetworKit", "hyperball", "Times as fast"], exact())
    if "webgraph" not in parts and "equal-error" not in parts:
        return
    if "WEBGRAPH_CLASSPATH" not in os.environ:
        print("Set WEBGRAPH_CLASSPATH to the jars of WebGraph for Java to compare with it.")
        return
    points: Points = {}
    if "webgraph" in parts:
        print_table(["Graph", "WebGraph", "hyperball", "Times as fast"], same_registers(points))
    if "equal-error" in parts:
        print_table(["Graph", "WebGraph, 4,096", "Our registers", "hyperball", "Times as fast"], equal_error(points))
        rows = [[*key, str(m), f"{s:.2f}", f"{error:.2%}"] for key, tried in points.items() for m, s, error in tried]
        print_table(["Graph", "Program", "Registers", "Seconds", "Mean error"], rows)
        plot(points, WORK / "error-time.svg")


if __name__ == "__main__":
    main(chosen_parts(["webgraph", "exact"], ["equal-error"]))
