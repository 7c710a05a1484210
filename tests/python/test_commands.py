"""Saving, converting, generating and planning, each against the command."""

import os
import subprocess
from dataclasses import asdict

import networkx as nx
import numpy as np
import pytest

import hyperball

pytestmark = pytest.mark.filterwarnings("ignore::hyperball.Notice")


def command(*words):
    return subprocess.run([os.environ["HYPERBALL"], *map(str, words)], capture_output=True, check=True).stdout


@pytest.mark.parametrize("name", ["g.hbg", "g.csv", "g.tsv.gz"])
def test_convert_and_save_write_what_the_command_does(harbour, tmp_path, name):
    for component in ["all", "largest-strong"]:
        command("convert", harbour, tmp_path / f"command-{name}", "--component", component, "--force")
        hyperball.convert(harbour, tmp_path / name, component=component)
        assert (tmp_path / name).read_bytes() == (tmp_path / f"command-{name}").read_bytes()
    with pytest.raises(hyperball.UsageError, match="replace an input"):
        hyperball.convert(tmp_path / name, tmp_path / name)
    with pytest.raises(FileNotFoundError):
        hyperball.convert(tmp_path / "absent", tmp_path / name)


def test_convert_replaces_no_part_and_no_labels(tmp_path):
    (tmp_path / "parts").mkdir()
    files = {"parts/part-0.txt": "0 1\n", "parts/part-1.txt": "1 2\n", "names.tsv": "0\ta\n1\tb\n2\tc\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    for name, text in files.items():
        with pytest.raises(hyperball.UsageError, match="replace an input"):
            hyperball.convert(tmp_path / "parts", tmp_path / name, labels=tmp_path / "names.tsv")
        assert (tmp_path / name).read_text() == text


def test_a_named_column_is_the_one_that_is_used(tmp_path):
    (tmp_path / "g.csv").write_text("source,target,weight,metres\na,b,2,10\n")
    hyperball.convert(tmp_path / "g.csv", tmp_path / "g.hbg", lengths="metres")
    graph = hyperball.Graph(tmp_path / "g.csv", lengths="metres")
    for source, lengths in [(tmp_path / "g.hbg", True), (graph, "metres")]:
        assert hyperball.centrality(source, "distance_sum", lengths=lengths).to_dict() == {"a": 0, "b": 10}
    with pytest.raises(hyperball.UsageError, match="holds the values of 'metres'"):
        hyperball.centrality(graph, lengths="weight")
    with pytest.warns(hyperball.Notice, match="does not look for 'metres'"):
        hyperball.centrality(hyperball.Graph(tmp_path / "g.csv", weighted=True), lengths="metres")


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_integer_labels_in_any_order_are_saved_as_integers(tmp_path, kind):
    source = kind()
    source.add_weighted_edges_from([(9, -2, 1.0), (4, 9, 2.0), (4, 4, 7.0), (-2, 0, 3.0), (0, 9, 0.5)])
    hyperball.Graph(source, weighted=True).save(tmp_path / "g.hbg")
    found = hyperball.centrality(tmp_path / "g.hbg", "pagerank", weighted=True, keep_loops=True)
    assert found.to_dict() == pytest.approx(nx.pagerank(source, tol=1e-12, max_iter=1000))


@pytest.mark.parametrize("labels", [[-7, 3, 2**40], ["b", "a, c", "é"]])
def test_a_graph_from_memory_is_saved_with_its_labels(tmp_path, labels):
    a, b, c = labels
    graph = hyperball.Graph([(c, a, 1.5), (a, b, 2.0)], lengths=True)
    for name in ["g.hbg", "g.csv"]:
        graph.save(tmp_path / name)
        assert hyperball.centrality(tmp_path / name, "distance_sum", lengths=True).to_dict() == {c: 0, a: 1.5, b: 5.5}
    with pytest.raises(hyperball.Error, match="written as '2'"):
        hyperball.Graph([(2, "2")]).save(tmp_path / "g.csv")


def test_generate_makes_the_graphs_of_the_command(tmp_path):
    for kind, sizes in [
        ("kronecker", {"scale": 5, "seed": 3}),
        ("grid", {"side": 3}),
        ("barbell", {"clique": 3, "path": 2}),
    ]:
        command("generate", kind, *(f"--{name}={size}" for name, size in sizes.items()), "-o", tmp_path / "command.hbg")
        hyperball.generate(kind, tmp_path / "g", output_format="hbg", **sizes)
        assert (tmp_path / "g").read_bytes() == (tmp_path / "command.hbg").read_bytes()
        assert hyperball.generate(kind, **sizes).info() == hyperball.Graph(tmp_path / "g").info()
    for kind, sizes in [("ring", {}), ("grid", {}), ("grid", {"side": 2, "scale": 2}), ("grid", {"side": 2.5})]:
        with pytest.raises(hyperball.UsageError):
            hyperball.generate(kind, **sizes)


def test_a_plan_is_that_of_the_command(harbour):
    counts = {"node_count": 10**7, "arc_count": 10**8, "sink_count": 10**6, "memory": "2G"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in counts.items()]
    for words, plan in [
        (["centrality", *flags, "-m", "lin"], hyperball.plan(measures="lin", **counts)),
        (["distances", *flags], hyperball.plan(measures=None, **counts)),
        (["centrality", harbour, "--direction=out"], hyperball.plan(harbour, direction="out")),
    ]:
        found = {
            key: f"{value:.3g}" if key == "expected_error" else str(value).lower()
            for key, value in asdict(plan).items()
        }
        assert found == dict(line.split("\t") for line in command(*words, "--plan").decode().splitlines())
    for wrong in [{}, {"node_count": 5}, {"graph": harbour, "arc_count": 5}]:
        with pytest.raises(hyperball.UsageError, match="either a graph"):
            hyperball.plan(**wrong)


def test_results_are_saved_and_binned_as_by_the_command(harbour, tmp_path):
    for options in [{"measures": "harmonic,katz", "top": 4}, {"measures": "edge_betweenness"}]:
        hyperball.centrality(harbour, **options).save(tmp_path / "s", "csv")
        flags = [f"--{name}={value}" for name, value in options.items()]
        assert (tmp_path / "s").read_bytes() == command("centrality", harbour, *flags, "--output-format=csv")
    bins = hyperball.centrality(harbour).histogram()
    header, *rows = command("centrality", harbour, "--histogram").decode().splitlines()
    assert list(bins) == header.split("\t")
    assert np.array_equal(np.column_stack(list(bins.values())), np.loadtxt(rows))


def test_the_devices_are_listed_and_tested():
    assert " ".join(hyperball.devices()["simd"]) in command("devices").decode()
    checks = hyperball.selftest(device="cpu", simd="portable")
    assert len(checks) > 5 and {check["failure"] for check in checks} == {""}
