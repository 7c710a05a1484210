"""The keywords of the package's functions, with their types and help. None stands for the default.

They are those of the table in host/settings/options.cpp, and a test keeps the two in step.
"""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

Path = str | os.PathLike[str]
NodeValues = Path | Mapping[Any, float] | Iterable[float]
PairEnds = Path | Mapping[Any, float] | Iterable[Hashable]
Measure = Literal[
    "harmonic",
    "distance_sum",
    "reach",
    "closeness",
    "lin",
    "mean_distance",
    "effective_closeness",
    "eccentricity",
    "discounted",
    "degree",
    "in_degree",
    "out_degree",
    "pagerank",
    "eigenvector",
    "katz",
    "hub",
    "authority",
    "linerank",
    "betweenness",
    "edge_betweenness",
    "nearest_distance",
    "nearest",
    "strength",
    "weak_component",
    "strong_component",
    "core",
    "triangles",
    "clustering",
    "truss",
]


class InputOptions(TypedDict, total=False):
    format: str | None
    """The input's format (default: by content, then by name)."""
    undirected: bool | None
    """Read every arc as an edge."""
    weighted: bool | str | None
    """Keep arc weights, for the spectral measures and strength."""
    lengths: bool | str | None
    """Read arc lengths, for the distance measures and betweenness."""
    weight_attribute: str | None
    """Take weights or lengths from this attribute or column."""
    columns: str | Sequence[Hashable] | None
    """A table's source, target and weight columns, by name or from 1."""
    delimiter: str | None
    """What separates an edge list's fields."""
    header: bool | None
    """The edge list's first row names its columns."""
    no_header: bool | None
    """The edge list's first row is an arc."""
    labels: Path | Sequence[Path] | None
    """Tables of ids and names, or a folder of them; PATH:COLUMN picks the names."""
    label_attribute: str | None
    """GraphML, GEXF, GML, Pajek: name the nodes by this attribute, such as label."""
    component: Literal["all", "largest-weak", "largest-strong"] | None
    """Use only this component."""


class MeasureOptions(TypedDict, total=False):
    top: int | None
    """Only the K best rows by the first measure, best first."""
    refine: bool | None
    """With `top`: exact distance scores; for betweenness, sources until the best stand apart."""
    nodes: Path | Iterable[Hashable] | None
    """Only these nodes, with exact distance scores."""
    sources: PairEnds | None
    """Count only paths from these nodes, each with an optional weight; FILE:COLUMN picks that."""
    targets: PairEnds | None
    """The same for paths to these nodes."""
    demand: Path | Iterable[Any] | None
    """For betweenness: origins, destinations and amounts, as a table, a matrix or TNTP trips."""
    check: int | None
    """Measure the estimates' error by exact searches from N random nodes."""
    radius: float | str | Sequence[float | str] | None
    """Each distance measure and betweenness within each of these, such as 400,800,all."""
    normalize: bool | None
    """Scale harmonic, reach, closeness and betweenness so that 1 is the best."""
    discount: str | Sequence[float] | None
    """For discounted: log (default), quadratic, power:A, exp:B or f1,f2,...."""
    damping: float | None
    """For pagerank and linerank (default: 0.85)."""
    preference: NodeValues | None
    """For pagerank: nodes, each with its preference; FILE:COLUMN picks that."""
    attenuation: float | None
    """For katz (default: 0.85 over the spectral radius)."""
    tolerance: float | None
    """Iterate until the error bound is below this (default: 1e-10)."""
    iterations: int | None
    """Run exactly K plain power steps."""
    keep_loops: bool | None
    """Keep self-loops for the spectral measures and the degrees."""
    samples: int | None
    """Estimate betweenness from K sources."""
    uniform: bool | None
    """Draw the `samples` uniformly, for the plain estimate that NetworkX gives."""
    adaptive: float | None
    """Add sources until more than `top` nodes have a sum above C times n."""


class EstimationOptions(TypedDict, total=False):
    direction: Literal["in", "out"] | None
    """Paths that end at a node (default), or that start there."""
    counter: Literal["auto", "deck", "hll", "exact", "strata"] | None
    """auto: exact on small graphs or from few sources, a sample on roads, else strata."""
    registers: int | None
    """A power of two; four times as many halve the error (default: 256 bytes' worth). With lengths, the sources."""
    runs: int | None
    """Average R runs; from 2 on, each estimate gets a standard error."""
    error: float | str | None
    """Add runs or sources until the mean relative standard error is at most E, such as 1%."""
    seed: int | None
    """For the counters and for sampling (default: 0)."""
    max_distance: float | None
    """Nodes further than T count as unreachable."""
    searches: int | Literal["all"] | None
    """The most searches for the diameter, the radius and eccentricities, or all."""
    threshold: float | str | None
    """Stop when a round adds less than this share of pairs (unsafe)."""
    node_weights: NodeValues | None
    """Nodes, each with how much it counts (default: 1); FILE:COLUMN picks that."""
    checkpoint: Path | None
    """Save progress there, and resume from it."""
    checkpoint_every: float | str | None
    """The time between two saves, such as 0.2s or 1h (default: 10m)."""
    spill: bool | None
    """Keep one generation of counters in memory even if two would fit."""


class DistributionOptions(TypedDict, total=False):
    alpha: float | str | None
    """The share of pairs within the effective diameter (default: 0.9)."""


class MachineOptions(TypedDict, total=False):
    device: Literal["auto", "cpu", "cuda"] | str | None
    """Where to compute; auto takes any GPUs for a large job."""
    threads: int | None
    """The number of threads (default: the cores that the process may use)."""
    simd: Literal["auto", "avx512", "avx2", "neon", "portable"] | None
    """The instruction set; results do not depend on it."""
    memory: int | str | None
    """A budget such as 8G (default: what the machine or its cgroup allows)."""
    scratch: Path | None
    """For temporary files (default: $TMPDIR, else /var/tmp)."""


class GraphOptions(InputOptions, MachineOptions, total=False):
    """Of `Graph` and `convert`."""


class CentralityOptions(MeasureOptions, EstimationOptions, GraphOptions, total=False):
    """Of `centrality` and `plan`."""


class DistancesOptions(DistributionOptions, EstimationOptions, GraphOptions, total=False):
    """Of `distances`."""


class ReportOptions(CentralityOptions, DistributionOptions, total=False):
    """Of `report`."""

    measures: Measure | str | Sequence[Measure | str] | None
    """The columns, in order (default: harmonic)."""
