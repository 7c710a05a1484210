"""Flags, messages, exit statuses and what a terminal shows."""

import re

from harness import CommandTest


class Tests(CommandTest):
    def test_a_wrong_command_line_exits_with_2(self):
        self.arcs("0>1 1>2")
        for words, cause in {
            "centrallity arcs.txt": "did you mean 'centrality'",
            "centrality": "name a graph",
            "centrality arcs.txt --regsters 64": "did you mean '--registers'",
            "centrality arcs.txt -top 3": "did you mean '--top'",
            "centrality arcs.txt -m harmonc": "did you mean 'harmonic'",
            "centrality arcs.txt -m reach,reach": "twice",
            "centrality arcs.txt --top": "--top needs a value",
            "centrality arcs.txt --top --refine": "--top needs a value",
            "centrality arcs.txt --top -3": "whole number",
            "centrality arcs.txt --top 0": "whole number from 1",
            "centrality arcs.txt --refine": "--refine needs --top",
            "centrality arcs.txt --normalize=no": "takes no value",
            "centrality arcs.txt --registers 100": "power of two",
            "centrality arcs.txt --counter deck --registers 16": "32 (deck, strata)",
            "centrality arcs.txt --direction both": "in, out",
            "centrality arcs.txt --error 5": "between 0 and 1",
            "centrality arcs.txt --memory lots": "such as 512M",
            "centrality arcs.txt --discount power:": "--discount",
            "centrality arcs.txt --device cuda:x": "--device",
            "centrality arcs.txt --checkpoint-every 1s": "needs --checkpoint",
            "centrality arcs.txt -o arcs.txt": "would replace an input",
            "centrality missing.txt --runs 0": "--runs",
            "centrality missing.txt -m pagerank --damping 2": "--damping",
            "centrality arcs.txt -o x.json --stats ./x.json": "--stats needs a file other",
            "centrality arcs.txt -m discounted --discount 0,0,1 --top 1 --refine": "rises",
            "centrality arcs.txt -m pagerank --plan": "distance measures",
            "centrality arcs.txt -m reach -m reach": "twice",
            "distances arcs.txt --top 3": "an option of centrality",
            "distances arcs.txt --alpha 2": "--alpha",
            "convert arcs.txt": "file to write",
            "generate grid": "needs --side",
            "generate grid --side 3 --scale 2": "does not apply",
            "generate kroneker --scale 2": "did you mean 'kronecker'",
            "devices all": "takes no",
        }.items():
            with self.subTest(words):
                self.refused(2, cause, words)

    def test_no_file_that_is_read_is_replaced(self):
        (self.folder / "parts").mkdir()
        self.write("parts/1.txt", "0 1\n")
        self.arcs("0>1 1>2")
        for ending in ("graph", "properties", "offsets"):
            self.write(f"web.{ending}", "graphclass=it.unimi.dsi.webgraph.BVGraph\n")
        for words in (
            "convert parts parts/1.txt",
            "centrality arcs.txt --labels parts -o parts/1.txt",
            "convert web.graph web.offsets web.properties",
            "centrality web -o web.offsets",
        ):
            with self.subTest(words):
                self.refused(2, "would replace an input", words)
        with (self.folder / "arcs.txt").open() as arcs:
            self.refused(2, "would replace an input", "centrality - -o arcs.txt", stdin=arcs)
        (self.folder / "bash").mkdir()
        for _ in range(2):
            self.call("completion bash -o bash/hyperball")

    def test_a_failure_exits_with_1_and_leaves_no_output(self):
        self.arcs("0>1 1>2")
        self.write("empty.txt", "")
        self.write("short.graph", "3 2\n2\n1 3\n")
        self.write("old.tsv", "kept")
        for words, cause in {
            "missing.txt": "missing.txt",
            "empty.txt": "empty",
            "short.graph --format metis": "short.graph",
            "arcs.txt --memory 1M": "needs",
            "arcs.txt --device cuda:1000": "GPU",
            "arcs.txt -m harmonic,eigenvector": "acyclic",
        }.items():
            with self.subTest(words):
                self.refused(1, cause, "centrality", words, "-o old.tsv --stats new.json")
        self.assertEqual((self.folder / "old.tsv").read_text(), "kept")
        self.assertEqual(len(list(self.folder.iterdir())), 4)
        self.refused(1, "nowhere/out.tsv", "centrality missing.txt -o nowhere/out.tsv")

    def test_every_help_has_an_example(self):
        commands = re.findall(r"^  (\w+)  ", self.call("--help").stdout, re.MULTILINE)
        self.assertGreaterEqual(len(commands), 7)
        for command in commands:
            self.assertIn(f"Example:\n  hyperball {command}", self.call(command, "--help").stdout)
        self.assertRegex(self.call("--version").stdout, r"^hyperball \d+\.\d+\.\d+\n$")

    def test_the_summary_and_the_stats_say_what_was_done(self):
        self.arcs("0>1 1>2 2>2")
        done = self.call("centrality arcs.txt --counter hll --registers 1024")
        for fact in ["3 nodes", "2 arcs", "direction in", "hll", "expected error at most 3.3%", "device"]:
            self.assertIn(fact, done.stderr)
        quiet = self.call("centrality arcs.txt --counter hll --registers 1024 -q --damping 0.5")
        self.assertEqual(quiet.stdout, done.stdout)
        self.assertEqual(len(quiet.stderr.splitlines()), 2)
        self.assertIn("self-loop", quiet.stderr)
        self.assertIn("--damping has no effect", quiet.stderr)
        stats = self.stats(
            "distances arcs.txt --counter deck --seed 5 --threads 3 --simd portable --device cpu --runs 2"
        )
        wanted = {
            "counter": "deck",
            "registers": 512,
            "seed": 5,
            "threads": 3,
            "simd": "portable",
            "device": "cpu",
            "runs": 2,
            "rounds": 2,
            "unions": 6,
        }
        self.assertEqual({key: stats[key] for key in wanted}, wanted)
        self.assertEqual(list(stats["seconds"]), ["load", "compute", "write"])

    def test_the_stats_have_the_seconds_of_each_phase(self):
        self.call("generate kronecker --scale 10 -o k.txt")
        stats = self.stats("centrality k.txt -m harmonic,pagerank,betweenness --counter strata --device cpu")
        loading = {"read", "number_nodes", "build", "prepare"}
        computing = {"scores", "order_senders", "set_up", "rounds", "pagerank", "betweenness", "folding"}
        self.assertEqual(set(stats["phases"]), {*loading, *computing, "write"})
        self.assertGreater(min(stats["phases"].values()), 0)
        # Nothing is counted twice, although some phases lie within others.
        self.assertLessEqual(sum(stats["phases"].values()), sum(stats["seconds"].values()))

    def test_standard_errors_follow_their_estimates(self):
        self.arcs("0>1 1>2")
        for counter in ["exact", "deck"]:
            found = self.scores("arcs.txt -m reach,degree,eccentricity,harmonic --runs 2 --counter", counter)
            self.assertEqual(list(found), ["reach", "reach_se", "degree", "eccentricity", "harmonic", "harmonic_se"])
        self.assertIn("spid_se", self.json("distances arcs.txt --runs 2"))
        self.assertNotIn("spid_se", self.json("distances arcs.txt"))

    def test_top_puts_the_best_first(self):
        self.arcs("0>1 1>2 2>3 4>3")
        self.assertEqual(list(self.scores("arcs.txt --top 3")["harmonic"]), ["3", "2", "1"])
        self.assertEqual(
            list(self.scores("arcs.txt --top 9 -m mean_distance")["mean_distance"]), ["1", "2", "3", "0", "4"]
        )

    def test_a_terminal_gets_progress_and_the_best_rows(self):
        self.call("generate grid --side 9 -o grid.txt")
        shown = self.on_terminal("centrality grid.txt")
        rows = re.findall(r"^(\d+) +[\d.]+\r$", shown, re.MULTILINE)
        self.assertEqual((len(rows), rows[0]), (20, "40"))
        self.assertIn("best 20 of 81 nodes", shown)
        self.assertRegex(shown, r"\r[a-z].*, [\d.]+ s\x1b\[K")
        self.assertNotIn("\x1b[K", self.on_terminal("centrality grid.txt -q"))
        self.assertRegex(self.on_terminal("distances grid.txt"), r" 5 +[\d.]+% +#{50}")
        self.write("odd.txt", "a\x1b[2Jb c\n")
        self.assertIn(r"a\x1b[2Jb", self.on_terminal("centrality odd.txt -q"))
