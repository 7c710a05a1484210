"""Betweenness where lengths are 0, tiny or huge, and with zones: against an enumeration of all simple paths."""

import csv
import io
import itertools
import random
from collections import Counter, defaultdict
from fractions import Fraction

from harness import CommandTest


def simple_paths(arcs, path, length, zones):
    yield path, length
    for (a, b), step in arcs.items():
        if a == path[-1] and b not in path and (len(path) == 1 or a > zones):
            yield from simple_paths(arcs, (*path, b), length + step, zones)


def enumerated(arcs, zones=0):
    """The betweenness of nodes and of arcs, and each node's sum of distances."""
    nodes, edges, distances = Counter(), Counter(), Counter()
    for source in {node for arc in arcs for node in arc}:
        found = defaultdict(list)
        for path, length in simple_paths(arcs, (source,), 0, zones):
            found[path[-1]].append((length, path))
        for target, paths in found.items():
            shortest = [path for length, path in paths if length == min(paths)[0]]
            distances[target] += min(paths)[0]
            for path in shortest:
                nodes.update(dict.fromkeys(path[1:-1], Fraction(1, len(shortest))))
                edges.update(dict.fromkeys(itertools.pairwise(path), Fraction(1, len(shortest))))
    return nodes, edges, distances


def network(draw, both_ways):
    """The arcs of length 0 form a forest, and so no cycle."""
    arcs = {}
    for _ in range(13):
        a, b = draw.sample(range(1, 9), 2)
        arcs[a, b] = draw.choice([1, 1, 2, 3])
        if both_ways:
            arcs[b, a] = arcs[a, b]
    for node in draw.sample(range(2, 9), 4):
        a, b = draw.sample([node, draw.randrange(1, node)], 2)
        arcs[a, b] = 0
        if both_ways or draw.random() < 0.5:
            arcs[b, a] = 0
    return arcs


class Tests(CommandTest):
    def agrees(self, found, expected, scale=1):
        self.assertLessEqual({str(key) for key, value in expected.items() if value}, found.keys())
        for key, value in found.items():
            self.assertAlmostEqual(value, {str(k): v for k, v in expected.items()}.get(key, 0) * scale, 9, key)

    def test_arcs_of_length_0_are_counted_like_any_other(self):
        for seed in range(16):
            both_ways = seed % 2 == 1
            arcs = network(random.Random(seed), both_ways)
            nodes, edges, _ = enumerated(arcs)
            # Tenths do not add up exactly, and must tie all the same.
            name = self.write("g.txt", "".join(f"{a} {b} {length / 10}\n" for (a, b), length in arcs.items()))
            with self.subTest(seed):
                found = self.scores(name, "--lengths -m betweenness", "--undirected" * both_ways)["betweenness"]
                self.agrees(found, nodes, 0.5 if both_ways else 1)
                table = self.call("centrality --lengths -m edge_betweenness", name).stdout
                rows = list(csv.reader(io.StringIO(table), delimiter="\t"))[1:]
                self.agrees({f"({a}, {b})": float(value) for a, b, value in rows}, edges)

    def test_no_path_passes_through_a_zone(self):
        for seed in range(8):
            arcs = network(random.Random(seed), seed % 2 == 1)
            head = f"<NUMBER OF NODES> 8\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> {len(arcs)}\n<END OF METADATA>\n"
            name = self.write("a_net.tntp", head + "".join(f"{a} {b} 900 {d} 1 ;\n" for (a, b), d in arcs.items()))
            for flag, lengths in [("--lengths", arcs), ("", dict.fromkeys(arcs, 1))]:
                with self.subTest(seed=seed, flag=flag):
                    nodes, _, distances = enumerated(lengths, zones=2)
                    table = self.scores(name, flag, "-m betweenness,distance_sum")
                    self.agrees(table["betweenness"], nodes)
                    self.agrees(table["distance_sum"], distances)
                    result = self.json("distances", name, flag)
                    self.assertAlmostEqual(result["average_distance"] * result["reachable_pairs"], distances.total())

    def test_a_cycle_of_length_0_is_named(self):
        name = self.write("g.txt", "a b 0\nb c 0\nc a 0\nc d 1\n")
        done = self.call("centrality --lengths -m betweenness", name, status=1)
        self.assertRegex(done.stderr, "cycle ('[abc]' -> ){3}'[abc]'")

    def test_small_differences_are_kept_and_rounding_is_not(self):
        for text, expected in [
            ("s a 500\ns b 500\na b 1e-8\nb a 1e-8\n", {"s": 0, "a": 0, "b": 0}),
            (f"s a {2**40 + 1}\ns b {2**40}\na t 1\nb t 1\n", {"s": 0, "a": 0, "b": 1, "t": 0}),
            ("s a 0.1\na t 0.2\ns t 0.3\n", {"s": 0, "a": 0.5, "t": 0}),
        ]:
            self.assertEqual(
                self.scores(self.write("g.txt", text), "--lengths -m betweenness")["betweenness"], expected
            )
