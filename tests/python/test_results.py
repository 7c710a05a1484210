"""The module against the command, and what a result offers."""

import html
import io
import json
import os
import pickle
import subprocess

import networkx as nx
import pandas as pd
import pytest

import hyperball

pytestmark = pytest.mark.filterwarnings("ignore::hyperball.Notice")


def command(*words):
    return subprocess.run([os.environ["HYPERBALL"], *words], check=True, capture_output=True, text=True).stdout


def table(*words):
    return pd.read_csv(io.StringIO(command(*words)), sep="\t", index_col=0)


def test_every_measure_is_the_commands(harbour):
    options = {"counter": "hll", "registers": 64, "runs": 3, "seed": 7, "max_distance": 5, "direction": "out"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    result = hyperball.centrality(harbour, hyperball.MEASURES, normalize=True, top=None, **options)
    expected = table("centrality", harbour, "-m", ",".join(hyperball.MEASURES), "--normalize", *flags)
    pd.testing.assert_frame_equal(result.to_pandas(), expected, check_dtype=False, check_index_type=False, rtol=1e-8)
    assert (result.stats["counter"], result.stats["runs"]) == ("hll", 3)
    assert command("--version") == f"hyperball {hyperball.__version__}\n"


def test_distances_and_info_are_the_commands(harbour):
    found = hyperball.distances(harbour, counter="hll", runs=3, alpha=0.8, direction="out")
    flags = ["--counter=hll", "--runs=3", "--alpha=0.8", "--direction=out"]
    for key, value in json.loads(command("distances", harbour, "--json", *flags)).items():
        assert found[key] == pytest.approx(value), key
    expected = table("distances", harbour, "--table", *flags)
    pd.testing.assert_frame_equal(found.to_pandas(), expected, check_dtype=False, check_index_type=False)
    assert hyperball.distances(harbour).spid_se is None
    assert hyperball.Graph(harbour).info() == json.loads(command("info", harbour, "--json"))


def test_top_knows_which_way_a_measure_ranks():
    result = pickle.loads(
        pickle.dumps(hyperball.centrality(nx.path_graph("abcd", nx.DiGraph), "harmonic,mean_distance"))
    )
    assert result.top(2).to_dict() == pytest.approx({"d": 11 / 6, "c": 1.5})
    assert result.top(99, by="mean_distance").nodes.tolist() == ["b", "c", "d", "a"]
    assert repr(result.top(1)) == "node  harmonic  mean_distance\nd      1.83333              2"
    assert len(result.top(0)) == 0
    with pytest.raises(KeyError, match="only harmonic, mean_distance"):
        result["lin"]


def test_a_report_shows_pythons_labels(tmp_path):
    hyperball.report(nx.star_graph([("<hub>", 1), "a", "b"]), title="A & B").save(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "<h1>A &amp; B</h1>" in page
    assert "<td>1</td><td class='name'><bdi>('&lt;hub&gt;', 1)</bdi>" in page


def test_a_report_carries_the_notices_of_loading():
    with pytest.warns(hyperball.Notice):
        graph = hyperball.Graph([(0, 1), (0, 1), (1, 1)])
        page = hyperball.report(graph, measures="harmonic", damping=0.5).html
    assert "<li>self-loops set aside: 1; repeated arcs merged: 1</li>" in page
    assert page.count("has no effect on harmonic</li>") == 1


def test_a_report_records_its_call(tmp_path, harbour):
    for graph, shown in [(harbour, repr(str(harbour))), ([(0, 1)], "<list>")]:
        hyperball.report(graph, measures=["lin"], top=3).save(tmp_path / "page.html")
        page = html.unescape((tmp_path / "page.html").read_text(encoding="utf-8"))
        assert f"<pre>hyperball.report({shown}, measures=['lin'], top=3)</pre>" in page


def test_a_report_notices_only_the_options_without_effect():
    with pytest.warns(hyperball.Notice) as caught:
        hyperball.report([(0, 1)], measures="pagerank", attenuation=0.1, damping=0.5, max_distance=2)
    assert [str(notice.message) for notice in caught] == [
        "`attenuation` has no effect on pagerank",
        "`max_distance` has no effect on pagerank",
    ]
