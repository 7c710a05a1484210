"""What this machine offers, whether its kernels are right, and how a job would fit it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._errors import UsageError
from ._graph import load, with_defaults
from ._job import NODE_OPTIONS, accepted, new_job
from ._keywords import with_keywords
from ._options import CentralityOptions, MachineOptions, Measure
from ._running import ProgressChoice

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Plan:
    """The keys that `--plan` prints."""

    nodes: int
    arcs: int
    sinks: int
    device: str
    counter: str
    registers: int
    runs: int
    spill: bool
    expected_error: float
    memory_bytes: int
    budget_bytes: int
    scratch_bytes: int
    sink_rows: bool = True
    split: str = "none"


@with_keywords(CentralityOptions)
def plan(
    graph: Any = None,
    measures: Measure | str | Sequence[Measure | str] | None = ("harmonic",),
    *,
    node_count: int | None = None,
    arc_count: int | None = None,
    sink_count: int | None = None,
    progress: ProgressChoice = None,
    **options: Unpack[CentralityOptions],
) -> Plan:
    """How `centrality` would fit in memory, or with `measures=None` how `distances` would.

    In place of a graph it takes `node_count`, `arc_count` and perhaps `sink_count`, and then plans for a stored graph.
    """
    counts = [node_count, arc_count, sink_count]
    if any(count is not None for count in counts) if graph is not None else None in counts[:2]:
        raise UsageError("plan() takes either a graph, or `node_count` and `arc_count`")
    if not all(0 <= (count or 0) < 2**64 for count in counts):
        raise UsageError("a count is a whole number from 0")
    given = accepted(options, "plan", CentralityOptions) | ({} if measures is None else {"measures": measures})
    if graph is None and (name := next((name for name in NODE_OPTIONS if name in given), None)):
        raise UsageError(f"`{name}` needs a graph, not its counts")
    job = new_job(with_defaults(graph, given), progress)
    core = None if graph is None else load(graph, job, given).core
    return Plan(**job.run(job.core.plan, core, [int(count or 0) for count in counts], measures is not None))


def devices() -> dict[str, Any]:
    """The processor's `threads`, `simd` and `memory_bytes`, and `gpus` or else `why_no_gpu`."""
    job = new_job({}, False)
    return job.run(job.core.devices)


@with_keywords(MachineOptions)
def selftest(
    *, small: bool = False, progress: ProgressChoice = None, **options: Unpack[MachineOptions]
) -> list[dict[str, str]]:
    """Checks each kernel on each device. A result has a `device`, a `kernel` and a `failure`, or an empty one.

    `small` leaves out the graphs that fill a GPU.
    """
    job = new_job(accepted(options, "selftest", MachineOptions), progress)
    return job.run(job.core.selftest, bool(small))
