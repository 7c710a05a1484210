"""Sources, targets and demands in memory, and the columns that are not plain scores."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import hyperball

pytestmark = pytest.mark.filterwarnings("ignore::hyperball.Notice")
STAR = nx.DiGraph([("a", "z"), ("b", "z"), ("c", "z")])
RING = nx.cycle_graph("abcd", nx.DiGraph)
ROWS = [("a", "b", 5), ("b", "c", 7), ("d", "a", 1.5)]
MATRIX = np.array([[0, 5, 0, 0], [0, 0, 7, 0], [0, 0, 0, 0], [1.5, 0, 0, 0]])
FRAME = pd.DataFrame(ROWS, columns=["origin", "destination", "trips"])


@pytest.mark.parametrize(
    ("sources", "reach"),
    [
        (["a", "c", "a"], 2),
        ({"a", "c"}, 2),
        (STAR.subgraph("ac").nodes, 2),
        (pd.Series(["a", "c"]), 2),
        (pl.Series(["a", "c"]), 2),
        ({"a": 2, "c": 0.5}, 2.5),
        (pd.Series({"a": 2, "c": 0.5}), 2.5),
    ],
)
def test_collections_serve_as_sources(sources, reach):
    assert hyperball.centrality(STAR, "reach", sources=sources).to_dict()["z"] == reach


def test_sources_multiply_real_node_weights():
    found = hyperball.centrality(STAR, "reach", sources={"a": 2, "b": 3}, node_weights={"a": 0.25, "c": 9})
    assert found.to_dict() == {"a": 0.5, "z": 3.5, "b": 3, "c": 0}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sources": [9]}, "names the node 9"),
        ({"sources": {1: -1}}, "from 0 up, not -1"),
        ({"sources": {1: float("nan")}}, "from 0 up, not nan"),
        ({"sources": {1: 0}}, "no pair would count"),
        ({"sources": []}, "no pair would count"),
        ({"sources": [True, False, True]}, "not booleans"),
        ({"sources": pd.Series([2, 1])}, "could list nodes or weigh its index"),
        ({"sources": pd.Series([2, 1]).sort_values()}, "could list nodes or weigh its index"),
        ({"sources": pd.Series([2.0, 1.0], name="zone")}, "could list nodes or weigh its index"),
        ({"sources": np.array([0, 1.0, 0])}, "takes labels"),
        ({"sources": 1}, "takes a collection"),
        ({"demand": pd.DataFrame([[1, 2, 5], [2, 1, 6], [0, 2, 7]])}, "rows of trips or a matrix"),
        ({"demand": pd.DataFrame({"x": [1], "y": [2], "z": [0]})}, "columns of those names"),
        ({"sources": pd.Series([1.0, 2.0], [1, 1])}, "twice"),
        ({"demand": {(0, 1): -2}}, "from 0 up, not -2"),
        ({"demand": [(0, 1)]}, "rows of those three"),
        ({"demand": np.ones((2, 2))}, "each of the 3 nodes"),
    ],
)
def test_bad_weights_are_refused(options, cause):
    with pytest.raises(hyperball.Error, match=cause):
        hyperball.centrality(nx.path_graph(3), "betweenness", **options)


@pytest.mark.parametrize(
    "demand",
    [
        ROWS,
        {row[:2]: row[2] for row in ROWS},
        {row[0]: {row[1]: row[2]} for row in ROWS},
        FRAME,
        FRAME[["trips", "destination", "origin"]],
        FRAME.set_index(["origin", "destination"])["trips"],
        FRAME.pivot(index="origin", columns="destination", values="trips"),
        pl.DataFrame(ROWS, ["o", "d", "n"], orient="row"),
        pd.DataFrame(ROWS, columns=["from_id", "to_id", "n"])[["to_id", "n", "from_id"]],
        MATRIX,
        scipy.sparse.csr_array(MATRIX),
    ],
)
def test_collections_serve_as_a_demand(demand):
    flows = hyperball.centrality(RING, "edge_betweenness", demand=demand).to_dict()
    assert flows == {("c", "d"): 0} | {row[:2]: row[2] for row in ROWS}


def test_repeated_trips_add_up_with_a_notice():
    with pytest.warns(hyperball.Notice, match="1 repeat"):
        assert hyperball.centrality(RING, "betweenness", demand=[("a", "c", 1), ("a", "c", 2)]).to_dict()["b"] == 3


@pytest.mark.parametrize("labels", [(10, 20, 30), ("x", "y", "z")])
def test_frames_and_files_have_integers_and_empty_cells(labels, tmp_path):
    first, second, third = labels
    graph = nx.DiGraph([(first, second), (third, second)])
    result = hyperball.centrality(graph, ["nearest_distance", "nearest", "core", "degree"], sources=[first])
    result = pickle.loads(pickle.dumps(result))
    expected = {
        "node": list(labels),
        "nearest_distance": [0, 1, None],
        "nearest": [first, first, None],
        "core": [1, 1, 1],
        "degree": [0, 2, 0],
    }
    result.save(tmp_path / "out.parquet")
    for frame in (result.to_polars(), pl.from_arrow(result.to_arrow()), pl.read_parquet(tmp_path / "out.parquet")):
        assert frame.to_dict(as_series=False) == expected
        assert frame.drop("nearest", "node").dtypes == [pl.Int64, pl.Int64, pl.Float64]
    frame = result.to_pandas()
    assert [str(frame[name].dtype) for name in ("nearest_distance", "core")] == ["Int64", "int64"]
    assert frame["nearest"].isna().tolist() == [False, False, True]
    assert "nan" not in repr(result)
    assert result.top(3).nodes.tolist() == list(labels)
    result.top(1, by="degree").save(tmp_path / "top.csv")
    assert (tmp_path / "top.csv").read_text().splitlines()[1] == f"{second},1,{first},1,2"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("normalized", [False, True])
def test_betweenness_of_a_subset_is_networkxs(directed, normalized):
    graph = nx.gnm_random_graph(60, 150, seed=1, directed=directed)
    lists = ([3, 5, 5, 20], range(10, 70))
    expected = nx.betweenness_centrality_subset(graph, *lists, normalized)
    assert nx.betweenness_centrality_subset(graph, *lists, normalized, backend="hyperball") == pytest.approx(expected)
