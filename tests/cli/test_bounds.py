"""What the program calls exact is exact, a bound holds, and an interval covers: against plain searches."""

import json
import random
from collections import Counter

from harness import CommandTest, columns_of
from test_measures import searches

ESTIMATES = ["strata --registers 32", "strata --registers 128", "deck --registers 32", "hll --registers 16"]


def shapes(count):
    """Two stars, dense cores with tails, and sparse graphs in pieces. Large balls settle in these."""
    for seed in range(count):
        draw = random.Random(seed)
        nodes = draw.randrange(150, 400)
        hubs = [(hub, draw.randrange(nodes)) for hub in range(draw.randrange(4)) for _ in range(nodes)]
        arcs = hubs + [(draw.randrange(nodes), draw.randrange(nodes)) for _ in range(int(nodes * draw.uniform(0.6, 4)))]
        if seed % 3 == 0:
            arcs = [(leaf % 2, leaf) for leaf in range(2, nodes)] + arcs[-draw.randrange(1, 3) :] * (seed > 3)
        arcs += [(nodes + i - 1, nodes + i) for i in range(draw.randrange(5))]
        yield arcs + [(b, a) for a, b in arcs if seed % 2 or draw.random() < 0.2]


def radius_of(balls):
    """The least eccentricity within any largest strong component."""
    sizes = {node: sum(node in balls[other] for other in ball) for node, ball in balls.items()}
    most = max(sizes.values())
    return min(max(balls[node].values(), default=0) for node, size in sizes.items() if size == most)


class Tests(CommandTest):
    def graph(self, arcs):
        return self.write("graph.txt", "".join(f"{a} {b}\n" for a, b in arcs))

    def test_eccentricities_diameters_and_radii_are_exact_or_bounds_slow(self):
        for seed, arcs in enumerate(shapes(12)):
            balls = dict(searches(arcs))
            exact = {str(node): max(ball.values(), default=0) for node, ball in balls.items()}
            for counter in ["exact", *ESTIMATES]:
                for budget in ["0", "all"]:
                    job = f"{self.graph(arcs)} --counter {counter} --searches {budget} --seed {seed} --threads 1"
                    with self.subTest(job):
                        done = self.call("centrality -m eccentricity --stats stats.json", job)
                        found = columns_of(done.stdout)["eccentricity"]
                        bounds = json.loads((self.folder / "stats.json").read_text()).get("lower_bounds", 0)
                        self.assertEqual([node for node in exact if found[node] > exact[node]], [])
                        self.assertLessEqual(sum(found[node] < exact[node] for node in exact), bounds)
                        result = self.json("distances", job)
                        self.assertLessEqual(result["diameter"], max(exact.values()))
                        self.assertGreaterEqual(result["radius"], radius_of(balls))
                        self.assertLessEqual(result["effective_diameter"], max(exact.values()))
                        for key, value in [("diameter", max(exact.values())), ("radius", radius_of(balls))]:
                            self.assertTrue(result[key] == value or not result[key + "_exact"], key)
                            self.assertTrue(result[key + "_exact"] or budget == "0")

    def test_a_settled_row_is_no_growth(self):
        stars = self.graph([(leaf % 2, leaf) for leaf in range(2, 800)])
        result = self.json("distances --undirected --counter strata --registers 32", stars)
        self.assertEqual((result["diameter"], result["diameter_exact"]), (2, True))
        self.assertEqual(len(result["neighbourhood_function"]), 3)

    def test_runs_remove_the_error_of_balls_that_hardly_grow_after_round_1_slow(self):
        draw = random.Random(0)
        arcs = [(source, 9000 + hub) for hub in range(300) for source in draw.sample(range(9000), 200)]
        arcs += [(draw.randrange(9000), draw.randrange(9000)) for _ in range(60)]
        exact = Counter(d for _, ball in searches(arcs) for d in ball.values())
        # Student's t for 39 degrees of freedom exceeds this once in ten thousand.
        limit = 4.4
        for counter in ["strata", "deck", "hll"]:
            result = self.json("distances --runs 40 --registers 128 --counter", counter, self.graph(arcs))
            within = result["neighbourhood_function"]
            error = result["neighbourhood_function_se"][2]
            self.assertLess(abs(within[2] - within[1] - exact[2]), limit * error, counter)
            self.assertLess(error, exact[2] / 4)

    def test_a_standard_error_of_0_means_exact(self):
        arcs = list(shapes(3))[2] + [(1000 + 3 * i + j, 1001 + 3 * i + j) for i in range(300) for j in range(2)]
        exact = {str(node): 1 + len(ball) for node, ball in searches(arcs)}
        for counter in ESTIMATES:
            table = self.scores(self.graph(arcs), "-m reach --runs 2 --counter", counter)
            sure = [node for node, error in table["reach_se"].items() if error == 0]
            self.assertGreaterEqual(len(sure), 600)
            self.assertEqual([node for node in sure if table["reach"][node] != exact[node]], [])

    def test_tied_components_do_not_depend_on_the_numbering(self):
        for arcs in ["1>2 2>3 3>4", "4>3 3>2 2>1"]:
            self.assertEqual(self.json("distances", self.arcs(arcs))["radius"], 0)
            self.assertIn("4 components tie", self.call("info arcs.txt --component largest-strong").stderr)

    def test_many_small_components_are_exact_within_the_usual_budget(self):
        paths = self.graph([(4 * i + j, 4 * i + j + 1) for i in range(20_000) for j in range(3)])
        found = self.scores(paths, "--undirected -m eccentricity --counter hll --registers 16 --searches 128")[
            "eccentricity"
        ]
        self.assertTrue(list(found.values()) == [3, 2, 2, 3] * 20_000)

    def test_refining_finds_tiny_balls_that_were_counted_short(self):
        # The end of a fork scores 2.8, or 1.9 if it is counted one short. That of a path scores 2.4.
        forks = [(4 * i + a, 4 * i + b) for i in range(2000) for a, b in [(0, 2), (1, 2), (2, 3)]]
        paths = [(4 * i + j, 4 * i + j + 1) for i in range(2000, 2300) for j in range(3)]
        job = "-m discounted --discount 1,0.9,0.5 --counter deck --top 2000 --refine"
        self.assert_close(self.scores(self.graph(forks + paths), job)["discounted"], [2.8] * 2000)

    def test_an_error_that_is_out_of_reach_is_given_up_early(self):
        arcs = list(shapes(2))[1]
        self.write("lengths.txt", "".join(f"{a} {b} {1 + a % 7}\n" for a, b in arcs))
        for job in [f"{self.graph(arcs)} --counter hll", "lengths.txt --lengths"]:
            done = self.call("centrality --registers 32 --error 0.0001% --stats stats.json", job)
            self.assertIn("would take over 10,000", done.stderr)
            self.assertLess(json.loads((self.folder / "stats.json").read_text())["runs"], 20)

    def test_the_effective_diameter_by_length_stays_within_the_longest_distance(self):
        draw = random.Random(0)
        for _ in range(8):
            arcs = "".join(f"{draw.randrange(30)} {draw.randrange(30)} {draw.uniform(1, 7)}\n" for _ in range(20))
            for limit in ["", "--max-distance 7.3"]:
                result = self.json("distances --lengths --alpha 1", self.write("g.txt", arcs), limit)
                self.assertLessEqual(result["effective_diameter"], result["diameter"])
