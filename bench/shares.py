"""Where the processor's time goes in whole runs, from the samples of perf."""

import re
import shutil
import subprocess
from collections import Counter

from harness import PROGRAM, WORK, Word, hyperball, kronecker, print_table, public

# A sample belongs to the first part whose pattern its library or symbol matches.
PARTS = {
    "Idle threads": r"libgomp",
    "System": r"\[k\]",
    "Loading": r"Bv|BitReader|read_resid|merge_parts|Transposition|libz|read_rows|Metis|examine|is_sound|libxxhash"
    r"|NodeIds|build_|Builder|Sorter|radix|RowScanner",
    "Order": r"Forest|best_connected|order_senders|number_in_preorder|GapLists::prefetch",
    "Merging twins": r"TwinSearch|TwinGroups|are_closed_twins|__introsort_loop",
    "Round 1": r"deal_items|unite_items|unite_first|start_counters|first_round",
    "Unions": r"sweep_block|visit_nodes|merge_rows|covers_row|keep_marked|Floor::|settle_row",
    "Estimates and scores": r"estimate_all|grow_block|score_tallies|Members::",
    "Finding arcs": r"filter_batch|Frontier|Batcher|union_round|Schedule|write_steps|GapLists|decode",
    "Rest": r"",
}


def shares(name: str, repeats: int, *words: Word) -> list[str]:
    samples: Counter[str] = Counter()
    data = WORK / "perf.data"
    for _ in range(repeats):
        hyperball("centrality", *words, launcher=["perf", "record", "-F", 5000, "-o", data, PROGRAM])
        report = ["perf", "report", "-i", str(data), "--stdio", "-n", "--sort", "dso,sym"]
        for line in subprocess.run(report, capture_output=True, text=True, check=True).stdout.splitlines():
            if line.strip() and not line.startswith("#"):
                part = next(part for part, pattern in PARTS.items() if re.search(pattern, line))
                samples[part] += int(line.split()[1])
    return [name, *(f"{100 * samples[part] / samples.total():.0f}" for part in PARTS)]


def main() -> None:
    if shutil.which("perf") is None:
        print("This needs perf, which Debian has in linux-perf.")
        return
    crawl = public("cnr-2000")
    # The comparison with WebGraph leaves its files behind.
    form, kron20 = ("BV", WORK / "kron20") if (WORK / "kron20.graph").exists() else ("text", kronecker(20))
    jobs: list[tuple[str, int, list[Word]]] = [
        ("cnr-2000, BV", 5, [crawl]),
        ("The same, 64 registers", 5, [crawl, "--registers", 64]),
        (f"kron20, {form}", 3, [kron20]),
        ("The same, 32 registers", 3, [kron20, "--registers", 32]),
        ("kron22, .hbg", 1, [kronecker(22, "hbg")]),
        ("New York roads", 1, [public("USA-road-d.NY.gr.gz"), "--counter", "strata"]),
        ("astro-ph, exact", 9, [public("astro-ph.graph"), "--counter", "exact"]),
    ]
    print_table(["Graph", *PARTS], (shares(name, repeats, *words) for name, repeats, words in jobs))


if __name__ == "__main__":
    main()
