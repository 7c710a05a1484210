"""Reading a 16-million-arc edge list, beside NetworKit, igraph and Parquet; writing a million rows; opening a .hbg.

All three readers get the same plain file, already in the page cache, and two threads if they can use them.
"""

import importlib
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from harness import THREADS, WORK, bare_arcs, converted, hyperball, kronecker, median_run, print_table, public


def peer_readers(path: Path) -> dict[str, Callable[[], int]]:
    """Each returns the number of arcs that it read."""
    igraph = importlib.import_module("igraph")
    networkit = importlib.import_module("networkit")
    networkit.setNumberOfThreads(THREADS)
    reader = networkit.graphio.EdgeListReader("\t", 0, continuous=True, directed=True)
    return {
        "igraph": lambda: int(igraph.Graph.Read_Edgelist(str(path), directed=True).ecount()),
        "NetworKit": lambda: int(reader.read(str(path)).numberOfEdges()),
    }


def reading() -> None:
    path = bare_arcs(kronecker(20), "kron20.arcs")
    arcs = path.read_bytes().count(b"\n")
    ours = median_run("centrality", path, "-m", "degree", "--top", 1)
    rows = [["hyperball", f"{ours.load:.2f}", "1", f"{ours.peak_bytes / arcs:.1f}"]]
    for name, read in peer_readers(path).items():
        start = time.perf_counter()
        found = read()
        seconds = time.perf_counter() - start
        if found != arcs:
            raise SystemExit(f"{name} read {found} arcs of {arcs}")
        rows.append([name, f"{seconds:.2f}", f"{seconds / ours.load:.1f}", ""])
    print_table(["Reader", "Seconds", "Times hyperball's", "Peak bytes an arc, labels included"], rows)


def columnar() -> None:
    """The same arcs as pyarrow writes them by default, in turns with the text."""
    text = bare_arcs(kronecker(20), "kron20.arcs")
    csv = importlib.import_module("pyarrow.csv")
    table = csv.read_csv(text, csv.ReadOptions(column_names=["src", "dst"]), csv.ParseOptions(delimiter="\t"))
    paths = [text, WORK / "kron20.parquet", WORK / "kron20.feather"]
    importlib.import_module("pyarrow.parquet").write_table(table, paths[1])
    importlib.import_module("pyarrow.feather").write_feather(table, paths[2])
    turns = [[hyperball("centrality", path, "-m", "degree", "--top", 1).load for path in paths] for _ in range(15)]
    rows = [
        [path.name, f"{median(turn[i] for turn in turns):.2f}", f"{median(turn[i] / turn[0] for turn in turns):.2f}"]
        for i, path in enumerate(paths)
    ]
    print_table(["16 million arcs from", "Seconds", "Times the text's"], rows)


def writing() -> None:
    graph = converted(kronecker(20), "kron20.hbg")
    rows = []
    for ending in ("tsv", "csv", "json", "npy", "parquet", "tsv.zst", "tsv.gz"):
        run = hyperball("centrality", graph, "-o", WORK / f"scores.{ending}")
        rows.append([ending, f"{run.write:.3f}", f"{run.compute:.2f}"])
    print_table(["2²⁰ rows as", "Seconds to write", "Seconds to compute"], rows)


def storing() -> None:
    rows = []
    for name, source in (("cnr-2000", public("cnr-2000")), ("kron20", kronecker(20))):
        path = converted(source, f"{name}.hbg")
        opening = median_run("centrality", path, "-m", "degree", "--top", 1).load
        rows.append([name, f"{opening:.3f}"])
    print_table(["Stored graph", "Seconds to open and check"], rows)


if __name__ == "__main__":
    reading()
    columnar()
    writing()
    storing()
