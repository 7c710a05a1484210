"""Distances by length: where lengths come from, the estimate and its stated error, radii, edges and diameters."""

import heapq
import json
import math
import random
import statistics

from harness import ROOT, CommandTest, columns_of

EDGES = '<edge source="a" target="b">{}</edge>\n<edge source="b" target="c">{}</edge>'
GRAPHML = f"""<graphml><key id="w" for="edge" attr.name="weight"/><key id="l" for="edge" attr.name="length"/>
<graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>\n{EDGES}</graph></graphml>"""
GEXF = f"""<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="cost"/>
</attributes><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>\n{EDGES}</edges></graph></gexf>"""
GML = "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ]\n"
GML += "edge [ source 1 target 2 {} ]\nedge [ source 2 target 3 {} ] ]"
DATA = '<data key="w">9</data><data key="l">{}</data>'
VALUE = '<attvalues><attvalue for="0" value="{}"/></attvalues>'
TNTP = (
    "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n~\tInit node\tTerm node\tCapacity\tLength (ft)\t;\n"
)


def streets(side, seed):
    """A grid with gaps and one-way streets, as {node: {successor: length}}."""
    draw = random.Random(seed)
    arcs = {node: {} for node in range(side * side)}
    for node in arcs:
        for other in [node + 1] * (node % side < side - 1) + [node + side] * (node + side in arcs):
            length, kind = draw.uniform(1, 9), draw.random()
            if kind < 0.9:
                arcs[node][other] = length
            if 0.05 < kind < 0.95:
                arcs[other][node] = length
    return arcs


def distances_from(arcs, source):
    found, queue = {}, [(0, source)]
    while queue:
        distance, node = heapq.heappop(queue)
        if node not in found:
            found[node] = distance
            for other, length in arcs[node].items():
                heapq.heappush(queue, (distance + length, other))
    return found


