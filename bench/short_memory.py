"""Jobs with short memory, and ranks that share out runs and searches.

    python bench/short_memory.py [parts] [ranks] [searches] [hosts]

`hosts` writes a graph of 2 GB, with 7 GB of scratch files, and removes it.
"""

import statistics
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from accuracy import last_scores, measure
from harness import (
    PROGRAM,
    WORK,
    Run,
    Word,
    can_run_ranks,
    chosen_parts,
    converted,
    hyperball,
    kronecker,
    on_ranks,
    print_table,
    public,
    wall_seconds,
    within,
)


def watched(*words: Word, threads: int, launcher: Sequence[Word] = (PROGRAM,)) -> tuple[Run, list[int]]:
    """A run, and the most data memory that each of its processes was seen to hold, in steps of 2 ms."""
    peaks: dict[int, int] = {}
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.002):
            for status in Path("/proc").glob("[0-9]*/status"):
                with suppress(OSError, KeyError):
                    fields = dict(line.split(":", 1) for line in status.read_text().splitlines())
                    if fields["Name"].strip().startswith("hyperball"):
                        process = int(fields["Pid"])
                        peaks[process] = max(peaks.get(process, 0), 1024 * int(fields["RssAnon"].split()[0]))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return hyperball(*words, threads=threads, launcher=launcher), list(peaks.values())
    finally:
        done.set()
        watcher.join()


def width(run: Run) -> str:
    return f"{run.record['runs']} of {int(str(run.record['registers'])) // 2} bytes"


def budget_for(graph: Path, registers: int, *job: Word) -> int:
    """The most MiB, in steps of 5%, with which the job narrows its rows to so many registers."""
    budget = 400.0
    while hyperball("centrality", graph, *job, "--memory", f"{int(budget)}M").record["registers"] != registers:
        budget *= 0.95
    return int(budget)


def parts() -> Iterator[list[str]]:
    for graph in [converted(public("cnr-2000"), "cnr-2000.hbg"), kronecker(20, "hbg")]:
        planned = [["--memory", f"{budget_for(graph, registers)}M"] for registers in [256, 128]]
        errors = measure(graph, [[], *planned, ["--registers", 128, "--runs", 4]])
        wide = errors[0].mean
        yield [graph.stem, f"{wide:.3%}", *(f"{one.mean / wide:.2f}" for one in errors[1:]), f"{errors[2].stated:.3%}"]


def ranks() -> Iterator[list[str]]:
    if not can_run_ranks():
        return
    graph = kronecker(20, "hbg")
    jobs: list[tuple[int, list[Word]]] = [(1, []), (4, []), (4, ["--memory", "160M"])]
    for count, budget in jobs:
        run, peaks = watched("centrality", graph, *budget, threads=1, launcher=on_ranks(count))
        sent = max(run.of_ranks("sent_bytes"), default=0)
        nodes = int(str(run.record["nodes"]))
        yield [str(count), *map(str, budget[1:] or [""]), width(run), f"{max(peaks) / 1e6:.0f}", f"{sent / nodes:.0f}"]


def searches() -> Iterator[list[str]]:
    if not can_run_ranks():
        return
    roads = converted(public("USA-road-d.NY.gr.gz"), "NY-lengths.hbg", "--lengths")
    jobs: list[tuple[Path, list[Word]]] = [
        (public("cit-HepPh.txt.gz"), ["-m", "betweenness"]),
        (kronecker(20, "hbg"), ["-m", "betweenness", "--samples", 512]),
        (roads, ["-m", "betweenness", "--lengths", "--samples", 1000]),
        (roads, ["--lengths", "--counter", "exact", "--radius", 20_000]),
    ]
    for graph, job in jobs:
        ways = [(1, 1), (2, 1), (1, 2)]
        seconds: list[list[float]] = [[] for _ in ways]
        tables = []
        for (count, threads), times in 3 * list(zip(ways, seconds, strict=True)):
            times.append(hyperball("centrality", graph, *job, threads=threads, launcher=on_ranks(count)).compute)
            tables.append(last_scores())
        one, *others = map(statistics.median, seconds)
        same = "yes" if all(np.array_equal(table, tables[0]) for table in tables) else "no"
        ratios = [f"{one / other:.2f}" for other in others]
        yield [graph.name.split(".")[0], " ".join(map(str, job)), f"{one:.2f} s", *ratios, same]


def hosts() -> Iterator[list[str]]:
    graph = WORK / "hosts.hbg"
    limited = within(1.5)
    try:
        made = wall_seconds([*limited, "generate", "hosts", "--node-count", 13_000_000, "-o", graph])
        print(f"Made {graph.stat().st_size / 1e6:,.0f} MB in {made:.0f} s.")
        for title, launcher in [("Free", limited[-1:]), ("1.5 GiB", limited)]:
            runs = [hyperball("centrality", graph, launcher=launcher) for _ in range(3)]
            checked, peaks = watched("centrality", graph, "--check", 200, threads=2, launcher=launcher)
            seconds = statistics.median(run.seconds for run in runs)
            error = float(str(checked.record["check_mean_error"]))
            yield [title, width(checked), f"{seconds:.1f} s", f"{max(peaks) / 2**30:.2f} GiB", f"{error:.2%}"]
    finally:
        graph.unlink(missing_ok=True)


PARTS = {
    "parts": (["Graph", "1 of 256 bytes", "2 of 128", "4 of 64", "`--runs 4` of 64", "4 of 64 say"], parts),
    "ranks": (["Ranks", "`--memory`", "Runs", "Most MB of data", "Most bytes sent, a node"], ranks),
    "searches": (["Graph", "Job", "One thread", "Speed-up by two ranks", "By two threads", "Same bytes"], searches),
    "hosts": (["Memory", "Runs", "Whole process", "Data memory", "Mean error"], hosts),
}

if __name__ == "__main__":
    for part in chosen_parts(list(PARTS)):
        header, rows_of_part = PARTS[part]
        print_table(header, rows_of_part())
