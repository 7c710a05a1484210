"""The distance measures and statistics against breadth-first search and closed forms."""

import math
import random
from collections import Counter

from harness import CommandTest

MEASURES = "harmonic,distance_sum,reach,closeness,lin,mean_distance,effective_closeness,eccentricity,discounted"


def random_arcs(nodes, count, seed):
    draw = random.Random(seed)
    return [(draw.randrange(nodes), draw.randrange(1 + draw.randrange(nodes))) for _ in range(count)]


def searches(arcs, limit=math.inf):
    """For each node, the distance from every other node that reaches it."""
    before = {node: set() for arc in arcs for node in arc}
    for source, target in arcs:
        before[target].add(source)
    for start in before:
        found, layer, distance = {start: 0}, {start}, 0
        while layer and distance < limit:
            distance += 1
            layer = {other for node in layer for other in before[node] if other not in found}
            found.update(dict.fromkeys(layer, distance))
        del found[start]
        yield start, found


def brute_force(arcs, weights=None, limit=math.inf, normalize=False, discount=lambda d: 1 / math.log2(d + 1)):
    weights = weights or {node: 1 for arc in arcs for node in arc}
    n = sum(weights.values())
    table = {name: {} for name in MEASURES.split(",")}
    for node, found in searches(arcs, limit):
        others = sum(weights[other] for other in found)
        reach = others + weights[node]
        s = sum(weights[other] * d for other, d in found.items())
        harmonic = sum(weights[other] / d for other, d in found.items())
        row = [
            harmonic / (n - weights[node]) if normalize else harmonic,
            s,
            reach / n if normalize else reach,
            s and (others**2 / (s * (n - weights[node])) if normalize else 1 / s),
            reach**2 / s if s else 1,
            s and s / others,
            s / n,
            max(found.values(), default=0),
            sum(weights[other] * discount(d) for other, d in found.items()),
        ]
        for column, value in zip(table.values(), row):
            column[str(node)] = value
    return table


