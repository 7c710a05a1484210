"""Saving, converting, generating and planning, each against the command."""

import os
import subprocess
from dataclasses import asdict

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
    with pytest.raises(hyperball.UsageError, match="is an input"):
        hyperball.convert(tmp_path / name, tmp_path / name)
    with pytest.raises(FileNotFoundError):
        hyperball.convert(tmp_path / "absent", tmp_path / name)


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
