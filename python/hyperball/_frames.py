"""A table of pandas, Polars or Arrow as arcs. The library decides what its columns mean, as it does for a file."""

import contextlib
import datetime
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arcs import Arcs, is_instance, is_integer, number_ends
from ._errors import Error, UsageError, notify
from ._tables import Table, as_table, of_pandas

_SAMPLED_ROWS = 200
_SAMPLED_CELLS = 1 << 16


def _text(cell: object) -> bytes:
    if cell is None:
        return b""
    if isinstance(cell, datetime.timedelta):
        cell = cell.total_seconds()
    if isinstance(cell, float):
        cell = "" if cell != cell else int(cell) if cell.is_integer() else cell
    return str(cell).encode(errors="replace")


def _given_columns(names: list[Any], columns: Any, weighted: bool | str) -> list[int]:
    """The places of the source, the target and perhaps the weight, as far as the caller names them."""
    columns = [] if columns is None else columns.split(",") if isinstance(columns, str) else list(columns)
    named = [*columns, *([weighted] if isinstance(weighted, str) and len(columns) < 3 else [])]
    if len(columns) not in (0, 2, 3) or any(names.count(name) != 1 for name in named):
        raise UsageError(f"`columns` needs a source, a target and perhaps a weight among {names}, not {named}")
    if len(columns) == 3 and isinstance(weighted, str) and weighted != columns[2]:
        raise UsageError(f"`columns` names the weight {columns[2]!r}, but `weighted` names {weighted!r}; keep one")
    if not weighted and len(columns) == 3:
        notify(f"the column {columns[2]!r} is ignored; pass weighted=True to use it")
    return [names.index(name) for name in columns]


