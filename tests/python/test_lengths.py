"""Lengths, radii, edges and eccentricities against igraph, on graphs with ties, repeats and several components."""

import random
import re
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hyperball

pytestmark = pytest.mark.filterwarnings("ignore::hyperball.Notice")
# Sums of the first tie only up to rounding, and the last leave any bucket queue.
LENGTHS = [[0.1, 0.2, 0.3], [1, 2, 3], [1], [1e-4, 0.5, 1, 7, 30_000]]


def drawn(seed):
    draw = random.Random(seed)
    nodes = draw.randint(30, 90)
    ends = [(draw.randrange(nodes), draw.randrange(nodes)) for _ in range(draw.randint(nodes, 3 * nodes))]
    graph = igraph.Graph(nodes, ends + ends[:9], directed=seed % 3 > 0)
    graph.es["length"] = [draw.choice(LENGTHS[seed % 4]) for _ in graph.es]
    simple = graph.copy().simplify(combine_edges="min")
    return graph, simple, 3 * LENGTHS[seed % 4][len(LENGTHS[seed % 4]) // 2]


def with_twins(graph):
    """Every fifth node gets a twin, which every tenth has an arc to and from."""
    graph = graph.copy()
    for node in range(0, graph.vcount(), 5):
        twin = graph.add_vertex().index
        arcs = [(edge.tuple, edge["length"]) for edge in graph.es if node in edge.tuple]
        for ends, length in arcs:
            graph.add_edge(*(twin if end == node else end for end in ends), length=length)
        if node % 10 == 0:
            graph.add_edges([(node, twin), (twin, node)], {"length": [1, 1]})
    return graph.simplify(combine_edges="min")


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("seed", range(24))
def test_distance_measures_are_igraphs(seed):
    graph, simple, radius = drawn(seed)
    direction = ["in", "out"][seed // 12]
    weights = np.random.default_rng(seed).integers(0, 4, graph.vcount())
    far = np.array(simple.distances(weights="length", mode=direction))
    np.fill_diagonal(far, np.inf)
    measures = ["harmonic", "distance_sum", "reach", "eccentricity"]
    found = hyperball.centrality(
        graph, measures, lengths=True, radius=["all", radius], direction=direction, node_weights=weights
    )
    for names, limit in [(list(found)[0::2], 1e99), (list(found)[1::2], radius * (1 + 1e-10))]:
        within = np.where(far <= limit, far, 0)
        expected = [(within > 0) / far @ weights, within @ weights, (within > 0) @ weights + weights, within.max(1)]
        for name, values in zip(names, expected, strict=True):
            assert found[name] == close(values), name


@pytest.mark.parametrize("seed", range(24))
def test_betweenness_of_nodes_and_edges_is_igraphs(seed):
    graph, simple, radius = drawn(seed)
    if seed >= 12:
        graph = simple = with_twins(simple)
    for lengths, limit in [("length", radius), (None, 2)]:
        options = {"lengths": lengths, "radius": [limit, "all"]}
        nodes = hyperball.centrality(graph, "betweenness", **options)
        edges = hyperball.centrality(graph, "edge_betweenness", **options)
        for place, cutoff in enumerate([limit * (1 + 1e-10), None]):
            assert nodes[list(nodes)[place]] == close(simple.betweenness(weights=lengths, cutoff=cutoff))
            expected = zip(simple.get_edgelist(), simple.edge_betweenness(weights=lengths, cutoff=cutoff), strict=True)
            assert edges.to_dict(list(edges)[place]) == close(dict(expected))


@pytest.mark.parametrize("seed", range(48))
def test_bounds_give_igraphs_eccentricities_diameter_and_radius(seed):
    graph, simple, _ = drawn(seed)
    core = max(sorted(simple.components("strong")), key=len)
    for lengths, direction in [("length", "in"), ("length", "out"), (None, "in"), (None, "out")]:
        far = np.array(simple.distances(weights=lengths, mode=direction))
        expected = np.where(np.isfinite(far), far, 0).max(1)
        options = {"lengths": lengths, "direction": direction, "counter": "hll", "registers": 16}
        assert hyperball.centrality(graph, "eccentricity", **options)["eccentricity"] == close(expected)
        found = hyperball.distances(graph, searches="all", **options)
        assert (found.diameter, found.radius) == close((expected.max(), expected[core].min()))
        early = hyperball.distances(graph, searches=0, **options)
        assert early.diameter == close(found.diameter) or (early.diameter < found.diameter and not early.diameter_exact)
        assert early.radius == close(found.radius) or (early.radius > found.radius and not early.radius_exact)


@pytest.mark.parametrize("seed", range(8))
def test_the_statistics_of_distances_are_those_of_all_pairs(seed):
    graph, simple, _ = drawn(seed)
    far = np.array(simple.distances(weights="length"))
    pairs = far[np.isfinite(far) & (far > 0)]
    found = hyperball.distances(graph, lengths=True)
    n = len(far)
    assert (
        found.reachable_pairs,
        found.average_distance,
        found.spid,
        found.harmonic_diameter,
        found.diameter,
    ) == close((len(pairs), pairs.mean(), pairs.var() / pairs.mean(), n * (n - 1) / (1 / pairs).sum(), pairs.max()))
    table = found.to_pandas()
    assert table["pairs"].tolist() == [n + (pairs <= t * (1 + 1e-10)).sum() for t in table.index]


def test_lengths_come_from_frames_graphs_and_loaded_graphs():
    frame = pd.DataFrame({"u": [0, 0, 1], "v": [1, 1, 2], "key": [0, 1, 0], "length": [5, 2, 2.5]})
    streets = nx.from_pandas_edgelist(frame, "u", "v", "length", nx.MultiDiGraph)
    for source in [
        frame,
        frame.assign(a="x", b="y").set_index(["u", "v", "key"]),
        streets,
        frame[["u", "v", "length"]].to_numpy(),
    ]:
        assert hyperball.centrality(source, "distance_sum", lengths=True)["distance_sum"].tolist() == [0, 2, 7]
    loaded = hyperball.Graph(frame, lengths=True)
    assert hyperball.centrality(loaded, "reach", radius=2.5)["reach_2.5"].tolist() == [1, 2, 2]
    assert hyperball.distances(loaded, lengths=False).diameter == 2
    assert hyperball.centrality(loaded, "edge_betweenness").to_pandas().loc[1, 2].item() == 2
    streets.add_edge(2, 0)
    with pytest.raises(hyperball.Error, match="edge 3 has no attribute 'length'"):
        hyperball.Graph(streets, lengths=True)


def test_the_manuals_join_gives_a_flow_only_to_the_shortest_of_parallel_streets(tmp_path, monkeypatch):
    streets = [(1, 2, 0, 90.0), (1, 2, 1, 40.0), (2, 3, 0, 50.0), (2, 3, 1, 50.0), (3, 3, 0, 10.0)]
    edges = pd.DataFrame(streets, columns=["u", "v", "key", "length"]).set_index(["u", "v", "key"])
    monkeypatch.chdir(tmp_path)
    hyperball.centrality(edges, "edge_betweenness", lengths=True).save("edges.csv")
    page = (Path(__file__).parents[2] / "docs/streets.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"^>>> ((?:flows|shortest|edges\[).*)", page, re.M)), {"pandas": pd, "edges": edges})
    assert edges["edge_betweenness"].tolist() == [0, 2, 2, 0, 0]
