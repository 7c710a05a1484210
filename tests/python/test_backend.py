"""The back end against NetworkX itself, and under NetworkX's own tests."""

import copy
import os
import random
import re
import subprocess
import sys

import networkx as nx
import pytest

pytestmark = pytest.mark.filterwarnings("error::hyperball.Notice", "ignore:Note. conversions to backend graphs")

TIGHT = {"tol": 1e-13, "max_iter": 1000}
CALLS = [
    (nx.harmonic_centrality, {}),
    (nx.harmonic_centrality, {"nbunch": [3, 1, 3, "absent"]}),
    (nx.harmonic_centrality, {"sources": range(9)}),
    (nx.harmonic_centrality, {"sources": [0, 2], "nbunch": range(5)}),
    (nx.closeness_centrality, {}),
    (nx.closeness_centrality, {"wf_improved": False}),
    (nx.closeness_centrality, {"u": 0}),
    *((nx.betweenness_centrality, {"normalized": a, "endpoints": b}) for a in (False, True) for b in (False, True)),
    (nx.pagerank, TIGHT),
    (nx.pagerank, {**TIGHT, "weight": None, "alpha": 0.5}),
    (nx.pagerank, {**TIGHT, "weight": "absent", "personalization": {0: 2, 1: 1, "absent": 5}}),
]


def messy(kind, nodes):
    """With loops, parallel edges, isolated nodes, and some edges without a weight."""
    draw = random.Random(nodes)
    graph = kind()
    graph.add_nodes_from(reversed(range(nodes)))
    for _ in range(2 * nodes):
        u, v = (draw.randrange(min(nodes, 27)) for _ in range(2))
        graph.add_edge(u, v, **draw.choice([{}, {"weight": 0}, {"weight": draw.random()}]))
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("nodes", [1, 2, 3, 30])
def test_the_answers_are_networkxs(kind, nodes):
    graph = messy(kind, nodes)
    for function, arguments in CALLS:
        expected = pytest.approx(function(graph, **arguments), rel=1e-9, abs=1e-9)
        assert function(graph, backend="hyperball", **arguments) == expected, (function.__name__, arguments)


def test_distances_are_exact_on_a_large_graph_unless_asked():
    star = nx.star_graph(2000)
    star.add_nodes_from(range(100_001))
    exact = nx.harmonic_centrality(star, backend="hyperball")
    assert (exact[0], set(exact.values())) == (2000, {2000, 1000.5, 0})
    estimate = nx.harmonic_centrality(star, backend="hyperball", counter="hll", registers=64)[1]
    assert 0 < abs(estimate / exact[1] - 1) < 4 * 1.04 / 64**0.5


def test_sampled_betweenness_is_random_with_k_and_fixed_with_samples():
    graph = nx.karate_club_graph()
    first, second = (nx.betweenness_centrality(graph, 17, backend="hyperball") for _ in range(2))
    assert first != second
    first, second = (nx.betweenness_centrality(graph, samples=17, backend="hyperball") for _ in range(2))
    assert first == second != nx.betweenness_centrality(graph, backend="hyperball")


def test_k_scales_the_dependencies_of_k_sources():
    # One source of a directed path has a dependency of 3 - v on each later node v, and there are 3 other nodes.
    # The score of the source itself comes from a second one.
    possible = [[0, 6, 3, 0], [0, 0, 3, 0], [0, 0, 0, 0]]
    path = nx.path_graph(4, nx.DiGraph)
    for _ in range(10):
        assert list(nx.betweenness_centrality(path, 1, normalized=False, backend="hyperball").values()) in possible


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (nx.harmonic_centrality, {"distance": lambda *_: 2}),
        (nx.edge_betweenness_centrality, {"weight": lambda *_: 2}),
        (nx.betweenness_centrality, {"k": 5, "seed": 1}),
        (nx.pagerank, {"dangling": {0: 1}}),
    ],
)
def test_what_is_declined_falls_to_networkx(function, arguments):
    graph = nx.karate_club_graph()
    with pytest.raises(NotImplementedError):
        function(graph, backend="hyperball", **arguments)
    with nx.config(backend_priority=["hyperball"]):
        assert function(graph, **arguments) == function(graph, backend="networkx", **arguments)
        function(graph)
    assert "hyperball" in graph.__networkx_cache__["backends"]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_lengths_give_networkxs_answers(kind):
    graph = kind(nx.les_miserables_graph())
    for function, keyword in [
        (nx.harmonic_centrality, "distance"),
        (nx.closeness_centrality, "distance"),
        (nx.betweenness_centrality, "weight"),
        (nx.edge_betweenness_centrality, "weight"),
        (nx.eccentricity, "weight"),
        (nx.diameter, "weight"),
    ]:
        expected = function(graph, **{keyword: "weight"})
        assert function(graph, backend="hyperball", **{keyword: "weight"}) == pytest.approx(expected)


def test_a_graph_can_change_and_be_copied_between_calls():
    graph = nx.path_graph(3)
    assert nx.harmonic_centrality(graph, backend="hyperball")[0] == 1.5
    graph = copy.deepcopy(graph)
    graph.add_edge(0, 2)
    assert nx.harmonic_centrality(graph, backend="hyperball")[0] == 2


def test_a_view_follows_the_graph_behind_it():
    graph = nx.path_graph(5)
    view = graph.subgraph([0, 1, 2])
    assert nx.harmonic_centrality(view, backend="hyperball")[0] == 1.5
    graph.add_edge(0, 2)
    assert nx.harmonic_centrality(view, backend="hyperball")[0] == 2


def test_networkxs_own_tests_pass_through_the_back_end(tmp_path):
    modules = [f"centrality.tests.test_{name}_centrality" for name in ("harmonic", "closeness", "betweenness")]
    modules = [
        f"networkx.algorithms.{name}"
        for name in [
            *modules,
            "link_analysis.tests.test_pagerank",
            "tests.test_distance_measures",
            "centrality.tests.test_betweenness_centrality_subset",
            "tests.test_core",
            "tests.test_cluster",
        ]
    ]
    words = [sys.executable, "-m", "pytest", "-q", "-p", "networkx_audit", "--pyargs", *modules]
    # One test there has 500 cases. Those of its first seed are enough.
    words += ["-k", "not use_bounds_on_off or -0]"]
    environment = {**os.environ, "NETWORKX_TEST_BACKEND": "hyperball", "NETWORKX_FALLBACK_TO_NX": "True"}
    environment["PYTHONPATH"] = os.pathsep.join([os.path.dirname(__file__), *sys.path])
    done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    served = re.findall(r"^served (\w+)", done.stdout, re.MULTILINE)
    assert served == [
        "betweenness_centrality",
        "betweenness_centrality_subset",
        "closeness_centrality",
        "clustering",
        "core_number",
        "diameter",
        "eccentricity",
        "edge_betweenness_centrality",
        "edge_betweenness_centrality_subset",
        "harmonic_centrality",
        "pagerank",
        "triangles",
    ]
