"""A loaded graph, and the way between its labels and the library's node numbers."""

from __future__ import annotations

import contextlib
import errno
import os
import pathlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arcs import label_array, to_arcs
from ._demand import trips_of
from ._errors import Error, UsageError, keeping_notices, notify
from ._frames import from_frame
from ._job import GROUPS, NODE_OPTIONS, accepted, is_path, new_job
from ._keywords import with_keywords
from ._options import GraphOptions, Path
from ._running import Job, ProgressChoice

if TYPE_CHECKING:
    from typing_extensions import Unpack

NODE = np.dtype(f"u{_core.node_bytes}")


def paths_of(source: Any) -> list[Path]:
    """The files that `source` names, if it names any."""
    parts = source if isinstance(source, list | tuple) else [source]
    return list(parts) if all(map(is_path, parts)) else []


def _refuse_input_options(options: Mapping[str, Any], allowed: Iterable[str], why: str) -> None:
    for name in options:
        if GROUPS[name] == "input" and name not in ("component", "weighted", "lengths", *allowed):
            raise UsageError(f"`{name}` {why}")


def _floats(values: Any, what: str) -> NDArray[np.float64]:
    try:
        if not np.iscomplexobj(values):
            return np.ascontiguousarray(values, np.float64)
    except (TypeError, ValueError) as problem:
        raise Error(f"{what} must be numbers: {problem}") from None
    raise Error(f"{what} must be real numbers")


def _is_bool(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


class Loaded:
    """The library's graph. With `names`, its labels are positions in that array."""

    def __init__(self, core: _core.Graph, names: NDArray[Any] | None, weighted: bool, lengths: bool) -> None:
        self.core, self.names, self.weighted, self.lengths = core, names, weighted, lengths

    def labels(self, nodes: NDArray[Any] | None = None) -> NDArray[Any]:
        found = self.core.labels(np.arange(self.core.nodes, dtype=NODE) if nodes is None else nodes)
        if isinstance(found, list):
            integers = self.core.integer_labels
            return label_array([int(text) if integers else text.decode(errors="surrogateescape") for text in found])
        return found if self.names is None else self.names[found]

    def name_of(self, node: int) -> bytes:
        return str(self.labels(np.array([node], NODE))[0]).encode(errors="surrogateescape")

    def _find(self, labels: list[Any]) -> list[int | None]:
        if self.names is None:
            return self.core.find([str(label).encode(errors="surrogateescape") for label in labels])
        known = {label: number for number, label in enumerate(self.labels().tolist())}
        return [known.get(label) for label in labels]

    def numbers(self, labels: Iterable[Any], option: str) -> NDArray[Any]:
        labels = list(labels)
        found = self._find(labels)
        if None in found:
            raise Error(f"`{option}` names the node {labels[found.index(None)]!r}, which is not in the graph")
        return np.array(found, NODE)

    def _listed(self, given: Any, option: str) -> NDArray[Any]:
        labels = given.to_pylist() if hasattr(given, "to_pylist") else list(given)
        # True and False would pass for the nodes 1 and 0.
        if labels and all(map(_is_bool, labels)) and (self.names is None or not any(map(_is_bool, self.names))):
            raise UsageError(f"`{option}` takes labels, not booleans; for a mask, pass graph.nodes[mask]")
        return self.numbers(labels, option)

    def _pair_ends(self, given: Any, option: str) -> NDArray[np.float64]:
        """A weight for each node, from labels that each weigh 1, or from a mapping or a Series of weights."""
        if hasattr(given, "columns"):
            raise UsageError(f"`{option}` takes one column of a frame: its labels, or weights with the nodes as index")
        if hasattr(given, "items") and not self._holds_labels(given, option):
            return self._values(given, option, 0.0)
        if not isinstance(given, Iterable):
            raise UsageError(f"`{option}` takes a collection of nodes, or a mapping from nodes to weights")
        listed = self._listed(given, option)
        if len(listed) == self.core.nodes > len(np.unique(listed)) and all(isinstance(x, Real) for x in given):
            raise UsageError(
                f"`{option}` takes labels; for a weight for each node, pass dict(zip(graph.nodes, weights))"
            )
        weights = np.zeros(self.core.nodes)
        weights[listed] = 1
        return weights

    def _holds_labels(self, given: Any, option: str) -> bool:
        """Whether something with `items` lists nodes, as NetworkX's views and a Series of text do."""
        if not hasattr(given, "index"):
            return isinstance(given, Set)
        name = str(given.name).lower()
        if given.dtype.kind not in "iufb" or name in ("id", "node"):
            return True
        if given.dtype.kind == "b" or given.index.dtype.kind != "i" or given.index.name or name.startswith("weight"):
            return False
        # A column of ids has an index that only numbers the rows of its frame, in any order.
        numbered = given.name is not None or sorted(given.index) == list(range(len(given)))
        if numbered and (given % 1 == 0).all() and None not in self._find([int(value) for value in given]):
            raise UsageError(
                f"this Series for `{option}` could list nodes or weigh its index; pass its .tolist() or its .to_dict()"
            )
        return False

    def _values(self, given: Any, option: str, default: float) -> NDArray[np.float64]:
        """One for each node, from a mapping, a pandas Series or an array in the order of the nodes."""
        if hasattr(given, "items"):
            pairs = dict(given.items())
            if len(pairs) < len(given) and option in ("sources", "targets"):
                raise Error(f"`{option}` names a node twice in its index; add up its weights first")
            values = np.full(self.core.nodes, default)
            values[self.numbers(pairs, option)] = _floats(list(pairs.values()), f"`{option}`")
            return values
        array = _floats(given, f"`{option}`")
        if array.shape != (self.core.nodes,):
            raise UsageError(f"`{option}` needs a mapping, or a value for each of the {self.core.nodes} nodes")
        return array

    def prepared(self, job: Job, options: Mapping[str, Any]) -> Loaded:
        """Gives the job the options that name nodes, and returns the chosen component."""
        for name in NODE_OPTIONS:
            given = options.get(name)
            if is_path(given) and self.names is not None:
                raise UsageError(f"`{name}` can be a file only if the graph is one; pass the nodes themselves")
            if given is None or is_path(given):
                continue
            if name == "nodes":
                job.core.set_nodes(self._listed(given, name))
            elif name in ("sources", "targets"):
                getattr(job.core, f"set_{name}")(self._pair_ends(given, name))
            elif name == "demand":
                job.core.set_demand(*trips_of(given, self.core.nodes, lambda labels: self.numbers(labels, "demand")))
            elif name == "preference":
                job.core.set_preference(self._values(given, name, 0.0))
            else:
                job.core.set_node_weights(self._values(given, name, 1.0))
        weighted, lengths = (bool(options.get(name, getattr(self, name))) for name in ("weighted", "lengths"))
        job.core.set("weighted", b"true" if weighted else b"false")
        job.core.set("lengths", b"true" if lengths else b"false")
        return Loaded(job.run(job.core.prepare, self.core), self.names, weighted, lengths)


def _exists(path: Path) -> bool:
    """As a file, as a WebGraph basename, or at least as far as an archive."""
    own = pathlib.Path(path)
    return own.exists() or os.path.exists(f"{own}.graph") or any(parent.is_file() for parent in own.parents)


@contextlib.contextmanager
def missing_files_reported(paths: list[Path]) -> Iterator[None]:
    try:
        yield
    except Error as problem:
        if paths != ["-"] and not all(map(_exists, paths)):
            raise FileNotFoundError(errno.ENOENT, str(problem)) from None
        raise


def named(core: _core.Graph, labels: NDArray[Any]) -> _core.Graph:
    """The same graph with these labels, as a file would have them."""
    if labels.dtype.kind in "iu" and np.all(labels[1:] > labels[:-1]):
        return core.with_integers(np.ascontiguousarray(labels.astype(np.uint64)), int(np.count_nonzero(labels < 0)))
    texts = [str(label).encode(errors="surrogateescape") for label in labels.tolist()]
    if len(set(texts)) < len(texts):
        twice = Counter(texts).most_common(1)[0][0].decode(errors="replace")
        raise Error(f"several nodes would be written as {twice!r}; give each a label of its own")
    return core.with_texts(texts)


def _as_lengths(values: NDArray[Any]) -> NDArray[Any]:
    """Durations are in seconds. Single precision stands for its shortest decimal form, so that paths tie as in text."""
    if values.dtype.kind == "M":
        raise Error("lengths must be numbers or durations, not dates")
    if values.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "s"))
    return values.astype(str).astype(float) if values.dtype == np.float32 else values


