"""A user's script that names everything that the second release added to the Python module.

Never edit it: if it fails, a promise is broken.
"""

import bz2
import inspect
import lzma
import os
import pickle
import tempfile
import warnings
import zipfile
from pathlib import Path

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas
import polars
import pyarrow
import scipy.sparse
from numpy.testing import assert_allclose

from hyperball import (
    Centrality,
    CentralityOptions,
    DistancesOptions,
    Graph,
    GraphOptions,
    Notice,
    Plan,
    ReportOptions,
    centrality,
    convert,
    devices,
    distances,
    generate,
    plan,
    report,
    selftest,
)

PATH = [("a", "b"), ("b", "c"), ("c", "d")]
# The shortest way from 0 to 2 is through 1 by length, and direct by minutes.
STREETS = {"source": [0, 1, 0], "target": [1, 2, 2], "length": [1.5, 2.5, 5.0], "minutes": [4, 1, 2]}
TRIPLES = list(zip(STREETS["source"], STREETS["target"], STREETS["length"]))
BY_LENGTH, BY_MINUTES = [0, 1.5, 6.5], [0, 4, 3]
MACHINE = {"device": "cpu", "threads": 2, "simd": "portable", "memory": "1G", "scratch": "."}


def sums(graph, **options):
    return centrality(graph, "distance_sum", **options)["distance_sum"].tolist()


