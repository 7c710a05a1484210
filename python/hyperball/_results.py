"""What the analyses return. Results are plain data: they hold no graph, and they can be pickled."""

import html
import pathlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import UsageError
from ._job import Path

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class Centrality:
    """A row for each of `nodes`, and a column for each measure: `result["harmonic"]`.

    An estimate from two runs or more has its standard error in the column NAME_se. `stats` says what the job did.
    """

    nodes: NDArray[Any]
    columns: dict[str, NDArray[np.float64]]
    stats: dict[str, Any]
    of_edges: bool = False
    """Whether `nodes` holds pairs (source, target)."""

    def __getitem__(self, column: str) -> NDArray[np.float64]:
        if column not in self.columns:
            raise KeyError(f"there is no column {column!r}, only {', '.join(self.columns)}")
        return self.columns[column]

    def __iter__(self) -> Iterator[str]:
        """The names of the columns, as for a DataFrame."""
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.nodes)

    def top(self, k: int = 10, by: str | None = None) -> "Centrality":
        """The `k` best rows by a column, by default the first. Best is lowest for distances and eccentricity."""
        if k < 0:
            raise UsageError(f"top() needs a number of rows from 0, not {k}")
        by = by or next(iter(self))
        rows = _core.best_rows(by, self[by], min(k, len(self)))
        return Centrality(self.nodes[rows], {name: self[name][rows] for name in self}, self.stats, self.of_edges)

    def to_dict(self, column: str | None = None) -> dict[Any, float]:
        """A column, by default the first, as {node: score}."""
        return dict(zip(self.nodes.tolist(), self[column or next(iter(self))].tolist(), strict=True))

    def to_pandas(self) -> "pandas.DataFrame":
        """The columns, with the nodes as the index."""
        import pandas

        if self.of_edges:
            return pandas.DataFrame(self.columns, pandas.MultiIndex.from_tuples(self.nodes, names=["source", "target"]))
        return pandas.DataFrame(self.columns, pandas.Index(self.nodes, name="node", tupleize_cols=False))

    def __repr__(self) -> str:
        rows = [["edge" if self.of_edges else "node", *self]]
        for row, node in enumerate(self.nodes[:10].tolist()):
            rows.append(
                [str(node) if str(node).isprintable() else repr(node), *(f"{self[name][row]:.6g}" for name in self)]
            )
        first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
        lines = ["  ".join([node.ljust(first), *map(str.rjust, cells, widths)]) for node, *cells in rows]
        return "\n".join(lines + ([f"... {len(self):,} rows"] if len(self) > 10 else []))


@dataclass(frozen=True, eq=False)
class Distances:
    """The keys of `hyperball distances --json`, as attributes and by name. With one run, the errors are None."""

    nodes: int
    arcs: int
    reachable_pairs: float
    average_distance: float
    spid: float
    alpha: float
    effective_diameter: float
    harmonic_diameter: float
    diameter: float
    neighbourhood_function: NDArray[np.float64] = field(repr=False)
    neighbourhood_function_se: NDArray[np.float64] | None = field(repr=False)
    reachable_pairs_se: float | None = field(repr=False)
    average_distance_se: float | None = field(repr=False)
    spid_se: float | None = field(repr=False)
    effective_diameter_se: float | None = field(repr=False)
    effective_diameter_interval: tuple[float, float] | None = field(repr=False)
    harmonic_diameter_se: float | None = field(repr=False)
    stats: dict[str, Any] = field(repr=False)
    direction: str = field(default="in", repr=False)
    diameter_exact: bool = False
    radius: float = float("nan")
    radius_exact: bool = False
    step: float = field(default=1, repr=False)

    @property
    def counter(self) -> str:
        return str(self.stats["counter"])

    @property
    def runs(self) -> int:
        return int(self.stats["runs"])

    def __getitem__(self, key: str) -> Any:
        return {**vars(self), "counter": self.counter, "runs": self.runs}[key]

    def to_pandas(self) -> "pandas.DataFrame":
        """The table of `hyperball distances`, with the distance t as the index."""
        import pandas

        within = self.neighbourhood_function
        shares = within / within[-1] if within[-1] > 0 else np.ones_like(within)
        errors = {} if self.neighbourhood_function_se is None else {"pairs_se": self.neighbourhood_function_se}
        columns = {"pairs": within, **errors, "cumulative_share": shares, "share": np.diff(shares, prepend=0)}
        frame = pandas.DataFrame(columns)
        return (frame if self.step == 1 else frame.set_axis(frame.index * self.step)).rename_axis("t")


@dataclass(frozen=True)
class Report:
    """One offline page."""

    html: str = field(repr=False)

    def save(self, path: Path) -> None:
        pathlib.Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        return (
            f'<iframe sandbox style="width: 100%; height: 800px; border: 0" srcdoc="{html.escape(self.html)}"></iframe>'
        )
