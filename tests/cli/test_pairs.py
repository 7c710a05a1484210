"""Sources, targets, demands and real weights, against an enumeration of all shortest paths."""

import math
import random
import statistics
import subprocess
import unittest
from collections import Counter

from harness import CommandTest, library, mpi_command, mpi_environment
from references import DATA, crawl, crawl_arcs

nx = library("networkx")


def random_graph(seed, nodes=40):
    """With ties, twins, hanging trees and a second component."""
    draw = random.Random(seed)
    graph = nx.gnm_random_graph(nodes // 2, nodes, seed=seed, directed=seed % 2 == 1)
    for node in range(nodes // 2, nodes - 3):
        other = draw.randrange(node)
        if node % 3 == 0:
            graph.add_edges_from([(node, v) for v in graph[other]] + [(u, node) for u, v in graph.edges if v == other])
        if node not in graph:
            graph.add_edge(*draw.sample([node, other], 2))
    nx.add_path(graph, range(nodes - 3, nodes))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    for edge in graph.edges.values():
        edge["weight"] = draw.randint(1, 3)
    return graph


def flows(graph, amounts, weight, radius=math.inf):
    """On nodes and on edges, and the amount without a path."""
    on_nodes, on_edges, stranded = Counter(), Counter(), 0
    for (origin, destination), amount in amounts.items():
        if origin == destination:
            continue
        if (
            not nx.has_path(graph, origin, destination)
            or nx.shortest_path_length(graph, origin, destination, weight) > radius
        ):
            stranded += amount
            continue
        paths = list(nx.all_shortest_paths(graph, origin, destination, weight))
        for path in paths:
            for node in path[1:-1]:
                on_nodes[node] += amount / len(paths)
            for edge in zip(path, path[1:]):
                on_edges[edge if graph.is_directed() else tuple(sorted(edge))] += amount / len(paths)
    return on_nodes, on_edges, stranded


def twin_arcs(first, count):
    """Lines for pages in groups of eight, which the same page links to and of which half link back."""
    for page in range(first, first + count):
        menu = (page - first) // 8 * 7
        yield f"{menu} {page}\n" + (f"{page} {menu}\n" if page % 2 == 0 else "")


def cells(text):
    return [line.split("\t") for line in text.splitlines()[1:]]


@unittest.skipUnless(nx, "NetworkX is not installed")
class Tests(CommandTest):
    def graph(self, graph, lengths=False):
        rows = "".join(f"{u} {v} {length}\n" for u, v, length in graph.edges(data="weight", default=1))
        name = self.write("g.txt", "source target length\n" + rows)
        return f"{name} -q {'' if graph.is_directed() else '--undirected'} {'--lengths' if lengths else ''}"

    def weights(self, name, weights):
        return self.write(name, "".join(f"{node} {weight!r}\n" for node, weight in weights.items()))

    def assert_flows(self, words, expected, share=1):
        for measure, wanted in zip(("betweenness", "edge_betweenness"), expected):
            done = self.call("centrality -m", measure, words)
            found = {
                tuple(map(int, row[:-1])) if len(row) > 2 else int(row[0]): float(row[-1]) for row in cells(done.stdout)
            }
            self.assertLessEqual(wanted.keys(), found.keys())
            self.assert_close(found, {key: wanted[key] * share for key in found})
        return done.stderr

    def test_betweenness_counts_a_pair_by_its_two_weights(self):
        for seed in range(12):
            draw, graph, weight = random.Random(seed), random_graph(seed), "weight" if seed % 4 > 1 else None
            # Either list may be the shorter one, and one weight may dwarf the rest.
            sources, targets = (
                {
                    node: draw.choice([1, draw.random(), 1e17 if seed > 7 and size == 12 else 2])
                    for node in draw.sample(list(graph), size)
                }
                for size in draw.sample([3, 12, len(graph)], 2)
            )
            amounts = {(s, t): a * b for s, a in sources.items() for t, b in targets.items()}
            lists = f" --sources {self.weights('s', sources)} --targets {self.weights('t', targets)}"
            words = self.graph(graph, weight) + lists
            with self.subTest(seed=seed):
                self.assert_flows(words, flows(graph, amounts, weight), 1 if graph.is_directed() else 0.5)

    def test_a_demand_gives_flows_and_the_amount_without_a_path(self):
        for seed in range(12):
            draw, graph, weight = random.Random(seed), random_graph(seed), "weight" if seed % 4 > 1 else None
            origins, destinations = (draw.sample(list(graph), size) for size in draw.sample([5, len(graph)], 2))
            amounts = {(draw.choice(origins), draw.choice(destinations)): draw.randint(1, 99) / 8 for _ in range(90)}
            self.write("od", "".join(f"{o} {d} {amount}\n" for (o, d), amount in amounts.items()))
            radius = 3 if seed > 7 else math.inf
            expected = flows(graph, amounts, weight, radius)
            with self.subTest(seed=seed):
                said = self.assert_flows(
                    f"{self.graph(graph, weight)} --demand od" + " --max-distance 3" * (seed > 7), expected
                )
                self.assertIn(f"of the demand of {sum(amounts.values()):.9g}, {expected[2]:.9g} has no path", said)

    def test_sampled_flows_are_unbiased_and_within_their_errors_slow(self):
        draw, graph = random.Random(1), nx.grid_2d_graph(12, 12)
        words = self.graph(nx.convert_node_labels_to_integers(graph)) + " -m edge_betweenness"
        self.write("od", "".join(f"{o} {draw.randrange(144)} {draw.random()}\n" for o in range(144) for _ in range(20)))
        self.weights("s", {node: draw.random() for node in range(144)})
        for pairs in ("--demand od", "--sources s", "--targets s", "--sources s --uniform"):
            exact = [
                float(row[2]) for row in cells(self.call("centrality", words, pairs.replace("--uniform", "")).stdout)
            ]
            runs = [
                cells(self.call("centrality", words, pairs, "--samples 48 --seed", seed).stdout) for seed in range(20)
            ]
            totals = [sum(float(row[2]) for row in run) for run in runs]
            self.assertLess(abs(statistics.mean(totals) - sum(exact)), 4 * statistics.stdev(totals) / 20**0.5, pairs)
            held = [abs(float(row[2]) - flow) <= 1.96 * float(row[3]) for run in runs for row, flow in zip(run, exact)]
            # The plain estimate's intervals are known to be too narrow.
            if "uniform" not in pairs:
                self.assertGreater(statistics.mean(held), 0.88, pairs)

    def test_no_trip_passes_through_a_zone(self):
        links = "1 2 9 1;\n2 3 9 1;\n1 4 9 2;\n4 3 9 2;\n"
        self.write(
            "n.tntp", f"<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n{links}"
        )
        self.write(
            "t.tntp", "<TOTAL OD FLOW> 18\n<END OF METADATA>\n\nOrigin 1\n 1 : 1; 2 : 5.0;  3 : 8;\nOrigin 3\n1 : 4;\n"
        )
        for lengths in ("", "--lengths"):
            done = self.call("centrality n.tntp -m edge_betweenness --demand t.tntp", lengths)
            self.assertEqual([row[2] for row in cells(done.stdout)], ["5", "8", "0", "8"])
            self.assertIn("of the demand of 18, 4 has no path", done.stderr)
            self.assertIn("1 ends where it starts", done.stderr)
            found = self.call(
                "centrality n.tntp -m nearest_distance,harmonic --sources", self.write("s", "1\n"), lengths
            )
            self.assertEqual(cells(found.stdout)[2][1:], ["4", "0.25"] if lengths else ["2", "0.5"])

    def test_anaheims_zones_send_and_receive_their_trips(self):
        if not DATA.is_dir():
            self.skipTest("the public graphs are not there")
        words = ["--demand", DATA / "Anaheim_trips.tntp", "-m edge_betweenness --lengths"]
        rows = cells(self.call("centrality", DATA / "Anaheim_net.tntp", *words).stdout)
        for end in (0, 1):
            self.assertAlmostEqual(sum(float(row[2]) for row in rows if int(row[end]) <= 38), 104694.4, 6)

    def test_distance_measures_sum_over_the_far_ends(self):
        for seed in range(16):
            draw, graph, weight = random.Random(seed), random_graph(seed), "weight" if seed % 4 > 1 else None
            listed = {
                node: draw.choice([draw.random(), 3]) if seed % 3 else 1
                for node in draw.sample(list(graph), 5 + seed // 8 * 20)
            }
            outward = seed % 8 > 3
            expected = {name: dict.fromkeys(map(str, graph), 0) for name in ("reach_3", "harmonic", "distance_sum")}
            for end, own in listed.items():
                along = graph.reverse() if outward and graph.is_directed() else graph
                for node, distance in nx.shortest_path_length(along, end, weight=weight).items():
                    expected["reach_3"][str(node)] += own * (distance <= 3)
                    expected["harmonic"][str(node)] += own / distance if distance else 0
                    expected["distance_sum"][str(node)] += own * distance
            ends = f"{'--direction out --targets' if outward else '--sources'} {self.weights('s', listed)}"
            # From the sources, by counters and without; from few rows; and rows picked from all.
            for rows, flags in (
                (None, ""),
                (None, "--spill"),
                (list(graph)[:4], "--nodes rows"),
                (list(graph)[::-2], "--nodes rows"),
            ):
                self.write("rows", "".join(f"{node}\n" for node in rows or []))
                found = self.scores(
                    self.graph(graph, weight), "-m reach,harmonic,distance_sum --radius 3,all", ends, flags
                )
                for name, column in expected.items():
                    with self.subTest(seed=seed, rows=rows, column=name):
                        self.assert_close(found[name], {str(node): column[str(node)] for node in rows or graph})

    def test_sources_on_a_long_graph_go_through_the_hierarchy_slow(self):
        side = 150
        self.call("generate grid --side", side, "-o grid.txt")
        draw = random.Random(0)
        listed = {node: draw.random() for node in draw.sample(range(side * side), 3000)}
        words = ["grid.txt -m distance_sum,reach --sources", self.weights("s", listed)]
        self.write(
            "long.txt",
            "".join(f"{line} 1\n" for line in (self.folder / "grid.txt").read_text().splitlines() if line[0] != "#"),
        )
        words[0] = words[0].replace("grid.txt", "long.txt --undirected --lengths")
        self.assertTrue(self.stats("centrality", *words)["hierarchy"])
        found = self.scores(*words)
        self.assertEqual(found, self.scores(*words, "--threads 1"))
        for node in range(0, side * side, 997):
            steps = (abs(node // side - end // side) + abs(node % side - end % side) for end in listed)
            self.assertAlmostEqual(
                found["distance_sum"][str(node)] / sum(map(math.prod, zip(steps, listed.values()))), 1, 12
            )

    def test_the_nearest_source_is_the_first_of_those_that_tie(self):
        for seed in range(12):
            draw, graph, weight = random.Random(seed), random_graph(seed), "weight" if seed % 4 > 1 else None
            for edge in graph.edges.values():
                edge["weight"] -= seed > 7
            listed = draw.sample(list(graph), 4)
            along = graph.reverse() if seed % 3 == 0 and graph.is_directed() else graph
            distances = {end: nx.shortest_path_length(along, end, weight=weight) for end in listed}
            ends = "--direction out --targets s" if seed % 3 == 0 else "--sources s"
            self.write("s", "".join(f"{node}\n" for node in listed))
            done = self.call("centrality -m nearest_distance,nearest", self.graph(graph, weight), ends)
            for node, *found in cells(done.stdout):
                ways = [(known[int(node)], end) for end, known in distances.items() if int(node) in known]
                self.assertEqual(found, list(map(str, min(ways, default=("", "")))), (seed, node))

    def test_lengths_that_differ_by_rounding_tie_for_the_nearest(self):
        self.write("g.txt", "source target length\na x 0.1\nx y 0.2\nb y 0.3\n")
        done = self.call("centrality g.txt --lengths -m nearest --sources", self.write("s", "b\na\n"))
        self.assertIn("y\ta\n", done.stdout)

    def test_wrong_lists_are_refused_with_a_remedy(self):
        graph, listed = self.arcs("1>2 2>3"), self.write("s", "1\n")
        self.refused(2, "give --nodes", "centrality --targets", listed, graph)
        self.refused(2, "give --nodes", "centrality --direction out --sources", listed, graph)
        self.refused(2, "nearest needs --sources", "centrality -m nearest", graph)
        self.refused(2, "leave out --sources", "centrality -m betweenness --demand s --sources s", graph)
        self.refused(
            1,
            "all nodes of --sources lie outside",
            "centrality --component largest-weak --sources s",
            self.arcs("1>2 3>4 4>5"),
        )

    def test_weights_too_far_apart_to_add_up_get_a_notice(self):
        words = ["--sources", self.write("s", "1 1e30\n2 1e-9\n"), self.arcs("1>2 2>3 3>4")]
        self.assertIn("the lightest are rounded", self.call("centrality", *words).stderr)
        self.assertIn("the lightest pair has", self.call("centrality -m betweenness", *words).stderr)

    def error_of(self, words, exact):
        found = self.scores(words)["harmonic"]
        return statistics.mean(abs(found[node] / score - 1) for node, score in exact.items() if score > 0)

    def test_the_default_counter_takes_uneven_and_dominant_weights_slow(self):
        nodes, draw = 12000, random.Random(0)
        graph = crawl(self.folder, nodes)
        usual = {node: draw.lognormvariate(0, 2) for node in range(2 * nodes)}
        # Nothing reaches the last, and it reaches one node.
        with graph.open("a") as file:
            file.write(f"{nodes} 3\n")
            file.writelines(twin_arcs(nodes + 1, nodes))
        for weights in (usual, usual | {41: 1e9}, usual | {nodes: 1e9}):
            words = f"{graph} --node-weights {self.weights('w', weights)} --counter "
            exact = self.scores(words + "exact")["harmonic"]
            self.assertGreater(self.stats("centrality", words + "strata")["twins"], 0)
            # The counter's bound is a deviation of 5.1%, and so a mean error of 4.1%.
            self.assertLess(self.error_of(words + "strata", exact), 0.041)
            self.assertLess(self.error_of(words + "strata --runs 16", exact), 0.041 / 4 + 0.002)
            found = self.scores(words + "strata")["harmonic"]
            self.assertLess(abs(found["41"] / exact["41"] - 1), 4 * 0.051)
            best = self.scores(words + "strata --top 5 --refine")["harmonic"]
            self.assert_close(list(best.values()), sorted(exact.values(), reverse=True)[:5])

    def test_the_stated_error_allows_for_regions_too_light_for_a_slot(self):
        """Nothing leads from the heavy half of this acyclic graph to the light one."""
        draw, nodes = random.Random(0), 4000
        self.write("g.txt", "".join(f"{draw.randrange(node)} {node}\n" for node in range(1, nodes) for _ in range(3)))
        weights = self.weights("w", {node: math.exp(12 * node / nodes) for node in range(nodes)})
        stats = self.stats("centrality g.txt --counter strata --check 4000 --node-weights", weights)
        self.assertGreater(stats["check_mean_error"], 0.05)
        self.assertLess(stats["check_mean_error"], 3 * stats["typical_error"])

    def test_a_dominant_weight_does_not_take_over_a_sample_by_length(self):
        graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
        words = f"{self.graph(graph, True)} --node-weights {self.weights('w', dict.fromkeys(graph, 1) | {77: 1e12})}"
        exact, found = (self.scores(words, flags)["harmonic"] for flags in ("--counter exact", "--registers 256"))
        self.assertNotEqual(found, exact)
        # Four times the deviation of 256 terms that vary by as much as their mean.
        self.assert_close(found, exact, 4 / 16)

    def test_twins_of_unlike_weights_each_get_their_own_score(self):
        """With no more slots than strata, each has a bit and the counter is exact."""
        draw = random.Random(0)
        graph = nx.DiGraph(crawl_arcs(1000))
        for clique in range(1000, 1600, 3):
            members = range(clique, clique + 3)
            graph.add_edges_from((u, v) for u in [*members, clique - 1000] for v in members if u != v)
            graph.add_edge(clique, draw.randrange(1000))
        graph.remove_edges_from(nx.selfloop_edges(graph))
        listed = {node: draw.choice([0, 0, 1, 1]) for node in graph}
        words = f"{self.graph(graph)} -m harmonic,reach"
        for weights, counter in ((listed | {1001: 3, 1004: 2}, "strata"), (listed, "exact")):
            expected = dict.fromkeys(map(str, graph), 0)
            for end in filter(weights.get, graph):
                for node, distance in nx.shortest_path_length(graph, end).items():
                    expected[str(node)] += weights[end] / distance if distance else 0
            flags = f"--node-weights {self.weights('w', weights)} --counter {counter}"
            self.assertGreater(self.stats("centrality", words, flags)["twins"], 400)
            self.assert_close(self.scores(words, flags)["harmonic"], expected)
            pairs = [
                self.json("distances g.txt", flags, more)["neighbourhood_function"] for more in ("", "--counter exact")
            ]
            self.assert_close(*pairs)

    def test_weighted_estimates_have_the_same_bytes_however_they_run_slow(self):
        draw, graph = random.Random(1), crawl(self.folder, 3000)
        with graph.open("a") as file:
            file.writelines(twin_arcs(3000, 3000))
        weights = {node: draw.lognormvariate(0, 2) for node in range(6000)} | {80: 1e6}
        words = f"centrality {graph} -q -m harmonic,lin --counter strata --runs 2 --node-weights w"
        self.weights("w", weights)
        for twins in ("", "--max-distance 3"):
            expected = self.call(words, twins).stdout
            for flags in ("--threads 1", "--simd portable", "--spill", f"--checkpoint saved{len(twins)}"):
                self.assertEqual(self.call(words, twins, flags).stdout, expected, flags)
            if mpi_command(3):
                command = [*mpi_command(3), *self.command(words, twins, "--threads 1")[1:]]
                done = subprocess.run(
                    command, cwd=self.folder, env=mpi_environment(), capture_output=True, text=True, check=True
                )
                self.assertEqual(done.stdout, expected)
