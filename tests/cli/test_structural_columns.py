"""Cores, triangles, trusses, components and strength, against NetworkX."""

import random
import unittest

from harness import CommandTest, library

nx = library("networkx")


def graphs():
    yield nx.path_graph(300)
    yield nx.complete_graph(9)
    # A hub whose list is too long to mark for one edge.
    yield nx.wheel_graph(400)
    for seed in range(3):
        yield nx.powerlaw_cluster_graph(1500, 2 + 2 * seed, 0.6, seed=seed)
        yield nx.gnm_random_graph(5000 >> 3 * seed, 5500 >> seed, seed=seed, directed=True)


@unittest.skipUnless(nx, "NetworkX is not installed")
class Tests(CommandTest):
    def test_columns_agree_with_networkx_on_text_and_stored_graphs(self):
        for graph in graphs():
            graph.remove_nodes_from(list(nx.isolates(graph)))
            flags = "" if graph.is_directed() else "--undirected"
            self.write("g.txt", "".join(f"{u} {v}\n" for u, v in graph.edges) + f"{min(graph)} {min(graph)}\n")
            self.call("convert g.txt g.hbg --force", flags)
            plain, both_ways = nx.Graph(graph), graph.to_directed()
            expected = {
                "core": nx.core_number(plain),
                "triangles": nx.triangles(plain),
                "clustering": nx.clustering(plain),
            }
            for name, find in (
                ("weak_component", nx.weakly_connected_components),
                ("strong_component", nx.strongly_connected_components),
            ):
                parts = sorted(find(both_ways), key=lambda part: (-len(part), min(part)))
                expected[name] = {node: number for number, part in enumerate(parts) for node in part}
            trusses, k = {}, 2
            while (plain := nx.k_truss(plain, k)).number_of_edges() > 0:
                trusses |= dict.fromkeys(map(frozenset, plain.edges), k)
                k += 1
            for words in (f"g.txt --threads 1 {flags}", "g.hbg --threads 3"):
                found = self.scores(words, "-m", ",".join(expected))
                for name, column in expected.items():
                    with self.subTest(graph=graph, words=words, column=name):
                        self.assert_close(found[name], {str(node): value for node, value in column.items()})
                rows = [
                    list(map(int, line.split()))
                    for line in self.call("centrality -m truss", words).stdout.splitlines()[1:]
                ]
                self.assertEqual(len(rows), graph.number_of_edges())
                self.assert_close([row[2] for row in rows], [trusses[frozenset(row[:2])] for row in rows])

    def test_strength_follows_the_direction_and_kept_loops(self):
        draw = random.Random(0)
        graph = nx.MultiDiGraph(
            (draw.randrange(30), draw.randrange(30), {"weight": draw.randint(0, 99) / 4}) for _ in range(200)
        )
        self.write(
            "g.txt", "source target weight\n" + "".join(f"{u} {v} {w}\n" for u, v, w in graph.edges(data="weight"))
        )
        for loops in ("--keep-loops", ""):
            for direction, degrees in (("in", graph.in_degree), ("out", graph.out_degree)):
                found = self.scores("g.txt -m strength --weighted --direction", direction, loops)["strength"]
                self.assertEqual(found, {str(node): value for node, value in degrees(weight="weight")})
            graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        self.assertIn("strength is the degree", self.call("centrality g.txt -m strength").stderr)

    def test_truss_stands_beside_edge_betweenness_and_nothing_else(self):
        graph = self.arcs("1>2 2>3 3>1 3>4")
        done = self.call("centrality --undirected -m edge_betweenness,truss --top 2", graph)
        self.assertEqual(done.stdout, "source\ttarget\tedge_betweenness\ttruss\n3\t4\t3\t2\n1\t3\t2\t3\n")
        self.refused(2, "truss has a row for each edge", "centrality -m truss,core", graph)

    def test_a_report_counts_the_nodes_of_groups(self):
        words = ["-m weak_component,nearest,nearest_distance,core --sources", self.write("s", "<i>\n")]
        self.call("report -o r.html", *words, self.write("g.txt", "<i> b\nb c\nd e\n"))
        page = (self.folder / "r.html").read_text()
        self.assertIn("<bdi>0</bdi></td><td>3</td>", page)
        self.assertIn("<bdi>&lt;i&gt;</bdi></td><td>3</td>", page)
        self.assertIn("2 nodes that no source reaches", page)
        self.assertNotRegex(page, r"\bnan\b")
