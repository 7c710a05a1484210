"""Real graphs against exact results that were computed elsewhere, and a generated stand-in for each."""

import math
import os

from harness import CommandTest
from references import SMALL, crawl, crawl_arcs, public, small_crawl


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
    def check_exact(self, graph):
        found = self.scores(graph.path, "--counter exact -m harmonic,distance_sum,reach")
        for measure, expected in graph.scores.items():
            self.assert_close(found[measure], expected, 1e-8 if measure == "harmonic" else 0)
        found = self.json("distances", graph.path, "--counter exact")
        self.assertEqual((found["neighbourhood_function"], found["diameter"]), (graph.pairs, len(graph.pairs) - 1))
        expected = statistics_of(graph.pairs)
        self.assert_close({key: found[key] for key in expected}, expected)

    def check_estimates(self, graph):
        runs = 16
        found = self.json("distances", graph.path, "--counter strata --runs", runs)
        triples = [(found[key], found[key + "_se"], value) for key, value in statistics_of(graph.pairs).items()]
        self.assertEqual(len(found["neighbourhood_function"]), len(graph.pairs))
        triples += zip(found["neighbourhood_function"], found["neighbourhood_function_se"], graph.pairs)
        for estimate, error, exact in triples:
            # Student's t for 15 degrees of freedom exceeds 5.3 once in ten thousand. The bias is at most 0.51 / m.
            self.assertLessEqual(abs(estimate - exact), 5.3 * error + exact * 0.51 / 512)
            self.assertLessEqual(error, exact * 1.15 / math.sqrt(512 * runs))

    def check_largest_component(self, path, nodes, arcs):
        info = self.json("info", path, "--component largest-strong")
        self.assertEqual([info["nodes"], info["arcs"] + info["self_loops"]], [nodes, arcs])
        found = self.json("distances", path, "--component largest-strong --runs 2")
        self.assert_close([found["reachable_pairs"]], [nodes * (nodes - 1)], 1e-3)
        return found

    def check_refined_top(self, graph):
        exact = graph.scores["harmonic"]
        found = self.scores(graph.path, "--counter strata --top 100 --refine")["harmonic"]
        self.assert_close(found, sorted(exact.values(), reverse=True)[:100], 1e-8)
        self.assert_close(found, {node: exact[node] for node in found}, 1e-8)

    def check_sweeps_and_memory(self, path):
        job = ["centrality", path, "-m harmonic,closeness,lin,reach,distance_sum --device cpu"]
        stats = self.stats(*job, "--threads 2 -o swept.tsv")
        self.assertEqual(stats["counter"], "strata")
        # The allowance is for the program, and for buffers that stop growing with the graph.
        allowance = min(50e6, 12e6 + 150 * stats["nodes"])
        self.assertLess(stats["peak_bytes"], stats["nodes"] * (2 * 256 + 64) + stats["arcs"] * 9 + allowance)
        self.call(*job, "--spill --threads 3 -o filtered.tsv")
        self.assertTrue((self.folder / "swept.tsv").read_bytes() == (self.folder / "filtered.tsv").read_bytes())

    def test_a_generated_crawl_has_its_exact_results_slow(self):
        graph = small_crawl(self.folder)
        self.check_exact(graph)
        self.check_estimates(graph)
        self.check_refined_top(graph)
        arcs = set(crawl_arcs(4000))
        core = reached(arcs, 0) & reached([arc[::-1] for arc in arcs], 0)
        self.assertGreater(len(core), 2000)
        self.check_largest_component(graph.path, len(core), sum(u in core and v in core for u, v in arcs))

    def test_a_large_crawl_keeps_to_two_rows_a_node_and_sweeps_change_no_byte_slow(self):
        self.check_sweeps_and_memory(crawl(self.folder, 60_000))

    def test_public_graphs_have_their_exact_scores_and_top_slow(self):
        for graph in public(*SMALL):
            self.check_exact(graph)
            self.check_refined_top(graph)

    def test_cnr_2000_has_its_exact_and_its_published_results_slow(self):
        (graph,) = public("cnr-2000")
        # That takes minutes.
        if "HYPERBALL_LONG_TESTS" in os.environ:
            self.check_exact(graph)
        self.check_estimates(graph)
        self.check_refined_top(graph)
        self.check_sweeps_and_memory(graph.path)
        found = self.check_largest_component(graph.path, 112_023, 1_646_332)
        # The published figures are estimates themselves, with deviations of about 3%, 2% and 1.5%.
        self.assert_close([found["spid"]], [2.50], 0.07)
        self.assert_close([found["average_distance"], found["effective_diameter"]], [15.95, 23.82], 0.03)