def _name_of_values(options: Mapping[str, Any]) -> str | None:
    """The column or attribute that the options name for the weights or lengths."""
    keys = ("weighted", "lengths", "weight_attribute")
    names = sorted({options[key] for key in keys if isinstance(options.get(key), str) and options[key]})
    if len(names) > 1:
        raise UsageError(f"a graph holds one value for each arc; load it once for each of {names}")
    return names[0] if names else None


def name_the_values(job: Job, options: Mapping[str, Any]) -> None:
    if name := _name_of_values(options):
        job.core.set("weight-attribute", name.encode())


def _from_files(paths: list[Path], job: Job, options: Mapping[str, Any]) -> Loaded:
    name_the_values(job, options)
    with missing_files_reported(paths):
        core = job.run(job.core.load, [os.fsencode(path) for path in paths])
    return Loaded(core, None, bool(options.get("weighted")), bool(options.get("lengths")))


def _from_memory(source: Any, job: Job, options: Mapping[str, Any]) -> Loaded:
    _refuse_input_options(options, ("undirected", "columns"), "is for graphs in files")
    weighted, lengths = options.get("weighted"), options.get("lengths")
    if lengths and isinstance(weighted, str) and weighted != lengths:
        raise UsageError("a graph holds one value for each arc; load it once with `weighted` and once with `lengths`")
    options = {**options, "weighted": lengths or weighted or False}
    arcs = from_frame(source, options) or to_arcs(source, options)
    values = () if arcs.weights is None else arcs.weights
    if lengths and isinstance(values, np.ndarray):
        values = _as_lengths(values)
    weights = _floats(values, "arc weights")
    directed = arcs.directed and not options.get("undirected")
    sources, targets = (np.ascontiguousarray(ends, NODE) for ends in (arcs.sources, arcs.targets))
    core = job.run(job.core.from_arcs, len(arcs.labels), sources, targets, weights, directed)
    loops = np.count_nonzero(sources == targets)
    repeats = len(sources) - loops - core.arcs // (1 if directed else 2)
    changes = [f"self-loops set aside: {loops:,}"] if loops and not options.get("keep_loops") else []
    changes += [f"repeated {'arcs' if directed else 'edges'} merged: {repeats:,}"] if repeats else []
    if changes:
        notify("; ".join(changes))
    return Loaded(core, arcs.labels, bool(weighted) and weights.size > 0, bool(lengths))


