"""Graphs of other libraries, as numbered arcs. None of those libraries is imported here."""

import sys
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain, count, islice
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._errors import Error, UsageError, notify
from ._running import Job


@dataclass
class Arcs:
    """Arc i runs from `labels[sources[i]]` to `labels[targets[i]]`."""

    labels: NDArray[Any]
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: Any = None
    directed: bool = True


def is_integer(label: object) -> bool:
    return type(label) is int or (isinstance(label, np.integer) and label.dtype.kind in "iu")


def label_array(labels: Collection[Any]) -> NDArray[Any]:
    """Integers as int64 where they fit. Anything else, tuples included, stays the object that it is."""
    if all(is_integer(label) and -(2**63) <= int(label) < 2**63 for label in labels):
        return np.fromiter(labels, np.int64, len(labels))
    return np.fromiter(labels, object, len(labels))


def _collected(values: Iterable[Any], dtype: DTypeLike) -> NDArray[Any]:
    """`numpy.fromiter` in pieces, between which Python sees a Ctrl-C."""
    rest = iter(values)
    pieces = [np.empty(0, dtype)]
    while (piece := np.fromiter(islice(rest, 1 << 17), dtype)).size:
        pieces.append(piece)
    return np.concatenate(pieces)


def is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _whole(ids: NDArray[Any]) -> NDArray[Any]:
    """Ids that went through floating point, as from numpy.loadtxt, are integers again."""
    if ids.dtype.kind != "f":
        return ids
    wrong = np.flatnonzero((ids != np.floor(ids)) | ~(np.abs(ids) < 2.0 ** (np.finfo(ids.dtype).nmant + 1)))
    if wrong.size:
        raise Error(f"arc {wrong[0]} has the node id {ids[wrong[0]]}; give ids as integers or strings")
    return ids.astype(np.int64)


def number_ends(sources: NDArray[Any], targets: NDArray[Any], weights: Any) -> Arcs:
    """Orders nodes as an edge list does: by value if all are integers, and otherwise as they first appear."""
    sources, targets = _whole(sources), _whole(targets)
    if not (sources.dtype.kind in "iu" and targets.dtype.kind in "iu" and np.result_type(sources, targets).kind != "f"):
        numbers: dict[Any, int] = defaultdict(count().__next__)
        pairs = zip(sources.tolist(), targets.tolist(), strict=True)
        ends = _collected(map(numbers.__getitem__, chain.from_iterable(pairs)), np.intp)
        if any(label is None or label != label for label in numbers):
            raise Error("an arc has None or NaN for a node; drop the rows with missing values")
        labels = label_array(numbers)
        if all(isinstance(label, int | np.integer) for label in numbers):
            order = np.argsort(labels)
            labels, ends = labels[order], np.argsort(order)[ends]
        return Arcs(labels, ends[0::2], ends[1::2], weights)

    ends = np.concatenate([sources, targets])
    if ends.size and ends.min() >= 0 and ends.max() < 4 * ends.size:
        present = np.zeros(int(ends.max()) + 1, bool)
        present[ends] = True
        labels, ends = np.flatnonzero(present), (np.cumsum(present) - 1)[ends]
    else:
        # On a thread of its own, a long sort does not hold up Ctrl-C.
        labels, ends = Job(False, False).run(partial(np.unique, return_inverse=True), ends)
    return Arcs(labels, ends[: len(sources)], ends[len(sources) :], weights)