def _reading(table: Table, given: list[int], weighted: bool | str, lengths: bool) -> dict[str, Any]:
    rows = [list(map(_text, row)) for row in table.head(max(8, min(_SAMPLED_ROWS, _SAMPLED_CELLS // len(table.names))))]
    columns = [str(place + 1) for place in given]
    try:
        return _core.read_frame(
            list(map(_text, table.names)), rows, len(rows) == table.rows, columns, weighted is True, lengths
        )
    except Error as problem:
        raise UsageError(
            f"{problem}; here `columns` takes names, and a matrix is passed as scipy.sparse.csr_array(frame)"
        ) from None


def _refuse_split_nodes(labels: NDArray[Any]) -> None:
    """pandas gives each column its own type, so one id can be a number in one and text in the other."""
    texts = {label for label in labels if isinstance(label, str)} if labels.dtype == object else set()
    for label in labels if texts else ():
        if isinstance(label, bytes) and label.decode(errors="replace") in texts:
            raise Error(f"the node {label!r} occurs both as bytes and as text; give both columns one type")
        if is_integer(label) and str(label) in texts:
            raise Error(f"the node {label} occurs both as a number and as text; read the table with dtype=str")


def _with_reversed(arcs: Arcs, forward: NDArray[np.bool_], backward: NDArray[np.bool_], back: Any) -> Arcs:
    """Keeps the rows that run `forward`, and adds those that run `backward`, with the weights `back`."""
    sources, targets = (
        np.concatenate([a[forward], b[backward]])
        for a, b in [(arcs.sources, arcs.targets), (arcs.targets, arcs.sources)]
    )
    weights = None if arcs.weights is None else np.concatenate([arcs.weights[forward], back[backward]])
    return Arcs(arcs.labels, sources, targets, weights)


def _with_directions(arcs: Arcs, table: Table, place: int, way_of: Callable[[bytes], int], both_listed: bool) -> Arcs:
    """A column says of each row whether it runs forward (1), backward (-1) or both ways (0)."""
    values, missing = table.column(place)
    cells = [None if gap else cell for cell, gap in zip(values.tolist(), missing.tolist(), strict=True)]
    ways_by_cell = {cell: way_of(_text(cell)) for cell in set(cells)}
    ways = np.array([ways_by_cell[cell] for cell in cells], np.int8)
    edges = (ways == 0) & (arcs.sources != arcs.targets)
    keys, reverse = (
        a.astype(np.uint64) << np.uint64(32) | b.astype(np.uint64)
        for a, b in [(arcs.sources, arcs.targets), (arcs.targets, arcs.sources)]
    )
    if both_listed and edges.any() and np.isin(reverse[edges], keys[edges]).all():
        edges[:] = False
    elif not ways.any():
        return Arcs(arcs.labels, arcs.sources, arcs.targets, arcs.weights, directed=False)
    return _with_reversed(arcs, ways >= 0, (ways < 0) | edges, arcs.weights)


def _with_costs(arcs: Arcs, table: Table, places: tuple[int, int], weight: int | None) -> Arcs:
    """pgRouting gives each way of a row a cost, which is negative if that way is closed."""
    costs = [np.where(gaps, -1, values).astype(float) for values, gaps in map(table.column, places)]
    forward, backward = ((cost >= 0) & np.isfinite(cost) for cost in costs)
    return _with_reversed(arcs, forward, backward, costs[1] if weight == places[0] else arcs.weights)


def _with_ends_from_index(frame: Any, options: Mapping[str, Any]) -> Any:
    """OSMnx and `groupby` leave the ends of the arcs in the index."""
    levels = list(frame.index.names)
    if len(levels) < 2 or any(level is None or level in frame.columns for level in levels):
        return frame
    flat = frame.reset_index()
    if (columns := options.get("columns")) is not None:
        return flat if set(levels) & set(columns.split(",") if isinstance(columns, str) else columns) else frame
    with contextlib.suppress(UsageError):
        reading = _reading(of_pandas(flat), [], False, False)
        if reading["named"] and max(reading["source"], reading["target"]) < len(levels):
            return flat
    return frame


def _complete(table: Table, place: int) -> NDArray[Any]:
    values, missing = table.column(place)
    if missing.any():
        raise Error(f"the column {table.names[place]!r} has missing values; drop those rows")
    if values.ndim != 1 or (values.size and isinstance(values[0], np.ndarray | list | dict)):
        raise Error(f"the column {table.names[place]!r} holds lists or records, where one value is needed")
    return values


def from_frame(source: Any, options: Mapping[str, Any]) -> Arcs | None:
    """None if it is no table."""
    table = as_table(_with_ends_from_index(source, options) if is_instance(source, "pandas", "DataFrame") else source)
    if table is None:
        return None
    names = table.names
    weighted = options.get("weighted") or False
    weighted = weighted if isinstance(weighted, str) else bool(weighted)
    if len(names) < 2:
        raise UsageError(f"`columns` needs a source and a target, but the frame has only {names}")
    given = _given_columns(names, options.get("columns"), weighted)
    reading = _reading(table, given, weighted, bool(options.get("lengths")))
    if reading["matrix"]:
        raise UsageError("this frame is an adjacency matrix; pass networkx.from_pandas_adjacency(frame)")
    for notice in reading["notices"]:
        notify(f"the frame is read with {notice}" if notice.startswith("arcs ") else notice)

    weight = names.index(weighted) if isinstance(weighted, str) else reading["weight"] if weighted else None
    ends = [_complete(table, reading[end]) for end in ("source", "target")]
    sources, targets = (
        np.array([f"{space}:{label}" for label in labels.tolist()], object) if space else labels
        for space, labels in zip(reading["spaces"], ends, strict=True)
    )
    arcs = number_ends(sources, targets, None if weight is None else _complete(table, weight))
    _refuse_split_nodes(arcs.labels)
    if reading["costs"] is not None:
        return _with_costs(arcs, table, reading["costs"], weight)
    if reading["direction"] is None or options.get("undirected"):
        return arcs
    return _with_directions(arcs, table, *reading["direction"])