def notices_of(source: Any) -> list[str]:
    """Those that a Graph gave when it was loaded."""
    return list(source._notices) if isinstance(source, Graph) else []


def with_defaults(source: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a call, over the machine options that its Graph was given."""
    if not isinstance(source, Graph):
        return dict(options)
    # Whether a radius must be whole is checked before the graph is looked at.
    lengths = {"lengths": True} if source.lengths and {"radius", "max_distance"} & options.keys() else {}
    return {**source._machine, **lengths, **options}


def load(source: Any, job: Job, options: Mapping[str, Any]) -> Loaded:
    """The graph as the job will use it."""
    if isinstance(source, Graph):
        _refuse_input_options(options, (), "is for loading; pass it to Graph()")
        if options.get("weighted") and not source.weighted:
            raise UsageError("this Graph has no weights; load it with weighted=True")
        if options.get("lengths") and not (source.lengths or source.weighted):
            raise UsageError("this Graph has no lengths; load it with lengths=True")
        if (name := _name_of_values(options)) and name != source._values:
            if source._values:
                raise UsageError(f"this Graph holds the values of {source._values!r}; load another for {name!r}")
            notify(f"this Graph uses the values that it was loaded with, and does not look for {name!r}")
        whole = source._loaded
    elif isinstance(source, Loaded):
        whole = source
    elif paths := paths_of(source):
        whole = _from_files(paths, job, options)
    else:
        whole = _from_memory(source, job, options)
        options = {**options, "weighted": whole.weighted}
    return whole.prepared(job, options)


class Graph:
    """A graph that is loaded once, for any number of analyses. It cannot change, and threads may share it.

    `source` is a path or a list of them, an array or list of arcs, a table of pandas, Polars or Arrow, a SciPy sparse
    matrix, or a graph of NetworkX, igraph or NetworKit.
    """

    @with_keywords(GraphOptions)
    def __init__(self, source: Any, *, progress: ProgressChoice = None, **options: Unpack[GraphOptions]) -> None:
        """Options for the machine, such as `threads`, are the defaults of later calls."""
        given = with_defaults(source, accepted(options, "Graph", GraphOptions))
        self._machine: dict[str, Any] = {name: value for name, value in given.items() if GROUPS[name] == "machine"}
        self._notices = notices_of(source)
        with keeping_notices(self._notices):
            self._loaded: Loaded = load(source, new_job(given, progress), given)
        self._values: str | None = source._values if isinstance(source, Graph) else _name_of_values(given)

    @property
    def nodes(self) -> NDArray[Any]:
        """The labels, in the order of a result's rows. Each use makes a new array."""
        return self._loaded.labels()

    @property
    def arcs(self) -> int:
        """An undirected edge counts as two."""
        return self._loaded.core.arcs

    @property
    def directed(self) -> bool:
        return self._loaded.core.directed

    @property
    def weighted(self) -> bool:
        return self._loaded.weighted

    @property
    def lengths(self) -> bool:
        return self._loaded.lengths

    def info(self) -> dict[str, Any]:
        """Counts, degrees and components, as from `hyperball info`."""
        job = new_job(self._machine, None)
        return job.run(job.core.info, self._loaded.core)

    def save(self, path: Path, output_format: str | None = None, *, progress: ProgressChoice = None) -> None:
        """Writes the form that the ending or `output_format` names. Labels other than integers are written as text."""
        job = new_job(self._machine, progress)
        core = self._loaded.core
        if self._loaded.names is not None:
            labels = self.nodes
            # A file has its integer labels in ascending order.
            if labels.dtype.kind in "iu" and np.any(labels[1:] < labels[:-1]):
                order = np.argsort(labels)
                core, labels = job.run(job.core.renumbered, core, np.argsort(order).astype(NODE)), labels[order]
            core = named(core, labels)
        job.run(job.core.save, core, os.fsencode(path), output_format or "")

    def __len__(self) -> int:
        return self._loaded.core.nodes

    def __repr__(self) -> str:
        return f"<hyperball.Graph: {len(self):,} nodes, {self.arcs:,} arcs, {'' if self.directed else 'un'}directed>"
