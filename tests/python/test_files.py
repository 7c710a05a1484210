"""Files as NumPy, SciPy, NetworkX and pandas write them, and data frames in the shapes that such files have."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import hyperball

pytestmark = pytest.mark.filterwarnings("ignore::hyperball.Notice")

GRAPH = nx.gnm_random_graph(9, 25, seed=1, directed=True)
nx.set_edge_attributes(GRAPH, {arc: 1.0 + i % 4 for i, arc in enumerate(GRAPH.edges)}, "weight")
FRAME = nx.to_pandas_edgelist(GRAPH)
ENDS = np.array(GRAPH.edges)
MATRIX = nx.to_scipy_sparse_array(GRAPH)

WEIGHTED = {
    "triples.npy": lambda path: np.save(path, FRAME.to_numpy(np.float32)),
    "records.npy": lambda path: np.save(path, FRAME[["weight", "target", "source"]].to_records(index=False)),
    "csr.npz": lambda path: scipy.sparse.save_npz(path, MATRIX),
    "csc.npz": lambda path: scipy.sparse.save_npz(path, scipy.sparse.csc_matrix(MATRIX, dtype="i2"), compressed=False),
    "coo.npz": lambda path: scipy.sparse.save_npz(path, MATRIX.tocoo()),
    "g.gexf": lambda path: nx.write_gexf(GRAPH, path),
    "g.gexf.bz2": lambda path: nx.write_gexf(GRAPH, path, version="1.3"),
    "g.graphml": lambda path: nx.write_graphml(GRAPH, path, encoding="utf8"),
    "matrix.csv": lambda path: nx.to_pandas_adjacency(GRAPH).to_csv(path),
    "indexed.csv.zip": lambda path: FRAME.set_axis(range(3), axis=1).to_csv(path),
    "indexed.parquet": lambda path: FRAME.set_index(["source", "target"]).to_parquet(path),
    "levels.parquet": lambda path: FRAME.set_axis(["p", "q", "n"], axis=1).groupby(["p", "q"]).sum().to_parquet(path),
    "matrix.parquet": lambda path: nx.to_pandas_adjacency(GRAPH).rename(columns=str).to_parquet(path),
    "g.feather": FRAME.to_feather,
}
UNWEIGHTED = {
    "pairs.npy": lambda path: np.save(path, np.asfortranarray(ENDS.astype(">u2"))),
    "index.npy": lambda path: np.save(path, ENDS.T.copy()),
    "texts.npy": lambda path: np.save(path, ENDS.astype(str)),
    "one.npz": lambda path: np.savez(path, edge_index=ENDS.T),
    "by_source.parquet": lambda path: pd.DataFrame({"q": ENDS[:, 1]}, pd.Index(ENDS[:, 0], name="p")).to_parquet(path),
    "flags.npz": lambda path: scipy.sparse.save_npz(path, MATRIX.astype(bool)),
    "lists.txt": lambda path: nx.write_adjlist(GRAPH, path),
}


def pagerank_is_right(graph, weighted, **options):
    expected = nx.pagerank(GRAPH, weight="weight" if weighted else None, tol=1e-13, max_iter=999)
    return hyperball.centrality(graph, "pagerank", weighted=weighted, **options).to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("name", WEIGHTED | UNWEIGHTED)
def test_a_file_gives_the_graph_that_was_saved(tmp_path, name):
    (WEIGHTED | UNWEIGHTED)[name](tmp_path / name)
    assert pagerank_is_right(tmp_path / name, name in WEIGHTED)


def test_the_index_of_a_frame_holds_the_ids_of_a_side_file(tmp_path):
    nx.write_edgelist(GRAPH, tmp_path / "g.txt")
    expected = hyperball.centrality(GRAPH, "pagerank", preference={2: 3, 4: 1, 6: 2}).to_dict()
    for index in [pd.Index([2, 4, 6]), pd.RangeIndex(2, 8, 2, name="node")]:
        pd.DataFrame({"size": [3, 1, 2]}, index).to_parquet(tmp_path / "p.parquet", row_group_size=2)
        found = hyperball.centrality(tmp_path / "g.txt", "pagerank", preference=tmp_path / "p.parquet")
        assert found.to_dict() == pytest.approx(expected)
    np.save(tmp_path / "mask.npy", [False, True, True])
    with pytest.raises(hyperball.Error, match="no node 'False'"):
        hyperball.centrality(tmp_path / "g.txt", nodes=tmp_path / "mask.npy")


def test_a_dense_array_is_a_matrix_on_request(tmp_path):
    np.save(tmp_path / "m.npy", MATRIX.toarray())
    np.savetxt(tmp_path / "m.txt", MATRIX.toarray())
    for name in ["m.npy", "m.txt"]:
        with pytest.raises(hyperball.Error, match="`format` matrix"):
            hyperball.Graph(tmp_path / name)
        assert pagerank_is_right(tmp_path / name, True, format="matrix")


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [
        ("g.npy", lambda path: np.save(path, ENDS.astype(object)), "pickled"),
        ("g.npy", lambda path: np.save(path, np.zeros((2, 2, 2))), "3 dimensions"),
        ("g.npy", lambda path: np.save(path, np.arange(5)), "only one column"),
        ("g.npz", lambda path: np.savez(path, a=ENDS, b=ENDS), "'a.npy' and 'b.npy'"),
        ("g.npz", lambda path: scipy.sparse.save_npz(path, MATRIX.tobsr()), "tocsr"),
        ("g.pkl", FRAME.to_pickle, "pickle"),
        ("g.json", lambda path: FRAME.to_json(path), "JSON"),
        ("g.g6", lambda path: nx.write_graph6(nx.path_graph(3), path), "graph6"),
        ("g.txt", lambda path: nx.write_multiline_adjlist(GRAPH, path), "multiline"),
    ],
)
def test_what_is_not_read_is_named(tmp_path, name, write, cause):
    write(tmp_path / name)
    with pytest.raises(hyperball.Error, match=cause):
        hyperball.Graph(tmp_path / name)


def test_a_frame_is_read_as_its_file_would_be():
    streets = FRAME.set_axis(["u", "v", "length"], axis=1).assign(key=0, osmid=7)[["osmid", "u", "v", "key", "length"]]
    with pytest.warns(hyperball.Notice, match="from 'u' to 'v' and weights from 'length'"):
        assert pagerank_is_right(streets, True)
    gephi = pd.DataFrame({"Source": ["a", "b"], "Target": ["b", "c"], "Type": ["Directed", "Undirected"]})
    assert hyperball.centrality(gephi).to_dict() == {"a": 0, "b": 2, "c": 1.5}
    assert not hyperball.Graph(gephi.assign(Type="Undirected")).directed
    assert hyperball.Graph(pd.DataFrame({":START_ID(A)": [1], ":END_ID(B)": [1]})).nodes.tolist() == ["A:1", "B:1"]
    with pytest.raises(hyperball.UsageError, match="matrix"):
        hyperball.Graph(nx.to_pandas_adjacency(GRAPH))
