"""Centralities and distance distributions of very large graphs.

>>> import hyperball
>>> hyperball.centrality([(0, 1), (1, 2)], "harmonic").to_dict()
{0: 0.0, 1: 1.0, 2: 1.5}
"""

from . import _core
from ._analyses import centrality, distances, report
from ._errors import Error, Notice, UsageError
from ._files import convert, generate
from ._graph import Graph
from ._machine import Plan, devices, plan, selftest
from ._options import CentralityOptions, DistancesOptions, GraphOptions, ReportOptions
from ._results import Centrality, Distances, Report
from ._running import Progress

__version__: str = _core.version
MEASURES: tuple[str, ...] = tuple(_core.measures)

__all__ = [
    "MEASURES",
    "Centrality",
    "CentralityOptions",
    "Distances",
    "DistancesOptions",
    "Error",
    "Graph",
    "GraphOptions",
    "Notice",
    "Plan",
    "Progress",
    "Report",
    "ReportOptions",
    "UsageError",
    "centrality",
    "convert",
    "devices",
    "distances",
    "generate",
    "plan",
    "report",
    "selftest",
]
