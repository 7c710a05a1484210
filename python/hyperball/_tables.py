"""The tables of pandas, Polars and Arrow behind one interface. None of those libraries is imported here."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arcs import is_instance


@dataclass(frozen=True)
class Table:
    names: list[Any]
    rows: int
    head: Callable[[int], list[list[Any]]]
    """The first rows, with None where a value is missing."""
    column: Callable[[int], tuple[NDArray[Any], NDArray[np.bool_]]]
    """The values at a place, and which of them are missing."""


def of_pandas(frame: Any) -> Table:
    def head(count: int) -> list[list[Any]]:
        first = frame.head(count)
        return list(first.astype(object).where(first.notna(), None).to_numpy().tolist())

    def column(place: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        return frame.iloc[:, place].to_numpy(), frame.iloc[:, place].isna().to_numpy()

    return Table(list(frame.columns), len(frame), head, column)


def _of_polars(frame: Any) -> Table:
    def column(place: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        return frame.to_series(place).to_numpy(), frame.to_series(place).is_null().to_numpy()

    return Table(frame.columns, len(frame), lambda count: list(map(list, frame.head(count).rows())), column)


def _with_index_first(table: Any) -> Any:
    """An index of pandas comes first, as when the table is read from a file."""
    levels = (table.schema.pandas_metadata or {}).get("index_columns", [])
    if levels and isinstance(first := levels[0], dict):
        numbers = np.arange(first["start"], first["stop"], first["step"])
        if first["name"] is None or len(numbers) != len(table):
            return table
        return table.add_column(0, str(first["name"]), sys.modules["pyarrow"].array(numbers))
    names = table.schema.names
    stored = [names.index(level) for level in levels if level in names]
    return table.select(stored + [place for place in range(len(names)) if place not in stored])


def _decoded(values: Any) -> Any:
    """Arrow cannot decode a dictionary of string views, such as Polars makes, in one step."""
    arrow, wanted = sys.modules["pyarrow"], values.type.value_type
    if str(wanted) == "string_view":
        wanted = arrow.large_string()
        values = values.cast(arrow.dictionary(values.type.index_type, wanted))
    return values.cast(wanted)


def _of_arrow(table: Any) -> Table:
    def head(count: int) -> list[list[Any]]:
        return [
            list(row) for row in zip(*(values.to_pylist() for values in table.slice(0, count).columns), strict=True)
        ]

    def column(place: int) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        values = table.column(place)
        plain = _decoded(values) if hasattr(values.type, "index_type") else values
        return np.asarray(plain), np.asarray(plain.is_null())

    return Table(table.schema.names, len(table), head, column)


def as_table(source: Any) -> Table | None:
    if is_instance(source, "pandas", "DataFrame"):
        return of_pandas(source)
    if is_instance(source, "polars", "LazyFrame"):
        return _of_polars(source.collect())
    if is_instance(source, "polars", "DataFrame"):
        return _of_polars(source)
    if is_instance(source, "pyarrow", "Table") or is_instance(source, "pyarrow", "RecordBatch"):
        return _of_arrow(_with_index_first(source))
    return None
