"""The package's functions. Each checks its options, loads the graph and makes one call to the library."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._graph import load, paths_of, with_defaults
from ._job import NODE_OPTIONS, ProgressCallback, accepted, is_path, new_job
from ._results import Centrality, Distances, Report


def centrality(
    graph: Any,
    measures: str | Sequence[str] = ("harmonic",),
    *,
    progress: ProgressCallback | None = None,
    **options: Any,
) -> Centrality:
    """Scores the nodes of a graph.

    `graph` is a `Graph`, or anything that `Graph` loads. `measures` are among `MEASURES`, or
    `edge_betweenness` alone. The options are those of
    `hyperball centrality`, with underscores for dashes: `top=10`, `error="1%"`, `direction="out"`, `max_distance=3`.
    `nodes`, `node_weights` and `preference` also take Python collections.

    `progress` is called with a `Progress` as the work goes on; an exception that it raises stops the job.
    """
    options = accepted({"measures": measures, **options}, "centrality", ("input", "measures", "estimation", "machine"))
    job = new_job(with_defaults(graph, options), progress)
    job.check_centrality()
    loaded = load(graph, job, options)
    nodes, targets, columns, stats = job.centrality(loaded.core)
    if targets is None:
        return Centrality(loaded.labels(nodes), columns, stats)
    edges = zip(loaded.labels(nodes).tolist(), loaded.labels(targets).tolist(), strict=True)
    return Centrality(np.fromiter(edges, object, len(targets)), columns, stats, of_edges=True)


def distances(graph: Any, *, progress: ProgressCallback | None = None, **options: Any) -> Distances:
    """The distance distribution and its statistics. The options are those of `hyperball distances`."""
    options = accepted(options, "distances", ("input", "distribution", "estimation", "machine"))
    job = new_job(with_defaults(graph, options), progress)
    job.check_distances()
    return Distances(**job.distances(load(graph, job, options).core))


def _report_call(graph: Any, options: Mapping[str, Any]) -> str:
    """The call as Python text. Data in memory appears as its type, such as <DataFrame>."""

    def shown(name: str, value: Any) -> str:
        if is_path(value):
            return repr(os.fspath(value))
        return f"<{type(value).__name__}>" if name in ("graph", *NODE_OPTIONS) else repr(value)

    paths = [os.fspath(path) for path in paths_of(graph)]
    words = [repr(paths) if paths and not is_path(graph) else shown("graph", graph)]
    words += [f"{name}={shown(name, value)}" for name, value in options.items() if value is not None]
    return f"hyperball.report({', '.join(words)})"


def report(graph: Any, *, title: str | None = None, progress: ProgressCallback | None = None, **options: Any) -> Report:
    """The page of `hyperball report`, with its options. A notebook shows it, and `save` writes it."""
    options = accepted(options, "report", ("input", "measures", "distribution", "estimation", "machine"))
    call = _report_call(graph, {"title": title, **options})
    if title is None:
        title = next((os.path.basename(os.path.normpath(path)) for path in paths_of(graph)), "Graph")
    job = new_job(with_defaults(graph, options), progress)
    job.check_report()
    loaded = load(graph, job, options)
    return Report(job.report(loaded.core, os.fsencode(title), call.encode(), loaded.name_of))
