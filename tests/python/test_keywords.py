"""The keywords that editors, mypy and help() see are those of the library's table of options."""

import ast
import inspect
import itertools
import os
import re
import subprocess
import typing

import pytest

import hyperball
from hyperball import _core, _keywords, _options

COMMANDS = {
    "centrality": hyperball.centrality,
    "distances": hyperball.distances,
    "report": hyperball.report,
    "convert": hyperball.convert,
    "generate": hyperball.generate,
    "selftest": hyperball.selftest,
}
# These are about what the command prints, for which Python has results and their methods.
OF_OUTPUT = {"output", "output_format", "histogram", "stats", "force", "quiet", "json", "table"}
OF_PLANS = {"plan", "node_count", "arc_count", "sink_count"}


def flags_of(command):
    text = subprocess.run(
        [os.environ["HYPERBALL"], command, "--help"], capture_output=True, text=True, check=True
    ).stdout
    return {name.replace("-", "_"): value for name, value in re.findall(r"^ +(?:-\w, )?--([a-z-]+) (\S*)", text, re.M)}


def test_each_option_has_a_typed_keyword_with_the_same_help():
    found = {}
    for definition in ast.parse(inspect.getsource(_options)).body:
        for member, after in itertools.pairwise(definition.body if isinstance(definition, ast.ClassDef) else []):
            if isinstance(member, ast.AnnAssign):
                found[member.target.id] = after.value.value
    assert found == {
        keyword: _keywords.help_of(keyword) for keyword in (o.replace("-", "_") for o in _core.option_help)
    }
    assert set(typing.get_args(_options.Measure)) == {
        *hyperball.MEASURES,
        "edge_betweenness",
        "truss",
        "nearest",
        "nearest_distance",
    }


@pytest.mark.parametrize("command", COMMANDS)
def test_a_function_has_the_options_of_its_command(command):
    function, flags = COMMANDS[command], flags_of(command)
    parameters, types = inspect.signature(function).parameters, function.__annotations__
    assert all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters.values())
    assert len(flags) > 5
    for name, value in flags.items():
        if name in OF_OUTPUT | OF_PLANS:
            continue
        assert name in parameters and types[name] not in (typing.Any, "Any")
        if "|" in value:
            choices = {word for part in typing.get_args(types[name]) for word in typing.get_args(part)}
            assert choices == set(value.split("|")) - {"cuda:LIST"}
    assert "threads: The number of threads" in function.__doc__
    assert "undirected" in inspect.signature(hyperball.Graph).parameters
