"""What the report says. tests/report/test_browser.py checks how it looks."""

import html
import os
import re
import shlex
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from harness import PROGRAM, ROOT, CommandTest

HARBOUR = ROOT / "examples/harbour.tsv"
EXACT = "These figures are exact."


def section(page, name):
    return re.search(f"<section id='{name}'>(.*?)</section>", page, re.DOTALL)[1]


def facts(text):
    return {term: value.replace(",", "") for term, value in re.findall(r"<dt>(.*?)</dt><dd>([^ <]*)", text)}


def accuracy(page, name):
    return re.search("<p class='accuracy'>(.*?)</p>", section(page, name))[1]


def best(page, measure):
    """The rank, the node and the score in each row of the list."""
    rows = re.findall(r"<td>(\d+)</td><td class='name.*?<bdi>(.*?)</bdi></td><td>([^<]+)", section(page, measure))
    return [(rank, html.unescape(name), score.replace("&nbsp;", " ")) for rank, name, score in rows]


def plots(text):
    return [ElementTree.fromstring(svg) for svg in re.findall(r"<svg.*?</svg>", text, re.DOTALL)]


def reader(plot, axis):
    """Turns a pixel into a value on a linear axis, as a person would, from the first two ticks."""
    (a, low), (b, high) = [(float(t.get(axis)), float(t.text)) for t in plot.findall(f"text[@class='tick {axis}']")[:2]]
    baseline = 4 if axis == "y" else 0
    return lambda pixel: low + (float(pixel) + baseline - a) * (high - low) / (b - a)


