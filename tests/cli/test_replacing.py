"""A shell's pattern must not destroy a graph, and a script must be able to replace its own output."""

import os

from harness import CommandTest

FIRST, SECOND, THIRD = "0 1\n1 2\n", "2 3\n3 4\n", "4\t5\n5\t6\n"


class Tests(CommandTest):
    def text(self, name):
        return (self.folder / name).read_text()

    def names(self):
        return sorted(os.listdir(self.folder))

    def test_results_do_not_replace_a_graph_without_force(self):
        self.write("b.txt", SECOND)
        self.write("words.csv", "ash,elm\nelm,oak\n")
        self.write("a.txt", FIRST)
        for name in ["a.hbg", "a.mtx", "a.txt.gz"]:
            self.call("convert a.txt", name)
        for name in ["a.txt", "words.csv", "a.hbg", "a.mtx", "a.txt.gz"]:
            before = (self.folder / name).read_bytes()
            for command in ["centrality -o", "distances -o", "info -o", "centrality --stats", "report -o"]:
                self.refused(2, "--force", command, name, "b.txt")
            self.assertEqual((self.folder / name).read_bytes(), before)
        self.call("centrality -o a.txt b.txt --force")
        self.assertTrue(self.text("a.txt").startswith("node\t"))
        self.refused(2, "would replace an input", "centrality -o b.txt b.txt --force")

    def test_every_result_can_be_replaced_slow(self):
        self.write("g.txt", FIRST)
        tables = ["centrality", "centrality --histogram", "distances", "distances --table"]
        jobs = [(command, f"out.{ending}") for command in tables for ending in ["tsv", "csv.gz", "json", "npy"]]
        jobs += [("info", "out.txt"), ("info", "out.json"), ("report", "out.html")]
        jobs += [("centrality --output-format commoncrawl", "ranks.txt")]
        for command, name in jobs * 2:
            self.call(command, "g.txt -o", name, "--stats stats.json" if command == "centrality" else "")
        for text in [
            "",
            "to be replaced\n",
            "A note.\nIt has lines of several lengths.\nSo it is no graph at all, then.\n",
        ]:
            self.call("centrality g.txt -o", self.write("notes.txt", text))

    def test_convert_refuses_the_last_of_several_matches(self):
        for names in [["p1.txt", "p2.txt", "p3.txt"], ["a/e.csv", "b/e.csv", "c/e.csv"], ["x/a", "x/b.txt", "x/c.tsv"]]:
            for name, text in zip(names, [FIRST, SECOND, THIRD]):
                (self.folder / name).parent.mkdir(exist_ok=True)
                self.write(name, text)
            self.refused(2, "--force", "convert", *names)
            self.assertEqual(self.text(names[2]), THIRD)
            self.call("convert --force", *names)
            self.assertEqual(self.json("info", names[2])["arcs"], 4)

    def test_convert_keeps_what_may_be_the_second_match(self):
        self.write("a.txt", FIRST)
        for number, text in enumerate([SECOND, THIRD], 1):
            self.write("b.txt", text)
            self.assertIn(f"kept as b.txt.~{number}~", self.call("convert a.txt b.txt -q").stderr)
            self.assertEqual((self.text("b.txt"), self.text(f"b.txt.~{number}~")), ("0\t1\n1\t2\n", text))
        before = self.names()
        self.write("b.txt", "0\t1\n1\t2\n")
        self.assertEqual(self.call("convert a.txt b.txt -q").stderr, "")
        self.write("a.txt", "broken\n")
        self.call("convert a.txt", self.write("b.txt", SECOND), status=1)
        self.assertEqual((self.names(), self.text("b.txt")), (before, SECOND))

    def test_convert_keeps_even_a_graph_of_one_row_of_words(self):
        self.call("convert", self.write("a.txt", FIRST), self.write("b.txt", "ash elm\n"))
        self.assertEqual(self.text("b.txt.~1~"), "ash elm\n")

    def test_convert_stops_at_the_last_match_of_any_pattern(self):
        self.write("unrelated.md", "notes\n")
        for shape, last in [("edges.0{}", SECOND), ("d{0}/p{0}.txt", SECOND), ("e{}/a/e.txt", SECOND), ("p{}.txt", "")]:
            names = [shape.format(number) for number in range(3)]
            for name, text in zip(names, [FIRST, FIRST, last], strict=True):
                (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
                self.write(name, text)
            self.assertIn("one more part", self.call("convert", *names, status=2).stderr)
            self.assertEqual(self.text(names[-1]), last)

    def test_a_merge_can_be_repeated_after_its_inputs_change(self):
        for name in ["merged.tsv", "merged.hbg"]:
            for old in self.names():
                (self.folder / old).unlink()
            self.call("convert", self.write("a.txt", FIRST), self.write("b.txt", SECOND), name)
            # As if it had been copied here.
            os.utime(self.folder / name, (1, 1))
            self.call("convert a.txt", self.write("b.txt", SECOND + THIRD), name)
            self.assertEqual(self.json("info", name)["arcs"], 6)

    def test_convert_loses_no_match_of_any_pattern_slow(self):
        for number, (names, others) in enumerate(
            [
                (["e.1", "e.2", "e.3"], ["e.log"]),
                (["a.txt", "b.txt", "c.csv"], ["README"]),
                (["p1.txt", "p2.txt.gz"], ["p3.txt"]),
                (["p1.txt", "p2.txt", "p3.txt"], []),
            ]
        ):
            (self.folder / str(number)).mkdir()
            last = "x y\n" if not others else "from,to,betweenness\n4,5,1\n5,6,2\n"
            paths = [self.write(f"{number}/{name}", FIRST) for name in names[:-1] + others][: len(names) - 1]
            paths.append(self.write(f"{number}/{names[-1]}", last))
            self.call("convert", *paths, status=0 if others else 2)
            self.assertEqual(self.text(f"{paths[-1]}.~1~" if others else paths[-1]), last)

    def test_a_script_replaces_what_it_made_from_other_inputs_or_reworked_slow(self):
        for text in [FIRST, SECOND]:
            self.call("convert", self.write(f"0{text[0]}.txt", text), self.write(f"1{text[0]}.txt", text), "week.csv")
            self.call("convert", *sorted(name for name in self.names() if name.endswith(".txt")), "0.hbg")
        self.assertEqual([name for name in self.names() if "~" in name], ["week.csv.~1~"])
        header, *rows = self.call("centrality 0.hbg -m pagerank").stdout.splitlines(keepends=True)
        for lines in [rows, [*rows, header]]:
            self.call("centrality 0.hbg -o", self.write("r.tsv", "".join(lines)))
