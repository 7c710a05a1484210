"""The package's functions. Each checks its options, loads the graph and makes one call to the library."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import keeping_notices
from ._graph import NODE, load, notices_of, paths_of, with_defaults
from ._job import NODE_OPTIONS, accepted, is_path, new_job
from ._keywords import with_keywords
from ._options import CentralityOptions, DistancesOptions, Measure, ReportOptions
from ._results import Centrality, Distances, Report
from ._running import ProgressChoice

if TYPE_CHECKING:
    from typing_extensions import Unpack


@with_keywords(CentralityOptions)
def centrality(
    graph: Any,
    measures: Measure | str | Sequence[Measure | str] = ("harmonic",),
    *,
    progress: ProgressChoice = None,
    **options: Unpack[CentralityOptions],
) -> Centrality:
    """Scores the nodes of a graph.

    `graph` is a `Graph`, or anything that `Graph` loads. `measures` are among `MEASURES`, or
    `nearest_distance` and `nearest`; or those of edges, `edge_betweenness` and `truss`. `nodes`, `sources`, `targets`,
    `demand`, `node_weights` and `preference` take a Python collection or a file.

    `progress` is called with a `Progress` as the work goes on; an exception that it raises stops the job. Without it
    a notebook shows a bar, unless it is False.
    """
    given = accepted(options, "centrality", CentralityOptions) | ({} if measures is None else {"measures": measures})
    job = new_job(with_defaults(graph, given), progress)
    job.core.check_centrality()
    loaded = load(graph, job, given)
    nodes, targets, columns, kinds, stats = job.run(job.core.centrality, loaded.core)
    for name, kind in kinds.items():
        found = ~np.isnan(columns[name])
        if kind == "node":
            labels = np.full(len(found), None)
            labels[found] = loaded.labels(columns[name][found].astype(NODE))
            columns[name] = labels
        elif kind == "whole" and name != "nearest_distance":
            columns[name] = columns[name].astype(np.int64)
    if targets is None:
        return Centrality(loaded.labels(nodes), columns, stats, kinds=kinds)
    edges = zip(loaded.labels(nodes).tolist(), loaded.labels(targets).tolist(), strict=True)
    return Centrality(np.fromiter(edges, object, len(targets)), columns, stats, of_edges=True, kinds=kinds)


@with_keywords(DistancesOptions)
def distances(graph: Any, *, progress: ProgressChoice = None, **options: Unpack[DistancesOptions]) -> Distances:
    """The distance distribution and its statistics. `graph` and `progress` are as for `centrality`."""
    given = accepted(options, "distances", DistancesOptions)
    job = new_job(with_defaults(graph, given), progress)
    job.core.check_distances()
    return Distances(**job.run(job.core.distances, load(graph, job, given).core))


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


@with_keywords(ReportOptions)
def report(
    graph: Any, *, title: str | None = None, progress: ProgressChoice = None, **options: Unpack[ReportOptions]
) -> Report:
    """One offline page, which a notebook shows and `save` writes.

    Here the defaults are `measures=["harmonic", "lin", "pagerank"]`, `runs=4` and `top=10`.
    """
    given = accepted(options, "report", ReportOptions)
    call = _report_call(graph, {"title": title, **given})
    if title is None:
        title = next((os.path.basename(os.path.normpath(path)) for path in paths_of(graph)), "Graph")
    job = new_job(with_defaults(graph, given), progress)
    notices = notices_of(graph)
    with keeping_notices(notices):
        job.core.check_report()
        loaded = load(graph, job, given)
    return Report(job.run(job.core.report, loaded.core, os.fsencode(title), call.encode(), loaded.name_of, notices))
