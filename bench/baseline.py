"""Time, error and memory of whole processes. If HYPERBALL_BASELINE names another build, the two take turns, and each
cell has that build's figure first.

python bench/baseline.py [web] [public] [hard] [exact]

HYPERBALL_BENCH_TURNS sets the number of turns.
"""

import os
import statistics
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

import hard_graphs
from accuracy import last_scores, real_graphs, title, truth
from harness import PROGRAM, WORK, Run, Word, bare_arcs, chosen_parts, converted, hyperball, print_table, public

BASELINE = os.environ.get("HYPERBALL_BASELINE", "")
PROGRAMS = [Path(BASELINE), PROGRAM] if BASELINE else [PROGRAM]
TURNS = int(os.environ.get("HYPERBALL_BENCH_TURNS", "9"))
Job = tuple[Path, Sequence[Word]]


def compared(graph: Path, flags: Sequence[Word], turns: int, estimates: bool, measure: str) -> list[str]:
    """Each turn has its own seed. Times and memory are medians, and errors are means."""
    if estimates:
        rows, exact = truth(graph, measure, "--lengths" in flags)
    runs: list[list[Run]] = [[] for _ in PROGRAMS]
    errors: list[list[float]] = [[] for _ in PROGRAMS]
    for seed in range(turns):
        for side, program in enumerate(PROGRAMS):
            runs[side].append(hyperball("centrality", graph, *flags, "--seed", seed, launcher=[program]))
            errors[side].append(np.abs(last_scores()[measure][rows] / exact - 1).mean() if estimates else 0)
    return [
        " ".join([title(graph), *map(str, flags)]),
        ", ".join(f"{statistics.median(run.seconds for run in side):.3f}" for side in runs),
        ", ".join(f"{statistics.mean(side):.2%}" for side in errors) if estimates else "",
        ", ".join(f"{statistics.median(run.peak_bytes for run in side) / 1e6:.0f}" for side in runs),
        *(
            f"{statistics.median(a.seconds / b.seconds for a, b in zip(old, runs[-1], strict=True)):.2f}"
            for old in runs[:-1]
        ),
    ]


def table(jobs: Iterable[Job], turns: int = TURNS, estimates: bool = True, measure: str = "harmonic") -> None:
    print_table(
        ["Job", "Seconds", "Mean error", "Peak MB", *(["Times as fast"] if BASELINE else [])],
        (compared(graph, flags, turns, estimates, measure) for graph, flags in jobs),
    )


def shuffled_crawl() -> Path:
    """As a stored graph, since parsing text would take most of the time."""
    path = WORK / "cnr-2000-shuffled.hbg"
    if not path.exists():
        arcs = np.loadtxt(bare_arcs(public("cnr-2000"), "cnr-2000-bare.txt"), dtype=np.int64)
        np.savetxt(WORK / "shuffled.txt", np.random.default_rng(0).permutation(arcs.max() + 1)[arcs], fmt="%d")
        converted(WORK / "shuffled.txt", path.name)
    return path


def web_jobs() -> Iterator[Job]:
    for graph in [public("cnr-2000"), shuffled_crawl()]:
        yield graph, []
        yield graph, ["--registers", 64]


def hard_jobs() -> Iterator[Job]:
    small_balls = {"acyclic", "tree-outward", "tree-inward", "components-of-20"}
    for graph in [*hard_graphs.files(), *hard_graphs.larger_files(small_balls)]:
        yield graph, []


if __name__ == "__main__":
    parts = chosen_parts(["web", "public", "exact"], ["hard"])
    if "web" in parts:
        table(web_jobs())
    if "public" in parts:
        table((graph, []) for graph in real_graphs()[1:] if "road" not in graph.name)
    if "hard" in parts:
        table(hard_jobs())
    if "exact" in parts:
        table([(public("cnr-2000"), ["--counter", "exact"])], turns=1, estimates=False)
        searches: list[list[Word]] = [["--check", 200], ["--top", 100, "--refine"], ["-m", "pagerank"]]
        table(((public("cnr-2000"), flags) for flags in searches), estimates=False)
