"""Real graphs against exact results that were computed elsewhere, and a generated stand-in for each."""

import os

from harness import CommandTest
from references import DATA, SMALL, crawl, crawl_arcs, public, small_crawl


def reached(arcs, start):
    successors, found, todo = {}, {start}, [start]
    for source, target in arcs:
        successors.setdefault(source, []).append(target)
    while todo:
        new = set(successors.get(todo.pop(), [])) - found
        found |= new
        todo += new
    return found


def statistics_of(pairs):
    """The average distance, the spid and the effective diameter."""
    counts = [(t, pairs[t] - pairs[t - 1]) for t in range(1, len(pairs))]
    mean = sum(t * count for t, count in counts) / (pairs[-1] - pairs[0])
    variance = sum((t - mean) ** 2 * count for t, count in counts) / (pairs[-1] - pairs[0])
    t, count = next((t, count) for t, count in counts if pairs[t] >= 0.9 * pairs[-1])
    return {
        "average_distance": mean,
        "spid": variance / mean,
        "effective_diameter": t - (pairs[t] - 0.9 * pairs[-1]) / count,
    }


class Tests(CommandTest):
    def large_crawls(self):
        return [crawl(self.folder, 60_000), *(reference.path for reference in public("cnr-2000"))]

    def test_exact_reproduces_every_score_and_statistic_slow(self):
        # The web crawl takes minutes.
        files = [*SMALL, *(["cnr-2000"] if "HYPERBALL_LONG_TESTS" in os.environ else [])]
        for graph in [small_crawl(self.folder), *public(*files)]:
            found = self.scores(graph.path, "--counter exact -m harmonic,distance_sum,reach")
            for measure, expected in graph.scores.items():
                self.assert_close(found[measure], expected, 1e-8 if measure == "harmonic" else 0)
            found = self.json("distances", graph.path, "--counter exact")
            self.assertEqual((found["neighbourhood_function"], found["diameter"]), (graph.pairs, len(graph.pairs) - 1))
            expected = statistics_of(graph.pairs)
            self.assert_close({key: found[key] for key in expected}, expected)

    def test_estimates_match_the_statistics_of_a_crawl_slow(self):
        bound = 3 * 1.15 / 512**0.5
        for graph in [small_crawl(self.folder), *public("cnr-2000")]:
            found, expected = self.json("distances", graph.path, "--counter strata"), statistics_of(graph.pairs)
            self.assert_close(found["neighbourhood_function"], graph.pairs, bound)
            for key in ["average_distance", "effective_diameter"]:
                self.assert_close([found[key]], [expected[key]], bound)

    def test_the_largest_strong_component_of_a_crawl_slow(self):
        arcs = set(crawl_arcs(4000))
        core = reached(arcs, 0) & reached([arc[::-1] for arc in arcs], 0)
        self.assertGreater(len(core), 2000)
        cases = [(crawl(self.folder, 4000), len(core), sum(u in core and v in core for u, v in arcs))]
        for path, *counts in cases + [(graph.path, 112_023, 1_646_332) for graph in public("cnr-2000")]:
            info = self.json("info", path, "--component largest-strong")
            self.assertEqual([info["nodes"], info["arcs"] + info["self_loops"]], counts)
            found = self.json("distances", path, "--component largest-strong --runs 2")
            self.assert_close([found["reachable_pairs"]], [counts[0] * (counts[0] - 1)], 1e-3)
        if DATA.is_dir():
            # The published figures are estimates themselves, with deviations of about 3%, 2% and 1.5%.
            self.assert_close([found["spid"]], [2.50], 0.07)
            self.assert_close([found["average_distance"], found["effective_diameter"]], [15.95, 23.82], 0.03)

    def test_the_refined_top_is_the_exact_top_slow(self):
        for graph in [small_crawl(self.folder), *public(*SMALL, "cnr-2000")]:
            exact = graph.scores["harmonic"]
            found = self.scores(graph.path, "--counter strata --top 100 --refine")["harmonic"]
            self.assert_close(found, sorted(exact.values(), reverse=True)[:100], 1e-8)
            self.assert_close(found, {node: exact[node] for node in found}, 1e-8)

    def test_a_crawl_gives_the_same_bytes_with_and_without_sweeps_slow(self):
        for path in self.large_crawls():
            job = ["centrality", path, "-m harmonic,reach --device cpu"]
            self.assertEqual(self.stats(*job, "-o swept.npy")["counter"], "strata")
            self.call(*job, "--spill --threads 3 -o filtered.npy")
            self.assertEqual((self.folder / "swept.npy").read_bytes(), (self.folder / "filtered.npy").read_bytes())

    def test_memory_stays_within_two_rows_a_node_slow(self):
        for path in self.large_crawls():
            job = "-m harmonic,closeness,lin,reach,distance_sum --device cpu --threads 2 -o a.tsv"
            stats = self.stats("centrality", path, job)
            # The allowance is for the program, and for buffers that stop growing with the graph.
            allowance = min(50e6, 12e6 + 150 * stats["nodes"])
            self.assertLess(stats["peak_bytes"], stats["nodes"] * (2 * 256 + 64) + stats["arcs"] * 9 + allowance)