class Tests(CommandTest):
    def page(self, *words):
        self.call("report", *words, "-o page.html")
        page = (self.folder / "page.html").read_text(encoding="utf-8")
        self.assertLess(len(page.encode()), 2_000_000)
        self.assertNotRegex(page, r"\b(nan|inf)\b")
        return page

    def test_sampled_betweenness_is_said_to_be_an_estimate(self):
        self.call("generate kronecker --scale 11 --degree 4 -o k.txt")
        self.assertEqual(accuracy(self.page("k.txt -m betweenness,harmonic --error 50%"), "betweenness"), EXACT)
        self.assertIn(
            "searching from 256 of the", accuracy(self.page("k.txt -m betweenness --error 50%"), "betweenness")
        )

    def test_notices_about_the_results_are_on_the_page(self):
        self.write("g.csv", "source,target,weight\n<a>,b,2\n<a>,b,3\nb,b,1\nb,c,1\n")
        words = "g.csv -m harmonic,pagerank --attenuation 0.1 --threshold 0.5 --checkpoint saved"
        said = [
            line.removeprefix("hyperball: ") for line in self.call("report -q -o page.html", words).stderr.splitlines()
        ]
        self.assertIn("dropped 1 self-loop and merged 1 repeated arc", said)
        # This run resumes, which changes no result.
        shown = re.findall("<li>(.*)</li>", section(self.page(words), "notices"))
        self.assertEqual(list(map(html.unescape, shown)), said)
        page = self.page("g.csv --node-weights", self.write("<b>.txt", "b 2\n"))
        self.assertIn("&lt;b&gt;.txt", section(page, "notices"))
        self.assertNotIn("id='notices'", self.page(self.arcs("0>1")))

    def test_each_list_says_how_good_its_scores_are(self):
        self.call("generate kronecker --scale 11 --degree 3 -o k.txt")
        page = self.page(
            "k.txt -m harmonic,pagerank,core,eccentricity --counter deck --registers 32 --runs 1 --searches 1"
        )
        self.assertRegex(accuracy(page, "harmonic"), r"^Estimated .* 1 run. .* off by about [\d.]+%")
        self.assertIn("errors of all scores add up to at most 10⁻¹⁰", accuracy(page, "pagerank"))
        self.assertEqual(accuracy(page, "core"), EXACT)
        self.assertRegex(accuracy(page, "eccentricity"), "^Lower bounds")
        self.assertRegex(accuracy(page, "distances"), "^Estimated")
        for measure, mark in {"harmonic": "≈ ", "eccentricity": "≥ ", "pagerank": "0."}.items():
            self.assertEqual({score[:2] for _, _, score in best(page, measure)}, {mark})
        page = self.page("k.txt -m lin,pagerank,eccentricity --counter deck --iterations 2 --searches all")
        self.assertRegex(accuracy(page, "lin"), r"4 runs. .* ± is one standard error, which is [\d.]+%")
        self.assertIn("the error is unknown", accuracy(page, "pagerank"))
        self.assertEqual(accuracy(page, "eccentricity"), EXACT)

    def test_pairs_are_those_of_two_nodes_and_ticks_are_whole(self):
        page = self.page(self.arcs("0>1"))
        shown = facts(page)
        self.assertEqual([shown[term] for term in ["Reachable pairs", "Effective diameter"]], ["1", "1"])
        self.assertNotIn("Radius", shown)
        within = plots(section(page, "distances"))[1]
        self.assert_close([reader(within, "y")(list(within.iter("circle"))[-1].get("cy"))], [1], 0.01)
        self.assertEqual(section(page, "distances").count("<dt>"), section(page, "distances").count("'meaning'"))
        for plot in plots(page):
            for label, axis in zip(plot.findall("text[@class='label']"), "xy"):
                if re.match("nodes|pairs|in-degree|distance|eccentricity", label.text):
                    ticks = [tick.text for tick in plot.findall(f"text[@class='tick {axis}']")]
                    self.assertTrue(ticks and all(map(str.isdigit, ticks)), (label.text, ticks))

    def test_equal_scores_share_a_rank(self):
        self.arcs(" ".join([*(f"a{i}>b{i}" for i in range(500)), "x>hub y>hub"]))
        page = self.page("arcs.txt -m harmonic,weak_component")
        self.assertEqual([rank for rank, _, _ in best(page, "harmonic")], ["1"] + ["2"] * 9)
        self.assertIn("Rank 2 is shared with 491 more nodes", section(page, "harmonic"))
        self.assertIn("shared with 491 more groups", section(page, "weak_component"))
        self.assertNotIn("is shared", self.page("arcs.txt -m harmonic --top 1"))

    def test_rounding_makes_no_node_stand_out(self):
        # Every node reaches all, and the estimates of that differ in the last digit.
        self.call("generate kronecker --scale 10 -o k.txt")
        page = self.page("k.txt --undirected --component largest-weak -m reach --counter strata --registers 32")
        self.assertEqual({rank for rank, _, _ in best(page, "reach")}, {"1"})
        self.assertLessEqual(set(re.findall(r"#([\d,]+)</small></td><td>", page)), {"1"})

    def test_chosen_sources_are_named_beside_the_distances(self):
        shown = section(self.page(HARBOUR, "--sources", ROOT / "examples/seeds.txt"), "distances")
        self.assertRegex(shown, "only if its first node is one of the chosen.*diameter.*those of all pairs")

    def test_a_plot_by_length_shows_what_its_caption_says(self):
        streets = [ROOT / "examples/streets.csv", "--undirected --lengths --columns u,v,length"]
        shown = section(self.page(*streets), "distances")
        self.assertIn("The lengths are from the column 'length'", shown)
        step = float(re.search(r"in each step of ([\d.]+)", shown)[1])
        table = self.call("distances --table", *streets).stdout.splitlines()[1:]
        within = {float(row.split()[0]): float(row.split()[1]) for row in table}
        pairs = max(within.values()) - within[0]
        shares, totals, _ = plots(shown)

        def line(plot):
            x, y = reader(plot, "x"), reader(plot, "y")
            points = [point.split(",") for point in plot.find("polyline").get("points").split()]
            return [(round(x(a) / step) * step, y(b)) for a, b in points]

        def up_to(distance):
            return within[min(distance, max(within))] - within[0]

        self.assertGreater(step, sorted(within)[1])
        for distance, share in line(shares):
            self.assertAlmostEqual(share, 100 * (up_to(distance) - up_to(distance - step)) / pairs, delta=0.1)
        for distance, total in line(totals):
            self.assertAlmostEqual(total, up_to(distance), delta=0.1)

    def test_the_report_agrees_with_the_other_commands(self):
        page = self.page(HARBOUR, "-m harmonic,mean_distance,pagerank --top 4 --direction out")
        info, distances = self.json("info", HARBOUR), self.json("distances", HARBOUR)
        shown = facts(page)
        for term, value in {
            "Nodes": info["nodes"],
            "Arcs": info["arcs"],
            "Largest strong": info["largest_strong"],
            "Average distance": distances["average_distance"],
            "Diameter": distances["diameter"],
        }.items():
            self.assert_close([float(shown[term])], [value], 1e-3)
        for measure in ["harmonic", "mean_distance", "pagerank"]:
            expected = self.scores(HARBOUR, "--top 4 --direction out -m", measure)[measure]
            self.assertEqual([name for _, name, _ in best(page, measure)], list(expected))
            self.assert_close([float(score) for _, _, score in best(page, measure)], list(expected.values()), 1e-3)
        # The command also pairs each node with itself, so it needs a higher share for the same pairs.
        others, nodes = distances["reachable_pairs"], info["nodes"]
        same = self.json("distances", HARBOUR, "--alpha", (nodes + 0.9 * others) / (nodes + others))
        self.assert_close([float(shown["Effective diameter"])], [same["effective_diameter"]], 1e-3)

    def test_the_distance_plots_can_be_read_off_their_axes(self):
        self.arcs("0>1 1>2 2>3 3>4")
        shares, within, _ = plots(section(self.page("arcs.txt"), "distances"))
        for plot, expected in [(shares, {1: 40, 2: 30, 3: 20, 4: 10}), (within, {1: 4, 2: 7, 3: 9, 4: 10})]:
            x, y = reader(plot, "x"), reader(plot, "y")
            self.assert_close(
                {round(x(dot.get("cx"))): y(dot.get("cy")) for dot in list(plot.iter("circle"))[-4:]}, expected, 0.02
            )
            self.assert_close([x(plot.find("path[@class='rule']").get("d")[1:].split()[0])], [3], 0.01)

    def test_estimates_get_an_error_band(self):
        self.call("generate grid --side 12 -o grid.txt")
        for words, bands in {"--counter hll": 2, "--counter hll --runs 1": 0, "--counter exact": 0}.items():
            self.assertEqual(self.page("grid.txt", words).count("class='band'"), bands, words)

    def test_a_bridge_stands_out(self):
        cliques = [f"{side}{i}>{side}{j}" for side in "ab" for i in range(6) for j in range(i)]
        self.arcs(" ".join([*cliques, "a0>bridge", "bridge>b0"]))
        shown = section(self.page("arcs.txt --undirected -m betweenness"), "betweenness")
        self.assertRegex(shown, "A</td>.*>bridge<.*<td>36 <small>#1</small></td><td>2 <small>#13</small>")

    def test_the_command_on_the_page_makes_the_same_page(self):
        for name in ["it's $a <b>.txt", "tab\tand\\ '\udcff.txt"]:
            page = self.page(Path(self.write(name, "a b\nb c\n")), "--counter hll --seed 3")
            (self.folder / "page.html").unlink()
            command = html.unescape(re.search("<pre>(.*)</pre>", page)[1])
            script = f'hyperball() {{ {shlex.quote(os.path.abspath(PROGRAM))} "$@"; }}; {command}'
            subprocess.run(["bash", "-c", script], cwd=self.folder, check=True, capture_output=True)
            self.assertEqual((self.folder / "page.html").read_text(encoding="utf-8"), page)

    def test_graphs_with_nothing_to_plot(self):
        self.assertIn("No node reaches another", self.page(self.arcs("0>0")))
        self.assertIn("No rank correlation", self.page(self.arcs("0>1 1>2 2>0")))
        self.assertIn("Every node scores 0", self.page(self.arcs("0>1"), "-m betweenness,degree,eccentricity"))

    def test_the_page_stays_small_slow(self):
        measures = self.node_measures()
        arcs = re.findall(r"^(\d+)\s(\d+)$", self.call("generate kronecker --scale 10").stdout, re.MULTILINE)
        self.write("long.txt", "".join(f"{a}{'&' * 600} {b}{'&' * 600}\n" for a, b in arcs))
        self.assertGreater(len(plots(self.page("long.txt --top 100 -m", ",".join(measures)))), 2 * 19)
        self.arcs(" ".join(f"{i}>{i + 1}" for i in range(3000)))
        self.assertLess(len(self.page("arcs.txt -m harmonic")), 50_000)

    def test_a_report_refuses_options_that_drop_rows(self):
        for words, cause in {"--top 3 --refine": "every node", "--nodes x": "every node", "--top 101": "100"}.items():
            self.refused(2, cause, "report missing.txt -o page.html", words)
        self.assertNotRegex(self.call("report --help").stdout, "--refine|--nodes|--adaptive|default: harmonic[)]")

    def test_correlations_are_of_the_plotted_nodes(self):
        # Mean distance is 1 at in-degree 2 and above 1 at in-degree 1. The sources, at 0 on both axes, are left out.
        page = self.page(self.arcs("0>2 1>2 2>3 4>6 5>6 6>7"), "-m mean_distance")
        self.assertIn("τ -1.00, Spearman’s ρ -1.00</b> among the plotted nodes.", page)
