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


def section(page, name):
    return re.search(f"<section id='{name}'>(.*?)</section>", page, re.DOTALL)[1]


def facts(text):
    return {term: value.replace(",", "") for term, value in re.findall(r"<dt>(.*?)</dt><dd>([^ <]*)", text)}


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
        self.assertNotIn("Betweenness is estimated", self.page("k.txt -m betweenness,harmonic --error 50%"))
        self.assertIn("Betweenness is estimated from 256 sources", self.page("k.txt -m betweenness --error 50%"))

    def test_the_report_agrees_with_the_other_commands(self):
        page = self.page(HARBOUR, "-m harmonic,mean_distance,pagerank --top 4 --direction out")
        info, distances = self.json("info", HARBOUR), self.json("distances", HARBOUR)
        shown = facts(page)
        for term, value in {
            "Nodes": info["nodes"],
            "Arcs": info["arcs"],
            "Largest strong": info["largest_strong"],
            "Average distance": distances["average_distance"],
            "Effective diameter": distances["effective_diameter"],
            "Diameter": distances["diameter"],
        }.items():
            self.assert_close([float(shown[term])], [value], 1e-3)
        for measure in ["harmonic", "mean_distance", "pagerank"]:
            rows = re.findall(r"<td>\d+</td><td class='name'><bdi>(.*?)</bdi></td><td>([\d.]+)", section(page, measure))
            best = self.scores(HARBOUR, "--top 4 --direction out -m", measure)[measure]
            self.assertEqual([html.unescape(name) for name, _ in rows], list(best))
            self.assert_close([float(score) for _, score in rows], list(best.values()), 1e-3)

    def test_the_distance_plots_can_be_read_off_their_axes(self):
        self.arcs("0>1 1>2 2>3 3>4")
        shares, within, _ = plots(section(self.page("arcs.txt"), "distances"))
        for plot, expected in [(shares, {1: 40, 2: 30, 3: 20, 4: 10}), (within, {0: 5, 1: 9, 2: 12, 3: 14, 4: 15})]:
            x, y = reader(plot, "x"), reader(plot, "y")
            self.assert_close(
                {round(x(dot.get("cx"))): y(dot.get("cy")) for dot in plot.iter("circle")}, expected, 0.02
            )
            self.assert_close([x(plot.find("path[@class='rule']").get("d")[1:].split()[0])], [2.75], 0.01)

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
