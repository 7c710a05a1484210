"""Time and memory against size, the size of a stored graph, and each MPI rank's memory and traffic.

    python bench/scaling.py [sizes] [ranks] [billion] [past-32-bits]

The last two parts are not run by default. They write files of some gigabytes, check the scores, and clean up.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from accuracy import last_scores
from harness import (
    WORK,
    Run,
    can_run_ranks,
    chosen_parts,
    converted,
    hyperball,
    kronecker,
    median_run,
    on_ranks,
    print_table,
    public,
    wall_seconds,
    within,
)


def sizes() -> Iterator[list[str]]:
    graphs = [kronecker(scale, "hbg") for scale in [15, 18, 20, 22]]
    for graph in [*graphs, converted(public("cnr-2000"), "cnr-2000.hbg")]:
        run = median_run("centrality", graph)
        arcs = int(str(run.record["arcs"]))
        bits = graph.stat().st_size * 8 / arcs / 2
        yield [
            graph.stem,
            f"{arcs:,}",
            f"{bits:.1f}",
            f"{run.compute:.2f} s",
            f"{run.compute / arcs * 1e9:.0f}",
            f"{run.peak_bytes / 1e6:,.0f} MB",
        ]


def ranks() -> Iterator[list[str]]:
    if not can_run_ranks():
        return
    for graph in [converted(public("cnr-2000"), "cnr-2000.hbg"), kronecker(20, "hbg")]:
        for count in [2, 4]:
            run = hyperball("centrality", graph, threads=1, launcher=on_ranks(count))
            columns = [", ".join(f"{n / 1e6:.0f}" for n in run.of_ranks(key)) for key in ["peak_bytes", "sent_bytes"]]
            yield [graph.stem, str(count), *columns]


def large_row(graph: Path, made: float, run: Run, error: float) -> list[str]:
    file = f"{graph.stat().st_size / 1e6:,.0f} MB in {made:.0f} s"
    return [f"{run.record['arcs']:,}", file, f"{run.seconds:.0f} s", f"{run.peak_bytes / 1e9:.1f} GB", f"{error:.3%}"]


def billion() -> Iterator[list[str]]:
    graph = WORK / "billion.hbg"
    try:
        made = wall_seconds([*within(7), "generate", "kronecker", "--scale", 22, "--degree", 280, "-o", graph])
        run = hyperball("centrality", graph, "--registers", 128, "--top", 16, launcher=within(7))
        estimated = last_scores()
        np.savetxt(WORK / "sample.txt", estimated["node"], fmt="%d")
        hyperball("centrality", graph, "--nodes", WORK / "sample.txt", launcher=within(7))
        error = np.max(np.abs(estimated["harmonic"] / last_scores()["harmonic"] - 1))
        yield large_row(graph, made, run, float(error))
    finally:
        graph.unlink(missing_ok=True)


def past_32_bits() -> Iterator[list[str]]:
    graph, k, length = WORK / "barbell.hbg", 46400, 10
    try:
        made = wall_seconds([*within(7), "generate", "barbell", "--clique", k, "--path", length, "-o", graph])
        run = hyperball("centrality", graph, launcher=within(7))
        harmonic = np.cumsum(1 / np.arange(1, length + 1))
        path = [k / (i + 1) + harmonic[i] - 1 / (i + 1) for i in range(length)]
        expected = np.concatenate([np.full(k, k - 1), path, np.full(k, k - 1 + harmonic[-1] + k / (length + 1))])
        error = np.max(np.abs(last_scores()["harmonic"] / expected - 1))
        yield large_row(graph, made, run, float(error))
    finally:
        graph.unlink(missing_ok=True)


def main(parts: list[str]) -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    large = ["Arcs", "File", "Whole process", "Peak memory", "Largest error"]
    for name, header, rows in [
        ("sizes", ["Graph", "Arcs", "Bits an arc, each way", "Compute", "ns an arc", "Peak memory"], sizes),
        ("ranks", ["Graph", "Ranks", "Peak MB of each", "MB sent by each"], ranks),
        ("billion", large, billion),
        ("past-32-bits", large, past_32_bits),
    ]:
        if name in parts:
            print_table(header, rows())


if __name__ == "__main__":
    main(chosen_parts(["sizes", "ranks"], ["billion", "past-32-bits"]))
