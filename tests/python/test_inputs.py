"""Every kind of graph gives the same scores under its own labels, and bad input is refused."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hyperball

ARCS = [(3, 0, 2.0), (0, 1, 1.0), (0, 2, 5.0), (1, 2, 1.0), (2, 3, 0.5), (4, 2, 3.0)]
TABLE = np.array(ARCS)
FRAME = pd.DataFrame(ARCS, columns=["source", "target", "weight"])
REFERENCE = nx.from_pandas_edgelist(FRAME, edge_attr=True, create_using=nx.DiGraph)
MATRIX = scipy.sparse.coo_array((FRAME.weight, (FRAME.source, FRAME.target)), shape=(5, 5))

FORMS = {
    "floats": TABLE,
    "triples": ARCS,
    "frame": FRAME[["weight", "target", "source"]],
    "unnamed frame": FRAME.set_axis(["a", "b", "c"], axis=1).convert_dtypes(),
    "coo": MATRIX,
    "csc": scipy.sparse.csc_matrix(MATRIX),
    "networkx": REFERENCE,
    "igraph": igraph.Graph([arc[:2] for arc in ARCS], directed=True, edge_attrs={"weight": list(FRAME.weight)}),
}


@pytest.mark.filterwarnings("ignore:the frame is read with")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("undirected", [False, True])
def test_every_form_agrees_with_networkx(form, undirected):
    reference = REFERENCE.to_undirected() if undirected else REFERENCE
    graph = hyperball.Graph(FORMS[form], weighted=True, undirected=undirected)
    assert hyperball.centrality(graph).to_dict() == pytest.approx(nx.harmonic_centrality(reference))
    for options, weight in [({}, "weight"), ({"weighted": False}, None)]:
        expected = nx.pagerank(reference, weight=weight, tol=1e-13, max_iter=999)
        assert hyperball.centrality(graph, "pagerank", **options).to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("graph", "nodes", "scores"),
    [
        (np.array([[7, 2], [2, 3]], np.uint8), [2, 3, 7], [1, 1.5, 0]),
        (np.array([[10**15, -4], [-4, 3]]), [-4, 3, 10**15], [1, 1.5, 0]),
        (pd.DataFrame({"a": np.array([2**63 + 1], np.uint64), "b": [-1]}), [-1, 2**63 + 1], [1, 0]),
        (np.array([["z", "é"], ["é", "a"]]), ["z", "é", "a"], [0, 1, 1.5]),
        (pd.DataFrame({"a": ["z", "y"], "b": ["y", "x"]}).astype("category"), ["z", "y", "x"], [0, 1, 1.5]),
        ([(3, "3"), ("3", (0, 1))], [3, "3", (0, 1)], [0, 1, 1.5]),
        (nx.DiGraph({(1, 1): [(0, 0)], (5, 5): []}), [(1, 1), (5, 5), (0, 0)], [0, 0, 1]),
        (igraph.Graph(3, [(0, 2)], vertex_attrs={"name": ["c", "b", "a"]}), ["c", "b", "a"], [1, 0, 1]),
        (scipy.sparse.coo_array(([1, 0], ([0, 1], [1, 2])), shape=(3, 3)), [0, 1, 2], [0, 1, 0]),
        (nx.empty_graph(2), [0, 1], [0, 0]),
        ([], [], []),
    ],
)
def test_labels_and_their_order(graph, nodes, scores):
    result = hyperball.centrality(graph)
    assert (result.nodes.tolist(), result["harmonic"].tolist()) == (nodes, scores)
    assert result.to_pandas().index.tolist() == nodes


@pytest.mark.parametrize(
    ("text", "nodes"),
    [(b"5 -2\n", [-2, 5]), (b"1 18446744073709551615\n", [1, 2**64 - 1]), ("007 é\n".encode(), ["007", "é"])],
)
@pytest.mark.filterwarnings("ignore::hyperball.Notice")
def test_a_file_keeps_its_ids(tmp_path, text, nodes):
    (tmp_path / "arcs.txt").write_bytes(text)
    assert hyperball.Graph([tmp_path / "arcs.txt"], header=False).nodes.tolist() == nodes


@pytest.mark.filterwarnings("error::hyperball.Notice")
def test_a_symmetric_matrix_holds_each_edge_once():
    assert hyperball.Graph(MATRIX + MATRIX.T, undirected=True).info()["repeated_arcs"] == 0


def test_options_name_nodes_by_label_within_a_component():
    graph = nx.DiGraph([("x", "y"), ("a", "b"), ("b", "c")])
    options = {"component": "largest-weak", "nodes": ["c", "b"]}
    for weights in [{"a": 4}, pd.Series({"x": 9, "a": 4}), [9, 9, 4, 1, 1]]:
        assert hyperball.centrality(graph, node_weights=weights, **options).to_dict() == {"c": 3, "b": 4}
    part = hyperball.Graph(graph, component="largest-weak")
    assert hyperball.centrality(part, "pagerank", preference={"c": 1}).to_dict() == pytest.approx(
        {"a": 0, "b": 0, "c": 1}
    )


@pytest.mark.parametrize(
    ("graph", "options", "kind", "cause"),
    [
        ("missing.txt", {}, FileNotFoundError, "missing.txt"),
        ("missing.txt", {"regsters": 64}, ValueError, "did you mean 'registers'"),
        ("missing.txt", {"measures": "harmonc"}, hyperball.UsageError, "did you mean 'harmonic'"),
        ("missing.txt", {"max_distance": -1}, hyperball.UsageError, "`max_distance` needs a whole number"),
        ("missing.txt", {"alpha": 0.5}, hyperball.UsageError, "no option 'alpha'"),
        (7, {}, TypeError, "not int"),
        (np.zeros((2, 9), int), {}, hyperball.UsageError, "transpose"),
        (np.array([[0, 1.5]]), {}, hyperball.Error, "1.5"),
        (np.array([[0, np.nan]]), {}, hyperball.Error, "nan"),
        ([(0, 1), (2,)], {}, hyperball.UsageError, "pairs"),
        ([(0, None)], {}, hyperball.Error, "None"),
        ([(0, 1, -1)], {"weighted": True}, hyperball.Error, "negative"),
        ([(0, 1, "heavy")], {"weighted": True}, hyperball.Error, "numbers"),
        ([(0, 1)], {"measures": "eigenvector"}, hyperball.Error, "acyclic"),
        ([(0, 1)], {"nodes": [2]}, hyperball.Error, "not in the graph"),
        ([(0, 1)], {"node_weights": [1, -0.5]}, hyperball.UsageError, "from 0 up"),
        ([(0, 1)], {"format": "metis"}, hyperball.UsageError, "files"),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}), {}, hyperball.Error, "missing"),
        (FRAME, {"columns": ["source", "sink"]}, hyperball.UsageError, "sink"),
        (FRAME, {"columns": list(FRAME), "weighted": "nope"}, hyperball.UsageError, "'weight', but .* 'nope'"),
        (pd.DataFrame({"a": [1, 2, 3], "b": ["2", "3", "x"]}), {}, hyperball.Error, "node 2 .* dtype=str"),
        ([(0, 1)], {"nodes": np.array([True, False])}, hyperball.UsageError, "mask"),
        ([(0, 1)], {"nodes": [True, False]}, hyperball.UsageError, "mask"),
        (scipy.sparse.csr_array((2, 3)), {}, hyperball.UsageError, "square"),
        (REFERENCE, {"weighted": "capacity"}, hyperball.UsageError, "capacity"),
        (hyperball.Graph([(0, 1)]), {"undirected": True}, hyperball.UsageError, "pass it to Graph"),
    ],
)
def test_refusals(graph, options, kind, cause):
    with pytest.raises(kind, match=cause):
        hyperball.centrality(graph, **{"measures": "pagerank" if "weighted" in options else "harmonic", **options})


def test_notices_are_warnings_at_the_caller():
    with pytest.warns(hyperball.Notice) as caught:
        hyperball.centrality([(0, 0), (0, 1), (1, 0), (0, 1)], undirected=True, damping=0.5)
    assert [notice.filename for notice in caught] == [__file__] * 2
    assert "`damping` has no effect" in str(caught[0].message)
    assert str(caught[1].message) == "self-loops set aside: 1; repeated edges merged: 2"


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (FRAME.set_axis(["a", "b", "c"], axis=1), {}, "arcs from 'a' to 'b'"),
        (FRAME, {"columns": list(FRAME)}, "'weight' is ignored"),
        (igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", "a"]}), {}, "share a name"),
        (igraph.Graph([(0, 1)], vertex_attrs={"name": ["a", None]}), {}, "have none"),
    ],
)
def test_doubtful_input_gets_a_notice(graph, options, words):
    with pytest.warns(hyperball.Notice, match=words):
        hyperball.Graph(graph, **options)


@pytest.mark.filterwarnings("error::hyperball.Notice")
def test_clear_input_gets_no_notice():
    assert len(hyperball.Graph(FRAME)) == len(hyperball.Graph(FRAME, columns=list(FRAME), weighted="weight")) == 5
    assert len(hyperball.Graph(pd.DataFrame({"user": [1, 2], "item": ["x", "3"]}))) == 4
    assert hyperball.centrality(nx.Graph([(True, "a")]), nodes=[True]).to_dict() == {True: 1}


def test_numpy_integers_are_integer_labels():
    nodes = hyperball.Graph(nx.Graph([(np.int32(7), np.uint64(2))])).nodes
    assert (nodes.dtype, nodes.tolist()) == (np.int64, [7, 2])
