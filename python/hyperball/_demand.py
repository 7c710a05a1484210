"""A demand in memory, as the numbers of its origins and destinations, and its amounts."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import UsageError

Numbering = Callable[[Iterable[Any]], NDArray[Any]]
Trips = tuple[NDArray[Any], NDArray[Any], NDArray[np.float64]]

_FORMS = (
    "`demand` takes {(origin, destination): amount}, rows of those three, a frame with columns of those names, "
    "a frame with origins as its index and destinations as its columns, or a square matrix in the order of the nodes"
)


def _amounts(values: Any) -> NDArray[np.float64]:
    try:
        return np.ascontiguousarray(values, float)
    except (TypeError, ValueError):
        raise UsageError("the amounts in `demand` must be numbers") from None


def _of_rows(rows: Iterable[Any], numbers: Numbering) -> Trips:
    try:
        cells = [(origin, destination, amount) for origin, destination, amount in rows]
    except (TypeError, ValueError):
        raise UsageError(_FORMS) from None
    return numbers(row[0] for row in cells), numbers(row[1] for row in cells), _amounts([row[2] for row in cells])


def _of_matrix(matrix: NDArray[np.float64], origins: NDArray[Any], destinations: NDArray[Any]) -> Trips:
    rows, columns = np.nonzero(matrix)
    return origins[rows], destinations[columns], matrix[rows, columns]


def _of_frame(frame: Any, numbers: Numbering) -> Trips:
    names = list(getattr(frame, "column_names", frame.columns))
    ends = _core.ends_of_trips([str(name) for name in names])
    unnamed = names == [0, 1, 2]
    if ends is None and hasattr(frame, "index"):
        if unnamed and list(frame.index) == names and frame.index.name is None:
            raise UsageError(
                "this frame for `demand` could be rows of trips or a matrix; pass .values.tolist() or .values"
            )
        if len(names) != 3 or frame.index.name or (set(names) == set(frame.index) and not unnamed):
            # A pivot table has NaN where there were no trips.
            return _of_matrix(_amounts(frame.fillna(0)), numbers(frame.index), numbers(names))
    if len(names) != 3 or (ends is None and not unnamed):
        raise UsageError(_FORMS)
    origin, destination = ends or (0, 1)
    columns = [frame[names[i]] for i in (origin, destination, 3 - origin - destination)]
    lists = (column.to_pylist() if hasattr(column, "to_pylist") else list(column) for column in columns)
    return _of_rows(zip(*lists, strict=True), numbers)


def trips_of(given: Any, nodes: int, numbers: Numbering) -> Trips:
    """`numbers` finds the nodes that have some labels."""
    everyone = np.arange(nodes, dtype=numbers([]).dtype)
    if hasattr(given, "columns"):
        return _of_frame(given, numbers)
    if hasattr(given, "tocoo") or isinstance(given, np.ndarray):
        if given.shape != (nodes, nodes):
            raise UsageError(
                f"a matrix for `demand` needs a row and a column for each of the {nodes} nodes; "
                "for rows of trips, pass a list"
            )
        if isinstance(given, np.ndarray):
            return _of_matrix(_amounts(given), everyone, everyone)
        sparse = given.tocoo()
        return everyone[sparse.row], everyone[sparse.col], _amounts(sparse.data)
    if not hasattr(given, "items"):
        return _of_rows(given, numbers)
    items = list(given.items())
    if all(isinstance(value, Mapping) for _, value in items):
        return _of_rows(((origin, *trip) for origin, trips in items for trip in trips.items()), numbers)
    if not all(isinstance(pair, tuple) for pair, _ in items):
        raise UsageError(_FORMS)
    return _of_rows(((*pair, amount) for pair, amount in items), numbers)