class Tests(CommandTest):
    def save(self, arcs):
        return self.write("g.txt", "".join(f"{u} {v} {length!r}\n" for u in arcs for v, length in arcs[u].items()))

    def test_lengths_are_found_in_every_format_and_must_be_there_slow(self):
        for text, flags, fault in [
            ("u,v,key,weight,length\n1,2,0,9,2\n1,2,1,9,7\n2,3,0,9,{}\n", "", "line 4"),
            ("u,v,queue_length,length\n1,2,9,2\n2,3,9,{}\n", "", "line 3"),
            ("u,v,length,Free Time\n1,2,9,2\n2,3,9,{}\n", "--weight-attribute free_time", "line 3"),
            ("from,to,lanes,travelTime\n1,2,9,2\n2,3,9,{}\n", "", "line 3"),
            ("1 2 {{'weight': 9, 'length': 2}}\n2 3 {{'length': {}}}\n", "", "line 2"),
            ("p sp 3 2\na 1 2 2\na 2 3 {}\n", "", "line 3"),
            (TNTP + "1 2 9 2 ;\n2 3 9 {} ;\n", "", "line 6"),
            (GRAPHML.format(DATA.format(2), DATA), "", "line 4"),
            (GRAPHML.format(DATA.format(2), DATA).replace("length", "metres"), "--weight-attribute metres", "line 4"),
            (GEXF.format(VALUE.format(2), VALUE), "", "line 4"),
            (GML.format("weight 9 distance 2", "distance {} weight 9"), "", "line 3"),
        ]:
            with self.subTest(text=text):
                job = ["--lengths -m distance_sum g", flags]
                self.write("g", text.format(3))
                self.assertEqual(list(self.scores(*job)["distance_sum"].values()), [0, 2, 8])
                for bad in ["-1", "inf"]:
                    self.write("g", text.format(bad))
                    self.refused(1, fault, "centrality", *job)
        for text in [GRAPHML.format(DATA.format(2), ""), GEXF.format(VALUE.format(2), ""), GML.format("cost 2", "")]:
            self.refused(1, "the length is missing", "centrality --lengths", self.write("g", text))

    def test_a_named_attribute_is_taken_or_refused(self):
        self.write("g.csv", "u,v,weight,cap\n1,2,1,3\n1,3,1,1\n")
        self.assertEqual(
            self.scores("g.csv -m pagerank --weighted --weight-attribute cap"),
            self.scores("g.csv -m pagerank --weighted --columns u,v,cap"),
        )
        self.call("convert g.csv g.hbg")
        self.assertIn("taken as the lengths", self.call("centrality --lengths g.hbg").stderr)
        for name in ["g.csv", "g.hbg", self.write("g.txt", "1 2 3\n"), self.write("g.gr", "p sp 2 1\na 1 2 2\n")]:
            self.refused(1, "'metres'", "centrality --lengths --weight-attribute metres", name)

    def test_a_few_remote_or_close_nodes_do_not_mislead_the_estimate_slow(self):
        arcs = streets(30, 5)
        arcs[450]["island"] = 1e8
        arcs["island"] = {450: 1e8}
        self.save(arcs)
        stats = self.stats("centrality g.txt --lengths -m closeness --registers 64 --check 50")
        self.assertLess(stats["check_mean_error"], 1e-3)
        pairs = sorted(d for node in arcs for d in distances_from(arcs, node).values())
        truth = self.json("distances g.txt --lengths")
        self.assertAlmostEqual(truth["effective_diameter"] / pairs[int(0.9 * len(pairs))], 1, delta=1 / 256)
        found = self.json("distances g.txt --lengths --registers 64 --runs 20")
        for key in ["average_distance", "effective_diameter"]:
            self.assertLess(abs(found[key] - truth[key]), 4 * found[f"{key}_se"], key)

        stars = [f"h{hub} {hub}-{leaf} {1 + hub + leaf / 999}" for hub in range(3) for leaf in range(999)]
        self.write("stars", "\n".join([*stars, "h0 h1 5", "h1 h2 5", "h2 twin 0.0001\n"]))
        best = self.scores("stars --undirected --lengths --registers 64 --top 2 --refine")["harmonic"]
        self.assertEqual(set(best), {"h2", "twin"})

    def test_a_stored_graph_says_how_its_repeats_were_merged(self):
        stored = ROOT / "tests/io/version2.hbg"
        self.assert_close(self.scores(stored, "--lengths -m distance_sum")["distance_sum"], [2, 1.5, 7.5])
        self.assert_close(self.scores(stored, "--lengths --undirected -m eccentricity")["eccentricity"], [4.5, 3, 4.5])
        self.refused(1, "only the shortest", "centrality --weighted -m pagerank", stored)
        self.refused(1, "were added up", "centrality --lengths", ROOT / "tests/io/version1.hbg")
        self.call("convert --lengths", self.write("g.txt", "a b 1.5\nb a 2\nb c 3\nb c 4\nc c 5\n"), "g.hbg")
        self.assertEqual((self.folder / "g.hbg").read_bytes(), stored.read_bytes())

    def test_a_length_of_zero_gets_a_notice(self):
        done = self.call("centrality --lengths -m harmonic,reach", self.write("g", "1 2 0\n2 3 2\n"))
        self.assertEqual(done.stdout, "node\tharmonic\treach\n1\t0\t1\n2\t0\t2\n3\t1\t3\n")
        self.assertIn("distance 0", done.stderr)

    def test_unit_lengths_give_the_results_without_lengths(self):
        self.save({u: dict.fromkeys(row, 1) for u, row in streets(7, 1).items()})
        job = "g.txt -m harmonic,lin,discounted,eccentricity,betweenness --discount 1,0.5,0.2 --radius 3,all"
        by_length = self.scores(job, "--lengths")
        for name, column in self.scores(job).items():
            self.assert_close(by_length[name], column)
        by_length = self.json("distances g.txt --lengths")
        for key, value in self.json("distances g.txt").items():
            self.assertAlmostEqual(by_length[key], value, msg=key)

    def test_the_estimate_is_unbiased_and_knows_its_error_slow(self):
        arcs = streets(40, 2)
        self.save(arcs)
        weights = {node: node % 4 for node in arcs}
        self.write("w.txt", "".join(f"{node} {weight}\n" for node, weight in weights.items() if node % 4 != 1))
        job = "g.txt --lengths -m harmonic,mean_distance --direction out --node-weights w.txt"
        exact = self.scores(job)
        for node in [100, 821]:
            expected = sum(weights[other] / d for other, d in distances_from(arcs, node).items() if d > 0)
            self.assertAlmostEqual(exact["harmonic"][str(node)], expected)
        job += " --registers 64"
        many = self.scores(job, "--runs 100")
        for measure, column in exact.items():
            errors = many[f"{measure}_se"]
            deviations = [(many[measure][v] - x) / errors[v] for v, x in column.items() if errors[v] > 1e-9]
            # Nodes err together, so a run of them is worth some tens of independent ones.
            self.assertLess(abs(statistics.mean(deviations)), 1.5)
            self.assertTrue(0.4 < math.sqrt(statistics.mean(z * z for z in deviations)) < 2, measure)
        stats = self.stats("centrality", job, "--check 2000")
        self.assertTrue(0.3 < stats["check_mean_error"] / stats["typical_error"] < 1.5, stats)
        self.assertLessEqual(self.stats("centrality", job, "--error 0.5%")["measured_error"], 0.005)
        best = self.scores(job, "--top 5 --refine")["harmonic"]
        self.assertEqual(list(best), sorted(exact["harmonic"], key=exact["harmonic"].get, reverse=True)[:5])
        truth = self.json("distances g.txt --lengths")
        found = self.json("distances g.txt --lengths --counter hll --registers 64 --runs 30")
        for key in ["average_distance", "effective_diameter", "harmonic_diameter", "spid"]:
            self.assertLess(abs(found[key] - truth[key]), 4 * found[f"{key}_se"], key)
        self.assert_close([found["diameter"], found["radius"]], [truth["diameter"], truth["radius"]])

    def test_no_result_by_length_depends_on_the_threads_slow(self):
        self.save(streets(20, 3))
        for job in [
            "centrality -m lin,eccentricity,betweenness --radius 20,all --counter hll --registers 32 --runs 2",
            "centrality -m edge_betweenness --samples 50",
            "distances --counter hll --registers 32",
            "distances --max-distance 12.5",
            "report --top 3",
        ]:
            outputs = {self.call(job, "g.txt --lengths --threads", threads).stdout for threads in [1, 3]}
            self.assertEqual(len({text.replace("--threads 3", "--threads 1") for text in outputs}), 1, job)

    def test_path_counts_by_length_do_not_overflow(self):
        # 1,100 diamonds in a row have 2^1100 shortest paths.
        links = [(3 * i + u, 3 * i + v) for i in range(1100) for u, v in [(0, 1), (0, 2), (1, 3), (2, 3)]]
        self.write("g", "".join(f"{u} {v} 0.1\n" for u, v in links))
        self.write("n", "1\n1650\n")
        job = "g -m betweenness --nodes n --samples 40 --uniform --seed 2"
        self.assert_close(self.scores(job, "--lengths")["betweenness"], self.scores(job)["betweenness"])

    def test_edges_are_written_in_every_form_and_sampled_without_bias_slow(self):
        self.write("g", "a b\nb c\n")
        job = "centrality g -m edge_betweenness --undirected"
        self.assertEqual(self.call(job).stdout, "source\ttarget\tedge_betweenness\na\tb\t2\nb\tc\t2\n")
        for name in ["e.json", "e.npy", "e.csv"] * 2:
            self.call(job, "--top 1 -o", name)
        edge = {"source": "a", "target": "b", "edge_betweenness": 2}
        self.assertEqual(json.loads((self.folder / "e.json").read_text()), [edge])
        self.assertIn(b"a\0\0\0b\0\0\0\0\0\0\0\0\0\0@", (self.folder / "e.npy").read_bytes())
        self.refused(2, "no measure of nodes", "centrality g -m edge_betweenness,degree")
        # A source adds 2 or 1 to an edge, and the population is 3.
        firsts = {self.call(job, "--samples 1 --uniform --seed", seed).stdout.split()[6] for seed in range(12)}
        self.assertEqual(firsts, {"3", "1.5"})

    def test_a_spent_budget_is_reported(self):
        self.write("ring.txt", "".join(f"{i} {(i + 1) % 600}\n" for i in range(600)))
        job = "ring.txt --undirected --counter hll --registers 16"
        self.assertIn("raise --searches", self.call("distances", job).stderr)
        found = self.json("distances", job)
        self.assertEqual((found["diameter"], found["diameter_exact"]), (300, False))
        self.assertEqual(len(found["neighbourhood_function"]), 301)
        self.assertTrue(self.json("distances", job, "--searches all")["diameter_exact"])
        done = self.call("centrality -m eccentricity", job, "--searches 20")
        self.assertRegex(done.stderr, r"lower bound for 5\d\d nodes")
        done = self.call("centrality -q -m eccentricity", job)
        self.assertEqual((set(columns_of(done.stdout)["eccentricity"].values()), done.stderr), ({300}, ""))

    def test_refining_a_mesh_rules_out_most_candidates_unseen_slow(self):
        self.save(streets(110, 4))
        for measure in ["harmonic", "mean_distance"]:
            job = f"g.txt -m {measure} --top 10"
            stats = self.stats("centrality -o best.tsv", job, "--counter strata --registers 64 --refine")
            found = columns_of((self.folder / "best.tsv").read_text())[measure]
            self.assert_close(found, self.scores(job, "--counter exact")[measure])
            self.assertLess(stats["checked"], 6000)
