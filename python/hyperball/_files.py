"""Converting and generating graphs."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from ._errors import UsageError
from ._graph import Graph, Loaded, missing_files_reported, name_the_values, paths_of
from ._job import accepted, new_job
from ._keywords import with_keywords
from ._options import GraphOptions, MachineOptions, Path
from ._running import ProgressChoice

if TYPE_CHECKING:
    from typing_extensions import Unpack

Kind = Literal["kronecker", "hosts", "grid", "barbell"]
# The sizes of each kind, with their defaults.
_SIZES: dict[str, dict[str, int | None]] = {
    "kronecker": {"scale": None, "degree": 16, "seed": 0},
    "hosts": {"node_count": None, "seed": 0},
    "grid": {"side": None},
    "barbell": {"clique": None, "path": None},
}


@with_keywords(GraphOptions)
def convert(
    source: Path | Sequence[Path],
    output: Path,
    *,
    output_format: str | None = None,
    progress: ProgressChoice = None,
    **options: Unpack[GraphOptions],
) -> None:
    """Writes the graph of a file, or of a list of part files, in the form that the ending or `output_format` names.

    Unlike `Graph(source).save(output)`, it keeps any weights, and builds a stored graph (.hbg) within `memory`.
    """
    given = accepted(options, "convert", GraphOptions)
    if not (paths := paths_of(source)):
        raise UsageError("convert() takes files; for data in memory, use Graph(source).save(output)")
    job = new_job(given, progress)
    name_the_values(job, given)
    inputs = list(map(os.fsencode, paths))
    job.core.protect(inputs, os.fsencode(output))
    if given.get("component", "all") != "all":
        return Graph(source, progress=progress, **given).save(output, output_format, progress=progress)
    with missing_files_reported(paths):
        job.run(job.core.convert, inputs, os.fsencode(output), output_format or "")


@overload
def generate(
    kind: Kind,
    output: None = None,
    *,
    scale: int | None = None,
    degree: int | None = None,
    seed: int | None = None,
    side: int | None = None,
    clique: int | None = None,
    path: int | None = None,
    node_count: int | None = None,
    progress: ProgressChoice = None,
    **options: Unpack[MachineOptions],
) -> Graph: ...
@overload
def generate(
    kind: Kind,
    output: Path,
    *,
    scale: int | None = None,
    degree: int | None = None,
    seed: int | None = None,
    side: int | None = None,
    clique: int | None = None,
    path: int | None = None,
    node_count: int | None = None,
    output_format: str | None = None,
    progress: ProgressChoice = None,
    **options: Unpack[MachineOptions],
) -> None: ...
@with_keywords(MachineOptions)
def generate(
    kind: Kind,
    output: Path | None = None,
    *,
    scale: int | None = None,
    degree: int | None = None,
    seed: int | None = None,
    side: int | None = None,
    clique: int | None = None,
    path: int | None = None,
    node_count: int | None = None,
    output_format: str | None = None,
    progress: ProgressChoice = None,
    **options: Unpack[MachineOptions],
) -> Graph | None:
    """Makes a graph for tests and benchmarks, and returns it or writes it to `output`.

    kronecker has 2^`scale` nodes and `degree` (16) draws of an arc for each, by `seed` (0). grid has `side` by `side`
    nodes. barbell has two cliques of `clique` nodes, and `path` nodes between them. hosts has `node_count` nodes
    with the degrees of a crawl's hosts, by `seed` (0).
    """
    if kind not in _SIZES:
        raise UsageError(f"the kind of graph is one of {', '.join(_SIZES)}, not {kind!r}")
    sizes: dict[str, Any] = {
        "scale": scale,
        "degree": degree,
        "seed": seed,
        "side": side,
        "clique": clique,
        "path": path,
        "node_count": node_count,
    }
    sizes = _SIZES[kind] | {name: size for name, size in sizes.items() if size is not None}
    for name, size in sizes.items():
        if name not in _SIZES[kind]:
            raise UsageError(f"`{name}` does not apply to {kind}")
        if not hasattr(size, "__index__") or not 0 <= size < 2**64:
            raise UsageError(f"{kind} needs `{name}`, a whole number")
    if output is None and output_format is not None:
        raise UsageError("`output_format` needs an `output`")
    machine = accepted(options, "generate", MachineOptions)
    job = new_job(machine, progress)
    numbers = [int(size) for size in sizes.values()]
    if output is None:
        return Graph(Loaded(job.run(job.core.generate, kind, numbers), None, False, False), **machine)
    job.run(job.core.generate_file, kind, numbers, os.fsencode(output), output_format or "")
    return None
