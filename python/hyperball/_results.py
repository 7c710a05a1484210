"""What the analyses return. Results are plain data: they hold no graph, and they can be pickled."""

import html
import math
import os
import pathlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arcs import label_array, number_ends
from ._errors import Error, UsageError
from ._graph import NODE, named
from ._job import new_job
from ._options import Path

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow


def _plain(labels: NDArray[Any]) -> NDArray[Any] | list[str]:
    """A column of Polars or Arrow has one type, so labels that are not all integers become text."""
    if labels.dtype.kind in "iu":
        return labels
    texts = list(map(str, labels.tolist()))
    if len(set(texts)) < len(set(labels.tolist())):
        raise Error("some labels differ only in their type, such as 1 and '1'; to_pandas() keeps them apart")
    return texts or np.empty(0, str)


def _printable(label: Any) -> str:
    return str(label) if str(label).isprintable() else repr(label)


@dataclass(frozen=True, eq=False, repr=False)
class Centrality:
    """A row for each of `nodes`, and a column for each measure: `result["harmonic"]`.

    An estimate from two runs or more has its standard error in the column NAME_se. `stats` says what the job did.
    """

    nodes: NDArray[Any]
    columns: dict[str, NDArray[Any]]
    stats: dict[str, Any]
    of_edges: bool = False
    """Whether `nodes` holds pairs (source, target)."""
    kinds: dict[str, str] | None = None
    """For the columns that are not plain scores: "whole" numbers, a "length", or a "node". An empty cell is NaN, or
    None in place of a node."""

    def __getitem__(self, column: str) -> NDArray[Any]:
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
        if self._kind(by) == "node":
            raise UsageError(f"the column {by!r} has nodes and no scores; pass by=COLUMN")
        rows = _core.best_rows(by, np.asarray(self[by], float), min(k, len(self)))
        return replace(self, nodes=self.nodes[rows], columns={name: self[name][rows] for name in self})

    def to_dict(self, column: str | None = None) -> dict[Any, Any]:
        """A column, by default the first, as {node: score}."""
        return dict(zip(self.nodes.tolist(), self[column or next(iter(self))].tolist(), strict=True))

    def to_pandas(self) -> "pandas.DataFrame":
        """The columns, with the nodes as the index."""
        import pandas

        columns: dict[str, Any] = dict(self.columns)
        for name in self:
            integers = self._kind(name) == "node" and self.nodes.dtype.kind == "i"
            if integers or (self._kind(name) == "whole" and self[name].dtype.kind == "f"):
                columns[name] = pandas.array(self[name], "Int64")
        if self.of_edges:
            return pandas.DataFrame(columns, pandas.MultiIndex.from_tuples(self.nodes, names=["source", "target"]))
        return pandas.DataFrame(columns, pandas.Index(self.nodes, name="node", tupleize_cols=False))

    def to_polars(self) -> "polars.DataFrame":
        """The column node, or source and target, and then the scores."""
        import polars

        return polars.DataFrame(self._flat())

    def to_arrow(self) -> "pyarrow.Table":
        """The same columns as from `to_polars`."""
        import pyarrow

        return pyarrow.table(self._flat())

    def histogram(self) -> dict[str, NDArray[np.float64]]:
        """The columns of `--histogram`: from, to, and how many rows have each measure in that bin."""
        return _core.histogram([self._typed(name) for name in self if self._kind(name) != "node"])

    def save(self, path: Path, output_format: str | None = None) -> None:
        """Writes the table as `-o` does, in the form that the ending or `output_format` names."""
        ends = list(self._ends().values())
        if any(end.dtype == object and None in end.tolist() for end in ends):
            raise Error("a node has None for its label, which cannot be written; give every node a name")
        # The labels in a column of nodes are numbered together with those of the rows.
        filled = {name: np.not_equal(self[name], np.array(None)) for name in self if self._kind(name) == "node"}
        named_too = [label for name, cells in filled.items() for label in self[name][cells]]
        starts = label_array([*ends[0].tolist(), *named_too]) if named_too else ends[0]
        arcs = number_ends(starts, starts if len(ends) == 1 else ends[1], None)
        further = iter(arcs.sources[len(self) :])
        columns = [
            (name, np.array([next(further) if cell else np.nan for cell in filled[name]], float), "node")
            if name in filled
            else self._typed(name)
            for name in self
        ]
        job = new_job({}, None)
        nobody = np.empty(0, NODE)
        graph = named(job.core.from_arcs(len(arcs.labels), nobody, nobody, np.empty(0), True), arcs.labels)
        numbers = [np.ascontiguousarray(end[: len(self)], NODE) for end in (arcs.sources, arcs.targets)[: len(ends)]]
        job.run(job.core.write, graph, numbers, columns, os.fsencode(path), output_format or "")

    def _kind(self, name: str) -> str:
        return (self.kinds or {}).get(name, "real")

    def _typed(self, name: str) -> tuple[str, NDArray[np.float64], str]:
        return name, np.asarray(self[name], float), self._kind(name)

    def _cells(self, name: str) -> NDArray[Any] | list[Any]:
        """For Polars or Arrow, which take None for an empty cell."""
        values, kind = self[name], self._kind(name)
        if kind == "node":
            return [label if label is None or self.nodes.dtype.kind in "iu" else str(label) for label in values]
        if kind == "real" or values.dtype.kind != "f":
            return values
        return [None if math.isnan(value) else int(value) if kind == "whole" else value for value in values.tolist()]

    def _shown(self, name: str, row: int) -> str:
        value = self[name][row]
        if self._kind(name) == "node":
            return "" if value is None else _printable(value)
        if self._kind(name) != "real" and math.isnan(value):
            return ""
        return str(int(value)) if self._kind(name) == "whole" else f"{value:.6g}"

    def _ends(self) -> dict[str, NDArray[Any]]:
        if not self.of_edges:
            return {"node": self.nodes}
        both = label_array([end for edge in self.nodes for end in edge])
        return {"source": both[0::2], "target": both[1::2]}

    def _flat(self) -> dict[str, Any]:
        return {
            **{name: _plain(labels) for name, labels in self._ends().items()},
            **{name: self._cells(name) for name in self},
        }

    def __repr__(self) -> str:
        rows = [["edge" if self.of_edges else "node", *self]]
        for row, node in enumerate(self.nodes[:10].tolist()):
            rows.append([_printable(node), *(self._shown(name, row) for name in self)])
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

        columns = self._table()
        t = pandas.RangeIndex(len(columns.pop("t")))
        return pandas.DataFrame(columns, (t if self.step == 1 else t * self.step).rename("t"))

    def to_polars(self) -> "polars.DataFrame":
        """The same, with t as its first column."""
        import polars

        return polars.DataFrame(self._table())

    def to_arrow(self) -> "pyarrow.Table":
        """The same, with t as its first column."""
        import pyarrow

        return pyarrow.table(self._table())

    def _table(self) -> dict[str, NDArray[Any]]:
        within = self.neighbourhood_function
        t = np.arange(len(within)) * (1 if self.step == 1 else self.step)
        shares = within / within[-1] if within[-1] > 0 else np.ones_like(within)
        errors = {} if self.neighbourhood_function_se is None else {"pairs_se": self.neighbourhood_function_se}
        return {"t": t, "pairs": within, **errors, "cumulative_share": shares, "share": np.diff(shares, prepend=0)}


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
