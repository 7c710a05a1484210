"""hyperball against itself: counters, row widths, threads, instruction sets, sparse rounds, refining, weights, storage
and memory.
"""

import shutil
import statistics
from collections.abc import Iterator, Sequence
from itertools import pairwise

from harness import WORK, Run, Word, converted, hyperball, kronecker, print_table, public

REPEATS = 9


def pair(first: Sequence[Word], second: Sequence[Word], second_threads: int = 2) -> tuple[Run, Run]:
    """Of several turns, the one with the median ratio. Each has its own seed, on which the number of rounds depends."""
    runs = [
        (
            hyperball("centrality", *first, "--seed", seed),
            hyperball("centrality", *second, "--seed", seed, threads=second_threads),
        )
        for seed in range(REPEATS)
    ]
    middle = statistics.median_low(b.seconds / a.seconds for a, b in runs)
    return next((a, b) for a, b in runs if b.seconds / a.seconds == middle)


def row(job: str, change: str, base: float, other: float) -> list[str]:
    return [job, change, f"{base:.2f} s", f"{other:.2f} s", f"{other / base:.2f}"]


def ratios() -> Iterator[list[str]]:
    web, kron, roads = public("cnr-2000"), kronecker(20), public("USA-road-d.NY.gr.gz")
    for name, graph in [("cnr-2000", web), ("kron20", kron), ("New York", roads)]:
        a, b = pair([graph, "--counter", "deck"], [graph, "--counter", "strata"])
        yield row(f"{name}, `deck`", "`strata`", a.seconds, b.seconds)
    a, b = pair([web], [web, "--registers", 64])
    yield row("cnr-2000", "`--registers 64`", a.seconds, b.seconds)
    for name, graph in [("cnr-2000", web), ("New York", roads)]:
        job: list[Word] = [graph, "--counter", "strata"] if graph == roads else [graph]
        a, b = pair(job, job, second_threads=1)
        yield row(name, "One thread", a.seconds, b.seconds)
    a, b = pair([web], [web, "--check", 100])
    yield row("cnr-2000", "`--check 100`", a.seconds, b.seconds)
    if a.record["simd"] == "avx512":
        a, b = pair([web], [web, "--simd", "avx2"])
        yield row("cnr-2000", "`--simd avx2`", a.seconds, b.seconds)
    a, b = pair([web, "--top", 100], [web, "--top", 100, "--refine"])
    yield row("cnr-2000, `--top 100`", "`--refine`", a.seconds, b.seconds)
    for name, graph in [("cnr-2000", web), ("kron20", kron)]:
        a, b = pair([graph], [converted(graph, f"{name}.hbg")])
        yield row(f"{name}, without loading", "A stored graph", a.compute, b.compute)

    hyperball("centrality", kron, "--top", 1, "-m", "in_degree", "-o", WORK / "hub.tsv")
    path = [(WORK / "hub.tsv").read_text().split()[2], *map(str, range(1 << 20, (1 << 20) + 20000))]
    with kron.open() as source, (WORK / "tailed.txt").open("w") as tailed:
        # The header states the number of arcs.
        for _ in range(2):
            source.readline()
        shutil.copyfileobj(source, tailed)
        tailed.writelines(f"{u}\t{v}\n" for u, v in pairwise(path))
    a, b = pair([kron], [WORK / "tailed.txt"])
    yield row("kron20, without loading", "A path of 20,000 nodes added", a.compute, b.compute)

    for name, weight in [("light", 3), ("heavy", 1 << 40)]:
        (WORK / f"{name}.txt").write_text("".join(f"{node} {weight}\n" for node in range(325557)))
    weighted: list[Word] = [web, "--counter", "hll", "--node-weights"]
    a, b = pair([*weighted, WORK / "light.txt"], [*weighted, WORK / "heavy.txt"])
    yield row("cnr-2000, `hll`, node weights of 3", "Weights of 2⁴⁰", a.compute, b.compute)


def memory() -> Iterator[list[str]]:
    for graph in [public("cnr-2000"), kronecker(20)]:
        run = hyperball("centrality", graph, "-m", "harmonic,closeness,lin,reach,distance_sum")
        bound = int(str(run.record["nodes"])) * (2 * 256 + 64) + int(str(run.record["arcs"])) * 9 + 50e6
        yield [graph.stem, f"{run.peak_bytes / 1e6:.0f} MB", f"{bound / 1e6:.0f} MB"]


if __name__ == "__main__":
    print_table(["Job", "Change", "Without it", "With it", "Times as long"], ratios())
    print_table(["Graph", "Peak memory", "Two rows and 64 bytes a node, 9 bytes an arc, 50 MB"], memory())
