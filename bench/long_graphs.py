"""Long graphs and graphs with lengths, as in baseline.py.

python bench/long_graphs.py [roads] [others] [acyclic]
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import hard_graphs
from baseline import Job, table
from harness import WORK, bare_arcs, chosen_parts, converted, generated, public

Arcs = NDArray[np.int64]
LENGTHS = ["--lengths"]


def new_york() -> Path:
    return public("USA-road-d.NY.gr.gz")


def with_lengths(name: str, arcs: Arcs, sigma: float) -> Path:
    """They are log-normal."""
    lengths = np.random.default_rng(0).lognormal(0, sigma, len(arcs))
    np.savetxt(WORK / f"{name}.txt", np.column_stack([arcs, lengths]), fmt=["%d", "%d", "%.8g"])
    return WORK / f"{name}.txt"


def lattice(*sides: int) -> Arcs:
    nodes = np.arange(np.prod(sides)).reshape(sides)
    pairs = [[np.delete(nodes, end, axis).ravel() for end in (-1, 0)] for axis in range(len(sides))]
    return hard_graphs.both_ways(np.hstack(pairs).T)


def roads() -> None:
    table([(new_york(), LENGTHS)], turns=5)
    table([(converted(new_york(), "NY.hbg"), [])], turns=5)
    table([(converted(public("NE.gr.xz"), "NE.hbg"), [])], turns=1)


def other_jobs() -> Iterator[Job]:
    yield new_york(), [*LENGTHS, "--max-distance", 20_000]
    yield new_york(), ["--max-distance", 30]
    for side in [230, 500]:
        yield generated(f"grid{side}.txt", "grid", "--side", side), ["--undirected"]
    yield with_lengths("grid-lengths", lattice(300, 300), 0.3), LENGTHS
    yield with_lengths("cube-lengths", lattice(40, 40, 40), 0.3), LENGTHS
    for name in ["cnr-2000", "cit-HepPh.txt.gz"]:
        bare = name.split(".")[0] + "-bare"
        arcs = np.loadtxt(bare_arcs(public(name), bare + ".txt"), dtype=np.int64)
        yield with_lengths(bare.replace("bare", "lengths"), arcs, 0.3), LENGTHS


def others() -> None:
    table(other_jobs(), turns=3, estimates=False)


def acyclic() -> None:
    nodes = 60_000
    random = np.random.default_rng(0)
    shapes = {name: arcs for name, arcs in hard_graphs.shapes(random, nodes) if name in {"acyclic", "layers"}}
    heads = np.repeat(np.arange(200, nodes), 4)
    shapes["band"] = np.c_[heads - random.integers(1, 200, len(heads)), heads]
    jobs = [(with_lengths(f"{name}-spread", arcs, 3), [*LENGTHS, "-m", "closeness"]) for name, arcs in shapes.items()]
    table(jobs, turns=3, measure="closeness")


if __name__ == "__main__":
    WORK.mkdir(parents=True, exist_ok=True)
    PARTS = {part.__name__: part for part in [roads, others, acyclic]}
    for chosen in chosen_parts(list(PARTS)):
        PARTS[chosen]()
