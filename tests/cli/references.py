"""Graphs with exact results: generated ones, and the public ones where $HYPERBALL_TEST_DATA has them."""

import gzip
import os
import random
import unittest
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT, columns_of

DATA = Path(os.environ.get("HYPERBALL_TEST_DATA", ROOT / "../shared/data")).resolve()
SMALL = ["wiki-Vote.txt", "astro-ph.graph", "PGPgiantcompo.graph", "power.graph", "polblogs.graph"]


@dataclass
class Reference:
    path: Path
    scores: dict
    """The columns harmonic, distance_sum and reach."""
    pairs: list
    """Within each distance."""


def public(*files):
    """Their results were computed elsewhere. Skips the test if they are not there."""
    if not DATA.is_dir():
        raise unittest.SkipTest("the public graphs are not there")
    for file in files:
        exact = DATA / "exact" / file.split(".")[0]
        scores = columns_of(gzip.decompress(exact.with_suffix(".nodes.tsv.gz").read_bytes()).decode())
        pairs = [int(line.split()[1]) for line in exact.with_suffix(".pairs.tsv").read_text().splitlines()[1:]]
        yield Reference(DATA / file, scores, pairs)


def crawl_arcs(nodes):
    """Like a crawl: sites of 40 pages that link to their home page, to their neighbours, and seldom to another site."""
    draw = random.Random(nodes)
    for page in range(nodes):
        home = page - page % 40
        yield (home if page > home else draw.randrange(nodes)), page
        if page % 4 != 3:
            yield from ((page, target) for target in [home, *range(page + 1, min(nodes, page + 1 + page % 7))])
        if page % 4 != 3 and draw.random() < 0.03:
            yield page, int(nodes * draw.random() ** 3)


def crawl(folder, nodes):
    path = folder / f"crawl{nodes}.txt"
    path.write_text("".join(f"{source} {target}\n" for source, target in crawl_arcs(nodes)))
    return path


def small_crawl(folder, nodes=4000):
    """Its results come from balls that are kept as Python's integers."""
    arcs = list(crawl_arcs(nodes))
    balls = [1 << node for node in range(nodes)]
    harmonic, distance_sum, reach, pairs = [0] * nodes, [0] * nodes, [1] * nodes, [nodes]
    while True:
        before = list(balls)
        for source, target in arcs:
            balls[target] |= before[source]
        if balls == before:
            columns = {"harmonic": harmonic, "distance_sum": distance_sum, "reach": reach}
            scores = {name: {str(node): value for node, value in enumerate(values)} for name, values in columns.items()}
            return Reference(crawl(folder, nodes), scores, pairs)
        for node, ball in enumerate(balls):
            new = bin(ball).count("1") - reach[node] if ball != before[node] else 0
            harmonic[node] += new / len(pairs)
            distance_sum[node] += new * len(pairs)
            reach[node] += new
        pairs.append(sum(reach))