def _from_array(array: NDArray[Any], weighted: bool) -> Arcs:
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise UsageError(
            f"an array of arcs has the shape (arcs, 2), or (arcs, 3) with weights, not {array.shape}; "
            "transpose it, or pass an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    if weighted and array.shape[1] == 2:
        raise UsageError("`weighted` needs a third column")
    if not weighted and array.shape[1] == 3:
        notify("each row is read as an arc, and its third value is ignored; pass weighted=True to use it")
    return number_ends(array[:, 0], array[:, 1], array[:, 2] if weighted else None)


def _from_rows(rows: Iterable[Any], weighted: bool) -> Arcs:
    rows = list(rows)
    widths = {len(row) if isinstance(row, tuple | list | np.ndarray) else 0 for row in rows} or {3 if weighted else 2}
    if widths not in ({2}, {3}):
        raise UsageError("a list of arcs holds pairs (source, target), or triples with a weight")
    cells = np.fromiter((cell for row in rows for cell in row), object)
    return _from_array(cells.reshape(-1, widths.pop()), weighted)


def _from_matrix(matrix: Any, weighted: bool, undirected: bool) -> Arcs:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise UsageError(f"an adjacency matrix is square, not of shape {matrix.shape}")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    entries = rows.tocoo()
    kept = entries.data != 0
    if undirected and (rows != rows.T).nnz == 0:
        kept &= entries.row <= entries.col
    weights = entries.data[kept] if weighted else None
    return Arcs(np.arange(matrix.shape[0]), entries.row[kept], entries.col[kept], weights)


def _from_networkx(graph: Any, options: Mapping[str, Any]) -> Arcs:
    numbers = {node: number for number, node in enumerate(graph)}
    ends = np.fromiter((numbers[end] for edge in graph.edges() for end in edge), np.intp)
    weights = _edge_values(lambda name: [value for _, _, value in graph.edges(data=name)], options)
    return Arcs(label_array(numbers), ends[0::2], ends[1::2], weights, graph.is_directed())


def _from_igraph(graph: Any, options: Mapping[str, Any]) -> Arcs:
    ends = _collected(chain.from_iterable(graph.get_edgelist()), np.intp).reshape(-1, 2)
    labels = label_array(graph.vs["name"]) if graph.is_named() else np.arange(graph.vcount())
    if graph.is_named() and (None in (names := set(labels.tolist())) or len(names) < len(labels)):
        notify("some vertices share a name or have none; each keeps its row, but to_dict() holds one row for a name")
    weights = _edge_values(
        lambda name: graph.es[name] if name in graph.es.attributes() else [None] * len(ends), options
    )
    return Arcs(labels, ends[:, 0], ends[:, 1], weights, graph.is_directed())


def _from_networkit(graph: Any, weighted: bool | str) -> Arcs:
    if isinstance(weighted, str) or (weighted and not graph.isWeighted()):
        raise UsageError("a NetworKit graph gives only its own weights; make it weighted, and pass True for them")
    # Removed nodes leave gaps among the ids.
    labels = np.fromiter(graph.iterNodes(), np.int64, graph.numberOfNodes())
    edges = _collected(graph.iterEdgesWeights(), np.dtype("i8, i8, f8"))
    sources, targets = (np.searchsorted(labels, edges[end]) for end in ("f0", "f1"))
    return Arcs(labels, sources, targets, edges["f2"] if weighted else None, graph.isDirected())


def _edge_values(values_of: Callable[[str], list[Any]], options: Mapping[str, Any]) -> list[Any] | None:
    """An edge without the attribute weighs 1, as in NetworkX, but some edge has to have it. Each needs a length."""
    wanted, lengths = options.get("weighted"), options.get("lengths")
    if not wanted:
        return None
    names = [wanted] if isinstance(wanted, str) else _core.length_names if lengths else ["weight"]
    for name in names:
        values = values_of(name)
        missing = [place for place, value in enumerate(values) if value is None]
        if values and len(missing) == len(values):
            continue
        if lengths and missing:
            raise Error(f"edge {missing[0]} has no attribute {name!r}; give every edge a length")
        if lengths is True:
            notify(f"lengths are from the attribute {name!r}")
        return [1 if value is None else value for value in values]
    example = "lengths='metres'" if lengths else "weighted='capacity'"
    raise UsageError(f"no edge has the attribute {names[0]!r}; name the right one, as in {example}")


def to_arcs(source: Any, options: Mapping[str, Any]) -> Arcs:
    weighted = options.get("weighted", False)
    if "columns" in options:
        raise UsageError("`columns` is for files and data frames")
    if is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, options)
    if is_instance(source, "igraph", "Graph"):
        return _from_igraph(source, options)
    if is_instance(source, "networkit", "Graph"):
        return _from_networkit(source, weighted)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return _from_matrix(source, bool(weighted), options.get("undirected", False))
    if isinstance(source, np.ndarray):
        return _from_array(np.asarray(source), bool(weighted))
    if isinstance(source, Iterable) and not isinstance(source, bytes | dict):
        return _from_rows(source, bool(weighted))
    raise TypeError(
        "a graph is a path, an array or list of arcs, a table of pandas, Polars or Arrow, a sparse matrix, "
        f"or a graph of NetworkX, igraph or NetworKit, not {type(source).__name__}"
    )
