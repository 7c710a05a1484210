"""Graphs on which an order of the nodes is of little help to the strata counter, or could mislead it."""

from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness import WORK, generated

NODES = 40_000
Arcs = NDArray[np.int64]


def both_ways(arcs: Arcs) -> Arcs:
    return np.vstack([arcs, arcs[:, ::-1]])


def shapes(random: np.random.Generator, nodes: int) -> Iterator[tuple[str, Arcs]]:
    def below(bound: int, count: int) -> Arcs:
        return random.integers(bound, size=count)

    def pairs(bound: int, count: int) -> Arcs:
        return random.integers(bound, size=(2, count)).T

    yield "random", pairs(nodes, 5 * nodes)
    yield "random-sparse", pairs(nodes, nodes * 6 // 5)
    yield "acyclic", np.sort(pairs(nodes, 6 * nodes))
    layer = nodes // 10
    sources = below(nodes - layer, 4 * nodes)
    yield "layers", np.c_[sources, (sources // layer + 1) * layer + below(layer, 4 * nodes)]
    yield "bipartite", both_ways(np.c_[below(nodes, 3 * nodes), nodes + random.zipf(1.5, 3 * nodes) % 5000])
    inward = np.c_[below(nodes, 3 * nodes), nodes + below(300, 3 * nodes)]
    yield "hourglass", np.vstack([inward, np.c_[nodes + below(300, nodes), nodes + 300 + below(8000, nodes)]])
    # So few senders that a third of them would be sources.
    middle = np.c_[below(2000, 20_000), 2000 + below(2000, 20_000)]
    yield "few-senders", np.vstack([middle, np.c_[2000 + below(2000, 4 * nodes), 4000 + below(nodes, 4 * nodes)]])
    children = np.arange(1, nodes)
    tree = np.c_[random.integers(children), children]
    yield "tree", both_ways(tree)
    yield "tree-outward", tree
    yield "tree-inward", tree[:, ::-1]
    for size in [20, 300, 3000]:
        sources = below(nodes, 3 * nodes)
        yield f"components-of-{size}", both_ways(np.c_[sources, sources // size * size + below(size, 3 * nodes)])
    half = nodes // 2
    yield "bridge", both_ways(np.vstack([pairs(half, 2 * nodes), half + pairs(half, 2 * nodes), [[0, half]]]))


def files() -> Iterator[Path]:
    """Each shape with its nodes in their natural order, and shuffled."""
    yield generated("barbell.txt", "barbell", "--clique", 1000, "--path", 300)
    random = np.random.default_rng(0)
    for name, arcs in shapes(random, NODES):
        for path, numbered in [(name, arcs), (f"{name}-shuffled", random.permutation(int(arcs.max()) + 1)[arcs])]:
            np.savetxt(WORK / f"{path}.txt", numbered, fmt="%d")
            yield WORK / f"{path}.txt"


def larger_files(names: Collection[str]) -> Iterator[Path]:
    """Some of the shapes, shuffled, with ten times the nodes: too many for `auto` to be exact by their size alone."""
    random = np.random.default_rng(0)
    for name, arcs in shapes(random, 10 * NODES):
        if name in names:
            np.savetxt(WORK / f"{name}-larger.txt", random.permutation(int(arcs.max()) + 1)[arcs], fmt="%d")
            yield WORK / f"{name}-larger.txt"
