"""What the end-to-end benchmarks share: the program, the graphs, timing and tables."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("HYPERBALL", ROOT / "build/hyperball"))
DATA = Path(os.environ.get("HYPERBALL_TEST_DATA", ROOT / "../shared/data"))
WORK = Path(os.environ.get("HYPERBALL_BENCH_WORK", ROOT / "build/bench-work"))
THREADS = 2

Word = str | int | Path


@dataclass
class Run:
    """One run of hyperball: the whole process's seconds, and its own account."""

    seconds: float
    load: float
    compute: float
    write: float
    peak_bytes: int
    record: dict[str, object]

    def of_ranks(self, key: str) -> list[int]:
        """One of the figures that each rank records. Empty for a single process."""
        return [rank[key] for rank in cast(list[dict[str, int]], self.record.get("ranks", []))]


def wall_seconds(command: Sequence[Word]) -> float:
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stderr[-2000:]}")
    return seconds


def hyperball(*words: Word, threads: int = THREADS, launcher: Sequence[Word] = (PROGRAM,)) -> Run:
    """Runs centrality or distances on the CPU. The table goes to WORK/scores.npy unless the words say otherwise."""
    WORK.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder) / "stats.json"
        output: list[Word] = [] if "-o" in words else ["-o", WORK / "scores.npy"]
        seconds = wall_seconds([*launcher, *words, *output, "--device", "cpu", "--threads", threads, "--stats", stats])
        record = json.loads(stats.read_text())
    parts = record["seconds"]
    return Run(seconds, parts["load"], parts["compute"], parts["write"], record["peak_bytes"], record)


def median_run(*words: Word, threads: int = THREADS, repeats: int = 5) -> Run:
    runs = [hyperball(*words, threads=threads) for _ in range(repeats)]
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)


def can_run_ranks() -> bool:
    """If not, it says why."""
    consent = ["OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"]
    if not PROGRAM.with_name("hyperball-mpi").exists() or not shutil.which("mpirun"):
        print("This part needs hyperball-mpi; run make mpi.")
    elif os.geteuid() == 0 and any(os.environ.get(name) != "1" for name in consent):
        print(f"This part is skipped: mpirun refuses root unless {' and '.join(consent)} are 1.")
    else:
        return True
    return False


def on_ranks(count: int) -> list[Word]:
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", count, PROGRAM.with_name("hyperball-mpi")]


def within(gibibytes: float) -> list[Word]:
    """The program, under a limit on data memory that the system enforces."""
    return ["prlimit", f"--data={int(gibibytes * 2**30)}", PROGRAM]


def generated(name: str, *recipe: Word) -> Path:
    """A generated graph, made on first use."""
    path = WORK / name
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        wall_seconds([PROGRAM, "generate", *recipe, "-o", path])
    return path


def kronecker(scale: int, ending: str = "txt") -> Path:
    return generated(f"kron{scale}.{ending}", "kronecker", "--scale", scale, "--degree", 16)


def converted(source: Path, name: str, *flags: Word) -> Path:
    path = WORK / name
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        wall_seconds([PROGRAM, "convert", source, path, *flags])
    return path


def bare_arcs(source: Path, name: str) -> Path:
    """An edge list without comment lines, which the peers cannot skip."""
    if not (WORK / name).exists():
        text = source if source.suffix == ".txt" else converted(source, "commented-" + name)
        with text.open() as lines, (WORK / name).open("w") as file:
            file.writelines(line for line in lines if not line.startswith("#"))
    return WORK / name


def public(name: str) -> Path:
    if not DATA.is_dir():
        sys.exit("set HYPERBALL_TEST_DATA to the folder of public graphs")
    return DATA / name


def chosen_parts(usual: list[str], others: Sequence[str] = ()) -> list[str]:
    """The parts that the command line names, or else the usual ones."""
    if not set(sys.argv[1:]) <= {*usual, *others}:
        sys.exit(f"the parts are {', '.join([*usual, *others])}")
    return sys.argv[1:] or usual


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Markdown, a row at a time."""
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header), flush=True)
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