def graphs():
    frame, table = pandas.DataFrame(STREETS), pyarrow.table(STREETS)
    frame.to_csv("streets.csv", index=False)
    for source in (
        "streets.csv",
        frame,
        frame.set_index(["source", "target"]),
        polars.DataFrame(STREETS),
        polars.LazyFrame(STREETS),
        table,
        table.to_batches()[0],
        nx.from_pandas_edgelist(frame, edge_attr=True, create_using=nx.DiGraph),
        igraph.Graph.DataFrame(frame),
    ):
        assert sums(source, lengths=True) == BY_LENGTH and sums(source, lengths="minutes") == BY_MINUTES, source
    kit, matrix = networkit.Graph(3, weighted=True, directed=True), np.zeros((3, 3))
    for source, target, length in TRIPLES:
        kit.addEdge(source, target, length)
        matrix[source, target] = length
    for source in (TRIPLES, np.array(TRIPLES), scipy.sparse.csr_matrix(matrix), kit):
        assert sums(source, lengths=True) == BY_LENGTH, source

    graph = Graph("streets.csv", lengths=True, weight_attribute="minutes")
    assert graph.lengths and not Graph(PATH).lengths and graph.info()["read_as"]
    assert sums(graph) == BY_MINUTES and sums(graph, lengths=False) == [0, 1, 2]
    assert Graph("streets.csv", weighted="minutes").weighted

    np.save("arcs.npy", np.array(TRIPLES))
    np.save("dense.npy", matrix)
    scipy.sparse.save_npz("sparse.npz", scipy.sparse.csr_matrix(matrix))
    Path("streets.csv.bz2").write_bytes(bz2.compress(Path("streets.csv").read_bytes()))
    Path("streets.csv.xz").write_bytes(lzma.compress(Path("streets.csv").read_bytes()))
    with zipfile.ZipFile("streets.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write("streets.csv")
    for name in ("arcs.npy", "sparse.npz", "streets.csv.bz2", "streets.csv.xz", "streets.zip"):
        assert sums(name, lengths=True) == BY_LENGTH, name
    for name, form in (("arcs.npy", "npy"), ("dense.npy", "matrix"), ("sparse.npz", "npz")):
        assert sums(name, format=form, lengths=True) == BY_LENGTH, name
    assert sums("streets.zip/streets.csv", lengths=True) == BY_LENGTH


def files():
    Graph(PATH).save("path.tsv")
    Graph(PATH).save(path="path", output_format="csv", progress=False)
    assert Path("path").read_text() == "source,target\na,b\nb,c\nc,d\n"
    assert convert("path.tsv", "path.hbg") is None and list(Graph("path.hbg").nodes) == ["a", "b", "c", "d"]
    convert(source=[Path("path")], output="edges", output_format="metis", progress=False, undirected=True, **MACHINE)
    assert Graph("edges", format="metis").arcs == 6

    assert generate("grid", side=3).arcs == 24
    assert len(generate(kind="kronecker", scale=5, degree=4, seed=1, progress=False, **MACHINE)) == 32
    assert generate("barbell", "barbell.hbg", clique=3, path=2) is None and len(Graph("barbell.hbg")) == 8
    generate("grid", output="grid", output_format="mtx", side=3)
    assert Graph("grid", format="mtx").arcs == 24


def centralities():
    options = CentralityOptions(lengths=True, radius=[2.5, "all"])
    result = centrality(TRIPLES, ["harmonic", "betweenness"], progress=False, **options)
    expected = {"harmonic_2.5": [0, 1 / 1.5, 0.4], "harmonic": [0, 1 / 1.5, 0.65]}
    for name, scores in (expected | {"betweenness_2.5": [0, 0, 0], "betweenness": [0, 1, 0]}).items():
        assert_allclose(result[name], scores, err_msg=name)
    assert sums(TRIPLES, lengths=True, max_distance=2.5) == [0, 1.5, 2.5]
    assert list(centrality(PATH, "reach", radius=1)["reach_1"]) == [1, 2, 2, 2]
    assert list(centrality(PATH, "betweenness", max_distance=2)["betweenness"]) == [0, 1, 1, 0]

    result, expected = centrality(PATH, "reach"), {"node": ["a", "b", "c", "d"], "reach": [1, 2, 3, 4]}
    assert result.to_polars().to_dict(as_series=False) == result.to_arrow().to_pydict() == expected
    result.save("reach.csv")
    assert Path("reach.csv").read_text() == "node,reach\na,1\nb,2\nc,3\nd,4\n" and not result.of_edges
    bins = result.histogram()
    assert list(bins["reach"]) == [1, 1, 1, 1]
    assert_allclose([bins["from"][0], bins["to"][0]], [1, 10**0.1])

    result = centrality(PATH, "edge_betweenness")
    assert result.of_edges and list(result.nodes) == PATH and result.to_dict() == dict(zip(PATH, [3, 4, 3]))
    assert result.top(1).to_dict() == {("b", "c"): 4} and result.to_pandas().loc[("b", "c"), "edge_betweenness"] == 4
    assert result.to_polars().columns == result.to_arrow().column_names == ["source", "target", "edge_betweenness"]
    for copy in (pickle.loads(pickle.dumps(result)), Centrality(result.nodes, result.columns, result.stats, True)):
        copy.top(1).save(path="best", output_format="tsv")
        assert Path("best").read_text() == "source\ttarget\tedge_betweenness\nb\tc\t4\n"


def estimates():
    grid = generate("grid", side=20)
    row, column = np.divmod(np.arange(400), 20)
    apart = abs(row[:, None] - row) + abs(column[:, None] - column)
    harmonic = (1 / np.where(apart > 0, apart, np.inf)).sum(axis=0)
    # Three times the 10% that theory gives for one ball.
    tolerance = 0.3
    result = centrality(grid, counter="strata", registers=128, check=10)
    assert_allclose(result["harmonic"], harmonic, rtol=tolerance)
    assert result.stats["counter"] == "strata" and 0 < result.stats["typical_error"] < tolerance
    assert 0 < result.stats["check_mean_error"] <= result.stats["check_worst_error"] < tolerance
    assert all(
        centrality(PATH).stats[key] is None for key in ("typical_error", "check_mean_error", "check_worst_error")
    )

    arcs = np.argwhere(apart == 1)
    result = centrality(np.column_stack([arcs, np.full(len(arcs), 2)]), lengths=True, registers=128)
    assert_allclose(result["harmonic"], harmonic / 2, rtol=tolerance)
    assert result.stats["counter"] == "sample"

    result = centrality(grid, "eccentricity", counter="strata", registers=128, searches=1)
    assert result.stats["searches"] == 1 and result.stats["lower_bounds"] > 0
    assert all(result["eccentricity"] <= apart.max(axis=0))
    result = centrality(grid, "eccentricity", counter="strata", registers=128, searches="all")
    assert result.stats["lower_bounds"] == 0 and all(result["eccentricity"] == apart.max(axis=0))


def distributions():
    result = distances(PATH, undirected=True, searches="all")
    expected = {"diameter": 3, "diameter_exact": True, "radius": 2, "radius_exact": True, "step": 1}
    assert all(getattr(result, key) == result[key] == value for key, value in expected.items())
    for table in (result.to_polars().to_dict(as_series=False), result.to_arrow().to_pydict()):
        assert next(iter(table)) == "t" and table["t"] == [0, 1, 2, 3] and table["pairs"] == [4, 10, 14, 16]
        assert_allclose(table["cumulative_share"], np.cumsum(table["share"]))

    result = distances(TRIPLES, progress=False, **DistancesOptions(lengths=True, undirected=True, alpha=0.5))
    assert_allclose([result.diameter, result.radius, result.average_distance], [4, 2.5, 8 / 3])
    assert_allclose(result.to_pandas().index, np.arange(len(result.neighbourhood_function)) * result.step)

    options = ReportOptions(measures=["harmonic"], lengths=True, max_distance=2.5, searches=9, check=2)
    assert "My title" in report(TRIPLES, title="My title", progress=False, **options).html


def keywords():
    of_graphs = {"lengths", "weight_attribute", "format", "threads"}
    for function, options, names in (
        (Graph, GraphOptions, of_graphs),
        (convert, GraphOptions, of_graphs),
        (centrality, CentralityOptions, of_graphs | {"check", "radius", "searches", "top"}),
        (plan, CentralityOptions, of_graphs | {"check", "radius", "searches", "top"}),
        (distances, DistancesOptions, of_graphs | {"searches", "alpha"}),
        (report, ReportOptions, of_graphs | {"check", "searches", "top", "alpha", "measures"}),
    ):
        assert names <= options.__annotations__.keys() <= inspect.signature(function).parameters.keys(), function


def machine():
    found = plan(PATH, "harmonic", progress=False, **MACHINE)
    assert isinstance(found, Plan) and (found.nodes, found.arcs, found.sinks, found.counter) == (4, 3, 1, "exact")
    assert plan(graph=PATH, measures=None).counter == "exact"
    found = plan(node_count=10**6, arc_count=10**7, sink_count=9, counter="strata", registers=64, runs=2, **MACHINE)
    assert (found.nodes, found.arcs, found.sinks, found.device, found.counter) == (10**6, 10**7, 9, "cpu", "strata")
    assert (found.registers, found.runs, found.spill, found.scratch_bytes) == (64, 2, False, 0)
    assert 0 < found.memory_bytes <= found.budget_bytes == 2**30 and 0 < found.expected_error < 0.2

    found = devices()
    assert found["threads"] > 0 and "portable" in found["simd"] and found["memory_bytes"] > 0
    assert bool(found["gpus"]) != bool(found["why_no_gpu"])
    for gpu in found["gpus"]:
        assert gpu.keys() >= {"index", "name", "capability", "total_bytes", "free_bytes", "problem"}
    checks = selftest(progress=False, **MACHINE)
    assert checks and all(check["device"] and check["kernel"] and check["failure"] == "" for check in checks)


def networkx_backend():
    graph = nx.karate_club_graph()
    for function, options in (
        (nx.harmonic_centrality, {"distance": "weight"}),
        (nx.closeness_centrality, {"distance": "weight"}),
        (nx.betweenness_centrality, {"weight": "weight"}),
        (nx.edge_betweenness_centrality, {}),
        (nx.edge_betweenness_centrality, {"k": len(graph), "normalized": False, "weight": "weight", "seed": 1}),
        (nx.eccentricity, {}),
        (nx.pagerank, {"max_iter": 500, "tol": 1e-12, "nstart": dict.fromkeys(graph, 1), "dangling": None}),
        (nx.eccentricity, {"v": [0, 5], "sp": None, "weight": "weight"}),
    ):
        found, expected = function(graph, backend="hyperball", **options), function(graph, **options)
        assert found.keys() == expected.keys(), function
        assert_allclose([found[key] for key in expected], list(expected.values()), rtol=1e-6)
    for function, options in (
        (nx.closeness_centrality, {"u": 0, "distance": "weight"}),
        (nx.eccentricity, {"v": 0}),
        (nx.diameter, {}),
        (nx.diameter, {"e": None, "usebounds": True, "weight": "weight"}),
    ):
        assert_allclose(function(G=graph, backend="hyperball", **options), function(graph, **options))
    assert nx.diameter(graph, backend="hyperball", threads=1) == 5
    assert len(nx.edge_betweenness_centrality(graph, k=5, backend="hyperball")) == len(graph.edges)


if __name__ == "__main__":
    warnings.simplefilter("ignore", Notice)
    nx.config.warnings_to_ignore.add("cache")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for part in (graphs, files, centralities, estimates, distributions, keywords, machine, networkx_backend):
            part()
