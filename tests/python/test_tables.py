"""Polars, Arrow and NetworKit in, and Polars and Arrow out, against the same through pandas."""

import networkit
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import hyperball

pytestmark = pytest.mark.filterwarnings("ignore::hyperball.Notice")

MAKERS = [
    pl.DataFrame,
    pl.LazyFrame,
    lambda columns: pl.DataFrame(columns).with_columns(pl.col(pl.String).cast(pl.Categorical)),
    lambda columns: pa.table(pl.DataFrame(columns).with_columns(pl.col(pl.String).cast(pl.Categorical))),
    pa.record_batch,
    lambda columns: pa.concat_tables([pa.table(columns).slice(0, 1), pa.table(columns).slice(1)]),
    lambda columns: pa.table({name: pa.array(values).dictionary_encode() for name, values in columns.items()}),
]


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("ids", [[2**60 + 1, 5, -3], ["x", "7", "y"]])
def test_a_table_is_read_as_a_frame_would_be(make, ids):
    a, b, c = ids
    columns = {
        "weight": [1.0, 2.0, 5.0],
        "target": [b, c, c],
        "source": [a, a, b],
        "type": ["Directed", "Undirected", None],
    }
    found = hyperball.centrality(make(columns), ["pagerank", "in_degree"], weighted=True)
    assert found.to_pandas().equals(hyperball.centrality(pd.DataFrame(columns), list(found), weighted=True).to_pandas())
    assert found.to_dict("in_degree") == {a: 1, b: 1, c: 2}
    with pytest.raises(hyperball.Error, match="'target' has missing values"):
        hyperball.Graph(make({**columns, "target": [b, None, c]}))


@pytest.mark.parametrize("index", [["u", "v"], "u"])
def test_an_arrow_table_with_an_index_is_read_as_its_file_is(tmp_path, index):
    pd.DataFrame({"u": [10, 11], "v": [11, 12], "a": [1, 1], "b": [2, 3]}).set_index(index).to_parquet(tmp_path / "g")
    for source in [tmp_path / "g", pq.read_table(tmp_path / "g")]:
        assert hyperball.centrality(source, "reach").to_dict() == {10: 1, 11: 2, 12: 3}


def test_durations_are_lengths_in_seconds(tmp_path):
    frame = pd.DataFrame({"source": [0], "target": [1], "time": pd.to_timedelta([2500], unit="ms")})
    frame.to_parquet(tmp_path / "g.parquet")
    for source in [frame, pl.from_pandas(frame), pa.table(frame), tmp_path / "g.parquet"]:
        assert hyperball.centrality(source, "distance_sum", lengths="time").to_dict() == {0: 0, 1: 2.5}


@pytest.mark.filterwarnings("ignore::hyperball.Notice")
@pytest.mark.parametrize(
    "columns",
    [
        {"oneway": ["yes", "no", "-1"], "length": [2.0, 3.0, 4.0]},
        {"is_bidirectional": [0, 1, 1], "length": np.array([0.1, 0.2, 0.3], np.float32)},
        {"cost": [2.0, -1.0, 4.0], "reverse_cost": [3.0, 5.0, -1.0]},
    ],
)
def test_a_frame_has_the_directions_and_lengths_of_its_file(tmp_path, columns):
    frame = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], **columns})
    frame.to_csv(tmp_path / "g.csv", index=False)
    expected = hyperball.centrality(tmp_path / "g.csv", "distance_sum", lengths=True).to_dict()
    for source in [frame, pl.from_pandas(frame), pa.table(frame)]:
        assert hyperball.centrality(source, "distance_sum", lengths=True).to_dict() == expected


def test_labels_that_a_table_cannot_tell_apart_are_refused():
    with pytest.raises(hyperball.Error, match="as bytes and as text"):
        hyperball.Graph(pa.table({"source": [b"a", b"b"], "target": ["b", "c"]}))
    with pytest.raises(hyperball.Error, match="lists or records"):
        hyperball.Graph(pa.table({"source": [[1], [2]], "target": [1, 2]}))
    with pytest.raises(hyperball.Error, match="differ only in their type"):
        hyperball.centrality([(1, "1")]).to_arrow()


def test_a_networkit_graph_keeps_its_ids_and_weights():
    graph = networkit.Graph(5, weighted=True, directed=True)
    for source, target, weight in [(4, 0, 2.5), (0, 2, 1), (1, 2, 1)]:
        graph.addEdge(source, target, weight)
    graph.removeNode(1)
    assert hyperball.centrality(graph, "distance_sum", lengths=True).to_dict() == {0: 2.5, 2: 4.5, 3: 0, 4: 0}
    assert hyperball.Graph(networkit.graphtools.toUndirected(graph)).arcs == 4
    with pytest.raises(hyperball.UsageError, match="its own weights"):
        hyperball.Graph(networkit.Graph(2), weighted=True)


def test_results_go_to_polars_and_arrow(harbour):
    for result in [
        hyperball.centrality(harbour, ["harmonic", "pagerank"]),
        hyperball.centrality([(3, 1), (1, 2)], "edge_betweenness"),
        hyperball.distances(harbour, counter="hll", runs=2),
    ]:
        expected = result.to_pandas().reset_index().to_dict("list")
        assert result.to_polars().to_dict(as_series=False) == result.to_arrow().to_pydict() == expected
    assert hyperball.centrality([((0, 1), 2)]).to_arrow()["node"].to_pylist() == ["(0, 1)", "2"]