class Tests(CommandTest):
    def graph(self, arcs):
        return self.write("graph.txt", "".join(f"{a} {b}\n" for a, b in arcs))

    def assert_table(self, found, expected):
        self.assertEqual(list(found), list(expected))
        for name, column in expected.items():
            with self.subTest(name):
                self.assert_close(found[name], column)

    def test_exact_equals_brute_force(self):
        arcs = random_arcs(150, 260, 1)
        backwards = [(b, a) for a, b in arcs]
        draw = random.Random(2)
        weights = {node: draw.choice([0, 1, 7, 2**40]) for arc in arcs for node in arc}
        self.write("weights.txt", "".join(f"{node} {weight}\n" for node, weight in weights.items()))
        self.write("nodes.txt", "".join(f"{node}\n" for node in weights))
        for flags, expected in {
            "": brute_force(arcs),
            "--direction out --normalize": brute_force(backwards, normalize=True),
            "--undirected --discount quadratic": brute_force(arcs + backwards, discount=lambda d: d**-2),
            "--max-distance 3 --discount exp:0.5": brute_force(arcs, limit=3, discount=lambda d: 0.5**d),
            "--max-distance 0": brute_force(arcs, limit=0),
            "--discount power:1.5": brute_force(arcs, discount=lambda d: d**-1.5),
            "--discount 3,0,2": brute_force(arcs, discount=lambda d: {1: 3, 3: 2}.get(d, 0)),
            "--node-weights weights.txt": brute_force(arcs, weights),
            "--node-weights weights.txt --normalize": brute_force(arcs, weights, normalize=True),
        }.items():
            for way in ["--counter exact", "--counter hll --nodes nodes.txt"]:
                with self.subTest(flags=flags, way=way):
                    self.assert_table(self.scores(self.graph(arcs), "-m", MEASURES, flags, way), expected)

    def test_exact_adds_up_its_batches_slow(self):
        arcs = random_arcs(9000, 8000, 3)
        expected = brute_force(arcs)
        for threads in [1, 2]:
            self.assert_table(self.scores(self.graph(arcs), "-m", MEASURES, "--threads", threads), expected)

    def test_cases_on_which_other_tools_have_failed(self):
        path = self.arcs("0>1 1>2")
        self.assert_close(self.scores(path)["harmonic"], [0, 1, 1.5])
        self.assert_close(self.scores(path, "--direction out")["harmonic"], [1.5, 1, 0])
        self.assertIn("direction out", self.call("centrality", path, "--direction out").stderr)
        self.assert_close(self.scores(self.arcs("0>1 1>2 2>1"), "-m mean_distance")["mean_distance"], [0, 1, 1.5])
        found = self.scores(self.arcs("A>B A>C M>N"), "--undirected -m closeness --normalize")
        self.assert_close(found["closeness"], [1 / 2, 1 / 3, 1 / 3, 1 / 4, 1 / 4])

    def test_flags_reproduce_other_tools(self):
        path = self.write("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n4 4 2\n1 2\n2 3\n")
        for flags, name, expected in [
            ("--normalize", "closeness", [0, 1 / 3, 4 / 9, 0]),
            ("--undirected --normalize", "harmonic", [1 / 2, 2 / 3, 1 / 2, 0]),
            ("--undirected", "mean_distance", [3 / 2, 1, 3 / 2, 0]),
            ("--direction out --normalize", "harmonic", [1 / 2, 1 / 3, 0, 0]),
            ("--direction out", "closeness", [1 / 3, 1, 0, 0]),
        ]:
            self.assert_close(self.scores(path, "-m", name, flags)[name], expected)

    def test_statistics_equal_brute_force(self):
        arcs = random_arcs(200, 420, 4)
        distances = [d for _, found in searches(arcs) for d in found.values()]
        n = len({node for arc in arcs for node in arc})
        within = [n + sum(d <= t for d in distances) for t in range(max(distances) + 1)]
        mean = sum(distances) / len(distances)
        found = self.json("distances", self.graph(arcs), "--alpha 0.5")
        self.assertEqual(found["neighbourhood_function"], within)
        self.assertEqual((found["reachable_pairs"], found["diameter"]), (len(distances), max(distances)))
        self.assertAlmostEqual(found["average_distance"], mean)
        self.assertAlmostEqual(found["spid"], sum((d - mean) ** 2 for d in distances) / sum(distances))
        self.assertAlmostEqual(found["harmonic_diameter"], n * (n - 1) / sum(1 / d for d in distances))
        t, part = divmod(found["effective_diameter"], 1)
        self.assertAlmostEqual(within[int(t)] * (1 - part) + within[int(t) + 1] * part, within[-1] / 2)
        header, *rows = (line.split("\t") for line in self.call("distances graph.txt --table").stdout.splitlines())
        self.assertEqual(header, ["t", "pairs", "cumulative_share", "share"])
        self.assert_close(
            [float(x) for x in rows[2]], [2, within[2], within[2] / within[-1], distances.count(2) / within[-1]]
        )

    def test_statistics_without_a_path_are_null(self):
        found = self.json("distances", self.arcs("1>1 2>2"))
        self.assertEqual((found["neighbourhood_function"], found["diameter"]), ([2], 0))
        self.assertEqual([found[key] for key in ["average_distance", "spid", "harmonic_diameter"]], [None] * 3)

    def test_the_barbell_is_not_cut_short_slow(self):
        self.call("generate barbell --clique 260 --path 10 -o barbell.txt")
        self.assertAlmostEqual(self.json("distances barbell.txt")["effective_diameter"], 10.692, places=3)
        for counter in ["deck", "hll"]:
            self.assertEqual(math.ceil(self.json("distances barbell.txt --counter", counter)["effective_diameter"]), 11)
        self.assertEqual(math.ceil(self.json("distances barbell.txt --threshold 1%")["effective_diameter"]), 1)
        self.assertIn("unsafe", self.call("distances barbell.txt --threshold 1% -q").stderr)
        self.assertIn("error is unknown", self.call("distances barbell.txt --threshold 1%").stderr)

    def test_output_is_the_same_for_any_threads_and_instruction_set_slow(self):
        self.call("generate kronecker --scale 12 --degree 8 -o k.txt")
        sets = self.call("devices").stdout.splitlines()[0].split(",")[-1].split()
        self.assertIn("portable", sets)
        for counter in ["strata", "strata --runs 2 --registers 64", "deck --runs 2 --registers 128", "hll", "exact"]:
            outputs = {
                self.call(
                    "centrality k.txt -m",
                    MEASURES,
                    "--device cpu --counter",
                    counter,
                    "--simd",
                    simd,
                    "--threads",
                    threads,
                ).stdout
                for threads, simd in enumerate([*sets, "auto"], 1)
            }
            self.assertEqual(len(outputs), 1)
        self.assertNotEqual(self.scores("k.txt --counter deck"), self.scores("k.txt --counter deck --seed 1"))

    def test_runs_are_added_until_the_error_is_met_slow(self):
        self.call("generate grid --side 25 -o grid.txt")
        stats = self.stats("centrality grid.txt --counter hll --registers 32 --error 0.7% -o a.tsv")
        self.assertGreater(stats["runs"], 5)
        self.assertLessEqual(stats["measured_error"], 0.007)
        found = self.scores("grid.txt --counter hll --registers 32 --runs", stats["runs"])
        errors = [found["harmonic_se"][node] / value for node, value in found["harmonic"].items()]
        self.assertAlmostEqual(sum(errors) / len(errors), stats["measured_error"], places=6)
        fewer = self.stats("centrality grid.txt --counter hll --registers 32 --runs", stats["runs"] - 1)
        self.assertGreater(fewer["measured_error"], 0.007)
        self.assertIn("bias", self.call("distances grid.txt --counter deck --registers 32 --error 1%").stderr)

    def test_refine_finds_the_exact_top_of_a_grid_slow(self):
        self.call("generate grid --side 110 -o grid.txt")
        exact = self.scores("grid.txt --counter exact")["harmonic"]
        best = sorted(exact.values(), reverse=True)[:100]
        estimated = self.scores("grid.txt --counter deck --top 100")["harmonic"]
        self.assertLess(sum(exact[node] >= best[-1] * (1 - 1e-12) for node in estimated), 100)
        refined = self.scores("grid.txt --counter deck --top 100 --refine")["harmonic"]
        self.assert_close(refined, best)
        self.assert_close(refined, {node: exact[node] for node in refined})

    def test_refine_serves_every_measure(self):
        arcs = random_arcs(400, 1100, 5)
        expected = brute_force(arcs)
        for name, column in expected.items():
            low = name in {"distance_sum", "mean_distance", "effective_closeness", "eccentricity"}
            best = sorted((value for value in column.values() if value > 0), reverse=not low)[:30]
            found = self.scores(self.graph(arcs), "--counter hll --top 30 --refine -m", name)[name]
            self.assert_close(found, best)
        found = self.scores("graph.txt --counter hll --top 5 --refine -m pagerank,harmonic")
        self.assertEqual(list(found["pagerank"]), list(self.scores("graph.txt --top 5 -m pagerank")["pagerank"]))
        self.assert_close(found["harmonic"], {node: expected["harmonic"][node] for node in found["harmonic"]})

    def test_components_equal_brute_force(self):
        for seed in range(4):
            arcs = random_arcs(120, 110 + 40 * seed, seed)
            before = dict(searches(arcs))
            strong = {frozenset([v, *(u for u in before[v] if v in before[u])]) for v in before}
            weak = {frozenset([v, *found]) for v, found in searches(arcs + [(b, a) for a, b in arcs])}
            info = self.json("info", self.graph(arcs))
            self.assertEqual(info["sinks"], len(before.keys() - {a for a, b in arcs if a != b}))
            self.assertEqual(info["max_in_degree"], max(Counter(b for a, b in set(arcs) if a != b).values()))
            for kind, parts in [("strong", strong), ("weak", weak)]:
                largest = max(parts, key=lambda part: (len(part), -min(part)))
                self.assertEqual((info[f"{kind}_components"], info[f"largest_{kind}"]), (len(parts), len(largest)))
                inside = [(a, b) for a, b in arcs if a in largest and b in largest] + [(v, v) for v in largest]
                self.write("weights.txt", "".join(f"{v} {v + 1}\n" for v in before))
                found = self.scores(f"graph.txt --component largest-{kind} --node-weights weights.txt")
                self.assert_close(found["harmonic"], brute_force(inside, {v: v + 1 for v in largest})["harmonic"])

    def test_components_need_no_recursion_slow(self):
        n = 1_000_000
        info = self.json("info", self.graph((i, (i + 1) % n) for i in range(n)))
        self.assertEqual((info["strong_components"], info["largest_strong"]), (1, n))

    def test_the_histogram_counts_every_node(self):
        self.call("generate kronecker --scale 9 --degree 4 -o k.txt")
        scores = self.scores("k.txt -m harmonic,reach")
        header, *rows = (
            line.split("\t") for line in self.call("centrality k.txt -m harmonic,reach --histogram").stdout.splitlines()
        )
        self.assertEqual(header, ["from", "to", "harmonic", "reach"])
        for i, column in enumerate(scores.values(), 2):
            self.assertEqual(sum(int(row[i]) for row in rows), len(column))
            for row in rows:
                low, high = float(row[0]), float(row[1])
                self.assertEqual(int(row[i]), sum(low <= x < high or x == high == 0 for x in column.values()))
